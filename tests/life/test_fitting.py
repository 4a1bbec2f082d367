import math
import warnings

import numpy as np
import pytest
from scipy import optimize, stats

from depotrcm import InputError
from depotrcm.life import Calculator, NoFit, Weibull, fit, rank
from depotrcm.life.fitting import terms as life_terms
from depotrcm.life.fitting.fitter import typed_in
from depotrcm.life.verdicts import Pattern, bounds_source, pattern_of
from depotrcm.records import Lives
from support.life_oracle import awkward_sample, frozen, loglik, polished

TWO_PARAMETERS = ["weibull", "gamma", "normal", "lognormal"]
FALL = stats.chi2.ppf(0.9, 1) / 2
MIXED = Lives(
    lower=np.array([120.0, 340, 410, 700, 950, 800, 500, 0, 300, 600]),
    upper=np.array([120.0, 340, 410, 700, 950, np.inf, np.inf, 200, 450, 900]),
    count=np.array([1.0, 2, 1, 1, 1, 4, 2, 1, 3, 1]),
    entry=np.array([0.0, 100, 0, 350, 0, 200, 0, 0, 300, 50]),
)


def censored(seed, size, shape=2.0, location=0.0):
    random = np.random.default_rng(seed)
    ages, ends = location + 1e5 * random.weibull(shape, size), location + random.uniform(0, 3e5, size)
    return Lives.of(ages[ages <= ends], ends[ends < ages])


def by_name(lives):
    return {each.model.distribution: each for each in rank(lives).fits}


@pytest.mark.parametrize("seed", range(16))
def test_another_optimiser_finds_no_higher_likelihood_on_awkward_samples(seed):
    lives = awkward_sample(seed)
    for name, found in by_name(lives).items():
        assert "NaN" not in found.model_dump_json() and "Infinity" not in found.model_dump_json()
        assert found.loglik == pytest.approx(loglik(name, found.model.parameters, lives), rel=1e-9, abs=1e-5)
        if found.method == "mle":
            step = 1e-3 if name == "weibull3" else 0.3
            assert polished(name, found.model.parameters, lives, step) < found.loglik + 1e-4


@pytest.mark.parametrize("seed", range(20, 28))
def test_a_change_of_unit_changes_no_shape_and_scales_every_life(seed):
    lives = awkward_sample(seed)
    small, large = by_name(lives), by_name(lives.scaled(1609.344))
    assert list(small) == list(large)
    for name, found in small.items():
        assert large[name].model.parameters.get("shape", 1) == pytest.approx(
            found.model.parameters.get("shape", 1), rel=1e-3
        )
        assert large[name].b10.value == pytest.approx(1609.344 * found.b10.value, rel=1e-3)


@pytest.mark.parametrize("method", ["mle", "rrx", "rry"])
@pytest.mark.parametrize("seed", range(3))
def test_a_count_equals_repeated_rows(seed, method):
    lives = censored(seed, 12)
    counts = np.random.default_rng(seed).integers(1, 5, len(lives))
    counted = Lives(lives.lower, lives.upper, counts.astype(float), lives.entry)
    repeated = lives.only(np.repeat(np.arange(len(lives)), counts))
    for one, other in zip(rank(counted, method).fits, rank(repeated, method).fits, strict=True):
        assert one.model.parameters == pytest.approx(other.model.parameters, rel=1e-4)
        assert dict(one.b10) == pytest.approx(dict(other.b10), rel=1e-4)


@pytest.mark.parametrize("lives", [censored(0, 30), censored(1, 8, 0.7), censored(2, 40, 2.5, 5e4), MIXED])
def test_no_likelihood_is_lower_than_surpyvals(lives):
    surpyval = pytest.importorskip("surpyval")
    ours = by_name(lives)
    kinds = np.select([lives.exact, lives.suspended, lives.lower == 0], [0, 1, -1], 2)
    ages = np.column_stack(
        [np.where(kinds == -1, lives.upper, lives.lower), np.where(kinds == 1, lives.lower, lives.upper)]
    )
    # surpyval wants an entry strictly before its interval.
    entries = np.where(lives.entry > 0, lives.entry * (1 - 1e-12), -np.inf)
    peers = {
        "weibull": (surpyval.Weibull, lambda p: {"scale": p[0], "shape": p[1]}),
        "exponential": (surpyval.Exponential, lambda p: {"scale": 1 / p[0]}),
        "gamma": (surpyval.Gamma, lambda p: {"shape": p[0], "scale": 1 / p[1]}),
        "normal": (surpyval.Normal, lambda p: {"mu": p[0], "sigma": p[1]}),
        "lognormal": (surpyval.LogNormal, lambda p: {"mu": p[0], "sigma": p[1]}),
    }
    for name, (peer, named) in peers.items():
        with warnings.catch_warnings(action="ignore"):
            theirs = peer.fit(ages, kinds, lives.count.astype(int), tl=entries)
        reached = loglik(name, named(theirs.params), lives)
        assert reached - 1e-7 <= ours[name].loglik < reached + 1


