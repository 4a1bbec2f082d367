"""Proposing a column for each role, by a few general rules: its header and its values must both agree."""

import re
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

from depotrcm.records.faults import is_site_code, likely_meaning
from depotrcm.tables import (
    MAYBE,
    NAMED,
    PART_OF,
    Layout,
    SheetTable,
    TableColumn,
    comes_again,
    holds_words,
    is_known_as,
    meaning_of,
    measure_of,
    mentions,
    numbers_the_rows,
    share,
    values_fit,
    words_of,
)

# What an agreeing header is worth where it only has a likely word, or only says "no." or "ID".
_LIKELY, _NUMBERED = PART_OF, 3.0
# The reader weighs more than a header, so its choice wins among equals.
_AS_READ = 2.0
_KIND_OF_THING = 0.5
_MOST_NUMBERS = 4
_FEW_EMPTY = 0.9
_LEAD_IN = re.compile(r"(number|no|name|id) of ")
_LINK = re.compile(r" (?:on|in|per|with|by|for|at) ")
_FIRST_YEAR, _LAST_YEAR = 1950, 2100
_MOST_DATES_IN_PARTS = 4


def _says(column: TableColumn, meaning: str) -> bool:
    return mentions(column.header, "likely_headers", meaning)


def may_hold(layout: Layout[Any], column: TableColumn, role: str) -> bool:
    """Tell whether a column's values are those of a role, whatever its header."""
    holds = layout.kind.roles[role].holds
    if not column.sample or not values_fit(column, holds):
        return False
    if holds == "word":
        is_varied = len(column.counts) > 1 or not column.cells.filled.all()
        return holds_words(column) and (is_varied or bool(column.roles) or _says(column, "event"))
    if holds == "date":
        if layout.kind.name == "faults" and _says(column, "summary"):
            return False
        return column.dated > 0.5 or _says(column, "date") or role in column.roles
    if role == "component":
        return comes_again(column) and (column.numeric < 0.5 or role in column.roles)
    if role == "asset" and "date" in layout.columns and not (column.is_named_outright or _says(column, role)):
        return comes_again(column) and not numbers_the_rows(column) and not column.is_running_number
    return not (layout.kind.roles[role].is_numeric and column.is_running_number)


def suitability(layout: Layout[Any], sheet: SheetTable, column: TableColumn, role: str) -> float:
    """Return how well a column suits a role. It is 0 unless both its header and its values agree."""
    is_read = sheet.roles.get(role) is column
    if is_read and is_known_as(layout.kind, column, role) and role not in ("asset", "event"):
        return 2 * NAMED * (values_fit(column, layout.kind.roles[role].holds))
    if not may_hold(layout, column, role):
        return 0.0
    holds = layout.kind.roles[role].holds
    named = column.roles.get(role, 0.0)
    if holds == "name":
        score = _name_suitability(sheet, column, role, named)
    elif holds == "word":
        score = _word_suitability(layout, sheet, column, is_read)
    elif holds == "date":
        score = max(named, _LIKELY * _says(column, role), 1.0 * (role == "date"))
    elif holds == "text":
        score = max(named, 1.0 * is_read)
    else:
        score = _amount_suitability(column, role, named)
    return score + _AS_READ * is_read if score else 0.0


def _subject(header: str) -> str:
    """Return what a header is about: the riders, in "Number of riders on the tram"."""
    text = _LEAD_IN.sub("", " ".join(words_of(header)))
    return _LINK.split(text)[0]


def _name_suitability(sheet: SheetTable, column: TableColumn, role: str, named: float) -> float:
    if role in ("package", "task") and named < NAMED - 1:
        return _work_suitability(column)
    if role not in ("asset", "component"):
        return max(named, _LIKELY * _says(column, role), float(sheet.roles.get(role) is column))
    if named < NAMED - 1 and _says(column, "other"):
        return 0.0
    is_likely = mentions(_subject(column.header), "likely_headers", role)
    score = max(named if named >= MAYBE - 1 else 0.0, _LIKELY * is_likely)
    if role == "component":
        is_count = column.numeric > 0.5 and not _is_numbered(column)
        return 0.0 if is_count else score or _LIKELY * _names_parts(column)
    is_coded = share(column, lambda text: any(map(str.isdigit, text))) > 0.8
    if not score:
        return _NUMBERED if is_coded and _is_numbered(column) else 0.0
    rivals = [other for other in sheet.table.columns if other is not column and _may_number_vehicles(other)]
    if not is_coded and any(len(other.counts) > len(column.counts) for other in rivals):
        return _KIND_OF_THING  # It names kinds of thing, and the other column each one of them.
    return score + 1 if is_coded else score


