"""Rows that each sum up an asset: so many failures in so much time, which gives a rate and no life."""

import numpy as np

from depotrcm.records.faults.checks.ages import rises
from depotrcm.records.faults.checks.dates import is_usage
from depotrcm.records.faults.checks.look import Look, is_calendar, middle, mostly, noting
from depotrcm.records.faults.clues import says
from depotrcm.tables import MAYBE, SHEET_NAME, SheetTable, TableColumn, measure_of, numbers_the_rows, share

_MOST_USUAL = 200


def is_whole(look: Look, column: TableColumn) -> bool:
    values = look.numbers(column)
    values = values[~np.isnan(values)]
    return len(values) > 0 and bool(((values >= 0) & (values % 1 == 0)).all())


def age_columns(look: Look, failures: TableColumn, *besides: TableColumn | None) -> list[TableColumn]:
    """Return the columns that may hold an age or a time in service."""
    if given := look.given("life"):
        return [given]
    numbers = [
        column
        for column in look.numeric
        if column not in (failures, *besides)
        and not says(column.header, "not_a_life")
        and "%" not in column.header
        and not is_calendar(column)
    ]
    named = [c for c in numbers if c.roles.keys() & {"life", "age", "odometer"} or measure_of(c.header).unit]
    return named or [
        column for column in numbers if not column.roles and not says(column.header, "identifier")
    ]


def name_column(look: Look, sheet: SheetTable, failures: TableColumn) -> TableColumn | None:
    """Return the column that names what each row is of."""
    roles = {role: c for role, c in sheet.roles.items() if role in ("asset", "component", "life", "count")}
    texts = [
        c
        for c in look.table.columns
        if c.sample and c.numeric < 0.5 >= c.dated and "description" not in c.roles
    ]
    named = [
        c
        for c in look.identifiers(roles, failures)
        if c.numeric < 0.5 or c.roles or says(c.header, "identifier")
    ]
    candidates = [
        c for c in (*named, *texts) if not (look.dated and numbers_the_rows(c) and not c.roles.get("asset"))
    ]
    return next((c for c in candidates if c is roles.get("asset") or look.dated or not look.repeats(c)), None)


def as_totals(
    look: Look, sheet: SheetTable, failures: TableColumn, name: TableColumn | None, forced: bool
) -> SheetTable:
    """Return the table as totals where nothing else fits, as it was where totals do not, and else ask."""
    ages = age_columns(look, failures, name)
    if look.dated and not look.given("life"):
        ages = [column for column in ages if is_usage(column) or measure_of(column.header).unit]
    if not ages and not look.dated:
        return sheet
    found = look.read_as("totals by asset", _pins(look, sheet, name, ages) | {"failures": failures})
    if len(ages) > 1 and (forced or name):
        answers = {c.header: {"shape": "totals by asset", "columns": {"life": c.header}} for c in ages[:4]}
        return look.doubting(found, f"Each row counts {failures.header}. In what time or distance?", answers)
    for column in [c for c in found.unused if c.roles.get("count", 0) >= MAYBE and c.numeric > 0.5][:1]:
        found = noting(
            found, f"{column.header} is not used, so each row's time must be that of all its units together."
        )
    stated = bool(ages) and says(ages[0].header, "own_life")
    if not forced and name is None and not look.dated and (stated or _is_sorted(look, sheet, ages[0])):
        return sheet
    if not forced and stated and sheet.roles.get("count") is not failures:
        return sheet
    dated = sheet.shape in ("event log", "batch list")
    sure = not stated and bool(name or look.dated) and (not dated or _is_period(look, sheet, failures, name))
    return found if forced or sure or sheet.shape is None else _ask(look, sheet, failures)


def _pins(
    look: Look, sheet: SheetTable, name: TableColumn | None, ages: list[TableColumn]
) -> dict[str, TableColumn | str | None]:
    coded = name is not None and share(name, lambda text: text[-1].isdigit() or len(text) < 3) >= 0.8
    asset = name if coded or name is not sheet.roles.get("component") else None
    pins = {"asset": SHEET_NAME if name is None and look.dated else asset, "life": None, "odometer": None}
    if ages and name and look.repeats(name) and rises(look, look.numbers(ages[0]), name):
        return pins | {"odometer": ages[0], "commissioned": None}
    return pins | {"life": ages[0], "commissioned": None, "date": None} if ages else pins


def _is_sorted(look: Look, sheet: SheetTable, age: TableColumn) -> bool:
    """Counts of parts by their age come in order, and a few rows may by chance."""
    before, after = look.steps(sheet.roles.get("component"))
    steps = look.numbers(age)[after] - look.numbers(age)[before]
    return len(look) < 5 or mostly(steps >= 0) or mostly(steps <= 0)


def _is_period(look: Look, sheet: SheetTable, failures: TableColumn, name: TableColumn | None) -> bool:
    """Tell whether a dated row sums up a time, as one with no failures must."""
    once = (
        name is not None
        and not look.repeats(name)
        and "commissioned" in sheet.roles
        and name is not sheet.roles.get("component")
    )
    return once or bool((look.numbers(failures) == 0).any())


def _ask(look: Look, sheet: SheetTable, failures: TableColumn) -> SheetTable:
    return look.doubting(
        sheet,
        f"Is {failures.header} each asset's total of failures in its time in service? That gives a rate, but no life.",
        {
            "A total for the asset": {"shape": "totals by asset", "columns": {"failures": failures.header}},
            "No: each row gives a life": {"shape": sheet.shape},
        },
    )


def unexplained_count(look: Look, sheet: SheetTable) -> SheetTable:
    """Ask about small whole numbers beside named assets, which would otherwise be so many parts or be passed over."""
    roles, count = sheet.roles, sheet.roles.get("count")
    if roles.keys() & {"status", "suspended"} or not look.is_free("life", "failures", "status", "count"):
        return sheet
    if sheet.shape == "batch list":
        return _ask(look, sheet, count) if count and says(roles["date"].header, "latest") else sheet
    life = roles.get("life")
    if sheet.shape != "life table" or life is None or life.roles.get("life", 0) > MAYBE:
        return sheet
    for column in (*sheet.unused, *filter(None, [count])):
        name = name_column(look, sheet, column) if _may_count(look, column, life) else None
        if name and not look.repeats(name) and (column is not count or (look.numbers(column) == 0).any()):
            return _ask(look, sheet, column)
    return sheet


def _may_count(look: Look, column: TableColumn, life: TableColumn) -> bool:
    if (
        column not in look.numeric
        or measure_of(column.header).unit
        or says(column.header, "group", "not_a_life")
    ):
        return False
    small = middle(look.numbers(column)) < min(middle(look.numbers(life)) / 10, _MOST_USUAL)
    return small and len(column.counts) > 2 and is_whole(look, column)
