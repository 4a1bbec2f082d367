"""The log of one fleet with the events from other sources in it, each counted once, and the lives that they give."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from depotrcm.base.arrays import Mask, Places
from depotrcm.base.units import Unit, factor
from depotrcm.records.columns import Columns, frame_of, length_of, rows_at, stacked
from depotrcm.records.faults.events.lives import Watch
from depotrcm.records.faults.events.observed import Observed, PartKind
from depotrcm.records.faults.joining.booked import Booked
from depotrcm.records.faults.joining.estimates import with_better_ends
from depotrcm.records.faults.joining.pairs import Pair, pairs_among
from depotrcm.records.faults.joining.placing import in_their_slots, kind_of_typed_part, slots_of
from depotrcm.records.faults.joining.watch import AgeScale, Period, Running, carried_on
from depotrcm.records.faults.kept import Kept
from depotrcm.records.faults.log import FaultLog, Group
from depotrcm.tables import Names, SetAside, as_datetimes, key_of

TYPED, WORK_RECORD = "Typed", "Work record"
"""What stands for the sheet of an event that no book gave."""

Omission = Literal["too late", "too early", "no slot", "no life"]


@dataclass(frozen=True, eq=False)
class Further:
    """What the project knows besides. `fleet` has the vehicles of this log, and `answers` settle pairs by key.

    `events` has `id`, `sheet`, `asset`, `component`, `position`, `event`, `day`, `km`, `everywhere`, `mode`,
    `description`, `downtime` and `unmended`. `quantities` give the number on one vehicle of each typed component.
    """

    events: Columns
    fleet: Mapping[str, Running]
    period: Period | None
    quantities: Mapping[str, int | None]
    answers: Mapping[str, bool]


@dataclass(frozen=True, eq=False)
class Joined:
    """`table` has every event, also the second account of one, and `pairs` are places in it.

    `in_log` gives the places there of the log's events. `omitted` marks those that are not in the lives, by reason.
    """

    log: FaultLog
    table: Columns
    pairs: list[Pair]
    in_log: Places
    omitted: Mapping[Omission, Mask]
    ids: Callable[[Places], list[str]]
    observed: Observed


def joined_history(booked: Booked, further: Further) -> Joined:
    observed, in_books = with_better_ends(booked.observed, further.fleet), length_of(booked.events)
    scale = AgeScale(observed, _vehicle_names(observed, further), further.fleet)
    watch = carried_on(scale, further.period)
    parts = _parts(observed, further)
    added = _with_ages(_placed(further.events, parts, watch), scale, booked.log.unit)
    added["source"] = booked.books.max(initial=0) + added["sheet"].codes
    table = stacked(
        [{**booked.events, **observed.table, "source": booked.books}, _without(added, "id", "unmended")]
    )
    table["slot"] = slots_of(table, parts)
    table["typed"] = (np.arange(length_of(table)) >= in_books) & (table["sheet"].among([TYPED]) == 0)
    table["unmended"] = np.append(np.zeros(in_books, bool), added["unmended"])

    def ids(places: Places) -> list[str]:
        own = iter(booked.ids(places[places < in_books]))
        return [next(own) if at < in_books else _id_of(added, at - in_books) for at in places.tolist()]

    pairs = pairs_among(table, ids, further.answers)
    twice = _join(table, pairs)
    is_added = np.arange(length_of(table)) >= in_books
    omitted = _omitted(table, watch, parts, is_added & ~twice)
    table["counts"] = ~twice & ~np.logical_or.reduce(list(omitted.values()))
    watches = _estimate_again(table, watch, scale, is_added & table["counts"], booked.log.unit)

    in_log = np.flatnonzero(~twice)
    events = rows_at(table, in_log) if twice.any() else table
    together = replace(observed, table=events, watch=watch, parts=parts)
    groups = together.groups(booked.log.unit, watches=watches)
    omitted["no life"] = _without_a_life(table, in_log, groups, is_added)
    log = replace(
        booked.log,
        events=frame_of({key: events[key] for key in booked.events}),
        groups=groups,
        fleet=_fleet_table(booked.log, booked.observed, watch, further.fleet),
        set_aside=(*booked.log.set_aside, *_second_accounts(table, pairs, in_books)),
    )
    kept = Kept.joined([booked.kept, Kept(assets=added["asset"], of_parts=np.zeros(length_of(added), bool))])
    return Joined(log.keeping(kept.of_events(~twice)), table, pairs, in_log, omitted, ids, together)


def _without(columns: Columns, *names: str) -> Columns:
    return {name: column for name, column in columns.items() if name not in names}


def _id_of(added: Columns, place: int) -> str:
    """One entry of work renews several slots, and each of those is an event."""
    is_work = added["sheet"][place] == WORK_RECORD
    return f"{added['id'][place]}/{key_of(added['position'][place])}" if is_work else str(added["id"][place])


def _vehicle_names(observed: Observed, further: Further) -> list[str]:
    names = {key_of(name): name for name in observed.watch.names}
    with_faults = further.events["asset"].counts(further.events["sheet"].among([TYPED]) == 0)
    watched = [running.name for running in further.fleet.values()] if further.period else []
    for name in (*watched, *with_faults):
        names.setdefault(key_of(name), name)
    return list(names.values())


def _parts(observed: Observed, further: Further) -> dict[str, PartKind]:
    parts, events = dict(observed.parts), further.events
    typed = events["sheet"].among([TYPED]) == 0
    for name in events["component"].counts(typed).keys() - parts.keys():
        own = rows_at(events, typed & (events["component"].among([name]) == 0))
        parts[name] = kind_of_typed_part(own, further.quantities.get(name))
    return {name: parts[name] for name in (*observed.parts, *sorted(parts.keys() - observed.parts.keys()))}


def _placed(events: Columns, parts: Mapping[str, PartKind], watch: Watch) -> dict[str, Any]:
    """Work from before a vehicle's faults are known says nothing of its parts, which may have failed since."""
    vehicle = events["asset"].among(watch.names)
    began = np.floor(np.append(watch.began, np.nan)[vehicle])
    wanted = (events["sheet"].among([TYPED]) == 0) | (events["day"] >= began)
    wanted &= events["component"].among(parts) >= 0
    table = {**events, "vehicle": vehicle, "asset": Names(vehicle + 1, ["", *watch.names])}
    return in_their_slots(rows_at(table, wanted), parts)


