"""A depot that measures its flanges, one of which is near its limit."""

from datetime import timedelta

from depotrcm.base.clock import today
from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import Vehicle, Workshop, put_workshop
from depotrcm.project.history.measurements import MeasureSettings, put_settings
from depotrcm.project.importing.measurements import plan_import
from depotrcm.project.importing.measurements.sheets import remembered_options
from depotrcm.tables import Book, Sheet
from support.fleet_record import Depot

TURN = {
    "assigned": {}, "hours": 6, "resource": "Lathe", "basis": {"kind": "on-condition", "trigger": "A thin flange"},
}  # fmt: skip


def measured_depot(exam=500_000, seen_worn=True):
    """Five trams run 200 km a day. Wheel 1L of 7001 loses 1.2 mm in 10,000 km, and had 1 mm left ten days ago.

    With `seen_worn`, the sheet also has a withdrawn tram whose wheels wore nearly to the limit before they were turned.
    """
    rows = [["Date", "Vehicle", "Odometer km", "Position", "Sd mm"]]
    for visit in range(1, 6):
        for vehicle in range(7001, 7006):
            for place, position in enumerate(("1L", "2L", "3L", "4L")):
                rate = 1.2 if (vehicle, place) == (7001, 0) else 0.45 + (vehicle + place) % 5 / 40
                value = round(32 - rate * visit + 0.03 * (-1) ** (visit + place), 2)
                rows.append([today() - timedelta(260 - 50 * visit), vehicle, 10_000 * visit, position, value])
    for visit in range(1, 15) if seen_worn else ():
        for place, position in enumerate(("1L", "2L", "3L", "4L")):
            value = round(32 - (0.48 + place / 50) * (visit % 13) + 0.03 * (-1) ** (visit + place), 2)
            rows.append([today() - timedelta(1500 - 50 * visit), 7000, 10_000 * visit, position, value])
    depot, book = (
        Depot(map(str, range(7001, 7006)), exam=exam, turn=TURN),
        Book("wheels.xlsx", (Sheet("Wheels", rows),)),
    )
    options = remembered_options(depot.snapshot, book)
    depot.apply(plan_import(depot.snapshot, book, options, Progress()).edit)
    if seen_worn:
        depot.set(Vehicle(name="7000", withdrawn=today() - timedelta(700)))
    depot.apply(put_settings("Sd", MeasureSettings(limit=25, new=32, restored_by="turn")))
    depot.apply(put_workshop(Workshop(resources=[{"name": "Lathe", "hours_per_day": 8}])))
    for vehicle in range(7001, 7006):
        depot.did("A", today() - timedelta(10), 50_000, str(vehicle))
    return depot
