"""depotrcm due PROJECT [--on DATE] [--json]"""

from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from depotrcm.project.history.fleet import unrecorded_visits
from depotrcm.project.operations.defects import DefectStanding
from depotrcm.project.operations.due import DueList, Fitness, Job, OneOff, due_list
from depotrcm.project.storage import Project, about
from depotrcm.reports.due import due_exhibits
from depotrcm.reports.terminal import as_text
from depotrcm_app.commands.output import print_json, shown_progress, warn
from depotrcm_app.commands.reading_flags import typed_date


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("project", type=Path, metavar="PROJECT")
    day = partial(typed_date, years=range(1900, 2201))
    parser.add_argument("--on", type=day, metavar="DATE", help="the day in question, if it is not today")
    parser.add_argument("--json", action="store_true", help="print every job as JSON")


def run(arguments: Namespace) -> None:
    with Project.open(arguments.project) as project:
        snapshot = project.snapshot
    due = due_list(snapshot, arguments.on, shown_progress())
    warnings = list(due.warnings)
    if unrecorded_visits(snapshot):
        warnings.append(
            "The record differs from the visits that the fault book names. Import the book again."
        )
    warn(warnings)
    if arguments.json:
        print_json(_as_json(due, about(snapshot).vehicle_type or None) | {"warnings": warnings})
    else:
        print(as_text(due_exhibits(due)))


def _as_json(due: DueList, vehicle_type: str | None) -> dict[str, object]:
    return {
        "on": due.on.isoformat(),
        "entries": due.entries,
        "revision": due.edition.number,
        "headline": due.headline,
        "waiting": due.waiting,
        "vehicles": [_vehicle(each, vehicle_type) for each in due.vehicles],
        "defects": [_defect(each) for each in due.defects],
        "jobs": [_job(job, vehicle_type) for job in due.jobs],
        "one_offs": [{"vehicle": job.vehicle, "work": job.name, **_standing(job)} for job in due.one_offs],
    }


def _vehicle(fitness: Fitness, vehicle_type: str | None) -> dict[str, object]:
    reasons = [text for _, text in fitness.reasons]
    return {"vehicle": fitness.vehicle, "type": vehicle_type, "state": fitness.state, "reasons": reasons}


def _defect(standing: DefectStanding) -> dict[str, object]:
    defect = standing.defect
    return {
        "vehicle": defect.vehicle,
        "item": defect.item or None,
        "position": defect.position or None,
        "found": defect.found.isoformat(),
        "state": standing.state,
        "defect": defect.text,
        "code": defect.code,
        "restriction": standing.restriction or None,
        "decided_by": standing.decided.decided_by if standing.decided else None,
    }


def _job(job: Job, vehicle_type: str | None) -> dict[str, object]:
    set_by = job.set_by and {"task": job.set_by.task, "position": job.set_by.position or None, "serial": None}
    return {
        "vehicle": job.vehicle,
        "type": vehicle_type,
        "package": job.package,
        **_standing(job),
        "days_left": job.days_left,
        "last": job.last and job.last.isoformat(),
        "estimated": job.estimated,
        "confirmed": job.confirmed,
        "set_by": set_by,
        "remarks": list(job.remarks),
    }


def _standing(job: Job | OneOff) -> dict[str, object]:
    return {"state": job.state, "km_left": job.km_left, "due": job.due and job.due.isoformat()}
