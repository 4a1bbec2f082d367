"""The item tree, beside the guided view or the grids of whatever is chosen in it."""

from collections.abc import Callable
from functools import cached_property, partial
from itertools import islice

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QMenu, QPushButton, QStackedWidget, QTabBar, QWidget
from shiboken6 import isValid

from depotrcm.base.progress import Progress
from depotrcm.project.history.faults import components
from depotrcm.project.programme import ITEMS, WORKSHEET, worksheet
from depotrcm.project.storage import Snapshot
from depotrcm.rcm import Worksheet, completeness, next_open, search, tasks_in_force
from depotrcm.rcm.sheet import is_worksheet
from depotrcm.reports.paper import Report
from depotrcm.reports.worksheet import worksheet_report
from depotrcm.tables import pasted_book, read_book
from depotrcm_app.background import Job
from depotrcm_app.importing.flow import Importing
from depotrcm_app.tab import Medium, Tab
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import finish_typing
from depotrcm_app.widgets.files import ask_to_open
from depotrcm_app.widgets.layout import STRETCH, EmptyOr, button, column, fill, row, split
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.worksheet.answers_dialog import AnswersDialog
from depotrcm_app.worksheet.branch_actions import BranchActions
from depotrcm_app.worksheet.changes_dialog import ChangesDialog
from depotrcm_app.worksheet.editing import Editing, Position, later_open_page
from depotrcm_app.worksheet.finder import Finder
from depotrcm_app.worksheet.grid_view import GridView, rows_within
from depotrcm_app.worksheet.guided import GuidedView
from depotrcm_app.worksheet.item_bar import ItemBar
from depotrcm_app.worksheet.item_tree import ItemTree
from depotrcm_app.worksheet.matrix_dialog import MatrixDialog
from depotrcm_app.worksheet.overview import Overview
from depotrcm_app.worksheet.starting import CopyUnitDialog, FaultBookDialog
from depotrcm_app.worksheet.statutes_dialog import StatutesDialog
from depotrcm_app.workspace import Place, Workspace

# Items of about this much JSON, which is some 150 failure modes, can be read between two frames.
_ITEMS_WORTH_COUNTING = 2_000
# Forgetting an item takes about as long as reading so many characters.
_LIKE_READING = 500
_QUICK_TO_READ = 200_000


class WorksheetTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.editing = editing = Editing(workspace, self)
        editing.moved.connect(self._show_position)
        self.dialog: QDialog | None = None
        self.importing = Importing(workspace, self)
        self._waiting: Place | None = None
        self._to_fill_in = False
        self._focused: QWidget | None = None
        self.tree, self.item_bar = ItemTree(editing), ItemBar(editing)
        self.branch, self.finder = BranchActions(editing, self.tree), Finder(editing, self.tree)
        self.branch.name_wanted.connect(self.item_bar.start_naming)
        self.branch.worksheet_pasted.connect(self._import_pasted)
        self.item_bar.named.connect(self.tree.setFocus)
        self.views = QTabBar(expanding=False, drawBase=False)
        for title in (tr("&Guided"), tr("G&rid")):
            self.views.addTab(title)
        self.views.currentChanged.connect(self._switch_view)
        self.breaches = Notice(tr("Show"), self._show_breach)
        self._pages, self._loading = QStackedWidget(), label(tr("Reading the worksheet…"))
        self._loading.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.buttons = self._make_buttons()
        self._lay_out()
        for keys, action in (("Ctrl+F", self.finder.start), ("F8", self.go_to_next_open), ("F6", self._hop)):
            QShortcut(QKeySequence(keys), self, action)

    def _make_buttons(self) -> dict[str, QPushButton]:
        arrange = QPushButton(tr("&Arrange"))
        arrange.setMenu(self.branch.menu)
        bring, sources = QPushButton(tr("Import")), QMenu(self)
        bring.setMenu(sources)
        self.sources = {
            "file": sources.addAction(
                tr("An FMEA, a task list or an exported worksheet…"), self._ask_to_import
            ),
            "clipboard": sources.addAction(
                tr("Cells copied from Excel, with their headers…"), self._import_pasted
            ),
            "faults": sources.addAction(tr("The components of the fault book…"), self._start_from_faults),
            "project": sources.addAction(tr("A unit of another project…"), self._ask_for_project),
        }
        return {
            "unit": button(tr("Add a unit"), lambda: self.branch.add(None)),
            "item": button(tr("Add an &item"), self.branch.add_next),
            "arrange": arrange,
            "next": button(tr("Next unanswered (F8)"), self.go_to_next_open),
            "statutes": button(tr("Statutes…"), lambda: self._open(StatutesDialog(self.editing, self))),
            "matrix": button(tr("Risk matrix…"), lambda: self._open(MatrixDialog(self.editing, self))),
            "import": bring,
            "export": button(tr("Export to Excel…"), partial(self.send_out, "excel")),
            "first": button(tr("Add the first unit"), lambda: self.branch.add(None)),
            "paste": button(tr("Paste from Excel"), self.branch.actions["paste"].trigger),
            "template": button(tr("Save an Excel template…"), partial(self.send_out, "excel")),
            "first import": button(tr("Import an FMEA or a task list…"), self._ask_to_import),
            "faults": button(tr("Start from the fault book…"), self._start_from_faults),
            "project": button(tr("Copy from another project…"), self._ask_for_project),
        }

    def _lay_out(self) -> None:
        def buttons(*names: str) -> list[QPushButton]:
            return [self.buttons[name] for name in names]

        left = column(row(*buttons("unit", "item", "arrange")), self.finder)
        tools = row(self.views, *buttons("next"), STRETCH, *buttons("statutes", "matrix", "import", "export"))
        right = column(
            tools, self.item_bar, self._pages, self.item_bar.problem, self.breaches, grow=self._pages
        )
        body = split((left, 330), (right, 1010))
        body.setStretchFactor(1, 1)
        self._content = EmptyOr(
            body,
            tr("No items yet"),
            tr(
                "Start from what the depot has, or break the vehicle down into the units that are exchanged whole."
            ),
            column(
                row(*buttons("faults", "first import", "project")),
                row(*buttons("first", "paste", "template")),
            ),
        )
        self._content.addWidget(self._loading)
        fill(self, self._content)

    @cached_property
    def guided(self) -> GuidedView:
        view = GuidedView(self.editing)
        view.next_open_wanted.connect(self.go_to_next_open)
        return view

    @cached_property
    def grid(self) -> GridView:
        view = GridView(self.editing)
        view.opened.connect(self._open_guided)
        view.answers_wanted.connect(lambda rows: self._open(AnswersDialog(self.editing, rows, self)))
        for grid in (view.modes, view.tasks):
            grid.worksheet_pasted.connect(self._import_pasted)
        return view

    @cached_property
    def overview(self) -> Overview:
        return Overview(self.editing)

    @property
    def view(self) -> GuidedView | GridView | Overview:
        return self.grid if self.views.currentIndex() else self.guided if self.editing.item else self.overview

    def refresh(self, snapshot: Snapshot, before: Snapshot | None) -> None:
        self.workspace.background.drop(self, "read")
        if _unread_size(snapshot, self.editing.shown) <= _QUICK_TO_READ:
            self._show(snapshot)
            return
        if self._content.currentWidget() is not self._loading:
            self._focused = self.focusWidget()
            self._content.setCurrentWidget(self._loading)

        def read(progress: Progress) -> None:
            items = snapshot[ITEMS]
            for index, item in enumerate(items.values()):
                progress.report(index / len(items))
                tasks_in_force(item)
            sheet = worksheet(snapshot)
            sheet.breaches()
            completeness(sheet)
            search(sheet, "")
            rows_within(sheet, None)

        def stopped(text: str = "") -> None:
            self._loading.setText(text or tr("Reading was cancelled. Come back to this tab to go on."))

        self._loading.setText(tr("Reading the worksheet…"))
        job = Job(tr("Reading the worksheet"), read, lambda _: self._show(snapshot), stopped, stopped)
        self.workspace.background.start(self, "read", job)

    def reveal(self, place: Place) -> None:
        if file := place.file:
            self._open(ChangesDialog(self.workspace, lambda progress: read_book(file, None, progress), self))
        elif self._content.currentWidget() is self._loading:
            self._waiting = place
        elif place.task in {statute.id for statute in self.editing.sheet.statutes.values()}:
            self._open(dialog := StatutesDialog(self.editing, self))
            dialog.show_statute(place.task)
        elif position := _position(self.editing.sheet, place):
            self.finder.editor.clear()
            self._open_guided(position) if place.task else self.editing.go(position)

    def report(self) -> tuple[str, Callable[[Progress], Report]]:
        finish_typing()
        snapshot, to_fill_in = self.workspace.snapshot, self._to_fill_in
        name = tr("{} worksheet").format(self.workspace.project.path.stem)
        return name, lambda _: worksheet_report(snapshot, to_fill_in)

    def send_out(self, medium: Medium) -> None:
        self._to_fill_in = medium == "excel"
        super().send_out(medium)

    def go_to_next_open(self) -> None:
        finish_typing()
        editing, at = self.editing, self.editing.at
        mode = editing.mode
        if mode and (later := later_open_page(mode, at.page)):
            editing.turn_to(later)
        elif spot := next_open(editing.sheet, at.item, at.mode):
            editing.go(Position(spot.item.id, spot.mode.id if spot.mode else None))
        else:
            self.workspace.tell(tr("Every question is answered."))
            return
        self.view.start_typing()

    def _show(self, snapshot: Snapshot) -> None:
        before = self.editing.shown
        self.editing.take(snapshot)
        if before is None:
            analysed = (item.id for item in self.editing.sheet.walk() if item.functions or item.tasks)
            self.editing.settle(Position(next(analysed, None)))
        if not snapshot.same(before, *WORKSHEET):
            found = self.editing.sheet.breaches()
            more = tr(" Other tasks that exceed a statute: {}.").format(len(found) - 1) * (len(found) > 1)
            self.breaches.say(
                f"{found[0].task.description:.80}: {found[0].text}{more}" if found else "", "error"
            )
        self._content.show_content(bool(self.editing.sheet.items or self.editing.sheet.statutes))
        for way in (self.buttons["faults"], self.sources["faults"]):
            way.setEnabled(bool(components(snapshot)))
        self._show_position()
        if self._focused and isValid(self._focused) and self._focused.isVisible():
            self._focused.setFocus()
        self._focused = None
        if waiting := self._waiting:
            self._waiting = None
            self.reveal(waiting)

    def _show_position(self) -> None:
        view = self.view
        if self._pages.indexOf(view) < 0:
            self._pages.addWidget(view)
        for part in (self.tree, self.finder, self.branch, self.item_bar, view):
            part.refresh()
        self._pages.setCurrentWidget(view)

    def _switch_view(self) -> None:
        self.editing.go(self.editing.at)

    def _open_guided(self, position: Position) -> None:
        self.views.setCurrentIndex(0)
        self.editing.go(position)
        self.view.start_typing()

    def _hop(self) -> None:
        """Move the focus round the tree, the view, and in the grid view its tasks."""
        if self.tree.hasFocus():
            self.view.start_typing()
        elif self.views.currentIndex() and self.grid.modes.hasFocus():
            self.grid.tasks.setFocus()
        else:
            self.finder.editor.clear()
            self.tree.setFocus()

    def _show_breach(self) -> None:
        for breach in self.editing.sheet.breaches()[:1]:
            self.reveal(Place("worksheet", item=breach.item.id if breach.item else None, task=breach.task.id))

    def _open(self, dialog: QDialog) -> None:
        finish_typing()
        if self.dialog:
            self.dialog.reject()
            self.dialog.deleteLater()
        self.dialog = dialog
        dialog.open()

    def _ask_to_import(self) -> None:
        self.importing.ask("worksheet")

    def _import_pasted(self) -> None:
        text = QGuiApplication.clipboard().text()

        def told(own: bool) -> None:
            if own:
                self._open(ChangesDialog(self.workspace, partial(pasted_book, text), self))
            else:
                self.importing.paste("worksheet")

        def tell(progress: Progress) -> bool:
            return bool(text.strip()) and is_worksheet(pasted_book(text, progress))

        self.workspace.background.start(self, "paste", Job(tr("Reading the clipboard"), tell, told))

    def _start_from_faults(self) -> None:
        self._open(FaultBookDialog(self.editing, self))

    def _ask_for_project(self) -> None:
        if path := ask_to_open(self, tr("Copy a unit from"), tr("Projects (*.depot)")):
            self._open(CopyUnitDialog(self.editing, path, self))


def _unread_size(snapshot: Snapshot, read: Snapshot | None) -> int:
    if snapshot.same(read, ITEMS):
        return 0
    known = read.contents.get(ITEMS.name, {}) if read else {}
    now = snapshot.contents.get(ITEMS.name, {})
    fresh = (len(stored.text) for key, stored in now.items() if known.get(key) is not stored)
    unread = list(islice(fresh, _ITEMS_WORTH_COUNTING))
    # An edit of one item, however large, reuses what is known of its other failure modes.
    return (0 if read and len(unread) == 1 else sum(unread)) + _LIKE_READING * max(len(known) - len(now), 0)


def _position(sheet: Worksheet, place: Place) -> Position | None:
    """Return where an item, or a task, is. `place.task` may also be the id of a failure mode."""
    items = [sheet.items[place.item]] if place.item and place.item in sheet.items else sheet.items.values()
    for item in items if place.task else ():
        for _, mode in item.modes():
            if mode.id == place.task:
                return Position(item.id, mode.id)
            for task in mode.tasks:
                if task.id == place.task:
                    return Position(item.id, mode.id, task.type, task.id)
        if any(task.id == place.task for task in item.tasks):
            return Position(item.id, task=place.task)
    return Position(place.item) if place.item in sheet.items else None
