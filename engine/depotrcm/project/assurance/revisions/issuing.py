"""Issuing a revision. It is stored whole, by an edit that cannot be undone."""

import zlib
from collections.abc import Sequence
from datetime import date, timedelta

from depotrcm.base.clock import today
from depotrcm.base.errors import InputError
from depotrcm.base.figures import counted
from depotrcm.base.inputs import Input, Name
from depotrcm.project.assurance.revisions.draft import Programme
from depotrcm.project.operations.due import tightened_tasks
from depotrcm.project.programme import (
    ISSUED,
    REVISIONS,
    Edition,
    Issued,
    Revision,
    in_force,
    revisions,
    worksheet,
)
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.rcm.programme import Untasked
from depotrcm.rcm.revisions import Line, obstacles, task_line

_NAMED_OBSTACLES = 10
LONGEST_BRINGING_IN = timedelta(730)


class Issue(Input):
    """What the engineer states on issuing. New and shortened tasks are due by `bring_in_by`, or else at once."""

    author: Name
    reason: Name
    bring_in_by: date | None = None


def next_revision(snapshot: Snapshot, programme: Programme, issue: Issue) -> Revision:
    """Return the revision that would be issued today, or refuse with what stands in its way."""
    if found := obstacles(worksheet(snapshot)):
        lines = [f"{obstacle.place}: {obstacle.text}" for obstacle in found[:_NAMED_OBSTACLES]]
        opening = f"The revision cannot be issued: settle {counted(len(found), 'point')} in the RCM worksheet first."
        raise InputError("\n".join([opening, *lines]))
    if not programme.planned and not programme.untasked:
        raise InputError("There is no programme to issue yet. Set tasks in the RCM worksheet.")
    number = max((revision.number for revision in revisions(snapshot)), default=0) + 1
    if issue.bring_in_by and not may_be_brought_in(snapshot, programme):
        raise InputError(
            "No task of this revision can be given time: none is new or shortened, or a statute sets it."
        )
    if issue.bring_in_by and not today() < issue.bring_in_by <= today() + LONGEST_BRINGING_IN:
        raise InputError("The day by which tasks are brought in must lie within the coming two years.")
    return Revision(
        number=number,
        author=issue.author,
        reason=issue.reason,
        issued_on=today(),
        bring_in_by=issue.bring_in_by,
    )


def may_be_brought_in(snapshot: Snapshot, programme: Programme) -> list[Line]:
    """Return the new and shortened tasks that no statute sets. A first revision has none: it states what was done."""
    if not revisions(snapshot):
        return []
    proposed = Edition.of(lines_of(programme))
    return [proposed.tasks[task] for task in tightened_tasks(in_force(snapshot), proposed)]


def put_revision(revision: Revision, lines: Sequence[Line], report: bytes) -> Edit:
    packed = zlib.compress("\n".join(line.model_dump_json() for line in lines).encode())
    edit, key = Edit(f"Issue revision {revision.number}", nature="permanent"), str(revision.number)
    return edit.put(REVISIONS, key, revision).put(ISSUED, key, Issued(lines=packed, report=report))


def lines_of(programme: Programme) -> list[Line]:
    lines = [task_line(p.entry, p.package, p.evidence.state) for p in programme.planned]
    return [*lines, *map(_untasked_line, programme.untasked)]


def _untasked_line(left: Untasked) -> Line:
    return Line(
        key=f"{left.item.id}/{left.mode.id}", kind="Redesign" if left.outcome == "redesign" else "Run to failure",
        number=left.number, item=left.item.name, zone=left.zone, significance=left.significance,
        mode=left.mode.name, basis=left.mode.no_task_note,
    )  # fmt: skip
