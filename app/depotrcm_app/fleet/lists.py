"""The tables of the Fleet tab. A cell is tinted by its state, which is always written in words too."""

from collections.abc import Callable

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QBrush, QColor, QResizeEvent
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from depotrcm.base.exhibits import Table
from depotrcm_app.widgets.table import BackPageTable, Index, TableView

_RED, _AMBER, _GREY, _BLUE = (213, 60, 0, 95), (230, 159, 0, 80), (138, 138, 138, 85), (0, 114, 178, 60)
_TINTS = {
    "stopped": _RED,
    "stops": _RED,
    "overdue": _RED,
    "to assess": _AMBER,
    "due soon": _AMBER,
    "unknown": _GREY,
    "restricted": _BLUE,
    "deferred": _BLUE,
}
_MARGINS = 12
Look = tuple[str, bool]
"""A cell's state, and whether its figure is estimated."""


class Tinted(QStyledItemDelegate):
    """`look_at` takes a row of the table and a column."""

    def __init__(self, view: TableView, look_at: Callable[[int, int], Look]) -> None:
        super().__init__(view)
        self._view, self._look_at = view, look_at

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        state, estimated = self._look_at(int(self._view.cells.order[index.row()]), index.column())
        if state in _TINTS:
            option.backgroundBrush = QBrush(QColor(*_TINTS[state]))
        if estimated:
            font = option.font
            font.setItalic(True)
            option.font = font


class WrappingList(BackPageTable):
    """The column `wide` wraps its text, and takes the room that the others leave.

    With `last_in_view`, the columns after it are reached by scrolling.
    """

    def __init__(self, wide: int, last_in_view: bool = False) -> None:
        super().__init__()
        self._wide, self._last_in_view = wide, last_in_view
        self.setWordWrap(True)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setResizeContentsPrecision(0)
        self.verticalScrollBar().valueChanged.connect(self._fit_rows_in_view)
        self.cells.modelReset.connect(self._fit_rows_in_view)

    def show_table(self, table: Table) -> None:
        same_columns = bool(self.cells.table.rows) and self.cells.table.columns == table.columns
        if same_columns and self.isVisible():
            self.cells.show_table(table)
        else:
            super().show_table(table)

    def fit_columns(self) -> None:
        super().fit_columns()
        if self.isVisible() and self.model().columnCount():
            self._share_the_width()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._share_the_width()

    def _share_the_width(self) -> None:
        others = self.horizontalHeader().length() - self.columnWidth(self._wide)
        if self._last_in_view:
            others = self.horizontalHeader().sectionPosition(self._wide)
        self.setColumnWidth(self._wide, max(self.viewport().width() - others, 200))
        self._fit_rows_in_view()

    def _fit_rows_in_view(self) -> None:
        """Fitting every row of a long list would hold up the window."""
        row, least = max(self.rowAt(0), 0), self.verticalHeader().defaultSectionSize()
        while self.isVisible() and row < self.model().rowCount():
            if self.rowViewportPosition(row) > self.viewport().height():
                break
            self.setRowHeight(row, max(self._height_of_text(row), least))
            row += 1

    def _height_of_text(self, row: int) -> int:
        """Asking Qt would measure every cell of the row, which takes several times as long."""
        text = str(self.cells.table.rows[int(self.cells.order[row])][self._wide])
        room = QRect(0, 0, self.columnWidth(self._wide) - _MARGINS, 0)
        return self.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, text).height() + _MARGINS // 2


class StateList(WrappingList):
    """A list whose first column is the state."""

    def __init__(self, wide: int) -> None:
        super().__init__(wide)
        self.setItemDelegateForColumn(0, Tinted(self, self._look_at))
        # The longest state, and the longest date, may not be among the rows that the columns are fitted to.
        self.horizontalHeader().setMinimumSectionSize(self.fontMetrics().horizontalAdvance("2026-12-28") + 14)

    def _look_at(self, row: int, column: int) -> Look:
        return str(self.cells.table.rows[row][column]).lower(), False
