"""A package's tasks in strands: those that share both their history and their limit, and so fall due together."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

import numpy as np

from depotrcm.project.history.fleet import Logbook
from depotrcm.project.operations.due.limits import Limits
from depotrcm.project.programme import PackageInForce
from depotrcm.rcm.intervals import Interval
from depotrcm.rcm.revisions import Line
from depotrcm.records.work import Scope
from depotrcm.tables import day_number


class Strand(NamedTuple):
    """`scopes` are the keys of those that do its `tasks`."""

    scopes: frozenset[str]
    tasks: tuple[Line, ...]
    limit: Interval


class Strands:
    """It splits each package once, so that the work for a vehicle does not grow with the number of tasks."""

    def __init__(self, scopes: Mapping[str, Scope], limits: Limits) -> None:
        self._limits = limits
        self._doing: dict[str, set[str]] = defaultdict(set)
        self._shared: dict[PackageInForce, list[Strand]] = {}
        for key, scope in scopes.items():
            for task in scope.tasks:
                self._doing[task].add(key)

    def of(self, package: PackageInForce, vehicle: str, on: date) -> list[Strand]:
        if self._limits.has_own(vehicle):
            return self._split(package, vehicle, on)
        if package not in self._shared:
            self._shared[package] = self._split(package, vehicle, on)
        return self._shared[package]

    def _split(self, package: PackageInForce, vehicle: str, on: date) -> list[Strand]:
        found = defaultdict(list)
        for task in package.tasks:
            limit = self._limits.of(vehicle, task, package.limit, on)
            found[frozenset(self._doing.get(task.id, ())), limit].append(task)
        return [Strand(scopes, tuple(tasks), limit) for (scopes, limit), tasks in found.items()]


def when_new(book: Logbook, began: date | None) -> tuple[float, float] | None:
    """Return the day and the distance at which a vehicle that is new since the record `began` entered service."""
    start, meter = book.vehicle.in_service, book.odometer
    if not (start and began and start >= began and meter.could_be_new_on(day := float(day_number(start)))):
        return None
    unread_then = len(meter.days) and meter.days[0] > day
    return day, 0.0 if unread_then else float(meter.on(np.array([day]))[0])
