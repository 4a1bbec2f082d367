"""Jobs that are done once: an on-condition task whose trigger was reported, or a part near its wear limit."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Self

from pydantic import model_validator

from depotrcm.base.errors import InputError
from depotrcm.base.inputs import FieldError, Input, Name
from depotrcm.project.history.fleet import Logbook, job_scope, logbooks, tasks_scope, typed_faults, vehicles
from depotrcm.project.operations.due.jobs import SOON_DAYS, State
from depotrcm.project.operations.due.worn_parts import jobs_for_wear
from depotrcm.project.programme import Edition, in_force
from depotrcm.project.storage import Collection, Edit, Snapshot
from depotrcm.rcm.tasks import new_id
from depotrcm.records.work import Scope
from depotrcm.tables import day_number, key_of


class Report(Input):
    """The trigger of an on-condition `task` was found on a vehicle. `title` is the task's, as it was then."""

    vehicle: Name
    task: Name
    title: str = ""
    position: str = ""
    reported: date
    due: date
    note: str = ""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.due < self.reported:
            raise FieldError("due", "lies before the day on which it was reported")
        return self


REPORTS = Collection("reported_triggers", Report)


@dataclass(frozen=True, slots=True)
class OneOff:
    """Recording `scope` at its `positions` ends it. `report` is the key of the report that raised it, if one did."""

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
    report: str = ""


def report_trigger(snapshot: Snapshot, report: Report) -> Edit:
    if key_of(report.vehicle) not in vehicles(snapshot):
        raise InputError(f"Vehicle {report.vehicle} is not in the fleet.")
    line = in_force(snapshot).tasks.get(report.task)
    return Edit("Report a trigger").put(REPORTS, new_id(), report.but(title=line.title) if line else report)


def drop_reports(keys: list[str]) -> Edit:
    edit = Edit("Drop a reported job")
    for key in keys:
        edit.delete(REPORTS, key)
    return edit


def one_offs(snapshot: Snapshot, on: date) -> list[OneOff]:
    """Return the open jobs of the vehicles in service, soonest first."""
    books = {
        key: book for key, book in logbooks(snapshot).items() if book.vehicle.standing(on) == "in service"
    }
    edition = in_force(snapshot)
    found = [
        *_reported(snapshot, books, edition, on),
        *_worn(snapshot, books, edition, on),
        *_open_faults(snapshot, books, on),
    ]
    return sorted(found, key=lambda job: (job.due or date.min, job.vehicle, job.name))


def _state(due: date | None, on: date) -> State:
    if due is None:
        return "unknown"
    return "overdue" if due < on else "due soon" if (due - on).days <= SOON_DAYS else "in date"


def _named(title: str, positions: tuple[str, ...]) -> str:
    return f"{title} ({', '.join(positions)})" if positions else title


def _reported(snapshot: Snapshot, books: dict[str, Logbook], edition: Edition, on: date) -> Iterator[OneOff]:
    for key, report in snapshot[REPORTS].items():
        book, line = books.get(key_of(report.vehicle)), edition.tasks.get(report.task)
        if book and report.reported <= on and not _answered(book, report, on):
            scope = (
                tasks_scope(edition, [line]) if line else Scope(tasks=(report.task,), titles=(report.title,))
            )
            positions = (report.position,) if report.position else ()
            yield OneOff(
                book.name, _named(scope.name, positions), _state(report.due, on), report.due, scope, positions,
                hours=(line.hours or 0) if line else 0, resource=line.resource if line else "",
                safety=bool(line and line.bears_on_safety), note=report.note, report=key,
            )  # fmt: skip


def _answered(book: Logbook, report: Report, on: date) -> bool:
    """Tell whether the task has been done since, at that position or at none that is named."""
    scopes = list(book.scopes.values())
    first, end = book.day.searchsorted([day_number(report.reported), day_number(on) + 1]).tolist()
    for index in range(first, end):
        if report.task in scopes[book.scope[index]].done:
            places = {key_of(f.position) for f in book.work(index).findings if f.task == report.task} - {""}
            if not (places and report.position) or key_of(report.position) in places:
                return True
    return False


def _worn(snapshot: Snapshot, books: dict[str, Logbook], edition: Edition, on: date) -> Iterator[OneOff]:
    for job in jobs_for_wear(snapshot, on):
        if book := books.get(key_of(job.vehicle)):
            line = edition.tasks.get(job.task)
            scope = Scope(tasks=(job.task,), titles=(job.title,)) if job.task else job_scope(job.title)
            yield OneOff(
                book.name, _named(job.title, job.positions), _state(job.due, on), job.due,
                tasks_scope(edition, [line]) if line else scope, job.positions, job.hours or 0, job.resource,
                safety=bool(line and line.bears_on_safety), km_left=job.km_left,
            )  # fmt: skip


def _open_faults(snapshot: Snapshot, books: dict[str, Logbook], on: date) -> Iterator[OneOff]:
    """A typed fault that was not put right stays on the list until its repair is recorded."""
    for fault in typed_faults(snapshot).values():
        book = books.get(key_of(fault.vehicle))
        if book and fault.remedy == "not put right" and fault.date <= on:
            scope = job_scope(f"Put right: {fault.happened}")
            report = Report(vehicle=book.name, task=scope.tasks[0], reported=fault.date, due=fault.date)
            if not _answered(book, report, on):
                yield OneOff(book.name, scope.name, "unknown", None, scope)
