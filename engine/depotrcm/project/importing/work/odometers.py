"""Importing a sheet of odometer readings."""

from contextlib import suppress
from dataclasses import replace

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.history.books import BOOKS, books
from depotrcm.project.history.fleet import VEHICLES, vehicles
from depotrcm.project.importing.importer import Importer
from depotrcm.project.importing.planned import Placing, PlannedImport
from depotrcm.project.importing.work.claims import claims_of_readings
from depotrcm.project.importing.work.files import remembered_options
from depotrcm.project.importing.work.report import import_rows
from depotrcm.project.programme import tasks
from depotrcm.project.storage import Snapshot
from depotrcm.records.work import READINGS, WorkOptions, unit_in
from depotrcm.tables import NAMED, Book, SheetTable, find_layout, found_in, key_of, share, unpivoted, words_of


def plan_readings(
    snapshot: Snapshot, book: Book, options: WorkOptions, progress: Progress, placing: Placing | None = None
) -> PlannedImport:
    if placing == "replace":
        raise InputError("An import only adds readings. Strike wrong ones out in the Fleet tab.")
    layout = find_layout(READINGS, _as_rows(book), options, progress)
    return import_rows(snapshot, book, layout, claims_of_readings, progress)


def _as_rows(book: Book) -> Book:
    """Return the book with each grid of vehicles and dates laid out as a row for each reading."""
    titles = ("Vehicle", "Date", "Odometer")
    return replace(book, sheets=tuple(unpivoted(sheet, titles) or sheet for sheet in book.sheets))


def _lists_the_fleet(snapshot: Snapshot, sheet: SheetTable) -> bool:
    """With no dates, a name and a distance may be a life table. Readings name each vehicle once, by an odometer."""
    names, odometers = sheet.roles["asset"], sheet.roles["odometer"]
    fleet = vehicles(snapshot)
    is_known = share(names, lambda name: key_of(name) in fleet) >= 0.5
    is_headed_so = min(names.roles.get("asset", 0), odometers.roles.get("odometer", 0)) >= NAMED - 1
    is_starting = bool(tasks(snapshot)) and is_headed_so
    return len(names.counts) == len(names.sample) and (is_known or is_starting)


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
        in_use = bool(snapshot[BOOKS] or snapshot[VEHICLES] or tasks(snapshot))
        if not all("date" in sheet.roles for sheet in layout.sheets):
            return 0.8 if not others and _lists_the_fleet(snapshot, layout.sheets[0]) else 0.1
        days = layout.sheets[0].roles["date"]
        together = len(days.sample) >= 3 * len(days.counts)
        return 0.8 if called or (not others and (together or in_use)) else 0.4
    return 0.0


ODOMETERS_IMPORTER = Importer(READINGS, _likeness, plan_readings, remembered_options)
