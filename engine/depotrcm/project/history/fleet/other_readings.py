"""Odometer readings that are part of other facts: the fault book, typed faults, and measurements."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from depotrcm.base.arrays import Floats
from depotrcm.base.units import factor, is_distance
from depotrcm.project.history.books import BOOK_FACTS, MEASUREMENT_SHELF, SHEET_FACTS, book_facts
from depotrcm.project.history.fleet.fault_entries import FAULT_ENTRIES, typed_faults
from depotrcm.project.storage import Snapshot, derived
from depotrcm.records.fleet import spans
from depotrcm.tables import Names, day_number, key_of

OTHER_READING_SOURCES = (BOOK_FACTS, SHEET_FACTS, FAULT_ENTRIES)


def _by_vehicle(vehicles: Names, days: Floats, km: Floats) -> Iterator[tuple[str, Floats]]:
    """Yield each vehicle's key, and its distinct pairs of a day and a reading."""
    table = np.column_stack([vehicles.codes, np.floor(days), km])
    table = table[np.isfinite(table).all(axis=1) & (km >= 0)]
    if not _is_in_order(table):
        table = table[np.lexsort(table.T[::-1])]
    table = table[np.diff(table, axis=0, prepend=np.nan).any(axis=1)]
    for code, span in spans(table[:, 0].astype(np.intp)):
        yield key_of(vehicles.labels[code]), table[span, 1:]


def _is_in_order(table: Floats) -> bool:
    vehicle, day, km = np.diff(table, axis=0).T
    return bool(np.where(vehicle != 0, vehicle, np.where(day != 0, day, km)).min(initial=0) >= 0)


def _imported(snapshot: Snapshot) -> Iterator[tuple[str, Floats]]:
    for facts in book_facts(snapshot):
        if table := facts.tables.get("odometers"):
            yield from _by_vehicle(
                table["asset"], table["date"].astype("datetime64[D]").astype(float), table["km"]
            )
    for facts in MEASUREMENT_SHELF.facts_by_book(snapshot).values():
        if is_distance(unit := facts.about["unit"]):
            table = facts.tables["readings"]
            read = np.flatnonzero(~np.isnan(table["dial"] + table["day"]))
            # A visit has many readings, and gives one odometer.
            visit = table["asset"].codes[read] * 1e6 + np.floor(table["day"][read])
            own = read[np.unique(visit, return_index=True)[1]]
            yield from _by_vehicle(
                table["asset"].take(own), table["day"][own], table["dial"][own] * factor(unit, "km")
            )


@derived(BOOK_FACTS, SHEET_FACTS)
def imported_readings(snapshot: Snapshot) -> Mapping[str, Floats]:
    """Return rows of a day and a reading in km, for each vehicle's key."""
    found: dict[str, Floats] = {}
    for key, pairs in _imported(snapshot):
        found[key] = np.concatenate([found[key], pairs]) if key in found else pairs
    return found


@derived(FAULT_ENTRIES)
def typed_readings(snapshot: Snapshot) -> Mapping[str, list[tuple[int, float]]]:
    found = defaultdict(list)
    for fault in typed_faults(snapshot).values():
        if fault.odometer is not None:
            found[key_of(fault.vehicle)].append((day_number(fault.date), fault.odometer))
    return dict(found)
