"""The project's one fleet, one workshop and one record of work."""

from depotrcm.project.fleet.by_task import entries_of
from depotrcm.project.fleet.clock import today
from depotrcm.project.fleet.from_faults import (
    strike_vanished,
    unrecorded_visits,
    vanished_visits,
    work_in_faults,
)
from depotrcm.project.fleet.logbook import FLEET_SOURCES, Logbook, Recorded, logbooks, record_began
from depotrcm.project.fleet.miles import unit_doubts, usual_unit
from depotrcm.project.fleet.other_readings import put_sheet_readings
from depotrcm.project.fleet.pages import PAGES, SCOPES, Place, date_of, entry_count
from depotrcm.project.fleet.recording import Recording, plan_recording, record_work, strike_out
from depotrcm.project.fleet.register import (
    VEHICLES,
    FleetList,
    Vehicle,
    put_fleet,
    put_vehicles,
    remove_vehicles,
    vehicles,
)
from depotrcm.project.fleet.renaming import rename_vehicle
from depotrcm.project.fleet.scopes import Naming, job_scope, package_named, package_scope, tasks_scope
from depotrcm.project.fleet.shop import (
    WEEKDAYS,
    WORKSHOPS,
    Closure,
    Resource,
    Workshop,
    holiday_regions,
    put_workshop,
    workshop,
)
from depotrcm.project.fleet.sources import entries_from

__all__ = [
    "FLEET_SOURCES",
    "PAGES",
    "SCOPES",
    "VEHICLES",
    "WEEKDAYS",
    "WORKSHOPS",
    "Closure",
    "FleetList",
    "Logbook",
    "Naming",
    "Place",
    "Recorded",
    "Recording",
    "Resource",
    "Vehicle",
    "Workshop",
    "date_of",
    "entries_from",
    "entries_of",
    "entry_count",
    "holiday_regions",
    "job_scope",
    "logbooks",
    "package_named",
    "package_scope",
    "plan_recording",
    "put_fleet",
    "put_sheet_readings",
    "put_vehicles",
    "put_workshop",
    "record_began",
    "record_work",
    "remove_vehicles",
    "rename_vehicle",
    "strike_out",
    "strike_vanished",
    "tasks_scope",
    "today",
    "unit_doubts",
    "unrecorded_visits",
    "usual_unit",
    "vanished_visits",
    "vehicles",
    "work_in_faults",
    "workshop",
]  # fmt: skip
