"""Starting from what there is: the components of the fault book, or a unit of another project."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QDialog, QHeaderView, QWidget

from depotrcm.base.exhibits import Cell, Column, Table
from depotrcm.base.progress import Progress
from depotrcm.project.importing.worksheets import (
    Logged,
    copy_unit,
    item_for,
    logged_components,
    started,
    worksheet_in,
)
from depotrcm.project.storage import Edit
from depotrcm.rcm import Item, Worksheet, completeness
from depotrcm_app.background import Job
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.layout import STRETCH, button, column, fill, row, size_within_screen
from depotrcm_app.widgets.table import TableView
from depotrcm_app.worksheet.editing import Editing, Position


class _Chooser(QDialog):
    """A table that is read in the background, of which some rows are chosen."""

    def __init__(self, editing: Editing, parent: QWidget, title: str, verb: str) -> None:
        super().__init__(parent)
        self.editing = editing
        self.setWindowTitle(title)
        self.advice, self.table = label(tr("Reading…")), TableView()
        self.add_button = button(verb, self._finish)
        self.add_button.setEnabled(False)
        self.table.selectionModel().selectionChanged.connect(
            lambda: self.add_button.setEnabled(bool(self._chosen()))
        )
        buttons = row(STRETCH, self.add_button, button(tr("Cancel"), self.reject))
        fill(self, column(self.advice, self.table, buttons, grow=self.table), 10)
        self.finished.connect(lambda: editing.workspace.background.drop(self, "read"))
        size_within_screen(self, 1000, 440)

    def take(self, places: Sequence[int]) -> None:
        raise NotImplementedError

    def _chosen(self) -> list[int]:
        return sorted(
            int(self.table.cells.order[i.row()]) for i in self.table.selectionModel().selectedRows()
        )

    def _finish(self) -> None:
        self.take(self._chosen())
        self.accept()


class FaultBookDialog(_Chooser):
    def __init__(self, editing: Editing, parent: QWidget) -> None:
        super().__init__(editing, parent, tr("Start from the fault book"), tr("Add and link them"))
        snapshot, sheet = editing.workspace.snapshot, editing.sheet
        self._logged: list[Logged] = []

        def read(_: Progress) -> tuple[list[Logged], Table]:
            found = logged_components(snapshot)
            return found, _table(found, sheet)

        job = Job(
            tr("Reading the fault book"),
            read,
            lambda done: self._show(*done),
            self.advice.setText,
            self.reject,
        )
        editing.workspace.background.start(self, "read", job)

    def _show(self, found: list[Logged], table: Table) -> None:
        self._logged = found
        self.advice.setText(
            tr(
                "The worst come first. Each selected component becomes a linked item with these failure modes. "
                "An item that has modes already only gets fresh figures. No question is answered for you."
            )
            if found
            else tr("The project has no fault book yet. Import one in the Fault data tab.")
        )
        self.table.show_table(table)
        self.table.horizontalHeader().setSectionResizeMode(
            len(table.columns) - 1, QHeaderView.ResizeMode.Stretch
        )
        self.table.selectAll()

    def take(self, places: Sequence[int]) -> None:
        chosen = [self._logged[place] for place in places]
        size = sum(len(logged.modes) + 1 for logged in chosen)
        self.editing.change(self.windowTitle(), size, lambda sheet, _: started(sheet, chosen), follow=True)


def _table(found: list[Logged], sheet: Worksheet) -> Table:
    items = [item_for(sheet, logged.total.name) for logged in found]
    columns: dict[str, list[Cell]] = {
        tr("Component"): [logged.total.name for logged in found],
        tr("On a vehicle"): [logged.quantity for logged in found],
        tr("Faults"): [logged.total.faults for logged in found],
        tr("Cost"): [logged.total.cost for logged in found],
        tr("Downtime"): [logged.total.downtime for logged in found],
        tr("In the worksheet"): [f"{sheet.number(item)} {item.name}" if item else None for item in items],
        tr("Failure modes"): [
            ", ".join(f"{m.name} ({m.faults:,})" for m in logged.modes) for logged in found
        ],
    }
    shown = {
        title: cells for title, cells in columns.items() if not found or any(c is not None for c in cells)
    }
    return Table(tr("Components"), list(map(Column, shown)), list(zip(*shown.values(), strict=True)))


class CopyUnitDialog(_Chooser):
    def __init__(self, editing: Editing, path: Path, parent: QWidget) -> None:
        super().__init__(editing, parent, tr("Copy a unit from {}").format(path.name), tr("Copy"))
        self._other = Worksheet({})

        def read(_: Progress) -> Worksheet:
            completeness(sheet := worksheet_in(path))
            return sheet

        job = Job(tr("Reading {}").format(path.name), read, self._show, self.advice.setText, self.reject)
        editing.workspace.background.start(self, "read", job)

    def _show(self, other: Worksheet) -> None:
        self._other, counts = other, {unit.id: completeness(other, unit.id) for unit in other.children(None)}
        self.advice.setText(
            tr(
                "The selected units come with their answers, tasks and statutes. Fits and studies stay behind. "
                "Check that the answers hold for this vehicle and its routes."
            )
        )
        rows = [(u.number, u.name, counts[u.id].modes, counts[u.id].complete) for u in other.children(None)]
        titles = (tr("No."), tr("Unit"), tr("Failure modes"), tr("Of them complete"))
        self.table.show_table(Table(tr("Units"), list(map(Column, titles)), rows))
        self.table.choose_row(0)

    def take(self, places: Sequence[int]) -> None:
        editing, other, snapshot = self.editing, self._other, self.editing.workspace.snapshot
        units = [other.children(None)[place] for place in places]

        def build(_: Progress) -> tuple[Edit, Item]:
            whole = Edit(tr("Copy from another project"))
            for unit in units:
                edit, top = copy_unit(snapshot.after(whole.changes), other, unit)
                whole.include(edit)
            return whole, top

        def done(built: tuple[Edit, Item]) -> None:
            if editing.is_current(snapshot):
                editing.apply(built[0], Position(built[1].id))

        editing.workspace.background.start(editing, "copy", Job(tr("Copying"), build, done))
