"""What weakens the proof behind a job: tasks left undone, rows that wait, and files whose reading is a guess."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from depotrcm.base import figures
from depotrcm.project.history.books import GUESSES, books, guessed_sources, sheets
from depotrcm.project.history.fleet import Logbook, WaitingRow, date_of, waiting_rows
from depotrcm.project.operations.due.counting import Count
from depotrcm.project.programme import PackageInForce
from depotrcm.project.storage import Snapshot
from depotrcm.records.work import Scope, Undone
from depotrcm.tables import day_number, key_of


class LeftUndone(NamedTuple):
    undone: Undone
    on: date

    def __str__(self) -> str:
        where = f" at position {self.undone.position}" if self.undone.position else ""
        why = f": {self.undone.reason}" if self.undone.reason else ""
        return f"not done{where} on {figures.day(self.on)}{why}"


def left_undone(book: Logbook, on: date) -> dict[str, list[LeftUndone]]:
    """Return, by task, what a visit left undone and no entry has done since."""
    found: dict[str, dict[str, LeftUndone]] = defaultdict(dict)
    for page in book.pages.values():
        for row, undone in page.undone.items():
            day = float(page.rows["day"][row])
            for each in undone if row not in page.struck and day <= day_number(on) else ():
                if not _done_since(book, each, day, day_number(on)):
                    found[each.task][key_of(each.position)] = LeftUndone(each, date_of(day))
    return {task: list(own.values()) for task, own in found.items()}


def _done_since(book: Logbook, undone: Undone, first: float, last: float) -> bool:
    def does_it(scope: Scope) -> bool:
        positions = scope.positions.get(undone.task, ())
        return undone.task in scope.done and (
            not positions or key_of(undone.position) in map(key_of, positions)
        )

    return bool((book.entries_whose(does_it) & (book.day >= first) & (book.day <= last)).any())


class Proof:
    def __init__(self, snapshot: Snapshot, on: date) -> None:
        self._on = on
        self._undone: dict[str, dict[str, list[LeftUndone]]] = {}
        self._guessed = guessed_sources(snapshot)
        self._guessed_limits = any(guess.reading.kind == "worksheet" for guess in snapshot[GUESSES].values())
        self._guessed_books = any(
            book.unconfirmed for book in (*books(snapshot).values(), *sheets(snapshot).values())
        )
        self._waiting: dict[str, list[WaitingRow]] = defaultdict(list)
        for row in waiting_rows(snapshot):
            if row.date <= on:
                self._waiting[key_of(row.vehicle)].append(row)

    def possible_defects(self, book: Logbook) -> list[WaitingRow]:
        """An unknown result may be "cracked"."""
        return [row for row in self._waiting.get(book.vehicle.key, ()) if row.may_be_a_defect]

    def remarks(self, book: Logbook, package: PackageInForce) -> Iterator[str]:
        if book.name not in self._undone:
            self._undone[book.name] = left_undone(book, self._on)
        undone = self._undone[book.name]
        for task in package.tasks if undone else ():
            for left in undone.get(task.id, ()):
                yield f"“{task.task}” was {left}"
        waiting = self._waiting.get(book.vehicle.key, ())
        tasks = {task.id for task in package.tasks} if waiting else set()
        if own := [row for row in waiting if not tasks.isdisjoint(row.tasks)]:
            rows = figures.counted(len(own), "imported row waits", "imported rows wait")
            yield f"{rows} for an answer, the latest of {figures.day(own[-1].date)}"

    def is_confirmed(self, book: Logbook, counts: Sequence[Count]) -> bool:
        """Tell whether a job's limits, its completions and its latest odometer all come from confirmed readings."""
        if not self._guessed:
            return True
        if self._guessed_limits:
            return False
        if any(
            count.entry is not None and book.work(count.entry).source in self._guessed for count in counts
        ):
            return False
        return not any(count.limit.km for count in counts) or self._has_a_confirmed_odometer(book)

    def _has_a_confirmed_odometer(self, book: Logbook) -> bool:
        days = book.odometer.days[book.odometer.days <= day_number(self._on)]
        sources = set()
        for page in book.pages.values() if len(days) else ():
            read_then = np.flatnonzero((page.rows["day"] == days[-1]) & ~np.isnan(page.rows["km"])).tolist()
            sources |= {page.texts[page.rows["source"][row]] for row in read_then if row not in page.struck}
        # A reading that is not in the record of work came from a fault book or a sheet of measurements.
        return bool(sources - self._guessed) if sources else not self._guessed_books
