"""The two kinds of book that a project keeps: fault books, and measurement sheets."""

from collections.abc import Sequence

from depotrcm.base.progress import Progress
from depotrcm.project.history.books.shelves import Shelf, StoredBook, StoredCells, StoredFacts
from depotrcm.project.storage import Collection, Snapshot
from depotrcm.records.facts import Facts
from depotrcm.records.faults import FAULTS, ImportOptions, log_as_facts, read_layouts
from depotrcm.records.measurements import MEASUREMENTS, MeasurementOptions, read_layout, readings_as_facts
from depotrcm.tables import Layout


class FaultBook(StoredBook):
    """`renamed` gives the earlier name of each component that the latest import renamed.

    `shape` is the reading that was confirmed, and `twice` warns of rows that another book has too.
    """

    options: ImportOptions
    renamed: dict[str, str] = {}  # noqa: RUF012 (pydantic copies defaults)
    shape: str | None = None
    twice: str = ""


class MeasurementSheet(StoredBook):
    """Each is read alone, so each has a `fleet` of its own."""

    options: MeasurementOptions


BOOKS = Collection("books", FaultBook)
BOOK_CELLS = Collection("book_cells", StoredCells)
BOOK_FACTS = Collection("book_facts", StoredFacts)
SHEETS = Collection("measurement_sheets", MeasurementSheet)
SHEET_CELLS = Collection("measurement_cells", StoredCells)
SHEET_FACTS = Collection("measurement_facts", StoredFacts)


def _read_faults(layouts: Sequence[Layout[ImportOptions]], several_books: bool, progress: Progress) -> Facts:
    return log_as_facts(read_layouts(layouts, several_books, progress), layouts, several_books)


def _read_measurements(
    layouts: Sequence[Layout[MeasurementOptions]], several_books: bool, progress: Progress
) -> Facts:
    (layout,) = layouts
    return readings_as_facts(read_layout(layout, several_books, progress), layouts, several_books)


FAULT_SHELF: Shelf[FaultBook] = Shelf(FAULTS, BOOKS, BOOK_CELLS, BOOK_FACTS, _read_faults)
MEASUREMENT_SHELF: Shelf[MeasurementSheet] = Shelf(
    MEASUREMENTS, SHEETS, SHEET_CELLS, SHEET_FACTS, _read_measurements
)


def books(snapshot: Snapshot) -> dict[str, FaultBook]:
    return FAULT_SHELF.held(snapshot)


def sheets(snapshot: Snapshot) -> dict[str, MeasurementSheet]:
    return MEASUREMENT_SHELF.held(snapshot)


def book_facts(snapshot: Snapshot) -> list[Facts]:
    return list(FAULT_SHELF.facts_by_book(snapshot).values())
