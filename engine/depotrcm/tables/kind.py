"""A kind of record, as its roles, words and checks; and a book laid out as one."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Generic, Literal, TypeVar

import numpy as np

from depotrcm.base.errors import InputError
from depotrcm.base.figures import counted
from depotrcm.base.inputs import suggestion
from depotrcm.base.progress import Progress
from depotrcm.tables.book import Book
from depotrcm.tables.header_row import find_table
from depotrcm.tables.headers import HINT, MAYBE, NAMED, HeaderWords
from depotrcm.tables.names import key_of
from depotrcm.tables.options import NO_VEHICLE, SHEET_NAME, Question, TableOptions
from depotrcm.tables.table import SheetTable, Table, TableColumn, chosen_columns, with_best_columns
from depotrcm.tables.values import column_days
from depotrcm.tables.vocabulary import meaning_of
from depotrcm.tables.warnings import Minor

Options_co = TypeVar("Options_co", bound=TableOptions, covariant=True)
Meanings = dict[str, str | None]
_MOST_NAMED = 12
_THE_SHEET = "the sheet's name"


@dataclass(frozen=True)
class Role:
    """What a column is for. An amount or a meter has a unit, which a `unit` column may give.

    The user can map an `offered` role.
    """

    title: str
    holds: Literal["name", "word", "date", "meter", "amount", "number", "text", "unit"] = "name"
    offered: bool = True

    @property
    def is_numeric(self) -> bool:
        return self.holds in ("meter", "amount", "number")


@dataclass(frozen=True, eq=False)
class RecordKind(Generic[Options_co]):
    """A plain kind is a table with a column for each `needed` role. A harder one overrides the methods.

    `name` is the use of its main sheets, and `uses` gives the title of each use. `shapes` has the roles of each
    shape of table, and `answers` the meanings that a word may have, by their wording.
    """

    name: str
    options: type[Options_co]
    roles: Mapping[str, Role]
    header_words: HeaderWords
    uses: Mapping[str, str]
    needed: tuple[str, ...] = ()
    shapes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    answers: Mapping[str, str] = field(default_factory=dict)

    def suits(self, column: TableColumn, role: str) -> float:
        """Return the header's score for a role, as far as the values bear it out."""
        wanted, named = self.roles[role], column.roles.get(role, 0.0)
        borne_out = column.dated > 0.5 if wanted.holds == "date" else column.dated <= 0.5
        borne_out &= column.numeric > 0.5 or not wanted.is_numeric
        return named if borne_out or not column.sample else named - (NAMED - HINT)

    def use_sheets(
        self, tables: list[Table], uses: Mapping[str, str], options: TableOptions
    ) -> list[SheetTable]:
        """Return the use, roles and shape of each table. `uses` are those that the user has given."""
        free = [role for role in self.roles if options.columns.get(role) != ""]
        found = [with_best_columns(t, chosen_columns(t, options.columns), free, self.suits) for t in tables]
        had = [len(roles.keys() & self.needed) for roles in found]
        return [
            SheetTable(
                table,
                uses.get(table.sheet.name, self.name if own == max(had) and not options.sheets else "skip"),
                roles,
                self.name if own == len(self.needed) else None,
            )
            for table, roles, own in zip(tables, found, had, strict=True)
        ]

    def check(self, layout: "Layout[TableOptions]") -> list[str]:
        """Return what to warn of, or raise the Question that stands in the way of reading the book."""
        if not layout.main:
            raise Question(f"{layout.book.name}: which sheet should be read?", "--sheet NAME")
        for sheet in layout.main:
            if role := next((role for role in self.needed if role not in sheet.roles), None):
                spare = [c.header for c in sheet.table.columns if c not in sheet.roles.values()][:4]
                raise Question(
                    f"{layout.book.name}, sheet {sheet.name}: which column has the {self.roles[role].title.lower()}?",
                    f"--column {role}=HEADER",
                    {header: {"columns": {role: header}} for header in spare},
                )
        return []

    def roles_named_by(self, header: str) -> set[str]:
        """Return the roles for which a header, as a whole, is a known one."""
        scores = self.header_words.roles_of(header)
        return {role for role, score in scores.items() if score >= NAMED - 1 or MAYBE - 1 < score <= MAYBE}

    def is_header_for(self, header: str, role: str) -> bool:
        """Tell whether a whole header names a role. One that is known, but names no role itself, may head any."""
        named = self.roles_named_by(header)
        return role in named or (bool(named) and not named & self.roles.keys())

    def decides(self, role: str) -> bool:
        """Tell whether the column for a role can change the answer, as that of a remark cannot."""
        return role not in self.roles or self.roles[role].holds != "text"

    def doubts(self, layout: "Layout[TableOptions]") -> list[str]:
        """Return the kind's own reasons not to call a book recognised."""
        return []

    def answers_for(self, shape: str | None) -> Mapping[str, str]:
        return self.answers

    def meanings(
        self, rows: Mapping[str, int], shape: str | None, header: str, chosen: Mapping[str, str]
    ) -> Meanings:
        """Return the meaning of each word in `rows`: the user's, or that in the synonyms' section NAME_words."""
        own = {key_of(word): meaning for word, meaning in chosen.items()}
        return {word: own.get(key_of(word)) or meaning_of(word, f"{self.name}_words") for word in rows}

    def assumptions(self, header: str, guessed: Meanings, shape: str) -> list[str]:
        """Return what to say of the meanings that the user did not give."""
        return []


