"""Readings in one list, whichever sheets and layouts they came from."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.base.errors import InputError
from depotrcm.base.limits import Limit
from depotrcm.base.units import Unit, convertible, factor, plural
from depotrcm.records.measurements.headers import same_measure
from depotrcm.tables import Names, SetAside, key_of, text_of

MOST_READINGS = Limit(2_000_000, "measurements")
_MOST_POSITIONS = 200
_NAMES = ("asset", "position", "measure", "sheet")
_ARRAYS = ("use", "value", "day", "row", "after", "dial")


@dataclass(frozen=True, eq=False)
class Measurements:
    """An entry for each reading. `use` is in `unit`, and `day` counts from 1970 and is NaN where there is no date.

    `counted_by` is the role of the column that gave the use. `after` marks a reading that the sheet says
    followed a reset, and `dial` is the odometer as written, or NaN.
    `bounds` has the limits that stand beside the readings, and `units` each measure's unit.
    """

    asset: Names
    position: Names
    measure: Names
    sheet: Names
    use: Floats
    value: Floats
    day: Floats
    row: Places
    after: Mask
    dial: Floats
    unit: Unit | None = None
    counted_by: str = "age"
    bounds: Mapping[str, Floats] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    set_aside: tuple[SetAside, ...] = ()
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        asset: ArrayLike,
        use: ArrayLike,
        value: ArrayLike,
        *,
        position: ArrayLike = "",
        measure: ArrayLike = "Wear",
        unit: Unit | None = None,
    ) -> "Measurements":
        """Return readings from lists of equal length. One name serves for all the readings."""
        uses, values = (np.array(numbers, dtype=float, ndmin=1) for numbers in (use, value))
        if len(uses) != len(values) or any(
            np.size(n) not in (1, len(uses)) for n in (asset, position, measure)
        ):
            raise InputError("The vehicles, uses, values, positions and measures must be equally many.")
        if not (sound := np.isfinite(uses) & np.isfinite(values)).all():
            raise InputError(f"Reading {int(np.argmin(sound)) + 1} needs a finite use and value.")
        MOST_READINGS.check(length := len(uses), "Readings")
        assets, positions, measures, sheets = (
            _named(n, length) for n in (asset, position, measure, "Readings")
        )
        days, rows = np.full(length, np.nan), np.arange(1, length + 1)
        return cls(
            assets, positions, measures, sheets, uses, values, days, rows, np.zeros(length, bool), days, unit
        )

    def __len__(self) -> int:
        return len(self.value)

    @property
    def names(self) -> list[str]:
        """The measures, in the order of the sheet."""
        return [self.measure.labels[code] for code in pd.unique(self.measure.codes).tolist()]

    def take(self, places: Places | Mask) -> "Measurements":
        names = {key: Names(getattr(self, key).codes[places], getattr(self, key).labels) for key in _NAMES}
        arrays = {key: getattr(self, key)[places] for key in _ARRAYS}
        return replace(self, **names, **arrays, bounds={key: own[places] for key, own in self.bounds.items()})  # type: ignore[arg-type]

    def summary_of(self, measure: str) -> dict[str, Any]:
        """Return a measure's name, its place among the measures, a digest of its readings, and its positions."""
        own = self.take(self.measure.among([measure]) == 0)
        positions = list(own.position.counts(own.position.codes > 0))[:_MOST_POSITIONS]
        order = self.names.index(measure)
        return {"name": measure, "order": order, "fingerprint": _digest(own), "positions": positions}

    def where(self, place: int) -> str:
        return f"{self.sheet[place]}, row {self.row[place]}" if self.row[place] else self.sheet[place]

    def once_each(self) -> "Measurements":
        """Return the readings without those that repeat an earlier one of the same part. It takes their limits."""
        keys = {key: getattr(self, key).codes for key in _NAMES[:3]} | {"use": self.use, "value": self.value}
        table = pd.DataFrame(keys | {"day": np.floor(self.day)}, copy=False)
        if not (repeated := table.duplicated().to_numpy()).any():
            return self
        same = table.groupby(list(table), dropna=False, sort=False).ngroup()
        bounds = {
            key: pd.Series(own).groupby(same).transform("last").to_numpy(float)
            for key, own in self.bounds.items()
        }
        return replace(self, bounds=bounds).take(~repeated)


