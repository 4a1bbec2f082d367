import math

import pytest

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.life import fit
from depotrcm.project.assurance.evidence import weigh
from depotrcm.project.assurance.review import propose_change, review_intervals
from depotrcm.project.chain import out_of_date, recompute
from depotrcm.project.history.measurements import MeasureSettings, put_settings
from depotrcm.project.importing.faults import import_book
from depotrcm.project.models.fits import Selection, adopt_sample, adopt_wear, sample_of
from depotrcm.project.operations.checks import (
    ELSEWHERE,
    AcceptedRates,
    confirm_no_failures,
    failure_kinds,
    put_accepted_rates,
    sort_failures,
    tasks_by_id,
)
from depotrcm.project.programme import ITEMS, put_items, put_statute, tasks
from depotrcm.project.studies import STUDIES, from_the_record, put_result, put_study, study_for_task
from depotrcm.rcm import Interval, Rung, Statute
from depotrcm.records.faults import ImportOptions
from depotrcm.records.work import Finding
from depotrcm.reports.programme import programme_report
from depotrcm.studies import parse_study, run_study
from depotrcm.studies.defects import LONGEST
from depotrcm.studies.renewal import BEST_AGE
from depotrcm.tables import pasted_book
from support.checked_depot import FLEET, CheckedDepot, checks, day, request
from support.measured_depot import measured_depot
from support.worksheets import answered

FAILURES = [(vehicle, number, "Fails") for vehicle in FLEET for number in (120, 1020)]


def counts(depot, task="brakes"):
    study = depot.advice(task).record.study
    return study.inspections, study.found, study.failures, study.possible_failures


def test_a_clean_record_could_be_a_quarter_longer_and_says_the_hours():
    advice = CheckedDepot().advice()
    assert (advice.opinion.verdict, advice.opinion.interval) == ("could be longer", Interval(km=6250))
    # Ten vehicles at 36,525 km a year, and two hours a time.
    assert (advice.hours, advice.saved) == pytest.approx((146.1, 146.1 / 5))
    assert advice.record.upper(5000) == pytest.approx(2.99573 / 2, rel=1e-5)


@pytest.mark.parametrize(("rate", "verdict"), [(8, "shorten"), (12, "too little data"), (14.6, "keep")])
def test_the_verdict_follows_the_estimate_and_its_bound(rate, verdict):
    # 20 failures in 2 million km are 10 in a million, and at most 14.53.
    depot = CheckedDepot(FAILURES, rate)
    assert counts(depot) == (400, 40, 20, 0)
    assert depot.advice().opinion.verdict == verdict
    assert ("more checks" in depot.advice().opinion.need) == (verdict == "too little data")


def test_checks_with_no_result_are_not_clean():
    advice = CheckedDepot(record=checks(lambda _: "")).advice()
    assert advice.opinion.verdict == "too little data" and "no recorded result" in advice.opinion.need
    depot = CheckedDepot(FAILURES, record=checks(lambda number: "nothing found" if number > 10 else ""))
    # The failures of the unrecorded gaps are not forgotten with them.
    assert counts(depot) == (300, 0, 10, 10)


def test_a_defect_that_names_no_task_of_a_visit_is_nobodys_clean_check():
    named = (Finding(task="doors", outcome="defect found", position=p) for p in "12")
    rows = [*checks()]
    rows[5] = (*rows[5], tuple(named))
    depot = CheckedDepot(record=rows, brakes=5000, doors=5000)
    assert (counts(depot), counts(depot, "doors")) == ((360, 0, 0, 0), (361, 2, 0, 0))


def test_checks_missing_from_the_record_do_not_pass_for_harmless_long_gaps():
    kept = [(*row[:3], "defect found") for row in checks() if row[2] % 50_000 == 0]
    advice = CheckedDepot(FAILURES, record=kept).advice()
    assert advice.record.upper(5000) == pytest.approx(14.531, abs=1e-3) and advice.record.rate(5000) < 5
    assert advice.opinion.verdict == "too little data"


def test_a_missing_fault_book_is_not_taken_for_no_failures():
    depot = CheckedDepot(failures=None)
    assert depot.advice().unnamed and "does not name Bogie" in depot.advice().opinion.need
    depot.step(confirm_no_failures, ["bogie"])
    assert depot.advice().opinion.verdict == "could be longer"
    depot.faults(FAILURES)
    assert depot.advice().opinion.verdict == "shorten"


def test_checks_after_the_fault_book_ends_are_left_out():
    depot = CheckedDepot(failures=None)
    depot.faults([], until=day(1000))
    assert counts(depot)[0] == 200


def test_no_accepted_rate_is_assumed():
    assert CheckedDepot(rate=None).advice().lacks_rate


