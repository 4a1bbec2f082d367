"""Importing and entering faults, and reviewing their events, their lives and the rows set aside."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QMenu, QPushButton, QWidget

from depotrcm.base.figures import exact
from depotrcm.base.progress import Progress
from depotrcm.project.history.books import BOOKS, FAULT_SHELF, SHEETS, books
from depotrcm.project.history.faults import LIFE_SOURCES, fault_period, has_faults
from depotrcm.project.history.measurements import measure_names
from depotrcm.project.importing.faults import plan_change
from depotrcm.project.storage import Snapshot, about
from depotrcm.reports.faults import fault_sections
from depotrcm.reports.paper import Report
from depotrcm.tables import without_flags
from depotrcm_app.background import Job
from depotrcm_app.faults.contents import FaultContents, fault_contents
from depotrcm_app.faults.event_pane import EventPane
from depotrcm_app.faults.joined_page import JoinedPage
from depotrcm_app.faults.overview import ParetoPage, TimelinePage
from depotrcm_app.faults.period_dialog import PeriodDialog
from depotrcm_app.faults.review import BooksPage, NamesPage
from depotrcm_app.faults.saving import SavingBooks
from depotrcm_app.importing.dialog import ImportDialog
from depotrcm_app.importing.flow import Importing
from depotrcm_app.importing.tables import set_aside_table
from depotrcm_app.recording import FaultDialog
from depotrcm_app.tab import Tab
from depotrcm_app.text import label, tooltip, tr
from depotrcm_app.wear.sheets_page import SheetsPage
from depotrcm_app.widgets.layout import EmptyOr, Tabs, button, column, fill, row, split
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.widgets.table import BackPageTable
from depotrcm_app.widgets.table_order import Order
from depotrcm_app.workspace import Place, Workspace

_PAGES_SHOWN_BY_CONTENTS = ("Timeline", "Joined", "Struck out", "Books")


class FaultsTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.importing = importing = Importing(workspace, self)
        self._data: FaultContents | None = None
        self._waiting: Place | None = None
        self._only: Order | None = None
        self.summary, self._source = label(scale=1.15, bold=True), label()
        self.notice, self.narrowed = Notice(), Notice(tr("Show all"), self._show_events)
        self.doubt = Notice(tr("How it is read…"), self._confirm)
        self.period = Notice(tr("Are the faults complete?…"), self._ask_for_period)
        self.joined, self.struck = JoinedPage(workspace), BackPageTable()
        self.entry_dialog: QDialog | None = None
        self._saving = SavingBooks(workspace, self)
        self.pareto, self.timeline = ParetoPage(workspace.background), TimelinePage(workspace.background)
        self.names, self.books = NamesPage(workspace), BooksPage(workspace, self._reopen)
        self.events, self.lives, self.aside = BackPageTable(), BackPageTable(), BackPageTable()
        self.event_pane, self.aside_pane = EventPane(workspace), EventPane(workspace)
        self.rows_button = button(tr("Show its rows"), self._show_rows_of_life)
        self._pages: dict[str, QWidget] = {
            "Overview": self.pareto,
            "Timeline": self.timeline,
            "Events": split((column(self.narrowed, self.events.with_filter()), 1000), (self.event_pane, 320)),
            "Lives": column(self.lives.with_filter(), row(self.rows_button, None)),
            "Set aside": split((self.aside.with_filter(), 1000), (self.aside_pane, 320)),
            "Joined": self.joined,
            "Struck out": self.struck.with_filter(),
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
        self.template_button = button(tr("Save a blank fault book…"), self._saving.blank)
        self.enter_button = button(tr("Enter a fault…"), self._enter_fault)
        self.first_fault_button = button(tr("Enter a fault…"), self._enter_fault)
        self.more_button, menu = QPushButton(tr("More"), autoDefault=False), QMenu(self)
        menu.addAction(tr("Say whether the faults are complete…"), self._ask_for_period)
        self.export_action = menu.addAction(tr("Save the faults as a fault book…"), self._saving.filled)
        menu.addAction(tr("Save a blank fault book…"), self._saving.blank)
        self.more_button.setMenu(menu)
        actions = (
            self.enter_button,
            self.import_button,
            self.paste_button,
            self.settings_button,
            self.more_button,
        )
        self._content = EmptyOr(
            column(
                row(self.summary, *actions, grow=self.summary),
                self._source,
                self.pages,
                self.doubt,
                self.period,
                self.notice,
                grow=self.pages,
            ),
            tr("No faults yet"),
            tr(
                "Drop the depot's fault book here, just as it is kept: an event log, a batch list or a table of lives."
            ),
            button(tr("Import a fault book…"), importing.ask),
            button(tr("Paste cells from Excel"), importing.paste),
            self.first_fault_button,
            self.template_button,
        )
        fill(self, self._content)
        self._connect()

    def _connect(self) -> None:
        self.aside.horizontalHeader().setStretchLastSection(True)
        self.events.row_chosen.connect(self._event_chosen)
        self.aside.row_chosen.connect(self._aside_chosen)
        self.pages.currentChanged.connect(self._choose_first_set_aside)
        self.lives.row_opened.connect(self._show_rows_of_life)
        self.lives.row_chosen.connect(lambda _: self.rows_button.setEnabled(True))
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
        if not has_faults(snapshot):
            return None
        return name, lambda _: Report(fault_sections(snapshot), name, about(snapshot).source)

    def refresh(self, snapshot: Snapshot, before: Snapshot | None) -> None:
        self._source.setText(about(snapshot).source)
        self._source.setVisible(bool(about(snapshot).source))
        self._show_pages(has_faults(snapshot), bool(measure_names(snapshot) or snapshot[SHEETS]))
        self.settings_button.setVisible(bool(snapshot[BOOKS]))
        self._show_page_if("Books", bool(snapshot[BOOKS]))
        self.doubt.say(
            "\n".join(dict.fromkeys(book.unconfirmed for book in books(snapshot).values())).strip()
        )
        if not snapshot.same(before, BOOKS):
            self.books.show_books(snapshot)
        if not snapshot.same(before, *LIFE_SOURCES):
            self._data = None
            self.workspace.background.drop(self, "tables")
            if has_faults(snapshot):
                work = partial(fault_contents, snapshot)
                job = Job(tr("Working out the lives"), work, self._show, cancelled=self._abandoned)
                self.workspace.background.start(self, "tables", job)

    def _show_page_if(self, title: str, shown: bool) -> None:
        self.pages.setTabVisible(self.pages.indexOf(self._pages[title]), shown)

    def _show_pages(self, faults: bool, measurements: bool) -> None:
        self._content.show_content(faults or measurements)
        for title in self._pages:
            if title not in _PAGES_SHOWN_BY_CONTENTS or not faults:
                self._show_page_if(title, measurements if title == "Measurements" else faults)
        if not faults:
            self.summary.setText(tr("Measurements, and no faults yet."))
            self.notice.clear()
            self.period.clear()

    def reveal(self, place: Place) -> None:
        if place.page == "Joined" and self._data is None:
            self._waiting = place
        elif place.page in self._pages and self.pages.isTabVisible(
            self.pages.indexOf(self._pages[place.page])
        ):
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

    def _open(self, dialog: QDialog) -> None:
        self.entry_dialog = dialog
        dialog.open()

    def _enter_fault(self) -> None:
        self._open(FaultDialog(self, self.workspace))

    def _ask_for_period(self) -> None:
        self._open(PeriodDialog(self, self.workspace))

    def _confirm(self) -> None:
        self._reopen(next(key for key, book in books(self.workspace.snapshot).items() if book.unconfirmed))

    def _reopen(self, key: str) -> None:
        self.importing.reopen(FAULT_SHELF, key, plan_change)

    def _abandoned(self) -> None:
        self.summary.setText(tr("It was cancelled. Come back to this tab to work out the lives again."))
        self.pages.setEnabled(False)
        self._shown = None

    def _show(self, data: FaultContents | None) -> None:
        if data is None:
            self.summary.setText(tr("The fault book could not be read."))
            return
        self._data, log = data, data.log
        self.pages.setEnabled(True)
        self.summary.setText(data.summary)
        self.summary.setToolTip(tooltip(f"{log.read_as.sentence} {data.period}"))
        is_typing = bool(data.waiting or fault_period(data.snapshot))
        self.period.say(data.period if is_typing else "", "warning" if data.waiting else "note")
        self.joined.show_accounts(data.accounts, data.joined)
        self.struck.show_table(data.struck)
        self.notice.say(without_flags("\n".join(log.warnings)))
        self.timeline.show_log(log)
        self.names.show_log(log, data.snapshot)
        self.lives.show_table(data.lives.table)
        self.rows_button.setEnabled(False)
        place = self.aside.current_row
        self.aside.show_table(set_aside_table(data.aside))
        self.aside_pane.clear()
        if place is not None:
            self.aside.choose_row(min(place, len(data.aside) - 1))
        self._choose_first_set_aside()
        self._show_events()
        counts = {
            "Events": len(log.events),
            "Lives": len(data.lives.events),
            "Set aside": len(data.aside),
            "Joined": len(data.accounts),
            "Struck out": len(data.struck.rows),
            "Names": len(log.near_matches),
        }
        for title, count in counts.items():
            self.pages.setTabText(
                self.pages.indexOf(self._pages[title]), tr(title) + f" ({exact(count)})" * bool(count)
            )
        self._show_page_if("Timeline", self.timeline.has_log)
        for title in ("Joined", "Struck out"):
            self._show_page_if(title, counts[title] > 0)
        self.pareto.show_log(log, data.offered, data.components)
        waiting, self._waiting = self._waiting, None
        if waiting:
            self.reveal(waiting)

    def _show_events(self, only: Order | None = None, why: str = "") -> None:
        if self._data:
            self._only = None if only is None else only[only < len(self._data.log.events)]
            self.narrowed.say(why, "note")
            self.event_pane.clear()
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
            self.event_pane.show_event(data.history, place if self._only is None else int(self._only[place]))

    def _choose_first_set_aside(self) -> None:
        """Showing a row reads the book's cells, so it waits until its page is seen."""
        if self.pages.currentWidget() is self._pages["Set aside"] and self.aside.current_row is None:
            self.aside.choose_row(0)

    def _aside_chosen(self, place: int) -> None:
        if data := self._data:
            aside = data.aside[place]
            self.aside_pane.show_row(aside.sheet, aside.row, without_flags(aside.reason))
