"""What an imported book leaves in the project: how it was read, its cells, and its facts.

Only the facts are used. The cells are kept to show a row, and to be read again when the user asks.
"""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, Literal, TypeVar
from weakref import WeakValueDictionary

from depotrcm.base.inputs import Frozen
from depotrcm.base.progress import Progress
from depotrcm.project.storage import Collection, Edit, Snapshot
from depotrcm.records.facts import Facts
from depotrcm.tables import Book, Layout, RecordKind, TableOptions


class RowChange(Frozen):
    kind: Literal["added", "changed", "removed"]
    sheet: str
    row: int
    text: str


class StoredBook(Frozen):
    """`cells` is a key among the stored cells. Books with one `fleet` are read together, and share their facts.

    `report` and `changes` say what the latest import of this book did. `unconfirmed` says why its reading is
    still to be confirmed, if it is. `guessed` says that this is because it was not recognised.
    """

    name: str
    cells: str
    options: TableOptions
    order: int = 0
    fleet: int = 0
    headers: tuple[str, ...] = ()
    report: str = ""
    changes: tuple[RowChange, ...] = ()
    unconfirmed: str = ""
    guessed: bool = False


class StoredCells(Frozen):
    packed: bytes


class StoredFacts(Frozen):
    packed: bytes

    @property
    def facts(self) -> Facts:
        return self._unpacked

    @cached_property
    def _unpacked(self) -> Facts:
        return Facts.unpacked(self.packed)


Stored_co = TypeVar("Stored_co", bound=StoredBook, covariant=True)
_unpacked_cells: WeakValueDictionary[str, Book] = WeakValueDictionary()


@dataclass(frozen=True, eq=False)
class Shelf(Generic[Stored_co]):
    """The books of one kind of record. `read` gives the facts of some that are read together.

    Its second argument says that the project has several books, so that a row's place must name its book.
    """

    kind: RecordKind[Any]
    books: Collection[Any]
    cells: Collection[StoredCells]
    facts: Collection[StoredFacts]
    read: Callable[[Sequence[Layout[Any]], bool, Progress], Facts]

    def held(self, snapshot: Snapshot) -> dict[str, Stored_co]:
        """Return the books by key, in the order in which they were first imported."""
        return dict(sorted(snapshot[self.books].items(), key=lambda entry: entry[1].order))

    def has_several(self, snapshot: Snapshot) -> bool:
        return len(snapshot[self.books]) > 1

    def facts_by_book(self, snapshot: Snapshot) -> dict[str, Facts]:
        """Return the facts of each fleet, under the name of its first book."""
        first_books: dict[str, str] = {}
        for book in self.held(snapshot).values():
            first_books.setdefault(str(book.fleet), book.name)
        stored = snapshot[self.facts]
        return {name: stored[fleet].facts for fleet, name in first_books.items() if fleet in stored}

    def cells_of(self, snapshot: Snapshot, key: str) -> Book:
        """Return the cells of the book with this key. It is slow, so call it in the background."""
        cells = snapshot[self.books][key].cells
        if (book := _unpacked_cells.get(cells)) is None:
            book = _unpacked_cells[cells] = Book.unpacked(snapshot[self.cells][cells].packed)
        return book

    def put_cells(self, edit: Edit, book: Book) -> str:
        """Add a book's cells to `edit`, and return their key."""
        packed = book.packed()
        key = hashlib.sha256(packed).hexdigest()[:24]
        _unpacked_cells[key] = book
        edit.put(self.cells, key, StoredCells(packed=packed))
        return key
