"""Which entry of work puts a defect right."""

import re
from collections.abc import Iterator
from datetime import date, datetime

import numpy as np

from depotrcm.project.history.fleet import Logbook, job_scope
from depotrcm.project.operations.defects.stored import Defect
from depotrcm.records.work import Scope, Work
from depotrcm.tables import day_number, key_of

_REPAIR = re.compile(r"job:Repair ([0-9A-F]+):")
_LONGEST_TITLE = 300


def repair_scope(defect: Defect, words: str = "") -> Scope:
    """Return the work that closes a defect. It is known by the defect's code, whatever its `words`."""
    words = " ".join((words or defect.title).split())
    if len(words) > _LONGEST_TITLE:
        words = words[: _LONGEST_TITLE - 1] + "…"
    return job_scope(f"Repair {defect.code}: {words}")


class Repairs:
    """One vehicle's entries, as far as they may close its defects."""

    def __init__(self, book: Logbook, on: date) -> None:
        self._book, self._last_day = book, day_number(on)
        self._scopes = list(book.scopes.values())
        self._named: dict[str, list[int]] = {}
        for place, scope in enumerate(self._scopes):
            for task in () if scope.package else scope.tasks:
                if match := _REPAIR.match(task):
                    self._named.setdefault(match[1], []).append(place)

    def closing(self, defect: Defect, reopened_at: datetime | None) -> Work | None:
        """Return the first entry that put it right, and was recorded after any decision to open it again."""
        for index, work in self._candidates(defect):
            recorded_at = self._book.stamp_of(index).at
            if reopened_at is None or (recorded_at and recorded_at > reopened_at):
                return work
        return None

    def _candidates(self, defect: Defect) -> Iterator[tuple[int, Work]]:
        found = day_number(defect.found)
        for place in self._named.get(defect.code, ()) if self._named else ():
            for index, work in self._entries(place, found):
                if all(_went_well(work, each) for each in self._scopes[place].tasks):
                    yield index, work
        # The task itself counts only from the next day: on the day, it may have been done before the defect arose.
        for task in defect.remedies:
            for place, scope in enumerate(self._scopes):
                if task in scope.done:
                    for index, work in self._entries(place, found + 1):
                        if _went_well(work, task) and _is_at(work, scope, task, defect.position):
                            yield index, work

    def _entries(self, scope: int, first_day: float) -> Iterator[tuple[int, Work]]:
        book = self._book
        within = (book.scope == scope) & (book.day >= first_day) & (book.day <= self._last_day)
        for index in np.flatnonzero(within).tolist():
            yield index, book.work(index)


def _went_well(work: Work, task: str) -> bool:
    """A task that ended in a defect, or in a reading, is not known to have put anything right."""
    own = [finding for finding in work.findings if finding.task == task]
    measured = any(finding.value is not None for finding in own)
    return not measured and not work.may_have_failed(task)


def _is_at(work: Work, scope: Scope, task: str, position: str) -> bool:
    done_at = {key_of(name) for name in scope.positions.get(task, ())}
    named = done_at or {key_of(finding.position) for finding in work.findings if finding.task == task}
    return key_of(position) in named if position else not done_at
