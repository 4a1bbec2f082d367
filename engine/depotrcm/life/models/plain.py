"""The six plain life distributions."""

import math
from abc import abstractmethod
from typing import Literal, Self

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.base.inputs import NonNegative, Number, Positive
from depotrcm.life.models import gamma_tails
from depotrcm.life.models.distribution import Distribution

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


class _WeibullFamily(Distribution):
    """R(t) = exp(−((t − location) / scale)^shape)."""

    @property
    @abstractmethod
    def _form(self) -> tuple[float, float, float]:
        """The shape, the scale and the location."""

    def _log_reliability(self, age: Floats) -> Floats:
        shape, scale, location = self._form
        return -((np.maximum(age - location, 0.0) / scale) ** shape)

    def _log_density(self, age: Floats) -> Floats:
        shape, scale, location = self._form
        reduced = (age - location) / scale
        inside = math.log(shape) - math.log(scale) + scipy.special.xlogy(shape - 1, reduced) - reduced**shape
        return np.where((reduced >= 0) & np.isfinite(reduced), inside, -np.inf)

    def _quantile(self, share: Floats) -> Floats:
        shape, scale, location = self._form
        return location + scale * (-np.log1p(-share)) ** (1 / shape)

    @property
    def mean(self) -> float:
        shape, scale, location = self._form
        return location + scale * float(scipy.special.gamma(1 + 1 / shape))


class Weibull(_WeibullFamily):
    title = "Weibull"
    distribution: Literal["weibull"] = "weibull"
    shape: Positive
    scale: Positive

    @property
    def _form(self) -> tuple[float, float, float]:
        return self.shape, self.scale, 0.0


class Weibull3(_WeibullFamily):
    """A Weibull in which nothing fails before `location`."""

    title = "Three-parameter Weibull"
    ages = ("scale", "location")
    distribution: Literal["weibull3"] = "weibull3"
    shape: Positive
    scale: Positive
    location: NonNegative

    @property
    def _form(self) -> tuple[float, float, float]:
        return self.shape, self.scale, self.location


class Exponential(_WeibullFamily):
    """A constant failure rate of 1 / `scale`."""

    title = "Exponential"
    distribution: Literal["exponential"] = "exponential"
    scale: Positive

    @property
    def _form(self) -> tuple[float, float, float]:
        return 1.0, self.scale, 0.0


class Gamma(Distribution):
    title = "Gamma"
    distribution: Literal["gamma"] = "gamma"
    shape: Positive
    scale: Positive

    def _log_reliability(self, age: Floats) -> Floats:
        with np.errstate(invalid="ignore"):
            return gamma_tails.log_above(np.array(self.shape), np.log(np.maximum(age, 0.0) / self.mean))

    def _log_density(self, age: Floats) -> Floats:
        reduced = age / self.scale
        inside = scipy.special.xlogy(self.shape - 1, reduced) - reduced - math.lgamma(self.shape)
        if self.shape > 1000:
            inside = gamma_tails.log_kernel(np.array(self.shape), np.log(age / self.mean)) - np.log(reduced)
            inside = np.where(reduced > 0, inside, -np.inf)
        return np.where((reduced >= 0) & np.isfinite(reduced), inside - math.log(self.scale), -np.inf)

    def _quantile(self, share: Floats) -> Floats:
        return np.asarray(self.scale * scipy.special.gammaincinv(self.shape, share), dtype=float)

    @property
    def mean(self) -> float:
        return self.shape * self.scale


class Normal(Distribution):
    title = "Normal"
    ages = ("mu", "sigma")
    distribution: Literal["normal"] = "normal"
    mu: Number
    sigma: Positive

    def _log_reliability(self, age: Floats) -> Floats:
        return scipy.special.log_ndtr((self.mu - age) / self.sigma)

    def _log_density(self, age: Floats) -> Floats:
        return -0.5 * ((age - self.mu) / self.sigma) ** 2 - math.log(self.sigma) - _LOG_ROOT_TWO_PI

    def _quantile(self, share: Floats) -> Floats:
        return self.mu + self.sigma * scipy.special.ndtri(share)

    @property
    def mean(self) -> float:
        return self.mu


class Lognormal(Distribution):
    """`mu` and `sigma` are those of the natural logarithm of the age."""

    title = "Lognormal"
    ages = ()
    distribution: Literal["lognormal"] = "lognormal"
    mu: Number
    sigma: Positive

    def _log_reliability(self, age: Floats) -> Floats:
        return scipy.special.log_ndtr((self.mu - np.log(np.maximum(age, 0.0))) / self.sigma)

    def _log_density(self, age: Floats) -> Floats:
        inside = -0.5 * ((np.log(age) - self.mu) / self.sigma) ** 2 - np.log(age * self.sigma)
        return np.where(age > 0, inside - _LOG_ROOT_TWO_PI, -np.inf)

    def _quantile(self, share: Floats) -> Floats:
        return np.exp(self.mu + self.sigma * scipy.special.ndtri(share))

    @property
    def mean(self) -> float:
        with np.errstate(over="ignore"):
            return float(np.exp(self.mu + self.sigma * self.sigma / 2))

    def scaled(self, factor: float) -> Self:
        return self.model_copy(update={"mu": self.mu + math.log(factor)})
