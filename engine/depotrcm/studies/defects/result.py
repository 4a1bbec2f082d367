"""The result of a defects study, and what it says of an interval."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from depotrcm.base.arrays import Floats
from depotrcm.base.assumptions import assumption_notes
from depotrcm.base.exhibits import (
    Axis,
    Cell,
    Chart,
    Column,
    Exhibit,
    Note,
    Section,
    Series,
    Table,
    Tone,
    Values,
)
from depotrcm.base.figures import counted, exact, figure, percent, quantity, rounded_down
from depotrcm.base.units import plural, with_unit
from depotrcm.studies.defects.assumptions import assumptions_of
from depotrcm.studies.defects.bound import UpperBound
from depotrcm.studies.defects.delay import CONFIDENCE, TIGHT_SHAPE, Delay, worse_cost, worse_rate
from depotrcm.studies.defects.inputs import MILLION, DefectsStudy
from depotrcm.studies.study import Proposal, StudyResult, Verdict

LONGEST, CHEAPEST = "Longest interval", "Cheapest interval"
_ROUNDING = 1 + 1e-9


class DefectsResult(StudyResult):
    """`fits` are the estimates and `bounds` their upper bounds, one for each shape of the delay.

    With neither findings nor failures there are only `bounds`. `more_checks` would show the present interval safe.
    `held_by_strays` says that the longest interval would be longer but for failures under another name.
    """

    study: DefectsStudy
    fits: tuple[Delay, ...] = ()
    bounds: tuple[Delay, ...] = ()
    longest_interval: float | None = None
    cheapest_interval: float | None = None
    more_checks: int | None = None
    held_by_strays: bool = False

    @cached_property
    def _bound(self) -> UpperBound:
        return UpperBound.of(self.study)

    @cached_property
    def _bound_with_strays(self) -> UpperBound:
        return UpperBound.of(self.study, self.study.stray_failures)

    @property
    def predates_tight_delays(self) -> bool:
        """Whether it was stored before the bound allowed for them, so that its longest interval may be too long."""
        return bool(self.bounds) and all(delay.shape != TIGHT_SHAPE for delay in self.bounds)

    @property
    def strays_to_sort(self) -> str:
        failures = counted(self.study.stray_failures, "failure")
        return f"{failures} may be this task's, but booked under another name. Sort them under Failures."

    def rate(self, interval: float) -> float | None:
        """Return the failures for each million units of use, by the worse shape."""
        return float(_per_million(self.fits, [interval])[0]) if self.fits else None

    def upper(self, interval: float) -> float | None:
        return self._bound.at(interval) if self.bounds else None

    def cost(self, interval: float) -> float | None:
        """Return the cost of each million units of use, by the dearer shape."""
        costs = self.study.costs
        return MILLION * float(worse_cost(self.fits, [interval], costs)[0]) if costs and self.fits else None

    @property
    def most_finding(self) -> float | None:
        """The bound on the share of checks that would find a defect, where none has."""
        none = self.bounds and not self.study.found
        return 1 - (1 - CONFIDENCE) ** (1 / self.study.inspections) if none else None

    @property
    def per(self) -> str:
        return f"per million {plural(self.study.unit) or 'units'}"

    def seen(self) -> str:
        study = self.study
        return (
            f"{counted(study.inspections, 'check')} found {counted(study.found, 'defect')} "
            f"and missed {counted(study.failures, 'failure')}."
        )

    def told(self, interval: float) -> str:
        """Return the failure rate at an interval as a sentence, beside the accepted one."""
        rate, upper, accepted = self.rate(interval), self.upper(interval), self.study.max_failures_per_million
        if upper is None:
            return self.study.lacking
        at, against = self._length(interval), f". You accept {exact(accepted)}" if accepted else ""
        if rate is None:
            return f"Failures are at most {figure(upper)} {self.per}{against}."
        return f"Every {at}, failures are {figure(rate)} {self.per}, and at most {figure(upper)}{against}."

    def headline(self) -> str:
        study, longest = self.study, self.longest_interval
        if study.lacking:
            return f"No answer yet. {study.lacking}"
        if not self.fits:
            return (
                f"{counted(study.inspections, 'clean check')} and no failure show a finding rate under "
                f"{percent(_rounded_up(self.most_finding or 1), 2)}, at 95% confidence. "
                "They cannot show what another interval would do."
            )
        if longest:
            answer = f"{self.advice()}: check at least every {self._length(longest)}. {self.told(longest)}"
            if self.held_by_strays:
                answer += f" {self.strays_to_sort}"
            if longest > max(study.interval, study.tried or 0):
                answer += " If it is an SSI check, try that on a few vehicles first."
        elif study.max_failures_per_million:
            answer = f"No interval can be shown to keep to the accepted rate. {self.told(study.interval)}"
        else:
            answer = f"{self.told(study.interval)} Give the accepted rate to have an interval proposed."
        cheapest = self.cheapest_interval
        return answer + (f" The cheapest is {quantity(cheapest, study.unit, 4)}." if cheapest else "")

    def advice(self) -> str:
        study = self.study
        if not (self.bounds and study.max_failures_per_million):
            return "No advice"
        state = self._by_rate(study.interval * (1 + study.tolerance)).state
        if state != "supporting":
            return "Shorten" if state == "contradicting" else "Too little data for the present interval"
        longest = self.longest_interval or study.interval
        return (
            "Could be longer"
            if longest > study.interval
            else "Keep"
            if longest == study.interval
            else "Shorten"
        )

    def proposals(self) -> Sequence[Proposal]:
        study, offers = self.study, {}
        if longest := self.longest_interval:
            offers[LONGEST] = longest, f"{self.seen()} {self.told(longest)}"
        # Any task may rest on this, an SSI's too, so cost alone never takes it past the present interval.
        allowed = longest if study.max_failures_per_million else min(study.interval, study.ceiling)
        if self.cheapest_interval and allowed:
            cheapest = rounded_down(self.cheapest_interval)
            held = f"Cost alone would take {self._length(cheapest)}. " * (cheapest > allowed)
            offers[CHEAPEST] = min(cheapest, allowed), f"{held}{self.told(min(cheapest, allowed))}"
        return [Proposal(subject, length, study.unit, why) for subject, (length, why) in offers.items()]

    def judge(self, subject: str, interval: float) -> Verdict | None:
        study = self.study
        if study.statute and interval > study.statute * _ROUNDING:
            return Verdict("contradicting", f"The statute allows at most {self._length(study.statute)}.")
        if subject == CHEAPEST and self.fits and not study.max_failures_per_million:
            return None
        verdict = self._by_rate(interval)
        if verdict.state == "supporting" and interval > study.ceiling * (1 + study.tolerance) * _ROUNDING:
            return Verdict("weak", "It is more than a quarter beyond what has been issued or tried.")
        if verdict.state == "supporting" and self._strays_speak_against(interval):
            return Verdict("weak", self.strays_to_sort)
        return verdict

    def _strays_speak_against(self, interval: float) -> bool:
        study = self.study
        if not study.stray_failures or interval <= study.interval * (1 + study.tolerance) * _ROUNDING:
            return False
        return self._bound_with_strays.at(interval) > (study.max_failures_per_million or 0) * _ROUNDING

    def _by_rate(self, interval: float) -> Verdict:
        rate, upper, accepted = self.rate(interval), self.upper(interval), self.study.max_failures_per_million
        if upper is None or accepted is None:
            return Verdict("weak", self.study.lacking or "The study states no accepted failure rate.")
        if upper <= accepted * _ROUNDING:
            return Verdict("supporting", self.told(interval))
        return Verdict("contradicting" if (rate or 0) > accepted * _ROUNDING else "weak", self.told(interval))

    def as_json(self) -> dict[str, object]:
        return {
            "intervals": [
                {
                    "interval": interval,
                    "failures_per_million": {"value": self.rate(interval), "upper": self.upper(interval)},
                    "cost_per_million": self.cost(interval),
                }
                for interval in self.study.compared
            ],
            "longest_interval": self.longest_interval,
            "cheapest_interval": self.cheapest_interval,
            "finding_rate_upper": self.most_finding,
            "delays": [
                {"shape": fit.shape, "scale": fit.scale, "defects_per_million": MILLION * fit.rate}
                for fit in self.fits
            ],
            "assumptions": list(map(str, assumptions_of(self.study))),
        }

    def summary(self) -> Section:
        if not self.bounds:
            return Section("Failures", [Note(self.study.lacking)])
        return Section("Failures", [self._table(), *self._assumed()])

    def _assumed(self) -> list[Exhibit]:
        return assumption_notes("the upper bound", assumptions_of(self.study))

    def sections(self) -> Sequence[Section]:
        if not self.fits:
            return [self.summary()]
        study, compared = self.study, [*self.study.compared, self.study.interval]
        lengths = np.linspace(min(*compared, self.longest_interval or np.inf) / 2, 1.2 * max(compared), 80)
        found = [Section("Failures", [self._rate_chart(lengths), self._table()])]
        found.append(Section("Assumptions", self._assumed()))
        if study.costs:
            costs = Series("Cost", lengths, MILLION * worse_cost(self.fits, lengths, study.costs))
            found.append(Section("Cost", [Chart("Cost", self._axis, Axis(f"Cost {self.per}"), [costs])]))
        return [*found, Section("Working", self._working())]

    @property
    def _axis(self) -> Axis:
        return Axis(with_unit("Interval", self.study.unit))

    def _length(self, interval: float) -> str:
        return quantity(interval, self.study.unit, 6)

    def _table(self) -> Table:
        columns = [Column(self._axis.title), Column(f"Failures {self.per}", 3), Column("At most (95%)", 3)]
        columns += [Column(f"Cost {self.per}", 4)] * bool(self.study.costs)
        rows = [(t, self.rate(t), self.upper(t), self.cost(t))[: len(columns)] for t in self.study.compared]
        return Table("Failures at each interval", columns, rows)

    def _rate_chart(self, lengths: Floats) -> Chart:
        study = self.study
        series = [
            Series("Estimate", lengths, _per_million(self.fits, lengths)),
            Series("At most (95%)", lengths, self._bound.per_million(lengths), "dashed"),
            Series(
                "Present interval", [study.interval], [self.rate(study.interval) or 0], "points", Tone.ORANGE
            ),
        ]
        if accepted := study.max_failures_per_million:
            series.append(Series("Accepted", lengths[[0, -1]], [accepted, accepted], tone=Tone.RED))
        return Chart("Failures that the check would miss", self._axis, Axis(f"Failures {self.per}"), series)

    def _working(self) -> list[Exhibit]:
        study = self.study
        rows: list[Sequence[Cell]] = [
            (name, fit.shape, fit.scale, MILLION * fit.rate, float(_per_million([fit], [study.interval])[0]))
            for name, fits in (("Estimate", self.fits), ("Upper bound", self.bounds))
            for fit in fits
        ]
        columns = [
            Column("Fit"), Column("Shape of the delay"), Column(with_unit("Its scale", study.unit), 6),
            Column(f"Defects {self.per}", 4), Column("Failures at the present interval", 4),
        ]  # fmt: skip
        lengths = study.real_gaps[0]
        spread = f", in gaps of {figure(lengths.min())} to {quantity(lengths.max(), study.unit)}"
        return [
            Note(
                f"{self.seen()} They cover {quantity(study.exposure, study.unit)}{spread * (len(lengths) > 1)}."
            ),
            Table("The delay from a defect to its failure", columns, rows),
            Note(
                "The counts cannot show the shape, so each figure is that of the worst one at its interval. "
                "Past the present interval, the upper bound also grows at least with the cube of the interval."
            ),
        ]


def _per_million(delays: Sequence[Delay], intervals: Values) -> Floats:
    return MILLION * worse_rate(delays, intervals)


def _rounded_up(share: float) -> float:
    """Return a bound to two digits, never downwards."""
    step = 10.0 ** (np.floor(np.log10(share)) - 1)
    return float(np.ceil(share / step) * step)