def _with_ages(events: dict[str, Any], scale: AgeScale, unit: Unit | None) -> dict[str, Any]:
    ages = scale.on(events["vehicle"], events["day"], events["km"])
    in_unit = factor(scale.observed.unit or unit, unit)
    unread = np.full(len(ages.age), np.nan)
    return dict(_without(events, "km", "everywhere")) | {
        "date": as_datetimes(events["day"]),
        "age": ages.age,
        "estimated": ages.estimated,
        "meter": ages.meter,
        "odometer": np.where(ages.estimated | (ages.meter > 0), np.nan, ages.age)
        if scale.by_distance
        else unread,
        "distance": ages.age * in_unit if scale.observed.metered else unread,
    }


def _join(table: dict[str, Any], pairs: list[Pair]) -> Mask:
    """Mark each second account of an event. What only that one says is handed to the account that is kept."""
    twice = np.zeros(length_of(table), bool)
    for kept, other, _, state in pairs:
        if state != "joined":
            continue
        twice[other] = True
        if table["slot"][kept] < 0 <= table["slot"][other]:
            table["slot"][kept] = table["slot"][other]
            table["position"].codes[kept] = table["position"].codes[other]
        if not table["mode"].codes[kept]:
            table["mode"].codes[kept] = table["mode"].codes[other]
        if table["estimated"][kept] and np.floor(table["day"][kept]) == np.floor(table["day"][other]):
            for key in ("age", "estimated", "distance", "odometer"):
                table[key][kept] = table[key][other]
        # The book's row shows that the vehicle was watched then, though the other account may lie a day outside.
        table["counts"][kept] |= table["counts"][other]
    return twice


def _omitted(
    table: Columns, watch: Watch, parts: Mapping[str, PartKind], added: Mask
) -> dict[Omission, Mask]:
    vehicle, day = table["vehicle"], np.floor(table["day"])
    unbooked = added & ~table["counts"]
    too_early = unbooked & (day < np.floor(watch.began[vehicle]))
    too_late = unbooked & ~too_early & ~(day <= watch.until[vehicle])
    has_lives = table["component"].among(name for name, part in parts.items() if part.slots.positions) >= 0
    no_slot = added & ~too_early & ~too_late & ((has_lives & (table["slot"] < 0)) | np.isnan(table["age"]))
    return {"too late": too_late, "too early": too_early, "no slot": no_slot}


