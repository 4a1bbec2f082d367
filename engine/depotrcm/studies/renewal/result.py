"""The result of a renewal study, and how it is told."""

from collections.abc import Iterator, Sequence
from itertools import compress
from typing import ClassVar, Self

from depotrcm.base.exhibits import Cell, Column, Exhibit, Note, Section, Table
from depotrcm.base.figures import figure, percent, quantity
from depotrcm.base.inputs import Frozen
from depotrcm.base.progress import Progress
from depotrcm.base.units import plural, with_unit
from depotrcm.life.models.catalogue import LifeModel
from depotrcm.studies.renewal.charts import cost_rate_chart, density_chart
from depotrcm.studies.renewal.inputs import RenewalStudy
from depotrcm.studies.renewal.paying import CLEAR, Policy, chance_of_paying, savings
from depotrcm.studies.renewal.rates import LEAST_GAIN
from depotrcm.studies.service_life import life_note
from depotrcm.studies.study import Draws, Proposal, StudyResult, Verdict

BEST_AGE = "Best age"
_MOST_CHARTS = 8
# An interval past the proposed one is contradicted once it costs this share more.
_DEARER = 0.01


class Outcome(Frozen):
    """What a policy is expected to bring over the horizon, and the `chance` that it pays in the long run."""

    planned: float
    failures: float
    cost: float
    availability: float | None
    chance: float | None = None


class Candidate(Frozen):
    interval: float
    block: Outcome
    age: Outcome


