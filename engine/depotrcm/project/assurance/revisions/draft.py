"""The programme as it stands: each task with its package and its evidence."""

from dataclasses import dataclass

from depotrcm.base.figures import counted
from depotrcm.base.progress import Progress
from depotrcm.project.assurance.evidence import Evidence, State, weigh
from depotrcm.project.assurance.review import ChangeProposal, Growth, advise, approved_since_revision, growths
from depotrcm.project.history.fleet import entry_count
from depotrcm.project.operations.checks import is_check
from depotrcm.project.operations.due import trials
from depotrcm.project.programme import ladder, packages, tasks, worksheet
from depotrcm.project.storage import Snapshot
from depotrcm.rcm.decision import decide
from depotrcm.rcm.packages import Ladder, Package
from depotrcm.rcm.programme import ProgrammeTask, Untasked, untasked_modes

_NAMED = 3


@dataclass(frozen=True, slots=True)
class Planned:
    """A task with its evidence and, if it is scheduled, its package."""

    entry: ProgrammeTask
    evidence: Evidence
    package: Package | None


@dataclass(frozen=True)
class Programme:
    """`planned` runs by package, then by zone and number. Tasks without a package come last.

    `incomplete` counts the failure modes whose analysis is not finished. `proposals` were approved since
    the last revision, and `growths` are the SSI intervals that have grown without one.
    `stopped` are those of the proposals whose trial has since met its rule for stopping.
    """

    planned: tuple[Planned, ...]
    packages: tuple[Package, ...]
    untasked: tuple[Untasked, ...]
    ladder: Ladder
    incomplete: int
    proposals: tuple[ChangeProposal, ...] = ()
    growths: tuple[Growth, ...] = ()
    stopped: tuple[ChangeProposal, ...] = ()

    def with_evidence(self, state: State) -> list[Planned]:
        return [planned for planned in self.planned if planned.evidence.state == state]


def review(snapshot: Snapshot) -> Programme:
    packed = packages(snapshot)
    placed: list[tuple[ProgrammeTask, Package | None]] = [
        (entry, package)
        for package in packed
        for entry in sorted(package.tasks, key=lambda e: e.zone.casefold())
    ]
    placed += [(entry, None) for entry in tasks(snapshot) if not entry.task.scheduled]
    evidence = weigh(snapshot, [entry for entry, _ in placed])
    planned = (
        Planned(entry, found, package) for (entry, package), found in zip(placed, evidence, strict=True)
    )
    sheet = worksheet(snapshot)
    incomplete = sum(not decide(mode).complete for item in sheet.items.values() for _, mode in item.modes())
    approved = approved_since_revision(snapshot)
    stopped = tuple(
        p for p in approved if (trial := trials(snapshot).get(p.key)) and trial.state == "stopped"
    )
    changes = approved, growths(snapshot), stopped
    return Programme(
        tuple(planned), packed, tuple(untasked_modes(sheet)), ladder(snapshot), incomplete, *changes
    )


def doubts(programme: Programme) -> list[str]:
    """Return what does not stop a revision being issued, but what whoever signs it should know."""
    counts = (
        (len(programme.with_evidence("contradicting")), "task", "The evidence contradicts {}."),
        (len(programme.with_evidence("weak")), "task", "The evidence is weak for {}."),
        (len(programme.with_evidence("out of date")), "task", "The evidence is out of date for {}."),
        (
            sum(not p.entry.justified for p in programme.planned),
            "task",
            "Done as today, and still to be justified: {}.",
        ),
        (programme.incomplete, "failure mode", "The analysis is incomplete for {}."),
    )
    found = [text.format(counted(count, noun)) for count, noun, text in counts if count]
    if grown := [growth.line.title for growth in programme.growths]:
        found.insert(0, f"{counted(len(grown), 'SSI interval')} grew without a proposal: {_named(grown)}.")
    return [
        *(f"The trial of {each.key} had to stop after it was approved." for each in programme.stopped),
        *found,
    ]


def record_doubts(snapshot: Snapshot, programme: Programme, progress: Progress) -> list[str]:
    """Return a sentence on the checks that the depot's own record says are too far apart. It may be slow.

    Their evidence does not show it unless they rest on that record. One that the draft has mended is left out.
    """
    checks = (
        [p for p in programme.planned if p.package and is_check(p.entry)] if entry_count(snapshot) else []
    )
    late = []
    for done, planned in enumerate(checks):
        progress.report(done / len(checks), "Comparing the checks with their record")
        entry, opinion = planned.entry, advise(snapshot, planned.entry).opinion
        enough, drafted = opinion.interval, (entry.task.assigned, planned.evidence.done)
        mended = enough and any(interval.within(enough) for interval in drafted)
        if opinion.verdict == "shorten" and planned.evidence.state != "contradicting" and not mended:
            late.append(f"{entry}{f' (to {enough})' * bool(enough)}")
    return [f"The review says to shorten {counted(len(late), 'check')}: {_named(late)}."] * bool(late)


def _named(titles: list[str]) -> str:
    return "; ".join(titles[:_NAMED]) + " and more" * (len(titles) > _NAMED)
