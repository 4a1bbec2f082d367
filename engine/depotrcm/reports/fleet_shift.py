"""Paper for the shift: a work list, and a job card for each visit that can be filled in and imported."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from depotrcm.base import figures
from depotrcm.base.errors import InputError
from depotrcm.base.exhibits import Cell, Column, Exhibit, Note, Section, Table
from depotrcm.base.figures import counted, exact
from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import Logbook, logbooks, workshop
from depotrcm.project.operations.due import (
    DueList,
    Job,
    LeftUndone,
    OneOff,
    Visit,
    due_list,
    left_undone,
    positions_of,
    trials,
    visits_due,
)
from depotrcm.project.storage import Snapshot
from depotrcm.rcm.revisions import Line
from depotrcm.records.work.cards import BOXES, HEAD, MARK, NOTE, RESULT, head_key, task_key
from depotrcm.reports.due import paper, state_of
from depotrcm.reports.paper import EntryColumn, Report, SignedSection, TitleBlock
from depotrcm.tables import key_of

_MOST_CARDS, _NO_BOX = 2_000, "–"
_ADVICE = (
    "Write OK, Defect or a reading in each position's box, or under Result for the whole task. "
    "A task that is left empty stays due, unless All other tasks says OK."
)
_REPAIR_ADVICE = (
    "Write Done only once the defect is put right, and say under Note what you did. Done or OK closes the defect, "
    "also under All other tasks. Defect, a reading or no mark at all leaves it open."
)
_WEAR_ADVICE = (
    "Write Done for each part that you restored or replaced. A reading is kept, but measuring is not restoring: "
    "the job stays unless the reading shows that the part was restored."
)
_MOST_DEFECTS = 12


@dataclass(frozen=True)
class _Booking:
    """A visit with its tasks, and the job that it answers. `package` is empty for a one-off job."""

    book: Logbook
    name: str
    day: date
    package: str
    lines: Sequence[Line]
    job: Job | OneOff | None

    @property
    def hours(self) -> float:
        return math.fsum(line.hours or 0 for line in self.lines)

    @property
    def resources(self) -> str:
        return ", ".join(dict.fromkeys(line.resource for line in self.lines if line.resource))


def shift_report(
    snapshot: Snapshot,
    first: date,
    last: date,
    progress: Progress,
    visits: Sequence[Visit] | None = None,
    cards: bool = True,
) -> Report:
    """Return the work list from `first` to `last`, of a plan's `visits` or else of the due list, and its job cards."""
    due = due_list(snapshot, progress=progress)
    source = "the due list" if visits is None else "the plan"
    listed = visits_due(due, workshop(snapshot), first, last) if visits is None else visits
    bookings = list(
        _bookings(snapshot, due, sorted((v for v in listed if first <= v[2] <= last), key=lambda v: v[2]))
    )
    if cards and len(bookings) > _MOST_CARDS:
        raise InputError(
            f"{exact(len(bookings))} job cards are past the limit of {exact(_MOST_CARDS)}. Take fewer days."
        )
    days = figures.day(first) if first == last else f"{figures.day(first)} to {figures.day(last)}"
    block = TitleBlock(f"Work list, {days}", (f"From {source}", f"Limits of {due.edition}"))
    sections: list[Section] = [SignedSection("Work list", _work_list(bookings, due), block)]
    for done, booking in enumerate(bookings if cards else ()):
        progress.report(done / len(bookings), "Writing the job cards")
        sections.append(_card(snapshot, booking, due))
    return paper(snapshot, sections)


def _bookings(snapshot: Snapshot, due: DueList, visits: Sequence[Visit]) -> Iterator[_Booking]:
    jobs: dict[tuple[str, str], Job | OneOff] = {(key_of(job.vehicle), job.package): job for job in due.jobs}
    jobs |= {(key_of(job.vehicle), job.name): job for job in due.one_offs}
    for vehicle, name, day in visits:
        book, job = logbooks(snapshot).get(key_of(vehicle)), jobs.get((key_of(vehicle), name))
        if book and (package := due.edition.packages.get(name)):
            parts = [(key_of(vehicle), part) for part in (name, *package.includes)]
            first = min((jobs[part] for part in parts if part in jobs), key=_urgency, default=None)
            lines = sorted(package.visit, key=lambda line: (line.zone.casefold(), _numbered(line.number)))
            yield _Booking(book, name, day, name, lines, first)
        elif book and isinstance(job, OneOff):
            yield _Booking(book, name, day, "", _one_off_lines(snapshot, job, due), job)
        else:
            raise InputError(
                f"{name} on vehicle {vehicle} is not in the fleet's programme. Recompute the plan first."
            )