def profile_of(name, lives, found, quantity, value):
    """Return the highest log-likelihood among the models in which `quantity` equals `value`."""
    spread, place = ("shape", "scale") if "shape" in found.model.parameters else ("sigma", "mu")
    start, reach = found.model.parameters, 2 if name == "gamma" else 1

    def likelihood(log_factor):
        def at(move):
            moved = start[place] + move * start[spread] if place == "mu" else start[place] * math.exp(move)
            return {**start, spread: start[spread] * math.exp(log_factor), place: moved}

        def miss(move):
            law, arguments = frozen(name, at(move))
            return np.nan_to_num(quantity(law, arguments)) - value

        return loglik(name, at(optimize.brentq(miss, -2.5 * reach, 2.5 * reach**2, xtol=1e-9)), lives)

    return -optimize.minimize_scalar(
        lambda x: -likelihood(x), bounds=(-0.7 * reach, 0.6 * reach), options={"xatol": 1e-3}
    ).fun


@pytest.mark.parametrize("name", TWO_PARAMETERS)
def test_at_each_bound_the_likelihood_has_fallen_by_half_of_chi_squared(name):
    found = fit(MIXED, distribution=name)
    calculator = Calculator.of(found, MIXED)
    for estimate, quantity in [
        (found.b10, lambda law, p: law.ppf(0.1, *p)),
        (calculator.mean_life(), lambda law, p: law.mean(*p)),
        (calculator.reliability(600), lambda law, p: law.sf(600, *p)),
        (calculator.survival(400, 200), lambda law, p: np.exp(np.diff(law.logsf([400, 600], *p))[0])),
    ]:
        for bound in (estimate.lower, estimate.upper):
            assert found.loglik - profile_of(name, MIXED, found, quantity, bound) == pytest.approx(
                FALL, abs=1e-4
            )


def test_the_bounds_on_b10_allow_for_the_location():
    lives = censored(5, 80, 2.5, 1e5)
    found = fit(lives, distribution="weibull3")
    assert found.method == "mle"

    def profile(b10):
        def cost(point):
            shape, location = math.exp(point[0]), max(point[1], 0) * 1e5
            scale = (b10 - location) / (-math.log(0.9)) ** (1 / shape)
            return -loglik("weibull3", {"shape": shape, "scale": scale, "location": location}, lives)

        start = [math.log(found.model.shape), found.model.location / 1e5]
        return -optimize.minimize(cost, start, method="Nelder-Mead").fun

    for bound in (found.b10.lower, found.b10.upper):
        assert found.loglik - profile(bound) == pytest.approx(FALL, abs=0.02)


def test_an_unbounded_likelihood_falls_back_on_spacings_and_says_so():
    ages = np.sort(500 + 1000 * np.random.default_rng(1).weibull(0.6, 40))
    found = fit(Lives.of(ages), distribution="weibull3")

    def cost(p):
        return -np.log(np.diff([0, *stats.weibull_min.cdf(ages, p[0], p[1], p[2]), 1]).clip(1e-300)).sum()

    shape, location, scale = optimize.minimize(cost, [0.6, 495, 1000], method="Nelder-Mead").x
    assert found.model.parameters == pytest.approx(
        {"shape": shape, "scale": scale, "location": location}, rel=1e-4
    )
    assert found.method == "mps" and "spacings" in found.warnings[0] and "approximate" in bounds_source(found)


def test_a_location_comes_first_only_where_it_earns_its_place():
    assert rank(censored(3, 300, 1.5, 2e5)).fits[0].model.distribution == "weibull3"
    for seed in range(12):
        fits = by_name(censored(seed, 25))
        if list(fits).index("weibull3") < list(fits).index("weibull") and fits["weibull3"].method == "mle":
            assert fits["weibull3"].loglik - fits["weibull"].loglik > stats.chi2.ppf(0.99, 1) / 2


def test_the_ranking_follows_aicc_and_says_when_models_cannot_be_told_apart():
    ranking = rank(Lives.of([90] + [180] * 8 + [360] * 9, [360] * 60))
    for each in ranking.fits:
        k = len(each.model.parameters)
        assert each.aicc == pytest.approx(2 * k - 2 * each.loglik + 2 * k * (k + 1) / (78 - k - 1))
    scores = [each.aicc for each in ranking.fits if each.model.distribution != "weibull3"]
    assert scores == sorted(scores) and "cannot tell" in ranking.notes[0]


@pytest.mark.parametrize(
    "lives",
    [
        Lives.of([], [200] * 9, [(0, 200)] * 3),
        Lives.of([], [], [(0, 100), (0, 300)]),
        Lives.of([], [], [(0, 100), (100, 200)]),
        Lives.of([], [500, 900], [(0, 100), (0, 200)]),
    ],
)
def test_intervals_that_leave_the_spread_open_give_no_fit(lives):
    ranking = rank(lives)
    assert all("no maximum" in ranking.refused[name] for name in TWO_PARAMETERS)


