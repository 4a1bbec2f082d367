"""An event log's rows sorted into components, each with its lives or its repairs."""

from dataclasses import replace

import numpy as np

from depotrcm.base.arrays import Places
from depotrcm.base.figures import counted
from depotrcm.records.columns import Columns, rows_at
from depotrcm.records.faults.events.lives import Events, Slots
from depotrcm.records.faults.events.observation import Observation
from depotrcm.records.faults.events.observed import Observed, PartKind, events_of
from depotrcm.records.faults.events.sifting import join_follow_ups
from depotrcm.records.faults.events.slots import failures_in_turn, find_slots, set_aside_zero_lives
from depotrcm.records.faults.log import UNNAMED
from depotrcm.records.faults.options import ImportOptions
from depotrcm.records.fleet import spans
from depotrcm.tables import NO_VEHICLE, Names, Rows

_LEAST_REPEATS = 10
_NO_VEHICLE = (
    "No column names a vehicle, so the rows give one rate for all the vehicles together, and no lives."
)
_UNPLACED = (
    "The rows do not say which part failed, so they are analysed as recurrent events of whole vehicles. Give each "
    "row a component with keyword rules (--rule), or if all are of one part, say that a vehicle has 1 "
    "(--per-vehicle 1)."
)


def observed_in_rows(
    rows: Rows, table: Columns, fitted: dict[str, int], seen: Observation, options: ImportOptions
) -> Observed:
    """Settle how each component is counted. `table` is `Observed.table`, but of every row, in use or not."""
    events, components = events_of(table), table["component"]
    order = np.flatnonzero(rows.used)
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
        elif rows.header("asset") == NO_VEHICLE:
            slots = Slots((), (_NO_VEHICLE,))
        elif unplaced and name not in fitted:
            slots = Slots((), (_UNPLACED,))
        else:
            slots = find_slots(rows, events, own, fitted.get(name))
        set_aside_zero_lives(rows, events, own, slots, seen.watch)
        if slots.positions or options.join_within:
            pairs = failures_in_turn(events, own, slots)
            slots = replace(
                slots, notes=(*join_follow_ups(rows, name, pairs, events.day, options), *slots.notes)
            )
        planned[name] = slots
    doubted = np.flatnonzero(rows.doubted & (table["event"].among(["inspection", "repair"]) < 0))
    of_one_kind = not fitted and _each_of_one_kind(events, members)
    if of_one_kind:
        rows.warnings.append(
            "Each vehicle has rows of one component only, and is taken to be or carry just that one."
        )
    parts = {}
    for name, slots in planned.items():
        lost = doubted[Names(components.codes[doubted], components.labels).among([name]) == 0]
        parts[name] = PartKind(slots, of_one_kind, tuple(_lost(rows, lost, bool(slots.positions))))
    rows.warnings[:0] = _lost(rows, doubted, any(slots.positions for slots in planned.values()))
    return Observed(
        rows_at(table, rows.used), seen.watch, parts, options.original_parts, seen.metered, seen.unit
    )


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
