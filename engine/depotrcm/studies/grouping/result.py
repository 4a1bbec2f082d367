"""The result of a grouping study."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import ClassVar, Self

import numpy as np
from pydantic import Field

from depotrcm.base.exhibits import Exhibit, Note, Section
from depotrcm.base.figures import figure, percent, quantity
from depotrcm.base.progress import Progress
from depotrcm.studies.grouping import tables
from depotrcm.studies.grouping.comparison import Comparison, listed
from depotrcm.studies.grouping.failures import Failures
from depotrcm.studies.grouping.inputs import GroupingStudy, PlanName
from depotrcm.studies.grouping.margins import exhibits as margin_exhibits
from depotrcm.studies.grouping.margins.heat_map import heat_map
from depotrcm.studies.grouping.margins.search import MarginSearch
from depotrcm.studies.grouping.optimum.search import Optimum
from depotrcm.studies.grouping.plans import Plan, tidy
from depotrcm.studies.grouping.timelines import gantt, saw_tooth
from depotrcm.studies.study import Draws, Proposal, StudyResult, Verdict

_MOST_SAW_TEETH = 20


class GroupingResult(StudyResult):
    """`margins` are those of the `margin` plan: the best of the search, except where the study sets one.

    `safe_limits` are the 95% lower bounds of the limits that come from a fit, by item.
    """

    varies: ClassVar[bool] = True

    study: GroupingStudy
    separate: Plan
    margin: Plan
    optimum: Optimum
    margins: tuple[float, ...]
    margin_search: MarginSearch
    failures: dict[PlanName, Failures]
    safe_limits: dict[str, float] = Field(default_factory=dict)

    @property
    def proven(self) -> bool:
        """Nothing is proven of the depot while a sample value remains."""
        return self.optimum.ending == "proven" and not self.study.sample_names()

    @property
    def plans(self) -> dict[PlanName, Plan]:
        return {"separate": self.separate, "margin": self.margin, "optimal": self.optimum.plan}

    def comparison(self) -> Comparison:
        return Comparison(self.study, self.plans, self.margins, self.proven)

    def headline(self) -> str:
        if not self.separate.times:
            return "Nothing falls due within the horizon, so no stop is needed."
        comparison, optimum = self.comparison(), self.optimum
        best = comparison.size_of("optimal")
        if self.study.sample_names():
            return (
                f"On sample values: {best}, against separate work ({comparison.size_of('separate')}). "
                "No saving can be claimed until they are replaced."
            )
        if self.proven:
            opening = f"Proven optimal: {best}"
        else:
            found = "so far" if optimum.ending == "searching" else "found"
            opening = f"Best {found}: {best}, at most {percent(optimum.gap, 2)} above the optimum"
        saving = percent(comparison.saving("optimal"), 2)
        return f"{opening}. It saves {saving} on separate work ({comparison.size_of('separate')})."

    def across(self, draws: Draws, progress: Progress) -> Self:
        safe: dict[str, float] = {}
        short = []
        for item in self.study.item:
            lives = draws.get(item.life) if item.life else None
            if lives and item.min_reliability:
                progress.check()
                share = 1 - item.min_reliability / self.study.repair_of(item)
                ages = [float(life.quantile(share)) for life in lives]
                safe[item.name] = max(float(np.quantile(ages, 0.05, method="lower")), 0.0)
                short.append(f"{item.name} ({quantity(safe[item.name], self.study.unit)})")
        text = "Limits from a fit are estimates. The lives are sure only of shorter ones"
        warnings = (
            [f"{text}: {listed(short)}. Type those as the limits where safety is at stake."] if short else []
        )
        return self.but(safe_limits=safe, warnings=[*self.warnings, *warnings])

    def judge(self, subject: str, interval: float) -> Verdict | None:
        item = next((item for item in self.study.item if item.name == subject), None)
        if item is None:
            return None
        unit, limit = self.study.unit, item.later_limit(self.study.repair_of(item))
        if interval > limit * (1 + 1e-9):
            return Verdict("contradicting", f"{quantity(interval, unit, 6)} is longer than that limit.")
        if item.taken_from and item.taken_from.limit == item.limit:
            return Verdict(
                "weak", "That limit was copied from the worksheet, so the study is no evidence for it."
            )
        if interval > (safe := self.safe_limits.get(subject, limit)) * (1 + 1e-9):
            return Verdict("weak", f"The lives are sure only of a limit of {quantity(safe, unit)}.")
        return Verdict("supporting", "")

    def sections(self) -> Sequence[Section]:
        comparison, count = self.comparison(), len(self.study.item)
        sections = [*self.plan_sections(), Section("Reliability", self.saw_teeth())]
        if count > 1 and self.study.margin.low < self.study.margin.high:
            sections.append(
                Section("Heat map", [heat_map(comparison, self.margin_search, 0, 1, True, Progress())])
            )
        return sections

    def plan_sections(self) -> list[Section]:
        """Return the sections that do not depend on which items are looked at."""
        comparison, search = self.comparison(), self.margin_search
        return [
            Section("Gantt", [gantt(comparison, name) for name in self.plans]),
            Section("Totals", self._totals(comparison)),
            Section("Stops", [tables.stops_table(comparison)]),
            Section("Margins", [*self._margins(comparison), *margin_exhibits.curves(comparison, search)]),
        ]

    def saw_teeth(self) -> list[Exhibit]:
        comparison, count = self.comparison(), len(self.study.item)
        charts: list[Exhibit] = [saw_tooth(comparison, index) for index in range(min(count, _MOST_SAW_TEETH))]
        return charts + [Note(f"The first {_MOST_SAW_TEETH} items are shown.")] * (count > _MOST_SAW_TEETH)

    def summary(self) -> Section:
        comparison = self.comparison()
        return Section("Totals", [*self._totals(comparison), *self._margins(comparison)])

    def _margins(self, comparison: Comparison) -> list[Exhibit]:
        search = self.margin_search
        return [
            margin_exhibits.verdict(comparison, search),
            margin_exhibits.windows_table(comparison, search),
        ]

    def _totals(self, comparison: Comparison) -> list[Exhibit]:
        return [
            tables.plans_table(comparison, self.optimum.lower_bound),
            *([tables.failures_table(comparison, self.failures)] if self.failures else []),
            tables.items_table(comparison, self.failures.get(self.study.chosen_plan)),
        ]

    def proposals(self) -> Sequence[Proposal]:
        """Offer for each item the longest that the chosen plan lets it run between two visits."""
        comparison, name, unit = self.comparison(), self.study.chosen_plan, self.study.unit
        visits, plan = comparison.visits[name], f"{comparison.titles[name]} plan"
        proposals = []
        for index, item in enumerate(self.study.item):
            limit = float(comparison.demands.later_limit[index])
            times = visits.at[visits.item == index]
            # Only a new item's time to its first visit is an interval of the plan.
            gaps = np.diff(times if item.age else np.append(0.0, times)).clip(max=limit)
            gaps = gaps[gaps > comparison.demands.slack]
            if len(gaps):
                shortest, longest = figure(gaps.min(), 6), quantity(gaps.max(), unit, 6)
                every = longest if shortest == figure(gaps.max(), 6) else f"{shortest} to {longest}"
                reason = f"{plan}: maintained every {every}, within its limit of {quantity(limit, unit, 6)}"
            else:
                reason = f"{plan}: its limit, as the horizon holds no whole interval"
            proposals.append(Proposal(item.name, tidy(gaps.max() if len(gaps) else limit), unit, reason))
        return proposals

    def as_json(self) -> dict[str, object]:
        comparison, search = self.comparison(), self.margin_search
        plans = {name: self._plan_as_json(comparison, name) for name in self.plans}
        plans["margin"] |= {"margins": self.margins, "ties": search.ties, "complete": search.complete}
        plans["optimal"] |= {
            "lower_bound": self.optimum.lower_bound,
            "proven": self.proven,
        }
        items = [
            {
                "name": item.name, "limit": first.closes, "later_limit": later.closes,
                "min_reliability": item.least_reliability, "window": asdict(first), "later_window": asdict(later),
            }
            for item, (first, later) in zip(self.study.item, margin_exhibits.windows(comparison), strict=True)
        ]  # fmt: skip
        return {"unit": self.study.unit, "plans": plans, "items": items}

    def _plan_as_json(self, comparison: Comparison, name: PlanName) -> dict[str, object]:
        plan, failures = self.plans[name], self.failures.get(name)
        stops: list[dict[str, object]] = []
        for at, items in zip(plan.times, plan.items_at(), strict=True):
            stops.append({"at": at, "items": [comparison.names[item] for item in items]})
            if day := comparison.date_of(at):
                stops[-1]["date"] = day.isoformat()
        due, opportunistic = zip(*comparison.counts(name), strict=True)
        return {
            "total": plan.total,
            "stops": stops,
            "due": due,
            "opportunistic": opportunistic,
            "failures": failures.count.model_dump() if failures else None,
            "total_with_failures": failures.total.model_dump() if failures and failures.total else None,
        }
