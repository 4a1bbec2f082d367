"""A package's tasks in strands: those that share both their history and their limit, and so fall due together."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from depotrcm.project.history.fleet import SCOPES, Logbook
from depotrcm.project.operations.defects import rows_with_defects
from depotrcm.project.operations.due.bringing_in import Grace, graces
from depotrcm.project.operations.due.limits import limits
from depotrcm.project.operations.due.positions import credited_positions
from depotrcm.project.programme import PackageInForce
from depotrcm.project.storage import Snapshot
from depotrcm.rcm.intervals import Interval
from depotrcm.rcm.remembering import per_value
from depotrcm.rcm.revisions import Line
from depotrcm.tables import day_number


class Strand(NamedTuple):
    """`scopes` are the keys of those that do its `tasks`, at its `position` if it has one.

    A statutory task is a strand by itself, because it may fail where the others pass.
    """

    scopes: frozenset[str]
    tasks: tuple[Line, ...]
    limit: Interval
    position: str = ""
    grace: Grace | None = None

    def is_credited_by(self, book: Logbook, index: int) -> bool:
        """Tell whether an entry that did its tasks counts. A statutory test stays due until it is passed."""
        task = self.tasks[0]
        if not task.statutory or index not in _entries_with_defects(book):
            return True
        return not book.work(index).may_have_failed(task.id)


@per_value
def _entries_with_defects(book: Logbook) -> frozenset[int]:
    found: set[int] = set()
    for place, page in enumerate(book.pages.values()):
        if rows := rows_with_defects(page):
            found.update(np.flatnonzero((book.page == place) & np.isin(book.row, rows)).tolist())
    return frozenset(found)


class Strands:
    """It splits each package once, so that the work for a vehicle does not grow with the number of tasks."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot, self._limits, self._graces = snapshot, limits(snapshot), graces(snapshot)
        self._doing: dict[str, set[str]] = defaultdict(set)
        self._doing_in_part: dict[str, set[str]] = defaultdict(set)
        self._shared: dict[PackageInForce, list[Strand]] = {}
        for key, scope in snapshot[SCOPES].items():
            for task in scope.tasks:
                (self._doing_in_part if scope.positions.get(task) else self._doing)[task].add(key)

    def of(self, package: PackageInForce, book: Logbook, on: date) -> list[Strand]:
        vehicle = book.vehicle.key
        if self._limits.has_own(vehicle):
            strands = self._split(package, vehicle, on)
        elif package in self._shared:
            strands = self._shared[package]
        else:
            strands = self._shared[package] = self._split(package, vehicle, on)
        return [each for strand in strands for each in self._by_position(strand, book)]

    def _split(self, package: PackageInForce, vehicle: str, on: date) -> list[Strand]:
        found = defaultdict(list)
        for task in package.tasks:
            limit = self._limits.of(vehicle, task, package.limit, on)
            alone = task.id if task.statutory or task.id in self._doing_in_part else ""
            found[frozenset(self._doing.get(task.id, ())), limit, self._graces.get(task.id), alone].append(
                task
            )
        return [
            Strand(scopes, tuple(tasks), limit, grace=grace)
            for (scopes, limit, grace, _), tasks in found.items()
        ]

    def _by_position(self, strand: Strand, book: Logbook) -> Iterator[Strand]:
        """Where a vehicle had a task done at some positions only, each position counts from its own last time."""
        task = strand.tasks[0]
        in_part = self._doing_in_part.get(task.id, ())
        named = (
            {key: scope.positions[task.id] for key, scope in book.scopes.items() if key in in_part}
            if in_part
            else {}
        )
        if not named:
            yield strand
            return
        for position, scopes in credited_positions(self._snapshot, task, named).items():
            yield strand._replace(scopes=strand.scopes | scopes, position=position)


def when_new(book: Logbook, began: date | None) -> tuple[float, float] | None:
    """Return the day and the distance at which a vehicle that is new since the record `began` entered service."""
    start, meter = book.vehicle.in_service, book.odometer
    if not (start and began and start >= began and meter.could_be_new_on(day := float(day_number(start)))):
        return None
    unread_then = len(meter.days) and meter.days[0] > day
    return day, 0.0 if unread_then else float(meter.on(np.array([day]))[0])
