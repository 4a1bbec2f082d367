"""What odometers count where nothing states it. Miles taken for km would make every job look further off."""

from depotrcm.base.figures import some
from depotrcm.base.units import Unit, factor, is_distance
from depotrcm.project.history.books import book_facts
from depotrcm.project.history.fleet.answers import answer_to
from depotrcm.project.history.fleet.sources import WORK_FILES
from depotrcm.project.programme import in_force
from depotrcm.project.storage import Snapshot


def _is_round(distance: float) -> bool:
    return abs(distance - round(distance, -1)) < 0.01


def _programme_in_miles(snapshot: Snapshot) -> bool:
    """Intervals are kept in km, so those given in miles show as round only once they are converted back."""
    distances = {km for line in in_force(snapshot).tasks.values() if (km := line.assigned.km)}
    in_miles = sum(_is_round(km * factor("km", "mile")) and not _is_round(km) for km in distances)
    return in_miles > len(distances) / 2


def unit_doubts(snapshot: Snapshot) -> list[str]:
    """Return a sentence for each way in which odometers were taken as km although nothing said so."""
    return [*fault_book_unit_doubts(snapshot), *_assumed_km(snapshot)]


def _assumed_km(snapshot: Snapshot) -> list[str]:
    headers = assumed_km_headers(snapshot)
    files = sorted({file.name for file in snapshot[WORK_FILES].values() if file.assumed_km in headers})
    if not files:
        return []
    return [
        f"The odometers of {some(files)} state no unit, so km is assumed. If they are miles, jobs fall due sooner "
        "than is shown. Confirm it among the waiting rows, or import them again with their unit (--unit)."
    ]


def assumed_km_headers(snapshot: Snapshot) -> list[str]:
    """Return the headers of imported odometers that nobody has confirmed to be km."""
    headers = {file.assumed_km for file in snapshot[WORK_FILES].values()} - {""}
    return sorted(header for header in headers if answer_to(snapshot, "unit", header) != "km")


def fault_book_unit_doubts(snapshot: Snapshot) -> list[str]:
    unstated = any(not facts.about["unit"] and "odometers" in facts.tables for facts in book_facts(snapshot))
    if not unstated or not _programme_in_miles(snapshot):
        return []
    return [
        "The intervals are in miles, but the fault book's odometers state no unit and are taken as km. "
        "Import it again with its unit."
    ]


def usual_unit(snapshot: Snapshot) -> Unit | None:
    """Return the unit of the fault book's odometers, or else miles if the programme was written in them."""
    units: list[Unit | None] = [facts.about["unit"] for facts in book_facts(snapshot)]
    stated = next(filter(is_distance, units), None)
    return stated or (
        "mile" if _programme_in_miles(snapshot) and not fault_book_unit_doubts(snapshot) else None
    )
