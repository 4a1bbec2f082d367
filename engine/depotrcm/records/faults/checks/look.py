"""A table's values as the checks see them, and the questions that the checks ask."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.records.faults.clues import says
from depotrcm.records.faults.columns.headers import is_censoring
from depotrcm.records.faults.columns.roles import SERIAL_DATE, Known, assign
from depotrcm.records.faults.columns.words import status_meaning
from depotrcm.records.faults.options import ImportOptions
from depotrcm.tables import (
    MAYBE,
    SHEET_NAME,
    Cells,
    Names,
    Question,
    Roles,
    SheetTable,
    Table,
    TableColumn,
    column_days,
    column_numbers,
    holds_names,
    is_total,
    key_of,
    measure_of,
    share,
)

Answers = Mapping[str, Mapping[str, Any]]
OPEN_ENDS = frozenset({"*", ".", "inf", "Inf", "INF", "∞"})
_ROWS = 5_000
_FLAGS = {"records_until": "--until", "join_within": "--join-within", "failures_on": "--failures-on"}


def question(plain: str, answers: Answers) -> Question:
    """Return a question whose text gives the flags for each of its answers."""
    said = [f"{' '.join(_flags(answer))} ({text})" for text, answer in answers.items()]
    return Question(plain, ", or ".join(said), answers)


def _flags(answer: Mapping[str, Any]) -> Iterator[str]:
    for name, value in answer.items():
        if name in ("columns", "words"):
            yield from (f'--{name[:-1]} "{key}={text}"' for key, text in value.items())
        elif name == "shape":
            yield f"--read-as {value.replace(' ', '-')}"
        elif value is True:
            yield f"--{name.replace('_', '-')}"
        else:
            yield f'{_FLAGS[name]} "{value}"' if isinstance(value, str) else f"{_FLAGS[name]} {value}"


class Look:
    """The first rows of a table, with each column as numbers, days or names. Nothing here asks or refuses."""

    def __init__(self, table: Table, options: ImportOptions, known: Known) -> None:
        self.table, self.options, self.known = table, options, known
        self.chosen = options.columns
        self._read: dict[tuple[str, TableColumn], Any] = {}
        first = table.columns[0].cells.take(slice(0, _ROWS)) if table.columns else Cells.blank(0)
        self._rows = np.flatnonzero(~first.where_text(is_total))

    def __len__(self) -> int:
        return len(self._rows)

    def cells(self, column: TableColumn) -> Cells:
        return self.table.filled_down(column).take(self._rows)

    def numbers(self, column: TableColumn) -> Floats:
        if ("numbers", column) not in self._read:
            self._read["numbers", column] = column_numbers(self.cells(column), self.options.decimal)
        return np.asarray(self._read["numbers", column])

    def days(self, column: TableColumn) -> Floats:
        if ("days", column) not in self._read:
            self._read["days", column] = column_days(self.cells(column), self.options.date_order)
        return np.asarray(self._read["days", column])

    def names(self, column: TableColumn) -> Names:
        if ("names", column) not in self._read:
            self._read["names", column] = Names.of(*self.cells(column).labels())
        names: Names = self._read["names", column]
        return names

    def words(self, column: TableColumn) -> dict[str, int]:
        """Return the rows with each word of the whole column, commonest first, without a repeated header."""
        names = Names.of(*column.cells.labels())
        counts = names.counts(names.codes > 0)
        return {w: counts[w] for w in sorted(counts, key=lambda w: -counts[w]) if w not in column.titles}

    def said(self, status: TableColumn, meaning: str) -> Mask:
        """Mark the rows whose status is a failure, or a suspension."""
        names, censoring = self.names(status), is_censoring(status.header)
        return np.array([status_meaning(word, censoring) == meaning for word in names.labels])[names.codes]

    def spare(self, roles: Roles) -> list[TableColumn]:
        return SheetTable(self.table, "", roles).unused

    @cached_property
    def numeric(self) -> list[TableColumn]:
        """The columns of numbers, among which may stand the marks of an open interval."""
        return [
            c
            for c in self.table.columns
            if c.numeric > 0
            and c.numeric + share(c, OPEN_ENDS.__contains__) > 0.5 >= c.dated
            and not c.is_running_number
            and c not in self.dated
        ]

    @cached_property
    def dated(self) -> list[TableColumn]:
        return [column for column in self.table.columns if column.dated > 0.5 or _holds_serial_dates(column)]

    @property
    def speaks_of_failure(self) -> bool:
        """Whether a header, or the sheet's name, says that anything failed or was removed."""
        titles = (self.table.sheet.name, *(column.header for column in self.table.columns))
        return any(says(title, "failure", "failures", "taken_off", "malfunction") for title in titles)

    def is_free(self, *roles: str) -> bool:
        """Tell whether the user has left the shape, and these roles, to be guessed."""
        return not self.options.shape and not self.chosen.keys() & roles

    def given(self, role: str) -> TableColumn | None:
        return self.table.column(header) if (header := self.chosen.get(role)) else None

    def repeats(self, column: TableColumn) -> bool:
        codes = self.names(column).codes
        return len(self.names(column).labels) - 1 < int((codes > 0).sum())

    def steps(self, *columns: TableColumn | None, by: Floats | None = None) -> tuple[Places, Places]:
        """Return each row and the next with the same names, in the order of `by` or else of the rows."""
        group, named = np.zeros(len(self), np.intp), np.ones(len(self), dtype=bool)
        for place, column in enumerate(filter(None, columns)):
            codes = self.names(column).codes
            group, named = (
                pd.factorize(group * (len(self) + 1) + codes)[0],
                named & ((codes > 0) | (place > 0)),
            )
        rows = np.flatnonzero(named if by is None else named & ~np.isnan(by))
        rows = rows[np.lexsort((rows if by is None else by[rows], group[rows]))]
        same = np.diff(group[rows]) == 0
        return rows[:-1][same], rows[1:][same]

    def identifiers(self, roles: Roles, *besides: TableColumn | None) -> list[TableColumn]:
        """Return the columns that may name an asset, likeliest first."""
        if "asset" in self.chosen:
            return [column] if (column := self.given("asset")) else []
        either = [
            c
            for c in (roles.get("component"),)
            if c and "asset" in c.roles and "component" not in self.chosen
        ]
        found = [
            c
            for c in (*either, *self.spare(roles), *filter(None, [roles.get("description")]))
            if c not in besides and self._is_identifier(c)
        ]
        return [*filter(None, [roles.get("asset")]), *found]

    def _is_identifier(self, column: TableColumn) -> bool:
        header = column.header
        if not holds_names(column) or says(header, "group") or measure_of(header).unit or not column.titles:
            return False
        if all(map(status_meaning, column.counts)) and len(column.counts) > 1:
            return False
        if column.numeric <= 0.5:
            coded = share(column, lambda text: len(text) <= 2 or any(map(str.isdigit, text))) > 0.8
            return coded and not column.roles.keys() & {"mode", "position", "description"}
        named = (
            says(header, "identifier", "serial")
            or header.lower().endswith(("num", "id", "nr"))
            or column.roles.get("asset", 0) >= MAYBE
        )
        first = column is self.table.columns[0] and max(column.roles.values(), default=0) < MAYBE
        return (
            share(column, lambda text: key_of(text).isdigit()) > 0.7
            and (named or first)
            and not column.is_running_number
        )

    def read_as(self, shape: str, pins: Mapping[str, TableColumn | str | None]) -> SheetTable:
        """Return the table in another shape. `pins` fix some roles, or with None rule them out; the user's hold."""
        headers = {role: c.header if isinstance(c, TableColumn) else c or "" for role, c in pins.items()}
        taken = set(self.chosen.values()) - {"", SHEET_NAME}
        roles = assign(
            self.table, shape, {r: h for r, h in headers.items() if h not in taken} | self.chosen, self.known
        )
        own = {
            r: c for r, c in pins.items() if isinstance(c, TableColumn) and r not in {*roles, *self.chosen}
        }
        return SheetTable(self.table, "faults", roles | own, shape)

    def doubting(self, sheet: SheetTable, plain: str, answers: Answers) -> SheetTable:
        return replace(sheet, doubt=question(plain, answers))


