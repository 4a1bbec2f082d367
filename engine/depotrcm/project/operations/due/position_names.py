"""Which of a task's positions a row or a typed result names."""

from collections.abc import Sequence
from typing import NamedTuple

from depotrcm.project.history.fleet import EVERY_POSITION, answer_to
from depotrcm.project.history.measurements import MEASURES, SETTINGS, task_lines
from depotrcm.project.operations.due.positions import positions_of
from depotrcm.project.programme import worksheet
from depotrcm.project.storage import Snapshot
from depotrcm.records.work import Doubt, is_every_position, position_among

_NAMED = 12


class TaskPositions(NamedTuple):
    """`every` position of a task of the item with this id and name. `worn` are those of a measure that it restores.

    Nothing counts from a task that is not `scheduled`, so it takes a position by any name.
    """

    every: tuple[str, ...] = ()
    worn: tuple[str, ...] = ()
    item: str = ""
    name: str = ""
    scheduled: bool = False


class PositionNames:
    """Reads the positions of one project's tasks."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._tasks: dict[str, TaskPositions] = {}

    def of(self, task: str) -> TaskPositions:
        if task not in self._tasks:
            self._tasks[task] = self._looked_up(task)
        return self._tasks[task]

    def _looked_up(self, task: str) -> TaskPositions:
        snapshot = self._snapshot
        if (line := task_lines(snapshot).get(task)) is None:
            return TaskPositions()
        restored = (key for key, settings in snapshot[SETTINGS].items() if settings.restored_by == task)
        worn = (
            name
            for key in restored
            if key in snapshot[MEASURES]
            for name in snapshot[MEASURES][key].positions
        )
        item = line.key.rpartition("/")[0]
        return TaskPositions(positions_of(snapshot, line), tuple(worn), item, line.item, bool(line.package))

    def named(self, task: str, written: Sequence[str]) -> tuple[str, ...] | Doubt:
        """Return the positions in the project's spelling, none if they are all of the task's, or why it is unclear."""
        own, found = self.of(task), []
        for position in written:
            answer = answer_to(self._snapshot, "position", position, own.item)
            name = position_among(answer or position, (*own.every, *own.worn), own.name)
            if answer == EVERY_POSITION or is_every_position(position):
                return ()
            if name is None and own.scheduled:
                if self._is_one_of_a_kind(own) and not (position.isdecimal() and int(position) > 1):
                    return ()
                return self._doubt(own, position)
            found.append(name or position)
        return tuple(dict.fromkeys(found))

    def _is_one_of_a_kind(self, own: TaskPositions) -> bool:
        return not own.every and answer_to(self._snapshot, "quantity", own.item) == "1"

    def _doubt(self, own: TaskPositions, position: str) -> Doubt:
        can_be_counted = own.item in worksheet(self._snapshot).items and not self._is_one_of_a_kind(own)
        if (
            not own.every
            and can_be_counted
            and answer_to(self._snapshot, "quantity", own.item) in (None, "1")
        ):
            reason = (
                f"It names a position, but the worksheet does not say how many of {own.name} a vehicle has."
            )
            return Doubt("quantity", own.name, reason, item=own.item)
        known = f" It has {', '.join(own.every[:_NAMED])}." if own.every else ""
        return Doubt(
            "position", position, f'{own.name} has no position "{position:.40}".{known}', item=own.item
        )

    def unless_all(self, task: str, positions: Sequence[str]) -> tuple[str, ...]:
        """Return the positions in the task's own order, or none where they are all that it has."""
        every = self.of(task).every
        if every and set(every) <= set(positions):
            return ()
        return (*(name for name in every if name in positions), *(n for n in positions if n not in every))
