"""The log-likelihood of two parameters, and its peak.

Ages are rescaled to y, and z = exp(steepness) × y + level. For each steepness the likelihood has one best
level; the search for the peak runs along that ridge. Values leave out a constant, see `Surface.constant`.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from depotrcm.base.arrays import Floats
from depotrcm.base.progress import Progress
from depotrcm.life.fitting.families import GAMMA, WEIBULL, Family
from depotrcm.life.fitting.search import STRIDE, Evaluate, Summit, climb, descend, together
from depotrcm.life.fitting.terms import Terms

_FLATTEST_SLOPE = 0.004
_FURTHEST_LEVEL = 1e13


class NoPeak(Exception):
    """The likelihood keeps rising, or stays level, as the spread of life shrinks (`steep`) or grows."""

    def __init__(self, steep: bool) -> None:
        super().__init__()
        self.steep = steep


class Ridge(NamedTuple):
    """For each steepness: the best level, the likelihood there, and its curvature in the level."""

    level: Floats
    value: Floats
    curvature: Floats


class Surface:
    """Any family's likelihood. Use it with floating-point warnings off: far tails overflow harmlessly."""

    def __init__(self, family: Family, terms: Terms, progress: Progress) -> None:
        self.family, self._terms, self._progress = family, terms, progress
        failed, survived, entered, between = terms.failed, terms.survived, terms.entered, terms.between
        seen = np.concatenate([failed.ages, between.upper, survived.ages, entered.ages])
        youngest, self._oldest = float(seen.min()), float(seen.max())
        self._exact, self._failures = float(failed.counts.sum()), terms.failures
        self._unit = 1.0 if family.logarithmic else self._oldest
        self._origin = self._oldest
        ends = self._rescaled(seen[: len(failed.ages) + len(between.upper)])
        shares = np.concatenate([failed.counts, between.counts]) / self._failures
        centre = float(shares @ ends)
        self._range = max(-float(self._rescaled(np.array(youngest))), 1e-15)
        spread = math.sqrt(shares @ (ends - centre) ** 2)
        self.limits = (math.log(min(_FLATTEST_SLOPE, 0.1 / self._range)), math.log(1e10 / self._range))
        self._first_guess = -math.log(spread if spread > 1e-9 * self._range else self._range)
        self._prepare(centre)

    def _rescaled(self, ages: Floats) -> Floats:
        return np.log(ages / self._origin) if self.family.logarithmic else (ages - self._origin) / self._unit

    def _prepare(self, centre: float) -> None:
        terms = self._terms
        self._origin *= math.exp(centre) if self.family.logarithmic else 1 + centre
        self._failed = self._rescaled(terms.failed.ages)
        self._lasted = self._rescaled(np.concatenate([terms.survived.ages, terms.entered.ages]))
        self._lasted_counts = np.concatenate([terms.survived.counts, -terms.entered.counts])
        lower = terms.between.lower
        # Whatever the model, a part found failed at its first inspection may have failed at any earlier age.
        self._lower = np.where(lower > 0, self._rescaled(lower), -np.inf)
        self._upper = self._rescaled(terms.between.upper)
        self._last_level = 0.0

    @property
    def constant(self) -> float:
        """What a value lacks of the log-likelihood on the data's own scale."""
        ages, counts = self._terms.failed
        return (
            -float(counts @ np.log(ages)) if self.family.logarithmic else -self._exact * math.log(self._unit)
        )

    def standard(self, steepness: Floats, level: Floats) -> tuple[Floats, Floats]:
        """Return the family's slope and middle, in the data's own unit."""
        slope = np.exp(steepness) / self._unit
        return slope, (math.log(self._origin) if self.family.logarithmic else self._origin) - level / slope

    def _slices(self, steepness: Floats) -> tuple[Evaluate, list[float]]:
        """Return the likelihood as a function of the level at each steepness, and a level to start from."""
        slopes, family, terms = np.exp(steepness), self.family, self._terms

        def values(which: NDArray[np.intp], levels: Floats) -> Floats:
            self._progress.check()
            slope, level = slopes[which, None], levels[:, None]
            total = self._exact * steepness[which]
            total += family.log_density(slope * self._failed + level, slope) @ terms.failed.counts
            if len(self._lasted):
                total += family.log_above(slope * self._lasted + level, slope) @ self._lasted_counts
            if len(self._upper):
                gaps = self._log_gaps(slope * self._lower + level, slope * self._upper + level, slope)
                total += gaps @ terms.between.counts
            return total

        return values, [self._last_level] * len(steepness)

    def _log_gaps(self, lower: Floats, upper: Floats, slope: Floats) -> Floats:
        """Return ln(1 − R(upper) / R(lower)), from F where R rounds to 1."""
        family = self.family
        at_upper = family.log_above(upper, slope)
        gaps = np.log(-np.expm1(at_upper - family.log_above(lower, slope)))
        if (young := at_upper > -1e-200).any():
            below = family.log_below(upper, slope)
            gaps = np.where(young, below + np.log(-np.expm1(family.log_below(lower, slope) - below)), gaps)
        return np.asarray(gaps)

    def _stride(self, steepness: float) -> Callable[[float], float]:
        """Return the width of the differences in the level, which follows how fast the likelihood bends."""
        slope = math.exp(steepness)
        if self.family is GAMMA:
            return lambda _: STRIDE * min(slope, 1.0)
        if self.family is not WEIBULL and slope * self._range < 1:
            return lambda level: STRIDE * max(abs(level), 1.0)
        return lambda _: STRIDE

    def _summits(self, steepness: Floats) -> tuple[Evaluate, list[Summit]]:
        values, starts = self._slices(steepness)
        searches = [
            climb(start, -_FURTHEST_LEVEL, _FURTHEST_LEVEL, self._stride(each))
            for start, each in zip(starts, steepness.tolist(), strict=True)
        ]
        summits = together(searches, values)
        self._last_level = max(summits, key=lambda summit: summit.value).at
        return values, summits

    def ridge(self, steepness: Floats) -> Ridge:
        return Ridge(*np.array(self._summits(steepness)[1]).T)

    def heights(self, _: NDArray[np.intp], steepness: Floats) -> Floats:
        """Return the profile likelihood of the steepness."""
        return self.ridge(steepness).value

    def grid(self, steepness: Floats, levels: Floats) -> Floats:
        """Return the likelihood at a row of `levels` for each steepness."""
        values, _ = self._slices(steepness)
        return np.array([values(np.full(len(row), place), row) for place, row in enumerate(levels)])

    def edges(self, steepness: Floats, floor: float) -> tuple[Floats, Floats]:
        """Return the lowest and the highest level, at each steepness, whose likelihood reaches `floor`."""
        values, summits = self._summits(steepness)
        searches = [descend(top, floor, side * _FURTHEST_LEVEL) for top in summits for side in (-1, 1)]
        found = np.array(together(searches, lambda which, levels: values(which // 2, levels)))
        return found[::2], found[1::2]

    def peak(self, start: float | None = None) -> Summit:
        """Return the steepness of greatest likelihood, or raise NoPeak."""
        low, high = self.limits
        start = self._first_guess if start is None else start
        if len(self._terms.entered.ages):
            # Only late entry can give the ridge more than one top.
            scan = np.linspace(low, min(max(self._first_guess, low) + 3, high), 12)
            start = float(scan[np.argmax(np.nan_to_num(self.ridge(scan).value, nan=-np.inf))])
        for _ in range(8):
            (top,) = together([climb(start, low, high)], self.heights)
            sides = np.array([max(top.at - 0.7, low), min(top.at + 0.7, high)])
            falls = top.value - self.ridge(sides).value
            noise = 1e-7 + 1e-12 * abs(top.value)
            if falls.min() > noise and top.curvature > 0:
                return top
            if not falls.min() < -noise:
                break
            start = float(sides[falls.argmin()])
        raise NoPeak(steep=bool(falls[1] <= noise and top.at + math.log(self._range) > 0))


class WeibullSurface(Surface):
    """The Weibull's likelihood, in which the level enters only through exp(level) × Σ count × age^shape.

    With no intervals the best level is known outright, which leaves one equation in the shape.
    """

    def __init__(self, terms: Terms, progress: Progress) -> None:
        super().__init__(WEIBULL, terms, progress)

    def _prepare(self, centre: float) -> None:
        failed, survived, entered = self._terms.failed, self._terms.survived, self._terms.entered
        ages = np.concatenate([failed.ages, survived.ages, entered.ages])
        # Measured from the oldest survivor, no power of an age can overflow.
        self._origin = float(ages.max()) if len(ages) else self._oldest
        self._lasted = self._rescaled(ages)
        self._lasted_counts = np.concatenate([failed.counts, survived.counts, -entered.counts])
        self._failed_sum = float(failed.counts @ self._lasted[: len(failed.ages)])
        lower, upper, _ = self._terms.between
        self._upper, self._widths = self._rescaled(upper), np.log1p((upper - lower) / lower)

    def _exposure(self, slopes: Floats) -> Floats:
        return np.asarray(np.exp(slopes[:, None] * self._lasted) @ self._lasted_counts)

    def _slices(self, steepness: Floats) -> tuple[Evaluate, list[float]]:
        slopes, counts = np.exp(steepness), self._terms.between.counts
        log_exposure = np.log(self._exposure(slopes))
        fixed = self._exact * steepness + slopes * self._failed_sum
        log_gaps = slopes[:, None] * self._upper + np.log(-np.expm1(-slopes[:, None] * self._widths))

        def values(which: NDArray[np.intp], levels: Floats) -> Floats:
            self._progress.check()
            gaps = WEIBULL.log_below(log_gaps[which] + levels[:, None], slopes) @ counts
            return fixed[which] + self._exact * levels - np.exp(levels + log_exposure[which]) + gaps

        halves = np.log(np.exp(np.minimum(log_gaps, 3.0)) @ counts / 2)
        return values, np.nan_to_num(math.log(self._failures) - np.logaddexp(log_exposure, halves)).tolist()

    def ridge(self, steepness: Floats) -> Ridge:
        if len(self._upper):
            return super().ridge(steepness)
        slopes, failures = np.exp(steepness), self._exact
        level = np.log(failures / self._exposure(slopes))
        value = failures * (steepness + level - 1) + slopes * self._failed_sum
        return Ridge(level, value, np.full(len(level), failures))

    def edges(self, steepness: Floats, floor: float) -> tuple[Floats, Floats]:
        if len(self._upper):
            return super().edges(steepness, floor)
        # A step u from the best level loses failures × (e^u − 1 − u). Newton's method finds both roots.
        level, value, _ = self.ridge(steepness)
        loss = np.maximum((value - floor) / self._exact, 1e-18)
        root = np.sqrt(2 * loss)
        step = np.array([-root - loss / 3, np.log1p(root + loss / 1.5)])
        for _step in range(4):
            rise = np.expm1(step)
            step -= (rise - step - loss) / rise
        return level + step[0], level + step[1]


def surface_of(family: Family, terms: Terms, progress: Progress) -> Surface:
    return WeibullSurface(terms, progress) if family is WEIBULL else Surface(family, terms, progress)
