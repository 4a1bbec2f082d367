"""What every life model can answer. A model is a frozen value, the same in a fit, a study file and a form."""

from abc import abstractmethod
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from depotrcm.base.arrays import Floats
from depotrcm.base.figures import figure, quantity
from depotrcm.base.inputs import Input
from depotrcm.base.units import Unit


class Distribution(Input):
    """Ages are numbers or arrays, in the unit of its parameters.

    `fit_of` names the component whose adopted fit this is a copy of. Without it the model was typed in.
    """

    title: ClassVar[str]
    ages: ClassVar[tuple[str, ...]] = ("scale",)

    distribution: str
    fit_of: str | None = None

    @abstractmethod
    def _log_reliability(self, age: Floats) -> Floats: ...

    @abstractmethod
    def _log_density(self, age: Floats) -> Floats: ...

    @abstractmethod
    def _quantile(self, share: Floats) -> Floats: ...

    @property
    @abstractmethod
    def mean(self) -> float:
        """The mean life."""

    @property
    def parameters(self) -> dict[str, float]:
        return {name: value for name, value in self if name not in Distribution.model_fields}

    @property
    def parts(self) -> tuple["Distribution", ...]:
        """The simpler models that this one is made of, if any."""
        return ()

    def is_age(self, parameter: str) -> bool:
        return parameter in self.ages

    def log_reliability(self, age: ArrayLike) -> Floats:
        with np.errstate(divide="ignore", over="ignore"):
            return self._log_reliability(np.asarray(age, dtype=float))

    def log_density(self, age: ArrayLike) -> Floats:
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            return self._log_density(np.asarray(age, dtype=float))

    def reliability(self, age: ArrayLike) -> Floats:
        """Return R(age), the chance of lasting beyond `age`."""
        return np.exp(self.log_reliability(age))

    def unreliability(self, age: ArrayLike) -> Floats:
        """Return F(age) = 1 − R(age), accurate where it is tiny."""
        return -np.expm1(self.log_reliability(age))

    def density(self, age: ArrayLike) -> Floats:
        return np.exp(self.log_density(age))

    def hazard(self, age: ArrayLike) -> Floats:
        """Return the failure rate f / R of the parts that have reached `age`."""
        return np.exp(self.log_density(age) - self.log_reliability(age))

    def quantile(self, share: ArrayLike) -> Floats:
        """Return the age by which `share` of the parts have failed: B10 is `quantile(0.1)`."""
        with np.errstate(divide="ignore", over="ignore"):
            return self._quantile(np.asarray(share, dtype=float))

    def scaled(self, factor: float) -> Self:
        """Return the same model in a unit in which every age is `factor` times as large."""
        return self.model_copy(update={name: getattr(self, name) * factor for name in self.ages})

    def described(self, unit: Unit | None) -> str:
        """Return, for example, "Weibull, shape 2.07, scale 133,700 km"."""
        parts = [
            f"{name} {quantity(value, unit, 4) if name in self.ages else figure(value)}"
            for name, value in self.parameters.items()
        ]
        return ", ".join([self.title, *parts])
