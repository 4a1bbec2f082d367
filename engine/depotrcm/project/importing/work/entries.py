"""From the lines of a sheet, or from job cards, to entries with the tasks that their names stood for."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from depotrcm.base import figures
from depotrcm.project.history.fleet import Naming
from depotrcm.rcm.revisions import Line
from depotrcm.records.work import OUTCOMES, Card, Finding, Outcome, Scope, Work, WorkLine

_Row = TypeVar("_Row")
_NAMED = 8


@dataclass(eq=False)
class Entries(Generic[_Row]):
    """`rows` has those that each of `works` came from. `refused` says why the other rows gave none."""

    works: list[Work] = field(default_factory=list)
    rows: list[list[_Row]] = field(default_factory=list)
    refused: dict[_Row, str] = field(default_factory=dict)

    def add(self, work: Work, rows: list[_Row]) -> None:
        self.works.append(work)
        self.rows.append(rows)

    def note_origins(self, origin: Callable[[_Row], tuple[str, int]]) -> None:
        """Give each entry the sheet and the number of its first row."""
        for index, rows in enumerate(self.rows):
            sheet, row = origin(rows[0])
            self.works[index] = self.works[index]._replace(sheet=sheet, row=row)


def _outcome(result: str) -> Outcome:
    return next((outcome for outcome in OUTCOMES if outcome == result), "")


def _work(line: WorkLine, scope: Scope | None, source: str) -> Work:
    return Work(
        line.vehicle, line.date, line.odometer, scope, _outcome(line.result), (), line.by, line.note, source
    )


def _finding(line: WorkLine, task: str) -> Finding:
    return Finding(
        task=task, position=line.position, outcome=_outcome(line.result), value=line.reading, note=line.note
    )


def _findings(line: WorkLine, task: str) -> tuple[Finding, ...]:
    return tuple(_finding(line._replace(position=position), task) for position in line.position.split(", "))


def readings_of(lines: Iterable[WorkLine], source: str) -> Entries[int]:
    found = Entries[int]()
    for line in lines:
        found.add(_work(line, None, source), [line.place])
    return found


def entries_of_lines(lines: Iterable[WorkLine], naming: Naming, source: str) -> Entries[int]:
    """A row names a package, a task, or a task of a package. The rows of one visit make one entry."""
    found = Entries[int]()
    visits: dict[object, list[tuple[WorkLine, Scope, Line | None]]] = defaultdict(list)
    for line in lines:
        visit = naming.package(line.package, line.date) if line.package else None
        name = line.task or ("" if visit else line.package)
        tasks = naming.tasks(name, line.date, line.item) if name else []
        if not tasks and not line.position and (placed := re.fullmatch(r"(.+) \(([^()]+)\)", name)):
            # As on the work list: "Turn the tyre (3, 4)".
            tasks, line = naming.tasks(placed[1], line.date, line.item), line._replace(position=placed[2])
        tasks = [pair for pair in tasks if visit and pair[1].id in visit.done] or tasks
        if reason := _unnamed(line, visit, [task for _, task in tasks], naming):
            found.refused[line.place] = reason
        elif visit and (not tasks or tasks[0][1].id in visit.done):
            visits[line.vehicle, line.date, visit.key].append((line, visit, tasks[0][1] if tasks else None))
        elif line.result == "not done":
            found.refused[line.place] = "It is not done."
        else:
            work = _work(line, naming.task(*tasks[0]), source)
            if line.position or line.reading is not None:
                work = work._replace(outcome="", findings=_findings(line, tasks[0][1].id))
            found.add(work, [line.place])
    for parts in visits.values():
        _add_visit(found, parts, source)
    return found


def _unnamed(line: WorkLine, visit: Scope | None, tasks: list[Line], naming: Naming) -> str | None:
    """Return why a row's names do not say what was done."""
    if not (line.package or line.task):
        return "It names no package or task."
    if len(tasks) > 1:
        return f'"{line.task or line.package:.60}" may be {len(tasks)} tasks. Name one, as in "{tasks[0].title}".'
    if tasks or (visit and not line.task):
        return None
    edition = naming.editions_on(line.date)[-1]
    where = f"{edition}, in force on {figures.day(line.date)}" if edition.number else "the programme"
    if line.task:
        return f'"{line.task:.60}" is not a task {f"for {line.item:.60} in" if line.item else "of"} {where}.'
    known = ", ".join(list(edition.packages)[:_NAMED])
    return f'"{line.package:.60}" is not a package or a task of {where}. It has {known}.'


def _add_visit(found: Entries[int], parts: list[tuple[WorkLine, Scope, Line | None]], source: str) -> None:
    visit = parts[0][1]
    if all(task is None and line.result != "not done" for line, _, task in parts):
        for line, *_ in parts:
            found.add(_work(line, visit, source), [line.place])
        return
    left = {task.id for line, _, task in parts if task and line.result == "not done"}
    found.refused |= {line.place: "It is not done." for line, *_ in parts if line.result == "not done"}
    done = [(line, task) for line, _, task in parts if line.result != "not done"]
    whole = [_work(line, visit, source) for line, task in done if task is None]
    tasks = (visit.done if whole else {task.id for _, task in done if task}) - left
    if not tasks:
        found.refused |= {line.place: "Another row says that the task is not done." for line, _ in done}
        return
    read = [line.odometer for line, _ in done if line.odometer is not None]
    work = Work(
        parts[0][0].vehicle, parts[0][0].date, min(read, default=None), visit.only(tasks),
        max((each.outcome for each in whole), key=OUTCOMES.index, default=""),
        tuple(_finding(line, task.id) for line, task in done if task and task.id in tasks),
        ", ".join(dict.fromkeys(line.by for line, _ in done if line.by)),
        "; ".join(dict.fromkeys(each.note for each in whole if each.note)), source,
    )  # fmt: skip
    found.add(work, [line.place for line, _ in done])


def _in_brief(work: Work) -> Work:
    """Where every task has a result, say "nothing found" once for the visit, and keep only the exceptions."""
    if not work.scope or {finding.task for finding in work.findings if finding.outcome} != work.scope.done:
        return work
    telling = (f for f in work.findings if f != Finding(task=f.task, outcome="nothing found"))
    return work._replace(outcome="nothing found", findings=tuple(telling))


def entries_of_cards(cards: Iterable[Card], titles: dict[str, str], source: str) -> Entries[Card]:
    """A card carries its own tasks, whatever its package has come to mean. `titles` are those of every task."""
    found = Entries[Card]()
    for card in cards:
        assert card.day
        named = [titles.get(task) or (task[4:] if task.startswith("job:") else "") for task in card.done]
        if not any(named):
            found.refused[card] = "None of its tasks is in this project's programme."
            continue
        scope = Scope(
            package=card.package, revision=card.revision, tasks=tuple(card.done),
            titles=tuple(title or "A task that has been removed" for title in named),
            whole=len(card.done) == card.tasks,
        )  # fmt: skip
        findings = tuple(finding for own in card.done.values() for finding in own)
        work = Work(
            card.text("Vehicle"),
            card.day,
            card.odometer,
            scope,
            "",
            findings,
            card.text("Done by"),
            "",
            source,
        )
        found.add(_in_brief(work), [card])
    return found
