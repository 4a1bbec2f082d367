"""A list of parts, the chart of the chosen one, and the row behind a reading that is clicked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from PySide6.QtWidgets import QDialog, QInputDialog, QWidget

from depotrcm.base.arrays import Places
from depotrcm.base.exhibits import Axis, Cell, Chart, Table
from depotrcm.project.importing import SourceRow
from depotrcm.project.importing.measurements import correct_row, sheet_row
from depotrcm.project.models.wear import Outlook, mark_reading
from depotrcm.records.measurements import MEASUREMENTS, MeasurementOptions
from depotrcm.tables import Correction, Layout
from depotrcm.wear import MeasureWear, PartChart, PartLife, ShownReading, part_chart, part_columns
from depotrcm_app.importing.row_editor import RowEditor
from depotrcm_app.plots.chart import ChartView
from depotrcm_app.text import label, shown, tooltip, tr
from depotrcm_app.widgets.layout import STRETCH, button, column, fill, row, size_within_screen, split
from depotrcm_app.widgets.table import TableView
from depotrcm_app.widgets.table_order import ColumnRows, Order
from depotrcm_app.workspace import Workspace

Layouts = dict[str, Layout[MeasurementOptions]]
_MOST_CELLS = 9


@dataclass(frozen=True, eq=False)
class Parts:
    """For each row of `table`, `which` is its place in `measures`, and `places` its place among that one's parts."""

    table: Table
    measures: Sequence[MeasureWear]
    which: Places
    places: Places
    layouts: Layouts

    def row_of(self, measure: MeasureWear, index: int) -> int:
        """Return the row that an earlier list's part has now, or the first. Parts seldom change their places."""
        was = measure.part(index)
        for found in np.flatnonzero(self.places == index).tolist():
            now = self.measures[self.which[found]].part(index)
            if (now.measure, now.asset, now.position) == (was.measure, was.asset, was.position):
                return int(found)
        return 0


def long_list(seen: Outlook, order: Places) -> Table:
    """Return a measure's parts as a table whose rows are made only when they are looked at."""

    @lru_cache(maxsize=64)
    def parts(places: bytes) -> list[PartLife]:
        return seen.parts(order[np.frombuffer(places, np.intp)])

    def cells(cell: Callable[[PartLife], Cell]) -> Callable[[Order], Sequence[Cell]]:
        return lambda places: list(map(cell, parts(places.astype(np.intp).tobytes())))

    measure = seen.measure
    # One part of each kind shows which columns are needed.
    marks = [
        measure.past,
        measure.extrapolated,
        *np.isnan(measure.left),
        *np.isnan(seen.days),
        np.isnan(measure.present.day),
    ]
    marks.append(measure.track.position.codes[measure.present.reading] > 0)
    kinds = 2 ** np.arange(len(marks) + 1) @ np.array([*marks, measure.present.remarks])
    sample = order[np.unique(kinds[order], return_index=True)[1]]
    columns = part_columns(seen.parts(sample), measure.unit)
    rows = ColumnRows(len(order), [cells(cell) for _, cell in columns])
    return Table(tr("Parts by safe remaining life"), [own for own, _ in columns], rows)


def store_correction(workspace: Workspace, key: str, correction: Correction) -> None:
    workspace.apply_in_background(
        tr("Correcting the row"), lambda snapshot, progress: correct_row(snapshot, key, correction, progress)
    )


