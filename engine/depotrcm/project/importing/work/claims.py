"""From the lines of a sheet, or from job cards, to claims: each with the tasks that its names stood for."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

from depotrcm.base import figures
from depotrcm.project.history.fleet import Claim, Naming, logbooks
from depotrcm.project.storage import Snapshot
from depotrcm.rcm.revisions import Line
from depotrcm.records.work import (
    NOT_DONE,
    Card,
    Scope,
    Statement,
    WorkLine,
    particulars,
    positions_in,
    result_of,
    weigh,
)
from depotrcm.tables import SetAside, found_in, is_placeholder, key_of, words_of

_NAMED = 8
_BRACKETED = re.compile(r"(.+?)\s*[(（]([^()]+)[)）]")


@dataclass(eq=False)
class Claims:
    """`places` has the row of each of the `claims`. `refused` says why the other rows gave none."""

    claims: list[Claim] = field(default_factory=list)
    places: list[int] = field(default_factory=list)
    refused: dict[int, str] = field(default_factory=dict)


def claims_of_readings(lines: Sequence[WorkLine]) -> Claims:
    return Claims(
        [Claim(line.vehicle, line.date, line.odometer) for line in lines], [line.place for line in lines]
    )


def claims_of_lines(snapshot: Snapshot, lines: Sequence[WorkLine], naming: Naming) -> Claims:
    """A row names a package, a task, or a task of a package."""
    found, describing = Claims(), _columns_of_tasks(lines, naming)
    for line in lines:
        claim = _claim(line, naming, describing)
        if isinstance(claim, str):
            found.refused[line.place] = claim
        else:
            found.claims.append(claim)
            found.places.append(line.place)
    _mark_starting_points(snapshot, found, {line.place for line in lines if line.last_done})
    return found


def _columns_of_tasks(lines: Iterable[WorkLine], naming: Naming) -> set[str]:
    """Return the headers of the notes and other columns that mostly name tasks, and so say what each row is."""
    cells = Counter(said for line in lines for said in line.statements if said.kind in ("note", "other"))
    filled, naming_tasks = Counter[str](), Counter[str]()
    for said, count in cells.items():
        filled[said.header] += count
        naming_tasks[said.header] += count if naming.tasks(said.text, date.max) else 0
    return {header for header, count in naming_tasks.items() if count >= filled[header] / 2}


def _claim(line: WorkLine, naming: Naming, describing: set[str]) -> Claim | str:
    """Return what a row claims, or why its names do not say."""
    visit = naming.package(line.package, line.date) if line.package else None
    if visit and not line.task:
        line = line._replace(task=_task_described(line, naming))
    name = line.task or ("" if visit else line.package)
    tasks = naming.tasks(name, line.date, line.item) if name else []
    if name and not tasks and (parts := _BRACKETED.fullmatch(name)):
        return _claim(_without_bracket(line, parts[1], parts[2], naming), naming, describing)
    tasks = [pair for pair in tasks if visit and pair[1].id in visit.done] or tasks
    statements = tuple(
        filter(None, (_as_weighed(said, line, visit, naming, describing) for said in line.statements))
    )
    if visit and line.task and not tasks and _speaks_against(statements):
        # It may be any task of the visit that was left.
        statements = (Statement("status", "Task", line.task),)
    elif reason := _unnamed(line, visit, [task for _, task in tasks], naming):
        return reason
    task = tasks[0][1].id if tasks else ""
    scope = visit if visit and (not task or task in visit.done) else naming.task(*tasks[0])
    written = ": ".join(filter(None, (line.package, line.task)))
    return Claim(
        vehicle=line.vehicle,
        date=line.date,
        odometer=line.odometer,
        work=written,
        scope=scope,
        task=task,
        positions=tuple(positions_in(line.position)),
        statements=statements,
        reading=line.reading,
        by=line.by,
        note=line.note,
    )


def _speaks_against(statements: tuple[Statement, ...]) -> bool:
    verdict = weigh(statements, {})
    return (verdict.result == NOT_DONE or bool(verdict.doubts)) and not verdict.other_work


def _task_described(line: WorkLine, naming: Naming) -> str:
    """Return the task that some other cell of a package's row names, which is then all that the row credits."""
    texts = (said.text for said in line.statements if said.kind in ("activity", "note", "other"))
    return next(
        (text for text in texts if naming.tasks(text, line.date) and not naming.package(text, line.date)), ""
    )


