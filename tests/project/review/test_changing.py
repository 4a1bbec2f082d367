from datetime import timedelta

import pytest

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.assurance.review import (
    PROPOSALS,
    Signature,
    TrialPlan,
    approve,
    check,
    earlier_changes,
    end_trial,
    growths,
    propose_change,
    standing,
    start_trial,
    withdraw,
)
from depotrcm.project.assurance.revisions import Issue, doubts, review
from depotrcm.project.operations.due import trials
from depotrcm.project.operations.plans import first_plan
from depotrcm.rcm import Interval, Rung
from depotrcm.reports.fleet_shift import shift_report
from depotrcm.reports.programme import issue_revision, programme_report
from depotrcm.reports.programme_packages import package_table
from depotrcm.reports.terminal import as_text
from support.checked_depot import FLEET, CheckedDepot, request
from support.fleet_record import TODAY, on_day, programme
from support.worksheets import answered

KEY, BOSS, LATER = "proposal 1", Signature(by="Manager"), TODAY + timedelta(400)


def checked(depot=None, km=6250):
    depot = depot or CheckedDepot()
    depot.issue("2026-12-01")
    depot.step(propose_change, "brakes", request(km))
    depot.step(check, KEY, Signature(by="Checker"))
    return depot


def on_trial(depot=None, **rule):
    depot = checked(depot)
    depot.step(start_trial, KEY, TrialPlan(vehicles=["7001", "7002"], clean_checks=2, **rule))
    return depot


def run(depot, *gaps, vehicle="7001", book=(), watched=True):
    """Record checks after the gaps, each a number of days at 100 km a day with its result."""
    days, rows = 0, []
    for gap, result in gaps:
        days += gap
        rows.append((vehicle, TODAY + timedelta(days), 200_000 + 100 * days, result))
    with on_day(LATER):
        depot.record(rows)
        if watched:
            depot.faults(book, LATER)
    return trials(depot.snapshot)[KEY]


def limit(depot, vehicle="7001", on=TODAY):
    return depot.job(vehicle=vehicle, on=on).limit.km


def test_the_due_list_the_plan_and_the_job_card_follow_a_trial_until_it_ends():
    depot = on_trial()
    assert [limit(depot, name) for name in FLEET[:3]] == [6250, 6250, 5000]
    assert [bool(vehicle.limits) for vehicle in first_plan(depot.snapshot).vehicle[:3]] == [True, True, False]
    cards = shift_report(
        depot.snapshot, TODAY, TODAY, Progress(), [(name, "A", TODAY) for name in FLEET[1:3]]
    )
    assert ["On trial" in as_text(card.exhibits) for card in cards.sections[1:]] == [True, False]
    depot.step(end_trial, KEY)
    assert limit(depot) == 5000


def test_only_a_clean_check_at_the_tried_interval_counts():
    clean = "nothing found"
    depot = on_trial()
    run(depot, (62, clean), (62, clean), vehicle="7003")
    trial = run(depot, (50, clean), (62, ""), (70, clean), (62, clean))
    assert (trial.state, trial.clean, trial.uncounted) == ("running", 1, 3)
    with pytest.raises(InputError, match="1 of 2 clean checks"):
        approve(depot.snapshot, KEY, BOSS)
    assert depot.advice().present.ceiling.km == 6250


def test_a_trial_passes_once_its_failures_are_known_and_then_allows_a_further_quarter():
    depot = on_trial()
    assert run(depot, *[(62, "nothing found")] * 2, watched=False).state == "waiting"
    with on_day(LATER):
        depot.faults([], LATER)
    assert standing(depot.snapshot, depot.snapshot[PROPOSALS][KEY]) == "Trial passed"
    assert depot.advice().present.ceiling.km == 1.25 * 6250


@pytest.mark.parametrize(
    ("result", "book"), [("defect found", []), ("nothing found", [("7002", 2062, "Unheard of")])]
)
def test_a_trial_stops_by_its_rule_and_its_vehicles_go_back(result, book):
    depot = on_trial()
    assert run(depot, (62, result), book=book).state == "stopped"
    stopped = TODAY + timedelta(62)
    assert [limit(depot, "7002", on) for on in (stopped - timedelta(1), stopped)] == [6250, 5000]
    assert any("stopped by its rule" in warning for warning in depot.due(stopped).warnings)
    with pytest.raises(InputError):
        approve(depot.snapshot, KEY, BOSS)


def test_whoever_issues_is_told_of_a_failure_on_trial_since_the_approval():
    depot = on_trial()
    run(depot, *[(62, "nothing found")] * 2)
    depot.step(approve, KEY, BOSS)
    with on_day(LATER):
        depot.faults([("7002", 2200, "Fails")], LATER)
    assert doubts(review(depot.snapshot))[0] == "The trial of proposal 1 had to stop after it was approved."


def test_a_revision_that_shortens_the_task_ends_its_trial():
    depot = on_trial()
    depot.change_task(assigned={"km": 4000})
    assert limit(depot) == 6250
    depot.issue(str(TODAY))
    assert limit(depot) == 4000
    with pytest.raises(InputError, match="now 4,000 km"):
        approve(depot.snapshot, KEY, BOSS)


