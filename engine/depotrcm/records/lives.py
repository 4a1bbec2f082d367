"""A sample of lives: what is known about the age at which each part failed."""

import hashlib
import io
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from depotrcm.base.arrays import Floats
from depotrcm.base.errors import InputError


@dataclass(frozen=True, eq=False)
class Lives:
    """Each entry stands for `count` parts that were working at age `lower` and had failed by age `upper`.

    A failure has lower = upper, a suspension has an infinite upper, and a part found failed at its first
    inspection has lower = 0. `entry` is the age at which observation began.

    `maybe_worn` marks the suspensions that were changed for no reason that the book shows, where those are many.
    """

    lower: Floats
    upper: Floats
    count: Floats
    entry: Floats
    maybe_worn: NDArray[np.bool_] | None = None

    def __post_init__(self) -> None:
        lower, upper, count, entry = self._columns()
        if not len(lower) == len(upper) == len(count) == len(entry):
            raise InputError("The ages, counts and entry ages of a sample must be equally many.")
        sound = np.isfinite(lower) & (lower >= 0) & (upper >= lower) & (upper > 0)
        sound &= (lower > 0) | np.isfinite(upper)
        sound &= np.isfinite(count) & (count > 0) & (entry >= 0) & (entry <= lower)
        if not sound.all():
            raise InputError(
                f"Life {int(np.argmin(sound)) + 1} cannot be used: its age and count must be finite and "
                "above 0, and its entry age must lie between 0 and its age."
            )

    @classmethod
    def of(
        cls,
        failures: Iterable[float] = (),
        suspensions: Iterable[float] = (),
        intervals: Iterable[tuple[float, float]] = (),
    ) -> "Lives":
        """Return single parts, watched from new. An interval is (last seen working, found failed)."""
        failed, running = np.fromiter(failures, float), np.fromiter(suspensions, float)
        between = np.array(list(intervals), dtype=float).reshape(-1, 2)
        lower = np.concatenate([failed, running, between[:, 0]])
        upper = np.concatenate([failed, np.full(len(running), np.inf), between[:, 1]])
        return cls(lower, upper, np.ones(len(lower)), np.zeros(len(lower)))

    def __len__(self) -> int:
        return len(self.lower)

    @property
    def exact(self) -> NDArray[np.bool_]:
        return np.asarray(self.lower == self.upper)

    @property
    def suspended(self) -> NDArray[np.bool_]:
        return np.isinf(self.upper)

    @property
    def failures(self) -> int:
        return int(self.count[~self.suspended].sum())

    @property
    def suspensions(self) -> int:
        return int(self.count[self.suspended].sum())

    def scaled(self, factor: float) -> "Lives":
        return replace(self, lower=self.lower * factor, upper=self.upper * factor, entry=self.entry * factor)

    def only(self, chosen: NDArray[np.bool_] | NDArray[np.intp]) -> "Lives":
        lower, upper, count, entry = (column[chosen] for column in self._columns())
        return Lives(lower, upper, count, entry, None if self.maybe_worn is None else self.maybe_worn[chosen])

    @property
    def in_doubt(self) -> NDArray[np.bool_]:
        """Marks the suspensions that may be worn parts, and so no survivors."""
        return np.zeros(len(self), bool) if self.maybe_worn is None else self.maybe_worn

    def counting_worn(self, as_failures: bool) -> "Lives":
        """Return the lives with those in doubt settled: as failures on the day of removal, or else as sound."""
        upper = np.where(self.in_doubt, self.lower, self.upper) if as_failures else self.upper
        return replace(self, upper=upper, maybe_worn=None)

    @cached_property
    def fingerprint(self) -> str:
        """A digest that changes when the lives do, but not with their order."""
        table = np.stack(self._columns()).astype("<f8")
        return hashlib.sha256(table[:, np.lexsort(table)].tobytes()).hexdigest()[:32]

    def packed(self) -> bytes:
        """Return the lives as a compressed NumPy array, for the project file."""
        buffer = io.BytesIO()
        np.savez_compressed(buffer, lives=np.stack(self._columns()), maybe_worn=np.flatnonzero(self.in_doubt))
        return buffer.getvalue()

    @classmethod
    def unpacked(cls, data: bytes) -> "Lives":
        with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
            lower, upper, count, entry = arrays["lives"]
            worn = np.isin(np.arange(len(lower)), arrays.get("maybe_worn", ()))
            return cls(lower, upper, count, entry, worn if worn.any() else None)

    def _columns(self) -> tuple[Floats, Floats, Floats, Floats]:
        return self.lower, self.upper, self.count, self.entry


@dataclass(frozen=True, eq=False)
class Recurrences:
    """Repairs of units that are not renewed by them.

    Repair i happened to `units[unit[i]]` at its cumulative age `age[i]`. Unit j was watched from
    age `start[j]` to age `end[j]`. Where only each unit's total is known, the repairs are not `timed`: their
    ages are spread evenly, and give a rate but no trend.
    """

    units: tuple[str, ...]
    start: Floats
    end: Floats
    unit: NDArray[np.intp]
    age: Floats
    timed: bool = True

    def scaled(self, factor: float) -> "Recurrences":
        return replace(self, start=self.start * factor, end=self.end * factor, age=self.age * factor)

    @cached_property
    def fingerprint(self) -> str:
        """A digest that changes when the repairs or the periods watched do, but not with their order."""
        repairs = np.stack([self.age, self.start[self.unit], self.end[self.unit]])
        digest = hashlib.sha256()
        for table in (repairs, np.stack([self.start, self.end])):
            digest.update(table[:, np.lexsort(table)].astype("<f8").tobytes())
        return digest.hexdigest()[:32]
