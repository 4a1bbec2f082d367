"""Everything that the Programme tab shows, worked out in the background so that the window only displays it."""

from collections.abc import Sequence
from dataclasses import dataclass

from depotrcm.base.exhibits import Exhibit, Gantt, Table
from depotrcm.base.progress import Progress
from depotrcm.project.assurance.revisions import Planned, Programme, doubts, review
from depotrcm.project.programme import Revision, revisions, worksheet
from depotrcm.project.storage import Snapshot
from depotrcm.rcm import Obstacle, obstacles
from depotrcm.reports import programme_tasks as tables
from depotrcm.reports.programme_packages import gantts, package_exhibits


@dataclass(frozen=True)
class Listing:
    """A table with a row for each of `planned`."""

    planned: Sequence[Planned]
    table: Table


@dataclass(frozen=True, eq=False)
class Contents:
    snapshot: Snapshot
    programme: Programme
    tasks: Listing
    evidence: Listing
    evidence_summary: str
    contradicted: int
    packages: Sequence[Exhibit]
    gantts: Sequence[Gantt]
    zones: Table
    unscheduled: Sequence[Exhibit]
    obstacles: Sequence[Obstacle]
    obstacle_table: Table
    revisions: Sequence[Revision]
    doubts: Sequence[str]


def work_out(snapshot: Snapshot, progress: Progress) -> Contents:
    programme = review(snapshot)
    progress.report(0.5)
    scheduled, weighed = tables.scheduled(programme), tables.by_concern(programme)
    tasks, evidence = (
        Listing(scheduled, tables.task_table(scheduled)),
        Listing(weighed, tables.evidence_table(weighed)),
    )
    progress.report(0.8)
    found = obstacles(worksheet(snapshot))
    return Contents(
        snapshot=snapshot,
        programme=programme,
        tasks=tasks,
        evidence=evidence,
        evidence_summary=tables.evidence_summary(weighed),
        contradicted=len(programme.with_evidence("contradicting")),
        packages=package_exhibits(programme),
        gantts=gantts(programme),
        zones=tables.zone_table(programme),
        unscheduled=tables.unscheduled_exhibits(programme),
        obstacles=found,
        obstacle_table=tables.obstacle_table(found),
        revisions=revisions(snapshot),
        doubts=doubts(programme),
    )
