"""The defects that measurements raise: one for each part whose latest reading is past its limit."""

from datetime import date

from depotrcm.base import figures
from depotrcm.project.history.measurements import measure_names
from depotrcm.project.operations.defects.stored import DefectReport, RaisedDefect
from depotrcm.project.storage import Snapshot
from depotrcm.records.facts import Stamp
from depotrcm.records.measurements import same_measure
from depotrcm.tables import key_of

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
        places = measure.past.nonzero()[0]
        for place, part in zip(places.tolist(), measure.parts_at(places), strict=True):
            limit = measure.value_text(measure.track.sign * float(measure.limit[place]))
            report = DefectReport(
                vehicle=part.asset,
                found=part.read_on or on,
                text=f"{measure.value_text(part.last)} was measured, against a limit of {limit}",
                item=measure.name,
                position=part.position,
            )
            raised = RaisedDefect(
                report=report, source="Measured", stamp=_NOT_YET_STORED, measure=measure.name
            )
            moment = part.read_on or figures.exact(part.use)
            found["/".join([*part_of(raised), str(moment)])] = raised
    return found
