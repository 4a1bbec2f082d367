"""What the Fleet tab shows, worked out off the GUI thread."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from depotrcm.base.clock import today
from depotrcm.base.exhibits import Cell, Chart, Column, Table
from depotrcm.base.figures import day, exact, figure
from depotrcm.base.progress import Progress
from depotrcm.project.history.faults import fault_log
from depotrcm.project.history.fleet import WORK_ANSWERS, Logbook, Recorded, logbooks
from depotrcm.project.importing.work import open_questions
from depotrcm.project.operations.defects import DefectStanding, defect_standings
from depotrcm.project.operations.due import DueList, Fitness, Job, due_list, odometer_doubts
from depotrcm.project.storage import Snapshot
from depotrcm.reports.due import in_morning_order, jobs_table, vehicles_table
from depotrcm.reports.fleet import history_table, odometer_chart, task_titles
from depotrcm.tables import key_of
from depotrcm_app.text import tr

_FAULT_COLUMNS = {
    "date": "Date", "component": "Component", "position": "Position", "event": "Event", "mode": "Failure mode",
    "description": "Description", "sheet": "Source",
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Contents:
    """`fitness` has a row for each of `vehicles`, and `defects` for each of `standings`.

    `grid` has a row for each of `books`, and `cells` gives the job behind each of its rows and columns.
    `has_questions` says that imported rows have raised any, open or answered.
    """

    snapshot: Snapshot
    due: DueList
    headline: str
    books: Sequence[Logbook]
    vehicles: Sequence[Fitness]
    fitness: Table
    pressing: Table
    standings: Sequence[DefectStanding]
    defects: Table
    grid: Table
    cells: Mapping[tuple[int, int], Job]
    has_questions: bool


def work_out(snapshot: Snapshot, closed_too: bool, progress: Progress) -> Contents:
    due = due_list(snapshot, progress=progress)
    books = sorted(
        logbooks(snapshot).values(), key=lambda book: book.vehicle.standing(due.on) != "in service"
    )
    parts = [
        (package.name, unit)
        for package in due.edition.packages.values()
        for unit in (["km", "days"] if package.interval.km else ["days"])
        if not package.daily
    ]
    jobs = {(job.vehicle, job.package): job for job in due.jobs}
    cells, rows = dict[tuple[int, int], Job](), list[Sequence[Cell]]()
    for row, book in enumerate(books):
        own = [jobs.get((book.name, name)) for name, _ in parts]
        cells |= {(row, place): job for place, job in enumerate(own, 1) if job}
        left = [_left(job, unit, due) if job else None for job, (_, unit) in zip(own, parts, strict=True)]
        standing = book.vehicle.standing(due.on)
        name = book.name if standing == "in service" else f"{book.name} ({tr(standing)})"
        rows.append((name, *left))
    titles = [Column(tr("Vehicle")), *(Column(f"{name}, {tr(unit)}", places=0) for name, unit in parts)]
    grid = Table(tr("Kilometres and days left"), titles, rows)
    vehicles = in_morning_order(due.vehicles)
    standings = defect_standings(snapshot, due.on, closed_too=True) if closed_too else due.defects
    return Contents(
        snapshot=snapshot,
        due=due,
        headline=due.headline,
        books=books,
        vehicles=vehicles,
        fitness=vehicles_table(vehicles),
        pressing=_jobs(due),
        standings=standings,
        defects=_defects(standings),
        grid=grid,
        cells=cells,
        has_questions=bool(open_questions(snapshot) or snapshot[WORK_ANSWERS]),
    )


def _jobs(due: DueList) -> Table:
    """The words stand together in one column, which the window lets wrap."""
    full = jobs_table(due.pressing, due.on)
    rows: list[Sequence[Cell]] = []
    for state, vehicle, work, due_on, days, km, last, set_by, remark in full.rows:
        said = f"{work} ({set_by})" if set_by else str(work)
        rows.append((state, vehicle, f"{said}. {remark}" if remark else said, due_on, days, km, last))
    return Table(full.title, full.columns[:7], rows)


def _defects(standings: Sequence[DefectStanding]) -> Table:
    rows: list[Sequence[Cell]] = []
    for each in standings:
        defect, by = each.defect, each.decided.decided_by if each.decided else ""
        said = [
            each.why,
            each.restriction,
            by and tr("Decided by {}").format(by),
            tr("Source: {}").format(defect.source),
        ]
        text = f"{defect.title}\n{'. '.join(filter(None, said))}"
        rows.append((each.state.capitalize(), defect.vehicle, defect.found, text, defect.code))
    titles = (tr("State"), tr("Vehicle"), tr("Found"), tr("Defect"), tr("Code"))
    return Table(tr("Defects"), [*map(Column, titles)], rows)


def _left(job: Job, unit: str, due: DueList) -> Cell:
    """Return the distance left, or the days until the job is due by either limit."""
    left = job.km_left if unit == "km" else job.due and (job.due - due.on).days
    return "?" if left is None and job.state in ("unknown", "overdue") else left


@dataclass(frozen=True, eq=False)
class VehicleContents:
    name: str
    summary: str
    entries: Sequence[Recorded]
    history: Table
    odometer: Chart


def vehicle_contents(snapshot: Snapshot, book: Logbook) -> VehicleContents:
    entries = book.history()
    return VehicleContents(
        book.name,
        _summary(book),
        entries,
        _narrowed(history_table(entries, task_titles(snapshot))),
        odometer_chart(book),
    )


def _narrowed(history: Table) -> Table:
    """Put the work, its result and its findings in one column, so that a finding is in view."""
    rows = [(*row[:2], "\n".join(str(cell) for cell in row[2:5] if cell), *row[5:]) for row in history.rows]
    return Table(history.title, [*history.columns[:3], *history.columns[5:]], rows)


def _summary(book: Logbook) -> str:
    meter, said = book.odometer, []
    if last := book.last_reading:
        said.append(tr("{} km on {}.").format(exact(round(last[1])), day(last[0])))
    if meter.expected is not None:
        wording = tr("{} km a day, as typed.") if meter.typed is not None else tr("About {} km a day.")
        said.append(wording.format(figure(meter.expected)))
    said += [
        f"{doubt} ({own})." if own else f"{doubt}." for doubt, own in odometer_doubts(book, today()).items()
    ]
    return " ".join(said)


def vehicle_faults(snapshot: Snapshot, name: str) -> tuple[Table, list[int]]:
    """Return a vehicle's faults and renewals, with their places among the log's events."""
    log = fault_log(snapshot)
    if log is None or not {"asset", "date"} <= set(log.events.columns):
        return Table(tr("Faults"), [Column(tr("Date"))], []), []
    events = log.events.reset_index(drop=True)
    spelt = [asset for asset in events["asset"].dropna().unique() if key_of(str(asset)) == key_of(name)]
    own = events[events["asset"].isin(spelt)].sort_values("date", ascending=False)
    keys = [key for key in _FAULT_COLUMNS if key in own and own[key].notna().any()]
    rows = [
        [
            cell.date() if key == "date" else cell if isinstance(cell, str) else ""
            for key, cell in zip(keys, cells, strict=True)
        ]
        for cells in own[keys].itertuples(index=False)
    ]
    return Table(tr("Faults"), [Column(tr(_FAULT_COLUMNS[key])) for key in keys], rows), own.index.tolist()
