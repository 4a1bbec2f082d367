"""An entry of the work record: what was done to a vehicle, when, and what was found."""

import datetime
import hashlib
from collections.abc import Collection
from functools import cached_property
from typing import Literal, NamedTuple

from depotrcm.base.inputs import Frozen

Outcome = Literal["", "nothing found", "defect found"]
OUTCOMES: tuple[Outcome, ...] = ("", "nothing found", "defect found")


class Scope(Frozen):
    """The ids of the `tasks` done, with their `titles` and the `package` as they were then named.

    `revision` is None for the draft. A scope that is not `whole` holds only some of the package's tasks.
    A task among `positions` was done at those only, and any other at all of its own. A `starting_point` comes from
    a list of last completions, which does not say what was done before or between them.
    """

    package: str = ""
    revision: int | None = None
    tasks: tuple[str, ...] = ()
    titles: tuple[str, ...] = ()
    whole: bool = True
    positions: dict[str, tuple[str, ...]] = {}  # noqa: RUF012 (pydantic copies defaults)
    starting_point: bool = False

    @cached_property
    def key(self) -> str:
        # The later fields count only where they are set, so that a stored scope keeps its key.
        unset = {name for name in ("positions", "starting_point") if not getattr(self, name)}
        return hashlib.sha256(self.model_dump_json(exclude=unset).encode()).hexdigest()[:16]

    @cached_property
    def done(self) -> frozenset[str]:
        return frozenset(self.tasks)

    @cached_property
    def name(self) -> str:
        if not self.package:
            return "; ".join(self.titles) or "Not done"
        if self.whole:
            return self.package
        return f"{self.package}, in part" if self.tasks else f"{self.package}, not done"

    def only(self, done: Collection[str]) -> "Scope":
        """Return the scope of those of its tasks that were `done`."""
        kept = {task: title for task, title in zip(self.tasks, self.titles, strict=True) if task in done}
        if len(kept) == len(self.tasks):
            return self
        positions = {task: own for task, own in self.positions.items() if task in kept}
        return self.but(tasks=[*kept], titles=[*kept.values()], whole=False, positions=positions)

    def same_work(self, other: "Scope") -> bool:
        """Tell whether two entries of one vehicle and day are one piece of work, written down twice."""
        named = self.whole and other.whole and bool(self.package) and self.package == other.package
        return named or (bool(self.tasks) and self.done == other.done)

    def is_part_of(self, other: "Scope") -> bool:
        """Tell whether `other` holds each of its tasks, at each of its positions."""
        if not self.done <= other.done:
            return False
        narrowed = (task for task in other.positions if task in self.done)
        return all(
            task in self.positions and {*self.positions[task]} <= {*other.positions[task]}
            for task in narrowed
        )

    def joined(self, other: "Scope") -> "Scope":
        """Return the scope of all that either did."""
        if other.is_part_of(self):
            return self
        if self.is_part_of(other):
            return other.but(starting_point=self.starting_point)
        titles = dict(zip((*self.tasks, *other.tasks), (*self.titles, *other.titles), strict=True))
        positions = {}
        for task in titles:
            doing = [scope for scope in (self, other) if task in scope.done]
            if all(task in scope.positions for scope in doing):
                positions[task] = [*dict.fromkeys(name for scope in doing for name in scope.positions[task])]
        whole = self.whole or other.whole
        return self.but(tasks=[*titles], titles=[*titles.values()], positions=positions, whole=whole)


class Finding(Frozen):
    """The result of one task, at one `position` if that is said. `value` is a reading, such as a thickness."""

    task: str
    position: str = ""
    outcome: Outcome = ""
    value: float | None = None
    note: str = ""


class Undone(Frozen):
    """A task of a visit that was not done, at one `position` if that is said, and why."""

    task: str
    position: str = ""
    reason: str = ""


class Work(NamedTuple):
    """An entry. With no `scope` it is only an odometer reading. It is a tuple because there may be millions.

    `outcome` is that of the visit, for the tasks that have no finding of their own. `source` is a file, in which it
    stands at `sheet` and `row`, or says how else it came.
    """

    vehicle: str
    date: datetime.date
    odometer: float | None = None
    scope: Scope | None = None
    outcome: Outcome = ""
    findings: tuple[Finding, ...] = ()
    by: str = ""
    note: str = ""
    source: str = ""
    sheet: str = ""
    row: int = 0
    undone: tuple[Undone, ...] = ()

    @property
    def result(self) -> str:
        """The result of the whole entry, in words. It is empty unless a defect was found or every task was clean."""
        outcomes = {self.outcome, *(finding.outcome for finding in self.findings)}
        clean = {finding.task for finding in self.findings if finding.outcome}
        if "defect found" in outcomes:
            return "Defect found"
        return "Nothing found" if self.outcome or (self.scope and clean and clean >= self.scope.done) else ""

    @property
    def found_a_defect(self) -> bool:
        return self.outcome == "defect found" or any(f.outcome == "defect found" for f in self.findings)

    def outcome_of(self, task: str) -> Outcome:
        """Return a task's result. A defect that names none of several tasks leaves each one's result unknown."""
        own = {finding.outcome for finding in self.findings if finding.task == task}
        if own - {""}:
            return "defect found" if "defect found" in own else "nothing found"
        several = self.scope is not None and len(self.scope.tasks) > 1
        return "" if self.outcome == "defect found" and several else self.outcome

    def may_have_failed(self, task: str, position: str = "") -> bool:
        """Tell whether a task found a defect, at a position if one is given, or an unnamed defect may be its own."""
        defects = [finding for finding in self.findings if finding.outcome == "defect found"]
        if defects:
            return any(
                each.task == task and (not position or each.position in ("", position)) for each in defects
            )
        is_clean = any(finding.task == task and finding.outcome for finding in self.findings)
        return self.outcome == "defect found" and not is_clean
