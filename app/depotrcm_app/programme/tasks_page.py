"""The tasks, and the way from each interval back to its study, its fit and the log's rows."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton

from depotrcm.project.assurance.evidence import log_rows
from depotrcm.project.assurance.revisions import Planned
from depotrcm.project.history.faults import components
from depotrcm.project.models.fits import adopted_fits
from depotrcm_app.background import Job
from depotrcm_app.programme.contents import Contents, Listing
from depotrcm_app.programme.pages import Page
from depotrcm_app.text import label, literal, tr
from depotrcm_app.widgets.layout import STRETCH, button, column, fill, row
from depotrcm_app.widgets.table import TableView
from depotrcm_app.workspace import Place, Workspace

_LONGEST_TEXT = 420


class TasksPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._planned: Sequence[Planned] = ()
        self.chosen: Planned | None = None
        self.table = TableView()
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.row_chosen.connect(lambda index: self._describe(self._planned[index]))
        self.table.row_opened.connect(lambda _: self._open_task())
        self.heading, self.why = label(bold=True), label()
        self.task_button = button(tr("Open in the worksheet"), self._open_task)
        self.study_button = button(tr("Go to the study"), self._open_study)
        self.fit_button = button(tr("Go to the fit"), self._open_fit)
        self.log_button = button(tr("Go to the log rows"), self._open_log)
        ways = row(self.task_button, self.study_button, self.fit_button, self.log_button, STRETCH)
        listed = self.table.with_filter()
        fill(self, column(listed, self.heading, self.why, ways, grow=listed))

    def listing(self, contents: Contents) -> Listing:
        return contents.tasks

    def show_contents(self, contents: Contents) -> None:
        kept, listing = self.chosen, self.listing(contents)
        self._planned = listing.planned
        self.table.show_table(listing.table)
        self._describe(None)
        if not (kept and self.choose(kept.entry.task.id)) and self._planned:
            self.table.choose_row(0)

    def choose(self, task: str) -> bool:
        """Select the task with this id, and tell whether it is listed here."""
        index = next((n for n, planned in enumerate(self._planned) if planned.entry.task.id == task), None)
        if index is not None:
            self.table.choose_row(index)
            self._describe(self._planned[index])
        return index is not None

    def _describe(self, planned: Planned | None) -> None:
        self.chosen = planned
        self.task_button.setEnabled(planned is not None)
        self.study_button.setEnabled(bool(planned and planned.evidence.study))
        self.fit_button.setEnabled(bool(self._fitted()))
        self.log_button.setEnabled(bool(self._logged()))
        if planned is None:
            self.heading.setText("")
            self.why.setText(tr("Choose a task to see what its interval rests on."))
            return
        entry, evidence = planned.entry, planned.evidence
        self.heading.setText(_cut(f"{entry}: {entry.task.assigned}" if planned.package else str(entry)))
        lines = (entry.basis_text, tr("Evidence {}: {}").format(tr(evidence.state), evidence.reason))
        self.why.setText("\n".join(map(_cut, lines)))

    def _logged(self) -> list[str]:
        known = components(self.workspace.snapshot)
        return [name for name in (self.chosen.evidence.components if self.chosen else ()) if name in known]

    def _fitted(self) -> list[str]:
        known = {*adopted_fits(self.workspace.snapshot), *self._logged()}
        return [name for name in (self.chosen.evidence.components if self.chosen else ()) if name in known]

    def _open_task(self) -> None:
        if self.chosen:
            self.go_to_task(self.chosen.entry)

    def _open_study(self) -> None:
        if self.chosen:
            self.workspace.go_to(Place("schedule", study=self.chosen.evidence.study))

    def _open_fit(self) -> None:
        self._with_one(
            self._fitted(), self.fit_button, lambda name: self.workspace.go_to(Place("fits", name))
        )

    def _open_log(self) -> None:
        snapshot = self.workspace.snapshot

        def find(name: str) -> None:
            job = Job(
                tr("Finding the rows"),
                lambda _: log_rows(snapshot, name),
                lambda rows: self.workspace.go_to(Place("faults", name, rows)),
            )
            self.workspace.background.start(self, "rows", job)

        self._with_one(self._logged(), self.log_button, find)

    def _with_one(self, names: Sequence[str], under: QPushButton, go: Callable[[str], None]) -> None:
        """Go on with the only component, or ask which, where a study draws on several."""
        if len(names) == 1:
            go(names[0])
            return
        menu = QMenu(self)
        menu.aboutToHide.connect(menu.deleteLater)
        for name in names:
            menu.addAction(literal(name), partial(go, name))
        menu.popup(under.mapToGlobal(under.rect().bottomLeft()))


class EvidencePage(TasksPage):
    def listing(self, contents: Contents) -> Listing:
        return contents.evidence


def _cut(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= _LONGEST_TEXT else f"{line[:_LONGEST_TEXT]}…"
