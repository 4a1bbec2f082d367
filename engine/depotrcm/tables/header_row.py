"""Finding the header on a sheet, in one row or two, and so the table under it."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import lru_cache

import numpy as np

from depotrcm.tables.dates import looks_like_date
from depotrcm.tables.headers import MAYBE, NAMED, HeaderWords, measure_of
from depotrcm.tables.names import key_of, text_of
from depotrcm.tables.numbers import looks_like_number
from depotrcm.tables.sheets import ERRORS, Sheet, letters
from depotrcm.tables.table import Table, TableColumn
from depotrcm.tables.vocabulary import without, words_of

_HEADER_SEARCH_ROWS = 60
_LONGEST_BESIDE_VALUES, _LONGEST_HEADER = 40, 250


def find_table(sheet: Sheet, words: HeaderWords, header_row: int | None, wanted: set[str]) -> Table:
    """Return a sheet's table. `wanted` are the keys of headers that the user has named."""
    rows = [
        {index: text_of(cell) for index, cell in sheet.row(place).items()}
        for place in range(min(len(sheet.numbers), _HEADER_SEARCH_ROWS))
    ]
    if header_row is None:
        place = _header_place(rows, words, wanted)
    else:
        place = int(np.searchsorted(sheet.numbers, header_row, side="right")) - 1
        rows += [
            {i: text_of(c) for i, c in sheet.row(p).items()}
            for p in range(len(rows), min(place + 3, len(sheet.numbers)))
        ]
    if place < 0:
        start = (
            0 if header_row == 0 else next((place for place, row in enumerate(rows) if _has_values(row)), 0)
        )
        return Table(sheet, 0, start, _columns(sheet, start, {}, {}, words))
    if place + 1 < len(rows) and _continues_header(sheet, place, rows, words):
        place, upper = place + 1, rows[place]
    else:
        touching = place > 0 and sheet.numbers[place - 1] == sheet.numbers[place] - 1
        upper = rows[place - 1] if touching and _is_group_row(sheet, place - 1, rows) else {}
    upper = _spread(sheet, int(sheet.numbers[place]) - 1, upper, rows[place])
    return Table(
        sheet, int(sheet.numbers[place]), place + 1, _columns(sheet, place + 1, upper, rows[place], words)
    )


def titled_row(
    rows: Sequence[Sequence[object]], titles: Collection[str], key: Callable[[object], str]
) -> int | None:
    """Return the place of a header whose `titles` are known beforehand, as on a sheet that the program wrote."""
    wanted = set(map(key, titles))
    return next((n for n, row in enumerate(rows[:_HEADER_SEARCH_ROWS]) if wanted <= set(map(key, row))), None)


@lru_cache(maxsize=20_000)
def _is_value(text: str) -> bool:
    return text in ERRORS or looks_like_number(text) or looks_like_date(text)


def _has_values(row: Mapping[int, str]) -> bool:
    return any(map(_is_value, row.values()))


def may_be_headers(row: Mapping[int, str]) -> set[str]:
    """Return a row's texts without its sentences. Scoring every one of those as a header would take seconds."""
    longest = _LONGEST_BESIDE_VALUES if _has_values(row) else _LONGEST_HEADER
    return {text for text in row.values() if len(text) <= longest}


def _header_place(rows: list[dict[int, str]], words: HeaderWords, wanted: set[str]) -> int:
    """Return the place of the row that reads most like a header, or -1 where the values come first."""
    widths = Counter(len(row) for row in rows if _has_values(row))
    usual = max(widths, key=lambda width: widths[width] * width, default=1)

    def score(place: int) -> float:
        row = rows[place]
        texts = [text for text in row.values() if not _is_value(text)]
        if len(texts) <= len(row) / 2 or (
            len(row) == 1 and usual > 1 and place + 1 < len(rows) and len(rows[place + 1]) > 1
        ):
            return 0
        short = may_be_headers(row)
        named = sum(
            NAMED * 2 if key_of(text) in wanted else words.surest(text) for text in short if text in texts
        )
        over_values = any(_has_values(below) for below in rows[place + 1 : place + 3])
        first_values = over_values and not any(
            len(above) >= usual and _has_values(above) for above in rows[:place]
        )
        fit = (named + len(texts)) * (1 if len(texts) == len(row) else 0.3) * (1 if first_values else 0.4)
        return fit + 0.5 * (place + 1 < len(rows) and _has_values(rows[place + 1]))

    best = max(range(len(rows)), key=score, default=-1)
    if best < 0 or score(best) == 0:
        return -1
    values_above = sum(len(row) >= usual and _has_values(row) for row in rows[:best])
    sure = sum(words.surest(text) >= NAMED - 1 or key_of(text) in wanted for text in rows[best].values())
    return best if sure >= min(2, len(rows[best])) or not (values_above or _has_values(rows[best])) else -1


