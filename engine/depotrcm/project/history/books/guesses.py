"""What was imported on a guess, and the readings that the user has confirmed."""

from depotrcm.base.inputs import Frozen
from depotrcm.project.history.books.kinds import BOOKS, SHEETS, books, sheets
from depotrcm.project.storage import Collection, Snapshot


class ReadingOutline(Frozen):
    """What two files have in common where they are read alike. Headers and words are given by their keys.

    `words` are those of each deciding column, and `unread` names the sheets that were passed over.
    `options` is the JSON of the answers that still hold next month.
    """

    kind: str
    headers: tuple[str, ...]
    shape: str | None = None
    columns: dict[str, str] = {}  # noqa: RUF012 (pydantic copies defaults)
    words: dict[str, tuple[str, ...]] = {}  # noqa: RUF012
    unread: tuple[str, ...] = ()
    options: str = "{}"


class Guess(Frozen):
    """A file that was read without being recognised or confirmed. `reason` says so in whole sentences."""

    source: str
    reason: str
    reading: ReadingOutline


GUESSES = Collection("guesses", Guess)
CONFIRMED_READINGS = Collection("confirmed_readings", ReadingOutline)
GUESS_SOURCES = (GUESSES, BOOKS, SHEETS)
FAULT_BOOK_SOURCE = "The fault book"
"""The source of the entries of work that the rows of any fault book give."""


def guessed_sources(snapshot: Snapshot) -> set[str]:
    """Return the sources, as entries of work name them, whose reading is still to be confirmed."""
    found = {guess.source for guess in snapshot[GUESSES].values()}
    found |= {sheet.name for sheet in sheets(snapshot).values() if sheet.unconfirmed}
    if fault_books := {book.name for book in books(snapshot).values() if book.unconfirmed}:
        found |= {*fault_books, FAULT_BOOK_SOURCE}
    return found


def unconfirmed_books(snapshot: Snapshot) -> list[str]:
    """Return, for each file of any kind whose reading is still to be confirmed, the reason."""
    held = (*books(snapshot).values(), *sheets(snapshot).values())
    reasons = [book.unconfirmed for book in held if book.unconfirmed]
    reasons += [guess.reason for guess in snapshot[GUESSES].values()]
    return list(dict.fromkeys(reasons))
