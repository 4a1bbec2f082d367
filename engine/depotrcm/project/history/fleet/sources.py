"""The entries that came from a file, for comparing with a later copy of it."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from depotrcm.project.history.fleet.logbook import Recorded, recorded_on
from depotrcm.project.history.fleet.pages import PAGES, SCOPES
from depotrcm.project.storage import Snapshot
from depotrcm.tables import day_number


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
