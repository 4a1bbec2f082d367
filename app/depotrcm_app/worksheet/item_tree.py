"""The tree of items, with each one's class and how complete its branch is."""

from itertools import takewhile

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QDropEvent, QPainter
from PySide6.QtWidgets import (
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
)

from depotrcm.rcm import Completeness, Worksheet, class_of, completeness
from depotrcm_app.text import tr
from depotrcm_app.widgets.table import Index
from depotrcm_app.worksheet.colours import CLASS_TONES, DONE, OPEN, tint
from depotrcm_app.worksheet.editing import QUICK, Editing, Position

# By id, each row with its text and whether it has items below it.
_Rows = dict[str, tuple[QTreeWidgetItem, tuple[str, bool]]]
_ID = Qt.ItemDataRole.UserRole
_Indicator = QTreeWidgetItem.ChildIndicatorPolicy


class _Badges(QStyledItemDelegate):
    """Draws the class and the completeness of the rows in view, so that an edit need not visit the others."""

    def __init__(self, tree: QTreeWidget, editing: Editing) -> None:
        super().__init__(tree)
        self._editing = editing

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(0, option.fontMetrics.height() + 8)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        sheet, key = self._editing.sheet, index.sibling(index.row(), 0).data(_ID) or None
        box, shares = QRectF(option.rect).adjusted(2, 2, -2, -2), []
        if index.column() == 1:
            name = class_of(sheet.items[key]) if key and key in sheet.items else None
            shares = [(1.0, tint(CLASS_TONES[name], 80))] if name else []
            text = "–" if name == "Not significant" else tr(name or "")
        else:
            count = completeness(sheet, key) if key is None or key in sheet.items else Completeness()
            text = f"{count.complete}/{count.modes + count.bare}"
            shares = [(1.0, tint(OPEN, 40))] * (count.share < 1) + [(count.share, tint(DONE, 90))]
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(option.palette.base())
        if shares:
            painter.drawRoundedRect(box, 3, 3)
        for share, colour in shares:
            painter.setBrush(colour)
            painter.drawRoundedRect(QRectF(box.x(), box.y(), share * box.width(), box.height()), 3, 3)
        painter.setPen(option.palette.text().color())
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
        painter.restore()


