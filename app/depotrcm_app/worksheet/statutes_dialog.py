"""The statutes: each with its mandatory task, and the limit that it sets on the tasks linked to it."""

from itertools import count

from PySide6.QtWidgets import QDialog, QListWidget, QWidget

from depotrcm.base.errors import InputError
from depotrcm.project.programme import STATUTES, delete_statute, put_statute
from depotrcm.rcm import Statute
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import TextField, finish_typing, number_field
from depotrcm_app.widgets.form import Form
from depotrcm_app.widgets.layout import STRETCH, button, column, fill, row, size_within_screen
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.worksheet.editing import Editing
from depotrcm_app.worksheet.entry_fields import IntervalField


class StatutesDialog(QDialog):
    """Each change is stored at once, and can be undone like any other."""

    def __init__(self, editing: Editing, parent: QWidget) -> None:
        super().__init__(parent)
        self._editing = editing
        self._statutes: list[Statute] = []
        self.setWindowTitle(tr("Statutes"))
        self.list, self.form, self.problem = QListWidget(), Form(Statute), Notice()
        self.list.setFixedWidth(220)
        self.list.currentRowChanged.connect(self._show_chosen)
        self._reference = self.form.add("reference", tr("Statute"), TextField())
        self.form.add("description", tr("Mandatory task"), TextField())
        self.form.add("limit", tr("At most every"), IntervalField())
        self.form.add("assigned", tr("Assigned, if shorter"), IntervalField())
        self.form.add("zone", tr("Zone"), TextField())
        self.form.add("hours", tr("Hours"), number_field(tr("On each vehicle, each time")))
        self.form.add("resource", tr("Resource"), TextField())
        self.form.accepted.connect(self._store)
        self.add_button, self.delete_button = button(tr("Add"), self._add), button(tr("Delete"), self._delete)
        advice = label(
            tr(
                "A statute adds its task to the programme. It also caps any task that names it under "
                "Capped by, and no revision can be issued while one of those exceeds it."
            )
        )
        details = column(self.form, self.problem, STRETCH)
        body = row(self.list, details, grow=details)
        buttons = row(self.add_button, self.delete_button, STRETCH, button(tr("Close"), self.accept))
        fill(self, column(advice, body, buttons, grow=body), 10)
        size_within_screen(self, 840, 400)
        self.show_statute(None)

    def done(self, result: int) -> None:
        finish_typing()
        super().done(result)

    @property
    def _chosen(self) -> Statute | None:
        return self._statutes[self.list.currentRow()] if self.list.currentRow() >= 0 else None

    def show_statute(self, key: str | None) -> None:
        self._statutes = sorted(
            self._editing.workspace.snapshot[STATUTES].values(), key=lambda s: s.reference
        )
        keys = [statute.id for statute in self._statutes]
        self.list.blockSignals(True)
        self.list.clear()
        self.list.addItems([statute.reference for statute in self._statutes])
        self.list.setCurrentRow(keys.index(key) if key in keys else 0)
        self.list.blockSignals(False)
        self._show_chosen()

    def _show_chosen(self) -> None:
        statute = self._chosen
        self.form.setVisible(statute is not None)
        self.delete_button.setEnabled(statute is not None)
        self.problem.clear()
        if statute:
            self.form.show_model(statute)
            found = (b for b in self._editing.sheet.breaches() if b.task.statute == statute.reference)
            self.problem.say("\n".join(f"{b.item.name}: {b.text}" if b.item else b.text for b in found))

    def _store(self, statute: Statute) -> None:
        try:
            self._editing.apply(put_statute(self._editing.workspace.snapshot, statute))
        except InputError as error:
            self.problem.say(str(error), "error")
        else:
            self.show_statute(statute.id)

    def _add(self) -> None:
        taken = {statute.reference.casefold() for statute in self._statutes}
        names = (tr("Statute {}").format(number) for number in count(1))
        self._store(Statute(reference=next(name for name in names if name.casefold() not in taken)))
        self._reference.setFocus()
        self._reference.editor.selectAll()

    def _delete(self) -> None:
        if statute := self._chosen:
            self._editing.apply(delete_statute(self._editing.workspace.snapshot, statute))
            self.show_statute(None)
