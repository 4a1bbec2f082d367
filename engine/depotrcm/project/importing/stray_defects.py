"""A row or a card may earn no credit and still tell of a defect. That defect is raised all the same."""

from collections.abc import Iterable
from datetime import timedelta

from depotrcm.base.clock import today
from depotrcm.base.figures import some
from depotrcm.project.history.fleet import vehicles
from depotrcm.project.operations.defects import DEFECTS, DefectReport, RaisedDefect
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.facts import Stamp
from depotrcm.records.work import StrayDefect
from depotrcm.tables import key_of

# What an older row tells of has been overtaken by the checks since.
_RECENT = timedelta(90)


def raise_stray_defects(
    snapshot: Snapshot, found: Iterable[StrayDefect], source: str, edit: Edit
) -> list[str]:
    """Add them to `edit`, each once, and return what to warn of. A day that is missing or to come is today."""
    fleet, stamp, named = vehicles(snapshot.after(edit.changes)), Stamp.now(), []
    for vehicle, day, text, place in found:
        key = "/".join(("stray", key_of(vehicle), str(day), key_of(text)))
        if key_of(vehicle) not in fleet or key in snapshot[DEFECTS] or (day and day < today() - _RECENT):
            continue
        report = DefectReport(vehicle=vehicle, found=min(day or today(), today()), text=text)
        edit.put(DEFECTS, key, RaisedDefect(report=report, source=f"{source}: {place}", stamp=stamp))
        named.append(f"{vehicle} ({place})")
    if not named:
        return []
    return [
        f"Some writing cannot be recorded but tells of a defect, which is raised to be assessed: {some(named)}."
    ]
