"""The result of a fleet plan, and running the study."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import ClassVar, Self

from depotrcm.base.exhibits import Exhibit, Note, Section
from depotrcm.base.figures import counted, figure
from depotrcm.base.progress import Progress
from depotrcm.studies.fleet_plan import charts, forecasts, tables
from depotrcm.studies.fleet_plan.entries import TOLERANCE
from depotrcm.studies.fleet_plan.inputs import FleetStudy
from depotrcm.studies.fleet_plan.moves import Move, moves
from depotrcm.studies.fleet_plan.outcome import Outcome, outcomes, review_of
from depotrcm.studies.fleet_plan.review import Review
from depotrcm.studies.fleet_plan.simulation import simulate
from depotrcm.studies.study import Draws, StudyResult

_MOST_PRINTED = 25


class FleetResult(StudyResult):
    varies: ClassVar[bool] = True

    study: FleetStudy
    plan: Outcome
    scenario: Outcome | None = None

    @cached_property
    def review(self) -> Review:
        return review_of(self.study, self.plan)

    def headline(self) -> str:
        plan = self.plan
        size = f"{counted(len(plan.visits), 'visit')} in {figure(plan.hours, 6)} workshop hours"
        bound = figure(plan.lower_bound, 6)
        if plan.overdue:
            return f"{self._verdict()}. {size}; all the work needs at least {bound}."
        if self.study.margin_days:
            size += f", with a margin of {counted(self.study.margin_days, 'day')}"
        return f"{self._verdict()}. {size}; the lower bound is {bound}."

    def _verdict(self) -> str:
        """Say "Nothing overdue" only where that is known."""
        review, depot = self.review, self.review.depot
        late = sum(not review.is_guess(job) for job in review.overdue_now)
        short = any(
            hours > resource.hours_per_day + TOLERANCE
            for resource, hours in zip(self.study.resource, depot.standing, strict=False)
        )
        undated = sum(not job.due for job in self.study.job)
        doubts = {
            f"{counted(late, 'job')} overdue": late,
            f"{counted(len(review.unknown), 'last completion')} not known": review.unknown,
            f"{counted(review.unchecked_days, 'day')} with no daily check": review.unchecked_days,
            f"{counted(undated, 'job')} with no due date": undated,
            "too few hours for the daily checks": short,
        }
        text = ", ".join(doubt for doubt, holds in doubts.items() if holds)
        text = text or (
            f"{counted(self.plan.overdue, 'job')} overdue" if self.plan.overdue else "Nothing overdue"
        )
        return text[0].upper() + text[1:]

    def across(self, draws: Draws, progress: Progress) -> Self:
        """The plan stands, since it follows the intervals alone. Its forecast is simulated afresh."""

        def again(study: FleetStudy, outcome: Outcome, step: Progress) -> Outcome:
            return outcome.model_copy(update={"forecast": simulate(review_of(study, outcome), step, draws)})

        if not self.study.runs:
            return self
        share = 0.5 if self.scenario else 1.0
        plan = again(self.study, self.plan, progress.part(0, share))
        scenario = self.scenario and again(self.study.in_scenario(), self.scenario, progress.part(share, 1))
        return self.model_copy(update={"plan": plan, "scenario": scenario})

    @cached_property
    def moves(self) -> list[Move]:
        return moves(self.study.previous, self.plan.visits)

    def sections(self) -> Sequence[Section]:
        weeks: Sequence[Exhibit] = tables.weekly_work_lists(self.review) or [
            Note("Nothing falls due in this plan.")
        ]
        return [
            Section("Plan", [charts.board(self.review).gantt]),
            Section("Weekly work lists", weeks),
            *self.analysis(),
        ]

    def analysis(self) -> list[Section]:
        """Return the sections that follow the plan itself."""
        review, forecast = self.review, self.plan.forecast
        loads = [charts.load_chart(review, place) for place in [*range(len(self.study.resource)), None]]
        sections = [Section("Load", [*self._totals(), *loads])]
        if review.overdue:
            sections.append(Section("Overdue", [tables.overdue_work(review)]))
        if self.moves:
            sections.append(Section("Moved", [tables.moved_visits(self.moves)]))
        if forecast:
            sections.append(forecasts.simulation_section(forecast))
        if forecast and forecast.spares:
            sections.append(forecasts.spares_section(forecast))
        if self.scenario:
            sections.append(forecasts.scenario_section(self.plan, self.scenario, self.study.scenario.name))
        return sections

    def _totals(self) -> list[Exhibit]:
        found = (
            table(self.review)
            for table in (tables.package_totals, tables.resource_totals, tables.standing_load)
        )
        return [table for table in found if table.rows]

    def summary(self) -> Section:
        exhibits = self._totals()
        if self.review.overdue:
            table = tables.overdue_work(self.review)
            exhibits.append(replace(table, rows=table.rows[:_MOST_PRINTED]))
            if (more := len(table.rows) - _MOST_PRINTED) > 0:
                exhibits.append(Note(f"And {counted(more, 'more job')}: --json and --xlsx list them all."))
        if forecast := self.plan.forecast:
            exhibits.append(forecasts.simulation_section(forecast).exhibits[0])
            exhibits += forecasts.spares_section(forecast).exhibits[1:2] if forecast.spares else []
        if self.scenario:
            exhibits.append(forecasts.comparison(self.plan, self.scenario, self.study.scenario.name))
        return Section("Plan", exhibits)

    def as_json(self) -> dict[str, object]:
        found = _as_json(self.plan, self.review)
        found["moved"] = [
            move._asdict() | {"was": _iso(move.was), "now": _iso(move.now)} for move in self.moves
        ]
        if self.scenario:
            other = _as_json(self.scenario, review_of(self.study.in_scenario(), self.scenario))
            found["scenario"] = {
                "name": self.study.scenario.name,
                **other,
                "warnings": self.scenario.warnings,
            }
        return found


def _iso(day: date | None) -> str | None:
    return day.isoformat() if day else None


def _as_json(outcome: Outcome, review: Review) -> dict[str, object]:
    study = review.study
    return {
        "visits": [
            {"vehicle": visit.vehicle, "package": visit.package, "date": visit.date.isoformat()}
            for visit, booking in zip(outcome.visits, review.bookings, strict=True)
            if not review.is_missed(booking)
        ],
        "overdue": [
            {
                "vehicle": study.vehicle[job.vehicle].name,
                "package": review.entry(job.package).name,
                "due": study.date_of(job.due).isoformat(),
            }
            for job in review.overdue
        ],
        "jobs": [
            {"vehicle": job.vehicle, "name": job.name, "due": _iso(job.due), "date": _iso(day)}
            for job, day in zip(study.job, outcome.jobs, strict=True)
        ],
        "unknown": [
            {"vehicle": study.vehicle[v].name, "package": study.package[p].name} for v, p in review.unknown
        ],
        "unchecked_days": review.unchecked_days,
        "load": {
            r.name: round(float(load.sum()), 6) for r, load in zip(study.resource, review.load, strict=False)
        },
        "standing_load": [
            dict(zip(("package", "resource", "vehicles", "hours_per_day"), row, strict=True))
            for row in tables.standing_load(review).rows
        ],
        **outcome.model_dump(mode="json", include={"hours", "lower_bound", "shortage", "forecast"}),
    }


def plan_fleet(study: FleetStudy, progress: Progress, earlier: FleetResult | None = None) -> FleetResult:
    """Plan, check and simulate. The scenario of an `earlier` result is used again if nothing in it has changed."""
    other = study.in_scenario() if study.scenario.differs else None
    scenario = earlier.scenario if other and earlier and earlier.study.in_scenario() == other else None
    share = 0.5 if other and not scenario else 1.0
    for plan in outcomes(study, progress.part(0, share)):
        progress.interim(FleetResult(study=study, plan=plan, scenario=scenario, warnings=plan.warnings))
    if other and not scenario:
        *_, scenario = outcomes(other, progress.part(share, 1))
    return FleetResult(study=study, plan=plan, scenario=scenario, warnings=plan.warnings)
