"""The lists of vehicles, jobs, defects and what is left, beside the chosen vehicle."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QWidget

from depotrcm.project.operations.defects import DefectStanding
from depotrcm.project.operations.due import Job, OneOff, Visit, without_included
from depotrcm.reports.due import work_name
from depotrcm.tables import key_of
from depotrcm_app.fleet.contents import Contents
from depotrcm_app.fleet.lists import Look, StateList, Tinted
from depotrcm_app.fleet.vehicle_pane import VehiclePane
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.layout import STRETCH, Tabs, button, column, fill, row, split
from depotrcm_app.widgets.table import BackPageTable, TableView
from depotrcm_app.workspace import Workspace

VEHICLES, JOBS, DEFECTS, LEFT, COMPLIANCE = range(5)


class DuePage(QWidget):
    """Each signal asks for something to be done with what is chosen on the page that is shown."""

    record = Signal(list)
    decide = Signal(list)
    repair = Signal(list)

    def __init__(self, workspace: Workspace, report: QWidget, compliance: QWidget, *actions: QWidget) -> None:
        super().__init__()
        self.contents: Contents | None = None
        self.vehicles, self.pressing, self.defects = StateList(2), StateList(2), StateList(3)
        self.grid, self.vehicle = BackPageTable(), VehiclePane(workspace)
        self.grid.setItemDelegate(Tinted(self.grid, self._look_in_grid))
        self.grid.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectItems)
        self.closed_too = QCheckBox(tr("Show closed defects too"))
        self.pages = self._build_pages(compliance)
        self._follow(
            self.vehicles, lambda contents, place: contents.vehicles[place].vehicle, self._open_vehicle
        )
        self._follow(
            self.pressing, lambda contents, place: contents.due.pressing[place].vehicle, self._open_job
        )
        self._follow(
            self.defects, lambda contents, place: contents.standings[place].defect.vehicle, self._decide
        )
        self._follow(self.grid, lambda contents, place: contents.books[place].name, self._record)
        self.record_button = button(tr("Record work…"), self._record)
        self.decide_button = button(tr("Decide…"), self._decide)
        self.repair_button = button(
            tr("Record the repair…"), lambda: self.repair.emit(self._chosen_defects())
        )
        buttons = row(self.record_button, report, self.decide_button, self.repair_button, STRETCH, *actions)
        both = split((self.pages, 900), (self.vehicle, 440))
        fill(self, column(buttons, both, grow=both))

    def _build_pages(self, compliance: QWidget) -> Tabs:
        pages = Tabs()
        caption = label(
            tr("Left until due. Slanted figures rest on an estimated distance, and ? is unknown.")
        )
        pages.addTab(self.vehicles, tr("Vehicles"))
        pages.addTab(self.pressing, tr("Jobs"))
        pages.addTab(column(self.defects, self.closed_too), tr("Defects"))
        pages.addTab(column(self.grid, caption), tr("Left until due"))
        pages.addTab(compliance, tr("Compliance"))
        pages.currentChanged.connect(lambda page: self.vehicle.setVisible(page != COMPLIANCE))
        return pages

    def _follow(
        self, view: TableView, vehicle_at: Callable[[Contents, int], str], opened: Callable[[], None]
    ) -> None:
        def show(place: int) -> None:
            if self.contents:
                self.show_vehicle(vehicle_at(self.contents, place))

        view.row_chosen.connect(show)
        view.row_opened.connect(lambda _: opened())

    def show_contents(self, contents: Contents) -> None:
        self.contents, due = contents, contents.due
        self.vehicles.show_table(contents.fitness)
        self.pressing.show_table(contents.pressing)
        self.defects.show_table(contents.defects)
        shown = self.grid.cells.table
        # Fitting the columns again takes longer than all the rest.
        names = [[cells[0] for cells in table.rows] for table in (shown, contents.grid)]
        alike = shown.columns == contents.grid.columns and names[0] == names[1]
        (self.grid.cells if alike else self.grid).show_table(contents.grid)
        for page, title, number in (
            (JOBS, tr("Jobs"), len(due.pressing)),
            (DEFECTS, tr("Defects"), len(due.defects)),
        ):
            self.pages.setTabText(page, f"{title} ({number:,})" if number else title)
        self.show_vehicle(self.vehicle.name or (contents.vehicles[0].vehicle if contents.vehicles else ""))

    def show_vehicle(self, name: str) -> None:
        """Show a vehicle, or the first if there is none of that name."""
        if self.contents and (books := self.contents.books):
            book = next((book for book in books if key_of(book.name) == key_of(name)), books[0])
            self.vehicle.show_book(self.contents.snapshot, book)

    def _look_in_grid(self, place: int, across: int) -> Look:
        job = self.contents.cells.get((place, across)) if self.contents else None
        return (job.state, job.estimated) if job else ("", False)

    @property
    def chosen_vehicles(self) -> list[str]:
        contents, page = self.contents, self.pages.currentIndex()
        if contents and page == VEHICLES:
            return [contents.vehicles[place].vehicle for place in self.vehicles.selected_rows]
        if contents and page == LEFT:
            rows = (int(self.grid.cells.order[index.row()]) for index in self.grid.selectedIndexes())
            return list(dict.fromkeys(contents.books[place].name for place in rows))
        named = [job.vehicle for job in self._chosen_jobs()] + [
            each.defect.vehicle for each in self._chosen_defects()
        ]
        return list(dict.fromkeys(named))

    def _chosen_jobs(self) -> list[Job | OneOff]:
        contents, page = self.contents, self.pages.currentIndex()
        if contents and page == JOBS:
            return [contents.due.pressing[place] for place in self.pressing.selected_rows]
        if contents and page == LEFT:
            cells = [
                (int(self.grid.cells.order[each.row()]), each.column())
                for each in self.grid.selectedIndexes()
            ]
            return list(dict.fromkeys(contents.cells[cell] for cell in cells if cell in contents.cells))
        return []

    def _chosen_defects(self) -> list[DefectStanding]:
        contents, page = self.contents, self.pages.currentIndex()
        if contents and page == DEFECTS:
            return [contents.standings[place] for place in self.defects.selected_rows]
        if contents and page == VEHICLES:
            # A decision is about a defect, so a vehicle stands for one only where it has no other.
            names = self.chosen_vehicles
            own = [each for each in contents.due.defects if each.defect.vehicle in names]
            return own if len(own) == 1 else []
        return [job.defect for job in self._chosen_jobs() if isinstance(job, OneOff) and job.defect]

    def show_defects(self) -> None:
        """Turn to the defects, at the first of the chosen vehicle's."""
        names = self.chosen_vehicles
        self.pages.setCurrentIndex(DEFECTS)
        standings = self.contents.standings if self.contents else ()
        if places := [place for place, each in enumerate(standings) if each.defect.vehicle in names]:
            self.defects.choose_row(places[0])

    def _open_vehicle(self) -> None:
        names = self.chosen_vehicles
        if self.contents and any(each.defect.vehicle in names for each in self.contents.due.defects):
            self.show_defects()
        else:
            self._record()

    def _open_job(self) -> None:
        if self._chosen_defects():
            self._decide()
        else:
            self._record()

    def _decide(self) -> None:
        self.decide.emit(self._chosen_defects())

    def _record(self) -> None:
        visits: list[Visit] = []
        if contents := self.contents:
            on = contents.due.on
            named = ((job.vehicle, work_name(job), on) for job in self._chosen_jobs())
            visits = without_included(named, contents.due.edition)
            visits = visits or [(name, "", on) for name in self.chosen_vehicles]
        self.record.emit(visits)
