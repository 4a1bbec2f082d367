"""One measure's readings in order, part by part, and the usual step from one reading to the next."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.records.measurements import (
    WHEEL_MEASURES,
    Limits,
    Mark,
    Measurements,
    axle_of,
    falls,
    usual_measure,
)
from depotrcm.tables import Names, key_of

_SURE_TREND = 3.0
_TIE = 1e-8
# What a gauge can show at all for these measures, in mm. They catch a wrong column, and are nobody's limits.
_POSSIBLE = {"flange thickness": (0, 60), "flange height": (0, 60), "qr": (0, 20), "diameter": (100, 3_000)}


def numbered(*keys: np.ndarray) -> Places:
    """Return a number from 0 for each distinct combination of the keys, in their sorted order."""
    order = np.lexsort(keys[::-1])
    numbers = np.zeros(len(order), np.intp)
    numbers[order[1:]] = np.cumsum(np.logical_or.reduce([np.diff(key[order]) != 0 for key in keys]))
    return numbers


def spread(values: Floats) -> float:
    """Return a standard deviation that a few wild values do not move."""
    return 1.4826 * float(np.median(np.abs(values - np.median(values)))) if len(values) else 0.0


@dataclass(frozen=True)
class Pace:
    """The fleet's usual step: `rate` × the use between two readings, give or take `scatter` at the usual `gap`."""

    rate: float
    scatter: float
    gap: float

    def scatter_over(self, gaps: Floats) -> Floats:
        return np.asarray(self.scatter * np.sqrt(0.6 + 0.4 * (gaps / self.gap) ** 2))


