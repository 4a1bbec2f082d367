"""Every kind of adopted fit in every study, and across its uncertainty."""

import csv
import io

import pytest
from scipy import stats

from depotrcm.base.progress import Progress
from depotrcm.life import FitOptions
from depotrcm.project.models.fits import Selection, adopt_sample, adopted_fit, sample_of
from depotrcm.project.operations.plans import with_adopted_parts
from depotrcm.project.storage import Snapshot
from depotrcm.project.studies import (
    fit_items,
    new_inspection,
    new_renewal,
    put_result,
    put_study,
    source_change,
    with_doubt,
)
from depotrcm.studies.study import parse_study, run_study
from support.depots import small_depot
from support.fit_steps import book_edit
from support.mixed_logs import mixed_log

HOSE = "Brake hose"
WHOLE = Selection(component=HOSE)
ALFA, BETA = (WHOLE.but(where=[("Supplier fitted", name)]) for name in ("Alfa", "Beta"))
FITS = {
    "group": ("supplier", BETA, "weibull"),
    "regression": ("supplier", BETA.but(one_shape=True), "weibull"),
    "mixture": ("mixture", WHOLE, "mixture"),
    "combined modes": ("modes", WHOLE, "modes"),
    "one mode": ("modes", WHOLE.but(mode="Fatigue crack"), "weibull"),
}


def adopting(folder, text, *selections, model="weibull"):
    snapshot = Snapshot({}).after(book_edit(folder, text).changes)
    for selection in selections:
        sample = sample_of(snapshot, selection)
        fit = sample.fitted(FitOptions(distribution=model), Progress()).fit
        snapshot = snapshot.after(adopt_sample(sample, fit, ()).changes)
    return snapshot


def run(snapshot, study):
    return with_doubt(snapshot, run_study(study), Progress())


def plan_of(vehicles=40, **more):
    fleet = [{"name": str(7001 + n), "km_per_day": 150, "days_since": {"A": 0}} for n in range(vehicles)]
    idle = [{"name": "A", "days": 5000, "hours": 1, "resource": "Pit road"}]
    values = {
        "start": "2025-03-31",
        "days": 365,
        "package": idle,
        "vehicle": fleet,
        "simulation": {"runs": 40},
    }
    return parse_study(small_depot(**values | more))


def fitted_now(text):
    """Return the vehicle, the supplier and the age of each hose at the end of a log, read from its text."""
    rows = list(csv.DictReader(io.StringIO(text)))
    end = {row["Vehicle"]: float(row["Odometer (km)"]) for row in rows}
    last = {(row["Vehicle"], row["Position"]): row for row in rows if row["Event"] != "Inspection"}
    return [(v, row["Supplier fitted"], end[v] - float(row["Odometer (km)"])) for (v, _), row in last.items()]


@pytest.fixture(scope="module", params=FITS)
def adopted(request, tmp_path_factory):
    cause, selection, model = FITS[request.param]
    snapshot = adopting(tmp_path_factory.mktemp("book"), mixed_log(cause, 1), selection, model=model)
    return snapshot, adopted_fit(snapshot, selection.name)


def test_renewal_is_sure_that_parts_which_wear_out_pay_for_restoring(adopted):
    snapshot, fit = adopted
    result = run(snapshot, new_renewal(snapshot, fit).but(planned_cost=1, failure_cost=5))
    assert result.advice() == "Restore" and result.varied == (fit.component,)
    assert 50_000 < result.best_age < 200_000


def test_inspection_is_sure_only_of_a_shorter_interval_than_the_fit_allows(adopted):
    snapshot, fit = adopted
    found = run(snapshot, new_inspection(snapshot, fit).but(max_risk=0.05)).findings
    assert 0 < found.bounds.safe < found.longest.interval


def test_shared_stops_give_the_safe_life_as_the_safe_limit(adopted):
    snapshot, fit = adopted
    study = parse_study({"kind": "grouping", "unit": "km", "horizon": 4e5, "item": fit_items(snapshot, "km")})
    assert run(snapshot, study).safe_limits[fit.component] == pytest.approx(fit.safe_life(), rel=0.15)


