"""The due list of the whole fleet on a day, with its headline and what stands in the way of trusting it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from depotrcm.base.clock import today
from depotrcm.base.figures import counted, exact, figure
from depotrcm.base.progress import Progress
from depotrcm.project.history.books import unconfirmed_books
from depotrcm.project.history.fleet import (
    SCOPES,
    WORKSHOPS,
    Logbook,
    entry_count,
    logbooks,
    record_began,
    unit_doubts,
    workshop,
)
from depotrcm.project.history.measurements import wear_sources
from depotrcm.project.operations.due.jobs import SOON_DAYS, STATES, Job, State, jobs_of
from depotrcm.project.operations.due.limits import limits
from depotrcm.project.operations.due.one_offs import REPORTS, OneOff, one_offs
from depotrcm.project.operations.due.own_limits import TRIAL_SOURCES, trial_warnings
from depotrcm.project.operations.due.strands import Strands
from depotrcm.project.operations.due.worn_parts import doubts_about_wear
from depotrcm.project.programme import Edition, in_force
from depotrcm.project.storage import Collection, Snapshot

DUE_SOURCES: tuple[Collection[Any], ...] = (
    *TRIAL_SOURCES, WORKSHOPS, REPORTS, *wear_sources(),
)  # fmt: skip
STALE_DAYS, _MUCH, _DAYS_AHEAD, _NAMED = 30, 1.5, 28, 6


@dataclass(frozen=True, eq=False)
class DueList:
    """`jobs` run by vehicle and package. `unchecked_days` of the coming 28 are closed, and so have no daily check."""

    on: date
    edition: Edition
    entries: int
    jobs: Sequence[Job]
    one_offs: Sequence[OneOff]
    unchecked_days: int
    doubts: Sequence[str]

    @property
    def warnings(self) -> list[str]:
        draft = bool(self.edition.packages) and not self.edition.number
        return [*["The limits are those of the draft: no revision has been issued."] * draft, *self.doubts]

    @cached_property
    def counts(self) -> Counter[State]:
        return Counter(job.state for job in self.every_job)

    @cached_property
    def pressing(self) -> list[Job | OneOff]:
        """Every job that is not in date and every open one-off, the most urgent first."""
        found = [job for job in self.every_job if job.state != "in date" or isinstance(job, OneOff)]
        return sorted(found, key=lambda job: (STATES.index(job.state), job.due or date.min))

    @property
    def all_clear(self) -> bool:
        """Whether it is known that nothing is overdue."""
        return bool(self.counts) and not (
            self.counts["overdue"] or self.counts["unknown"] or self.unchecked_days
        )

    @property
    def headline(self) -> str:
        counts = self.counts
        said = {
            "Nothing overdue.": self.all_clear,
            f"{counted(counts['overdue'], 'job')} overdue.": counts["overdue"],
            f"{counted(counts['due soon'], 'job')} due within {SOON_DAYS} days.": counts["due soon"],
            f"{counted(counts['unknown'], 'job')} unknown, and may be overdue.": counts["unknown"],
            f"{exact(self.unchecked_days)} of the next {_DAYS_AHEAD} days have no daily check.": self.unchecked_days,
        }
        return " ".join(text for text, applies in said.items() if applies) or "What is due is not known yet."

    @property
    def every_job(self) -> list[Job | OneOff]:
        return [*self.jobs, *self.one_offs]


def due_list(snapshot: Snapshot, on: date | None = None, progress: Progress | None = None) -> DueList:
    """Return what is due on a day, or today. Work dated later does not count."""
    on, edition = on or today(), in_force(snapshot)
    running = [book for book in logbooks(snapshot).values() if book.vehicle.standing(on) == "in service"]
    packages = [package for package in edition.packages.values() if not package.daily]
    strands, began, jobs = Strands(snapshot[SCOPES], limits(snapshot)), record_began(snapshot), list[Job]()
    for book in running:
        (progress or Progress()).check()
        jobs += jobs_of(book, packages, strands, on, began)
    shop, unchecked = workshop(snapshot), 0
    if running and len(packages) < len(edition.packages) and not shop.on_closed_days:
        unchecked = _DAYS_AHEAD - len(shop.open_days(on, on + timedelta(_DAYS_AHEAD - 1)))
    warnings = [*_lacking(edition, running), *trial_warnings(snapshot, on)]
    warnings += [
        *_odometer_doubts(running, edition, on),
        *unit_doubts(snapshot),
        *doubts_about_wear(snapshot),
    ]
    warnings += unconfirmed_books(snapshot)
    return DueList(on, edition, entry_count(snapshot), jobs, one_offs(snapshot, on), unchecked, warnings)


def _lacking(edition: Edition, running: list[Logbook]) -> Iterator[str]:
    if not running:
        yield "No vehicle is in service. Import a fault book, or add the vehicles in the Fleet tab."
    if not edition.packages:
        yield "The programme has no packages. Give tasks their intervals in the RCM worksheet."


def odometer_doubts(book: Logbook, on: date) -> dict[str, str]:
    """Return what is doubtful about a vehicle's distance, each with its figures."""
    meter, last, found = book.odometer, book.last_reading, {}
    if last is None:
        found["No odometer reading"] = ""
    elif (age := (on - last[0]).days) > STALE_DAYS:
        found[f"The last reading is over {STALE_DAYS} days old"] = counted(age, "day")
    if meter.typed is None and len(meter.days) == 1:
        found["One reading gives no daily distance"] = (
            f"{figure(meter.usual)} km is assumed" if meter.usual else ""
        )
    if meter.expected == 0:
        found["It is expected to run no distance, so nothing falls due by it"] = ""
    if meter.recent is not None and meter.yearly is not None:
        low, high = sorted((meter.recent, meter.yearly))
        if meter.typed is None and high > _MUCH * low:
            found["The recent and the yearly daily distance differ much"] = (
                f"{figure(meter.recent)} and {figure(meter.yearly)} km"
            )
        elif meter.typed is not None and high > _MUCH * meter.typed:
            found["The typed daily distance is far below the readings'"] = (
                f"{figure(meter.typed)} and {figure(high)} km"
            )
    if book.unsound:
        found["Readings out of sequence are not used"] = exact(book.unsound)
    return found


def _odometer_doubts(running: list[Logbook], edition: Edition, on: date) -> Iterator[str]:
    doubted: dict[str, list[str]] = {}
    for book in running if any(package.interval.km for package in edition.packages.values()) else ():
        for doubt, figures in odometer_doubts(book, on).items():
            doubted.setdefault(doubt, []).append(f"{book.name} ({figures})" if figures else book.name)
    for doubt, names in doubted.items():
        more = f" and {exact(len(names) - _NAMED)} more" * (len(names) > _NAMED)
        yield f"{doubt}: {', '.join(names[:_NAMED])}{more}."
