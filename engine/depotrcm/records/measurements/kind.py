"""Measurements as a kind of record: which columns hold values, and of what."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from itertools import islice

from depotrcm.base.units import Unit
from depotrcm.records.measurements.headers import Heading, heading_of, hinted_measure, roles_of
from depotrcm.tables import (
    NAMED,
    SHEET_NAME,
    HeaderWords,
    Layout,
    Question,
    RecordKind,
    Role,
    Roles,
    SheetTable,
    Table,
    TableColumn,
    TableOptions,
    chosen_columns,
    found_in,
    key_of,
    meaning_of,
    share,
    text_of,
    with_best_columns,
    words_of,
)

BY_PART, BY_VALUE, BY_VISIT = "a row for each part", "a row for each value", "a row for each visit"
BOUNDS = ("low", "high", "limit", "control", "new")
PLACES = ("bogie", "position", "axle", "side")
AGES = ("odometer", "age", "date")
UNNAMED = "Measurement"


class MeasurementOptions(TableOptions):
    """`unit` converts or labels the use. Readings outside the two dates are set aside.

    `measures` says, by its header, whether a column of numbers is a measure.
    """

    unit: Unit | None = None
    records_from: date | None = None
    records_until: date | None = None
    measures: dict[str, bool] = {}  # noqa: RUF012 (pydantic copies defaults)


@dataclass(frozen=True)
class ValueColumn:
    """A column that holds one measure, or with a `bound` one of its limits. Its role spells this out."""

    measure: str
    position: str = ""
    stage: str = ""
    bound: str = ""

    @property
    def role(self) -> str:
        return "|".join(["value", self.measure.replace("|", "/"), self.position, self.stage, self.bound])

    @classmethod
    def of(cls, role: str) -> "ValueColumn | None":
        return cls(*role.split("|")[1:]) if role.startswith("value|") else None


class _Roles(dict[str, Role]):
    """A sheet may have any number of measures, so their roles are made as they are asked for."""

    def __missing__(self, role: str) -> Role:
        if (column := ValueColumn.of(role)) is None:
            raise KeyError(role)
        title = " ".join(filter(None, (column.measure, column.position, column.stage, column.bound)))
        return Role(title, "number", offered=False)


_ROLES = _Roles(
    asset=Role("Vehicle"), date=Role("Date", "date"), odometer=Role("Odometer", "meter"),
    age=Role("Age of the part", "meter"), position=Role("Position"), axle=Role("Axle"), side=Role("Side"),
    bogie=Role("Bogie or pantograph"), component=Role("Component"), measure=Role("Measure"),
    value=Role("Value", "number"), value_unit=Role("Unit of the value"), stage=Role("Before or after"),
    low=Role("Least allowed", "number"), high=Role("Most allowed", "number"), limit=Role("Limit", "number"),
    control=Role("Control limit", "number"), new=Role("Value when new", "number"),
)  # fmt: skip


class _MeasurementSheet(RecordKind[MeasurementOptions]):
    def suits(self, column: TableColumn, role: str) -> float:
        if role in ("measure", "component") and column.numeric > 0.5:
            return 0
        if role in PLACES and column.roles.get(role, 0) < NAMED - 1 and share(column, _has_fraction) > 0.2:
            return 0
        if role == "stage" and share(column, lambda text: meaning_of(text, "measurement_stages")) > 0.9:
            return NAMED + 1
        if role == "date" and column.dated > 0.9 and column.numeric < 0.5:
            return max(column.roles.get(role, 0), 1)
        if role == "date" and column.roles.get(role, 0) >= NAMED - 1:
            return column.roles[role]
        wrong = _ROLES[role].is_numeric and column.numeric <= 0.5
        return 0 if wrong else super().suits(column, role)

    def is_header_for(self, header: str, role: str) -> bool:
        named = self.roles_named_by(header)
        if ValueColumn.of(role):
            return "wide" in named
        return bool(named & set(PLACES)) if role in PLACES else role in named

    def use_sheets(
        self, tables: list[Table], uses: Mapping[str, str], options: TableOptions
    ) -> list[SheetTable]:
        found = [self._read(table, options) for table in tables]
        ranks = [_rank(sheet) for sheet in found]
        best = min(max(ranks, default=0), 3)
        return [
            replace(
                sheet, use=uses.get(sheet.name, self.name if rank >= best and not options.sheets else "skip")
            )
            for sheet, rank in zip(found, ranks, strict=True)
        ]

    def _read(self, table: Table, options: TableOptions) -> SheetTable:
        free = [role for role in _ROLES if options.columns.get(role) != ""]
        roles = with_best_columns(table, chosen_columns(table, options.columns), free, self.suits)
        _settle_ages(roles, options)
        if "measure" in roles and "value" in roles:
            wide: Roles = {}
        else:
            roles.pop("measure", None)
            only = roles.pop("value", None)
            spare = [column for column in table.columns if column not in roles.values()]
            if only and options.columns.get("value"):
                wide = _value_columns([only], table)
            else:
                wide = _value_columns(_measures_among(spare, "asset" in roles, options), table)
        if "asset" not in roles and "asset" in free:
            roles |= _likely_asset(table, [*roles.values(), *wide.values()])
        placed = any(column.position for column in value_columns(wide))
        shape = (
            BY_VALUE if "value" in roles else BY_VISIT if placed else BY_PART if value_columns(wide) else None
        )
        return SheetTable(table, self.name, roles | wide, shape)

    def check(self, layout: Layout[TableOptions]) -> list[str]:
        if not layout.main:
            raise Question(f"{layout.book.name}: which sheet should be read?", "--sheet NAME")
        warnings = []
        for sheet in layout.main:
            place = f"{layout.book.name}, sheet {sheet.name}"
            if sheet.shape is None:
                raise _which(sheet, f"{place}: which column has the measured value?", "value")
            if not sheet.roles.keys() & AGES:
                raise _which(sheet, f"{place}: which column has the odometer, the age or the date?", "age")
            asset = sheet.roles.get("asset")
            if asset and not asset.roles.get("asset") and not layout.options.columns.get("asset"):
                taken = "the sheet's name" if asset.header == SHEET_NAME else f"column {asset.header}"
                warnings.append(
                    f"{place}: {taken} is taken to name the vehicle or unit (--column asset=HEADER)."
                )
            if unread := [column.header for column in sheet.unused if column.numeric > 0.5]:
                warnings.append(f"{layout.book.name}: not read as measures: {', '.join(unread[:8])}.")
        return warnings


def value_columns(roles: Roles) -> list[ValueColumn]:
    return [column for role in roles if (column := ValueColumn.of(role)) and not column.bound]


def heading(column: TableColumn) -> Heading:
    """Return the fullest reading of a header, which may stand in two rows."""
    headings = [heading_of(title) for title in column.titles or (column.header,)]
    return max(
        headings, key=lambda own: (bool(own.measure), bool(own.position), bool(own.stage), bool(own.unit))
    )


def _has_fraction(text: str) -> bool:
    return "." in text or "," in text


def _rank(sheet: SheetTable) -> int:
    """Return 3 or more for a sheet of readings, and less for one that may be a list of vehicles or limits."""
    named = "value" in sheet.roles or any(column.roles.get("wide") for column in sheet.roles.values())
    return 0 if sheet.shape is None else 1 + named + bool(sheet.roles.keys() & AGES)


def _settle_ages(roles: Roles, options: TableOptions) -> None:
    """Keep one measure of use: the one that the user names, or else the odometer."""
    if "age" in roles and "odometer" in roles:
        del roles["odometer" if options.columns.get("age") else "age"]


def _measures_among(spare: list[TableColumn], has_asset: bool, options: TableOptions) -> list[TableColumn]:
    chosen = options.measures if isinstance(options, MeasurementOptions) else {}
    said, likely = {key_of(header): own for header, own in chosen.items()}, _likely_measures(spare, has_asset)
    return [column for column in spare if said.get(key_of(column.header), column in likely)]


def _likely_measures(spare: list[TableColumn], has_asset: bool) -> list[TableColumn]:
    """Return the columns that are headed as measures or, where none is, the numbers that have no other use."""
    numbers = [
        column
        for column in spare
        if column.numeric + share(column, lambda text: text.endswith("mm") and text[0].isdigit()) > 0.5
        and column.dated <= 0.5
        and not found_in(words_of(heading(column).measure), "measurement_headers", "foreign")
    ]
    if headed := [column for column in numbers if column.roles.keys() & {"wide", "value"}]:
        return headed
    others = [column for column in numbers if not column.roles.keys() & AGES and not column.is_running_number]
    return others[1:] if not has_asset and len(others) > 1 and others[0] is spare[0] else others


def _value_columns(columns: list[TableColumn], table: Table) -> Roles:
    """A header that has only a position belongs to the measure on its left, or to the table's title."""
    headings, before = [], _title_of(table)
    for own in map(heading, columns):
        before = own.measure or before
        headings.append(replace(own, measure=before, whole=own.whole if own.measure else before))
    repeats = Counter(key_of(own.measure) for own in headings if not own.bound)
    roles: Roles = {}
    for column, own in zip(columns, headings, strict=True):
        placed = repeats[key_of(own.measure)] > 1 or own.whole == own.measure or hinted_measure(own.measure)
        found = ValueColumn(
            own.measure if placed else own.whole, own.position * bool(placed), own.stage, own.bound
        )
        if own.bound and not repeats[key_of(own.measure)] and own.bound in ("low", "high"):
            # With no column that it could limit, "Min thickness" is the thinnest place that was measured.
            found = replace(found, bound="")
        roles[found.role if found.role not in roles else ValueColumn(column.header).role] = column
    return roles


