"""The entries that came from a file, for comparing with a later copy of it."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from depotrcm.base.inputs import Frozen
from depotrcm.project.history.fleet.logbook import Recorded, recorded_on
from depotrcm.project.history.fleet.pages import PAGES, SCOPES
from depotrcm.project.storage import Collection, Snapshot
from depotrcm.records.work import WorkOptions
from depotrcm.tables import day_number


class WorkFile(Frozen):
    """A sheet of work or readings that was imported, keyed by a digest of its cells.

    `stamps` are the ids of those on what it gave. `assumed_km` is the header of odometers that had no unit.
    """

    name: str
    kind: str
    options: WorkOptions
    stamps: tuple[str, ...] = ()
    assumed_km: str = ""


WORK_FILES = Collection("work_files", WorkFile)


def entries_of_file(snapshot: Snapshot, file: WorkFile) -> Iterator[Recorded]:
    """Yield the entries and the readings that count, of those that these very cells gave."""
    for key, page in snapshot[PAGES].items():
        own = [place for place, stamp in enumerate(page.stamps) if stamp.id in file.stamps]
        for row in np.flatnonzero(np.isin(page.rows["stamp"], own)).tolist() if own else ():
            if row not in page.struck:
                yield recorded_on(key, page, row, snapshot[SCOPES])


def entries_from(snapshot: Snapshot, source: str, first: date) -> Iterator[Recorded]:
    """Yield the entries of work from `source` that count, from the day `first` on."""
    scopes = snapshot[SCOPES]
    for key, page in snapshot[PAGES].items():
        if source in page.texts:
            rows = page.rows
            own = (rows["source"] == page.texts.index(source)) & (rows["day"] >= day_number(first))
            for row in np.flatnonzero(own & (rows["scope"] > 0)).tolist():
                if row not in page.struck:
                    yield recorded_on(key, page, row, scopes)
