"""How long the margin lasts under each wear-rate rule."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from depotrcm.base.arrays import Floats
from depotrcm.life.models.catalogue import Distribution
from depotrcm.studies.inspection.inputs import InspectionStudy, Rule
from depotrcm.studies.service_life import failure_free_age

# An inspection exactly on a deadline is in time, whichever way the arithmetic rounds.
ROUNDING = 1e-12


@dataclass(frozen=True)
class Wear:
    """A part that reaches its control limit at the age T has min(`share` × T, `distance`) of use left.

    A rule that has no `share` or no `distance` holds infinity there.
    """

    life: Distribution
    share: float
    distance: float

    @classmethod
    def under(cls, rule: Rule, study: InspectionStudy, life: Distribution | None = None) -> "Wear":
        life, share = life or study.life, study.margin / study.wear_to_control
        if rule == "own":
            return cls(life, share, math.inf)
        if rule == "mean":
            return cls(life, math.inf, share * life.mean)
        if location := failure_free_age(life):
            return cls(life, math.inf, share * location)
        # Some parts wear faster than any percentile. They keep their own rate, so no risk is hidden.
        below_zero = float(life.unreliability(0.0))
        fast = float(life.quantile(below_zero + (1 - below_zero) * study.fastest_percentile / 100))
        return cls(life, share, share * fast)

    @cached_property
    def below_zero(self) -> float:
        return float(self.life.unreliability(0.0))

    @cached_property
    def span(self) -> tuple[float, float]:
        """The ages between which all but 1e-14 of the parts reach the control limit."""
        first, last = self.life.quantile([1e-15, 1 - 1e-14])
        return max(float(first), 0.0), float(last)

    def age_of_share(self, share: float) -> float:
        """Return the age by which `share` of the parts have reached the control limit in service."""
        return max(float(self.life.quantile(min(self.below_zero + share, 1 - 1e-15))), 0.0)

    def margin_lasts(self, ages: Floats) -> Floats:
        """Return the use that the margin gives to parts that reach the control limit at `ages`."""
        if math.isinf(self.share):
            return np.full(len(ages), self.distance)
        return np.minimum(self.share * ages, self.distance)

    def deadline(self, age: float) -> float:
        """Return when a part that reaches the control limit at `age` reaches the allowable limit."""
        return age + float(self.margin_lasts(np.array([age]))[0])

    def too_late_for(self, inspections: Floats) -> Floats:
        """Return the inverse of `deadline`: a part that reached the control limit before this is past saving."""
        return (
            np.maximum(inspections - self.distance, inspections / (1 + self.share)) - ROUNDING * inspections
        )

    def deadlines(self, first: float, steps: ArrayLike) -> Floats:
        """Return the ages that lie `steps` deadlines after `first`. Inspecting at each adds no risk."""
        count = np.asarray(steps, dtype=float)
        if math.isinf(self.share):
            return first + count * self.distance
        growing = np.minimum(count, self._growing_steps(first))
        grown: Floats = first * (1 + self.share) ** growing
        return grown if math.isinf(self.distance) else grown + (count - growing) * self.distance

    def steps_to(self, first: float, age: float) -> int:
        """Return how many deadlines after `first` it takes to reach `age`."""
        if age <= first:
            return 0
        growing = 0
        if not math.isinf(self.share):
            growing = math.ceil(
                min(self._growing_steps(first), math.log(age / first) / math.log1p(self.share))
            )
        return growing + max(math.ceil((age - float(self.deadlines(first, growing))) / self.distance), 0)

    def _growing_steps(self, first: float) -> float:
        """Return the number of steps after `first` in which the margin is still a share of the age."""
        return max(
            float(np.ceil(math.log(self.distance / (self.share * first)) / math.log1p(self.share))), 0.0
        )
