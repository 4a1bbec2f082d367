"""A grid of vehicles against packages, with the day on which each was last done, as a depot starts its record."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from depotrcm.records.work.dates import DateKind, above, date_kind
from depotrcm.records.work.distances import is_distance_run, is_present_odometer
from depotrcm.records.work.words import stems_in
from depotrcm.tables import (
    Book,
    Cells,
    Sheet,
    column_numbers,
    found_in,
    measure_of,
    named_outright,
    text_of,
    words_of,
)
from depotrcm.tables.dates import looks_like_date

_TOP_ROWS = 12


class GridSheet(Sheet):
    """A grid that has been laid out as a row for each completion."""


class _Column(NamedTuple):
    """A column of one package or task. `said` is the rest of its header, with the header above it."""

    place: int
    work: str
    said: str

    @property
    def kind(self) -> DateKind:
        return date_kind(self.said) or ("unknown" if self.said else "bare")

    @property
    def is_distance(self) -> bool:
        words = words_of(self.said)
        return measure_of(self.said).unit in ("km", "mile") or bool(found_in(words, "roles", "odometer"))


def as_rows(book: Book, is_work: Callable[[str], bool]) -> Book:
    """Return the book with each such grid laid out as rows. `is_work` knows the names of packages and tasks."""
    return replace(book, sheets=tuple(_as_rows(sheet, is_work) or sheet for sheet in book.sheets))


def _named(header: str, is_work: Callable[[str], bool]) -> tuple[str, str] | None:
    """Return the work that a header such as "Last A exam" names, and the rest of it."""
    words = header.replace("(", " ").replace(")", " ").split()
    for length in range(len(words), 0, -1):
        for start in range(len(words) - length + 1):
            name = header if length == len(words) else " ".join(words[start : start + length]).strip(":,")
            if is_work(name):
                return name, " ".join([*words[:start], *words[start + length :]])
    return None


def _as_rows(sheet: Sheet, is_work: Callable[[str], bool]) -> Sheet | None:
    for place in range(min(len(sheet.numbers) - 1, _TOP_ROWS)):
        top = {index: text_of(cell) for index, cell in sheet.row(place).items()}
        if any(map(looks_like_date, top.values())) and len(top) > 2:
            return None
        columns = [
            _Column(index, named[0], f"{above(sheet, place, index).group} {named[1]}".strip())
            for index, header in top.items()
            if index > min(sheet.columns) and len(header) < 120 and (named := _named(header, is_work))
        ]
        dated = [column for column in columns if _holds_dates(sheet.columns[column.place], place)]
        others = top.keys() - {column.place for column in columns}
        is_a_list = any(
            {"package", "task"} & named_outright(top[index], "work_roles").keys() for index in others
        )
        if dated and not is_a_list:
            return _laid_out(sheet, place, top, columns, dated)
    return None


def _holds_dates(cells: Cells, header_place: int) -> bool:
    texts = [text_of(cells[place]) for place in np.flatnonzero(cells.filled).tolist() if place > header_place]
    return bool(texts) and sum(map(looks_like_date, texts)) >= len(texts) / 2


def _days_of_doing(dated: list[_Column]) -> tuple[list[_Column], str]:
    """Return the columns that most surely hold days of doing, and a header that says how sure that is."""
    for kinds, header in ((("done", "end", "closing"), "Last done"), (("bare", "work"), "Date")):
        if own := [column for column in dated if column.kind in kinds]:
            return own, header
    own = [column for column in dated if column.kind not in ("planned", "raised")] or dated
    return own, f"{own[0].said} date"


def _laid_out(
    sheet: Sheet, place: int, top: dict[int, str], columns: list[_Column], dated: list[_Column]
) -> Sheet:
    done, date_header = _days_of_doing(dated)
    odometers = {
        column.work: column
        for column in columns
        if column.is_distance and column not in dated and column.kind not in ("planned", "raised")
        if not (is_present_odometer(column.said) or is_distance_run(column.said))
    }
    side, taken = min(sheet.columns), {column.place for column in columns}
    # Another column of words may say that a row was cancelled. One of numbers would be today's odometer.
    others = [
        index
        for index in top
        if index not in taken | {side} and not _is_figures(sheet.columns[index], place, top[index])
    ]
    headers: list[object] = [
        top.get(side, "Vehicle"),
        "Package",
        date_header,
        *(top[index] for index in others),
    ]
    if odometers:
        headers.append(f"Odometer {measure_of(next(iter(odometers.values())).said).unit or ''}")
    titles = above(sheet, place, side).titles[1:]
    rows = [[" ".join(titles), *[""] * (len(headers) - 1)], headers]
    numbers = [0, sheet.numbers[place]]
    for below in range(place + 1, len(sheet.numbers)):
        cells = sheet.row(below)
        for column in (column for column in done if column.place in cells):
            row = [cells.get(side, ""), column.work, cells[column.place], *(cells.get(i, "") for i in others)]
            if odometers:
                row.append(cells.get(odometers[column.work].place, "") if column.work in odometers else "")
            rows.append(row)
            numbers.append(sheet.numbers[below])
    first = 0 if titles else 1
    by_column = dict(enumerate(map(Cells.of, zip(*rows[first:], strict=True))))
    laid_out = GridSheet.of_columns(sheet.name, np.array(numbers[first:]), by_column, ())
    laid_out.hidden = sheet.hidden
    return laid_out


def _is_figures(cells: Cells, header_place: int, header: str) -> bool:
    if stems_in(words_of(header), "work_header_stems") & {"denial", "status"} and not measure_of(header).unit:
        return False
    body = cells.take(slice(header_place + 1, None))
    is_numbers = np.count_nonzero(~np.isnan(column_numbers(body))) > body.filled.sum() / 2
    return bool(is_numbers or _holds_dates(cells, header_place))
