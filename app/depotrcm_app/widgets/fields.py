"""The editors of a form. Each holds one plain value, and signals when the user has finished changing it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QEvent, QLocale, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QCheckBox,
    QComboBox,
    QCompleter,
    QLineEdit,
    QWidget,
)

from depotrcm.base.inputs import Problem
from depotrcm.base.units import UNITS, plural
from depotrcm_app.text import Unread, read_date, read_number, shown, tr
from depotrcm_app.widgets.layout import fill


class Field(QWidget):
    edited = Signal()

    def value(self) -> Any:
        raise NotImplementedError

    def set_value(self, value: Any) -> None:
        """Show `value` without signalling."""
        raise NotImplementedError

    def mark(self, problems: list[Problem]) -> None:
        """Point out the parts that are wrong. Each path starts inside this field."""

    def _wrap(self, editor: QWidget) -> None:
        fill(self, editor)
        self.setFocusProxy(editor)


class _LineEditor(QLineEdit):
    """Leaves Undo and Redo to the project's one stack, unless there is typing here to undo."""

    def event(self, event: QEvent) -> bool:
        if (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and not self.isModified()
        ):
            keys = QKeySequence.StandardKey
            if event.matches(keys.Undo) or event.matches(keys.Redo):
                return False
        return super().event(event)


def finish_typing() -> None:
    """Store what is being typed. A shortcut moves on without taking the focus from the field."""
    editor = QApplication.focusWidget()
    if not isinstance(editor, QLineEdit):
        return
    holder = editor.parentWidget()
    if holder and isinstance(view := holder.parentWidget(), QAbstractItemView):
        view.setFocus()
    elif editor.isModified():
        editor.editingFinished.emit()


class TextField(Field):
    def __init__(
        self, hint: str = "", read: Callable[[str], Any] = str.strip, write: Callable[[Any], str] = shown
    ) -> None:
        super().__init__()
        self._read, self._write, self._settled = read, write, ""
        self.editor = _LineEditor(placeholderText=hint)
        self.editor.editingFinished.connect(self._finished)
        self._wrap(self.editor)

    def value(self) -> Any:
        return self._read(self.editor.text())

    def set_value(self, value: Any) -> None:
        self._settled = self._write(value)
        self.editor.setText(self._settled)
        self.editor.setCursorPosition(0)

    def _finished(self) -> None:
        self.editor.setModified(False)
        if self.editor.text() != self._settled:
            self._settled = self.editor.text()
            self.edited.emit()


def number_field(hint: str = "") -> TextField:
    return TextField(hint, read_number)


def percent_field(hint: str = "") -> TextField:
    """Return a field that shows the share 0.05 as 5."""

    def read(text: str) -> float | Unread | None:
        value = read_number(text.removesuffix("%"))
        return value / 100 if isinstance(value, float) else value

    return TextField(
        hint, read, lambda share: shown(100 * share if isinstance(share, int | float) else share)
    )


def date_field(hint: str = "") -> TextField:
    return TextField(hint, read_date)


def numbers_field() -> TextField:
    """Return a field for a list. Semicolons part it, since a comma or a space may be inside a number."""

    def read(text: str) -> list[float | Unread | None]:
        text = text.replace(", ", ";") if QLocale().decimalPoint() == "." else text
        return [
            read_number(part)
            for part in text.replace("\t", ";").replace("\n", ";").split(";")
            if part.strip()
        ]

    return TextField(tr("Separate with ;"), read, lambda values: "; ".join(map(shown, values or ())))


class DropDown(QComboBox):
    """A list that stays narrow, and that scrolling past it does not change."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class ChoiceField(Field):
    def __init__(self, choices: Mapping[Any, str]) -> None:
        super().__init__()
        self._values: list[Any] = []
        self.editor = DropDown()
        self.editor.activated.connect(self.edited)
        self.set_choices(choices)
        self._wrap(self.editor)

    def set_choices(self, choices: Mapping[Any, str]) -> None:
        kept = self.value()
        self._values = list(choices)
        self.editor.clear()
        self.editor.addItems(list(choices.values()))
        self.editor.setCurrentIndex(self._values.index(kept) if kept in self._values else 0)

    def value(self) -> Any:
        return self._values[self.editor.currentIndex()] if self._values else None

    def set_value(self, value: Any) -> None:
        if value not in self._values:
            self._values.append(value)
            self.editor.addItem(shown(value))
        self.editor.setCurrentIndex(self._values.index(value))


def unit_field(unknown: str = "") -> ChoiceField:
    return ChoiceField({None: unknown or tr("Not stated"), **{unit: tr(plural(unit)) for unit in UNITS}})


class CheckField(Field):
    def __init__(self, text: str) -> None:
        super().__init__()
        self.editor = QCheckBox(text)
        self.editor.clicked.connect(self.edited)
        self._wrap(self.editor)

    def value(self) -> bool:
        return self.editor.isChecked()

    def set_value(self, value: Any) -> None:
        self.editor.setChecked(bool(value))


class SuggestingField(Field):
    """Takes any text, and offers those that are known."""

    def __init__(self) -> None:
        super().__init__()
        self.editor = DropDown()
        self.editor.setEditable(True)
        self.editor.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        if completer := self.editor.completer():
            # Completing in place would turn tram 70 into tram 7001 unasked.
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.editor.currentTextChanged.connect(self.edited)
        self._wrap(self.editor)

    def suggest(self, texts: Sequence[str]) -> None:
        typed = self.editor.currentText()
        with QSignalBlocker(self.editor):
            self.editor.clear()
            self.editor.addItems(list(texts))
            self.editor.setCurrentIndex(-1)
            self.editor.setEditText(typed)

    def value(self) -> str:
        return self.editor.currentText().strip()

    def set_value(self, value: Any) -> None:
        self.editor.setEditText(value or "")
