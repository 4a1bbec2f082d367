"""The project's one fleet, one workshop and one record of work."""

from depotrcm.project.history.fleet.booked_visits import (
    strike_vanished,
    unrecorded_visits,
    vanished_visits,
    work_in_faults,
)
from depotrcm.project.history.fleet.by_task import entries_of
from depotrcm.project.history.fleet.fault_entries import FAULT_ENTRIES, Fault, FaultEntry, typed_faults
from depotrcm.project.history.fleet.logbook import FLEET_SOURCES, Logbook, Recorded, logbooks, record_began
from depotrcm.project.history.fleet.miles import unit_doubts, usual_unit
from depotrcm.project.history.fleet.pages import PAGES, SCOPES, Page, Struck, date_of, entry_count
from depotrcm.project.history.fleet.recording import (
    Recording,
    date_refusal,
    plan_recording,
    record_work,
    strike_out,
)
from depotrcm.project.history.fleet.register import (
    VEHICLES,
    FleetList,
    StoredVehicle,
    Vehicle,
    put_fleet,
    put_vehicles,
    vehicles,
)
from depotrcm.project.history.fleet.renaming import rename_vehicle
from depotrcm.project.history.fleet.renewing import (
    RENEWING_SOURCES,
    Renewal,
    items_by_component,
    renewals_by_scope,
    scheduled_renewals,
)
from depotrcm.project.history.fleet.scopes import Naming, job_scope, package_named, package_scope, tasks_scope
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
    "FAULT_ENTRIES", "FLEET_SOURCES", "PAGES", "RENEWING_SOURCES", "SCOPES", "VEHICLES", "WEEKDAYS",
    "WORKSHOPS", "Fault", "FaultEntry", "FleetList", "Logbook", "Naming", "Page", "Recorded", "Recording",
    "Renewal", "Resource", "StoredVehicle", "Struck", "Vehicle", "Workshop", "date_of", "date_refusal",
    "entries_from", "entries_of", "entry_count", "holiday_regions", "items_by_component", "job_scope",
    "logbooks", "package_named", "package_scope", "plan_recording", "put_fleet", "put_vehicles",
    "put_workshop", "record_began", "record_work", "rename_vehicle", "renewals_by_scope",
    "scheduled_renewals", "strike_out", "strike_vanished", "tasks_scope", "typed_faults", "unit_doubts",
    "unrecorded_visits", "usual_unit", "vanished_visits", "vehicles", "work_in_faults", "workshop",
]  # fmt: skip
