"""The published strip, and the inspection formulas written out plainly on scipy's distributions."""

import math

import numpy as np
from hypothesis import strategies as st
from scipy import stats

from depotrcm.life.models.catalogue import Exponential, Gamma, Lognormal, Normal, Weibull, Weibull3
from depotrcm.studies.study import parse_study

STRIP = {
    "kind": "inspection",
    "unit": "km",
    "life": {"distribution": "weibull3", "shape": 1.361, "scale": 17_007, "location": 10_000},
    "wear_to_control": 12,
    "margin": 5,
    "intervals": [3000, 6000, 12_000, 18_000, 36_000],
}
STRIP_LIFE = stats.weibull_min(1.361, 10_000, 17_007)


def strip(**changes):
    return parse_study(STRIP | changes)


def found_too_late_before(frozen, rule, share, ages):
    own = ages / (1 + share)
    if rule == "own":
        return own
    if rule == "mean":
        return ages - share * frozen.mean()
    location = frozen.support()[0]
    return ages - share * location if location > 0 else np.maximum(ages - share * frozen.ppf(0.01), own)


def risk_of(frozen, rule, share, ages):
    """Return the risk of the rising `ages`, or of each row of them."""
    before = np.concatenate([np.zeros_like(ages[..., :1]), ages[..., :-1]], axis=-1)
    exposed = frozen.cdf(found_too_late_before(frozen, rule, share, ages)) - frozen.cdf(before)
    return np.maximum(exposed, 0).sum(axis=-1)


@st.composite
def lives(draw):
    scale, shape = 10 ** draw(st.floats(-2, 7)), draw(st.floats(0.6, 6))
    return draw(
        st.sampled_from(
            [
                Weibull3(shape=shape, scale=scale, location=scale * draw(st.floats(0.05, 2))),
                Weibull(shape=shape, scale=scale),
                Exponential(scale=scale),
                Gamma(shape=shape, scale=scale),
                Normal(mu=scale * (1 + shape), sigma=scale),
                Lognormal(mu=math.log(scale), sigma=0.6 / shape),
            ]
        )
    )
