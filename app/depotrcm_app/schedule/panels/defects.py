"""The panel of a defects study."""

from functools import partial

from depotrcm.base.progress import Progress
from depotrcm.base.units import plural, with_unit
from depotrcm.project.operations.checks import is_check
from depotrcm.project.programme import WORKSHEET, tasks
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.project.studies import STUDIES, from_the_record, new_defects, put_study
from depotrcm.studies.defects import KIND, DefectsResult, DefectsStudy
from depotrcm_app.background import Job
from depotrcm_app.schedule.panel import StudyPanel
from depotrcm_app.text import tr
from depotrcm_app.widgets.fields import ChoiceField, number_field, numbers_field, unit_field
from depotrcm_app.widgets.form import Draft, Form

_COUNTED = (
    "unit",
    "interval",
    "inspections",
    "found",
    "failures",
    "possible_failures",
    "stray_failures",
    "rise",
)
_COSTS = ("inspection_cost", "repair_cost", "failure_cost")


class DefectsPanel(StudyPanel[DefectsStudy, DefectsResult]):
    kind = KIND
    title = "Defects"
    purpose = "By what a check finds, how often is it needed?"
    order = 2
    form_width = 400

    @classmethod
    def new_study(cls, snapshot: Snapshot) -> DefectsStudy:
        return new_defects(snapshot)

    def build_form(self, form: Form[DefectsStudy]) -> None:
        self._listed: Snapshot | None = None
        self._checks: dict[str, str] = {}
        self.task = ChoiceField({})
        self.task.edited.connect(self._take_task)
        self.task.setAccessibleName(tr("Counts"))
        form.add_widget(self.task, tr("Counts"))
        form.add("unit", tr("Unit"), unit_field(), tr("What the interval is counted in."))
        tip = tr("The issued interval, at which these checks were done.")
        form.add(
            "interval", lambda draft: with_unit(tr("Present interval"), draft["unit"]), number_field(), tip
        )
        tip = tr("Count only those whose result was written down.")
        form.add("inspections", tr("Checks done"), number_field(), tip)
        form.add(
            "found", tr("Defects found"), number_field(), tr("Those that a check found before they failed.")
        )
        tip = tr("Failures in service of the same mode, on the same vehicles and over the same time.")
        form.add("failures", tr("Failures"), number_field(), tip)
        tip = tr("They may be of this mode. They raise the upper bound, and not the estimate.")
        form.add("possible_failures", tr("Possible failures"), number_field(), tip, _has_possible_failures)
        tip = tr(
            "Unsorted failures of its unit, or of no item. They only stand in the way of a longer interval."
        )
        form.add("stray_failures", tr("Under other names"), number_field(), tip, _has_stray_failures)
        tip = tr("Defects are growing more frequent. Today's rate is so many times the mean of the record.")
        form.add("rise", tr("Rise in defects"), number_field(), tip, _has_risen)
        form.add_heading(tr("What is accepted"))
        tip = tr("The most failures of this mode that the depot accepts. The upper bound must keep to it.")
        form.add("max_failures_per_million", _rate_title, number_field(), tip)
        tip = tr("With none, half the present interval and a quarter more are compared with it.")
        form.add("intervals", lambda draft: with_unit(tr("Compare"), draft["unit"]), numbers_field(), tip)
        form.add_fold(tr("Cost, in any one currency"), in_use=lambda draft: any(draft[key] for key in _COSTS))
        form.add(
            "inspection_cost", tr("One check"), number_field(), tr("Labour, and the time out of service.")
        )
        form.add("repair_cost", tr("Mending a defect"), number_field(), tr("When a check has found it."))
        form.add(
            "failure_cost",
            tr("A failure"),
            number_field(),
            tr("The repair, the recovery and the service lost."),
        )

    def refresh(self, snapshot: Snapshot) -> None:
        super().refresh(snapshot)
        for key in _COUNTED:
            self.form.field(key).setEnabled(self.study.source is None)
        if self._task != self.task.value():
            self._offer(self._listed, self._checks)
        if not snapshot.same(self._listed, *WORKSHEET):
            job = Job(tr("Listing the checks"), lambda _: _checks(snapshot), partial(self._offer, snapshot))
            self.workspace.background.start(self, "checks", job)

    @property
    def _task(self) -> str:
        return self.study.source.task if self.study.source else ""

    def _offer(self, listed: Snapshot | None, checks: dict[str, str]) -> None:
        self._listed, self._checks, source = listed, checks, self.study.source
        gone = {source.task: source.title} if source and source.task not in checks else {}
        self.task.set_choices({"": tr("Typed here"), **gone, **checks})
        self.task.set_value(self._task)

    def _take_task(self) -> None:
        task, study, key = self.task.value(), self.study, self.key
        if task == self._task:
            return

        def build(snapshot: Snapshot, _: Progress) -> Edit:
            # A rate that was accepted for one task's failures is not accepted for another's.
            kept = None if study.source else study
            taken = from_the_record(snapshot, task, kept) if task else study.as_typed()
            return put_study(key, snapshot[STUDIES][key].name, taken, tr("Choose the counts"))

        self.workspace.apply_in_background(tr("Counting the checks"), build)


def _checks(snapshot: Snapshot) -> dict[str, str]:
    return {entry.task.id: str(entry) for entry in tasks(snapshot) if is_check(entry)}


def _rate_title(draft: Draft) -> str:
    return tr("Failures per million {}").format(plural(draft["unit"]) or tr("units"))


def _has_possible_failures(draft: Draft) -> bool:
    return bool(draft["possible_failures"])


def _has_stray_failures(draft: Draft) -> bool:
    return bool(draft["stray_failures"])


def _has_risen(draft: Draft) -> bool:
    return bool(draft["rise"] != 1)


PANEL = DefectsPanel
