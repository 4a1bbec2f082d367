"""Which failures of the fault book belong to which failure mode, and when the book was watching."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from depotrcm.base.arrays import Floats
from depotrcm.base.clock import today
from depotrcm.project.history.books import book_facts, books
from depotrcm.project.history.faults import FAULT_PERIODS, component_names, fault_history, fault_log
from depotrcm.project.history.fleet import VEHICLES, vehicles
from depotrcm.project.operations.checks.settings import CHECK_SETTINGS, check_settings
from depotrcm.project.programme import WORKSHEET, worksheet
from depotrcm.project.storage import Snapshot, derived
from depotrcm.rcm.items import FailureMode, Item
from depotrcm.rcm.programme import ProgrammeTask
from depotrcm.records.faults import SAME_EVENT_DAYS, FaultLog, fleet_in
from depotrcm.tables import day_number, key_of

# What a kind of failure can be, besides a failure mode of the worksheet.
ELSEWHERE, NO_FAILURE = "another mode", "no failure"
# The modes that a worksheet gets for these, when it is started from the fault book.
_NOT_STATED, _OTHERS = "Failure not described", "Other failures"
_NONE = np.zeros((0, 3))
_MOST_DESCRIPTIONS = 500


@dataclass(frozen=True, eq=False)
class FailureKind:
    """The failures of one `component` that the book calls `name`, which is empty where it does not say.

    `rows` has each one's vehicle (its place in the fleet, or -1), day and count. `meaning` is the id of the mode
    that covers them, ELSEWHERE, NO_FAILURE, or empty while that is open. `modes` are those of its component.
    `other_modes` are those that it could be if it is booked under another name: its unit's, or any if it has no item.
    A kind with no name has the `descriptions` of its rows.
    """

    component: str
    name: str
    rows: Floats
    meaning: str = ""
    modes: Sequence[tuple[Item, FailureMode]] = ()
    other_modes: Sequence[tuple[Item, FailureMode]] = ()
    descriptions: Sequence[str] = ()

    @property
    def key(self) -> str:
        return f"{key_of(self.component)}/{key_of(self.name)}"

    @property
    def count(self) -> int:
        return int(self.rows[:, 2].sum())

    @cached_property
    def mode(self) -> FailureMode | None:
        if self.meaning in ("", ELSEWHERE, NO_FAILURE):
            return None
        return next((mode for _, mode in (*self.modes, *self.other_modes) if mode.id == self.meaning), None)

    def is_of(self, mode: FailureMode) -> bool:
        """The book cannot tell two items of one component apart, so modes of one name share their failures."""
        return self.mode is not None and key_of(self.mode.name) == key_of(mode.name)


@dataclass(frozen=True, eq=False)
class Failures:
    """The rows of the failures that are a task's `own`, and of the `unsorted` ones that may be.

    Each vehicle's failures are known from its day in `watched[0]` to that in `watched[1]`. With no `watched`
    they are not known at all. `unnamed` says that the fault book has no component for the item.
    `stray` has the rows of the unsorted failures of the unit's other components, and of those of no item.
    """

    own: Floats
    unsorted: Floats
    watched: Floats | None
    unnamed: bool = False
    stray: Sequence[Floats] = ()


def _days(dates: Any) -> Floats:
    return np.asarray(np.floor((pd.to_datetime(dates) - pd.Timestamp(0)) / pd.Timedelta(days=1)), dtype=float)


@derived(VEHICLES, also=fault_history)
def _logged(snapshot: Snapshot) -> list[FailureKind]:
    if (log := fault_log(snapshot)) is None:
        return []
    events = log.events.reindex(
        columns=["component", "mode", "asset", "date", "count", "event", "status", "description"]
    )
    events = events[
        ~events["event"].isin(["replacement", "inspection", "end"]) & (events["status"] != "suspension")
    ]
    if log.shape != "event log":
        # Such a table counts its failures in several ways, which its lives have already settled.
        return [FailureKind(name, mode, np.array([[-1, np.nan, n]])) for name, mode, n in _undated(log) if n]
    texts = events[["component", "mode", "asset", "description"]].astype(object).fillna("").astype(str)
    places = {key: place for place, key in enumerate(vehicles(snapshot))}
    vehicle = texts["asset"].map({name: places.get(key_of(name), -1) for name in texts["asset"].unique()})
    rows = np.column_stack(
        [vehicle.to_numpy(float), _days(events["date"]), events["count"].fillna(1).to_numpy(float)]
    )
    only = next(iter(log.groups)) if len(log.groups) == 1 else ""
    keys = texts["mode"].map({mode: key_of(mode) for mode in texts["mode"].unique()})
    groups = texts.groupby([texts["component"], keys]).indices.values()
    found = []
    for own in groups:
        component, mode = map(str, texts.iloc[own[0], :2])
        described = () if mode else tuple(texts["description"].iloc[own].unique()[:_MOST_DESCRIPTIONS])
        found.append(FailureKind(only or component, mode, rows[own], descriptions=described))
    return found


def _undated(log: FaultLog) -> Iterator[tuple[str, str, int]]:
    for name, group in log.groups.items():
        modes = group.modes if len(group.lives) else {}
        yield from ((name, mode, count) for mode, count in modes.items())
        repairs = len(group.recurrences.age) if group.recurrences else 0
        yield name, "", (group.lives.failures or repairs) - sum(modes.values())


@derived(VEHICLES, FAULT_PERIODS, also=lambda snapshot: (fault_history(snapshot), today()))
def _watched(snapshot: Snapshot) -> Floats | None:
    """Return the days for which each vehicle's faults are known: from the books, and from the depot's word."""
    watched, period = _watched_by_books(snapshot), fault_history(snapshot).period
    if period is None:
        return watched
    began, until = np.full((2, len(vehicles(snapshot))), np.nan) if watched is None else watched
    unbroken = period.since <= until + SAME_EVENT_DAYS
    # Of two times with a gap between them, only the later is used.
    first = np.where(unbroken, np.fmin(began, period.since), period.since)
    return np.array([first, np.fmax(until, period.until)])


def _watched_by_books(snapshot: Snapshot) -> Floats | None:
    logs = [facts for facts in book_facts(snapshot) if "observed" in facts.about]
    if not logs:
        return None
    days = _days(np.concatenate([facts.tables["events"]["date"] for facts in logs]))
    first, table = float(np.nanmin(days)), pd.concat([fleet_in(facts) for facts in reversed(logs)])
    said = [
        day_number(book.options.records_from)
        for book in books(snapshot).values()
        if book.options.records_from
    ]
    # A fleet may be far older than its book. Unless its start is given, a long silence is not taken for no failures.
    earliest = max(said) if said else first - 3 * (np.nanmax(days) - first) / len(days)
    commissioned, until = _days(table["commissioned"]), _days(table["until"])
    began = np.where(np.isnan(commissioned), max(said, default=first), np.fmax(commissioned, earliest))
    spans = {key_of(str(name)): span for name, *span in zip(table.index, began, until, strict=True)}
    # A book that lists its fleet says nothing of other vehicles. One that does not names only those that failed.
    others = [max(said, default=first), np.nanmax(days)] if np.isnan(commissioned).all() else [np.nan, np.nan]
    return np.array([spans.get(key, others) for key in vehicles(snapshot)], dtype=float).reshape(-1, 2).T


@derived(*WORKSHEET, also=component_names)
def _components(snapshot: Snapshot) -> dict[str, tuple[str, bool]]:
    """Return the key of each item's component in the book, and whether it is its own and not its assembly's."""
    found: dict[str, tuple[str, bool]] = {}
    named = set(map(key_of, component_names(snapshot)))
    for item in worksheet(snapshot).walk():
        if (key := key_of(item.component or item.name)) in named:
            found[item.id] = key, True
        elif item.parent in found:
            found[item.id] = found[item.parent][0], False
    return found


@derived(VEHICLES, CHECK_SETTINGS, *WORKSHEET, also=fault_history)
def failure_kinds(snapshot: Snapshot) -> dict[str, list[FailureKind]]:
    """Return the book's kinds of failure by their component's key, each with what it is in the worksheet."""
    modes: dict[str, list[tuple[Item, FailureMode]]] = defaultdict(list)
    by_unit: dict[str, list[tuple[Item, FailureMode]]] = defaultdict(list)
    items, said = worksheet(snapshot).items, check_settings(snapshot).sorted
    for key, (component, _) in _components(snapshot).items():
        modes[component] += [(items[key], mode) for _, mode in items[key].modes()]
    for key, unit in _units(snapshot).items():
        by_unit[unit] += [(items[key], mode) for _, mode in items[key].modes()]
    every_mode = [pair for own in by_unit.values() for pair in own]
    nearby = {
        component: [pair for unit in units for pair in by_unit[unit]]
        for component, units in _units_of_components(snapshot).items()
    }
    found = defaultdict(list)
    for kind in _logged(snapshot):
        own = modes[key := key_of(kind.component)]
        others = nearby.get(key, every_mode)
        meaning = said.get(kind.key, "")
        if not (meaning in (ELSEWHERE, NO_FAILURE) or (meaning and any(m.id == meaning for _, m in others))):
            meaning = (
                ""
                if _names_another_item(kind, own, others)
                else _by_name(kind.name, [mode for _, mode in own])
            )
        found[key].append(FailureKind(kind.component, kind.name, kind.rows, meaning, own, others))
    return dict(found)


@derived(*WORKSHEET)
def _units(snapshot: Snapshot) -> dict[str, str]:
    """Return the id of each item's unit, which is the top of its branch."""
    found: dict[str, str] = {}
    for item in worksheet(snapshot).walk():
        found[item.id] = found.get(item.parent or "", item.id)
    return found


