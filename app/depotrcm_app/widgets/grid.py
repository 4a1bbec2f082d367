"""A form field that is a table: a list of entries, typed in cell by cell or pasted from Excel."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QWidget

from depotrcm.base.inputs import Problem
from depotrcm_app.text import read_number, shown, tooltip, tr
from depotrcm_app.widgets.clipboard import pasted_cells
from depotrcm_app.widgets.fields import Field
from depotrcm_app.widgets.layout import STRETCH, button, column, fill, row
from depotrcm_app.widgets.table import ROOT, CellView, Index

Entry = dict[str, Any]


@dataclass(frozen=True)
class GridColumn:
    """A key of each entry. With `ask`, the cell is edited in a dialog, which returns None when cancelled."""

    key: str
    title: str
    read: Callable[[str], Any] = read_number
    write: Callable[[Any], str] = shown
    ask: Callable[[Any], Any] | None = None
    tip: str = ""


class _GridModel(QAbstractTableModel):
    edited = Signal()

    def __init__(self, columns: Sequence[GridColumn], parent: QWidget) -> None:
        super().__init__(parent)
        self.columns = columns
        self.entries: list[Entry] = []
        self.problems: dict[tuple[object, ...], str] = {}

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.entries)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> object:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(self.columns[section].tip)
        return self.columns[section].title if role == Qt.ItemDataRole.DisplayRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        typed = index.isValid() and self.columns[index.column()].ask is None
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable if typed else super().flags(index)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        spec = self.columns[index.column()]
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole):
            return spec.write(self.entries[index.row()].get(spec.key))
        problem = self.problems.get((index.row(), spec.key))
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(problem or str(self.data(index)))
        return QColor(213, 60, 0, 70) if problem and role == Qt.ItemDataRole.BackgroundRole else None

    def setData(self, index: Index, value: Any, role: int = Qt.ItemDataRole.EditRole) -> bool:
        spec = self.columns[index.column()]
        if spec.ask or value != self.data(index):
            self.entries[index.row()][spec.key] = value if spec.ask else spec.read(value)
            self.dataChanged.emit(index, index)
            self.edited.emit()
        return True

    def replace(self, entries: list[Entry]) -> None:
        self.beginResetModel()
        self.entries = entries
        self.endResetModel()


class _GridView(CellView):
    pasted = Signal()
    cleared = Signal()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.pasted.emit()
        elif event.matches(QKeySequence.StandardKey.Delete):
            self.cleared.emit()
        else:
            super().keyPressEvent(event)


class GridField(Field):
    """`new_entry` is given the present entries, and returns a valid one to add after them."""

    def __init__(
        self, columns: Sequence[GridColumn], new_entry: Callable[[list[Entry]], Entry], *more_buttons: QWidget
    ) -> None:
        super().__init__()
        self._new_entry = new_entry
        self.take_pasted: Callable[[list[Entry], list[list[str]]], list[Entry] | None] = lambda *_: None
        """Given the entries and cells pasted at the first column, it may return the new entries itself."""
        self._model = _GridModel(columns, self)
        self._model.edited.connect(self.edited)
        self.view = _GridView()
        self.view.setModel(self._model)
        self.view.setMinimumHeight(150)
        self.view.pasted.connect(self._paste)
        self.view.cleared.connect(self._clear)
        self.view.activated.connect(self._ask)
        self.add_button, self.remove_button = button(tr("Add"), self._add), button(tr("Remove"), self._remove)
        fill(self, column(self.view, row(self.add_button, self.remove_button, *more_buttons, STRETCH)))
        self.setFocusProxy(self.view)

    def value(self) -> list[Entry]:
        return deepcopy(self._model.entries)

    def set_value(self, value: Any) -> None:
        current = self.view.currentIndex()
        self._model.replace(deepcopy(list(value or ())))
        self.view.setCurrentIndex(self._model.index(current.row(), current.column()))
        self.view.fit_columns()

    def mark(self, problems: list[Problem]) -> None:
        self._model.problems = {problem.path[:2]: str(problem) for problem in problems}
        self.view.viewport().update()

    def show_column(self, key: str, visible: bool) -> None:
        self.view.setColumnHidden([spec.key for spec in self._model.columns].index(key), not visible)

    def _commit(self, entries: list[Entry]) -> None:
        self.set_value(entries)
        self.edited.emit()

    def _add(self) -> None:
        self._commit([*self.value(), self._new_entry(self.value())])
        self.view.setCurrentIndex(self._model.index(len(self._model.entries) - 1, 0))

    def _remove(self) -> None:
        chosen = {index.row() for index in self.view.selectedIndexes()}
        self._commit([entry for place, entry in enumerate(self.value()) if place not in chosen])

    def _clear(self) -> None:
        entries = self.value()
        for index in self.view.selectedIndexes():
            if (spec := self._model.columns[index.column()]).ask is None:
                entries[index.row()][spec.key] = spec.read("")
        self._commit(entries)

    def _paste(self) -> None:
        entries, start = self.value(), self.view.currentIndex()
        if start.column() <= 0 and (taken := self.take_pasted(entries, pasted_cells())) is not None:
            self._commit(taken)
            return
        columns = [
            s
            for i, s in enumerate(self._model.columns)
            if i >= start.column() and not self.view.isColumnHidden(i)
        ]
        for place, cells in enumerate(pasted_cells(), max(start.row(), 0)):
            if place == len(entries):
                entries.append(self._new_entry(entries))
            for spec, text in zip(columns, cells, strict=False):
                if spec.ask is None:
                    entries[place][spec.key] = spec.read(text)
        self._commit(entries)

    def _ask(self, index: QModelIndex) -> None:
        spec = self._model.columns[index.column()]
        if spec.ask is None:
            self.view.edit(index)
        elif (value := spec.ask(self._model.entries[index.row()].get(spec.key))) is not None:
            self._model.setData(index, value)
