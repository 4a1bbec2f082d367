"""The rows of some tables on their way to becoming records. None leaves without a reason."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from typing import Literal, TypeVar

import numpy as np
import pandas as pd

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.base.errors import InputError
from depotrcm.base.figures import counted
from depotrcm.base.progress import Progress
from depotrcm.base.units import Unit, convertible, factor
from depotrcm.tables.dates import DateStyle, order_shown, read_dates
from depotrcm.tables.grids import grid_cells
from depotrcm.tables.headers import Measure, measure_of
from depotrcm.tables.kind import Layout
from depotrcm.tables.names import Names, is_placeholder, text_of
from depotrcm.tables.numbers import NumberStyle, in_stated_units, read_numbers
from depotrcm.tables.options import Correction, TableOptions
from depotrcm.tables.sheets import ERRORS, Cells, Kind
from depotrcm.tables.table import SheetTable, TableColumn
from depotrcm.tables.warnings import Minor

_ROWS_NAMED = 5
_LEFT_OUT = "It was left out by hand."
_K = TypeVar("_K")


@dataclass(frozen=True)
class SetAside:
    """A row that was not used. Its number is the one that Excel shows."""

    sheet: str
    row: int
    reason: str

    def __str__(self) -> str:
        return f"{self.sheet}, row {self.row}: {self.reason}"


@dataclass(frozen=True, eq=False)
class Part:
    """One sheet's share of the rows. `label` names the sheet, and its book too where there are several."""

    layout: Layout[TableOptions]
    sheet: SheetTable
    label: str
    places: slice


def sheet_label(book: str, sheet: str, several_books: bool) -> str:
    return (
        f"{book}: {sheet}"
        if several_books and not book.startswith(sheet + ".")
        else book
        if several_books
        else sheet
    )


