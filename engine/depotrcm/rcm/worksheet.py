"""The items as a numbered tree."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, filterfalse, islice
from operator import attrgetter
from typing import Any, TypeVar, cast

from depotrcm.base.limits import DEPTH
from depotrcm.rcm.decision import decide, tasks_in_force
from depotrcm.rcm.items import FailureMode, Item
from depotrcm.rcm.remembering import per_value
from depotrcm.rcm.risk import RiskMatrix
from depotrcm.rcm.tasks import Statute, Task

_T = TypeVar("_T")
_ORDER, _ID = attrgetter("number", "name", "id"), attrgetter("id")


@dataclass(frozen=True)
class Breach:
    """A task that does not keep to its statute. The statute's own task has no `item`."""

    item: Item | None
    task: Task
    text: str


class Worksheet:
    """A read-only view of `items`, which are keyed by id. `statutes` are keyed by reference."""

    def __init__(
        self, items: Mapping[str, Item], statutes: Iterable[Statute] = (), matrix: RiskMatrix | None = None
    ) -> None:
        self.items, self.matrix = items, matrix or RiskMatrix()
        self.statutes = {
            statute.reference: statute for statute in sorted(statutes, key=lambda s: s.reference)
        }
        self._children: dict[str | None, list[Item]] = defaultdict(list)
        self._branches: dict[object, dict[str | None, Any]] = {}
        for item in sorted(items.values(), key=_ORDER):
            self._children[item.parent].append(item)

    def after(
        self, changes: Mapping[str, Item | None], statutes: Iterable[Statute], matrix: RiskMatrix | None
    ) -> "Worksheet":
        """Return the worksheet with some items changed, or gone. It keeps all that is known of the other branches."""
        items, later = dict(self.items), Worksheet({}, statutes, matrix)
        old = [item for key in changes if (item := items.pop(key, None))]
        new = [item for item in changes.values() if item]
        items.update((item.id, item) for item in new)
        later.items = items
        later._children = self._children.copy()
        for parent in {item.parent for item in (*old, *new)}:
            later._children[parent] = [item for item in self.children(parent) if item.id not in changes]
        for item in new:
            later._children[item.parent].append(item)
        stale: set[str | None] = {None, *changes}
        for parent in {item.parent for item in (*old, *new)}:
            later._children[parent].sort(key=_ORDER)
            while parent and parent not in stale:
                stale.add(parent)
                parent = items[parent].parent if parent in items else None
        for own, known in list(self._branches.items()):
            later._branches[own] = kept = known.copy()
            for key in stale:
                kept.pop(key, None)
        return later

    def over(
        self, key: str | None, own: Callable[["Worksheet", Item], _T], join: Callable[[list[_T]], _T]
    ) -> _T:
        """Return what `own` gives for an item and all below it, joined in order. None is the whole vehicle.

        It is remembered for each branch through later edits, so `own` must not look at the items above.
        """
        known = self._branches.setdefault(own, {})
        if key not in known:
            parts = [own(self, self.items[key])] if key else []
            below = list(map(_ID, self.children(key)))
            for child in filterfalse(known.__contains__, below):
                self.over(child, own, join)
            parts += map(known.__getitem__, below)
            known[key] = parts[0] if key and len(parts) == 1 else join(parts)
        return cast(_T, known[key])

    def gathered(self, key: str | None, own: Callable[["Worksheet", Item], list[_T]]) -> list[_T]:
        """Return the lists of an item and of all below it, end to end. The result must not be changed."""
        return self.over(key, own, lambda lists: list(chain.from_iterable(lists)))

    def total(self, own: Callable[["Worksheet", Item], int]) -> int:
        """Return the sum over the whole vehicle of what `own` gives for each item."""
        return self.over(None, own, lambda parts: sum(parts))

    def children(self, parent: str | None) -> list[Item]:
        return self._children.get(parent, [])

    def walk(self, parent: str | None = None) -> Iterator[Item]:
        """Yield the items below `parent`, each before its own children."""
        if parent is not None and parent not in self.items:
            return iter(())
        return islice(self.gathered(parent, _itself), parent is not None, None)

    def lineage(self, item: Item) -> list[Item]:
        """Return the item's unit, and each level from there down to the item."""
        return [*(self.lineage(self.items[item.parent]) if item.parent else []), item]

    def number(self, item: Item) -> str:
        """Return the item's full number, such as "30.1"."""
        return ".".join(str(level.number) for level in self.lineage(item))

    @cached_property
    def numbers(self) -> dict[str, str]:
        """Every item's full number, by id and in the order of `walk`."""
        numbers: dict[str, str] = {}
        for item in self.walk():
            numbers[item.id] = f"{numbers[item.parent]}.{item.number}" if item.parent else str(item.number)
        return numbers

    def zone(self, item: Item) -> str:
        """Return the item's zone, or that of the nearest level above it that has one."""
        return next((level.zone for level in reversed(self.lineage(item)) if level.zone), "")

    def new_item(self, parent: str | None, name: str) -> Item:
        """Return an item numbered after its siblings."""
        if parent:
            DEPTH.check(len(self.lineage(self.items[parent])) + 1, self.items[parent].name)
        last = max((item.number for item in self.children(parent)), default=0)
        return Item(parent=parent, number=number_after(last, parent), name=name)

    def breach(self, task: Task) -> str | None:
        """Return how `task` fails to keep to the statute that it is linked to, if it does."""
        if not task.statute:
            return None
        if task.statute not in self.statutes:
            return f"{task.statute} is not among the statutes. Add it, or unlink the task."
        return self.statutes[task.statute].breach(task)

    def breaches(self) -> list[Breach]:
        """Return every task of the programme that exceeds a statute."""
        linked: list[tuple[Item | None, Task]] = [(None, s.task) for s in self.statutes.values()]
        own = self.gathered(None, _linked_tasks)
        return [Breach(item, task, text) for item, task in (*linked, *own) if (text := self.breach(task))]

    def open_safety_modes(self) -> list[tuple[Item, FailureMode]]:
        """Return the incomplete modes of each SSI, and those not yet asked about safety, which may be SSIs."""
        return [(item, mode) for item in self.walk() for mode in _open_safety_modes(item)]


def number_after(last: int, parent: str | None) -> int:
    """Units go up in tens, to leave room between them. Other items go up in ones."""
    return last + 1 if parent else last // 10 * 10 + 10


def _itself(_: Worksheet, item: Item) -> list[Item]:
    return [item]


def _linked_tasks(_: Worksheet, item: Item) -> list[tuple[Item, Task]]:
    return [(item, task) for task in tasks_in_force(item) if task.statute]


@per_value
def _open_safety_modes(item: Item) -> tuple[FailureMode, ...]:
    modes = [mode for _, mode in item.modes()]
    if any(mode.answer("safety").yes for mode in modes):
        return tuple(mode for mode in modes if not decide(mode).complete)
    return tuple(mode for mode in modes if mode.answer("safety").yes is None)
