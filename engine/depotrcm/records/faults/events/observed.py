"""All that the lives of an event log are worked out from. Nothing here reads a cell."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from depotrcm.base.arrays import Places
from depotrcm.base.progress import Progress
from depotrcm.base.units import Unit, factor
from depotrcm.records.columns import Columns, rows_at
from depotrcm.records.faults.events.lives import Ages, Events, Slots, Watch, lives_of, repairs_of
from depotrcm.records.faults.events.removals import said_to_be_worn
from depotrcm.records.faults.log import FaultLog, Group
from depotrcm.records.fleet import spans


@dataclass(frozen=True)
class PartKind:
    """How a component is counted. One that is `only_where_logged` is on no vehicle that has no row of it."""

    slots: Slots
    only_where_logged: bool = False
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Observed:
    """`table` has a row for each of the log's events, with these columns:

    - `component`, `position`, `event`, `mode` and `description`, as names, and `vehicle`, as a place in `watch`;
    - `day`, and the vehicle's `age` then, which may be `estimated` and was read on its `meter`th odometer;
    - `counts`: the event takes part in the lives.

    Ages are in `unit`. They are days since 1970 unless they are `metered`. With `original`, a part that was there
    when the watch began is taken to be the vehicle's first. `doubted_until` is the day of the first row of a book
    that seems to start late, but whose silence before it is still taken for a time without faults.
    """

    table: Columns
    watch: Watch
    parts: Mapping[str, PartKind]
    original: bool
    metered: bool
    unit: Unit | None
    doubted_until: float | None = None

    def groups(
        self, unit: Unit | None, progress: Progress | None = None, watches: Mapping[str, Watch] | None = None
    ) -> dict[str, Group]:
        """Return each component's lives or repairs, converted to `unit`. Some may have `watches` of their own."""
        components = self.table["component"]
        order = np.argsort(components.codes, kind="stable")
        members = {components.labels[code]: order[span] for code, span in spans(components.codes[order])}
        scale = factor(self.unit or unit, unit)
        found = {}
        for name in self.parts:
            (progress or Progress()).check()
            group = self._group(name, members.get(name, order[:0]), (watches or {}).get(name, self.watch))
            found[name] = group if scale == 1 else group.scaled(scale)
        return found

    def _group(self, name: str, places: Places, watch: Watch) -> Group:
        part = self.parts[name]
        events = events_of(rows_at(self.table, places))
        every = np.arange(len(places))
        if part.only_where_logged:
            carries = np.isin(np.arange(len(watch.names)), events.vehicle)
            watch = replace(watch, end=replace(watch.end, age=np.where(carries, watch.end.age, np.nan)))
        if part.slots.positions:
            group = lives_of(name, events, every, part.slots, watch, self.original, np.append(places, -1))
        else:
            group = repairs_of(name, events, every, part.slots, watch)
        return replace(group, warnings=(*part.notes, *group.warnings))


def events_of(table: Columns) -> Events:
    """Return the columns of `Observed.table` as events."""
    failed, planned, repaired = (
        table["event"].among([word]) == 0 for word in ("failure", "replacement", "repair")
    )
    ages = Ages(table["age"], table["estimated"], table["meter"])
    where = table["counts"], table["vehicle"], table["day"], ages, table["position"], table["mode"]
    said_worn = planned & (said_to_be_worn(table["mode"]) | said_to_be_worn(table["description"]))
    return Events(*where, failed, failed | planned, repaired, said_worn)


@dataclass(frozen=True, eq=False, kw_only=True)
class EventLog(FaultLog):
    """The log of one fleet's events, with what its lives were worked out from."""

    observed: Observed = field(repr=False)
