"""Counting a task's checks, findings and failures over the gaps in which all three are known."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.base.units import Unit
from depotrcm.project.operations.checks.failures import Failures
from depotrcm.project.operations.checks.gaps import DEFECT, Gaps, Strand, stamp
from depotrcm.project.operations.checks.trend import FEWEST_EVENTS, rise_of

# Gaps that differ by less than this share are kept as one length, their mean.
_ALIKE = 0.02


@dataclass(frozen=True)
class Counts:
    """`gaps` pairs each length with the checks that ended one. `rise` is today's rate over the mean rate.

    The rest could not be counted. `unplaced` failures are the task's own, but in no counted gap. `unsorted` ones may
    be of another mode, and `stray` ones are unsorted under another component's name.
    """

    gaps: tuple[tuple[float, int], ...]
    found: int
    failures: int
    rise: float
    unplaced: int
    unsorted: int
    stray: int
    without_result: int
    unwatched: int
    unmeasured: int

    @property
    def trend_tested(self) -> bool:
        return self.found + self.failures >= FEWEST_EVENTS


class _Sums:
    """A strand's gaps under one watch of the fault book, summed as the visits' own results have them."""

    def __init__(self, strand: Strand, unit: Unit, watched: Floats) -> None:
        self.watched, self.length = watched, strand.km if unit == "km" else strand.days
        began, ended = watched[:, strand.vehicle]
        measured, seen = self.length > 1e-3, (strand.day - strand.days >= began) & (strand.day <= ended)
        self.usable: Mask = measured & seen
        self.unwatched, self.unmeasured = (
            int((measured & ~seen).sum()),
            int((~measured & (strand.days > 0)).sum()),
        )
        steps = np.round(np.log(np.where(measured, self.length, 1)) / _ALIKE).astype(np.int16)
        self._lowest = int(steps.min(initial=0))
        self._bin, self._bins = steps - self._lowest, int(steps.max(initial=0)) - self._lowest + 1
        counted = np.flatnonzero(self.usable & (strand.outcome > 0))
        self.table = self.of(counted)
        days, self._day = np.unique(strand.day, return_inverse=True)
        self._days = len(days)
        self.length_by_day = self.by_day(counted, self.length[counted])
        self.found_by_day = self.by_day(np.flatnonzero(self.usable & (strand.outcome == DEFECT)))
        unwatched = np.flatnonzero(measured & ~seen & (strand.outcome > 0))
        self.is_unwatched: Mask = measured & ~seen
        self.unwatched_length = self.by_day(unwatched, self.length[unwatched])
        self.unwatched_found = self.by_day(unwatched[strand.outcome[unwatched] == DEFECT])
        self._totals: dict[int, tuple[Floats, int]] = {}
        self.without_result = int((self.usable & (strand.outcome == 0)).sum())
        self.first = np.full(watched.shape[1] + 1, strand.day.min(initial=np.inf))
        starts = np.flatnonzero(np.isnan(strand.days))
        self.first[strand.vehicle[starts]] = strand.day[starts]

    def of(self, places: Places) -> Floats:
        """Return the number and the total length of these gaps, by their length."""
        return np.array(
            [np.bincount(self._bin[places], w, self._bins) for w in (None, self.length[places])], float
        )

    def by_day(self, places: Places, weights: Floats | Places | None = None) -> Floats:
        """Return a sum over these gaps for each day on which a gap ended."""
        return np.bincount(self._day[places], weights, self._days).astype(float)

    def total_since_the_first_check(self, rows: Floats) -> int:
        """Count some failures that many tasks share. The rows are kept, so that their id stays theirs."""
        if id(rows) not in self._totals:
            self._totals[id(rows)] = rows, int(_since_the_first_check(rows, self)[:, 2].sum())
        return self._totals[id(rows)][1]


def counted_record(gaps: Gaps, failures: Failures, watched: Floats, unit: Unit) -> Counts:
    """A gap counts only if the check that ended it has a result, and the fault book watched all of it."""
    strand, key = gaps.strand, (unit, id(watched))
    if key not in strand.known:
        strand.known[key] = _Sums(strand, unit, watched)
    sums = cast(_Sums, strand.known[key])
    places, defects = gaps.places[sums.usable[gaps.places]], gaps.defects[sums.usable[gaps.places]]
    answered = places[strand.outcome[places] == 0]
    numbers, totals = sums.table + sums.of(answered)
    own, unsorted = (_since_the_first_check(rows, sums) for rows in (failures.own, failures.unsorted))
    gap, is_counted = _gap_of_each(own, gaps, sums)
    missed = sums.by_day(gap[is_counted], own[is_counted, 2])
    found = sums.found_by_day + sums.by_day(places, defects - (strand.outcome[places] == DEFECT))
    covered = sums.length_by_day + sums.by_day(answered, sums.length[answered])
    placed = int(missed.sum())
    return Counts(
        gaps=tuple(
            (float(f"{t / n:.9g}"), int(n))
            for n, t in zip(numbers[numbers > 0], totals[numbers > 0], strict=True)
        ),
        found=int(found.sum()),
        failures=placed,
        rise=max(rise_of(covered, found, missed), _rise_of_findings(gaps, sums, covered, found))
        if covered.any()
        else 1.0,
        unplaced=int(own[:, 2].sum()) - placed,
        unsorted=int(unsorted[:, 2].sum()),
        stray=sum(map(sums.total_since_the_first_check, failures.stray)),
        without_result=sums.without_result - len(answered),
        unwatched=sums.unwatched,
        unmeasured=sums.unmeasured,
    )


def _rise_of_findings(gaps: Gaps, sums: _Sums, covered: Floats, found: Floats) -> float:
    """Return today's rate of findings over the counted one. Checks after the fault book ends show that rate too."""
    if not sums.unwatched:
        return 1.0
    own = sums.is_unwatched[gaps.places]
    places, outcomes = gaps.places[own], gaps.strand.outcome[gaps.places[own]]
    answered = places[outcomes == 0]
    all_covered = covered + sums.unwatched_length + sums.by_day(answered, sums.length[answered])
    all_found = found + sums.unwatched_found + sums.by_day(places, gaps.defects[own] - (outcomes == DEFECT))
    rise = rise_of(all_covered, all_found, np.zeros(len(all_found)))
    if rise == 1:
        return 1.0
    counted_rate = max(found.sum(), 1) / covered.sum()
    return max(float(f"{rise * all_found.sum() / all_covered.sum() / counted_rate:.4g}"), 1.0)


def _since_the_first_check(rows: Floats, sums: _Sums) -> Floats:
    return np.asarray(rows[~(rows[:, 1] <= sums.first[rows[:, 0].astype(np.intp)])])


def _gap_of_each(rows: Floats, gaps: Gaps, sums: _Sums) -> tuple[Places, Mask]:
    """Return each failure's gap, and whether that counts. One on the day of a check is in the gap which that ended."""
    strand, vehicle = gaps.strand, rows[:, 0].astype(np.intp)
    if not len(strand.day):
        return np.zeros(len(rows), np.intp), np.zeros(len(rows), bool)
    at = np.searchsorted(strand.stamps, stamp(vehicle, rows[:, 1]))
    ended, at = at < len(strand.day), np.minimum(at, len(strand.day) - 1)
    return at, ended & (strand.vehicle[at] == vehicle) & sums.usable[at] & (gaps.outcome_at(at) > 0)
