"""Is the column that is taken for the lives, or for the fault dates, really that?"""

import re

import numpy as np
import pandas as pd

from depotrcm.base.arrays import Floats
from depotrcm.records.faults.checks.dates import is_usage
from depotrcm.records.faults.checks.look import Look, is_calendar, middle, mostly, noting
from depotrcm.records.faults.clues import is_just, says
from depotrcm.tables import (
    MAYBE,
    NAMED,
    SheetTable,
    TableColumn,
    is_scattered,
    key_of,
    measure_of,
    words_of,
)

_MOST_ANSWERS, _LEAST_ROWS, _HOURS_A_DAY = 4, 12, 24


def not_lives(look: Look, sheet: SheetTable) -> SheetTable:
    """Doubt a column that is taken for the lives only because it holds numbers."""
    life = sheet.roles.get("life")
    if sheet.shape != "life table" or not life or not look.is_free("life") or says(life.header, "own_life"):
        return sheet
    unlike, running = _unlike_a_life(look, sheet, life), _still_in_service(look, sheet, life)
    if not (why := unlike or running):
        return sheet
    if not unlike and _sizes_are_unrelated(look, sheet, life):
        return noting(sheet, f"{running} They are read as failures.")
    offered = [life, *(column for column in look.numeric if column in sheet.unused)][:_MOST_ANSWERS]
    answers: dict[str, dict[str, object]] = {
        f"Life: {c.header}": {"columns": {"life": c.header}} for c in offered
    }
    if look.dated:
        answers["None: each row is a dated event"] = {"shape": "event log"}
    return look.doubting(sheet, f"{why} Which column has the lives, if any has?", answers)


def _unlike_a_life(look: Look, sheet: SheetTable, life: TableColumn) -> str:
    header, named = life.header, life.roles.get("life", 0)
    if is_calendar(life):
        return f"{header} holds calendar years, not ages."
    between = is_just("".join(words_of(header)[:1]), "gap") and is_scattered(life)
    if says(header, "not_a_life") and named < NAMED - 1 and not between:
        return f"{header} does not sound like the age at which a part failed."
    numbering = life.is_running_number or (
        len(look) >= _LEAST_ROWS and mostly(np.diff(look.numbers(life)) == 1)
    )
    bare = not life.roles.keys() & {"life", "age", "odometer"}
    timed = "count" not in sheet.roles and any(
        measure_of(c.header).unit and c in look.numeric for c in sheet.unused
    )
    if life.titles and (
        (numbering and (bare or timed)) or (bare and says(header, "identifier", "serial", "how_many"))
    ):
        return f"{header} seems to number or count things."
    if says(header, "still_to_come") and named < NAMED - 1:
        return f"{header} sounds like what is left, and not like an age."
    if bare and look.dated and len(look.table.columns) > 3:
        return f"Nothing says that {header} is a life."
    rival = next((column for column in sheet.unused if is_usage(column) and named < MAYBE), None)
    return f"{rival.header} may be the life as well as {header}." if rival else ""


def _still_in_service(look: Look, sheet: SheetTable, life: TableColumn) -> str:
    """A register of parts or vehicles gives their ages too, and says nothing of failure."""
    roles = sheet.roles
    if roles.keys() & {"status", "mode", "suspended", "count"} or look.speaks_of_failure:
        return ""
    if due := next((column for column in sheet.unused if says(column.header, "still_to_come")), None):
        return f"With {due.header} and no status, the rows may be parts still in service, and not failures."
    kind = roles.get("component")
    if kind and kind.titles and len(look) >= _LEAST_ROWS and not look.repeats(kind):
        return f"Each {kind.header} comes once, with its {life.header}, and nothing says that it failed."
    asset = roles.get("asset")
    of_the_vehicle = max(life.roles.get(role, 0) for role in ("age", "odometer")) >= NAMED - 1
    if (
        asset
        and of_the_vehicle
        and asset.roles.get("asset", 0) >= NAMED - 1
        and "component" not in roles
        and not look.repeats(asset)
    ):
        return f"Each {asset.header} comes once, with its {life.header}, and nothing says that it failed."
    return ""


def _sizes_are_unrelated(look: Look, sheet: SheetTable, life: TableColumn) -> bool:
    """In a register of parts in service, what is left of each follows its age. A size as built does not."""
    ages = pd.Series(look.numbers(life))
    sizes = [column for column in sheet.unused if says(column.header, "still_to_come")]
    if not sizes or len(look) < _LEAST_ROWS or not is_scattered(life) or ages.is_monotonic_increasing:
        return False
    return all(
        is_just("".join(words_of(size.header)[:1]), "gauge")
        and len(set(look.numbers(size).tolist())) > 1
        and abs(ages.rank().corr(pd.Series(look.numbers(size)).rank())) < 0.4
        for size in sizes
    )


def numbered_columns(look: Look, sheet: SheetTable) -> SheetTable:
    """Headers that differ only in a number, as Failure 1 and Failure 2 do, put several records in one row."""
    for role in ("life", "date"):
        column = sheet.roles.get(role)
        if column is None or role in look.chosen or _stem(column) == key_of(column.header):
            continue
        if others := [other.header for other in sheet.unused if _stem(other) == _stem(column)]:
            return look.doubting(
                sheet,
                f"{column.header} and {', '.join(others[:3])} seem to hold several failures in one row. Give each "
                "a row of its own to use them all. Should only the first be read?",
                {f"Only {column.header}": {"columns": {role: column.header}}},
            )
    return sheet


def _stem(column: TableColumn) -> str:
    return re.sub(r"\d+", "", key_of(column.header))


def not_of_parts(look: Look, sheet: SheetTable) -> SheetTable:
    """Doubt a table of lives that is really a curve, or a list of how long each job took."""
    life = sheet.roles.get("life")
    if sheet.shape != "life table" or not life or not look.is_free("life") or len(look) < _LEAST_ROWS / 2:
        return sheet
    if sheet.roles.keys() & {"status", "count", "suspended"} or says(life.header, "own_life", "failure"):
        return sheet
    ages, why = look.numbers(life), ""
    even = mostly(np.isclose(np.diff(ages), middle(np.diff(ages))), 1)
    for column in sheet.table.columns:
        values = look.numbers(column) if column in look.numeric and column is not life else ages[:0]
        one_way = mostly(np.diff(values) > 0) or mostly(np.diff(values) < 0)
        if even and one_way and (values % 1 > 0).any() and column in sheet.unused:
            why = f"{life.header} runs in even steps beside {column.header}, like the points of a curve."
        elif column.numeric < 0.5 and says(column.header, "doer") and _within_a_day(life, ages):
            why = f"Beside {column.header}, {life.header} may be how long each job took."
    lives = {f"{life.header} is each part's life": {"columns": {"life": life.header}}}
    return look.doubting(sheet, f"{why} Is each row a failed part after all?", lives) if why else sheet


def _within_a_day(life: TableColumn, ages: Floats) -> bool:
    return measure_of(life.header) == measure_of("hours") and middle(ages) < _HOURS_A_DAY
