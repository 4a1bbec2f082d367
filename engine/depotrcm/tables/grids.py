"""A grid of names against dates, as odometers are often kept, turned into a table with one value a row."""

import calendar
import re
from collections.abc import Sequence
from datetime import date

import numpy as np

from depotrcm.base.arrays import Places
from depotrcm.tables.dates import looks_like_date
from depotrcm.tables.names import text_of
from depotrcm.tables.sheets import Cells, Sheet
from depotrcm.tables.values import column_numbers
from depotrcm.tables.vocabulary import is_total, meaning_of, words_of

_TOP_ROWS = 12
_LEAST_DATES = 2


def _as_date(cell: object) -> object | None:
    """Return a cell that holds a date as it is, and a month such as "Jan 2024" or 2024-01 as its last day."""
    if looks_like_date(text := text_of(cell)):
        return cell
    words = words_of(text) if isinstance(cell, str) else ()
    years = [word for word in words if re.fullmatch(r"(19|20)\d\d", word)]
    if len(words) != 2 or len(years) != 1:
        return None
    other = words[1] if words[0] == years[0] else words[0]
    month = int(other) if re.fullmatch(r"0?[1-9]|1[0-2]", other) else int(meaning_of(other, "months") or 0)
    return date(int(years[0]), month, calendar.monthrange(int(years[0]), month)[1]) if month else None


def heads_a_period(header: str) -> bool:
    """Tell whether a header is a date or a month, as those of a grid are."""
    return _as_date(header) is not None


def unpivoted(sheet: Sheet, titles: Sequence[str], dates_down: bool = False) -> Sheet | None:
    """Return a sheet with the three `titles`, of the name, the date and the value, or None if it is no grid.

    The dates run across the top, or with `dates_down`, the names do. Each row keeps its number on the grid.
    """
    for place in range(min(len(sheet.numbers) - 1, _TOP_ROWS)):
        row, body = sheet.row(place), slice(place + 1, None)
        if dates_down:
            top = dict(list(row.items())[0 if min(row) > min(sheet.columns) else 1 :])
            top = {index: cell for index, cell in top.items() if not is_total(text_of(cell))}
        else:
            top = {index: day for index, cell in row.items() if (day := _as_date(cell)) is not None}
        if len(top) < max(_LEAST_DATES, len(row) / 2) or min(top) == min(sheet.columns):
            continue
        side = sheet.columns[min(sheet.columns)].take(body)
        if not dates_down:
            before = [cells.take(body) for index, cells in sheet.columns.items() if index < min(top)]
            side = next((cells for cells in before if not _numbers_the_rows(cells)), side)
        values = Cells.joined([sheet.columns[index].take(body) for index in top])
        if (~np.isnan(column_numbers(values))).sum() <= 0.8 * values.filled.sum():
            return None
        if dates_down:
            days = [_as_date(side[at]) for at in range(len(side))]
            if days.count(None) > len(days) / 5:
                return None
            side = Cells.of([side[at] if day is None else day for at, day in enumerate(days)])
        return _long(sheet, place, Cells.of(list(top.values())), side, values, titles, dates_down)
    return None


def _numbers_the_rows(cells: Cells) -> bool:
    return bool(np.array_equal(column_numbers(cells), np.arange(1, len(cells) + 1)))


def _long(
    sheet: Sheet, place: int, top: Cells, side: Cells, values: Cells, titles: Sequence[str], dates_down: bool
) -> Sheet:
    filled = np.flatnonzero(values.filled)
    order: Places = filled[np.argsort(filled % len(side), kind="stable")]
    down, across = side.take(order % len(side)), top.take(order // len(side))
    columns = (across, down, values.take(order)) if dates_down else (down, across, values.take(order))
    long = Sheet.of_columns(
        sheet.name,
        np.append(sheet.numbers[place], sheet.numbers[place + 1 :][order % len(side)]),
        {index: Cells.joined([Cells.of([titles[index]]), cells]) for index, cells in enumerate(columns)},
        (),
    )
    long.hidden = sheet.hidden
    return long


def grid_cells(sheet: Sheet, row: int) -> dict[str, int]:
    """Return the place of each value that came from one row of a grid, by its name and date. Other sheets have none."""
    if not (np.diff(sheet.numbers) == 0).any():
        return {}
    places = np.flatnonzero(sheet.numbers == row).tolist()
    return {f"{text_of(sheet.columns[0][at])}, {text_of(sheet.columns[1][at])}": at for at in places}
