"""One plain question at a time, beside the sheet. Nothing here is passed by pressing Enter."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QListWidget, QListWidgetItem, QSizePolicy, QWidget

from depotrcm.base.figures import exact
from depotrcm.project.importing.questions import Choice, Step, WordChoice, joined_choice, with_meanings
from depotrcm.tables import TableOptions
from depotrcm_app.text import label, literal, tooltip, tr
from depotrcm_app.widgets.fields import ChoiceField, unit_field
from depotrcm_app.widgets.layout import STRETCH, button, captioned, column, fill, row, scrolling

_MOST_WORDS_SHOWN = 12


class WordMeanings(QWidget):
    """A meaning for each word of a column. Those that are left open take the meaning of any other word."""

    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.fields: dict[str, ChoiceField] = {}
        self.others = ChoiceField({})
        self._words: Sequence[WordChoice] = ()
        self._layout = QFormLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setVerticalSpacing(3)
        self._layout.addRow(tr("Any other word"), self.others)
        self.others.edited.connect(self.edited)

    def show_words(self, words: Sequence[WordChoice], meanings: Mapping[str, str]) -> None:
        for field in self.fields.values():
            self._layout.removeRow(field)
        titles = {meaning: tr(text) for text, meaning in meanings.items()}
        self._words, self.fields = words, {}
        shown = [word for place, word in enumerate(words) if place < _MOST_WORDS_SHOWN or not word.word]
        for place, word in enumerate(shown):
            is_known = word.meaning in titles
            field = ChoiceField(titles if is_known else {None: tr("As any other word"), **titles})
            field.set_value(word.meaning if is_known else None)
            field.setAccessibleName(literal(word.word))
            field.edited.connect(self.edited)
            caption = f"{word.word:.18}" if word.word else tr("Empty")
            self._layout.insertRow(place, label(f"{caption} ({exact(word.rows)})", wrap=False), field)
            self.fields[word.word] = field
        self.others.set_choices({None: tr("Choose…"), **titles})
        self.others.set_value(None)
        self._layout.setRowVisible(self.others, any(word.meaning not in titles for word in words))

    def value(self) -> dict[str, str] | None:
        """Return the meaning of every word, or None while some have none."""
        given = {word.word: word.meaning for word in self._words}
        given |= {word: field.value() for word, field in self.fields.items() if field.value()}
        found = {word: meaning or self.others.value() for word, meaning in given.items()}
        return found if all(found.values()) else None


class QuestionPane(QWidget):
    """`lit` gives the headers of the answer in hand, and `answered` the Choice that the user has made."""

    lit = Signal(tuple)
    answered = Signal(object)
    went_back = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.step: Step | None = None
        self._count, self.question = label(), label(scale=1.1, bold=True)
        self.choices, self.words, self._answers = QListWidget(), WordMeanings(), label()
        self.choices.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.choices.setSpacing(2)
        self._answers.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._answers.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        self._word_area = scrolling(self.words)
        self.back_button = button(tr("Back"), self.went_back.emit)
        self.next_button = button(tr("Next"), self._answer)
        buttons = row(self.back_button, STRETCH, self.next_button)
        self.unit = unit_field(tr("As the file says"))
        self._unit_row = row(*captioned(tr("Unit of distance or age"), self.unit), STRETCH)
        self._unit_row.hide()
        body = column(self.choices, self._word_area, self._unit_row, self._answers)
        fill(self, column(self._count, self.question, body, buttons, grow=body))
        self.choices.currentRowChanged.connect(self._show_choice)
        self.words.edited.connect(self._allow_next)
        self._answers.hide()
        self._word_area.hide()

    @property
    def choice(self) -> Choice | None:
        place = self.choices.currentRow()
        return self.step.choices[place] if self.step and place >= 0 else None

    def ask(self, step: Step, number: int) -> None:
        self._begin(step, tr("Question {}").format(number), tr(step.question), number > 1)
        self.choices.setAccessibleName(tr(step.question))
        for choice in step.choices:
            self._list(choice)
        self.choices.setCurrentRow(0)

    def sum_up(self, answers: Sequence[str], options: TableOptions) -> None:
        self._begin(None, tr("Last step"), tr("Are the totals and the examples right?"), True)
        self._unit_row.setVisible(hasattr(options, "unit"))
        self.unit.set_value(getattr(options, "unit", None))
        advice = tr("If they are, import the file. These answers are then remembered for next month's file.")
        self._answers.setText("\n\n".join([advice, *answers]))

    def choose_column(self, header: str) -> None:
        """Choose the answer for a column that the user has clicked in the sheet."""
        for place, choice in enumerate(self.step.choices if self.step else ()):
            if choice.headers == (header,):
                self.choices.setCurrentRow(place)

    def add_column(self, header: str) -> None:
        """Join a further column to the answer in hand."""
        step, choice = self.step, self.choice
        if step is None or choice is None or not choice.headers or choice.words or header in choice.headers:
            self.choose_column(header)
            return
        joined = joined_choice(step, [*choice.headers, header])
        self.step = replace(step, choices=[*step.choices, joined])
        self._list(joined)
        self.choices.setCurrentRow(len(step.choices))

    def _list(self, choice: Choice) -> None:
        text = choice.text if choice.headers else tr(choice.text)
        item = QListWidgetItem(f"{text}\n    {choice.follows}" if choice.follows else text, self.choices)
        item.setToolTip(tooltip(choice.follows))

    def _begin(self, step: Step | None, count: str, question: str, can_go_back: bool) -> None:
        self.step = None
        self.choices.clear()
        self.step = step
        self._count.setText(count)
        self.question.setText(question)
        self.back_button.setEnabled(can_go_back)
        for widget in (self.choices, self.next_button):
            widget.setVisible(step is not None)
        self._answers.setVisible(step is None)
        self._unit_row.hide()
        self._show_choice()

    def _show_choice(self) -> None:
        choice = self.choice
        words = choice.words if choice else ()
        self.words.show_words(words, self.step.meanings if self.step else {})
        self._word_area.setVisible(bool(words))
        self.lit.emit(choice.headers if choice else ())
        self._allow_next()

    def _allow_next(self) -> None:
        self.next_button.setEnabled(self.choice is not None and self.words.value() is not None)

    def _answer(self) -> None:
        if (choice := self.choice) and (meanings := self.words.value()) is not None:
            self.answered.emit(with_meanings(choice, meanings) if choice.words else choice)
