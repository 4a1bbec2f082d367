"""The cells of an imported book, kept in the project so that it can be read again."""

import hashlib
from typing import Literal
from weakref import WeakValueDictionary

from depotrcm.base.inputs import Frozen
from depotrcm.project.storage import Collection, Edit, Snapshot
from depotrcm.tables import Book


class StoredCells(Frozen):
    packed: bytes


_unpacked: WeakValueDictionary[str, Book] = WeakValueDictionary()


def cells_of(snapshot: Snapshot, collection: Collection[StoredCells], key: str) -> Book:
    if (book := _unpacked.get(key)) is None:
        book = _unpacked[key] = Book.unpacked(snapshot[collection][key].packed)
    return book


def put_cells(edit: Edit, collection: Collection[StoredCells], book: Book) -> str:
    """Add a book's cells to `edit`, and return their key."""
    packed = book.packed()
    key = hashlib.sha256(packed).hexdigest()[:24]
    _unpacked[key] = book
    edit.put(collection, key, StoredCells(packed=packed))
    return key


class RowChange(Frozen):
    kind: Literal["added", "changed", "removed"]
    sheet: str
    row: int
    text: str
