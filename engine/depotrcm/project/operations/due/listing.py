"""The due list of the whole fleet on a day: its vehicles, jobs and defects, with the headline."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from depotrcm.base.clock import today
from depotrcm.base.figures import counted, day, exact
from depotrcm.base.progress import Progress
from depotrcm.project.history.books import GUESS_SOURCES, unconfirmed_books
from depotrcm.project.history.fleet import (
    UNKNOWN_VEHICLE_SOURCES,
    WORK_FILES,
    WORKSHOPS,
    Logbook,
    entry_count,
    logbooks,
    record_began,
    waiting_rows,
    workshop,
)
from depotrcm.project.history.measurements import wear_sources
from depotrcm.project.operations.defects import (
    DEFECT_SOURCES,
    DefectStanding,
    OldFindings,
    defect_standings,
    old_findings,
)
from depotrcm.project.operations.due.counting import SOON_DAYS
from depotrcm.project.operations.due.doubts import doubts_of, without_interval
from depotrcm.project.operations.due.fitness import Fitness, Reason, fitness_headline, fitness_of
from depotrcm.project.operations.due.jobs import STATES, Job, State, jobs_of
from depotrcm.project.operations.due.one_offs import OneOff, one_offs
from depotrcm.project.operations.due.own_limits import TRIAL_SOURCES
from depotrcm.project.operations.due.proof import Proof
from depotrcm.project.operations.due.strands import Strands
from depotrcm.project.programme import Edition, in_force
from depotrcm.project.storage import Collection, Snapshot

DUE_SOURCES: tuple[Collection[Any], ...] = (
    *TRIAL_SOURCES,
    WORKSHOPS,
    *DEFECT_SOURCES,
    *UNKNOWN_VEHICLE_SOURCES,
    WORK_FILES,
    *GUESS_SOURCES,
    *wear_sources(),
)
_DAYS_AHEAD = 28
_NOT_KNOWN = "What is due is not known yet."


@dataclass(frozen=True, eq=False)
class DueList:
    """`jobs` run by vehicle and package. `unchecked_days` of the coming 28 are closed, and so have no daily check.

    `defects` are the open ones. Each is among the `one_offs`, but for the `old` findings that a clean check followed.
    `waiting` counts the imported rows that wait for an answer. It is `confirmed` unless a file was read on a guess.
    """

    on: date
    edition: Edition
    entries: int
    jobs: Sequence[Job]
    one_offs: Sequence[OneOff]
    vehicles: Sequence[Fitness]
    defects: Sequence[DefectStanding]
    old: OldFindings
    waiting: int
    confirmed: bool
    unchecked_days: int
    doubts: Sequence[str]

    @property
    def warnings(self) -> list[str]:
        if self.edition.packages and not self.edition.number:
            return ["The limits are those of the draft: no revision has been issued.", *self.doubts]
        return list(self.doubts)

    @cached_property
    def counts(self) -> Counter[State]:
        """The number of jobs in each state. Repairs are left out, since they show in their vehicles' states."""
        return Counter(job.state for job in self.every_job if not _is_repair(job))

    @cached_property
    def pressing(self) -> list[Job | OneOff]:
        """Every job that is not in date or has a remark, and every one-off. Defects to assess lead."""
        found = [
            job
            for job in self.every_job
            if isinstance(job, OneOff) or job.state != "in date" or job.remarks or not job.confirmed
        ]
        return sorted(
            found, key=lambda job: (not _is_to_assess(job), STATES.index(job.state), job.due or date.min)
        )

    @property
    def all_clear(self) -> bool:
        """Whether it is known that nothing is overdue."""
        running = all(vehicle.state in ("fit", "restricted") for vehicle in self.vehicles)
        return bool(self.counts) and running and self.confirmed and not self.unchecked_days

    @property
    def headline(self) -> str:
        return (
            f"{fitness_headline(self.vehicles)} {self.jobs_headline}".strip() if self.vehicles else _NOT_KNOWN
        )

    @property
    def jobs_headline(self) -> str:
        counts = self.counts
        said = {
            "Nothing overdue.": self.all_clear,
            f"{counted(counts['overdue'], 'job')} overdue.": counts["overdue"],
            f"{counted(counts['due soon'], 'job')} due within {SOON_DAYS} days.": counts["due soon"],
            f"{counted(counts['unknown'], 'job')} unknown, and may be overdue.": counts["unknown"],
            f"{exact(self.unchecked_days)} of the next {_DAYS_AHEAD} days have no daily check.": self.unchecked_days,
            "The reading of a file is not confirmed.": not self.confirmed,
            _NOT_KNOWN: not counts,
        }
        return " ".join(text for text, applies in said.items() if applies)

    @property
    def every_job(self) -> list[Job | OneOff]:
        return [*self.jobs, *self.one_offs]


