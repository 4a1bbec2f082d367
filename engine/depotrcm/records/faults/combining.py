"""The logs of different fleets as one. Each is read alone, since their vehicles and last dates differ."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from depotrcm.base.errors import InputError
from depotrcm.base.units import convertible, plural
from depotrcm.records.faults.kept import Kept
from depotrcm.records.faults.log import FaultLog, Group
from depotrcm.records.faults.reading import in_unit
from depotrcm.records.lives import Lives, Recurrences

_TEXTS = ("asset", "component", "position", "event", "status", "mode", "description")


def combined(logs: Mapping[str, FaultLog]) -> FaultLog:
    """Return the logs, keyed by the name of their book, in the unit of the first."""
    (first_name, first), *others = logs.items()
    if not others:
        return first
    groups, events, fleets = dict(first.groups), [first.events], [first.fleet]
    for name, log in others:
        if not convertible(log.unit, first.unit):
            units = [plural(unit) or "no stated unit" for unit in (log.unit, first.unit)]
            raise InputError(
                f"{name} has ages in {units[0]}, and {first_name} in {units[1]}, so they cannot be analysed together. "
                "Choose the unit (--unit), let it replace the project's books (--replace), or start a new project."
            )
        log = in_unit(log, first.unit)
        for group in log.groups.values():
            _add(groups, _shifted(group, sum(map(len, events)), name), name)
        events.append(log.events)
        fleets.append(log.fleet)
    table = pd.concat(events, ignore_index=True)
    fleet = pd.concat([fleet for fleet in fleets if not fleet.empty] or [first.fleet])
    every = list(logs.values())
    return FaultLog(
        "event log" if not fleet.empty else first.shape,
        first.unit,
        table.fillna({column: "" for column in _TEXTS if column in table}),
        groups,
        tuple(row for log in every for row in log.set_aside),
        tuple(dict.fromkeys(warning for log in every for warning in log.warnings)),
        fleet[~fleet.index.duplicated()],
        tuple(near for log in every for near in log.near_matches),
        read_as=replace(
            every[-1].read_as,
            sentence=" ".join(f"{name}: {log.read_as.sentence}" for name, log in logs.items()),
        ),
        beside=tuple(row for log in every for row in log.beside),
        odometers=pd.concat(
            [log.odometers for log in every if len(log.odometers)] or [first.odometers], ignore_index=True
        ),
    ).keeping(Kept.joined([log.spare for log in every]))


def combined_names(logs: Mapping[str, Mapping[str, bool]]) -> list[str]:
    """Return the names of the groups of `combined`, from whether each component of each log has lives."""
    found: dict[str, bool] = {}
    for book, components in logs.items():
        for name, has_lives in components.items():
            if found.setdefault(name, has_lives) != has_lives:
                found[f"{name} ({book})"] = has_lives
    return list(found)


def _shifted(group: Group, events_before: int, book: str) -> Group:
    origins = group.origins
    places = {
        key: origins[key].where(origins[key] < 0, origins[key] + events_before)
        for key in ("opened_by", "closed_by")
    }
    unnamed = origins["asset"].eq("")
    return replace(
        group,
        origins=origins.assign(
            **places, key=origins["key"].mask(unnamed, book + origins["key"].astype("str"))
        ),
    )


def _add(groups: dict[str, Group], new: Group, book: str) -> None:
    old = groups.get(new.name)
    if old is None:
        groups[new.name] = new
    elif (old.recurrences is None) != (new.recurrences is None):
        name = f"{new.name} ({book})"
        groups[name] = replace(new, name=name)
    else:
        a, b = old.lives, new.lives
        lives = Lives(
            *(
                np.concatenate([getattr(a, key), getattr(b, key)])
                for key in ("lower", "upper", "count", "entry", "in_doubt")
            )
        )
        origins = pd.concat([old.origins, new.origins], ignore_index=True)
        repairs = old.recurrences and new.recurrences and _pooled(old.recurrences, new.recurrences)
        groups[new.name] = Group(
            new.name, lives, origins, repairs, tuple(dict.fromkeys(old.warnings + new.warnings))
        )


def _pooled(a: Recurrences, b: Recurrences) -> Recurrences:
    unit = np.concatenate([a.unit, b.unit + len(a.units)])
    return Recurrences(
        a.units + b.units,
        np.append(a.start, b.start),
        np.append(a.end, b.end),
        unit,
        np.append(a.age, b.age),
        a.timed and b.timed,
    )
