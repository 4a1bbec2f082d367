"""Lives sorted into the terms of their likelihood, and condensed where they are many."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from depotrcm.base.arrays import Floats
from depotrcm.records.lives import Lives

_MOST_AGES = 1500
_MOST_INTERVALS = 3000
_WIDTH_CELLS = 6
# Narrower than this, relative to its age, an interval's chance is lost in rounding. It counts as exact.
_NARROWEST = 1e-9


class Weighted(NamedTuple):
    ages: Floats
    counts: Floats


class Intervals(NamedTuple):
    lower: Floats
    upper: Floats
    counts: Floats


@dataclass(frozen=True, eq=False)
class Terms:
    """ln L = Σ ln f(failed) + Σ ln R(survived) − Σ ln R(entered) + Σ ln(1 − R(upper) / R(lower)).

    A part that failed in an interval has also `survived` to its start.
    """

    failed: Weighted
    survived: Weighted
    entered: Weighted
    between: Intervals

    @classmethod
    def of(cls, lives: Lives) -> "Terms":
        lower, upper, count, entry = lives.lower, lives.upper, lives.count, lives.entry
        exact = upper <= lower * (1 + _NARROWEST)
        # A life that ends where it entered would add and take away the same term.
        lasted = ~exact & (lower > entry)
        late = (entry > 0) & (exact | lasted)
        between = np.flatnonzero(~exact & ~lives.suspended)

        def chosen(ages: Floats, mask: NDArray[np.bool_]) -> Weighted:
            rows = np.flatnonzero(mask)
            return _condensed(ages[rows], count[rows])

        return cls(
            chosen(lower, exact),
            chosen(lower, lasted),
            chosen(entry, late),
            _condensed_intervals(lower[between], upper[between], count[between]),
        )

    @property
    def failures(self) -> float:
        return float(self.failed.counts.sum() + self.between.counts.sum())

    def after(self, location: float) -> "Terms":
        """Return the terms with ages counted from `location`, which lies before the first failure."""

        def shifted(part: Weighted) -> Weighted:
            later = part.ages > location
            return Weighted(part.ages[later] - location, part.counts[later])

        lower, upper, counts = self.between
        return Terms(
            Weighted(self.failed.ages - location, self.failed.counts),
            shifted(self.survived),
            shifted(self.entered),
            Intervals(np.maximum(lower - location, 0.0), upper - location, counts),
        )


def _condensed(ages: Floats, counts: Floats) -> Weighted:
    """Return about 800 weighted ages over which any smooth function has the same sum, to about 1 in 10^8."""
    if len(ages) <= _MOST_AGES:
        return Weighted(ages, counts)
    if counts.min() == counts.max():
        ages = np.sort(ages)
    else:
        order = np.argsort(ages)
        ages, counts = ages[order], counts[order]
    starts = _bin_starts(ages, 150)
    sizes = np.diff(starts, append=len(ages))
    nodes, shares = _two_points(ages / np.repeat(ages[starts], sizes) - 1, counts, starts)
    weights = shares * np.add.reduceat(counts, starts)
    return Weighted((ages[starts] * (1 + nodes))[weights > 0], weights[weights > 0])


def _bin_starts(ages: Floats, bins: int) -> NDArray[np.intp]:
    """Return where each bin of the sorted `ages` starts. Bins are narrow in rank and in age, and at both ends."""
    size = len(ages)
    tail = np.geomspace(1, size / 8, bins // 2).astype(np.intp)
    by_age = np.searchsorted(ages, np.geomspace(ages[0], ages[-1], bins)[:-1])
    starts = np.unique(np.concatenate([np.arange(bins) * size // bins, tail, size - tail, by_age]))
    return starts[starts < size]


def _two_points(values: Floats, counts: Floats, starts: NDArray[np.intp]) -> tuple[Floats, Floats]:
    """Return each bin's Gauss rule: two values, and their shares, with the bin's first three moments."""
    total = np.add.reduceat(counts, starts)
    mean = np.add.reduceat(counts * values, starts) / total
    offsets = values - np.repeat(mean, np.diff(starts, append=len(values)))
    squares = counts * offsets * offsets
    variance = np.add.reduceat(squares, starts) / total
    spread = variance > 1e-30
    lean = np.add.reduceat(squares * offsets, starts) / total / np.where(spread, 2 * variance, np.inf)
    half = np.sqrt(lean**2 + variance)
    first = np.where(spread, np.clip(0.5 + lean / np.where(spread, 2 * half, 1.0), 0.0, 1.0), 1.0)
    return np.stack([mean + lean - half, mean + lean + half]), np.stack([first, 1 - first])


def _condensed_intervals(lower: Floats, upper: Floats, counts: Floats) -> Intervals:
    if len(lower) < 20:
        return Intervals(lower, upper, counts)
    pairs, places = np.unique(upper + 1j * lower, return_inverse=True)
    lower, upper, counts = pairs.imag, pairs.real, np.bincount(places, counts).astype(float)
    if len(lower) <= _MOST_INTERVALS:
        return Intervals(lower, upper, counts)
    from_new = lower == 0
    first = _condensed(upper[from_new], counts[from_new])
    later = Intervals(lower[~from_new], upper[~from_new], counts[~from_new])
    if len(later.lower) > _MOST_AGES:
        later = _in_cells(*later)
    return Intervals(*map(np.concatenate, zip((np.zeros(len(first.ages)), *first), later, strict=True)))


def _in_cells(lower: Floats, upper: Floats, counts: Floats) -> Intervals:
    """Return four intervals for each cell of like age and like width. `upper` is sorted."""
    ends, widths = np.log(upper), np.log(np.log(upper / lower))
    starts = _bin_starts(upper, 50)
    bins = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(upper)))
    least, most = (extreme.reduceat(widths, starts)[bins] for extreme in (np.minimum, np.maximum))
    cells = bins * _WIDTH_CELLS + ((widths - least) / (most - least + 1e-9) * _WIDTH_CELLS).astype(np.intp)
    order = np.argsort(cells, kind="stable")
    ends, widths, counts = ends[order], widths[order], counts[order]
    _, starts, cells = np.unique(cells[order], return_index=True, return_inverse=True)
    total = np.add.reduceat(counts, starts)
    centre = np.add.reduceat(counts * ends, starts) / total
    ends = ends - centre[cells]
    variance = np.add.reduceat(counts * ends * ends, starts)
    tilt = np.add.reduceat(counts * ends * widths, starts) / np.where(variance > 1e-16, variance, np.inf)
    end_nodes, end_shares = _two_points(ends, counts, starts)
    width_nodes, width_shares = _two_points(widths - tilt[cells] * ends, counts, starts)
    weights = total * end_shares[:, None] * width_shares
    new_upper = np.broadcast_to(np.exp(centre + end_nodes)[:, None], weights.shape)
    new_lower = new_upper * np.exp(-np.exp(width_nodes + tilt * end_nodes[:, None]))
    return Intervals(new_lower[weights > 0], new_upper[weights > 0], weights[weights > 0])