def _names_parts(column: TableColumn) -> bool:
    """Tell whether most of a column's few entries are the bare names of common parts, such as Brakes or Door."""
    parts = [text for text in column.counts if meaning_of(text, "likely_words") == "part"]
    return holds_words(column) and len(parts) > max(1, len(column.counts) / 3)


def _work_suitability(column: TableColumn) -> float:
    """The work is named in words, under a header that speaks of it or of its type."""
    if column.numeric + column.dated > 0.5 or _is_numbered(column):
        return 0.0
    return _LIKELY * _says(column, "package") + _NUMBERED * _says(column, "event")


def _is_numbered(column: TableColumn) -> bool:
    is_count = _LEAD_IN.match(" ".join(words_of(column.header)))
    return not is_count and (_says(column, "identifier") or column.header.casefold().endswith("id"))


def _may_number_vehicles(column: TableColumn) -> bool:
    repeats = len(column.counts) <= len(column.sample) / 2
    return repeats and _is_numbered(column) and not _says(column, "other") and values_fit(column, "name")


def _word_suitability(layout: Layout[Any], sheet: SheetTable, column: TableColumn, is_read: bool) -> float:
    """Return how surely a column sorts the rows into failures and others."""
    if layout.kind.name != "faults":
        return float(is_read)
    is_of_parts = layout.shape not in (None, "event log")
    if is_of_parts and "mode" in column.roles and column.cells.filled.mean() < _FEW_EMPTY:
        return _LIKELY  # Only a part that failed has a cause.
    is_headed = _says(column, "event") or bool(column.roles.keys() & {"event", "status"})
    if words_of(column.header)[:1] == ("has",) or (column.numeric > 0.5 and not is_read):
        return 0.0
    if share(column, is_site_code) > 0.5 and not _says(column, "asset"):
        return _LIKELY
    is_flag = share(column, lambda word: meaning_of(word, "statuses") in ("yes", "no")) > 0.9
    if is_flag and not (_says(column, "faults") or column.roles.get("status", 0) > MAYBE):
        return 0.0
    meanings = {likely_meaning(word, layout.shape, column.header) for word in column.counts} - {None}
    if column.roles.get("mode", 0) > MAYBE and not meanings & {"suspension", "replacement"}:
        return 0.0  # It says how each row failed, and not whether.
    if not is_of_parts and _is_list_of_faults(sheet):
        # What was found or done about a fault does not make it less of one. Only planned work does.
        return _LIKELY if is_headed and {"failure", "replacement"} <= meanings else 0.0
    if is_headed and (len(meanings) > 1 or meanings & {"failure", "repair"}):
        return _LIKELY + len(meanings)
    return _LIKELY if "failure" in meanings and len(meanings) > 1 else float(is_read)


def _is_list_of_faults(sheet: SheetTable) -> bool:
    dates = [column.header for column in sheet.table.columns if column.dated > 0.5]
    return any(mentions(title, "likely_headers", "faults") for title in (sheet.name, *dates))


def _amount_suitability(column: TableColumn, role: str, named: float) -> float:
    if role in ("life", "age"):
        is_share = share(column, lambda text: text.startswith(("0.", "0,"))) > 0.9
        has_unit = measure_of(column.header).unit is not None
        return (
            0.0
            if is_share
            else max(named * (named >= MAYBE), _LIKELY * (_says(column, "life") and has_unit), 1.0 * has_unit)
        )
    return max(named if named >= MAYBE else 0.0, _LIKELY * _says(column, role))


def best_column(
    layout: Layout[Any], sheet: SheetTable, role: str, taken: Mapping[str, str]
) -> TableColumn | None:
    """Return the column to propose for a role. `taken` gives the header of each role that is answered."""
    read = sheet.roles.get(role)
    if read is not None and read not in sheet.table.columns:
        return read  # The reader has made it from several columns.
    free = [column for column in sheet.table.columns if column.header not in taken.values()]
    scores = [suitability(layout, sheet, column, role) for column in free]
    if any(scores):
        return free[scores.index(max(scores))]
    return next(dates_in_parts(sheet), None) if role == "date" else None


