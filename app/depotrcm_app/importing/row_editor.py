"""Correcting a row in place. The workbook is not touched: the correction is kept in the project."""

from datetime import date

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QWidget

from depotrcm.project.importing import SourceRow
from depotrcm.tables import RecordKind, Role, TableOptions, text_of
from depotrcm_app.text import Unread, label, read_date, read_number, shown, tr
from depotrcm_app.widgets.fields import TextField
from depotrcm_app.widgets.layout import STRETCH, button, column, fill, row, scrolling
from depotrcm_app.widgets.notice import Notice


class RowEditor(QWidget):
    """`corrected` gives the key of the book, and the Correction."""

    corrected = Signal(str, object)

    def __init__(self, kind: RecordKind[TableOptions]) -> None:
        super().__init__()
        self._roles = kind.roles
        self.fields: dict[str, TextField] = {}
        self._source: SourceRow | None = None
        self._shown: dict[str, str] = {}
        self._heading, self._reason, self.notice, cells = label(bold=True), label(), Notice(), QWidget()
        self._layout = QFormLayout(cells)
        self._layout.setContentsMargins(0, 0, 4, 0)
        self.save_button = button(tr("Correct"), self._save)
        self.leave_button = button(tr("Leave out"), self._leave_out)
        self.restore_button = button(tr("Restore"), self._restore)
        self.restore_button.setToolTip(tr("Read the row as the workbook has it"))
        self._buttons = row(self.save_button, self.leave_button, self.restore_button, STRETCH)
        area = scrolling(column(self._heading, self._reason, cells, self.notice, self._buttons, STRETCH))
        fill(self, area, 4)
        self.show_row(None)

    def show_row(self, source: SourceRow | None, reason: str = "") -> None:
        self._source = source
        self.notice.clear()
        self._buttons.setVisible(source is not None)
        self._reason.setText(
            reason if source else tr("Choose a row to correct it here. The workbook is not changed.")
        )
        self._heading.setText(
            tr("{}, row {}").format(source.correction.sheet, source.correction.row) if source else ""
        )
        for field in self.fields.values():
            self._layout.removeRow(field)
        self.fields, self._shown = {}, {}
        for role, (header, cell) in source.cells.items() if source else ():
            own = source.correction.cells.get(role) if source else None
            about = self._about(role)
            self._shown[role] = _as_shown(about, cell if own is None else _stored(about, own))
            field = self.fields[role] = TextField()
            field.set_value(self._shown[role])
            field.setAccessibleName(header)
            field.editor.returnPressed.connect(self._save)
            self._layout.addRow(label(header[:24] + " ✎" * (own is not None), wrap=False), field)
        self.restore_button.setEnabled(
            bool(source and (source.correction.cells or source.correction.leave_out))
        )

    def _about(self, key: str) -> Role:
        return self._roles[key.partition("@")[0]]

    def _save(self) -> None:
        if self._source is None:
            return
        cells = dict(self._source.correction.cells)
        for role, field in self.fields.items():
            if (text := field.value()) != self._shown[role]:
                dated, numeric = self._about(role).holds == "date", self._about(role).is_numeric
                value = read_date(text) if dated else read_number(text) if numeric else text
                if isinstance(value, Unread):
                    wanted = tr("{} is not a date.") if dated else tr("{} is not a number.")
                    self.notice.say(wanted.format(text), "error")
                    return
                cells[role] = "" if value is None else text_of(value)
        self._send(cells=cells, leave_out=False)

    def _leave_out(self) -> None:
        self._send(leave_out=True)

    def _restore(self) -> None:
        self._send(cells={}, leave_out=False)

    def _send(self, **changes: object) -> None:
        if self._source:
            self.corrected.emit(self._source.book, self._source.correction.but(**changes))


def _stored(role: Role, text: str) -> object:
    try:
        return date.fromisoformat(text) if role.holds == "date" else float(text) if role.is_numeric else text
    except ValueError:
        return text


def _as_shown(role: Role, cell: object) -> str:
    return (
        shown(cell)
        if isinstance(cell, date) or (role.is_numeric and isinstance(cell, float))
        else text_of(cell)
    )
