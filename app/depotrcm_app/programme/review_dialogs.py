"""The dialogs of the review: what is accepted, and each step of a change of interval."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QFormLayout, QListWidget, QListWidgetItem, QWidget

from depotrcm.base.figures import some
from depotrcm.base.inputs import InvalidInput, parse
from depotrcm.project.assurance.review import (
    POINTS,
    Advice,
    ChangeProposal,
    Request,
    Shortening,
    Signature,
    TrialPlan,
    done_less_often,
    propose_change,
    shorten_interval,
    start_trial,
)
from depotrcm.project.operations.checks import (
    AcceptedRates,
    check_settings,
    confirm_no_failures,
    put_accepted_rates,
)
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.rcm import Interval, Item
from depotrcm_app.recording.dialog import Change, EditDialog
from depotrcm_app.text import label, tr
from depotrcm_app.widgets.fields import ChoiceField, TextField, number_field
from depotrcm_app.widgets.form import Form
from depotrcm_app.widgets.layout import column, row, size_within_screen
from depotrcm_app.workspace import Workspace

Step = Callable[[Snapshot, str, Signature], Edit]


def _rows(*rows: tuple[str, QWidget]) -> QWidget:
    box = QWidget()
    layout = QFormLayout(box)
    layout.setContentsMargins(0, 0, 0, 0)
    for title, widget in rows:
        layout.addRow(title, widget)
        widget.setAccessibleName(title)
    return box


class _Dialog(EditDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, title: str, verb: str) -> None:
        super().__init__(parent, workspace, title, verb)
        self.setMinimumWidth(560)

    def lacks(self, needed: dict[str, object]) -> bool:
        """Say which of the values are still empty, if any is."""
        missing = [title for title, value in needed.items() if value in (None, "", [])]
        self.notice.say(tr("Still to give: {}.").format(", ".join(missing)) if missing else "", "error")
        return bool(missing)


class RatesDialog(_Dialog):
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent, workspace, tr("Accepted failure rates"), tr("OK"))
        self.form: Form[AcceptedRates] = Form(AcceptedRates)
        for key, heading in (
            ("km", tr("Checks by distance: failures per million vehicle-km")),
            ("time", tr("Checks by time alone: failures per 100 vehicle-years")),
        ):
            self.form.add_heading(heading)
            self.form.add(f"safety_by_{key}", tr("SSI, or not yet classed"), number_field())
            self.form.add(f"other_by_{key}", tr("MSI and ESI"), number_field())
        self.form.show_model(check_settings(workspace.snapshot).accepted)
        advice = tr(
            "How often may one failure mode fail in service? That is the depot's decision, so nothing is assumed. "
            "A task with a defects study of its own goes by the rate in that study."
        )
        self.lay_out(label(advice), self.form)

    def change(self) -> Change | None:
        if self.form.problems:
            return None
        rates = parse(AcceptedRates, self.form.draft)
        return lambda snapshot: (put_accepted_rates(snapshot, rates), tr("The accepted rates are stored."))


class UnfailedDialog(_Dialog):
    def __init__(self, parent: QWidget, workspace: Workspace, item: Item) -> None:
        super().__init__(parent, workspace, tr("No failures"), tr("It has not failed"))
        self._item = item
        text = tr(
            "The fault book does not name {}. If its failures stand there under another name, link the item to that "
            "component in the worksheet.\n\nConfirm this only if it has had no failure in service on any vehicle, "
            "from the start of the work record up to today."
        )
        self.lay_out(label(text.format(item.name)))

    def change(self) -> Change:
        item = self._item
        return lambda snapshot: (
            confirm_no_failures(snapshot, [item.id]),
            tr("Its checks count up to today."),
        )


class ProposeDialog(_Dialog):
    """The six points are shown only while the new interval is not simply shorter."""

    def __init__(self, parent: QWidget, workspace: Workspace, advice: Advice, earlier: Sequence[str]) -> None:
        super().__init__(parent, workspace, tr("Propose a change of interval"), tr("Propose"))
        self._task, present = advice.entry.task.id, advice.present
        self._issued = present.issued
        new = advice.opinion.interval or present.issued
        self.km, self.days, self.reason, self.by = number_field(), number_field(), TextField(), TextField()
        self.km.set_value(new.km)
        self.days.set_value(new.days)
        self.by.set_value(str(QSettings().value("author", "")))
        choices = {None: tr("Choose"), False: tr("Not significant"), True: tr("Significant")}
        self.points = {
            point: (ChoiceField(choices), TextField(tr(hint))) for point, (_, hint) in POINTS.items()
        }
        for choice, _ in self.points.values():
            choice.setMinimumWidth(140)
        limits = row(self.km, label(tr("km"), wrap=False), self.days, label(tr("days"), wrap=False))
        now = tr("It is {} now.").format(present.issued)
        if advice.opinion.verdict == "shorten":
            now += " " + tr("The review says to shorten it.")
        else:
            now += " " + tr("One change cannot take it past {}, whatever the evidence.").format(
                present.ceiling
            )
        self.significance = column(
            label(tr("Is it a significant change? Judge each point, and say why."), bold=True),
            _rows(*((tr(POINTS[point][0]), row(*own, grow=own[1])) for point, own in self.points.items())),
        )
        self._one_step = label(tr("A shorter interval goes into the draft at once. It needs only a reason."))
        self.lay_out(
            label(str(advice.entry), bold=True),
            label(now),
            _rows((tr("New interval"), limits), (tr("Reason"), self.reason), (tr("Proposed by"), self.by)),
            self.significance,
            self._one_step,
            label(tr("Earlier changes to this task: {}").format(" ".join(earlier[-4:]) or tr("none."))),
        )
        self.km.edited.connect(self._show_what_is_needed)
        self.days.edited.connect(self._show_what_is_needed)
        self._show_what_is_needed()

    def _shorter(self) -> Interval | None:
        """Return the typed interval, if it is shorter than the issued one."""
        try:
            new = parse(Interval, {"km": self.km.value(), "days": self.days.value()})
        except InvalidInput:
            return None
        return new if new and new != self._issued and new.within(self._issued) else None

    def _show_what_is_needed(self) -> None:
        shortens = self._shorter() is not None
        self.significance.setVisible(not shortens)
        self._one_step.setVisible(shortens)
        self.accept_button.setText(tr("Shorten") if shortens else tr("Propose"))
        if layout := self.layout():
            layout.activate()
        size_within_screen(self, 800, self.sizeHint().height())

    def _shortening(self, new: Interval) -> Change | None:
        if self.lacks({tr("Reason"): self.reason.value(), tr("Proposed by"): self.by.value()}):
            return None
        task, stated = self._task, {"new": new, "reason": self.reason.value(), "by": self.by.value()}
        said = tr("The draft has the shorter interval. Issue a revision to put it in force.")

        def shorten(snapshot: Snapshot) -> tuple[Edit, str]:
            edit = shorten_interval(snapshot, task, parse(Shortening, stated))
            if later := done_less_often(snapshot, snapshot.after(edit.changes)):
                moved = tr("The packages have changed with it, so these would be done less often: {}.")
                return edit, f"{moved.format(some(later))} {said}"
            return edit, said

        return shorten

    def change(self) -> Change | None:
        if shorter := self._shorter():
            return self._shortening(shorter)
        judged = {tr(POINTS[point][0]): choice.value() for point, (choice, _) in self.points.items()}
        if self.lacks({tr("Reason"): self.reason.value(), tr("Proposed by"): self.by.value(), **judged}):
            return None
        task, new = self._task, {"km": self.km.value(), "days": self.days.value()}
        values = {
            point: {"significant": c.value(), "note": note.value()}
            for point, (c, note) in self.points.items()
        }
        stated = {"new": new, "reason": self.reason.value(), "by": self.by.value(), **values}
        said = tr("It is proposed. Someone else must now check it.")
        return lambda snapshot: (propose_change(snapshot, task, parse(Request, stated)), said)


class SignDialog(_Dialog):
    """Takes one `step` of a proposal, and then says `done`."""

    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        proposal: ChangeProposal,
        verb: str,
        step: Step,
        done: str,
    ) -> None:
        super().__init__(parent, workspace, f"{verb} {proposal.key}", verb)
        self._key, self._step, self._done = proposal.key, step, done
        self.by, self.note = TextField(), TextField()
        self.lay_out(_heading(proposal), _rows((tr("Your name"), self.by), (tr("Note"), self.note)))

    def change(self) -> Change | None:
        if self.lacks({tr("Your name"): self.by.value()}):
            return None
        key, step, done, signature = (
            self._key,
            self._step,
            self._done,
            Signature(by=self.by.value(), note=self.note.value()),
        )
        return lambda snapshot: (step(snapshot, key, signature), done)


class TrialDialog(_Dialog):
    def __init__(
        self, parent: QWidget, workspace: Workspace, proposal: ChangeProposal, fleet: Sequence[str]
    ) -> None:
        super().__init__(parent, workspace, tr("Start a trial"), tr("Start today"))
        self._key, self.vehicles = proposal.key, QListWidget()
        self.vehicles.setAccessibleName(tr("Vehicles"))
        for name in fleet:
            QListWidgetItem(name, self.vehicles).setCheckState(Qt.CheckState.Unchecked)
        self.clean, self.defects = number_field(), number_field()
        self.clean.set_value(TrialPlan.model_fields["clean_checks"].default)
        self.defects.set_value(0)
        advice = tr(
            "59 clean checks show a finding rate under 5%. Any failure, or more defects than allowed, stops the trial "
            "and puts its vehicles back on the usual interval.\n\nOnly a check at nearly the new interval counts. "
            "At a visit that comes sooner, leave the task out and record it as Not done."
        )
        rule = _rows((tr("Clean checks needed"), self.clean), (tr("Defects allowed"), self.defects))
        self.lay_out(
            _heading(proposal),
            label(tr("Tick its vehicles.")),
            self.vehicles,
            rule,
            label(advice),
            grow=self.vehicles,
        )

    def change(self) -> Change | None:
        listed = (self.vehicles.item(place) for place in range(self.vehicles.count()))
        names = [each.text() for each in listed if each.checkState() == Qt.CheckState.Checked]
        if self.lacks({tr("Vehicles"): names}):
            return None
        key, plan = (
            self._key,
            {"vehicles": names, "clean_checks": self.clean.value(), "most_defects": self.defects.value()},
        )
        said = tr("The trial has started, and the due list follows it. Replan any fleet plan.")
        return lambda snapshot: (start_trial(snapshot, key, parse(TrialPlan, plan)), said)


def _heading(proposal: ChangeProposal) -> QWidget:
    return label(tr("{}: from {} to {}").format(proposal.title, proposal.old, proposal.new), bold=True)
