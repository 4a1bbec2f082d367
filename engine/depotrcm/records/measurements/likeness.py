"""Telling a measurement sheet from the other things that a depot writes down."""

import numpy as np

from depotrcm.base.errors import InputError
from depotrcm.records.measurements.headers import falls, hinted_measure, without_unit
from depotrcm.records.measurements.kind import (
    AGES,
    BY_VALUE,
    BY_VISIT,
    MEASUREMENTS,
    MeasurementOptions,
    ValueColumn,
    value_columns,
)
from depotrcm.tables import (
    Book,
    SheetTable,
    TableColumn,
    find_layout,
    named_outright,
    numbers_or_names,
    share,
    words_of,
)

_OF_FAULTS = {"life", "event", "mode", "count", "entry", "downtime", "cost"}
_OF_WORK = {"package", "task", "tasks", "exam", "interval", "frequency", "failure", "fault"}
_ROWS_LOOKED_AT = 2_000
# Larger numbers that rise from row to row are order numbers, dates or meters.
_LARGEST_MEASURE = 10_000
_NAMING = {"asset", "component", "position", "axle", "side"}


def likeness(book: Book) -> float:
    """Return how surely a book holds measurements, from 0 to 1.

    A fault book or a work sheet may well note a diameter, so their own columns speak against it.
    """
    try:
        sheets = find_layout(MEASUREMENTS, book, MeasurementOptions()).sheets
    except InputError:
        return 0.0
    scores = [(_likeness(sheet), len(sheet.table)) for sheet in sheets]
    logs = [len(sheet.table) for sheet in sheets if _names_events(sheet) and _likeness(sheet) < 0.5]
    best = max((score for score, _ in scores), default=0.0)
    # A fault book with a sheet of measurements at its back is still a fault book.
    return min(best, 0.45) if logs and _names_events(sheets[0]) and scores[0][0] < 0.5 else best


def _likeness(sheet: SheetTable) -> float:
    roles = sheet.roles
    if sheet.shape is None or not roles.keys() & AGES:
        return 0.0
    if sheet.shape == BY_VALUE:
        usual = share(roles["measure"], lambda text: hinted_measure(text) or without_unit(text)[1])
        return 0.97 if usual > 0.3 else 0.4 if _names_events(sheet) or _reads_meters(sheet) else 0.7
    values = [column for role, column in roles.items() if (own := ValueColumn.of(role)) and not own.bound]
    headed = [column for column in values if column.roles.get("wide")]
    if sheet.shape == BY_VISIT and len(headed) > 3:
        return 0.97
    filled = np.logical_or.reduce([column.cells.filled for column in values]).mean() > 0.8
    kinds = len(roles["component"].counts) if "component" in roles else 0
    placed = roles.keys() & {"position", "axle", "side"}
    several = kinds > 2 or (
        kinds == 2 and not placed and len(sheet.table) > 20 and not _drifts(sheet, values[0])
    )
    named = roles.keys() & {"position", "axle"} or ("asset" in roles and roles["asset"].roles.get("asset"))
    # A size that takes only a value or two is the part's type, and was not measured.
    nominal = all(len(column.counts) <= 2 and len(column.sample) >= 15 for column in values)
    if not filled or not named or several or (nominal and "side" not in roles):
        return 0.3
    if _names_events(sheet):
        return 0.7 if len(headed) > 1 and "side" in roles else 0.4
    if headed:
        return (
            0.95
            if any(falls(own.measure) is not None for own in value_columns(roles))
            or _drifts(sheet, headed[0])
            else 0.4
        )
    # In a dated log, numbers that rise may be a meter's. Those that fall at each position are wear.
    is_worn = placed and _drifts(sheet, values[0], falling=True)
    return 0.65 if is_worn or ("date" not in roles and _drifts(sheet, values[0])) else 0.2


def _names_events(sheet: SheetTable) -> bool:
    def names(column: TableColumn) -> bool:
        roles = named_outright(column.header, "roles").keys()
        censors = "date" not in sheet.roles and (
            "status" in roles or "censored" in named_outright(column.header, "headers")
        )
        return bool(censors or roles & _OF_FAULTS or _OF_WORK & set(words_of(column.header)))

    return any(
        names(column)
        for column in sheet.table.columns
        if not column.roles.get("wide") and column is not sheet.roles.get("stage")
    )


def _reads_meters(sheet: SheetTable) -> bool:
    return share(sheet.roles["measure"], lambda text: "odometer" in named_outright(text, "roles")) > 0.5


def _drifts(sheet: SheetTable, column: TableColumn, falling: bool = False) -> bool:
    """Tell whether a unit's values move one way from row to row, as wear does and a load or a price does not."""
    head = slice(0, _ROWS_LOOKED_AT)
    values = numbers_or_names(column.cells.take(head))
    if "asset" not in sheet.roles or not isinstance(values, np.ndarray):
        return False
    if np.nanmax(np.abs(values), initial=0) > _LARGEST_MEASURE:
        return False
    keys = [sheet.roles[role].cells.take(head).labels()[0] for role in sheet.roles.keys() & _NAMING]
    order = np.lexsort(keys)
    same = np.logical_and.reduce([np.diff(key[order]) == 0 for key in keys])
    steps = np.diff(values[order])[same]
    if falling:
        return len(steps) >= 5 and bool(
            (steps < 0).sum() > 4 * (steps > 0).sum() and (steps < 0).mean() > 0.4
        )
    return len(steps) >= 5 and max((steps > 0).mean(), (steps < 0).mean()) > 0.75 and bool(np.std(steps) > 0)
