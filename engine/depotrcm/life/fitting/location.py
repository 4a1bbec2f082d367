"""The three-parameter Weibull: a two-parameter fit at each location, and a search over the locations.

The search runs on the nearness ln(first / (first − location)), where `first` is the age of the first failure.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy

from depotrcm.base.progress import Progress
from depotrcm.life.bounds.region import RatioRegion, allowance, ring_of, spacing
from depotrcm.life.fitting.families import WEIBULL
from depotrcm.life.fitting.search import Summit
from depotrcm.life.fitting.surface import NoPeak, WeibullSurface
from depotrcm.life.fitting.terms import Terms
from depotrcm.records.lives import Lives

_RINGS = 12
# Past this many failures a spacing is so narrow that the density stands in for it.
_MOST_SPACINGS = 500


class Slice(NamedTuple):
    """The best two-parameter fit at one location, with its log-likelihood on the data's own scale."""

    location: float
    surface: WeibullSurface
    peak: Summit
    value: float


class LocationProfile:
    """The likelihood of the location, from 0 to the first failure.

    `top` is the nearness of its highest local maximum, or None where it only rises or stays level.
    """

    def __init__(self, lives: Lives, progress: Progress) -> None:
        self._terms, self._progress = Terms.of(lives), progress
        self._first = float(lives.upper.min())
        self._unbounded = bool((lives.lower[lives.upper == self._first] == self._first).any())
        later = lives.upper[lives.upper > self._first].min(initial=2 * self._first)
        self._nearest = min(math.log(self._first / (later - self._first)) + 14, 28.0)
        self._slices: dict[float, Slice] = {}
        self._start: float | None = None
        self._scan = self._scanned()
        self.top = self._top()

    def at(self, nearness: float) -> Slice:
        if nearness not in self._slices:
            self._progress.check()
            location = -self._first * math.expm1(-nearness)
            surface = WeibullSurface(self._terms.after(location), self._progress)
            peak = surface.peak(self._start)
            self._start = peak.at
            self._slices[nearness] = Slice(location, surface, peak, peak.value + surface.constant)
        return self._slices[nearness]

    def _height(self, nearness: float) -> float:
        try:
            return self.at(nearness).value
        except NoPeak:
            return -1e300

    def _scanned(self) -> list[float]:
        """Return nearnesses up to the first failure, or to where the likelihood starts its endless rise."""
        scan, nearness = [0.0], 0.15
        self.at(0.0)
        while nearness < self._nearest:
            try:
                peak = self.at(nearness).peak
            except NoPeak:
                break
            scan.append(nearness)
            if self._unbounded and peak.at < 0 and self._height(nearness) > self._height(scan[-2]):
                break
            nearness += min(0.15 + nearness / 3, 1.0)
        return scan

    def _top(self) -> float | None:
        scan, heights = self._scan, [self._height(nearness) for nearness in self._scan]
        noise = 1e-6 + 1e-12 * abs(heights[0])
        tops = [
            place
            for place, height in enumerate(heights[:-1])
            if height >= max(heights[max(place - 1, 0) : place + 2]) and height > min(heights[place:]) + noise
        ]
        if not tops:
            return None
        best = max(tops, key=heights.__getitem__)
        if not self._unbounded and heights[-1] > heights[best] - noise:
            return None
        if best == 0 and self._height(1e-4) <= heights[0] + noise * 1e-4:
            return 0.0
        around = (scan[max(best - 1, 0)], scan[best + 1])
        found = scipy.optimize.minimize_scalar(
            lambda x: -self._height(x), bounds=around, options={"xatol": 1e-6}
        ).x
        # The likelihood has a corner wherever the location passes the age of a suspension or an entry.
        ages = np.concatenate([self._terms.survived.ages, self._terms.entered.ages])
        corners = -np.log1p(-ages[ages < self._first] / self._first)
        near: list[float] = corners[abs(corners - found) < 1e-4][:3].tolist()
        return max([float(found), scan[best], *near], key=self._height)

    def region(self, top: float, confidence: float) -> RatioRegion:
        """Return the region around `top`. It stops short of the endless rise, which is no evidence."""
        floor = self._height(top) - allowance(confidence)
        nearer = [nearness for nearness in self._scan if nearness > top]
        if self._unbounded:
            nearer = nearer[: nearer.index(min(nearer, key=self._height)) + 1]
        low = self._crossing([top, *(each for each in reversed(self._scan) if each < top)], floor)
        high = self._crossing([top, *nearer], floor)
        places = (low + (high - low) * spacing(_RINGS)).tolist()
        slices = [self.at(nearness) for nearness in places if self._height(nearness) > floor - 1e-3]
        slices = slices or [self.at(top)]
        rings = [
            ring_of(each.surface, each.peak, min(floor - each.surface.constant, each.peak.value - 1e-4))
            for each in slices
        ]
        return RatioRegion(WEIBULL, rings, np.array([each.location for each in slices]))

    def _crossing(self, path: list[float], floor: float) -> float:
        """Return where the likelihood last falls to `floor` along `path`, or the path's end."""
        last = max(place for place, nearness in enumerate(path) if self._height(nearness) >= floor)
        if last == len(path) - 1:
            return path[-1]
        return float(
            scipy.optimize.brentq(lambda x: self._height(x) - floor, path[last], path[last + 1], xtol=1e-6)
        )


def spacings(lives: Lives) -> Lives:
    """Return lives whose likelihood is the product of spacings.

    Each failure becomes the interval since the failure before it, and one more part outlasts the last.
    Further failures at the same age keep their density, except at the first age, where it has no limit.
    """
    exact = lives.only(lives.exact)
    exact = exact.only(np.lexsort((exact.entry, exact.lower)))
    ages, firsts = np.unique(exact.lower, return_index=True)
    ages, firsts = ages[:_MOST_SPACINGS], firsts[:_MOST_SPACINGS]
    taken = np.zeros(len(exact))
    taken[firsts] = np.minimum(exact.count[firsts], 1.0)
    taken = np.where(exact.lower == ages[0], exact.count, taken)
    before = np.append(0.0, ages)[np.searchsorted(ages, exact.lower)]
    since = np.where(exact.entry < exact.lower, np.maximum(before, exact.entry), exact.lower)
    others = lives.only(~lives.exact)
    columns = [
        np.concatenate(parts)
        for parts in (
            (since, exact.lower, exact.lower[-1:], others.lower),
            (exact.upper, exact.upper, [np.inf], others.upper),
            (taken, exact.count - taken, [1.0], others.count),
            (exact.entry, exact.entry, exact.entry[-1:], others.entry),
        )
    ]
    return Lives(*(column[columns[2] > 0] for column in columns))
