"""The tram example's workshop, and a simulated record of its work from new up to yesterday.

Each tram has its own seed, so a later day only adds to the record that an earlier day gave.
"""

from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np

from depotrcm.base.arrays import Floats
from depotrcm.base.clock import today
from depotrcm.base.progress import Progress
from depotrcm.project.examples.review import on_trial
from depotrcm.project.history.fleet import (
    Logbook,
    Resource,
    Workshop,
    date_of,
    logbooks,
    package_scope,
    put_workshop,
    record_work,
    vehicles,
)
from depotrcm.project.operations.defects import AT_THE_VISIT, Decision, decide, found_by_checks, report_defect
from depotrcm.project.programme import Edition, PackageInForce, in_force
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.work import Finding, Scope, Work
from depotrcm.tables import day_number
from depotrcm_resources import Example

_SOURCE = "Simulated"
_WORKSHOP = {
    "resources": [
        Resource(name="Pit road", hours_per_day=16, cost_per_hour=40),
        Resource(name="Lifting road", hours_per_day=16, cost_per_hour=55),
        Resource(name="Wheel lathe", hours_per_day=8, cost_per_hour=60),
    ],
    "country": "CZ",
    "on_closed_days": "done",
}
# The share of an item's checks that find a defect.
_DEFECTS = {
    "Wheel tyre": 0.06,
    "Rotor winding": 0.05,
    "Grounding jumper": 0.025,
    "Gearbox": 0.015,
    "Axle bearing": 0.04,
}
_OTHER_DEFECTS, _LATE = 0.002, 0.03


def example_fleet(example: Example, snapshot: Snapshot, _: Progress) -> Edit:
    if example.folder.name != "tram":
        return Edit("")
    new = [Work(v.name, v.in_service, 0, source=_SOURCE) for v in vehicles(snapshot).values() if v.in_service]
    edit = record_work(snapshot, new)
    snapshot = snapshot.after(edit.changes)
    edition, books = in_force(snapshot), list(logbooks(snapshot).values())
    shop, yesterday = Workshop().but(**_WORKSHOP), today() - timedelta(1)
    first = min(date_of(book.odometer.days[0]) for book in books)
    open_days = np.array(
        [day_number(day) for day in shop.open_days(first, yesterday + timedelta(800))], float
    )
    scopes = {name: package_scope(edition, package) for name, package in edition.packages.items()}
    works: list[Work] = []
    for seed, book in enumerate(books):
        # One tram has not been in for five weeks, so that there is something to be overdue.
        visits = _life(book, edition, scopes, open_days, yesterday - timedelta(35 * (seed == 6)), seed)
        works += on_trial(book, list(visits), edition)
        works.append(Work(book.name, yesterday, _km(book, day_number(yesterday)), source=_SOURCE))
    edit.include(put_workshop(shop)).include(record_work(snapshot, works))
    edit.include(_put_right_at_the_visit(snapshot.after(edit.changes)))
    return edit.include(_flat_wheel(snapshot.after(edit.changes), edition, books[11].name, yesterday))


def _put_right_at_the_visit(snapshot: Snapshot) -> Edit:
    ids = [defect.id for defect in found_by_checks(snapshot)]
    return decide(snapshot, ids, Decision(verdict="put right", on=today(), by=_SOURCE, reason=AT_THE_VISIT))


def _flat_wheel(snapshot: Snapshot, edition: Edition, vehicle: str, day: date) -> Edit:
    turn = next(line for line in edition.tasks.values() if line.task == "Turn the tyre")
    report = {
        "vehicle": vehicle,
        "found": day,
        "text": "The crew reports a flat (simulated)",
        "item": turn.item,
        "position": "3",
        "task": turn.id,
    }
    deferral = Decision(
        verdict="defer", on=day, by=_SOURCE, until=day + timedelta(10), restriction="At most 40 km/h"
    )
    return report_defect(snapshot, report, deferral)


def _km(book: Logbook, day: float) -> float:
    meter = book.odometer
    return float(
        np.floor(np.interp(day, meter.days, meter.km) + (meter.yearly or 0) * max(day - meter.days[-1], 0))
    )


def _life(
    book: Logbook, edition: Edition, scopes: dict[str, Scope], open_days: Floats, until: date, seed: int
) -> Iterator[Work]:
    """Yield a tram's visits: the shortest exam a little early, and each longer one when it could not wait."""
    by_distance = [package for package in edition.packages.values() if package.interval.km]
    by_time = [package for package in edition.packages.values() if not (package.interval.km or package.daily)]
    meter = book.odometer.expecting(book.odometer.yearly, None)
    for stream, ladder in enumerate([by_distance, *([package] for package in by_time)]):
        random, step = np.random.default_rng([seed, stream]), ladder[0].interval
        day = float(meter.days[0])
        last = dict.fromkeys((package.name for package in ladder), day)
        while True:
            share = random.uniform(1.0, 1.12) if random.random() < _LATE else random.uniform(0.9, 1.0)
            aim = (
                meter.last_day_within(_km(book, day) + share * step.km)
                if step.km
                else day + share * (step.days or 0)
            )
            day = float(
                open_days[
                    max(
                        np.searchsorted(open_days, aim, side="right") - 1, np.searchsorted(open_days, day + 1)
                    )
                ]
            )
            if day > day_number(until):
                break
            package = next(
                (p for p in reversed(ladder) if _cannot_wait(book, p, last[p.name], day, step.km)), ladder[0]
            )
            last |= dict.fromkeys((package.name, *package.includes), day)
            findings = tuple(_defects(package, random))
            yield Work(
                book.name,
                date_of(day),
                _km(book, day),
                scopes[package.name],
                "nothing found",
                findings,
                source=_SOURCE,
            )


def _cannot_wait(book: Logbook, package: PackageInForce, last: float, day: float, step: float | None) -> bool:
    limit = package.interval
    return _km(book, day) - _km(book, last) + (step or 0) > (limit.km or np.inf) or day - last + 60 > (
        limit.days or np.inf
    )


def _defects(package: PackageInForce, random: np.random.Generator) -> Iterator[Finding]:
    for line in package.visit:
        if line.type.startswith("Lubrication"):
            continue
        is_found = random.random() < _DEFECTS.get(line.item, _OTHER_DEFECTS)
        # A failed statutory test would have to be repeated, and a renewal that found a defect renews nothing.
        if is_found and not line.statutory and not line.type.startswith(("Restoration", "Discard")):
            yield Finding(task=line.id, outcome="defect found")
