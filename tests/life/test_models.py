import math

import pytest
from scipy import stats

from depotrcm.life.models.catalogue import Exponential, Gamma, Lognormal, Normal, Weibull, Weibull3

AGES = [0.5, 12.0, 80.0, 260.0]


@pytest.mark.parametrize(
    ("model", "oracle"),
    [
        (Weibull(shape=0.7, scale=90), stats.weibull_min(0.7, 0, 90)),
        (Weibull3(shape=1.4, scale=90, location=10), stats.weibull_min(1.4, 10, 90)),
        (Exponential(scale=90), stats.expon(0, 90)),
        (Gamma(shape=3, scale=30), stats.gamma(3, 0, 30)),
        (Normal(mu=100, sigma=40), stats.norm(100, 40)),
        (Lognormal(mu=4, sigma=0.8), stats.lognorm(0.8, 0, math.exp(4))),
    ],
)
def test_each_model_agrees_with_scipy(model, oracle):
    assert model.reliability(AGES) == pytest.approx(oracle.sf(AGES))
    assert model.density(AGES) == pytest.approx(oracle.pdf(AGES))
    assert model.mean == pytest.approx(oracle.mean())
    assert model.scaled(1000).quantile(0.1) == pytest.approx(1000 * oracle.ppf(0.1))
