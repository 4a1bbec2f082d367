"""How far the faults are known, and which facts no longer count, in words."""

from datetime import date

import numpy as np

from depotrcm.base.figures import counted, day
from depotrcm.project.history.books import FAULT_SHELF, MEASUREMENT_SHELF, book_facts
from depotrcm.project.history.faults.history import fault_history, period_in_days
from depotrcm.project.history.faults.period import fault_period
from depotrcm.project.history.fleet import FAULT_ENTRIES, date_of, typed_faults
from depotrcm.project.storage import Snapshot
from depotrcm.records.fact_ids import FactLine, struck_lines
from depotrcm.records.faults import TYPED, leaves_a_gap, watch_in

_MOST_STRUCK_LISTED = 2_000


def last_booked_day(snapshot: Snapshot) -> date | None:
    """Return the last day that the books cover. It is quick."""
    ends = [watch_in(facts).until.max() for facts in book_facts(snapshot) if "observed" in facts.about]
    return date_of(max(ends)) if ends else None


def waiting_faults(snapshot: Snapshot) -> int:
    """Count the typed faults that lie after the time for which the faults are known. It may be slow."""
    waiting = 0
    for joined in fault_history(snapshot).joined.values() if typed_faults(snapshot) else ():
        typed = joined.omitted["too late"] & (joined.table["sheet"].among([TYPED]) == 0)
        waiting += len(set(joined.ids(np.flatnonzero(typed))))
    return waiting


def period_text(snapshot: Snapshot) -> str:
    """Say up to which day the faults are known, and what waits beyond it. It may be slow."""
    period, booked = fault_period(snapshot), last_booked_day(snapshot)
    days = period_in_days(snapshot)
    watches = [watch_in(facts) for facts in book_facts(snapshot) if "observed" in facts.about]
    if period and days and booked and any(leaves_a_gap(watch, days).any() for watch in watches):
        said = (
            f"The faults between the end of the fault book and {day(period.since)} are not known, "
            f"so the lives end with the book, by {day(booked)}."
        )
    elif period and (booked is None or period.last_day > booked):
        said = f"The faults are complete up to {day(period.until) if period.until else 'today'}."
    elif booked:
        said = f"The faults are complete up to {day(booked)}, where the fault book ends."
    else:
        said = "It has not been said for what time the faults are complete." if typed_faults(snapshot) else ""
    if waiting := waiting_faults(snapshot):
        said += f" {counted(waiting, 'typed fault waits', 'typed faults wait')} outside the lives."
    return said


def struck_facts(snapshot: Snapshot) -> list[FactLine]:
    """Return the typed faults and the books' facts that were corrected or struck out."""
    found = []
    for key, entry in snapshot[FAULT_ENTRIES].items():
        if entry.struck:
            fault = entry.fault
            said = (day(fault.date), fault.vehicle, fault.component, fault.position, fault.happened)
            text = ", ".join(filter(None, said))
            found.append(FactLine(key, TYPED, 0, text, entry.stamp, str(entry.struck), entry.struck.reason))
    for shelf in (FAULT_SHELF, MEASUREMENT_SHELF):
        for facts in shelf.facts_by_book(snapshot).values():
            found += struck_lines(facts, _MOST_STRUCK_LISTED)
    return found
