"""Work as it is typed into a grid, or marked as done on a list."""

import datetime
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Literal

from depotrcm.base.clock import today
from depotrcm.base.errors import InputError
from depotrcm.base.inputs import Input, InvalidInput, Name, NonNegative, Number, Problem, parse
from depotrcm.project.history.fleet import TYPED, Naming, Recorded, Recording, plan_recording, strike_out
from depotrcm.project.operations.defects import keep_worn_parts
from depotrcm.project.operations.due.one_offs import OneOff, one_offs
from depotrcm.project.operations.due.position_names import PositionNames
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.work import (
    DEFECT,
    NOT_DONE,
    Denial,
    Doubt,
    Finding,
    Outcome,
    Scope,
    Statement,
    Work,
    denied,
    positions_in,
    undone_by,
    weigh,
)
from depotrcm.tables import Question, key_of


class TaskResult(Input):
    """What was found at a task, or at one position of it. "not done" takes the task out of the visit."""

    task: str
    position: str = ""
    result: Outcome | Literal["not done"] = ""
    reading: Number | None = None
    note: str = ""


class Done(Input):
    """`work` names a package, a task or a one-off job. With none, it is only an odometer reading."""

    vehicle: Name
    work: str = ""
    date: datetime.date
    odometer: NonNegative | None = None
    result: Outcome = ""
    by: str = ""
    note: str = ""
    tasks: tuple[TaskResult, ...] = ()


def scope_named(
    naming: Naming, jobs: Sequence[OneOff], vehicle: str, name: str, day: datetime.date
) -> tuple[Scope, tuple[str, ...]]:
    """Return what a name stands for on a day, and the positions of a one-off job. In doubt it is the latest."""
    for job in jobs:
        if job.name == name and key_of(job.vehicle) == key_of(vehicle):
            return job.scope, job.positions
    for on in (day, datetime.date.max):
        with suppress(Question):
            if scope := naming.package(name, on):
                return scope, ()
            if len(tasks := naming.tasks(name, on)) > 1:
                raise InputError(
                    f'"{name}" may be {len(tasks)} tasks. Name one, as in "{tasks[0][1].title}".'
                )
            if tasks:
                return naming.task(*tasks[0]), ()
            break
    edition = naming.editions_on(day)[-1]
    known = f" It has {', '.join(edition.packages)}." * bool(edition.packages)
    raise InputError(f'"{name}" is not a package or a task of {edition}.{known}')


def _work(done: Done, scope: Scope | None, positions: tuple[str, ...], placing: PositionNames) -> Work:
    """`positions` are those of a one-off job."""
    outcome = _with_its_note(done.result, done.note)
    work = Work(done.vehicle, done.date, done.odometer, scope, outcome, (), done.by, done.note, TYPED)
    if not (scope and scope.tasks):
        return work
    said = [each for each in done.tasks if each.task in scope.done]
    findings = [
        Finding(
            task=each.task,
            position=each.position,
            outcome=_with_its_note(each.result, each.note),
            value=each.reading,
            note=each.note,
        )
        for each in said
        if each.result != "not done"
        and (each.result or each.position or each.note or each.reading is not None)
    ]
    findings = findings or [Finding(task=scope.tasks[0], position=position) for position in positions]
    if not scope.package and findings and all(finding.position for finding in findings):
        scope = _at_positions(scope, findings, positions, placing)
    work = work._replace(scope=scope, findings=tuple(findings))
    for each in (each for each in said if each.result == "not done"):
        named = placing.named(each.task, positions_in(each.position))
        left = () if isinstance(named, Doubt) else named
        denial = Denial(scope.package, each.task, left, placing.of(each.task).every, each.note)
        work = denied(work, denial)
        work = work._replace(undone=tuple(dict.fromkeys((*work.undone, *undone_by(denial)))))
    return work


def _with_its_note(result: Outcome, note: str) -> Outcome:
    """A note that tells of a defect is not lost beside an empty result, and one that denies the work is refused."""
    said = weigh([Statement("note", "Note", note)], {}).result if note else ""
    if said == NOT_DONE:
        raise InputError(
            f'The note "{note:.60}" says that the work was not done. Reword it, or mark the task so.'
        )
    return "defect found" if said == DEFECT and not result else result


def _at_positions(
    scope: Scope, findings: list[Finding], of_the_job: tuple[str, ...], placing: PositionNames
) -> Scope:
    """Return the scope of one task whose every result names a position, and which was so done only there."""
    task = scope.tasks[0]
    written = [name for finding in findings for name in positions_in(finding.position)]
    named = tuple(written) if set(written) <= set(of_the_job) else placing.named(task, written)
    if isinstance(named, Doubt):
        way_out = (
            " Give its quantity there, or leave the position empty." if named.topic == "quantity" else ""
        )
        raise InputError(named.reason + way_out)
    only = placing.unless_all(task, named)
    return scope.but(positions={task: only} if only else {})


def record_typed(
    snapshot: Snapshot, rows: Mapping[int, Mapping[str, object]], correcting: Recorded | None = None
) -> Recording:
    """Return the recording of the rows, which have the keys of `Done`, in place of any entry being corrected.

    Rows are keyed by their place. If any is wrong it raises InvalidInput, with paths of the place and the key.
    """
    naming, jobs, works, problems = Naming(snapshot), one_offs(snapshot, today()), {}, list[Problem]()
    old, placing = correcting.work.scope if correcting else None, PositionNames(snapshot)
    for index, row in rows.items():
        try:
            done = parse(Done, row)
            if not done.work or (old and done.work == old.name):
                work = _work(done, old if done.work else None, (), placing)
                # The corrected entry's scope lacks what was left undone, and the reasons go with it.
                left = correcting.work.undone if correcting and done.work else ()
                works[index] = work._replace(undone=tuple(dict.fromkeys((*left, *work.undone))))
            else:
                scope, positions = scope_named(naming, jobs, done.vehicle, done.work, done.date)
                works[index] = _work(done, scope, positions, placing)
        except InvalidInput as error:
            problems += [
                Problem((index, *p.path), f"Row {index + 1}: {p.place}", p.cause) for p in error.problems
            ]
        except InputError as error:
            problems.append(Problem((index, "work"), f"Row {index + 1}:", str(error)))
    label = (
        "Correct an entry"
        if correcting
        else "Record work"
        if any(w.scope for w in works.values())
        else "Enter odometers"
    )
    edit = Edit(label).include(
        strike_out(snapshot, [correcting.place], "Corrected by hand.") if correcting else Edit("")
    )
    recording, places = plan_recording(snapshot.after(edit.changes), list(works.values()), label), list(works)
    for place, reason in recording.refused.items():
        key = recording.blamed[place]
        if key == "odometer":
            reason += " If the odometer was replaced, give the day of that under Vehicles."
        problems.append(Problem((places[place], key), f"Row {places[place] + 1}:", reason))
    if problems:
        raise InvalidInput(sorted(problems, key=lambda problem: problem.path[:1]))
    recording.edit = edit.include(keep_worn_parts(snapshot)).include(recording.edit)
    return recording
