"""Importing fault books, and reading them again."""

from depotrcm.project.importing.faults.books import import_book
from depotrcm.project.importing.faults.importer import FAULTS_IMPORTER
from depotrcm.project.importing.faults.rereading import correct_row, merge_names, plan_change, remove_book

__all__ = [
    "FAULTS_IMPORTER", "correct_row", "import_book", "merge_names", "plan_change", "remove_book",
]  # fmt: skip