class RenewalResult(StudyResult):
    """`best_age` is None where running to failure is best. `best_age_gain` is the long-run share saved.

    `chance` is the share of the fit's `draws` under which restoring pays: at the best age, or else the likeliest.
    """

    varies: ClassVar[bool] = True

    study: RenewalStudy
    run_to_failure: Outcome
    candidates: tuple[Candidate, ...]
    best_age: float | None
    best_age_gain: float
    at_best_age: Outcome | None
    draws: tuple[LifeModel, ...] = ()
    chance: float | None = None

    @property
    def advised_age(self) -> float | None:
        """The best age, where it is clear that restoring pays."""
        return self.best_age if self.chance is None or self.chance >= CLEAR else None

    def advice(self) -> str:
        return "Restore" if self.advised_age else "Not clear" if self.best_age else "Run to failure"

    def headline(self) -> str:
        unit, opening = self.study.unit, "On sample values: " * bool(self.study.sample_names())
        chance = "" if self.chance is None else f" The chance that restoring pays is {_chance(self.chance)}."
        if self.best_age is None:
            return (
                f"{opening}Run to failure: no age of restoration saves as much as {percent(LEAST_GAIN)} of the "
                f"cost. Expect {figure(self.run_to_failure.failures)} failures in "
                f"{quantity(self.study.horizon, unit, 7)}.{chance}"
            )
        age, gain = quantity(self.best_age, unit), percent(self.best_age_gain, 2)
        if self.advised_age is None:
            return (
                f"{opening}Not clear: these lives cannot show that restoring is worth its cost.{chance} "
                f"It is advised from {percent(CLEAR)}. The fit alone would save {gain}, at an age of {age}."
            )
        return (
            f"{opening}Restore at an age of {age}. In the long run that costs {gain} less than running to "
            f"failure.{chance}"
        )

    def across(self, draws: Draws, progress: Progress) -> Self:
        study, lives = self.study, draws[self.study.life]

        def with_chance(outcome: Outcome, policy: Policy, interval: float) -> Outcome:
            progress.check()
            return outcome.but(chance=chance_of_paying(study, lives, policy, interval))

        ages = [self.best_age] if self.best_age else study.life.quantile([0.1, 0.3, 0.5, 0.7, 0.9]).tolist()
        chance = max(chance_of_paying(study, lives, "Age", age) for age in ages if age > 0)
        candidates = [
            c.but(block=with_chance(c.block, "Block", c.interval), age=with_chance(c.age, "Age", c.interval))
            for c in self.candidates
        ]
        at_best_age = self.at_best_age and self.at_best_age.but(chance=chance)
        return self.but(draws=lives, chance=chance, candidates=candidates, at_best_age=at_best_age)

    def judge(self, subject: str, interval: float) -> Verdict | None:
        study, at = self.study, f"At {quantity(interval, self.study.unit, 6)}"
        offered: dict[str, tuple[Policy, float | None]] = {BEST_AGE: ("Age", self.best_age)}
        offered |= {self.subject_of(policy, own): (policy, own) for policy, own, _ in self._policies()}
        policy, own = offered.get(subject, ("Age", None))
        if own is None:
            return None
        saved, planned = (float(savings(study, [study.life], policy, age)[0]) for age in (interval, own))
        if interval > own and (1 - saved) > (1 - planned) * (1 + _DEARER):
            more = percent((1 - saved) / (1 - planned) - 1, 2)
            return Verdict("contradicting", f"{at}, which is longer, it costs {more} more than that.")
        if saved < LEAST_GAIN:
            return Verdict("weak", f"{at} restoring saves nothing on running to failure.")
        if not self.draws:
            return Verdict("supporting", f"{at} it saves {percent(saved, 2)}, if the life model is exact.")
        chance = chance_of_paying(study, self.draws, policy, interval)
        if chance < CLEAR:
            return Verdict("weak", f"{at} the chance that restoring pays is only {_chance(chance)}.")
        return Verdict("supporting", f"{at} the chance that restoring pays is {_chance(chance)}.")

    def as_json(self) -> dict[str, object]:
        return {
            "unit": self.study.unit,
            "run_to_failure": self.run_to_failure.model_dump(),
            "best_age": self.advised_age,
            "best_age_gain": self.best_age_gain if self.advised_age else 0.0,
            "chance": self.chance,
            "intervals": [candidate.model_dump() for candidate in self.candidates],
        }

    def proposals(self) -> Sequence[Proposal]:
        unit, found = self.study.unit, {}
        if self.advised_age:
            reason = f"Costs {percent(self.best_age_gain, 2)} less than running to failure in the long run."
            found[BEST_AGE] = Proposal(BEST_AGE, self.advised_age, unit, reason)
        for policy, interval, outcome in self._policies():
            subject = self.subject_of(policy, interval)
            found[subject] = Proposal(subject, interval, unit, self._reason(outcome))
        return list(found.values())

    def subject_of(self, policy: Policy, interval: float) -> str:
        """A task stores the subject, so it holds no fitted figure and does not follow the locale."""
        return f"{policy} policy, every {interval:.12g} {plural(self.study.unit)}".strip()

    def summary(self) -> Section:
        study = self.study
        policies: list[tuple[str, float | None, Outcome]] = [("Run to failure", None, self.run_to_failure)]
        if self.best_age and self.at_best_age:
            policies.append(
                (
                    BEST_AGE if self.advised_age else "Best age, by the fit alone",
                    float(f"{self.best_age:.5g}"),
                    self.at_best_age,
                )
            )
        columns = [
            Column("Policy"),
            Column(with_unit("Interval", study.unit)),
            Column("Planned", places=2),
            Column("Failures", 4),
            Column("Cost", places=2),
            Column("Extra cost", places=1, percent=True),
            Column("Availability", places=4, percent=True),
            Column("Chance it pays", places=0, percent=True),
        ]
        rows: list[list[Cell]] = [
            [
                name,
                interval,
                o.planned,
                o.failures,
                o.cost,
                self._extra_cost(o),
                o.availability,
                _chance_cell(o.chance),
            ]
            for name, interval, o in [*policies, *self._policies()]
        ]
        wanted = [*[True] * 6, self.run_to_failure.availability is not None, self.chance is not None]
        shown = [list(compress(row, wanted)) for row in rows]
        title = f"Expected over {quantity(study.horizon, study.unit, 7)}, against running to failure"
        return Section("Comparison", [Table(title, list(compress(columns, wanted)), shown)])

    def sections(self) -> Sequence[Section]:
        study = self.study
        intervals = list(dict.fromkeys(study.intervals))
        densities: list[Exhibit] = [density_chart(study, interval) for interval in intervals[:_MOST_CHARTS]]
        if len(intervals) > _MOST_CHARTS:
            densities.append(Note(f"The first {_MOST_CHARTS} intervals are drawn."))
        return [
            Section("Comparison", [cost_rate_chart(study, self.best_age), *self.summary().exhibits]),
            Section("Renewal density", densities),
            Section("Basis", self._basis()),
        ]

    def _policies(self) -> Iterator[tuple[Policy, float, Outcome]]:
        for candidate in self.candidates:
            yield "Block", candidate.interval, candidate.block
            yield "Age", candidate.interval, candidate.age

    def _extra_cost(self, outcome: Outcome) -> float | None:
        """Return the share by which a policy costs more than running to failure, where that costs anything."""
        base = self.run_to_failure.cost
        return outcome.cost / base - 1 if base > 1e-9 * outcome.cost else None

    def _reason(self, outcome: Outcome) -> str:
        base, extra = self.run_to_failure, self._extra_cost(outcome)
        if abs(outcome.cost - base.cost) <= 1e-6 * base.cost:
            verdict = "the same as"
        else:
            amount = "" if extra is None else f"{percent(abs(extra), 2)} "
            verdict = f"{amount}{'more' if outcome.cost > base.cost else 'less'} than"
        return (
            f"Over {quantity(self.study.horizon, self.study.unit, 7)}: {figure(outcome.planned)} planned "
            f"restorations and {figure(outcome.failures)} failures, against {figure(base.failures)} failures "
            f"with none. Costs {verdict} running to failure."
        )

    def _basis(self) -> list[Exhibit]:
        study, life = self.study, self.study.life
        rows: list[tuple[str, Cell]] = [
            ("Mean life", quantity(life.mean, study.unit, 4)),
            ("Horizon", quantity(study.horizon, study.unit, 12)),
            ("Cost of a planned restoration", study.planned_cost),
            ("Cost of a failure", study.failure_cost),
            ("Hours out of service, planned", study.planned_hours),
            ("Hours out of service, failure", study.failure_hours),
            (with_unit("Use per day", study.unit), study.use_per_day),
        ]
        return [
            life_note(life, study.unit),
            Note(
                "The block policy restores at fixed multiples of the interval, however new the part is. "
                "The age policy restores when the part reaches that age since its last renewal, so each "
                "part's age must be tracked. Every restoration and repair leaves the part as good as new."
            ),
            Table("Inputs", [Column("Input"), Column("Value")], [row for row in rows if row[1] is not None]),
        ]


def _chance_cell(share: float | None) -> Cell:
    return share if share is None or 0.01 <= share <= 0.99 else _chance(share)


def _chance(share: float) -> str:
    """Some hundreds of draws cannot show certainty. A chance just short of clear is not rounded up to it."""
    if share > 0.99:
        return f"over {percent(0.99)}"
    return f"under {percent(0.01)}" if share < 0.01 else percent(int(100 * share + 1e-9) / 100)
