"""What is pressing, over the grid of every vehicle and package, beside the chosen vehicle."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import QAbstractItemView, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from depotrcm.project.operations.due import Job, OneOff, Visit, drop_reports, without_included
from depotrcm.tables import key_of
from depotrcm_app.fleet.contents import Contents
from depotrcm_app.fleet.vehicle_pane import VehiclePane
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.layout import STRETCH, button, column, fill, row, split
from depotrcm_app.widgets.table import Index, TableView
from depotrcm_app.workspace import Workspace

_TINTS = {"overdue": (213, 60, 0, 95), "due soon": (230, 159, 0, 80), "unknown": (138, 138, 138, 85)}


class _Tinted(QStyledItemDelegate):
    """Colours a cell by the state of its job, and slants an estimated figure."""

    def __init__(
        self, view: TableView, job_at: Callable[[int, int], Job | OneOff | None], slanted: bool
    ) -> None:
        super().__init__(view)
        self._view, self._job_at, self._slanted = view, job_at, slanted

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        job = self._job_at(int(self._view.cells.order[index.row()]), index.column())
        if job and job.state in _TINTS:
            option.backgroundBrush = QBrush(QColor(*_TINTS[job.state]))
        if self._slanted and isinstance(job, Job) and job.estimated:
            font = option.font
            font.setItalic(True)
            option.font = font


class DuePage(QWidget):
    """`record` asks for the chosen visits to be recorded. The choice is in whichever table was last used."""

    record = Signal(list)

    def __init__(self, workspace: Workspace, *actions: QWidget) -> None:
        super().__init__()
        self._workspace = workspace
        self.contents: Contents | None = None
        self.pressing, self.grid, self.vehicle = TableView(), TableView(), VehiclePane(workspace)
        self.pressing.setItemDelegate(
            _Tinted(self.pressing, lambda r, c: None if c else self._listed(r), False)
        )
        self.pressing.horizontalHeader().setStretchLastSection(True)
        self.pressing.row_chosen.connect(lambda place: self._chosen(self._listed(place)))
        self.pressing.row_opened.connect(self._record)
        self.grid.setItemDelegate(_Tinted(self.grid, self._in_grid, True))
        self.grid.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectItems)
        self.grid.row_chosen.connect(self._vehicle_chosen)
        self.grid.row_opened.connect(self._record)
        self.record_button = button(tr("Record work…"), self._record)
        self.drop_button = button(tr("Drop the report"), self._drop)
        self.drop_button.hide()
        caption = label(
            tr("Left until due. Slanted figures rest on an estimated distance, and ? is unknown.")
        )
        below = split((column(caption, self.grid), 760), (self.vehicle, 580))
        buttons = row(self.record_button, *actions, self.drop_button, STRETCH)
        tables = split((self.pressing, 200), (below, 340), vertical=True)
        fill(self, column(buttons, tables, grow=tables), 6)

    def show_contents(self, contents: Contents) -> None:
        self.contents = contents
        self.pressing.show_table(contents.pressing)
        shown = self.grid.cells.table
        # Fitting the columns again takes longer than all the rest.
        names = [[cells[0] for cells in table.rows] for table in (shown, contents.grid)]
        alike = shown.columns == contents.grid.columns and names[0] == names[1]
        (self.grid.cells if alike else self.grid).show_table(contents.grid)
        self.drop_button.hide()
        self.show_vehicle(self.vehicle.name)

    def show_vehicle(self, name: str) -> None:
        """Show a vehicle, or the first if there is none of that name."""
        if self.contents and (books := self.contents.books):
            book = next((book for book in books if key_of(book.name) == key_of(name)), books[0])
            self.vehicle.show_book(self.contents.snapshot, book)

    def _listed(self, place: int) -> Job | OneOff | None:
        return self.contents.due.pressing[place] if self.contents else None

    def _in_grid(self, place: int, across: int) -> Job | None:
        return self.contents.cells.get((place, across)) if self.contents else None

    def _chosen(self, job: Job | OneOff | None) -> None:
        self.grid.selectionModel().clear()
        self.drop_button.setVisible(isinstance(job, OneOff) and bool(job.report))
        self.show_vehicle(job.vehicle if job else "")

    def _vehicle_chosen(self, place: int) -> None:
        self.pressing.selectionModel().clear()
        self.drop_button.hide()
        self.show_vehicle(self.contents.books[place].name if self.contents else "")

    def _selected(self) -> list[Job | OneOff]:
        listed = [
            self._listed(int(self.pressing.cells.order[i.row()]))
            for i in self.pressing.selectionModel().selectedRows()
        ]
        in_grid = [
            self._in_grid(int(self.grid.cells.order[i.row()]), i.column())
            for i in self.grid.selectedIndexes()
        ]
        return list(dict.fromkeys(job for job in (*listed, *in_grid) if job))

    def _record(self) -> None:
        visits: list[Visit] = []
        if contents := self.contents:
            on = contents.due.on
            named = (
                (job.vehicle, job.package if isinstance(job, Job) else job.name, on)
                for job in self._selected()
            )
            visits = without_included(named, contents.due.edition)
            visits = visits or ([(self.vehicle.name, "", on)] if self.grid.selectedIndexes() else [])
        self.record.emit(visits)

    def _drop(self) -> None:
        self._workspace.apply(
            drop_reports([j.report for j in self._selected() if isinstance(j, OneOff) and j.report])
        )
