"""The rows of a sheet of work or of readings, as plain lines. What their names mean is for the project to say."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from depotrcm.base import clock
from depotrcm.base.arrays import Floats, Places
from depotrcm.base.progress import Progress
from depotrcm.base.units import Unit
from depotrcm.records.work.columns import weighed_columns
from depotrcm.records.work.dates import (
    above_column,
    kind_of_column,
    names_a_plan,
    planning_title,
    says_done,
    tells_of_last,
)
from depotrcm.records.work.distances import (
    is_distance_run,
    is_present_odometer,
    kilometres,
    look_like_distances_run,
    look_like_todays,
)
from depotrcm.records.work.grids import GridSheet
from depotrcm.records.work.kinds import WorkOptions
from depotrcm.records.work.statements import Kind, Statement, StrayDefect, defect_told
from depotrcm.records.work.words import DONE
from depotrcm.tables import (
    Layout,
    Names,
    Question,
    Rows,
    SheetTable,
    TableColumn,
    apply_filters,
    dates_in,
    day_number,
    meaning_of,
    numbers_in,
    screen,
)

_WRITTEN_DATE = re.compile(r"\b(\d{4}-\d\d?-\d\d?|\d\d?[./] ?\d\d?[./] ?\d{4}|\d\d? [^\W\d]{3,10} \d{4})\b")


class WorkLine(NamedTuple):
    """A row, at its `place` among the rows. `statements` are its cells that bear on whether the work was done.

    It is the `last_done` where its sheet's headers say that they list last completions.
    """

    place: int
    vehicle: str
    date: date
    odometer: float | None
    package: str = ""
    task: str = ""
    item: str = ""
    position: str = ""
    reading: float | None = None
    by: str = ""
    note: str = ""
    statements: tuple[Statement, ...] = ()
    last_done: bool = False


@dataclass(frozen=True, eq=False)
class Lines:
    """`rows` has the wrong ones set aside. `assumed_km` is the header of odometers that nothing gives a unit.

    `defects` are those that the rows tell of, by place, whether or not the row can be used.
    """

    rows: Rows
    lines: list[WorkLine]
    assumed_km: str
    defects: dict[int, StrayDefect]


def read_lines(
    layout: Layout[WorkOptions], fleet: Iterable[str], unit: Unit | None, progress: Progress
) -> Lines:
    """Return a line for each row that can be read.

    `unit` is that of the project's odometers so far, which holds unless the sheet or the user names another.
    """
    rows = Rows([layout], layout.kind.name, False, progress)
    rows.warnings += layout.confirm()
    screen(rows)
    apply_filters(rows)
    is_work, wanted = "package" in layout.kind.roles, np.flatnonzero(rows.used)
    days = _days_of_work(rows) if is_work else _days_of_readings(rows)
    vehicles = rows.names("asset", fleet)
    rows.require_name("asset", vehicles, "vehicle")
    km, is_assumed = kilometres(rows, layout.options.unit, unit)
    km = np.where(rows.used, km, np.nan)
    if "odometer" not in layout.options.columns:
        km = _odometers_at_work(rows, vehicles.codes, days, km) if is_work else km
        if not is_work:
            _ask_about_distances_run(rows, vehicles.codes, days, km)
    more = _work_columns(rows, layout.options) if is_work else []
    used = np.flatnonzero(rows.used)
    columns = [
        used.tolist(), vehicles.spelt(used).tolist(), days[used].astype(int).astype("datetime64[D]").tolist(),
        _numbers(km[used]), *([column[place] for place in used.tolist()] for column in more),
    ]  # fmt: skip
    lines = [WorkLine(*values) for values in zip(*columns, strict=True)]
    defects = dict(_defects_told(rows, wanted, vehicles, days, more[-2])) if is_work else {}
    return Lines(rows, lines, rows.header("odometer") if is_assumed else "", defects)


def _defects_told(
    rows: Rows, places: Places, vehicles: Names, days: Floats, statements: Sequence[Any]
) -> Iterator[tuple[int, StrayDefect]]:
    told = {said: defect_told(said) for said in set(statements)}
    for place in places.tolist():
        if (text := told[statements[place]]) and vehicles[place]:
            day = None if math.isnan(days[place]) else np.datetime64(int(days[place]), "D").item()
            yield place, StrayDefect(vehicles[place], day, text, rows.name_of(place))


def _numbers(values: Floats) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]


def _days_of_readings(rows: Rows) -> Floats:
    """A sheet with no column of dates has the date that stands over its odometers, or else today's."""
    days = np.floor(rows.dates("date"))
    for part in (part for part in rows.parts if "date" not in part.sheet.roles):
        column = part.sheet.roles["odometer"]
        group, titles = above_column(part.sheet.table, column)
        if written := _WRITTEN_DATE.search(" ".join((column.header, group, *titles))):
            read_on = dates_in([written[0]], rows.source, part.layout.options.date_order)[0]
            days[part.places] = (
                np.nan if np.isnat(read_on) else day_number(read_on.astype("datetime64[D]").item())
            )
            rows.warnings.append(
                f"The readings have no column of dates, and are taken as those of {written[0]}."
            )
        else:
            days[part.places] = day_number(clock.today())
            rows.warnings.append("The readings have no date, and are taken as today's.")
    rows.require("date", days, "a date")
    return days


