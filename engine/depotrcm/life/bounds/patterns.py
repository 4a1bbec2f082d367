"""Whether age matters: the verdict, from the size of the Weibull shape and from bounds that hold their level."""

import math

import numpy as np

from depotrcm.base.progress import Progress
from depotrcm.life.bounds.integrated import Integrated
from depotrcm.life.fitting.surface import NoPeak, WeibullSurface
from depotrcm.life.fitting.terms import Terms
from depotrcm.life.results import Estimate, Fit, Pattern

# From this many failures on, the likelihood ratio's own bounds hold their level.
MANY_FAILURES = 200
LEAST_CONFIDENCE = 0.9
# Below this shape the best renewal saves under 1% of the cost, even where a failure costs five renewals.
WORTHWHILE_SHAPE = 1.2
# Bounds that stay inside this range show a rate that is constant for practical purposes.
_NEARLY_CONSTANT = (0.7, 1.4)


def pattern_within(shape: Estimate | None) -> Pattern:
    if shape is None:
        return Pattern.UNDECIDED
    lower, upper = shape.lower or 0.0, shape.upper or math.inf
    if lower > 1 and shape.value >= WORTHWHILE_SHAPE:
        return Pattern.WEAR_OUT
    if upper < 1 and shape.value <= 1 / WORTHWHILE_SHAPE:
        return Pattern.EARLY_LIFE
    constant = _NEARLY_CONSTANT[0] <= lower and upper <= _NEARLY_CONSTANT[1]
    return Pattern.RANDOM if constant else Pattern.UNDECIDED


def calibrated_pattern(
    shape: Estimate | None, confidence: float, terms: Terms, progress: Progress
) -> Pattern:
    """Return the pattern that both the given bounds and those of the integrated likelihood support."""
    pattern = pattern_within(shape)
    if shape is None or pattern is Pattern.UNDECIDED:
        return pattern
    if confidence >= LEAST_CONFIDENCE and _beyond_doubt(shape, terms.failures):
        return pattern
    tail = (1 - max(confidence, LEAST_CONFIDENCE)) / 2
    with np.errstate(all="ignore"):
        surface = WeibullSurface(terms, progress)
        try:
            lower, upper = Integrated(surface, terms, surface.peak()).shape_bounds(tail)
        except NoPeak:
            return Pattern.UNDECIDED
    lower, upper = min(lower, shape.lower or 0.0), max(upper, shape.upper or math.inf)
    return pattern_within(Estimate(value=shape.value, lower=lower, upper=upper if upper < math.inf else None))


def _beyond_doubt(shape: Estimate, failures: float) -> bool:
    """Tell whether 1 lies further outside the bounds than calibration, which adds under a third, can reach."""
    if failures >= MANY_FAILURES:
        return True
    near = shape.lower if shape.value > 1 else shape.upper
    if failures < 10 or not near or near == shape.value:
        return False
    return math.log(near) / math.log(shape.value / near) > 0.6


def pattern_of(fit: Fit) -> Pattern:
    """Return the pattern that the lives show."""
    return fit.pattern or pattern_within(fit.shape)


def shown_pattern(fit: Fit) -> Pattern:
    """Return the lives' pattern if the fit's own model has it too, so that a verdict suits the figures beside it."""
    pattern = pattern_of(fit)
    if fit.model.parts or pattern is Pattern.UNDECIDED:
        return pattern
    failed = min(fit.failures / max(fit.failures + fit.suspensions, 1), 0.8)
    shares = np.array([failed / 4, failed])
    with np.errstate(all="ignore"):
        ages = np.log(np.maximum(fit.model.quantile(shares), 1e-300))
        slope = float(np.diff(np.log(-np.log1p(-shares)))[0] / np.diff(ages)[0])
    agrees = {
        Pattern.WEAR_OUT: slope > 1.05 or fit.model.distribution == "normal",
        Pattern.EARLY_LIFE: slope < 0.95 and fit.model.distribution != "normal",
        Pattern.RANDOM: _NEARLY_CONSTANT[0] <= slope <= _NEARLY_CONSTANT[1],
    }
    return pattern if agrees[pattern] else Pattern.UNDECIDED
