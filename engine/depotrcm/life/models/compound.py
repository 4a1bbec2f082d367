"""Life models made of several Weibulls: a weak share among sound parts, and failure modes that compete."""

import math
from abc import abstractmethod
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from depotrcm.base.arrays import Floats
from depotrcm.base.figures import figure, percent, quantity
from depotrcm.base.inputs import FieldError, Input, Name, Positive, Probability
from depotrcm.base.units import Unit
from depotrcm.life.models.distribution import Distribution
from depotrcm.life.models.plain import Weibull

_LOG_HAZARDS = np.concatenate([np.arange(-740, -40, 20), np.arange(-40, -8, 0.5), np.arange(-8, 6.5, 0.04)])
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)


class _Compound(Distribution):
    @property
    @abstractmethod
    def parts(self) -> tuple[Weibull, ...]: ...

    def _log_ages(self) -> Floats:
        """Return rising values of ln(age) between which no part's reliability changes much."""
        each = [math.log(part.scale) + _LOG_HAZARDS / part.shape for part in self.parts]
        return np.unique(np.clip(np.concatenate(each), -700, 700))

    def _quantile(self, share: Floats) -> Floats:
        """Read the age off a table on Weibull paper, and refine it by Newton's method within its step."""
        with np.errstate(all="ignore"):
            table = self._log_ages()
            heights = np.clip(np.log(-self._log_reliability(np.exp(table))), -800, 800)
            heights, target = np.maximum.accumulate(heights), np.log(-np.log1p(-share))
            step = np.clip(np.searchsorted(heights, target), 1, len(table) - 1)
            y = np.interp(target, heights, table)
            for _ in range(3):
                age = np.exp(y)
                hazard = -self._log_reliability(age)
                slope = np.exp(self._log_density(age) + hazard + y) / hazard
                y = np.clip(
                    y + np.nan_to_num((target - np.log(hazard)) / slope), table[step - 1], table[step]
                )
        return np.where(share <= 0, 0.0, np.where(share >= 1, np.inf, np.exp(y)))


def _described(part: Weibull, unit: Unit | None) -> str:
    return f"shape {figure(part.shape)}, scale {quantity(part.scale, unit, 4)}"


class Mixture(_Compound):
    """R = weight × R_weak + (1 − weight) × R_sound. Each part is weak or sound from the day it is fitted."""

    title = "Two-Weibull mixture"
    ages = ("weak_scale", "sound_scale")
    distribution: Literal["mixture"] = "mixture"
    weight: Probability
    weak_shape: Positive
    weak_scale: Positive
    sound_shape: Positive
    sound_scale: Positive

    @property
    def parts(self) -> tuple[Weibull, Weibull]:
        return (
            Weibull(shape=self.weak_shape, scale=self.weak_scale),
            Weibull(shape=self.sound_shape, scale=self.sound_scale),
        )

    def _log_reliability(self, age: Floats) -> Floats:
        return mixed(self.weight, *(part.log_reliability(age) for part in self.parts))

    def _log_density(self, age: Floats) -> Floats:
        weak, sound = (part.log_density(age) for part in self.parts)
        return np.asarray(np.logaddexp(math.log(self.weight) + weak, math.log1p(-self.weight) + sound))

    @property
    def mean(self) -> float:
        weak, sound = self.parts
        return self.weight * weak.mean + (1 - self.weight) * sound.mean

    def described(self, unit: Unit | None) -> str:
        weak, sound = (_described(part, unit) for part in self.parts)
        return f"{self.title}: {percent(self.weight, 2)} weak ({weak}), the rest sound ({sound})"


def mixed(weight: float | Floats, weak: Floats, sound: Floats) -> Floats:
    """Return a mixture's ln R from those of its parts, accurate in both tails."""
    failed = -weight * np.expm1(weak) - (1 - weight) * np.expm1(sound)
    late = np.logaddexp(np.log(weight) + weak, np.log1p(-weight) + sound)
    return np.where(failed < 0.5, np.log1p(-np.minimum(failed, 0.5)), late)


class Mode(Input):
    """The Weibull life that parts would have if this were their only way to fail."""

    name: Name
    shape: Positive
    scale: Positive


class CombinedModes(_Compound):
    """R = R₁ × R₂ × …: a part fails by whichever of its independent failure modes comes first."""

    title = "Combined failure modes"
    ages = ()
    distribution: Literal["modes"] = "modes"
    modes: Annotated[tuple[Mode, ...], Field(min_length=2, max_length=30)]

    @model_validator(mode="after")
    def _named_once(self) -> Self:
        if len({mode.name for mode in self.modes}) < len(self.modes):
            raise FieldError("modes", "must each have a name of their own")
        return self

    @property
    def parts(self) -> tuple[Weibull, ...]:
        return tuple(Weibull(shape=mode.shape, scale=mode.scale) for mode in self.modes)

    @property
    def parameters(self) -> dict[str, float]:
        return {f"{mode.name} {key}": getattr(mode, key) for mode in self.modes for key in ("shape", "scale")}

    def is_age(self, parameter: str) -> bool:
        return parameter.endswith(" scale")

    def _log_reliability(self, age: Floats) -> Floats:
        return np.asarray(sum(part.log_reliability(age) for part in self.parts))

    def _log_density(self, age: Floats) -> Floats:
        parts = self.parts
        lasting = [part.log_reliability(age) for part in parts]
        ways = [
            part.log_density(age) + sum(lasting[:place] + lasting[place + 1 :])
            for place, part in enumerate(parts)
        ]
        return np.asarray(np.logaddexp.reduce(ways))

    @property
    def mean(self) -> float:
        edges = self._log_ages()
        half = np.diff(edges) / 2
        y = edges[:-1] + half * (1 + _NODES[:, None])
        return float(_WEIGHTS @ np.exp(self.log_reliability(np.exp(y)) + y) @ half)

    def scaled(self, factor: float) -> Self:
        modes = tuple(mode.model_copy(update={"scale": mode.scale * factor}) for mode in self.modes)
        return self.model_copy(update={"modes": modes})

    def described(self, unit: Unit | None) -> str:
        each = (
            f"{mode.name} ({_described(part, unit)})"
            for mode, part in zip(self.modes, self.parts, strict=True)
        )
        return f"{self.title}: {', '.join(each)}"
