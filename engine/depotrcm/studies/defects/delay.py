"""Christer's delay-time model: defects arise steadily, and each fails after a delay unless it is found first."""

import math
from collections.abc import Sequence

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.base.exhibits import Values
from depotrcm.base.inputs import Frozen

# Counts at one interval cannot show the delay's shape, so both ends of its usual range are fitted.
SHAPES = (1.0, 3.0)
# The growth of real fatigue cracks varies as little as this (Virkler's have shape 10.8), so the bound allows for it.
TIGHT_SHAPE = 10.0
CONFIDENCE = 0.95
_SEARCHED = 60.0
# This many scales past its start every defect has long failed, and a higher power would overflow.
_ALL_FAILED = 1e20


def share_failing(ratio: Floats, shape: float) -> Floats:
    """Return b(T) = (1/T) ∫₀ᵀ F(t) dt for Weibull delays, where `ratio` is T over their scale."""
    power = np.minimum(ratio, _ALL_FAILED) ** shape
    order = 1 + 1 / shape
    return np.asarray(-np.expm1(-power) - math.gamma(order) * scipy.special.gammainc(order, power) / ratio)


def most_events(seen: float) -> float:
    """Return the exact one-sided 95% Poisson bound on a count: χ²(0.95, 2n + 2) / 2."""
    return float(scipy.special.gammaincinv(seen + 1, CONFIDENCE))


class Delay(Frozen):
    """Defects arise at `rate` for each unit of use. `scale` is None where none fails, and 0 where all do."""

    shape: float
    rate: float
    scale: float | None

    @classmethod
    def fitted(cls, gaps: tuple[Floats, Floats], found: float, failures: float, shape: float) -> "Delay":
        """Return the model that expects, over the real gaps, just the findings and failures that there were."""
        lengths, weights = gaps[0], gaps[0] * gaps[1]
        exposure = float(weights.sum())
        rate = (found + failures) / exposure
        if not (found and failures):
            return cls(shape=shape, rate=rate, scale=0 if failures else None)
        usual, missed = float(weights @ lengths) / exposure, failures / (found + failures)

        def excess(log_scale: float) -> float:
            shares = share_failing(lengths / (usual * math.exp(log_scale)), shape)
            return math.log(float(weights @ shares) / exposure / missed)

        return cls(
            shape=shape,
            rate=rate,
            scale=usual * math.exp(scipy.optimize.brentq(excess, -_SEARCHED, _SEARCHED)),
        )

    def times(self, factor: float) -> "Delay":
        """Return the model in which defects arise `factor` times as often."""
        return self.but(rate=factor * self.rate)

    def failure_rate(self, intervals: Values) -> Floats:
        lengths = np.asarray(intervals, dtype=float)
        if not self.scale:
            return np.full(lengths.shape, 0.0 if self.scale is None else self.rate)
        return self.rate * share_failing(lengths / self.scale, self.shape)

    def cost_rate(self, intervals: Values, costs: tuple[float, float, float]) -> Floats:
        """Return the cost for each unit of use, of inspections, of mending what they find, and of failures."""
        (check, repair, failure), failing = costs, self.failure_rate(intervals)
        return check / np.asarray(intervals, dtype=float) + repair * (self.rate - failing) + failure * failing


def worse_rate(delays: Sequence[Delay], intervals: Values) -> Floats:
    return np.asarray(np.max([delay.failure_rate(intervals) for delay in delays], axis=0))


def worse_cost(delays: Sequence[Delay], intervals: Values, costs: tuple[float, float, float]) -> Floats:
    return np.asarray(np.max([delay.cost_rate(intervals, costs) for delay in delays], axis=0))
