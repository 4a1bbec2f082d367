"""Each vehicle's logbook: its entries as arrays, and the odometer that all its readings make."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.project.history.books import BOOKS
from depotrcm.project.history.fleet.other_readings import (
    OTHER_READING_SOURCES,
    imported_readings,
    typed_readings,
)
from depotrcm.project.history.fleet.pages import PAGES, SCOPES, EntryAddress, Page, Struck, date_of, page_keys
from depotrcm.project.history.fleet.register import VEHICLES, Vehicle, vehicles
from depotrcm.project.storage import Identical, Snapshot, derived
from depotrcm.records.facts import Stamp
from depotrcm.records.fleet import Odometer, false_zeros
from depotrcm.records.work import Scope, Work
from depotrcm.tables import day_number

FLEET_SOURCES = (BOOKS, VEHICLES, PAGES, SCOPES, *OTHER_READING_SOURCES)
_NO_READINGS = np.zeros((0, 2))


class Recorded(NamedTuple):
    """An entry in its place. One that was corrected or struck out is `struck`, and no longer counts."""

    place: EntryAddress
    work: Work
    struck: Struck | None
    stamp: Stamp


@dataclass(frozen=True, eq=False)
class Logbook:
    """The arrays have a value for each entry of work that counts, oldest first.

    `scope` is its place among `scopes`, and `page` and `row` say where it stands. `read` is its odometer as
    counted on, or NaN. `sound` has the day and the figure of every reading in sequence, and `sound_km`
    the figure as counted on; `unsound` counts the rest.
    """

    vehicle: Vehicle
    odometer: Odometer
    pages: Mapping[str, Page]
    scopes: Mapping[str, Scope]
    day: Floats
    read: Floats
    scope: Places
    outcome: Places
    page: Places
    row: Places
    sound: tuple[Floats, Floats]
    sound_km: Floats
    unsound: int

    @property
    def name(self) -> str:
        return self.vehicle.name

    @cached_property
    def km(self) -> Floats:
        """Each entry's distance. One with no sound odometer takes it from the readings round it."""
        return np.where(np.isnan(self.read), self.odometer.on(self.day), self.read)

    @property
    def last_reading(self) -> tuple[date, float] | None:
        """The day of the latest reading, and what the dial showed."""
        meter = self.odometer
        return (date_of(meter.days[-1]), float(meter.km[-1] - meter.offset)) if len(meter.days) else None

    def dial_on(self, day: date) -> float | None:
        """Return what the odometer showed or should show on a day, where its readings tell."""
        km = float(self.odometer.on(np.array([float(day_number(day))]))[0]) - self.odometer.offset
        return km if len(self.odometer.days) and km >= 0 else None

    def entries_whose(self, test: Callable[[Scope], bool]) -> Mask:
        """Mark the entries whose scope passes a test."""
        return np.array([test(scope) for scope in self.scopes.values()], dtype=bool)[self.scope]

    def _place(self, index: int) -> tuple[Page, int]:
        return list(self.pages.values())[int(self.page[index])], int(self.row[index])

    def work(self, index: int) -> Work:
        """Return the entry at a place in the arrays."""
        page, row = self._place(index)
        return page.work(row, self.scopes)

    def entry_id(self, index: int) -> str:
        page, row = self._place(index)
        return page.id_of(row)

    def stamp_of(self, index: int) -> Stamp:
        page, row = self._place(index)
        return page.stamp_of(row)

    def counted_on(self, day: float, reading: float | None) -> float:
        """Return one of its readings as counted on across a replaced odometer, or NaN if it is out of sequence."""
        days, readings = self.sound
        return float(next(iter(self.sound_km[(days == day) & (readings == reading)]), np.nan))

    def history(self) -> list[Recorded]:
        """Return every row, with bare readings and what was struck out, newest first."""
        return sorted(self._recorded(), key=lambda entry: entry.work.date)[::-1]

    def _recorded(self) -> Iterator[Recorded]:
        for key, page in self.pages.items():
            for row in range(len(page.rows)):
                yield recorded_on(key, page, row, self.scopes)


def recorded_on(key: str, page: Page, row: int, scopes: Mapping[str, Scope]) -> Recorded:
    address = EntryAddress(key, page.id_of(row))
    return Recorded(address, page.work(row, scopes), page.struck.get(row), page.stamp_of(row))


