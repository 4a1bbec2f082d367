"""Whether lives from before the record of work may hide the renewals that the programme makes."""

from datetime import date

import numpy as np

from depotrcm.base.figures import counted
from depotrcm.project.history.books import book_facts
from depotrcm.project.history.faults.further import renewal_events
from depotrcm.project.history.faults.period import FAULT_PERIODS, fault_period
from depotrcm.project.history.fleet import FLEET_SOURCES, Logbook, date_of, logbooks, scheduled_renewals
from depotrcm.project.storage import Identical, Snapshot, derived
from depotrcm.rcm import Task
from depotrcm.rcm.intervals import Interval
from depotrcm.records.faults import watch_in
from depotrcm.tables import day_number, key_of

# A vehicle's record starts with its faults if its first entry comes within this many days of them.
_PROMPT_DAYS = 90


@derived(*FLEET_SOURCES, FAULT_PERIODS, also=lambda snapshot: Identical(renewal_events(snapshot)))
def _known(_: Snapshot) -> dict[object, str]:
    return {}


def hidden_renewals(snapshot: Snapshot, component: str) -> str:
    """Return why a component's earlier lives may hide renewals, or nothing.

    A task that has never been recorded is taken to be new, unless the worksheet says that it is done today.
    """
    tasks = scheduled_renewals(snapshot, component)
    if not tasks:
        return ""
    key = component, tuple((task.assigned, task.current) for task in tasks)
    if key not in (known := _known(snapshot)):
        known[key] = _reason(snapshot, component, tasks)
    return known[key]


def _reason(snapshot: Snapshot, component: str, tasks: list[Task]) -> str:
    renewals = renewal_events(snapshot)
    own = renewals["component"].among([component]) == 0
    if not own.any() and (_book_has_renewals(snapshot, component) or not any(task.current for task in tasks)):
        return ""
    first_days = np.full(len(renewals["asset"].labels), np.inf)
    np.minimum.at(first_days, renewals["asset"].codes[own], renewals["day"][own])
    first_renewal = dict(zip(map(key_of, renewals["asset"].labels), first_days.tolist(), strict=True))
    hiding = 0
    for key, (began, until) in _watched(snapshot, component).items():
        logbook = logbooks(snapshot).get(key)
        if logbook is None or (len(logbook.day) and logbook.day[0] <= began + _PROMPT_DAYS):
            continue
        last = min(first_renewal.get(key, np.inf), until)
        hiding += any(_is_longer(logbook, began, last, task.assigned) for task in tasks)
    if not hiding:
        return ""
    start = "starts later than the faults" if own.any() else "has none of it"
    return (
        f"The programme renews {component} at an interval, but the record of work {start}. "
        f"On {counted(hiding, 'vehicle')}, earlier lives may hide renewals, and so be too long."
    )


def _is_longer(logbook: Logbook, first: float, last: float, interval: Interval) -> bool:
    """A distance that is not known may be longer."""
    run = float(np.diff(logbook.odometer.on(np.array([first, last])))[0])
    return bool((interval.days and last - first > interval.days) or (interval.km and not run <= interval.km))


def _watched(snapshot: Snapshot, component: str) -> dict[str, tuple[float, float]]:
    """Return the first and the last day for which each vehicle's lives are known."""
    period = fault_period(snapshot)
    found = {}
    if period:
        span = (float(day_number(period.since)), float(day_number(period.last_day)))
        found = dict.fromkeys(logbooks(snapshot), span)
    for facts in book_facts(snapshot):
        if "observed" in facts.about and component in facts.about["components"]:
            watch = watch_in(facts)
            for name, began, until in zip(
                watch.names, watch.began.tolist(), watch.until.tolist(), strict=True
            ):
                found[key_of(name)] = began, max(until, found.get(key_of(name), (0, until))[1])
    return found


def _book_has_renewals(snapshot: Snapshot, component: str) -> bool:
    tables = (facts.tables["events"] for facts in book_facts(snapshot) if "observed" in facts.about)
    return any(
        ((table["component"].among([component]) == 0) & (table["event"].among(["replacement"]) == 0)).any()
        for table in tables
    )


def first_renewal(snapshot: Snapshot, component: str) -> date | None:
    """Return the day of the component's first recorded renewal on any vehicle."""
    renewals = renewal_events(snapshot)
    days = renewals["day"][renewals["component"].among([component]) == 0]
    return date_of(days.min()) if len(days) else None
