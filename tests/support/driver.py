"""Using the window as a person does, for tests, benchmarks and screenshots."""

import time
from unittest import mock

from PySide6.QtCore import QEvent, QMimeData, QPointF, QSettings, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QPlainTextEdit

from depotrcm.project.storage import Project
from depotrcm_app.widgets.fold import unfold
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.window.launch import prepare
from depotrcm_app.window.main_window import MainWindow
from depotrcm_app.workspace import Place
from support.projects import example_contents


def keep_settings_in(folder):
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder / "settings"))


def fresh_window(folder):
    """Return the driver of a window as a new user first sees it on a laptop."""
    keep_settings_in(folder)
    if QApplication.instance() is None:
        prepare(QApplication([]))
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    driver = Driver(window, folder)
    QTest.qWaitForWindowExposed(window)
    driver.settle()
    return driver


class Driver:
    def __init__(self, window, folder):
        self.window, self.folder = window, folder

    @property
    def workspace(self):
        return self.window.workspace

    def settle(self, seconds=120):
        """Return once no background work is left."""
        deadline, quiet = time.monotonic() + seconds, 0
        while quiet < 3:
            assert time.monotonic() < deadline, [job.label for job in self.window.background.jobs]
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            quiet = 0 if self.window.background.jobs else quiet + 1
            time.sleep(0.002)

    def open(self, contents, name="depot"):
        """Open a new project that holds the edit `contents`."""
        path = self.folder / f"{name}.depot"
        Project.create(path, contents).close()
        self.window.open_file(path)
        self.settle()

    def open_example(self, name):
        self.open(example_contents(name), name)

    def drop(self, path):
        content = QMimeData()
        content.setUrls([QUrl.fromLocalFile(str(path))])
        buttons, keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        self.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, content, buttons, keys))
        self.settle()

    def tab(self, name, **place):
        tab = self.window.view.go_to(Place(name, **place))
        self.settle()
        return tab

    def click(self, button, file=None):
        """Click a button. `file` answers the file dialog that it opens."""
        unfold(button)
        assert button.isVisible() and button.isEnabled()
        answer = (str(file or ""), "")
        with (
            mock.patch.object(QFileDialog, "getOpenFileName", return_value=answer),
            mock.patch.object(QFileDialog, "getSaveFileName", return_value=answer),
        ):
            QTest.mouseClick(button, Qt.MouseButton.LeftButton)
        self.settle()

    def send_out(self, tab, medium, file):
        with mock.patch.object(QFileDialog, "getSaveFileName", return_value=(str(file), "")):
            tab.send_out(medium)
        self.settle()

    def type(self, field, text):
        unfold(field)
        assert field.isVisible() and field.isEnabled()
        field.editor.clear()
        field.editor.insert(text)
        QTest.keyClick(field.editor, Qt.Key.Key_Return)
        self.settle()

    def choose(self, field, text):
        unfold(field)
        index = field.editor.findText(text)
        assert field.isVisible() and index >= 0
        field.editor.setCurrentIndex(index)
        field.editor.activated.emit(index)
        self.settle()

    def messages(self):
        """Return the text of every message in view, in the window and its dialogs."""
        texts = [notice.text for notice in self.window.findChildren(Notice) if notice.isVisible()]
        texts += [box.toPlainText() for box in self.window.findChildren(QPlainTextEdit) if box.isVisible()]
        return "\n".join(texts)

    def undo(self):
        self.window.menus.undo.trigger()
        self.settle()

    def redo(self):
        self.window.menus.redo.trigger()
        self.settle()