@dataclass(frozen=True, eq=False)
class Layout(Generic[Options_co]):
    """Every sheet of a book that holds anything. `shape` is None until the columns make one."""

    kind: RecordKind[Options_co]
    book: Book
    options: Options_co
    sheets: tuple[SheetTable, ...]

    def used_for(self, use: str) -> list[SheetTable]:
        return [sheet for sheet in self.sheets if sheet.use == use]

    @property
    def main(self) -> list[SheetTable]:
        return self.used_for(self.kind.name)

    @property
    def shape(self) -> str | None:
        return next((sheet.shape for sheet in self.main), None)

    @property
    def headers(self) -> list[str]:
        """The headers of the main sheets, each in its first spelling."""
        found: dict[str, str] = {}
        for sheet in self.main:
            for column in sheet.table.columns:
                found.setdefault(key_of(column.header), column.header)
        return list(found.values())

    def confirm(self) -> list[str]:
        """Return what to warn of, or raise what stands in the way of reading the book."""
        for header in (*self.options.columns.values(), *(kept.column for kept in self.options.filters)):
            if header not in ("", SHEET_NAME) and not any(sheet.table.column(header) for sheet in self.main):
                raise InputError(
                    f"{self.book.name} has no column {header}. {suggestion(header, self.headers)}"
                )
        return list(dict.fromkeys([*self._uncomputed(), *self._hidden(), *self.kind.check(self)]))

    @property
    def columns(self) -> dict[str, str]:
        """The header that has each role on the main sheets."""
        found: dict[str, str] = {}
        for sheet in self.main:
            found |= {role: column.header for role, column in sheet.roles.items() if role not in found}
        return {role: header for role, header in found.items() if header != NO_VEHICLE}

    @property
    def unused(self) -> list[str]:
        """The headers of the main sheets' columns that hold anything and have no role."""
        return list({key_of(c.header): c.header for sheet in self.main for c in sheet.unused}.values())

    def sentence(self, what: str = "") -> str:
        """Say how the book is read. `what` is the table in words, as in "a log of 12 repairs"."""
        roles = ", ".join(
            f"{self.kind.roles[role].title.lower()} from {_THE_SHEET if header == SHEET_NAME else header}"
            for role, header in self.columns.items()
        )
        unused = self.unused
        more = f" and {len(unused) - _MOST_NAMED} more" if len(unused) > _MOST_NAMED else ""
        said = f"Read as {what or self.kind.uses[self.kind.name].lower()}: {roles}."
        return said + f" Not used: {', '.join(unused[:_MOST_NAMED])}{more}." * bool(unused)

    def _uncomputed(self) -> Iterator[str]:
        for sheet in self.sheets:
            for column in sheet.table.columns if sheet.use != "skip" else ():
                if count := sheet.table.sheet.uncomputed.get(column.index):
                    said = (
                        f"{sheet.name}, column {column.header}: {counted(count, 'formula has', 'formulas have')} no "
                        "stored result, and so read as empty or 0. Open the workbook in Excel and save it again."
                    )
                    yield said if column.roles or column in sheet.roles.values() else Minor(said)

    def _hidden(self) -> Iterator[str]:
        for sheet in self.sheets:
            named = sheet.name in self.options.sheet_uses or key_of(sheet.name) in map(
                key_of, self.options.sheets
            )
            if sheet.table.sheet.hidden and not named and len(sheet.table) and sheet.roles:
                if sheet.use == "skip":
                    yield f"Sheet {sheet.name} is hidden in the workbook, and is not read (--sheet)."
                else:
                    yield f"Sheet {sheet.name} is hidden in the workbook, but is read. Check that it is no draft."


_Options = TypeVar("_Options", bound=TableOptions)


def find_layout(
    kind: RecordKind[_Options], book: Book, options: _Options, progress: Progress | None = None
) -> Layout[_Options]:
    """Return the table on each sheet, with its use and the role of each column."""
    titles = [sheet.name for sheet in book.sheets]
    spelt = {key_of(title): title for title in titles} | {title: title for title in titles}
    uses = dict(options.sheet_uses)
    for wanted in options.sheets:
        if not (title := spelt.get(wanted) or spelt.get(key_of(wanted))):
            raise InputError(f"{book.name} has no sheet {wanted}. {suggestion(wanted, titles)}")
        uses[title] = kind.name
    headers = [part for header in options.columns.values() for part in (header, *header.split("+"))]
    named = {key_of(header) for header in headers if header}
    tables: list[Table] = []
    for sheet in book.sheets:
        (progress or Progress()).check()
        if sheet.columns:
            row = options.header_rows.get(sheet.name, options.header_rows.get(""))
            table = find_table(sheet, kind.header_words, row, named)
            tables.append(table.under(tables[-1]) if tables and table.continues(tables[-1]) else table)
    found = kind.use_sheets(tables, uses, options)
    if hidden := [t.sheet.name for t in tables if t.sheet.hidden and t.sheet.name not in uses]:
        shown = kind.use_sheets(tables, dict.fromkeys(hidden, "skip") | uses, options)
        if any(sheet.use == kind.name and sheet.shape and len(sheet.table) for sheet in shown):
            drafts = [
                sheet.name for sheet in found if sheet.name in hidden and _is_draft(sheet, shown, kind.name)
            ]
            found = kind.use_sheets(tables, dict.fromkeys(drafts, "skip") | uses, options)
    return Layout(kind, book, options, tuple(found))


def _is_draft(hidden: SheetTable, shown: list[SheetTable], main: str) -> bool:
    """Tell whether a hidden sheet rivals one that is shown. A closed year, or the only fleet list, does not."""
    rivals = [sheet for sheet in shown if sheet.use == hidden.use]
    if hidden.use != main or not all("date" in sheet.roles for sheet in (hidden, *rivals)):
        return bool(rivals)
    own, *others = (column_days(sheet.roles["date"].cells) for sheet in (hidden, *rivals))
    return not np.fmax.reduce(own, initial=-np.inf) < np.fmin.reduce(np.concatenate(others), initial=np.inf)
