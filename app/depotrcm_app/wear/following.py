"""The base of the views of wear, which follow the project from whichever tab shows them."""

from collections.abc import Callable
from typing import Generic, TypeVar

from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import FLEET_SOURCES
from depotrcm.project.history.measurements import wear_sources
from depotrcm.project.models.fits import FITS
from depotrcm.project.programme import EDITION_SOURCES
from depotrcm.project.storage import Snapshot
from depotrcm_app.background import Job
from depotrcm_app.text import tr
from depotrcm_app.widgets.drawn_in_view import DrawnInView
from depotrcm_app.workspace import Workspace

_View = TypeVar("_View")


class Following(DrawnInView, Generic[_View]):
    """Works out its view in the background whenever it is in sight and something that it shows has changed."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._shown: Snapshot | None = None
        workspace.changed.connect(self.redraw)

    def work(self, snapshot: Snapshot) -> Callable[[Progress], _View]:
        """Return the work that gives the view. It must not touch a widget."""
        raise NotImplementedError

    def present(self, view: _View) -> None:
        raise NotImplementedError

    def refuse(self, reason: str) -> None:
        self.workspace.tell(reason, "error")

    def start_again(self) -> None:
        self._shown = None
        self.redraw()

    def _draw(self) -> None:
        snapshot = self.workspace.snapshot
        if not snapshot.same(self._shown, *wear_sources(), *FLEET_SOURCES, *EDITION_SOURCES, FITS):
            self._shown = snapshot
            job = Job(
                tr("Working out the wear"), self.work(snapshot), self.present, self.refuse, self._cancelled
            )
            self.workspace.background.start(self, "view", job)

    def _cancelled(self) -> None:
        self._shown = None
        self.refuse(tr("Working out the wear was cancelled, so what is shown may be out of date."))
