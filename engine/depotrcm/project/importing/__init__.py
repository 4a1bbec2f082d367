"""Taking a book of any kind of record into a project."""

from depotrcm.project.importing.importer import Importer
from depotrcm.project.importing.kinds import importer_for, importers
from depotrcm.project.importing.planned import Placing, PlannedImport, WhichBook
from depotrcm.project.importing.questions.choices import Choice, Step, WordChoice
from depotrcm.project.importing.questions.interview import Interview, joined_choice, with_meanings
from depotrcm.project.importing.shelves import layouts_of
from depotrcm.project.importing.source_rows import SourceRow, source_row

__all__ = [
    "Choice", "Importer", "Interview", "Placing", "PlannedImport", "SourceRow", "Step", "WhichBook",
    "WordChoice", "importer_for", "importers", "joined_choice", "layouts_of", "source_row", "with_meanings",
]  # fmt: skip
