"""Which of a component's lives are fitted: the engineer's selection, less the lives left out for a reason."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from depotrcm.base.arrays import Mask
from depotrcm.base.errors import InputError
from depotrcm.base.figures import counted, day
from depotrcm.base.inputs import Frozen
from depotrcm.base.progress import Progress
from depotrcm.life.bounds.calculator import Calculator
from depotrcm.life.bounds.trust import Trust
from depotrcm.life.checks.cases import Cases, all_columns, as_groups
from depotrcm.life.checks.causes import check
from depotrcm.life.checks.caution import Caution
from depotrcm.life.checks.effects import values_beyond
from depotrcm.life.fitting.fitter import Fitted, Fitter
from depotrcm.life.fitting.samples import (
    after_repair,
    drift_warnings,
    ended_on,
    gaps_between,
    in_place_from,
    inspected,
    life_described,
    only,
    repeats_joined,
)
from depotrcm.life.fitting.weibull_regression import Regression, is_numeric
from depotrcm.life.repairs.trend import trend_of
from depotrcm.life.results import Fit, FitOptions
from depotrcm.project.history.faults import components, fault_log
from depotrcm.project.models.fits.record_cautions import details_today, record_cautions
from depotrcm.project.models.fits.selection import Selection as Selection
from depotrcm.project.storage import Collection, Edit, Snapshot
from depotrcm.records.faults import FaultLog, Group
from depotrcm.records.lives import Lives


class LeftOut(Frozen):
    """A life that no fit of its component uses. `life` describes it as it was on that day."""

    key: str
    failed: bool
    life: str
    reason: str
    on: date

    def __str__(self) -> str:
        return f"{self.life}, left out on {day(self.on)}: {self.reason}"


class LivesLeftOut(Frozen):
    lives: tuple[LeftOut, ...] = ()


LEFT_OUT = Collection("lives_left_out", LivesLeftOut)


@dataclass(frozen=True, eq=False)
class Sample:
    """The lives to fit, in `group`. `recorded` holds them as the book has them, row for row.

    With a `regression`, the lives in `group` are stretched to the values that the selection gives.
    `on_the_records` are the cautions that hold for any fit of these lives.
    """

    selection: Selection
    log: FaultLog
    group: Group
    recorded: Group
    left_out: tuple[LeftOut, ...]
    fingerprint: str
    details: str = ""
    regression: Regression | None = None
    on_the_records: tuple[Caution, ...] = ()

    def fitted(self, options: FitOptions, progress: Progress) -> Fitted:
        lives = self.group.lives
        if self.regression:
            fit = self.regression.fit(dict(self.selection.where), options.confidence, progress)
            return Fitted(fit, Calculator.of(fit, lives), 0.0)
        return Fitter(lives, progress, self.group.origins["mode"].to_numpy(dtype=object)).fitted(options)

    @property
    def from_events(self) -> bool:
        """Whether the lives come from the dated rows of a log, on which more can be tested."""
        return self.log.shape == "event log" and not self.selection.gaps

    @cached_property
    def cases(self) -> Cases:
        cases = Cases.of(self.log, self.group)
        used = [name for name, _ in self.selection.where]
        return replace(cases, columns=cases.columns.drop(columns=used, errors="ignore"))

    def _matching(self, numbers: bool) -> Lives:
        where = self.selection.where if numbers else self.selection.groups
        return self.group.lives.only(matches(self.group, where)) if self.regression else self.group.lives

    def cautions(self, fit: Fit, progress: Progress) -> tuple[Caution, ...]:
        found = check(self.cases, fit, progress, self._matching(numbers=False))
        return (
            self.on_the_records
            + found
            + (values_beyond(self.regression, dict(self.selection.where)) if self.regression else ())
        )

    def trust(self, fit: Fit, cautions: Sequence[Caution], progress: Progress) -> Trust:
        own, alike = self._matching(numbers=True), self._matching(numbers=False)
        return Trust.of(fit, self.group.lives, cautions, progress, own, alike)

    def failures_in(self, months: Sequence[int]) -> tuple[int, ...]:
        """Return the place among the book's events of each failure in those months of the year."""
        ended = pd.DatetimeIndex(ended_on(self.log, self.group))
        chosen = ended.month.isin(months) & ~self.group.lives.suspended
        return tuple(self.group.origins["closed_by"][chosen].tolist())

    def warnings(self, cautions: Sequence[Caution] = ()) -> tuple[str, ...]:
        """Return what to know before trusting a life distribution of these lives, less any echo of `cautions`."""
        if self.regression or any(caution.withholds for caution in cautions):
            return self.group.warnings
        whole = self.log.groups[self.selection.component]
        if not self.selection.gaps or whole.recurrences is None:
            return (*self.group.warnings, *drift_warnings(self.log, self.recorded))
        trend = trend_of(self.log, whole)
        return (*self.group.warnings, *trend.warnings[: abs(trend.drift)])


def left_out_of(snapshot: Snapshot, component: str) -> tuple[LeftOut, ...]:
    return snapshot[LEFT_OUT].get(component, LivesLeftOut()).lives


def fingerprint_of(snapshot: Snapshot, selection: Selection) -> str | None:
    """Return the digest of the lives of a selection, or None if it is gone."""
    component = components(snapshot).get(selection.component)
    if component is None:
        return None
    return component.modes.get(selection.mode) if selection.mode else component.fingerprint


