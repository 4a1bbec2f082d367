"""A task as the workshop does it today, how far its interval may grow, and how often the fleet does it."""

import math
from dataclasses import dataclass

from depotrcm.base.clock import today
from depotrcm.base.units import DAYS_A_YEAR
from depotrcm.project.assurance.evidence import has_passed_a_trial
from depotrcm.project.history.fleet import FLEET_SOURCES, logbooks
from depotrcm.project.operations.checks import bears_on_safety, is_check
from depotrcm.project.operations.due import tried
from depotrcm.project.programme import in_force, ladder, worksheet
from depotrcm.project.storage import Snapshot, derived
from depotrcm.rcm.intervals import Interval
from depotrcm.rcm.programme import ProgrammeTask
from depotrcm.studies.defects import MOST_GROWTH


@dataclass(frozen=True, slots=True)
class Present:
    """`issued` is the task's interval in force, and `done` its package's. `statute` is empty where none binds it.

    `ceiling` is the longest interval that may be proposed, whatever the evidence.
    """

    entry: ProgrammeTask
    issued: Interval
    done: Interval
    tolerance: float
    safety: bool
    statute: Interval
    ceiling: Interval

    def at(self, length: float) -> Interval:
        """Return the issued interval with another distance, or another time if it has no distance."""
        return self.issued.but(km=length) if self.issued.km else Interval(days=length)

    def length(self, interval: Interval) -> float:
        return (interval.km if self.issued.km else interval.days) or math.inf


def present_of(snapshot: Snapshot, entry: ProgrammeTask) -> Present:
    task, line = entry.task, in_force(snapshot).tasks.get(entry.task.id)
    issued, done = (line.assigned, line.done) if line and line.package else (task.assigned, task.assigned)
    statute = worksheet(snapshot).statutes.get(task.statute)
    # A statute whose limit is not known allows no growth.
    limit = (statute and statute.limit) or (issued if task.statute else Interval())
    longest = tried(snapshot, task.id) or done
    km, days = (
        own and max(own, MOST_GROWTH * max(usual or own, trial or 0))
        for own, usual, trial in ((issued.km, done.km, longest.km), (issued.days, done.days, longest.days))
    )
    safety = bears_on_safety(entry) or bool(line and line.bears_on_safety)
    ceiling = Interval(km=km, days=days).capped(limit)
    return Present(entry, issued, done, line.tolerance if line else 0.0, safety, limit, ceiling)


def needs_a_trial(snapshot: Snapshot, present: Present, new: Interval) -> bool:
    """Tell whether `new` takes a check that may bear on safety past all that has been issued or has passed a trial."""
    if not (present.safety and is_check(present.entry)) or new.within(present.issued):
        return False
    return not has_passed_a_trial(snapshot, present.entry.task.id, new)


@dataclass(frozen=True)
class Running:
    """The vehicles in service, and the mean daily distance of one."""

    vehicles: int
    km_per_day: float

    def use_a_year(self, by_km: bool) -> float:
        return self.vehicles * DAYS_A_YEAR * (self.km_per_day if by_km else 1)

    def hours(self, entry: ProgrammeTask, interval: Interval) -> float | None:
        """Return the fleet's hours a year on a task at an interval, if it states its hours."""
        if not (entry.task.hours and self.vehicles and interval):
            return None
        a_day = max(self.km_per_day / (interval.km or math.inf), 1 / (interval.days or math.inf))
        return entry.task.hours * self.vehicles * DAYS_A_YEAR * a_day


def running(snapshot: Snapshot) -> Running:
    rates = _daily_distances(snapshot)
    known = [rate for rate in rates if rate is not None]
    return Running(len(rates), sum(known) / len(known) if known else ladder(snapshot).km_per_day)


@derived(*FLEET_SOURCES)
def _daily_distances(snapshot: Snapshot) -> list[float | None]:
    books = logbooks(snapshot).values()
    return [book.odometer.expected for book in books if book.vehicle.standing(today()) == "in service"]
