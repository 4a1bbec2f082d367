"""Asking for which days the work list and the job cards are wanted, and in what form."""

from collections.abc import Callable, Sequence
from datetime import date, timedelta

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFormLayout, QWidget

from depotrcm.base.clock import today
from depotrcm.base.progress import Progress
from depotrcm.project.operations.due import Visit
from depotrcm.reports.paper import Report
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import CheckField, ChoiceField, date_field
from depotrcm_app.widgets.layout import STRETCH, button, row
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.workspace import Workspace


class ShiftDialog(QDialog):
    """The paper lists a plan's `visits`, or with none, what the due list says cannot wait."""

    def __init__(self, parent: QWidget, workspace: Workspace, visits: Sequence[Visit] | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Paper for the shift"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._owner, self._workspace, self._visits = parent, workspace, visits
        self.first, self.span = date_field(), ChoiceField({1: tr("One day"), 7: tr("A week")})
        self.cards, self.notice = CheckField(tr("With a job card for each visit")), Notice()
        self.first.set_value(today())
        self.span.set_value(7)
        self.cards.set_value(True)
        self.excel_button = button(tr("Export to Excel…"), lambda: self._send("export_to_excel"))
        self.pdf_button = button(tr("Save as PDF…"), lambda: self._send("save_as_pdf"))
        self.print_button = button(tr("Print…"), lambda: self._send("print_report"))
        layout = QFormLayout(self)
        layout.addRow(tr("&From"), self.first)
        layout.addRow(tr("F&or"), self.span)
        layout.addRow(self.cards)
        layout.addRow(label(tr("Cards that are filled in in Excel can be imported as work done.")))
        layout.addRow(self.notice)
        layout.addRow(
            row(
                STRETCH,
                self.excel_button,
                self.pdf_button,
                self.print_button,
                button(tr("Cancel"), self.reject),
            )
        )

    def _send(self, way: str) -> None:
        from depotrcm.reports.fleet_shift import shift_report
        from depotrcm_app.printing import actions

        first, days, cards = self.first.value(), self.span.value(), self.cards.value()
        if not isinstance(first, date) or abs((first - today()).days) > 3_653:
            self.notice.say(tr("Type the first day, such as 12.06.2026."), "error")
            return
        snapshot, visits = self._workspace.snapshot, self._visits

        def build(progress: Progress) -> Report:
            return shift_report(snapshot, first, first + timedelta(days - 1), progress, visits, cards)

        send: Callable[..., None] = getattr(actions, way)
        self.accept()
        send(self._owner, self._workspace, tr("Work list {}").format(first.isoformat()), build)


def shift_paper(parent: QWidget, workspace: Workspace, visits: Sequence[Visit] | None = None) -> ShiftDialog:
    dialog = ShiftDialog(parent, workspace, visits)
    dialog.open()
    return dialog
