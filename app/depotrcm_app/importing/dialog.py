"""Confirming how a book of any kind of record is read, with a live preview of what it gives."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QWidget,
)

from depotrcm.base.errors import InputError
from depotrcm.base.exhibits import Table
from depotrcm.base.figures import exact
from depotrcm.base.progress import Progress
from depotrcm.project.importing import Placing, PlannedImport, WhichBook
from depotrcm.tables import Book, Preview, Question, RecordKind, TableOptions, preview, without_flags
from depotrcm_app.background import Background, Job
from depotrcm_app.importing.forms import FormPage, add_text_formats
from depotrcm_app.importing.pages import ColumnsPage, FilterPage, Page, WordsPage
from depotrcm_app.importing.tables import changes_table, set_aside_table, sheet_table
from depotrcm_app.text import label, literal, tooltip, tr
from depotrcm_app.widgets.fields import ChoiceField
from depotrcm_app.widgets.layout import (
    Tabs,
    button,
    column,
    fill,
    row,
    scrolling,
    scrolling_if_cramped,
    size_within_screen,
    split,
)
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.widgets.table import TableView

Plan = Callable[[Book, Any, Progress, Placing | None], PlannedImport]


class ImportDialog(QDialog):
    """`plan` works out what the options would give, and `planned` is its latest result. Nothing is stored here.

    `reread` reads a text file again in another encoding. A kind with options of its own overrides `own_pages`.
    `kind_chosen` says that the user takes the book for another kind of record.
    """

    kind_chosen = Signal(str)

    def __init__(
        self,
        kind: RecordKind[TableOptions],
        book: Book,
        options: TableOptions,
        plan: Plan,
        background: Background,
        parent: QWidget,
        reread: Callable[[str | None], Book] | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Import {}").format(book.name))
        size_within_screen(self, 1180, 640)
        self.kind, self.book, self.options = kind, book, options
        self.planned: PlannedImport | None = None
        self._job: Job[Any] | None = None
        self._plan, self._background, self._reread, self._encoding = (
            plan,
            background,
            reread,
            options.encoding,
        )
        body = scrolling_if_cramped(split((self._build_pages(), 390), (self._build_outcome(), 770)))
        fill(self, column(body, self._build_buttons(), grow=body), 10)
        self.finished.connect(self._stop)
        background.ticked.connect(self._show_progress)
        self.change(options)

    def own_pages(self, text_file: bool) -> dict[str, Page]:
        page = FormPage(self.kind.options)
        add_text_formats(page.form, text_file)
        return {"Formats": page}

    def result_view(self) -> Any:
        """Return the widget whose `show_table` lists what was read."""
        return TableView()

    def look(self, book: Book, options: TableOptions, progress: Progress) -> Preview:
        """Return what the pages show. This runs in the background."""
        return preview(self.kind, book, options, progress)

    def question(self, found: Preview) -> Question | None:
        """Return what is worth asking only where someone is there to answer."""
        return None

    def offer_kinds(self, titles: Mapping[str, str]) -> None:
        self.kinds.set_choices(titles)
        self.kinds.set_value(self.kind.name)
        self._kind_row.setVisible(len(titles) > 1)

    def _build_pages(self) -> QWidget:
        self.columns, self.words, self.filter, self.pages = (
            ColumnsPage(self.kind),
            WordsPage(),
            FilterPage(),
            Tabs(),
        )
        self._pages = {"Columns": self.columns, "Words": self.words, "Filter": self.filter}
        self._pages |= self.own_pages(self._reread is not None)
        for title, page in self._pages.items():
            self.pages.addTab(scrolling(page), tr(title))
            page.changed.connect(self.change)
        self.pages.setTabVisible(1, bool(self.kind.answers_for(None)))
        self.columns.sheet_chosen.connect(lambda sheet: self.cells.show_table(sheet_table(sheet, self.kind)))
        self.kinds = ChoiceField({})
        self.kinds.setAccessibleName(tr("What the book holds"))
        self.kinds.edited.connect(lambda: self.kind_chosen.emit(self.kinds.value()))
        self._kind_row = row(label(tr("This book holds"), wrap=False), self.kinds, grow=self.kinds)
        self._kind_row.hide()
        return column(self._kind_row, self.pages, grow=self.pages)

    def _build_outcome(self) -> QWidget:
        self.summary, self.report, self.notice = label(scale=1.1, bold=True), label(), Notice()
        self.reading, self.examples = label(), label()
        self.examples.setIndent(14)
        self.answers: list[QPushButton] = []
        self._answer_row = QWidget()
        self._answer_layout = QHBoxLayout(self._answer_row)
        self._answer_layout.setContentsMargins(0, 0, 0, 0)
        self._answer_layout.addStretch(1)
        self.cells, self.aside, self.changes = (TableView() for _ in range(3))
        self.read, self.results, self._read_title = self.result_view(), Tabs(), tr("Result")
        views = {"Sheet": self.cells, "Result": self.read, "Set aside": self.aside, "Changes": self.changes}
        for title, view in views.items():
            self.results.addTab(view, tr(title))
        for table in (self.aside, self.changes):
            table.horizontalHeader().setStretchLastSection(True)
        self.results.setTabVisible(3, False)
        return column(
            self.summary, self.reading, self.examples, self.report, self.notice, self._answer_row, self.results,
            grow=self.results,
        )  # fmt: skip

    def _build_buttons(self) -> QWidget:
        self.placing = ChoiceField(
            {
                None: tr("Update its earlier copy, or else add it"),
                "add": tr("Add it beside the project's books"),
                "replace": tr("Replace the project's books"),
            }
        )
        self.placing.setAccessibleName(tr("What to do with the project's books"))
        self.placing.setMinimumWidth(300)
        self.placing.hide()
        self.placing.edited.connect(lambda: self.change(self.options))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton(tr("Import"), QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setMaximumWidth(220)
        self._bar.hide()
        return row(self.placing, self._bar, buttons, grow=buttons)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter finishes a field. It must not also import what was previewed before that change.
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or self.planned:
            super().keyPressEvent(event)

    def change(self, options: TableOptions) -> None:
        self.options, self.planned = options, None
        for page in self._pages.values():
            page.options = options
        self.import_button.setEnabled(False)
        self.summary.setText(tr("Reading…"))
        book, reread = self.book, self._reread if options.encoding != self._encoding else None

        def look(progress: Progress) -> Preview:
            return self.look(reread(options.encoding) if reread else book, options, progress)

        self._run(Job(tr("Looking at the columns"), look, self._previewed, self._refuse, self.reject))

    def _previewed(self, found: Preview) -> None:
        self.book, self._encoding = found.layout.book, self.options.encoding
        for page in self._pages.values():
            page.show_preview(found)
        book, options, placing, plan = self.book, self.options, self.placing.value(), self._plan
        asked = self.question(found)

        def work(progress: Progress) -> PlannedImport | InputError:
            try:
                return asked or plan(book, options, progress, placing)
            except Question as question:
                return question

        self._run(Job(tr("Reading the rows"), work, self._planned, self._refuse, self.reject))

    def _planned(self, planned: PlannedImport | InputError) -> None:
        if isinstance(planned, PlannedImport):
            self.show_planned(planned)
        elif isinstance(planned, Question):
            self._refuse(planned.plain, tr("One question before the book can be read"))
            if isinstance(planned, WhichBook):
                self._offer(
                    {
                        tr("It lists other parts"): partial(self._place, "add"),
                        tr("It replaces the project's books"): partial(self._place, "replace"),
                    }
                )
            else:
                self._offer(
                    {tr(text): partial(self._answer, answer) for text, answer in planned.answers.items()}
                )

    def _answer(self, answer: Mapping[str, object]) -> None:
        self.change(self.options.answered(answer))

    def _place(self, placing: Placing) -> None:
        self.placing.set_value(placing)
        self.change(self.options)

    def _offer(self, answers: Mapping[str, Callable[[], None]]) -> None:
        for old in self.answers:
            old.hide()
            old.deleteLater()
        self.answers = [button(literal(text[:44]), action) for text, action in answers.items()]
        for answer, text in zip(self.answers, answers, strict=True):
            answer.setToolTip(tooltip(text) if len(text) > 44 else "")
        for place, answer in enumerate(self.answers):
            self._answer_layout.insertWidget(place, answer)
        self._answer_row.setVisible(bool(answers))

    def show_planned(self, planned: PlannedImport) -> None:
        self.planned, self._read_title = planned, tr(planned.result.title)
        self.summary.setText(planned.summary)
        self._say(planned.report, planned.reading, "\n".join(planned.examples))
        self.notice.say(without_flags("\n".join(planned.warnings)))
        self._offer({tr(text): partial(self._answer, answer) for text, answer in planned.offers.items()})
        self.read.show_table(planned.result)
        self.aside.show_table(set_aside_table(planned.set_aside))
        self.changes.show_table(changes_table(planned.changes))
        self.results.setTabText(1, f"{self._read_title} ({exact(len(planned.result.rows))})")
        self.results.setTabText(2, f"{tr('Set aside')} ({exact(len(planned.set_aside))})")
        self.results.setTabVisible(3, bool(planned.changes))
        self.import_button.setEnabled(True)

    def _refuse(self, reason: str, heading: str = "") -> None:
        self.summary.setText(heading or tr("The book cannot be read this way"))
        self._say("")
        self.notice.say(without_flags(reason), "note" if heading else "error")
        self._offer({})
        self.read.show_table(Table("", (), ()))
        self.aside.show_table(Table("", (), ()))
        for place, title in enumerate((self._read_title, tr("Set aside")), 1):
            self.results.setTabText(place, title)

    def _run(self, job: Job[Any]) -> None:
        self._job = job
        self._background.start(self, "preview", job)

    def _show_progress(self) -> None:
        self._bar.setVisible(self._job in self._background.jobs)
        self._bar.setValue(round(100 * self._job.status[0]) if self._job else 0)

    def _say(self, report: str, reading: str = "", examples: str = "") -> None:
        for line, text in ((self.report, report), (self.reading, reading), (self.examples, examples)):
            line.setText(text)
            line.setVisible(bool(text))

    def _stop(self) -> None:
        self._background.drop(self, "preview")
