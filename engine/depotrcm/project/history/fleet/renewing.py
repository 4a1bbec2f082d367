"""Which recorded tasks put on a new or restored part, and of which component."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from depotrcm.base.inputs import Frozen
from depotrcm.project.history.fleet.pages import SCOPES
from depotrcm.project.programme import ISSUED, REVISIONS, WORKSHEET, issued_editions, worksheet
from depotrcm.project.storage import Collection, Edit, Snapshot, derived
from depotrcm.rcm.decision import tasks_in_force
from depotrcm.rcm.items import Item
from depotrcm.rcm.remembering import per_value
from depotrcm.rcm.tasks import TASK_TYPES, Task
from depotrcm.rcm.worksheet import Worksheet
from depotrcm.records.work import Scope
from depotrcm.tables import key_of

_RENEWING_TYPES = ("restoration", "discard")
_RENEWING_TITLES = (TASK_TYPES["restoration"], TASK_TYPES["discard"])


class RenewedPart(Frozen):
    """What a task renewed when it was last recorded. It is kept so that removing the task loses no renewal."""

    item: str
    component: str


RENEWED_PARTS = Collection("renewed_parts", RenewedPart)
RENEWING_SOURCES = (*WORKSHEET, REVISIONS, ISSUED, SCOPES, RENEWED_PARTS)


class Renewal(NamedTuple):
    """The `tasks` of a scope that renew a component, by its name's key.

    Unless they are `of_every_item` that stands for the component, an entry with no position does not say which
    of the vehicle's parts were renewed.
    """

    component: str
    tasks: tuple[str, ...]
    of_every_item: bool


@derived(*WORKSHEET)
def items_by_component(snapshot: Snapshot) -> Mapping[str, list[Item]]:
    """Return the items that are linked to each component, by its name's key; or else those that have its name."""
    linked: dict[str, list[Item]] = defaultdict(list)
    named: dict[str, list[Item]] = defaultdict(list)
    for item in worksheet(snapshot).walk():
        (linked if item.component else named)[_component_key(item)].append(item)
    return {**named, **linked}


@per_value
def _component_key(item: Item) -> str:
    return key_of(item.component or item.name)


def scheduled_renewals(snapshot: Snapshot, component: str) -> list[Task]:
    """Return the tasks of the programme that renew a component at an interval."""
    items = items_by_component(snapshot).get(key_of(component), ())
    tasks = (task for item in items for task in tasks_in_force(item))
    return [task for task in tasks if task.type in _RENEWING_TYPES and task.scheduled]


def _own_tasks(_: Worksheet, item: Item) -> list[tuple[str, tuple[Item, Task]]]:
    return [(task.id, (item, task)) for task in item.every_task()]


@derived(*WORKSHEET)
def _drafted_tasks(snapshot: Snapshot) -> dict[str, tuple[Item, Task]]:
    return dict(worksheet(snapshot).gathered(None, _own_tasks))


def _part_renewed(snapshot: Snapshot, task: str, revision: int | None) -> RenewedPart | None:
    """The task's type is as it stood in the revision worked to. Its item's link is as it stands today."""
    line = issued_editions(snapshot)[revision - 1].tasks.get(task) if revision else None
    if line and line.type not in _RENEWING_TITLES:
        return None
    if drafted := _drafted_tasks(snapshot).get(task):
        item, own = drafted
        is_the_component = any(item is other for other in items_by_component(snapshot)[_component_key(item)])
        if is_the_component and (line or own.type in _RENEWING_TYPES):
            return RenewedPart(item=item.id, component=item.component or item.name)
        return None
    if line and task not in snapshot[RENEWED_PARTS]:
        return RenewedPart(item=line.key.rpartition("/")[0], component=line.component or line.item)
    return snapshot[RENEWED_PARTS].get(task)


@derived(SCOPES)
def _recorded_tasks(snapshot: Snapshot) -> list[tuple[str, int | None]]:
    pairs = ((task, scope.revision) for scope in snapshot[SCOPES].values() for task in scope.tasks)
    return list(dict.fromkeys(pairs))


@derived(*RENEWING_SOURCES)
def _parts_renewed(snapshot: Snapshot) -> dict[tuple[str, int | None], tuple[str, str, frozenset[str]]]:
    """Return the component's key, the item, and all the component's items, for each recorded task that renews."""
    found = {}
    for task, revision in _recorded_tasks(snapshot):
        if part := _part_renewed(snapshot, task, revision):
            component = key_of(part.component)
            items = frozenset(item.id for item in items_by_component(snapshot).get(component, ()))
            found[task, revision] = component, part.item, items
    return found


@derived(SCOPES, also=_parts_renewed)
def renewals_by_scope(snapshot: Snapshot) -> Mapping[str, tuple[Renewal, ...]]:
    """Return what each scope of the record renews, by its key. Scopes that renew nothing are left out."""
    parts, found = _parts_renewed(snapshot), {}
    for key, scope in snapshot[SCOPES].items() if parts else ():
        done: dict[tuple[str, frozenset[str]], dict[str, str]] = defaultdict(dict)
        for task in scope.tasks:
            if (task, scope.revision) in parts:
                component, item, items = parts[task, scope.revision]
                done[component, items][task] = item
        if done:
            found[key] = tuple(
                Renewal(component, tuple(own), len(items) <= 1 or items <= set(own.values()))
                for (component, items), own in done.items()
            )
    return found


def note_parts_renewed(snapshot: Snapshot, scopes: Iterable[Scope]) -> Edit:
    edit = Edit("")
    for scope in scopes:
        for task in scope.tasks:
            part = _part_renewed(snapshot, task, scope.revision)
            if part and part != snapshot[RENEWED_PARTS].get(task):
                edit.put(RENEWED_PARTS, task, part)
    return edit
