"""The tabs of an open project. Each is built when it is first shown."""

import importlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from depotrcm.project.chain import out_of_date
from depotrcm.project.history.faults import FAULT_SOURCES, components, lives_are_known
from depotrcm.project.history.fleet import FLEET_SOURCES
from depotrcm.project.models.fits import FITS
from depotrcm.project.programme import ITEMS
from depotrcm.project.storage import Snapshot
from depotrcm.project.studies import STUDIES
from depotrcm_app.background import Job
from depotrcm_app.places import TABS
from depotrcm_app.schedule.panel import StudyPanel
from depotrcm_app.tab import Medium, Tab
from depotrcm_app.text import tr
from depotrcm_app.widgets.fields import finish_typing
from depotrcm_app.widgets.form import Form
from depotrcm_app.widgets.layout import Tabs, column, fill, scrolling_if_cramped
from depotrcm_app.widgets.notice import BriefNotice, Notice
from depotrcm_app.window.recent import remember_tab, tab_left_on
from depotrcm_app.workspace import Place, Workspace


def import_tabs() -> dict[str, type[Tab]]:
    return {
        name: getattr(importlib.import_module(f"depotrcm_app.{name}.tab"), kind)
        for name, (_, kind, _) in TABS.items()
    }


class ProjectView(QWidget):
    def __init__(
        self, workspace: Workspace, save_copy: Callable[[], None], back_up: Callable[[], None]
    ) -> None:
        super().__init__()
        self.workspace = workspace
        self._looked_at: Snapshot | None = None
        self._built: dict[str, Tab] = {}
        self.no_backup = Notice(tr("Back up now"), back_up)
        self.read_only = Notice(tr("Save a copy…"), save_copy)
        self.read_only.say(workspace.project.read_only or "", "note")
        self.tabs = Tabs(30, 8)
        self.tabs.setDocumentMode(True)
        self.tabs.tabBar().setExpanding(False)
        for number, (title, *_) in enumerate(TABS.values(), 1):
            self.tabs.addTab(QWidget(), f"&{number}  {tr(title)}")
        fill(self, column(self.read_only, self.tabs, self.no_backup))
        # It lies beside the tabs' titles, so that it moves nothing when it comes or goes.
        self.stale = BriefNotice(tr("Recompute"), workspace.recompute)
        self.stale.setParent(self.tabs)
        self.tabs.currentChanged.connect(self._build_current)
        workspace.navigated.connect(self.go_to)
        # A turn later, so that a large edit's storing and this do not add up to one stall.
        self._look_again = QTimer(self, singleShot=True, interval=0)
        self._look_again.timeout.connect(self._show_what_is_stale)
        workspace.changed.connect(self._look_again.start)
        workspace.changed.connect(self.show_backup_warning)
        self._show_what_is_stale()

    @property
    def current_name(self) -> str:
        return list(TABS)[self.tabs.currentIndex()]

    @property
    def help_page(self) -> str:
        return self._build_current().help_page or TABS[self.current_name][2]

    def go_to(self, place: Place) -> Tab:
        self.tabs.setCurrentIndex(list(TABS).index(place.tab))
        tab = self._build_current()
        tab.reveal(place)
        return tab

    def go_to_start(self) -> None:
        """Show the tab on which the project was left, or else the first that it has anything in."""
        snapshot, path = self.workspace.snapshot, self.workspace.project.path
        if (last := tab_left_on(path)) in TABS:
            self.go_to(Place(last))
        elif not components(snapshot) and snapshot[ITEMS]:
            self.go_to(Place("worksheet"))
        else:
            self.go_to(Place("schedule" if snapshot[STUDIES] and not components(snapshot) else "faults"))
        self.tabs.setFocus()
        self.tabs.currentChanged.connect(lambda: remember_tab(path, self.current_name))

    def take_file(self, path: Path) -> None:
        """Hand a file to the tab that imports its kind."""
        self.go_to(Place("schedule" if path.suffix.lower() == ".toml" else "faults", file=path))

    def send_out(self, medium: Medium) -> None:
        """Export or print what the present tab offers, or else the programme."""
        finish_typing()
        tab = self._build_current()
        (tab if tab.report() else self.go_to(Place("programme"))).send_out(medium)

    def show_backup_warning(self) -> None:
        self.no_backup.say(self.workspace.project.backup_warning or "")

    def unstored(self) -> tuple[str, Place] | None:
        """Return the problem of a value that was typed and is not stored, and where it is."""
        for name, tab in self._built.items():
            for form in tab.findChildren(Form):
                panel = _panel_of(form)
                if form.problems and form.window() is self.window() and (panel or form.isVisibleTo(tab)):
                    return form.notice.text.splitlines()[0], Place(name, study=panel.key if panel else None)
        return None

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        titles = self.tabs.tabBar().sizeHint()
        left = min(titles.width() + 8, self.width() - self.stale.button.sizeHint().width() - 50)
        self.stale.setGeometry(left, 0, self.width() - left, titles.height() - 1)

    def _build_current(self) -> Tab:
        name, holder = self.current_name, self.tabs.currentWidget()
        if name not in self._built:
            self._built[name] = import_tabs()[name](self.workspace)
            page = scrolling_if_cramped(self._built[name])
            fill(holder, page, 8)
            page.show()
        return self._built[name]

    def _show_what_is_stale(self) -> None:
        if self.workspace.project.unwritten:
            return  # The job that saves a large step also works this out, and a change is signalled when it ends.
        snapshot, before = self.workspace.snapshot, self._looked_at
        if not snapshot[FITS] or (
            snapshot.same(before, *FAULT_SOURCES, *FLEET_SOURCES) and lives_are_known(snapshot)
        ):
            self.workspace.background.drop(self, "stale")
            self._show_stale(snapshot, out_of_date(snapshot))
        else:
            work = Job(
                tr("Working out the lives"),
                lambda _: out_of_date(snapshot),
                partial(self._show_stale, snapshot),
            )
            self.workspace.background.start(self, "stale", work)

    def _show_stale(self, snapshot: Snapshot, names: list[str]) -> None:
        self._looked_at = snapshot
        listed = ", ".join(names[:6]) + (tr(" and {} more").format(len(names) - 6) if len(names) > 6 else "")
        self.stale.say(tr("Out of date: {}.").format(listed) if names else "")


def _panel_of(form: QWidget) -> StudyPanel[Any, Any] | None:
    holder = form.parentWidget()
    while holder and not isinstance(holder, StudyPanel):
        holder = holder.parentWidget()
    return holder if isinstance(holder, StudyPanel) else None