def _one_off_lines(snapshot: Snapshot, job: OneOff, due: DueList) -> list[Line]:
    lines: list[Line] = []
    for task, title in zip(job.scope.tasks, job.scope.titles, strict=True):
        hours = None if lines else job.hours
        own = Line(key=f"/{task}", kind="On condition", task=title, hours=hours, resource=job.resource)
        lines.append(due.edition.tasks.get(task, own))
    return [_wear_line(snapshot, job, lines[0])] if job.measure else lines


def _wear_line(snapshot: Snapshot, job: OneOff, line: Line) -> Line:
    """Say what to do to a worn part, with its limit and its last readings."""
    # The statistics of wear are slow to load, and only a project with measurements needs them.
    from depotrcm.project.models.wear import wear_of

    wear = wear_of(snapshot)
    if wear is None or (measure := wear.measures.get(job.measure)) is None:
        return line
    limits = {"Limit": measure.limits.limit, "Control limit": measure.limits.control}
    said = [f"{name}: {measure.value_text(value)}." for name, value in limits.items() if value is not None]
    readings = [
        " ".join(filter(None, (part.position and f"{part.position}:", measure.value_text(part.last))))
        + (f" on {figures.day(part.read_on)}" if part.read_on else "")
        for part in measure.parts
        if key_of(part.asset) == key_of(job.vehicle) and part.position in (job.positions or ("",))
    ]
    what = line.task if line.item or job.only_reads else f"Restore or replace the part: {line.task}"
    criteria = " ".join([f"{job.measure}.", *said, f"Last read: {'; '.join(readings)}."])
    return line.but(task=what, criteria="\n".join(filter(None, (line.criteria, criteria))))


def _urgency(job: Job | OneOff) -> tuple[bool, bool, date]:
    return job.state != "overdue", job.state != "unknown", job.due or date.max


def _numbered(number: str) -> list[int]:
    return [int(part) for part in number.split(".") if part.isdecimal()]


def _work_list(bookings: Sequence[_Booking], due: DueList) -> list[Exhibit]:
    titles = [
        *map(Column, ("Planned", "Vehicle", "Package", "Standing today", "Due", "Resources")),
        Column("Hours", places=1),
    ]
    blanks = [EntryColumn(title, width=13) for title in ("Date done", "Odometer, km", "Result", "Done by")]
    rows: list[Sequence[Cell]] = [
        (
            b.day, b.book.name, b.name, state_of(b.job).capitalize() if b.job else "", b.job.due if b.job else None,
            b.resources, b.hours or None, *[None] * len(blanks),
        )
        for b in bookings
    ]  # fmt: skip
    exhibits: list[Exhibit] = (
        [Table("Work list", [*titles, *blanks], rows)] if rows else [Note("No visit falls on these days.")]
    )
    if daily := [package.name for package in due.edition.packages.values() if package.daily]:
        exhibits.append(
            Note(f"Besides these, each vehicle in service has its daily check: {', '.join(daily)}.")
        )
    return exhibits


