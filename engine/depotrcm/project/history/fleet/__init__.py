"""The project's one fleet, one workshop and one record of work."""

from depotrcm.project.history.fleet.answers import (
    EVERY_POSITION,
    NOT_OURS,
    WORK_ANSWERS,
    Answer,
    answer_to,
    put_answers,
    word_answers,
)
from depotrcm.project.history.fleet.booked_visits import (
    strike_vanished,
    unrecorded_visits,
    vanished_visits,
    work_in_faults,
)
from depotrcm.project.history.fleet.by_task import entries_of
from depotrcm.project.history.fleet.fault_entries import FAULT_ENTRIES, Fault, FaultEntry, typed_faults
from depotrcm.project.history.fleet.logbook import FLEET_SOURCES, Logbook, Recorded, logbooks, record_began
from depotrcm.project.history.fleet.miles import (
    assumed_km_headers,
    fault_book_unit_doubts,
    unit_doubts,
    usual_unit,
)
from depotrcm.project.history.fleet.page_news import TYPED, Recording
from depotrcm.project.history.fleet.pages import (
    PAGES,
    SCOPES,
    Page,
    Struck,
    date_in_reach,
    date_of,
    entry_count,
)
from depotrcm.project.history.fleet.recording import date_refusal, plan_recording, record_work, strike_out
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
from depotrcm.project.history.fleet.sources import WORK_FILES, WorkFile, entries_from, entries_of_file
from depotrcm.project.history.fleet.waiting import (
    UNKNOWN_VEHICLE_SOURCES,
    WAITING,
    Claim,
    WaitingRow,
    dismiss_rows,
    measured_vehicles,
    put_waiting,
    unknown_vehicles,
    waiting_rows,
)
from depotrcm.project.history.fleet.withdrawing import Withdrawal, withdraw

__all__ = [
    "EVERY_POSITION", "FAULT_ENTRIES", "FLEET_SOURCES", "NOT_OURS", "PAGES", "RENEWING_SOURCES", "SCOPES",
    "TYPED", "UNKNOWN_VEHICLE_SOURCES", "VEHICLES", "WAITING", "WEEKDAYS", "WORKSHOPS", "WORK_ANSWERS",
    "WORK_FILES", "Answer", "Claim", "Fault", "FaultEntry", "FleetList", "Logbook", "Naming", "Page",
    "Recorded", "Recording", "Renewal", "Resource", "StoredVehicle", "Struck", "Vehicle", "WaitingRow",
    "Withdrawal", "WorkFile", "Workshop", "answer_to", "assumed_km_headers", "date_in_reach", "date_of",
    "date_refusal", "dismiss_rows", "entries_from", "entries_of", "entries_of_file", "entry_count",
    "fault_book_unit_doubts", "holiday_regions", "items_by_component", "job_scope", "logbooks",
    "measured_vehicles", "package_named", "package_scope", "plan_recording", "put_answers", "put_fleet",
    "put_vehicles", "put_waiting", "put_workshop", "record_began", "record_work", "rename_vehicle",
    "renewals_by_scope", "scheduled_renewals", "strike_out", "strike_vanished", "tasks_scope", "typed_faults",
    "unit_doubts", "unknown_vehicles", "unrecorded_visits", "usual_unit", "vanished_visits", "vehicles",
    "waiting_rows", "withdraw", "word_answers", "work_in_faults", "workshop",
]  # fmt: skip
