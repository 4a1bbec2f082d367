"""What the engineer says of a measure: its limits, and the tasks and the component that it belongs to."""

from collections.abc import Mapping

from depotrcm.project.history.faults import components
from depotrcm.project.history.measurements import MeasureSettings, put_settings, settings_of
from depotrcm.wear import Limits
from depotrcm_app.text import label, shown, tooltip, tr
from depotrcm_app.widgets.fields import ChoiceField, number_field
from depotrcm_app.widgets.form import Form
from depotrcm_app.widgets.layout import row
from depotrcm_app.workspace import Workspace

_LIMITS = {
    "limit": ("Limit", "No part may pass this value. Remaining life is counted to it."),
    "control": ("Control limit", "A part that is found past this value is turned or changed."),
    "new": ("When new", "The value of a new or freshly turned part."),
}
_RESTORED = (
    "A part that nears its limit becomes a job of this task, with its hours and its resource. "
    "Where the task is recorded as done, the part counts as restored."
)


class SettingsForm(Form[MeasureSettings]):
    """The row of `limits` and the `notice` are laid out by the page. The form itself holds the rest."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(MeasureSettings)
        self._workspace, self._measure = workspace, ""
        self._numbers = {key: self.attach(key, number_field()) for key in _LIMITS}
        self._unit, parts = label(wrap=False), []
        for key, (title, tip) in _LIMITS.items():
            caption, field = label(tr(title), wrap=False), self._numbers[key]
            caption.setBuddy(field)
            field.setFixedWidth(130)
            field.editor.setAccessibleName(tr(title))
            for widget in (caption, field):
                widget.setToolTip(tooltip(tr(tip)))
            parts += [caption, field]
        self.limits = row(*parts, self._unit)
        self.add_widget(label(tr(_RESTORED)))
        self.restored_by = self.add("restored_by", tr("Restored by"), ChoiceField({}), tr(_RESTORED))
        tip = tr("Readings that are written on this task's job cards join this measure.")
        self.measured_by = self.add("measured_by", tr("Measured by"), ChoiceField({}), tip)
        tip = tr("A replacement of this component in the fault book resets the part.")
        self.component = self.add("component", tr("In the fault book"), ChoiceField({}), tip)
        ways = {None: tr("As the readings show"), "falls": tr("It falls"), "rises": tr("It rises")}
        self.add(
            "direction",
            tr("With wear"),
            ChoiceField(ways),
            tr("Set this only if the chart runs the wrong way."),
        )
        self.accepted.connect(lambda settings: workspace.apply(put_settings(self._measure, settings)))

    def show_measure(self, name: str) -> None:
        other, self._measure = name != self._measure, name
        self.show_model(settings_of(self._workspace.snapshot, name))
        if other:
            self.revert()

    def show_sheet(self, limits: Limits, unit: str, tasks: Mapping[str, Mapping[str, str]]) -> None:
        """Offer the project's tasks, and show the sheet's own limits in the fields that are empty."""
        self._unit.setText(unit)
        for key, field in self._numbers.items():
            own = getattr(limits, key) if self.draft.get(key) is None else None
            field.editor.setPlaceholderText(
                tr("Not given") if own is None else tr("{} (sheet)").format(shown(own))
            )
        names = {name: name for name in components(self._workspace.snapshot)}
        for key, choice, choices in (
            ("restored_by", self.restored_by, tasks["restored_by"]),
            ("measured_by", self.measured_by, tasks["measured_by"]),
            ("component", self.component, names),
        ):
            now = self.draft[key]
            choice.set_choices({now: tr("One that is no longer in the project")} | {"": "–", **choices})
            choice.set_value(now)
