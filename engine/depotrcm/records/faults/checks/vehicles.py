"""Does the column that is taken for the vehicle name what failed?"""

import numpy as np

from depotrcm.records.faults.checks.dates import is_usage
from depotrcm.records.faults.checks.look import Look, is_calendar, middle, mostly, noting
from depotrcm.records.faults.clues import says
from depotrcm.records.faults.columns.proof import meter_remark
from depotrcm.tables import (
    MAYBE,
    NAMED,
    SHEET_NAME,
    SheetTable,
    share,
)

_FEW = 12
_LEAST_USAGE = 60


def weak_vehicle(look: Look, sheet: SheetTable) -> SheetTable:
    """Doubt a vehicle whose header hardly says so and whose values do not either."""
    if sheet.shape != "event log" or look.known.assets or "asset" in look.chosen or "progress" in sheet.roles:
        return sheet
    asset = sheet.roles["asset"]
    named, others = (
        asset.roles.get("asset", 0),
        [c for c in look.identifiers(sheet.roles)[1:] if len(c.counts) > 1],
    )
    others = [column for column in others if look.repeats(column)]
    numbered = share(asset, lambda text: any(map(str.isdigit, text))) > 0.8
    if asset.titles and named < MAYBE - 0.5 and not numbered and not says(asset.header, "equipment"):
        why = f"Nothing says that {asset.header} names vehicles."
    elif (
        asset.titles and len(asset.counts) == 1 and any(named <= MAYBE or "asset" in c.roles for c in others)
    ):
        why = f"{asset.header} is the same in every row."
    else:
        return sheet
    answers = {f"Vehicle: {c.header}": {"columns": {"asset": c.header}} for c in (*others[:2], asset)}
    answers["The sheet is one vehicle"] = {"columns": {"asset": SHEET_NAME}}
    return look.doubting(sheet, f"{why} Which column names what failed?", answers)


def vehicles_seen_once(look: Look, sheet: SheetTable) -> SheetTable:
    """A log gives lives only where a vehicle comes again, or its first day is known."""
    options = look.options
    known = (
        look.known.assets or "commissioned" in sheet.roles or options.records_from or options.original_parts
    )
    is_whole = len(look) == len(look.table)
    is_enough = len(look) >= _FEW or (len(look) > 1 and bool(meter_remark(sheet)))
    if sheet.shape != "event log" or known or not look.is_free("asset") or not (is_whole and is_enough):
        return sheet
    asset = sheet.roles["asset"]
    if len(look.steps(asset)[0]) or not asset.titles:
        return sheet
    others = [c for c in sheet.unused if c.dated <= 0.5 and look.repeats(c) and len(c.counts) > 1][:2]
    answers = {f"Vehicle: {c.header}": {"columns": {"asset": c.header}} for c in (*others, asset)}
    return look.doubting(
        sheet,
        f"No {asset.header} comes twice, and none has a date of entry into service, so no failure has a known age. "
        f"Add those dates, or say which column names the vehicle.{meter_remark(sheet)}",
        answers,
    )


def vehicle_names(look: Look, sheet: SheetTable) -> SheetTable:
    """Doubt a vehicle that may be who found the fault, or whose lives a column of ages belies."""
    roles = sheet.roles
    if sheet.shape != "event log" or look.known.assets or not look.is_free("life", "odometer"):
        return sheet
    asset, days = roles["asset"], look.days(roles["date"])
    before, after = look.steps(asset, by=days)
    log = {f"{asset.header:.20} is what failed": {"shape": "event log"}}
    for column in sheet.unused if "odometer" not in roles else ():
        aged = column.roles.get("age", 0) >= NAMED - 1 or says(column.header, "own_life")
        if (
            column.numeric < 0.8
            or is_calendar(column)
            or says(column.header, "not_a_life")
            or len(column.counts) < 3
        ):
            continue
        ages = look.numbers(column)
        if not aged and not (is_usage(column) and middle(ages) > _LEAST_USAGE):
            continue
        steps = (ages[after] - ages[before])[~np.isnan(ages[after] + ages[before])]
        if len(steps) >= 3 and mostly(steps >= 0, 0.85):
            if is_usage(column):
                sheet = noting(
                    sheet,
                    f"Ages are calendar time, though {column.header} rises like a meter (--column "
                    f'"odometer={column.header}").',
                )
        elif not _follows_the_gaps(look, sheet, ages):
            plain = (
                f"{column.header} is not the time between the rows of each {asset.header}. Is it each "
                "failed part's life, "
                f"or is {asset.header} the vehicle whose parts are followed by date?"
            )
            return look.doubting(
                sheet, plain, {f"Life: {column.header}": {"columns": {"life": column.header}}, **log}
            )
    if "asset" not in look.chosen and (
        says(asset.header, "finder") or share(asset, lambda text: says(text, "finder")) > 0.5
    ):
        others = [c for c in sheet.unused if c.dated <= 0.5 and look.repeats(c)][:3]
        answers = {f"Vehicle: {c.header}": {"columns": {"asset": c.header}} for c in (*others, asset)}
        return look.doubting(
            sheet, f"{asset.header} may name who found each fault. Which column names what failed?", answers
        )
    return sheet


def _follows_the_gaps(look: Look, sheet: SheetTable, ages: np.ndarray) -> bool:
    days = look.days(sheet.roles["date"])
    before, after = look.steps(
        *(sheet.roles.get(role) for role in ("asset", "component", "position")), by=days
    )
    gaps = days[after] - days[before]
    for own in (ages[after], ages[before]):
        rates = (own / np.where(gaps > 0, gaps, np.nan))[(gaps > 0) & (own > 0)]
        if len(rates) and mostly(np.abs(np.log(rates / middle(rates))) < 0.15, 0.7):
            return True
    return False


def travelling_parts(look: Look, sheet: SheetTable) -> SheetTable:
    """A log takes each part that is put on as new, which one that comes from another vehicle may not be."""
    for column in sheet.unused if sheet.shape == "event log" else ():
        if says(column.header, "serial") and len(column.counts) > 2:
            before, after = look.steps(column)
            vehicles = look.names(sheet.roles["asset"]).codes
            if (vehicles[before] != vehicles[after]).any():
                return noting(
                    sheet,
                    f"Some numbers under {column.header} come on several vehicles, but each part put on is taken as "
                    "new. To carry their ages over, list each fitting with when it began and ended.",
                )
    return sheet
