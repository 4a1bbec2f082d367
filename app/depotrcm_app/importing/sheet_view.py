"""The sheet as it is typed, in which columns are lit and chosen."""

from collections.abc import Collection

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QAbstractItemView

from depotrcm.tables import RecordKind, SheetTable, TableOptions
from depotrcm_app.importing.tables import sheet_table
from depotrcm_app.widgets.table import TableView


class SheetView(TableView):
    """`column_clicked` gives the header of a column, and `column_added` that of one clicked with Ctrl.

    The first column shown holds the numbers of the rows.
    """

    column_clicked = Signal(str)
    column_added = Signal(str)

    def __init__(self, kind: RecordKind[TableOptions]) -> None:
        super().__init__()
        self._kind = kind
        self._headers: list[str] = []
        self.clicked.connect(lambda index: self._click(index.column()))
        self.horizontalHeader().sectionClicked.connect(self._click)

    def show_sheet(self, sheet: SheetTable) -> None:
        self._headers = [column.header for column in sheet.table.columns]
        self.show_table(sheet_table(sheet, self._kind))

    def choose_columns(self) -> None:
        """From now on a click chooses a column, and does not sort by it."""
        self.setSortingEnabled(False)
        self.horizontalHeader().setSectionsClickable(True)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectColumns)

    def light(self, headers: Collection[str]) -> None:
        model, lit = self.model(), QItemSelection()
        for place, header in enumerate(self._headers, 1):
            if header in headers:
                lit.select(model.index(0, place), model.index(model.rowCount() - 1, place))
                self.scrollTo(model.index(0, place))
        self.selectionModel().select(lit, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def _click(self, place: int) -> None:
        if place > 0:
            is_added = QGuiApplication.keyboardModifiers() & Qt.KeyboardModifier.ControlModifier
            (self.column_added if is_added else self.column_clicked).emit(self._headers[place - 1])