def _logbook(vehicle: Vehicle, pages: dict[str, Page], others: Floats, known: Mapping[str, Scope]) -> Logbook:
    codes: dict[str, int] = {}
    parts = [np.zeros((0, 6))]
    for index, page in enumerate(pages.values()):
        rows, recoded = page.rows, np.full(len(page.texts), -1)
        for place in set(rows["scope"].tolist()) - {0}:
            recoded[place] = codes.setdefault(page.texts[place], len(codes))
        columns = rows["day"], rows["km"], recoded[rows["scope"]], rows["outcome"], np.full(len(rows), index)
        parts.append(np.delete(np.column_stack([*columns, np.arange(len(rows))]), list(page.struck), axis=0))
    table = np.concatenate(parts)
    days, readings = np.concatenate([table[:, :2], others]).T
    odometer, counted = Odometer.of(days, readings, vehicle.replacements or False)
    if vehicle.stored and vehicle.returned:
        odometer = replace(odometer, idle=(day_number(vehicle.stored), day_number(vehicle.returned)))
    readings = np.where(false_zeros(days, readings, vehicle.replacements), np.nan, readings)
    work, sound = np.flatnonzero(table[:, 2] >= 0), ~np.isnan(counted)
    work = work[np.lexsort((np.nan_to_num(counted[work], nan=-1), days[work]))]
    scope, outcome, page_of, row = table[work, 2:].astype(np.intp).T
    return Logbook(
        vehicle, odometer, pages, {key: known[key] for key in codes}, days[work], counted[work], scope, outcome,
        page_of, row, (days[sound], readings[sound]), counted[sound], int((~sound & ~np.isnan(readings)).sum()),
    )  # fmt: skip


@derived()
def _earlier(_: Snapshot) -> dict[str, tuple[Sequence[object], Logbook]]:
    """The project's latest logbooks, with what each was made from, so that a visit renews only its vehicle's."""
    return {}


def logbook_of(snapshot: Snapshot, vehicle: Vehicle) -> Logbook:
    """Return one vehicle's logbook, in or out of the fleet. It knows nothing of the other vehicles' running."""
    key, stored = vehicle.key, snapshot[PAGES]
    pages = {name: stored[name] for name in page_keys(snapshot).get(key, ())}
    imported = imported_readings(snapshot).get(key, _NO_READINGS)
    typed = typed_readings(snapshot).get(key, [])
    sources = (vehicle, typed, *map(Identical, (imported, *pages.values())))
    before, book = _earlier(snapshot).get(key, ((), None))
    if book is None or before != sources:
        others = np.concatenate([imported, np.array(typed, float).reshape(-1, 2)])
        book = _logbook(vehicle, pages, others, snapshot[SCOPES])
        _earlier(snapshot)[key] = sources, book
    return book


@derived(*FLEET_SOURCES)
def logbooks(snapshot: Snapshot) -> Mapping[str, Logbook]:
    """Return the logbook of each vehicle, by its name's key. Make the first call in the background."""
    books = {key: logbook_of(snapshot, vehicle) for key, vehicle in vehicles(snapshot).items()}
    rates = [rate for book in books.values() if (rate := book.odometer.expected)]
    usual = float(np.median(rates)) if rates else None
    return {
        key: replace(book, odometer=book.odometer.expecting(book.vehicle.km_per_day, _fallback(book, usual)))
        for key, book in books.items()
    }


def _fallback(book: Logbook, usual: float | None) -> float | None:
    """With one reading, take the larger of the fleet's daily distance and the vehicle's own since it was new."""
    meter, start = book.odometer, book.vehicle.in_service
    if len(meter.days) != 1 or not start or not meter.could_be_new_on(day_number(start)):
        return usual
    waited = meter.days[0] - day_number(start)
    return max(float(meter.km[0] / waited), usual or 0) if waited > 0 and meter.km[0] else usual


@derived(*FLEET_SOURCES)
def record_began(snapshot: Snapshot) -> date | None:
    """Return the day of the fleet's first entry."""
    first = min((book.day[0] for book in logbooks(snapshot).values() if len(book.day)), default=None)
    return None if first is None else date_of(first)
