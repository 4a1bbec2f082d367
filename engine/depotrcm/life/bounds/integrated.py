"""The likelihood integrated over a plain model's parameters, with weights under which bounds hold their level.

Where watching stops at a failure, or nothing is suspended, weighing ln(slope) and the middle evenly gives
Lawless's conditional bounds, which are exact for the Weibull, normal and lognormal however few the failures.
Where parts are watched for a set time and few fail, the failures' ages and their number are independent. The
shape's bounds are then exact with a further weight of the slope, and the number's nearly so with the square root
of the failures expected. `_openness` says how far a sample is of the second kind, and both weights are raised to it.
"""

import math
from functools import cache

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.life.bounds.region import steepness_range
from depotrcm.life.fitting.search import Summit
from depotrcm.life.fitting.surface import Surface, WeibullSurface
from depotrcm.life.fitting.terms import Terms

POINTS = 8192
_DEPTH = 14.0
_FINE = np.linspace(0, 1, 600)
_OFFSETS = np.sinh(np.linspace(-3, 2.8, 35))
# Watching counts as having stopped at the last failure until this many more failures were to be expected.
_STOPPED = 0.2


@cache
def even_points() -> Floats:
    """Return three rows of shares, any run of which fills the unit cube evenly."""
    steps = np.array([0.7548776662466927, 0.5698402909980532, math.sqrt(2) - 1])
    return np.asarray((0.5 + steps[:, None] * np.arange(POINTS)) % 1)


def _inverse(nodes: Floats, log_density: Floats, shares: Floats) -> tuple[Floats, float]:
    """Return the points below which lie `shares` of a density, and the logarithm of its area."""
    fine, top = nodes[0] + (nodes[-1] - nodes[0]) * _FINE, float(log_density.max())
    density = np.exp(np.interp(fine, nodes, np.maximum(log_density - top, -60)))
    area = np.append(0.0, np.cumsum(density[1:] + density[:-1]))
    return np.interp(shares * area[-1], area, fine), top + float(np.log(area[-1] * (fine[1] - fine[0]) / 2))


def _openness(surface: Surface, terms: Terms, peak: Summit) -> tuple[float, float]:
    """Return how far the parts may have been watched for a set time, and how far they surely were.

    It is the share of the hazard that suspended parts ran, or 0 if watching seems to have stopped at the last
    failure. In a fleet of many ages, that may be so whenever the oldest failure lies among the suspensions.
    """
    at = np.array([peak.at])
    slope, middle = surface.standard(at, surface.ridge(at).level)
    family = surface.family

    def hazard(ages: Floats) -> Floats:
        return -family.log_above(slope * ((np.log(ages) if family.logarithmic else ages) - middle), slope)

    lasted, failed = hazard(terms.survived.ages), hazard(terms.failed.ages)
    suspended = float(terms.survived.counts @ lasted)
    total = suspended + float(terms.failed.counts @ failed)
    if len(terms.between.counts) or not suspended > 0:
        share = min(suspended / terms.failures, 1.0) if suspended > 0 else 0.0
        return share, share
    order = np.argsort(lasted)
    lasted, counts = lasted[order], terms.survived.counts[order]
    young = lasted[np.searchsorted(np.cumsum(lasted * counts), suspended / 10)]
    since = [
        float(counts @ np.maximum(ends - failed.max(), 0.0)) for ends in (lasted, np.minimum(lasted, young))
    ]
    maybe, surely = (suspended / total * min(each / _STOPPED, 1.0) for each in since)
    return maybe, surely


class Integrated:
    """A likelihood in slices of one steepness each. Use it with floating-point warnings off."""

    def __init__(self, surface: Surface, terms: Terms, peak: Summit | float) -> None:
        """A number for `peak` is a steepness that is given. The bound is then the χ² one with 2r + 2."""
        self._surface, self._failures = surface, terms.failures
        self._closed = isinstance(surface, WeibullSurface) and not len(terms.between.counts)
        if isinstance(peak, Summit):
            maybe, surely = _openness(surface, terms, peak)
            low, high = steepness_range(surface, peak, peak.value - _DEPTH)
            self._steepness, self._extra = np.linspace(low, high, 160 if self._closed else 44), maybe / 2
        else:
            maybe, surely, self._steepness, self._extra = 1.0, 1.0, np.array([peak]), 1.0
        self._ridge = surface.ridge(self._steepness)
        self._width = 1 / np.sqrt(np.maximum(self._ridge.curvature, 1e-4))
        heights = self._ridge.value
        if not self._closed:
            levels = self._ridge.level[:, None] + self._width[:, None] * _OFFSETS
            tilt = self._extra * _OFFSETS / math.sqrt(self._failures)
            self._grid = (
                np.nan_to_num(surface.grid(self._steepness, levels), nan=-1e300, neginf=-1e300) + tilt
            )
            heights = scipy.special.logsumexp(self._grid, b=np.gradient(_OFFSETS), axis=1) + np.log(
                self._width
            )
        self._heights = np.nan_to_num(heights, nan=-1e300) + (surely - 1) * self._steepness
        self._doubt = maybe - surely

    def shape_bounds(self, tail: float) -> tuple[float, float]:
        """Return bounds on a Weibull's shape that each fail with the chance `tail`, however watching stopped."""
        nodes = self._steepness
        lower = _inverse(nodes, self._heights, np.array([tail]))[0]
        upper = _inverse(nodes, self._heights + self._doubt * nodes, np.array([1 - tail]))[0]
        return math.exp(lower[0]), math.exp(upper[0])

    @property
    def log_area(self) -> float:
        return _inverse(self._steepness, self._heights, np.zeros(1))[1] + self._surface.constant

    def table(self, across: Floats, along: Floats) -> Floats:
        """Return the slope and the middle of the model at each pair of shares."""
        nodes = self._steepness
        steepness = _inverse(nodes, self._heights, across)[0] if len(nodes) > 1 else nodes.repeat(len(across))
        if self._closed:
            shares = scipy.special.ndtr(np.linspace(-4.5, 4.5, 91))
            steps = np.log(scipy.special.gammaincinv(self._failures + self._extra, shares) / self._failures)
            offsets = np.interp(scipy.special.ndtri(along), np.linspace(-4.5, 4.5, 91), steps)
        else:
            nearest, offsets = np.searchsorted((nodes[1:] + nodes[:-1]) / 2, steepness), np.empty(len(along))
            for place in np.unique(nearest):
                offsets[nearest == place] = _inverse(_OFFSETS, self._grid[place], along[nearest == place])[0]
            offsets *= np.interp(steepness, nodes, self._width)
        level = np.interp(np.exp(steepness), np.exp(nodes), self._ridge.level) + offsets
        return np.array(self._surface.standard(steepness, level))
