"""Is the column that is taken for the lives, or for the fault dates, really that?"""

import re

import pandas as pd

from depotrcm.records.faults.checks.dates import is_usage
from depotrcm.records.faults.checks.look import Look, is_calendar, noting
from depotrcm.records.faults.clues import is_just, says
from depotrcm.tables import MAYBE, NAMED, SheetTable, TableColumn, is_scattered, key_of, words_of

_MOST_ANSWERS, _LEAST_ROWS = 4, 12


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
    answers = {f"Life: {column.header}": {"columns": {"life": column.header}} for column in offered}
    return look.doubting(sheet, f"{why} Which column has the lives, if any has?", answers)


def _unlike_a_life(look: Look, sheet: SheetTable, life: TableColumn) -> str:
    header, named = life.header, life.roles.get("life", 0)
    if is_calendar(life):
        return f"{header} holds calendar years, not ages."
    between = is_just("".join(words_of(header)[:1]), "gap") and is_scattered(life)
    if says(header, "not_a_life") and named < NAMED - 1 and not between:
        return f"{header} does not sound like the age at which a part failed."
    if (
        not life.roles
        and (life.is_running_number or says(header, "identifier", "serial", "how_many"))
        and life.titles
    ):
        return f"{header} seems to number or count things."
    if not life.roles and look.dated and len(look.table.columns) > 3:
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
