"""Issuing a revision, and the title block's details."""

from datetime import date
from functools import partial

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from depotrcm.base.clock import today
from depotrcm.base.figures import day
from depotrcm.base.progress import Progress
from depotrcm.project.assurance.revisions import (
    LONGEST_BRINGING_IN,
    Issue,
    Preview,
    preview_of_issue,
    record_doubts,
)
from depotrcm.project.storage import About, Edit, about, put_about
from depotrcm_app.background import Job
from depotrcm_app.programme.contents import Contents
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import date_field, finish_typing
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.widgets.table import TableView
from depotrcm_app.workspace import Workspace


class _Dialog(QDialog):
    """A form over two buttons."""

    def __init__(self, parent: QWidget, title: str, verb: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(540)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.rows = QFormLayout(self)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.accept_button = buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._buttons = buttons

    def ask_whose(self, details: About) -> None:
        self.depot, self.vehicle_type = QLineEdit(details.depot), QLineEdit(details.vehicle_type)
        self.rows.addRow(tr("&Depot"), self.depot)
        self.rows.addRow(tr("&Vehicle type"), self.vehicle_type)

    def whose(self, details: About) -> About:
        return details.but(depot=self.depot.text().strip(), vehicle_type=self.vehicle_type.text().strip())

    def close_form(self) -> None:
        self.rows.addRow(self._buttons)


def _paragraph_editor(text: str = "") -> QPlainTextEdit:
    editor = QPlainTextEdit(text, tabChangesFocus=True)
    editor.setMaximumHeight(5 * editor.fontMetrics().lineSpacing())
    return editor


class TitleDialog(_Dialog):
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent, tr("Title block"), tr("OK"))
        details = about(workspace.snapshot)
        self.title, self.source = QLineEdit(details.title), _paragraph_editor(details.source)
        self.rows.addRow(label(tr("These are printed on every export. Issued revisions keep their own.")))
        self.rows.addRow(tr("&Title"), self.title)
        self.ask_whose(details)
        self.rows.addRow(tr("&Source of the data"), self.source)
        self.close_form()
        self.accepted.connect(
            lambda: workspace.apply(
                put_about(
                    self.whose(details).but(
                        title=self.title.text().strip(), source=self.source.toPlainText().strip()
                    )
                )
            )
        )


class IssueDialog(_Dialog):
    """Issues `contents` as the tab shows them."""

    def __init__(self, parent: QWidget, workspace: Workspace, contents: Contents) -> None:
        self._number = contents.revisions[-1].number + 1 if contents.revisions else 1
        super().__init__(parent, tr("Issue revision {}").format(self._number), tr("Issue it"))
        self._workspace, self._contents = workspace, contents
        self.author, self.reason = QLineEdit(str(QSettings().value("author", ""))), _paragraph_editor()
        self.doubts = Notice()
        self.rows.addRow(
            label(
                tr(
                    "The programme and its evidence are frozen as they stand. A revision cannot be undone or changed."
                )
            )
        )
        self.ask_whose(about(contents.snapshot))
        self.rows.addRow(tr("&Author"), self.author)
        self.rows.addRow(tr("&Reason"), self.reason)
        self.rows.addRow(tr("Date"), label(day(today())))
        self._add_preview()
        self.rows.addRow(self.doubts)
        self.close_form()
        self.doubts.say(tr("Comparing the checks with their record…"), "note")
        self._weighed = False
        for field in (self.depot, self.vehicle_type, self.author, self.reason):
            field.textChanged.connect(self._check)
        self.accepted.connect(self._issue)
        self._check()
        work = partial(record_doubts, contents.snapshot, contents.programme)
        workspace.background.start(self, "doubts", Job(tr("Reviewing the intervals"), work, self._warn))
        self.finished.connect(lambda: workspace.background.drop(self, "doubts"))

    def _add_preview(self) -> None:
        self.bring_in_by = date_field(tr("If it is left empty, they are due at once"))
        self.effect, self.changes = label(tr("Working out how the due list would change…")), TableView()
        self.changes.setMinimumSize(760, 130)
        self.rows.addRow(tr("&Bring in new and shortened tasks by"), self.bring_in_by)
        self.rows.addRow(self.effect)
        self.rows.addRow(self.changes)
        for part in (self.bring_in_by, self.changes):
            self.rows.setRowVisible(part, False)
        self.bring_in_by.edited.connect(self._preview)
        self.finished.connect(lambda: self._workspace.background.drop(self, "preview"))
        self._preview()

    def _preview(self) -> None:
        self._previewed, until = False, self.bring_in_by.value()
        if until is not None and not (
            isinstance(until, date) and today() < until <= today() + LONGEST_BRINGING_IN
        ):
            self._workspace.background.drop(self, "preview")
            self.effect.setText(tr("Type a day within the coming two years, or leave it empty."))
            self.accept_button.setEnabled(False)
            return
        work = partial(preview_of_issue, self._contents.snapshot, self._contents.programme, until)
        self._workspace.background.start(
            self, "preview", Job(tr("Working out what is due"), work, self._show_preview)
        )

    def _show_preview(self, preview: Preview) -> None:
        self._previewed = True
        self.effect.setText(preview.summary)
        self.changes.show_table(preview.changes)
        self.rows.setRowVisible(self.changes, bool(preview.changes.rows))
        self.rows.setRowVisible(self.bring_in_by, bool(preview.to_bring_in))
        self._make_room()

    def _warn(self, late: list[str]) -> None:
        lines = [*late, *self._contents.doubts]
        # A notice shows five lines, and none of these may be cut.
        self.doubts.say("\n".join([*lines[:4], " ".join(lines[4:])]).strip())
        self._weighed = True
        self.doubts.setMinimumHeight(max(self.doubts.heightForWidth(self.doubts.width()), 0))
        self._make_room()

    def _make_room(self) -> None:
        self.rows.activate()
        self.resize(self.width(), max(self.height(), self.rows.totalHeightForWidth(self.width())))
        self._check()

    def _check(self) -> None:
        typed = (self.depot.text(), self.vehicle_type.text(), self.author.text(), self.reason.toPlainText())
        self.accept_button.setEnabled(
            self._weighed and self._previewed and all(text.strip() for text in typed)
        )

    def accept(self) -> None:
        # A day that was typed just now has not been checked or shown yet.
        finish_typing()
        if self._previewed:
            super().accept()

    def _issue(self) -> None:
        workspace, snapshot, number = self._workspace, self._contents.snapshot, self._number
        issue = Issue(
            author=self.author.text(), reason=self.reason.toPlainText(), bring_in_by=self.bring_in_by.value()
        )
        QSettings().setValue("author", issue.author)
        named = put_about(self.whose(about(snapshot)))

        def freeze(progress: Progress) -> Edit:
            from depotrcm.reports.programme import issue_revision

            return issue_revision(snapshot.after(named.changes), issue, progress).include(named)

        def store(edit: Edit) -> None:
            if workspace.apply(edit, snapshot):
                workspace.tell(
                    tr("Revision {} is issued. Export or print it under Revisions.").format(number)
                )

        workspace.background.start(
            workspace, "issue", Job(tr("Issuing revision {}").format(number), freeze, store)
        )
