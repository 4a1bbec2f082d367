"""Many equally likely models, which together say how uncertain a fit is."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.life.bounds.region import Models
from depotrcm.life.fitting.families import FAMILIES, WEIBULL
from depotrcm.life.models.catalogue import Distribution
from depotrcm.life.models.compound import CombinedModes, Mixture, Mode, mixed

# A draw's logarithms are kept within this, so that its model can still be worked with.
_LARGEST_LOG = 200.0


@dataclass(frozen=True, eq=False)
class Blends(Models):
    """Many models of several Weibulls, which have a row each. With a `weight` they mix, and otherwise compete."""

    names: tuple[str, ...] = ()
    weight: Floats | None = None

    def _log_reliability(self, y: Floats) -> Floats:
        each = -np.exp(self.slope * (y - self.middle))
        return each.sum(axis=0) if self.weight is None else mixed(self.weight, each[0], each[1])

    def log_reliability(self, age: float) -> Floats:
        return self._log_reliability(np.log(np.array(age)))

    def quantile(self, share: float) -> Floats:
        target = math.log1p(-share)
        high = (self.middle + math.log(-target) / self.slope).max(axis=0)
        low = (self.middle + math.log(-target / len(self.slope)) / self.slope).min(axis=0)
        for _ in range(32):
            y = (low + high) / 2
            early = self._log_reliability(y) > target
            low, high = np.where(early, y, low), np.where(early, high, y)
        return np.asarray((low + high) / 2)

    def mean(self) -> Floats:
        if self.weight is not None:
            weak, sound = np.exp(self.middle + scipy.special.gammaln(1 + 1 / self.slope))
            return np.asarray(np.log(self.weight * weak + (1 - self.weight) * sound))
        y = np.linspace(self.quantile(1e-4), self.quantile(1 - 1e-9), 120)
        heights = np.array([np.exp(self._log_reliability(each) + each) for each in y])
        return np.asarray(np.log(np.exp(y[0]) + (heights.sum(axis=0) - heights[0] / 2) * (y[1] - y[0])))

    def parameters(self) -> dict[str, Floats]:
        rows = [row for pair in zip(np.log(self.slope), self.middle, strict=True) for row in pair]
        return dict(
            zip(self.names, rows if self.weight is None else [np.log(self.weight), *rows], strict=True)
        )


@dataclass(frozen=True, eq=False)
class Plausible:
    """Models of the same kind as `model`, a column of `table` each. Any run of columns is a fair sample.

    The rows are the slope and the middle, of each part in turn, and then any location or weight.
    """

    model: Distribution
    table: Floats

    @cached_property
    def models(self) -> Models:
        table, parts = self.table, len(self.model.parts)
        last = table[-1] if len(table) % 2 else None
        if not parts:
            return Models(FAMILIES[self.model.distribution], table[0], table[1], last)
        slope, middle = table[: 2 * parts : 2], table[1 : 2 * parts : 2]
        return Blends(WEIBULL, slope, middle, names=tuple(self.model.parameters), weight=last)

    def lowest_life(self, share: float, chance: float) -> float:
        """Return the life at `share` below which lie `chance` of the models."""
        with np.errstate(all="ignore"):
            y = np.quantile(self.models.quantile(share), chance, method="inverted_cdf")
            return float(np.exp(y) if self.models.family.logarithmic else y)

    def draws(self, count: int, seed: int = 0) -> tuple[Distribution, ...]:
        columns = (seed * count + np.arange(count)) % self.table.shape[1]
        with np.errstate(all="ignore"):
            logs = Plausible(self.model, self.table[:, columns]).models.parameters()
        values = {
            name: each if name == "mu" else np.exp(np.clip(each, -_LARGEST_LOG, _LARGEST_LOG))
            for name, each in logs.items()
            if name in self.model.parameters
        }
        if "location" in self.model.parameters:
            values["location"] = self.table[2, columns]
        rows = np.array(list(values.values())).T.tolist()
        return tuple(self._with(dict(zip(values, row, strict=True))) for row in rows)

    def _with(self, values: dict[str, float]) -> Distribution:
        if isinstance(self.model, CombinedModes):
            names = [mode.name for mode in self.model.modes]
            modes = (Mode(name=n, shape=values[f"{n} shape"], scale=values[f"{n} scale"]) for n in names)
            return CombinedModes(modes=tuple(modes))
        if isinstance(self.model, Mixture):
            values["weight"] = min(values["weight"], 1 - 1e-9)
        return self.model.model_copy(update={**values, "fit_of": None})

    def packed(self, most: int | None = None) -> bytes:
        return self.table[:, :most].T.astype("<f8").tobytes()

    @classmethod
    def unpacked(cls, model: Distribution, data: bytes) -> "Plausible":
        rows = len(model.parameters) if model.parts or "location" in model.parameters else 2
        return cls(model, np.frombuffer(data, "<f8").reshape(-1, rows).T)
