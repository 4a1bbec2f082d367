import shutil
from pathlib import Path

import numpy as np
import pytest

from depotrcm.base.progress import Progress
from depotrcm.life import Exponential, Weibull, fit
from depotrcm.project.assurance.evidence import propose
from depotrcm.project.assurance.revisions import review
from depotrcm.project.chain import out_of_date, recompute
from depotrcm.project.history.faults import components
from depotrcm.project.importing.faults import import_book
from depotrcm.project.models.fits import (
    Selection,
    TypedModel,
    adopt_sample,
    adopt_typed,
    adopted_fits,
    answer_caution,
    sample_of,
)
from depotrcm.project.programme import put_ladder, tasks
from depotrcm.project.storage import Project, Snapshot
from depotrcm.project.studies import STUDIES, new_renewal, new_stops, put_study, result_of, study_for_task
from depotrcm.rcm import Ladder, Rung
from depotrcm.rcm.intervals import BLife, FailureFinding, FromStudy, Interval, PFInterval
from depotrcm.records import ImportOptions
from depotrcm.studies import parse_study
from depotrcm.tables import read_book
from support.programmes import after, item, mode, project_of, task
from support.projects import put_item


def imported(path, snapshot=None):
    snapshot = snapshot or Snapshot({})
    return after(snapshot, import_book(snapshot, read_book(path), ImportOptions(), Progress()))


def adopted_from(path):
    snapshot = imported(path)
    for name in components(snapshot):
        sample = sample_of(snapshot, Selection(component=name))
        snapshot = after(snapshot, adopt_sample(sample, fit(sample.group.lives)))
    return snapshot


def lives_text(name, shape, count):
    ages = Weibull(shape=shape, scale=100_000).quantile((np.arange(count) + 0.5) / count)
    return "".join(f"{name},{age:.0f}\n" for age in ages.clip(1))


@pytest.fixture
def book(write):
    return lambda *texts: write("lives.csv", "Component,Life (km)\n" + "".join(texts))


def weighed(snapshot, wanted, *rungs, **fields):
    snapshot = after(snapshot, put_item(item(mode(wanted), **fields), ""), put_ladder(Ladder(rungs=rungs)))
    return next(p.evidence for p in review(snapshot).planned if p.entry.task.id == wanted.id)


def with_study(snapshot, **values):
    snapshot = after(snapshot, put_study("key", "The study", parse_study(values), ""))
    return after(snapshot, recompute(snapshot, Progress()).edit)


def test_failure_finding_takes_the_lower_bound_of_exposure_over_failures(data):
    snapshot, basis = (
        adopted_from(data / "mixed/hidden_device.csv"),
        FailureFinding(component="Emergency valve"),
    )
    assert propose(snapshot, task(basis=basis)) == Interval(days=186)
    found = [
        weighed(snapshot, task(days=days, basis=basis), name="Emergency valve") for days in (186, 300, 2934)
    ]
    assert [each.state for each in found] == ["supporting", "weak", "contradicting"]
    assert (
        "6 failures in 110,593 days give an MTBF of 18,432 days, and a safe MTBF of 9,339" in found[0].reason
    )


def test_three_failures_support_only_the_safe_life(data):
    snapshot = adopted_from(data / "mixed/three_failures.csv")
    safe = propose(snapshot, task(basis=BLife(component="Axle", lower_bound=True)))
    assert safe.km == pytest.approx(157_000, rel=0.05)
    found = [weighed(snapshot, task(km, basis=BLife(component="Axle"))) for km in (145_000, 244_000, 322_000)]
    assert [each.state for each in found] == ["supporting", "weak", "contradicting"]
    assert "10% are expected to fail" in found[2].reason


@pytest.mark.parametrize(
    "rungs, state, reason",
    [
        ([], "supporting", "At 51,180 km the risk is 5%"),
        ([Rung(name="A", km=35_000)], "contradicting", "At 35,000 km the risk is 62.8%"),
        ([Rung(name="A", km=51_180, tolerance=0.1)], "contradicting", "56,298 km with its tolerance"),
        ([Rung(name="A", km=51_180, days=233)], "weak", "other limit usually comes first, after 35,000 km"),
    ],
)
def test_an_inspection_is_weighed_at_its_package(rungs, state, reason):
    life = {"distribution": "weibull3", "shape": 2, "scale": 10_000, "location": 30_000}
    snapshot = with_study(
        project_of(), kind="inspection", unit="km", life=life, wear_to_control=10, margin=6, rule="own",
        max_risk=0.05, intervals=[20_000],
    )  # fmt: skip
    evidence = weighed(
        snapshot, task(51_180, basis=FromStudy(study="key", subject="Longest interval")), *rungs
    )
    assert evidence.state == state and reason in evidence.reason


