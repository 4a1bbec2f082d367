"""The questions that a fitted model answers, each with its confidence bounds."""

import math
from collections.abc import Callable
from typing import Self

import numpy as np

from depotrcm.base.arrays import Floats
from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.life.bounds.plausible import Plausible
from depotrcm.life.bounds.region import Models, Region, ShareRegion
from depotrcm.life.fitting.solving import solve
from depotrcm.life.models.catalogue import Distribution, Normal
from depotrcm.life.results import Estimate, Fit
from depotrcm.records.lives import Lives


class Calculator:
    """Answers in the unit of the lives. Make one with `Calculator.of(fit, lives)`.

    Bounds belong to the likelihood. Where another method puts its estimate outside them, they are widened to it.
    A model that is `one_sided` is itself the lower bound.
    """

    def __init__(self, model: Distribution, region: Region | None = None, one_sided: bool = False) -> None:
        self.model, self._region, self._one_sided = model, region, one_sided

    @classmethod
    def of(cls, fit: Fit, lives: Lives) -> Self:
        """Return the calculator of a fit that was made from `lives`."""
        if fit.bounds in ("none", "one-sided"):
            return cls(fit.model, one_sided=fit.bounds == "one-sided")
        if fit.plausible:
            return cls(
                fit.model, ShareRegion(Plausible.unpacked(fit.model, fit.plausible).models, fit.confidence)
            )
        with np.errstate(all="ignore"):
            return cls(fit.model, solve(lives, fit.options, Progress()).region())

    def b_life(self, share: float) -> Estimate:
        """Return the age by which `share` of the parts fail: B10 is `b_life(0.1)`."""
        if not 0 < share < 1:
            raise InputError("The share that fails must lie between 0 and 100%.")
        return self._age(float(self.model.quantile(share)), lambda models: models.quantile(share))

    def mean_life(self) -> Estimate:
        return self._age(self.model.mean, lambda models: models.mean())

    def reliability(self, age: float) -> Estimate:
        """Return the chance that a new part lasts beyond `age`."""
        _check_ages(age)
        return self._chance(float(self.model.reliability(age)), lambda models: models.risk(age))

    def survival(self, age: float, further: float) -> Estimate:
        """Return the chance that a part which works at `age` lasts `further`: R(age + further) / R(age)."""
        _check_ages(age, further)
        now, then = self.model.log_reliability([age, age + further]).tolist()
        if now < -1e9:
            raise InputError("In this model no part reaches that age. Give a lower one.")
        return self._chance(math.exp(min(then - now, 0.0)), lambda models: models.risk(age + further, age))

    def parameters(self) -> dict[str, Estimate]:
        """Return each parameter with its bounds. One that was given has none."""
        values, region = self.model.parameters, self._region
        if region is None:
            limited = ["scale"] if self._one_sided else []
            return {name: bounded(v, v if name in limited else math.nan) for name, v in values.items()}
        models, found = region.models, {}
        with np.errstate(all="ignore"):
            for name, each in models.parameters().items():
                if name in values:
                    found[name] = self._parameter(name, values[name], each, region)
        if models.location is not None:
            found["location"] = bounded(values["location"], models.location.min(), models.location.max())
        return found

    def _parameter(self, name: str, value: float, each: Floats, region: Region) -> Estimate:
        if name == "shape" and each.min() == each.max():
            return Estimate(value=value)
        low, high = _extent(region, each)
        if name in ("shape", "sigma"):
            open_low, open_high = (region.flat, region.steep)[:: 1 if name == "shape" else -1]
            low, high = -math.inf if open_low else low, math.inf if open_high else high
        return bounded(value, low, high) if name == "mu" else bounded(value, _exp(low), _exp(high))

    def _age(self, value: float, quantity: Callable[[Models], Floats]) -> Estimate:
        if not math.isfinite(value):
            raise InputError("In this model that life is beyond all numbers.")
        if self._region is None:
            return bounded(value, value if self._one_sided else math.nan)
        with np.errstate(all="ignore"):
            low, high = _extent(self._region, quantity(self._region.models))
        if isinstance(self.model, Normal):
            return bounded(value, low, high)
        return bounded(value, _exp(low), _exp(high))

    def _chance(self, value: float, risk: Callable[[Models], Floats]) -> Estimate:
        if self._region is None:
            return bounded(value, value if self._one_sided else math.nan)
        with np.errstate(all="ignore"):
            least, most = np.exp(-np.exp(self._region.extent(risk(self._region.models))))[::-1].tolist()
        return bounded(value, least, most)


def _extent(region: Region, values: Floats) -> tuple[float, float]:
    """Return the bounds, without one that is only where the search gave up on an ever flatter model."""
    low, high = region.extent(values)
    if region.flat:
        slope = region.models.slope
        flattest = values[slope <= slope.min() * 1.05]
        low, high = -math.inf if flattest.min() <= low else low, math.inf if flattest.max() >= high else high
    return low, high


def _exp(logarithm: float) -> float:
    return math.exp(logarithm) if abs(logarithm) < 700 else math.nan


def bounded(value: float, low: float, high: float = math.nan) -> Estimate:
    """Return `value` with bounds that hold it. A bound that is not finite is left out."""
    return Estimate(
        value=value,
        lower=min(low, value) if math.isfinite(low) else None,
        upper=max(high, value) if math.isfinite(high) else None,
    )


def _check_ages(*ages: float) -> None:
    if not all(0 <= age < math.inf for age in ages):
        raise InputError("An age must be a finite number, and not below 0.")
