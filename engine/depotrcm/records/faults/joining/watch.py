"""How long each vehicle's faults are known for once the depot types them, and how old it was on any day."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.base.units import factor, is_distance
from depotrcm.records.faults.events.lives import Ages, Watch
from depotrcm.records.faults.events.observed import Observed
from depotrcm.records.faults.joining.pairs import SAME_EVENT_DAYS
from depotrcm.records.fleet import Odometer, distance_on, spans
from depotrcm.tables import key_of


class Running(NamedTuple):
    """A vehicle of the fleet. Days count from 1970, and are NaN where unknown. It has not run since `stopped`.

    Its own readings are those in the record of work.
    """

    name: str
    odometer: Odometer
    in_service: float
    withdrawn: float
    stopped: float
    has_own_readings: bool = False


class Period(NamedTuple):
    """The days from which, and up to which, every fault has been typed."""

    since: float
    until: float


@dataclass(frozen=True, eq=False)
class AgeScale:
    """Gives ages as the book counts them. `fleet` has the vehicles of the `names`, by their keys."""

    observed: Observed
    names: Sequence[str]
    fleet: Mapping[str, Running]

    @property
    def by_distance(self) -> bool:
        """A book's odometers that state no unit are taken as km, as the due list takes them."""
        observed = self.observed
        return observed.metered and (
            is_distance(observed.unit) or (observed.unit is None and bool(observed.watch.names))
        )

    def on(self, vehicles: Places, days: Floats, km: Floats | None = None) -> Ages:
        """Return the ages on some days. `km` has the odometers that were read then, counted on, or NaN."""
        read = np.full(len(days), np.nan) if km is None or not self.by_distance else km
        meter = np.zeros(len(days), np.intp)
        if not self.observed.metered:
            return Ages(days.astype(float), np.zeros(len(days), bool), meter)
        age, estimated = np.full(len(days), np.nan), np.isnan(read)
        order = np.argsort(vehicles, kind="stable")
        for vehicle, span in spans(vehicles[order]):
            own = order[span]
            running = self.fleet.get(key_of(self.names[vehicle]))
            if self.by_distance and running and len(running.odometer.days):
                age[own] = self._by_odometer(vehicle, running.odometer, np.floor(days[own]), read[own])
                estimated[own] &= ~running.odometer.was_read(np.floor(days[own]))
            elif vehicle < len(self.observed.watch.names):
                age[own] = distance_on(days[own], *self._in_the_book(vehicle), np.nan)
            meter[own] = self._meters(vehicle, days[own])
        return Ages(np.maximum(age, 0), estimated, meter)

    def _by_odometer(self, vehicle: int, odometer: Odometer, days: Floats, read: Floats) -> Floats:
        # The due list expects the higher of two daily distances. For a life that would flatter a running part.
        usual = odometer.expecting(odometer.yearly or odometer.typed, odometer.usual)
        scale = factor("km", self.observed.unit or "km")
        age = np.where(np.isnan(read), usual.on(days), read) * scale
        if self._had_several_meters(vehicle):
            # The gap across a replaced odometer is an estimate, and the book has made its own.
            logged_on, logged = self._in_the_book(vehicle)
            age += np.interp(days, logged_on, logged - usual.on(np.floor(logged_on)) * scale)
        return age

    def _had_several_meters(self, vehicle: int) -> bool:
        watch = self.observed.watch
        return vehicle < len(watch.names) and bool(watch.end.meter[vehicle])

    def _meters(self, vehicle: int, days: Floats) -> Places:
        if not self._had_several_meters(vehicle):
            return np.zeros(len(days), np.intp)
        table = self.observed.table
        own = table["vehicle"] == vehicle
        last = self.observed.watch.end.meter[vehicle]
        changed = [table["day"][own & (table["meter"] > meter)].min(initial=np.inf) for meter in range(last)]
        return np.searchsorted(np.minimum(changed, self.observed.watch.until[vehicle]), days, side="right")

    def _in_the_book(self, vehicle: int) -> tuple[Floats, Floats]:
        table, watch = self.observed.table, self.observed.watch
        own = table["vehicle"] == vehicle
        days = np.append(table["day"][own], [watch.began[vehicle], watch.until[vehicle]])
        ages = np.append(table["age"][own], [watch.start.age[vehicle], watch.end.age[vehicle]])
        known = np.flatnonzero(~np.isnan(days + ages))
        known = known[np.lexsort((ages[known], days[known]))]
        return days[known], ages[known]


def leaves_a_gap(watch: Watch, period: Period) -> Mask:
    """Mark the running vehicles whose book ends well before the typing began. Their faults between are not known."""
    return np.asarray(watch.running & (period.since > np.floor(watch.until) + SAME_EVENT_DAYS))


def carried_on(scale: AgeScale, period: Period | None) -> Watch:
    """Return the book's watch carried on through `period`, with the vehicles that the book lacks after its own."""
    watch = _with_room(scale.observed.watch, scale.names)
    if period is None:
        return watch
    running = [scale.fleet.get(key_of(name)) for name in scale.names]
    in_service, withdrawn, stopped = (
        np.array([getattr(own, key) if own else np.nan for own in running], float)
        for key in ("in_service", "withdrawn", "stopped")
    )
    last = np.fmin(period.until, stopped)
    is_new = np.arange(len(running)) >= len(scale.observed.watch.names)
    first = np.fmax(in_service, period.since)
    starts = np.flatnonzero(is_new & (first <= last))
    watch.began[starts] = first[starts]
    _set_ages(watch.start, starts, scale.on(starts, first[starts]))
    for vehicle in starts[in_service[starts] >= period.since].tolist():
        own = running[vehicle]
        unread_then = own and len(own.odometer.days) and own.odometer.days[0] > own.in_service
        if own and scale.by_distance and unread_then and own.odometer.could_be_new_on(own.in_service):
            watch.start.age[vehicle] = 0.0
        watch.new[vehicle] = watch.start.age[vehicle]

    in_fleet = np.array([own is not None for own in running], bool)
    goes_on = in_fleet & watch.running & ~np.isnan(watch.end.age) & (last > np.floor(watch.until))
    longer = np.union1d(starts, np.flatnonzero(goes_on & ~leaves_a_gap(watch, period)))
    watch.until[longer] = last[longer]
    _set_ages(watch.end, longer, scale.on(longer, last[longer]))
    watch.running[longer] = ~(withdrawn[longer] <= period.until)
    return watch


def _with_room(watch: Watch, names: Sequence[str]) -> Watch:
    """Return a copy of the watch with a place for each name. The further vehicles are not yet watched."""
    more = len(names) - len(watch.names)
    unknown = np.full(more, np.nan)
    unwatched = Ages(unknown, np.zeros(more, bool), np.zeros(more, np.intp))
    longer = {key: np.append(getattr(watch, key), unknown) for key in ("new", "began", "until")}
    return replace(
        watch,
        names=names,
        start=watch.start.then(unwatched),
        end=watch.end.then(unwatched),
        running=np.append(watch.running, np.ones(more, bool)),
        **longer,
    )


def _set_ages(ages: Ages, places: Places, new: Ages) -> None:
    ages.age[places] = new.age
    ages.estimated[places] = new.estimated
    ages.meter[places] = new.meter
