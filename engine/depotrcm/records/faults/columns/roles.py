"""Which column plays which role, from its header and its values."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from depotrcm.records.faults.columns.joined import is_place, is_side
from depotrcm.records.faults.columns.words import event_meaning, recurrent_meaning, status_meaning
from depotrcm.tables import (
    HINT,
    MAYBE,
    NAMED,
    Role,
    Roles,
    Table,
    TableColumn,
    chosen_columns,
    holds_names,
    is_date_as_number,
    is_free_text,
    key_of,
    meaning_of,
    measure_of,
    share,
    with_best_columns,
    words_of,
)

SHAPE_ROLES: Mapping[str, tuple[str, ...]] = {
    "life table": ("life", "from", "to", "status", "count", "entry", "component", "mode", "asset", "description",
                   "unit", "serial"),
    "batch list": ("commissioned", "date", "component", "status", "count", "mode", "asset", "cost", "downtime",
                   "description"),
    "event log": ("date", "asset", "component", "position", "event", "odometer", "mode", "cost", "downtime",
                  "description", "commissioned", "unit", "progress"),
    "recurrent table": ("asset", "age", "event", "component", "count", "cost", "description", "unit"),
    "fitting list": ("serial", "asset", "component", "position", "from", "to", "commissioned", "date", "status", "mode",
                     "description", "unit"),
    "inspection counts": ("life", "count", "failures", "component", "unit"),
    "cohort counts": ("life", "count", "failures", "component", "unit"),
    "totals by asset": ("asset", "component", "life", "odometer", "commissioned", "date", "failures", "unit"),
    "fleet": ("asset", "commissioned", "withdrawn", "read_on", "start_odometer", "odometer"),
    "components": ("component", "per_vehicle"),
    "readings": ("asset", "date", "odometer"),
}  # fmt: skip
FAULT_ROLES = {
    "life": Role("Life", "amount"), "status": Role("Status", "word"), "count": Role("Count", "number"),
    "entry": Role("Entry age", "amount"), "from": Role("Start", "amount"), "to": Role("End", "amount"),
    "date": Role("Date", "date"), "asset": Role("Vehicle"), "component": Role("Component"),
    "position": Role("Position"), "event": Role("Event", "word"), "age": Role("Age", "amount"),
    "odometer": Role("Odometer", "meter"), "mode": Role("Failure mode"), "cost": Role("Cost", "number"),
    "downtime": Role("Downtime", "amount"), "description": Role("Description", "text"),
    "commissioned": Role("Commissioned", "date"), "withdrawn": Role("Withdrawn", "date", False),
    "read_on": Role("Read on", "date", False), "start_odometer": Role("Start odometer", "amount", False),
    "per_vehicle": Role("Per vehicle", "number", False), "suspended": Role("Suspended", "amount", False),
    "serial": Role("Serial number"), "failures": Role("Number of failures", "number"), "unit": Role("Unit", "unit"),
    "progress": Role("Order status"), "overhauled": Role("Overhauled", "name", False),
}  # fmt: skip
DATE_ROLES = tuple(name for name, role in FAULT_ROLES.items() if role.holds == "date")
SERIAL_DATE = re.compile(r"[2-6]\d{4}([.,]\d+)?|(19|20)\d\d[01]\d[0-3]\d")
_FIRM = MAYBE + 0.5


@dataclass(frozen=True)
class Known:
    """The keys of the vehicles and components on the companion sheets, by which a column can be recognised."""

    assets: Collection[str] = ()
    components: Collection[str] = ()


def _score(column: TableColumn, role: str, shape: str, known: Known) -> float:
    """Return how well a column suits a role: its header's score, as far as its values bear it out."""
    named = column.roles.get(role, 0.0)
    if not column.sample:
        return named - 5 if named >= NAMED - 1 else 0.0
    if role in DATE_ROLES:
        return _date_score(column, role, named, shape)
    if column.dated > 0.5:
        return 0.0
    if FAULT_ROLES[role].is_numeric:
        if role in ("count", "per_vehicle") and named <= MAYBE and _is_no_count(column):
            return 0.0
        if role == "count" and named < NAMED - 1 and (named > MAYBE or share(column, str.isdigit) < 0.9):
            return 0.0  # A count multiplies the lives, so part of a header is not enough to go by.
        if named <= HINT and not measure_of(column.header).unit:
            return 0.0
        return named if column.numeric >= 0.5 else named - 6 if named >= NAMED - 1 else 0.0
    if role in ("status", "event"):
        return 0.0 if named <= _FIRM and is_free_text(column) else _word_score(column, role, shape)
    if role == "description":
        return named
    if role in ("asset", "component") and not holds_names(column):
        return 0.0
    return _name_score(column, role, named, shape, known)


def _is_no_count(column: TableColumn) -> bool:
    numbering = column.is_running_number and (column.index == 0 or len(column.sample) > 5)
    return numbering or column.counts.keys() == {"0", "1"}


def _date_score(column: TableColumn, role: str, named: float, shape: str) -> float:
    if column.dated >= 0.5:
        rival = max(
            column.roles.get(other, 0) for other in DATE_ROLES if (other, shape) != ("read_on", "readings")
        )
        if role == "date" or (role == "commissioned" and shape == "fleet"):
            return 0.0 if named < rival > MAYBE else max(named, 1.0)
        return named if named > HINT or shape == "fleet" else 0.0
    if named >= NAMED - 1 and share(column, is_date_as_number) >= 0.5 and "life" not in column.roles:
        return named
    if named > HINT and column.dated + share(column, SERIAL_DATE.fullmatch) >= 0.5:
        return named if named > MAYBE or "life" not in column.roles else 0.0
    return named - 6 if named >= NAMED - 1 and column.numeric < 0.5 and "status" not in column.roles else 0.0


