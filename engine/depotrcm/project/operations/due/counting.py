"""How far a strand of tasks has run on one vehicle since it was last done."""

import math
from typing import NamedTuple

import numpy as np

from depotrcm.project.history.fleet import Logbook
from depotrcm.project.operations.due.bringing_in import Grace
from depotrcm.project.operations.due.strands import Strand
from depotrcm.rcm.intervals import Interval
from depotrcm.tables import day_number

SOON_DAYS = 14


class Count(NamedTuple):
    """A strand since its completion, which is the logbook's `entry`. NaN is unknown, and infinity is no limit.

    `day` is NaN for a task that is being brought in and has never been done.
    """

    day: float
    km_since: float
    km_left: float
    days_left: float
    due: float
    estimated: bool
    new: bool
    limit: Interval
    entry: int | None = None
    being_brought_in: bool = False


class Counter:
    """`new` is the day and the distance of the vehicle's entry into service, where it counts from that."""

    def __init__(self, book: Logbook, day: float, new: tuple[float, float] | None) -> None:
        self.book, self.day, self._new = book, day, new
        self._counts: dict[tuple[int | None, Interval], Count | None] = {}
        meter, days = book.odometer, np.array([day])
        self._km, self._read = float(meter.on(days)[0]), bool(meter.was_read(days)[0])
        done = int(np.searchsorted(book.day, day, side="right"))
        latest = np.full(len(book.scopes), -1)
        np.maximum.at(latest, book.scope[:done], np.arange(done))
        self._latest = {
            key: index for key, index in zip(book.scopes, latest.tolist(), strict=True) if index >= 0
        }

    def count(self, strand: Strand) -> Count | None:
        """Return None where nothing says when it was last done."""
        index = self._last_credit(strand)
        count = self._since(index, strand.limit)
        grace = strand.grace
        if grace and (index is None or self.book.day[index] < day_number(grace.since)):
            return self._with_grace(count, index, strand.limit, grace)
        return count

    def last_attempt(self, strand: Strand) -> int | None:
        """Return the place of the latest entry that did the strand's tasks, whatever came of it."""
        return max((self._latest[key] for key in self._latest.keys() & strand.scopes), default=None)

    def _last_credit(self, strand: Strand) -> int | None:
        book, latest = self.book, self.last_attempt(strand)
        if latest is None or strand.is_credited_by(book, latest):
            return latest
        does_it = np.array([key in strand.scopes for key in book.scopes], dtype=bool)
        earlier = np.flatnonzero(does_it[book.scope[:latest]])[::-1].tolist()
        return next((index for index in earlier if strand.is_credited_by(book, index)), None)

    def _with_grace(
        self, count: Count | None, index: int | None, limit: Interval, grace: Grace
    ) -> Count | None:
        until = float(day_number(grace.until))
        if count and count.due >= until:
            return count
        if grace.earlier is None:
            allowed = Count(math.nan, math.nan, math.inf, math.inf, math.inf, False, False, limit)
        elif (by_earlier := self._since(index, grace.earlier)) and not math.isnan(by_earlier.km_left):
            allowed = by_earlier
        else:
            return count
        days_left = min(allowed.days_left, until - self.day)
        return allowed._replace(
            days_left=days_left, due=float(np.fmin(allowed.due, until)), being_brought_in=True
        )

    def _since(self, index: int | None, limit: Interval) -> Count | None:
        if (index, limit) not in self._counts:
            self._counts[index, limit] = self._counted(index, limit)
        return self._counts[index, limit]

    def _counted(self, index: int | None, limit: Interval) -> Count | None:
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
        by_km = math.inf
        if limit.km:
            by_km = math.nan if math.isnan(km) else book.odometer.last_day_within(km + limit.km)
        due = float(np.minimum(by_km, self.day + days_left))
        if math.isnan(due) and days_left <= SOON_DAYS:
            due = self.day + days_left
        estimated = not (read and self._read)
        return Count(day, since, km_left, days_left, due, estimated, index is None, limit, index)

    def _last_read(self) -> float:
        meter = self.book.odometer
        return float(meter.km[meter.days <= self.day].max(initial=-np.inf))
