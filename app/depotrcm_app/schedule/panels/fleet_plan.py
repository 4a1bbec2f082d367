"""The panel of a fleet plan."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import cast

from depotrcm.base.clock import today
from depotrcm.base.errors import InputError
from depotrcm.base.exhibits import Section
from depotrcm.base.progress import Progress
from depotrcm.base.units import UNITS, Unit
from depotrcm.project.operations.plans import (
    carried_on,
    depot_change,
    first_plan,
    from_the_project,
    programme_changed,
    with_adopted_parts,
    with_draft_as_scenario,
    with_present_depot,
)
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.project.studies import STUDIES, put_study
from depotrcm.studies.fleet_plan import KIND, FleetResult, FleetStudy, Visit, plan_fleet
from depotrcm_app.places import Place
from depotrcm_app.recording import record_visits, shift_paper
from depotrcm_app.schedule.fleet.form import PlanForm, Sources
from depotrcm_app.schedule.fleet.page import PlanPage
from depotrcm_app.schedule.fleet.work_list import WorkListPage
from depotrcm_app.schedule.panel import StudyPanel
from depotrcm_app.text import tr
from depotrcm_app.widgets.form import Form
from depotrcm_app.workspace import Workspace


class FleetPlanPanel(StudyPanel[FleetStudy, FleetResult]):
    kind = KIND
    title = "Fleet plan"
    purpose = "Which vehicle comes in on which day?"
    order = 5
    form_width = 330

    def __init__(self, workspace: Workspace, key: str) -> None:
        super().__init__(workspace, key)
        self.page = PlanPage(workspace.background, lambda: self.study, self.store, self._replan, self._record)
        self.work_list = WorkListPage(workspace.background, self._record, self._print_paper)
        self.sections.add_first_page(self.page, tr("Plan"))
        self.sections.add_first_page(self.work_list, tr("Work list"))

    @classmethod
    def new_study(cls, snapshot: Snapshot) -> FleetStudy:
        return first_plan(snapshot)

    def build_form(self, form: Form[FleetStudy]) -> None:
        sources = Sources(
            fleet_tab=lambda: self.workspace.go_to(Place("fleet")),
            project=lambda: self._replan(self._carried_on()),
            fits=lambda: self._take(tr("Add adopted fits"), with_adopted_parts, self.study),
            draft_as_scenario=lambda: self._take(
                tr("Compare with the draft"), with_draft_as_scenario, self._carried_on()
            ),
            ask_for_life=self.ask_for_life,
        )
        self.inputs = PlanForm(form, sources)

    def store(self, study: FleetStudy, step: str = "") -> None:
        """A choice in the form replans, so it first takes what has changed in the project."""
        if step or not depot_change(self.workspace.snapshot, study):
            name = self.workspace.snapshot[STUDIES][self.key].name
            self.workspace.apply(
                put_study(self.key, name, study, step or tr("Edit {}").format(name), as_given=True)
            )
        else:
            self._take(tr("Edit the plan"), _present_if_possible, study)

    def refresh(self, snapshot: Snapshot) -> None:
        self.inputs.about_to_show(self.study)
        super().refresh(snapshot)

    def compute(self, study: FleetStudy) -> Callable[[Progress], FleetResult]:
        return partial(plan_fleet, study, earlier=self.result)

    def sections_of(self, result: FleetResult) -> Sequence[Section]:
        return result.analysis()

    def show_result(self, result: FleetResult, sections: Sequence[Section]) -> None:
        super().show_result(result, sections)
        self.page.show_result(result)
        self.work_list.show_result(result)

    def clear_result(self) -> None:
        super().clear_result()
        self.page.show_result(None)
        self.work_list.show_result(None)

    @property
    def unit(self) -> Unit | None:
        """The unit of the part whose life model is being edited."""
        parts, row = self.inputs.parts.value(), self.inputs.parts.view.currentIndex().row()
        return (
            cast(Unit, parts[row]["unit"]) if 0 <= row < len(parts) and parts[row]["unit"] in UNITS else "km"
        )

    def _take(
        self, step: str, change: Callable[[Snapshot, FleetStudy], FleetStudy], study: FleetStudy
    ) -> None:
        key = self.key

        def build(snapshot: Snapshot, _progress: Progress) -> Edit:
            edit = put_study(key, snapshot[STUDIES][key].name, change(snapshot, study), step)
            # Read back here, in the background, so that a large fleet does not hold up the window.
            _ = snapshot.after(edit.changes)[STUDIES][key].study
            return edit

        self.workspace.apply_in_background(step, build)

    def _carried_on(self) -> FleetStudy:
        return cast(FleetStudy, carried_on(self.study, self.result))

    def _replan(self, study: FleetStudy) -> None:
        self._take(tr("Replan"), from_the_project, study)

    def _record(self, visits: Sequence[Visit]) -> None:
        done = [(visit.vehicle, visit.package, min(visit.date, today())) for visit in visits]
        if done and self._letters_hold():
            record_visits(self, self.workspace, done).accepted.connect(
                lambda: self._replan(self._carried_on())
            )

    def _print_paper(self, visits: Sequence[Visit]) -> None:
        if self._letters_hold():
            shift_paper(
                self, self.workspace, [(visit.vehicle, visit.package, visit.date) for visit in visits]
            )

    def _letters_hold(self) -> bool:
        """After a change of programme, a package's name in the plan may stand for other tasks."""
        shown = self.result.study if self.result else self.study
        if changed := programme_changed(self.workspace.snapshot, shown):
            self.workspace.tell(
                tr("The programme has changed since this was planned. Replan first."), "warning"
            )
        return not changed


def _present_if_possible(snapshot: Snapshot, study: FleetStudy) -> FleetStudy:
    """The choice is kept even where the project cannot be planned at present."""
    try:
        return with_present_depot(snapshot, study)
    except InputError:
        return study


PANEL = FleetPlanPanel