def dates_in_parts(sheet: SheetTable) -> Iterator[TableColumn]:
    """Yield each way to make a date from a column of years, one of months and one of days, the nearest first."""

    def within(least: int, most: int) -> list[TableColumn]:
        def fits(text: str) -> bool:
            return text.isascii() and text.isdigit() and len(text) <= 4 and least <= int(text) <= most

        columns = sheet.table.columns
        return [column for column in columns if share(column, fits) > 0.95 and not column.is_running_number]

    def distance(parts: tuple[TableColumn, ...]) -> tuple[int, int]:
        year, month, day = (column.index for column in parts)
        return max(year, month, day) - min(year, month, day), abs(month - year)

    found = product(within(_FIRST_YEAR, _LAST_YEAR), within(1, 12)[:12], within(1, 31)[:12])
    for parts in sorted((own for own in found if own[1] is not own[2]), key=distance)[:_MOST_DATES_IN_PARTS]:
        if joined := sheet.table.column(" + ".join(column.header for column in parts)):
            yield joined


def likely_shape(layout: Layout[Any], sheet: SheetTable) -> str | None:
    """Return the shape to propose for a table of faults, or None where it seems to hold nothing to import.

    The reader's own shape stands where the columns that it rests on suit their roles.
    """

    def suits(role: str) -> float:
        return max((suitability(layout, sheet, column, role) for column in sheet.table.columns), default=0.0)

    is_dated = best_column(layout, sheet, "date", {}) is not None
    if _is_borne_out(layout, sheet, is_dated):
        return sheet.shape
    if suits("failures") and suits("life") and not is_dated:
        return "totals by asset"
    if suits("life") >= _LIKELY and (is_dated or _is_about_lives(sheet)):
        return "life table"
    dates = [column for column in sheet.table.columns if column.dated > 0.5]
    if len(dates) > 1 and suits("commissioned") and sheet.shape and not suits("asset"):
        return "batch list"
    if is_dated:
        is_bare_meter = sheet.doubt and sheet.roles.keys() == {"date", "asset", "odometer"}
        return None if is_bare_meter else "event log"
    return "life table" if suits("life") and _is_about_lives(sheet) else None


def _tells_of_failure(sheet: SheetTable) -> bool:
    """Tell whether a name, a header or many entries speak of anything that failed or was repaired."""
    columns = sheet.table.columns
    titles = (sheet.name, *(column.header for column in columns))
    if any(mentions(title, "likely_headers", "faults") for title in titles):
        return True
    worded = [column for column in columns if column.numeric + column.dated < 0.5]
    return any(
        share(column, lambda text: likely_meaning(text, None, "") in ("failure", "repair") and len(text) > 1)
        > 0.1
        for column in worded
    )


def _is_about_lives(sheet: SheetTable) -> bool:
    """A table of many columns of numbers holds readings of sensors or results, even where one of them is a time."""
    numbers = [column for column in sheet.table.columns if column.numeric > 0.5 and len(column.counts) > 2]
    return len(numbers) <= _MOST_NUMBERS and ("status" in sheet.roles or _tells_of_failure(sheet))


def is_likely_work(sheet: SheetTable) -> bool:
    """Tell whether dated rows speak of services and checks, and hardly of anything that failed."""
    columns = sheet.table.columns
    named = any(_work_suitability(column) >= _LIKELY for column in columns)
    has_parts = any("component" in column.roles for column in columns)
    has_codes = any(share(column, is_site_code) > 0.5 for column in columns)
    return named and not has_parts and not has_codes and not _tells_of_failure(sheet)


def _is_borne_out(layout: Layout[Any], sheet: SheetTable, is_dated: bool) -> bool:
    roles = sheet.roles
    if sheet.shape == "event log":
        return "asset" in roles and len(roles["asset"].counts) < len(roles["asset"].sample)
    if sheet.shape == "totals by asset":
        return not (is_dated and numbers_the_rows(sheet.table.columns[0]))
    if sheet.shape == "life table" and "life" in roles and roles["life"].titles:
        # Beside dates, a bare "Hours" or "Duration" is more often the length of a job.
        least = MAYBE + _AS_READ if is_dated else 0.0
        is_alone = len(sheet.table.columns) == 1 or ("status" in roles and len(sheet.table.columns) <= 3)
        score = suitability(layout, sheet, roles["life"], "life")
        return is_alone or score >= NAMED or (score > least and _is_about_lives(sheet))
    return sheet.shape is not None
