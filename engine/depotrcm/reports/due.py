"""The due list on paper: the morning sheet, its tables of vehicles and jobs, and the list of defects."""

from collections.abc import Sequence
from datetime import date

from depotrcm.base import figures
from depotrcm.base.clock import today
from depotrcm.base.exhibits import Cell, Column, Exhibit, Note, Section, Table
from depotrcm.base.figures import counted, exact
from depotrcm.base.progress import Progress
from depotrcm.project.operations.defects import DefectStanding, OldFindings, defect_standings
from depotrcm.project.operations.due import VEHICLE_STATES, DueList, Fitness, Job, OneOff, due_list
from depotrcm.project.storage import Snapshot, about
from depotrcm.reports.paper import Report, SignedSection, TitleBlock

NO_AUTHORITY = "This list informs the person who releases a vehicle. It does not release one."
_MOST_REASONS = 4


def paper(snapshot: Snapshot, sections: Sequence[Section]) -> Report:
    details = about(snapshot)
    whose = " – ".join(filter(None, (details.depot, details.vehicle_type))) or details.title
    return Report(sections, " – ".join(filter(None, (whose, figures.day(today())))), details.source)


def in_morning_order(vehicles: Sequence[Fitness]) -> list[Fitness]:
    """Those with something to assess lead, since somebody must decide on them first."""
    return sorted(vehicles, key=lambda each: (not each.needs_assessing, VEHICLE_STATES.index(each.state)))


def vehicles_table(vehicles: Sequence[Fitness], title: str = "Vehicles") -> Table:
    rows = [(each.state.capitalize(), each.vehicle, _why(each)) for each in vehicles]
    return Table(title, [Column("State"), Column("Vehicle"), Column("Why")], rows)


def _why(vehicle: Fitness) -> str:
    """A restriction is never cut from the list, since the driver must be told of it."""
    if not vehicle.reasons:
        job = vehicle.coming
        return f"Next due: {work_name(job)}, on {figures.day(job.due)}." if job and job.due else ""
    shown = [
        f"{text}." if state == vehicle.state else f"{state.capitalize()}: {text}."
        for place, (state, text) in enumerate(vehicle.reasons)
        if place < _MOST_REASONS or state == "restricted"
    ]
    if more := len(vehicle.reasons) - len(shown):
        shown.append(f"And {exact(more)} more.")
    return "\n".join(shown)


def work_name(job: Job | OneOff) -> str:
    return job.package if isinstance(job, Job) else job.name


def state_of(job: Job | OneOff) -> str:
    """A repair goes by its defect's state."""
    return job.defect.state if isinstance(job, OneOff) and job.defect else job.state


def jobs_table(jobs: Sequence[Job | OneOff], on: date, title: str = "Overdue, due soon and unknown") -> Table:
    """The days left are those until the job is due, by whichever limit comes first."""
    columns = [
        *map(Column, ("State", "Vehicle", "Work", "Due", "Days left")),
        Column("km left", places=0),
        *map(Column, ("Last done", "Set by", "Remark")),
    ]
    rows: list[Sequence[Cell]] = []
    for job in jobs:
        days = (job.due - on).days if job.due else None
        rest: list[Cell] = (
            [None, "", job.note]
            if isinstance(job, OneOff)
            else [job.last, str(job.set_by or ""), _remark(job)]
        )
        rows.append(
            (state_of(job).capitalize(), job.vehicle, work_name(job), job.due, days, job.km_left, *rest)
        )
    return Table(title, columns, rows)


def _remark(job: Job) -> str:
    if job.last is None and not job.being_brought_in:
        return "; ".join([*job.remarks, "No completion is recorded"])
    said = {
        "It rests on a file whose reading is not confirmed": not job.confirmed,
        f"{counted(job.never_done, 'task')} with no completion": job.never_done,
        "The distance is not known": job.limit.km and job.last and job.km_since is None,
        "Counted from its entry into service": job.new,
        "Distance estimated": job.estimated,
    }
    return "; ".join([*job.remarks, *(text for text, applies in said.items() if applies)])


def defects_table(standings: Sequence[DefectStanding], title: str = "Defects") -> Table:
    """Return the list in the layout that the import reads."""
    titles = ["Vehicle", "Found", "Item", "Position", "Defect", "Decision", "Until"]
    later = ["Until visit", "Restriction", "Decided by", "Closed"]
    columns = [
        *map(Column, titles),
        Column("Until km", places=0),
        *map(Column, later),
        Column("Hours", places=1),
        *map(Column, ("Standing", "Code", "Source")),
    ]
    return Table(title, columns, [_defect_row(standing) for standing in standings])


def _defect_row(standing: DefectStanding) -> Sequence[Cell]:
    defect, decided = standing.defect, standing.decided
    decision = decided.decision if decided else None
    deferral = decision if decision and decision.verdict == "defer" else None
    return (
        defect.vehicle,
        defect.found,
        defect.item,
        defect.position,
        defect.text,
        decision.verdict.capitalize() if decision and decision.verdict in ("defer", "stop") else "",
        deferral.until if deferral else None,
        deferral.until_km if deferral else None,
        deferral.until_package if deferral else "",
        deferral.restriction if deferral else "",
        decided.decided_by if decided else "",
        standing.closed_on,
        decision.hours if decision else None,
        ". ".join(filter(None, (standing.state.capitalize(), standing.why))),
        defect.code,
        defect.source,
    )


def old_findings_table(old: OldFindings) -> Table:
    groups = (("No", old.others), ("Yes", old.followed))
    rows = [
        (defect.vehicle, defect.found, word, defect.title) for word, defects in groups for defect in defects
    ]
    return Table(
        "Old findings", [*map(Column, ("Vehicle", "Found", "A clean check followed", "Defect"))], rows
    )


def defects_report(snapshot: Snapshot, _: Progress, closed_too: bool = False) -> Report:
    standings = defect_standings(snapshot, today(), closed_too)
    return paper(snapshot, [Section("Defects", [defects_table(standings)])])


def due_exhibits(due: DueList, warnings: Sequence[str] = ()) -> list[Exhibit]:
    exhibits: list[Exhibit] = [
        Note(due.headline, "lead"),
        Note(f"On {figures.day(due.on)}, by the limits of {due.edition}. {NO_AUTHORITY}"),
        *(Note(text, "warning") for text in warnings),
    ]
    if unfit := [each for each in in_morning_order(due.vehicles) if each.state != "fit"]:
        exhibits.append(vehicles_table(unfit, "Vehicles that are not fit, or are restricted"))
    if fit := [each.vehicle for each in due.vehicles if each.state == "fit"]:
        exhibits.append(Note(f"Fit: {', '.join(fit)}."))
    if jobs := [job for job in due.pressing if isinstance(job, Job) or not job.defect]:
        exhibits.append(jobs_table(jobs, due.on))
    return exhibits


def morning_section(due: DueList) -> Section:
    block = TitleBlock(f"Morning sheet, {figures.day(due.on)}")
    return SignedSection("Morning sheet", due_exhibits(due, due.warnings), block)


def morning_report(snapshot: Snapshot, progress: Progress) -> Report:
    return paper(snapshot, [morning_section(due_list(snapshot, progress=progress))])


def due_report(snapshot: Snapshot, progress: Progress) -> Report:
    due = due_list(snapshot, progress=progress)
    sections = [morning_section(due), Section("Every job", [jobs_table(due.every_job, due.on, "Every job")])]
    if due.defects:
        sections.append(Section("Defects", [defects_table(due.defects)]))
    return paper(snapshot, sections)
