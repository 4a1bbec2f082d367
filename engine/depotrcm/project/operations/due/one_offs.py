"""Jobs that are done once: the repair of an open defect, or work on a part near its wear limit."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from depotrcm.project.history.fleet import Logbook, job_scope, logbooks, tasks_scope
from depotrcm.project.operations.defects import DefectStanding, defect_standings, remedy_scope
from depotrcm.project.operations.due.counting import SOON_DAYS
from depotrcm.project.operations.due.jobs import Job, State
from depotrcm.project.operations.due.worn_parts import jobs_for_wear
from depotrcm.project.programme import Edition, in_force
from depotrcm.project.storage import Snapshot
from depotrcm.records.work import Scope
from depotrcm.tables import key_of


@dataclass(frozen=True, slots=True)
class OneOff:
    """Recording `scope` at its `positions` ends it. It repairs a `defect`, or restores the parts of a `measure`.

    One that `only_reads` those parts is ended by a new reading.
    """

    vehicle: str
    name: str
    state: State
    due: date | None
    scope: Scope
    positions: tuple[str, ...] = ()
    hours: float = 0.0
    resource: str = ""
    safety: bool = False
    km_left: float | None = None
    note: str = ""
    defect: DefectStanding | None = None
    measure: str = ""
    only_reads: bool = False


def one_offs(
    snapshot: Snapshot, on: date, defects: Sequence[DefectStanding] | None = None, jobs: Sequence[Job] = ()
) -> list[OneOff]:
    """Return the open jobs of the vehicles in service, soonest first. `jobs` date the deferrals that end at a visit."""
    books = {
        key: book for key, book in logbooks(snapshot).items() if book.vehicle.standing(on) == "in service"
    }
    edition = in_force(snapshot)
    visits = {(job.vehicle, job.package): job.due for job in jobs}
    repairs = [
        _repair(standing, edition, visits, on)
        for standing in (defect_standings(snapshot, on) if defects is None else defects)
        if key_of(standing.defect.vehicle) in books
    ]
    found = [*repairs, *_worn(snapshot, books, edition, on)]
    return sorted(found, key=lambda job: (job.due or date.min, job.vehicle, job.name))


def _state(due: date | None, on: date) -> State:
    if due is None:
        return "unknown"
    if due < on:
        return "overdue"
    return "due soon" if (due - on).days <= SOON_DAYS else "in date"


def _repair(
    standing: DefectStanding, edition: Edition, visits: Mapping[tuple[str, str], date | None], on: date
) -> OneOff:
    defect, due = standing.defect, standing.due
    scope = remedy_scope(defect, edition)
    line = edition.tasks.get(scope.tasks[0])
    if standing.state == "deferred" and standing.decided:
        visit = visits.get((defect.vehicle, standing.decided.decision.until_package))
        due = min((day for day in (due, visit) if day), default=None)
    state = "overdue" if standing.state == "stops" else _state(due, on)
    return OneOff(
        defect.vehicle,
        scope.titles[-1],
        state,
        due,
        scope,
        hours=(line.hours or 0) if line else 0,
        resource=line.resource if line else "",
        safety=standing.state != "deferred" or bool(line and line.bears_on_safety),
        km_left=standing.km_left,
        note="; ".join(filter(None, (standing.why, standing.restriction))),
        defect=standing,
    )


def _worn(snapshot: Snapshot, books: dict[str, Logbook], edition: Edition, on: date) -> Iterator[OneOff]:
    for job in jobs_for_wear(snapshot, on):
        if (book := books.get(key_of(job.vehicle))) is None:
            continue
        if line := edition.tasks.get(job.task):
            scope = tasks_scope(edition, [line])
        else:
            scope = Scope(tasks=(job.task,), titles=(job.title,)) if job.task else job_scope(job.title)
        yield OneOff(
            book.name,
            f"{job.title} ({', '.join(job.positions)})" if job.positions else job.title,
            _state(job.due, on),
            job.due,
            scope,
            job.positions,
            job.hours or 0,
            job.resource,
            safety=bool(line and line.bears_on_safety),
            km_left=job.km_left,
            note=job.remark,
            measure=job.measure,
            only_reads=job.only_reads,
        )