def noting(sheet: SheetTable, note: str) -> SheetTable:
    return replace(sheet, notes=(*sheet.notes, note))


def with_role(sheet: SheetTable, role: str, column: TableColumn | None) -> SheetTable:
    roles = {name: own for name, own in sheet.roles.items() if name != role}
    return replace(sheet, roles=sheet.roles | {role: column} if column else roles)


def mostly(marks: np.ndarray, least: float = 0.9) -> bool:
    return len(marks) > 0 and bool(marks.mean() >= least)


def middle(values: Floats) -> float:
    """Return the median of the known values, or NaN."""
    known = values[~np.isnan(values)]
    return float(np.median(known)) if len(known) else np.nan


def _holds_serial_dates(column: TableColumn) -> bool:
    """Tell whether a column holds dates as numbers, such as 45387 or 20240405, under a header that allows it."""
    header = column.header
    if share(column, SERIAL_DATE.fullmatch) < 0.9 or measure_of(header).unit or "life" in column.roles:
        return False
    of_a_job = says(header, "actual", "scheduled", "malfunction") and (
        says(header, "finish") or "start" in header.lower()
    )
    return of_a_job or "dat" in header.lower()


def is_calendar(column: TableColumn) -> bool:
    """Tell whether a column holds years such as 2021, and not ages."""
    years = share(column, lambda text: len(text) == 4 and text.isdigit() and "1900" <= text <= "2100") > 0.95
    unit = measure_of(column.header).unit
    return years and (unit == "year" or (unit is None and len(column.counts) < len(column.sample) / 2))
