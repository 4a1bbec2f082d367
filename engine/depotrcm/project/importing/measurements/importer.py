"""A measurement sheet is known by its measures."""

from dataclasses import replace
from typing import Any

from depotrcm.base.progress import Progress
from depotrcm.project.history.books import MEASUREMENT_SHELF, SHEETS
from depotrcm.project.importing.importer import Importer
from depotrcm.project.importing.measurements.sheets import plan_import, remembered_options
from depotrcm.project.importing.measurements.unread import alarming_readings
from depotrcm.project.importing.planned import Placing, PlannedImport
from depotrcm.project.importing.stray_defects import raise_stray_defects
from depotrcm.project.storage import Snapshot
from depotrcm.records.measurements import MEASUREMENTS, likeness
from depotrcm.tables import Book


def _plan(
    snapshot: Snapshot, book: Book, options: Any, progress: Progress, placing: Placing | None
) -> PlannedImport:
    planned = plan_import(snapshot, book, options, progress, placing)
    alarming = list(alarming_readings(snapshot.after(planned.edit.changes), planned.set_aside, progress))
    warnings = raise_stray_defects(snapshot, alarming, book.name, planned.edit) if alarming else []
    return replace(planned, warnings=[*warnings, *planned.warnings])


MEASUREMENTS_IMPORTER = Importer(
    MEASUREMENTS,
    lambda _, book: likeness(book),
    _plan,
    remembered_options,
    lambda now: bool(now[SHEETS]),
    shelf=MEASUREMENT_SHELF,
)
