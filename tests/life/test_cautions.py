"""The checks, and the models that answer them, against the checked values and simulated logs."""

import math
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize

from depotrcm.base.progress import Progress
from depotrcm.life import (
    CombinedModes,
    FitOptions,
    Fitter,
    Mixture,
    NoFit,
    caution_chart,
    cautions_of,
    fit,
    verdict,
)
from depotrcm.life.checks.cases import Cases, columns_of
from depotrcm.life.checks.causes import check
from depotrcm.life.checks.effects import conclusion
from depotrcm.life.fitting.likelihood import log_likelihood
from depotrcm.life.fitting.weibull_regression import Regression
from depotrcm.records import Lives
from depotrcm.records.faults import read_fault_log

WEAK = Mixture(weight=0.15, weak_shape=4, weak_scale=2e4, sound_shape=6, sound_scale=2e5)
MODES = CombinedModes(
    modes=[
        {"name": "Surge", "shape": 0.671, "scale": 449.5},
        {"name": "Wear", "shape": 4.337, "scale": 340.4},
    ]
)


@pytest.fixture
def mixed(data):
    def read(name):
        log = read_fault_log(data / "mixed" / f"{name}.csv")
        return log, *log.groups.values()

    return read


@pytest.mark.parametrize(
    ("name", "kinds", "words"),
    [
        ("control", [], ""), ("three_failures", [], ""), ("groups_snubber", [], ""),
        ("two_suppliers", ["group"], "Beta lasts 2.88 times as long as Alfa"),
        ("two_routes", ["group"], "Level lasts 2.31 times as long as Hill"),
        ("regression_capacitor", ["group"], "volts"), ("one_vehicle", ["vehicle"], "7008"),
        ("design_change", ["date"], "2022"), ("repeats", ["repeats"], "24% of repairs"),
        ("winter", ["season"], "December to February"), ("two_modes", ["modes"], "Loose fixing"),
        ("weak_batch", ["mixture"], "13%"), ("overhauled_early", ["extrapolated"], "up to 100,000 km"),
    ],
)  # fmt: skip
def test_each_log_gets_its_own_caution_and_no_echo(mixed, name, kinds, words):
    log, group = mixed(name)
    cautions = cautions_of(log, group, found := fit(group.lives))
    assert [caution.kind for caution in cautions] == kinds
    for caution in cautions:
        assert words in caution.text and len(caution_chart(caution, Cases.of(log, group), found).series) > 1
        assert ("10% fail" in verdict(found, log.unit, cautions)) == (caution.kind == "extrapolated")
        assert caution.kind != "date" or abs((caution.since - date(2022, 3, 31)).days) < 45


def test_a_model_far_behind_the_best_is_a_misfit_that_names_the_better():
    lives = Lives.of(np.random.default_rng(0).lognormal(10, 1, 400))
    (caution,) = check(Cases.bare(lives, "km"), fit(lives), Progress())
    assert (caution.kind, caution.model) == ("misfit", "lognormal")
    assert check(Cases.bare(lives, "km"), fit(lives, distribution="lognormal"), Progress()) == ()


@pytest.mark.parametrize(
    ("name", "column", "ratio", "shape"),
    [("two_suppliers", "Supplier fitted", 2.8836, 4.7833), ("two_routes", "Route", 2.3107, 2.8329)],
)
def test_groups_with_one_shape(mixed, name, column, ratio, shape):
    group = mixed(name)[1]
    found = Regression(group.lives, columns_of(group)[[column]])
    assert (found.effects()[0].ratio.value, found.shape) == pytest.approx((ratio, shape), abs=1e-4)


def test_no_difference_is_shown_between_the_snubbers(mixed):
    group = mixed("groups_snubber")[1]
    found = Regression(group.lives, columns_of(group))
    assert found.effects()[0].ratio.value == pytest.approx(0.8484, abs=1e-4)
    assert conclusion(found, "design").startswith("No difference by design is shown (p = 0.39)")