@derived(*WORKSHEET, also=component_names)
def _units_of_components(snapshot: Snapshot) -> dict[str, list[str]]:
    found: dict[str, dict[str, None]] = defaultdict(dict)
    for key, (component, _) in _components(snapshot).items():
        found[component][_units(snapshot)[key]] = None
    return {component: list(units) for component, units in found.items()}


@dataclass(frozen=True, eq=False)
class _OtherNames:
    """The failures that stand under another name than an item's own component.

    `unsorted` has their rows by unit and component, with those of no item under "". `claimed` has the kinds that
    were sorted to a mode of another component, by that mode's id.
    """

    unsorted: dict[str, dict[str, Floats]]
    claimed: dict[str, list[Floats]]


@derived(VEHICLES, CHECK_SETTINGS, *WORKSHEET, also=fault_history)
def _other_names(snapshot: Snapshot) -> _OtherNames:
    unsorted: dict[str, dict[str, Floats]] = defaultdict(dict)
    claimed, of_no_item = defaultdict(list), [_NONE]
    for component, kinds in failure_kinds(snapshot).items():
        rows = np.concatenate([_NONE, *(kind.rows for kind in kinds if not kind.meaning)])
        units = _units_of_components(snapshot).get(component, [])
        if not units:
            of_no_item.append(rows)
        for unit in units if len(rows) else ():
            unsorted[unit][component] = rows
        for kind in kinds:
            if kind.mode and all(mode is not kind.mode for _, mode in kind.modes):
                claimed[kind.meaning].append(kind.rows)
    unsorted[""][""] = np.concatenate(of_no_item)
    return _OtherNames(dict(unsorted), dict(claimed))


