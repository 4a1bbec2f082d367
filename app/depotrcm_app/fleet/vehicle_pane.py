"""One vehicle: its history, its odometer curve, its faults and its wear."""

from functools import partial

from PySide6.QtWidgets import QDialog, QMenu, QPushButton, QWidget

from depotrcm.base.exhibits import Table
from depotrcm.project.history.fleet import Logbook, Recorded, strike_out
from depotrcm.project.history.measurements import measure_names
from depotrcm.project.storage import Snapshot
from depotrcm.reports.fleet import history_report
from depotrcm_app.background import Job
from depotrcm_app.fleet.contents import VehicleContents, vehicle_contents, vehicle_faults
from depotrcm_app.fleet.lists import WrappingList
from depotrcm_app.plots.chart import ChartView
from depotrcm_app.recording import FaultDialog, RecordDialog, StrikeDialog
from depotrcm_app.text import label, tr
from depotrcm_app.wear.vehicle import VehicleWear
from depotrcm_app.widgets.layout import STRETCH, Tabs, button, column, fill, row
from depotrcm_app.widgets.table import TableView
from depotrcm_app.workspace import Place, Workspace

_ODOMETER, _FAULTS, _WEAR = 1, 2, 3


class VehiclePane(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self.name = workspace, ""
        self._fault_rows: list[int] = []
        self._book: Logbook | None = None
        self.contents: VehicleContents | None = None
        self.dialog: QDialog | None = None
        self.chart: ChartView | None = None
        self.wear: VehicleWear | None = None
        self.heading, self.summary = label(bold=True, wrap=False), label()
        self.history, self.faults, self.pages = WrappingList(2, last_in_view=True), TableView(), Tabs()
        self.history.row_opened.connect(self._correct)
        self.faults.row_opened.connect(self._go_to_fault)
        self.correct_button = button(tr("Correct…"), self._correct)
        self.strike_button = button(tr("Strike out…"), self._strike)
        self.fault_button = button(tr("Enter a fault…"), self._enter_fault)
        self.export_button = QPushButton(tr("Export the history"), autoDefault=False)
        self.export_button.setMenu(self._export_menu())
        buttons = row(self.correct_button, self.strike_button, STRETCH, self.export_button)
        pages = (column(self.history, buttons), QWidget(), self.faults, QWidget())
        for page, title in zip(pages, (tr("History"), tr("Odometer"), tr("Faults"), tr("Wear")), strict=True):
            self.pages.addTab(page, title)
        self.pages.currentChanged.connect(self._draw)
        fill(
            self,
            column(
                row(self.heading, STRETCH, self.fault_button),
                self.summary,
                self.pages,
                grow=self.pages,
            ),
        )

    def show_book(self, snapshot: Snapshot, book: Logbook) -> None:
        self.pages.setTabVisible(_WEAR, bool(measure_names(snapshot)))
        if book is not self._book:
            self._book, self.name = book, book.name
            job = Job(tr("Listing the history"), lambda _: vehicle_contents(snapshot, book), self._show)
            self._workspace.background.start(self, "vehicle", job)

    def _show(self, contents: VehicleContents) -> None:
        self.contents = contents
        self.heading.setText(contents.name)
        self.summary.setText(contents.summary)
        self.history.show_table(contents.history)
        self._draw()

    def _draw(self) -> None:
        page, contents = self.pages.currentIndex(), self.contents
        if contents and page == _FAULTS:
            snapshot, name = self._workspace.snapshot, contents.name
            job = Job(tr("Listing the faults"), lambda _: vehicle_faults(snapshot, name), self._show_faults)
            self._workspace.background.start(self, "faults", job)
        elif contents and page == _ODOMETER:
            if self.chart is None:
                self.chart = ChartView()
                fill(self.pages.currentWidget(), self.chart)
            self.chart.show_chart(contents.odometer)
        elif contents and page == _WEAR:
            if self.wear is None:
                self.wear = VehicleWear(self._workspace)
                fill(self.pages.currentWidget(), self.wear)
            self.wear.show_vehicle(contents.name)

    def _export_menu(self) -> QMenu:
        menu = QMenu(self)
        for whole, whose in ((False, tr("This vehicle")), (True, tr("Every vehicle"))):
            menu.addAction(tr("{}, to Excel…").format(whose), partial(self.export, whole, False))
            menu.addAction(tr("{}, as PDF…").format(whose), partial(self.export, whole, True))
        return menu

    def export(self, whole_fleet: bool, as_pdf: bool) -> None:
        from depotrcm_app.printing import actions

        snapshot, vehicle = self._workspace.snapshot, None if whole_fleet else self.name
        name = tr("Maintenance history {}").format(vehicle or "").strip()
        send = actions.save_as_pdf if as_pdf else actions.export_to_excel
        send(self, self._workspace, name, lambda progress: history_report(snapshot, progress, vehicle))

    def _selected(self) -> list[Recorded]:
        places = self.history.selected_rows
        chosen = [self.contents.entries[place] for place in places] if self.contents else []
        if not (counting := [entry for entry in chosen if not entry.struck]):
            self._workspace.tell(tr("Choose an entry of the history that still counts."))
        return counting

    def _correct(self) -> None:
        if chosen := self._selected():
            self.dialog = RecordDialog(self, self._workspace, correcting=chosen[0])
            self.dialog.open()

    def _strike(self) -> None:
        if chosen := self._selected():
            places = [entry.place for entry in chosen]
            self.dialog = StrikeDialog(
                self, self._workspace, len(places), lambda now, why: strike_out(now, places, why)
            )
            self.dialog.open()

    def _enter_fault(self) -> None:
        self.dialog = FaultDialog(self, self._workspace, self.name)
        self.dialog.open()

    def _show_faults(self, found: tuple[Table, list[int]]) -> None:
        table, self._fault_rows = found
        self.faults.show_table(table)

    def _go_to_fault(self, place: int) -> None:
        self._workspace.go_to(Place("faults", rows=(self._fault_rows[place],)))
