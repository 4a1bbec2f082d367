"""The project's faults from every source as one log, and what keeps any of them out of the lives."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from depotrcm.base.inputs import Frozen
from depotrcm.base.units import Unit
from depotrcm.project.history.books import BOOK_FACTS, BOOKS, FAULT_SHELF
from depotrcm.project.history.faults.bearing import (
    digests_by_component,
    ends_known_better,
    further_events,
    running_fleet,
    typed_quantities,
)
from depotrcm.project.history.faults.omissions import omission_notes
from depotrcm.project.history.faults.period import FAULT_PERIODS, fault_period
from depotrcm.project.history.fleet import FAULT_ENTRIES, FLEET_SOURCES, RENEWING_SOURCES
from depotrcm.project.storage import Collection, Edit, Snapshot, derived
from depotrcm.records.columns import length_of, rows_at
from depotrcm.records.fact_ids import fact_ids
from depotrcm.records.facts import Facts, Stamp
from depotrcm.records.faults import (
    TYPED,
    FaultLog,
    Further,
    Joined,
    Period,
    booked_in,
    combined,
    joined_history,
    log_in,
    nothing_booked,
)
from depotrcm.tables import day_number, key_of


class PairAnswer(Frozen):
    """The user's word on whether two accounts are of one event. It is keyed as the pair is."""

    same: bool
    stamp: Stamp


PAIR_ANSWERS = Collection("pair_answers", PairAnswer)
_STORED_SOURCES = (BOOKS, BOOK_FACTS, PAIR_ANSWERS, FAULT_PERIODS)
FAULT_SOURCES = (*_STORED_SOURCES, FAULT_ENTRIES)
LIFE_SOURCES = (*FAULT_SOURCES, *FLEET_SOURCES, *RENEWING_SOURCES)
"""Every collection that can bear on the lives."""


def answer_pairs(keys: Iterable[str], same: bool) -> Edit:
    edit = Edit("Count two records as one event" if same else "Count two records as two events")
    answer = PairAnswer(same=same, stamp=Stamp.now())
    for key in keys:
        edit.put(PAIR_ANSWERS, key, answer)
    return edit


class FaultHistory:
    """Making one is quick. Its log is worked out when it is first asked for, which may be slow."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.facts = FAULT_SHELF.facts_by_book(snapshot)
        self.period = period_in_days(snapshot)
        self._several_books = FAULT_SHELF.has_several(snapshot)
        self._events = further_events(snapshot)
        self._quantities = typed_quantities(snapshot)
        self._answers = {key: answer.same for key, answer in snapshot[PAIR_ANSWERS].items()}
        needs_fleet = self.period or length_of(self._events) or ends_known_better(snapshot)
        self._fleet = running_fleet(snapshot) if needs_fleet else {}

    @cached_property
    def joined(self) -> dict[str, Joined]:
        """Each fleet's event log with its further events, by the name of its first book."""
        booked = {
            name: booked_in(facts, self._several_books)
            for name, facts in self.facts.items()
            if "observed" in facts.about
        }
        if not booked and self._quantities:
            booked[TYPED] = nothing_booked(self._typed_unit())
        homes = {
            key_of(vehicle): name
            for name, own in reversed(booked.items())
            for vehicle in own.observed.watch.names
        }
        # A vehicle that no book has goes with the first.
        first = next(iter(booked), "")
        events, found = self._events, {}
        for name, own in booked.items():
            at_home = np.array([homes.get(key_of(asset), first) == name for asset in events["asset"].labels])
            fleet = {key: running for key, running in self._fleet.items() if homes.get(key, first) == name}
            own_events = rows_at(events, at_home[events["asset"].codes])
            further = Further(own_events, fleet, self.period, self._quantities, self._answers)
            found[name] = joined_history(own, further)
        return found

    def _typed_unit(self) -> Unit | None:
        """Return the unit of typed faults that no event log takes in: that of the project's tables of lives."""
        if self.facts:
            unit: Unit | None = next(iter(self.facts.values())).about["unit"]
            return unit
        running = [own for own in self._fleet.values() if np.isnan(own.stopped)]
        measured = sum(own.odometer.expected is not None and len(own.odometer.days) > 0 for own in running)
        return "km" if measured > len(running) / 2 else "day"

    @cached_property
    def logs(self) -> dict[str, FaultLog]:
        """The logs in the order in which the whole log has their events."""
        logs = {
            name: _with_notes(self.joined[name])
            if name in self.joined
            else log_in(facts, self._several_books)
            for name, facts in self.facts.items()
        }
        if TYPED in self.joined and TYPED not in logs:
            logs[TYPED] = _with_notes(self.joined[TYPED])
        return logs

    @cached_property
    def log(self) -> FaultLog | None:
        return combined(self.logs) if self.logs else None

    def fact_behind(self, event: int) -> tuple[str, Facts | None, int]:
        """Return the id of an event of the log. For a book's row, also its book's facts and its place among them."""
        for name, log in self.logs.items():
            if event >= len(log.events):
                event -= len(log.events)
                continue
            facts, joined = self.facts.get(name), self.joined.get(name)
            place = int(joined.in_log[event]) if joined else event
            if facts and place < length_of(facts.tables["events"]):
                return fact_ids(facts, "events", np.array([place]))[0], facts, place
            assert joined
            return joined.ids(np.array([place]))[0], None, place
        raise IndexError(event)


def _with_notes(joined: Joined) -> FaultLog:
    """Return the log with each component told what is missing from its lives."""
    groups = dict(joined.log.groups)
    for name, group in groups.items():
        if notes := tuple(omission_notes(joined, name).values()):
            groups[name] = replace(group, warnings=(*notes, *group.warnings))
    return replace(joined.log, groups=groups)


def period_in_days(snapshot: Snapshot) -> Period | None:
    period = fault_period(snapshot)
    return Period(day_number(period.since), day_number(period.last_day)) if period else None


@derived(*_STORED_SOURCES, also=lambda snapshot: tuple(digests_by_component(snapshot).items()))
def fault_history(snapshot: Snapshot) -> FaultHistory:
    """Return the same object for as long as nothing that bears on the faults has changed."""
    return FaultHistory(snapshot)


def fault_log(snapshot: Snapshot) -> FaultLog | None:
    """Return the events and lives. The first call after a change may be slow: make it in the background."""
    return fault_history(snapshot).log


def has_faults(snapshot: Snapshot) -> bool:
    return bool(snapshot[BOOKS] or snapshot[FAULT_ENTRIES])