def test_failures_that_no_mode_covers_hold_a_task_back_until_they_are_sorted():
    depot = CheckedDepot(
        [(vehicle, number, "Seized") for vehicle, number, _ in FAILURES] + [("7001", 1990, "")]
    )
    review = review_intervals(depot.snapshot, Progress())
    assert [(kind.name, kind.count) for kind in review.uncovered] == [("Seized", 20)]
    assert [(each.last_year, each.failures) for each in review.stubborn] == [(1, 1)]
    assert review.headline == "Of 1 task, 1 has too little data." and counts(depot) == (400, 40, 1, 20)
    key = next(kind.key for kind in failure_kinds(depot.snapshot)["bogie"] if kind.name)
    for meaning, verdict in ((ELSEWHERE, "could be longer"), ("mode", "shorten")):
        depot.step(sort_failures, key, meaning)
        assert depot.advice().opinion.verdict == verdict


def test_overdue_running_and_a_short_package_do_not_raise_the_limit():
    late = [(vehicle, on, 2 * km, result) for vehicle, on, km, result in checks()]
    depot = CheckedDepot(None, record=late)
    depot.step(confirm_no_failures, ["bogie"])
    assert depot.advice().opinion.interval == Interval(km=6250)
    depot.ladder(Rung(name="A", km=2500))
    assert depot.advice().opinion.verdict == "keep"


@pytest.mark.parametrize(("limit", "suggested"), [(5000, None), (5500, 5500)])
def test_nothing_is_proposed_past_a_statute(limit, suggested):
    depot = CheckedDepot()
    depot.step(put_statute, Statute(reference="Rule 1", limit={"km": limit}))
    depot.change_task(statute="Rule 1")
    assert depot.advice().opinion.interval.km == suggested
    with pytest.raises(InputError, match="Rule 1 allows at most"):
        propose_change(depot.snapshot, "brakes", request(limit + 1))


def test_a_longer_interval_keeps_within_the_p_f_calculation():
    depot = CheckedDepot()
    depot.change_task(basis={"kind": "p-f", "warning": {"km": 11_000}})
    assert depot.advice().opinion.interval == Interval(km=5500)
    with pytest.raises(InputError, match="evidence is against"):
        propose_change(depot.snapshot, "brakes", request())


def renewing(answers, shape=3, scale=20_000):
    depot = CheckedDepot()
    life = {"distribution": "weibull", "shape": shape, "scale": scale}
    values = {
        "unit": "km",
        "life": life,
        "horizon": 1e6,
        "intervals": [5000],
        "planned_cost": 1,
        "failure_cost": 5,
    }
    study = parse_study({"kind": "renewal", **values})
    depot.apply(put_study("s", "Renewal", study, "").include(put_result("s", run_study(study))))
    basis = {"kind": "renewal", "study": "s", "title": "Renewal", "subject": BEST_AGE}
    depot.change_task(type="restoration", basis=basis, current=True)
    depot.change_mode(answers=answered(answers).answers)
    return depot


@pytest.mark.parametrize(("answers", "lengthened"), [("nnynnny", True), ("y--nnnyn", False), ("", False)])
def test_cost_alone_lengthens_no_task_that_may_bear_on_safety(answers, lengthened):
    depot = renewing(answers)
    assert (depot.advice().opinion.verdict == "could be longer") == lengthened, depot.advice().opinion
    if not lengthened:
        with pytest.raises(InputError, match="does not support"):
            propose_change(depot.snapshot, "brakes", request())


def test_a_task_rests_on_its_record_and_is_weighed_again_when_failures_come():
    depot = CheckedDepot()
    depot.change_task(basis={"kind": "study"})
    entry = tasks_by_id(depot.snapshot)["brakes"]
    edit, key = study_for_task(depot.snapshot, entry.item, entry.task, Progress())
    depot.apply(edit)

    def state():
        return weigh(depot.snapshot, tasks(depot.snapshot))[0].state

    assert (depot.snapshot[STUDIES][key].study.kind, state()) == ("defects", "supporting")
    depot.faults(FAILURES)
    assert (state(), depot.advice().opinion.verdict) == ("out of date", "shorten")
    depot.apply(recompute(depot.snapshot, Progress()).edit)
    assert (state(), out_of_date(depot.snapshot)) == ("contradicting", [])


def test_another_checks_record_is_weak_evidence():
    depot = CheckedDepot(brakes=5000, doors=5000, record=checks(lambda _: "nothing found"))
    depot.record([("7001", day(1), 100, "defect found")], ["doors"])
    depot.apply(put_study("s", "Doors", from_the_record(depot.snapshot, "doors"), ""))
    for task in ("brakes", "doors"):
        depot.change_task(task, basis={"kind": "study", "study": "s", "title": "Doors", "subject": LONGEST})
    depot.apply(recompute(depot.snapshot, Progress()).edit)
    assert [each.state for each in weigh(depot.snapshot, tasks(depot.snapshot))] == ["weak", "supporting"]


