"""Compliance: the share of completions that came within the limits then in force."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from depotrcm.base.arrays import Floats
from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import Logbook, date_of, logbooks, record_began
from depotrcm.project.operations.checks import record_complete_from
from depotrcm.project.operations.due.limits import limits
from depotrcm.project.operations.due.strands import Strand, Strands, when_new
from depotrcm.project.programme import Edition, draft_edition, issued_editions
from depotrcm.project.storage import Snapshot
from depotrcm.rcm.intervals import Interval
from depotrcm.tables import day_number

_IN_TIME, _UNKNOWN, _LATE = range(3)


class Late(NamedTuple):
    """A completion past its `limit`, by a distance, a time or both."""

    date: date
    vehicle: str
    package: str
    limit: Interval
    km_over: float | None
    days_over: int | None
    estimated: bool


class Month(NamedTuple):
    """`unknown` completions have no earlier one, or no distance, to be measured by. They are not in the share."""

    first: date
    in_time: int
    unknown: int
    late: int

    @property
    def share(self) -> float | None:
        return self.in_time / (self.in_time + self.late) if self.in_time + self.late else None


@dataclass(frozen=True)
class Compliance:
    """Both run from the oldest. A visit that includes shorter packages is a completion of each."""

    months: Sequence[Month]
    late: Sequence[Late]


def compliance(snapshot: Snapshot, progress: Progress | None = None) -> Compliance:
    """Work from before the first revision is held to that revision, and to the draft while there is none."""
    editions, own = issued_editions(snapshot) or [draft_edition(snapshot)], limits(snapshot)
    strands, began, books = Strands(snapshot), record_began(snapshot), logbooks(snapshot)
    marks, late = [np.zeros((0, 2))], list[Late]()
    for done, (key, book) in enumerate(books.items()):
        (progress or Progress()).report(done / len(books), "Weighing the completions")
        new, complete_from = when_new(book, began), record_complete_from(book)
        for edition, first, end in _periods(editions, own.changes(key)):
            span = day_number(first), day_number(end)
            for package in edition.packages.values() if len(book.day) else ():
                if not package.daily:
                    parts = strands.of(package, book, first)
                    gaps = [_gaps(book, strand, new, span, complete_from) for strand in parts]
                    marks.append(_judged(book.name, package.name, parts, gaps, late))
    return Compliance(_months(np.concatenate(marks)), sorted(late, key=lambda each: each[:3]))


def _periods(editions: list[Edition], changes: set[date]) -> Iterator[tuple[Edition, date, date]]:
    """Yield each stretch of days in which one set of limits held."""
    issues = {edition.issued_on: edition for edition in editions[1:] if edition.issued_on}
    edition = editions[0]
    for first, end in pairwise([date.min, *sorted(changes | issues.keys()), date.max]):
        edition = issues.get(first, edition)
        yield edition, first, end


def _gaps(
    book: Logbook,
    strand: Strand,
    new: tuple[float, float] | None,
    span: tuple[int, int],
    complete_from: float,
) -> Floats:
    """Return a row for each completion within `span`: its day, the km and days over, and whether km are estimated.

    A gap to or from a starting point may hide other visits if it starts before the record is complete, so it is not
    measured. A list of last completions does not hide the lateness of a record that was there before it.
    """
    own = np.flatnonzero(np.array([key in strand.scopes for key in book.scopes], dtype=bool)[book.scope])
    if strand.tasks[0].statutory:
        own = own[np.array([strand.is_credited_by(book, index) for index in own.tolist()], dtype=bool)]
    own = own[np.diff(book.day[own], append=np.inf) > 0]
    day, km, unread, limit = book.day[own], book.km[own], np.isnan(book.read[own]), strand.limit
    first_day, first_km = new or (np.nan, np.nan)
    waited, run = np.diff(day, prepend=first_day), np.diff(km, prepend=first_km)
    km_over, days_over = _overruns(run, waited, limit)
    if grace := strand.grace:
        in_grace = (day - waited < day_number(grace.since)) & (day >= day_number(grace.since))
        in_grace &= day <= day_number(grace.until)
        allowed = _overruns(run, waited, grace.earlier or Interval())
        km_over, days_over = np.where(in_grace, allowed, (km_over, days_over))
    rows = np.column_stack([day, km_over, days_over, unread | np.append(False, unread)[:-1]])
    is_start = book.entries_whose(lambda scope: scope.starting_point)[own]
    beside_a_start = is_start | np.append(False, is_start)[:-1]
    rows[beside_a_start & (day - waited < complete_from), 1:3] = np.nan
    return np.asarray(rows[(day >= span[0]) & (day < span[1])])


def _overruns(run: Floats, waited: Floats, limit: Interval) -> tuple[Floats, Floats]:
    km_over = np.round(run - limit.km, 3) if limit.km else np.full(len(run), -np.inf)
    return km_over, waited - np.floor(limit.days or np.inf)


def _judged(
    vehicle: str, package: str, strands: list[Strand], gaps: list[Floats], late: list[Late]
) -> Floats:
    """Return the day and the verdict of each completion, which is its worst task's. The late ones join `late`."""
    rows, which = np.concatenate(gaps), np.repeat(np.arange(len(gaps)), [len(own) for own in gaps])
    over = rows[:, 1:3]
    verdict = np.where(
        (over > 0).any(axis=1), _LATE, np.where(np.isnan(over).any(axis=1), _UNKNOWN, _IN_TIME)
    )
    order = np.lexsort((*np.nan_to_num(over.T[::-1], nan=-np.inf), verdict, rows[:, 0]))
    worst = order[np.diff(rows[order, 0], append=np.inf) > 0]
    for place in worst[verdict[worst] == _LATE].tolist():
        day, km, days, estimated = rows[place].tolist()
        overruns = km if km > 0 else None, int(days) if days > 0 else None
        limit = strands[which[place]].limit
        late.append(Late(date_of(day), vehicle, package, limit, *overruns, bool(estimated and km > 0)))
    return np.column_stack([rows[worst, 0], verdict[worst]])


def _months(marks: Floats) -> list[Month]:
    months, which = np.unique(
        marks[:, 0].astype(int).astype("datetime64[D]").astype("datetime64[M]"), return_inverse=True
    )
    counts = np.bincount(3 * which + marks[:, 1].astype(int), minlength=3 * len(months)).reshape(-1, 3)
    return [Month(month, *own) for month, own in zip(months.tolist(), counts.tolist(), strict=True)]