def test_a_rogue_vehicle_does_not_contradict_a_discard_and_an_answer_lifts_the_doubt(data):
    snapshot = adopted_from(data / "mixed/one_vehicle.csv")
    evidence = weighed(snapshot, task(50_000, type="discard"), component="Brake hose")
    assert evidence.state == "absent" and "7008" in evidence.reason
    check = task(100, basis=BLife(component="Brake hose"))
    assert weighed(snapshot, check, component="Brake hose").state == "weak"
    for caution in adopted_fits(snapshot)["Brake hose"].cautions:
        snapshot = after(
            snapshot, answer_caution(snapshot, "Brake hose", caution, "It errs on the safe side")
        )
    assert weighed(snapshot, check, component="Brake hose").state == "supporting"


@pytest.mark.parametrize("log, distribution", [("weak_batch", "mixture"), ("winter", "weibull")])
def test_a_study_carries_the_uncertainty_and_the_cautions_of_any_adopted_fit(data, log, distribution):
    snapshot = imported(data / f"mixed/{log}.csv")
    sample = sample_of(snapshot, Selection(component="Brake hose"))
    snapshot = after(snapshot, adopt_sample(sample, fit(sample.group.lives, distribution=distribution)))
    adopted = adopted_fits(snapshot)["Brake hose"]
    snapshot = with_study(snapshot, **new_renewal(snapshot, adopted).model_dump())
    result = result_of(snapshot, "key")
    assert {life.distribution for life in result.draws} == {distribution} and not out_of_date(snapshot)
    assert any("carries a caution" in line for line in result.warnings) == (log == "winter")


def test_renewing_by_age_is_contradicted_where_new_parts_fail_most(book):
    evidence = weighed(
        adopted_from(book(lives_text("Axle", 0.6, 60))), task(100, type="discard"), component="Axle"
    )
    assert evidence.state == "contradicting" and "adds failures" in evidence.reason


def test_a_fit_or_study_of_another_component_is_named(book):
    snapshot = adopted_from(book(lives_text("Gearbox", 3, 40)))
    life = adopted_fits(snapshot)["Gearbox"].model_in("km")
    snapshot = with_study(
        snapshot,
        kind="renewal",
        unit="km",
        life=life,
        horizon=1e6,
        intervals=[4e4],
        planned_cost=1,
        failure_cost=5,
    )
    for basis in (BLife(component="Gearbox"), FromStudy(kind="renewal", study="key", subject="Best age")):
        wanted = task(30_000, type="restoration", basis=basis)
        assert weighed(snapshot, wanted, name="Final drive", component="Gearbox").state == "supporting"
        evidence = weighed(snapshot, wanted, name="Cardan shaft")
        assert evidence.state == "weak" and "another component: Gearbox, not Cardan shaft" in evidence.reason


@pytest.mark.parametrize(
    "basis, km, state, reason",
    [
        (PFInterval(warning={"km": 30_000}, act={"km": 6_000}), 12_000, "supporting", "gives 12,000 km"),
        (PFInterval(warning={"km": 30_000}, act={"km": 6_000}), 15_000, "contradicting", "is longer"),
        (PFInterval(warning={"km": 30_000}, act={"km": 30_000}), 10, "contradicting", "uses up the whole"),
        (PFInterval(warning={"km": 30_000}, act={"days": 3}), 10, "absent", "time to act in km"),
        (PFInterval(warning={"km": 30_000}, detection=1), 16_000, "weak", "more than half"),
        (BLife(component="Axle", percent=None), 10, "absent", "share of parts that may fail"),
    ],
)
def test_a_calculated_basis_says_what_stands_against_it(basis, km, state, reason):
    evidence = weighed(project_of(), task(km, basis=basis))
    assert evidence.state == state and reason in evidence.reason


