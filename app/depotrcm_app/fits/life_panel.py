"""One life: the rows of the book behind it, and leaving it out."""

from datetime import datetime

import pandas as pd
from PySide6.QtWidgets import QWidget

from depotrcm.base.errors import InputError
from depotrcm.base.exhibits import Cell, Column, Table
from depotrcm.life import life_described
from depotrcm.project.models.fits import Sample, leave_out
from depotrcm.records.faults import ROLES, FaultLog
from depotrcm_app.fits.page import show_whole
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import TextField
from depotrcm_app.widgets.layout import button, column, fill, row
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.widgets.table import TableView
from depotrcm_app.workspace import Place, Workspace


class LifePanel(QWidget):
    """Hidden until a life is chosen."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._chosen: tuple[Sample, int] | None = None
        self._events: tuple[int, ...] = ()
        self.title, self.rows, self.notice = label(bold=True), TableView(), Notice()
        self.reason = TextField(tr("Reason for leaving it out"))
        self.reason.setAccessibleName(tr("Reason for leaving it out"))
        self.reason.editor.returnPressed.connect(self._leave_out)
        self.leave_button = button(tr("Leave out"), self._leave_out)
        self.book_button = button(
            tr("Show in Fault data"), lambda: workspace.go_to(Place("faults", rows=self._events))
        )
        heading = row(self.title, self.book_button, button(tr("Close"), self.hide), grow=self.title)
        fill(
            self,
            column(heading, self.rows, row(self.reason, self.leave_button, grow=self.reason), self.notice),
        )
        self.hide()

    def show_life(self, sample: Sample, place: int) -> None:
        self._chosen, origin = (sample, place), sample.recorded.origins.iloc[place]
        ends = dict.fromkeys(int(origin[end]) for end in ("opened_by", "closed_by"))
        self._events = tuple(event for event in ends if event >= 0)
        estimated = tr(", by an estimated odometer") if origin["estimated"] else ""
        self.title.setText(life_described(sample.recorded, place, sample.log.unit) + estimated)
        self.rows.show_table(_log_rows(sample.log, self._events))
        show_whole(self.rows)
        self.rows.setVisible(bool(self._events))
        self.book_button.setEnabled(bool(self._events))
        self.reason.set_value("")
        self.notice.clear()
        self.show()

    def _leave_out(self) -> None:
        if self._chosen:
            try:
                edit = leave_out(self._workspace.snapshot, *self._chosen, self.reason.value())
            except InputError as error:
                self.notice.say(str(error), "error")
                self.reason.setFocus()
            else:
                if self._workspace.apply(edit):
                    self.hide()


def _log_rows(log: FaultLog, events: tuple[int, ...]) -> Table:
    chosen = log.events.iloc[list(events)]
    cells = {name: list(map(_cell, chosen[name])) for name in ("sheet", "row", *ROLES) if name in chosen}
    cells["row"] = [str(number) for number in chosen["row"]]
    filled = {name: values for name, values in cells.items() if any(v not in (None, "") for v in values)}
    columns = [Column(tr(name.capitalize())) for name in filled]
    return Table(tr("Rows of the fault book"), columns, list(zip(*filled.values(), strict=True)))


def _cell(value: Cell) -> Cell:
    if pd.isna(value):
        return None
    return value.date() if isinstance(value, datetime) else value