def test_a_bound_that_the_lives_do_not_set_is_none():
    found = fit(Lives.of([], [100] * 3 + [200] * 2, [(0, 100), (0, 200), (0, 200)]))
    assert found.shape.lower is None and found.b10.lower is None
    assert "no lower bound on B10" in " ".join(found.warnings)


@pytest.mark.parametrize("inspected", [False, True])
def test_many_lives_are_condensed_without_changing_the_fit(monkeypatch, inspected):
    lives = censored(4, 6000)
    if inspected:
        widths = np.random.default_rng(0).uniform(2e3, 4e4, len(lives))
        lower = np.where(lives.exact, np.maximum(lives.lower - widths, 0), lives.lower)
        lives = Lives(lower, lives.upper, lives.count, lower * 0.3)
    condensed = [fit(lives, distribution=name) for name in ("weibull", "lognormal")]
    monkeypatch.setattr(life_terms, "_MOST_AGES", 10**9)
    monkeypatch.setattr(life_terms, "_MOST_INTERVALS", 10**9)
    for short in condensed:
        whole = fit(lives, distribution=short.model.distribution)
        assert short.model.parameters == pytest.approx(
            whole.model.parameters, rel=2e-5 if inspected else 1e-7
        )
        assert dict(short.b10) == pytest.approx(dict(whole.b10), rel=2e-5 if inspected else 1e-7)


def test_a_billion_suspensions_need_not_be_unrolled():
    lives = Lives(
        np.array([5.0, 7, 9, 10]), np.array([5.0, 7, 9, np.inf]), np.array([1, 1, 1, 1e9]), np.zeros(4)
    )
    # With almost every part suspended, the shape tends to failures / Σ ln(oldest / age).
    assert fit(lives).model.shape == pytest.approx(3 / math.log(1000 / 315), rel=1e-6)
    assert fit(lives, "rrx").model.shape > 0


def test_the_bias_correction_centres_the_shape_of_small_samples():
    samples = [Lives.of(ages) for ages in np.random.default_rng(0).weibull(2, (300, 5))]
    plain, corrected = (
        np.median([fit(s, bias_correction=on).model.shape for s in samples]) for on in (False, True)
    )
    assert plain > 2.3 and corrected == pytest.approx(2, abs=0.12)


@pytest.mark.parametrize("name", ["weibull3", "exponential", *TWO_PARAMETERS])
@pytest.mark.parametrize("method", ["rrx", "rry"])
def test_rank_regression_recovers_a_model_whose_points_lie_on_its_line(name, method):
    true = {"mu": 6, "sigma": 0.8} if "normal" in name else {"shape": 2.5, "scale": 300, "location": 150}
    law, arguments = frozen(name, true)
    found = fit(Lives.of(law.ppf((np.arange(1, 13) - 0.3) / 12.4, *arguments)), method, distribution=name)
    assert found.model.parameters == pytest.approx(
        {key: true[key] for key in found.model.parameters}, rel=1e-4
    )


def test_bounds_beside_a_regression_say_that_they_are_the_likelihoods():
    lives = censored(0, 30)
    line, likely = fit(lives, "rrx"), fit(lives)
    assert (line.b10.lower, line.b10.upper) == (likely.b10.lower, likely.b10.upper)
    assert "no bounds of its own" in bounds_source(line)
    with pytest.raises(NoFit, match="Use maximum likelihood"):
        fit(MIXED, "rrx")


@pytest.mark.parametrize(
    ("shape", "size", "pattern"),
    [
        (3, 60, Pattern.WEAR_OUT),
        (0.5, 60, Pattern.EARLY_LIFE),
        (1, 400, Pattern.RANDOM),
        (1.1, 6, Pattern.UNDECIDED),
    ],
)
def test_the_verdict_rests_on_the_weibull_shape_whatever_the_model(shape, size, pattern):
    lives = Lives.of(stats.weibull_min.ppf((np.arange(size) + 0.5) / size, shape))
    assert {pattern_of(each) for each in rank(lives).fits} == {pattern}


def test_a_typed_in_model_answers_without_bounds():
    typed = typed_in(Weibull(shape=2, scale=1000))
    assert typed.shape is None and typed.b10.lower is None
    assert Calculator.of(typed, Lives.of()).survival(500, 500).value == pytest.approx(math.exp(-0.75))


@pytest.mark.parametrize("options", [{"confidence": 90}, {"distribution": "wiebull"}, {"given_shape": -1}])
def test_wrong_options_are_refused_by_name(options):
    with pytest.raises(InputError, match=next(iter(options))):
        fit(MIXED, **options)
