"""A column that counts failures: among the parts inspected at an age, among the same parts, or of one asset."""

import numpy as np

from depotrcm.records.faults.checks.look import Look, mostly
from depotrcm.records.faults.checks.totals import age_columns, as_totals, is_whole, name_column
from depotrcm.records.faults.clues import says
from depotrcm.records.faults.columns.words import event_meaning
from depotrcm.tables import SheetTable, TableColumn, measure_of, share

_SHAPES = ("inspection counts", "cohort counts", "totals by asset")


def _failure_count(look: Look, sheet: SheetTable) -> TableColumn | None:
    if "failures" in look.chosen:
        return look.given("failures")
    for column in look.numeric:
        header = column.header
        how_many = says(header, "how_many") and says(header, "failure", "failures")
        named = how_many or says(header, "failures")
        if (
            named
            and not says(header, "not_failures")
            and is_whole(look, column)
            and column is not look.given("life")
        ):
            most = np.nanmax(look.numbers(column))
            # Under Failed, 1 and 2 may be the codes of a status.
            coded = most == 2 and header.lower().endswith("ed") and not how_many
            if look.options.shape in _SHAPES or (most > 1 and not coded) or (how_many and bool(look.dated)):
                return column
    return _within_the_count(look, sheet)


def _within_the_count(look: Look, sheet: SheetTable) -> TableColumn | None:
    """Return a column of whole numbers that never pass another's, where nothing says which parts failed."""
    roles = sheet.roles
    if sheet.shape != "life table" or "life" not in roles or roles.keys() & {"status", "to", "suspended"}:
        return None
    whole = [
        c
        for c in sheet.unused
        if c in look.numeric and not says(c.header, "group", "not_a_life") and is_whole(look, c)
    ]
    steps = np.diff(look.numbers(roles["life"]))
    # With no count, the table must at least have a row for each of a few ages.
    sizes = [roles["count"]] if "count" in roles else whole if len(look) <= 30 and (steps > 0).all() else []
    for column in whole:
        within = any(c is not column and not (look.numbers(column) > look.numbers(c)).any() for c in sizes)
        numbering = len(column.counts) == len(look) == np.ptp(look.numbers(column)) + 1
        if within and not numbering and np.nanmax(look.numbers(column)) > 1:
            return column
    return None


def counted_failures(look: Look, sheet: SheetTable) -> SheetTable:
    """Find totals by asset and counts at inspections, which a life table would take for so many parts."""
    roles, shape = sheet.roles, look.options.shape
    forced = shape in _SHAPES or bool(look.chosen.get("failures"))
    if not forced and (
        shape or "count" in look.chosen or sheet.shape not in (None, "life table", "batch list", "event log")
    ):
        return sheet
    if (failures := _failure_count(look, sheet)) is None:
        return sheet
    status = roles.get("status") or roles.get("event")
    if (
        not forced
        and status
        and status is not failures
        and (status.numeric > 0.5 or share(status, event_meaning) or look.said(status, "suspension").any())
    ):
        return sheet
    if "suspended" in roles:
        inspected = "count" in roles and (forced or says(roles["life"].header, "examined"))
        pins = {"life": roles["life"], "failures": failures, "count": None, "suspended": roles["suspended"]}
        return look.read_as("inspection counts", pins) if inspected else sheet
    name = name_column(look, sheet, failures)
    if (
        shape != "totals by asset"
        and (shape or name is None or "count" in look.chosen)
        and (found := _at_inspections(look, failures))
    ):
        return found
    if "to" in roles and not forced:
        return sheet
    found = as_totals(look, sheet, failures, name, forced)
    if found is sheet and sheet.shape == "life table" and failures in sheet.unused and not (name or status):
        return look.doubting(
            sheet,
            f"{failures.header} seems to count the parts that failed at each age, but none are listed that did not. "
            "If there are any, add rows or a column for them. Are these all the parts?",
            {"Yes: they all failed": {"columns": {"count": failures.header}}},
        )
    return found


def _size(look: Look, failures: TableColumn) -> TableColumn | None:
    """Return the column that may count the parts among which the failures are."""
    if look.chosen.get("count"):
        return look.given("count")
    sizes = [
        column
        for column in look.numeric
        if column is not failures
        and is_whole(look, column)
        and not (look.numbers(column) < look.numbers(failures)).any()
        and not measure_of(column.header).unit
        and not column.roles.keys() & {"life", "age"}
    ]
    named = [c for c in sizes if says(c.header, "examined", "at_risk", "how_many") or "count" in c.roles]
    return named[0] if named else sizes[0] if len(sizes) == 1 else None


def _at_inspections(look: Look, failures: TableColumn) -> SheetTable | None:
    if (size := _size(look, failures)) is None or not (ages := age_columns(look, failures, size)):
        return None
    pins = {"life": ages[0], "count": size, "failures": failures}
    found = look.read_as(look.options.shape or "inspection counts", pins)
    if look.options.shape:
        return found
    before, after = look.steps(found.roles.get("component"), by=look.numbers(ages[0]))
    seen, failed = look.numbers(size), look.numbers(failures)
    withdrawn = (seen - failed)[before] - seen[after]
    dwindling = mostly(withdrawn >= 0, 1)
    adding_up = mostly((seen[after] == seen[before]) & (failed[after] >= failed[before]), 1)
    if (len(before) > 2 and not withdrawn.any()) or (dwindling and says(size.header, "at_risk")):
        return look.read_as("cohort counts", pins)
    if says(size.header, "examined") and not dwindling and not adding_up:
        return found
    columns = {"count": size.header, "failures": failures.header}
    counting = says(failures.header, "failure", "failures")
    return look.doubting(
        found,
        f"Does each row count {failures.header} among other parts, inspected once at that age, or are the same "
        "parts followed from row to row?",
        {
            "Other parts in each row": {"shape": "inspection counts", "columns": columns},
            "The same parts": {"shape": "cohort counts", "columns": columns},
            "Neither: the ages are lives": {"columns": {"count": failures.header}}
            if counting
            else {"shape": "life table"},
        },
    )
