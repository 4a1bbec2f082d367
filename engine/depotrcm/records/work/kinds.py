"""The two kinds of sheet: a list of work done, and a list of odometer readings."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from depotrcm.base.inputs import Count
from depotrcm.base.units import Unit
from depotrcm.records.work.dates import SCORES, date_kind, is_to_come, kind_of_column, says_done
from depotrcm.records.work.distances import is_distance_run, is_present_odometer
from depotrcm.records.work.statements import meaning_under, word_key
from depotrcm.records.work.words import ANSWERS, left_in, stems_in
from depotrcm.tables import (
    MAYBE,
    NAMED,
    PART_OF,
    HeaderWords,
    Layout,
    Meanings,
    Question,
    RecordKind,
    Role,
    SheetTable,
    Table,
    TableColumn,
    TableOptions,
    meaning_of,
    measure_of,
    named_outright,
    words_of,
)

_OWN, _OF_FAULTS = HeaderWords.listed_in("work_roles"), HeaderWords.listed_in("roles")
_BORROWED = {
    "asset": "asset",
    "odometer": "odometer",
    "position": "position",
    "description": "note",
    "component": "item",
}


class WorkOptions(TableOptions):
    """`unit` is that of odometers whose header states none. `add_vehicles` takes in those that the fleet lacks.

    `revision` is the one whose package names the rows use, where their dates do not settle it.
    """

    unit: Unit | None = None
    add_vehicles: bool = False
    odometer_replaced: dict[str, bool] = {}  # noqa: RUF012 (pydantic copies defaults)
    revision: Count | None = None


@lru_cache(maxsize=2_000)
def _roles_of(header: str) -> dict[str, float]:
    borrowed = _OF_FAULTS.roles_of(header).items()
    found = named_outright(header, "work_maybe", MAYBE)
    found |= {_BORROWED[role]: score for role, score in borrowed if role in _BORROWED}
    found |= _OWN.roles_of(header)
    kind, words = date_kind(header), words_of(header)
    if kind in SCORES and found.get("by", 0) < NAMED - 1:
        found["date"] = SCORES[kind]
    if measure_of(header).unit in ("km", "mile") and says_done(header):
        # As in "Km at last exam".
        found["odometer"] = max(found.get("odometer", 0), PART_OF)
    if left_in(words) or "denial" in stems_in(words, "work_header_stems"):
        return {}
    if is_to_come(header) and max(found.values(), default=0) < NAMED - 1:
        return {role: score for role, score in found.items() if role not in ("date", "odometer", "package")}
    return found


@dataclass(frozen=True, eq=False)
class _Dated(RecordKind[WorkOptions]):
    def suits(self, column: TableColumn, role: str) -> float:
        score = super().suits(column, role)
        if role == "date" and column.sample and column.dated <= 0.5:
            # Many a word of doing also heads a status or a distance.
            is_worded = column.numeric <= 0.5 and not any(map(str.isdigit, "".join(column.counts)))
            if is_worded or column.roles.keys() & {"odometer", "asset", "reading"} or score < 1.5:
                return 0.0
        if role == "date" and not column.sample and score <= PART_OF:
            return 0.0
        return score if role in ("date", "odometer") or score == column.roles.get(role) else 0.0


@dataclass(frozen=True, eq=False)
class _Readings(_Dated):
    def use_sheets(
        self, tables: list[Table], uses: Mapping[str, str], options: TableOptions
    ) -> list[SheetTable]:
        return super().use_sheets([_with_bare_pair_named(table) for table in tables], uses, options)

    def check(self, layout: Layout[TableOptions]) -> list[str]:
        warnings = super().check(layout)
        for sheet in layout.main:
            dated = [column.header for column in sheet.unused if column.dated > 0.5]
            names = sheet.roles["asset"]
            is_a_series = len(names.counts) <= len(names.sample) / 2 and bool(names.sample)
            if (
                (dated or is_a_series)
                and "date" not in sheet.roles
                and layout.options.columns.get("date") != ""
            ):
                raise Question(
                    f"{layout.book.name}, sheet {sheet.name}: which column has the date?",
                    "--column date=HEADER",
                    {header: {"columns": {"date": header}} for header in dated[:4]},
                )
        return warnings


def _with_bare_pair_named(table: Table) -> Table:
    """Two columns that were copied without their headers are vehicles and their odometers."""
    if table.header_row or len(table.columns) != 2 or table.columns[1].numeric <= 0.5:
        return table
    roles = zip(table.columns, ("asset", "odometer"), strict=True)
    return replace(table, columns=tuple(replace(column, roles={role: MAYBE}) for column, role in roles))


@dataclass(frozen=True, eq=False)
class _Work(_Dated):
    def suits(self, column: TableColumn, role: str) -> float:
        if role == "odometer" and (is_present_odometer(column.header) or is_distance_run(column.header)):
            return 0.0
        # Only a header that says so outright narrows a package to a task. Other columns are weighed all the same.
        score = super().suits(column, role)
        return score if score >= NAMED - 1 or role not in ("task", "status", "result", "by", "item") else 0.0

    def use_sheets(
        self, tables: list[Table], uses: Mapping[str, str], options: TableOptions
    ) -> list[SheetTable]:
        found = super().use_sheets([_with_dates_scored(table) for table in tables], uses, options)
        sheets = [_with_second_date(_with_work_named(sheet, options), options) for sheet in found]
        if not any(sheet.use == self.name and names_work(sheet) for sheet in sheets):
            return sheets
        return [s if names_work(s) or s.name in uses else replace(s, use="skip") for s in sheets]

    def check(self, layout: Layout[TableOptions]) -> list[str]:
        warnings = super().check(layout)
        for sheet in layout.main:
            if not names_work(sheet):
                raise Question(
                    f"{layout.book.name}, sheet {sheet.name}: which column has the package or the task?",
                    "--column package=HEADER or --column task=HEADER",
                    {column.header: {"columns": {"package": column.header}} for column in sheet.unused[:4]},
                )
        return warnings

    def meanings(
        self, rows: Mapping[str, int], shape: str | None, header: str, chosen: Mapping[str, str]
    ) -> Meanings:
        own = {word_key(word): meaning for word, meaning in chosen.items()}
        is_status = "status" in _roles_of(header)
        return {
            word: own.get(word_key(word)) or meaning_under("status" if is_status else "result", header, word)
            for word in rows
        }


def names_work(sheet: SheetTable) -> bool:
    return "package" in sheet.roles or "task" in sheet.roles


def _with_dates_scored(table: Table) -> Table:
    """Return the table with each column's score as a date, now that the header above it is known."""
    columns = []
    for column in table.columns:
        if "date" in column.roles:
            roles = {role: score for role, score in column.roles.items() if role != "date"}
            kind = kind_of_column(table, column)
            column = replace(column, roles=roles | ({"date": SCORES[kind]} if kind in SCORES else {}))
        columns.append(column)
    return replace(table, columns=tuple(columns))


