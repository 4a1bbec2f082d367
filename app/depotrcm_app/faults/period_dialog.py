"""Saying for what time every fault is in the project."""

from datetime import timedelta

from PySide6.QtWidgets import QWidget

from depotrcm.base.clock import today
from depotrcm.base.inputs import parse
from depotrcm.project.history.faults import (
    FaultPeriod,
    fault_period,
    last_booked_day,
    period_text,
    put_fault_period,
)
from depotrcm.project.history.fleet import typed_faults
from depotrcm.project.storage import Edit, Snapshot
from depotrcm_app.recording.dialog import Change, EditDialog
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import ChoiceField, date_field
from depotrcm_app.widgets.layout import form_rows
from depotrcm_app.workspace import Workspace


class PeriodDialog(EditDialog):
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent, workspace, tr("Are the faults complete?"), tr("Apply"))
        self.setMinimumWidth(560)
        snapshot = workspace.snapshot
        period, booked = fault_period(snapshot), last_booked_day(snapshot)
        answers = {
            "until": tr("Yes, between these two days"),
            "always": tr("Yes, always: we type every fault when it happens"),
            "books": tr("No, only as far as the fault book goes"),
        }
        self.answer, self.since, self.until = ChoiceField(answers), date_field(), date_field()
        first_typed = next((fault.date for fault in typed_faults(snapshot).values()), today())
        after_the_book = booked and min(booked + timedelta(1), today())
        self.since.set_value(period.since if period else after_the_book or first_typed)
        self.until.set_value(today())
        self.answer.set_value("always" if period and not period.until else "until")
        self.answer.edited.connect(self._enable)
        self._enable()
        advice = tr(
            "A life counts only the time for which every fault is known. If one fault was typed and others were "
            "not, the other vehicles would seem to have run without any, and the lives would be too long."
        )
        rows = (
            (tr("Is every fault entered?"), self.answer),
            (tr("From"), self.since),
            (tr("Up to"), self.until),
        )
        self.lay_out(label(advice), form_rows(rows))

    def _enable(self) -> None:
        self.since.setEnabled(self.answer.value() != "books")
        self.until.setEnabled(self.answer.value() == "until")

    def change(self) -> Change | None:
        answer = self.answer.value()
        values = {"since": self.since.value(), "until": self.until.value() if answer == "until" else None}
        if answer == "until" and values["until"] is None:
            self.notice.say(tr("Give the day up to which the faults are complete."), "error")
            return None

        def apply(snapshot: Snapshot) -> tuple[Edit, str]:
            edit = put_fault_period(None if answer == "books" else parse(FaultPeriod, values))
            return edit, period_text(snapshot.after(edit.changes))

        return apply
