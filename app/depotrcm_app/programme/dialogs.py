"""Issuing a revision, and the title block's details."""

from datetime import date
from functools import partial

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from depotrcm.base.figures import day
from depotrcm.base.progress import Progress
from depotrcm.project.assurance.revisions import Issue, record_doubts
from depotrcm.project.storage import About, Edit, about, put_about
from depotrcm_app.background import Job
from depotrcm_app.programme.contents import Contents
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.notice import Notice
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
        super().__init__(parent, tr("Issue revision {}").format(self._number), tr("Issue for good"))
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
        self.rows.addRow(tr("Date"), label(day(date.today())))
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

    def _warn(self, late: list[str]) -> None:
        lines = [*late, *self._contents.doubts]
        # A notice shows five lines, and none of these may be cut.
        self.doubts.say("\n".join([*lines[:4], " ".join(lines[4:])]).strip())
        self._weighed = True
        self.doubts.setMinimumHeight(max(self.doubts.heightForWidth(self.doubts.width()), 0))
        self.rows.activate()
        self.resize(self.width(), max(self.height(), self.rows.totalHeightForWidth(self.width())))
        self._check()

    def _check(self) -> None:
        typed = (self.depot.text(), self.vehicle_type.text(), self.author.text(), self.reason.toPlainText())
        self.accept_button.setEnabled(self._weighed and all(text.strip() for text in typed))

    def _issue(self) -> None:
        workspace, snapshot, number = self._workspace, self._contents.snapshot, self._number
        issue = Issue(author=self.author.text(), reason=self.reason.toPlainText())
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
