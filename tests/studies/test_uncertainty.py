import math

import numpy as np
import pytest
from scipy import integrate, stats

from depotrcm.base.progress import Progress
from depotrcm.life import Weibull, Weibull3
from depotrcm.studies import parse_study, run_study
from depotrcm.studies.renewal.paying import savings

RENEWAL = {
    "kind": "renewal",
    "unit": "km",
    "horizon": 1e6,
    "intervals": [5e4],
    "planned_cost": 1,
    "failure_cost": 5,
}
INSPECTION = {
    "kind": "inspection",
    "unit": "km",
    "wear_to_control": 10,
    "margin": 4,
    "intervals": [4e3, 12e3],
}
STRIP = Weibull3(shape=2, scale=20_000, location=10_000)
MIXTURE = {
    "distribution": "mixture", "weight": 0.15, "weak_shape": 6, "weak_scale": 20_000, "sound_shape": 8,
    "sound_scale": 200_000,
}  # fmt: skip
MODES = {
    "distribution": "modes",
    "modes": [
        {"name": "Surge", "shape": 0.7, "scale": 450_000},
        {"name": "Wear", "shape": 4, "scale": 120_000},
    ],
}


def across(values, life, lives):
    result = run_study(parse_study(values | {"life": life.but(fit_of="Part")}))
    return result.across({result.study.life: lives}, Progress())


@pytest.mark.parametrize("shape", [0.7, 1, 3])
def test_the_quick_savings_agree_with_counting_over_a_long_horizon(shape):
    result = run_study(parse_study(RENEWAL | {"life": Weibull(shape=shape, scale=1e5), "horizon": 1e8}))
    study, (candidate,) = result.study, result.candidates
    for policy, outcome in (("Block", candidate.block), ("Age", candidate.age)):
        counted = 1 - outcome.cost / result.run_to_failure.cost
        assert savings(study, [study.life], policy, 5e4)[0] == pytest.approx(counted, abs=0.005)


@pytest.mark.parametrize(
    "random_ones, advice, state", [(2, "Restore", "supporting"), (20, "Not clear", "weak")]
)
def test_restoring_is_advised_only_where_it_clearly_pays(random_ones, advice, state):
    wearing = Weibull(shape=3, scale=1e5)
    result = across(RENEWAL, wearing, [wearing.but(shape=1)] * random_ones + [wearing] * (100 - random_ones))
    assert (
        result.chance == pytest.approx(1 - random_ones / 100) and f"{100 - random_ones}%" in result.headline()
    )
    assert (result.advice(), result.judge("Best age", 5e4).state) == (advice, state)
    assert (result.as_json()["best_age"] is None) == (advice != "Restore")
    assert result.judge("Best age", 9e4).state == "contradicting"


def test_the_safe_interval_holds_under_all_but_a_twentieth_of_the_draws():
    lives = [STRIP.but(location=location) for location in np.linspace(5_000, 15_000, 101)]
    values = INSPECTION | {"max_risk": 0.01}
    bounds = across(values, STRIP, lives).findings.bounds
    fifth = run_study(parse_study(values | {"life": lives[5]})).findings
    assert bounds.safe == pytest.approx(fifth.longest.unbroken, rel=0.01)
    assert bounds.trials[0] == pytest.approx(fifth.candidates[0].risk["fastest"], rel=0.01)


def test_an_estimated_location_gives_no_zero_risk():
    result = across(INSPECTION, STRIP, [STRIP] * 20)
    assert "cannot be shown" in result.headline() and result.judge("Longest interval", 100).state == "weak"


@pytest.mark.parametrize("overrun_cost, max_risk", [(20_000, 0.5), (0, 0.02)])
def test_the_cheapest_interval_within_the_risk_matches_a_simulation(overrun_cost, max_risk):
    costs = {"inspection_cost": 40, "part_cost": 300, "overrun_cost": overrun_cost}
    result = run_study(parse_study(INSPECTION | costs | {"life": STRIP, "rule": "own", "max_risk": max_risk}))
    ages = stats.weibull_min(2, 10_000, 20_000).ppf((np.arange(20_000) + 0.5) / 20_000)

    def cost(interval):
        visits = np.ceil(ages / interval)
        risk = np.mean(visits * interval > 1.4 * ages)
        total = (40 * visits.mean() + 300 + overrun_cost * risk) / (visits.mean() * interval)
        return total if risk <= max_risk + 1e-4 else math.inf

    best = result.findings.cheapest
    assert best.total == pytest.approx(cost(best.interval), rel=0.005)
    assert best.total == pytest.approx(min(map(cost, np.arange(1_000, 30_000, 50))), rel=0.005)
    assert "Costs" in [section.name for section in result.sections()]


@pytest.mark.parametrize("life", [MIXTURE, MODES])
def test_every_study_takes_a_mixture_or_combined_modes(life):
    renewal = run_study(parse_study(RENEWAL | {"life": life}))
    model = renewal.study.life

    def rate(age):
        return (1 + 4 * model.unreliability(age)) / integrate.quad(model.reliability, 0, age, limit=200)[0]

    assert rate(renewal.best_age) <= min(map(rate, np.linspace(5e3, 3e5, 30))) * (1 + 1e-6)
    inspection = run_study(parse_study(INSPECTION | {"life": life, "iterations": 100_000}))
    trial = inspection.findings.candidates[1]
    assert trial.risk["own"] == pytest.approx(trial.simulated.risk("own"), abs=0.005)
    part = {"name": "Part", "life": life, "min_reliability": 0.9, "cost": 1}
    stops = run_study(parse_study({"kind": "grouping", "horizon": 2e5, "item": [part]}))
    assert model.reliability(stops.separate.times[0]) == pytest.approx(0.9)
    assert all(result.sections() for result in (renewal, inspection, stops))


def test_a_sample_value_stays_marked_until_it_is_replaced_and_proves_no_saving():
    items = [
        {"name": name, "limit": limit, "cost": 1, "samples": {"cost": 1}}
        for name, limit in (("A", 2), ("B", 3))
    ]
    study = parse_study({"kind": "grouping", "horizon": 6, "fixed_cost": 5, "item": items})
    half = study.but(item=[study.item[0].but(cost=7), study.item[1].but(limit=4)])
    result = run_study(half)
    assert half.sample_names() == ["the cost of B"] and "the cost of B" in result.warnings[0]
    assert "roven" not in result.headline() and not result.as_json()["plans"]["optimal"]["proven"]
    assert run_study(half.confirmed()).headline().startswith("Proven optimal")


def test_shared_stops_name_a_component_that_is_in_twice_and_a_limit_that_is_not_sure():
    life = Weibull(shape=2, scale=10, fit_of="Tyre")
    items = [
        {"name": name, "life": life, "min_reliability": 0.9, "cost": 1}
        for name in ("Tyre", "Change the tyre")
    ]
    result = run_study(parse_study({"kind": "grouping", "horizon": 10, "item": items}))
    assert "Tyre and Change the tyre are of the same component" in result.warnings[0]
    result = result.across({life: [life.but(scale=5), *[life] * 9]}, Progress())
    assert result.safe_limits["Tyre"] == pytest.approx(5 * math.sqrt(-math.log(0.9)))
    assert [result.judge("Tyre", age).state for age in (1.5, 3, 3.5)] == [
        "supporting",
        "weak",
        "contradicting",
    ]
