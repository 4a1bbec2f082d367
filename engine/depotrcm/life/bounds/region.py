"""Confidence regions. The bounds on any quantity are its extremes over the models in the region."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy
from numpy.polynomial import chebyshev

from depotrcm.base.arrays import Floats
from depotrcm.life.fitting.families import Family
from depotrcm.life.fitting.search import Summit, descend, together
from depotrcm.life.fitting.surface import Surface

_DENSE = 128
_NUDGE = 1e-3


@dataclass(frozen=True, eq=False)
class Models:
    """Many models of one family, as arrays of (rings, points). Each answer is on the scale on which it is bounded.

    That scale is ln(age) for ages, but the age itself for the normal model, and ln(−ln R) for chances.
    """

    family: Family
    slope: Floats
    middle: Floats
    location: Floats | None = None

    def _age(self, y: Floats) -> Floats:
        return y if self.location is None else np.logaddexp(np.log(self.location), y)

    def quantile(self, share: float) -> Floats:
        return self._age(self.middle + self.family.position(np.array(share), self.slope) / self.slope)

    def mean(self) -> Floats:
        return self._age(self.middle + self.family.mean_offset(self.slope))

    def parameters(self) -> dict[str, Floats]:
        return self.family.parameters(self.slope, self.middle)

    def log_reliability(self, age: float) -> Floats:
        y = np.array(age) if self.location is None else age - self.location
        y = np.log(np.maximum(y, 0.0)) if self.family.logarithmic else y
        return self.family.log_above(self.slope * (y - self.middle), self.slope)

    def risk(self, age: float, since: float | None = None) -> Floats:
        """Return ln(−ln R) of lasting to `age`, for a new part or for one that has reached `since`."""
        hazard = -self.log_reliability(age)
        if since is not None:
            hazard = np.where(np.isinf(hazard), np.inf, hazard + self.log_reliability(since))
        return np.log(np.maximum(hazard, 0.0))


class Region(ABC):
    """`flat` and `steep` say that the lives set no limit to the slope on that side."""

    models: Models
    flat = steep = False

    @abstractmethod
    def extent(self, values: Floats) -> tuple[float, float]:
        """Return the bounds on a quantity, given its value in each of `models`. They may be infinite."""


@dataclass(frozen=True, eq=False)
class Ring:
    """The closed contour on which the likelihood stands at one height."""

    slope: Floats
    middle: Floats
    flat: bool = False
    steep: bool = False


class RatioRegion(Region):
    """The models whose likelihood is within χ²(1) / 2 of the peak: one ring, or one for each location."""

    def __init__(self, family: Family, rings: Sequence[Ring], locations: Floats | None = None) -> None:
        slope, middle = np.array([ring.slope for ring in rings]), np.array([ring.middle for ring in rings])
        self.models = Models(family, slope, middle, None if locations is None else locations[:, None])
        self.flat, self.steep = any(ring.flat for ring in rings), any(ring.steep for ring in rings)

    def extent(self, values: Floats) -> tuple[float, float]:
        return -self._highest(-values), self._highest(values)

    def _highest(self, values: Floats) -> float:
        if self.flat or self.steep or values.shape[1] < 3:
            return float(values.max())
        tops = [
            _vertex(float(ring[top - 1]), float(ring[top]), float(ring[(top + 1) % len(ring)]))
            for ring, top in zip(values, values.argmax(axis=1).tolist(), strict=True)
        ]
        best = tops.index(max(tops))
        return _vertex(*tops[best - 1 : best + 2]) if 0 < best < len(tops) - 1 else tops[best]


def _vertex(before: float, top: float, after: float) -> float:
    """Return the height of the parabola through three evenly spaced values, of which `top` is the highest."""
    bend = 2 * top - before - after
    return top + (after - before) / bend * (after - before) / 8 if 0 < bend < math.inf else top


class FisherRegion(Region):
    """Value ± z standard errors, by the delta method from the observed information at the peak."""

    def __init__(self, surface: Surface, peak: Summit, confidence: float) -> None:
        """A peak of infinite curvature stands for a steepness that is given, not estimated."""
        steepness = peak.at + _NUDGE / math.sqrt(peak.curvature) * np.array([0.0, -1.0, 1.0, 0.0, 0.0])
        level, _, curvature = surface.ridge(steepness)
        level = level + _NUDGE / np.sqrt(curvature[0]) * np.array([0.0, 0.0, 0.0, -1.0, 1.0])
        self.models = Models(surface.family, *surface.standard(steepness[None], level[None]))
        self._z = float(scipy.special.ndtri((1 + confidence) / 2))

    def extent(self, values: Floats) -> tuple[float, float]:
        centre, *nudged = values[0].tolist()
        if not math.isfinite(centre):
            return centre, centre
        reach = self._z * math.hypot(nudged[1] - nudged[0], nudged[3] - nudged[2]) / (2 * _NUDGE)
        return (centre - reach, centre + reach) if math.isfinite(reach) else (-math.inf, math.inf)


class ShareRegion(Region):
    """Equally likely models. The bounds on a quantity leave the same share of them on either side."""

    def __init__(self, models: Models, confidence: float) -> None:
        self.models, self._shares = models, [(1 - confidence) / 2, (1 + confidence) / 2]

    def extent(self, values: Floats) -> tuple[float, float]:
        low, high = np.quantile(values, self._shares, method="inverted_cdf").tolist()
        return low, high


def allowance(confidence: float) -> float:
    """Return how far the log-likelihood may fall inside two-sided bounds: χ²(1) / 2."""
    return float(scipy.special.ndtri((1 + confidence) / 2)) ** 2 / 2


def steepness_range(surface: Surface, peak: Summit, floor: float) -> list[float]:
    """Return the least and the greatest steepness that reach `floor`, or the surface's limits."""
    return together([descend(peak, floor, limit) for limit in surface.limits], surface.heights)


