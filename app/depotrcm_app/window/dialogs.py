"""The window's small dialogs: About, the error log, the project's history, and the question on leaving."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase, QTextCursor
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMessageBox, QPlainTextEdit, QWidget

from depotrcm import __version__
from depotrcm.base.exhibits import Column, Table
from depotrcm.project.storage import Entry
from depotrcm_app.error_log import log_path
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.layout import column, fill, size_within_screen
from depotrcm_app.widgets.table import TableView
from depotrcm_app.window.manual import PageView, page_text


def show_about(parent: QWidget) -> QDialog:
    page = PageView()
    page.show_markdown(page_text("about").partition("\n")[2])
    return _show(parent, tr("About Depot RCM"), label(f"Depot RCM {__version__}", 1.5, bold=True), page)


def show_error_log(parent: QWidget) -> QDialog:
    text = QPlainTextEdit(readOnly=True, placeholderText=tr("No error has been recorded."))
    text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    if log_path().is_file():
        text.setPlainText(log_path().read_text(encoding="utf-8", errors="replace"))
        text.moveCursor(QTextCursor.MoveOperation.End)
    place = label(tr("This file stays on this computer: {}").format(log_path()))
    place.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return _show(parent, tr("Error log"), place, text)


def show_history(parent: QWidget, history: Sequence[Entry]) -> QDialog:
    local = [(entry.at.astimezone(), entry.author, entry.label) for entry in reversed(history)]
    rows = [(at.date(), f"{at:%H:%M:%S}", name, change) for at, name, change in local]
    table = Table(tr("History"), [Column(tr(title)) for title in ("Date", "Time", "By", "Change")], rows)
    view = TableView(table)
    view.horizontalHeader().setStretchLastSection(True)
    return _show(parent, tr("History of the project"), view.with_filter())


def ask_about_unstored(
    parent: QWidget, problem: str, leave: Callable[[], object], go_back: Callable[[], object]
) -> None:
    box = QMessageBox(QMessageBox.Icon.Warning, "Depot RCM", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(
        tr("Something that you typed is not stored: {}\n\nAll your other changes are.").format(problem)
    )
    back = box.addButton(tr("Go back to it"), QMessageBox.ButtonRole.RejectRole)
    box.addButton(tr("Leave without it"), QMessageBox.ButtonRole.DestructiveRole)
    box.setDefaultButton(back)

    def answered() -> None:
        chosen = box.clickedButton()
        (go_back if chosen is None or chosen is back else leave)()
        box.deleteLater()

    box.finished.connect(answered)
    box.open()


def _show(parent: QWidget, title: str, *parts: QWidget) -> QDialog:
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    fill(dialog, column(*parts, buttons, grow=parts[-1]), 10)
    size_within_screen(dialog, 820, 580)
    dialog.open()
    return dialog