def _is_unit(text: str) -> bool:
    if words_of(text) in (("n", "a"), ("k", "a")):  # Not available, though "a" alone is a year.
        return False
    rest = without(without(words_of(text), "units"), "headers")
    return (measure_of(text).unit is not None and not rest) or (text[:1] in "[(" and text[-1:] in "])")


def _is_an_amount(index: int, text: str, later: list[dict[int, str]]) -> bool:
    """A text such as "1000 km" is a unit only over bare numbers. Over "5000 km", or over nothing, it is a value."""
    if not looks_like_number(text) or not text[0].isdigit() or text.startswith("000"):
        return False
    under = [row[index] for row in later if index in row]
    bare = [cell for cell in under if looks_like_number(cell) and cell[-1].isdigit()]
    return len(bare) <= len(under) / 2


def _continues_header(sheet: Sheet, place: int, rows: list[dict[int, str]], words: HeaderWords) -> bool:
    """Tell whether the row under a header holds units or subheadings, and not the first values."""
    below, number = rows[place + 1], int(sheet.numbers[place])
    if sheet.numbers[place + 1] != number + 1 or any(
        _is_value(text) and not _is_unit(text) for text in below.values()
    ):
        return False
    if any(_is_an_amount(index, text, rows[place + 2 :]) for index, text in below.items()):
        return False
    later = [row for row in rows[place + 2 :] if _has_values(row)]
    if any(row.get(index) == text for index, text in below.items() if not _is_unit(text) for row in later):
        return False
    if any(top == number < bottom for top, bottom, _, _ in sheet.merges) or any(
        map(_is_unit, below.values())
    ):
        return True
    named = [text for text in below.values() if words.surest(text) >= MAYBE and not words.is_entry(text)]
    return len(named) >= len(below) / 2 and any(map(_has_values, rows[place + 2 : place + 4]))


def _is_group_row(sheet: Sheet, place: int, rows: list[dict[int, str]]) -> bool:
    row, below = rows[place], rows[place + 1]
    merged = [right - left + 1 for top, _, left, right in sheet.merges if top == sheet.numbers[place]]
    return not _has_values(row) and (len(row) > 1 or any(width < len(below) for width in merged))


def _spread(sheet: Sheet, number: int, upper: dict[int, str], lower: dict[int, str]) -> dict[int, str]:
    """Carry each group name across the columns that it stands over."""
    spread = dict(upper)
    for top, _, left, right in sheet.merges:
        if top == number and left in upper:
            spread |= {index: upper[left] for index in lower if left <= index <= right}
    repeats = Counter(lower.values())
    for index in sorted(lower):
        if index not in spread and index - 1 in spread and repeats[lower[index]] > 1:
            spread[index] = spread[index - 1]
    return spread


def _titles(above: str, own: str, repeated: bool, words: HeaderWords) -> tuple[str, ...]:
    """Return the ways to read a header of two rows, likeliest first."""
    joined = f"{above} {own}".strip()
    if not above or not own:
        return (joined,) if joined else ()
    if _is_unit(own) or not words_of(own):
        return joined, above
    alone, together = (words.surest(text) for text in (own, joined))
    if together >= NAMED:
        return (joined,) if together >= alone else (own,)
    qualified = (together > MAYBE and "date" in words.roles_of(own)) or (
        measure_of(above).unit and not measure_of(own).unit
    )
    if repeated or qualified or alone < MAYBE <= together:
        return joined, own
    # A group's name, such as Details, must not outvote a column's own.
    return (own,) if alone >= MAYBE else (own, joined)


def _columns(
    sheet: Sheet, start: int, upper: dict[int, str], lower: dict[int, str], words: HeaderWords
) -> tuple[TableColumn, ...]:
    columns: list[TableColumn] = []
    repeats = Counter(lower.values())
    for index, cells in sheet.columns.items():
        own = lower.get(index, "")
        titles = _titles(upper.get(index, ""), own, repeats[own] > 1, words)
        header = titles[0] if titles else f"Column {letters(index)}"
        if any(column.header == header for column in columns):
            header = f"{header} ({letters(index)})"
        body = cells.take(slice(start, None))
        if titles or body.filled.any():
            columns.append(TableColumn(index, header, titles, body, _roles(titles, words)))
    return tuple(columns)


def _roles(titles: tuple[str, ...], words: HeaderWords) -> dict[str, float]:
    scores: dict[str, float] = {}
    for title in titles:
        for role, score in words.roles_of(title).items():
            scores[role] = max(scores.get(role, 0), score - 0.2 * (title != titles[0]))
    return scores