class Rows:
    """The rows of every sheet with one use, end to end. `used` marks those still in use.

    Each method reads one role's column for all the rows, with the user's corrections in place.
    """

    def __init__(
        self, layouts: Sequence[Layout[TableOptions]], use: str, labelled: bool, progress: Progress
    ) -> None:
        self.parts: list[Part] = []
        self.kind = layouts[0].kind
        self.progress, self.warnings = progress, list[str]()
        end = 0
        for layout in layouts:
            for sheet in layout.used_for(use):
                label = sheet_label(layout.book.name, sheet.name, labelled)
                self.parts.append(Part(layout, sheet, label, slice(end, end := end + len(sheet.table))))
        self.source = ", ".join(layout.book.name for layout in layouts)
        self.part_of = np.repeat(np.arange(len(self.parts)), [len(part.sheet.table) for part in self.parts])
        tables = [part.sheet.table for part in self.parts]
        self.numbers: Places = np.concatenate(
            [np.zeros(0, np.intp), *(t.sheet.numbers[t.start :] for t in tables)]
        )
        self.used: Mask = np.ones(end, dtype=bool)
        self.doubted: Mask = np.zeros(end, dtype=bool)
        self.units: dict[str, Unit | None] = {}
        self._reasons: dict[int, str] = {}
        self._flaws: dict[int, str] = {}
        self._cells: dict[str, Cells] = {}
        self._corrected: dict[str, dict[int, str]] = {}
        self._take_corrections()

    def __len__(self) -> int:
        return len(self.used)

    def __contains__(self, role: str) -> bool:
        return any(role in part.sheet.roles for part in self.parts)

    def header(self, role: str) -> str:
        return next((part.sheet.roles[role].header for part in self.parts if role in part.sheet.roles), role)

    def having(self, role: str) -> Mask:
        """Mark the rows whose sheet has a column for `role`."""
        return np.array([role in part.sheet.roles for part in self.parts], dtype=bool)[self.part_of]

    @property
    def origins(self) -> dict[str, Names | Places]:
        """The sheet and the number of each row."""
        return {
            "sheet": Names(self.part_of + 1, ["", *(part.label for part in self.parts)]),
            "row": self.numbers,
        }

    def name_of(self, place: int) -> str:
        return f"{self.parts[self.part_of[place]].label}, row {self.numbers[place]}"

    def listed(self, marked: Mask) -> str:
        """Return where the marked rows are, for a warning."""
        places = np.flatnonzero(marked).tolist()
        more = f" and {len(places) - _ROWS_NAMED:,} more" if len(places) > _ROWS_NAMED else ""
        named = []
        for part, own in groupby(places[:_ROWS_NAMED], lambda place: self.part_of[place]):
            numbers = [str(self.numbers[place]) for place in own]
            named.append(f"{self.parts[part].label}, row{'s' * (len(numbers) > 1)} {', '.join(numbers)}")
        return "; ".join(named) + more

    @property
    def aside(self) -> tuple[SetAside, ...]:
        places = np.array(sorted(self._reasons), dtype=np.intp)
        found = zip(
            places.tolist(), self.part_of[places].tolist(), self.numbers[places].tolist(), strict=True
        )
        return tuple(
            SetAside(self.parts[part].label, row, self._reasons[place]) for place, part, row in found
        )

    @property
    def to_review(self) -> tuple[SetAside, ...]:
        """The rows that are wrong, wholly or in one cell, and those that the user has corrected or left out."""
        found = {place: "It was corrected by hand." for own in self._corrected.values() for place in own}
        found |= self._flaws
        found |= {p: why for p, why in self._reasons.items() if self.doubted[p] or why == _LEFT_OUT}
        return tuple(
            SetAside(self.parts[self.part_of[p]].label, int(self.numbers[p]), found[p]) for p in sorted(found)
        )

    def note_flaw(self, wrong: Mask, reason: str) -> None:
        """Mark rows that stay in use, but that the user should correct."""
        self._flaws |= dict.fromkeys(np.flatnonzero(wrong & self.used).tolist(), reason)

    def set_aside(self, wrong: Mask, reason: str | Callable[[int], str], doubt: bool = True) -> None:
        """Take rows out of use. `doubt` says that they may be real records, which the result then lacks."""
        self.progress.check()
        leaving = wrong & self.used
        for place in np.flatnonzero(leaving).tolist():
            self._reasons[place] = reason if isinstance(reason, str) else reason(place)
        self.used &= ~leaving
        self.doubted |= leaving & doubt

    def text(self, role: str, place: int) -> str:
        return self._corrected.get(role, {}).get(place, text_of(self.cells(role)[place]))[:60]

    def cells(self, role: str) -> Cells:
        if role not in self._cells:
            self.progress.check()
            # A merged cell names all its rows, but its amount must count only once.
            shared = self.kind.roles[role].holds in ("name", "word", "date", "meter")
            self._cells[role] = self.gathered(lambda sheet: sheet.roles.get(role), shared)
        return self._cells[role]

    def take_off(self, role: str, mark: str, leading: bool = False) -> Mask:
        """Read a column without a `mark` at the end of its cells, or the start, and return the rows that had it."""
        cells, without = self.cells(role), str.removeprefix if leading else str.removesuffix
        self._cells[role] = replace(cells, texts=[without(text.strip(), mark) for text in cells.texts])
        marked = cells.where_text(lambda text: without(text.strip(), mark) != text.strip())
        marked[list(self._corrected.get(role, {}))] = False
        return marked

    def blank_out(self, role: str, test: Callable[[str], bool]) -> None:
        """Read the texts that pass a `test` as empty cells from now on."""
        cells = self.cells(role)
        self._cells[role] = replace(
            cells, kinds=np.where(cells.where_text(test), 0, cells.kinds).astype(np.uint8)
        )

    def gathered(self, find: Callable[[SheetTable], TableColumn | None], merged: bool = True) -> Cells:
        """Return the column that `find` picks from each sheet, with merged cells filled down."""
        pieces = []
        for part in self.parts:
            column, table = find(part.sheet), part.sheet.table
            pieces.append(
                Cells.blank(len(table))
                if column is None
                else table.filled_down(column)
                if merged
                else column.cells
            )
        return Cells.joined(pieces or [Cells.blank(0)])

    def under(self, header: str) -> Cells:
        return self.gathered(lambda sheet: sheet.table.column(header))

    def filled(self, role: str) -> Mask:
        """Mark the rows whose cell says something, as a dash or n/a does not."""
        marked = self.cells(role).filled & ~self.cells(role).where_text(is_placeholder)
        for place, text in self._corrected.get(role, {}).items():
            marked[place] = bool(text.strip())
        return marked

    def texts(self, role: str) -> tuple[Places, list[str]]:
        """Return each row's text as a place in a list. An error, also one saved as text, is empty."""
        codes, texts = self.cells(role).labels()
        codes[self.cells(role).kinds == Kind.ERROR] = 0
        texts = ["" if text in ERRORS else text for text in texts]
        for place, text in self._corrected.get(role, {}).items():
            codes[place] = len(texts)
            texts.append(text_of(text))
        return codes, texts

    def written(self, role: str) -> list[str]:
        """Return each row's text, trimmed. It is empty where the cell says nothing, as a dash does."""
        codes, texts = self.texts(role)
        return [texts[code].strip() for code in np.where(self.filled(role), codes, 0).tolist()]

    def names(self, role: str, known: Iterable[str] = ()) -> Names:
        merges = self.parts[-1].layout.options.merges if self.parts else {}
        return Names.of(*self.texts(role), known, merges.get(role))

    def dates(self, role: str) -> Floats:
        days = np.full(len(self), np.nan)
        for (layout, header), places in self._runs(role, lambda part: (part.layout, self.header(role))):
            options, book = layout.options, layout.book
            from_1904 = options.date_system == 1904 if options.date_system else book.from_1904
            swapped = options.converted_dates and options.converted_dates == "swap"
            style = DateStyle(
                f"{book.name}, column {header}",
                options.date_order,
                from_1904,
                partial(_order_in, layout),
                swapped,
            )
            days[places] = read_dates(self.cells(role).take(places), style)
        for place, text in self._corrected.get(role, {}).items():
            days[place] = read_dates(Cells.of([text]), DateStyle("", "dmy"))[0]
        return days

    def amounts(
        self, role: str, kind: Literal["odometer", "age", "optional"] = "age", unit: Unit | None = None
    ) -> Floats:
        """Return a column's numbers in `unit` where they convert to it, and note their unit in `units`."""
        values, measure = np.full(len(self), np.nan), Measure()
        stating = next(
            (name for name, own in self.kind.roles.items() if own.holds == "unit" and name in self), ""
        )
        for (layout, measure), places in self._runs(role, lambda part: (part.layout, _measure(part, role))):
            place = f"{layout.book.name}, column {self.header(role)}"
            style = NumberStyle(place, layout.options.decimal, layout.book.separator, kind)
            read = read_numbers(self.cells(role).take(places), style, measure)
            self.warnings += [read.warning] * bool(read.warning)
            if stating and role != "downtime" and self.kind.roles[role].holds in ("amount", "meter"):
                codes, texts = self.texts(stating)
                read = in_stated_units(read, codes[places], texts, self.header(stating))
                self.warnings += [read.warning] * bool(read.warning)
            unit = unit or read.unit
            if read.unit and not convertible(read.unit, unit) and kind != "optional":
                raise InputError(
                    f"{place} is in {read.unit}, but other ages are in {unit}. Leave out the column "
                    f"(--column {role}=) or its sheet (--sheet)."
                )
            values[places] = read.values * (factor(read.unit, unit) if convertible(read.unit, unit) else 1)
        for row, text in self._corrected.get(role, {}).items():
            values[row] = read_numbers(Cells.of([text]), NumberStyle("", "point"), measure).values[0]
        self.units[role] = unit
        return values

    def require(self, role: str, values: Floats, what: str, needed: Mask | bool = True) -> None:
        """Set aside the rows whose cell could not be read, and those that lack a `needed` one."""

        def reason(place: int) -> str:
            text = self.text(role, place)
            return f"{self.header(role)}: {text} is not {what}." if text else f"{self.header(role)} is empty."

        if (missing := np.isnan(values) & self.used).any():
            self.set_aside(missing & (True if needed is True else self.filled(role) | needed), reason)

    def require_name(self, role: str, names: Names, what: str) -> None:
        def reason(place: int) -> str:
            text = self.text(role, place)
            return f"It has no {what}: the cell shows {text}." if text else f"It has no {what}."

        self.set_aside((names.codes == 0) & self.having(role), reason)

    def warn_of_unread(self, role: str, values: Floats, outcome: str) -> None:
        """Say which rows are used although one of their lesser cells could not be read."""
        unread = np.isnan(values) & self.used & self.cells(role).filled
        if unread.any() and (unread := unread & self.filled(role)).any():
            cells = counted(int(unread.sum()), "cell")
            said = f"{self.header(role)}: {cells} could not be read, and {outcome} ({self.listed(unread)})."
            self.warnings.append(Minor(said) if role in ("cost", "downtime") else said)
            self.note_flaw(unread, f"{self.header(role)} could not be read.")

    def frame(self, columns: dict[str, Names | np.ndarray]) -> pd.DataFrame:
        """Return the rows in use as a table, led by their sheet and row."""
        table: dict[str, object] = {}
        for name, values in {**self.origins, **columns}.items():
            self.progress.check()
            table[name] = values.series(self.used) if isinstance(values, Names) else values[self.used]
        return pd.DataFrame(table, copy=False)

    def _runs(
        self, role: str, key: Callable[[Part], tuple[Layout[TableOptions], _K]]
    ) -> list[tuple[tuple[Layout[TableOptions], _K], Places]]:
        """Return the rows that are read together, as those of one book are. Totals have no say."""
        runs = []
        for shared, parts in groupby((part for part in self.parts if role in part.sheet.roles), key):
            places = np.concatenate([np.arange(part.places.start, part.places.stop) for part in parts])
            runs.append((shared, places[self.used[places] | self.doubted[places]]))
        return runs

    def places_of(self, correction: Correction) -> dict[str, int]:
        """Return where a correction's row is, under "", and under its key each cell that is still there."""
        found = (self._places_in(part, correction) for part in self.parts)
        return next(filter(None, found), {})

    def _row_in(self, part: Part, correction: Correction) -> slice:
        """Return the places of a correction's row. A row of a grid has several, and another sheet's none."""
        first, end = np.searchsorted(self.numbers[part.places], [correction.row, correction.row + 1]).tolist()
        start = part.places.start
        return slice(start + first, start + (end if correction.sheet == part.sheet.name else first))

    def _places_in(self, part: Part, correction: Correction) -> dict[str, int]:
        row, table = self._row_in(part, correction), part.sheet.table
        if row.start == row.stop:
            return {}
        names = {key: key.partition("@")[2] for key in ("", *correction.cells)}
        grid = grid_cells(table.sheet, correction.row) if any(names.values()) else {}
        places = {"": row.start} | {name: part.places.start + at - table.start for name, at in grid.items()}
        return {key: places[name] for key, name in names.items() if name in places}

    def _take_corrections(self) -> None:
        left_out = np.zeros(len(self), dtype=bool)
        for part in self.parts:
            for correction in part.layout.options.corrections:
                left_out[self._row_in(part, correction)] = correction.leave_out
                places = self._places_in(part, correction)
                for key in correction.cells.keys() & places.keys():
                    role, in_grid, _ = key.partition("@")
                    self._corrected.setdefault(role, {})[places[key]] = correction.cells[key]
                    left_out[places[key]] |= bool(in_grid) and not correction.cells[key]
        self.set_aside(left_out, _LEFT_OUT, doubt=False)


def _measure(part: Part, role: str) -> Measure:
    titles = part.sheet.roles[role].titles
    return (
        next((measure for measure in map(measure_of, titles) if measure.unit), Measure())
        if part.layout.kind.roles[role].holds != "number"
        else Measure()
    )


def _order_in(layout: Layout[TableOptions]) -> str | None:
    return order_shown(
        column.cells
        for sheet in layout.sheets
        for role, column in sheet.roles.items()
        if layout.kind.roles[role].holds == "date"
    )
