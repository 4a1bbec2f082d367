"""Each run's path into the future, with its doubt."""

from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.wear.curves import Curve

SHARES = np.array([0.05, 0.5, 0.95])
# Of the way from a run's centre to its limit, about this share has not been watched.
_AHEAD_OF_READINGS = 0.45
Z = NormalDist().inv_cdf(SHARES[2])


@dataclass(frozen=True, eq=False)
class Paths:
    """Wear is `level` + rate × (bent age − `centre`), where the level's error is independent of the rate's.

    `rates` has a row each for the 5%, 50% and 95% points. `idle` marks the runs that clearly show no wear.
    Where wear comes unevenly, a path gains the variance `drift` for each unit of bent age from its centre.
    """

    curve: Curve
    centre: Floats
    level: Floats
    level_sd: Floats
    rates: Floats
    idle: Mask
    noise: float
    drift: float = 0.0

    def take(self, runs: Places) -> "Paths":
        return replace(
            self, centre=self.centre[runs], level=self.level[runs], level_sd=self.level_sd[runs],
            rates=self.rates[:, runs], idle=self.idle[runs],
        )  # fmt: skip

    def widened(self, factor: float) -> "Paths":
        low, middle, high = self.rates
        rates = np.array([middle + factor * (low - middle), middle, middle + factor * (high - middle)])
        return replace(self, level_sd=factor * self.level_sd, rates=rates)

    def _level_doubt(self, ahead: Floats) -> Floats:
        return np.asarray(np.sqrt(self.level_sd**2 + self.drift * _AHEAD_OF_READINGS * np.abs(ahead)))

    def wear_at(self, age: Floats, read: bool = False) -> Floats:
        """Return the 5%, 50% and 95% points of the wear at each run's `age`, or of what a gauge would `read`."""
        ahead = self.curve.bent(age) - self.centre
        doubt = np.hypot(
            (self.rates - self.rates[1]) * ahead, Z * np.hypot(self._level_doubt(ahead), self.noise * read)
        )
        middle = self.level + self.rates[1] * ahead + self.curve.added(age)
        return np.asarray(middle + np.array([[-1], [0], [1]]) * doubt)

    def age_at(self, limit: Floats) -> Floats:
        """Return the 5%, 50% and 95% points of the age at which each run reaches its `limit`. Never is infinity.

        The outer two are where the edges of the band of `wear_at` cross the limit.
        """
        ages = np.full((3, len(limit)), np.inf)
        for _ in range(3 if self.curve.extra[-1] else 1):
            ages = self._age_with(limit - self.level - self.curve.added(ages))
        return ages

    def _age_with(self, left: Floats) -> Floats:
        low, middle, high = self.rates
        doubt = Z * self._level_doubt(np.divide(left[1], middle, np.zeros(len(middle)), where=middle > 0))
        with np.errstate(divide="ignore", invalid="ignore"):
            off = self.rates[::-1] - middle
            root = np.sqrt(np.maximum((left * off) ** 2 + doubt**2 * (middle**2 - off**2), 0))
            safe = np.where(
                left > doubt, (left**2 - doubt**2) / (left * middle + root), (left - doubt) / high
            )
            late = (left * middle + root) / (low * (2 * middle - low))
            ahead = np.array([safe[0], left[1] / middle, late[2]])
        ahead = np.where(
            self.rates[::-1] > 0, ahead, np.where(left > [[1], [0], [-1]] * doubt, np.inf, -np.inf)
        )
        ahead = np.maximum.accumulate(np.nan_to_num(ahead, nan=0, posinf=np.inf, neginf=-np.inf))
        return self.curve.unbent(np.maximum(self.centre + ahead, 0))
