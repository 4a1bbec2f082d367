"""The Pareto chart and the timeline."""

from dataclasses import replace

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from depotrcm.base.exhibits import Table
from depotrcm.records.faults import SUBJECTS, WEIGHTS, FaultLog, Pareto, Subject, Weight, pareto, timeline
from depotrcm_app.background import Background, Job
from depotrcm_app.plots.gantt import GanttView
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.drawn_in_view import DrawnInView
from depotrcm_app.widgets.fields import ChoiceField
from depotrcm_app.widgets.layout import STRETCH, captioned, column, fill, row, split
from depotrcm_app.widgets.table import TableView


class ComponentsView(QWidget):
    """Each component's counts, with the notes on the chosen one in full underneath."""

    def __init__(self) -> None:
        super().__init__()
        self.table, self.notes = TableView(), label()
        self._notes: list[str] = []
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.row_chosen.connect(lambda place: self.notes.setText(self._notes[place]))
        fill(self, column(self.table, self.notes, grow=self.table))

    def show_table(self, table: Table) -> None:
        self._notes = [f"{row[0]}: {row[-1]}" if row[-1] else "" for row in table.rows]
        self.notes.clear()
        marked = replace(table, rows=[(*row[:-1], tr("Yes") if row[-1] else "") for row in table.rows])
        # Fitting the columns again takes longer than all the rest.
        shown = self.table.cells.table
        alike = shown.columns == marked.columns and [row[0] for row in shown.rows] == [
            row[0] for row in marked.rows
        ]
        (self.table.cells if alike else self.table).show_table(marked)
        self.table.choose_row(next((place for place, note in enumerate(self._notes) if note), -1))


class ParetoPage(QWidget):
    def __init__(self, background: Background) -> None:
        super().__init__()
        self._background = background
        self._log: FaultLog | None = None
        self.headline, self.chart, self.components = label(bold=True), GanttView(), ComponentsView()
        self.subject, self.weight = ChoiceField({}), ChoiceField({})
        for field in (self.subject, self.weight):
            field.edited.connect(self._rank)
        top = row(
            self.headline,
            *captioned(tr("Rank"), self.subject, 130),
            *captioned(tr("by"), self.weight, 110),
            grow=self.headline,
        )
        body = split((self.chart, 840), (self.components, 460))
        fill(self, column(top, body, grow=body), 6)

    def show_log(self, log: FaultLog, offered: tuple[list[Subject], list[Weight]], components: Table) -> None:
        self._log = log
        self.subject.set_choices({subject: tr(SUBJECTS[subject]) for subject in offered[0]})
        self.weight.set_choices({weight: tr(WEIGHTS[weight]) for weight in offered[1]})
        self.components.show_table(components)
        # Ranking is a job, beside which painting would take far longer. With no delay it would come before that.
        QTimer.singleShot(1, self, self._rank)

    def _rank(self) -> None:
        if (log := self._log) and self.subject.value():
            subject, weight = self.subject.value(), self.weight.value()
            self._background.start(
                self,
                "pareto",
                Job(tr("Ranking the faults"), lambda _: pareto(log, subject, weight), self._show),
            )

    def _show(self, ranked: Pareto) -> None:
        self.headline.setText(ranked.headline)
        self.chart.show_gantt(ranked.chart())


class TimelinePage(DrawnInView):
    def __init__(self, background: Background) -> None:
        super().__init__()
        self._background = background
        self._log: FaultLog | None = None
        self.component, self.chart = ChoiceField({}), GanttView()
        self.component.edited.connect(self._draw)
        fill(
            self,
            column(
                row(*captioned(tr("Component"), self.component, 220), STRETCH), self.chart, grow=self.chart
            ),
            6,
        )

    def show_log(self, log: FaultLog) -> None:
        self._log = log if "until" in log.fleet and log.fleet["until"].notna().any() else None
        self.component.set_choices({None: tr("All"), **{name: name for name in log.groups}})
        self.redraw()

    @property
    def has_log(self) -> bool:
        return self._log is not None

    def _draw(self) -> None:
        if log := self._log:
            component = self.component.value()
            self._background.start(
                self,
                "timeline",
                Job(tr("Drawing the timeline"), lambda _: timeline(log, component), self.chart.show_gantt),
            )
