"""A task's details, and the calculator of its interval."""

from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtCore import Signal

from depotrcm.base.errors import InputError
from depotrcm.project.assurance.evidence import (
    Evidence,
    half_warning,
    is_quick,
    other_component,
    propose,
    shape_warning,
    study_names,
    study_proposals,
    weigh_task,
    working,
)
from depotrcm.project.models.fits import adopted_fits
from depotrcm.project.storage import Edit
from depotrcm.project.studies import own_fit, study_for_task
from depotrcm.rcm import BASES, Basis, FromStudy, Interval, Task, blank_basis
from depotrcm_app.background import Job
from depotrcm_app.places import Place
from depotrcm_app.text import label, tooltip, tr
from depotrcm_app.widgets.fields import CheckField, ChoiceField, TextField, number_field, percent_field
from depotrcm_app.widgets.form import Draft, Form
from depotrcm_app.widgets.layout import button, column, row
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.worksheet.editing import Editing
from depotrcm_app.worksheet.entry_fields import IntervalField, SuggestingField
from depotrcm_app.worksheet.sources import SourceButtons


def _on(*kinds: str) -> Callable[[Draft], bool]:
    return lambda draft: draft["basis"]["kind"] in kinds


class TaskEditor(Form[Task]):
    """Signals `changed` with the task as it should be stored. Only the user sets the assigned interval."""

    changed = Signal(Task)

    def __init__(self, editing: Editing) -> None:
        super().__init__(Task)
        self._editing, self._task, self._proposed = editing, Task(type="check"), Interval()
        self._left: dict[tuple[str, str], Basis] = {}
        self._add_work()
        self.kind = ChoiceField({kind: tr(title) for kind, title in BASES.items()})
        self.kind.setAccessibleName(tr("Basis"))
        self.kind.setToolTip(tooltip(tr("What the interval rests on.")))
        self.kind.edited.connect(self._change_basis)
        self.add_widget(self.kind, tr("Basis"))
        self._add_fits_and_studies()
        self._add_calculators()
        self._statutes = self.add(
            "statute",
            lambda draft: tr("Statute") if _on("statute")(draft) else tr("Capped by"),
            ChoiceField({}),
            tr("Add statutes with the Statutes button above."),
            lambda draft: bool(editing.sheet.statutes or draft["statute"] or _on("statute")(draft)),
        )
        tip = tr("With both, the task is due at whichever comes first.")
        self.add("assigned", tr("Assigned"), IntervalField(), tip, lambda d: not _on("on-condition")(d))
        self.proposal, self.working = label(bold=True), label()
        self.use_button = button(tr("&Use it"), self._use)
        self.study_button = button(tr("New study for it"), self._start_study)
        self.study_button.setToolTip(
            tooltip(tr("Add a study that is filled from this task, and rest the task on it."))
        )
        texts = column(self.proposal, self.working)
        self._result = row(texts, self.use_button, self.study_button, grow=texts)
        self.warning, self.sources = Notice(), SourceButtons(editing.workspace)
        for widget in (self._result, self.warning, self.sources):
            self.add_widget(widget)
        self.accepted.connect(self._accept)

    def _add_work(self) -> None:
        tip = tr("What is to be done, as it will stand on the job card.")
        self.add("description", tr("Task"), SuggestingField(partial(self._typed, "description")), tip)
        tip = tr("The workshop time that it takes on each vehicle, each time.")
        self.add("hours", tr("Hours"), number_field(tr("On each vehicle, each time")), tip)
        resource = SuggestingField(partial(self._typed, "resource"), tr("Pit road"))
        self.add("resource", tr("Resource"), resource, tr("The road, machine or crew that it needs."))
        texts = {
            "limits": (tr("Limits"), tr("The figures to keep within, for the job card: flange 22 to 33 mm.")),
            "criteria": (
                tr("Accept if"),
                tr("What a pass looks like, for the job card: no cracks, no play."),
            ),
            "source": (
                tr("Source"),
                tr("The maker's manual or standard that it comes from. It is then cited."),
            ),
            "notes": (tr("Notes"), tr("Anything else worth keeping with the task.")),
        }
        self.details = self.add_fold(
            tr("Limits, acceptance and source"), in_use=lambda draft: any(draft[key] for key in texts)
        )
        for key, (title, tip) in texts.items():
            self.add(key, title, SuggestingField(partial(self._typed, key)), tip)
        tip = tr("It stays in the programme until the answers justify it or rule it out.")
        self.add("current", " ", CheckField(tr("It is done today")), tip)
        self.end_fold()

    def _add_fits_and_studies(self) -> None:
        tip, by_study = tr("Adopt fits in the Life fit tab."), _on("study", "renewal")
        self._fits = self.add(
            "basis.component", tr("Adopted fit"), ChoiceField({}), tip, _on("b-life", "failure-finding")
        )
        tip = tr("The share of the parts that may fail before the task comes round. 10 gives the B10 life.")
        self.add("basis.percent", tr("May fail, %"), number_field(), tip, _on("b-life"))
        tip = tr(
            "The safe life allows for how few failures are known: it is 95% sure that no more fail by then."
        )
        self.add("basis.lower_bound", " ", CheckField(tr("Take the safe life")), tip, _on("b-life"))
        tip = tr("One of the studies in the Schedule tab.")
        self._studies = self.add("basis.study", tr("Study"), ChoiceField({}), tip, by_study)
        tip = tr("Which of the study's intervals the task takes.")
        self._subjects = self.add("basis.subject", tr("Result"), ChoiceField({}), tip, by_study)

    def _add_calculators(self) -> None:
        tip = tr("The experience or the document behind the interval, for an auditor.")
        self.add("basis.reason", tr("Reason"), TextField(tr("Why this interval?")), tip, _on("judgement"))
        tip = tr("From the first sign that can be found (P) to the failure (F).")
        self.add("basis.warning", tr("P-F interval"), IntervalField(), tip, _on("p-f"))
        tip = tr(
            "From finding the sign until the part is mended or out of service. It is taken off the P-F interval."
        )
        self.add("basis.act", tr("Time to act"), IntervalField(), tip, _on("p-f"))
        tip = tr("The chance that one inspection finds the sign.")
        self.add("basis.detection", tr("Detection, %"), percent_field("90"), tip, _on("p-f"))
        tip = tr("The accepted chance that every inspection misses it.")
        self.add("basis.miss", tr("Accepted miss, %"), percent_field("1"), tip, _on("p-f"))
        self.add(
            "basis.mtbf",
            tr("MTBF"),
            IntervalField(),
            tr("The mean time, or distance, between hidden failures."),
            lambda draft: _on("failure-finding")(draft) and not draft["basis"]["component"],
        )
        tip = tr("The accepted share of the time in which it has failed unnoticed. At most 5%.")
        self.add(
            "basis.unavailability", tr("Unavailability, %"), percent_field("1"), tip, _on("failure-finding")
        )
        tip = tr("The finding that calls for this task.")
        self.add("basis.trigger", tr("Trigger"), TextField(tr("What is found")), tip, _on("on-condition"))
        hint = tr("The check or the crew's report that finds it")
        self.add("basis.raised_by", tr("Raised by"), TextField(hint), hint + ".", _on("on-condition"))

    def show_task(self, task: Task) -> None:
        snapshot, sheet, item = self._editing.workspace.snapshot, self._editing.sheet, self._editing.item
        self._task, basis = task, task.basis
        none = tr("None: type the MTBF") if basis.kind == "failure-finding" else tr("Choose…")
        fits = {name: name for name in sorted({*adopted_fits(snapshot), task.fit_of} - {""})}
        studies, subjects = study_names(snapshot, basis.kind), []
        if isinstance(basis, FromStudy):
            studies = {basis.study: basis.title, **studies} if basis.study else studies
            subjects = [
                *(proposal.subject for proposal in study_proposals(snapshot, basis.study)),
                basis.subject,
            ]
        for field, blank, choices in (
            (self._fits, none, fits),
            (self._studies, tr("Choose…"), studies),
            (self._subjects, tr("Choose…"), {name: name for name in subjects if name}),
            (
                self._statutes,
                tr("No statute"),
                {name: name for name in [*sheet.statutes, task.statute] if name},
            ),
        ):
            field.set_choices({"": blank, **choices})
        self.show_model(task)
        for field, value in (
            (self._fits, task.fit_of),
            (self._studies, task.study),
            (self._statutes, task.statute),
        ):
            field.set_value(value)
        self._subjects.set_value(getattr(basis, "subject", ""))
        self.kind.set_value(basis.kind)
        self.sources.show_task(item, task)
        self._work_out(task)

    def _work_out(self, task: Task) -> None:
        """Show what is quick at once. The safe life and the evidence follow from the background."""
        workspace, item = self._editing.workspace, self._editing.item
        snapshot, background = workspace.snapshot, workspace.background

        def calculate() -> tuple[Interval, str]:
            try:
                return propose(snapshot, task), working(snapshot, task)
            except InputError as error:
                return Interval(), str(error)

        def work(_: object) -> tuple[Interval, str, Evidence]:
            return *calculate(), weigh_task(snapshot, item, task)

        background.drop(self, "proposal")
        self._show_proposal(*(calculate() if is_quick(snapshot, task.basis) else (Interval(), "")))
        if task.fit_of or task.study:
            job = Job(tr("Weighing the evidence"), work, lambda found: self._show_proposal(*found))
            background.start(self, "proposal", job)

    def _show_proposal(self, proposed: Interval, how: str, evidence: Evidence | None = None) -> None:
        task = self._task
        self._proposed = proposed
        self.proposal.setText(tr("Proposed: every {}").format(proposed) if proposed else "")
        self.proposal.setVisible(bool(proposed))
        self.working.setText(how)
        self.use_button.setVisible(bool(proposed))
        self.use_button.setEnabled(task.assigned != proposed.rounded_down())
        unchosen = isinstance(task.basis, FromStudy) and task.study not in study_names(
            self._editing.workspace.snapshot
        )
        self.study_button.setVisible(unchosen)
        self._result.setVisible(bool(proposed or how or unchosen))
        if evidence and evidence.state in ("weak", "contradicting"):
            text = tr("The evidence is {}. {}").format(tr(evidence.state), evidence.reason)
            self.warning.say(text, "warning" if evidence.state == "weak" else "error")
        else:
            self._show_warnings(task, proposed)

    def _show_warnings(self, task: Task, proposed: Interval) -> None:
        snapshot, item = self._editing.workspace.snapshot, self._editing.item
        breach = self._editing.sheet.breach(task)
        longer = task.scheduled and not breach and not task.assigned.within(proposed)
        warnings = [
            breach,
            tr("The assigned interval does not keep within the proposed one.") if longer else None,
            half_warning(task.basis, task.assigned or proposed),
            other_component(snapshot, item, task),
            shape_warning(snapshot, item, task),
        ]
        self.warning.say("\n".join(filter(None, warnings)), "error" if breach else "warning")

    def _typed(self, key: str) -> Iterator[str]:
        return (
            getattr(task, key) for item in self._editing.sheet.items.values() for task in item.every_task()
        )

    def _start_study(self) -> None:
        workspace, item, task = self._editing.workspace, self._editing.item, self._task
        snapshot = workspace.snapshot

        def done(built: tuple[Edit, str]) -> None:
            if workspace.apply(built[0], snapshot):
                workspace.go_to(Place("schedule", study=built[1]))

        if item:
            job = Job(tr("Setting up the study"), partial(study_for_task, snapshot, item, task), done)
            workspace.background.start(self, "study", job)

    def _new_basis(self, kind: str) -> Basis:
        """A task that may bear on safety starts on the safe life, and any task on its own item's fit."""
        item, task = self._editing.item, self._task
        modes = (
            [mode for _, mode in item.modes() if any(own.id == task.id for own in mode.tasks)] if item else []
        )
        safety = not modes or modes[0].answer("safety").yes is not False
        basis = blank_basis(
            kind, ssi=safety, safe_life=safety and any(m.design == "safe-life" for m in modes)
        )
        adopted = own_fit(self._editing.workspace.snapshot, item, task) if item else None
        return basis.but(component=adopted.component) if adopted and kind == "b-life" else basis

    def _change_basis(self) -> None:
        """What was typed for a basis comes back if that basis is chosen again."""
        task, kind = self._task, self.kind.value()
        self._left[task.id, task.basis.kind] = task.basis
        basis = self._left.get((task.id, kind)) or self._new_basis(kind)
        statutes = list(self._editing.sheet.statutes)
        only = statutes[0] if kind == "statute" and len(statutes) == 1 else ""
        self._accept(task.but(basis=basis, statute=task.statute or only))

    def _accept(self, task: Task) -> None:
        old, basis = self._task, task.basis
        if isinstance(basis, FromStudy) and basis.study and basis.study != old.study:
            snapshot = self._editing.workspace.snapshot
            subjects = [proposal.subject for proposal in study_proposals(snapshot, basis.study)]
            subject = (
                basis.subject if basis.subject in subjects else subjects[0] if len(subjects) == 1 else ""
            )
            task = task.but(
                basis=basis.but(title=study_names(snapshot).get(basis.study, basis.title), subject=subject)
            )
        if (task.basis, task.statute) != (old.basis, old.statute):
            task = task.but(proposed=Interval())
        elif task.assigned != old.assigned and self._proposed:
            task = task.but(proposed=self._proposed)
        self.changed.emit(task)

    def _use(self) -> None:
        self.changed.emit(self._task.but(proposed=self._proposed, assigned=self._proposed.rounded_down()))
