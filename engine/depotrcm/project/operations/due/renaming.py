"""What else names a vehicle, and must follow when it is renamed."""

from depotrcm.project.operations.defects import rename_in_defects
from depotrcm.project.operations.due.own_limits import OWN_LIMITS
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.tables import key_of


def follow_name(snapshot: Snapshot, old: str, new: str) -> Edit:
    """Return the edit that gives a vehicle's defects and own limits its new name."""
    edit, gone = rename_in_defects(snapshot, old, new), key_of(old)
    for key, limit in snapshot[OWN_LIMITS].items():
        if gone in map(key_of, limit.vehicles):
            names = [new if key_of(name) == gone else name for name in limit.vehicles]
            edit.put(OWN_LIMITS, key, limit.but(vehicles=names))
    return edit
