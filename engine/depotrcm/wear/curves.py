"""A path that is not straight: a bend of the age that all the runs share, or wear that they all add at first."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from depotrcm.base.arrays import Floats
from depotrcm.wear.lines import Lines, Sums, fit_lines
from depotrcm.wear.runs import CLEARLY_LIKELIER, Runs

Bend = Literal["straight", "beds in", "speeds up"]
_MOST_READINGS, _TRUSTED = 4_000, 1.2
_SETTLING = (0.05, 0.1, 0.2, 0.35)
_KNOTS = np.concatenate([np.linspace(0, 1, 61) ** 2, np.linspace(1, 3, 41)[1:]])


@dataclass(frozen=True, eq=False)
class Curve:
    """Wear, less what is `added`, is straight in the bent age. Past the last of `ages` the curve runs straight on."""

    bend: Bend
    ages: Floats
    bent_ages: Floats
    extra: Floats = field(default_factory=lambda: np.zeros(len(_KNOTS)))

    def bent(self, age: Floats) -> Floats:
        return age if self.bent_ages is self.ages else _along(age, self.ages, self.bent_ages)

    def unbent(self, bent: Floats) -> Floats:
        return bent if self.bent_ages is self.ages else _along(bent, self.bent_ages, self.ages)

    def added(self, age: Floats) -> Floats:
        return (
            np.asarray(np.interp(age, self.ages, self.extra)) if self.extra[-1] else np.zeros(np.shape(age))
        )

    def sums(self, runs: Runs) -> Sums:
        return Sums.of(runs.run, self.bent(runs.age), runs.wear - self.added(runs.age))


STRAIGHT = Curve("straight", _KNOTS, _KNOTS)


def _along(values: Floats, known: Floats, wanted: Floats) -> Floats:
    slope = (wanted[-1] - wanted[-2]) / (known[-1] - known[-2])
    return np.asarray(np.interp(values, known, wanted) + slope * np.maximum(values - known[-1], 0))


def find_curve(runs: Runs, straight: Lines, alike: float) -> tuple[Curve, Lines]:
    """Return the likeliest curve and the lines along it, or the straight ones unless it is clearly likelier.

    `alike` is how many readings count as one, because they share their visit's error. Each run's own readings
    suggest the curves. They cannot judge them, since a run that ends at a reading past a limit seems to speed up.
    """
    best = STRAIGHT, straight
    least = straight.deviance - CLEARLY_LIKELIER * alike
    for curve in _suggested(runs.thinned(_MOST_READINGS), alike):
        if (lines := fit_lines(curve.sums(runs), runs.new)) and lines.deviance < least:
            best, least = (curve, lines), lines.deviance
    return best


def _suggested(runs: Runs, alike: float) -> list[Curve]:
    """Return the best curve of each family, where it straightens the runs by more than noise would."""
    long_run = float(np.quantile(runs.age[runs.lasts], 0.9))
    free = len(runs.run) - np.minimum(np.bincount(runs.run), 1 + (runs.new is None)).sum() - 1
    if long_run <= 0 or free < 3:
        return []

    def unexplained(curve: Curve) -> float:
        return float(
            np.sum(off_own_lines(runs, curve.bent(runs.age), runs.wear - curve.added(runs.age)) ** 2)
        )

    straight, found = unexplained(STRAIGHT), []
    for family in (_added(runs, long_run), _bent(long_run), _powers(long_run)):
        left, curve = min(
            ((unexplained(own), own) for own in family), key=lambda own: own[0], default=(straight, STRAIGHT)
        )
        noise = max(left / free, runs.resolution**2 / 12)
        found += [curve] * bool(straight - left > CLEARLY_LIKELIER * (1 + 8 / free) * alike * noise)
    return found


def off_own_lines(runs: Runs, age: Floats, wear: Floats, new: float | None = None) -> Floats:
    """Return how far each value lies from its run's own line, which in anchored runs starts at `new`."""
    run = runs.run
    if runs.new is None:
        count = np.bincount(run)
        age, wear = (own - (np.bincount(run, own) / count)[run] for own in (age, wear))
    else:
        wear = wear - (runs.new if new is None else new)
    squares = np.bincount(run, age * age)
    return np.asarray(
        wear - age * (np.bincount(run, age * wear) / np.where(squares > 0, squares, np.inf))[run]
    )


def _added(runs: Runs, long_run: float) -> Iterator[Curve]:
    ages, off = _KNOTS * long_run, off_own_lines(runs, runs.age, runs.wear)
    for settling in _SETTLING:
        shape = off_own_lines(runs, runs.age, -np.expm1(-runs.age / (settling * long_run)), 0.0)
        if shape @ shape > 1e-4 and (amount := shape @ off / (shape @ shape)) > 0:
            yield Curve("beds in", ages, ages, -amount * np.expm1(-_KNOTS / settling))


def _bent(long_run: float) -> Iterator[Curve]:
    ages = _KNOTS * long_run
    for settling in _SETTLING:
        for extra in (0.05, 0.1, 0.17, 0.27, 0.45, 0.8):
            yield Curve("beds in", ages, ages - long_run * extra * np.expm1(-_KNOTS / settling))
    for growth in (0.15, 0.3, 0.5, 0.75, 1.0, 1.3, 1.7, 2.2, 3.0, 4.0):
        yield Curve("speeds up", ages, long_run * np.expm1(growth * _KNOTS) / growth)


def _powers(long_run: float) -> Iterator[Curve]:
    """Wear that slows is not trusted to go on slowing much beyond the runs that show it."""
    ages, seen = _KNOTS * long_run, np.minimum(_KNOTS, _TRUSTED)
    for power in (0.5, 0.6, 0.7, 0.8, 0.9):
        yield Curve(
            "beds in", ages, long_run * (seen**power + power * _TRUSTED ** (power - 1) * (_KNOTS - seen))
        )
    for power in (1.1, 1.25, 1.4, 1.6, 2.0):
        yield Curve("speeds up", ages, long_run * _KNOTS**power)
