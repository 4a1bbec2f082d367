"""Importing fault books, and reviewing their events, their lives and the rows set aside."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QWidget

from depotrcm.base.exhibits import Table
from depotrcm.base.figures import exact
from depotrcm.base.progress import Progress
from depotrcm.project.history.books import cells_of
from depotrcm.project.history.faults import BOOKS, CELLS, books, read_books
from depotrcm.project.importing import source_row
from depotrcm.project.importing.faults import correct_row, doubted_books, plan_change
from depotrcm.project.models.wear import measure_names
from depotrcm.project.storage import Snapshot, about
from depotrcm.records.faults import (
    EDITION,
    FAULTS,
    FaultLog,
    Subject,
    Weight,
    components_table,
    offered,
    summary_of,
)
from depotrcm.reports.fault_template import write_template
from depotrcm.reports.faults import fault_sections
from depotrcm.reports.paper import Report
from depotrcm.tables import Correction, Layout, SetAside, TableOptions, without_flags
from depotrcm_app.background import Job
from depotrcm_app.faults.overview import ParetoPage, TimelinePage
from depotrcm_app.faults.review import BooksPage, NamesPage
from depotrcm_app.faults.tables import EventsTables, LivesTable, lives_table
from depotrcm_app.importing.dialog import ImportDialog
from depotrcm_app.importing.flow import Importing
from depotrcm_app.importing.row_editor import RowEditor
from depotrcm_app.importing.tables import set_aside_table
from depotrcm_app.tab import Tab
from depotrcm_app.text import label, tooltip, tr
from depotrcm_app.wear.sheets_page import SheetsPage
from depotrcm_app.widgets.files import ask_to_save
from depotrcm_app.widgets.layout import EmptyOr, Tabs, button, column, fill, row, split
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.widgets.table import TableView
from depotrcm_app.widgets.table_order import Order
from depotrcm_app.workspace import Place, Workspace


@dataclass(frozen=True, eq=False)
class _Shown:
    snapshot: Snapshot
    log: FaultLog
    layouts: Sequence[Layout[TableOptions]]
    events: EventsTables
    lives: LivesTable
    components: Table
    offered: tuple[list[Subject], list[Weight]]
    doubts: dict[str, str]

    @cached_property
    def aside(self) -> list[SetAside]:
        """The log's rows that are not used, then the rows to review on its companion sheets."""
        return [*self.log.set_aside, *self.log.beside]


def _prepare(snapshot: Snapshot, progress: Progress) -> _Shown:
    log, layouts = read_books(snapshot, progress)
    return _Shown(
        snapshot,
        log,
        layouts,
        EventsTables(log),
        lives_table(log),
        components_table(log),
        offered(log),
        doubted_books(snapshot, progress),
    )


class FaultsTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.importing = importing = Importing(workspace, self)
        self._data: _Shown | None = None
        self._waiting: Place | None = None
        self._only: Order | None = None
        self.summary, self._source = label(scale=1.15, bold=True), label()
        self.notice, self.narrowed = Notice(), Notice(tr("Show all"), self._show_events)
        self.doubt = Notice(tr("Read it afresh…"), self._read_afresh)
        self.pareto, self.timeline = ParetoPage(workspace.background), TimelinePage(workspace.background)
        self.names, self.books = NamesPage(workspace), BooksPage(workspace, self._reopen)
        self.events, self.lives, self.aside = TableView(), TableView(), TableView()
        self.event_editor, self.aside_editor = RowEditor(FAULTS), RowEditor(FAULTS)
        self.rows_button = button(tr("Show its rows"), self._show_rows_of_life)
        self._pages: dict[str, QWidget] = {
            "Overview": self.pareto,
            "Timeline": self.timeline,
            "Events": split(
                (column(self.narrowed, self.events.with_filter()), 1000), (self.event_editor, 320)
            ),
            "Lives": column(self.lives.with_filter(), row(self.rows_button, None)),
            "Set aside": split((self.aside.with_filter(), 1000), (self.aside_editor, 320)),
            "Names": self.names,
            "Books": self.books,
            "Measurements": SheetsPage(workspace),
        }
        self.pages = Tabs()
        for title, page in self._pages.items():
            self.pages.addTab(page, tr(title))
        self.settings_button = button(tr("How it is read…"), lambda: self._reopen(self.books.current))
        self.import_button, self.paste_button = (
            button(tr("Import…"), importing.ask),
            button(tr("Paste cells"), importing.paste),
        )
        self.template_button = button(tr("Save a blank fault book…"), self._save_template)
        actions = (
            self.settings_button,
            self.paste_button,
            self.import_button,
            button(tr("Blank book…"), self._save_template),
        )
        self._content = EmptyOr(
            column(
                row(self.summary, *actions, grow=self.summary),
                self._source,
                self.pages,
                self.doubt,
                self.notice,
                grow=self.pages,
            ),
            tr("No faults yet"),
            tr(
                "Drop the depot's fault book here, just as it is kept: an event log, a batch list or a table of lives."
            ),
            button(tr("Import a fault book…"), importing.ask),
            button(tr("Paste cells from Excel"), importing.paste),
            self.template_button,
        )
        fill(self, self._content)
        self._connect()

    def _connect(self) -> None:
        self.aside.horizontalHeader().setStretchLastSection(True)
        self.events.row_chosen.connect(self._event_chosen)
        self.aside.row_chosen.connect(self._aside_chosen)
        self.lives.row_opened.connect(self._show_rows_of_life)
        self.lives.row_chosen.connect(lambda _: self.rows_button.setEnabled(True))
        for editor in (self.event_editor, self.aside_editor):
            editor.corrected.connect(self._correct)
        paste = self.addAction(tr("Paste cells"), QKeySequence(QKeySequence.StandardKey.Paste))
        paste.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        paste.triggered.connect(lambda: self.importing.paste())

    @property
    def dialog(self) -> ImportDialog | None:
        return self.importing.dialog

    def show_page(self, title: str) -> None:
        self.pages.setCurrentWidget(self._pages[title])

    def report(self) -> tuple[str, Callable[[Progress], Report]] | None:
        snapshot, name = self.workspace.snapshot, tr("Fault data")
        if not snapshot[BOOKS]:
            return None
        return name, lambda _: Report(fault_sections(snapshot), name, about(snapshot).source)

    def refresh(self, snapshot: Snapshot, before: Snapshot | None) -> None:
        self._source.setText(about(snapshot).source)
        self._source.setVisible(bool(about(snapshot).source))
        self._show_pages(bool(snapshot[BOOKS]), bool(measure_names(snapshot)))
        if not snapshot.same(before, BOOKS):
            self._data = None
            self.workspace.background.drop(self, "tables")
            if snapshot[BOOKS]:
                self.books.show_books(snapshot)
                job = Job(
                    tr("Reading the fault book"),
                    partial(_prepare, snapshot),
                    self._show,
                    cancelled=self._abandoned,
                )
                self.workspace.background.start(self, "tables", job)

    def _show_pages(self, faults: bool, measurements: bool) -> None:
        self._content.show_content(faults or measurements)
        self.settings_button.setVisible(faults)
        for place, title in enumerate(self._pages):
            if title != "Timeline" or not faults:
                self.pages.setTabVisible(place, measurements if title == "Measurements" else faults)
        if not faults:
            self.summary.setText(tr("Measurements, and no faults yet."))
            self.notice.clear()
            self.doubt.clear()

    def reveal(self, place: Place) -> None:
        if place.page in self._pages:
            self.show_page(place.page)
        if place.file:
            self.importing.read(place.file)
        elif (place.rows or place.component) and self._data is None:
            self._waiting = place
        elif place.rows:
            self._show_events(
                np.array([row for row in place.rows if row >= 0], dtype=np.intp),
                tr("Only the rows that you asked for are shown."),
            )
        elif place.component and self._data:
            own = np.flatnonzero(self._data.log.events["component"].eq(place.component))
            self._show_events(own, tr("Only the rows of {} are shown.").format(place.component))

    def _read_afresh(self) -> None:
        if self._data and self._data.doubts:
            self._reopen(next(iter(self._data.doubts)), edition=EDITION)

    def _reopen(self, key: str, **changes: object) -> None:
        snapshot = self.workspace.snapshot
        stored = snapshot[BOOKS][key]
        self.importing.reopen(
            FAULTS,
            partial(cells_of, snapshot, CELLS, stored.cells),
            stored.options.but(**changes),
            lambda _, options, progress, __: plan_change(snapshot, key, options, progress),
        )

    def _save_template(self) -> None:
        name, kinds = tr("Fault book") + ".xlsx", tr("Excel workbooks (*.xlsx)")
        if path := ask_to_save(self, tr("Save a blank fault book"), name, kinds):
            said = tr("Saved {}. Fill in the Fleet and Components sheets first.").format(path)
            job = Job(tr("Saving"), lambda _: write_template(path), lambda _: self.workspace.tell(said))
            self.workspace.background.start(self, "template", job)

    def _abandoned(self) -> None:
        self.summary.setText(tr("Reading was cancelled. Come back to this tab to read the book again."))
        self.pages.setEnabled(False)
        self._shown = None

    def _show(self, data: _Shown) -> None:
        self._data, log = data, data.log
        self.pages.setEnabled(True)
        self.summary.setText(summary_of(log))
        self.summary.setToolTip(tooltip(log.read_as.sentence))
        self.doubt.say(without_flags("\n".join(data.doubts.values())))
        self.notice.say(without_flags("\n".join(log.warnings)))
        self.pareto.show_log(log, data.offered, data.components)
        self.timeline.show_log(log)
        self.names.show_log(log, data.snapshot)
        self.lives.show_table(data.lives.table)
        self.rows_button.setEnabled(False)
        place = self.aside.current_row
        self.aside.show_table(set_aside_table(data.aside))
        self.aside_editor.show_row(None)
        self.aside.choose_row(min(place or 0, len(data.aside) - 1))
        self._show_events()
        counts = {
            "Events": len(log.events),
            "Lives": len(data.lives.events),
            "Set aside": len(data.aside),
            "Names": len(log.near_matches),
        }
        for title, count in counts.items():
            self.pages.setTabText(
                self.pages.indexOf(self._pages[title]), tr(title) + f" ({exact(count)})" * bool(count)
            )
        self.pages.setTabVisible(self.pages.indexOf(self.timeline), not log.fleet.empty)
        waiting, self._waiting = self._waiting, None
        if waiting:
            self.reveal(waiting)

    def _show_events(self, only: Order | None = None, why: str = "") -> None:
        if self._data:
            self._only = None if only is None else only[only < len(self._data.log.events)]
            self.narrowed.say(why, "note")
            self.event_editor.show_row(None)
            if why:
                self.events.filter_box.clear()
            self.events.show_table(self._data.events.table(self._only))
            if why:
                self.show_page("Events")
                self.events.choose_row(0)

    def _show_rows_of_life(self) -> None:
        if self._data and (life := self.lives.current_row) is not None:
            events = self._data.lives.events[life]
            if (events >= 0).any():
                self._show_events(
                    events[events >= 0], tr("Only the rows that begin and end one life are shown.")
                )
            else:
                self.workspace.tell(tr("No row begins or ends this life: the part has not been replaced."))

    def _event_chosen(self, place: int) -> None:
        if data := self._data:
            event = data.log.events.iloc[place if self._only is None else int(self._only[place])]
            self.event_editor.show_row(
                source_row(
                    dict(zip(books(data.snapshot), data.layouts, strict=False)),
                    event["sheet"],
                    int(event["row"]),
                )
            )

    def _aside_chosen(self, place: int) -> None:
        if data := self._data:
            aside = data.aside[place]
            self.aside_editor.show_row(
                source_row(
                    dict(zip(books(data.snapshot), data.layouts, strict=False)), aside.sheet, aside.row
                ),
                without_flags(aside.reason),
            )

    def _correct(self, key: str, correction: Correction) -> None:
        if self._data:
            self.workspace.apply_in_background(
                tr("Correcting the row"), lambda now, progress: correct_row(now, key, correction, progress)
            )
