"""A question, its answers, and what follows from each answer in plain figures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from depotrcm.base.figures import counted, figure
from depotrcm.tables import Cells, Names, Role, column_days, column_numbers, day_text

_EXAMPLES = 2
_LONGEST_EXAMPLE = 24


@dataclass(frozen=True)
class WordChoice:
    """A word of a column, the rows that have it, and the meaning proposed. An empty `word` is an empty cell."""

    word: str
    rows: int
    meaning: str | None


@dataclass(frozen=True)
class Choice:
    """One answer. `options` are the changes that it makes, and `headers` the columns that it lights.

    `as_read` says that the book is read so already. An answer to the first question has a `kind` of record, or
    `ends` the questions. A column of words has `words`, each of which needs a meaning.
    """

    text: str
    follows: str = ""
    options: Mapping[str, Any] = field(default_factory=dict)
    headers: tuple[str, ...] = ()
    as_read: bool = False
    kind: str = ""
    ends: Literal["", "nothing", "other"] = ""
    words: Sequence[WordChoice] = ()


@dataclass(frozen=True)
class Step:
    """A question about a `role`, or with none, about what the file holds. The first choice is the one proposed.

    `meanings` are those that a word may have, by their wording.
    """

    role: str
    question: str
    choices: Sequence[Choice]
    meanings: Mapping[str, str] = field(default_factory=dict)


def what_follows(cells: Cells, role: Role) -> str:
    """Return what a column would give in a role, as in "1,350 vehicles, such as 00:04:10 and 00:00:52"."""
    if role.holds == "date":
        days = column_days(cells)
        if not len(days := days[~np.isnan(days)]):
            return "No cell is a date."
        return f"{counted(len(days), 'date')}, from {day_text(days.min())} to {day_text(days.max())}"
    if role.is_numeric:
        numbers = column_numbers(cells)
        if not len(numbers := numbers[~np.isnan(numbers)]):
            return "No cell is a number."
        return f"{counted(len(numbers), 'number')}, from {figure(numbers.min(), 7)} to {figure(numbers.max(), 7)}"
    codes, texts = cells.labels()
    rows = np.bincount(codes, minlength=len(texts))
    commonest = Names.of(np.arange(len(texts)), texts).take(np.argsort(-rows, kind="stable"))
    names = [commonest.labels[code] for code in dict.fromkeys(commonest.codes.tolist()) if code]
    if not names:
        return "Every cell is empty."
    noun = "word" if role.holds == "word" else role.title.lower()
    examples = " and ".join(name[:_LONGEST_EXAMPLE] for name in names[:_EXAMPLES])
    plural = f"{noun}es" if noun.endswith("s") else f"{noun}s"
    return f"{counted(len(names), noun, plural)}{', such as' if len(names) > _EXAMPLES else ':'} {examples}"
