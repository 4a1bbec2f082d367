"""What the values of each role look like. A column is proposed for a role only where they agree with its header."""

import re
from itertools import pairwise

from depotrcm.tables.dates import is_date_as_number
from depotrcm.tables.headers import measure_of
from depotrcm.tables.table import TableColumn, share

_DURATION = re.compile(r"(\d+ days?,? )?\d+:\d\d(:\d\d(\.\d+)?)?")
_FRACTION = re.compile(r"-?\d+[.,]0*[1-9]\d*")
_LAST_NUMBER = re.compile(r"(\d{1,15})\D*$")
# In fewer rows than this, it may be chance that no name comes twice.
LONG_TABLE = 30
# The name of a part has a few words. A sentence has more.
_MOST_WORDS_IN_A_NAME = 8
_MOST_WORDS = 25
_MOSTLY = 0.8


def holds_dates(column: TableColumn) -> bool:
    return column.dated + share(column, is_date_as_number) >= _MOSTLY


def holds_numbers(column: TableColumn) -> bool:
    return column.numeric >= _MOSTLY and column.dated <= 0.5


def holds_words(column: TableColumn) -> bool:
    """Tell whether a column sorts the rows into a few kinds."""
    return 0 < len(column.counts) <= _MOST_WORDS and column.dated <= 0.5


def holds_names(column: TableColumn) -> bool:
    """Tell whether a column could name things. A date, a duration, a quantity and a sentence are no names."""
    measured = column.numeric > 0.5 and measure_of(column.header).unit not in (None, "cycle")
    fractional = share(column, _FRACTION.fullmatch) > 0.5 and not column.is_named_outright
    return not (
        column.dated > 0.5
        or share(column, _DURATION.fullmatch) > 0.5
        or measured
        or fractional
        or is_free_text(column)
    )


def is_free_text(column: TableColumn) -> bool:
    wordy = share(column, lambda text: text.count(" ") >= _MOST_WORDS_IN_A_NAME) > 0.5
    return wordy and len(column.counts) > len(column.sample) / 2


def comes_again(column: TableColumn) -> bool:
    """Tell whether some name stands in several rows, as a vehicle's does in a long log."""
    if len(column.sample) < LONG_TABLE or len(column.counts) < len(column.sample):
        return True
    codes, _ = column.cells.labels()
    named = codes[codes > 0]
    return len(set(named.tolist())) < len(named)


def numbers_the_rows(column: TableColumn) -> bool:
    """Tell whether the entries count up from row to row, as those of a ticket or an event do."""
    found = [_LAST_NUMBER.search(text) for text in column.sample]
    if len(found) < LONG_TABLE or not all(found):
        return False
    numbers = [int(number[1]) for number in found if number]
    return all(earlier < later for earlier, later in pairwise(numbers)) and not comes_again(column)


def values_fit(column: TableColumn, holds: str) -> bool:
    """Tell whether a column's values are what a role `holds`. An empty column fits any."""
    if not column.sample or holds in ("text", "unit"):
        return True
    if holds == "date":
        return holds_dates(column)
    if holds == "name":
        return holds_names(column)
    if holds == "word":
        return column.dated <= 0.5
    return holds_numbers(column)
