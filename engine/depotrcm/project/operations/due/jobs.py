"""A job of the due list, and the state of each package on one vehicle."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple

import numpy as np

from depotrcm.project.history.fleet import Logbook, date_of
from depotrcm.project.operations.due.strands import Strand, Strands, when_new
from depotrcm.project.programme import PackageInForce
from depotrcm.rcm.intervals import Interval
from depotrcm.tables import day_number

State = Literal["overdue", "due soon", "unknown", "in date"]
STATES: tuple[State, ...] = ("overdue", "due soon", "unknown", "in date")
SOON_DAYS = 14
_FARTHEST_DAYS = 200 * 365


@dataclass(frozen=True, slots=True)
class Job:
    """A package on a vehicle. It counts from the oldest completion among its tasks, `last`.

    What is left is negative past `limit`, which includes any tolerance, and `due` is the last day within it.
    They are None where there is no such limit, or it is not known. `km_since` and `days_since` cover the tasks
    that have a completion; `never_done` counts the others. `estimated` says that the distance was not all read,
    and `new` that the job counts from the vehicle's entry into service.
    """

    vehicle: str
    package: str
    state: State
    limit: Interval
    km_left: float | None = None
    days_left: int | None = None
    due: date | None = None
    last: date | None = None
    km_since: float | None = None
    days_since: int | None = None
    never_done: int = 0
    estimated: bool = False
    new: bool = False


class _Count(NamedTuple):
    """A strand since its completion. NaN is unknown, and infinity is no limit."""

    day: float
    km_since: float
    km_left: float
    days_left: float
    due: float
    estimated: bool
    new: bool
    limit: Interval


def jobs_of(
    book: Logbook, packages: Iterable[PackageInForce], strands: Strands, on: date, began: date | None
) -> Iterator[Job]:
    counter, key = _Counter(book, on, began), book.vehicle.key
    for package in packages:
        own = strands.of(package, key, on)
        counts = [counter.count(strand) for strand in own]
        never = sum(len(strand.tasks) for strand, count in zip(own, counts, strict=True) if count is None)
        yield _job(book.name, package, [count for count in counts if count], never, counter.day)


class _Counter:
    def __init__(self, book: Logbook, on: date, began: date | None) -> None:
        self.book, self.day, self._new = book, float(day_number(on)), when_new(book, began)
        self._counts: dict[tuple[int | None, Interval], _Count | None] = {}
        meter, days = book.odometer, np.array([self.day])
        self._km, self._read = float(meter.on(days)[0]), bool(meter.was_read(days)[0])
        done = int(np.searchsorted(book.day, self.day, side="right"))
        latest = np.full(len(book.scopes), -1)
        np.maximum.at(latest, book.scope[:done], np.arange(done))
        self._latest = {
            key: index for key, index in zip(book.scopes, latest.tolist(), strict=True) if index >= 0
        }

    def count(self, strand: Strand) -> _Count | None:
        index = max((self._latest[key] for key in self._latest.keys() & strand.scopes), default=None)
        if (index, strand.limit) not in self._counts:
            self._counts[index, strand.limit] = self._since(index, strand.limit)
        return self._counts[index, strand.limit]

    def _since(self, index: int | None, limit: Interval) -> _Count | None:
        book = self.book
        if index is not None:
            day, km, read = float(book.day[index]), float(book.km[index]), not math.isnan(book.read[index])
        elif self._new:
            (day, km), read = self._new, True
        else:
            return None
        since = 0.0 if day == self.day and math.isnan(self._km - km) else round(self._km - km, 3)
        km_left = round(limit.km - since, 3) if limit.km else math.inf
        if math.isnan(km_left) and limit.km and (known := self._last_read() - km) > limit.km:
            # Nothing says how far it runs in a day, but what has been read is already too far.
            since, km_left = known, limit.km - known
        days_left = math.floor(limit.days) - (self.day - day) if limit.days else math.inf
        by_km = (
            (math.nan if math.isnan(km) else book.odometer.last_day_within(km + limit.km))
            if limit.km
            else math.inf
        )
        due = float(np.minimum(by_km, self.day + days_left))
        if math.isnan(due) and days_left <= SOON_DAYS:
            due = self.day + days_left
        return _Count(day, since, km_left, days_left, due, not (read and self._read), index is None, limit)

    def _last_read(self) -> float:
        meter = self.book.odometer
        return float(meter.km[meter.days <= self.day].max(initial=-np.inf))


def _job(vehicle: str, package: PackageInForce, counts: list[_Count], never: int, day: float) -> Job:
    if not counts:
        return Job(vehicle, package.name, "unknown", package.limit, never_done=never)
    oldest = min(counts, key=lambda count: (count.day, -count.km_since))
    km_left, days_left, due = (
        _least([getattr(c, name) for c in counts]) for name in ("km_left", "days_left", "due")
    )
    state: State = "due soon" if due - day <= SOON_DAYS or km_left == 0 else "in date"
    if km_left < 0 or days_left < 0:
        state = "overdue"
    elif never or any(math.isnan(count.km_left) for count in counts):
        state, km_left, due = "unknown", math.nan, math.nan
        days_left = math.nan if never else days_left
    tightest = min(counts, key=lambda count: (count.due, count.km_left))
    return Job(
        vehicle, package.name, state, tightest.limit,
        km_left=km_left if math.isfinite(km_left) else None,
        days_left=int(days_left) if math.isfinite(days_left) else None,
        due=date_of(due) if abs(due - day) < _FARTHEST_DAYS else None,
        last=date_of(oldest.day), km_since=None if math.isnan(oldest.km_since) else oldest.km_since,
        days_since=int(day - oldest.day), never_done=never,
        estimated=math.isfinite(km_left) and any(count.estimated for count in counts), new=oldest.new,
    )  # fmt: skip


def _least(values: list[float]) -> float:
    return min((value for value in values if not math.isnan(value)), default=math.nan)
