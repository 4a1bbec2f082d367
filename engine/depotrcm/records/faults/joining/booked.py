"""What the books of one fleet gave, ready for other events to be joined to it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from depotrcm.base.arrays import Places
from depotrcm.base.units import Unit, is_time
from depotrcm.records.columns import Columns
from depotrcm.records.fact_ids import fact_ids
from depotrcm.records.facts import Facts
from depotrcm.records.faults.as_facts import events_in, kept_in, log_without_lives, observed_in
from depotrcm.records.faults.events.lives import Ages, Watch
from depotrcm.records.faults.events.observed import Observed
from depotrcm.records.faults.kept import Kept
from depotrcm.records.faults.log import FaultLog, Reading
from depotrcm.tables import Names, as_datetimes


@dataclass(frozen=True, eq=False)
class Booked:
    """What a fleet's books gave. `log` lacks its `events` and its groups.

    `books` gives the place of each event's book, and `ids` the ids of some events.
    """

    log: FaultLog
    events: Columns
    observed: Observed
    kept: Kept
    books: Places
    ids: Callable[[Places], list[str]]


def booked_in(facts: Facts, several_books: bool) -> Booked:
    sheets, known = facts.tables["events"]["sheet"], facts.about["sheets"]
    names = [known[label][0] if label in known else "" for label in sheets.labels]
    books = np.unique(names, return_inverse=True)[1][sheets.codes]
    log, events = log_without_lives(facts, several_books), events_in(facts, several_books)
    return Booked(log, events, observed_in(facts), kept_in(facts), books, partial(fact_ids, facts, "events"))


def nothing_booked(unit: Unit | None) -> Booked:
    """Return what stands in for the books of a depot that types all its faults."""
    numbers, marks, places, names = np.zeros(0), np.zeros(0, bool), np.zeros(0, np.intp), Names.blank(0)
    events = {
        "sheet": names,
        "row": places,
        "date": as_datetimes(numbers),
        **dict.fromkeys(("asset", "component", "position", "event", "mode"), names),
        **dict.fromkeys(("odometer", "cost", "downtime"), numbers),
        "description": names,
        "distance": numbers,
        "estimated": marks,
    }
    table = events | {"vehicle": places, "day": numbers, "age": numbers, "meter": places, "counts": marks}
    ages = Ages(numbers, marks, places)
    watch = Watch([], numbers, ages, ages, marks, numbers, numbers)
    by_date = is_time(unit)
    observed = Observed(
        table, watch, {}, original=False, metered=not by_date, unit="day" if by_date else unit
    )
    log = FaultLog(
        "event log", unit, pd.DataFrame(), {}, (), read_as=Reading(sentence="The faults were typed in.")
    )
    return Booked(log, events, observed, Kept(), places, lambda _: [])
