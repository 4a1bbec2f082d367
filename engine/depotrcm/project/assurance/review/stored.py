"""A proposal to change an interval, as it stays in the project."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise

from depotrcm.base import figures
from depotrcm.base.inputs import Frozen, Input, Name
from depotrcm.project.operations.due import trials
from depotrcm.project.programme import REVISIONS, issued_editions
from depotrcm.project.storage import Collection, Snapshot
from depotrcm.rcm.intervals import Interval

# The six points of Regulation (EU) 402/2013, Article 4, each with what to consider.
POINTS = {
    "consequence": ("Consequence of failure", "What is the credible worst case, if a defect is now missed?"),
    "novelty": ("Novelty", "Is such an interval new to the depot, or to the railway?"),
    "complexity": ("Complexity", "How many tasks, packages and people does it touch?"),
    "monitoring": ("Monitoring", "Will harm be seen in time to act?"),
    "reversibility": ("Reversibility", "Can the depot go back to the old interval?"),
    "additionality": ("Additionality", "What does it come to, together with the earlier changes?"),
}


class Judged(Input):
    """Whether a point makes the change significant, and why."""

    significant: bool
    note: str = ""


class Shortening(Input):
    """All that a shorter interval needs."""

    new: Interval
    reason: Name
    by: Name


class Request(Shortening):
    """What the engineer states on proposing a longer interval."""

    consequence: Judged
    novelty: Judged
    complexity: Judged
    monitoring: Judged
    reversibility: Judged
    additionality: Judged


class Signed(Frozen):
    by: str
    on: date
    note: str = ""

    def __str__(self) -> str:
        return f"{self.by}, {figures.day(self.on)}"


class Case(Frozen):
    """The evidence and the effect on one day. Each of `effects` has a title, and its figure before and after.

    Unless the evidence `supports` the new interval, only a trial can. An SSI check `needs_trial` as well.
    `assumed` says what the upper bound on the failures assumes.
    """

    supports: bool
    evidence: tuple[str, ...]
    effects: tuple[tuple[str, float | None, float | None], ...]
    notes: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    needs_trial: bool = False


class ChangeProposal(Frozen):
    """`case` is as it was proposed, and `final` as it was approved. `earlier` lists the task's earlier changes.

    `follows` is the revision that was in force on approval, or 0. Its trial has its key among the own limits.
    """

    number: int
    task: str
    title: str
    class_name: str
    old: Interval
    request: Request | Shortening
    proposed: Signed
    case: Case
    earlier: tuple[str, ...] = ()
    checked: Signed | None = None
    approved: Signed | None = None
    withdrawn: Signed | None = None
    final: Case | None = None
    follows: int = 0

    @property
    def key(self) -> str:
        return f"proposal {self.number}"

    @property
    def new(self) -> Interval:
        return self.request.new

    @property
    def lengthens(self) -> bool:
        return not self.new.within(self.old)

    @property
    def is_open(self) -> bool:
        return not (self.approved or self.withdrawn)

    @property
    def judgements(self) -> dict[str, Judged]:
        if not isinstance(self.request, Request):
            return {}
        return {title: getattr(self.request, point) for point, (title, _) in POINTS.items()}


PROPOSALS = Collection("proposals", ChangeProposal)


def proposals(snapshot: Snapshot) -> list[ChangeProposal]:
    """Return the proposals, oldest first."""
    return sorted(snapshot[PROPOSALS].values(), key=lambda proposal: proposal.number)


def open_proposal(snapshot: Snapshot, task: str) -> ChangeProposal | None:
    return next((each for each in proposals(snapshot) if each.task == task and each.is_open), None)


def standing(snapshot: Snapshot, proposal: ChangeProposal) -> str:
    """Return how far a proposal has come, in a few words. It may be slow."""
    if proposal.withdrawn:
        return "Withdrawn"
    if proposal.approved:
        if len(snapshot[REVISIONS]) <= proposal.follows:
            return "Approved"
        line = issued_editions(snapshot)[proposal.follows].tasks.get(proposal.task)
        return f"{'In' if line and line.assigned == proposal.new else 'Overtaken by'} revision {proposal.follows + 1}"
    if trial := trials(snapshot).get(proposal.key):
        return "On trial" if trial.state in ("running", "waiting") else f"Trial {trial.state}"
    return "Checked" if proposal.checked else "Proposed"


def earlier_changes(snapshot: Snapshot, task: str) -> Iterator[str]:
    """Yield each change of the task's interval so far: those that were issued, then those that are only approved."""
    approved = {each.follows + 1: each for each in proposals(snapshot) if each.task == task and each.approved}
    editions = issued_editions(snapshot)
    for before, after in pairwise(editions):
        old, new = (edition.tasks.get(task) for edition in (before, after))
        if old and new and after.issued_on and old.assigned != new.assigned:
            own = approved.get(after.number or 0)
            how = f"by {own.key}" if own and own.new == new.assigned else "without a proposal"
            lengths = f"{old.assigned or 'no interval'} to {new.assigned or 'no interval'}"
            yield f"Revision {after.number}, {figures.day(after.issued_on)}: {lengths}, {how}."
    for each in proposals(snapshot):
        if each.task == task and each.approved and each.follows in (0, len(editions)):
            yield f"{each.key.capitalize()}, approved {figures.day(each.approved.on)}: {each.old} to {each.new}."
