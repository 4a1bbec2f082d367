"""The project's measurement sheets, in the Fault data tab: their readings, and the rows to settle."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from depotrcm.base.arrays import Floats
from depotrcm.base.exhibits import Cell, Column, Table
from depotrcm.base.figures import exact
from depotrcm.base.progress import Progress
from depotrcm.base.units import with_unit
from depotrcm.project.history.books import MEASUREMENT_SHELF, SHEETS, sheets
from depotrcm.project.history.measurements import measure_names
from depotrcm.project.importing import layouts_of
from depotrcm.project.importing.measurements import plan_change, remove_sheet, sheet_row, summary_of
from depotrcm.project.models.wear import wear_of
from depotrcm.project.storage import Snapshot
from depotrcm.records.measurements import MEASUREMENTS, Measurements
from depotrcm.reports.wear import unused_table
from depotrcm.tables import Names, SetAside, without_flags
from depotrcm.wear import date_of
from depotrcm_app.importing.flow import Importing
from depotrcm_app.importing.row_editor import RowEditor
from depotrcm_app.importing.tables import changes_table, set_aside_table
from depotrcm_app.text import label, tr
from depotrcm_app.wear.following import Following
from depotrcm_app.wear.parts import Layouts, store_correction
from depotrcm_app.widgets.fields import ChoiceField
from depotrcm_app.widgets.layout import STRETCH, Tabs, button, column, fill, row, split
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.widgets.table import TableView
from depotrcm_app.widgets.table_order import ColumnRows, Order
from depotrcm_app.workspace import Place, Workspace


@dataclass(frozen=True, eq=False)
class SheetsView:
    """`doubted` has the rows set aside, and those with a reading that the model does not use."""

    readings: Measurements
    summary: str
    table: Table
    doubted: Sequence[SetAside]
    layouts: Layouts


def sheets_view(snapshot: Snapshot, progress: Progress) -> SheetsView | None:
    if (wear := wear_of(snapshot, progress)) is None:
        return None
    readings = wear.measurements
    unused = [
        SetAside(str(sheet), int(str(number)), f"{part}, {measure} {exact(float(str(value)))}: {reason}")
        for sheet, number, part, measure, value, reason in unused_table(list(wear.measures.values())).rows
    ]
    doubted = [*unused, *readings.set_aside]
    return SheetsView(
        readings,
        summary_of(readings),
        _table(readings),
        doubted,
        layouts_of(snapshot, MEASUREMENT_SHELF, progress),
    )


def _table(readings: Measurements) -> Table:
    def names(own: Names) -> Callable[[Order], Sequence[Cell]]:
        return lambda places: [own.labels[code] for code in own.codes[places].tolist()]

    def numbers(own: Floats) -> Callable[[Order], Sequence[Cell]]:
        return lambda places: own[places].tolist()

    columns = {
        tr("Vehicle"): names(readings.asset), tr("Position"): names(readings.position),
        tr("Measure"): names(readings.measure), tr("Value"): numbers(readings.value),
        tr("Date"): lambda places: [date_of(day) for day in readings.day[places].tolist()],
        **({} if readings.counted_by == "date" else {with_unit(tr("Use"), readings.unit): numbers(readings.use)}),
        tr("Sheet"): names(readings.sheet),
        tr("Row"): lambda places: [n or None for n in readings.row[places].tolist()],
    }  # fmt: skip
    return Table(tr("Readings"), [*map(Column, columns)], ColumnRows(len(readings), list(columns.values())))


class SheetsPage(Following[SheetsView | None]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.view: SheetsView | None = None
        self.importing = Importing(workspace, self)
        self.summary, self.warnings, self.sheet = label(scale=1.15, bold=True), Notice(), ChoiceField({})
        self.sheet.setMinimumWidth(260)
        self.sheet.editor.setAccessibleName(tr("Measurement sheet"))
        self.sheet.edited.connect(self._show_changes)
        self.life_button = button(tr("See the remaining life"), self._go_on)
        self.reopen_button, self.remove_button = (
            button(tr("How it is read…"), self._reopen),
            button(tr("Remove"), self._remove),
        )
        self.readings, self.doubted, self.changes = (TableView() for _ in range(3))
        self.editor, self.pages = RowEditor(MEASUREMENTS), Tabs()
        for view in (self.readings.with_filter(), self.doubted, self.changes):
            self.pages.addTab(view, "")
        for table in (self.doubted, self.changes):
            table.horizontalHeader().setStretchLastSection(True)
        self.readings.row_chosen.connect(self._reading_chosen)
        self.doubted.row_chosen.connect(self._doubt_chosen)
        self.editor.corrected.connect(partial(store_correction, workspace))
        books = row(self.sheet, self.reopen_button, self.remove_button, STRETCH, self.life_button)
        body = split((self.pages, 900), (self.editor, 360))
        fill(self, column(books, self.summary, self.warnings, body, grow=body), 6)

    def work(self, snapshot: Snapshot) -> Callable[[Progress], SheetsView | None]:
        self.sheet.set_choices({key: stored.name for key, stored in reversed(sheets(snapshot).items())})
        for widget in (self.sheet, self.reopen_button, self.remove_button):
            widget.setEnabled(bool(snapshot[SHEETS]))
        self._show_changes()
        self.editor.show_row(None)
        self.summary.setText(tr("Reading…"))
        return partial(sheets_view, snapshot)

    def present(self, view: SheetsView | None) -> None:
        self.view = view
        self.summary.setText(view.summary if view else tr("No readings"))
        self.warnings.say(
            without_flags("\n".join([*self._unconfirmed(), *(view.readings.warnings if view else ())]))
        )
        self.readings.show_table(view.table if view else Table("", (), ()))
        self.doubted.show_table(set_aside_table(view.doubted if view else ()))
        self.pages.setTabText(0, tr("Readings"))
        self.pages.setTabText(1, f"{tr('Not used')} ({exact(len(view.doubted) if view else 0)})")

    def _unconfirmed(self) -> set[str]:
        return {sheet.unconfirmed for sheet in sheets(self.workspace.snapshot).values() if sheet.unconfirmed}

    def _show_changes(self) -> None:
        stored = self.workspace.snapshot[SHEETS].get(self.sheet.value())
        self.changes.show_table(changes_table(stored.changes if stored else ()))
        self.pages.setTabText(2, tr("Changes"))
        self.pages.setTabVisible(2, bool(stored and stored.changes))

    def _reading_chosen(self, place: int) -> None:
        if self.view:
            readings = self.view.readings
            self.editor.show_row(
                sheet_row(self.view.layouts, readings.sheet[place], int(readings.row[place]))
            )

    def _doubt_chosen(self, place: int) -> None:
        if self.view:
            own = self.view.doubted[place]
            self.editor.show_row(sheet_row(self.view.layouts, own.sheet, own.row), own.reason)

    def _go_on(self) -> None:
        self.workspace.go_to(Place("fits", measure=next(iter(measure_names(self.workspace.snapshot)), None)))

    def _reopen(self) -> None:
        self.importing.reopen(MEASUREMENT_SHELF, self.sheet.value(), plan_change)

    def _remove(self) -> None:
        key = self.sheet.value()
        self.workspace.apply_in_background(
            tr("Removing"), lambda now, progress: remove_sheet(now, key, progress)
        )
