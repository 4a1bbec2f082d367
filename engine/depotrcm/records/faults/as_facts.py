"""A fault log as the facts that a project stores, and those facts as a log again.

An event log is stored as its events and the watch kept on each vehicle, from which its lives are worked out.
A table of any other shape states its lives, and they are stored. "components" says of each whether it has lives,
and not repairs.
"""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from depotrcm.records.columns import Columns, as_names, columns_in, frame_of
from depotrcm.records.facts import Facts, set_aside_columns, sheets_of
from depotrcm.records.faults.events.lives import Ages, Slots, Watch
from depotrcm.records.faults.events.observed import EventLog, Observed, PartKind
from depotrcm.records.faults.kept import Kept
from depotrcm.records.faults.log import FaultLog, Group, Reading
from depotrcm.records.lives import Lives, Recurrences
from depotrcm.tables import Layout, Names, NearMatch, TableOptions

_NOT_STATED = ("sheet", "row", "distance", "estimated")
_IDS = ("stamp", "serial")
_LIFE_COLUMNS = ("lower", "upper", "count", "entry")
_AGES = ("age", "estimated", "meter")


def log_as_facts(log: FaultLog, layouts: Sequence[Layout[TableOptions]], several_books: bool) -> Facts:
    # A fitting list has a column of serial numbers, which must not be taken for those of the facts.
    events = columns_in(log.events.rename(columns={"serial": "part serial"}))
    odometers = log.odometers.sort_values(["asset", "date", "km"]) if len(log.odometers) else None
    tables: dict[str, Columns] = {
        "events": events,
        "fleet": columns_in(log.fleet.reset_index()) if len(log.fleet) else {},
        "set aside": set_aside_columns(log.set_aside),
        "beside": set_aside_columns(log.beside),
        "kept": log.spare.logged,
        "kept of the fleet": log.spare.listed,
    }
    about: dict[str, Any] = {
        "stated": {"events": [name for name in events if name not in _NOT_STATED]},
        "sheets": sheets_of(layouts, several_books),
        "shape": log.shape,
        "unit": log.unit,
        "components": {name: group.recurrences is None for name, group in log.groups.items()},
        "warnings": log.warnings,
        "near matches": [asdict(near) for near in log.near_matches],
        "read as": asdict(log.read_as),
        "kept": {"vehicles": log.spare.vehicles, "taken off": log.spare.taken_off},
    }
    if odometers is not None:
        tables["odometers"] = columns_in(odometers)
        about["stated"]["odometers"] = ["date", "asset", "km"]
    if isinstance(log, EventLog):
        _put_observed(log.observed, about, tables)
    else:
        _put_groups(list(log.groups.values()), about, tables)
    return Facts(about, tables)


def _put_observed(observed: Observed, about: dict[str, Any], tables: dict[str, Columns]) -> None:
    table, watch = observed.table, observed.watch
    named = {key: table[key] for key in ("component", "position", "event", "mode")}
    tables["events"] = {**tables["events"], **named}
    tables["ages"] = {key: table[key] for key in ("vehicle", "day", "age", "meter")}
    tables["watch"] = {
        "name": as_names(watch.names),
        "new": watch.new,
        "running": watch.running,
        "began": watch.began,
        "until": watch.until,
        **{f"start {key}": getattr(watch.start, key) for key in _AGES},
        **{f"end {key}": getattr(watch.end, key) for key in _AGES},
    }
    about["observed"] = {
        "parts": {name: asdict(part) for name, part in observed.parts.items()},
        "original": observed.original,
        "metered": observed.metered,
        "unit": observed.unit,
        "doubted until": observed.doubted_until,
    }


def _put_groups(groups: list[Group], about: dict[str, Any], tables: dict[str, Columns]) -> None:
    about["groups"] = []
    for place, group in enumerate(groups):
        repairs = group.recurrences
        about["groups"].append({"warnings": group.warnings, "timed": repairs.timed if repairs else None})
        if repairs:
            tables[f"units {place}"] = {
                "name": as_names(repairs.units),
                "start": repairs.start,
                "end": repairs.end,
            }
            tables[f"repairs {place}"] = {"unit": repairs.unit, "age": repairs.age}
        else:
            tables[f"lives {place}"] = {key: getattr(group.lives, key) for key in _LIFE_COLUMNS}
            tables[f"origins {place}"] = columns_in(group.origins)