def _days_of_work(rows: Rows) -> Floats:
    """Return the earlier of each row's work date and closing date, and set aside the work that has no end."""
    first, second = np.floor(rows.dates("date")), np.floor(rows.dates("second_date"))
    is_open, by_closing = np.zeros(len(rows), bool), np.zeros(len(rows), bool)
    for part in rows.parts:
        roles, table = part.sheet.roles, part.sheet.table
        if "second_date" in roles and kind_of_column(table, roles["date"]) not in ("done", "end"):
            is_open[part.places] = np.isnan(second[part.places])
            by_closing[part.places] = True
    # Where the work date is empty the closing date will do. Where the day of finishing is, nothing will.
    days = np.where(np.isnan(first) & ~(by_closing & ~rows.filled("date")), np.nan, np.fmin(first, second))
    rows.require("date", days, "a date")
    rows.require("second_date", second, "a date", needed=False)
    rows.set_aside(
        is_open, f"{rows.header('second_date')} is empty, so the work is not finished.", doubt=False
    )
    return days


def _odometers_at_work(rows: Rows, vehicles: Places, days: Floats, km: Floats) -> Floats:
    """Return the odometers unless they are today's, from which the work would seem to have just been done."""
    unused = (column for part in rows.parts for column in part.sheet.unused if "odometer" in column.roles)
    todays = [column.header for column in unused if is_present_odometer(column.header)]
    if look_like_todays(vehicles, days, km):
        todays.append(rows.header("odometer"))
        km = np.full(len(km), np.nan)
    for header in dict.fromkeys(todays):
        rows.warnings.append(
            f"{header} is taken as today's odometer and not that at the work, so it is not used. "
            "Enter today's odometers as readings."
        )
    return km


def _ask_about_distances_run(rows: Rows, vehicles: Places, days: Floats, km: Floats) -> None:
    header = rows.header("odometer")
    if is_distance_run(header) or look_like_distances_run(vehicles, days, km):
        raise Question(
            f"{rows.source}: the figures look like distances run, such as each month's. The record needs what the "
            "odometer showed, so add them up first. Or are they odometer readings after all?",
            f'--column "odometer={header}" if they are',
            {"They are odometer readings": {"columns": {"odometer": header}}},
        )


def _work_columns(rows: Rows, options: WorkOptions) -> list[Sequence[object]]:
    readings = rows.amounts("reading", "optional")
    codes, written = rows.texts("position")
    # A dash is no position, but a question mark is one that is not known.
    positions = [
        text or "?" * ("?" in written[code])
        for text, code in zip(rows.written("position"), codes.tolist(), strict=True)
    ]
    statements: list[tuple[Statement, ...]] = []
    last_done: list[bool] = []
    for part in rows.parts:
        sheet, places = part.sheet, part.places
        columns = [
            _statements(rows, places, sheet, *each, options, readings) for each in weighed_columns(sheet)
        ]
        about_date = _doubt_about_date(rows, places, sheet, options)
        own = zip(*columns, strict=True) if columns else [()] * len(sheet.table)
        statements += [(*about_date, *filter(None, said)) for said in own]
        last_done += [_lists_last_completions(sheet)] * len(sheet.table)
        for further in (column for column in sheet.unused if "position" in column.roles):
            # An axle and a side make one position, as 1 and L make 1L.
            codes, texts = sheet.table.filled_down(further).labels()
            pairs = zip(positions[places], codes.tolist(), strict=True)
            positions[places] = [f"{first} {texts[code]}".strip() for first, code in pairs]
    names = (rows.written(role) for role in ("package", "task", "item"))
    by, notes = rows.written("by"), rows.written("note")
    return [*names, positions, _numbers(readings), by, notes, statements, last_done]


