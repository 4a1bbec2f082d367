"""What stands in the way of trusting the due list."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from depotrcm.base import figures
from depotrcm.base.figures import counted, exact, figure, some
from depotrcm.project.history.books import unconfirmed_books
from depotrcm.project.history.fleet import Logbook, logbooks, unit_doubts, unknown_vehicles, waiting_rows
from depotrcm.project.operations.defects import DefectStanding
from depotrcm.project.operations.due.own_limits import trial_warnings
from depotrcm.project.operations.due.worn_parts import doubts_about_wear
from depotrcm.project.programme import Edition
from depotrcm.project.storage import Snapshot
from depotrcm.rcm.revisions import Line
from depotrcm.tables import day_number, key_of

STALE_DAYS = 30
# Two daily distances differ much when one is this many times the other.
_MUCH = 1.5
# Moving a vehicle about the depot is not running it.
_SHUNTING_KM = 5


def doubts_of(
    snapshot: Snapshot,
    edition: Edition,
    running: Sequence[Logbook],
    defects: Sequence[DefectStanding],
    on: date,
) -> Iterator[str]:
    if not running:
        yield "No vehicle is in service. Import a fault book, or add the vehicles in the Fleet tab."
    if not edition.packages:
        yield "The programme has no packages. Give tasks their intervals in the RCM worksheet."
    if lines := without_interval(edition):
        named = some([f"“{': '.join(filter(None, (line.item, line.task)))}”" for line in lines])
        yield f"No interval is set for {named}, so it is not known when that is due. Set it in the RCM worksheet."
    yield from _running_when_it_must_not(snapshot, defects, on)
    if strangers := unknown_vehicles(snapshot):
        yield (
            f"Work or measurements name vehicles that are not in the fleet: {some(strangers)}. "
            "They count for no vehicle until you match or dismiss them among the waiting rows."
        )
    books = logbooks(snapshot)
    if others := {each.defect.vehicle for each in defects if key_of(each.defect.vehicle) not in books}:
        yield f"Open defects name vehicles that are not in the fleet: {some(sorted(others))}."
    if waiting := waiting_rows(snapshot):
        rows = counted(len(waiting), "imported row waits", "imported rows wait")
        yield f"{rows} for an answer, and cannot count as done until then."
    yield from trial_warnings(snapshot, on)
    yield from _odometer_doubts(running, edition, on)
    yield from unit_doubts(snapshot)
    yield from doubts_about_wear(snapshot)
    yield from unconfirmed_books(snapshot)


def without_interval(edition: Edition) -> list[Line]:
    """Return the tasks that are neither in a package nor done on condition."""
    return [line for line in edition.tasks.values() if line.kind == "Task" and not line.package]


def _running_when_it_must_not(
    snapshot: Snapshot, defects: Sequence[DefectStanding], on: date
) -> Iterator[str]:
    stopped_since: dict[str, date] = {}
    for standing in defects:
        if standing.state == "stops" and standing.decided:
            key, since = key_of(standing.defect.vehicle), standing.due or standing.decided.decision.on
            stopped_since[key] = min(since, stopped_since.get(key, since))
    stopped, stored = list[str](), list[str]()
    for key, book in logbooks(snapshot).items():
        if key in stopped_since and (said := _distance_run(book, stopped_since[key], on)):
            stopped.append(said)
        if book.vehicle.stored and book.vehicle.standing(on) == "stored":
            stored += filter(None, [_distance_run(book, book.vehicle.stored, on)])
    if stopped:
        yield f"The odometer of a stopped vehicle has risen: {some(stopped)}."
    if stored:
        yield f"The odometer of a stored vehicle has risen, and nothing falls due on it: {some(stored)}."


def _distance_run(book: Logbook, since: date, on: date) -> str:
    """Say how far a vehicle has run since a day, where its readings show that it has.

    With no reading from that day on, the rise up to the next one may have come before it. That is allowed for at
    twice the usual daily distance.
    """
    meter, first = book.odometer, day_number(since)
    later = meter.km[(meter.days >= first) & (meter.days <= day_number(on))]
    if not len(later):
        return ""
    start = float(later.min())
    if len(before := np.flatnonzero(meter.days < first)) and meter.expected:
        start = min(
            start, float(meter.km[before[-1]] + 2 * meter.expected * (first + 1 - meter.days[before[-1]]))
        )
    run = float(later.max()) - start
    return (
        f"{book.name} ({exact(round(run))} km or more since {figures.day(since)})"
        if run > _SHUNTING_KM
        else ""
    )


def odometer_doubts(book: Logbook, on: date) -> dict[str, str]:
    """Return what is doubtful about a vehicle's distance, each with its figures."""
    meter, last, found = book.odometer, book.last_reading, {}
    if last is None:
        found["No odometer reading"] = ""
    elif (age := (on - last[0]).days) > STALE_DAYS:
        found[f"The last reading is over {STALE_DAYS} days old"] = counted(age, "day")
    if meter.typed is None and len(meter.days) == 1:
        found["One reading gives no daily distance"] = (
            f"{figure(meter.usual)} km is assumed" if meter.usual else ""
        )
    if meter.expected == 0:
        found["It is expected to run no distance, so nothing falls due by it"] = ""
    if meter.recent is not None and meter.yearly is not None:
        low, high = sorted((meter.recent, meter.yearly))
        if meter.typed is None and high > _MUCH * low:
            found["The recent and the yearly daily distance differ much"] = (
                f"{figure(meter.recent)} and {figure(meter.yearly)} km"
            )
        elif meter.typed is not None and high > _MUCH * meter.typed:
            found["The typed daily distance is far below the readings'"] = (
                f"{figure(meter.typed)} and {figure(high)} km"
            )
    if book.unsound:
        found["Readings out of sequence are not used"] = exact(book.unsound)
    return found


def _odometer_doubts(running: Sequence[Logbook], edition: Edition, on: date) -> Iterator[str]:
    doubted: dict[str, list[str]] = {}
    for book in running if any(package.interval.km for package in edition.packages.values()) else ():
        for doubt, detail in odometer_doubts(book, on).items():
            doubted.setdefault(doubt, []).append(f"{book.name} ({detail})" if detail else book.name)
    for doubt, names in doubted.items():
        yield f"{doubt}: {some(names)}."
