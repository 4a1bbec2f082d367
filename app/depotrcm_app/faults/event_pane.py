"""The pane beside a table of events or of rows set aside: where the chosen one came from, and correcting it."""

import numpy as np
from PySide6.QtWidgets import QDialog, QWidget

from depotrcm.project.history.books import FAULT_SHELF
from depotrcm.project.history.faults import FaultHistory, strike_faults
from depotrcm.project.history.fleet import FAULT_ENTRIES
from depotrcm.project.importing import layouts_of, source_row
from depotrcm.project.importing.faults import correct_row
from depotrcm.records.fact_ids import fact_lines
from depotrcm.records.faults import FAULTS
from depotrcm.tables import Correction
from depotrcm_app.background import Job
from depotrcm_app.importing.row_editor import RowEditor
from depotrcm_app.recording import FaultDialog, StrikeDialog
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.layout import STRETCH, button, column, fill, row
from depotrcm_app.workspace import Place, Workspace


class EventPane(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._typed_id = self._vehicle = ""
        self.dialog: QDialog | None = None
        self.editor, self.recorded = RowEditor(FAULTS), label()
        self.editor.corrected.connect(self._correct_row)
        self.correct_button = button(tr("Correct…"), self._correct_typed)
        self.strike_button = button(tr("Strike out…"), self._strike_typed)
        self.work_button = button(tr("Show the vehicle's history"), self._show_vehicle)
        self._typed_buttons = row(self.correct_button, self.strike_button, STRETCH)
        self._without_a_row = column(self._typed_buttons, row(self.work_button, STRETCH), STRETCH)
        fill(self, column(self.recorded, self.editor, self._without_a_row))
        self.clear()

    def clear(self) -> None:
        self._workspace.background.drop(self, "row")
        self.editor.show_row(None)
        self._arrange("", is_a_row=True)

    def _arrange(self, recorded: str, is_a_row: bool) -> None:
        self.recorded.setText(recorded)
        self.recorded.setVisible(bool(recorded))
        self.editor.setVisible(is_a_row)
        self._without_a_row.setVisible(not is_a_row)

    def show_event(self, history: FaultHistory, place: int) -> None:
        assert history.log
        event = history.log.events.iloc[place]
        key, facts, among_them = history.fact_behind(place)
        if facts:
            (line,) = fact_lines(facts, "events", np.array([among_them]))
            self.show_row(event["sheet"], int(event["row"]))
            self._arrange(tr("Imported: {}").format(line.stamp), is_a_row=True)
            return
        self.clear()
        entry = self._workspace.snapshot[FAULT_ENTRIES].get(key)
        self._typed_id, self._vehicle = key, event["asset"]
        self._typed_buttons.setVisible(entry is not None)
        self.work_button.setVisible(entry is None)
        said = tr("Typed: {}").format(entry.stamp) if entry else tr("This renewal is in the record of work.")
        self._arrange(said, is_a_row=False)

    def show_row(self, sheet: str, number: int, reason: str = "") -> None:
        """The cells are read only now, when somebody wants to see them."""
        snapshot = self._workspace.snapshot
        self.clear()
        job = Job(
            tr("Finding the row"),
            lambda progress: source_row(layouts_of(snapshot, FAULT_SHELF, progress), sheet, number),
            lambda found: self.editor.show_row(found, reason),
        )
        self._workspace.background.start(self, "row", job)

    def _correct_row(self, key: str, correction: Correction) -> None:
        self._workspace.apply_in_background(
            tr("Correcting the row"), lambda now, progress: correct_row(now, key, correction, progress)
        )

    def _correct_typed(self) -> None:
        self.dialog = FaultDialog(self, self._workspace, correcting=self._typed_id)
        self.dialog.open()

    def _strike_typed(self) -> None:
        ids = [self._typed_id]
        self.dialog = StrikeDialog(
            self, self._workspace, 1, lambda now, reason: strike_faults(now, ids, reason)
        )
        self.dialog.open()

    def _show_vehicle(self) -> None:
        self._workspace.go_to(Place("fleet", vehicle=self._vehicle))