def _digest(readings: Measurements) -> str:
    """Return a digest that changes when the readings do, but not with their order or their layout."""
    names = [
        np.array([int(hashlib.sha256(key_of(name).encode()).hexdigest()[:12], 16) for name in own.labels])[
            own.codes
        ]
        for own in (readings.asset, readings.position)
    ]
    bounds = [own for _, own in sorted(readings.bounds.items()) if not np.isnan(own).all()]
    table = np.nan_to_num(
        np.array([*bounds, readings.after, readings.value, readings.use, *names], dtype="<f8")
    )
    return hashlib.sha256(table[:, np.lexsort(table)].tobytes() + str(readings.unit).encode()).hexdigest()[
        :32
    ]


def _named(names: ArrayLike, length: int) -> Names:
    codes, texts = pd.factorize(np.array(names, ndmin=1), use_na_sentinel=False)
    return Names.of(np.broadcast_to(codes, length).copy(), [text_of(text) for text in texts.tolist()])


def joined_names(columns: Sequence[Names], same: Callable[[str], str] = key_of) -> Names:
    """Return the columns end to end, with each name in its first spelling."""
    spelling: dict[str, str] = {}
    texts = [spelling.setdefault(same(label), label) for column in columns for label in column.labels]
    starts = np.cumsum([0, *(len(column.labels) for column in columns)])
    return Names.of(
        np.concatenate([c.codes + start for c, start in zip(columns, starts, strict=False)]), texts
    )


def joined(books: Sequence[Measurements]) -> Measurements:
    """Return the readings of several books as one list. A reading that two of them have counts once."""
    first = books[0]
    if len(books) == 1:
        return first
    for book in books:
        if not convertible(book.unit, first.unit) or (book.counted_by == "date") != (
            first.counted_by == "date"
        ):
            raise InputError(
                f"One sheet counts use {_counting(first)}, and another {_counting(book)}. Read both the same way."
            )
    MOST_READINGS.check(sum(map(len, books)), "The sheets together")
    units = _units(books)
    names = {
        key: joined_names(
            [getattr(book, key) for book in books], same_measure if key == "measure" else key_of
        )
        for key in _NAMES
    }
    arrays = {key: np.concatenate([getattr(book, key) for book in books]) for key in _ARRAYS}
    for key in ("use", "dial"):
        arrays[key] = np.concatenate([getattr(book, key) * factor(book.unit, first.unit) for book in books])
    bounds = {
        key: np.concatenate([book.bounds.get(key, np.full(len(book), np.nan)) for book in books])
        for key in {key for book in books for key in book.bounds}
    }
    return replace(
        first, **names, **arrays, bounds=bounds,  # type: ignore[arg-type]
        units={name: units.get(same_measure(name), "") for name in names["measure"].labels},
        set_aside=tuple(row for book in books for row in book.set_aside),
        warnings=tuple(dict.fromkeys(warning for book in books for warning in book.warnings)),
    ).once_each()  # fmt: skip


def _counting(book: Measurements) -> str:
    return "by the date" if book.counted_by == "date" else f"in {plural(book.unit) or 'an unknown unit'}"


def _units(books: Sequence[Measurements]) -> dict[str, str]:
    units: dict[str, str] = {}
    for name, unit in (pair for book in books for pair in book.units.items() if pair[1]):
        if (earlier := units.setdefault(same_measure(name), unit)) != unit:
            raise InputError(
                f"{name} is in {earlier} in one place and in {unit} in another. Give it in one unit."
            )
    return units
