"""Where each vehicle stands today, as a plan takes it from the due list."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import Any

from depotrcm.base import figures
from depotrcm.base.figures import some
from depotrcm.project.history.fleet import Logbook, logbooks
from depotrcm.project.operations.due import DueList, Job as DueJob, Limits, limits
from depotrcm.project.operations.plans.packages import Resources
from depotrcm.project.programme import PackageInForce, ladder
from depotrcm.project.storage import Snapshot
from depotrcm.studies.fleet_plan.entries import Job, OwnLimit, Vehicle

_MOST_KM_A_DAY, _MOST_DAYS = 10_000, 36_525


def in_service(snapshot: Snapshot, on: date) -> list[Logbook]:
    return [book for book in logbooks(snapshot).values() if book.vehicle.standing(on) == "in service"]


def running(book: Logbook, on: date, usual_km: float) -> dict[str, Any]:
    """Return a vehicle's daily distance, and the day on which it next leaves service."""
    rate, vehicle = book.odometer.expected, book.vehicle
    leaves = [day for day in (vehicle.stored, vehicle.withdrawn) if day and day > on]
    return {
        "km_per_day": min(usual_km if rate is None else rate, _MOST_KM_A_DAY),
        "withdrawn": min(leaves, default=None),
        "stored": vehicle.standing(on) != "in service",
    }


def vehicles_of(snapshot: Snapshot, due: DueList) -> list[Vehicle]:
    jobs: dict[str, list[DueJob]] = defaultdict(list)
    for job in due.jobs:
        jobs[job.vehicle].append(job)
    usual_km, own = ladder(snapshot).km_per_day, limits(snapshot)
    return [_vehicle(book, jobs[book.name], due, own, usual_km) for book in in_service(snapshot, due.on)]


def _vehicle(book: Logbook, jobs: Sequence[DueJob], due: DueList, own: Limits, usual_km: float) -> Vehicle:
    days_since, km_since, tried = {}, {}, {}
    for job in jobs:
        days, km = job.days_since, job.km_since
        if limit := _own_limit(book, due.edition.packages[job.package], own, due.on):
            # Its tasks may have different limits, so what is left says more than what has passed.
            tried[job.package] = limit
            days = (
                math.floor(limit.days) - job.days_left if limit.days and job.days_left is not None else days
            )
            km = limit.km - job.km_left if limit.km and job.km_left is not None else km
        if days is not None:
            days_since[job.package] = min(max(days, 0), _MOST_DAYS)
        if km is not None:
            km_since[job.package] = max(km, 0)
    return Vehicle(
        name=book.name,
        days_since=days_since,
        km_since=km_since,
        not_known=tuple(
            job.package for job in jobs if job.never_done or job.state == "unknown" or job.being_brought_in
        ),
        limits=tried,
        **running(book, due.on, usual_km),
    )


def _own_limit(book: Logbook, package: PackageInForce, own: Limits, on: date) -> OwnLimit | None:
    """Return the tightest limit among a package's tasks, if the vehicle has its own for any of them."""
    key = book.vehicle.key
    found = [own.of(key, task, package.limit, on) for task in package.tasks] if own.has_own(key) else []
    if all(limit == package.limit for limit in found):
        return None
    return OwnLimit(
        km=min((limit.km for limit in found if limit.km), default=None),
        days=min((limit.days for limit in found if limit.days), default=None),
    )


def one_off_jobs(due: DueList, resources: Resources) -> list[Job]:
    """The repair of a defect that is not deferred cannot wait."""
    return [
        Job(
            name=job.name,
            vehicle=job.vehicle,
            due=(job.due or due.on) if job.defect and job.defect.state != "deferred" else job.due,
            hours=job.hours,
            resource=resources.spelt(job.resource),
            ssi=job.safety,
        )
        for job in due.one_offs
    ]


def doubts(snapshot: Snapshot, due: DueList, days: int) -> Iterator[str]:
    """Yield what the plan cannot know or follow about the vehicles."""
    on, last, own = due.on, due.on + timedelta(days - 1), limits(snapshot)
    books = in_service(snapshot, on)
    by_distance = any(package.interval.km for package in due.edition.packages.values())
    if unread := [book.name for book in books if book.odometer.expected is None and by_distance]:
        usual = figures.exact(ladder(snapshot).km_per_day)
        yield f"No daily distance is known for {some(unread)}: {usual} km is assumed."
    changes = [(day, book.name) for book in books for day in own.changes(book.vehicle.key)]
    changes += [
        (day, book.name)
        for book in logbooks(snapshot).values()
        for day in (book.vehicle.in_service, book.vehicle.returned)
        if day
    ]
    if coming := [f"{name} on {figures.day(day)}" for day, name in sorted(set(changes)) if on < day <= last]:
        yield f"Replan when a vehicle comes into service or its trial starts or ends: {some(coming)}."
