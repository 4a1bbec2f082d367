"""The import dialog with the page of an FMEA or a task list: what its intervals mean."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QHeaderView, QWidget

from depotrcm.base.progress import Progress
from depotrcm.project.importing import PlannedImport
from depotrcm.records.schedules import ScheduleOptions, unread_intervals
from depotrcm.tables import Book, Preview, TableOptions
from depotrcm_app.importing.dialog import ImportDialog
from depotrcm_app.importing.forms import FormPage
from depotrcm_app.importing.pages import Page
from depotrcm_app.text import label, tooltip, tr
from depotrcm_app.widgets.fields import TextField, number_field

_MOST_WORDS = 30
_LONG = ("Item", "Failure mode", "Task")


class IntervalsPage(FormPage):
    def __init__(self) -> None:
        super().__init__(ScheduleOptions)
        tip = tr(
            "For intervals such as 500 hours. Left blank, they count as hours of the clock, which is never late."
        )
        self.hours = self.form.add("hours_a_day", tr("Hours run a day"), number_field("24"), tip)
        self._advice, words = label(), QWidget()
        self._layout = QFormLayout(words)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self.fields: dict[str, TextField] = {}
        self.form.add_widget(self._advice)
        self.form.add_widget(words)

    def show_preview(self, preview: Preview) -> None:
        super().show_preview(preview)
        for word in [*self.options.words, *(word for word, _ in preview.suggestions)]:
            if word not in self.fields and len(self.fields) < _MOST_WORDS:
                field = self.fields[word] = TextField(tr("5000 km or 6 months"))
                field.edited.connect(partial(self._explain, word))
                caption = label(f"{word:.24}", wrap=False)
                caption.setToolTip(tooltip(word))
                self._layout.addRow(caption, field)
        for word, field in self.fields.items():
            if not field.editor.isModified():
                field.set_value(self.options.words.get(word, ""))
        self._advice.setText(
            tr("Say what each of these means:") if self.fields else tr("No interval is in doubt.")
        )

    def _explain(self, word: str) -> None:
        words = {**self.options.words, word: self.fields[word].value()}
        self.changed.emit(self.options.but(words={own: text for own, text in words.items() if text}))


class ScheduleImportDialog(ImportDialog):
    _turned = False

    def own_pages(self, text_file: bool) -> dict[str, Page]:
        self.intervals = IntervalsPage()
        return {"Intervals": self.intervals, **(super().own_pages(text_file) if text_file else {})}

    def look(self, book: Book, options: TableOptions, progress: Progress) -> Preview:
        found = super().look(book, options, progress)
        return replace(found, suggestions=unread_intervals(found.layout, progress))

    def show_planned(self, planned: PlannedImport) -> None:
        super().show_planned(planned)
        # The intervals are what most needs checking, so the long texts give way to them.
        self.read.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        for place, column in enumerate(planned.result.columns):
            mode = (
                QHeaderView.ResizeMode.Stretch
                if column.title in _LONG
                else QHeaderView.ResizeMode.Interactive
            )
            self.read.horizontalHeader().setSectionResizeMode(place, mode)
            if column.title == "Written as":
                self.read.setColumnWidth(place, 110)
        if not self._turned:
            self._turned = True
            self.results.setCurrentIndex(1)


DIALOGS = {"worksheet": ScheduleImportDialog}
