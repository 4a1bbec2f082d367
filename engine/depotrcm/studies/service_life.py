"""What the renewal and inspection studies both ask of a life model: its range, and areas under its curves."""

import math
from collections.abc import Callable
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike
from pydantic import AfterValidator

from depotrcm.base.arrays import Floats
from depotrcm.base.exhibits import Note
from depotrcm.base.figures import percent, quantity
from depotrcm.base.inputs import NonNegative, Positive
from depotrcm.base.units import Unit
from depotrcm.life.models.catalogue import Distribution, LifeModel

_SMALLEST, _LARGEST = 1e-15, 1e15
_LOG_ODDS = np.concatenate([np.arange(-33, -12), np.arange(-12, 12, 0.25), np.arange(12, 35)])
_SHARES = 1 / (1 + np.exp(-_LOG_ODDS))
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)


def _workable_size(value: float) -> float:
    if value and not _SMALLEST <= value <= _LARGEST:
        raise ValueError(f"is too {'large' if value > 1 else 'small'} to work with. Check it, and its unit")
    return value


def _workable_life(life: Distribution) -> Distribution:
    early, median, late, last = life.quantile([0.25, 0.5, 0.75, _SHARES[-1]])
    if median <= 0 and life.unreliability(0.0) > 0:
        raise ValueError("has half its lives or more below zero. Check its parameters")
    if not (_SMALLEST <= median <= _LARGEST and last < _LARGEST * median):
        raise ValueError("gives lives too long, short or scattered to work with. Check its parameters")
    if late - early < 1e-9 * median:
        raise ValueError("gives every part the same life. Check its parameters")
    return life


Size = Annotated[Positive, AfterValidator(_workable_size)]
SizeOrZero = Annotated[NonNegative, AfterValidator(_workable_size)]
WorkableLife = Annotated[LifeModel, AfterValidator(_workable_life)]


def failure_free_age(life: Distribution) -> float:
    """Return the age before which nothing fails: the location parameter, or 0 where there is none."""
    return max(float(life.quantile(0.0)), 0.0)


def landmarks(life: Distribution) -> Floats:
    """Return rising ages between which F is smooth and changes little. After the last, R is under 1e-14."""
    own = life.quantile(_SHARES)
    # Between the humps of a mixture its own quantiles are far apart.
    inner = [ages[ages < own[-1]] for ages in (part.quantile(_SHARES) for part in life.parts)]
    return np.unique(np.maximum(np.concatenate([own, *inner, [failure_free_age(life)]]), 0.0))


def areas(curve: Callable[[Floats], Floats], edges: Floats, breaks: Floats) -> Floats:
    """Return the integral of `curve` between each two of the rising `edges`.

    The pieces are cut again at `breaks`, so that Gauss's rule also holds where F starts with an infinite
    slope, or rises wholly between two edges.
    """
    cuts = np.sort(np.concatenate([edges, breaks[(breaks > edges[0]) & (breaks < edges[-1])]]))
    half = np.diff(cuts) / 2
    pieces = half * (_WEIGHTS @ curve(cuts[:-1] + half * (1 + _NODES[:, None])))
    owners = np.searchsorted(edges, cuts[:-1], side="right") - 1
    return np.asarray(np.bincount(owners, pieces, len(edges))[:-1], dtype=float)


def mean_use(life: Distribution, ages: ArrayLike) -> Floats:
    """Return ∫ R from 0 to each of the rising `ages`: the mean use of a part that is removed at that age."""
    return np.cumsum(areas(life.reliability, np.append(0.0, ages), landmarks(life)))


def mean_life(life: Distribution) -> float:
    """Return the mean life, in which a normal model's lives below zero count as zero."""
    return float(mean_use(life, landmarks(life)[-1])[0]) if life.unreliability(0.0) > 0 else life.mean


def round_use(life: Distribution, unit: Unit | None) -> tuple[float, str]:
    """Return the power of ten of use nearest to a life, and its name, so that rates are of a readable size."""
    per = 10.0 ** max(round(math.log10(life.mean)), 0)
    if per == 1:
        return per, unit or "unit of use"
    return per, quantity(per, unit) + ("" if unit else " units of use")


def life_note(life: Distribution, unit: Unit | None) -> Note:
    source = f"is the adopted fit of {life.fit_of}" if life.fit_of else "was typed in"
    return Note(f"The life model {source}: {life.described(unit)}.")


def below_zero_warnings(life: Distribution, treatment: str) -> list[str]:
    share = float(life.unreliability(0.0))
    text = f"The normal model puts {percent(share, 2)} of lives below zero, and {treatment}."
    return [f"{text} A Weibull or a lognormal model suits such scattered lives better."] * (share > 1e-3)


def lowest_point(curve: Callable[[Floats], Floats], grid: Floats, rounds: int, points: int) -> float:
    """Return where `curve` is lowest, by looking ever closer around the best point of the rising `grid`.

    Unlike a solver that follows slopes, this keeps a minimum that lies on a corner or beside a jump.
    """
    for _ in range(rounds):
        best = int(np.argmin(curve(grid)))
        around = np.linspace(grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)], points)
        grid = np.unique(np.append(around, grid[best]))
    return float(grid[np.argmin(curve(grid))])
