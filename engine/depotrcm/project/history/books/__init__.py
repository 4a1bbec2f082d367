"""The books that have been imported, and the facts that each gave."""

from depotrcm.project.history.books.guesses import (
    CONFIRMED_READINGS,
    FAULT_BOOK_SOURCE,
    GUESS_SOURCES,
    GUESSES,
    Guess,
    ReadingOutline,
    guessed_sources,
    unconfirmed_books,
)
from depotrcm.project.history.books.kinds import (
    BOOK_FACTS,
    BOOKS,
    FAULT_SHELF,
    MEASUREMENT_SHELF,
    SHEET_FACTS,
    SHEETS,
    FaultBook,
    MeasurementSheet,
    book_facts,
    books,
    sheets,
)
from depotrcm.project.history.books.shelves import RowChange, Shelf, Stored_co, StoredBook, StoredFacts

__all__ = [
    "BOOKS", "BOOK_FACTS", "CONFIRMED_READINGS", "FAULT_BOOK_SOURCE", "FAULT_SHELF", "GUESSES",
    "GUESS_SOURCES", "MEASUREMENT_SHELF", "SHEETS", "SHEET_FACTS", "FaultBook", "Guess", "MeasurementSheet",
    "ReadingOutline", "RowChange", "Shelf", "StoredBook", "StoredFacts", "Stored_co", "book_facts", "books",
    "guessed_sources", "sheets", "unconfirmed_books",
]  # fmt: skip
