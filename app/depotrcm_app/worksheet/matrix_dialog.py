"""The risk matrix: the names of its levels, and the rating of each cell."""

from collections import Counter
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from depotrcm.base.errors import InputError
from depotrcm.project.programme import put_matrix
from depotrcm.rcm import MOST_LEVELS, RISKS
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.layout import STRETCH, button, column, fill, row, size_within_screen
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.worksheet.colours import RISK_TONES, tint
from depotrcm_app.worksheet.editing import Editing


class MatrixDialog(QDialog):
    """The first row and column hold the names. A level can be removed from the end while no mode uses it."""

    def __init__(self, editing: Editing, parent: QWidget) -> None:
        super().__init__(parent)
        self._editing, self.matrix, self.problem = editing, editing.sheet.matrix, Notice()
        modes = (mode for item in editing.sheet.items.values() for _, mode in item.modes())
        self._counts = Counter((mode.severity, mode.frequency) for mode in modes)
        self.setWindowTitle(tr("Risk matrix"))
        self.table = QTableWidget()
        self.table.setTabKeyNavigation(False)
        for header in (self.table.horizontalHeader(), self.table.verticalHeader()):
            header.hide()
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.itemChanged.connect(self._rename)
        self.table.cellActivated.connect(self.raise_rating)
        self.buttons = {
            (axis, by): button(text, partial(self._resize, axis, by))
            for axis, by, text in (
                (0, 1, tr("Add a severity")),
                (0, -1, tr("Remove the last")),
                (1, 1, tr("Add a frequency")),
                (1, -1, tr("Remove the last")),
            )
        }
        self.save_button = button(tr("OK"), self._save)
        advice = label(
            tr(
                "Type over a name to change it. Double-click a cell, or press Enter, for the next rating. "
                "Numbers count the failure modes in a cell. The risk informs the answers but does not set the class."
            )
        )
        buttons = row(*self.buttons.values(), STRETCH, self.save_button, button(tr("Cancel"), self.reject))
        fill(self, column(advice, self.table, self.problem, buttons, grow=self.table), 10)
        size_within_screen(self, 800, 440)
        self._show()

    def raise_rating(self, row: int, place: int) -> None:
        if row and place:
            ratings = list(map(list, self.matrix.ratings))
            ratings[row - 1][place - 1] = RISKS[(RISKS.index(ratings[row - 1][place - 1]) + 1) % len(RISKS)]
            self._change(ratings=ratings)

    def _show(self) -> None:
        matrix, table = self.matrix, self.table
        table.blockSignals(True)
        table.setRowCount(len(matrix.frequencies) + 1)
        table.setColumnCount(len(matrix.severities) + 1)
        for frequency, row_name in enumerate([tr("Frequency \\ Severity"), *matrix.frequencies]):
            for severity, name in enumerate([row_name, *matrix.severities]):
                cell = table.item(frequency, severity) or QTableWidgetItem()
                if cell.tableWidget() is None:
                    table.setItem(frequency, severity, cell)
                risk, count = matrix.risk(severity, frequency), self._counts[severity, frequency]
                cell.setText(tr(risk) + f" ({count})" * bool(count) if risk else name)
                cell.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                if risk:
                    cell.setBackground(tint(RISK_TONES[risk], 90))
                if bool(frequency) == bool(severity):
                    cell.setFlags(cell.flags() & ~Qt.ItemFlag.ItemIsEditable)
        table.blockSignals(False)
        for axis, names in enumerate((matrix.severities, matrix.frequencies)):
            used = any(levels[axis] == len(names) and count for levels, count in self._counts.items())
            self.buttons[axis, 1].setEnabled(len(names) < MOST_LEVELS)
            self.buttons[axis, -1].setEnabled(len(names) > 1 and not used)

    def _change(self, **values: object) -> None:
        try:
            self.matrix = self.matrix.but(**values)
            self.problem.clear()
        except InputError as error:
            self.problem.say(str(error), "error")
        self._show()

    def _rename(self, cell: QTableWidgetItem) -> None:
        key = "frequencies" if cell.row() else "severities"
        names = list(getattr(self.matrix, key))
        names[max(cell.row(), cell.column()) - 1] = cell.text()
        self._change(**{key: names})

    def _resize(self, axis: int, by: int) -> None:
        """Add a level that is rated as the last one is, or remove the last."""
        key = ("severities", "frequencies")[axis]
        names, ratings = getattr(self.matrix, key), self.matrix.ratings
        names = [*names, tr("Level {}").format(len(names) + 1)][: len(names) + by]
        across = [(*cells, cells[-1])[: len(names)] for cells in ratings]
        self._change(**{key: names}, ratings=(*ratings, ratings[-1])[: len(names)] if axis else across)

    def _save(self) -> None:
        if self.matrix != self._editing.sheet.matrix:
            self._editing.apply(put_matrix(self.matrix))
        self.accept()
