"""Taking a book of any kind of record into a project."""

from depotrcm.project.importing.importer import Importer
from depotrcm.project.importing.kinds import importer_for, importers
from depotrcm.project.importing.planned import Placing, PlannedImport, WhichBook
from depotrcm.project.importing.shelves import layouts_of
from depotrcm.project.importing.source_rows import SourceRow, source_row

__all__ = [
    "Importer", "Placing", "PlannedImport", "SourceRow", "WhichBook", "importer_for", "importers",
    "layouts_of", "source_row",
]  # fmt: skip