def _title_of(table: Table) -> str:
    """Return the measure that a cell over the header names, or else the sheet's name."""
    above = (cell for place in range(table.start - 2, -1, -1) for cell in table.sheet.row(place).values())
    titles = (heading_of(text_of(cell)).whole for cell in (*islice(above, 20), table.sheet.name))
    return next((title for title in titles if hinted_measure(title)), UNNAMED)


def _likely_asset(table: Table, taken: list[TableColumn]) -> Roles:
    first = table.columns[0] if table.columns else None
    if first and first not in taken and first.dated <= 0.5 and not first.is_running_number:
        return {"asset": first}
    return chosen_columns(table, {"asset": SHEET_NAME})


def _which(sheet: SheetTable, text: str, role: str) -> Question:
    spare = [column for column in sheet.table.columns if column.numeric > 0.5 and column.index >= 0]
    named = [column for name, column in sheet.roles.items() if not ValueColumn.of(name)]
    headers = [column.header for column in spare if column not in named][:4]
    return Question(
        text, f"--column {role}=HEADER", {header: {"columns": {role: header}} for header in headers}
    )


MEASUREMENTS: RecordKind[MeasurementOptions] = _MeasurementSheet(
    "measurements",
    MeasurementOptions,
    _ROLES,
    HeaderWords(roles_of),
    {"measurements": "Measurements"},
    shapes={
        BY_PART: ("asset", *AGES, *PLACES, "value"),
        BY_VALUE: ("asset", *AGES, *PLACES, "measure", "value", *BOUNDS),
        BY_VISIT: ("asset", *AGES),
    },
)
