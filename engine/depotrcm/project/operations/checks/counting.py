"""Counting a task's checks, findings and failures over the gaps in which all three are known."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.base.units import Unit
from depotrcm.project.operations.checks.failures import Failures
from depotrcm.project.operations.checks.gaps import DEFECT, Gaps, Strand, stamp

# Gaps that differ by less than this share are kept as one length, their mean.
_ALIKE = 0.02


@dataclass(frozen=True)
class Counts:
    """`gaps` pairs each length with the checks that ended one. The last five are what could not be counted.

    `unplaced` failures are the task's own, but in no counted gap. `unsorted` ones may be of another mode.
    """

    gaps: tuple[tuple[float, int], ...]
    found: int
    failures: int
    unplaced: int
    unsorted: int
    without_result: int
    unwatched: int
    unmeasured: int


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
        self.table = self.of(np.flatnonzero(self.usable & (strand.outcome > 0)))
        self.found = int((self.usable & (strand.outcome == DEFECT)).sum())
        self.without_result = int((self.usable & (strand.outcome == 0)).sum())
        self.first = np.full(watched.shape[1] + 1, strand.day.min(initial=np.inf))
        starts = np.flatnonzero(np.isnan(strand.days))
        self.first[strand.vehicle[starts]] = strand.day[starts]

    def of(self, places: Places) -> Floats:
        """Return the number and the total length of these gaps, by their length."""
        return np.array(
            [np.bincount(self._bin[places], w, self._bins) for w in (None, self.length[places])], float
        )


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
    placed = int(own[_in_a_counted_gap(own, gaps, sums), 2].sum())
    return Counts(
        gaps=tuple(
            (float(f"{t / n:.9g}"), int(n))
            for n, t in zip(numbers[numbers > 0], totals[numbers > 0], strict=True)
        ),
        found=sums.found - int((strand.outcome[places] == DEFECT).sum()) + int(defects.sum()),
        failures=placed,
        unplaced=int(own[:, 2].sum()) - placed,
        unsorted=int(unsorted[:, 2].sum()),
        without_result=sums.without_result - len(answered),
        unwatched=sums.unwatched,
        unmeasured=sums.unmeasured,
    )


def _since_the_first_check(rows: Floats, sums: _Sums) -> Floats:
    return np.asarray(rows[~(rows[:, 1] <= sums.first[rows[:, 0].astype(np.intp)])])


def _in_a_counted_gap(rows: Floats, gaps: Gaps, sums: _Sums) -> Mask:
    """A failure on the day of a check belongs to the gap which that check ended."""
    strand, vehicle = gaps.strand, rows[:, 0].astype(np.intp)
    if not len(strand.day):
        return np.zeros(len(rows), bool)
    at = np.searchsorted(strand.stamps, stamp(vehicle, rows[:, 1]))
    ended, at = at < len(strand.day), np.minimum(at, len(strand.day) - 1)
    return np.asarray(ended & (strand.vehicle[at] == vehicle) & sums.usable[at] & (gaps.outcome_at(at) > 0))
