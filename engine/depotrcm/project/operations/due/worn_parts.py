"""What the wear forecasts add to the due list. Their statistics are loaded only for a project with measurements."""

from datetime import date
from typing import TYPE_CHECKING

from depotrcm.project.history.measurements import measure_names
from depotrcm.project.storage import Snapshot

if TYPE_CHECKING:
    from depotrcm.project.models.wear import WearJob


def jobs_for_wear(snapshot: Snapshot, on: date) -> "list[WearJob]":
    if not measure_names(snapshot):
        return []
    from depotrcm.project.models.wear import wear_jobs

    return wear_jobs(snapshot, on)


def doubts_about_wear(snapshot: Snapshot) -> list[str]:
    if not measure_names(snapshot):
        return []
    from depotrcm.project.models.wear import wear_doubts

    return wear_doubts(snapshot)
