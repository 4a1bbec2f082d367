"""The main window: the start page or an open project, and the commands that pass between them."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QDialog, QMainWindow, QStackedWidget

from depotrcm.base.errors import InputError
from depotrcm_app.background import Background, Job
from depotrcm_app.error_log import record
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.files import ask_for_fault_book, ask_to_open, ask_to_save
from depotrcm_app.widgets.layout import size_within_screen
from depotrcm_app.widgets.notice import FloatingNotice
from depotrcm_app.window.menus import Menus
from depotrcm_app.window.opener import Opener
from depotrcm_app.window.progress_strip import ProgressStrip
from depotrcm_app.window.recent import remember
from depotrcm_app.window.start_page import StartPage
from depotrcm_app.window.warm_up import load_engine

if TYPE_CHECKING:
    from depotrcm.project.storage import Project
    from depotrcm_app.tab import Medium
    from depotrcm_app.window.manual import Manual
    from depotrcm_app.window.opening import Source
    from depotrcm_app.window.project_view import ProjectView
    from depotrcm_app.workspace import Workspace

_PROJECTS = "Depot RCM projects (*.depot)"
_PROGRESS_WIDTH = 400


class MainWindow(QMainWindow):
    """The engine is imported inside methods, after `load_engine`, so that the start page is painted first."""

    def __init__(self) -> None:
        super().__init__()
        self.view: ProjectView | None = None
        self.manual: Manual | None = None
        self._painted, self._unstored = False, ""
        self._remembered: Path | None = None
        self.background = Background(self)
        self._opener = Opener(self.background)
        self.notice = FloatingNotice(self, tr("Close"), _PROGRESS_WIDTH)
        self.background.failed.connect(self._show_error)
        self.start_page = StartPage()
        self.start_page.import_wanted.connect(self.ask_for_fault_book)
        self.start_page.new_wanted.connect(self.ask_for_new_project)
        self.start_page.open_wanted.connect(self.ask_for_project)
        self.start_page.tutorial_wanted.connect(lambda: self.show_manual("tutorial"))
        self.start_page.example_wanted.connect(self.open_example)
        self.start_page.recent_wanted.connect(self.open_project)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start_page)
        self.setCentralWidget(self._pages)
        self._location, self.progress = label(wrap=False), ProgressStrip(self.background)
        self._location.setMinimumWidth(1)
        self.statusBar().addWidget(self._location, 1)
        self.statusBar().addPermanentWidget(self.progress)
        self.menus = Menus(self.menuBar(), {
            "new": self.ask_for_new_project, "open": self.ask_for_project, "import": self.ask_for_fault_book,
            "excel": lambda: self.send_out("excel"), "pdf": lambda: self.send_out("pdf"),
            "print": lambda: self.send_out("printer"), "copy": self.save_copy, "back up": self.back_up,
            "backups": self.ask_for_backup, "history": self.show_history,
            "close": lambda: self._leave(self.close_project),
            "quit": self.close, "undo": lambda: self.workspace.undo(), "redo": lambda: self.workspace.redo(),
            "recompute": self.recompute, "cancel": self.background.stop_all,
            "tutorial": lambda: self.show_manual("tutorial"), "manual": self.show_manual,
            "errors": self.show_error_log, "about": self.show_about,
        })  # fmt: skip
        self._update()
        self.setAcceptDrops(True)
        size_within_screen(self, 1366, 768)

    @property
    def workspace(self) -> "Workspace":
        """The open project's workspace. Whatever needs it is disabled while there is none."""
        assert self.view
        return self.view.workspace

    def ask_for_project(self) -> None:
        if path := ask_to_open(self, tr("Open a project"), tr(_PROJECTS)):
            self.open_project(path)

    def ask_for_backup(self) -> None:
        from depotrcm.project.storage import backup_folder

        folder = backup_folder(self.workspace.project.path)
        if not folder.is_dir():
            self.notice.say(tr("There is no backup yet. One is made before each day's first change."), "note")
        elif path := ask_to_open(self, tr("Open a backup"), tr(_PROJECTS), folder):
            self.open_project(path)

    def ask_for_fault_book(self) -> None:
        if path := ask_for_fault_book(self):
            self.open_file(path)

    def ask_for_new_project(self) -> None:
        if path := ask_to_save(self, tr("New project"), tr("Depot") + ".depot", tr(_PROJECTS)):
            self._open("new", path)

    def open_project(self, path: Path) -> None:
        project = self.workspace.project if self.view else None
        if not project or project.path != path.resolve() or project.read_only:
            self._open("existing", path)

    def open_example(self, name: str) -> None:
        self._open("example", Path(name))

    def open_file(self, path: Path) -> None:
        """Open a project, or import any other file: into a new project if none is open."""
        self.notice.clear()
        if path.suffix.lower() == ".depot" or not (self.view or os.path.isfile(path)):  # noqa: PTH113
            self.open_project(path)
        elif self.view:
            self.view.take_file(path)
        else:
            self._open("import", path)

    def send_out(self, medium: "Medium") -> None:
        if self.view:
            self.view.send_out(medium)

    def recompute(self) -> None:
        self._finish_typing()
        self.workspace.recompute()

    def save_copy(self) -> None:
        self._finish_typing()
        project = self.workspace.project

        def saved(copy: Path) -> None:
            self.notice.say(tr("A copy is saved as {}. You are still in the original.").format(copy), "note")
            self.notice.offer(tr("Open the copy"), lambda: self.open_project(copy))

        if path := ask_to_save(self, tr("Save a copy"), f"{project.path.stem} copy.depot", tr(_PROJECTS)):
            job = Job(tr("Saving a copy"), lambda _: project.save_copy(path), lambda _: saved(path))
            self.background.start(self, path, job)

    def back_up(self) -> None:
        project = self.workspace.project

        def done(backup: Path) -> None:
            assert self.view
            self.view.show_backup_warning()
            self.workspace.tell(tr("Backed up to {}").format(backup))

        job = Job(tr("Backing up"), lambda _: project.back_up(), done)
        self.background.start(self, "back up", job)

    def close_project(self) -> None:
        if self.view:
            # Leaving a field is what stores it.
            self._pages.setFocus()
            self.background.shut_down()
            self._pages.removeWidget(self.view)
            self.workspace.project.close()
            self.view.deleteLater()
            self.view, self._unstored = None, ""
        self.notice.clear()
        self._update()

    def show_manual(self, page: str = "") -> None:
        from depotrcm_app.window.manual import Manual

        self.manual = self.manual or Manual(self)
        self.manual.open_at(page or (self.view.help_page if self.view else "index"))

    def show_about(self) -> QDialog:
        load_engine()
        from depotrcm_app.window.dialogs import show_about

        return show_about(self)

    def show_history(self) -> QDialog:
        from depotrcm_app.window.dialogs import show_history

        return show_history(self, self.workspace.project.history)

    def show_error_log(self) -> None:
        load_engine()
        from depotrcm_app.window.dialogs import show_error_log

        show_error_log(self)

    def show_fault(self, error: BaseException) -> None:
        """Report an exception that nothing else has handled."""
        if isinstance(error, KeyboardInterrupt):
            self.close()
        elif isinstance(error, InputError):
            self._show_error(str(error))
        else:
            self._show_error(record(error))
            self.notice.offer(tr("Show the log"), self.show_error_log)

    def _open(self, source: "Source", path: Path) -> None:
        def done(project: "Project") -> None:
            self._show_project(project)
            if source == "import":
                self.open_file(path)

        self._leave(lambda: self._opener.open(source, path, done))

    def _leave(self, then: Callable[[], object]) -> None:
        """Go on, or first ask about a value that would be lost."""
        if not self._asks_first(then):
            then()

    def _asks_first(self, then: Callable[[], object]) -> bool:
        if not self.view:
            return False
        self._finish_typing()
        if not self.workspace.settle():
            return True
        if unstored := self.view.unstored():
            from depotrcm_app.window.dialogs import ask_about_unstored

            ask_about_unstored(self, unstored[0], then, lambda: self.workspace.go_to(unstored[1]))
        return bool(unstored)

    def _show_project(self, project: "Project") -> None:
        from depotrcm_app.window.project_view import ProjectView
        from depotrcm_app.window.undoing import UndoReport
        from depotrcm_app.workspace import Workspace

        self.close_project()
        workspace = Workspace(project, self.background)
        self.view = ProjectView(workspace, self.save_copy, self.back_up)
        workspace.setParent(self.view)
        UndoReport(self.view, self.notice)
        workspace.told.connect(self.notice.say)
        workspace.not_stored.connect(self._offer_copy)
        workspace.changed.connect(self._update)
        workspace.edited.connect(self.notice.clear)
        self._pages.setCurrentIndex(self._pages.addWidget(self.view))
        self._update()
        self.view.go_to_start()

    def _finish_typing(self) -> None:
        from depotrcm_app.widgets.fields import finish_typing

        finish_typing()

    def _show_error(self, text: str) -> None:
        self.notice.say(text, "error")

    def _offer_copy(self, reason: str) -> None:
        self._show_error(reason)
        self.notice.offer(tr("Save a copy…"), self.save_copy)

    def _update(self) -> None:
        project = self.workspace.project if self.view else None
        name = project and project.path.stem + (tr(" (read-only)") if project.read_only else "")
        self.setWindowTitle(f"{name} – Depot RCM" if name else "Depot RCM")
        stored = project.path if project and project.history else None
        if stored and stored != self._remembered:
            remember(stored)
        self._remembered = stored
        if self._unstored:
            # Its form may have gone since.
            self._look_for_unstored()
        if self._unstored:
            self._location.setText(tr("Not stored: {}").format(self._unstored))
        elif project and project.unwritten:
            self._location.setText(tr("Saving…"))
        elif project and project.read_only:
            self._location.setText(tr("Read-only: {}").format(project.path))
        else:
            self._location.setText(tr("Saved in {}").format(stored) if stored else "")
        self.menus.update(project)

    def customEvent(self, event: QEvent) -> None:
        """A form's problems have changed."""
        self._look_for_unstored()
        if self._unstored and self.notice.severity == "note":
            self.notice.clear()  # It lies over the status bar.
        self._update()

    def _look_for_unstored(self) -> None:
        unstored = self.view.unstored() if self.view else None
        self._unstored = unstored[0] if unstored else ""

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.notice.place()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._painted:
            self._painted = True
            job = Job(tr("Getting ready"), lambda _: load_engine(), lambda _: None)
            QTimer.singleShot(0, self, lambda: self.background.start(self, "warm up", job))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        files = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if len(files) == 1:
            self.open_file(files[0])
        else:
            self.notice.say(tr("Drop one file at a time."))

    def closeEvent(self, event: QCloseEvent) -> None:
        def quit_anyway() -> None:
            self.close_project()
            self.close()

        if self._asks_first(quit_anyway):
            event.ignore()
            return
        self.close_project()
        self.background.shut_down()
        super().closeEvent(event)
