"""One vehicle's wear, in the Fleet tab."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtWidgets import QDialog

from depotrcm.base.clock import today
from depotrcm.base.progress import Progress
from depotrcm.project.history.books import MEASUREMENT_SHELF
from depotrcm.project.importing import layouts_of
from depotrcm.project.models.wear import outlook, wear_of
from depotrcm.project.storage import Snapshot
from depotrcm.wear import PartLife, parts_table
from depotrcm_app.text import tr
from depotrcm_app.wear.following import Following
from depotrcm_app.wear.parts import Parts, PartsView
from depotrcm_app.widgets.layout import STRETCH, EmptyOr, button, column, fill, row, size_within_screen
from depotrcm_app.widgets.table import TableView
from depotrcm_app.workspace import Workspace


def vehicle_parts(snapshot: Snapshot, vehicle: str, progress: Progress) -> Parts:
    """Return every measure of each of a vehicle's parts, with the least safe life first."""
    wear = wear_of(snapshot, progress)
    measures, found = list(wear.measures.values()) if wear else [], list[tuple[float, PartLife, int, int]]()
    for which, measure in enumerate(measures):
        own = np.flatnonzero(measure.track.asset.take(measure.present.reading).among([vehicle]) == 0)
        safe, parts = (
            np.nan_to_num(measure.left[0, own], nan=np.inf),
            outlook(snapshot, measure, today()).parts(own),
        )
        found += zip(safe.tolist(), parts, [which] * len(own), own.tolist(), strict=True)
    found.sort(key=lambda part: part[0])
    table = parts_table([part[1] for part in found], wear.unit if wear else None, vehicles=False)
    keys = np.array([part[2:] for part in found], np.intp).reshape(-1, 2)
    return Parts(table, measures, keys[:, 0], keys[:, 1], layouts_of(snapshot, MEASUREMENT_SHELF, progress))


class VehicleWear(Following[Parts]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.vehicle, self.table = "", TableView()
        self.parts: PartsView | None = None
        self._view: Parts | None = None
        self.chart_button = button(tr("Show the chart…"), self._open)
        self.table.row_opened.connect(self._open)
        content = column(self.table, row(self.chart_button, STRETCH), grow=self.table)
        self._content = EmptyOr(
            content, tr("No measurements of this vehicle"), tr("Drop a sheet on the window.")
        )
        fill(self, self._content)

    def show_vehicle(self, name: str) -> None:
        if name != self.vehicle:
            self.vehicle = name
            self.start_again()

    def work(self, snapshot: Snapshot) -> Callable[[Progress], Parts]:
        self._content.show_content(True)
        self.table.setEnabled(False)
        return partial(vehicle_parts, snapshot, self.vehicle)

    def present(self, view: Parts) -> None:
        self._view = view
        self._content.show_content(bool(len(view.places)))
        self.table.setEnabled(True)
        self.table.show_table(view.table)
        if self.parts:
            self.parts.show_parts(view)

    def _open(self) -> None:
        """The Fleet tab has no room for a chart beside the list, so it opens over it."""
        if self._view is None:
            return
        dialog = QDialog(self)
        dialog.setWindowTitle(tr("Wear of {}").format(self.vehicle))
        size_within_screen(dialog, 1100, 560)
        self.parts = PartsView(self.workspace)
        fill(dialog, self.parts, 6)
        self.parts.show_parts(self._view)
        self.parts.table.choose_row(self.table.current_row or 0)
        dialog.finished.connect(self._closed)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _closed(self) -> None:
        self.parts = None
