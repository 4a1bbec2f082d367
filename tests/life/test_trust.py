"""The safe life and the verdict with few failures."""

import math

import numpy as np
import pytest
from scipy import stats

from depotrcm.base.errors import InputError
from depotrcm.life import Pattern, Weibull, draws, finding, fit, rank, safe_life, verdict
from depotrcm.life.bounds.safe import exposure_of, mtbf_of
from depotrcm.life.fitting.fitter import typed_in
from depotrcm.records import Lives

AXLES = Lives.of([281_025, 358_396, 363_647], [363_647] * 5)


def ideal(shape, size):
    return Lives.of(stats.weibull_min.ppf((np.arange(size) + 0.5) / size, shape, scale=1000))


def test_three_failures_give_a_safe_life_far_below_the_likelihood_bound():
    found = fit(AXLES)
    assert (found.b10.value, found.b10.lower) == pytest.approx((321_400, 244_100), rel=1e-3)
    assert safe_life(found, AXLES) == pytest.approx(157_000, rel=0.05)


@pytest.mark.parametrize("options", [{"bounds": "fisher"}, {"confidence": 0.5}, {"method": "rry"}])
def test_the_safe_life_does_not_depend_on_how_the_fit_was_asked_for(options):
    assert safe_life(fit(AXLES, **options), AXLES) == pytest.approx(safe_life(fit(AXLES), AXLES))


@pytest.mark.parametrize("share", [0.01, 0.1, 0.5])
def test_a_complete_lognormal_sample_gives_the_exact_tolerance_bound(share):
    logs = np.array([10.1, 10.5, 10.6, 11.0, 11.4])
    factor = stats.nct.ppf(0.95, 4, -stats.norm.ppf(share) * math.sqrt(5)) / math.sqrt(5)
    lives = Lives.of(np.exp(logs))
    found = safe_life(fit(lives, distribution="lognormal"), lives, share)
    assert found == pytest.approx(math.exp(logs.mean() - factor * logs.std(ddof=1)), rel=0.02)


@pytest.mark.parametrize("failures", [[], [200], [200, 250]])
def test_a_given_shape_gives_the_chi_square_bound(failures):
    lives = Lives.of(failures, [300] * 20)
    scale = math.sqrt(2 * (lives.lower**2).sum() / stats.chi2.ppf(0.95, 2 * len(failures) + 2))
    assert safe_life(fit(lives, given_shape=2), lives) == pytest.approx(
        scale * math.sqrt(-math.log(0.9)), rel=0.005
    )


def test_with_many_failures_it_is_the_likelihood_ratio_bound():
    found = fit(lives := ideal(2, 300))
    assert safe_life(found, lives) == found.b10.lower


def test_every_model_has_a_safe_life_below_its_bound_and_draws_that_agree_with_it():
    lives = Lives.of([410, 520, 560, 640, 700, 810, 930], [600, 900, 950], [(300, 500)])
    for found in rank(lives).fits:
        safe = safe_life(found, lives)
        assert 0 < safe <= found.b10.lower
        drawn = [float(model.quantile(0.1)) for model in draws(found, lives, 400)]
        assert 0.01 < np.mean(np.array(drawn) < safe) < 0.07


def test_a_typed_model_has_no_safe_life_and_a_wrong_share_is_refused():
    assert safe_life(typed_in(Weibull(shape=2, scale=9)), Lives.of()) is None
    with pytest.raises(InputError, match="between 0 and 100%"):
        safe_life(fit(AXLES), AXLES, 10)


def test_three_failures_that_chance_can_bunch_are_not_called_wear_out():
    # With many suspended at the last failure, Σ ln(last / age) of exponential lives is Gamma(2): here p = 0.12.
    found = fit(Lives.of([670, 820, 1000], [1000] * 50))
    assert found.shape.lower > 1 and found.pattern is Pattern.UNDECIDED


def test_a_shape_barely_above_one_is_not_wear_out_however_sure():
    found = fit(ideal(1.09, 2000))
    assert found.shape.lower > 1 and finding(found) == "Random failures"


def test_a_headline_does_not_put_one_models_verdict_beside_anothers_figure():
    assert verdict(fit(ideal(3, 40)), None).startswith("Wear-out")
    assert verdict(fit(ideal(3, 40), distribution="exponential"), None).startswith("Undecided")


def test_the_mtbf_is_exposure_over_failures_with_its_chi_square_bound():
    mtbf = mtbf_of(exposure_of(Lives.of([100] * 6, [109_993])), 6)
    assert (mtbf.value, mtbf.lower) == pytest.approx((18_432, 9_339), rel=1e-4)
