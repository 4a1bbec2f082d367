import math

import numpy as np
import pytest
from scipy import stats

from depotrcm.base.progress import Progress
from depotrcm.life.models.catalogue import Exponential, Gamma, Lognormal, Normal, Weibull, Weibull3
from depotrcm.studies.renewal.counts import age_counts, block_counts, failure_curve, renewal_function
from support import renewal_references as reference

SHAPES = [0.5, 0.7, 1.0747, 2.07, 3.5, 6]


def right(expected):
    """Within 2e-6, both as a count and as a share of a count below 1."""
    return pytest.approx(expected, abs=2e-6 * min(expected, 1), rel=0)


def test_the_wheel_has_the_checked_renewal_function():
    assert renewal_function(Weibull(shape=2.07, scale=133_726), 1e6) == pytest.approx(8.070490, abs=1e-6)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("scale", [1e-3, 158_953e3])
def test_a_weibull_follows_the_smith_leadbetter_series(shape, scale):
    for power in (1e-9, 1e-3, 0.1, 1, 3, 6 if shape < 1 else 30):
        age = power ** (1 / shape)
        found = renewal_function(Weibull(shape=shape, scale=scale), age * scale)
        assert found == right(reference.smith_leadbetter(shape, age))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("lives", [0.001, 0.3, 1, 2.5, 11, 60, 700])
def test_a_gamma_follows_its_closed_form(shape, lives):
    found = renewal_function(Gamma(shape=shape, scale=4e4), lives * shape * 4e4)
    assert found == right(reference.gamma_sum(shape, lives * shape))


@pytest.mark.parametrize(
    ("life", "frozen"),
    [
        *((Weibull(shape=shape, scale=9e4), stats.weibull_min(shape, scale=9e4)) for shape in SHAPES),
        (Weibull3(shape=0.5, scale=17, location=10), stats.weibull_min(0.5, 10, 17)),
        (Weibull3(shape=1.361, scale=17, location=10), stats.weibull_min(1.361, 10, 17)),
        (Lognormal(mu=11, sigma=0.7), stats.lognorm(0.7, scale=math.exp(11))),
    ],
)
@pytest.mark.parametrize("lives", [400, 950.5])
def test_hundreds_of_lives_lie_on_the_asymptote(life, frozen, lives):
    age = lives * frozen.mean()
    assert renewal_function(life, age) == right(reference.asymptote(frozen, age))


@pytest.mark.parametrize("age", [1e-6, 0.5, 7, 900])
def test_an_exponential_fails_at_a_steady_rate(age):
    assert renewal_function(Exponential(scale=3), 3 * age) == right(age)


@pytest.mark.parametrize("sigma", [0.002, 0.02, 0.15])
@pytest.mark.parametrize("age", [0.99, 2.001, 10.3, 300.2])
def test_a_narrow_normal_keeps_its_ripples(sigma, age):
    assert renewal_function(Normal(mu=1, sigma=sigma), age) == right(reference.normal_sum(1, sigma, age))


@pytest.mark.parametrize(("sigma", "age"), [(0.4, 2.2), (1, 0.3), (1.5, 12), (2, 900)])
def test_a_lognormal_agrees_with_its_inverted_transform(sigma, age):
    expected = reference.laplace_inverse(stats.lognorm(sigma), age)
    assert renewal_function(Lognormal(mu=0, sigma=sigma), age) == right(expected)


@pytest.mark.parametrize("shape", [0.5, 1.361, 6])
@pytest.mark.parametrize("age", [0.9, 1.0001, 2, 2.001, 2.7, 3, 3.000001])
def test_a_location_delays_each_failure(shape, age):
    expected = reference.two_failures(stats.weibull_min(shape, 1, 0.8), age)
    assert renewal_function(Weibull3(shape=shape, scale=0.8, location=1), age) == right(expected)


@pytest.mark.parametrize("age", [0.7, 3.3, 40])
def test_a_shifted_exponential_follows_its_closed_form(age):
    found = renewal_function(Weibull3(shape=1, scale=1, location=0.3), age)
    assert found == right(reference.gamma_sum(1, age, location=0.3))


def test_extrapolations_that_agree_by_chance_are_not_trusted():
    shape, age = 1.1508735942192356, 122.38554678808534
    assert renewal_function(Gamma(shape=shape, scale=1), age) == right(reference.gamma_sum(shape, age))


def test_nothing_fails_twice_by_twice_the_location():
    assert renewal_function(Weibull3(shape=0.5, scale=1, location=200), 400) == right(
        1 - math.exp(-(200**0.5))
    )


def test_a_restoration_on_the_horizon_counts_despite_rounding():
    life = Weibull3(shape=2, scale=1, location=5)
    for count in (block_counts, age_counts):
        counts = count(life, 0.1, 0.3, Progress())
        assert (counts.planned, counts.failures) == (3, 0)


@pytest.mark.parametrize(("age", "horizon"), [(0.5, 0.5), (0.5, 3), (0.37, 5), (0.01, 2.005), (3, 400)])
def test_the_age_policy_on_an_exponential_follows_its_closed_form(age, horizon):
    # The k-th restoration in a row comes k ages after the start or after one of the steady failures.
    k = np.arange(1, math.floor(horizon / age + 1e-9) + 1)
    planned = (np.exp(-k * age) * (1 + horizon - k * age)).sum()
    counts = age_counts(Exponential(scale=1), age, horizon, Progress())
    assert (counts.planned, counts.failures) == (right(planned), right(horizon))


@pytest.mark.parametrize(
    ("life", "age", "horizon"),
    [
        (Weibull(shape=0.5, scale=1), 0.25, 1),
        (Weibull(shape=6, scale=1), 0.8, 8),
        (Weibull3(shape=0.7, scale=1, location=0.5), 0.6, 3),
        (Lognormal(mu=0, sigma=1), 1.3, 7),
        (Normal(mu=1, sigma=0.6), 0.7, 5),
    ],
)
def test_the_age_policy_agrees_with_a_simulation(life, age, horizon):
    random, size = np.random.default_rng(1), 200_000
    now, planned, failures = np.zeros((3, size))
    while (now <= horizon).any():
        lives = np.maximum(life.quantile(random.random(size)), 0)
        now += np.minimum(lives, age)
        planned += (now <= horizon + 1e-12) & (lives >= age)
        failures += (now <= horizon) & (lives < age)
    counts = age_counts(life, age, horizon, Progress())
    for found, drawn in ((counts.planned, planned), (counts.failures, failures)):
        assert found == pytest.approx(drawn.mean(), abs=4 * drawn.std() / math.sqrt(size))


def test_the_curve_for_charts_follows_the_closed_form():
    ages, failures = failure_curve(Gamma(shape=2, scale=1), 12)
    assert failures == pytest.approx(ages / 2 - (1 - np.exp(-2 * ages)) / 4, abs=1e-5)
    ages, failures = failure_curve(Exponential(scale=1), 12, age=0.7)
    assert failures == pytest.approx(ages, abs=1e-3)
