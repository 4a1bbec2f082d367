"""Which column of a worksheet has which role: by its header, as far as its cells bear that out."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from depotrcm.records.schedules.intervals import amount_of, interval_heading, read_interval, unit_of
from depotrcm.records.schedules.matrix import matrix_columns
from depotrcm.tables import (
    NAMED,
    PART_OF,
    Roles,
    Table,
    TableColumn,
    TableOptions,
    chosen_columns,
    found_in,
    key_of,
    measure_of,
    named_outright,
    plain,
    share,
    with_best_columns,
    words_of,
)

LEVELS = ("system", "subsystem", "assembly", "subassembly", "item")
SCORES = ("severity", "occurrence", "detection")
SURE = NAMED - 1
_SECTION = "schedule_roles"
# Roles whose cells are sentences, and those that several columns may share, as local and end effects do.
_PROSE = (
    "mode",
    "failure",
    "function",
    "effect",
    "cause",
    "task",
    "controls",
    "action",
    "standard",
    "context",
)
_SHARED = ("effect", "cause", "controls", "interval")
_PLAIN = (
    "mode", "task", "failure", "function", "effect", "cause", "unit", "interval", *SCORES, "controls", "action",
    "standard", "context", "type", "hours", "resource", "limits", "criteria", "source", "hidden", "safety",
    "quantity", "number", "depth",
)  # fmt: skip
_WHOLE_HEADER_ONLY = {
    "number",
    "depth",
    "description",
    "type",
    "unit",
    "safety",
    "hidden",
    "zone",
    "source",
    "quantity",
}
_LINKS = ("and", "of", "for", "on", "to", "per", "de", "del", "der", "des")
_ROWS_COMPARED = 3_000
_LEAST_SHARE, _LONGEST_RATING, _LONGEST_CODE = 0.6, 8, 4


@lru_cache(maxsize=5_000)
def roles_of(header: str) -> dict[str, float]:
    """Score a header: whole, then less its brackets, then by what precedes a slash, then by its chief word."""
    bare = re.sub(r"\([^)]*\)|\[[^\]]*\]|^\d+\.\s", " ", header)
    for loss, text in enumerate((header, bare, re.split("[/&]| and ", bare)[0])):
        if words_of(text) and (found := named_outright(text, _SECTION, NAMED - loss / 4)):
            return found
    if header.strip() == "#":
        return {"number": NAMED}
    if interval_heading(header):
        return {"matrix": NAMED - len(words_of(header)) / 100}
    words = words_of(bare)
    head = words[: next((place for place, word in enumerate(words) if place and word in _LINKS), None)]
    if len(head) > 8 or found_in(head, "schedule_headers", "foreign"):
        return {}
    named = [
        role
        for start, end, roles in found_in(head, _SECTION)
        for role in roles
        if role not in _WHOLE_HEADER_ONLY and len("".join(head[start:end])) > 1
    ]
    # "Failure" and "system" qualify other words more often than they head a column.
    firm = [role for role in named if role not in ("mode", "item", "task")]
    return dict.fromkeys((firm or named)[-1:], PART_OF)


def find_roles(table: Table, options: TableOptions) -> Roles:
    roles = chosen_columns(table, options.columns)
    refused = {role for role, header in options.columns.items() if not header}
    if matrix := [column for column in matrix_columns(table, options.words) if column not in roles.values()]:
        roles["matrix"] = replace(
            matrix[0], header=", ".join(c.header for c in matrix), sources=tuple(matrix)
        )
    free = replace(table, columns=tuple(column for column in table.columns if column not in matrix))
    roles = with_best_columns(free, roles, [role for role in _PLAIN if role not in refused], _suits)
    _share(free, roles, options.columns)
    _settle_intervals(free, roles, options.columns)
    _add_further_limits(free, roles, options.columns)
    _settle_subject(free, roles, options.columns)
    _settle_levels(free, roles, options.columns)
    return roles


def spare(table: Table, roles: Roles) -> list[TableColumn]:
    taken = {own.index for column in roles.values() for own in (column, *column.sources)}
    return [column for column in table.columns if column.index not in taken and column.sample]


def score_in(text: str) -> float | None:
    """Return the score in "7" or "4 - High"."""
    found = re.match(r"(\d{1,6}(?:[.,]\d{1,6})?)(?:$|\s*[-–:=(]?\s*[^\W\d]{2})", plain(text))
    return float(found[1].replace(",", ".")) if found else None


def is_coded(column: TableColumn) -> bool:
    """Tell whether the cells are numbers or codes, such as 4.1 or FM-07, and not words."""
    return share(column, re.compile(r"[A-Za-z]{0,4}[-_. ]?\d[\w./-]*$|[A-Z]$").match) > 0.8


def _readable(column: TableColumn) -> float:
    return share(column, read_interval)


def _names_units(column: TableColumn) -> bool:
    return share(column, lambda text: unit_of(plain(text).removesuffix("(s)"))) > _LEAST_SHARE


def _suits(column: TableColumn, role: str) -> float:
    named = column.roles.get(role, 0.0)
    if role == "unit":
        headed = named or column.roles.keys() & {"item", "interval", "type"} or not column.roles
        headed = headed and (named or _length(column) > 1)
        return NAMED + 1 if headed and _names_units(column) and not column.roles.get("interval") else 0.0
    scored = share(column, score_in) > _LEAST_SHARE
    if role == "controls" and "detection" in column.roles and not scored:
        return (PART_OF - 1) * (_length(column) > _LONGEST_RATING)
    if role == "depth":
        return named * (share(column, re.compile(r"1?\d$").match) == 1)
    if role == "number" and "item" in column.roles and key_of(column.header) == "item":
        return PART_OF * is_coded(column)
    if role in SCORES and not named and role == "severity" and "effect" in column.roles:
        return (PART_OF - 1) * (column.numeric > _LEAST_SHARE)
    if not named or not column.sample:
        return named / 4
    if role in _PROSE:
        return 0.0 if is_coded(column) or column.dated > _LEAST_SHARE else named
    if role in SCORES:
        return named if scored else (named - 2) * (role != "detection" and len(column.header) > 1)
    if role == "interval":
        return named + _readable(column) if column.dated <= _LEAST_SHARE or _readable(column) else 0.0
    if role in ("hours", "quantity"):
        return named * (share(column, re.compile(r"[\d.,]").match) > _LEAST_SHARE)
    return named


def _share(table: Table, roles: Roles, chosen: Mapping[str, str]) -> None:
    for role in _SHARED:
        if role in roles and role not in chosen:
            others = [column for column in spare(table, roles) if _suits(column, role) >= PART_OF - 1]
            if role == "interval":
                others = [column for column in others if _readable(column) or measure_of(column.header).unit]
            _join(roles, role, others)


def _join(roles: Roles, role: str, others: list[TableColumn]) -> None:
    own = list(roles[role].sources or [roles[role]]) if role in roles else []
    if others:
        columns = sorted([*own, *others], key=lambda column: column.index)
        header = " + ".join(column.header for column in columns)
        roles[role] = (
            replace(columns[0], header=header, sources=tuple(columns)) if columns[1:] else columns[0]
        )


def _settle_intervals(table: Table, roles: Roles, chosen: Mapping[str, str]) -> None:
    """Find intervals under other headers, and tell a task's frequency from a failure's."""
    if "interval" in chosen:
        return
    found = roles.get("interval")
    if found and "mode" in roles:
        unitless = not (_readable(found) or measure_of(found.header).unit or "unit" in roles)
        of_failure = unitless and (not roles.keys() & {"task"} or "freq" in found.header.casefold())
        if of_failure or not roles.keys() & {"task", "action", "controls", "type"}:
            del roles["interval"]
            if "occurrence" not in roles and "occurrence" not in chosen:
                roles["occurrence"] = found
            return
    if "mode" in roles and "task" not in roles:
        return
    others = [column for column in spare(table, roles) if not found and _is_interval(column)]
    others += [column for column in spare(table, roles) if column not in others and _is_unit_alone(column)]
    _join(roles, "interval", others)


def _add_further_limits(table: Table, roles: Roles, chosen: Mapping[str, str]) -> None:
    """A task may have a limit in distance and another in time. Whichever comes first makes it due."""
    if chosen.get("interval") == "" or ("mode" in roles and "task" not in roles):
        return
    if "limits" in roles and "limits" not in chosen and _is_further_limit(roles["limits"]):
        _join(roles, "interval", [roles.pop("limits")])
    if "hours" in roles and "hours" not in chosen and _is_further_limit(roles["hours"]):
        _join(roles, "interval", [roles.pop("hours")])
    if "interval" in roles and "interval" not in chosen:
        _join(roles, "interval", list(filter(_is_further_limit, spare(table, roles))))


def _is_further_limit(column: TableColumn) -> bool:
    """Tell a column of intervals from one of tolerances, of hours of work, or of what is left or due next."""
    words = words_of(column.header)
    if found_in(words, "schedule_headers", "planning") or found_in(words, "schedule_headers", "slack"):
        return False
    bounding = bool(found_in(words, "schedule_headers", "bound"))
    if share(column, amount_of) > _LEAST_SHARE:
        return bounding and measure_of(column.header).unit not in (None, "cycle", "hour")
    if share(column, _is_days_or_distance) <= _LEAST_SHARE:
        return False
    return bounding or (not column.roles and not found_in(words, "schedule_headers", "foreign"))


def _is_days_or_distance(text: str) -> bool:
    every = interval_heading(text)
    return len(text) > 1 and bool(every.km or every.days)


def _is_interval(column: TableColumn) -> bool:
    words = words_of(column.header)
    if column.roles.keys() - {"type", "item", "matrix"} or found_in(words, "schedule_headers", "planning"):
        return False
    return share(column, lambda text: len(text) > 1 and interval_heading(text)) > _LEAST_SHARE


def _is_unit_alone(column: TableColumn) -> bool:
    """Tell a column of intervals that is headed Months or km. One headed Hours is of work."""
    words = words_of(column.header)
    return len(words) == 1 and len(words[0]) > 1 and unit_of(words[0]) not in (None, "hour") and (
        column.numeric > _LEAST_SHARE and (words[0].endswith("s") or words[0] == "km")
    )  # fmt: skip


def _settle_subject(table: Table, roles: Roles, chosen: Mapping[str, str]) -> None:
    """Find the failure modes or the tasks where no header names them outright."""
    if "mode" not in roles and "mode" not in chosen and "failure" in roles and "failure" not in chosen:
        roles["mode"] = roles.pop("failure")
    if "task" in chosen:
        return
    if "task" in roles and roles["task"].sample:
        described = [column for column in spare(table, roles) if "description" in column.roles]
        if described and _length(roles["task"]) < _LONGEST_CODE:
            roles["task"] = described[0]
        return
    timed = "interval" in roles or "matrix" in roles
    worded = [column for column in spare(table, roles) if not is_coded(column) and column.dated < 0.5]
    described = [column for column in worded if "description" in column.roles]
    if "action" in roles and "action" not in chosen and (timed or "mode" not in roles):
        roles["task"] = roles.pop("action")
    elif "controls" in roles and "controls" not in chosen and timed:
        roles["task"] = roles.pop("controls")
    elif "mode" not in roles and timed:
        unknown = [column for column in worded if not column.roles and _length(column) > 12]
        if found := max(
            described or unknown * ("matrix" not in roles or len(worded) > 1), key=_length, default=None
        ):
            roles["task"] = found
    if "task" not in roles and timed and "type" in roles and "type" not in chosen:
        roles["task"] = roles.pop("type")


def _length(column: TableColumn) -> float:
    return sum(map(len, column.sample)) / max(len(column.sample), 1)


def _settle_levels(table: Table, roles: Roles, chosen: Mapping[str, str]) -> None:
    left = spare(table, roles)
    named = [column for column in left if "item" in column.roles and column.dated < 0.5]
    codes = [column for column in named if found_in(words_of(column.header), "schedule_headers", "code")]
    sure = [column for column in named if column not in codes and column.roles["item"] >= SURE]
    levels = sure or [column for column in named if column not in codes][:1]
    for code in codes:
        stem = words_of(code.header)[0]
        if twin := next((column for column in levels if words_of(column.header)[0] == stem), None):
            if twin is levels[-1]:
                roles["code"] = code
        elif not levels or (code.index < levels[0].index and len(code.counts) < len(code.sample)):
            levels.append(code)
    zones = [column for column in left if "zone" in column.roles]
    if not levels and "item" not in roles:
        levels = zones or [column for column in left if "description" in column.roles][:1]
        subject = min((roles[role].index for role in ("mode", "task", "matrix") if role in roles), default=0)
        levels = levels or [c for c in left if c.index < subject and not is_coded(c) and c.dated < 0.5][:1]
    elif zones and "zone" not in chosen:
        roles["zone"] = zones[0]
    if "item" in roles:
        levels = [column for column in levels if column.index < roles["item"].index]
    levels = _top_down(levels)
    if levels and "item" not in chosen:
        roles["item"] = levels.pop()
    roles |= zip((role for role in LEVELS[:-1] if role not in chosen), levels, strict=False)


def _top_down(levels: list[TableColumn]) -> list[TableColumn]:
    """Return the levels from left to right, unless the cells show that a later one groups an earlier one."""
    ordered: list[TableColumn] = []
    for column in sorted(levels, key=lambda column: column.index):
        place = len(ordered)
        while place and _groups(column, ordered[place - 1]):
            place -= 1
        ordered.insert(place, column)
    return ordered


def _groups(upper: TableColumn, lower: TableColumn) -> bool:
    above, below = as_above(upper), as_above(lower)
    nested = len(set(above)) < len(set(below)) == len(set(zip(above, below, strict=True)))
    return (
        nested
        and bool(lower.cells.filled[0])
        and not upper.header.casefold().startswith(("sub", "comp", "part"))
    )


def as_above(column: TableColumn) -> list[int]:
    """Return a number for each text in the first rows, with that above for a blank."""
    codes: list[int] = column.cells.take(slice(_ROWS_COMPARED)).labels()[0].tolist()
    for place in range(1, len(codes)):
        codes[place] = codes[place] or codes[place - 1]
    return codes