def _card(snapshot: Snapshot, booking: _Booking, due: DueList) -> Section:
    book, key = booking.book, EntryColumn(MARK, hidden=True)
    places = [_places(snapshot, booking, line) for line in booking.lines]
    undone = left_undone(book, due.on)
    boxes = min(max(map(len, places), default=0), BOXES)
    titles = [
        key, Column("No."), Column("Item"), EntryColumn("Task", width=30, as_text=True),
        EntryColumn("Limits and acceptance criteria", width=24, as_text=True), EntryColumn(RESULT, width=10),
        *(EntryColumn(str(box), width=8) for box in range(1, boxes + 1)), EntryColumn(NOTE, width=16),
    ]  # fmt: skip
    rows = [
        row
        for line, own in zip(booking.lines, places, strict=True)
        for row in _task_rows(line, own, boxes, undone.get(line.id, ()))
    ]
    blanks = [EntryColumn(title, width=width) for title, width in zip(HEAD[2:], (18, 18, 12, 8), strict=True)]
    head = Table(
        "", [key, *map(Column, HEAD[:2]), *blanks],
        [(head_key(booking.package, due.edition.number, len(booking.lines)), book.name, booking.name, *[None] * 4)],
    )  # fmt: skip
    facts = [f"Planned for {figures.day(booking.day)}", str(due.edition).capitalize(), booking.resources]
    facts += [counted(round(booking.hours, 2), "hour")] * bool(booking.hours)
    if last := book.last_reading:
        facts.append(f"Last read: {exact(round(last[1]))} km on {figures.day(last[0])}")
    block = TitleBlock(
        f"Job card: vehicle {book.name}, {booking.name}", tuple(filter(None, facts)), ("Signed", "Checked by")
    )
    return SignedSection(
        f"{book.name} {booking.name}",
        [
            head,
            Note(_advice(booking)),
            *_trials(snapshot, booking),
            *_defects(booking, due),
            Table("", titles, rows),
        ],
        block,
    )


def _places(snapshot: Snapshot, booking: _Booking, line: Line) -> tuple[str, ...]:
    job = booking.job
    if isinstance(job, OneOff) and (own := job.positions or job.scope.positions.get(line.id, ())):
        return own
    return positions_of(snapshot, line)


def _advice(booking: _Booking) -> str:
    if not isinstance(booking.job, OneOff):
        return _ADVICE
    if booking.job.only_reads:
        return "Write the reading in each position's box."
    return _REPAIR_ADVICE if booking.job.defect else _WEAR_ADVICE


def _defects(booking: _Booking, due: DueList) -> Iterator[Note]:
    """They have no boxes here, so that "All other tasks" cannot close one. Each repair has a card of its own."""
    own = [job.defect for job in due.one_offs if job.defect and job.vehicle == booking.book.name]
    for standing in own[:_MOST_DEFECTS]:
        defect = standing.defect
        said = [f"Open defect {defect.code}, found on {figures.day(defect.found)}", defect.title]
        said += [
            standing.why if standing.state == "deferred" else standing.state.capitalize(),
            standing.restriction,
        ]
        yield Note(". ".join(filter(None, said)) + ".", "warning")
    if more := len(own[_MOST_DEFECTS:]):
        yield Note(
            f"The vehicle has {counted(more, 'more open defect')}. See the list of defects.", "warning"
        )


def _trials(snapshot: Snapshot, booking: _Booking) -> Iterator[Note]:
    lines = {line.id: line for line in booking.lines}
    for trial in trials(snapshot).values():
        limit = trial.limit
        running = limit.start <= booking.day < (trial.end or date.max)
        if running and limit.task in lines and booking.book.vehicle.key in map(key_of, limit.vehicles):
            yield Note(f"{lines[limit.task].title}. {trial.instruction}", "warning")


def _task_rows(
    line: Line, positions: Sequence[str], boxes: int, undone: Sequence[LeftUndone]
) -> Iterator[Sequence[Cell]]:
    """Yield a row of boxes, or where the positions are not just 1, 2, 3…, a row of names above each row of boxes."""
    task = f"{line.task} ({line.significance})" if line.significance == "SSI" else line.task
    task = "\n".join([task, *(f"STILL OWED: it was {left}" for left in undone)])
    texts: list[Cell] = [line.number, line.item, task, "\n".join(filter(None, (line.limits, line.criteria)))]

    def padded(cells: Sequence[Cell]) -> list[Cell]:
        return [*cells, *[_NO_BOX] * (boxes - len(cells))]

    if len(positions) <= boxes and list(positions) == [str(box) for box in range(1, len(positions) + 1)]:
        yield task_key(line.id, positions), *texts, None, *padded([None] * len(positions)), None
        return
    for start in range(0, len(positions), boxes):
        some = positions[start : start + boxes]
        yield "", *(texts if start == 0 else [""] * len(texts)), "Position", *padded(some), ""
        yield task_key(line.id, some), *[""] * len(texts), None, *padded([None] * len(some)), None
