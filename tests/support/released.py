"""What a stored project must still say when a later release opens it."""

import hashlib
import importlib
import pkgutil

from openpyxl import load_workbook

import depotrcm.project
from depotrcm.base.progress import Progress
from depotrcm.project.history.faults import fault_log
from depotrcm.project.models.fits import adopted_fits
from depotrcm.project.models.wear import wear_of
from depotrcm.project.operations.due import due_list
from depotrcm.project.programme import revisions, tasks
from depotrcm.project.storage import Collection
from depotrcm.project.studies import STUDIES
from depotrcm.reports.programme import export_programme


def collections():
    modules = pkgutil.walk_packages(depotrcm.project.__path__, "depotrcm.project.")
    values = (value for module in modules for value in vars(importlib.import_module(module.name)).values())
    return {value.name: value for value in values if isinstance(value, Collection)}


def facts(snapshot, folder):
    export_programme(snapshot, folder / "issued.xlsx", Progress(), revision=1)
    issued = load_workbook(folder / "issued.xlsx")["Programme"].iter_rows(values_only=True)
    groups = fault_log(snapshot).groups
    due, wear = due_list(snapshot, revisions(snapshot)[0].issued_on), wear_of(snapshot)
    return {
        "entries": due.entries,
        "last done": [f"{job.vehicle} {job.package} {job.last}" for job in due.jobs],
        "readings": {name: own.readings for name, own in wear.measures.items()} if wear else {},
        "documents": {name: len(stored) for name, stored in sorted(snapshot.contents.items())},
        "lives": {name: [group.lives.failures, group.lives.suspensions] for name, group in groups.items()},
        "fits": {name: adopted.fit.model.parameters for name, adopted in adopted_fits(snapshot).items()},
        "tasks": [
            f"{t.number} {t.significance} {t.task.assigned.km} {t.task.assigned.days}"
            for t in tasks(snapshot)
        ],
        "studies": {stored.name: stored.study.kind for stored in snapshot[STUDIES].values()},
        "revision": hashlib.sha256(
            repr([cell for row in issued for cell in row if cell]).encode()
        ).hexdigest(),
    }
