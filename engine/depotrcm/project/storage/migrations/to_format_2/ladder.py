"""The search by which format 1 proposed a ladder. It is a copy on purpose: the present search may change."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_MOST_TYPED, _MOST_ROUND, _MULTIPLES = 150, 700, 60
_CALENDAR_DAYS = (7, 30, 365)


def is_multiple(long: float, short: float) -> bool:
    return long >= short and abs(math.remainder(long, short)) <= 1e-9 * short


@np.errstate(over="ignore", invalid="ignore")
def best_rungs(tasks: Sequence[tuple[float, float]], most: int, in_days: bool = False) -> list[float]:
    """Return at most `most` rungs for tasks given as (interval, work each time).

    A task is done on the highest rung not above its interval, so the work is Σ work / rung. Dynamic
    programming finds its least value over round candidates; of equally good ladders it takes the shortest.
    """
    if not tasks:
        return []
    intervals, weights = np.array(sorted(tasks)).T
    rungs = _candidates(intervals, weights, in_days)
    below = np.searchsorted(intervals, rungs)
    work_from = np.append(np.cumsum(weights[::-1])[::-1], 0)[below]
    ratios = rungs[None, :] / rungs[:, None]
    allowed = (np.abs(ratios - np.rint(ratios)) < 1e-9) & (ratios > 1.5) & (below[None, :] > below[:, None])
    step = np.where(allowed, (work_from[:, None] - work_from[None, :]) / rungs[:, None], np.inf)
    # least[i] is the work of the tasks from rung i up, given the rungs allowed so far.
    least, choices = work_from / rungs, []
    for _ in range(most - 1):
        totals = step + least[None, :]
        better = totals.min(axis=1) < work_from / rungs * (1 - 1e-12)
        choices.append(np.where(better, totals.argmin(axis=1), -1))
        least = np.where(better, totals.min(axis=1), work_from / rungs)
    path = [int(np.where(below == 0, least, np.inf).argmin())]
    for choice in reversed(choices):
        if choice[path[-1]] < 0:
            break
        path.append(int(choice[path[-1]]))
    return [float(rungs[index]) for index in path]


def _candidates(intervals: Floats, weights: Floats, in_days: bool) -> Floats:
    """Return round lengths, the whole intervals that carry most work, and multiples of the shortest."""
    shortest, longest = float(intervals[0]), float(intervals[-1])
    powers = range(math.floor(math.log10(shortest)) - 3, math.floor(math.log10(longest)) - 1)
    rounded = np.array([digits * 10.0**power for power in powers[:12] for digits in range(100, 1000, 5)])
    rounded = rounded[(rounded >= shortest / 2) & (rounded % 1 == 0)][:_MOST_ROUND]
    distinct, places = np.unique(np.floor(intervals) if in_days else intervals, return_inverse=True)
    work = np.bincount(places, weights / intervals) * (distinct % 1 == 0) * (distinct > 0)
    typed = distinct[work > 0][np.argsort(-work[work > 0], kind="stable")[:_MOST_TYPED]]
    whole = np.concatenate([rounded, typed])
    first = whole[whole <= shortest].max(initial=0) or shortest
    bases = [first, *(_CALENDAR_DAYS if in_days else ())]
    found = np.unique(np.concatenate([whole, np.outer(bases, np.arange(1, _MULTIPLES + 1)).ravel()]))
    return np.asarray(found[(found <= longest) & (found >= shortest / 2)], dtype=float)