class ItemTree(QTreeWidget):
    """A branch gets its rows when it is opened. `dropped` gives the item, its new parent, and what follows it."""

    dropped = Signal(str, object, object)

    def __init__(self, editing: Editing) -> None:
        super().__init__()
        self._editing, self._showing = editing, False
        self._sheet: Worksheet | None = None
        self._rows: dict[str | None, _Rows] = {}
        self._open: set[str | None] = {None}
        self.setHeaderLabels([tr("Item"), tr("Class"), tr("Done")])
        self.headerItem().setToolTip(
            2,
            tr(
                "Failure modes that are complete, of all in the branch. An item not yet analysed counts as one."
            ),
        )
        self.setAccessibleName(tr("Items"))
        self.setUniformRowHeights(True)
        self.setIndentation(14)
        self.setRootIsDecorated(False)
        self.setDragDropMode(self.DragDropMode.InternalMove)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for column in (1, 2):
            self.setItemDelegateForColumn(column, _Badges(self, editing))
        self.setColumnWidth(1, self.fontMetrics().horizontalAdvance(tr("Class")) + 14)
        self._vehicle = QTreeWidgetItem(self, [tr("Whole vehicle")])
        self._vehicle.setFlags(self._vehicle.flags() & ~Qt.ItemFlag.ItemIsDragEnabled)
        self.itemExpanded.connect(lambda row: self._toggled(row, True))
        self.itemCollapsed.connect(lambda row: self._toggled(row, False))
        self.currentItemChanged.connect(self._chosen)

    def refresh(self) -> None:
        self._showing = True
        sheet, item = self._editing.sheet, self._editing.item
        above = {None, *(level.id for level in (sheet.lineage(item)[:-1] if item else ()))}
        if sheet is not self._sheet or not above <= self._open:
            self._open |= above
            self._sheet, old, self._rows = sheet, self._rows, {}
            self._list(None, self._vehicle, old)
        row = self._rows[item.parent][item.id][0] if item else self._vehicle
        if row is not self.currentItem():
            self.setCurrentItem(row)
        self._showing = False
        digits = len(str(completeness(sheet).modes + completeness(sheet).bare))
        self.setColumnWidth(2, self.fontMetrics().horizontalAdvance("0" * max(2 * digits + 1, 5)) + 14)
        self.viewport().update()

    def dropEvent(self, event: QDropEvent) -> None:
        """Ask for the move. The rows follow when it has been stored."""
        item, target = self._editing.item, self.itemAt(event.position().toPoint())
        where, items = self.dropIndicatorPosition(), self._editing.sheet.items
        event.setDropAction(Qt.DropAction.IgnoreAction)
        event.accept()
        self.setState(self.State.NoState)
        if item is None:
            return
        key = target.data(0, _ID) if target else None
        if not key or where == self.DropIndicatorPosition.OnItem:
            self.dropped.emit(item.id, key or None, None)
            return
        order = [sibling.id for sibling in self._editing.sheet.children(items[key].parent)]
        place = order.index(key) + (where == self.DropIndicatorPosition.BelowItem)
        self.dropped.emit(item.id, items[key].parent, order[place] if place < len(order) else None)

    def _list(self, parent: str | None, holder: QTreeWidgetItem, old: dict[str | None, _Rows]) -> None:
        """Bring the rows under `holder` up to date, touching only those that differ."""
        sheet, before = self._editing.sheet, old.get(parent, {})
        children, prefix = sheet.children(parent), f"{sheet.number(sheet.items[parent])}." if parent else ""
        kept = _kept(list(before), [item.id for item in children])
        for place, key in reversed(list(enumerate(before))):
            if key not in kept:
                holder.takeChild(place)
        rows: _Rows = {}
        added: dict[int, list[QTreeWidgetItem]] = {}
        start = None
        for place, item in enumerate(children):
            shown = (f"{prefix}{item.number}  {item.name}", bool(sheet.children(item.id)))
            if item.id in kept:
                (row, was), start = before[item.id], None
            else:
                row, was, start = QTreeWidgetItem(), ("", False), place if start is None else start
                row.setData(0, _ID, item.id)
                added.setdefault(start, []).append(row)
            if shown[0] != was[0]:
                row.setText(0, shown[0])
            if shown[1] != was[1]:
                row.setChildIndicatorPolicy(
                    _Indicator.ShowIndicator if shown[1] else _Indicator.DontShowIndicatorWhenChildless
                )
            rows[item.id] = row, shown
        for place, run in added.items():
            holder.insertChildren(place, run)
        self._rows[parent] = rows
        holder.setExpanded(parent in self._open)
        for key, (row, _) in rows.items():
            if key == self._editing.at.item and key not in kept and len(old.get(key, ())) > QUICK:
                # A long branch that has moved is closed, so that its new neighbours are in view.
                self._open.discard(key)
            if key in self._open or (key in old and key in kept):
                self._list(key, row, old if key in kept else {})

    def _toggled(self, row: QTreeWidgetItem, opened: bool) -> None:
        if not self._showing:
            key = row.data(0, _ID) or None
            self._open.add(key) if opened else self._open.discard(key)
            if opened and key not in self._rows:
                self._showing = True
                self._list(key, row, {})
                self._showing = False

    def _chosen(self, row: QTreeWidgetItem | None) -> None:
        if row and not self._showing:
            self._editing.go(Position(row.data(0, _ID) or None))


def _kept(old: list[str], new: list[str]) -> set[str]:
    """Return the keys at the start and at the end that two orders share. Their rows can stay."""
    start = next(
        (i for i, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), min(len(old), len(new))
    )
    ends = zip(reversed(old[start:]), reversed(new[start:]), strict=False)
    return {*new[:start], *(a for a, _ in takewhile(lambda pair: pair[0] == pair[1], ends))}
