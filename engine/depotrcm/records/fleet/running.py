"""A running vehicle's odometer: where it stands on any day, past or to come, and which new readings fit it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.base.figures import counted, exact
from depotrcm.records.fleet.odometers import FARTHEST_DAY, History, Restart, history, usual_rate
from depotrcm.tables import day_text

RECENT_DAYS, YEAR_DAYS = 30, 365
_STILL = 1e-9
"""What a day in store counts for. It is not zero, so that readings taken there keep their order."""
_ANY_RATE = 300.0
"""Kilometres a day, by which to tell a replaced odometer where too few readings give the vehicle's own."""
_LEAP, _FAR_DAY = 5.0, 1_000.0
"""A reading is a slip if it needs this many times the usual running and a far day's, or more than any vehicle's."""
_NEW_DIAL = 3.0
"""A replaced odometer is taken to have started at zero, unless that needs this many times the usual running."""

Replaced = bool | tuple[float, ...] | None
"""The days on which an odometer was replaced; or only whether it was, if that has been said."""


@dataclass(frozen=True, eq=False)
class Odometer:
    """The highest sound reading of each day, in km and counted on across a replaced odometer.

    Days count from 1970. `offset` is what to take from the latest distances to get what the dial shows.
    `typed` is the daily distance that the depot gave, and `usual` that of the rest of the fleet.
    `idle` has the days on which it went into store and came back: between them it is not taken to have run.
    """

    days: Floats
    km: Floats
    offset: float = 0.0
    typed: float | None = None
    usual: float | None = None
    idle: tuple[float, float] = (0.0, 0.0)

    @classmethod
    def of(cls, days: Floats, readings: Floats, replaced: Replaced) -> tuple["Odometer", Floats]:
        """Return the odometer, and each reading as counted on, or NaN where it is missing or out of sequence."""
        readings = np.where(false_zeros(days, readings, replaced), np.nan, readings)
        distances = _counted_on(days, readings, replaced)
        sound = np.flatnonzero(~np.isnan(distances))
        sound = sound[np.lexsort((distances[sound], days[sound]))]
        highest = sound[np.diff(days[sound], append=np.inf) > 0]
        offset = float(distances[sound[-1]] - readings[sound[-1]]) if len(sound) else 0.0
        return cls(days[highest], distances[highest], offset), distances

    def expecting(self, typed: float | None, usual: float | None) -> "Odometer":
        return replace(self, typed=typed, usual=usual)

    def _in_use(self, days: Floats) -> Floats:
        """Return the days as counted by a clock that stands still in store."""
        first, end = self.idle
        return days - (1 - _STILL) * (np.clip(days, first, end) - first) if end > first else days

    @cached_property
    def _read(self) -> Floats:
        return self._in_use(self.days)

    def _mean(self, span: int) -> float | None:
        read = self._read
        if not len(read) or read[-1] - read[0] < 0.5:
            return None
        since = max(read[-1] - span, read[0])
        return float((self.km[-1] - np.interp(since, read, self.km)) / (read[-1] - since))

    @cached_property
    def recent(self) -> float | None:
        """The mean daily distance over the 30 days up to the last reading."""
        return self._mean(RECENT_DAYS)

    @cached_property
    def yearly(self) -> float | None:
        return self._mean(YEAR_DAYS)

    @cached_property
    def expected(self) -> float | None:
        """The typed daily distance, or the larger of the two means. With one reading, it is the fleet's."""
        if self.typed is not None:
            return self.typed
        if self.recent is not None and self.yearly is not None:
            return max(self.recent, self.yearly)
        return self.usual if len(self.days) else None

    def on(self, days: Floats) -> Floats:
        """Return the distances: straight between readings, and as expected beyond them. NaN is not known.

        With no reading at all, only the differences between them mean anything.
        """
        rate = math.nan if self.expected is None else self.expected
        days, read = self._in_use(days), self._read
        if not len(read):
            return days * rate
        beyond = days - np.clip(days, read[0], read[-1])
        return np.asarray(np.interp(days, read, self.km) + np.where(beyond == 0, 0, rate * beyond))

    def was_read(self, days: Floats) -> Mask:
        if not len(self.days):
            return np.zeros(len(days), bool)
        return np.asarray(self.days[np.minimum(np.searchsorted(self.days, days), len(self.days) - 1)] == days)

    def last_day_within(self, km: float) -> float:
        """Return the last day on which the distance is at most `km`: infinite if it never passes it, NaN if unknown."""
        after = int(np.searchsorted(self.km, km, side="right"))
        if 0 < after < len(self.km):
            day, start = self._read[after - 1], self.km[after - 1]
            rate = (self.km[after] - start) / (self._read[after] - day)
        elif self.expected is None:
            return math.nan
        else:
            end = max(after - 1, 0)
            day, start = (self._read[end], self.km[end]) if len(self.km) else (0.0, 0.0)
            rate = self.expected
        if not rate:
            return math.inf
        last, (first, back) = float(round(day) + np.floor((km - start) / rate + 1e-9)), self.idle
        return last + back - first if last >= first else last

    def could_be_new_on(self, day: float) -> bool:
        """Tell whether the vehicle can have entered service on `day` with its odometer at zero."""
        if not len(self.days):
            return True
        waited = max(self.days[0] - day, 0)
        return bool(self.km[0] <= 2.5 * max(self.expected or 0, self.usual or _ANY_RATE) * (waited + 60))


