"""What the next revision says of its intervals: its proposals, and any SSI interval that grew without one."""

from dataclasses import dataclass

from depotrcm.project.assurance.review.stored import ChangeProposal, proposals
from depotrcm.project.programme import REVISIONS, draft_edition, in_force
from depotrcm.project.storage import Snapshot
from depotrcm.rcm.intervals import Interval
from depotrcm.rcm.packages import with_tolerance
from depotrcm.rcm.revisions import Line


@dataclass(frozen=True)
class Growth:
    line: Line
    what: str
    before: str
    after: str


def approved_since_revision(snapshot: Snapshot) -> tuple[ChangeProposal, ...]:
    return tuple(
        each for each in proposals(snapshot) if each.approved and each.follows == len(snapshot[REVISIONS])
    )


def growths(snapshot: Snapshot) -> tuple[Growth, ...]:
    """A task that has gone has grown, and so has one that a longer package or tolerance now does less often."""
    if not snapshot[REVISIONS]:
        return ()
    draft, fresh, found = draft_edition(snapshot).tasks, approved_since_revision(snapshot), []
    latest = {each.task: each for each in proposals(snapshot) if each.approved}
    for key, old in in_force(snapshot).tasks.items():
        new, proposal = draft.get(key), latest.get(key)
        if old.package and (old.bears_on_safety or (new and new.bears_on_safety)):
            holds = proposal and (proposal in fresh or proposal.new == old.assigned)
            found.append(_growth(old, new, proposal.new if proposal and holds else None))
    return tuple(filter(None, found))


def _growth(old: Line, new: Line | None, approved: Interval | None) -> Growth | None:
    if new is None or not new.package:
        return Growth(old, "Interval", str(old.assigned), "No longer scheduled")
    if not any(new.assigned.within(limit) for limit in (old.assigned, approved) if limit):
        return Growth(new, "Interval", str(old.assigned), str(new.assigned))
    before, after = (with_tolerance(line.done, line.tolerance) for line in (old, new))
    if not any(
        after.within(limit)
        for limit in (before, approved and with_tolerance(approved, old.tolerance))
        if limit
    ):
        return Growth(new, "Package's limit", str(before), str(after))
    return None
