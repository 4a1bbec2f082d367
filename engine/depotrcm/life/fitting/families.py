"""The models in the one form in which they are fitted: z = slope × (y − middle) has a standard distribution.

y is the logarithm of the age, or for the normal model the age itself. The slope is the Weibull shape, or
1 / sigma. The gamma's standard distribution itself depends on the slope.
"""

import math
from abc import ABC, abstractmethod

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.life.models import gamma_tails


class Family(ABC):
    logarithmic = True

    @abstractmethod
    def log_density(self, z: Floats, slope: Floats) -> Floats: ...

    @abstractmethod
    def log_above(self, z: Floats, slope: Floats) -> Floats: ...

    @abstractmethod
    def log_below(self, z: Floats, slope: Floats) -> Floats: ...

    @abstractmethod
    def position(self, share: Floats, slope: Floats) -> Floats:
        """Return the z by which `share` of the parts have failed."""

    @abstractmethod
    def mean_offset(self, slope: Floats) -> Floats:
        """Return the y of the mean life, less the middle."""

    @abstractmethod
    def parameters(self, slope: Floats, middle: Floats) -> dict[str, Floats]:
        """Return the model's parameters: `mu` as it is, and the logarithm of each other one."""


class _Weibull(Family):
    def log_density(self, z: Floats, slope: Floats) -> Floats:
        return z - np.exp(z)

    def log_above(self, z: Floats, slope: Floats) -> Floats:
        return -np.exp(z)

    def log_below(self, z: Floats, slope: Floats) -> Floats:
        return np.where(z < -40, z, np.log(-np.expm1(-np.exp(z))))

    def position(self, share: Floats, slope: Floats) -> Floats:
        return np.log(-np.log1p(-share))

    def mean_offset(self, slope: Floats) -> Floats:
        return scipy.special.gammaln(1 + 1 / slope)

    def parameters(self, slope: Floats, middle: Floats) -> dict[str, Floats]:
        return {"shape": np.log(slope), "scale": middle}


class _Normal(Family):
    def __init__(self, logarithmic: bool) -> None:
        self.logarithmic = logarithmic

    def log_density(self, z: Floats, slope: Floats) -> Floats:
        return -0.5 * (z * z + math.log(2 * math.pi))

    def log_above(self, z: Floats, slope: Floats) -> Floats:
        return scipy.special.log_ndtr(-z)

    def log_below(self, z: Floats, slope: Floats) -> Floats:
        return scipy.special.log_ndtr(z)

    def position(self, share: Floats, slope: Floats) -> Floats:
        return scipy.special.ndtri(share)

    def mean_offset(self, slope: Floats) -> Floats:
        return 0.5 / slope**2 if self.logarithmic else np.zeros_like(slope)

    def parameters(self, slope: Floats, middle: Floats) -> dict[str, Floats]:
        return {"mu": middle, "sigma": -np.log(slope)}


class _Gamma(Family):
    """The middle is ln(mean), and slope² = shape² / (shape + 1), so that z spreads by about 1 at any shape."""

    def _shape(self, slope: Floats) -> Floats:
        return slope * (slope + np.sqrt(slope * slope + 4)) / 2

    def log_density(self, z: Floats, slope: Floats) -> Floats:
        return gamma_tails.log_kernel(self._shape(slope), z / slope) - np.log(slope)

    def log_above(self, z: Floats, slope: Floats) -> Floats:
        return gamma_tails.log_above(self._shape(slope), z / slope)

    def log_below(self, z: Floats, slope: Floats) -> Floats:
        return gamma_tails.log_below(self._shape(slope), z / slope)

    def position(self, share: Floats, slope: Floats) -> Floats:
        shape = self._shape(slope)
        x = scipy.special.gammaincinv(shape, share)
        log_x = np.where(x > 1e-280, np.log(x), (np.log(share) + scipy.special.gammaln(shape + 1)) / shape)
        return np.asarray(slope * (log_x - np.log(shape)))

    def mean_offset(self, slope: Floats) -> Floats:
        return np.zeros_like(slope)

    def parameters(self, slope: Floats, middle: Floats) -> dict[str, Floats]:
        log_shape = np.log(self._shape(slope))
        return {"shape": log_shape, "scale": middle - log_shape}


WEIBULL, GAMMA, NORMAL, LOGNORMAL = _Weibull(), _Gamma(), _Normal(False), _Normal(True)
FAMILIES: dict[str, Family] = {
    "weibull": WEIBULL,
    "weibull3": WEIBULL,
    "exponential": WEIBULL,
    "gamma": GAMMA,
    "normal": NORMAL,
    "lognormal": LOGNORMAL,
}
