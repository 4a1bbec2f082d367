"""The time that a revision allows for bringing in its new and shortened tasks."""

from collections.abc import Mapping
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from depotrcm.project.programme import ISSUED, REVISIONS, Edition, issued_editions, revisions
from depotrcm.project.storage import Snapshot, derived
from depotrcm.rcm.intervals import Interval


class Grace(NamedTuple):
    """A task that has not been done `since` the issue is due by the day `until`, and never past its `earlier` limit.

    A new task has no earlier limit.
    """

    since: date
    until: date
    earlier: Interval | None


def _task_limits(edition: Edition) -> dict[str, Interval]:
    return {task.id: package.limit for package in edition.packages.values() for task in package.tasks}


def _is_shorter(limit: Interval, earlier: Interval) -> bool:
    pairs = ((limit.km, earlier.km), (limit.days, earlier.days))
    return any(now and (not before or now < before) for now, before in pairs)


def tightened_tasks(before: Edition, after: Edition) -> dict[str, Interval | None]:
    """Return the earlier limit of each task that is new or shortened, and may be given time. A statute allows none."""
    earlier, found = _task_limits(before), dict[str, Interval | None]()
    for task, limit in _task_limits(after).items():
        if not after.tasks[task].statutory and (task not in earlier or _is_shorter(limit, earlier[task])):
            found[task] = earlier.get(task)
    return found


@derived(REVISIONS, ISSUED)
def graces(snapshot: Snapshot) -> Mapping[str, Grace]:
    """Return them by task. One outlasts a later revision that does not tighten its task again."""
    found: dict[str, Grace] = {}
    if not any(revision.bring_in_by for revision in revisions(snapshot)):
        return found
    for revision, (before, after) in zip(
        revisions(snapshot)[1:], pairwise(issued_editions(snapshot)), strict=True
    ):
        tightened = tightened_tasks(before, after)
        found = {
            task: grace
            for task, grace in found.items()
            if task in after.tasks and task not in tightened and not after.tasks[task].statutory
        }
        if revision.bring_in_by:
            found |= {
                task: Grace(revision.issued_on, revision.bring_in_by, old) for task, old in tightened.items()
            }
    return found