def _without_bracket(line: WorkLine, name: str, inside: str, naming: Naming) -> WorkLine:
    """A bracket holds positions, as on the work list: "Turn the tyre (3, 4)". Or it says how the work went."""
    is_package = not line.task and naming.package(name, line.date)
    line = line._replace(task=name) if line.task else line._replace(package=name)
    said = Statement("status", "The bracket", inside)
    if is_package or line.position or result_of(inside) or weigh([said._replace(kind="note")], {}).doubts:
        return line._replace(statements=(*line.statements, said))
    return line._replace(position=inside)


def _as_weighed(
    said: Statement, line: WorkLine, visit: Scope | None, naming: Naming, describing: set[str]
) -> Statement | None:
    """Return a statement as it is to be weighed. A cell that only names the row's own work again says nothing."""
    if said.kind != "activity" and said.header not in describing:
        return said
    if result_of(said.text):
        return said._replace(kind="other" if not particulars(words_of(said.text)) else "status")
    if said.text == line.task or is_placeholder(said.text) or not particulars(words_of(said.text)):
        return None
    if line.task or not visit or _starts_with_visit(said.text, visit):
        return said._replace(kind="note")
    return said._replace(kind="activity")


def _starts_with_visit(text: str, visit: Scope) -> bool:
    """Tell whether a text is such as "A exam, and wiper changed". A repair that mentions the exam is not."""
    words, name = words_of(text), particulars(words_of(visit.package))
    head = words[: len(name) + 1]
    is_called_a_visit = len(words) == len(name) or bool(found_in(head, "work_visits"))
    return is_called_a_visit and particulars(head)[: len(name)] == name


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


def _mark_starting_points(snapshot: Snapshot, found: Claims, said_so: set[int]) -> None:
    """A list of last completions says so, or it gives a vehicle's first entries and repeats no vehicle's work."""
    days: dict[tuple[object, ...], date] = {}
    repeats = False
    for claim in found.claims:
        vehicle, day, work, _ = claim.identity
        if repeats := days.setdefault((vehicle, work), claim.date) != day:
            break
    if repeats and not said_so:
        return
    begun = {key for key, book in logbooks(snapshot).items() if len(book.day)}
    marked: dict[str, Scope] = {}
    for index, (claim, place) in enumerate(zip(found.claims, found.places, strict=True)):
        if claim.scope and (place in said_so or not (repeats or key_of(claim.vehicle) in begun)):
            if claim.scope.key not in marked:
                marked[claim.scope.key] = claim.scope.but(starting_point=True)
            found.claims[index] = claim._replace(scope=marked[claim.scope.key])


def claims_of_cards(
    cards: Iterable[Card], titles: dict[str, str], source: str
) -> tuple[list[Claim], list[SetAside]]:
    """A card carries its own tasks, whatever its package has come to mean. `titles` are those of every task."""
    claims, aside = [], []
    for card in cards:
        assert card.day
        printed = dict.fromkeys(names[0] for _, _, names, _ in card.rows)
        named = {task: titles.get(task) or (task[4:] if task.startswith("job:") else "") for task in printed}
        if not any(named.values()):
            aside.append(SetAside(card.sheet, card.row, "None of its tasks is in this project's programme."))
            continue
        scope = Scope(
            package=card.package,
            revision=card.revision,
            tasks=tuple(named),
            titles=tuple(title or "A task that has been removed" for title in named.values()),
            whole=len(named) == card.tasks,
        )
        for mark in card.marks:
            claim = Claim(
                vehicle=card.text("Vehicle"),
                date=card.day,
                odometer=card.odometer,
                work=named[mark.task],
                scope=scope,
                task=mark.task,
                positions=mark.positions,
                statements=mark.statements,
                reading=mark.reading,
                by=card.text("Done by"),
                note=mark.note,
                source=source,
                sheet=mark.sheet,
                row=mark.row,
                printed=True,
                in_a_box=mark.in_a_box,
            )
            claims.append(claim)
    return claims, aside
