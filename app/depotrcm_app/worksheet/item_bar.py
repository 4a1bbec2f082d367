"""The chosen item's own details, in one line above its failure modes."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QToolButton, QWidget

from depotrcm.base.errors import InputError
from depotrcm.project.history.faults import components
from depotrcm.project.models.fits import adopted_fits
from depotrcm.rcm import check_number
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import ChoiceField, Field, TextField, number_field
from depotrcm_app.widgets.layout import column, fill, row
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.worksheet.editing import Editing
from depotrcm_app.worksheet.entry_fields import NotesField, SuggestingField
from depotrcm_app.worksheet.pages import show_value
from depotrcm_app.worksheet.tips import explain


class ItemBar(QWidget):
    """The tab shows its `problem` at the foot, where it moves no field."""

    named = Signal()

    def __init__(self, editing: Editing) -> None:
        super().__init__()
        self._editing, self._prefix, self.problem = editing, label(wrap=False), Notice()
        self.name, self._component = TextField(), ChoiceField({})
        self._zone = SuggestingField(lambda: (item.zone for item in editing.sheet.items.values()))
        self.fields: dict[str, Field] = {
            "number": number_field(),
            "name": self.name,
            "quantity": number_field(),
            "zone": self._zone,
            "component": self._component,
        }
        titles = (tr("No."), tr("Item"), tr("Quantity"), tr("Zone"), tr("In the fault log"))
        parts: list[QWidget] = []
        for (key, field), title, width in zip(
            self.fields.items(), titles, (48, 0, 44, 110, 170), strict=True
        ):
            field.edited.connect(lambda key=key: self._store(key))
            field.setAccessibleName(title)
            if width:
                field.setFixedWidth(width)
            parts += [self._prefix if key == "number" else label(title, wrap=False), field]
        captions = ("No.", "Item", "Quantity", "Zone", "Fault-log component")
        for place, title in enumerate(captions):
            explain(title, *parts[2 * place : 2 * place + 2])
        self.more_button = QToolButton()
        self.more_button.setCheckable(True)
        self.more_button.setToolTip(tr("Show the item's operating context and notes."))
        details = self._build_details()
        self.more_button.toggled.connect(details.setVisible)
        self.name.editor.returnPressed.connect(self.named)
        fill(self, column(row(*parts, self.more_button, grow=self.name), details))

    def _build_details(self) -> QWidget:
        self._context = NotesField(2)
        parts: list[QWidget] = []
        for key, title, field in (
            ("context", "Operating context", self._context),
            ("notes", "Item notes", NotesField(2)),
        ):
            self.fields[key] = field
            field.edited.connect(lambda key=key: self._store(key))
            field.setAccessibleName(tr(title))
            parts += [label(tr(title), wrap=False), field]
            explain(title, *parts[-2:])
        details = row(*parts)
        details.hide()
        return details

    def refresh(self) -> None:
        item, sheet, snapshot = self._editing.item, self._editing.sheet, self._editing.workspace.snapshot
        self.problem.clear()
        self.setVisible(item is not None)
        if item:
            self._prefix.setText(
                f"{tr('No.')} {sheet.number(sheet.items[item.parent]) + '.' if item.parent else ''}".strip()
            )
            names = sorted({*components(snapshot), *adopted_fits(snapshot)}, key=str.casefold)
            self._component.set_choices({"": tr("Not linked"), **{name: name for name in names}})
            self._zone.editor.setPlaceholderText(sheet.zone(item))
            context = next((level.context for level in reversed(sheet.lineage(item)) if level.context), "")
            self._context.editor.setPlaceholderText(context)
            self.more_button.setText(tr("More") + " •" * bool(item.context or item.notes))
            for key, field in self.fields.items():
                show_value(field, getattr(item, key))

    def start_naming(self) -> None:
        self.name.setFocus()
        self.name.editor.selectAll()

    def _store(self, key: str) -> None:
        if item := self._editing.item:
            try:
                changed = item.but(**{key: self.fields[key].value()})
                if key == "number":
                    check_number(self._editing.sheet, changed)
            except InputError as error:
                self.problem.say(str(error)[:1].upper() + str(error)[1:], "error")
            else:
                self._editing.store([changed], tr("Edit {}").format(changed.name))
