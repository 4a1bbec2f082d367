"""A job of the due list, and the state of each package on one vehicle."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal, NamedTuple

from depotrcm.base import figures
from depotrcm.project.history.fleet import Logbook, date_in_reach, date_of
from depotrcm.project.operations.due.counting import SOON_DAYS, Count, Counter
from depotrcm.project.operations.due.proof import Proof
from depotrcm.project.operations.due.strands import Strand, Strands, when_new
from depotrcm.project.programme import PackageInForce
from depotrcm.rcm.intervals import Interval
from depotrcm.tables import day_number

State = Literal["overdue", "due soon", "unknown", "in date"]
STATES: tuple[State, ...] = ("overdue", "due soon", "unknown", "in date")


class SetBy(NamedTuple):
    """The task that makes a job due, and its position. `others` counts the tasks that fall due with it."""

    item: str
    task: str
    position: str
    others: int

    def __str__(self) -> str:
        text = ": ".join(filter(None, (self.item, self.task)))
        if self.position:
            text += f", position {self.position}"
        return f"{text} and {figures.exact(self.others)} more" if self.others else text


@dataclass(frozen=True, slots=True)
class Job:
    """A package on a vehicle. It counts from the oldest completion among its tasks, `last`.

    What is left is negative past `limit`, which includes any tolerance, and `due` is the last day within it.
    They are None where there is no such limit, or it is not known. `km_since` and `days_since` cover the tasks
    that have a completion; `never_done` counts the others. `estimated` says that the distance was not all read,
    and `new` that the job counts from the vehicle's entry into service. A job that rests on a file whose reading
    is a guess is not `confirmed`. `remarks` tell of tasks that were not done, failed, or wait for an answer.
    """

    vehicle: str
    package: str
    state: State
    limit: Interval
    km_left: float | None = None
    days_left: int | None = None
    due: date | None = None
    last: date | None = None
    km_since: float | None = None
    days_since: int | None = None
    never_done: int = 0
    estimated: bool = False
    new: bool = False
    set_by: SetBy | None = None
    confirmed: bool = True
    being_brought_in: bool = False
    remarks: tuple[str, ...] = ()


def jobs_of(
    book: Logbook,
    packages: Iterable[PackageInForce],
    strands: Strands,
    on: date,
    began: date | None,
    proof: Proof,
) -> Iterator[Job]:
    counter = Counter(book, float(day_number(on)), when_new(book, began))
    for package in packages:
        counted = [(strand, counter.count(strand)) for strand in strands.of(package, book, on)]
        job = _job(book.name, package, counted, counter.day)
        remarks = (*_failed_tests(counter, counted), *proof.remarks(book, package))
        confirmed = proof.is_confirmed(book, [count for _, count in counted if count])
        yield replace(job, remarks=remarks, confirmed=confirmed) if remarks or not confirmed else job


def _failed_tests(counter: Counter, counted: Sequence[tuple[Strand, Count | None]]) -> Iterator[str]:
    for strand, count in counted:
        attempt = counter.last_attempt(strand) if strand.tasks[0].statutory else None
        if attempt is not None and not strand.is_credited_by(counter.book, attempt):
            day = figures.day(date_of(counter.book.day[attempt]))
            yield f"The statutory test “{strand.tasks[0].task}” was not passed on {day}"
        if count and count.being_brought_in and strand.grace:
            yield f"“{strand.tasks[0].task}” is to be brought in by {figures.day(strand.grace.until)}"


def _set_by(strand: Strand) -> SetBy:
    task = strand.tasks[0]
    return SetBy(task.item, task.task, strand.position, len(strand.tasks) - 1)


def _job(
    vehicle: str, package: PackageInForce, counted: Sequence[tuple[Strand, Count | None]], day: float
) -> Job:
    unrecorded = [strand for strand, count in counted if count is None]
    never_done = len({task.id for strand in unrecorded for task in strand.tasks})
    known = [(strand, count) for strand, count in counted if count]
    if not known:
        return Job(
            vehicle,
            package.name,
            "unknown",
            package.limit,
            never_done=never_done,
            set_by=_set_by(unrecorded[0]),
        )
    counts = [count for _, count in known]
    km_left = _least(count.km_left for count in counts)
    days_left = _least(count.days_left for count in counts)
    due = _least(count.due for count in counts)
    strand, tightest = min(known, key=lambda pair: _urgency(pair[1]))
    state: State = "due soon" if due - day <= SOON_DAYS or km_left == 0 else "in date"
    if km_left < 0 or days_left < 0:
        state = "overdue"
    elif unrecorded or any(math.isnan(count.km_left) for count in counts):
        state, km_left, due = "unknown", math.nan, math.nan
        if unrecorded:
            strand, days_left = unrecorded[0], math.nan
    done = [count for count in counts if not math.isnan(count.day)]
    oldest = min(done, key=lambda count: (count.day, -count.km_since), default=None)
    return Job(
        vehicle,
        package.name,
        state,
        tightest.limit,
        km_left=km_left if math.isfinite(km_left) else None,
        days_left=int(days_left) if math.isfinite(days_left) else None,
        due=date_in_reach(due, day),
        last=date_of(oldest.day) if oldest else None,
        km_since=oldest.km_since if oldest and not math.isnan(oldest.km_since) else None,
        days_since=int(day - oldest.day) if oldest else None,
        never_done=never_done,
        estimated=math.isfinite(km_left) and any(count.estimated for count in counts),
        new=bool(oldest and oldest.new),
        set_by=_set_by(strand),
        being_brought_in=any(count.being_brought_in for count in counts),
    )


def _urgency(count: Count) -> tuple[bool, float, float]:
    is_overdue = count.km_left < 0 or count.days_left < 0
    due, km_left = (-math.inf if math.isnan(value) else value for value in (count.due, count.km_left))
    return not is_overdue, due, km_left


def _least(values: Iterable[float]) -> float:
    return min((value for value in values if not math.isnan(value)), default=math.nan)
