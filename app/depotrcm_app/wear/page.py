"""A measure in the Life fit tab: its limits, each part's remaining life, and the evidence."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from depotrcm.base.clock import today
from depotrcm.base.errors import InputError
from depotrcm.base.exhibits import Exhibit, Note, Section
from depotrcm.base.figures import day, quantity
from depotrcm.base.progress import Progress
from depotrcm.life import probability_plot
from depotrcm.project.history.books import MEASUREMENT_SHELF
from depotrcm.project.history.measurements import task_lines
from depotrcm.project.importing import layouts_of
from depotrcm.project.models.fits import adopt_wear, adopted_fits, fit_is_out_of_date, model_name
from depotrcm.project.models.wear import monthly_work, outlook, wear_of
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.project.studies import new_inspection, put_study, unused_name
from depotrcm.rcm import TASK_TYPES, new_id
from depotrcm.records.measurements import measure_called
from depotrcm.reports.wear import BY_MONTH, SAFE_LIFE, wear_report
from depotrcm.wear import (
    NO_LIMIT,
    MeasureWear,
    assumption_exhibits,
    back_test_exhibits,
    fleet_life,
    headline,
    rate_exhibits,
)
from depotrcm_app.background import Job
from depotrcm_app.plots.sections import SectionsView
from depotrcm_app.printing.actions import Build, export_to_excel
from depotrcm_app.text import label, tooltip, tr
from depotrcm_app.wear.following import Following
from depotrcm_app.wear.parts import Parts, PartsView, long_list
from depotrcm_app.wear.settings import SettingsForm
from depotrcm_app.widgets.layout import STRETCH, button, column, fill, row, scrolling
from depotrcm_app.widgets.notice import Notice
from depotrcm_app.workspace import Place, Workspace


@dataclass(frozen=True, eq=False)
class MeasureView:
    """`obstacle` says why no life model can be adopted. `tasks` has the titles that each link may name, by id."""

    measure: MeasureWear
    headline: str
    warnings: list[str]
    parts: Parts
    sections: list[Section]
    obstacle: str
    tasks: dict[str, dict[str, str]]


def measure_view(snapshot: Snapshot, name: str, progress: Progress) -> MeasureView | None:
    wear = wear_of(snapshot, progress)
    if wear is None or (called := measure_called(name, wear.measures)) is None:
        return None
    measure, on = wear.measures[called], today()
    seen = outlook(snapshot, measure, on)
    order = measure.order[seen.in_service[measure.order]]
    progress.check()
    life, obstacle = _life_exhibits(measure)
    months = monthly_work(snapshot, measure, on)
    undated = Note(tr("A forecast by month needs a limit, and dates on the sheet or odometers in the fleet."))
    sections = [
        Section("Rates", rate_exhibits(measure)),
        Section("Back-test", back_test_exhibits(measure)),
        Section(
            "By month",
            [Note(tr(BY_MONTH)), months] if months else [undated],
        ),
        Section("Life of a new part", life),
        Section("Assumptions", assumption_exhibits(measure) or [Note(tr("No remaining life is given yet."))]),
    ]
    parts = Parts(
        long_list(seen, order), [measure], 0 * order, order, layouts_of(snapshot, MEASUREMENT_SHELF, progress)
    )
    # The headline already asks for a missing limit, and each caution has a notice of its own.
    said = {NO_LIMIT, *(caution.text for caution in measure.cautions)}
    warnings = [text for text in measure.warnings if text not in said]
    lines = task_lines(snapshot).items()
    looking = {TASK_TYPES["check"], TASK_TYPES["inspection"]}
    tasks = {
        "measured_by": {key: line.title for key, line in lines},
        "restored_by": {key: line.title for key, line in lines if line.type not in looking},
    }
    return MeasureView(
        measure, headline(measure, seen.in_service), warnings, parts, sections, obstacle, tasks
    )


def _life_exhibits(measure: MeasureWear) -> tuple[list[Exhibit], str]:
    try:
        life = fleet_life(measure)
    except InputError as error:
        return [Note(str(error))], str(error)
    early, middle = (quantity(age, measure.unit) for age in life.fit.model.quantile([0.1, 0.5]))
    lead = tr("From {} to {}: 10% of parts get there by {}, and half by {}.").format(
        measure.value_text(life.new, 4), measure.value_text(life.level), early, middle
    )
    how = tr("{}. Each point is a run's forecast, and no failure that was seen.").format(
        life.fit.model.described(measure.unit)
    )
    unstated = [Note(tr("The start is taken from the readings. Give the value when new, if you know it."))]
    chart = probability_plot(measure.name, life.fit, life.lives, measure.unit)
    series = [replace(own, name=tr("Runs")) if own.name == "Failures" else own for own in chart.series]
    chart = replace(chart, y=replace(chart.y, title=tr("Share of parts")), series=series)
    return [Note(lead, "lead"), Note(how), *unstated * (measure.limits.new is None), chart], ""


class WearPage(Following[MeasureView | None]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.measure = ""
        self.view: MeasureView | None = None
        self.headline, self.warnings, self.standing = label(scale=1.15, bold=True), Notice(), label()
        self.caution = Notice(tr("Show why"), self._show_why)
        self.headline.setToolTip(tooltip(tr(SAFE_LIFE)))
        self.settings, self.parts, self.pages = SettingsForm(workspace), PartsView(workspace), SectionsView()
        self.pages.add_first_page(self.parts, tr("Parts"))
        self.pages.addTab(scrolling(self.settings), tr("Tasks"))
        self.adopt_button = button(tr("Adopt"), self._adopt)
        self.study_button = button(tr("Study inspections"), self._study)
        self.study_button.setToolTip(
            tooltip(tr("Start an inspection study that is filled from the adopted model."))
        )
        self.export_button = button(
            tr("Export to Excel…"), lambda: export_to_excel(self, workspace, *self.report())
        )
        actions = row(
            self.standing, self.adopt_button, self.study_button, self.export_button, grow=self.standing
        )
        limits = row(self.settings.limits, STRETCH)
        body = column(
            limits,
            self.headline,
            self.settings.notice,
            self.caution,
            self.warnings,
            self.pages,
            actions,
            grow=self.pages,
        )
        fill(self, body, 4)

    def show_measure(self, name: str) -> None:
        if name != self.measure:
            self.measure = name
            self.start_again()

    def report(self) -> tuple[str, Build]:
        return tr("Wear"), partial(wear_report, self.workspace.snapshot)

    def work(self, snapshot: Snapshot) -> Callable[[Progress], MeasureView | None]:
        self.settings.show_measure(self.measure)
        self.headline.setEnabled(False)
        self.adopt_button.setEnabled(False)
        if self.view is None or self.view.measure.name != self.measure:
            self.headline.setText(tr("Working out the wear of {}…").format(self.measure))
            self.pages.setEnabled(False)
        return partial(measure_view, snapshot, self.measure)

    def present(self, view: MeasureView | None) -> None:
        self.view = view
        self.pages.setEnabled(view is not None)
        self.headline.setEnabled(True)
        self.headline.setText(
            view.headline if view else tr("No reading of {} can be used.").format(self.measure)
        )
        self.warnings.say("\n".join(view.warnings if view else ()))
        cautions = view.measure.cautions if view else ()
        self.caution.say("\n".join(caution.text for caution in cautions))
        if cautions and cautions[0].kind == "extrapolated":
            self.caution.offer(tr("See the readings due"), lambda: self.workspace.go_to(Place("fleet")))
        elif cautions:
            self.caution.offer(
                tr("Check the parts' readings"), lambda: self.pages.setCurrentWidget(self.parts)
            )
        if view:
            self.settings.show_sheet(view.measure.limits, view.measure.value_unit, view.tasks)
            self.parts.show_parts(view.parts)
            self.pages.show_sections(view.sections)
            self._show_standing(view)

    def _show_why(self) -> None:
        if self.view and self.view.measure.cautions:
            name = "Assumptions" if self.view.measure.cautions[0].kind == "extrapolated" else "Back-test"
            # The list of parts comes before the sections.
            self.pages.setCurrentIndex(1 + [section.name for section in self.view.sections].index(name))

    def refuse(self, reason: str) -> None:
        self.warnings.say(reason, "error")

    def _show_standing(self, view: MeasureView) -> None:
        snapshot = self.workspace.snapshot
        adopted = adopted_fits(snapshot).get(model_name(snapshot, self.measure))
        stale = adopted is not None and fit_is_out_of_date(snapshot, adopted.component)
        if adopted is None:
            self.standing.setText(
                view.obstacle or tr("Adopt the life of a new part for studies and tasks to use.")
            )
        elif stale:
            self.standing.setText(
                tr("The adopted model is out of date: its readings or limits have changed.")
            )
        else:
            model = adopted.fit.model.described(adopted.unit)
            self.standing.setText(tr("Adopted on {}: {}.").format(day(adopted.adopted_on), model))
        self.adopt_button.setEnabled(not view.obstacle and (adopted is None or stale))
        self.study_button.setEnabled(adopted is not None and not stale)

    def _adopt(self) -> None:
        name = self.measure
        self.workspace.apply_in_background(
            tr("Adopting"), lambda now, progress: adopt_wear(now, name, progress)
        )

    def _study(self) -> None:
        snapshot, key = self.workspace.snapshot, new_id()
        adopted = adopted_fits(snapshot)[model_name(snapshot, self.measure)]
        name = unused_name(snapshot, tr("Inspection of {}").format(self.measure))

        def work(_: Progress) -> Edit:
            return put_study(key, name, new_inspection(snapshot, adopted), tr("Add {}").format(name))

        def done(edit: Edit) -> None:
            if self.workspace.apply(edit):
                self.workspace.go_to(Place("schedule", study=key))

        self.workspace.background.start(self, "study", Job(tr("Setting up the study"), work, done))
