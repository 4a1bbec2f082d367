"""Importing a sheet of odometer readings."""

from contextlib import suppress
from dataclasses import replace

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.history.books import BOOKS, books
from depotrcm.project.history.fleet import VEHICLES
from depotrcm.project.importing.importer import Importer
from depotrcm.project.importing.planned import Placing, PlannedImport
from depotrcm.project.importing.work.entries import readings_of
from depotrcm.project.importing.work.report import import_rows
from depotrcm.project.programme import tasks
from depotrcm.project.storage import Snapshot
from depotrcm.records.work import READINGS, WorkOptions, unit_in
from depotrcm.tables import Book, find_layout, found_in, key_of, unpivoted, words_of


def plan_readings(
    snapshot: Snapshot, book: Book, options: WorkOptions, progress: Progress, placing: Placing | None = None
) -> PlannedImport:
    if placing == "replace":
        raise InputError("An import only adds readings. Strike wrong ones out in the Fleet tab.")
    layout = find_layout(READINGS, _as_rows(book), options, progress)
    return import_rows(snapshot, layout, lambda lines: readings_of(lines, book.name), progress)


def _as_rows(book: Book) -> Book:
    """Return the book with each grid of vehicles and dates laid out as a row for each reading."""
    titles = ("Vehicle", "Date", "Odometer")
    return replace(book, sheets=tuple(unpivoted(sheet, titles) or sheet for sheet in book.sheets))


def _likeness(snapshot: Snapshot, book: Book) -> float:
    """A date, a vehicle and an odometer may be a bare fault log, so something more must speak for readings."""
    with suppress(InputError):
        layout = find_layout(READINGS, _as_rows(book), WorkOptions())
        if not layout.sheets or not all(sheet.shape for sheet in layout.sheets):
            return 0.0
        others = [
            column
            for sheet in layout.sheets
            for column in sheet.unused
            if not (column.is_running_number or unit_in(column))
        ]
        headers = set(map(key_of, layout.headers))
        if any(not {"by", "note"} & column.roles.keys() or column.numeric > 0.5 for column in others):
            return 0.2
        if any(headers == set(map(key_of, stored.headers)) for stored in books(snapshot).values()):
            return 0.2
        names = [
            words_of(name) for name in (book.name, *(sheet.name for sheet in book.sheets), *layout.headers)
        ]
        if any(found_in(name, "roles", "mode") or found_in(name, "events", "failure") for name in names):
            return 0.2
        called = any(found_in(name, "sheets", "readings") for name in names[: 1 + len(book.sheets)])
        called |= any(found_in(name, "roles", "read_on") or "reading" in name for name in names)
        days = layout.sheets[0].roles["date"]
        together = len(days.sample) >= 3 * len(days.counts)
        in_use = bool(snapshot[BOOKS] or snapshot[VEHICLES] or tasks(snapshot))
        return 0.8 if called or (not others and (together or in_use)) else 0.4
    return 0.0


ODOMETERS_IMPORTER = Importer(READINGS, _likeness, plan_readings)