def _names_another_item(
    kind: FailureKind, own: Sequence[tuple[Item, FailureMode]], others: Sequence[tuple[Item, FailureMode]]
) -> bool:
    """Tell whether a failure with no mode is described by the name of another item of its unit."""
    if not kind.descriptions or not own:
        return False
    described = key_of(" ".join(kind.descriptions))
    names = {key_of(item.name) for item, _ in others} - {key_of(item.name) for item, _ in own}
    return any(name in described and name not in key_of(kind.component) for name in names)


def _by_name(name: str, modes: Sequence[FailureMode]) -> str:
    """Only the same words make a match. A failure that is not described is of the only mode that there is."""
    for wanted in (name or _NOT_STATED, _OTHERS):
        if same := [mode for mode in modes if key_of(mode.name) == key_of(wanted)]:
            return same[0].id
    return modes[0].id if len(modes) == 1 and not name else ""


def failures_of(snapshot: Snapshot, entry: ProgrammeTask) -> Failures:
    """Return what a task has missed. One with no failure mode yet answers for all of its item's failures."""
    if entry.item is None:
        return Failures(_NONE, _NONE, None)
    component, is_own = _components(snapshot).get(entry.item.id, ("", False))
    others = _other_names(snapshot)
    in_its_unit = others.unsorted.get(_units(snapshot)[entry.item.id], {})
    stray = [others.unsorted[""][""], *(rows for name, rows in in_its_unit.items() if name != component)]
    claimed = others.claimed.get(entry.mode.id, []) if entry.mode else []
    if entry.item.id not in _components(snapshot):
        if claimed:
            return Failures(np.concatenate(claimed), _NONE, _watched(snapshot), stray=stray)
        day = check_settings(snapshot).unfailed.get(entry.item.id)
        watched = _up_to(snapshot, day_number(day)) if day else None
        return Failures(_NONE, _NONE, watched, unnamed=True, stray=stray)
    own, unsorted = [_NONE, *claimed], [_NONE]
    for kind in failure_kinds(snapshot).get(component, ()):
        if kind.is_of(entry.mode) if entry.mode else is_own and kind.meaning != NO_FAILURE:
            own.append(kind.rows)
        elif not kind.meaning:
            unsorted.append(kind.rows)
    return Failures(np.concatenate(own), np.concatenate(unsorted), _watched(snapshot), stray=stray)


@derived(VEHICLES, also=fault_history)
def _spans(_: Snapshot) -> dict[int, Floats]:
    return {}


def _up_to(snapshot: Snapshot, day: int) -> Floats:
    """Return a watch on every vehicle up to a day. It is one object, so that its sums are shared."""
    spans = _spans(snapshot)
    if day not in spans:
        spans[day] = np.repeat([[-np.inf], [day]], len(vehicles(snapshot)), axis=1)
    return spans[day]
