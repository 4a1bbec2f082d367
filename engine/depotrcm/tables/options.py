"""What the user can settle about how any table is read, and the questions that ask for it."""

import re
from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field

from depotrcm.base.errors import InputError
from depotrcm.base.inputs import Input, Name, Whole

SHEET_NAME = "(sheet)"
"""Stands for a header, where the name of each sheet says which vehicle or component its rows are of."""
NO_VEHICLE = "(none)"
"""Stands for a header, where no column names a vehicle, so that all the rows are of one whole."""


class RowFilter(Input):
    """Keeps the rows whose cell under `column` is one of `values`, or with `exclude`, is none of them."""

    column: Name
    values: tuple[str, ...]
    exclude: bool = False


class Correction(Input):
    """Cells that replace a row's own. Dates are written as 2024-02-29, and numbers with a decimal point.

    `cells` is keyed by role. A row of a grid has many values, each keyed as "odometer@7001, 2024-02-29".
    """

    sheet: str
    row: Whole
    cells: dict[str, str] = {}  # noqa: RUF012 (pydantic copies defaults)
    leave_out: bool = False


class TableOptions(Input):
    """`columns` maps a role to its header; an empty header says that the book has no such column.

    `words` gives the meaning of a column's words, and `merges` the right name for a wrong one, by role.
    `converted_dates` says whether day and month are swapped in a column that Excel converted only in part.
    """

    sheets: tuple[str, ...] = ()
    sheet_uses: Mapping[str, str] = {}
    header_rows: dict[str, Annotated[Whole, Field(ge=0)]] = {}  # noqa: RUF012
    columns: dict[str, str] = {}  # noqa: RUF012
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    converted_dates: Literal["keep", "swap"] | None = None
    date_system: Literal[1900, 1904] | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    words: Mapping[str, str] = {}
    filters: tuple[RowFilter, ...] = ()
    merges: dict[str, dict[str, str]] = {}  # noqa: RUF012
    corrections: tuple[Correction, ...] = ()

    def corrected(self, correction: Correction) -> Self:
        """Return these options with a row's correction. One that changes nothing restores the workbook's row."""
        others = [
            old for old in self.corrections if (old.sheet, old.row) != (correction.sheet, correction.row)
        ]
        return self.but(corrections=others + [correction] * bool(correction.cells or correction.leave_out))

    def answered(self, answer: Mapping[str, object]) -> Self:
        """Return these options with an answer to a Question. Its tables add to those that are here."""
        now = dict(self)
        if isinstance(merges := answer.get("merges"), dict):
            answer = {
                **answer,
                "merges": {role: self.merges.get(role, {}) | own for role, own in merges.items()},
            }
        return self.but(
            **{key: now[key] | new if isinstance(new, dict) else new for key, new in answer.items()}
        )


class Question(InputError):
    """A real ambiguity. `answers` maps the wording of each answer to the options that it sets.

    The text of the error names the command-line `flags`; the window shows `plain` and a button an answer.
    """

    def __init__(
        self, plain: str, flags: str, answers: Mapping[str, Mapping[str, object]] | None = None
    ) -> None:
        super().__init__(f"{plain} Settle it with {flags}.")
        self.plain, self.flags, self.answers = plain, flags, answers or {}

    def at(self, place: str) -> "Question":
        return Question(f"{place}: {self.plain}", self.flags, self.answers)


def without_flags(message: str) -> str:
    """Return a message for those who do not use the command line, without the flags that it names in brackets."""
    return re.sub(r" \(--[^()]*(?:\([^()]*\)[^()]*)*\)", "", message)