def test_a_check_by_time_is_counted_in_days():
    depot = CheckedDepot(brakes={"assigned": {"days": 50}})
    assert depot.advice().lacks_rate and depot.advice().record.study.exposure == 400 * 50
    # No failure in 20,000 days is at most 5.47 in 100 vehicle-years.
    for rate, verdict in ((5.4, "too little data"), (5.5, "keep")):
        depot.step(put_accepted_rates, AcceptedRates(safety_by_time=rate))
        assert depot.advice().opinion.verdict == verdict


def test_a_part_answers_for_the_unsorted_failures_of_its_assembly():
    depot = CheckedDepot([(vehicle, number, "Seized") for vehicle, number, _ in FAILURES])
    part = depot.snapshot[ITEMS]["bogie"].but(name="Spring", parent="unit")
    depot.apply(put_items([part, part.but(id="unit", name="Bogie", parent=None, functions=())], ""))
    assert not depot.advice().unnamed and counts(depot) == (400, 40, 0, 20)


def test_a_renewal_that_does_not_pay_is_not_told_to_come_sooner():
    depot = renewing("nnynnny", shape=1)
    assert weigh(depot.snapshot, tasks(depot.snapshot))[0].state == "contradicting"
    assert depot.advice().opinion.verdict == "keep" and "Reconsider" in depot.advice().opinion.need
    late = renewing("nnynnny", scale=3000).advice().opinion
    assert late.verdict == "shorten" and 1400 < late.interval.km < 1600


@pytest.mark.parametrize(
    ("km", "verdict"), [(5000, "could be longer"), (40_000, "too little data"), (90_000, "shorten")]
)
def test_a_life_fit_speaks_for_the_task_that_rests_on_it(km, verdict):
    # Twelve lives at the quantiles of a Weibull with shape 3 and scale 100,000 km, whose B10 is 47,200 km.
    lives = [round(100_000 * (-math.log(1 - (n + 0.5) / 12)) ** (1 / 3)) for n in range(12)]
    depot = CheckedDepot(None, record=[], brakes={"assigned": {"km": km}, "type": "discard", "current": True})
    book = pasted_book("\n".join(["Component;Life km;Status", *(f"Bogie;{life};Failure" for life in lives)]))
    depot.apply(import_book(depot.snapshot, book, ImportOptions(), Progress()))
    sample = sample_of(depot.snapshot, Selection(component="Bogie"))
    depot.apply(adopt_sample(sample, fit(sample.group.lives)))
    depot.change_task(basis={"kind": "b-life", "component": "Bogie"})
    depot.change_mode(answers={})
    opinion = depot.advice().opinion
    assert (opinion.verdict, opinion.source) == (verdict, "Life fit")
    assert ("more failed parts" in opinion.need) == (verdict == "too little data")
    assert [(kind.name, kind.count) for kind in failure_kinds(depot.snapshot)["bogie"]] == [("", 12)]


@pytest.mark.parametrize(("km", "verdict"), [(2000, "could be longer"), (200_000, "shorten")])
def test_a_wear_model_speaks_for_the_inspection_that_rests_on_it(km, verdict):
    depot = measured_depot({"assigned": {"km": km}, "basis": {"kind": "study"}})
    depot.apply(put_settings("Sd", MeasureSettings(limit=25, control=27, new=32, measured_by="exam")))
    depot.apply(adopt_wear(depot.snapshot, "Sd", Progress()))
    entry = tasks_by_id(depot.snapshot)["exam"]
    edit, key = study_for_task(depot.snapshot, entry.item, entry.task, Progress())
    depot.apply(edit)
    assert "in place of the samples" in review_intervals(depot.snapshot, Progress()).advice[0].opinion.need
    depot.apply(put_study(key, "Flanges", depot.snapshot[STUDIES][key].study.confirmed(), ""))
    depot.apply(recompute(depot.snapshot, Progress()).edit)
    opinion = review_intervals(depot.snapshot, Progress()).advice[0].opinion
    assert (opinion.verdict, opinion.source) == (verdict, "Wear model"), opinion.why


def test_whoever_signs_is_told_of_a_check_to_shorten_until_the_draft_shortens_it():
    def opening(depot):
        return str(programme_report(depot.snapshot, Progress(), parts=["programme"]).sections[0].exhibits[0])

    # 20 failures in 2 million km are 10 in a million, where 8 are accepted.
    depot = CheckedDepot(FAILURES, 8)
    depot.issue("2026-12-01")
    assert "says to shorten 1 check: " in opening(depot) and "Check the brakes" in opening(depot)
    depot.change_task(assigned={"km": 4900})
    assert "says to shorten" in opening(depot)
    depot.change_task(assigned={"km": 1000})
    assert "says to shorten" not in opening(depot)
    assert "says to shorten" not in opening(CheckedDepot(FAILURES, 14.6))
