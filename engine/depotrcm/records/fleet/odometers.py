"""One vehicle's odometer readings: which are in sequence, where they restart, and the distance on any day."""

from bisect import bisect_right
from dataclasses import dataclass

import numpy as np

from depotrcm.base.arrays import Floats, Mask, Places

_RATE_SLACK = 3.0
_SLIP = 5.0
"""A last reading this many times the expected one has a digit too many."""
FARTHEST_DAY = 2_500.0
"""No vehicle runs further in a day."""


@dataclass(frozen=True)
class Restart:
    day: float
    before: float
    after: float


@dataclass(frozen=True, eq=False)
class History:
    """Readings counted on across each replaced odometer. Those out of sequence are not `sound`."""

    distances: Floats
    sound: Mask
    restarts: tuple[Restart, ...] = ()


def usual_rate(days: Floats, readings: Floats) -> float:
    """Return the median daily distance between readings, which a few wrong ones do not move."""
    run, waited = np.diff(readings), np.diff(days)
    forward = (waited > 0) & (run >= 0)
    return float(np.median(run[forward] / waited[forward])) if forward.any() else np.nan


def _restarts(days: Floats, readings: Floats, rate: float, confirmed: bool) -> list[int]:
    """Return the readings that fall to near zero and from which the following ones carry on."""
    found: list[int] = []
    for new in (np.flatnonzero(np.diff(readings) < 0) + 1).tolist():
        old, waited = new - 1, days[new] - days[new - 1]
        if (
            not 0
            <= readings[new]
            <= min(_RATE_SLACK * rate * waited + 0.05 * readings[old], 0.7 * readings[old])
        ):
            continue
        later = np.arange(new + 1, min(new + 4, len(days)))
        off_new = np.abs(readings[later] - readings[new] - rate * (days[later] - days[new]))
        off_old = np.abs(readings[later] - readings[old] - rate * (days[later] - days[old]))
        carried_on = ((off_new < off_old) & (readings[later] >= readings[new])).sum() > len(later) / 2
        spike = False
        if old > 0 and readings[old - 1] <= readings[new]:
            expected = readings[old - 1] + rate * (days[[old, new]] - days[old - 1])
            spike = abs(readings[new] - expected[1]) < abs(readings[old] - expected[0])
        elif old == 0:
            spike = not confirmed and readings[new] > rate * waited
        if not spike and (carried_on or (confirmed and not found and not len(later))):
            found.append(new)
    return found


def _longest_rise(readings: Floats) -> Mask:
    """Mark the largest set of readings that never falls, so that one wrong reading condemns only itself."""
    tails: list[float] = []
    last: list[int] = []
    before = []
    for index, reading in enumerate(readings.tolist()):
        length = bisect_right(tails, reading)
        before.append(last[length - 1] if length else -1)
        tails[length : length + 1], last[length : length + 1] = [reading], [index]
    kept = np.zeros(len(readings), dtype=bool)
    index = last[-1] if last else -1
    while index >= 0:
        kept[index], index = True, before[index]
    return kept


def _prefer_likelier(days: Floats, readings: Floats, kept: Mask, rate: float) -> None:
    """Where either of two readings could go, keep the one nearer to what its neighbours suggest."""
    places = np.flatnonzero(kept)
    for dropped in np.flatnonzero(~kept).tolist():
        after = int(np.searchsorted(places, dropped))
        slot = after - 1 if after and readings[places[after - 1]] > readings[dropped] else after
        if slot >= len(places):
            continue
        low, high = places[max(slot - 1, 0) : slot], places[slot + 1 : slot + 2]
        around = np.concatenate([low, high])
        if (
            len(around)
            and (readings[low] <= readings[dropped]).all()
            and (readings[high] >= readings[dropped]).all()
        ):
            pair = np.array([dropped, places[slot]])
            off = np.abs(readings[pair] - distance_on(days[pair], days[around], readings[around], rate))
            if off[0] < off[1]:
                kept[pair], places[slot] = (True, False), dropped


def _in_order(
    days: Floats, readings: Floats, rate: float, replaced: bool | None
) -> tuple[Floats, list[Restart]]:
    distances, restarts = readings.copy(), []
    for new in _restarts(days, readings, rate, bool(replaced)) if replaced is not False else ():
        # The old odometer's last reading is not known, so the gap is bridged at the usual rate.
        distances[new:] += readings[new - 1] + max(rate * (days[new] - days[new - 1]) - readings[new], 0)
        restarts.append(Restart(days[new], readings[new - 1], readings[new]))
    return distances, restarts


def history(days: Floats, readings: Floats, replaced: bool | None, fleet_rate: float) -> History:
    """Return a vehicle's readings, checked. They come by day, and within a day in rising order."""
    rate = usual_rate(days, readings)
    sound, distances, restarts = np.ones(len(days), dtype=bool), readings, list[Restart]()
    if (np.diff(readings) < 0).any():
        # With few readings, a wrong one can be the median itself.
        rate = fleet_rate if np.isnan(rate) or (len(days) < 6 and fleet_rate > 0) else rate
        order = _old_odometer_first(days, readings)
        counted_on, restarts = _in_order(days[order], readings[order], rate, replaced)
        distances = counted_on[np.argsort(order)]
        order = np.lexsort((distances, days))
        rising = _longest_rise(distances[order])
        likely = min(rate, FARTHEST_DAY) if len(days) < 6 else rate
        _prefer_likelier(days[order], distances[order], rising, likely)
        sound[order] = rising
    kept = np.flatnonzero(sound)
    if len(kept) >= 3:
        own, last, before = kept[:-1], kept[-1], kept[-2]
        rate = float(np.fmax(usual_rate(days[own], distances[own]), fleet_rate))
        sound[last] = not distances[last] > _SLIP * (
            distances[before] + rate * (days[last] - days[before] + 30)
        )
    return History(distances, sound, tuple(restarts))


def _old_odometer_first(days: Floats, readings: Floats) -> Places:
    """On the day of a replacement both odometers may be read, and then the higher reading came first."""
    previous = np.append(0.0, readings)[np.searchsorted(days, days)]
    return np.lexsort((readings, readings < 0.5 * previous, days))


def distance_on(wanted: Floats, days: Floats, distances: Floats, fleet_rate: float) -> Floats:
    """Return the distance on the `wanted` days: straight between readings, and at the mean rate beyond them."""
    if not len(days):
        return np.full(len(wanted), np.nan)
    rate = (distances[-1] - distances[0]) / (days[-1] - days[0]) if days[-1] > days[0] else fleet_rate
    beyond = wanted - np.clip(wanted, days[0], days[-1])
    return np.asarray(np.interp(wanted, days, distances) + np.where(beyond == 0, 0, rate * beyond))
