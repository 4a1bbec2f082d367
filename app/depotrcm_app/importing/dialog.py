"""Confirming how a book of any kind of record is read, with a live preview of what it gives."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QBoxLayout,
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
from depotrcm.project.importing.questions import Choice, Interview, Step
from depotrcm.tables import Book, Preview, Question, RecordKind, TableOptions, preview, without_flags
from depotrcm_app.background import Background, Job
from depotrcm_app.importing.forms import FormPage, add_text_formats
from depotrcm_app.importing.pages import ColumnsPage, FilterPage, Page, WordsPage
from depotrcm_app.importing.questions import QuestionPane
from depotrcm_app.importing.sheet_view import SheetView
from depotrcm_app.importing.tables import changes_table, rows_in_words, set_aside_table
from depotrcm_app.text import label, literal, tooltip, tr
from depotrcm_app.widgets.fields import ChoiceField
from depotrcm_app.widgets.fold import Fold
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

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
Plan = Callable[[Book, Any, Progress, Placing | None], PlannedImport]


def _is_grid(found: Preview, plan: Callable[[], PlannedImport]) -> bool:
    """Tell whether a book is read although its columns make no table. A grid of vehicles and dates is."""
    if found.layout.kind.shapes:
        return False
    with suppress(InputError):
        found.layout.confirm()
        return False
    with suppress(InputError):
        plan()
        return True
    return False


class ImportDialog(QDialog):
    """`plan` works out what the options would give, and `planned` is its latest result. Nothing is stored here.

    `reread` reads a text file again in another encoding. A kind with options of its own overrides `own_pages`.
    `kind_chosen` says that the user takes the book for another kind of record, with their answer if they gave one.
    A reading that has `doubts` is a guess, which cannot be imported until its questions are answered.
    """

    kind_chosen = Signal(str, object)

    def __init__(
        self,
        kind: RecordKind[TableOptions],
        book: Book,
        options: TableOptions,
        plan: Plan,
        background: Background,
        parent: QWidget,
        reread: Callable[[str | None], Book] | None = None,
        doubts: Sequence[str] = (),
        interview: Interview | None = None,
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
        self.doubts = doubts
        self.step: Step | None = None
        self._interview = interview or Interview()
        self._earlier: list[tuple[Interview, TableOptions]] = []
        outcome = self._build_outcome()
        body = scrolling_if_cramped(split((self._build_questions(), 390), (outcome, 770)))
        fill(self, column(body, self._build_buttons(), grow=body), 10)
        self.finished.connect(self._stop)
        background.ticked.connect(self._show_progress)
        self.change(self._interview.options(options))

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

    def _build_questions(self) -> QWidget:
        self.questions = QuestionPane()
        self._recognised = label(tr("The columns are all known, or you have confirmed them before."))
        self.more = Fold(tr("More options"), self._build_pages())
        self._spare_room = QWidget()
        self.more.button.toggled.connect(self._arrange)
        self.questions.answered.connect(self._take_answer)
        self.questions.unit.edited.connect(lambda: self._answer({"unit": self.questions.unit.value()}))
        self.questions.went_back.connect(self._go_back)
        self.questions.lit.connect(self.cells.light)
        self.cells.column_clicked.connect(self.questions.choose_column)
        self.cells.column_added.connect(self.questions.add_column)
        if self.doubts:
            self.cells.choose_columns()
        self._left = column(self.questions, self._recognised, self.more, self._spare_room)
        self._arrange()
        return self._left

    def _arrange(self) -> None:
        """Give the room to the options while they are open, and else to the questions."""
        is_open = self.more.is_open
        self.questions.setVisible(bool(self.doubts) and not is_open)
        self._recognised.setVisible(not self.doubts and not is_open)
        self._spare_room.setVisible(not self.doubts and not is_open)
        layout = self._left.layout()
        assert isinstance(layout, QBoxLayout)
        for widget, grows in ((self.questions, True), (self.more, is_open), (self._spare_room, True)):
            layout.setStretchFactor(widget, int(grows))

    def _take_answer(self, choice: Choice) -> None:
        if self.step is None:
            return
        interview = self._interview.answered(self.step, choice)
        if choice.ends == "nothing":
            self.reject()
        elif choice.ends == "other":
            self._earlier.append((self._interview, self.options))
            self._interview = self._interview.ended()
            self.more.open()
            self.change(self.options)
        elif choice.kind not in ("", self.kind.name):
            self.kind_chosen.emit(choice.kind, interview)
        else:
            self._earlier.append((self._interview, self.options))
            self._interview = interview
            self.change(interview.options(self.options))

    def _go_back(self) -> None:
        self._interview, options = self._earlier.pop() if self._earlier else (Interview(), self.options)
        self.change(options)

    def _ask(self, step: Step) -> None:
        self.step = step
        self.questions.setEnabled(True)
        self.questions.ask(step, len(self._interview.answers) + 1)
        self.summary.setText(tr("This file is not recognised, so a few questions come first"))
        self._say(
            without_flags(" ".join(self.doubts[:2]))
            if not step.role
            else tr("Click a column to choose it. Hold Ctrl to join a further one to it.")
        )
        self.notice.clear()
        self._offer({})
        self._show_results(False)

    def _show_results(self, shown: bool) -> None:
        """Until the questions are answered, there is only the sheet."""
        for place in (1, 2):
            self.results.setTabVisible(place, shown)
        if not shown:
            self.results.setTabVisible(3, False)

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
        self.columns.sheet_chosen.connect(self.cells.show_sheet)
        self.kinds = ChoiceField({})
        self.kinds.setAccessibleName(tr("What the book holds"))
        self.kinds.edited.connect(lambda: self.kind_chosen.emit(self.kinds.value(), None))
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
        self.cells, self.aside, self.changes = SheetView(self.kind), TableView(), TableView()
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
        self.import_button.installEventFilter(self)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setMaximumWidth(220)
        self._bar.hide()
        return row(self.placing, self._bar, buttons, grow=buttons)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A guess is never imported by pressing Enter, even where the button has the focus."""
        return bool(self.doubts) and isinstance(event, QKeyEvent) and event.key() in _ENTER

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter finishes a field. It must not also import what was previewed before that change.
        if event.key() not in _ENTER or (self.planned and not self.doubts):
            super().keyPressEvent(event)

    def change(self, options: TableOptions) -> None:
        self.options, self.planned = options, None
        for page in self._pages.values():
            page.options = options
        self.step = None
        self.import_button.setEnabled(False)
        self.questions.setEnabled(False)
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

        interview = self._interview if self.doubts else None

        def work(progress: Progress) -> PlannedImport | InputError | Step:
            step = interview and interview.next_step(found.layout)
            if step and not (step.role and _is_grid(found, lambda: plan(book, options, progress, placing))):
                return step
            try:
                return asked or plan(book, options, progress, placing)
            except Question as question:
                return question

        self._run(Job(tr("Reading the rows"), work, self._planned, self._refuse, self.reject))

    def _planned(self, planned: PlannedImport | InputError | Step) -> None:
        if isinstance(planned, Step):
            self._ask(planned)
        elif isinstance(planned, PlannedImport):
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
        self._sum_up()
        self.summary.setText(planned.summary)
        examples = planned.examples or (rows_in_words(planned.result) if self.doubts else ())
        self._say(planned.report, planned.reading, "\n".join(examples))
        self.notice.say(without_flags("\n".join(planned.warnings)))
        self._offer({tr(text): partial(self._answer, answer) for text, answer in planned.offers.items()})
        self.read.show_table(planned.result)
        self.aside.show_table(set_aside_table(planned.set_aside))
        self.changes.show_table(changes_table(planned.changes))
        self.results.setTabText(1, f"{self._read_title} ({exact(len(planned.result.rows))})")
        self.results.setTabText(2, f"{tr('Set aside')} ({exact(len(planned.set_aside))})")
        self.results.setTabVisible(3, bool(planned.changes))
        self.import_button.setEnabled(True)

    def _sum_up(self) -> None:
        self._show_results(True)
        self.questions.setEnabled(True)
        answers = [f"{tr(question)}\n    {answer}" for question, answer in self._interview.told]
        self.questions.sum_up(answers, self.options)

    def _refuse(self, reason: str, heading: str = "") -> None:
        self._sum_up()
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
