"""What an exported worksheet, filled in elsewhere, would change, shown before anything is."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QHeaderView, QPlainTextEdit, QWidget

from depotrcm.base.exhibits import Column, Table
from depotrcm.base.progress import Progress
from depotrcm.project.importing.worksheets import WorksheetImport, import_worksheet
from depotrcm.project.storage import Snapshot
from depotrcm.tables import Book
from depotrcm_app.background import Job
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.layout import STRETCH, button, column, fill, row, size_within_screen
from depotrcm_app.widgets.table import TableView
from depotrcm_app.workspace import Workspace


class ChangesDialog(QDialog):
    def __init__(self, workspace: Workspace, read: Callable[[Progress], Book], parent: QWidget) -> None:
        super().__init__(parent)
        self._workspace, self._read = workspace, read
        self._found: tuple[Snapshot, WorksheetImport] | None = None
        self.setWindowTitle(tr("Import a worksheet"))
        self.heading, self.changes = label(scale=1.2, bold=True), TableView()
        self.messages = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.remove = QCheckBox(tr("Remove the rows that were deleted from the file"))
        self.remove.setChecked(True)
        self.remove.clicked.connect(lambda: self._compare())
        # The end of a place names the task, and its start the item.
        self.changes.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.again_button = button(tr("Read it again"), self._compare)
        self.apply_button = button(tr("Apply"), self._apply)
        self._listed = self.changes.with_filter()
        buttons = row(
            self.remove, STRETCH, self.again_button, self.apply_button, button(tr("Cancel"), self.reject)
        )
        fill(
            self, column(self.heading, self.messages, self._listed, QWidget(), buttons, grow=self._listed), 10
        )
        self.finished.connect(lambda: workspace.background.drop(self, "compare"))
        size_within_screen(self, 1120, 540)
        self._compare()

    def _compare(self) -> None:
        snapshot, remove, read = self._workspace.snapshot, self.remove.isChecked(), self._read
        self._say(tr("Reading the worksheet…"), [], listed=False)

        def work(progress: Progress) -> tuple[WorksheetImport, Table]:
            found = import_worksheet(snapshot, read(progress.part(0, 0.2)), progress.part(0.2, 1), remove)
            titles = (tr("Change"), tr("Where"), tr("What"), tr("In the project"), tr("In the file"))
            rows = [(tr(c.action), c.place, tr(c.what), c.before, c.after) for c in found.changes]
            return found, Table(tr("Changes"), list(map(Column, titles)), rows)

        job = Job(
            tr("Reading the worksheet"),
            work,
            lambda done: self._show(snapshot, *done),
            self._refuse,
            self.reject,
        )
        self._workspace.background.start(self, "compare", job)

    def _say(self, heading: str, messages: list[str], listed: bool) -> None:
        self.heading.setText(heading)
        self.messages.setPlainText("\n".join(messages[:200]))
        self.messages.setVisible(bool(messages))
        self.messages.setMaximumHeight(90 if listed else 10_000)
        self._listed.setVisible(listed)
        self.apply_button.setEnabled(listed)

    def _show(self, snapshot: Snapshot, found: WorksheetImport, table: Table) -> None:
        self._found = snapshot, found
        self.changes.show_table(table)
        self.changes.setColumnWidth(1, 420)
        for index in (3, 4):
            self.changes.horizontalHeader().setSectionResizeMode(index, QHeaderView.ResizeMode.Stretch)
        self._say(found.summary, list(found.warnings), listed=bool(found.changes))

    def _refuse(self, text: str) -> None:
        heading, *cells = text.splitlines()
        self._say(heading, cells, listed=False)

    def _apply(self) -> None:
        if self._found:
            snapshot, found = self._found
            if self._workspace.apply(found.edit, snapshot):
                self._workspace.tell(tr("The worksheet is imported. {}").format(found.summary))
            self.accept()
