"""Whether a check's findings and failures are growing more frequent, by Laplace's test on their dates."""

import math

import numpy as np

from depotrcm.base.arrays import Floats

FEWEST_EVENTS = 4
# One-sided 5% for findings and failures together. The failures alone are a second look, so they get 1%.
_RISING, _FAILURES_RISING = 1.645, 2.326
_STEEPEST = 1e4


def rise_of(watched: Floats, found: Floats, failures: Floats) -> float:
    """Return today's rate over the mean rate of the record, or 1 where no rise shows.

    Each array has a value for each day: the use that the day's checks covered, and what came to light in that use.
    Failures are also tested alone, since many steady findings would hide their rise.
    """
    places = (np.cumsum(watched) - watched / 2) / watched.sum()
    return max(_rise(places, found + failures, _RISING), _rise(places, failures, _FAILURES_RISING))


def _rise(places: Floats, events: Floats, threshold: float) -> float:
    """Fit a rate that grows as exp(growth × place), where a place runs from 0 to 1 through the use watched."""
    count = float(events.sum())
    if count < FEWEST_EVENTS:
        return 1.0
    mean = float(places @ events) / count
    # At a steady rate the places are uniform, with mean 1/2 and variance 1/12.
    if (mean - 0.5) * math.sqrt(12 * count) < threshold:
        return 1.0

    import scipy  # The due list loads this module, and seldom comes this far.

    def excess(growth: float) -> float:
        return -1 / math.expm1(-growth) - 1 / growth - mean

    growth = _STEEPEST if excess(_STEEPEST) < 0 else scipy.optimize.brentq(excess, 1 / _STEEPEST, _STEEPEST)
    return float(f"{-growth / math.expm1(-growth):.4g}")
