"""A reading such as "<22" or "below limit" is no number, but it says that the part may be past its limit."""

import re
from collections.abc import Iterator, Sequence
from datetime import date

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.history.books import MEASUREMENT_SHELF
from depotrcm.project.importing.shelves import layouts_of
from depotrcm.project.importing.source_rows import source_row
from depotrcm.project.storage import Snapshot
from depotrcm.records.work import StrayDefect, tells_of_a_defect
from depotrcm.tables import SetAside, dates_in, text_of

_UNREAD = re.compile(r"(.+?): (.+) is not a number\.")
_ALARMING = re.compile(r"[<>≤≥!]|limit|min\b|max\b|mez|grenz|限", re.IGNORECASE)


def alarming_readings(
    snapshot: Snapshot, aside: Sequence[SetAside], progress: Progress
) -> Iterator[StrayDefect]:
    """`aside` are rows of the project's sheets of measurements."""
    for row in aside:
        unread = _UNREAD.fullmatch(row.reason)
        if not unread or not (_ALARMING.search(unread[2]) or tells_of_a_defect(unread[2])):
            continue
        found = source_row(layouts_of(snapshot, MEASUREMENT_SHELF, progress), row.sheet, row.row)
        cells = {role: cell for role, (_, cell) in found.cells.items()} if found else {}
        if cells.get("asset") is not None:
            where = f", position {text_of(cells['position'])}" if cells.get("position") is not None else ""
            text = f"{unread[1]}{where} was written as “{unread[2]}”"
            yield StrayDefect(
                text_of(cells["asset"]), _day_of(cells.get("date")), text, f"{row.sheet}, row {row.row}"
            )


def _day_of(cell: object) -> date | None:
    """One cell may not show the order of its day and month. The day is then not known."""
    try:
        day: date | None = dates_in([cell], "", None).astype("datetime64[D]").tolist()[0]
    except InputError:
        return None
    return day
