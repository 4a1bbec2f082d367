"""An event log's rows sorted into components, each with its lives or its repairs."""

from dataclasses import replace

import numpy as np

from depotrcm.base.arrays import Places
from depotrcm.base.figures import counted
from depotrcm.records.faults.events.observation import Observation
from depotrcm.records.faults.events.sifting import join_follow_ups
from depotrcm.records.faults.events.slots import (
    Events,
    Slots,
    Watch,
    failures_in_turn,
    find_slots,
    lives_of,
    repairs_of,
    set_aside_zero_lives,
)
from depotrcm.records.faults.log import UNNAMED, Group
from depotrcm.records.faults.options import ImportOptions
from depotrcm.records.fleet import spans
from depotrcm.tables import Names, Rows

_LEAST_REPEATS = 10
_UNPLACED = (
    "The rows do not say which part failed, so they are analysed as recurrent events of whole vehicles. Give each "
    "row a component with keyword rules (--rule), or if all are of one part, say that a vehicle has 1 "
    "(--per-vehicle 1)."
)


def groups_of(
    events: Events,
    components: Names,
    event: Names,
    fitted: dict[str, int],
    seen: Observation,
    options: ImportOptions,
) -> dict[str, Group]:
    rows, order = events.rows, np.flatnonzero(events.rows.used)
    order = order[np.argsort(components.codes[order], kind="stable")]
    members = {components.labels[code]: order[span] for code, span in spans(components.codes[order])}
    unplaced = (
        "component" not in rows and not options.rules and "position" not in rows and "description" in rows
    )
    listed = [
        name
        for name in fitted
        if name in members or (name not in options.per_vehicle and UNNAMED not in members)
    ]
    planned = {}
    for name in dict.fromkeys([*listed, *members]):
        own = members.get(name, order[:0])
        if options.join_within:
            # One job in several rows would otherwise pass for several parts on the vehicle.
            join_follow_ups(rows, name, _on_one_day(events, own), events.day, options)
            own = own[rows.used[own]]
        if options.recurrent:
            slots = Slots((), ("The rows are analysed as recurrent events, as asked.",))
        elif unplaced and name not in fitted:
            slots = Slots((), (_UNPLACED,))
        else:
            slots = find_slots(events, own, fitted.get(name))
        set_aside_zero_lives(events, own, slots, seen.watch)
        if options.checked and (slots.positions or options.join_within):
            pairs = failures_in_turn(events, own, slots)
            slots = replace(
                slots, notes=(*join_follow_ups(rows, name, pairs, events.day, options), *slots.notes)
            )
        planned[name] = own, slots
    event_of = np.append(np.cumsum(rows.used) - 1, -1)
    doubted = np.flatnonzero(rows.doubted & (event.among(["inspection", "repair"]) < 0))
    groups, of_one_kind = {}, options.checked and not fitted and _each_of_one_kind(events, members)
    if of_one_kind:
        rows.warnings.append(
            "Each vehicle has rows of one component only, and is taken to be or carry just that one."
        )
    for name, (own, slots) in planned.items():
        rows.progress.check()
        watch = _of_one_kind(seen.watch, events.vehicle[own]) if of_one_kind else seen.watch
        if slots.positions:
            group = lives_of(name, events, own, slots, watch, options.original_parts, event_of)
        else:
            group = repairs_of(name, events, own, slots, watch)
        lost = doubted[Names(components.codes[doubted], components.labels).among([name]) == 0]
        groups[name] = replace(group, warnings=(*_lost(rows, lost, bool(slots.positions)), *group.warnings))
    rows.warnings[:0] = _lost(rows, doubted, any(slots.positions for _, slots in planned.values()))
    return groups


def _on_one_day(events: Events, own: Places) -> tuple[Places, Places]:
    before, after = failures_in_turn(events, own, Slots(()))
    same = np.floor(events.day[before]) == np.floor(events.day[after])
    same &= events.position.codes[before] == events.position.codes[after]
    return before[same], after[same]


def _each_of_one_kind(events: Events, members: dict[str, Places]) -> bool:
    """Tell whether the components are kinds of asset, such as pumps and fans, and not parts that each one carries."""
    vehicles = [np.unique(events.vehicle[own]) for own in members.values()]
    if len(vehicles) < 2:
        return False
    pairs, rows = sum(map(len, vehicles)), sum(map(len, members.values()))
    return pairs == len(np.unique(np.concatenate(vehicles))) and rows - pairs >= _LEAST_REPEATS


def _of_one_kind(watch: Watch, vehicles: Places) -> Watch:
    own = np.isin(np.arange(len(watch.names)), vehicles)
    return replace(watch, end=replace(watch.end, age=np.where(own, watch.end.age, np.nan)))


def _lost(rows: Rows, places: Places, lives: bool) -> list[str]:
    if not len(places):
        return []
    marked = np.zeros(len(rows), dtype=bool)
    marked[places] = True
    effect = (
        "Where a part was really replaced, its two lives are joined into one that is too long"
        if lives
        else "Real repairs among them are missing"
    )
    return [f"{counted(len(places), 'row')} set aside may be real ({rows.listed(marked)}). {effect}."]
