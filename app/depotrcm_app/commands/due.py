"""depotrcm due PROJECT [--on DATE] [--json]"""

from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from depotrcm.project.history.fleet import unrecorded_visits
from depotrcm.project.operations.due import DueList, Job, OneOff, due_list
from depotrcm.project.storage import Project
from depotrcm.reports.fleet import due_exhibits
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
        print_json(_as_json(due) | {"warnings": warnings})
    else:
        print(as_text(due_exhibits(due)))


def _as_json(due: DueList) -> dict[str, object]:
    jobs = [
        {"vehicle": job.vehicle, "package": job.package, **_standing(job), "days_left": job.days_left}
        | {"last": job.last and job.last.isoformat(), "estimated": job.estimated}
        for job in due.jobs
    ]
    return {
        "on": due.on.isoformat(), "entries": due.entries, "revision": due.edition.number, "headline": due.headline,
        "jobs": jobs, "one_offs": [{"vehicle": j.vehicle, "work": j.name, **_standing(j)} for j in due.one_offs],
    }  # fmt: skip


def _standing(job: Job | OneOff) -> dict[str, object]:
    return {"state": job.state, "km_left": job.km_left, "due": job.due and job.due.isoformat()}
