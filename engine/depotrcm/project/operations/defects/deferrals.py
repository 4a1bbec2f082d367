"""How much of a deferral is left, by its day, its distance and its visit."""

import math
from datetime import date
from typing import NamedTuple

import numpy as np

from depotrcm.base import figures
from depotrcm.project.history.fleet import Logbook, date_in_reach, date_of
from depotrcm.project.operations.defects.stored import Decision
from depotrcm.project.programme import Edition
from depotrcm.tables import day_number


class DeferralLeft(NamedTuple):
    """`due` is its last day as far as that is known. `doubt` says why one of its limits cannot be followed."""

    has_passed: bool
    due: date | None
    km_left: float | None
    doubt: str


def deferral_text(decision: Decision) -> str:
    limits = []
    if decision.until:
        limits.append(figures.day(decision.until))
    if decision.until_km is not None:
        limits.append(f"{figures.exact(round(decision.until_km))} km")
    if decision.until_package:
        limits.append(f"the next {decision.until_package}")
    return f"until {' or '.join(limits)}"


def left_of_deferral(decision: Decision, book: Logbook | None, edition: Edition, on: date) -> DeferralLeft:
    km_left, by_distance, visited_on, doubt = None, None, None, ""
    if decision.until_km is not None:
        if book:
            km_left, by_distance = _distance_left(book, decision.on, decision.until_km, on)
        if km_left is None:
            doubt = "its distance is not known"
    if decision.until_package and book:
        visited_on = _next_visit(book, decision, edition, on)
        if decision.until_package not in edition.packages:
            doubt = "the programme has no such package"
    day_has_passed = decision.until is not None and decision.until < on
    distance_is_run = km_left is not None and km_left < 0
    due = min(filter(None, (decision.until, by_distance, visited_on)), default=None)
    return DeferralLeft(day_has_passed or distance_is_run or visited_on is not None, due, km_left, doubt)


def _distance_left(
    book: Logbook, decided_on: date, dial: float, on: date
) -> tuple[float | None, date | None]:
    """`dial` is a figure of the odometer that the vehicle had when the deferral was decided."""
    meter, (days, readings) = book.odometer, book.sound
    before = np.flatnonzero(days <= day_number(decided_on))
    latest = before[np.argmax(book.sound_km[before])] if len(before) else None
    limit = dial + (0.0 if latest is None else float(book.sound_km[latest] - readings[latest]))
    now = float(meter.on(np.array([float(day_number(on))]))[0])
    if math.isnan(now):
        read = float(meter.km[meter.days <= day_number(on)].max(initial=-math.inf))
        return (limit - read if read > limit else None), None
    return round(limit - now, 3), date_in_reach(meter.last_day_within(limit), day_number(on))


def _next_visit(book: Logbook, decision: Decision, edition: Edition, on: date) -> date | None:
    """Return the day of the first visit after a deferral that did its package, alone or within a longer one."""
    wanted = decision.until_package
    names = {wanted, *(name for name, package in edition.packages.items() if wanted in package.includes)}
    is_one = book.entries_whose(lambda scope: scope.package in names)
    since = (book.day > day_number(decision.on)) & (book.day <= day_number(on))
    days = book.day[since & is_one].tolist()
    # The visit may also have been recorded task by task.
    owed = {task.id for task in edition.packages[wanted].tasks} if wanted in edition.packages else set()
    scopes = list(book.scopes.values())
    for index in np.flatnonzero(since).tolist() if owed else ():
        owed -= scopes[book.scope[index]].done
        if not owed:
            days.append(book.day[index])
            break
    return date_of(min(days)) if days else None