def ring_of(surface: Surface, peak: Summit, floor: float) -> Ring:
    """Return the contour at `floor`.

    Its centre line and its squared width are smooth in the steepness, so a few slices at Chebyshev points
    give all of it. Where their series has not died away, more slices are taken.
    """
    low, high = steepness_range(surface, peak, floor)
    flat, steep = low == surface.limits[0], high == surface.limits[1]
    for slices in (_DENSE,) if flat or steep else (12, 32, _DENSE):
        lowest, highest = surface.edges(low + (high - low) * spacing(slices), floor)
        outline = np.array([(highest + lowest) / 2, ((highest - lowest) / 2) ** 2])
        if slices == _DENSE:
            break
        to_last_terms, to_dense = _interpolation(slices)
        area = outline[1].max()
        errors = np.abs(outline @ to_last_terms).max(axis=1)
        if errors[0] <= 3e-6 * math.sqrt(area) and errors[1] <= 3e-6 * area:
            outline = outline @ to_dense
            break
    centre, half = outline[0], np.sqrt(np.maximum(outline[1], 0.0))
    half[0], half[-1] = half[0] * flat, half[-1] * steep
    steepness = low + (high - low) * spacing(_DENSE)
    level = np.concatenate([(centre - half)[:-1], (centre + half)[:0:-1]])
    return Ring(*surface.standard(np.concatenate([steepness[:-1], steepness[:0:-1]]), level), flat, steep)


@cache
def spacing(steps: int) -> Floats:
    """Return Chebyshev points from 0 to 1, which crowd towards both ends."""
    return (1 - np.cos(np.linspace(0, math.pi, steps + 1))) / 2


@cache
def _interpolation(steps: int) -> tuple[Floats, Floats]:
    """Return the matrices from values at `spacing(steps)` to their last two terms, and to the dense points."""
    to_terms = np.linalg.inv(chebyshev.chebvander(2 * spacing(steps) - 1, steps)).T.astype(float)
    return to_terms[:, -2:], to_terms @ chebyshev.chebvander(2 * spacing(_DENSE) - 1, steps).T
