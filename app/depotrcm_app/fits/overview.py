"""Every component in one table."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from depotrcm.base.exhibits import Cell, Column, Table
from depotrcm.base.units import plural, with_unit
from depotrcm.project.history.measurements import measure_names
from depotrcm.project.models.fits import Standing, adopted_fits, standings
from depotrcm.project.storage import Snapshot
from depotrcm_app.background import Job
from depotrcm_app.text import tr
from depotrcm_app.widgets.layout import fill
from depotrcm_app.widgets.table import TableView
from depotrcm_app.workspace import Workspace

_STATES = {
    "Adopted": "Adopted", "Adopted, out of date": "Out of date", "Adopted, not checked": "Unchecked",
    "Not adopted": "",
}  # fmt: skip


class Overview(QWidget):
    """The names are listed at once, and the fits follow from the background. `chosen` gives the user's choice.

    `measures` gives the measure behind each row that is a wear model.
    """

    chosen = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.names: list[str] = []
        self.measures: dict[str, str] = {}
        self._name, self._filling = "", False
        self.table = TableView()
        # The names of a component's groups and modes differ only at their ends.
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.table.row_chosen.connect(self._row_chosen)
        fill(self, self.table.with_filter())

    def refresh(self, snapshot: Snapshot) -> None:
        found, measured = standings(snapshot), measure_names(snapshot)
        self.measures = {
            name: fit.measure for name, fit in adopted_fits(snapshot).items() if fit.measure in measured
        }
        taken = {standing.name for standing in found}
        for measure in measured:
            if measure not in self.measures.values():
                self.measures[tr("{} (measured)").format(measure) if measure in taken else measure] = measure
        self._show(found)
        self._workspace.background.drop(self, "overview")
        if not all(standing.finding for standing in found):
            title = tr("Fitting and checking every component")
            job = Job(title, lambda progress: standings(snapshot, progress), self._show, interim=self._show)
            self._workspace.background.start(self, "overview", job)

    def row_of(self, name: str) -> str | None:
        """Return the row that shows a component, a fit or a measure."""
        rows = (row for row, measure in self.measures.items() if measure == name)
        return name if name in self.names else next(rows, None)

    def select(self, name: str) -> None:
        """Highlight a row without signalling."""
        self._name, self._filling = name, True
        if name in self.names:
            self.table.choose_row(self.names.index(name))
        self._filling = False

    def _show(self, found: Sequence[Standing]) -> None:
        self.names, units = [standing.name for standing in found], {standing.unit for standing in found}
        mixed = len(units) > 1
        columns = [
            *(Column(tr(title)) for title in ("Component", "Fit", "Verdict")),
            Column(with_unit(tr("B10"), None if mixed else next(iter(units), None)), 3),
            *[Column(tr("Unit"))] * mixed,
            Column(tr("Shape"), 3),
            *(Column(tr(title)) for title in ("Failures", "Suspensions", "Model")),
        ]
        rows = [_row(standing, mixed) for standing in found]
        for name in [name for name in self.measures if name not in self.names]:
            self.names.append(name)
            cells: list[Cell] = [name, "", tr("Measured")]
            rows.append(cells + [None] * (len(columns) - len(cells)))
        scrolled, self._filling = self.table.verticalScrollBar().value(), True
        self.table.show_table(Table(tr("Components"), columns, rows))
        self.table.setColumnWidth(0, min(self.table.columnWidth(0), 170))
        self.select(self._name)
        self.table.verticalScrollBar().setValue(scrolled)

    def _row_chosen(self, index: int) -> None:
        if not self._filling and self.names[index] != self._name:
            self._name = self.names[index]
            self.chosen.emit(self._name)


def _row(standing: Standing, mixed: bool) -> list[Cell]:
    """A caution marks the verdict, and takes its place and that of the figures where it withholds them."""
    fit = None if standing.withheld else standing.fit
    finding = tr(standing.cautions[0].label if standing.withheld else standing.finding)
    if standing.cautions:
        finding = tr("{}, answered").format(finding) if standing.answered else f"⚠ {finding}"
    return [
        standing.name, tr(_STATES[standing.state]), finding, fit.b10.value if fit else None,
        *[plural(standing.unit)] * mixed, fit.shape.value if fit and fit.shape else None, standing.failures,
        standing.suspensions, tr(standing.fit.model.title) if standing.fit else None,
    ]  # fmt: skip
