"""What importing a fault book and a measurement sheet share: reading cells into facts, and reading them again."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import count, islice
from typing import Any

from depotrcm.base.errors import InputError
from depotrcm.base.figures import counted, exact
from depotrcm.base.progress import Progress
from depotrcm.project.history.books import RowChange, Shelf, Stored_co, StoredBook, StoredFacts
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.fact_ids import Identified, fact_lines, identified
from depotrcm.records.facts import Facts, Stamp
from depotrcm.tables import (
    SHEET_NAME,
    Book,
    Comparison,
    Copy,
    Correction,
    Layout,
    compare,
    find_layout,
    key_of,
)

_MOST_CHANGES_LISTED = 2_000
# The layouts that were found last, by their cells and options. An import, and a row shown afterwards, share them.
_latest_layouts: dict[Shelf[Any], dict[tuple[str, str], Layout[Any]]] = {}


def layouts_of(snapshot: Snapshot, shelf: Shelf[Any], progress: Progress) -> dict[str, Layout[Any]]:
    """Return each book's table and columns, by key. This reads the cells, so call it in the background."""
    return {key: layout_of(snapshot, shelf, key, progress) for key in shelf.held(snapshot)}


def layout_of(snapshot: Snapshot, shelf: Shelf[Any], key: str, progress: Progress) -> Layout[Any]:
    names = {
        name: (book.cells, book.options.model_dump_json()) for name, book in shelf.held(snapshot).items()
    }
    kept = {name: own for name, own in _latest_layouts.get(shelf, {}).items() if name in names.values()}
    if names[key] not in kept:
        options = snapshot[shelf.books][key].options
        kept[names[key]] = find_layout(shelf.kind, shelf.cells_of(snapshot, key), options, progress)
    _latest_layouts[shelf] = kept
    return kept[names[key]]


def earlier_reading(snapshot: Snapshot, shelf: Shelf[Any], book: Book) -> tuple[Any, Layout[Any]] | None:
    """Return the latest stored book with much the same headers, and `book` laid out as the user settled that one.

    The end of observation is not kept, since a longer copy runs past it. Corrections follow their rows later.
    """
    titles = {sheet.name for sheet in book.sheets}
    for stored in reversed(shelf.held(snapshot).values()):
        chosen = stored.options.sheets if titles >= set(stored.options.sheets) else ()
        options = stored.options.but(sheets=chosen, corrections=(), records_until=None)
        layout = find_layout(shelf.kind, book, options)
        headers, known = set(map(key_of, layout.headers)), set(map(key_of, stored.headers))
        if len(headers & known) > len(known) / 2:
            there = {*headers, "", key_of(SHEET_NAME)}
            there |= {key_of(header) for header in layout.columns.values()}  # Some join several columns.
            options = options.but(
                columns={role: header for role, header in options.columns.items() if key_of(header) in there},
                filters=[kept for kept in options.filters if key_of(kept.column) in there],
            )
            return stored, replace(layout, options=options)
    return None


def compared_with_each(
    snapshot: Snapshot, shelf: Shelf[Any], layout: Layout[Any], progress: Progress
) -> dict[str, Comparison]:
    """Return how a book's rows differ from those of each stored book of its shape, by key."""
    compared: dict[str, Comparison] = {}
    new = None
    for key, stored in shelf.held(snapshot).items():
        progress.report(0.05, f"Comparing with {stored.name}")
        old = layout_of(snapshot, shelf, key, progress)
        if old.shape == layout.shape:
            new = new or Copy(layout, progress)
            compared[key] = compare(Copy(old, progress), new)
    return compared


def unused_book_name(name: str, others: Iterable[StoredBook]) -> str:
    taken = {book.name for book in others}
    names = (f"{name} ({number})" if number > 1 else name for number in count(1))
    return next(found for found in names if found not in taken)


