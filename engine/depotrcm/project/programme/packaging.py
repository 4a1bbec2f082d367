"""The project's programme: its tasks, the stored ladder, and the packages that the two give."""

from depotrcm.project.programme.items import WORKSHEET, worksheet
from depotrcm.project.storage import Collection, Edit, Snapshot, derived
from depotrcm.rcm.packages import Ladder, Package, pack
from depotrcm.rcm.programme import ProgrammeTask, programme_tasks

LADDERS = Collection("ladders", Ladder)
PROGRAMME_SOURCES = (*WORKSHEET, LADDERS)
_KEY = "programme"


def ladder(snapshot: Snapshot) -> Ladder:
    return snapshot[LADDERS].get(_KEY, Ladder())


def put_ladder(changed: Ladder, label: str = "Change the packages") -> Edit:
    return Edit(label).put(LADDERS, _KEY, changed)


@derived(*WORKSHEET)
def tasks(snapshot: Snapshot) -> list[ProgrammeTask]:
    return programme_tasks(worksheet(snapshot))


@derived(*PROGRAMME_SOURCES)
def packages(snapshot: Snapshot) -> tuple[Package, ...]:
    """Return the packages. On a large worksheet, make the first call in the background."""
    return pack(tasks(snapshot), ladder(snapshot))
