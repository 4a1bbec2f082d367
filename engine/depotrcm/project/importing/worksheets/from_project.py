"""Copying a unit from another project, with its answers, its tasks and the statutes that cap them."""

import shutil
import tempfile
from pathlib import Path

from depotrcm.base.errors import InputError
from depotrcm.base.files import cause_of
from depotrcm.project.history.faults import components
from depotrcm.project.programme import STATUTES, put_items, worksheet
from depotrcm.project.storage import Edit, Project, Snapshot
from depotrcm.rcm.intervals import FromStudy
from depotrcm.rcm.items import Item
from depotrcm.rcm.restructuring import duplicate
from depotrcm.rcm.tasks import Task, new_id
from depotrcm.rcm.worksheet import Worksheet


def worksheet_in(path: Path) -> Worksheet:
    """Return another project's worksheet. It is read from a copy, so that it is neither locked nor upgraded."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / path.name
        try:
            shutil.copyfile(path, copy)
            with Project.open(copy) as project:
                sheet = worksheet(project.snapshot)
        except OSError as error:
            raise InputError(f"{path} cannot be opened: {cause_of(error)}.") from error
        except InputError as error:
            raise InputError(str(error).replace(str(copy.resolve()), str(path))) from error
    if not sheet.items:
        raise InputError(f"{path.name} has no worksheet to copy from. Choose another project.")
    return sheet


def copy_unit(snapshot: Snapshot, other: Worksheet, unit: Item) -> tuple[Edit, Item]:
    """Return the edit, and the new unit. Assigned intervals stay, but the other project's evidence does not come."""
    sheet = worksheet(snapshot)
    namesake = any(own.name == unit.name for own in sheet.children(None))
    top = sheet.new_item(None, f"{unit.name} (copy)" if namesake else unit.name)
    free = unit.number not in {own.number for own in sheet.children(None)}
    copies = {unit.id: duplicate(unit).but(name=top.name, number=unit.number if free else top.number)}
    for below in other.walk(unit.id):
        copies[below.id] = duplicate(below).but(parent=copies[below.parent or ""].id)
    items = [_settled(item, snapshot, sheet, other) for item in copies.values()]
    edit = put_items(items, f"Copy {unit.name}")
    cited = {task.statute for item in items for task in item.every_task()}
    for name in (cited & other.statutes.keys()) - sheet.statutes.keys():
        statute = other.statutes[name].but(id=new_id())
        edit.put(STATUTES, statute.id, statute)
    return edit, items[0]


def _settled(item: Item, snapshot: Snapshot, sheet: Worksheet, other: Worksheet) -> Item:
    def unproposed(task: Task) -> Task:
        basis = task.basis.but(study="") if isinstance(task.basis, FromStudy) else task.basis
        return task.but(basis=basis, proposed={})

    def level(own: int | None, theirs: tuple[str, ...], ours: tuple[str, ...]) -> int | None:
        name = theirs[own - 1] if own and own <= len(theirs) else ""
        return ours.index(name) + 1 if name in ours else None

    for _, mode in item.modes() if sheet.matrix != other.matrix else ():
        severity = level(mode.severity, other.matrix.severities, sheet.matrix.severities)
        frequency = level(mode.frequency, other.matrix.frequencies, sheet.matrix.frequencies)
        item = item.with_mode(mode.but(severity=severity, frequency=frequency))
    return item.with_tasks(unproposed).but(
        component=item.component * (item.component in components(snapshot))
    )
