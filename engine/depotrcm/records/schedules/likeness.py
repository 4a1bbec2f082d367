"""Telling an FMEA or a task list from a fault book, which may have many of the same headers."""

from collections.abc import Sequence

from depotrcm.base.errors import InputError
from depotrcm.records.schedules.columns import LEVELS, SCORES, SURE, as_above, is_coded, roles_of
from depotrcm.records.schedules.intervals import read_interval
from depotrcm.records.schedules.kind import WORKSHEETS, ScheduleOptions
from depotrcm.tables import (
    Book,
    SheetTable,
    TableColumn,
    find_layout,
    found_in,
    is_scattered,
    measure_of,
    named_outright,
    share,
    words_of,
)

_SURELY, _LIKELY, _UNLIKELY = 0.9, 0.7, 0.2
_HEADER_ROWS = 12
_OF_LIVES = {"life", "age", "odometer", "from", "to", "entry", "downtime"}


def likeness(book: Book) -> float:
    """Return how surely a book is a worksheet. One sheet that records what happened makes it a fault book."""
    try:
        layout = find_layout(WORKSHEETS, book, ScheduleOptions())
    except InputError:
        return 0.0
    best = max(layout.main, key=lambda sheet: (_of_sheet(sheet), len(sheet.table)), default=None)
    if best is None:
        return 0.0
    logs = [s for s in layout.sheets if s is not best and _of_sheet(s) < _LIKELY and _tells_of_events(s)]
    return _UNLIKELY if any(len(log.table) > len(best.table) for log in logs) else _of_sheet(best)


def has_headers(rows: Sequence[Sequence[str]]) -> bool:
    """Tell whether copied cells come with the headers of an FMEA or a task list."""
    for row in rows[:_HEADER_ROWS]:
        named = [role for text in row for role, score in roles_of(text).items() if score >= SURE]
        if (
            len(set(named)) > 1
            and len(named) > len(list(filter(None, row))) / 2
            and {"mode", "task", "interval", "matrix"} & set(named)
        ):
            return True
    return False


def _of_sheet(sheet: SheetTable) -> float:
    roles = sheet.roles
    timed = [
        roles.get("interval") or _only_numbers(sheet),
        *(roles["matrix"].sources if "matrix" in roles else ()),
    ]
    interval = roles.get("interval")
    # Four intervals may well all differ. A column that is headed so, beside tasks, holds no lives.
    is_plan = (
        interval and "task" in roles and all(roles[r].roles.get(r, 0) >= SURE for r in ("task", "interval"))
    )
    if sheet.shape is None or (any(map(is_scattered, filter(None, timed))) and not is_plan):
        return 0.0
    scores = sum(role in roles and roles[role].numeric > 0.5 for role in SCORES)
    ranked = scores == len(SCORES) or any("priority" in column.roles for column in sheet.table.columns)
    if "mode" in roles and ranked and not (_tells_of_events(sheet) and _repeats(sheet, "mode")):
        return _SURELY
    if _tells_of_events(sheet):
        plan = (
            _has_intervals(sheet) and "task" in roles and "mode" not in roles and not _repeats(sheet, "task")
        )
        return _LIKELY if plan and not _is_log(sheet) else _UNLIKELY
    if _has_intervals(sheet):
        return _SURELY
    if "mode" in roles:
        analysed = roles.keys() & {"function", "failure", "effect", "cause", "controls", "action", "task"}
        return _LIKELY if (analysed or scores) and not _has_lives(sheet) else _UNLIKELY
    named = "task" in roles and roles["task"].roles.get("task", 0) >= SURE
    dated = any(column.dated > 0.5 for column in sheet.table.columns)
    return 0.6 if named and not _has_lives(sheet) and not dated else _UNLIKELY


def _only_numbers(sheet: SheetTable) -> TableColumn | None:
    """Return the column of hours, where nothing else is there but the words of a task."""
    return sheet.roles.get("hours") if sheet.roles.keys() <= {"hours", "task"} else None


def _has_intervals(sheet: SheetTable) -> bool:
    roles = sheet.roles
    if "matrix" in roles:
        known = [
            column
            for column in roles["matrix"].sources
            if column.numeric < 0.5 or set(column.counts) == {"1"}
        ]
        return sum(bool(column.sample) for column in known) > 0 and len(known) > 1 and not _has_lives(sheet)
    if (column := roles.get("interval")) is None:
        return False
    worded = share(column, read_interval) > 0.5 and column.numeric < 0.5
    tasked = "task" in roles and column.roles.get("interval", 0) > 0
    if worded and ("task" in roles or not _has_lives(sheet)):
        return True
    # A list of lives names its parts by number, or the same one again and again.
    item = roles.get("item")
    listed = item and not is_coded(item) and len(item.counts) == len(item.sample) and "mode" not in roles
    if listed and column.roles.get("interval", 0) >= SURE and measure_of(column.header).unit:
        return "interval" in column.header.casefold() or not _has_lives(sheet)
    return tasked or ("task" in roles and not _has_lives(sheet))


def _event_dates(sheet: SheetTable) -> list[TableColumn]:
    return [
        column
        for column in sheet.table.columns
        if column.dated > 0.5
        and column is not sheet.roles.get("number")
        and not found_in(words_of(column.header), "schedule_headers", "planning")
    ]


def _tells_of_events(sheet: SheetTable) -> bool:
    """Tell whether the rows have dates of their own. One date on them all is that of the analysis."""
    dated = [column for column in sheet.table.columns if column.dated > 0.5 and len(column.counts) > 1]
    analysed = sheet.roles.keys() & {"function", "failure", "controls", "interval", "matrix", *SCORES[1:]}
    return any(column in _event_dates(sheet) or not analysed for column in dated)


def _is_log(sheet: SheetTable) -> bool:
    """Tell whether a column says outright when each row happened, and no two rows need share a task."""
    return any("date" in named_outright(column.header, "roles") for column in _event_dates(sheet))


def _has_lives(sheet: SheetTable) -> bool:
    """Tell whether a column of numbers could give ages: one that a fault book names, or one that has a unit."""
    own = {
        c.index for role in ("interval", "matrix") if (f := sheet.roles.get(role)) for c in (f, *f.sources)
    }
    for column in sheet.table.columns:
        if column.numeric > 0.5 and (column.index not in own or "task" not in sheet.roles):
            if named_outright(column.header, "roles").keys() & _OF_LIVES:
                return True
            of_work = column is sheet.roles.get("hours") and "task" in sheet.roles
            timed = column is sheet.roles.get("hours") or (len(column.header) > 1 and _is_measure(column))
            if timed and not of_work:
                return True
    return False


def _is_measure(column: TableColumn) -> bool:
    rated = {"rate", "mtbf", "mttf", "mttr", "mission", "per"} & set(words_of(column.header))
    return measure_of(column.header).unit is not None and not rated and "matrix" not in column.roles


def _repeats(sheet: SheetTable, role: str) -> bool:
    """Tell whether the same thing is said of the same item again and again, as in a log."""
    codes = [as_above(sheet.roles[own]) for own in (*LEVELS, role) if own in sheet.roles]
    return len(set(zip(*codes, strict=True))) < 0.6 * len(codes[0])
