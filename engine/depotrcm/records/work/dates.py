"""Which column has the day on which the work was done, by its header and by all that stands over it."""

from functools import lru_cache
from typing import Literal, NamedTuple

from depotrcm.records.work.words import left_in, particulars, stems_in
from depotrcm.tables import (
    NAMED,
    PART_OF,
    Sheet,
    Table,
    TableColumn,
    Words,
    found_in,
    text_of,
    without,
    words_of,
)

DateKind = Literal["", "planned", "raised", "start", "closing", "end", "done", "work", "bare", "unknown"]
_IN_ORDER: tuple[DateKind, ...] = ("planned", "raised", "closing", "end", "done", "start", "work", "bare")
SCORES: dict[DateKind, float] = {
    "done": NAMED + 1, "end": NAMED + 0.8, "work": NAMED + 0.4, "bare": NAMED, "closing": NAMED - 0.5,
    "start": PART_OF + 1, "unknown": PART_OF,
}  # fmt: skip
"""How well each kind of date serves as the day of doing. One of planning or raising never does."""


def _meanings(text: str) -> set[str]:
    words = words_of(text)
    listed = {meaning for *_, meanings in found_in(words, "work_dates") for meaning in meanings}
    compound = {"bare"} if any(word.endswith("datum") for word in words) else set()
    return listed | compound | stems_in(words, "work_date_stems")


def _is_understood(words: Words) -> bool:
    """Tell whether every word is one about dates. "Warranty end date" and "Done by" have others."""
    return all(
        word.isdecimal() or stems_in((word,), "work_date_stems") for word in without(words, "work_dates")
    )


def is_to_come(header: str) -> bool:
    """Tell whether a header speaks of planning or ordering work, and not of doing it."""
    return bool(_meanings(header) & {"planned", "raised"})


@lru_cache(maxsize=2_000)
def date_kind(header: str) -> DateKind:
    """Return what a date under this header is. It is "" where nothing in the header suggests a date."""
    meanings, words = _meanings(header), words_of(header)
    if left_in(words) or "denial" in stems_in(words, "work_header_stems"):
        return "planned"
    kind: DateKind = next((kind for kind in _IN_ORDER if kind in meanings), "")
    if kind in ("planned", "raised"):
        return kind
    if not _is_understood(words):
        return "unknown" if "bare" in meanings or kind == "done" else ""
    if kind == "done" and {"start", "started", "beginn"} & set(words):
        return "start"
    return "" if kind == "work" and "bare" not in meanings else kind


def tells_of_last(text: str) -> bool:
    return bool(stems_in(words_of(text), "work_last_stems"))


class Above(NamedTuple):
    """What stands over a column: its `group`'s header, and the `titles`, among which is the sheet's name."""

    group: str
    titles: tuple[str, ...]


def above(sheet: Sheet, header_place: int, index: int) -> Above:
    """Return what stands over the column at `index`, whose header is in the row at `header_place`."""
    rows = [sheet.row(place) for place in range(max(header_place, 0))]
    group = ""
    if rows and (len(rows[-1]) > 1 or min(rows[-1], default=0) > min(sheet.columns)):
        groups = rows.pop()
        nearest = max((place for place in groups if place <= index), default=None)
        number = sheet.numbers[header_place - 1]
        ends = [right for top, _, left, right in sheet.merges if top == number and left == nearest]
        if nearest is not None and index <= max(ends, default=index):
            group = text_of(groups[nearest])
    return Above(group, (sheet.name, *(text_of(cell) for row in rows for cell in row.values())))


def above_column(table: Table, column: TableColumn) -> Above:
    return above(table.sheet, table.start - 1, column.index)


def kind_of_column(table: Table, column: TableColumn) -> DateKind:
    """Return the kind of a column's dates. A header of planning over it outranks its own."""
    kinds = [date_kind(title) for title in column.titles]
    own: DateKind = next(
        (kind for kind in kinds if kind in ("planned", "raised")), next(filter(None, kinds), "")
    )
    group = above_column(table, column).group
    says_done = own == "done" and table.start > 1 and column.index not in table.sheet.row(table.start - 2)
    if own and date_kind(group) in ("planned", "raised") and not says_done:
        return "planned"
    return "done" if own in ("bare", "work") and date_kind(group) == "done" else own


def planning_title(titles: tuple[str, ...]) -> str:
    """Return the first title that speaks of work to come or of work called off, or nothing."""
    return next((title for title in titles if date_kind(title) == "planned"), "")


def names_a_plan(file_name: str) -> bool:
    """Tell whether a text file is called a plan and nothing else, as "Planned exams December" is."""
    words = without(particulars(words_of(file_name)), "months")
    rest = tuple(
        word for word in words if word.removesuffix("s") not in ("exam", "inspection", "job", "list")
    )
    return "planned" in _meanings(file_name) and _is_understood(rest)


def says_done(*titles: str) -> bool:
    return any("done" in _meanings(title) for title in titles)