def _word_score(column: TableColumn, role: str, shape: str) -> float:
    named = column.roles.get(role, 0.0)
    if shape == "recurrent table":
        named = max(named, column.roles.get("status", 0.0))
    read = (
        event_meaning if shape == "event log" else status_meaning if role == "status" else recurrent_meaning
    )
    understood = share(column, read)
    few = len(column.counts) <= 12
    if named > _FIRM:
        sure = understood > 0.5 or named >= NAMED - 1 or (few and column.numeric < 0.5)
        return named + understood if sure else 0.0
    if shape == "event log" and column.roles.get("status", 0) > MAYBE and share(column, _is_yes_or_no) > 0.8:
        return _FIRM
    if column.roles.get("description", 0) > MAYBE or column.roles.get("mode", 0) > MAYBE:
        # Remarks that say only "failed" and "suspended" are the status.
        said = {meaning_of(text, "statuses") for text in column.counts}
        return NAMED + 0.3 if role == "status" and said == {"failure", "suspension"} else 0.0
    if words_of(column.header)[:1] == ("has",) and not named:
        return 0.0  # "Has heater" says yes or no of something else.
    if named < HINT and (
        column.numeric > 0.5 or share(column, lambda text: len(text) == 1 and text not in "FfSs") > 0.5
    ):
        return 0.0
    if (
        shape == "event log"
        and "mode" in column.roles
        and not share(column, lambda text: read(text) not in (None, "failure"))
    ):
        return 0.0
    return (
        _FIRM + understood + named / 10 if understood >= (0.5 if named else 0.8) and (few or named) else 0.0
    )


def _is_outcome(text: str) -> bool:
    return len(text) > 1 and bool(meaning_of(text, "statuses") or meaning_of(text, "events"))


def _is_yes_or_no(text: str) -> bool:
    return meaning_of(text, "statuses") in ("yes", "no")


def _is_unit(column: TableColumn) -> bool:
    return column.is_called("unit")


def _names_each_row(column: TableColumn, named: float) -> bool:
    """Tell whether a column holds serial numbers, which would make each part a component of its own."""
    numbered = share(column, lambda text: text[-1].isdigit()) > 0.9
    return len(column.counts) > max(0.8 * len(column.sample), 2) and (
        numbered or (named <= MAYBE and len(column.sample) > 8)
    )


def _may_be_a_position(text: str) -> bool:
    return len(text) <= 5 or (len(text) <= 14 and text[-1].isdigit()) or is_side(text)


def _name_score(column: TableColumn, role: str, named: float, shape: str, known: Known) -> float:
    listed = known.assets if role == "asset" else known.components if role == "component" else ()
    if listed and not column.is_running_number and share(column, lambda text: key_of(text) in listed) > 0.6:
        return max(named, MAYBE) + 3
    distinct, short = len(column.counts), share(column, lambda text: len(text) <= 14)
    if role == "position" and is_place(column):
        named = max(named, MAYBE - 0.5)
    if named <= HINT:
        return 0.0
    if (
        role in ("asset", "component")
        and share(column, lambda text: meaning_of(text, "units")) > 0.9
        and short
        and distinct < 3
    ):
        return named if named > MAYBE else 0.0
    if role == "component" and (column.is_running_number or (column.numeric > 0.9 and named <= MAYBE)):
        return 0.0
    if role == "position" and named <= MAYBE and (distinct > 24 or share(column, _may_be_a_position) < 0.7):
        return 0.0
    if role == "position" and column.is_running_number and len(column.sample) > 12:
        return 0.0
    if role == "mode" and named <= MAYBE and distinct > max(12, len(column.sample) / 4):
        return 0.0
    if role in ("asset", "component") and named < NAMED - 1 and share(column, _is_outcome) > 0.9:
        return 0.0
    if role == "component" and shape in ("life table", "batch list") and _names_each_row(column, named):
        return 0.0
    # Of two headers that could each be the vehicle or the component, the one with numbers is the vehicle.
    digits = 1.0 if _is_unit(column) else share(column, lambda text: any(letter.isdigit() for letter in text))
    if shape == "batch list" and not _is_unit(column):
        digits = 0.0
    return named + 0.2 * (digits if role == "asset" else 1 - digits if role == "component" else 0)


def assign(table: Table, shape: str, chosen: Mapping[str, str], known: Known = Known()) -> Roles:
    """Return the column for each role that a table of this shape has. The user's `chosen` headers come first."""
    roles, wanted = chosen_columns(table, chosen), SHAPE_ROLES[shape]
    for own, other in (("status", "event"), ("event", "status"), ("age", "odometer"), ("odometer", "age")):
        if own in wanted and other not in wanted and other in roles:
            roles.setdefault(own, roles[other])
    free = [role for role in wanted if chosen.get(role) != ""]
    roles = with_best_columns(table, roles, free, lambda column, role: _score(column, role, shape, known))
    if (
        shape in ("event log", "recurrent table")
        and "asset" not in {*roles, *chosen}
        and "component" not in chosen
    ):
        # Equipment or System with no other name beside it is the thing that is watched.
        either = roles.get("component")
        if either and either.roles.get("asset", 0) >= MAYBE - 0.5:
            roles["asset"] = roles.pop("component")
    return {role: roles[role] for role in wanted if role in roles}


def rivals(table: Table, shape: str, roles: Roles, role: str) -> list[TableColumn]:
    """Return the unused columns that suit a role as well as the one that has it."""
    best = _score(roles[role], role, shape, Known())
    spare = [column for column in table.columns if column not in roles.values() and column.sample]
    return [column for column in spare if 0 < best - 0.1 <= _score(column, role, shape, Known())]
