"""The events that no book gave: typed faults, and the renewals in the record of work."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from depotrcm.base.arrays import Floats
from depotrcm.project.history.books import BOOK_FACTS, BOOKS, FAULT_SHELF, book_facts, books
from depotrcm.project.history.fleet import (
    FAULT_ENTRIES,
    FLEET_SOURCES,
    Fault,
    Logbook,
    Renewal,
    logbooks,
    renewals_by_scope,
    typed_faults,
)
from depotrcm.project.storage import Snapshot, derived
from depotrcm.rcm.remembering import per_value
from depotrcm.records.columns import Columns, as_names, stacked
from depotrcm.records.faults import TYPED, WORK_RECORD, combined_names
from depotrcm.records.work import Work
from depotrcm.tables import day_number, key_of

NO_ITEM = "Item not stated"


class _Event(NamedTuple):
    """`km` is counted on across a replaced odometer. A renewal that is `everywhere` is of every position."""

    id: str
    sheet: str
    asset: str
    component: str
    position: str
    event: str
    day: float
    km: float
    everywhere: bool = False
    mode: str = ""
    description: str = ""
    downtime: float = math.nan
    unmended: bool = False


def _as_columns(events: list[_Event]) -> Columns:
    columns: dict[str, Any] = {}
    for place, (name, kind) in enumerate(_Event.__annotations__.items()):
        values: list[Any] = [event[place] for event in events]
        if name == "id":
            columns[name] = np.array(values, object)
        else:
            columns[name] = as_names(values) if kind is str else np.array(values, kind)
    return columns


@derived(BOOKS, BOOK_FACTS, FAULT_ENTRIES)
def _spellings(snapshot: Snapshot) -> dict[str, str]:
    """Return the component that each name stands for, by the name's key."""
    found = {
        key_of(name): name for facts in reversed(book_facts(snapshot)) for name in facts.about["components"]
    }
    for book in books(snapshot).values():
        for wrong, right in book.options.merges.get("component", {}).items():
            found.setdefault(key_of(wrong), found.get(key_of(right), right))
    for fault in typed_faults(snapshot).values():
        found.setdefault(key_of(fault.component or NO_ITEM), fault.component or NO_ITEM)
    return found


@derived(BOOKS, BOOK_FACTS, FAULT_ENTRIES)
def component_names(snapshot: Snapshot) -> list[str]:
    """Return the components of the books and of the typed faults. It is quick."""
    booked = {name: facts.about["components"] for name, facts in FAULT_SHELF.facts_by_book(snapshot).items()}
    typed = sorted({component_of(snapshot, fault) for fault in typed_faults(snapshot).values()})
    return list(dict.fromkeys([*combined_names(booked), *typed]))


def component_of(snapshot: Snapshot, fault: Fault) -> str:
    return _spellings(snapshot)[key_of(fault.component or NO_ITEM)]


@derived(*FLEET_SOURCES, BOOKS)
def typed_events(snapshot: Snapshot) -> Columns:
    """A fault that is not yet put right is a failure all the same."""
    events = []
    for key, fault in typed_faults(snapshot).items():
        logbook, day = logbooks(snapshot).get(key_of(fault.vehicle)), day_number(fault.date)
        delay = "" if fault.delay_minutes is None else f" (delay of {fault.delay_minutes:g} min)"
        event = _Event(
            id=key,
            sheet=TYPED,
            asset=logbook.name if logbook else fault.vehicle,
            component=component_of(snapshot, fault),
            position=fault.position,
            event="repair" if fault.remedy == "repaired" else "failure",
            day=day,
            km=logbook.counted_on(day, fault.odometer) if logbook else math.nan,
            mode=fault.mode,
            description=fault.happened
            + delay
            + (" (not put right then)" if fault.remedy == "not put right" else ""),
            downtime=math.nan if fault.downtime_hours is None else fault.downtime_hours,
            unmended=fault.remedy == "not put right",
        )
        events.append(event)
    return _as_columns(events)


@derived(
    BOOKS,
    BOOK_FACTS,
    FAULT_ENTRIES,
    also=lambda snapshot: renewals_by_scope(snapshot) if _spellings(snapshot) else None,
)
def _renewals_of_components(snapshot: Snapshot) -> dict[str, list[tuple[str, Renewal]]]:
    """Return, by scope, the renewals of the components that have faults. Other parts have no lives to end."""
    spellings, found = _spellings(snapshot), {}
    for scope, renewals in renewals_by_scope(snapshot).items() if spellings else ():
        if own := [(spellings[each.component], each) for each in renewals if each.component in spellings]:
            found[scope] = own
    return found


@per_value
def _latest_renewals(_: Floats) -> list[tuple[object, Columns]]:
    """The holder of a vehicle's renewals. It goes by its logbook's days, which are new only when its facts are."""
    return []


@derived(*FLEET_SOURCES, also=_renewals_of_components)
def renewal_events(snapshot: Snapshot) -> Columns:
    by_scope, tables = _renewals_of_components(snapshot), [_as_columns([])]
    for logbook in logbooks(snapshot).values() if by_scope else ():
        own = {scope: by_scope[scope] for scope in logbook.scopes if scope in by_scope}
        if own:
            latest = _latest_renewals(logbook.day)
            if not latest or latest[0][0] != own:
                latest[:] = [(own, _as_columns(list(_renewals_in(logbook, own))))]
            tables.append(latest[0][1])
    return stacked(tables)


def _renewals_in(logbook: Logbook, by_scope: Mapping[str, list[tuple[str, Renewal]]]) -> Iterator[_Event]:
    scopes = list(logbook.scopes)
    renews = np.array([scope in by_scope for scope in scopes], bool)
    for index in np.flatnonzero(renews[logbook.scope]).tolist():
        work, entry = logbook.work(index), logbook.entry_id(index)
        for component, renewal in by_scope[scopes[logbook.scope[index]]]:
            for position in _positions_renewed(work, renewal):
                yield _Event(
                    id=f"{entry}/{renewal.component}",
                    sheet=WORK_RECORD,
                    asset=logbook.name,
                    component=component,
                    position=position,
                    event="replacement",
                    day=logbook.day[index],
                    km=logbook.read[index],
                    everywhere=not position and renewal.of_every_item,
                    description=work.scope.name if work.scope else "",
                )


def _positions_renewed(work: Work, renewal: Renewal) -> list[str]:
    """An empty position is every one. A task whose result is a defect is not known to have renewed anything."""
    renewed = []
    for task in renewal.tasks:
        named = work.scope.positions.get(task, ()) if work.scope else ()
        if not named and work.may_have_failed(task):
            named = tuple(
                finding.position for finding in work.findings if finding.task == task and finding.position
            )
        else:
            named = named or ("",)
        renewed += [position for position in named if not work.may_have_failed(task, position)]
    return list(dict.fromkeys(renewed))
