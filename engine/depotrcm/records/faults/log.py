"""What reading a fault book gives: events, the lives of each component, and the rows set aside."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from depotrcm.base.units import Unit
from depotrcm.records.faults.kept import Kept
from depotrcm.records.faults.options import Shape as Shape
from depotrcm.records.lives import Lives, Recurrences
from depotrcm.tables import NearMatch, SetAside

ORIGINS = ["key", "asset", "position", "mode", "opened_by", "closed_by", "running", "estimated"]
UNNAMED = "All parts"


@dataclass(frozen=True, eq=False)
class Group:
    """The lives of one component. Where lives cannot be known, `lives` is empty and `recurrences` is set.

    `origins` has a row for each entry of `lives`, in the same order, with the columns:

    - `key`: text that names this life within the group, and still does after a longer copy is imported;
    - `asset`, `position`, `mode`: text, empty where unknown;
    - `opened_by`, `closed_by`: the place in `FaultLog.events` of the rows that began and ended the life,
      or -1 where no row did;
    - `running`: the part is still fitted to a vehicle in service;
    - `estimated`: the age rests on an interpolated odometer.
    """

    name: str
    lives: Lives
    origins: pd.DataFrame
    recurrences: Recurrences | None = None
    warnings: tuple[str, ...] = ()
    spare: Kept = field(default_factory=Kept, repr=False)

    @cached_property
    def kept(self) -> pd.DataFrame:
        """The columns with no role, of the log and of the fleet sheet, by header and in the order of `origins`.

        A column holds text, empty where unknown, or numbers, NaN where unknown. A row of a log describes the
        part that it puts on, unless the header says that it is the one removed.
        """
        return self.spare.of_lives(self.origins)

    @classmethod
    def of_repairs(cls, name: str, recurrences: Recurrences, warnings: tuple[str, ...] = ()) -> "Group":
        return cls(name, Lives.of(), pd.DataFrame(columns=ORIGINS), recurrences, warnings)

    @property
    def fingerprint(self) -> str:
        """A digest of the lives, or of the repairs where the group has those instead."""
        return (self.recurrences or self.lives).fingerprint

    @property
    def modes(self) -> dict[str, int]:
        """The number of failures of each named failure mode, commonest first."""
        failed = ~self.lives.suspended
        counts = pd.Series(self.lives.count[failed]).groupby(self.origins["mode"].to_numpy()[failed]).sum()
        ranked = counts.sort_values(ascending=False, kind="stable")
        return {str(mode): int(count) for mode, count in ranked.items() if mode}

    def of_mode(self, mode: str) -> "Group":
        """Return the lives as one failure mode sees them: a failure of any other mode is a suspension.

        A part found failed by another mode at its first inspection tells nothing, and is left out.
        """
        lives = self.lives
        upper = np.where(self.origins["mode"].to_numpy() == mode, lives.upper, np.inf)
        kept = (lives.lower > 0) | np.isfinite(upper)
        sample = replace(lives.only(kept), upper=upper[kept])
        return replace(self, lives=sample, origins=self.origins[kept].reset_index(drop=True))

    def scaled(self, factor: float) -> "Group":
        repairs = self.recurrences and self.recurrences.scaled(factor)
        return replace(self, lives=self.lives.scaled(factor), recurrences=repairs)


@dataclass(frozen=True)
class Reading:
    """How a book was read: the header of each role, the headers not used, and all that in a sentence."""

    columns: Mapping[str, str] = field(default_factory=dict)
    unused: tuple[str, ...] = ()
    sentence: str = ""


@dataclass(frozen=True, eq=False)
class FaultLog:
    """A fault book, read. Every row read is in `events` or in `set_aside`.

    `events` has `sheet`, `row`, and a column named for each role that the book has. In an event log, `event`
    is failure, replacement, inspection or repair, and `distance` is the odometer as `last_events` gives it.
    `downtime` is in hours where the book gives a unit.

    `fleet` is indexed by asset, with `in_service`, `withdrawn`, `until`, `odometer` (at `until`) and
    `daily_distance` (the mean over the last year observed). Distances are in `unit`, and NaN where the
    book has no odometers. Only an event log has a fleet. `commissioned` is the entry into service that the book
    states, where `in_service` falls back on the first row.

    `odometers` has every reading of distance as it is written, with its `asset`, `date`, `km`, `sheet` and `row`.
    `beside` has the wrong and the corrected rows of the companion sheets.
    """

    shape: Shape
    unit: Unit | None
    events: pd.DataFrame
    groups: Mapping[str, Group]
    set_aside: tuple[SetAside, ...]
    warnings: tuple[str, ...] = ()
    fleet: pd.DataFrame = field(default_factory=pd.DataFrame)
    near_matches: tuple[NearMatch, ...] = ()
    spare: Kept = field(default_factory=Kept, repr=False)
    odometers: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=["asset", "date", "km"]))
    read_as: Reading = field(default_factory=Reading)
    beside: tuple[SetAside, ...] = ()

    def keeping(self, spare: Kept) -> "FaultLog":
        """Return the log with the columns that have no role, which its groups then give as `kept`."""
        groups = {name: replace(group, spare=spare) for name, group in self.groups.items()}
        return replace(self, groups=groups, spare=spare)

    @property
    def rows_read(self) -> int:
        return len(self.events) + len(self.set_aside)

    def details_of(self, group: Group) -> str:
        """Return a digest of each life with all that it can be chosen by, whatever the order of the rows."""
        lives, origins = group.lives, group.origins
        if not len(lives):
            return ""
        table = group.kept.rename(columns="kept {}".format).sort_index(axis=1)
        table = table.assign(lower=lives.lower, upper=lives.upper, count=lives.count)
        table = table.assign(**{key: origins[key].array for key in ("asset", "position", "mode")})
        if "date" in self.events:
            opened = origins["opened_by"].to_numpy(np.intp)
            table["began"] = np.where(opened < 0, -1, self.events["date"].to_numpy().view(np.int64)[opened])
        return f"{int(pd.util.hash_pandas_object(table, index=False).to_numpy().sum()):016x}"

    def last_events(self) -> pd.DataFrame:
        """Return the latest event of each kind in each slot, oldest first.

        The columns are `asset`, `component`, `position`, `event`, `date` and `odometer`. The odometer is in
        `unit`, estimated where the row has none, and counted on across a replaced odometer.
        """
        kind = ["asset", "component", "position", "event"]
        events = self.events if self.shape == "event log" else self.events.iloc[:0]
        table = events.reindex(columns=[*kind, "date", "distance"]).rename(columns={"distance": "odometer"})
        return (
            table.dropna(subset="asset").sort_values(["date", "odometer"]).drop_duplicates(kind, keep="last")
        )
