"""Safeguarded one-dimensional searches, many of which can share each evaluation of a likelihood.

A search is a generator: it yields the points that it needs, is sent their values, and returns its result.
"""

import math
from collections.abc import Callable, Generator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from depotrcm.base.arrays import Floats

_T = TypeVar("_T")
Search = Generator[tuple[float, ...], Sequence[float], _T]
Evaluate = Callable[[NDArray[np.intp], Floats], Floats]

STRIDE = 2e-4
_MOST_STEPS = 200


class Summit(NamedTuple):
    """Where a climb ended. `curvature` is minus the second derivative, or 0 where the top is not rounded."""

    at: float
    value: float
    curvature: float


def together(searches: Sequence[Search[_T]], evaluate: Evaluate) -> list[_T]:
    """Run searches side by side. `evaluate` gets the number of the search that asks for each point."""
    results: dict[int, _T] = {}
    asked = {number: next(search) for number, search in enumerate(searches)}
    while asked:
        owners = [number for number, points in asked.items() for _ in points]
        values = evaluate(np.array(owners), np.array([x for xs in asked.values() for x in xs])).tolist()
        waiting, asked, start = asked, {}, 0
        for number, points in waiting.items():
            try:
                asked[number] = searches[number].send(values[start : start + len(points)])
            except StopIteration as finished:
                results[number] = finished.value
            start += len(points)
    return [results[number] for number in range(len(searches))]


def climb(
    start: float, low: float, high: float, stride: Callable[[float], float] = lambda _: STRIDE
) -> Search[Summit]:
    """Find the maximum between `low` and `high` by Newton's method on central differences of width `stride`.

    Steps double until the maximum is bracketed, and bisect where Newton's method stalls. A value that is not
    finite is taken to lie beyond the maximum, since likelihoods overflow only on that side.
    """
    x, left, right, last = min(max(start, low), high), -math.inf, math.inf, 0.0
    best = Summit(x, -math.inf, 0.0)
    for _ in range(_MOST_STEPS):
        width = stride(x)
        before, here, after = yield (x - width, x, x + width)
        slope, newton = -1.0, math.inf
        if math.isfinite(before + here + after):
            slope, curvature = (after - before) / (2 * width), (2 * here - before - after) / width**2
            if curvature > 0:
                newton = abs(slope) / curvature
            if newton < width / 4:
                return Summit(x + slope / curvature, here + abs(slope) * newton / 2, curvature)
            if here >= best.value:
                best = Summit(x, here, max(curvature, 0.0))
        left, right = (x, right) if slope > 0 else (left, x)
        if slope == 0 or right - left < width / 100 or left >= high or right <= low:
            break
        if math.isfinite(right - left):
            step = newton if newton < min(right - left, 0.7 * last) else (right - left) / 2
        else:
            step = newton if newton < (last / 2 if last else 1.5) else max(2 * last, 1.0)
        x, last = min(max(x + math.copysign(step, slope), low), high), step
    return best


def descend(summit: Summit, floor: float, limit: float) -> Search[float]:
    """Find where the function falls to `floor` between its summit and `limit`; return `limit` if it never does.

    The secant runs on the square root of the fall, which is straight where the function is a parabola.
    """
    drop, room = max(summit.value - floor, 1e-12), abs(limit - summit.at)
    direction = math.copysign(1.0, limit - summit.at)
    reach = min(math.sqrt(2 * drop / summit.curvature) if summit.curvature > 0 else 1.0, 3.0, room)
    inside, outside, earlier, earlier_miss = 0.0, math.inf, 0.0, -1.0
    for step in range(_MOST_STEPS):
        (value,) = yield (summit.at + direction * reach,)
        miss = math.sqrt(max(summit.value - value, 0.0) / drop) - 1 if math.isfinite(value) else 1e100
        if miss < 0 and reach >= room:
            return limit
        inside, outside = (reach, outside) if miss < 0 else (inside, reach)
        change = miss - earlier_miss
        guess = reach - miss * (reach - earlier) / change if change else math.inf
        if abs(miss) < 1e-5 and inside <= guess <= min(outside, room):
            return summit.at + direction * guess
        if outside - inside <= 1e-9 * inside or outside < 1e-13:
            break
        earlier, earlier_miss = reach, miss
        if math.isinf(outside):
            reach = min(guess if guess > inside else math.inf, 4 * reach, room)
        else:
            stalling = step > 5 and step % 2
            reach = guess if inside < guess < outside and not stalling else (inside + outside) / 2
    return summit.at + direction * reach
