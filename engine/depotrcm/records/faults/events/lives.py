"""Events to lives: what each slot held, from one renewal to the next."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.base.errors import InputError
from depotrcm.base.figures import counted
from depotrcm.base.limits import ROWS
from depotrcm.records.faults.events.removals import Stays, maybe_worn
from depotrcm.records.faults.log import Group
from depotrcm.records.lives import Lives, Recurrences
from depotrcm.tables import Names

_MOST_SLOTS = 3 * ROWS.most


@dataclass(frozen=True, eq=False)
class Ages:
    """Ages of vehicles. Two with different `meter`s lie either side of a replaced odometer."""

    age: Floats
    estimated: Mask
    meter: Places

    def take(self, places: Places) -> "Ages":
        return Ages(self.age[places], self.estimated[places], self.meter[places])

    def then(self, other: "Ages") -> "Ages":
        return Ages(
            *(
                np.concatenate([getattr(self, key), getattr(other, key)])
                for key in ("age", "estimated", "meter")
            )
        )


@dataclass(frozen=True, eq=False)
class Watch:
    """When each vehicle was observed. `new` is its age on entering service, and NaN where that is unknown.

    `start` and `end` are its ages on the days `began` and `until`.
    """

    names: Sequence[str]
    new: Floats
    start: Ages
    end: Ages
    running: Mask
    began: Floats
    until: Floats


@dataclass(frozen=True, eq=False)
class Events:
    """Every row of a log, with its vehicle as a place in the fleet."""

    used: Mask
    vehicle: Places
    day: Floats
    ages: Ages
    position: Names
    mode: Names
    failed: Mask
    renewed: Mask
    repaired: Mask
    said_worn: Mask


@dataclass(frozen=True)
class Slots:
    """The positions of one component on a vehicle. With none, its lives cannot be known, and `notes` say why."""

    positions: tuple[str, ...]
    notes: tuple[str, ...] = ()
    several: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The positions that an entry such as L+R renews at once. None are listed where it renews all."""


def in_slot_order(events: Events, own: Places, slots: Slots) -> tuple[Places, Places]:
    """Return the renewals in use, slot by slot and oldest first, with the number of each one's slot."""
    own = own[(events.renewed & events.used)[own]]
    place = np.zeros(len(own), np.intp)
    if len(slots.positions) > 1:
        named = Names(events.position.codes[own], events.position.labels)
        place = named.among(slots.positions)
        pairs = [(own[place >= 0], place[place >= 0])]
        for entry, listed in slots.several.items():
            rows = own[named.among([entry]) == 0]
            pairs += [
                (rows, np.full(len(rows), index))
                for index, position in enumerate(slots.positions)
                if position in listed or not listed
            ]
        own, place = (np.concatenate(column) for column in zip(*pairs, strict=True))
    slot = events.vehicle[own] * len(slots.positions) + place
    # Where two rows tie, a failure comes first, so that the order of the rows does not matter.
    order = np.lexsort(
        (events.mode.codes[own], ~events.failed[own], events.day[own], events.ages.age[own], slot)
    )
    return own[order], slot[order]


