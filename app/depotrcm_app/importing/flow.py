"""From a file or the clipboard, through the import dialog of its kind, into the project and on to its tab."""

import importlib
import importlib.util
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from depotrcm.base.progress import Progress
from depotrcm.project.chain import out_of_date
from depotrcm.project.history.books import Shelf
from depotrcm.project.importing import Importer, Placing, PlannedImport, importer_for, importers
from depotrcm.project.importing.questions import Interview
from depotrcm.project.storage import Snapshot
from depotrcm.rcm.sheet import is_worksheet
from depotrcm.tables import Book, RecordKind, TableOptions, find_layout, pasted_book, read_book
from depotrcm_app.background import Job
from depotrcm_app.importing.dialog import ImportDialog, Plan
from depotrcm_app.places import TABS
from depotrcm_app.text import tr
from depotrcm_app.widgets.files import ask_to_open
from depotrcm_app.workspace import Place, Workspace

# The package that shows each kind of record, and what the dialog calls a book of that kind.
_KINDS = {
    "faults": ("faults", "Faults or lives"),
    "work": ("fleet", "Work done"),
    "readings": ("fleet", "Odometer readings"),
    "defects": ("fleet", "A list of defects"),
    "measurements": ("wear", "Wear measurements"),
    "worksheet": ("worksheet", "An FMEA or a task list"),
}
_OTHER_KIND = "To read it as another kind of record, remove this book and import the file again."
_FILES = "Tables (*.xlsx *.xlsm *.xlsb *.xls *.ods *.csv *.tsv *.txt *.htm* *.mht *.xml);;All files (*)"


def _dialog_for(kind: str) -> type[ImportDialog]:
    """Return the dialog that the kind's tab lists in `import_dialog.DIALOGS`, or else the plain one."""
    package = f"depotrcm_app.{_KINDS[kind][0]}"
    if not (importlib.util.find_spec(package) and importlib.util.find_spec(f"{package}.import_dialog")):
        return ImportDialog
    own: dict[str, type[ImportDialog]] = getattr(
        importlib.import_module(f"{package}.import_dialog"), "DIALOGS", {}
    )
    return own.get(kind, ImportDialog)


def _plan(
    importer: Importer,
    now: Snapshot,
    book: Book,
    options: TableOptions,
    progress: Progress,
    placing: Placing | None,
) -> PlannedImport:
    planned = importer.plan(now, book, options, progress, placing, confirm=True)
    # The window asks this as soon as the edit is applied, and should find it worked out.
    out_of_date(now.after(planned.edit.changes))
    return planned


@dataclass(frozen=True)
class _Found:
    book: Book
    importer: Importer
    options: TableOptions
    doubts: Sequence[str]


class Importing(QObject):
    """Each way in takes the `kinds` that the user has asked for. With none, the book may be of any kind."""

    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent)
        self._workspace, self._parent = workspace, parent
        self.dialog: ImportDialog | None = None

    def ask(self, *kinds: str) -> None:
        if path := ask_to_open(self._parent, tr("Import"), tr(_FILES)):
            self.read(path, *kinds)

    def read(self, path: Path, *kinds: str) -> None:
        self._start(path.name, lambda progress: read_book(path, None, progress), path, kinds)

    def paste(self, *kinds: str) -> None:
        if (text := QGuiApplication.clipboard().text()).strip():
            self._start(tr("the clipboard"), partial(pasted_book, text), None, kinds)
        else:
            self._workspace.tell(tr("Copy the cells in Excel first, with their header row."))

    def reopen(
        self,
        shelf: Shelf[Any],
        key: str,
        plan_change: Callable[[Snapshot, str, Any, Progress], PlannedImport],
    ) -> None:
        """Let the user read again a book that the project holds. `plan_change` runs in the background."""
        snapshot = self._workspace.snapshot
        stored = snapshot[shelf.books][key]
        doubts = [tr("It was imported on a guess.")] if stored.guessed else []

        def plan(_: Book, chosen: TableOptions, progress: Progress, __: Placing | None) -> PlannedImport:
            return plan_change(snapshot, key, chosen, progress)

        def show(book: Book) -> None:
            dialog = self._open(snapshot, shelf.kind, book, stored.options, plan, None, doubts)
            dialog.kind_chosen.connect(lambda: dialog.notice.say(tr(_OTHER_KIND), "note"))
            dialog.setWindowTitle(tr("How {} is read").format(book.name))
            dialog.import_button.setText(tr("Apply"))

        self._workspace.background.start(
            self, "read", Job(tr("Reading the book"), lambda _: shelf.cells_of(snapshot, key), show)
        )

    def _start(
        self,
        name: str,
        read: Callable[[Progress], Book],
        path: Path | None,
        kinds: tuple[str, ...],
        interview: Interview | None = None,
    ) -> None:
        snapshot = self._workspace.snapshot

        def work(progress: Progress) -> _Found | None:
            book = read(progress)
            if is_worksheet(book):
                return None
            importer = importer_for(snapshot, book, kinds)
            options = importer.options_for(snapshot, book)
            if path and book.warnings and options.encoding:
                book = read_book(path, options.encoding, progress)
            else:
                options = options.but(encoding=None)
            layout = find_layout(importer.kind, book, options, progress)
            return _Found(book, importer, options, importer.doubts(snapshot, layout))

        job = Job(tr("Reading {}").format(name), work, partial(self._confirm, path, interview))
        self._workspace.background.start(self, "read", job)

    def _confirm(self, path: Path | None, interview: Interview | None, found: _Found | None) -> None:
        if found is None:
            # The program's own worksheet is merged by its ids, in that tab's own dialog.
            self._workspace.go_to(Place("worksheet", file=path))
            return
        now, book, importer = self._workspace.snapshot, found.book, found.importer
        reread = partial(read_book, path) if path and book.separator is not None else None
        plan = partial(_plan, importer, now)
        dialog = self._open(now, importer.kind, book, found.options, plan, reread, found.doubts, interview)
        dialog.placing.setVisible(importer.holds(now))
        dialog.offer_kinds({name: tr(title) for name, (_, title) in _KINDS.items() if name in importers()})
        dialog.kind_chosen.connect(
            lambda kind, answered: self._start(book.name, lambda _: book, path, (kind,), answered)
        )

    def _open(
        self,
        snapshot: Snapshot,
        kind: RecordKind[TableOptions],
        book: Book,
        options: TableOptions,
        plan: Plan,
        reread: Callable[[str | None], Book] | None,
        doubts: Sequence[str],
        interview: Interview | None = None,
    ) -> ImportDialog:
        if self.dialog:
            self.dialog.reject()
        self.dialog = dialog = _dialog_for(kind.name)(
            kind, book, options, plan, self._workspace.background, self._parent, reread, doubts, interview
        )
        dialog.finished.connect(partial(self._finished, snapshot))
        dialog.open()
        return dialog

    def _finished(self, snapshot: Snapshot, accepted: int) -> None:
        dialog, self.dialog = self.dialog, None
        if dialog is None:
            return
        dialog.deleteLater()
        if accepted and dialog.planned and self._workspace.apply(dialog.planned.edit, snapshot):
            if dialog.kind.name == "measurements":
                self._workspace.go_to(Place("faults", page="Measurements"))
            elif (tab := _KINDS[dialog.kind.name][0]) in TABS:
                self._workspace.go_to(Place(tab))
            if dialog.planned.report:
                self._workspace.tell(dialog.planned.report)
