"""How far towards the limit the readings speak, and when each part should be read again if that is not far."""

from dataclasses import dataclass

import numpy as np

from depotrcm.base.arrays import Floats, Mask
from depotrcm.wear.runs import Runs

# The readings speak as far as so many runs have worn. Short of this share of the way, a bend could lie unseen.
ENOUGH_RUNS, ENOUGH_OF_THE_WAY = 5, 0.8
# A run may begin in mid-life, so a new part is taken to start where the least worn tenth of them do.
_NEWEST = 0.1


@dataclass(frozen=True, eq=False)
class Reach:
    """New parts have the wear `start`, and the readings speak up to the wear `seen`. `runs` has each run's last."""

    start: float
    seen: float
    runs: Floats

    @classmethod
    def of(cls, runs: Runs, new: float | None) -> "Reach":
        """`new` is the wear when new, if it is stated."""
        start = float(np.quantile(runs.wear[runs.firsts], _NEWEST)) if new is None else new
        furthest = np.sort(runs.wear[runs.lasts])[::-1]
        return cls(start, float(furthest[:ENOUGH_RUNS][-1]), furthest)

    def share_of_the_way(self, limit: float) -> float:
        return max((self.seen - self.start) / (limit - self.start), 0.0)

    def falls_short_of(self, limit: Floats) -> Mask:
        return np.asarray(
            (self.seen - self.start < ENOUGH_OF_THE_WAY * (limit - self.start)) & (self.seen < limit)
        )
