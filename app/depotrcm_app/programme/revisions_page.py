"""The issued revisions, what stands in the way of the next, and the changes between any two."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from depotrcm.base.exhibits import Table
from depotrcm.base.figures import counted
from depotrcm.project.assurance.revisions import Programme, lines_of
from depotrcm.project.programme import Revision, issued_lines
from depotrcm.rcm import Line, compare
from depotrcm.reports.paper import Report
from depotrcm.reports.programme_tasks import change_table, revision_table
from depotrcm_app.background import Job
from depotrcm_app.plots.sections import SectionsView
from depotrcm_app.printing import actions
from depotrcm_app.programme.contents import Contents
from depotrcm_app.programme.pages import Page
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import ChoiceField
from depotrcm_app.widgets.layout import STRETCH, EmptyOr, button, column, fill, row, split
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.widgets.table import TableView
from depotrcm_app.workspace import Place, Workspace

_DRAFT = 0


class RevisionsPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._revisions: Sequence[Revision] = ()
        self.obstacles, self.revisions, self.changes = TableView(), TableView(), TableView()
        for table in (self.obstacles, self.revisions, self.changes):
            table.horizontalHeader().setStretchLastSection(True)
        self.obstacles.row_opened.connect(self._open_obstacle)
        self.revisions.row_opened.connect(lambda _: self._view())
        heading = label(tr("To settle before issuing. Open a row to go to it."), bold=True)
        self._in_the_way = column(heading, self.obstacles)
        self.view_button = button(tr("View…"), self._view)
        self.export_button = button(
            tr("Excel…"), lambda: actions.export_to_excel(self, workspace, *self._chosen())
        )
        self.pdf_button = button(tr("PDF…"), lambda: actions.save_as_pdf(self, workspace, *self._chosen()))
        self.print_button = button(
            tr("Print…"), lambda: actions.print_report(self, workspace, *self._chosen())
        )
        ways = row(self.view_button, self.export_button, self.pdf_button, self.print_button, STRETCH)
        listed = column(label(tr("Issued revisions"), bold=True), self.revisions, ways)
        self.before, self.after, self.summary = ChoiceField({}), ChoiceField({}), label(bold=True)
        for field, name in ((self.before, tr("Compare")), (self.after, tr("with"))):
            field.edited.connect(self._compare)
            field.setAccessibleName(name)
            field.setMinimumWidth(130)
        pair = row(
            label(tr("Compare"), wrap=False),
            self.before,
            label(tr("with"), wrap=False),
            self.after,
            self.summary,
            grow=self.summary,
        )
        changes, self.proposals = self.changes.with_filter(), Notice()
        self._content = EmptyOr(
            split((listed, 420), (column(self.proposals, pair, changes, grow=changes), 900)),
            tr("No revision has been issued"),
            tr("Issuing freezes the programme and its evidence for good. Until then, exports are drafts."),
        )
        fill(self, split((self._in_the_way, 180), (self._content, 400), vertical=True))

    def show_contents(self, contents: Contents) -> None:
        self._in_the_way.setVisible(bool(contents.obstacles))
        self.obstacles.show_table(contents.obstacle_table)
        self._content.show_content(bool(contents.revisions))
        self._list_proposals(contents.programme)
        if contents.revisions and contents.revisions != self._revisions:
            self._revisions = contents.revisions
            self.revisions.show_table(revision_table(self._revisions))
            self.revisions.choose_row(len(self._revisions) - 1)
            choices = {r.number: tr("Revision {}").format(r.number) for r in self._revisions} | {
                _DRAFT: tr("The draft")
            }
            for field, chosen in ((self.before, self._revisions[-1].number), (self.after, _DRAFT)):
                field.set_choices(choices)
                field.set_value(chosen)
        self._compare()

    def _list_proposals(self, programme: Programme) -> None:
        grown = tr("Grew without a proposal: {}, from {} to {}.")
        lines = [grown.format(each.line.title, each.before, each.after) for each in programme.growths[:40]]
        if numbers := ", ".join(str(proposal.number) for proposal in programme.proposals):
            lines.append(tr("Proposals that the next revision will issue: {}.").format(numbers))
        self.proposals.say("\n".join(lines), "warning" if programme.growths else "note")

    def _compare(self) -> None:
        contents, before, after = self.contents, self.before.value(), self.after.value()
        if contents is None or not contents.revisions:
            return

        def lines(number: int) -> list[Line]:
            return (
                lines_of(contents.programme) if number == _DRAFT else issued_lines(contents.snapshot, number)
            )

        def done(table: Table) -> None:
            self.changes.show_table(table)
            self.summary.setText(
                counted(len(table.rows), tr("change"), tr("changes")) if table.rows else tr("No change")
            )

        job = Job(
            tr("Comparing"), lambda _: change_table(compare(lines(before), lines(after)), tr("Changes")), done
        )
        self.workspace.background.start(self, "compare", job)

    def _chosen(self, whole: bool = False) -> tuple[str, actions.Build]:
        index = self.revisions.current_row
        return self.parts.build(self._revisions[-1 if index is None else index].number, whole)

    def _view(self) -> None:
        job = Job(
            tr("Opening the revision"),
            self._chosen(whole=True)[1],
            lambda report: RevisionWindow(self, report).show(),
        )
        self.workspace.background.start(self, "view", job)

    def _open_obstacle(self, index: int) -> None:
        if self.contents:
            obstacle = self.contents.obstacles[index]
            self.workspace.go_to(Place("worksheet", item=obstacle.item, task=obstacle.task))


class RevisionWindow(QDialog):
    """A revision as it was issued, with the evidence of that day."""

    def __init__(self, parent: QWidget, report: Report) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(report.header)
        self.sections = SectionsView()
        self.sections.show_sections([each for each in report.sections if each.name not in report.unprinted])
        fill(self, self.sections, 6)
        self.resize(parent.window().size() * 0.92)
