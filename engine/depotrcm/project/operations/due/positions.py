"""The positions at which a task is done on one vehicle."""

import math

from depotrcm.project.history.faults import BOOKS, fault_log
from depotrcm.project.history.measurements import measured_positions
from depotrcm.project.programme import worksheet
from depotrcm.project.storage import Snapshot, derived
from depotrcm.rcm.revisions import Line
from depotrcm.tables import key_of, natural_order

_MOST = 64


@derived(BOOKS)
def _in_the_book(snapshot: Snapshot) -> dict[str, list[str]]:
    log = fault_log(snapshot)
    return {
        key_of(name): sorted(set(map(str, group.origins["position"].unique())) - {""}, key=natural_order)
        for name, group in (log.groups.items() if log else ())
    }


def positions_of(snapshot: Snapshot, line: Line) -> tuple[str, ...]:
    """Return their names on the measurement sheets or in the fault book, or else a number for each of several parts."""
    if measured := measured_positions(snapshot, line.id, line.task):
        return tuple(measured)
    sheet = worksheet(snapshot)
    item = sheet.items.get(line.key.rpartition("/")[0])
    count = math.prod(level.quantity for level in sheet.lineage(item)) if item else line.positions
    named = _in_the_book(snapshot).get(key_of(line.component), [])
    found = named if len(named) >= count else [str(number) for number in range(1, min(count, _MOST + 1) + 1)]
    return tuple(found) if 1 < len(found) <= _MOST else ()
