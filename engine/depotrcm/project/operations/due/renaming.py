"""What else names a vehicle, and must follow when it is renamed."""

from depotrcm.project.operations.due.one_offs import REPORTS
from depotrcm.project.operations.due.own_limits import OWN_LIMITS
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.tables import key_of


def follow_name(snapshot: Snapshot, old: str, new: str) -> Edit:
    """Return the edit that gives a vehicle's reported triggers and own limits its new name."""
    edit, gone = Edit("Rename a vehicle"), key_of(old)
    for key, report in snapshot[REPORTS].items():
        if key_of(report.vehicle) == gone:
            edit.put(REPORTS, key, report.but(vehicle=new))
    for key, limit in snapshot[OWN_LIMITS].items():
        if gone in map(key_of, limit.vehicles):
            names = [new if key_of(name) == gone else name for name in limit.vehicles]
            edit.put(OWN_LIMITS, key, limit.but(vehicles=names))
    return edit
