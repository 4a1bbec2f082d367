"""The result of an inspection study: its answer, its JSON and the intervals that it proposes."""

import math
from collections.abc import Sequence
from typing import ClassVar, Self

from depotrcm.base.exhibits import Section
from depotrcm.base.figures import figure, percent, quantity
from depotrcm.base.progress import Progress
from depotrcm.base.units import plural
from depotrcm.studies.inspection import cost_page, risk_pages, schedule_pages
from depotrcm.studies.inspection.bounds import SURE, UpperRisk, bounds_of
from depotrcm.studies.inspection.costs import cheapest, priced
from depotrcm.studies.inspection.findings import Findings
from depotrcm.studies.inspection.inputs import RULES, InspectionStudy
from depotrcm.studies.inspection.risk import Schedule, exact_risk
from depotrcm.studies.inspection.wear import Wear
from depotrcm.studies.inspection.wording import accepted, at_most, risk_text
from depotrcm.studies.study import Draws, Proposal, StudyResult, Verdict

SAFE, UNBROKEN = "Safe interval", "Longest interval that may be shortened"
_NO_ZERO = "A risk of zero cannot be shown from a fitted life, whose shortest life is only an estimate."


class InspectionResult(StudyResult):
    varies: ClassVar[bool] = True

    study: InspectionStudy
    findings: Findings

    def headline(self) -> str:
        return "On sample values: " * bool(self.study.sample_names()) + self._answer() + self._cheapest()

    def _answer(self) -> str:
        study, found = self.study, self.findings
        if found.bounds and not study.max_risk:
            return f"{_NO_ZERO} Accept a small risk to get a safe interval."
        if not found.longest:
            return f"No schedule has {accepted(study)}. Accept a small risk to get the longest interval."
        longest = at_most(found.longest.interval, study.unit)
        if bounds := found.bounds:
            alone = (
                f"The fit alone allows {longest}, where the risk may be {risk_text(bounds.at_longest or 0)}."
            )
            if not bounds.safe:
                return f"These lives are too few to be sure of {accepted(study)} at any interval. {alone}"
            safe = at_most(bounds.safe, study.unit)
            return f"The safe interval is {safe}: {percent(SURE)} sure of {accepted(study)}. {alone}"
        text = f"The longest interval with {accepted(study)} is {longest}."
        if found.age_based:
            text += (
                f" Inspecting by age takes {figure(found.age_based.inspections_per_life)} inspections a life, "
                f"against today's {figure(found.today.inspections_per_life)}."
            )
        return text

    def _cheapest(self) -> str:
        study, best = self.study, self.findings.cheapest
        if best is None:
            return ""
        change = best.total / priced(study, Wear.under(study.rule, study), study.today).total - 1
        against = f"{percent(abs(change), 2)} {'more' if change > 0 else 'less'} than"
        return (
            f" The cheapest within that risk is {at_most(best.interval, study.unit)}, which costs "
            f"{against if abs(change) >= 5e-4 else 'the same as'} today's."
        )

    def advice(self) -> str:
        verdict = self.judge("", self.study.today)
        words = {"supporting": "within the risk", "weak": "not sure to be safe", "contradicting": "too risky"}
        return f"Today's interval is {words[verdict.state]}"

    def across(self, draws: Draws, progress: Progress) -> Self:
        study, found = self.study, self.findings
        found = found.but(bounds=bounds_of(study, draws[study.life], found.longest, progress))
        rest = "Only the safe interval and the highest likely risk allow for the fit's uncertainty."
        return self.but(
            findings=found.but(cheapest=cheapest(study, found.ceiling, progress)),
            warnings=[*self.warnings, f"{rest} The other figures take the fit as exact."],
        )

    def judge(self, subject: str, interval: float) -> Verdict:
        """Risk rises and falls with the interval, so a shorter one than proposed is not always within it."""
        study, found, schedule = self.study, self.findings, Schedule.every(interval)
        risk, allowed = exact_risk(Wear.under(study.rule, study), schedule), percent(study.max_risk, 6)
        at = f"At {quantity(interval, study.unit, 6)} the risk is {risk_text(risk)}"
        if risk > study.max_risk + 1e-12:
            return Verdict("contradicting", f"{at}, above the accepted {allowed}.")
        if found.bounds:
            if not study.max_risk:
                return Verdict("weak", f"{_NO_ZERO} Accept a small risk in the study.")
            upper = UpperRisk(study, found.bounds.draws).at(schedule)
            if upper > study.max_risk:
                return Verdict(
                    "weak", f"{at} by the fit, but may be {risk_text(upper)}, above the accepted {allowed}."
                )
            at = f"At {quantity(interval, study.unit, 6)} the risk is {percent(SURE)} sure to be within {allowed}"
        if (worst := found.worst_season) and interval > worst[1] * (1 + 1e-9):
            return Verdict("weak", f"In {worst[0]} only {at_most(worst[1], study.unit)} is within the risk.")
        return Verdict("supporting", f"{at}{', if the life model is exact' * (not found.bounds)}.")

    def as_json(self) -> dict[str, object]:
        study, found = self.study, self.findings
        distances = {rule: Wear.under(rule, study).distance for rule in RULES}
        return {
            "unit": study.unit,
            "intervals": [
                {"interval": interval, **trial.as_json()}
                for interval, trial in zip(study.intervals, found.candidates, strict=True)
            ],
            "longest_interval": found.longest and found.longest.interval,
            "longest_unbroken_interval": found.longest and found.longest.unbroken,
            "safe_interval": found.bounds and found.bounds.safe,
            "cheapest_interval": found.cheapest and found.cheapest.interval,
            "cheapest_cost": found.cheapest and found.cheapest.total,
            "age_based": found.age_based
            and {
                "ages": found.age_based.ages(Wear.under(study.rule, study)).tolist(),
                **found.age_based.model_dump(include={"inspections_per_life", "risk", "stops_at"}),
            },
            "schedule": found.typed and {"ages": list(study.schedule), **found.typed.as_json()},
            "margin_lasts": {rule: length for rule, length in distances.items() if math.isfinite(length)},
            "left_out": study.iterations - found.candidates[0].simulated.lives,
            "control_limits": [limit.model_dump() for limit in found.control_limits],
            "seasons": [season.model_dump() for season in found.seasons],
            "spares": [spares.model_dump() for spares in found.spares],
        }

    def proposals(self) -> Sequence[Proposal]:
        """Return only intervals within the accepted risk, since a task may be assigned any of them."""
        study, found = self.study, self.findings
        if not found.longest:
            return []
        longest, unbroken, within = found.longest.interval, found.longest.unbroken, accepted(study)
        dips = f" Some shorter ones exceed it, down to {at_most(unbroken, study.unit)}." * (
            unbroken < longest
        )
        worst = found.worst_season
        season = (
            f" Seasonal wear shortens it to {at_most(worst[1], study.unit)} in {worst[0]}." if worst else ""
        )
        offers = {}
        if found.bounds and (ceiling := found.ceiling):
            offers[SAFE] = (
                ceiling,
                f"It is {percent(SURE)} sure that this and every shorter one have {within}.",
            )
        offers |= {
            "Longest interval": (longest, f"The longest interval with {within}.{dips}{season}"),
            UNBROKEN: (
                unbroken,
                f"This and every shorter one have {within}.{season}",
            ),
        }
        if safe := [season.safe_interval for season in found.seasons if season.safe_interval]:
            offers["Longest interval in the worst month"] = (min(safe), f"Has {within} in every month.")
        if found.cheapest:
            offers["Cheapest interval"] = (found.cheapest.interval, f"The cheapest interval with {within}.")
        for interval, trial in zip(study.intervals, found.candidates, strict=True):
            if interval <= longest * (1 + 1e-9) and (risk := trial.risk[study.rule]) <= study.max_risk:
                # A task stores the subject, so it holds no fitted figure and does not follow the locale.
                offers[f"Every {interval:.12g} {plural(study.unit)}".strip()] = (
                    interval,
                    f"Meets {within}: {percent(risk)}, with {figure(trial.inspections_per_life)} inspections a life."
                    + (season if worst and interval > worst[1] else ""),
                )
        return [Proposal(subject, interval, study.unit, why) for subject, (interval, why) in offers.items()]

    def summary(self) -> Section:
        tables = (
            risk_pages.risk_table,
            schedule_pages.comparison,
            *[cost_page.cost_table] * self.study.has_costs,
        )
        return Section("Risk", [table(self.study, self.findings) for table in tables])

    def sections(self) -> Sequence[Section]:
        pages = (
            risk_pages.risk,
            cost_page.costs,
            risk_pages.simulation,
            risk_pages.histograms,
            schedule_pages.schedules,
            schedule_pages.control_limit,
            schedule_pages.seasons,
            schedule_pages.spares,
            risk_pages.basis,
        )
        return [section for page in pages if (section := page(self.study, self.findings)).exhibits]
