"""What can be done to the item chosen in the tree: add, delete, cut, copy, paste, move and renumber."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QMenu

from depotrcm.project.programme import delete_branch
from depotrcm.rcm import Item, copied, moved, renumbered
from depotrcm.rcm.sheet import enter_items
from depotrcm.records.schedules import has_headers
from depotrcm_app.text import tr
from depotrcm_app.widgets.clipboard import copy_cells, pasted_cells
from depotrcm_app.widgets.fields import finish_typing
from depotrcm_app.worksheet.editing import Editing
from depotrcm_app.worksheet.item_tree import ItemTree


class BranchActions(QObject):
    name_wanted = Signal()
    worksheet_pasted = Signal()

    def __init__(self, editing: Editing, tree: ItemTree) -> None:
        super().__init__(tree)
        self._editing = editing
        # The id of the branch that was cut or copied, the text that it put on the clipboard, and if it was cut.
        self._held = ("", "", False)
        self._added = ""
        self.menu = QMenu(tree)
        self.actions: dict[str, QAction] = {}
        groups: list[list[tuple[str, str, str, Callable[[], object]]]] = [
            [
                ("below", tr("Add an item under this"), "Ins", self.add_below),
                ("beside", tr("Add an item beside this"), "Ctrl+Return", self.add_beside),
                ("rename", tr("Rename"), "F2", self.name_wanted.emit),
                ("delete", tr("Delete the branch"), "Del", self._delete),
            ],
            [
                ("cut", tr("Cut"), "Ctrl+X", lambda: self._hold(cut=True)),
                ("copy", tr("Copy"), "Ctrl+C", lambda: self._hold(cut=False)),
                ("paste", tr("Paste under this"), "Ctrl+V", self._paste),
                ("duplicate", tr("Duplicate"), "Ctrl+D", self._duplicate),
            ],
            [
                ("up", tr("Move up"), "Alt+Up", lambda: self._shift(-1)),
                ("down", tr("Move down"), "Alt+Down", lambda: self._shift(2)),
                ("out", tr("Move out a level"), "Alt+Left", self._move_out),
                ("in", tr("Move under the item above"), "Alt+Right", self._move_in),
                ("renumber", tr("Renumber all below this"), "", self._renumber),
            ],
        ]
        for group in groups:
            self.menu.addSeparator()
            for name, text, keys, slot in group:
                action = self.actions[name] = self.menu.addAction(text, QKeySequence(keys))
                action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
                action.triggered.connect(lambda _=False, slot=slot: slot())
        tree.addActions(self.menu.actions())
        tree.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        tree.dropped.connect(lambda key, parent, before: self.move(editing.sheet.items[key], parent, before))

    def refresh(self) -> None:
        item = self._editing.item
        place, siblings = self._among_siblings(item) if item else (0, [])
        possible = {"up": place > 0, "in": place > 0, "down": place < len(siblings) - 1}
        possible |= {"out": bool(item and item.parent), "below": True, "paste": True, "renumber": True}
        for name, action in self.actions.items():
            action.setEnabled(possible.get(name, item is not None))

    def add(self, parent: str | None) -> None:
        finish_typing()
        before, name = self._editing.at.item, tr("New item") if parent else tr("New unit")
        self._editing.change(
            tr("Add an item"), 1, lambda sheet, _: [sheet.new_item(parent, name)], follow=True
        )
        if self._editing.at.item != before:
            self.name_wanted.emit()

    def add_below(self) -> None:
        self.add(self._editing.at.item)

    def add_next(self) -> None:
        """Add an item under the chosen one, or beside it if it was itself just added this way."""
        self.add_beside() if self._editing.at.item == self._added else self.add_below()
        self._added = self._editing.at.item or ""

    def add_beside(self) -> None:
        self.add(self._editing.item.parent if self._editing.item else None)

    def move(self, item: Item, parent: str | None, before: str | None) -> None:
        size = len(self._editing.sheet.children(parent)) if before else 1
        self._editing.change(
            tr("Move {}").format(item.name), size, lambda s, _: moved(s, item, parent, before)
        )

    def _among_siblings(self, item: Item) -> tuple[int, list[Item]]:
        siblings = self._editing.sheet.children(item.parent)
        return next(index for index, sibling in enumerate(siblings) if sibling is item), siblings

    def _shift(self, by: int) -> None:
        if item := self._editing.item:
            place, siblings = self._among_siblings(item)
            self.move(item, item.parent, siblings[place + by].id if place + by < len(siblings) else None)

    def _move_out(self) -> None:
        if (item := self._editing.item) and item.parent:
            self.move(item, self._editing.sheet.items[item.parent].parent, None)

    def _move_in(self) -> None:
        if item := self._editing.item:
            place, siblings = self._among_siblings(item)
            self.move(item, siblings[place - 1].id, None)

    def _renumber(self) -> None:
        key = self._editing.at.item
        self._editing.change(
            tr("Renumber"), self._editing.size_of(key), lambda sheet, _: renumbered(sheet, key)
        )

    def _delete(self) -> None:
        if item := self._editing.item:
            self._editing.apply(delete_branch(self._editing.workspace.snapshot, item))
            if item.id not in self._editing.sheet.items:
                self._editing.workspace.tell(tr("{} is deleted. Undo brings it back.").format(item.name))

    def _duplicate(self) -> None:
        if item := self._editing.item:
            self._copy(item, item.parent)

    def _copy(self, item: Item, parent: str | None) -> None:
        size, label = self._editing.size_of(item.id), tr("Copy {}").format(item.name)
        self._editing.change(label, size, lambda sheet, _: copied(sheet, item, parent), follow=True)

    def _hold(self, cut: bool) -> None:
        if item := self._editing.item:
            sheet = self._editing.sheet
            branch = [item, *sheet.walk(item.id)]
            copy_cells([sheet.number(i), i.name, str(i.quantity), i.zone, i.component] for i in branch)
            self._held = (item.id, QGuiApplication.clipboard().text(), cut)

    def _paste(self) -> None:
        """Paste the branch that is held, or else rows of items from a spreadsheet."""
        (key, text, cut), parent = self._held, self._editing.at.item
        if (item := self._editing.sheet.items.get(key)) and text == QGuiApplication.clipboard().text():
            if cut:
                self._held = (key, text, False)
                self._editing.change(
                    tr("Move {}").format(item.name),
                    1,
                    lambda sheet, _: moved(sheet, item, parent),
                    follow=True,
                )
            else:
                self._copy(item, parent)
        elif has_headers(rows := pasted_cells()):
            self.worksheet_pasted.emit()
        elif rows:
            known = self._editing.lookups
            self._editing.change(
                tr("Paste items"),
                len(rows),
                lambda sheet, _: enter_items(sheet, parent, rows, known),
                follow=True,
            )
