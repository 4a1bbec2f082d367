"""A worksheet as a kind of record: its roles, where its header is, and which sheets hold it."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Annotated

from pydantic import Field

from depotrcm.base.inputs import Positive
from depotrcm.records.schedules.columns import LEVELS, SURE, find_roles, is_coded, roles_of, spare
from depotrcm.records.schedules.intervals import amount_of, interval_heading, is_doubtful, read_interval
from depotrcm.tables import (
    HeaderWords,
    Layout,
    Question,
    RecordKind,
    Role,
    Roles,
    SheetTable,
    Table,
    TableOptions,
    found_in,
    key_of,
    meaning_of,
    named_outright,
    text_of,
    words_of,
)
from depotrcm.tables.header_row import find_table, may_be_headers

_ROLES = {
    "number": Role("Number", "text"), "depth": Role("Level number", "text"),
    "system": Role("System"), "subsystem": Role("Subsystem"),
    "assembly": Role("Assembly"), "subassembly": Role("Subassembly"), "item": Role("Item"),
    "function": Role("Function"), "failure": Role("Functional failure"), "mode": Role("Failure mode"),
    **{
        name: Role(title, "text")
        for name, title in {
            "effect": "Effect", "cause": "Cause", "task": "Task", "interval": "Interval", "unit": "Interval's unit",
            "controls": "Current controls", "action": "Recommended action", "type": "Task type",
            "hours": "Hours of work",
            "resource": "Resource", "limits": "Limits", "criteria": "Acceptance criteria", "source": "Source document",
            "severity": "Severity", "occurrence": "Occurrence", "detection": "Detection", "hidden": "Hidden or evident",
            "safety": "Affects safety", "standard": "Performance standard", "context": "Operating context",
            "quantity": "Quantity", "zone": "Zone",
        }.items()
    },
    "matrix": Role("Intervals marked", "text", offered=False), "code": Role("Item's code", "text", offered=False),
}  # fmt: skip
_DECIDING = ("item", "mode", "task", "interval", "unit", "matrix")
# The roles that a column may take under the header of another.
_ALSO_HEADED = {
    **dict.fromkeys((*LEVELS, "code"), ("item",)),
    "task": ("description",), "mode": ("failure",), "interval": ("limits",),
}  # fmt: skip
_HEADER_SEARCH_ROWS = 40
_SPANNING = {"item", "function", "failure", "mode", "effect", "cause", "task"}


class ScheduleOptions(TableOptions):
    """`words` gives the interval for a code of the depot's own, or the unit for a header over bare numbers.

    `hours_a_day` turns hours of running into days. Without it they count as hours of the clock.
    """

    hours_a_day: Annotated[Positive, Field(le=24)] | None = None


def _is_named(text: str) -> bool:
    return any(score >= SURE for role, score in roles_of(text).items() if role != "matrix")


_WORDS = HeaderWords(roles_of, lambda text: not _is_named(text))


class _Worksheets(RecordKind[ScheduleOptions]):
    def roles_named_by(self, header: str) -> set[str]:
        # The depot's own name for a package is kept with the task, and changes no interval.
        return super().roles_named_by(header) | (named_outright(header, "work_roles").keys() & {"package"})

    def is_header_for(self, header: str, role: str) -> bool:
        return bool(self.roles_named_by(header) & {role, *_ALSO_HEADED.get(role, ())})

    def decides(self, role: str) -> bool:
        return role in _DECIDING

    def doubts(self, layout: Layout[TableOptions]) -> list[str]:
        explained = set(map(key_of, layout.options.words))
        return [
            f'It is not certain what "{text:.30}" under {column.header} means.'
            for sheet in layout.main
            if (interval := sheet.roles.get("interval"))
            for column in interval.sources or (interval,)
            for text in column.counts
            if key_of(text) not in explained and _is_unclear(text)
        ]

    def use_sheets(
        self, tables: list[Table], uses: Mapping[str, str], options: TableOptions
    ) -> list[SheetTable]:
        tables = [_with_headers_over_words(_with_best_header(table, options)) for table in tables]
        found = [find_roles(table, options) for table in tables]
        shapes = [_shape(roles) if len(table) else None for table, roles in zip(tables, found, strict=True)]
        # A lesser sheet, such as a scale of severities, may have one header that could be a worksheet's.
        wanted = [bool(shape) and _is_whole(roles) for shape, roles in zip(shapes, found, strict=True)]
        if not any(wanted):
            best = max(range(len(tables)), key=lambda n: (bool(shapes[n]), len(found[n]), len(tables[n])))
            wanted[best] = True
        return [
            SheetTable(
                table,
                uses.get(table.sheet.name, self.name if own and not options.sheets else "skip"),
                roles,
                shape,
            )
            for table, roles, shape, own in zip(tables, found, shapes, wanted, strict=True)
        ]

    def check(self, layout: Layout[TableOptions]) -> list[str]:
        if not layout.main:
            raise Question(f"{layout.book.name}: which sheet should be read?", "--sheet NAME")
        for sheet in layout.main:
            if sheet.shape is None and len(sheet.table):
                columns = spare(sheet.table, sheet.roles) or list(sheet.table.columns)
                worded = sorted(columns, key=lambda column: -sum(map(len, column.sample)))[:3]
                raise Question(
                    f"{layout.book.name}, sheet {sheet.name}: which column has the failure modes, or the tasks?",
                    "--column mode=HEADER or --column task=HEADER",
                    {
                        f"{title}: {column.header}": {"columns": {role: column.header}}
                        for role, title in (("mode", "Modes"), ("task", "Tasks"))
                        for column in worded
                    },
                )
        skipped = [
            sheet.name for sheet in layout.used_for("skip") if sheet.name not in layout.options.sheet_uses
        ]
        if skipped and not layout.options.sheets:
            return [
                f"Not read, as no failure modes or tasks were found there: {', '.join(skipped)} (--sheet NAME)."
            ]
        return []


def _is_unclear(interval: str) -> bool:
    if amount_of(interval.casefold()) or found_in(words_of(interval), "schedule_words", "on_condition"):
        return False
    return not read_interval(interval) or is_doubtful(interval)


def _shape(roles: Roles) -> str | None:
    if "mode" in roles:
        return "FMEA"
    timed = "item" in roles and ("interval" in roles or "matrix" in roles)
    return "task list" if "task" in roles or timed else None


def _is_whole(roles: Roles) -> bool:
    others = roles.keys() & {"item", "function", "effect", "cause", "interval", "matrix", "task", "mode"}
    return len(others) > 1 or ("task" in roles and roles["task"].roles.get("task", 0) >= SURE)


def _with_best_header(table: Table, options: TableOptions) -> Table:
    """Return the table under the row that names most roles. Headers such as "5,000 km" pass for values."""
    sheet = table.sheet
    if options.header_rows.keys() & {"", sheet.name}:
        return table
    wanted = {key_of(header) for header in options.columns.values() if header}
    rows = [
        {index: text_of(cell) for index, cell in sheet.row(place).items()}
        for place in range(min(len(sheet.numbers), _HEADER_SEARCH_ROWS))
    ]

    def named(row: dict[int, str]) -> float:
        texts = may_be_headers(row)
        timed = sum(bool(interval_heading(text)) for text in texts)
        return (
            sum(_is_named(text) + 2 * (key_of(text) in wanted) for text in texts) + timed * (timed > 1) * 0.9
        )

    best = max(range(len(rows)), key=lambda place: named(rows[place]))
    two_rows = best + 1 < len(rows) and _is_row_of_intervals(rows[best + 1])
    if named(rows[best]) + two_rows < 1.5:
        return table
    number = int(sheet.numbers[best + two_rows])
    return table if table.header_row - number in (0, 1) else find_table(sheet, _WORDS, number, wanted)


def _with_headers_over_words(table: Table) -> Table:
    """Where a header spans a column of numbers and one of words, as in an RCM worksheet, give it to the words."""
    columns, headed = list(table.columns), table.sheet.row(table.start - 1) if table.header_row else {}
    for place, (left, right) in enumerate(pairwise(table.columns)):
        spans = left.roles.keys() & _SPANNING and right.index == left.index + 1
        # A title block above the header can lend the second column a name that is not its own.
        unnamed = not right.titles or (right.index not in headed and headed.get(left.index) == left.header)
        if spans and unnamed and is_coded(left) and not is_coded(right):
            columns[place] = replace(left, header=f"{left.header} no.", roles={})
            columns[place + 1] = replace(right, header=left.header, titles=left.titles, roles=left.roles)
    return replace(table, columns=tuple(columns))


def _is_row_of_intervals(row: dict[int, str]) -> bool:
    def timed(text: str) -> bool:
        return bool(interval_heading(text) or amount_of(text) or meaning_of(text, "months") or len(text) < 4)

    texts = list(row.values())
    return len(set(texts)) == len(texts) > 1 and all(map(timed, texts))


WORKSHEETS = _Worksheets(
    "worksheet", ScheduleOptions, _ROLES, _WORDS, {"worksheet": "Failure modes or tasks"}
)