def test_a_manual_is_cited_only_while_the_tolerance_keeps_to_it():
    wanted = task(10_000, source="Bogie manual 4.2")
    assert weighed(project_of(), wanted).state == "cited"
    assert weighed(project_of(), wanted, Rung(name="A", km=9_000, tolerance=0.1)).state == "cited"
    assert weighed(project_of(), wanted, Rung(name="A", km=10_000, tolerance=0.1)).state == "weak"


def test_a_suppliers_model_is_cited_and_gives_an_mtbf_only_at_a_constant_rate():
    def valve(life):
        typed = TypedModel(name="Valve", unit="day", life=life, source="the data sheet")
        wanted = task(days=73, basis=FailureFinding(component="Valve"))
        return weighed(after(project_of(), adopt_typed(typed)), wanted, name="Valve")

    assert valve(Exponential(scale=3650)).state == "cited"
    assert "no MTBF" in valve(Weibull(shape=0.5, scale=3650)).reason


def test_recomputing_reports_each_verdict_that_changed(book):
    few = lives_text("Axle", 3, 40)
    snapshot = after(
        adopted_from(book(few)), put_item(item(mode(task(30_000, basis=BLife(component="Axle")))), "")
    )
    snapshot = imported(book(few, lives_text("Axle", 0.5, 40)), snapshot)
    told = "\n".join(recompute(snapshot, Progress()).warnings)
    assert 'The fit of Axle was "Wear-out"' in told and "the evidence was supporting, and is now" in told


@pytest.mark.parametrize("kind", ["renewal", "study"])
def test_a_study_from_a_task_is_filled_from_it_and_is_weak_until_its_samples_go(book, kind):
    wanted = task(4_000 if kind == "study" else 40_000, hours=3, basis=FromStudy(kind=kind))
    axle = item(mode(wanted), component="Axle")
    snapshot = after(adopted_from(book(lives_text("Axle", 3, 40))), put_item(axle, ""))
    edit, key = study_for_task(snapshot, axle, wanted, Progress())
    snapshot = after(snapshot, edit)
    study = snapshot[STUDIES][key].study
    assert study.life.fit_of == "Axle" and wanted.assigned.km in study.intervals
    assert tasks(snapshot)[0].task.assigned == wanted.assigned and not out_of_date(snapshot)
    evidence = review(snapshot).planned[0].evidence
    assert evidence.state == "weak" and "sample values" in evidence.reason
    snapshot = after(snapshot, put_study(key, "Own", study.confirmed(), ""))
    assert (
        review(after(snapshot, recompute(snapshot, Progress()).edit)).planned[0].evidence.state
        == "supporting"
    )


def test_shared_stops_follow_the_worksheets_hours_and_are_no_evidence_for_their_own_limits():
    look, turn = task(10_000, hours=2, id="look"), task(25_000, description="Turn")
    axle = item(mode(look, turn, task(days=1, description="Listen")))
    study = new_stops(project_of(axle))
    assert [(each.limit, each.hours) for each in study.item] == [(10_000, 2), (25_000, 1)]
    assert study.sample_names() == ["the hours of 1 Axle: Turn"]
    resting = look.but(basis=FromStudy(study="key", subject="1 Axle: Look"))
    timed = item(mode(resting, turn.but(hours=5)), id=axle.id)
    snapshot = with_study(project_of(timed), **study.model_dump())
    assert result_of(snapshot, "key").study.item[1].hours == 5 and result_of(snapshot, "key").proven
    evidence = review(snapshot).planned[0].evidence
    assert evidence.state == "weak" and "copied from the worksheet" in evidence.reason


def test_a_released_project_keeps_its_intervals_and_says_why_its_evidence_is_weaker(tmp_path):
    released = Path(__file__).parents[2] / "released" / "format-1.depot"
    with Project.open(Path(shutil.copy(released, tmp_path))) as project:
        snapshot = project.snapshot
    (motor,) = (p.evidence for p in review(snapshot).planned if p.entry.task.fit_of)
    assert motor.state == "weak" and "before fits were checked" in motor.reason
    recomputed = after(snapshot, recompute(snapshot, Progress()).edit)
    assert out_of_date(snapshot) and not out_of_date(recomputed)
    assert tasks(recomputed) == tasks(snapshot)
    assert recomputed.contents["issued"] == snapshot.contents["issued"]
