"""The checks in their order: those that may give the table another shape, then those of single columns."""

from collections.abc import Callable
from dataclasses import replace

from depotrcm.records.faults.checks import (
    ages,
    counts,
    dates,
    lives,
    logs,
    orders,
    outcomes,
    spells,
    statuses,
    totals,
    vehicles,
)
from depotrcm.records.faults.checks.look import Look
from depotrcm.records.faults.columns.joined import with_joined
from depotrcm.records.faults.columns.roles import FAULT_ROLES, Known
from depotrcm.records.faults.columns.shapes import log_roles, shape_of, with_bare_lives
from depotrcm.records.faults.options import ImportOptions
from depotrcm.tables import Question, SheetTable

Check = Callable[[Look, SheetTable], SheetTable]
_RIVALS: tuple[Check, ...] = (
    statuses.two_columns_of_ages, orders.work_orders, counts.counted_failures, totals.unexplained_count,
    dates.repair_times, spells.fittings, spells.start_and_stop,
    spells.intervals, ages.cumulative_ages,
)  # fmt: skip
_COLUMNS: tuple[Check, ...] = (
    logs.unit_column, logs.event_numbers, ages.flag_of_repairs,
    logs.component_names, lives.not_lives, lives.not_of_parts, lives.numbered_columns,
    spells.last_inspection,
    dates.batch_doubts, statuses.status_of_parts, vehicles.weak_vehicle, vehicles.vehicle_names,
    vehicles.vehicles_seen_once, logs.kinds_of_event, logs.regular_readings, vehicles.travelling_parts,
    outcomes.unclaimed_outcome, orders.one_job_in_many_rows,
)  # fmt: skip
# The roles that each shape needs. Of the roles in one tuple, any will do.
_NEEDED: dict[str, list[tuple[str, ...]]] = {
    "life table": [("life", "to")],
    "batch list": [("commissioned",), ("date",)],
    "event log": [("date",), ("asset",)],
    "recurrent table": [("asset",), ("age", "life")],
    "fitting list": [("from", "commissioned"), ("to", "date")],
    "inspection counts": [("life",), ("failures",), ("count", "suspended")],
    "cohort counts": [("life",), ("failures",), ("count",)],
    "totals by asset": [("failures",), ("life", "odometer", "date")],
}


def reconsidered(first: SheetTable, options: ImportOptions, known: Known) -> SheetTable:
    """Return the reading that the values bear out, or the `first` one with the doubt that stands against it."""
    if not len(first.table):
        return first
    look = Look(first.table, options, known)
    if (asset := first.roles.get("asset")) and "asset" not in options.columns and dates.is_usage(asset):
        # Its header only looks like a vehicle's.
        shape, roles = shape_of(first.table, options.columns | {"asset": ""}, known)
        first = replace(first, shape=shape, roles=roles)
    wanted = options.shape or ("event log" if options.recurrent and first.shape == "batch list" else None)
    sheet = first
    for check in _RIVALS:
        if (found := check(look, first)) is not first and (not wanted or found.shape == wanted):
            sheet = found
            break
    if wanted and sheet.shape != wanted:
        sheet = _as_told(look, wanted)
    missing = [roles for roles in _NEEDED.get(sheet.shape or "", ()) if not sheet.roles.keys() & roles]
    if missing and not options.shape:
        sheet = first
    elif missing:
        return _asking_for(sheet, missing[0][0])
    for check in _COLUMNS:
        sheet = sheet if sheet.doubt else check(look, sheet)
    return sheet


def _as_told(look: Look, shape: str) -> SheetTable:
    sheet = look.read_as(shape, {})
    if shape == "life table" and not sheet.roles.keys() & {"life", "to"}:
        return replace(sheet, roles=with_bare_lives(look.table, sheet.roles))
    if shape == "event log":
        return replace(
            sheet, roles=with_joined(look.table, log_roles(look.table, look.chosen, look.known), look.chosen)
        )
    return sheet


def _asking_for(sheet: SheetTable, role: str) -> SheetTable:
    # A column in which no value comes twice is the least likely to name a vehicle.
    spare = sorted(
        sheet.unused, key=lambda column: role == "asset" and len(column.counts) == len(column.sample)
    )
    answers = {column.header: {"columns": {role: column.header}} for column in spare[:4]}
    plain = (
        f"To be read as {sheet.shape}, it needs the {FAULT_ROLES[role].title.lower()}. Which column has it?"
    )
    return replace(sheet, doubt=Question(plain, f"--column {role}=HEADER", answers))
