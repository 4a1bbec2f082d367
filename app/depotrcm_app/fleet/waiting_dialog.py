"""The rows that wait for an answer, and the names that the fleet lacks."""

from collections.abc import Sequence

from PySide6.QtWidgets import QHeaderView, QWidget

from depotrcm.base.exhibits import Column, Table
from depotrcm.base.figures import counted
from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import (
    EVERY_POSITION,
    WORK_ANSWERS,
    Answer,
    WaitingRow,
    dismiss_rows,
    waiting_rows,
)
from depotrcm.project.importing.work import (
    MOST_PARTS,
    OpenQuestion,
    Reply,
    answer_questions,
    forget_answers,
    open_questions,
)
from depotrcm.project.programme import worksheet
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.work import ANSWERS, DONE, NOT_DONE
from depotrcm_app.background import Job
from depotrcm_app.recording.dialog import Change, EditDialog
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import ChoiceField
from depotrcm_app.widgets.layout import STRETCH, button, column, fill, row, size_within_screen
from depotrcm_app.widgets.table import TableView
from depotrcm_app.workspace import Workspace

_DISMISSED = Reply(dismissed=True)


def _replies(question: OpenQuestion) -> dict[Reply, str]:
    """Return the answers that a question can have, with their wording."""
    meanings: dict[str, str] = {}
    if question.topic == "word":
        meanings = {meaning: tr(wording) for wording, meaning in ANSWERS.items()}
    elif question.topic == "column":
        meanings = {DONE: tr("The work was done on that day"), NOT_DONE: tr("It is not a day of work done")}
    elif question.topic == "quantity":
        meanings = {str(count): tr("{} on each vehicle").format(count) for count in range(1, MOST_PARTS + 1)}
    elif question.topic == "position":
        meanings = {name: tr("It is position {}").format(name) for name in question.known}
        meanings[EVERY_POSITION] = tr("It means every position")
    elif question.topic == "vehicle":
        meanings = {question.subject: tr("Add it to the fleet")}
        meanings |= {name: tr("It is vehicle {}").format(name) for name in question.known}
    elif question.topic == "unit":
        return {Reply("km"): tr("They are km")}
    dismissal = tr("It is not ours: dismiss it") if question.topic == "vehicle" else tr("Dismiss these rows")
    return {_DISMISSED: dismissal} | {Reply(meaning): wording for meaning, wording in meanings.items()}


