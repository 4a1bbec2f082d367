"""Findings that came with past work, and that one answer may close together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from depotrcm.project.history.fleet import Logbook, logbooks
from depotrcm.project.operations.defects.standing import DefectStanding
from depotrcm.project.operations.defects.stored import Defect
from depotrcm.project.storage import Snapshot
from depotrcm.records.work import Work
from depotrcm.tables import day_number, key_of

# A finding that was this old when it was imported is past work, and not this week's news.
_PAST_DAYS = 30


@dataclass(frozen=True)
class OldFindings:
    """Those that a clean check `followed`, in the same sheet or before the project was upgraded, and the `others`."""

    followed: Sequence[Defect] = ()
    others: Sequence[Defect] = ()


def old_findings(snapshot: Snapshot, standings: Sequence[DefectStanding]) -> OldFindings:
    followed, others = [], []
    for standing in standings:
        defect, batch = standing.defect, standing.defect.batch
        book = logbooks(snapshot).get(key_of(defect.vehicle))
        if standing.state != "to assess" or standing.decided or batch is None or book is None:
            continue
        if _clean_check_followed(defect, book):
            followed.append(defect)
        elif batch.at is None or (batch.at.date() - defect.found).days > _PAST_DAYS:
            others.append(defect)
    return OldFindings(followed, others)


def _clean_check_followed(defect: Defect, book: Logbook) -> bool:
    day = day_number(defect.found)
    checks = {defect.check} if defect.check else _tasks_with_a_defect(book, day)
    repeats = book.entries_whose(lambda scope: checks <= scope.done)
    for index in np.flatnonzero(repeats & (book.day > day)).tolist() if checks else ():
        same_batch = book.stamp_of(index) == defect.batch
        if same_batch and all(_is_clean(book.work(index), task, defect.position) for task in checks):
            return True
    return False


def _tasks_with_a_defect(book: Logbook, day: float) -> set[str]:
    """Return the tasks of a day's visits that found a defect without saying at which."""
    works = [book.work(index) for index in np.flatnonzero(book.day == day).tolist()]
    return {
        task for work in works if work.scope and work.outcome == "defect found" for task in work.scope.tasks
    }


def _is_clean(work: Work, task: str, position: str) -> bool:
    done_at = [key_of(name) for name in work.scope.positions.get(task, ())] if work.scope else []
    return work.outcome_of(task) == "nothing found" and (not done_at or key_of(position) in done_at)
