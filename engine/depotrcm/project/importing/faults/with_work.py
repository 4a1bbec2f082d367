"""Importing a fault book also records its rows that name a package."""

from dataclasses import replace
from typing import TypeVar

from depotrcm.base.figures import counted
from depotrcm.project.history.fleet import strike_vanished, vanished_visits, waiting_rows, work_in_faults
from depotrcm.project.importing.planned import PlannedImport
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.tables import Question

_Planned = TypeVar("_Planned", bound=PlannedImport)


def with_work(snapshot: Snapshot, planned: _Planned) -> _Planned:
    """Return an import that also records the visits in the fault book as it then stands."""
    after, warnings, said = snapshot.after(planned.edit.changes), list(planned.warnings), ""
    if gone := len(vanished_visits(after)):
        warnings.append(
            f"{counted(gone, 'visit')} no longer in the fault book, and so struck out of the work record."
        )
    try:
        recording = work_in_faults(after)
    except Question:
        own = strike_vanished(after)
        warnings.append(
            "Rows that name a package are not yet recorded as work. Settle them in the Fleet tab."
        )
    else:
        own, new = recording.edit, len(recording.added) + len(recording.corrected)
        said = f"{counted(new, 'visit')} put in the work record." * bool(new)
        if len(waiting_rows(after.after(own.changes))) - len(waiting_rows(after)) > 0:
            warnings.append("Some rows that name a package are not understood. They wait in the Fleet tab.")
        if reasons := list(recording.refused.values()):
            warnings.append(f"{counted(len(reasons), 'visit')} left out of the work record. {reasons[0]}")
    edit = Edit(planned.edit.label).include(planned.edit).include(own) if own.changes else planned.edit
    return replace(planned, edit=edit, warnings=warnings, report=f"{planned.report} {said}".strip())