@pytest.mark.parametrize(("answers", "approved"), [("nnyny", True), ("y--nynnn", False)])
def test_a_trial_stands_in_for_thin_evidence_but_not_for_an_ssi(answers, approved):
    depot = CheckedDepot(rate=0.5)
    depot.change_mode(answers=answered(answers).answers)
    checked(depot)
    with pytest.raises(InputError, match="does not yet support"):
        approve(depot.snapshot, KEY, BOSS)
    depot.step(start_trial, KEY, TrialPlan(vehicles=["7001"], clean_checks=1))
    assert run(depot, (62, "nothing found")).state == "passed"
    if approved:
        depot.step(approve, KEY, BOSS)
        assert depot.advice().entry.task.assigned.km == 6250
    else:
        with pytest.raises(InputError, match="even after a trial"):
            approve(depot.snapshot, KEY, BOSS)


def test_approval_weighs_the_failures_that_came_since():
    depot = checked()
    depot.faults([(vehicle, number, "Fails") for vehicle in FLEET for number in (120, 1020)])
    with pytest.raises(InputError, match="evidence is against"):
        approve(depot.snapshot, KEY, BOSS)


@pytest.mark.parametrize(
    ("new", "said"),
    [({"km": 6251}, "At most 6,250 km"), ({"km": 5000}, "already"), ({"km": None}, "Give the new interval"),
     ({"km": None, "days": 10}, "At most")],
)  # fmt: skip
def test_a_proposal_past_the_limits_is_refused(new, said):
    with pytest.raises(InputError, match=said):
        propose_change(CheckedDepot().snapshot, "brakes", request(**new))


def test_an_edit_of_the_draft_does_not_move_the_issued_limit():
    depot = CheckedDepot()
    depot.issue("2026-12-01")
    depot.change_task(assigned={"km": 9000})
    assert depot.advice().present.ceiling == Interval(km=6250)


def test_the_steps_come_in_order_and_a_withdrawn_proposal_stays():
    depot = CheckedDepot()
    depot.step(propose_change, "brakes", request())
    for step, arguments, said in (
        (approve, (KEY, BOSS), "checked first"),
        (check, (KEY, Signature(by="proposer ")), "someone else"),
        (propose_change, ("brakes", request(6000)), "proposal 1 open"),
    ):
        with pytest.raises(InputError, match=said):
            depot.step(step, *arguments)
    depot.step(withdraw, KEY, BOSS)
    depot.step(propose_change, "brakes", request(4000))
    assert [standing(depot.snapshot, each) for each in depot.snapshot[PROPOSALS].values()] == [
        "Withdrawn",
        "Proposed",
    ]


def test_a_revision_lists_its_proposals_with_their_dossiers_and_names_what_grew_without_one():
    depot = on_trial(CheckedDepot(brakes=5000, doors=20_000))
    run(depot, *[(62, "nothing found")] * 2)
    depot.step(approve, KEY, BOSS)
    assert growths(depot.snapshot) == ()
    depot.change_task("doors", assigned={"km": 25_000})
    assert (
        doubts(review(depot.snapshot))[0]
        == "1 SSI interval grew without a proposal: 10 Bogie: Check the doors."
    )
    depot.step(issue_revision, Issue(author="A", reason="R"), Progress())
    sections = {each.name: each.exhibits for each in programme_report(depot.snapshot, Progress(), 2).sections}
    listed, grown = sections["Revisions"][1:3]
    assert listed.rows[0][:4] == [1, '10 Bogie, "Check the brakes"', "5,000 km", "6,250 km"]
    assert grown.rows == (["10", "Bogie", "Check the doors", "Interval", "20,000 km", "25,000 km"],)
    assert all(
        word in as_text(sections["Proposal 1"]) for word in ("360 checks", "On novelty", "Checker", "Manager")
    )
    assert standing(depot.snapshot, depot.snapshot[PROPOSALS][KEY]) == "In revision 2"
    assert review(depot.snapshot).proposals == ()
    assert [next(earlier_changes(depot.snapshot, task)).split(", ")[-1] for task in ("brakes", "doors")] == [
        "by proposal 1.",
        "without a proposal.",
    ]


def test_the_packages_table_shows_a_tolerance_only_where_there_is_one():
    depot = CheckedDepot(None, record=[])
    assert package_table(review(depot.snapshot)).columns[-1].title == "Work in it"
    depot.ladder(Rung(name="A", km=5000, tolerance=0.1))
    assert "10%" in as_text([package_table(review(depot.snapshot))])


@pytest.mark.parametrize(
    ("change", "after"),
    [
        (lambda depot: depot.ladder(Rung(name="A", km=5000, tolerance=0.1)), "5,500 km"),
        (lambda depot: depot.apply(programme(doors=5000)), "No longer scheduled"),
        (lambda depot: depot.change_task(assigned={"days": 10}), "10 days"),
    ],
)
def test_an_ssi_interval_also_grows_by_tolerance_removal_or_the_loss_of_a_limit(change, after):
    depot = CheckedDepot(None, record=[])
    depot.issue("2026-12-01")
    change(depot)
    assert [growth.after for growth in growths(depot.snapshot)] == [after]
