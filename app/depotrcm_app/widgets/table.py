"""A read-only table that sorts, filters and copies to Excel."""

import math
import time

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QLineEdit, QTableView, QWidget

from depotrcm.base.exhibits import Table
from depotrcm_app.text import label, tooltip, tr
from depotrcm_app.widgets.clipboard import copy_selection
from depotrcm_app.widgets.layout import column, row
from depotrcm_app.widgets.table_order import Order, Steps, cells_at, ordering

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
_WIDEST_COLUMN = 340
_CELLS_AT_ONCE = 5_000
_SECONDS_A_TURN = 0.006


class TableModel(QAbstractTableModel):
    """`order` lists the rows of `table` that are shown. Cells are read only when they come into view."""

    working = Signal(bool)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.table = Table("", (), ())
        self.order: Order = np.arange(0)
        self._steps: Steps | None = None
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._go_on)
        self._filter, self._sort = "", (-1, False)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.columns)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if role not in _ROLES:
            return None
        cell = cells_at(self.table, index.column(), self.order[index.row() : index.row() + 1])[0]
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return _RIGHT if isinstance(cell, int | float) else None
        text = self.table.columns[index.column()].text(cell)
        return text if role == Qt.ItemDataRole.DisplayRole else tooltip(text) if len(text) > 24 else None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> object:
        across = orientation == Qt.Orientation.Horizontal and section < len(self.table.columns)
        return self.table.columns[section].title if across and role == Qt.ItemDataRole.DisplayRole else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sort = (column, order == Qt.SortOrder.DescendingOrder)
        self.show_table(self.table)

    def set_filter(self, text: str) -> None:
        self._filter = text.strip()
        self.show_table(self.table)

    @property
    def busy(self) -> bool:
        """Whether a long table is still being sorted or filtered."""
        return self._steps is not None

    def show_table(self, table: Table) -> None:
        self._steps = ordering(table, self._filter, *self._sort)
        if len(table.rows) * len(table.columns) <= _CELLS_AT_ONCE:
            self._go_on(table, math.inf)
        else:
            if table is not self.table:
                self._show(table, np.arange(0 if self._filter else len(table.rows)))
            self._go_on(table)

    def _go_on(self, table: Table | None = None, seconds: float = _SECONDS_A_TURN) -> None:
        deadline = time.monotonic() + seconds
        try:
            while self._steps and time.monotonic() < deadline:
                next(self._steps)
            self._timer.start()
        except StopIteration as finished:
            self._steps = None
            self._timer.stop()
            self._show(table or self.table, finished.value)
        self.working.emit(self.busy)

    def _show(self, table: Table, order: Order) -> None:
        self.beginResetModel()
        self.table, self.order = table, order
        self.endResetModel()


_ROLES = {Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.TextAlignmentRole, Qt.ItemDataRole.ToolTipRole}
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class CellView(QTableView):
    """The look and the Copy key that every table shares."""

    def __init__(self) -> None:
        super().__init__()
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setResizeContentsPrecision(30)
        self.horizontalHeader().setHighlightSections(False)

    def fit_columns(self) -> None:
        self.resizeColumnsToContents()
        for index in range(self.model().columnCount()):
            self.setColumnWidth(index, min(self.columnWidth(index), _WIDEST_COLUMN))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            copy_selection(self)
        else:
            super().keyPressEvent(event)


class TableView(CellView):
    """Shows a Table. Its signals and methods count rows as the Table does, however the view is sorted."""

    row_chosen = Signal(int)
    row_opened = Signal(int)

    def __init__(self, table: Table | None = None) -> None:
        super().__init__()
        self.cells = TableModel(self)
        self.setModel(self.cells)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.horizontalHeader().setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        self.selectionModel().currentRowChanged.connect(self._chosen)
        self.activated.connect(self._opened)
        if table:
            self.show_table(table)

    @property
    def current_row(self) -> int | None:
        index = self.currentIndex()
        return int(self.cells.order[index.row()]) if index.isValid() else None

    def show_table(self, table: Table) -> None:
        self.setAccessibleName(table.title)
        self.cells.show_table(table)
        self.fit_columns()

    @property
    def selected_rows(self) -> list[int]:
        """The places in the table of the rows that are selected, however they are sorted."""
        return [int(self.cells.order[index.row()]) for index in self.selectionModel().selectedRows()]

    def choose_row(self, row: int) -> None:
        for place in np.flatnonzero(self.cells.order == row).tolist():
            self.setCurrentIndex(self.cells.index(place, 0))

    def with_filter(self) -> QWidget:
        """Return this table under a box that filters it."""
        self.filter_box = box = QLineEdit(placeholderText=tr("Filter"), clearButtonEnabled=True)
        box.setAccessibleName(tr("Filter"))
        box.textChanged.connect(self.cells.set_filter)
        waiting = label(tr("Working…"), wrap=False)
        waiting.hide()
        self.cells.working.connect(waiting.setVisible)
        return column(row(box, waiting, grow=box), self)

    def _chosen(self, index: QModelIndex) -> None:
        if index.isValid():
            self.row_chosen.emit(int(self.cells.order[index.row()]))

    def _opened(self, index: QModelIndex) -> None:
        self.row_opened.emit(int(self.cells.order[index.row()]))


class BackPageTable(TableView):
    """A table on a page that is often out of sight. Its columns are fitted only once it is seen."""

    _unfitted = False

    def fit_columns(self) -> None:
        self._unfitted = not self.isVisible()
        if not self._unfitted:
            super().fit_columns()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._unfitted:
            self.fit_columns()