def false_zeros(days: Floats, readings: Floats, replaced: Replaced) -> Mask:
    """Mark each 0 that stands for "not read": the vehicle had run by then, or has run too far since.

    A 0 is true where the next reading carries on from it, on a new vehicle or on a replaced odometer.
    """
    found = np.zeros(len(days), bool)
    run = np.flatnonzero(readings > 0)
    for place in np.flatnonzero(readings == 0).tolist():
        day = days[place]
        later = run[days[run] >= day]
        following = later[np.argmin(days[later])] if len(later) else None
        is_too_far = following is not None and readings[following] > _FAR_DAY * (days[following] - day + 1)
        had_run = bool((days[run] < day).any())
        may_be_new = day in replaced if isinstance(replaced, tuple) else bool(replaced)
        is_on_its_day = isinstance(replaced, tuple) and may_be_new
        found[place] = not is_on_its_day and (is_too_far or (had_run and not may_be_new))
    return found


def _history(days: Floats, readings: Floats, replaced: Replaced) -> History:
    """The gap across a replaced odometer is bridged at the vehicle's own rate, where it has a likely one."""
    own = usual_rate(days, readings) if replaced else math.nan
    rate = own if 0 < own < FARTHEST_DAY else _ANY_RATE
    if not isinstance(replaced, tuple):
        return history(days, readings, replaced, rate)
    distances = _bridged(days, readings, replaced)
    order = np.lexsort((distances, days))
    return History(distances, history(days[order], distances[order], False, rate).sound[np.argsort(order)])


def _bridged(days: Floats, readings: Floats, replaced: tuple[float, ...]) -> Floats:
    """Return the readings, which come by day, counted on across each day on which the odometer was replaced."""
    distances = readings.copy()
    for day in sorted(replaced):
        old = days < day
        if not old.any():
            continue
        sound = np.flatnonzero(old)[history(days[old], distances[old], False, _ANY_RATE).sound]
        last_day, last = days[sound[-1]], readings[sound[-1]]
        own = usual_rate(days[sound], distances[sound])
        rate = own if 0 < own < FARTHEST_DAY else _ANY_RATE
        # On the day itself, a figure that carries on from the old ones is the old dial's last.
        final = (days == day) & (readings >= last) & (readings <= last + _FAR_DAY * (day - last_day))
        new = ~old & ~final
        if not new.any():
            continue
        end = distances[final].max() if final.any() else distances[sound[-1]] + rate * (day - last_day)
        first = int(np.flatnonzero(new)[0])
        waited = days[first] - day
        is_from_zero = readings[first] <= _NEW_DIAL * rate * (waited + 1)
        start = 0.0 if is_from_zero else readings[first] - rate * waited
        distances[new] = end + readings[new] - start
    return distances


def _counted_on(days: Floats, readings: Floats, replaced: Replaced) -> Floats:
    read = np.flatnonzero(~np.isnan(readings))
    read = read[np.lexsort((readings[read], days[read]))]
    found, distances = _history(days[read], readings[read], replaced), np.full(len(days), np.nan)
    distances[read[found.sound]] = found.distances[found.sound]
    return distances