class PartsView(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        nothing = np.zeros(0, np.intp)
        self._workspace, self._parts = workspace, Parts(Table("", (), ()), (), nothing, nothing, {})
        self._chosen: tuple[MeasureWear, int] | None = None
        self.drawn: PartChart | None = None
        self.reading: ShownReading | None = None
        self.editor: RowEditor | None = None
        self.table, self.chart, self.remark, self.said = TableView(), ChartView(), label(), label()
        self.said.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self.reset_button = button("", self._toggle_reset)
        self.reset_button.setToolTip(
            tooltip(tr("Say whether the part was turned or changed just before this reading."))
        )
        self.use_button = button("", self._toggle_use)
        self.correct_button = button(tr("Correct the row…"), self._correct)
        buttons = row(self.reset_button, self.use_button, self.correct_button, STRETCH)
        right = column(self.chart, self.remark, self.said, buttons, grow=self.chart)
        fill(self, split((self.table.with_filter(), 480), (right, 520)), 4)
        self.table.row_chosen.connect(self._choose)
        self.chart.point_clicked.connect(self._clicked)
        self._show_reading(None)

    def show_parts(self, parts: Parts) -> None:
        """Show a list, and stay on the part and the reading that were chosen."""
        before, reading, self._parts = self._chosen, self.reading, parts
        self.table.show_table(parts.table)
        if not len(parts.places):
            self._chosen = self.drawn = None
            self.chart.show_chart(Chart("", Axis(""), Axis(""), ()))
            self._show_reading(None)
            return
        place, self._chosen = parts.row_of(*before) if before else 0, None
        self.table.choose_row(place)
        if self._chosen is None:
            self._choose(place)
        for point, own in self.drawn.points.items() if self.drawn and reading else ():
            if reading and (own.sheet, own.row, own.mark.use) == (
                reading.sheet,
                reading.row,
                reading.mark.use,
            ):
                self._clicked(*point)

    def _choose(self, place: int) -> None:
        measure, index = self._parts.measures[self._parts.which[place]], int(self._parts.places[place])
        self._chosen = measure, index
        self.drawn = part_chart(measure, index)
        self.chart.show_chart(self.drawn.chart)
        self.remark.setText(remark := measure.part(index).remark)
        self.remark.setVisible(bool(remark))
        self._show_reading(None)

    def _clicked(self, series: int, point: int) -> None:
        if self.drawn and (reading := self.drawn.points.get((series, point))):
            self.chart.mark(series, point)
            self._show_reading(reading)

    def _source(self) -> SourceRow | None:
        return sheet_row(self._parts.layouts, self.reading.sheet, self.reading.row) if self.reading else None

    def _show_reading(self, reading: ShownReading | None) -> None:
        self.reading = reading
        source = self._source()
        cells = [f"{header}: {shown(cell)}" for header, cell in source.cells.values()] if source else []
        line = " · ".join(cells[:_MOST_CELLS]) + " …" * (len(cells) > _MOST_CELLS)
        self.said.setText(f"{reading.said}\n{line}" if reading else tr("Click a reading to see its row."))
        self.reset_button.setText(tr("No reset here") if reading and reading.reset else tr("Reset here"))
        self.use_button.setText(tr("Use it") if reading and not reading.used else tr("Leave out…"))
        self.reset_button.setEnabled(bool(reading and not reading.first))
        self.use_button.setEnabled(reading is not None)
        self.correct_button.setEnabled(source is not None)

    def _mark(self, kind: str, reason: str = "") -> None:
        if self.reading and self._chosen:
            mark = self.reading.mark.but(kind=kind, reason=reason)
            self._workspace.apply(mark_reading(self._workspace.snapshot, self._chosen[0].name, mark))

    def _toggle_reset(self) -> None:
        self._mark("no reset" if self.reading and self.reading.reset else "reset")

    def _toggle_use(self) -> None:
        if self.reading and not self.reading.used:
            self._mark("used")
            return
        reason, accepted = QInputDialog.getText(
            self, tr("Leave the reading out"), tr("Why? It is kept with the model.")
        )
        if accepted and reason.strip():
            self._mark("left out", reason.strip())
        elif accepted:
            self._workspace.tell(tr("The reading stays in: leaving it out needs a reason."), "warning")

    def _correct(self) -> None:
        dialog = QDialog(self)
        dialog.setWindowTitle(tr("Correct the row"))
        size_within_screen(dialog, 420, 440)
        self.editor = editor = RowEditor(MEASUREMENTS)
        fill(dialog, editor, 6)
        editor.show_row(self._source(), tr("The workbook is not changed."))
        editor.corrected.connect(partial(store_correction, self._workspace))
        editor.corrected.connect(dialog.accept)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()
