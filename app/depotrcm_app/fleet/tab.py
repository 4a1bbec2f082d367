"""The page that a foreman opens each morning: what is overdue, due soon and unknown, and recording what was done."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialog, QInputDialog, QMenu, QPushButton

from depotrcm.base.clock import today
from depotrcm.base.exhibits import Exhibit
from depotrcm.base.figures import day
from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import holiday_regions, unrecorded_visits, work_in_faults
from depotrcm.project.operations.due import DUE_SOURCES, Visit, compliance
from depotrcm.project.programme import revisions
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.reports.fleet import compliance_exhibits, compliance_report, due_report
from depotrcm.tables import Question
from depotrcm_app.background import Job
from depotrcm_app.fleet.contents import Contents, work_out
from depotrcm_app.fleet.depot_dialogs import VehiclesDialog, WorkshopDialog
from depotrcm_app.fleet.due_page import DuePage
from depotrcm_app.fleet.small_dialogs import TriggerDialog
from depotrcm_app.importing.flow import Importing
from depotrcm_app.plots.sections import ExhibitsView
from depotrcm_app.recording import RecordDialog, ShiftDialog
from depotrcm_app.tab import Tab
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.layout import STRETCH, EmptyOr, Tabs, button, column, fill, row
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.workspace import Place, Workspace

if TYPE_CHECKING:
    from depotrcm_app.printing.actions import Build

_KINDS, _COMPLIANCE = ("work", "readings"), 1


class FleetTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.contents: Contents | None = None
        self.dialog: QDialog | None = None
        self._weighed: Contents | None = None
        self._wanted: Place | None = None
        self.importing = Importing(workspace, self)
        self.headline, self.basis, self.notice = label(scale=1.15, bold=True), label(wrap=False), Notice()
        self.unrecorded = Notice(tr("Bring it up to date"), self._record_from_faults)
        self.vehicles_button = button(tr("Vehicles…"), self._edit_vehicles)
        self.workshop_button = button(tr("Workshop…"), self._edit_workshop)
        self.pages = self._build_pages()
        top = row(self.headline, self.basis, self.vehicles_button, self.workshop_button, grow=self.headline)
        self.first_button = button(tr("Type or paste the vehicles…"), self._edit_vehicles)
        self._content = EmptyOr(
            column(top, self.notice, self.unrecorded, self.pages, grow=self.pages),
            tr("No vehicles yet"),
            tr(
                "A fault book brings its vehicles with it. So does a first sheet of odometer readings or of work done."
            ),
            self.first_button,
            button(tr("Import a sheet…"), lambda: self.importing.ask(*_KINDS)),
        )
        self._content.show_content(True)
        fill(self, self._content)
        # The tab may stay open overnight.
        self._clock = QTimer(self, interval=60_000)
        self._clock.timeout.connect(self._catch_up)
        self._clock.start()

    def _build_pages(self) -> Tabs:
        self.odometers_button = button(tr("Enter odometers…"), self._enter_odometers)
        self.import_button, menu = QPushButton(tr("Import"), autoDefault=False), QMenu(self)
        menu.addAction(tr("Work done, job cards or odometers…"), lambda: self.importing.ask(*_KINDS))
        menu.addAction(tr("Paste from the clipboard"), lambda: self.importing.paste(*_KINDS))
        self.import_button.setMenu(menu)
        self.trigger_button = button(tr("Report a trigger…"), self._report_trigger)
        self.shift_button = button(
            tr("Paper for the shift…"), lambda: self._open(ShiftDialog(self, self.workspace))
        )
        self.due = DuePage(
            self.workspace, self.odometers_button, self.import_button, self.trigger_button, self.shift_button
        )
        self.due.record.connect(self._record)
        self.compliance, pages = ExhibitsView(), Tabs()
        self.excel_button = button(tr("Export to Excel…"), lambda: self.send_out("excel"))
        self.pdf_button = button(tr("Save as PDF…"), lambda: self.send_out("pdf"))
        pages.addTab(self.due, tr("Due"))
        pages.addTab(
            column(self.compliance, row(STRETCH, self.excel_button, self.pdf_button)), tr("Compliance")
        )
        pages.currentChanged.connect(self._weigh)
        return pages

    def refresh(self, snapshot: Snapshot, before: Snapshot | None) -> None:
        if not self._is_current:
            self.workspace.background.drop(self, "contents")
            # Painting goes first: beside a busy thread it would take several times as long.
            QTimer.singleShot(0, self, self._work_out)

    def reveal(self, place: Place) -> None:
        if place.file:
            self.importing.read(place.file, *_KINDS)
        self._wanted = place
        if self._is_current:
            self._show_wanted()

    def report(self) -> "tuple[str, Build]":
        if self.pages.currentIndex() == _COMPLIANCE:
            return tr("Compliance"), partial(compliance_report, self.workspace.snapshot)
        return tr("Due list"), partial(due_report, self.workspace.snapshot)

    @property
    def _is_current(self) -> bool:
        shown = self.contents
        return bool(
            shown and shown.due.on == today() and self.workspace.snapshot.same(shown.snapshot, *DUE_SOURCES)
        )

    def _work_out(self) -> None:
        stopped = partial(
            self.headline.setText, tr("What is due has not been worked out. Open this tab again.")
        )
        work = partial(work_out, self.workspace.snapshot)
        job = Job(tr("Working out what is due"), work, self._show, self.headline.setText, stopped)
        self.workspace.background.start(self, "contents", job)

    def _show(self, contents: Contents) -> None:
        self.contents, due = contents, contents.due
        self._content.show_content(bool(contents.books))
        self.headline.setText(due.headline)
        limits = tr("Revision {}").format(due.edition.number) if due.edition.number else tr("Draft limits")
        self.basis.setText(f"{day(due.on)} · {limits}")
        self.notice.say("\n".join(due.doubts))
        if due.unchecked_days:
            self.notice.say(
                "\n".join(
                    [tr("Say whether daily checks are done on the workshop's closed days."), *due.doubts]
                )
            )
            self.notice.offer(tr("Workshop…"), self._edit_workshop)
        self.due.show_contents(contents)
        self._weigh()
        self._show_wanted()
        QTimer.singleShot(0, self, partial(self._look_in_faults, contents.snapshot))

    def _look_in_faults(self, snapshot: Snapshot) -> None:
        text = tr("The record differs from the visits that the fault book names.")
        job = Job(
            tr("Reading the fault book's visits"),
            lambda _: unrecorded_visits(snapshot),
            lambda found: self.unrecorded.say(text * found),
        )
        self.workspace.background.start(self, "unrecorded", job)

    def _show_wanted(self) -> None:
        place, self._wanted = self._wanted, None
        if place and place.vehicle:
            self.pages.setCurrentIndex(0)
            self.due.show_vehicle(place.vehicle)
        ways = {"vehicles": self._edit_vehicles, "workshop": self._edit_workshop}
        if place and (way := ways.get((place.page or "").lower())):
            way()

    def _weigh(self) -> None:
        if (
            self.pages.currentIndex() == _COMPLIANCE
            and (contents := self.contents)
            and contents is not self._weighed
        ):

            def show(exhibits: list[Exhibit]) -> None:
                self._weighed = contents
                self.compliance.show_exhibits(exhibits)

            job = Job(
                tr("Working out compliance"),
                lambda p: compliance_exhibits(compliance(contents.snapshot, p), contents.due),
                show,
            )
            self.workspace.background.start(self, "compliance", job)

    def _open(self, dialog: QDialog) -> None:
        self.dialog = dialog
        dialog.open()

    @property
    def _in_service(self) -> list[str]:
        books = self.contents.books if self.contents else ()
        return [book.name for book in books if book.vehicle.standing(today()) == "in service"]

    def _record(self, visits: list[Visit]) -> None:
        self._open(RecordDialog(self, self.workspace, visits))

    def _enter_odometers(self) -> None:
        self._open(
            RecordDialog(
                self, self.workspace, [(name, "", today()) for name in self._in_service], odometers=True
            )
        )

    def _edit_vehicles(self) -> None:
        if self.contents and self._is_current:
            self._open(VehiclesDialog(self, self.workspace, [book.vehicle for book in self.contents.books]))
        else:
            self._wanted = Place("fleet", page="vehicles")

    def _edit_workshop(self) -> None:
        lines = self.contents.due.edition.tasks.values() if self.contents else ()
        needed = list(dict.fromkeys(line.resource.strip() for line in lines if line.resource.strip()))
        job = Job(
            tr("Listing the public holidays"),
            lambda _: holiday_regions(),
            lambda regions: self._open(WorkshopDialog(self, self.workspace, regions, needed)),
        )
        self.workspace.background.start(self, "workshop", job)

    def _report_trigger(self) -> None:
        lines = self.contents.due.edition.tasks.values() if self.contents else ()
        if (tasks := [line for line in lines if line.kind == "On condition"]) and self._in_service:
            self._open(TriggerDialog(self, self.workspace, self._in_service, self.due.vehicle.name, tasks))
        else:
            self.workspace.tell(
                tr("That takes a vehicle in service, and an on-condition task in the programme.")
            )

    def _record_from_faults(self, revision: int | None = None) -> None:
        snapshot = self.workspace.snapshot

        def work(_: Progress) -> Edit | Question:
            try:
                return work_in_faults(snapshot, revision).edit
            except Question as question:
                return question

        def done(found: Edit | Question) -> None:
            if isinstance(found, Edit):
                self.workspace.apply(found, snapshot)
                return
            names = {tr("Revision {}").format(each.number): each.number for each in revisions(snapshot)}
            name, chosen = QInputDialog.getItem(
                self, tr("Which revision?"), found.plain, list(names), editable=False
            )
            if chosen:
                self._record_from_faults(names[name])

        self.workspace.background.start(
            self, "faults", Job(tr("Reading the fault book's visits"), work, done)
        )
