"""Filling the worksheet from a schedule, a workbook, the fault book or another project."""

from depotrcm.project.importing.worksheets.from_export import WorksheetImport, import_worksheet
from depotrcm.project.importing.worksheets.from_faults import (
    Logged,
    history_in,
    item_for,
    logged_components,
    started,
)
from depotrcm.project.importing.worksheets.from_project import copy_unit, worksheet_in
from depotrcm.project.importing.worksheets.importer import SCHEDULES_IMPORTER

__all__ = [
    "SCHEDULES_IMPORTER", "Logged", "WorksheetImport", "copy_unit", "history_in", "import_worksheet",
    "item_for", "logged_components", "started", "worksheet_in",
]  # fmt: skip
