"""Carrying what the fleet plans knew into the fleet, the workshop and the record.

Only what was stated is carried over: no completion that a plan spread or assumed, and no odometer.
"""

import hashlib
import math
import sqlite3
import struct
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from typing import NamedTuple

from depotrcm.base import clock
from depotrcm.project.storage.migrations.old_file import Document, OldFile, as_json, to_text
from depotrcm.project.storage.migrations.to_format_2.programme import (
    Interval,
    Package,
    packages_of,
    programme_digest,
)
from depotrcm.tables import key_of

# A row of a page: the day, the odometer, the outcome, and the places of four of the page's texts.
_ROW = struct.Struct("<idB4I")
_DAY_ZERO = date(1970, 1, 1)


class _Entry(NamedTuple):
    vehicle: str
    day: date
    scope: Document
    note: str
    source: str


def start_the_work_record(database: sqlite3.Connection) -> None:
    """The plans, and their pins, stay as they are."""
    file = OldFile(database)
    plans = [
        study for study in file.documents("studies").values() if study["values"].get("kind") == "fleet-plan"
    ]
    if not plans:
        return
    # Where plans differ, one that follows the programme is the depot's own, and the others are what-ifs.
    plans.sort(key=lambda plan: not plan["values"].get("from_programme"))
    entries: list[_Entry] = []
    fleet: dict[str, Document] = {}
    for stored in plans:
        plan = stored["values"]
        own = list(_entries(plan, _PlannedPackages(file, plan), f"The plan {stored['name']}"))
        entries += own
        is_a_sample = [vehicle["name"] for vehicle in plan["vehicle"]] == ["1"]
        for vehicle in plan["vehicle"] if own or not is_a_sample else ():
            typed = None if plan.get("from_fault_book") else vehicle["km_per_day"]
            fleet.setdefault(key_of(vehicle["name"]), {"name": vehicle["name"], "km_per_day": typed})
    for key, vehicle in fleet.items():
        file.put("vehicles", key, {"vehicle": vehicle})
    _put_entries(file, entries)
    file.put("workshop", "workshop", _workshop(plans[0]["values"]))
    file.note("Carry the fleet plans into the work record")


def _workshop(plan: Document) -> Document:
    closures = [{"first": day} for day in sorted(set(plan.get("closed", ())))]
    return {"resources": plan.get("resource", []), "working_days": plan["working_days"], "closures": closures}


def _put_entries(file: OldFile, entries: list[_Entry]) -> None:
    pages: dict[str, dict[tuple[date, str], _Entry]] = defaultdict(dict)
    scopes = {}
    for entry in sorted(entries, key=lambda entry: entry.day):
        scope_key = hashlib.sha256(as_json(entry.scope).encode()).hexdigest()[:16]
        scopes[scope_key] = entry.scope
        pages[f"{entry.day.year:04}/{key_of(entry.vehicle)}"].setdefault((entry.day, scope_key), entry)
    for key, page in pages.items():
        texts = {"": 0}
        rows = b""
        for (day, scope_key), entry in page.items():
            places = [
                texts.setdefault(text, len(texts)) for text in (scope_key, "", entry.note, entry.source)
            ]
            rows += _ROW.pack((day - _DAY_ZERO).days, math.nan, 0, *places)
        vehicle = next(iter(page.values())).vehicle
        file.put("work_pages", key, {"vehicle": vehicle, "packed": to_text(rows), "texts": list(texts)})
    for key, scope in scopes.items():
        file.put("work_scopes", key, scope)


def _entries(plan: Document, packages: "_PlannedPackages", source: str) -> Iterator[_Entry]:
    start = date.fromisoformat(plan["start"])
    for vehicle, package, text, state in plan.get("visit", ()):
        if state == "done" and (day := date.fromisoformat(text)) <= clock.today():
            yield _Entry(vehicle, day, packages.scope(package, set()), "", source)
    for vehicle in plan["vehicle"]:
        stated = vehicle.get("days_since", {})
        for package, days in stated.items():
            if package in packages.listed and (day := start - timedelta(days)) <= clock.today():
                # A shorter package with a date of its own was done more often than this says.
                scope = packages.scope(package, set(stated) - {package})
                yield _Entry(vehicle["name"], day, scope, "Given as the last completion", source)


class _PlannedPackages:
    """A plan's packages, each with the tasks that it can be shown to have held."""

    def __init__(self, file: OldFile, plan: Document) -> None:
        self.listed = {package["name"]: package for package in plan["package"]}
        self._found: dict[str, Package] = {}
        # A damaged worksheet must not keep the project from opening. The entries then keep only their names.
        with suppress(KeyError, TypeError, ValueError, zlib.error):
            is_current = plan.get("programme_digest") == programme_digest(file)
            packages = packages_of(file)
            for name, planned in self.listed.items():
                same = (package for package in packages if _is_the_same(planned, package, plan, is_current))
                if found := next(same, None):
                    self._found[name] = found

    def scope(self, name: str, apart: set[str]) -> Document:
        """Return the scope of a visit, with the packages that it included but for those `apart`."""
        included = self._included(name, {name})
        parts = [
            self._found[part] for part in self.listed if part in included - apart and part in self._found
        ]
        titles = {task.id: task.title for package in parts for task in package.tasks}
        return {
            "package": name,
            "revision": parts[-1].revision if parts else None,
            "tasks": list(titles),
            "titles": list(titles.values()),
            "whole": not included & apart,
        }

    def _included(self, name: str, seen: set[str]) -> set[str]:
        for other in set(self.listed[name].get("includes", ())) - seen:
            seen.add(other)
            self._included(other, seen)
        return seen


def _is_the_same(planned: Document, package: Package, plan: Document, is_current: bool) -> bool:
    """The interval is the key, since letters shift. Unless the plan is current, the work must agree as well."""
    if Interval.of(planned) != package.interval:
        return False
    same_name = key_of(planned["name"]) == key_of(package.name)
    if not plan.get("from_programme"):
        return same_name
    if is_current and package.revision is None:
        return True
    return math.isclose(package.hours, planned["hours"]) if package.hours else same_name
