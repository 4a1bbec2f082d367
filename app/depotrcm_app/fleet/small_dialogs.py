"""Reporting the trigger of an on-condition task."""

from collections.abc import Sequence

from PySide6.QtWidgets import QFormLayout, QWidget

from depotrcm.base.clock import today
from depotrcm.base.inputs import parse
from depotrcm.project.operations.due import Report, report_trigger
from depotrcm.rcm import Line
from depotrcm_app.recording.dialog import Change, EditDialog
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import ChoiceField, Field, TextField, date_field
from depotrcm_app.workspace import Workspace


class TriggerDialog(EditDialog):
    """`tasks` are the on-condition tasks of the programme in force."""

    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        vehicles: Sequence[str],
        vehicle: str,
        tasks: Sequence[Line],
    ) -> None:
        super().__init__(parent, workspace, tr("Report a trigger"), tr("Add the job"))
        self.setMinimumWidth(620)
        self.fields: dict[str, Field] = {
            "vehicle": ChoiceField({name: name for name in vehicles}),
            "task": ChoiceField({line.id: line.title for line in tasks}),
            "position": TextField(tr("If it has one")), "reported": date_field(),
            "due": date_field(), "note": TextField(),
        }  # fmt: skip
        self.fields["vehicle"].set_value(vehicle if vehicle in vehicles else vehicles[0])
        self.fields["reported"].set_value(today())
        self._triggers, self.trigger, rows = {line.id: line.basis for line in tasks}, label(), QWidget()
        layout = QFormLayout(rows)
        titles = (
            tr("Vehicle"),
            tr("Task"),
            tr("Position"),
            tr("Reported on"),
            tr("To be done by"),
            tr("What was found"),
        )
        for title, field in zip(titles, self.fields.values(), strict=True):
            layout.addRow(title, field)
        layout.insertRow(2, "", self.trigger)
        self.fields["task"].edited.connect(self._show_trigger)
        self._show_trigger()
        self.lay_out(rows)

    def _show_trigger(self) -> None:
        self.trigger.setText(self._triggers[self.fields["task"].value()])

    def change(self) -> Change:
        values = {key: field.value() for key, field in self.fields.items()}
        return lambda snapshot: (report_trigger(snapshot, parse(Report, values)), "")