def _lists_last_completions(sheet: SheetTable) -> bool:
    column = sheet.roles["date"]
    group, titles = above_column(sheet.table, column)
    return isinstance(sheet.table.sheet, GridSheet) or any(
        map(tells_of_last, (column.header, group, *titles))
    )


def _doubt_about_date(rows: Rows, places: slice, sheet: SheetTable, options: WorkOptions) -> list[Statement]:
    """Return the doubt, if any, that a sheet's dates are days of doing. A sheet of plans is set aside whole."""
    column = sheet.roles["date"]
    kind, titles = kind_of_column(sheet.table, column), above_column(sheet.table, column).titles
    if rows.parts[0].layout.book.separator is not None and not names_a_plan(sheet.name):
        # A text file's sheet has the name of the file, which may say anything.
        titles = titles[1:]
    is_chosen = bool(options.columns.get("date"))
    title = planning_title(titles) if kind != "done" else ""
    if title and not (is_chosen or says_done(*titles) or "status" in sheet.roles):
        planned = np.zeros(len(rows), bool)
        planned[places] = True
        rows.set_aside(
            planned, f'It stands under "{title:.60}", so its date is not one of work done.', doubt=False
        )
    if title:
        return [Statement("date", f"{column.header} under {title:.60}", "")]
    has_end = "second_date" in sheet.roles or "status" in sheet.roles
    is_unclear = kind in ("", "unknown") or (kind == "start" and not has_end)
    if kind in ("planned", "raised") or (is_unclear and not is_chosen):
        return [Statement("date", column.header, "")]
    return []


def _statements(
    rows: Rows,
    places: slice,
    sheet: SheetTable,
    kind: Kind,
    column: TableColumn,
    options: WorkOptions,
    readings: Floats,
) -> list[Statement | None]:
    """Return what one column says in each row of its sheet. A number among the results goes to `readings`."""
    role = next((role for role, own in sheet.roles.items() if own is column), "")
    if role:
        codes, texts = rows.texts(role)
        codes = codes[places].copy()
        shown, labels = rows.cells(role).take(places).labels()
        # An error such as #N/A is not an empty cell.
        codes = np.where((codes == 0) | (np.array(texts, object)[codes] == ""), shown + len(texts), codes)
        texts = [*texts, *labels]
    else:
        codes, texts = sheet.table.filled_down(column).labels()
    said = [Statement(kind, column.header, text) if text else None for text in texts]
    if kind == "result":
        place = f"{rows.source}, column {column.header}"
        numbers = numbers_in(
            [text if text[:1] in "+-.0123456789" else "" for text in texts], place, options.decimal
        )
        if meaning_of(column.header, "work_words") is None:
            readings[places] = np.where(np.isnan(readings[places]), numbers[codes], readings[places])
            # A 0 may as well mean that it failed.
            said = [
                each if math.isnan(number) or not number else None
                for each, number in zip(said, numbers, strict=True)
            ]
    if kind == "status" and _needs_a_status(sheet, column):
        said = [each or Statement(kind, column.header, "") for each in said]
    return [said[code] for code in codes.tolist()]


def _needs_a_status(sheet: SheetTable, column: TableColumn) -> bool:
    """Tell whether an empty cell leaves the work unproved: under "Done?", or where other rows have a status."""
    if kind_of_column(sheet.table, sheet.roles["date"]) in ("done", "end", "closing"):
        return False
    is_question = meaning_of(column.header, "work_words") == DONE
    return is_question or ("status" in column.roles and bool(column.cells.filled.any()))
