"""What the fault book and the fit say of a linked item, beside its questions."""

from PySide6.QtWidgets import QWidget

from depotrcm.base.figures import quantity
from depotrcm.project.importing.worksheets import history_in
from depotrcm.project.models.fits import Standing, standings
from depotrcm_app.background import Job
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.layout import button, column, fill, row
from depotrcm_app.worksheet.editing import Editing
from depotrcm_app.workspace import Place


class Verdict(QWidget):
    def __init__(self, editing: Editing) -> None:
        super().__init__()
        self._editing, self._component = editing, ""
        self.finding, self.details = label(bold=True), label()
        self.fit_button = button(
            tr("Life fit"), lambda: editing.workspace.go_to(Place("fits", component=self._component))
        )
        self.fit_button.setToolTip(tr("Show the lives and the fit behind this verdict."))
        fill(self, column(row(self.finding, self.fit_button, grow=self.finding), self.details))

    def refresh(self) -> None:
        item, workspace = self._editing.item, self._editing.workspace
        self._component, snapshot = item.component if item else "", workspace.snapshot
        workspace.background.drop(self, "look")
        if self._show(standings(snapshot) if self._component else []):
            job = Job(
                tr("Looking at the lives"),
                lambda progress: standings(snapshot, progress),
                self._show,
                lambda _: None,
            )
            workspace.background.start(self, "look", job)

    def _show(self, found: list[Standing]) -> bool:
        """Show the item's standing, and tell whether its lives are still to be looked at."""
        own = next((standing for standing in found if standing.name == self._component), None)
        self.setVisible(own is not None)
        if own is None:
            return False
        self.finding.setText(f"{own.name}: {tr(own.finding) if own.finding else tr('looking…')}")
        lines = []
        if own.fit and not own.withheld:
            life = tr("10% fail by {}.").format(quantity(own.fit.b10.value, own.unit, 3))
            lines.append(f"{life} {tr(own.state)}.")
        if own.cautions and not own.answered and not own.withheld:
            lines.append(tr("⚠ {}. That figure may be too long.").format(own.cautions[0].headline))
        item, mode = self._editing.item, self._editing.mode
        lines.append((history_in(mode.notes) if mode else "") or (history_in(item.notes) if item else ""))
        self.details.setText("\n".join(filter(None, lines)))
        return not own.finding
