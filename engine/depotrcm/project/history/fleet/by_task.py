"""The record by task: each entry in which it was done."""

from collections.abc import Collection, Iterator

import numpy as np

from depotrcm.base.arrays import Places
from depotrcm.project.history.fleet.logbook import Logbook, logbooks
from depotrcm.project.storage import Snapshot
from depotrcm.records.work import Work


def _doing(book: Logbook, tasks: Collection[str]) -> Places:
    return np.flatnonzero(book.entries_whose(lambda scope: not scope.done.isdisjoint(tasks)))


def entries_of(snapshot: Snapshot, tasks: Collection[str]) -> Iterator[tuple[Work, float]]:
    """Yield each entry that did any of the tasks, by vehicle and oldest first, with its distance or NaN."""
    for book in logbooks(snapshot).values():
        for index in _doing(book, tasks).tolist():
            yield book.work(index), float(book.km[index]) if len(book.odometer.days) else np.nan
