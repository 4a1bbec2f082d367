"""A recent fault whose notification is still open has not been put right, and so raises a defect."""

from datetime import timedelta
from typing import Any

import pandas as pd

from depotrcm.base.clock import today
from depotrcm.base.progress import Progress
from depotrcm.project.history.books import FAULT_SHELF
from depotrcm.project.history.faults import fault_log
from depotrcm.project.importing.shelves import layouts_of
from depotrcm.project.operations.defects import DEFECTS, DefectReport, RaisedDefect
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.facts import Stamp
from depotrcm.records.faults import open_rows
from depotrcm.tables import key_of, sheet_label

# An older notification that is still open is more likely forgotten paperwork than a fault on the vehicle.
_RECENT_DAYS = 90


def defects_of_open_notifications(snapshot: Snapshot, progress: Progress) -> Edit:
    """Return the edit that raises those which the project's fault books have and that were not raised before."""
    edit, stamp = Edit(""), Stamp.now()
    still_open = _open_rows(snapshot, progress)
    log = fault_log(snapshot) if still_open else None
    if log is None or log.shape != "event log":
        return edit
    events = log.events
    recent = events["date"] >= pd.Timestamp(today() - timedelta(_RECENT_DAYS))
    for event in events[recent & events["event"].isin(["failure", "repair"])].to_dict("records"):
        if (event["sheet"], event["row"]) in still_open:
            report = _report(event)
            key = "/".join(
                map(
                    key_of,
                    (report.vehicle, str(event["date"].date()), report.item, report.position, report.text),
                )
            )
            if key not in snapshot[DEFECTS]:
                source = f"An open notification: {event['sheet']}, row {event['row']}"
                edit.put(DEFECTS, key, RaisedDefect(report=report, source=source, stamp=stamp))
    return edit


def _open_rows(snapshot: Snapshot, progress: Progress) -> set[tuple[str, int]]:
    several = FAULT_SHELF.has_several(snapshot)
    return {
        (sheet_label(layout.book.name, sheet, several), row)
        for layout in layouts_of(snapshot, FAULT_SHELF, progress).values()
        for sheet, row in open_rows(layout)
    }


def _report(event: dict[Any, Any]) -> DefectReport:
    said = {key: value for key, value in event.items() if isinstance(value, str)}
    return DefectReport(
        vehicle=said["asset"],
        found=min(event["date"].date(), today()),
        text=said.get("description") or said.get("mode") or "A fault was notified",
        item=said.get("component", ""),
        position=said.get("position", ""),
    )