def _is_repair(job: Job | OneOff) -> bool:
    return isinstance(job, OneOff) and job.defect is not None


def _is_to_assess(job: Job | OneOff) -> bool:
    return isinstance(job, OneOff) and job.defect is not None and job.defect.state == "to assess"


def due_list(snapshot: Snapshot, on: date | None = None, progress: Progress | None = None) -> DueList:
    """Return what is due on a day, or today. Work dated later does not count."""
    on, edition, progress = on or today(), in_force(snapshot), progress or Progress()
    running = [book for book in logbooks(snapshot).values() if book.vehicle.standing(on) == "in service"]
    packages = [package for package in edition.packages.values() if not package.daily]
    strands, began, proof = Strands(snapshot), record_began(snapshot), Proof(snapshot, on)
    jobs: list[Job] = []
    for book in running:
        progress.check()
        jobs += jobs_of(book, packages, strands, on, began, proof)
    defects = _open_defects(snapshot, on)
    old = old_findings(snapshot, defects)
    folded = {defect.id for defect in old.followed}
    single = one_offs(snapshot, on, [each for each in defects if each.defect.id not in folded], jobs)
    names = [book.name for book in running]
    return DueList(
        on=on,
        edition=edition,
        entries=entry_count(snapshot),
        jobs=jobs,
        one_offs=single,
        vehicles=fitness_of(
            names, [*jobs, *single], _own_reasons(running, old, proof), _shared_reasons(edition)
        ),
        defects=defects,
        old=old,
        waiting=len(waiting_rows(snapshot)),
        confirmed=not unconfirmed_books(snapshot),
        unchecked_days=_unchecked_days(snapshot, on)
        if running and len(packages) < len(edition.packages)
        else 0,
        doubts=list(doubts_of(snapshot, edition, running, defects, on)),
    )


def _open_defects(snapshot: Snapshot, on: date) -> list[DefectStanding]:
    withdrawn = {
        book.name for book in logbooks(snapshot).values() if book.vehicle.standing(on) == "withdrawn"
    }
    return [each for each in defect_standings(snapshot, on) if each.defect.vehicle not in withdrawn]


def _own_reasons(running: Sequence[Logbook], old: OldFindings, proof: Proof) -> dict[str, list[Reason]]:
    reasons: dict[str, list[Reason]] = defaultdict(list)
    for vehicle, number in Counter(defect.vehicle for defect in old.followed).items():
        reasons[vehicle].append(
            ("to assess", f"{counted(number, 'old finding')} that a clean check followed")
        )
    for book in running:
        for row in proof.possible_defects(book):
            said = f"A row for {row.work} on {day(row.date)} waits for an answer. {row.reason.rstrip('.')}"
            reasons[book.name].append(("to assess", said))
    return reasons


def _shared_reasons(edition: Edition) -> list[Reason]:
    if lines := without_interval(edition):
        return [("unknown", f"{counted(len(lines), 'task has', 'tasks have')} no interval")]
    if all(package.daily for package in edition.packages.values()):
        return [("unknown", "The programme has no package to count")]
    return []


def _unchecked_days(snapshot: Snapshot, on: date) -> int:
    shop = workshop(snapshot)
    return (
        0 if shop.on_closed_days else _DAYS_AHEAD - len(shop.open_days(on, on + timedelta(_DAYS_AHEAD - 1)))
    )
