"""The project's RCM worksheet, and the edits that change it."""

from collections.abc import Iterable, Mapping

from depotrcm.base.errors import InputError
from depotrcm.project.storage import Collection, Edit, Snapshot, derived
from depotrcm.rcm.items import Item
from depotrcm.rcm.risk import RiskMatrix
from depotrcm.rcm.tasks import Statute, Task
from depotrcm.rcm.worksheet import Worksheet

ITEMS = Collection("items", Item)
STATUTES = Collection("statutes", Statute)
MATRIX = Collection("risk matrix", RiskMatrix)
WORKSHEET = (ITEMS, STATUTES, MATRIX)
_MATRIX_KEY = "project"


@derived()
def _latest(_: Snapshot) -> list[tuple[Mapping[str, object], Worksheet]]:
    """Return the holder of the project's last worksheet, with the stored items that it was built from."""
    return [({}, Worksheet({}))]


@derived(*WORKSHEET)
def worksheet(snapshot: Snapshot) -> Worksheet:
    """Return the worksheet. It is built from the last one, so an edit costs only the branches that it touches."""
    latest, items, stored = _latest(snapshot), snapshot[ITEMS], snapshot.contents.get(ITEMS.name, {})
    known, sheet = latest[0]
    differing = {key for key, _ in stored.items() ^ known.items()} if known else stored
    changes = {key: items[key] if key in stored else None for key in differing}
    sheet = sheet.after(changes, snapshot[STATUTES].values(), snapshot[MATRIX].get(_MATRIX_KEY))
    latest[0] = stored, sheet
    return sheet


def put_items(items: Iterable[Item], label: str) -> Edit:
    edit = Edit(label)
    for item in items:
        edit.put(ITEMS, item.id, item)
    return edit


def delete_branch(snapshot: Snapshot, item: Item) -> Edit:
    edit = Edit(f"Delete {item.name}")
    for removed in [item, *worksheet(snapshot).walk(item.id)]:
        edit.delete(ITEMS, removed.id)
    return edit


def put_matrix(matrix: RiskMatrix) -> Edit:
    return Edit("Change the risk matrix").put(MATRIX, _MATRIX_KEY, matrix)


def put_statute(snapshot: Snapshot, statute: Statute) -> Edit:
    """Return the edit that adds or changes a statute. Its tasks follow a change of reference."""
    for other in snapshot[STATUTES].values():
        if other.id != statute.id and other.reference.casefold() == statute.reference.casefold():
            raise InputError(f"There is already a statute called {other.reference}. Give each its own name.")
    edit = Edit(f"Edit {statute.reference}").put(STATUTES, statute.id, statute)
    old = snapshot[STATUTES].get(statute.id)
    if old and old.reference != statute.reference:
        edit.include(_relink(snapshot, old.reference, statute.reference))
    return edit


def delete_statute(snapshot: Snapshot, statute: Statute) -> Edit:
    edit = Edit(f"Delete {statute.reference}").delete(STATUTES, statute.id)
    return edit.include(_relink(snapshot, statute.reference, ""))


def _relink(snapshot: Snapshot, old: str, new: str) -> Edit:
    def relinked(task: Task) -> Task:
        return task.but(statute=new) if task.statute == old else task

    items = worksheet(snapshot).items.values()
    return put_items((changed for item in items if (changed := item.with_tasks(relinked)) is not item), "")
