"""The base of the pages under the verdict."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from depotrcm.base.progress import Progress
from depotrcm_app.background import Job
from depotrcm_app.fits.analysis import Analysis
from depotrcm_app.widgets.table import TableView
from depotrcm_app.workspace import Workspace

_T = TypeVar("_T")


class Page(QWidget):
    """One view of an analysis. A page does no work until it is in view."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.analysis: Analysis | None = None
        self._waiting = False

    def suits(self, analysis: Analysis) -> bool:
        return analysis.fit is not None

    def draw(self, analysis: Analysis) -> None:
        raise NotImplementedError

    def offer(self, analysis: Analysis) -> None:
        self.workspace.background.drop(self, "draw")
        self.analysis, self._waiting = analysis, self.suits(analysis)
        self._catch_up()

    def work_out(
        self,
        title: str,
        work: Callable[[Progress], _T],
        done: Callable[[_T], object],
        failed: Callable[[str], object] | None = None,
    ) -> None:
        """Run `work` in the background. If it is cancelled, the page is drawn afresh when it is next shown."""
        job = Job(title, work, done, failed, lambda: setattr(self, "_waiting", True))
        self.workspace.background.start(self, "draw", job)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._catch_up()

    def _catch_up(self) -> None:
        if self._waiting and self.analysis and self.isVisible():
            self._waiting = False
            self.draw(self.analysis)


def show_whole(table: TableView) -> None:
    """Make a short table just tall enough for its rows."""
    frame = table.horizontalHeader().sizeHint().height() + table.horizontalScrollBar().sizeHint().height() + 4
    table.setFixedHeight(frame + table.model().rowCount() * table.verticalHeader().defaultSectionSize())