def _estimate_again(
    table: dict[str, Any], watch: Watch, scale: AgeScale, added: Mask, unit: Unit | None
) -> dict[str, Watch]:
    """Return the watch on each component that has events from other sources.

    On the vehicles that have such events, what the book estimated is estimated again from all the readings.
    Otherwise an estimate could put a failure on the wrong side of a renewal whose odometer was read.
    """
    component, vehicle, ends = table["component"], table["vehicle"], {}
    for code in np.unique(component.codes[added]).tolist():
        own = (component.codes == code) & table["counts"]
        touched = np.unique(vehicle[own & added])
        end = watch.end.take(np.arange(len(watch.names)))
        if scale.by_distance:
            again = np.flatnonzero(own & table["estimated"] & ~added & np.isin(vehicle, touched))
            table["age"][again] = scale.on(vehicle[again], table["day"][again]).age
            table["distance"][again] = table["age"][again] * factor(scale.observed.unit or unit, unit)
            unread = touched[end.estimated[touched] & ~np.isnan(end.age[touched])]
            end.age[unread] = scale.on(unread, watch.until[unread]).age
        np.fmax.at(end.age, vehicle[own], table["age"][own])
        ends[component.labels[code]] = replace(watch, end=end)
    return ends


def _without_a_life(table: Columns, in_log: Places, groups: Mapping[str, Group], added: Mask) -> Mask:
    """Mark the failures that end no life because a renewal from another source has the same age."""
    ended = np.zeros(len(added) + 1, bool)
    for group in groups.values():
        ended[np.append(in_log, -1)[group.origins["closed_by"].to_numpy(np.intp)]] = True
    with_lives = (
        table["component"].among(name for name, group in groups.items() if not group.recurrences) >= 0
    )
    renewing = table["counts"] & with_lives & (table["event"].among(["failure", "replacement"]) >= 0)
    lost = renewing & (table["event"].among(["failure"]) == 0) & ~ended[:-1]
    near = np.flatnonzero(renewing & np.isin(table["vehicle"], table["vehicle"][lost & renewing]))
    near = near if added.any() else near[:0]
    alike = pd.DataFrame({key: table[key][near] for key in ("vehicle", "slot", "age")})
    tied = alike.assign(component=table["component"].codes[near]).duplicated(keep=False).to_numpy()
    found = np.zeros(len(added), bool)
    found[near[tied]] = True
    return np.asarray(found & lost)


def _second_accounts(table: Columns, pairs: list[Pair], in_books: int) -> list[SetAside]:
    return [
        SetAside(
            table["sheet"][pair.other],
            int(table["row"][pair.other]),
            f"It is the same event as {place_of(table, pair.kept)}, and counts once.",
        )
        for pair in pairs
        if pair.state == "joined" and pair.other < in_books
    ]


def place_of(table: Columns, event: int) -> str:
    """Say where an event stands: a sheet and a row, a typed fault, or recorded work."""
    sheet, row = table["sheet"][event], table["row"][event]
    if row:
        return f"{sheet}, row {row}"
    return "a typed fault" if sheet == TYPED else "recorded work"


def _fleet_table(
    log: FaultLog, observed: Observed, watch: Watch, fleet: Mapping[str, Running]
) -> pd.DataFrame:
    """Return `FaultLog.fleet`, as far as the watch now goes."""
    in_books = len(observed.watch.names)
    unbooked = np.full(len(watch.names) - in_books, np.nan)
    booked_until, booked_age = (
        np.append(own, unbooked) for own in (observed.watch.until, observed.watch.end.age)
    )
    changed = (watch.until != booked_until) | ~np.isclose(watch.end.age, booked_age, rtol=0, equal_nan=True)
    if not changed.any():
        return log.fleet
    table = log.fleet.reindex(pd.Index(list(watch.names), name="asset", dtype="str"))
    scale = factor(observed.unit or log.unit, log.unit) if observed.metered else np.nan
    running = [fleet.get(key_of(name)) for name in watch.names]
    in_service = np.array([own.in_service if own else np.nan for own in running], float)
    withdrawn = np.array([own.withdrawn if own else np.nan for own in running], float)
    days_watched = np.maximum(watch.until - watch.began, 1)
    later = {
        "until": as_datetimes(watch.until),
        "withdrawn": as_datetimes(withdrawn),
        "odometer": watch.end.age * scale,
    }
    if_unknown = {
        "in_service": as_datetimes(watch.began),
        "commissioned": as_datetimes(np.where(np.arange(len(running)) < in_books, np.nan, in_service)),
        "daily_distance": (watch.end.age - watch.start.age) * scale / days_watched,
    }
    for key, values in (later | if_unknown).items():
        known = table[key].to_numpy(values.dtype) if key in table else values
        table[key] = np.where(changed if key in later else pd.isna(known), values, known)
    return table
