"""Where the fleet's own record knows better than a book how far a vehicle ran, or when it stopped."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from depotrcm.base.units import Unit, factor, is_distance
from depotrcm.records.faults.events.lives import Watch
from depotrcm.records.faults.events.observed import Observed
from depotrcm.records.faults.joining.watch import AgeScale, Running
from depotrcm.tables import key_of

# An estimate stands unless it is out by this many days of running. So an ordinary reading changes no fit.
_TOLERATED_DAYS = 30
# A reading says more than the book's estimate if it was made no longer than this before the book ends.
_RECENT_DAYS = 90


class End(NamedTuple):
    """The day on which the watch on a vehicle ends, and its age then."""

    vehicle: int
    day: float
    age: float


def better_ends(watch: Watch, metered: bool, unit: Unit | None, fleet: Mapping[str, Running]) -> list[End]:
    """Return the vehicles that stopped before the book ends, or whose readings belie the book's estimate."""
    found = []
    for place, name in enumerate(watch.names):
        running, until, age = fleet.get(key_of(name)), float(watch.until[place]), float(watch.end.age[place])
        if running is None or np.isnan(until + age):
            continue
        stopped = running.stopped < np.floor(until)
        day = max(running.stopped, float(watch.began[place])) if stopped else until
        if not metered:
            found += [End(place, day, age - (until - day))] if stopped else []
        elif watch.end.estimated[place] and (stopped or _was_read_near(running, until)):
            daily = (age - float(watch.start.age[place])) / max(until - float(watch.began[place]), 1)
            better = age - daily * (until - day)
            if (unit is None or is_distance(unit)) and not watch.end.meter[place]:
                better = float(
                    np.nan_to_num(_distance_on(running, day) * factor("km", unit or "km"), nan=better)
                )
            if stopped or abs(better - age) > _TOLERATED_DAYS * daily:
                found.append(End(place, day, better))
        elif stopped:
            found.append(End(place, day, age))
    return found


def _was_read_near(running: Running, day: float) -> bool:
    days = running.odometer.days
    return running.has_own_readings and len(days) > 0 and bool(days[-1] >= day - _RECENT_DAYS)


def _distance_on(running: Running, day: float) -> float:
    odometer = running.odometer
    usual = odometer.expecting(odometer.yearly or odometer.typed, odometer.usual)
    return float(usual.on(np.array([np.floor(day)]))[0]) if len(odometer.days) else np.nan


def with_better_ends(observed: Observed, fleet: Mapping[str, Running]) -> Observed:
    """Return the book's events and watch with those vehicles estimated again. None ends before its last event."""
    watch = observed.watch
    ends = better_ends(watch, observed.metered, observed.unit, fleet)
    if not ends:
        return observed
    table, scale = dict(observed.table), AgeScale(observed, watch.names, fleet)
    places = np.array([end.vehicle for end in ends])
    own = np.isin(table["vehicle"], places)
    if scale.by_distance:
        again = np.flatnonzero(own & table["estimated"] & (table["meter"] == 0))
        table["age"] = table["age"].copy()
        estimates = scale.on(table["vehicle"][again], table["day"][again]).age
        table["age"][again] = np.where(np.isnan(estimates), table["age"][again], estimates)
    until, end, running = (
        watch.until.copy(),
        watch.end.take(np.arange(len(watch.names))),
        watch.running.copy(),
    )
    for vehicle, day, age in ends:
        until[vehicle], end.age[vehicle] = day, max(age, watch.start.age[vehicle])
        running[vehicle] &= not fleet[key_of(watch.names[vehicle])].withdrawn <= day
    np.fmax.at(until, table["vehicle"][own], table["day"][own])
    np.fmax.at(end.age, table["vehicle"][own], table["age"][own])
    return replace(observed, table=table, watch=replace(watch, until=until, end=end, running=running))
