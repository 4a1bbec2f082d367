"""What a project needs to know in order to take a kind of record."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from depotrcm.base.figures import some
from depotrcm.base.progress import Progress
from depotrcm.project.history.faults import news_of_joining, pair_keys, struck_faults_in_books
from depotrcm.project.importing.planned import Placing, PlannedImport
from depotrcm.project.operations.defects import keep_worn_parts
from depotrcm.project.storage import Snapshot
from depotrcm.tables import Book, RecordKind, TableOptions


@dataclass(frozen=True)
class Importer:
    """`likeness` says quickly how surely a book is of this kind, from 0 to 1. At 0.5 it is a fault book's rival.

    `remembered` gives the options of an earlier book like it. `holds` tells whether there are books to replace.
    `certain` is a slower test, asked only when another kind seems likelier, that overrules it.
    """

    kind: RecordKind[Any]
    likeness: Callable[[Snapshot, Book], float]
    read: Callable[[Snapshot, Book, Any, Progress, Placing | None], PlannedImport]
    remembered: Callable[[Snapshot, Book], TableOptions] | None = None
    holds: Callable[[Snapshot], bool] = lambda _: False
    certain: Callable[[Book], bool] = lambda _: False

    def plan(
        self, snapshot: Snapshot, book: Book, options: Any, progress: Progress, placing: Placing | None
    ) -> PlannedImport:
        """Return what importing `book` would do, with the events that it tells of a second time."""
        earlier, struck_before = pair_keys(snapshot), struck_faults_in_books(snapshot)
        worn = keep_worn_parts(snapshot)
        planned = self.read(snapshot, book, options, progress, placing)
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

    def options_for(self, snapshot: Snapshot, book: Book) -> Any:
        return self.remembered(snapshot, book) if self.remembered else self.kind.options()
