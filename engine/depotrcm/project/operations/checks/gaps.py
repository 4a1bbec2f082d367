"""The gaps between one doing of a task and the next, across the fleet.

Tasks that were always done together share their gaps, so the work does not grow with tasks times entries.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from depotrcm.base.arrays import Floats, Places
from depotrcm.project.history.fleet import FLEET_SOURCES, Logbook, logbooks
from depotrcm.project.storage import Snapshot, derived
from depotrcm.records.work import OUTCOMES

CLEAN, DEFECT = OUTCOMES.index("nothing found"), OUTCOMES.index("defect found")
# A vehicle and a day make one number, which sorts by vehicle and then by day.
_DAYS = 10**6


def stamp(vehicle: Places, day: Floats) -> Floats:
    return np.asarray(vehicle * float(_DAYS) + day)


def record_complete_from(book: Logbook) -> float:
    """Return the day of a vehicle's latest starting point. Before it, visits may have gone unrecorded."""
    is_start = book.entries_whose(lambda scope: scope.starting_point)
    return float(book.day[is_start].max(initial=-np.inf))


@dataclass(frozen=True, eq=False)
class Strand:
    """A value for each vehicle and day on which some tasks were done, by vehicle and oldest first.

    `vehicle` is a place among the logbooks. `km` and `days` run from the time before, and are NaN for the first,
    and where the time before lies before the record is complete.
    `outcome` is the visit's, for the tasks with no finding of their own.
    """

    vehicle: Places
    day: Floats
    km: Floats
    days: Floats
    outcome: Places
    known: dict[object, object] = field(default_factory=dict)

    @cached_property
    def stamps(self) -> Floats:
        return stamp(self.vehicle, self.day)


@dataclass(frozen=True, eq=False)
class Gaps:
    """A task's strand, and the `places` in it where the task has a result of its own, with the `defects` found."""

    strand: Strand
    places: Places
    defects: Places

    def outcome_at(self, places: Places) -> Places:
        outcome = self.strand.outcome[places]
        if len(self.places):
            own = np.minimum(np.searchsorted(self.places, places), len(self.places) - 1)
            said = np.where(self.defects[own] > 0, DEFECT, CLEAN)
            outcome = np.where(self.places[own] == places, said, outcome)
        return outcome


class _Ledger:
    """Every entry of the fleet, with the entries of each scope and the findings of each task."""

    def __init__(self, books: list[Logbook]) -> None:
        codes: dict[str, int] = {}
        self._doing: dict[str, list[int]] = defaultdict(list)
        self._findings: dict[str, list[tuple[float, int]]] = defaultdict(list)
        self._strands: dict[tuple[int, ...], Strand] = {}
        parts, entries = [np.zeros((4, 0))], defaultdict(list)
        start = 0
        for number, book in enumerate(books):
            for key, scope in book.scopes.items():
                if key not in codes:
                    codes[key] = len(codes)
                    for task in scope.done:
                        self._doing[task].append(codes[key])
            order = np.argsort(book.scope, kind="stable")
            ends = np.searchsorted(book.scope[order], np.arange(len(book.scopes) + 1))
            for place, key in enumerate(book.scopes):
                entries[codes[key]].append(start + order[ends[place] : ends[place + 1]])
            several = np.array([len(scope.tasks) > 1 for scope in book.scopes.values()], dtype=bool)
            # A defect that names none of several tasks leaves the result of each unknown.
            outcome = np.where(several[book.scope] & (book.outcome == DEFECT), -1, book.outcome)
            parts.append(np.array([np.full(len(book.day), number), book.day, book.km, outcome]))
            self._note_findings(number, book)
            start += len(book.day)
        self._complete_from = np.array([record_complete_from(book) for book in books])
        self._table, self._entries = np.concatenate(parts, axis=1), entries

    def _note_findings(self, number: int, book: Logbook) -> None:
        for page in book.pages.values():
            days = page.rows["day"].tolist() if page.findings else []
            for row, findings in page.findings.items():
                for finding in findings if row not in page.struck else ():
                    if finding.outcome:
                        found = finding.outcome == "defect found"
                        self._findings[finding.task].append((number * _DAYS + days[row], found))

    def gaps(self, task: str) -> Gaps:
        scopes = tuple(self._doing.get(task, ()))
        if scopes not in self._strands:
            self._strands[scopes] = self._strand(scopes)
        strand = self._strands[scopes]
        stamps, found = np.array(self._findings.get(task, ()), dtype=float).reshape(-1, 2).T
        at = np.searchsorted(strand.stamps, stamps)
        done = at < len(strand.day)
        done[done] = strand.stamps[at[done]] == stamps[done]
        places, which = np.unique(at[done], return_inverse=True)
        return Gaps(strand, places, np.bincount(which, found[done], len(places)).astype(np.intp))

    def _strand(self, scopes: tuple[int, ...]) -> Strand:
        own = [np.zeros(0, np.intp), *(part for scope in scopes for part in self._entries[scope])]
        vehicle, day, km, outcome = self._table[:, np.sort(np.concatenate(own))]
        starts = np.flatnonzero(np.diff(stamp(vehicle.astype(np.intp), day), prepend=-np.inf))
        if len(starts):
            best, worst = np.maximum.reduceat(outcome, starts), np.minimum.reduceat(outcome, starts)
            outcome = np.where((worst < 0) & (best != DEFECT), 0, best)
            last = np.append(starts[1:], len(day)) - 1
            vehicle, day, km = vehicle[last], day[last], km[last]
        first = np.diff(vehicle, prepend=-1) != 0
        first |= np.append(-np.inf, day)[:-1] < self._complete_from[vehicle.astype(np.intp)]
        km, days = (np.where(first, np.nan, np.diff(values, prepend=np.nan)) for values in (km, day))
        return Strand(vehicle.astype(np.intp), day, km, days, outcome.astype(np.intp))


@derived(*FLEET_SOURCES)
def _ledger(snapshot: Snapshot) -> _Ledger:
    return _Ledger(list(logbooks(snapshot).values()))


def gaps_of(snapshot: Snapshot, task: str) -> Gaps:
    """Return the gaps of the task with this id. Make the first call in the background."""
    return _ledger(snapshot).gaps(task)
