"""The page that a foreman opens each morning: which vehicles are fit, what is due, and recording what was done."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialog, QInputDialog

from depotrcm.base.clock import today
from depotrcm.base.exhibits import Exhibit
from depotrcm.base.figures import counted, day, exact
from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import holiday_regions, unrecorded_visits, work_in_faults
from depotrcm.project.operations.defects import DefectStanding
from depotrcm.project.operations.due import DUE_SOURCES, Visit, compliance
from depotrcm.project.programme import revisions
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.reports.due import defects_report, due_report, morning_report
from depotrcm.reports.fleet import compliance_exhibits, compliance_report
from depotrcm.tables import Question, without_flags
from depotrcm_app.background import Job
from depotrcm_app.fleet.contents import Contents, work_out
from depotrcm_app.fleet.defect_dialogs import DecideDialog, OldFindingsDialog, RepairDialog, ReportDialog
from depotrcm_app.fleet.depot_dialogs import VehiclesDialog, WorkshopDialog
from depotrcm_app.fleet.due_page import COMPLIANCE, DEFECTS, VEHICLES, DuePage
from depotrcm_app.fleet.waiting_dialog import WaitingDialog
from depotrcm_app.importing.flow import Importing
from depotrcm_app.plots.sections import ExhibitsView
from depotrcm_app.recording import RecordDialog, ShiftDialog
from depotrcm_app.tab import Tab
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.layout import EmptyOr, button, column, fill, menu_button, row
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.workspace import Place, Workspace

if TYPE_CHECKING:
    from depotrcm_app.printing.actions import Build

_KINDS = ("work", "readings", "defects")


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
        self.old_findings = Notice(tr("Look at them…"), self._close_old_findings)
        self.waiting_button = button("", lambda: self._open(WaitingDialog(self, workspace)))
        self.waiting_button.hide()
        self.due = self._build_lists()
        self.pages = self.due.pages
        top = row(
            self.headline,
            self.basis,
            self.waiting_button,
            self.vehicles_button,
            self.workshop_button,
            grow=self.headline,
        )
        self.first_button = button(tr("Type or paste the vehicles…"), self._edit_vehicles)
        self._content = EmptyOr(
            column(top, self.notice, self.old_findings, self.unrecorded, self.due, grow=self.due),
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

    def _build_lists(self) -> DuePage:
        self.odometers_button = button(tr("Enter odometers…"), self._enter_odometers)
        self.import_button = menu_button(
            tr("Import"),
            {
                tr("Work done, job cards or odometers…"): lambda: self.importing.ask(*_KINDS),
                tr("A list of defects…"): lambda: self.importing.ask("defects"),
                tr("Paste from the clipboard"): lambda: self.importing.paste(*_KINDS),
            },
        )
        self.export_button = menu_button(
            tr("Print or export"),
            {
                tr("Print this page…"): lambda: self.send_out("printer"),
                tr("Save this page as PDF…"): lambda: self.send_out("pdf"),
                tr("Export this page to Excel…"): lambda: self.send_out("excel"),
            },
        )
        self.report_button = button(tr("Report a defect…"), self._report_defect)
        self.shift_button = button(
            tr("Paper for the shift…"), lambda: self._open(ShiftDialog(self, self.workspace))
        )
        self.compliance = ExhibitsView()
        others = (self.odometers_button, self.import_button, self.shift_button, self.export_button)
        due = DuePage(self.workspace, self.report_button, self.compliance, *others)
        due.record.connect(self._record)
        due.decide.connect(self._decide)
        due.repair.connect(self._repair)
        due.closed_too.toggled.connect(self._work_out)
        due.pages.currentChanged.connect(self._weigh)
        return due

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
        page, snapshot = self.pages.currentIndex(), self.workspace.snapshot
        if page == VEHICLES:
            return tr("Morning sheet"), partial(morning_report, snapshot)
        if page == DEFECTS:
            return tr("Defects"), partial(
                defects_report, snapshot, closed_too=self.due.closed_too.isChecked()
            )
        if page == COMPLIANCE:
            return tr("Compliance"), partial(compliance_report, snapshot)
        return tr("Due list"), partial(due_report, snapshot)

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
        work = partial(work_out, self.workspace.snapshot, self.due.closed_too.isChecked())
        job = Job(tr("Working out what is due"), work, self._show, self.headline.setText, stopped)
        self.workspace.background.start(self, "contents", job)

    def _show(self, contents: Contents) -> None:
        self.contents, due = contents, contents.due
        self._content.show_content(bool(contents.books))
        self.headline.setText(contents.headline)
        limits = tr("Revision {}").format(due.edition.number) if due.edition.number else tr("Draft limits")
        self.basis.setText(f"{day(due.on)} · {limits}")
        ask = (
            [tr("Say whether daily checks are done on the workshop's closed days.")]
            if due.unchecked_days
            else []
        )
        self.notice.say(without_flags("\n".join([*ask, *due.doubts])))
        if ask:
            self.notice.offer(tr("Workshop…"), self._edit_workshop)
        old = len(due.old.followed) + len(due.old.others)
        said = tr("Past work brought {} with no repair recorded.").format(counted(old, "old finding"))
        self.old_findings.say(said if old else "")
        self.waiting_button.setVisible(contents.has_questions)
        waiting = tr("Waiting rows ({})…").format(exact(due.waiting)) if due.waiting else tr("Waiting rows…")
        self.waiting_button.setText(waiting)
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
            self.pages.setCurrentIndex(VEHICLES)
            self.due.show_vehicle(place.vehicle)
        ways = {"vehicles": self._edit_vehicles, "workshop": self._edit_workshop}
        if place and (way := ways.get((place.page or "").lower())):
            way()

    def _weigh(self) -> None:
        if (
            self.pages.currentIndex() == COMPLIANCE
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

    def _report_defect(self) -> None:
        if contents := self.contents:
            names = [book.name for book in contents.books if book.vehicle.standing(today()) != "withdrawn"]
            chosen = next(iter(self.due.chosen_vehicles), "")
            self._open(ReportDialog(self, self.workspace, names, chosen, contents.due.edition))

    def _decide(self, standings: list[DefectStanding]) -> None:
        if not (standings and self.contents):
            self._ask_for_a_defect()
            return
        names = {standing.defect.vehicle for standing in standings}
        book = next((book for book in self.contents.books if names == {book.name}), None)
        self._open(DecideDialog(self, self.workspace, standings, self.contents.due.edition, book))

    def _repair(self, standings: list[DefectStanding]) -> None:
        if len(standings) == 1 and standings[0].state != "closed" and self.contents:
            self._open(RepairDialog(self, self.workspace, standings[0].defect, self.contents.due.edition))
        else:
            self._ask_for_a_defect()

    def _ask_for_a_defect(self) -> None:
        self.due.show_defects()
        self.workspace.tell(tr("Choose the open defect in this list, and then press the button again."))

    def _close_old_findings(self) -> None:
        if self.contents:
            self._open(OldFindingsDialog(self, self.workspace, self.contents.due.old))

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
