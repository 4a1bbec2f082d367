"""The buttons that lead from an interval to its study, its fit and its rows in the fault log."""

from typing import Literal

from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QMenu, QWidget

from depotrcm.project.assurance.evidence import source_components, study_names
from depotrcm.project.history.faults import components
from depotrcm.project.models.fits import adopted_fits
from depotrcm.rcm import Item, Task
from depotrcm_app.text import literal, tooltip, tr
from depotrcm_app.widgets.layout import STRETCH, button, fill, row
from depotrcm_app.workspace import Place, Workspace


class SourceButtons(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._study = workspace, ""
        self._names: dict[str, list[str]] = {}
        self.study = button(
            tr("Go to the study"), lambda: workspace.go_to(Place("schedule", study=self._study))
        )
        self.fit = button(tr("Go to the fit"), lambda: self._go("fits"))
        self.rows = button(tr("Go to the log rows"), lambda: self._go("faults"))
        fill(self, row(self.study, self.fit, self.rows, STRETCH))

    def show_task(self, item: Item | None, task: Task) -> None:
        snapshot = self._workspace.snapshot
        names, logged = source_components(snapshot, item, task), components(snapshot)
        self._study = task.study
        self._names = {
            "fits": [name for name in names if name in logged or name in adopted_fits(snapshot)],
            "faults": [name for name in names if name in logged],
        }
        self.study.setVisible(task.study in study_names(snapshot))
        for widget, listed in ((self.fit, self._names["fits"]), (self.rows, self._names["faults"])):
            widget.setVisible(bool(listed))
            widget.setToolTip(tooltip(", ".join(listed)))

    def _go(self, tab: Literal["fits", "faults"]) -> None:
        places = [Place(tab, component=name) for name in self._names[tab]]
        if len(places) == 1:
            self._workspace.go_to(places[0])
            return
        menu = QMenu(self)
        for place in places:
            action = menu.addAction(literal(place.component or ""))
            action.triggered.connect(lambda _=False, place=place: self._workspace.go_to(place))
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(QCursor.pos())
