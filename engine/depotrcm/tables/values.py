"""Short lists of cells to numbers and dates, read by the same rules as a table's columns."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from depotrcm.base.arrays import Floats
from depotrcm.tables.dates import DateStyle, as_datetimes, read_dates
from depotrcm.tables.names import Names, is_placeholder
from depotrcm.tables.numbers import NumberStyle, read_numbers
from depotrcm.tables.options import Question
from depotrcm.tables.sheets import Cells, Kind


def numbers_in(
    cells: Sequence[object], place: str, decimal: Literal["point", "comma"] | None, whole: bool = False
) -> Floats:
    """Return a column's numbers, with NaN for a cell that holds none. In a `whole` column 129,316 is whole."""
    return read_numbers(
        Cells.of(cells), NumberStyle(place, decimal, kind="odometer" if whole else "age")
    ).values


def number_in(text: str) -> float:
    """Return one number as a person types it, such as 19.5, 19,5 or 2/32, or NaN."""
    return float(numbers_in([text.replace(",", ".")], "", "point")[0])


def dates_in(cells: Sequence[object], place: str, order: str | None) -> NDArray[np.datetime64]:
    """Return a column's dates, with NaT for a cell that holds none."""
    return as_datetimes(read_dates(Cells.of(cells), DateStyle(place, order)))


def numbers_or_names(cells: Cells) -> Floats | Names:
    """Return a column as numbers if all that it says are numbers, and else as names."""
    numbers = read_numbers(cells, NumberStyle("", kind="optional")).values
    unread = cells.take(cells.filled & np.isnan(numbers) & (cells.kinds != Kind.ERROR))
    if unread.where_text(is_placeholder).all():
        return numbers
    return Names.of(*cells.labels())


def column_days(cells: Cells, order: str | None = None) -> Floats:
    """Return a column's days for a check of its values, which asks nothing: an unsettled order is day first."""
    try:
        return read_dates(cells, DateStyle("", order))
    except Question:
        return read_dates(cells, DateStyle("", "dmy"))


def column_numbers(cells: Cells, decimal: Literal["point", "comma"] | None = None) -> Floats:
    """Return a column's numbers for a check of its values, which asks nothing: 129,316 is whole unless shown not."""
    return read_numbers(cells, NumberStyle("", decimal, kind="odometer")).values