@dataclass(eq=False)
class FactChanges:
    """What reading did to the facts of each fleet that was read: as they were, and as they are."""

    fleets: list[tuple[Facts | None, Identified]] = field(default_factory=list)

    @property
    def report(self) -> str:
        added = sum(len(places) for _, now in self.fleets for places in now.added.values())
        struck = sum(len(places) for _, now in self.fleets for places in now.struck.values())
        if not added and not struck:
            return "No fact changes."
        return f"{counted(added, 'fact')} added, and {exact(struck)} struck out."

    @property
    def strikes_any(self) -> bool:
        return any(len(places) for _, now in self.fleets for places in now.struck.values())

    def rows(self) -> tuple[RowChange, ...]:
        return tuple(islice(self._rows(), _MOST_CHANGES_LISTED))

    def _rows(self) -> Iterator[RowChange]:
        for old, now in self.fleets:
            for name, places in now.struck.items() if old else ():
                for line in fact_lines(old, name, places) if old else ():
                    yield RowChange(kind="removed", sheet=line.sheet, row=line.row, text=line.text)
            for name, places in now.added.items():
                for line in fact_lines(now.facts, name, places):
                    yield RowChange(kind="added", sheet=line.sheet, row=line.row, text=line.text)


def _read(snapshot: Snapshot, shelf: Shelf[Any], fleet: int, progress: Progress) -> Facts:
    keys = [key for key, book in shelf.held(snapshot).items() if book.fleet == fleet]
    layouts = [layout_of(snapshot, shelf, key, progress) for key in keys]
    return shelf.read(layouts, shelf.has_several(snapshot), progress)


def read_into_facts(
    snapshot: Snapshot, shelf: Shelf[Any], edit: Edit, fleets: Iterable[int], progress: Progress
) -> FactChanges:
    """Complete an edit of a shelf's books: read those of `fleets`, and drop what no book uses any more.

    The facts of every other fleet stay as they are.
    """
    after, changes, stamp = snapshot.after(edit.changes), FactChanges(), Stamp.now()
    held = shelf.held(after).values()
    for key in after[shelf.cells].keys() - {book.cells for book in held}:
        edit.delete(shelf.cells, key)
    for key in after[shelf.facts].keys() - {str(book.fleet) for book in held}:
        edit.delete(shelf.facts, key)
    for fleet in sorted(set(fleets) & {book.fleet for book in held}):
        stored = snapshot[shelf.facts].get(str(fleet))
        old = stored.facts if stored else None
        new = identified(_read(after, shelf, fleet, progress), old, stamp, edit.label)
        progress.report(0.9, "Storing the facts")
        edit.put(shelf.facts, str(fleet), StoredFacts(packed=new.facts.packed()))
        changes.fleets.append((old, new))
    return changes


def refuse_another_reading(snapshot: Snapshot, shelf: Shelf[Any], key: str, progress: Progress) -> None:
    """Stop a change that shows no preview, where reading the book again would by itself change its facts."""
    book = snapshot[shelf.books][key]
    stored = snapshot[shelf.facts].get(str(book.fleet))
    if stored and not book.unconfirmed:
        again = identified(_read(snapshot, shelf, book.fleet, progress), stored.facts, Stamp.now(), "")
        if again.changes_nothing and again.facts.about["unit"] == stored.facts.about["unit"]:
            return
    raise InputError(
        f"This release may read {book.name} differently from the one that imported it. "
        "Choose “How it is read…” first, to see what would change."
    )


def stored_book(snapshot: Snapshot, shelf: Shelf[Stored_co], key: str) -> Stored_co:
    if key not in snapshot[shelf.books]:
        raise InputError("That book is no longer in the project.")
    return shelf.held(snapshot)[key]


def with_correction(
    snapshot: Snapshot, shelf: Shelf[Any], key: str, correction: Correction, progress: Progress
) -> Edit:
    """Return the edit that strikes out the facts of a row, and adds those of the row as it is corrected."""
    book = stored_book(snapshot, shelf, key)
    refuse_another_reading(snapshot, shelf, key, progress.part(0, 0.4))
    edit = Edit(f"Correct row {correction.row}")
    edit.put(shelf.books, key, book.but(options=book.options.corrected(correction)))
    read_into_facts(snapshot, shelf, edit, [book.fleet], progress.part(0.4, 1))
    return edit


def without_book(snapshot: Snapshot, shelf: Shelf[Any], key: str, progress: Progress) -> Edit:
    book = stored_book(snapshot, shelf, key)
    edit = Edit(f"Remove {book.name}").delete(shelf.books, key)
    read_into_facts(snapshot, shelf, edit, [book.fleet], progress)
    return edit