def _with_second_date(sheet: SheetTable, options: TableOptions) -> SheetTable:
    """Find the closing date beside a work date, or the work date beside an end."""
    if "date" not in sheet.roles or "second_date" in options.columns:
        return sheet
    first = kind_of_column(sheet.table, sheet.roles["date"])
    wanted = ("work", "closing", "done", "end") if first != "end" else ("work", "bare", "closing")
    for kind in wanted:
        for column in sheet.table.columns:
            is_free = all(column is not taken for taken in sheet.roles.values())
            holds_dates = column.dated > 0.5 or (not column.sample and "date" in column.roles)
            if is_free and holds_dates and kind_of_column(sheet.table, column) == kind:
                return replace(sheet, roles=sheet.roles | {"second_date": column})
    return sheet


def _with_work_named(sheet: SheetTable, options: TableOptions) -> SheetTable:
    """A list of work orders names its work in a column such as Job or Description."""
    if names_work(sheet) or options.columns.get("package") == "":
        return sheet
    free = [c for c in sheet.unused if "work" in c.roles]
    free += [sheet.roles["note"]] if "note" in sheet.roles and "note" not in options.columns else []
    if not free:
        return sheet
    named = max(free, key=lambda column: len(column.counts) > 1)
    return replace(sheet, roles={r: c for r, c in sheet.roles.items() if c is not named} | {"package": named})


_READING_ROLES = {
    "date": Role("Date", "date"),
    "asset": Role("Vehicle"),
    "odometer": Role("Odometer", "meter"),
}
_WORK_ROLES = {
    **_READING_ROLES, "package": Role("Package"), "task": Role("Task"), "item": Role("Item"),
    "position": Role("Position"), "reading": Role("Reading", "number"), "by": Role("Done by"),
    "note": Role("Note", "text"), "result": Role("Result", "word"), "status": Role("Status", "word"),
    "second_date": Role("Second date", "date"),
}  # fmt: skip
_WORDS = HeaderWords(_roles_of, lambda text: meaning_of(text, "work_words"))
WORK = _Work(
    "work", WorkOptions, _WORK_ROLES, _WORDS, {"work": "Work done"}, ("date", "asset"), answers=ANSWERS
)
READINGS = _Readings(
    "readings", WorkOptions, _READING_ROLES, _WORDS, {"readings": "Odometer readings"}, ("asset", "odometer")
)
