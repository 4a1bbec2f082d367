"""The events that two sources tell of, in words: those that were joined, and those that are a question."""

from typing import NamedTuple

import numpy as np

from depotrcm.base.figures import counted, day
from depotrcm.project.history.books import books
from depotrcm.project.history.faults.bearing import further_events
from depotrcm.project.history.faults.history import fault_history
from depotrcm.project.history.fleet import FAULT_ENTRIES, date_of
from depotrcm.project.storage import Snapshot
from depotrcm.records.columns import Columns, length_of
from depotrcm.records.faults import Pair, place_of
from depotrcm.tables import day_number, key_of

_EVENTS = {"failure": "Failure", "repair": "Repair in place", "replacement": "Planned replacement"}
_STATES = {
    "joined": "One event",
    "parted": "Two events",
    "position missing": "Question: is it the same position?",
    "failure after renewal": "Question: was it the old part that failed?",
    "typed twice": "Question: was one fault typed twice?",
    "put right later": "Question: is the later one its repair?",
}
_MOST_NAMED = 3


class TwoAccounts(NamedTuple):
    """Two records that may be of one event. Both are read from `table` only when they are shown."""

    table: Columns
    pair: Pair

    @property
    def vehicle(self) -> str:
        return str(self.table["asset"][self.pair.kept])

    @property
    def component(self) -> str:
        return str(self.table["component"][self.pair.kept])

    @property
    def counted_as(self) -> str:
        return _STATES[self.pair.state]

    def account(self, event: int) -> str:
        table = self.table
        position = f", position {table['position'][event]}" if table["position"][event] else ""
        when = day(date_of(table["day"][event]))
        return f"{_EVENTS[table['event'][event]]} on {when}{position} ({place_of(table, event)})"

    def __str__(self) -> str:
        return f"{self.vehicle}, {self.component}: {self.account(self.pair.kept)}, and {self.account(self.pair.other)}"


def two_accounts(snapshot: Snapshot) -> list[TwoAccounts]:
    """Return the questions first, and then the latest events. It may be slow."""
    if len(books(snapshot)) <= 1 and not length_of(further_events(snapshot)):
        return []
    joined = fault_history(snapshot).joined.values()
    found = [TwoAccounts(own.table, pair) for own in joined for pair in own.pairs]
    return sorted(found, key=lambda two: (not two.pair.is_a_question, -two.table["day"][two.pair.kept]))


def pair_keys(snapshot: Snapshot) -> set[str]:
    return {two.pair.key for two in two_accounts(snapshot)}


def news_of_joining(earlier: set[str], after: Snapshot) -> tuple[str, str]:
    """Return what a change has joined, and what it leaves to be answered. `earlier` are the pairs before it."""
    new = [two for two in two_accounts(after) if two.pair.key not in earlier]
    joined = [two for two in new if two.pair.state == "joined"]
    asked = [two for two in new if two.pair.is_a_question]
    report = question = ""
    if joined:
        report = (
            f"{counted(len(joined), 'event is', 'events are')} in two records, and counted once. {_listed(joined)} "
            "Fault data lists them all on the page Joined, where they can be parted."
        )
    if asked:
        question = (
            f"{counted(len(asked), 'event')} may be in two records. {_listed(asked)} "
            "Answer in Fault data, on the page Joined."
        )
    return report, question


def _listed(accounts: list[TwoAccounts]) -> str:
    return " ".join(f"{two}." for two in accounts[:_MOST_NAMED])


def struck_faults_in_books(snapshot: Snapshot) -> set[str]:
    """Return, in words, the typed faults that were struck out and that a book tells of all the same."""
    entries = snapshot[FAULT_ENTRIES]
    corrected = {entry.corrects for entry in entries.values()}
    struck = [entry.fault for key, entry in entries.items() if entry.struck and key not in corrected]
    found = set()
    for joined in fault_history(snapshot).joined.values() if struck else ():
        table = joined.table
        for fault in struck:
            for place in np.flatnonzero(
                (np.floor(table["day"]) == day_number(fault.date)) & (table["row"] > 0)
            ).tolist():
                said = table["asset"][place], table["component"][place]
                if tuple(map(key_of, said)) == (key_of(fault.vehicle), key_of(fault.component)):
                    found.add(f"{said[0]}, {said[1]} on {day(fault.date)} ({place_of(table, place)})")
    return found
