"""A table on a sheet: what each column is called, and what kind of values it holds."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from depotrcm.tables.dates import looks_like_date
from depotrcm.tables.headers import NAMED
from depotrcm.tables.names import is_placeholder, key_of, text_of
from depotrcm.tables.numbers import looks_like_number
from depotrcm.tables.options import NO_VEHICLE, SHEET_NAME, Question
from depotrcm.tables.sheets import ERRORS, Cells, Kind, Sheet, letters
from depotrcm.tables.vocabulary import is_total

_SAMPLE_ROWS = 240


@dataclass(frozen=True, eq=False)
class TableColumn:
    """`header` is unique in its table. `titles` are the ways to read it, where it has two rows.

    `roles` says how surely the header names each role. A column made from others has them as `sources`.
    """

    index: int
    header: str
    titles: tuple[str, ...]
    cells: Cells
    roles: Mapping[str, float] = field(default_factory=dict)
    sources: tuple["TableColumn", ...] = ()

    def is_called(self, name: str) -> bool:
        return key_of(name) in map(key_of, (self.header, *self.titles))

    @property
    def is_named_outright(self) -> bool:
        return max(self.roles.values(), default=0) >= NAMED - 1

    @cached_property
    def sample(self) -> list[str]:
        """The text of some filled cells, from all the way down."""
        filled = np.flatnonzero(self.cells.filled & (self.cells.kinds != Kind.ERROR))
        chosen = filled[np.linspace(0, len(filled) - 1, min(len(filled), _SAMPLE_ROWS)).astype(int)]
        texts = [text_of(self.cells[place]) for place in chosen.tolist()]
        return [
            text
            for text in texts
            if not is_placeholder(text)
            and text not in ERRORS
            and text not in self.titles
            and not is_total(text)
        ]

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(self.sample)

    @cached_property
    def dated(self) -> float:
        return sum(n for text, n in self.counts.items() if looks_like_date(text)) / max(len(self.sample), 1)

    @cached_property
    def numeric(self) -> float:
        return sum(n for text, n in self.counts.items() if looks_like_number(text)) / max(len(self.sample), 1)

    @cached_property
    def is_running_number(self) -> bool:
        """Tell whether the column only numbers the rows."""
        first = [text_of(self.cells[place]) for place in range(min(len(self.cells), 6))]
        return (
            len(first) > 2
            and first == [str(number) for number in range(1, len(first) + 1)]
            and (len(self.counts) == len(self.sample))
        )


def share(column: TableColumn, test: Callable[[str], object]) -> float:
    return sum(count for text, count in column.counts.items() if test(text)) / max(len(column.sample), 1)


def is_scattered(column: TableColumn) -> bool:
    """Tell whether a column's numbers came about by chance. Those that somebody chose are round, and recur."""

    def is_round(text: str) -> bool:
        steps = (5, 6) if len(text) < 3 else (10 ** (len(text) - 2), 24, 30, 50, 365)
        return text.isdecimal() and len(text) < 12 and any(int(text) % step == 0 for step in steps)

    varied = len(column.counts) >= max(4, 0.7 * len(column.sample))
    return column.numeric >= 0.9 and varied and share(column, is_round) < 0.6