@dataclass(frozen=True, eq=False)
class Track:
    """`wear` is the value times `sign`, so that it rises with use. `places` lead back to the measurements."""

    name: str
    source: Measurements
    places: Places
    part: Places
    sign: int

    @classmethod
    def of(cls, source: Measurements, name: str, limits: Limits) -> "Track":
        own = np.flatnonzero(source.measure.among([name]) == 0)
        part = source.asset.codes[own] * len(source.position.labels) + source.position.codes[own]
        order = np.lexsort((source.use[own], part))
        own, part = own[order], np.cumsum(np.append(0, np.diff(part[order]) != 0))
        track = cls(name, source, own, part, 1)
        track = replace(track, sign=_direction(track, limits))
        if not (tied := ~track.first & (track.gaps == 0)).any():
            return track
        # Of two readings at one visit, the one before the turning is the more worn, but has the larger diameter.
        worn_first = track.wear * (1 if track.is_cut else -1)
        moment = np.nan_to_num(track.day)
        return replace(
            track, places=own[np.lexsort((worn_first, source.after[own], moment, np.cumsum(~tied)))]
        )

    def __len__(self) -> int:
        return len(self.places)

    def only(self, kept: Mask) -> "Track":
        return replace(self, places=self.places[kept], part=self.part[kept])

    @cached_property
    def use(self) -> Floats:
        return self.source.use[self.places]

    @cached_property
    def day(self) -> Floats:
        return self.source.day[self.places]

    @cached_property
    def wear(self) -> Floats:
        return self.sign * self.source.value[self.places]

    @cached_property
    def asset(self) -> Names:
        return self.source.asset.take(self.places)

    @cached_property
    def position(self) -> Names:
        return self.source.position.take(self.places)

    @cached_property
    def first(self) -> Mask:
        return np.asarray(np.diff(self.part, prepend=-1) != 0)

    @cached_property
    def last(self) -> Mask:
        return np.roll(self.first, -1)

    @cached_property
    def gaps(self) -> Floats:
        """The use since the part's reading before, which is 0 at its first."""
        return np.where(self.first, 0.0, np.diff(self.use, prepend=0.0))

    @cached_property
    def steps(self) -> Floats:
        return np.where(self.first, 0.0, np.diff(self.wear, prepend=0.0))

    @property
    def trend(self) -> float:
        """By how many standard deviations the steps forward outnumber those back."""
        signs = np.sign(self.steps[self.gaps > 0])
        return float(signs.sum() / np.sqrt(max(np.abs(signs).sum(), 1)))

    @property
    def on_wheel(self) -> bool:
        return usual_measure(self.name) in WHEEL_MEASURES

    @property
    def is_cut(self) -> bool:
        """Whether a turning takes this measure towards its limit."""
        return usual_measure(self.name) in ("diameter", "rim thickness")

    def could_be(self, values: Floats) -> Mask:
        """Mark the values that a measure of this name can have."""
        known = usual_measure(self.name) if self.source.units.get(self.name, "") in ("", "mm") else None
        least, most = _POSSIBLE.get(known or "", (-np.inf, np.inf))
        return np.asarray((least <= values) & (values <= most))

    def is_misnamed(self, limit: float | None) -> bool:
        """Tell whether the readings cannot be of this measure. With a limit as odd, they are in another unit."""
        odd = self.could_be(self.sign * self.wear).mean() < 0.5
        return bool(
            odd and (self.could_be(np.array([limit])).all() if limit else self.source.units.get(self.name))
        )

    @cached_property
    def together(self) -> Places:
        """A number for the parts that are restored as one: a wheel's axle, or else the part itself."""
        labels = self.source.position.labels
        axles = np.unique([axle_of(label) for label in labels], return_inverse=True)[1]
        return self.asset.codes * len(labels) + (
            axles[self.position.codes] if self.on_wheel else self.position.codes
        )

    @cached_property
    def moments(self) -> Floats:
        """A key that sorts by `together`, then by use. All but the last of a visit's readings come just before it."""
        low, high = self.source.use.min(), self.source.use.max()
        earlier = np.roll(~self.first & (self.gaps == 0), -1)
        return np.asarray(self.together + 0.1 + 0.8 * (self.use - low) / ((high - low) or 1) - _TIE * earlier)

    @cached_property
    def resolution(self) -> float:
        """The step that the gauge is read to, such as 0.1 or 1."""
        values = self.wear[:: max(len(self) // 2_000, 1)]
        for step in (1, 0.5, 0.1, 0.05, 0.01, 0.001):
            if np.mean(np.abs(values / step - np.round(values / step)) < 1e-6) > 0.95:
                return step
        return 1e-6 * (float(np.abs(values).max()) or 1)

    @cached_property
    def pace(self) -> Pace:
        apart = self.gaps > 0
        gaps, steps, least = self.gaps[apart], self.steps[apart], 0.45 * self.resolution
        if not len(gaps):
            return Pace(0.0, np.inf, 1.0)
        pace = Pace(float(np.median(steps / gaps)), 1.0, float(np.median(gaps)))
        rate, shape = pace.rate, pace.scatter_over(gaps)
        least = max(least, 0.15 * abs(rate) * pace.gap)
        off = (steps - rate * gaps) / shape
        # Resets all lie on one side, so the first guess comes from the other, and that side is cut closer.
        scatter = max(min(spread(off), 1.48 * float(np.median(off[off >= np.median(off)]))), least)
        for _ in range(4):
            if (usual := (off >= -2.4 * scatter) & (off <= 3.5 * scatter)).any():
                rate = float(steps[usual].sum() / gaps[usual].sum())
                off = (steps - rate * gaps) / shape
                scatter = max(1.04 * float(np.sqrt(np.mean(off[usual] ** 2))), least)
        return Pace(rate, scatter * (1 + 2 / len(gaps)), pace.gap)

    @cached_property
    def surprise(self) -> Floats:
        """How many standard deviations more worn each reading is than the one before it leads one to expect."""
        return (self.steps - self.pace.rate * self.gaps) / self.pace.scatter_over(self.gaps)

    def marked(self, marks: Iterable[Mark], kind: str) -> dict[int, Mark]:
        """Return the marks of one kind by the reading that they are on. One whose reading has gone is passed over."""
        return {
            place: mark
            for mark in marks
            if mark.kind == kind
            for place in np.flatnonzero(self.wear == self.sign * mark.value).tolist()
            if abs(self.use[place] - mark.use) <= 1e-9 * abs(mark.use)
            and (key_of(self.asset[place]), key_of(self.position[place]))
            == (key_of(mark.asset), key_of(mark.position))
        }


def _direction(track: Track, limits: Limits) -> int:
    """Return 1 for a measure that rises with wear, and -1 for one that falls."""
    if limits.direction:
        return 1 if limits.direction == "rises" else -1
    given = [value for value in (limits.new, limits.control, limits.limit) if value is not None]
    if abs(trend := track.trend) >= _SURE_TREND:
        return int(np.sign(trend))
    if len(given) > 1 and given[0] != given[-1]:
        return int(np.sign(given[-1] - given[0]))
    if (usually_falls := falls(track.name)) is not None:
        return -1 if usually_falls else 1
    if limits.limit is not None:
        return 1 if limits.limit > np.median(track.wear) else -1
    return -1 if trend < 0 else 1
