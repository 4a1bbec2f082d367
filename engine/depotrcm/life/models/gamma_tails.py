"""The logarithms of the gamma distribution, kept accurate where its probabilities underflow."""

import math

import numpy as np
import scipy

from depotrcm.base.arrays import Floats


def log_kernel(shape: Floats, log_ratio: Floats) -> Floats:
    """Return ln(x^shape e^−x / Γ(shape)) at x = shape × exp(log_ratio), without cancelling large terms."""
    stirling = 0.5 * np.log(shape / (2 * math.pi)) - (1 - 1 / (30 * shape**2)) / (12 * shape)
    at_mean = np.where(shape > 300, stirling, shape * (np.log(shape) - 1) - scipy.special.gammaln(shape))
    return at_mean + shape * (log_ratio - np.expm1(log_ratio))


def log_below(shape: Floats, log_ratio: Floats) -> Floats:
    """Return ln F at `exp(log_ratio)` times the mean."""
    x = shape * np.exp(log_ratio)
    share = scipy.special.gammainc(shape, x)
    series = log_kernel(shape, log_ratio) - np.log(shape * np.abs(1 - x / (shape + 1)))
    return np.where((share > 1e-280) & (x > 1e-280), np.log(share), series)


def log_above(shape: Floats, log_ratio: Floats) -> Floats:
    """Return ln R at `exp(log_ratio)` times the mean."""
    shape, log_ratio = np.broadcast_arrays(shape, log_ratio)
    x = shape * np.exp(log_ratio)
    failed = scipy.special.gammainc(shape, x)
    result = np.asarray(np.log1p(-failed))
    if (tiny := x < 1e-280).any():
        result[tiny] = np.log1p(-np.exp(log_below(shape[tiny], log_ratio[tiny])))
    if (old := failed > 0.9).any():
        result[old] = np.log(scipy.special.gammaincc(shape[old], x[old]))
        if (far := (result < -600) & np.isfinite(x)).any():
            k, gap = shape[far], x[far] - shape[far]
            fraction = gap + 1 + (k - 1) / (gap + 3 + 2 * (k - 2) / (gap + 5))
            result[far] = log_kernel(k, log_ratio[far]) - np.log(fraction)
    return result