@dataclass(frozen=True, eq=False)
class Table:
    """`header_row` is the number that Excel shows, or 0 where there is no header. The body starts at `start`."""

    sheet: Sheet
    header_row: int
    start: int
    columns: tuple[TableColumn, ...]

    def __len__(self) -> int:
        return len(self.sheet.numbers) - self.start

    def column(self, name: str) -> TableColumn | None:
        """Return the column with this header or this letter, or the one that "Year + Month + Day" joins."""
        if found := self._single(name):
            return found
        if name not in self._joined and "+" in name:
            parts = [column for part in name.split("+") if (column := self._single(part.strip()))]
            if len(parts) == name.count("+") + 1:
                is_date = len(parts) == 3 and all(column.numeric > 0.5 for column in parts)
                self._joined[name] = joined_column(self, parts, "-" if is_date else " ")
        return self._joined.get(name)

    @cached_property
    def _joined(self) -> dict[str, TableColumn]:
        return {}

    def _single(self, name: str) -> TableColumn | None:
        called = [column for column in self.columns if column.header == name]
        called += [column for column in self.columns if column.is_called(name)]
        return next(
            iter(called or [column for column in self.columns if letters(column.index) == name]), None
        )

    def filled_down(self, column: TableColumn) -> Cells:
        """Return a column's cells with the value of each merged cell in every row that it covers."""
        spans = [
            (top, bottom)
            for top, bottom, left, _ in self.sheet.merges
            if left == column.index and bottom > top
        ]
        if not spans:
            return column.cells
        numbers, places = self.sheet.numbers[self.start :], np.arange(len(self))
        for top, bottom in spans:
            first, end = np.searchsorted(numbers, [top, bottom + 1])
            if first < end and numbers[first] == top:
                places[first:end] = first
        return column.cells.take(places)

    def continues(self, model: "Table") -> bool:
        """Tell whether this table has no header, and values like those of `model` in the same columns."""
        if self.header_row:
            return False
        own, other = ([(c.index, c.dated > 0.5, c.numeric > 0.5) for c in t.columns] for t in (self, model))
        return own == other

    def under(self, model: "Table") -> "Table":
        """Return this headerless table with the headers of the sheet that it continues."""
        named = {column.index: column for column in model.columns}
        columns = tuple(replace(named.get(own.index, own), cells=own.cells) for own in self.columns)
        return Table(self.sheet, 0, self.start, columns)


def joined_column(table: Table, columns: Sequence[TableColumn], mark: str = " ") -> TableColumn:
    """Return several columns as one, with `mark` between their texts."""
    codes, texts = np.zeros(len(table), np.intp), [""]
    for column in columns:
        own, words = table.filled_down(column).labels()
        words = ["" if is_placeholder(word) else word for word in words]
        pairs, codes = np.unique(codes * len(words) + own, return_inverse=True)
        texts = [
            mark.join(filter(None, (texts[pair // len(words)], words[pair % len(words)])))
            for pair in pairs.tolist()
        ]
    header = " + ".join(column.header for column in columns)
    sources = tuple(source for column in columns for source in column.sources or (column,))
    return TableColumn(-1, header, (), Cells.of(texts).take(codes), sources=sources)


Roles = dict[str, TableColumn]


@dataclass(frozen=True, eq=False)
class SheetTable:
    """A table, what it is used for, and the column that has each role.

    `words` are meanings that the table itself suggests, `notes` say what was assumed, and `doubt` is a question
    that must be answered before it is read.
    """

    table: Table
    use: str
    roles: Roles = field(default_factory=dict)
    shape: str | None = None
    words: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    doubt: Question | None = None

    @property
    def name(self) -> str:
        return self.table.sheet.name

    @property
    def has_records(self) -> bool:
        """Whether it is a table with dates or numbers, and not a page of notes."""
        columns = self.table.columns
        valued = any(column.dated + column.numeric > 0.5 for column in columns)
        return valued and len(columns) > 1 and (len(self.table) > 2 or len(self.roles) > 1)

    @property
    def unused(self) -> list[TableColumn]:
        """The columns that hold anything and have no role."""
        taken = {source.index for column in self.roles.values() for source in (column, *column.sources)}
        return [column for column in self.table.columns if column.index not in taken and column.sample]


def chosen_columns(table: Table, chosen: Mapping[str, str]) -> Roles:
    """Return the columns that the user has named, by role."""
    roles: Roles = {}
    for role, header in chosen.items():
        if header in (SHEET_NAME, NO_VEHICLE):
            name = table.sheet.name if header == SHEET_NAME else "All vehicles"
            roles[role] = TableColumn(-1, header, (), Cells.of([name]).take(np.zeros(len(table), np.intp)))
        elif header and (column := table.column(header)):
            roles[role] = column
    return roles


def with_best_columns(
    table: Table, roles: Roles, wanted: Iterable[str], score: Callable[[TableColumn, str], float]
) -> Roles:
    """Return `roles` with a column for each further `wanted` role that one suits, the best suited first."""
    found = dict(roles)
    joined = [source for column in roles.values() for source in column.sources]
    offers = [
        (suits, -place, -column.index, role, column)
        for place, role in enumerate(wanted)
        for column in table.columns
        if role not in roles and column not in joined and (suits := score(column, role)) > 0
    ]
    for *_, role, column in sorted(offers, key=lambda offer: offer[:3], reverse=True):
        if role not in found and column not in found.values():
            found[role] = column
    return found
