"""The review: the tasks ranked by what the data say, the failures that go unanswered, and the proposals."""

from dataclasses import dataclass

from PySide6.QtWidgets import QDialog

from depotrcm.base.exhibits import Table
from depotrcm.base.figures import counted, exact
from depotrcm.base.progress import Progress
from depotrcm.project.assurance.review import Advice, Review, earlier_changes, review_intervals
from depotrcm.project.operations.checks import FailureKind, sort_failures
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.project.studies import from_the_record, put_study, unused_name
from depotrcm.rcm import new_id
from depotrcm.reports.review import MEANINGS, advice_table, kinds_table, stubborn_table
from depotrcm_app.background import Job
from depotrcm_app.programme.contents import Contents
from depotrcm_app.programme.pages import Page
from depotrcm_app.programme.proposals_page import ProposalsView
from depotrcm_app.programme.review_dialogs import ProposeDialog, RatesDialog, UnfailedDialog
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import ChoiceField
from depotrcm_app.widgets.layout import STRETCH, Tabs, button, column, fill, row, split
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.widgets.table import TableView
from depotrcm_app.workspace import Place, Workspace

_LONGEST_TEXT = 700
# The item and the task give way, so that what is needed can be read on a laptop.
_WIDEST = {2: 130, 3: 220}


@dataclass(frozen=True)
class _Reviewed:
    review: Review
    headline: str
    without_rate: int
    tables: tuple[Table, Table, Table]


def _reviewed(snapshot: Snapshot, progress: Progress) -> _Reviewed:
    review = review_intervals(snapshot, progress)
    kinds = kinds_table(review.kinds, tr("Failures in the fault book"))
    tables = advice_table(review), kinds, stubborn_table(review.stubborn)
    return _Reviewed(review, review.headline, sum(each.lacks_rate for each in review.advice), tables)


class ReviewPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.review: Review | None = None
        self.chosen: Advice | None = None
        self.dialog: QDialog | None = None
        self._kind: FailureKind | None = None
        self.headline, self.notice = label(bold=True), Notice()
        self.rates_button = button(tr("Accepted rates…"), lambda: self._open(RatesDialog(self, workspace)))
        self.table, self.kinds, self.stubborn = TableView(), TableView(), TableView()
        for table in (self.table, self.kinds, self.stubborn):
            table.horizontalHeader().setStretchLastSection(True)
        self.proposals, self.pages = ProposalsView(workspace), Tabs()
        self._add_tasks()
        self._add_failures()
        self.pages.addTab(self.proposals, tr("Proposals"))
        top = row(self.headline, self.rates_button, grow=self.headline)
        fill(self, column(top, self.notice, self.pages, grow=self.pages))
        self._describe(None)

    def _add_tasks(self) -> None:
        self.table.row_chosen.connect(
            lambda index: self._describe(self.review.advice[index] if self.review else None)
        )
        self.why = label()
        self.propose_button = button(tr("Propose a change…"), self._propose)
        self.study_button = button(tr("Go to its defects study"), self._open_study)
        self.task_button = button(tr("Open in the worksheet"), self._open_task)
        self.unfailed_button = button(tr("It has not failed…"), self._confirm)
        ways = row(self.propose_button, self.study_button, self.task_button, self.unfailed_button, STRETCH)
        listed = self.table.with_filter()
        page = column(listed, self.why, ways, grow=listed)
        page.setContentsMargins(6, 6, 6, 6)
        self.pages.addTab(page, tr("Intervals"))

    def _add_failures(self) -> None:
        self.kinds.row_chosen.connect(
            lambda index: self._offer_meanings(self.review.kinds[index] if self.review else None)
        )
        self.meaning = ChoiceField({})
        self.meaning.setAccessibleName(tr("These failures are"))
        self.meaning.edited.connect(self._sort)
        choice = row(label(tr("These failures are"), wrap=False), self.meaning, grow=self.meaning)
        kinds = column(
            label(tr("Failures in the fault book, those that no failure mode covers first"), bold=True),
            self.kinds,
            choice,
        )
        stubborn = column(label(tr("Failures that go on in spite of a task"), bold=True), self.stubborn)
        page = split((kinds, 600), (stubborn, 700))
        page.setContentsMargins(6, 6, 6, 6)
        self.pages.addTab(page, tr("Failures"))

    def show_contents(self, contents: Contents) -> None:
        snapshot = contents.snapshot
        self.proposals.show_project(snapshot)
        self.headline.setEnabled(False)
        job = Job(
            tr("Reviewing the intervals"),
            lambda progress: _reviewed(snapshot, progress),
            self._show,
            cancelled=lambda: self._stopped(contents),
        )
        self.workspace.background.start(self, "review", job)

    def _stopped(self, contents: Contents) -> None:
        self.notice.say(tr("The review was cancelled, so this may be out of date."))
        self.notice.offer(tr("Review again"), lambda: self.show_contents(self.contents or contents))

    def _show(self, found: _Reviewed) -> None:
        task, kind = self.chosen and self.chosen.entry.task.id, self._kind and self._kind.key
        review = self.review = found.review
        self.headline.setText(found.headline)
        self.headline.setEnabled(True)
        waiting = counted(found.without_rate, tr("check has"), tr("checks have"))
        text = tr("{} a record, but no accepted failure rate to be held to. Give it under Accepted rates.")
        self.notice.say(text.format(waiting) if found.without_rate else "", "note")
        for view, table in zip((self.table, self.kinds, self.stubborn), found.tables, strict=True):
            view.show_table(table)
        for place, widest in _WIDEST.items():
            self.table.setColumnWidth(place, min(self.table.columnWidth(place), widest))
        uncovered = len(review.uncovered)
        self.pages.setTabText(
            1, tr("Failures ({} not covered)").format(exact(uncovered)) if uncovered else tr("Failures")
        )
        self._describe(None)
        self._offer_meanings(None)
        self.table.choose_row(
            next((n for n, each in enumerate(review.advice) if each.entry.task.id == task), 0)
        )
        self.kinds.choose_row(next((n for n, each in enumerate(review.kinds) if each.key == kind), 0))

    def _describe(self, advice: Advice | None) -> None:
        self.chosen = advice
        self.task_button.setEnabled(advice is not None)
        self.propose_button.setEnabled(bool(advice and advice.entry.item))
        self.study_button.setEnabled(bool(advice and advice.record))
        self.unfailed_button.setVisible(bool(advice and advice.unnamed))
        source = advice and advice.record and advice.record.study.source
        parts = (advice.opinion.why, advice.opinion.need, *(source.notes if source else ())) if advice else ()
        text = " ".join(" ".join(parts).split())
        self.why.setText(text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…")

    def _offer_meanings(self, kind: FailureKind | None) -> None:
        self._kind = kind
        own, others = (
            {mode.id: f"{item.name}: {mode.name}" for item, mode in modes}
            for modes in ((kind.modes, kind.other_modes) if kind else ((), ()))
        )
        meanings = {key: tr(text) for key, text in MEANINGS.items()}
        self.meaning.set_choices({"": tr("Not said"), **own, **meanings, **others})
        self.meaning.set_value(kind.meaning if kind else "")
        self.meaning.setEnabled(kind is not None)

    def _sort(self) -> None:
        if self._kind:
            self.workspace.apply(sort_failures(self.workspace.snapshot, self._kind.key, self.meaning.value()))

    def _propose(self) -> None:
        advice, snapshot = self.chosen, self.workspace.snapshot
        if advice is None:
            return

        def ask(earlier: list[str]) -> None:
            dialog = ProposeDialog(self, self.workspace, advice, earlier)
            dialog.accepted.connect(lambda: self.pages.setCurrentWidget(self.proposals))
            self._open(dialog)

        job = Job(tr("Reading"), lambda _: list(earlier_changes(snapshot, advice.entry.task.id)), ask)
        self.workspace.background.start(self, "earlier", job)

    def _confirm(self) -> None:
        if self.chosen and self.chosen.entry.item:
            self._open(UnfailedDialog(self, self.workspace, self.chosen.entry.item))

    def _open_task(self) -> None:
        if self.chosen:
            self.go_to_task(self.chosen.entry)

    def _open_study(self) -> None:
        """Go to the task's stored study, which is added first if it has none."""
        advice, workspace = self.chosen, self.workspace
        if advice is None:
            return
        snapshot, key = workspace.snapshot, advice.study or new_id()

        def build(_: Progress) -> Edit:
            if advice.study:
                return Edit("")
            name = unused_name(snapshot, tr("Defects of {}").format(advice.entry.item_name))
            return put_study(
                key, name, from_the_record(snapshot, advice.entry.task.id), tr("Add {}").format(name)
            )

        def go(edit: Edit) -> None:
            if not edit.changes or workspace.apply(edit, snapshot):
                workspace.go_to(Place("schedule", study=key))

        workspace.background.start(self, "study", Job(tr("Setting up the study"), build, go))

    def _open(self, dialog: QDialog) -> None:
        self.dialog = dialog
        dialog.open()
