"""The proposals, each with its dossier and its next steps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QDialog, QWidget

from depotrcm.base.clock import today
from depotrcm.base.exhibits import Exhibit, Table
from depotrcm.project.assurance.review import (
    ChangeProposal,
    approve,
    check,
    end_trial,
    proposals,
    standing,
    withdraw,
)
from depotrcm.project.history.fleet import vehicles
from depotrcm.project.operations.due import Trial, trials
from depotrcm.project.storage import Snapshot
from depotrcm.reports.dossier import dossier, dossier_report, proposal_table
from depotrcm_app.background import Job
from depotrcm_app.plots.sections import ExhibitsView
from depotrcm_app.printing import actions
from depotrcm_app.programme.review_dialogs import SignDialog, Step, TrialDialog
from depotrcm_app.text import tr
from depotrcm_app.widgets.layout import STRETCH, EmptyOr, button, column, fill, row, split
from depotrcm_app.widgets.table import TableView
from depotrcm_app.workspace import Workspace


@dataclass(frozen=True)
class _Listed:
    """The proposals, newest first, and the vehicles that a trial may use."""

    proposals: Sequence[tuple[ChangeProposal, Trial | None, Sequence[Exhibit]]]
    table: Table
    fleet: Sequence[str]


def _listed(snapshot: Snapshot) -> _Listed:
    found = proposals(snapshot)[::-1]
    return _Listed(
        [(each, trials(snapshot).get(each.key), dossier(snapshot, each).exhibits) for each in found],
        proposal_table(found, tr("Proposals"), [standing(snapshot, each) for each in found]),
        [
            vehicle.name
            for vehicle in vehicles(snapshot).values()
            if vehicle.standing(today()) == "in service"
        ],
    )


class ProposalsView(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.chosen: ChangeProposal | None = None
        self.dialog: QDialog | None = None
        self._listed = _Listed((), Table("", (), ()), ())
        self.table, self.dossier = TableView(), ExhibitsView()
        self.table.row_chosen.connect(self._describe)
        checked, withdrawn = tr("It is checked, and can be tried or approved."), tr("It is withdrawn.")
        approved = tr(
            "It is approved, and the draft has the new interval. Issue a revision to put it in force."
        )
        self.check_button = button(tr("Check…"), partial(self._sign, tr("Check"), check, checked))
        self.trial_button = button(tr("Start a trial…"), self._start_trial)
        self.end_button = button(tr("End the trial"), self._end_trial)
        self.approve_button = button(tr("Approve…"), partial(self._sign, tr("Approve"), approve, approved))
        self.withdraw_button = button(
            tr("Withdraw…"), partial(self._sign, tr("Withdraw"), withdraw, withdrawn)
        )
        self.excel_button = button(tr("Dossier to Excel…"), partial(self._send_out, actions.export_to_excel))
        self.pdf_button = button(tr("PDF…"), partial(self._send_out, actions.save_as_pdf))
        self.print_button = button(tr("Print…"), partial(self._send_out, actions.print_report))
        steps = (
            self.check_button,
            self.trial_button,
            self.end_button,
            self.approve_button,
            self.withdraw_button,
        )
        both = split((self.table, 560), (self.dossier, 740))
        self._content = EmptyOr(
            column(
                both, row(*steps, STRETCH, self.excel_button, self.pdf_button, self.print_button), grow=both
            ),
            tr("No proposals yet"),
            tr("Choose a task under Intervals, and press Propose a change."),
        )
        fill(self, self._content, 6)

    def show_project(self, snapshot: Snapshot) -> None:
        job = Job(tr("Listing the proposals"), lambda _: _listed(snapshot), self._show)
        self.workspace.background.start(self, "proposals", job)

    def _show(self, listed: _Listed) -> None:
        kept = self.chosen.key if self.chosen and len(listed.proposals) <= len(self._listed.proposals) else ""
        self._listed, self.chosen = listed, None
        self._content.show_content(bool(listed.proposals))
        self.table.show_table(listed.table)
        self.table.choose_row(next((n for n, each in enumerate(listed.proposals) if each[0].key == kept), 0))

    def _describe(self, index: int) -> None:
        proposal, trial, exhibits = self._listed.proposals[index]
        self.chosen = proposal
        ready = proposal.is_open and bool(proposal.checked or not proposal.lengthens)
        self.dossier.show_exhibits(exhibits)
        self.check_button.setEnabled(proposal.is_open and not proposal.checked)
        self.trial_button.setEnabled(ready and proposal.lengthens and trial is None)
        self.end_button.setEnabled(trial is not None and trial.end is None)
        self.approve_button.setEnabled(ready)
        self.withdraw_button.setEnabled(proposal.is_open)

    def _sign(self, verb: str, step: Step, done: str) -> None:
        if self.chosen:
            self._open(SignDialog(self, self.workspace, self.chosen, verb, step, done))

    def _start_trial(self) -> None:
        if self.chosen:
            self._open(TrialDialog(self, self.workspace, self.chosen, self._listed.fleet))

    def _end_trial(self) -> None:
        if self.chosen and self.workspace.apply(end_trial(self.workspace.snapshot, self.chosen.key)):
            self.workspace.tell(tr("The trial's vehicles are back at the usual interval."))

    def _send_out(self, way: Callable[[QWidget, Workspace, str, actions.Build], None]) -> None:
        if proposal := self.chosen:
            snapshot, name = self.workspace.snapshot, f"{self.workspace.project.path.stem}, {proposal.key}"
            way(self, self.workspace, name, lambda _: dossier_report(snapshot, proposal))

    def _open(self, dialog: QDialog) -> None:
        self.dialog = dialog
        dialog.open()
