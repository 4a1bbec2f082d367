"""What importing a book of any kind would do, and what it changes in an earlier copy."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Literal

from depotrcm.base.exhibits import Table
from depotrcm.base.figures import counted, exact
from depotrcm.project.history.books import RowChange
from depotrcm.project.storage import Edit
from depotrcm.tables import Comparison, Question, SetAside

Placing = Literal["add", "replace"]
_MOST_CHANGES_KEPT = 2_000


class WhichBook(Question):
    """It is unclear whether a file is a newer copy of the project's book, or holds other parts."""


@dataclass(frozen=True, eq=False)
class PlannedImport:
    """`summary` says what was read, `result` lists it, and `report` says what it does to the project.

    `reading` says how the book was read, and `examples` give a few of its records in words. `notes` are warnings
    that `result` shows already. `offers` are changes to the options that the user may want, by their wording.
    `doubts` say why the reading is a guess, if it is one.
    """

    edit: Edit
    summary: str
    result: Table
    set_aside: Sequence[SetAside] = ()
    warnings: Sequence[str] = ()
    report: str = ""
    changes: Sequence[RowChange] = ()
    reading: str = field(default="", kw_only=True)
    examples: Sequence[str] = field(default=(), kw_only=True)
    notes: Sequence[str] = field(default=(), kw_only=True)
    doubts: Sequence[str] = field(default=(), kw_only=True)
    offers: Mapping[str, Mapping[str, object]] = field(default_factory=dict, kw_only=True)


def update_report(name: str, compared: Comparison, kept: int, dropped: int) -> str:
    numbers = (len(compared.added), len(compared.changed[0]), len(compared.removed))
    if any(numbers):
        report = (
            f"Since the last import of {name}: {counted(numbers[0], 'new row')}, {exact(numbers[1])} "
            f"changed, {exact(numbers[2])} removed."
        )
    else:
        report = f"No row has changed since the last import of {name}."
    report += f" {counted(kept, 'correction')} kept." * bool(kept)
    return (
        report
        + f" {counted(dropped, 'correction')} dropped, where the row has changed or gone in the workbook."
        * bool(dropped)
    )


def row_changes(compared: Comparison) -> tuple[RowChange, ...]:
    return tuple(islice(_changes(compared), _MOST_CHANGES_KEPT))


def _changes(compared: Comparison) -> Iterator[RowChange]:
    for place in compared.removed.tolist():
        sheet, row = compared.old.sheet_and_row(place)
        yield RowChange(kind="removed", sheet=sheet, row=row, text=compared.old.described(place))
    for old, new in zip(*(places.tolist() for places in compared.changed), strict=True):
        sheet, row = compared.new.sheet_and_row(new)
        yield RowChange(kind="changed", sheet=sheet, row=row, text=compared.difference(old, new))
    for place in compared.added.tolist():
        sheet, row = compared.new.sheet_and_row(place)
        yield RowChange(kind="added", sheet=sheet, row=row, text=compared.new.described(place))