def events_in(facts: Facts, several_books: bool) -> dict[str, Any]:
    """Return the columns of `FaultLog.events`."""
    stored = facts.tables["events"]
    events = {name.removeprefix("part "): stored[name] for name in stored if name not in _IDS}
    return events | {"sheet": facts.labelled(stored["sheet"], several_books)}


def fleet_in(facts: Facts) -> pd.DataFrame:
    """Return `FaultLog.fleet`."""
    table = facts.tables["fleet"]
    return frame_of(table).set_index("asset") if table else pd.DataFrame()


def watch_in(facts: Facts) -> Watch:
    table = facts.tables["watch"]
    start, end = (Ages(*(table[f"{when} {key}"] for key in _AGES)) for when in ("start", "end"))
    return Watch(
        _texts(table["name"]), table["new"], start, end, table["running"], table["began"], table["until"]
    )


def parts_in(facts: Facts) -> dict[str, PartKind]:
    """Return how each component of an event log is counted."""
    found = {}
    for name, part in facts.about["observed"]["parts"].items():
        slots = part["slots"]
        several = {entry: tuple(listed) for entry, listed in slots["several"].items()}
        found[name] = PartKind(
            Slots(tuple(slots["positions"]), tuple(slots["notes"]), several),
            part["only_where_logged"],
            tuple(part["notes"]),
        )
    return found


def observed_in(facts: Facts) -> Observed:
    events, about = facts.tables["events"], facts.about["observed"]
    table = {
        key: events[key] for key in ("component", "position", "event", "mode", "description", "estimated")
    }
    table |= facts.tables["ages"]
    table["counts"] = np.ones(len(table["day"]), bool)
    return Observed(
        table, watch_in(facts), parts_in(facts), about["original"], about["metered"], about["unit"]
    )


def kept_in(facts: Facts) -> Kept:
    events, about = facts.tables["events"], facts.about["kept"]
    length = len(events["row"])
    return Kept(
        facts.tables["kept"],
        events["asset"] if "asset" in events else Names.blank(length),
        facts.tables["kept of the fleet"],
        about["vehicles"],
        np.full(length, "observed" not in facts.about),
        about["taken off"],
    )


def log_without_lives(facts: Facts, several_books: bool) -> FaultLog:
    """Return all of the log but its events and its groups."""
    about, odometers = facts.about, facts.tables.get("odometers")
    read_as = about["read as"]
    more: dict[str, Any] = {}
    if odometers:
        more["odometers"] = frame_of({key: odometers[key] for key in ("asset", "date", "km")})
    return FaultLog(
        about["shape"],
        about["unit"],
        pd.DataFrame(),
        {},
        facts.rows_set_aside("set aside", several_books),
        tuple(about["warnings"]),
        fleet_in(facts),
        tuple(NearMatch(**near) for near in about["near matches"]),
        read_as=Reading(read_as["columns"], tuple(read_as["unused"]), read_as["sentence"]),
        beside=facts.rows_set_aside("beside", several_books),
        **more,
    )


def groups_in(facts: Facts) -> dict[str, Group]:
    """Return the lives that the books give by themselves."""
    if "observed" in facts.about:
        return observed_in(facts).groups(facts.about["unit"])
    groups = {}
    for place, (name, about) in enumerate(zip(facts.about["components"], facts.about["groups"], strict=True)):
        warnings = tuple(about["warnings"])
        if about["timed"] is None:
            lives = Lives(*(facts.tables[f"lives {place}"][key] for key in _LIFE_COLUMNS))
            groups[name] = Group(name, lives, frame_of(facts.tables[f"origins {place}"]), warnings=warnings)
        else:
            units, repairs = facts.tables[f"units {place}"], facts.tables[f"repairs {place}"]
            names = tuple(_texts(units["name"]))
            found = Recurrences(
                names, units["start"], units["end"], repairs["unit"], repairs["age"], about["timed"]
            )
            groups[name] = Group.of_repairs(name, found, warnings)
    return groups


def log_in(facts: Facts, several_books: bool) -> FaultLog:
    log = log_without_lives(facts, several_books)
    events = frame_of(events_in(facts, several_books))
    return replace(log, events=events, groups=groups_in(facts)).keeping(kept_in(facts))


def _texts(names: Names) -> list[str]:
    return [names.labels[code] for code in names.codes.tolist()]
