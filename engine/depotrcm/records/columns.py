"""A table as plain columns of equal length, which is how facts are held, compared and stored."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from depotrcm.base.arrays import Mask, Places
from depotrcm.tables import Names, text_of

Values = NDArray[Any] | Names
# Each column is `Values`. Whoever names a column knows which of the two it is.
Columns = Mapping[str, Any]


def as_names(texts: "Sequence[str] | pd.Series[str]") -> Names:
    """Return texts as a column, each exactly as it is spelt."""
    codes, distinct = pd.factorize(pd.Series(texts, dtype="str"))
    places = {"": 0}
    recoded = [places.setdefault(text, len(places)) for text in distinct.tolist()]
    return Names(np.array([*recoded, 0], np.intp)[codes], list(places))


def columns_in(frame: pd.DataFrame) -> dict[str, Any]:
    return {
        str(name): column.to_numpy() if column.dtype.kind in "biufM" else as_names(column)
        for name, column in frame.items()
    }


def frame_of(columns: Columns) -> pd.DataFrame:
    every = np.arange(length_of(columns))
    table = {name: own.series(every) if isinstance(own, Names) else own for name, own in columns.items()}
    return pd.DataFrame(table, copy=False)


def length_of(columns: Columns) -> int:
    first = next(iter(columns.values()), ())
    return len(first.codes if isinstance(first, Names) else first)


def rows_at(columns: Columns, places: Places | Mask) -> dict[str, Any]:
    return {
        name: Names(own.codes[places], own.labels) if isinstance(own, Names) else own[places]
        for name, own in columns.items()
    }


def stacked(tables: Sequence[Columns], lengths: Sequence[int] | None = None) -> dict[str, Any]:
    """Return the tables end to end. A column is empty in the rows of a table that lacks it."""
    lengths = lengths or [length_of(table) for table in tables]
    found: dict[str, Any] = {}
    for name in dict.fromkeys(name for table in tables for name in table):
        like = next(table[name] for table in tables if name in table)
        pieces: list[Any] = [
            table[name] if name in table else _blank(like, length)
            for table, length in zip(tables, lengths, strict=True)
        ]
        if any(isinstance(piece, Names) for piece in pieces):
            found[name] = _stacked_names([_worded(piece) for piece in pieces])
        else:
            found[name] = np.concatenate(pieces)
    return found


def _blank(like: Values, length: int) -> Values:
    if isinstance(like, Names):
        return Names.blank(length)
    empty = {"f": np.nan, "M": "NaT"}.get(like.dtype.kind, 0)
    return np.full(length, empty, like.dtype)


def _worded(column: Values) -> Names:
    if isinstance(column, Names):
        return column
    return as_names(["" if pd.isna(value) else text_of(value) for value in column.tolist()])


def _stacked_names(pieces: Sequence[Names]) -> Names:
    """The first piece keeps its codes, so that a long column with a few more rows is not coded again."""
    first, *others = pieces
    labels = list(first.labels)
    wanted = {label for piece in others for label in piece.labels}
    places = {label: place for place, label in enumerate(labels) if label in wanted}
    codes = [first.codes]
    for piece in others:
        for label in piece.labels:
            if label not in places:
                places[label] = len(labels)
                labels.append(label)
        codes.append(np.array([places[label] for label in piece.labels], np.intp)[piece.codes])
    return Names(np.concatenate(codes), labels)
