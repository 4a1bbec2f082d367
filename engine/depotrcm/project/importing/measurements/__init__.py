"""Importing measurement sheets."""

from depotrcm.project.importing.measurements.importer import MEASUREMENTS_IMPORTER
from depotrcm.project.importing.measurements.sheets import (
    correct_row,
    plan_change,
    plan_import,
    reading_sentence,
    remove_sheet,
    sheet_row,
    summary_of,
)

__all__ = [
    "MEASUREMENTS_IMPORTER", "correct_row", "plan_change", "plan_import", "reading_sentence", "remove_sheet",
    "sheet_row", "summary_of",
]  # fmt: skip
