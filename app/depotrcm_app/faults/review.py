"""Names that may be one, and the books that the project holds."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from depotrcm.base.exhibits import Column, Table
from depotrcm.project.history.books import books
from depotrcm.project.importing.faults import merge_names, remove_book
from depotrcm.project.storage import Snapshot
from depotrcm.records.faults import FAULTS, FaultLog
from depotrcm_app.importing.tables import changes_table
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import ChoiceField
from depotrcm_app.widgets.layout import STRETCH, button, column, fill, row, split
from depotrcm_app.widgets.table import TableView
from depotrcm_app.workspace import Workspace


class NamesPage(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._pairs: list[tuple[str, str, str, bool]] = []
        self.table, self.name, self.into = TableView(), ChoiceField({}), ChoiceField({})
        self.merge_button = button(tr("Merge"), self._toggle)
        self.own_button = button(tr("Merge these"), self._merge_own)
        self.table.row_chosen.connect(self._chosen)
        self.table.row_opened.connect(self._toggle)
        for field, name in ((self.name, "Component"), (self.into, "Read it as")):
            field.setAccessibleName(tr(name))
            field.setMinimumWidth(190)
        advice = label(
            tr(
                "Names that differ only in case or spacing are already one. These are merged only if you say so."
            )
        )
        own = (
            label(tr("Or read the component"), wrap=False),
            self.name,
            label(tr("as"), wrap=False),
            self.into,
            self.own_button,
        )
        fill(self, column(advice, self.table, row(self.merge_button, STRETCH, *own), grow=self.table), 6)

    def show_log(self, log: FaultLog, snapshot: Snapshot) -> None:
        merged = {
            (role, *pair)
            for book in books(snapshot).values()
            for role, names in book.options.merges.items()
            for pair in names.items()
        }
        self._pairs = [(near.role, near.name, near.like, False) for near in log.near_matches]
        renamed = {pair for book in books(snapshot).values() for pair in book.renamed.items()}
        joinable = [
            ("component", now, was, False)
            for now, was in sorted(renamed)
            if now in log.groups and was not in log.groups
        ]
        self._pairs += joinable
        self._pairs += [(role, name, into, True) for role, name, into in sorted(merged)]
        counts = [near.rows for near in log.near_matches] + [None] * (len(joinable) + len(merged))
        rows = [
            (
                tr(FAULTS.roles[role].title),
                name,
                count,
                like,
                tr("Merged" if done else "Kept apart" if count else "Renamed in the book"),
            )
            for (role, name, like, done), count in zip(self._pairs, counts, strict=True)
        ]
        self.table.show_table(
            Table(
                tr("Names"), [Column(tr(title)) for title in ("Kind", "Name", "Rows", "Is like", "Now")], rows
            )
        )
        for field in (self.name, self.into):
            field.set_choices({name: name for name in log.groups})
        self.own_button.setEnabled(len(log.groups) > 1)
        self.merge_button.setEnabled(False)
        self.table.choose_row(0)

    def _chosen(self, place: int) -> None:
        self.merge_button.setEnabled(True)
        self.merge_button.setText(tr("Separate again") if self._pairs[place][3] else tr("Merge"))

    def _toggle(self) -> None:
        if (place := self.table.current_row) is not None:
            role, name, like, merged = self._pairs[place]
            self._merge(role, name, None if merged else like)

    def _merge_own(self) -> None:
        if self.name.value() == self.into.value():
            self._workspace.tell(tr("Choose two different components to merge."))
        else:
            self._merge("component", self.name.value(), self.into.value())

    def _merge(self, role: str, name: str, into: str | None) -> None:
        self._workspace.apply_in_background(
            tr("Merging names"), lambda now, progress: merge_names(now, role, name, into, progress)
        )


class BooksPage(QWidget):
    def __init__(self, workspace: Workspace, reopen: Callable[[str], None]) -> None:
        super().__init__()
        self._workspace = workspace
        self._keys: list[str] = []
        self.table, self.changes, self.report = TableView(), TableView(), label()
        self.changes.horizontalHeader().setStretchLastSection(True)
        self.table.row_chosen.connect(self._chosen)
        self.reopen_button = button(tr("How it is read…"), lambda: reopen(self.current))
        self.remove_button = button(tr("Remove from the project"), self._remove)
        left = column(self.table, row(self.reopen_button, self.remove_button, STRETCH), grow=self.table)
        fill(self, split((left, 480), (column(self.report, self.changes, grow=self.changes), 820)), 6)

    @property
    def current(self) -> str:
        return self._keys[self.table.current_row or 0]

    def show_books(self, snapshot: Snapshot) -> None:
        held = books(snapshot)
        self._keys, self._held = list(held), list(held.values())
        rows = [(book.name, len(book.options.corrections)) for book in self._held]
        self.table.show_table(Table(tr("Books"), [Column(tr("Book")), Column(tr("Rows corrected"))], rows))
        self.table.choose_row(len(rows) - 1)

    def _chosen(self, place: int) -> None:
        self.report.setText(self._held[place].report or tr("This book has been imported once."))
        self.changes.show_table(changes_table(self._held[place].changes))

    def _remove(self) -> None:
        key = self.current
        self._workspace.apply_in_background(
            tr("Removing the book"), lambda now, progress: remove_book(now, key, progress)
        )