def sample_of(snapshot: Snapshot, selection: Selection) -> Sample:
    """Return today's lives for a selection. This may read the book, so call it in the background."""
    log, fingerprint = fault_log(snapshot), fingerprint_of(snapshot, selection)
    if log is None or fingerprint is None or selection.component not in log.groups:
        raise InputError(f"{selection.name} is no longer in the fault book.")
    group = log.groups[selection.component]
    if selection.gaps and group.recurrences:
        if not group.recurrences.timed:
            raise InputError("The book gives only totals, so the gaps between the failures are not known.")
        group = replace(gaps_between(group.name, group.recurrences), warnings=group.warnings)
    left_out = left_out_of(snapshot, selection.component)
    recorded = _without(group, left_out) if left_out and len(group.lives) else group
    group = recorded.of_mode(selection.mode) if selection.mode else recorded
    if len(group.lives) < len(recorded.lives):
        recorded = only(recorded, recorded.origins["key"].isin(group.origins["key"]).to_numpy())
    if selection.worn:
        group = replace(group, lives=group.lives.counting_worn(as_failures=True))
    if selection.inspection_interval:
        group = replace(group, lives=inspected(group.lives, selection.inspection_interval))
    details = details_today(snapshot, selection.component)
    cautions = [
        caution
        for caution in record_cautions(snapshot, selection.component)
        if not selection.settles(caution)
    ]
    sample = Sample(selection, log, group, recorded, left_out, fingerprint, details, None, tuple(cautions))
    return _narrowed(sample)


def _narrowed(sample: Sample) -> Sample:
    selection, log = sample.selection, sample.log

    def keeping(chosen: Mask, lives: Lives | None = None) -> Sample:
        group = only(sample.group, chosen)
        group = group if lives is None else replace(group, lives=lives)
        return replace(sample, group=group, recorded=only(sample.recorded, chosen))

    if selection.without:
        sample = keeping(~sample.group.origins["asset"].isin(selection.without).to_numpy())
    if selection.since:
        sample = keeping(in_place_from(log, sample.group) >= np.datetime64(selection.since))
    if selection.joined:
        lives, kept = repeats_joined(sample.group.lives, after_repair(log, sample.group), selection.joined)
        sample = keeping(kept, lives)
    if selection.where and selection.one_shape:
        regression = Regression(sample.group.lives, _columns(sample.group, selection.where))
        sample = replace(
            keeping(regression.used, regression.lives_at(dict(selection.where))), regression=regression
        )
    elif selection.where:
        sample = keeping(matches(sample.group, selection.where))
    return sample


def _columns(group: Group, where: Sequence[tuple[str, str | float]]) -> pd.DataFrame:
    """Return the columns that `where` names, as groups where its value is text."""
    table, chosen = all_columns(group), {}
    for name, value in where:
        if name not in table:
            raise InputError(f"The fault book no longer has the column {name}.")
        if not isinstance(value, str) and not is_numeric(table[name]):
            raise InputError(f"The column {name} no longer holds only numbers. Correct it in the fault book.")
        chosen[name] = as_groups(table[name]) if isinstance(value, str) else table[name]
    return pd.DataFrame(chosen, index=table.index)


def matches(group: Group, where: Sequence[tuple[str, str | float]]) -> Mask:
    """Return which of a component's lives have all these values."""
    table, chosen = _columns(group, where), np.ones(len(group.lives), dtype=bool)
    for name, value in where:
        chosen &= (table[name] == value).to_numpy()
    return chosen


def _without(group: Group, left_out: tuple[LeftOut, ...]) -> Group:
    """A running part that was left out comes back once it has failed: the reason was given for another fact."""
    keys, failed = group.origins["key"], ~group.lives.suspended
    dropped = np.zeros(len(failed), dtype=bool)
    for ended in (True, False):
        dropped |= (failed == ended) & keys.isin(
            [life.key for life in left_out if life.failed == ended]
        ).to_numpy()
    kept = only(group, ~dropped)
    if (lost := len(left_out) - int(dropped.sum())) <= 0:
        return kept
    warning = (
        f"The book no longer has {counted(lost, 'life', 'lives')} as left out here. Check the Lives page."
    )
    return replace(kept, warnings=(*kept.warnings, warning))


def leave_out(snapshot: Snapshot, sample: Sample, place: int, reason: str) -> Edit:
    """Return the edit that takes the life at `place` in `sample` out of every fit of its component."""
    if not reason.strip():
        raise InputError("Give the reason for leaving this life out. It is kept with the fit.")
    recorded, component = sample.recorded, sample.selection.component
    life = LeftOut(
        key=str(recorded.origins["key"].iloc[place]), failed=not recorded.lives.suspended[place],
        life=life_described(recorded, place, sample.log.unit), reason=reason.strip(), on=date.today(),
    )  # fmt: skip
    others = [other for other in left_out_of(snapshot, component) if other.key != life.key]
    return Edit(f"Leave out a life of {component}").put(
        LEFT_OUT, component, LivesLeftOut(lives=(*others, life))
    )


def put_back(snapshot: Snapshot, component: str, key: str) -> Edit:
    others = tuple(life for life in left_out_of(snapshot, component) if life.key != key)
    return Edit(f"Put back a life of {component}").put(LEFT_OUT, component, LivesLeftOut(lives=others))
