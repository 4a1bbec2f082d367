"""The review on records that break the delay-time model, and what it takes from the rest of the project."""

import json

import pytest

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.life import FitOptions
from depotrcm.project.assurance.evidence import weigh
from depotrcm.project.assurance.review import (
    PROPOSALS,
    Shortening,
    Signature,
    approve,
    check,
    propose_change,
    shorten_interval,
    standing,
)
from depotrcm.project.importing.faults import import_book
from depotrcm.project.models.fits import Selection, adopt_sample, sample_of
from depotrcm.project.operations.checks import ELSEWHERE, failure_kinds, sort_failures, tasks_by_id
from depotrcm.project.programme import put_items
from depotrcm.project.storage import Edit
from depotrcm.project.studies import from_the_record, put_result, put_study, source_change
from depotrcm.project.studies.stored import RESULTS
from depotrcm.rcm import Interval, Item
from depotrcm.records.faults import ImportOptions
from depotrcm.reports.dossier import dossier
from depotrcm.reports.terminal import as_text
from depotrcm.studies.defects import LONGEST, assess
from depotrcm.tables import pasted_book
from support.broken_models import B10, coupling_log
from support.checked_depot import FLEET, START, CheckedDepot, checks, day, request
from support.fleet_record import TODAY
from support.worksheets import answered, item_with, judged

KEY = "proposal 1"


def test_a_check_whose_last_fifth_ran_above_the_accepted_rate_is_not_lengthened():
    # All 40 findings and 6 failures lie in the last 400,000 km, where failures ran at 15 in a million.
    record = checks(lambda number: "defect found" if number > 32 and number % 2 else "nothing found")
    failures = [(vehicle, 1620 + 60 * place, "Fails") for place, vehicle in enumerate(FLEET[:6])]
    advice = CheckedDepot(failures, rate=12, record=record).advice()
    assert (advice.record.study.found, advice.record.study.failures) == (40, 6)
    assert advice.opinion.verdict == "shorten" and "today's rate" in advice.opinion.why
    spread = [(vehicle, 120 + 350 * place, "Fails") for place, vehicle in enumerate(FLEET[:6])]
    steady = CheckedDepot(spread, rate=12).advice()
    assert (steady.opinion.verdict, steady.record.study.rise) == ("could be longer", 1)


def with_failures_of(component):
    depot = CheckedDepot(None)
    rows = [
        f"{day(190 * n + 20)};{name};{component};Failure;Seized;{19_000 * n + 2000}"
        for n, name in enumerate(FLEET)
    ]
    rows += [f"{day(10)};{name};Bogie;Planned replacement;;1000" for name in FLEET]
    book = pasted_book("\n".join(["Date;Vehicle;Component;Event;Failure mode;Odometer km", *rows]))
    depot.apply(
        import_book(depot.snapshot, book, ImportOptions(records_from=START, records_until=TODAY), Progress())
    )
    return depot


@pytest.mark.parametrize(
    ("item", "verdict"),
    [(None, "keep"), ({"parent": "bogie"}, "keep"), ({"number": 20}, "could be longer")],
    ids=["of no item", "of its unit", "of another unit"],
)
def test_unsorted_failures_under_another_name_keep_a_check_from_growing(item, verdict):
    depot = with_failures_of("Caliper")
    if item:
        depot.apply(put_items([Item(name="Caliper", **item)], ""))
    opinion = depot.advice().opinion
    assert (opinion.verdict, "10 failures may be this task's" in opinion.need) == (verdict, verdict == "keep")


def test_failures_under_another_name_are_sorted_away_or_to_the_task():
    depot = with_failures_of("Caliper")
    (kind,) = failure_kinds(depot.snapshot)["caliper"]
    depot.step(sort_failures, kind.key, ELSEWHERE)
    assert depot.advice().opinion.verdict == "could be longer"
    depot.step(sort_failures, kind.key, "mode")
    assert depot.advice().record.study.failures == 10


def test_an_ssi_check_is_not_lengthened_without_a_trial():
    depot = CheckedDepot()
    assert "only after a trial" in depot.advice().opinion.need
    depot.step(propose_change, "brakes", request())
    depot.step(check, KEY, Signature(by="Checker"))
    with pytest.raises(InputError, match="has not passed a trial"):
        depot.step(approve, KEY, Signature(by="Manager"))
    assert "only after a trial" in as_text(dossier(depot.snapshot, depot.snapshot[PROPOSALS][KEY]).exhibits)


