"""The pages of the guided view, other than its questions."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from depotrcm.base.exhibits import Column, Table
from depotrcm.project.assurance.evidence import shape_warning
from depotrcm.rcm import BASES, DESIGNS, ENDINGS, HIDDEN_ADVICE, FailureFinding, FailureMode, Task, decide
from depotrcm.rcm.sheet import without_blank_tasks
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import Field, TextField
from depotrcm_app.widgets.layout import STRETCH, column, fill
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.widgets.table import TableView
from depotrcm_app.worksheet.editing import Editing
from depotrcm_app.worksheet.entry_fields import ButtonChoice
from depotrcm_app.worksheet.tips import explain

DUTIES = {
    "SSI": "SSI: structurally significant. Maintenance must prevent the failure, or find it developing.",
    "MSI": "MSI: maintenance significant. Maintenance must hold its probability to an acceptable level.",
    "ESI": "ESI: economically significant. Maintenance must cost less than the failures it avoids.",
    "Not significant": "Not significant. Nothing is scheduled.",
}


class GuidedPage(QWidget):
    """Signals `finished` when the user is done with it. The focus proxy is where typing starts."""

    finished = Signal()

    def __init__(self, editing: Editing) -> None:
        super().__init__()
        self.editing = editing
        self.fields: dict[str, Field] = {}

    def show_mode(self, mode: FailureMode) -> None:
        for key, field in self.fields.items():
            show_value(field, getattr(mode, key))

    def _bind(self, **fields: Field) -> None:
        """Make each field edit the mode's value of that name."""
        self.fields |= fields
        for key, field in fields.items():
            field.edited.connect(lambda key=key: self._store(key))

    def _finish_on_enter(self, field: TextField) -> None:
        def entered() -> None:
            # Qt signals the key before the end of editing, by when the page would have turned.
            field.editor.editingFinished.emit()
            self.finished.emit()

        field.editor.returnPressed.connect(entered)

    def _store(self, key: str) -> None:
        if mode := self.editing.mode:
            self.editing.store_mode(mode.but(**{key: self.fields[key].value()}))


def show_value(field: Field, value: Any) -> None:
    """Show `value`, leaving alone a field in which the user is typing, or which has it already."""
    if not isinstance(field, TextField) or not (field.editor.isModified() or field.editor.text() == value):
        field.set_value(value)


class DesignPage(GuidedPage):
    def __init__(self, editing: Editing) -> None:
        super().__init__(editing)
        self.choice = ButtonChoice({key: tr(title) for key, title in DESIGNS.items()})
        self._bind(design=self.choice)
        explain("SSI design", self.choice)
        self.choice.edited.connect(self.finished)
        texts = (
            tr("Safe-life: no damage can be allowed, so the part is restored or discarded before it fails."),
            tr(
                "Acceptable-damage: damage grows slowly enough for a check or an inspection to find it in time."
            ),
        )
        heading = label(tr("This is an SSI. Is it safe-life, or is some damage acceptable?"), 1.15, True)
        fill(self, column(heading, self.choice, *map(label, texts), STRETCH))
        self.setFocusProxy(self.choice)


class EndingPage(GuidedPage):
    def __init__(self, editing: Editing) -> None:
        super().__init__(editing)
        self.heading, note = label(scale=1.15, bold=True), TextField()
        self.choice = ButtonChoice({key: tr(title) for key, title in ENDINGS.items()})
        self._bind(no_task=self.choice, no_task_note=note)
        explain("With no task", self.choice)
        explain("With no task: note", note)
        self.choice.edited.connect(note.setFocus)
        self._finish_on_enter(note)
        caption = label(tr("What is to be redesigned, or why failure can be accepted"))
        caption.setBuddy(note)
        fill(self, column(self.heading, self.choice, caption, note, STRETCH))

    def show_mode(self, mode: FailureMode) -> None:
        super().show_mode(mode)
        forced = decide(mode).significance == "SSI"
        self.choice.setVisible(not forced)
        self.setFocusProxy(self.fields["no_task_note"] if forced else self.choice)
        self.heading.setText(
            tr("No task applies, so this SSI must be redesigned.")
            if forced
            else tr("No task applies. Is the item redesigned, or run to failure?")
        )


class HiddenFailurePrompt(Notice):
    def __init__(self, editing: Editing) -> None:
        super().__init__(tr("Add one"), self._add)
        self._editing = editing

    def show_mode(self, mode: FailureMode, wanted: bool = True) -> None:
        self.say(tr(HIDDEN_ADVICE) if wanted and decide(mode).wants_failure_finding else "", "warning")

    def _add(self) -> None:
        if mode := self._editing.mode:
            task = Task(type="check", description=tr("Check that it still works"), basis=FailureFinding())
            reason = "" if mode.answer("check").yes is False else mode.answer("check").reason
            changed = (
                without_blank_tasks(mode, "check")
                .with_task(task)
                .with_answer("check", yes=True, reason=reason)
            )
            self._editing.store_mode(changed, replace(self._editing.at, page="check", task=task.id))


class ResultPage(GuidedPage):
    def __init__(self, editing: Editing) -> None:
        super().__init__(editing)
        self.heading, self.effect = label(scale=1.15, bold=True), label()
        self.gaps, self.advice, self.hidden = Notice(), Notice(), HiddenFailurePrompt(editing)
        self.tasks = TableView()
        self.tasks.setToolTip(tr("Double-click a task, or press Enter, to open it."))
        self.tasks.horizontalHeader().setStretchLastSection(True)
        self.tasks.row_opened.connect(self._open)
        parts = (self.heading, self.effect, self.gaps, self.advice, self.hidden, self.tasks)
        fill(self, column(*parts, QWidget(), grow=self.tasks))
        self.setFocusProxy(self.tasks)

    def show_mode(self, mode: FailureMode) -> None:
        decision, editing = decide(mode), self.editing
        self.heading.setText(
            tr(DUTIES[decision.significance] if decision.significance else "Not classified yet.")
        )
        facts = [tr("Effect: {}.").format(mode.effect.rstrip("."))] * bool(mode.effect)
        if decision.significance == "SSI" and mode.design:
            facts.append(tr("{} item.").format(tr(DESIGNS[mode.design])))
        facts += [tr("Damage: {}.").format(", ".join(mode.damage))] * bool(mode.damage)
        if decision.outcome in ("redesign", "run to failure"):
            facts.append(f"{tr(decision.outcome.capitalize())}. {mode.no_task_note}")
        self.effect.setText(" ".join(facts))
        self.gaps.say("\n".join(map(tr, decision.gaps)), "note")
        advice: list[str | None] = [tr(text) for text in decision.advice if text != HIDDEN_ADVICE]
        for task in decision.tasks:
            advice += [
                editing.sheet.breach(task),
                shape_warning(editing.workspace.snapshot, editing.item, task),
            ]
        self.advice.say("\n".join(dict.fromkeys(filter(None, advice))))
        self.hidden.show_mode(mode)
        rows = [
            (
                tr(t.type.capitalize()),
                t.description,
                str(t.assigned) if t.scheduled else "",
                tr("To be justified" if t in decision.carried else BASES[t.basis.kind]),
            )
            for t in (*decision.tasks, *decision.carried)
        ]
        titles = (tr("Type"), tr("Task"), tr("Every"), tr("Basis"))
        self.tasks.show_table(Table(tr("Tasks"), list(map(Column, titles)), rows))
        self.tasks.setVisible(bool(rows))

    def _open(self, row: int) -> None:
        if mode := self.editing.mode:
            task = (*decide(mode).tasks, *decide(mode).carried)[row]
            self.editing.turn_to(task.type, task.id)
