"""The programme's tasks, as checks."""

from collections.abc import Mapping

from depotrcm.base.units import Unit
from depotrcm.project.programme import WORKSHEET, tasks
from depotrcm.project.storage import Snapshot, derived
from depotrcm.rcm import Interval, ProgrammeTask


@derived(*WORKSHEET)
def tasks_by_id(snapshot: Snapshot) -> Mapping[str, ProgrammeTask]:
    return {entry.task.id: entry for entry in tasks(snapshot)}


def is_check(entry: ProgrammeTask) -> bool:
    """Tell whether a task looks for defects in an item at an interval."""
    return (
        bool(entry.item)
        and entry.task.scheduled
        and entry.task.type in ("check", "inspection", "combination")
    )


def bears_on_safety(entry: ProgrammeTask) -> bool:
    """A task that is not yet justified has no known class, and is treated as an SSI's."""
    return entry.significance == "SSI" or not entry.justified


def unit_of(interval: Interval) -> Unit:
    return "km" if interval.km else "day"
