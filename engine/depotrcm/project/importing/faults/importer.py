"""A table is a fault book unless it looks more like something else."""

from dataclasses import replace

from depotrcm.base.figures import counted
from depotrcm.base.progress import Progress
from depotrcm.project.history.books import BOOKS, FAULT_SHELF
from depotrcm.project.importing.faults.books import plan_import, remembered_options
from depotrcm.project.importing.faults.open_notifications import defects_of_open_notifications
from depotrcm.project.importing.faults.with_work import with_work
from depotrcm.project.importing.importer import Importer
from depotrcm.project.importing.planned import Placing, PlannedImport
from depotrcm.project.storage import Snapshot
from depotrcm.records.faults import FAULTS, ImportOptions, tells_of_failures
from depotrcm.tables import Book


def _plan(
    snapshot: Snapshot, book: Book, options: ImportOptions, progress: Progress, placing: Placing | None
) -> PlannedImport:
    planned = with_work(snapshot, plan_import(snapshot, book, options, progress, placing))
    raised = defects_of_open_notifications(snapshot.after(planned.edit.changes), progress)
    if not raised.changes:
        return planned
    planned.edit.include(raised)
    found = counted(len(raised.changes), "open notification is", "open notifications are")
    said = f"{found} to assess in the Fleet tab."
    return replace(planned, report=f"{planned.report} {said}".strip())


FAULTS_IMPORTER = Importer(
    FAULTS,
    lambda *_: 0.5,
    _plan,
    remembered_options,
    lambda now: bool(now[BOOKS]),
    tells_of_failures,
    FAULT_SHELF,
)
