"""The positions at which a task is done on one vehicle."""

import math

from depotrcm.project.history.faults import fault_positions
from depotrcm.project.history.measurements import measured_positions
from depotrcm.project.programme import worksheet
from depotrcm.project.storage import Snapshot
from depotrcm.rcm.revisions import Line
from depotrcm.tables import natural_order

_MOST = 64


def positions_of(snapshot: Snapshot, line: Line) -> tuple[str, ...]:
    """Return their names on the measurement sheets or in the fault book, or else a number for each of several parts."""
    if measured := measured_positions(snapshot, line.id, line.task):
        return tuple(measured)
    sheet = worksheet(snapshot)
    item = sheet.items.get(line.key.rpartition("/")[0])
    count = math.prod(level.quantity for level in sheet.lineage(item)) if item else line.positions
    named = sorted(fault_positions(snapshot, line.component or line.item), key=natural_order)
    found = named if len(named) >= count else [str(number) for number in range(1, min(count, _MOST + 1) + 1)]
    return tuple(found) if 1 < len(found) <= _MOST else ()
