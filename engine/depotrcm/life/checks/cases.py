"""Lives with what else the book knows of each: its vehicle, its dates, its failure mode and its kept columns."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from depotrcm.base.arrays import Floats, Mask
from depotrcm.base.progress import Progress
from depotrcm.base.units import Unit
from depotrcm.life.fitting.compound_fits import Labels, plain_weibull
from depotrcm.life.fitting.empirical import risk_table
from depotrcm.life.fitting.samples import after_repair, ended_on, in_place_from
from depotrcm.life.fitting.weibull_regression import MOST_GROUPS, is_numeric
from depotrcm.life.models.catalogue import Weibull
from depotrcm.life.results import NoFit
from depotrcm.records.faults import FaultLog, Group
from depotrcm.records.lives import Lives

POSITION = "Position"
# A column with no more different numbers than this may hold the names of batches.
FEW_NUMBERS = 8
EPOCH = date(1970, 1, 1)


@dataclass(frozen=True, eq=False)
class Cases:
    """A row for each life. `fitted` and `ended` are days since 1970, NaN where unknown."""

    lives: Lives
    unit: Unit | None
    columns: pd.DataFrame
    vehicles: Labels
    modes: Labels
    fitted: Floats
    ended: Floats
    after_repair: Mask

    @classmethod
    def bare(cls, lives: Lives, unit: Unit | None) -> "Cases":
        blank, unknown = np.full(len(lives), "", dtype=object), np.full(len(lives), np.nan)
        columns = pd.DataFrame(index=pd.RangeIndex(len(lives)))
        return cls(lives, unit, columns, blank, blank, unknown, unknown, np.zeros(len(lives), bool))

    @classmethod
    def of(cls, log: FaultLog, group: Group) -> "Cases":
        vehicles, modes = (group.origins[name].to_numpy(dtype=object) for name in ("asset", "mode"))
        fitted, ended = (
            (dates(log, group) - np.datetime64(0, "s")) / np.timedelta64(1, "D")
            for dates in (in_place_from, ended_on)
        )
        if not (group.origins[["opened_by", "closed_by"]].to_numpy() >= 0).any():
            # The gaps between repairs have no rows, and so no dates.
            fitted = ended = np.full(len(fitted), np.nan)
        return cls(
            group.lives, log.unit, columns_of(group), vehicles, modes, fitted, ended, after_repair(log, group)
        )

    def only(self, chosen: Mask, lives: Lives | None = None) -> "Cases":
        """Return the `chosen` cases, with other `lives` for them if those are given."""
        return Cases(
            self.lives.only(chosen) if lives is None else lives, self.unit, self.columns[chosen],
            self.vehicles[chosen], self.modes[chosen], self.fitted[chosen], self.ended[chosen],
            self.after_repair[chosen],
        )  # fmt: skip

    @cached_property
    def failed(self) -> Floats:
        return self.lives.count * ~self.lives.suspended

    @cached_property
    def ages(self) -> Floats:
        """The age at which each life ended, taken as midway for a part that was found failed."""
        return np.where(self.lives.suspended, self.lives.lower, (self.lives.lower + self.lives.upper) / 2)

    @cached_property
    def expected(self) -> Floats:
        """The failures to expect of each life if all parts of an age fail alike: Nelson and Aalen's hazard."""
        lives = replace(self.lives, lower=self.ages, upper=np.where(self.lives.suspended, np.inf, self.ages))
        ages, failed, watched = risk_table(lives)
        hazard = np.append(0.0, np.cumsum(failed / watched))
        entered, left = (hazard[np.searchsorted(ages, each, "right")] for each in (lives.entry, lives.lower))
        return np.asarray(lives.count * (left - entered))

    @cached_property
    def weibull(self) -> Weibull | None:
        try:
            return plain_weibull(self.lives, Progress())
        except NoFit:
            return None


def all_columns(group: Group) -> pd.DataFrame:
    """Return the position and the kept columns of each life."""
    table = group.kept.copy()
    if POSITION not in table:
        table.insert(0, POSITION, group.origins["position"].to_numpy(dtype=object))
    return table


def columns_of(group: Group) -> pd.DataFrame:
    """Return those columns by which lives can be compared."""
    table = all_columns(group)
    return table[[name for name in table if _tells_parts_apart(table[name], group.lives)]]


def as_groups(column: "pd.Series[str] | pd.Series[float]") -> "pd.Series[str]":
    """Return a column as text, so that each number names a group."""
    if not is_numeric(column):
        return column.astype(str)
    names = {value: f"{value:.12g}" for value in column.dropna().unique()}
    return column.map(names).fillna("").astype(str)


def _tells_parts_apart(column: "pd.Series[str] | pd.Series[float]", lives: Lives) -> bool:
    """Leave out a column that has one value, that names each part, or that only restates a life or how it ended."""
    known = (column.notna() & (column != "")).to_numpy()
    codes, values = pd.factorize(column[known])
    if len(values) < 2:
        return False
    if is_numeric(column):
        if len(values) > FEW_NUMBERS:
            ranks = pd.DataFrame({"value": column.to_numpy()[known], "age": lives.lower[known]}).rank()
            with np.errstate(all="ignore"):
                return not abs(ranks["value"].corr(ranks["age"])) > 0.97
    elif len(values) > max(lives.count[known].sum() / 3, 2) or len(values) > 10 * MOST_GROUPS:
        return False
    failed = np.bincount(codes, ~lives.suspended[known]) / np.bincount(codes)
    return not (lives.suspended.any() and np.isin(failed, (0, 1)).all())