def lives_of(
    name: str, events: Events, own: Places, slots: Slots, watch: Watch, original: bool, event_of: Places
) -> Group:
    """Return a component's lives: one up to each renewal, and a last one in every slot of every vehicle."""
    own, slot = in_slot_order(events, own, slots)
    width = len(slots.positions)
    if len(watch.names) * width > _MOST_SLOTS:
        raise InputError(
            f"{name} has {width:,} positions on {len(watch.names):,} vehicles, which is too many. "
            "Check the position column."
        )
    every = np.arange(len(watch.names) * width)
    order = np.argsort(np.concatenate([slot, every]), kind="stable")
    slot, closing = (
        np.concatenate([slot, every])[order],
        np.concatenate([own, np.full(len(every), -1)])[order],
    )
    end = events.ages.take(own).then(watch.end.take(every // width)).take(order)
    vehicle, first = slot // width, np.diff(slot, prepend=-1) != 0
    opening = np.where(first, -1, np.roll(closing, 1))
    start = watch.start.then(end).take(np.where(first, vehicle, len(watch.names) + np.arange(len(slot)) - 1))
    fitted_at = np.where(first, watch.new[vehicle], start.age)
    if original:
        fitted_at = np.where(np.isnan(fitted_at), start.age, fitted_at)
    watched = end.age > start.age
    known = (fitted_at >= start.age) | (original & ~np.isnan(fitted_at))
    kept = np.flatnonzero(watched & known)
    life, entry = (end.age - fitted_at)[kept], np.maximum(start.age - fitted_at, 0)[kept]
    failed = np.append(events.failed, False)[closing[kept]]
    vehicles, places = Names(vehicle[kept], watch.names), Names(slot[kept] % width, slots.positions)
    every = np.arange(len(kept))
    origins = pd.DataFrame({
        "key": _keys(vehicles, places, np.append(events.day, np.nan)[opening[kept]]),
        "asset": vehicles.series(every), "position": places.series(every),
        "mode": events.mode.take(np.where(failed, closing[kept], -1)).series(every),
        "opened_by": event_of[opening[kept]], "closed_by": event_of[closing[kept]],
        "running": (closing[kept] < 0) & watch.running[vehicle[kept]],
        "estimated": (end.estimated | start.estimated | (end.meter != start.meter))[kept],
    })  # fmt: skip
    stays = Stays(
        slot=slot[watched],
        positions=width,
        ages=np.array([start.age, end.age])[:, watched],
        days=_days_watched(events, watch, vehicle, opening, closing)[:, watched],
        life=np.where(known, end.age - fitted_at, np.nan)[watched],
        planned=np.append(~events.failed, False)[closing[watched]],
        failed=np.append(events.failed, False)[closing[watched]],
    )
    worn = maybe_worn(stays)[known[watched]] | np.append(events.said_worn, False)[closing[kept]]
    notes = list(slots.notes)
    if unknown := int((watched & ~known).sum()):
        notes.append(
            f"{counted(unknown, 'part')} fitted before records begin "
            f"{'is' if unknown == 1 else 'are'} of unknown age, and left out. "
            "If they are the vehicles' original parts, say so (--original-parts)."
        )
    return Group(
        name,
        Lives(life, np.where(failed, life, np.inf), np.ones(len(life)), entry, worn if worn.any() else None),
        origins,
        warnings=tuple(notes),
    )


def _days_watched(events: Events, watch: Watch, vehicle: Places, opening: Places, closing: Places) -> Floats:
    """Return the first and the last day of the watch on each part, in two rows."""
    day = np.append(events.day, np.nan)
    first = np.where(opening < 0, watch.began[vehicle], day[opening])
    last = np.where(closing < 0, watch.until[vehicle], day[closing])
    return np.array([first, last])


def _keys(vehicles: Names, places: Names, opened: Floats) -> list[str]:
    """Name each life by its slot and the day on which it began, which later rows do not change."""
    days = np.nan_to_num(np.floor(opened), nan=-99_999).astype(np.intp)
    slot = vehicles.codes * len(places.labels) + places.codes
    (slot_of, slots), (day_of, distinct) = pd.factorize(slot), pd.factorize(days)
    width = len(places.labels)
    heads = [f"{vehicles.labels[own // width]}|{places.labels[own % width]}|" for own in slots.tolist()]
    tails = ["new" if day == -99_999 else str(day) for day in distinct.tolist()]
    keys: list[str] = (
        np.array(heads, dtype=object)[slot_of] + np.array(tails, dtype=object)[day_of]
    ).tolist()
    again, last = 0, -2
    for place in (np.flatnonzero((np.diff(slot) == 0) & (np.diff(days) == 0)) + 1).tolist():
        again, last = again + 1 if place == last + 1 else 1, place
        keys[place] += f"|{again}"
    return keys


def repairs_of(name: str, events: Events, own: Places, slots: Slots, watch: Watch) -> Group:
    """Return a component's failures and repairs by vehicle. The row that starts a vehicle's watch is no repair."""
    new = np.where(np.isnan(watch.new), watch.start.age, watch.new)
    own = own[((events.failed | events.repaired) & events.used)[own]]
    own = own[events.ages.age[own] > watch.start.age[events.vehicle[own]]]
    watched = np.flatnonzero(watch.end.age > watch.start.age)
    own = own[np.isin(events.vehicle[own], watched)]
    own = own[np.lexsort((events.ages.age[own], events.vehicle[own]))]
    found = Recurrences(
        tuple(watch.names[index] for index in watched.tolist()),
        np.maximum(watch.start.age - new, 0)[watched], (watch.end.age - new)[watched],
        np.searchsorted(watched, events.vehicle[own]), events.ages.age[own] - new[events.vehicle[own]],
    )  # fmt: skip
    return Group.of_repairs(name, found, slots.notes)