def with_a_study(depot):
    study = from_the_record(depot.snapshot, "brakes")
    depot.apply(put_study("own", "Brakes", study, "").include(put_result("own", assess(study))))


def test_resting_an_ssi_check_on_its_study_is_no_way_round_the_trial():
    depot = CheckedDepot()
    depot.issue("2026-12-01")
    depot.change_task(basis={"kind": "study", "study": "own", "subject": LONGEST}, assigned={"km": 6000})
    with_a_study(depot)
    (evidence,) = weigh(depot.snapshot, [tasks_by_id(depot.snapshot)["brakes"]])
    assert evidence.state == "weak" and "only after a trial" in evidence.reason


def test_a_result_of_an_earlier_release_is_out_of_date_and_says_why():
    depot = CheckedDepot()
    with_a_study(depot)
    assert source_change(depot.snapshot, "own") is None
    stored = depot.snapshot[RESULTS]["own"]
    values = json.loads(stored.text)
    values["bounds"] = values["bounds"][:2]
    depot.apply(Edit("").put(RESULTS, "own", stored.but(text=json.dumps(values))))
    assert "delays that vary little" in source_change(depot.snapshot, "own")


def test_a_shorter_interval_takes_one_step_and_ends_an_open_proposal():
    depot = CheckedDepot()
    depot.step(propose_change, "brakes", request())
    with pytest.raises(InputError, match="not shorter"):
        depot.step(shorten_interval, "brakes", Shortening(new={"km": 5500}, reason="Why not", by="Engineer"))
    depot.step(shorten_interval, "brakes", Shortening(new={"km": 4000}, reason="Cracks found", by="Engineer"))
    assert tasks_by_id(depot.snapshot)["brakes"].task.assigned == Interval(km=4000)
    first, second = depot.snapshot[PROPOSALS].values()
    assert [standing(depot.snapshot, each) for each in (first, second)] == ["Withdrawn", "Approved"]
    assert type(second).model_validate_json(second.model_dump_json()) == second
    assert "Cracks found" in as_text(dossier(depot.snapshot, second).exhibits)


def renewed_by_judgement(km, shape=3):
    depot = CheckedDepot(None, record=[])
    renewal = judged("discard", id="brakes", assigned={"km": km})
    depot.apply(put_items([Item(id="bogie", name="Bogie", tasks=[renewal])], ""))
    book = pasted_book(coupling_log(1, shape=shape).replace("Coupling", "Bogie"))
    depot.apply(import_book(depot.snapshot, book, ImportOptions(join_within=0), Progress()))
    assert depot.advice().opinion.verdict == "too little data"
    sample = sample_of(depot.snapshot, Selection(component="Bogie"))
    depot.apply(adopt_sample(sample, sample.fitted(FitOptions(), Progress()).fit, ()))
    return depot.advice().opinion


def test_a_renewal_by_judgement_is_held_to_its_item_s_adopted_fit():
    late = renewed_by_judgement(160_000)
    assert (late.verdict, late.source) == ("shorten", "Life fit") and 0.7 * B10 < late.interval.km < 1.1 * B10
    early = renewed_by_judgement(40_000)
    assert early.verdict == "keep" and "share of parts" in early.need
    assert "no remedy" in renewed_by_judgement(160_000, shape=1).need


def test_findings_after_the_fault_book_ends_still_show_a_rise():
    depot = CheckedDepot(
        None, rate=12, record=checks(lambda n: "defect found" if n == 5 or n > 35 else "nothing found")
    )
    depot.faults([], until=day(1750))
    advice = depot.advice()
    # One finding in 35 checks until the book ends, and then five in five.
    assert advice.record.study.found == 10 and advice.record.study.rise > 10
    assert advice.opinion.verdict != "could be longer"


def test_a_failure_with_no_mode_that_is_described_as_another_items_stays_unsorted():
    depot = CheckedDepot(None)
    spring = item_with(
        answered("y--nynnn", name="Cracks", id="cracks"), name="Spring", id="spring", parent="bogie"
    )
    depot.apply(put_items([spring.but(component="Spring")], ""))
    for words, meaning in (("noisy", "mode"), ("spring cracked", "")):
        text = f"Date;Vehicle;Component;Event;Description\n{day(20)};7001;Bogie;Failure;{words}"
        text += f"\n{day(9)};7002;Spring;Failure;x"
        snapshot = depot.snapshot.after(
            import_book(depot.snapshot, pasted_book(text), ImportOptions(), Progress()).changes
        )
        assert [kind.meaning for kind in failure_kinds(snapshot)["bogie"]] == [meaning]
