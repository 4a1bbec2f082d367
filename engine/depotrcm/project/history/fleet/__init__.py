"""The project's one fleet, one workshop and one record of work."""

from depotrcm.project.history.fleet.by_task import entries_of
from depotrcm.project.history.fleet.logbook import FLEET_SOURCES, Logbook, Recorded, logbooks, record_began
from depotrcm.project.history.fleet.miles import unit_doubts, usual_unit
from depotrcm.project.history.fleet.other_readings import put_sheet_readings
from depotrcm.project.history.fleet.pages import PAGES, SCOPES, Place, date_of, entry_count
from depotrcm.project.history.fleet.recording import (
    LEFT_ITS_SOURCE,
    Recording,
    plan_recording,
    record_work,
    strike_out,
)
from depotrcm.project.history.fleet.register import (
    VEHICLES,
    FleetList,
    Vehicle,
    put_fleet,
    put_vehicles,
    vehicles,
)
from depotrcm.project.history.fleet.renaming import rename_vehicle
from depotrcm.project.history.fleet.scopes import (
    Naming,
    job_scope,
    names_package,
    package_named,
    package_scope,
    tasks_scope,
)
from depotrcm.project.history.fleet.shop import (
    WEEKDAYS,
    WORKSHOPS,
    Resource,
    Workshop,
    holiday_regions,
    put_workshop,
    workshop,
)
from depotrcm.project.history.fleet.sources import entries_from

__all__ = [
    "FLEET_SOURCES", "LEFT_ITS_SOURCE", "PAGES", "SCOPES", "VEHICLES", "WEEKDAYS", "WORKSHOPS", "FleetList",
    "Logbook", "Naming", "Place", "Recorded", "Recording", "Resource", "Vehicle", "Workshop", "date_of",
    "entries_from", "entries_of", "entry_count", "holiday_regions", "job_scope", "logbooks", "names_package",
    "package_named", "package_scope", "plan_recording", "put_fleet", "put_sheet_readings", "put_vehicles",
    "put_workshop", "record_began", "record_work", "rename_vehicle", "strike_out", "tasks_scope",
    "unit_doubts", "usual_unit", "vehicles", "workshop",
]  # fmt: skip