def test_regression_on_numbers(mixed):
    group = mixed("regression_capacitor")[1]
    found = Regression(group.lives, columns_of(group))
    terms = [found.intercept, *(effect.term for effect in found.effects()), 1 / found.shape]
    assert terms == pytest.approx([13.40702, -0.028905, -0.005911, 0.36381], abs=5e-6)


def test_regression_with_intervals_and_late_entry_reaches_the_peak_of_the_plain_likelihood():
    random = np.random.default_rng(2)
    load = random.integers(0, 2, 80)
    ages = 100 * 2.0**load * random.weibull(2, 80)
    lower = np.where(np.arange(80) % 2, ages, np.floor(ages / 40) * 40)
    upper = np.where(np.arange(80) % 10 == 1, np.inf, np.where(lower < ages, lower + 40, ages))
    lives = Lives(lower, upper, random.integers(1, 4, 80).astype(float), lower / 2 * (np.arange(80) % 3 == 0))
    found = Regression(lives, pd.DataFrame({"load": load.astype(float)}))

    def loss(logs):
        models = (
            found.model({"load": 0.0}).but(shape=math.exp(logs[2]), scale=math.exp(y)) for y in logs[:2]
        )
        return -sum(log_likelihood(model, lives.only(load == each)) for each, model in enumerate(models))

    best = optimize.minimize(loss, [4.5, 5.2, 0.7], method="Nelder-Mead", options={"xatol": 1e-6})
    assert found.loglik == pytest.approx(-best.fun, abs=1e-6)
    assert found.effects()[0].term == pytest.approx(best.x[1] - best.x[0], abs=1e-4)


def test_columns_that_say_the_same_are_refused():
    table = pd.DataFrame({"Route": list("ababababab"), "Depot": list("xyxyxyxyxy")})
    with pytest.raises(NoFit, match="cannot be told apart"):
        Regression(Lives.of(range(10, 20)), table)


def test_the_armature_bars_mixture(mixed):
    model = fit(mixed("mixture_armature_bars")[1].lives, distribution="mixture").model
    found = [model.weight, *(x for part in model.parts for x in (math.log(part.scale), 1 / part.shape))]
    assert found == pytest.approx([0.2574, 4.244, 1.214, 5.8001, 0.2081], abs=5e-4)


def test_device_g_combines_surge_and_wear(mixed):
    group = mixed("modes_device_g")[1]
    fitter = Fitter(group.lives, Progress(), group.origins["mode"].to_numpy(object))
    model = fitter.fitted(FitOptions(distribution="modes")).fit.model
    assert list(model.parameters.values()) == pytest.approx([0.671, 449.5, 4.337, 340.4], rel=2e-4)
    assert model.reliability(100) == pytest.approx(0.6909, abs=1e-4)


@pytest.mark.parametrize("model", [WEAK, MODES])
def test_a_compound_model_agrees_with_its_own_reliability(model):
    shares = np.array([1e-12, 1e-4, 0.1, 0.149, 0.1501, 0.5, 0.999999])
    assert model.unreliability(model.quantile(shares)) == pytest.approx(shares, rel=1e-7)
    assert model.quantile([0, 1]).tolist() == [0, math.inf]
    ages = model.quantile([0.01, 0.1, 0.5, 1 - 1e-12])
    assert model.mean == pytest.approx(
        integrate.quad(model.reliability, 0, ages[-1], points=ages[:3])[0], rel=1e-6
    )
    assert integrate.quad(model.density, ages[0], ages[2], points=ages[1:2])[0] == pytest.approx(
        0.49, rel=1e-6
    )
    assert model.scaled(2).quantile(0.3) == pytest.approx(2 * model.quantile(0.3))


def test_too_little_for_a_compound_model_is_said():
    for distribution, words in (("mixture", "10 failures"), ("modes", "two failure modes")):
        with pytest.raises(NoFit, match=words):
            fit(Lives.of([1, 2, 3, 5]), distribution=distribution)