def test_a_plan_expects_about_the_first_failures_of_the_fit_itself(adopted):
    snapshot, fit = adopted
    life = fit.model_in("km")
    study = plan_of(part=[{"name": "Hose", "life": life, "age": 100_000}])
    (spares,) = run(snapshot, study).plan.forecast.spares
    expected = 40 * (1 - life.reliability(100_000 + 150 * 365) / life.reliability(100_000))
    assert spares.varied and spares.first_failures == pytest.approx(expected, rel=0.1)
    assert spares.needed.mean[-1] == pytest.approx(expected, rel=0.35)


def test_spares_from_four_failures_follow_the_negative_binomial_and_not_the_poisson(tmp_path):
    text = "component,life,status\n" + "".join(f"Relay,{km},failure\n" for km in (1e5, 2e5, 3e5, 4e5))
    snapshot = adopting(tmp_path, text, Selection(component="Relay"), model="exponential")
    fit, use = adopted_fit(snapshot, "Relay"), 40 * 150 * 365 / 1e6
    parts = [
        {"name": unit, "life": fit.model_in(unit), "unit": unit, "per_vehicle": 5} for unit in ("km", "mile")
    ]
    study = plan_of(part=parts, simulation={"runs": 400}, scenario={"max_vehicles_out": 9})
    result = run(snapshot, study)
    # As in the MTBF's χ² bound the rate is gamma with shape 4 + 1. That needs 102 spares, and the Poisson 55.
    expected = stats.nbinom.ppf(0.95, 5, 1 / (1 + 5 * use))
    for spares in (*result.plan.forecast.spares, *result.scenario.forecast.spares):
        assert spares.needed.p95[-1] == pytest.approx(expected, rel=0.08)
    assert "allow for the uncertainty of the fit for km, mile" in result.analysis()[2].exhibits[0].text


def test_a_plan_that_took_its_fit_as_exact_is_out_of_date(tmp_path):
    snapshot = adopting(tmp_path, mixed_log("none", 1), WHOLE)
    study = with_adopted_parts(snapshot, plan_of())
    for result, stale in ((run_study(study), True), (run(snapshot, study), False)):
        stored = snapshot.after(put_study("k", "Plan", study, "").include(put_result("k", result)).changes)
        assert ("uncertainty" in (source_change(stored, "k") or "")) is stale


@pytest.mark.parametrize("one_shape", [False, True])
def test_each_group_is_planned_with_its_own_units_at_their_ages(tmp_path, one_shape):
    text = mixed_log("supplier", 1)
    snapshot = adopting(tmp_path, text, WHOLE, ALFA.but(one_shape=one_shape), BETA.but(one_shape=one_shape))
    study = with_adopted_parts(snapshot, plan_of())
    result = run(snapshot, study)
    assert [part.name for part in study.part] == [ALFA.name, BETA.name]
    for supplier, part, spares in zip(("Alfa", "Beta"), study.part, result.plan.forecast.spares, strict=True):
        own = sorted((vehicle, age) for vehicle, made_by, age in fitted_now(text) if made_by == supplier)
        assert sorted((name, age) for name, ages in part.ages.items() for age in ages) == own
        assert spares.fitted == len(own)
    assert not any("taken as new" in warning for warning in result.warnings)


def test_groups_that_leave_units_out_give_way_to_the_whole(tmp_path):
    snapshot = adopting(tmp_path, mixed_log("supplier", 1), BETA, WHOLE)
    assert [part.name for part in with_adopted_parts(snapshot, plan_of()).part] == [HOSE]


def test_units_of_unknown_age_are_named(tmp_path):
    snapshot = adopting(tmp_path, mixed_log("none", 1), WHOLE)
    result = run(snapshot, with_adopted_parts(snapshot, plan_of(vehicles=43)))
    assert "The age of 6 units of Brake hose is not known: taken as new." in result.warnings