def refusals(
    known: tuple[Floats, Floats], new: tuple[Floats, Floats], replaced: Replaced
) -> tuple[dict[int, str], Restart | None]:
    """Return why each wrong one of the `new` readings cannot be, and where the odometer seems to start again.

    Both come as days and km, and the `known` ones are sound. They stand, so no new reading can unseat one.
    """
    days, readings = np.append(known[0], new[0]), np.append(known[1], new[1])
    order = np.lexsort((readings, days))
    found = _history(days[order], readings[order], replaced)
    distances = found.distances[np.argsort(order)]
    standing = np.arange(len(days)) < len(known[0])
    wrong = _against(standing, ~standing, days, distances, readings)
    rest = order[~np.isin(order, list(wrong))]
    rest = rest[np.lexsort((distances[rest], days[rest]))]
    fitting = standing.copy()
    fitting[rest[history(days[rest], distances[rest], False, _ANY_RATE).sound]] = True
    _doubt_the_later(rest, fitting, standing, days, distances)
    for place, reason in _leaps(fitting, standing, days, distances, readings).items():
        wrong[place], fitting[place] = reason, False
    reasons = _against(fitting, ~fitting, days, distances, readings) | wrong
    return {
        place - len(known[0]): f"The odometer, {exact(readings[place])} km, "
        f"{reasons.get(place, 'is out of sequence with the other readings')}."
        for place in np.flatnonzero(~fitting).tolist()
    }, next(iter(found.restarts), None)


def _doubt_the_later(order: Places, fitting: Mask, standing: Mask, days: Floats, distances: Floats) -> None:
    """Where the last reading falls below one that could as well be right, the last goes: it would hide running."""
    kept = order[fitting[order]]
    if not len(kept) or standing[last := kept[-1]]:
        return
    rivals = order[~fitting[order] & (days[order] < days[last]) & (distances[order] > distances[last])]
    if len(kept) > 1:
        waited, run = days[rivals] - days[kept[-2]], distances[rivals] - distances[kept[-2]]
        rivals = rivals[(waited >= 0) & (run <= _FAR_DAY * (waited + 1))]
    if len(rivals):
        fitting[rivals[0]], fitting[last] = True, False


def _against(firm: Mask, tried: Mask, days: Floats, distances: Floats, readings: Floats) -> dict[int, str]:
    """Return the `tried` readings that lie below a `firm` one of an earlier day, or above one of a later day."""
    places, own, wrong = np.flatnonzero(firm), np.flatnonzero(tried), dict[int, str]()
    places = places[np.lexsort((distances[places], days[places]))]
    sides = (
        (np.searchsorted(days[places], days[own], side="right"), 1, "above"),
        (np.searchsorted(days[places], days[own]) - 1, -1, "below"),
    )
    for beside, sign, word in sides:
        there = (beside >= 0) & (beside < len(places))
        new, other = own[there], places[beside[there]]
        for index in np.flatnonzero(sign * (distances[new] - distances[other]) > 0).tolist():
            read = other[index]
            wrong[int(new[index])] = (
                f"is {word} the {exact(readings[read])} km read on {day_text(days[read])}"
            )
    return wrong


def _leaps(kept: Mask, standing: Mask, days: Floats, distances: Floats, readings: Floats) -> dict[int, str]:
    """Return the new readings that lie further from a neighbour than a vehicle can run."""
    places = np.flatnonzero(kept)
    places = places[np.lexsort((distances[places], days[places]))]
    waited, run = np.diff(days[places]), np.diff(distances[places])
    rates = run[waited > 0] / waited[waited > 0]
    most = max(_LEAP * float(np.median(rates)), _FAR_DAY) if len(rates) > 2 else FARTHEST_DAY
    # The side of a leap that holds the standing readings is right, or else the side that holds more.
    anchors = np.flatnonzero(standing[places])
    anchor = (len(places) - 1) // 2
    wrong: dict[int, str] = {}
    if not (run > most * (waited + 1)).any():
        return wrong
    first, final = (anchors[0], anchors[-1]) if len(anchors) else (anchor, anchor)
    for side in (places[first:], places[final::-1]):
        last = side[0]
        for place in side[1:].tolist():
            if place in wrong:
                continue
            apart, far = abs(days[place] - days[last]), abs(distances[place] - distances[last])
            if standing[place] or far <= most * (apart + 1):
                last = place
            else:
                wrong[place] = (
                    f"is {exact(far)} km from the {exact(readings[last])} km read on {day_text(days[last])}, "
                    f"which no vehicle runs in {counted(max(apart, 1), 'day')}"
                )
    return wrong
