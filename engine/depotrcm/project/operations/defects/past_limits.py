"""The defects that measurements raise: one for each part whose latest reading is past its limit."""

import math
from collections.abc import Iterator
from datetime import date
from typing import TYPE_CHECKING

import numpy as np

from depotrcm.project.history.fleet import date_of
from depotrcm.project.history.measurements import measure_names
from depotrcm.project.operations.defects.stored import DefectReport, RaisedDefect
from depotrcm.project.storage import Snapshot
from depotrcm.records.facts import Stamp
from depotrcm.records.measurements import same_measure
from depotrcm.tables import key_of

if TYPE_CHECKING:
    from depotrcm.wear import MeasureWear

_NOT_YET_STORED = Stamp(id="")


def part_of(raised: RaisedDefect) -> tuple[str, str, str]:
    return key_of(raised.report.vehicle), same_measure(raised.measure), key_of(raised.report.position)


def parts_past_limits(snapshot: Snapshot, on: date) -> dict[str, RaisedDefect]:
    """Return them by an id that stays the same for as long as the reading is the part's latest.

    The statistics of wear are loaded only for a project with measurements.
    """
    if not measure_names(snapshot):
        return {}
    from depotrcm.project.models.wear import wear_of

    wear, found = wear_of(snapshot), {}
    for measure in wear.measures.values() if wear else ():
        for report, moment in _reports(measure, on):
            raised = RaisedDefect(
                report=report, source="Measured", stamp=_NOT_YET_STORED, measure=measure.name
            )
            found["/".join([*part_of(raised), moment])] = raised
    return found


def _reports(measure: "MeasureWear", on: date) -> Iterator[tuple[DefectReport, str]]:
    """A reading that the forecast doubts counts too. Only the engineer can say that it was wrong."""
    whole, track, latest = measure.whole, measure.track, measure.present.reading
    part_at = {int(part): place for place, part in enumerate(track.part[latest].tolist())}
    past = {place: (track, int(latest[place])) for place in np.flatnonzero(measure.past).tolist()}
    for reading in np.flatnonzero(whole.wear >= np.nanmin(measure.limit, initial=np.inf)).tolist():
        place = part_at.get(int(whole.part[reading]))
        if place is None or reading in measure.left_out or not whole.wear[reading] >= measure.limit[place]:
            continue
        # A mistyped odometer puts a reading early in its part's history, but its day still shows that it is the latest.
        is_later = whole.day[reading] > measure.present.day[place]
        if is_later or (reading in measure.unused and whole.use[reading] >= measure.present.use[place]):
            past[place] = whole, reading
    for place, (source, reading) in past.items():
        value, limit = (source.sign * float(wear) for wear in (source.wear[reading], measure.limit[place]))
        read_on = None if math.isnan(source.day[reading]) else date_of(source.day[reading])
        report = DefectReport(
            vehicle=source.asset[reading],
            found=read_on or on,
            text=f"{measure.value_text(value)} was measured, against a limit of {measure.value_text(limit)}",
            item=measure.name,
            position=source.position[reading],
        )
        yield report, str(read_on or source.use[reading])