class WaitingDialog(EditDialog):
    """Nothing is stored until it is accepted."""

    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent, workspace, tr("Waiting rows"), tr("OK"))
        self._questions: Sequence[OpenQuestion] = ()
        self._shown: Sequence[WaitingRow] = ()
        self._replies: dict[OpenQuestion, Reply] = {}
        self._dismissed: set[str] = set()
        self.questions, self.rows = TableView(), TableView()
        self.rows.horizontalHeader().setStretchLastSection(True)
        self.questions.selectionModel().selectionChanged.connect(self._show_question)
        self.answer = ChoiceField({None: ""})
        self.answer.setMinimumWidth(320)
        self.answer.edited.connect(self._take_answer)
        self.dismiss_button = button(tr("Dismiss the chosen rows"), self._dismiss_chosen)
        self.earlier_button = button(tr("Earlier answers…"), self._show_earlier)
        self.earlier_button.setEnabled(bool(workspace.snapshot[WORK_ANSWERS]))
        self.earlier_dialog: EarlierAnswersDialog | None = None
        self.advice = label(
            tr("These rows earn no credit for now. An answer settles all its rows, and is remembered.")
        )
        content = QWidget()
        answering = row(label(tr("Your answer:")), self.answer, STRETCH)
        buttons = row(self.dismiss_button, STRETCH, self.earlier_button)
        fill(content, column(self.questions, answering, self.rows, buttons))
        self.lay_out(self.advice, content, grow=content)
        size_within_screen(self, 1040, 620)
        snapshot = workspace.snapshot
        job = Job(tr("Listing the waiting rows"), lambda _: open_questions(snapshot), self._list)
        workspace.background.start(self, "questions", job)

    def _list(self, questions: Sequence[OpenQuestion]) -> None:
        self._questions = questions
        if not questions:
            self.advice.setText(tr("No row is waiting."))
        self._show_questions(0)

    def _show_questions(self, chosen: int) -> None:
        columns = [
            Column(title)
            for title in (tr("Why it waits"), tr("Rows"), tr("May be a defect"), tr("Your answer"))
        ]
        lines = [
            (
                question.reason,
                len(question.rows) or None,
                tr("Yes") if any(each.may_be_a_defect for each in question.rows) else "",
                _replies(question)[self._replies[question]] if question in self._replies else "",
            )
            for question in self._questions
        ]
        self.questions.show_table(Table(tr("Questions"), columns, lines))
        self.questions.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        if lines:
            self.questions.choose_row(chosen)
        self._show_question()

    def _chosen(self) -> list[OpenQuestion]:
        return [self._questions[place] for place in self.questions.selected_rows]

    def _show_question(self) -> None:
        """Offer the answers that all the chosen questions can have, and list their rows."""
        chosen = self._chosen()
        offered = [_replies(question) for question in chosen] or [{}]
        shared = {
            reply: text
            for reply, text in offered[0].items()
            if all(own.get(reply) == text for own in offered)
        }
        self.answer.set_choices({None: tr("Leave it waiting"), **shared})
        self.answer.set_value(self._replies.get(chosen[0]) if len(chosen) == 1 else None)
        self.answer.setEnabled(bool(chosen))
        self._shown = [
            each for question in chosen for each in question.rows if each.id not in self._dismissed
        ]
        titles = (tr("Vehicle"), tr("Date"), tr("Work"), tr("Position"), tr("From"), tr("Note"))
        lines = [
            (
                each.vehicle,
                each.date,
                each.work,
                ", ".join(each.claim.positions),
                _origin(each),
                each.claim.note,
            )
            for each in self._shown
        ]
        self.rows.show_table(Table(tr("Rows"), [Column(title) for title in titles], lines))
        self.dismiss_button.setEnabled(bool(lines))

    def _take_answer(self) -> None:
        places, reply = self.questions.selected_rows, self.answer.value()
        for question in self._chosen():
            if reply is None:
                self._replies.pop(question, None)
            else:
                self._replies[question] = reply
        self._show_questions(min(places, default=0))

    def _dismiss_chosen(self) -> None:
        self._dismissed |= {self._shown[place].id for place in self.rows.selected_rows}
        self.notice.say(
            tr("To be dismissed, with no credit: {}.").format(counted(len(self._dismissed), tr("row")))
        )
        self._show_question()

    def _show_earlier(self) -> None:
        self.earlier_dialog = EarlierAnswersDialog(self, self.workspace)
        self.earlier_dialog.open()

    def change(self) -> Change | None:
        replies, dismissed = dict(self._replies), set(self._dismissed)

        def store(snapshot: Snapshot) -> tuple[Edit, str]:
            edit = Edit(tr("Answer for waiting rows")).include(dismiss_rows(snapshot, dismissed))
            edit.include(answer_questions(snapshot.after(edit.changes), replies, Progress()))
            left = len(waiting_rows(snapshot.after(edit.changes)))
            if not left:
                return edit, tr("No row is waiting.")
            return edit, tr("Still waiting: {}.").format(counted(left, tr("row")))

        return store


def _origin(waiting: WaitingRow) -> str:
    claim = waiting.claim
    sheet = "" if claim.source.startswith(claim.sheet) else claim.sheet
    return ", ".join(filter(None, (claim.source, sheet, tr("row {}").format(claim.row) if claim.row else "")))


class EarlierAnswersDialog(EditDialog):
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent, workspace, tr("Earlier answers"), tr("Forget the chosen answers"))
        self._answers = list(workspace.snapshot[WORK_ANSWERS].values())
        columns = [Column(title) for title in (tr("About"), tr("Answer"), tr("Given"))]
        lines = [
            (*_in_words(answer, workspace.snapshot), str(answer.stamp or "")) for answer in self._answers
        ]
        self.answers = TableView(Table(tr("Answers"), columns, lines))
        self.answers.horizontalHeader().setStretchLastSection(True)
        advice = tr(
            "A forgotten answer is asked for again. To take back what it credited, import that file again."
        )
        self.lay_out(label(advice), self.answers, grow=self.answers)
        size_within_screen(self, 720, 420)

    def change(self) -> Change | None:
        keys = [self._answers[place].key for place in self.answers.selected_rows]
        if not keys:
            self.notice.say(tr("Choose an answer first."))
            return None
        return lambda _: (forget_answers(keys), "")


def _in_words(answer: Answer, snapshot: Snapshot) -> tuple[str, str]:
    if answer.topic == "quantity":
        item = worksheet(snapshot).items.get(answer.subject)
        return tr("The quantity of {}").format(
            item.name if item else tr("an item that was removed")
        ), answer.meaning
    return answer.subject, {EVERY_POSITION: tr("Every position"), "": tr("Not ours")}.get(
        answer.meaning, answer.meaning
    )
