"""What a project needs to know in order to take a kind of record."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from depotrcm.base.figures import some
from depotrcm.base.progress import Progress
from depotrcm.project.history.books import Shelf
from depotrcm.project.history.faults import news_of_joining, pair_keys, struck_faults_in_books
from depotrcm.project.importing.confirming import (
    confirmation,
    confirmed_options,
    imported_keys,
    marked_book,
    marked_source,
    was_confirmed,
)
from depotrcm.project.importing.planned import Placing, PlannedImport
from depotrcm.project.importing.shelves import layout_of
from depotrcm.project.operations.defects import keep_worn_parts
from depotrcm.project.storage import Snapshot
from depotrcm.tables import Book, Layout, RecordKind, TableOptions, find_layout, reasons_to_doubt

OWN_FILE = 1.0
"""The likeness of a template, a card or an export that the program itself wrote."""


@dataclass(frozen=True)
class Importer:
    """`likeness` says quickly how surely a book is of this kind, from 0 to 1. At 0.5 it is a fault book's rival.

    `remembered` gives the options of an earlier book like it. `holds` tells whether there are books to replace.
    `certain` is a slower test, asked only when another kind seems likelier, that overrules it.
    A kind whose books are stored has a `shelf`. One whose rows wait for an unknown word has `answered_words`.
    """

    kind: RecordKind[Any]
    likeness: Callable[[Snapshot, Book], float]
    read: Callable[[Snapshot, Book, Any, Progress, Placing | None], PlannedImport]
    remembered: Callable[[Snapshot, Book], TableOptions] | None = None
    holds: Callable[[Snapshot], bool] = lambda _: False
    certain: Callable[[Book], bool] = lambda _: False
    shelf: Shelf[Any] | None = None
    answered_words: Callable[[Snapshot], Mapping[str, str]] | None = None

    def plan(
        self,
        snapshot: Snapshot,
        book: Book,
        options: Any,
        progress: Progress,
        placing: Placing | None,
        confirm: bool = False,
    ) -> PlannedImport:
        """Return what importing `book` would do, with the events that it tells of a second time.

        A reading that is neither recognised nor confirmed, now or before, is marked as a guess.
        """
        earlier, struck_before = pair_keys(snapshot), struck_faults_in_books(snapshot)
        worn = keep_worn_parts(snapshot)
        planned = self.read(snapshot, book, options, progress, placing)
        planned = self._marked(snapshot, book, options, planned, confirm)
        if planned.edit.changes:
            planned.edit.changes = worn.changes | planned.edit.changes
        after = snapshot.after(planned.edit.changes)
        joined, asked = news_of_joining(earlier, after)
        warnings = [asked, *planned.warnings] if asked else list(planned.warnings)
        if back := sorted(struck_faults_in_books(after) - struck_before):
            warnings.insert(
                0, f"The book has faults that you struck out, and they would count again: {some(back)}."
            )
        return replace(planned, report=f"{planned.report} {joined}".strip(), warnings=warnings)

    def doubts(self, snapshot: Snapshot, layout: Layout[Any]) -> list[str]:
        """Return why a reading is a guess. There is no reason where it is recognised, or was confirmed before."""
        answered = self.answered_words(snapshot) if self.answered_words else {}
        options = (
            layout.options.but(words={**answered, **layout.options.words}) if answered else layout.options
        )
        found = reasons_to_doubt(replace(layout, options=options))
        if found and (was_confirmed(snapshot, layout) or self.likeness(snapshot, layout.book) == OWN_FILE):
            return []
        return found

    def options_for(self, snapshot: Snapshot, book: Book) -> Any:
        """Return the answers that were given for an earlier book like this one."""
        remembered = self.remembered(snapshot, book) if self.remembered else self.kind.options()
        confirmed = confirmed_options(snapshot, self.kind, book)
        if confirmed is None:
            return remembered
        return confirmed.but(**remembered.model_dump(exclude_defaults=True))

    def _marked(
        self, snapshot: Snapshot, book: Book, options: Any, planned: PlannedImport, confirm: bool
    ) -> PlannedImport:
        edit, after = planned.edit, snapshot.after(planned.edit.changes)
        if self.shelf is None:
            key, layout = "", find_layout(self.kind, book, options)
        elif key := next(imported_keys(self.shelf, edit, after), ""):
            layout = layout_of(after, self.shelf, key, Progress())
        else:
            return planned  # It is the project's own export, and nothing is stored.
        doubts = self.doubts(snapshot, layout)
        if confirm and (doubts or options != self.kind.options()):
            edit.include(confirmation(snapshot, layout))
            doubts = []
        if self.shelf is None:
            # Where a row waits for its unknown word, that word casts no doubt on the rows that are understood.
            lasting = reasons_to_doubt(layout, words_too=False) if doubts and self.answered_words else doubts
            edit.include(marked_source(snapshot, layout, lasting))
            return replace(planned, doubts=doubts)
        edit.include(marked_book(snapshot, after, self.shelf, key, doubts))
        was = snapshot[self.shelf.books].get(key)
        outdated = was.unconfirmed if was and was.guessed else None
        return replace(planned, doubts=doubts, warnings=[own for own in planned.warnings if own != outdated])
