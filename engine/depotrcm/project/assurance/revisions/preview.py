"""How the due list would change if the programme were issued today."""

from dataclasses import dataclass
from datetime import date

from depotrcm.base.clock import today
from depotrcm.base.exhibits import Cell, Column, Table
from depotrcm.base.figures import counted
from depotrcm.base.progress import Progress
from depotrcm.project.assurance.revisions.draft import Programme
from depotrcm.project.assurance.revisions.issuing import lines_of, may_be_brought_in, put_revision
from depotrcm.project.operations.due import STATES, Job, due_list
from depotrcm.project.programme import Revision, revisions
from depotrcm.project.storage import Snapshot


@dataclass(frozen=True)
class Preview:
    """`changes` lists the jobs whose state or day would change. `to_bring_in` tasks may be given time."""

    summary: str
    changes: Table
    to_bring_in: int


def preview_of_issue(
    snapshot: Snapshot, programme: Programme, bring_in_by: date | None, progress: Progress
) -> Preview:
    number = len(revisions(snapshot)) + 1
    revision = Revision(number=number, author="", reason="", issued_on=today(), bring_in_by=bring_in_by)
    before = due_list(snapshot, progress=progress)
    after = due_list(
        snapshot.after(put_revision(revision, lines_of(programme), b"").changes), progress=progress
    )
    earlier = {(job.vehicle, job.package): job for job in before.jobs}
    pairs = [(earlier.get((job.vehicle, job.package)), job) for job in after.jobs]
    changed = [
        (old, new) for old, new in pairs if old is None or (old.state, old.due) != (new.state, new.due)
    ]
    changed.sort(key=lambda pair: STATES.index(pair[1].state))
    dropped = len(earlier.keys() - {(job.vehicle, job.package) for job in after.jobs})
    summary = "The due list would not change." if after.vehicles else ""
    if changed or dropped:
        gone = f", and {counted(dropped, 'job')} would go" if dropped else ""
        summary = f"{counted(len(changed), 'job')} would change{gone}.\nNow: {before.headline}\nAfter: {after.headline}"
    titles = ("Vehicle", "Package", "Now", "After", "Due now", "Due after", "Set by")
    table = Table("How the due list would change", [*map(Column, titles)], [_row(*pair) for pair in changed])
    return Preview(summary, table, len(may_be_brought_in(snapshot, programme)))


def _row(old: Job | None, new: Job) -> tuple[Cell, ...]:
    now, due_now = (old.state.capitalize(), old.due) if old else ("No such job", None)
    return new.vehicle, new.package, now, new.state.capitalize(), due_now, new.due, str(new.set_by or "")
