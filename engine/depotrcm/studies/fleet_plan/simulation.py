"""Running a plan many times, with distances that vary and parts that fail.

The plan keeps its dates. Repairs take a resource's hours first, and planned visits queue behind them.
"""

import math
from datetime import date

import numpy as np

from depotrcm.base.arrays import Floats, Places
from depotrcm.base.inputs import Frozen
from depotrcm.base.limits import SIMULATED_LIVES, Limit
from depotrcm.base.progress import Progress
from depotrcm.studies.fleet_plan.dues import NEVER
from depotrcm.studies.fleet_plan.failures import Fitted, Running
from depotrcm.studies.fleet_plan.review import Review
from depotrcm.studies.study import Draws

_VEHICLE_DAYS = Limit(SIMULATED_LIVES.most, "simulated vehicle-days")
_FIGURES = Limit(50_000_000, "figures kept (runs × months × resources and parts)")
_LIVES_IN_A_RUN = Limit(20_000_000, "lives in one run")


class Spread(Frozen):
    """A figure for each month and then for the whole period: its mean, and its 5th, 50th and 95th percentiles."""

    mean: tuple[float, ...]
    p5: tuple[float, ...]
    p50: tuple[float, ...]
    p95: tuple[float, ...]

    @classmethod
    def of(cls, runs: Floats) -> "Spread":
        p5, p50, p95 = np.quantile(runs, [0.05, 0.5, 0.95], axis=0, method="inverted_cdf").tolist()
        return cls(mean=runs.mean(axis=0).tolist(), p5=p5, p50=p50, p95=p95)


class Load(Frozen):
    """The `hours` asked of a resource by visits, daily checks and repairs, and the hours that it has."""

    resource: str
    capacity: tuple[float, ...]
    hours: Spread


class Spares(Frozen):
    """`needed` counts failures and `planned` renewals. `first_failures` is the exact expectation for today's parts.

    Where it is `varied`, both allow for the uncertainty of the part's fit.
    """

    part: str
    fitted: int
    first_failures: float
    planned: int
    needed: Spread
    varied: bool = False


class Forecast(Frozen):
    """`months` gives the first simulated day of each month. Every list has one more entry, for the whole period."""

    runs: int
    months: tuple[date, ...]
    availability: Spread
    overdue_chance: tuple[float, ...]
    overdue_jobs: Spread
    cost: Spread
    load: tuple[Load, ...]
    spares: tuple[Spares, ...]


def simulate(review: Review, progress: Progress, draws: Draws | None = None) -> Forecast:
    study, model = review.study, _Model(review, draws or {})
    place, lives = "The simulation needs fewer runs", sum(fitted.lives_in_a_run() for fitted in model.parts)
    shape = (study.runs, 3 + len(study.resource) + len(study.part), len(model.starts) + 1)
    _LIVES_IN_A_RUN.check(lives, "The simulation needs fewer parts")
    SIMULATED_LIVES.check(study.runs * lives, place)
    _VEHICLE_DAYS.check(study.runs * len(study.vehicle) * study.days, place)
    _FIGURES.check(math.prod(shape), place)
    runs = np.empty(shape)
    for run in range(study.runs):
        progress.report(run / study.runs, "Simulating the plan")
        # A seed for each run gives two scenarios the same distances.
        runs[run] = model.run(run, np.random.default_rng([study.simulation.seed, run]))
    availability, overdue, cost, *others = map(Spread.of, runs.transpose(1, 0, 2))
    open_days = model.by_month(model.is_open)
    return Forecast(
        runs=study.runs,
        months=tuple(study.date_of(int(day)) for day in model.starts),
        availability=availability,
        overdue_chance=(runs[:, 1] > 0).mean(axis=0).tolist(),
        overdue_jobs=overdue,
        cost=cost,
        load=tuple(
            Load(resource=resource.name, capacity=(resource.hours_per_day * open_days).tolist(), hours=hours)
            for resource, hours in zip(study.resource, others, strict=False)
        ),
        spares=tuple(
            Spares(
                part=f.part.name,
                fitted=len(f.ages),
                first_failures=f.first_failures(),
                planned=len(f.planned),
                needed=needed,
                varied=f.varied,
            )
            for f, needed in zip(model.parts, others[len(study.resource) :], strict=True)
        ),
    )


def month_starts(review: Review, first: int) -> Places:
    """Return `first`, and the first day of each later month of the plan."""
    later = (day for day in range(first + 1, review.depot.days) if review.study.date_of(day).day == 1)
    return np.array([first, *later])


def _served(asked: Floats, hours: Floats) -> Floats:
    """Return the hours worked by the end of each day, where work that finds no room waits for the next."""
    given = hours.cumsum()
    served: Floats = given + np.minimum(np.minimum.accumulate(asked.cumsum() - given), 0)
    return served


class _Model:
    def __init__(self, review: Review, draws: Draws) -> None:
        self.review, self.study, self.depot = review, review.study, review.depot
        study, depot = self.study, self.depot
        self.parts = [Fitted(part, review, draws.get(part.life, ())) for part in study.part]
        self.starts = month_starts(review, depot.today)
        self.is_open = np.isin(np.arange(depot.days), depot.open_days).astype(float)
        counted = [
            (b, span)
            for b, span in zip(review.bookings, review.spans, strict=True)
            if not review.is_missed(b)
        ]
        counted += [(job, depot.days_of(job.package, job.day)) for job in review.jobs]
        self.ends = np.array(depot.ends)
        self.in_service = (self.ends[:, None] > np.arange(depot.days)).sum(axis=0, dtype=float)
        self.vehicles, self.first, self.last = (
            np.array([(b.vehicle, s[0], s[-1]) for b, s in counted], int).reshape(-1, 3).T
        )
        # Each day of each visit still to be done, by resource and in order: its day, its visit and its hours.
        pieces: list[list[tuple[int, int, float]]] = [[] for _ in depot.capacity]
        self.cost = np.zeros(depot.days)
        for visit, (booking, span) in enumerate(counted):
            for resource, share in depot.bookable[booking.package].shares.items():
                pieces[resource] += [(day, visit, share) for day in span if booking.state != "done"]
            self.cost[booking.day] += review.entry(booking.package).cost
        self.cost += self.is_open * sum(
            p.cost * vehicles for p, vehicles in zip(study.package, depot.daily, strict=True)
        )
        self.pieces = [np.array(sorted(own)).reshape(-1, 3).T for own in pieces]
        self._list_jobs([booking.package for booking, _ in counted])

    def _list_jobs(self, packages: list[int]) -> None:
        """List each completion, then each job's last wait to the end of the plan, by vehicle and package."""
        study, depot, count = self.study, self.depot, len(self.study.package)
        entries = [
            (int(self.vehicles[visit]) * count + package, visit)
            for visit, done in enumerate(packages)
            for package in depot.bookable[done].covers
        ]
        entries += [(job, len(packages)) for job in range(len(study.vehicle) * count)]
        waits = np.array([(*wait.limit, *wait.left) for row in depot.waits for wait in row], float)
        jobs, visits = np.array(sorted(entries)).T
        falls_due = waits.min(axis=1)[jobs] < NEVER
        self.jobs, self.job_visits = jobs[falls_due], visits[falls_due]
        self.opens = np.diff(self.jobs, prepend=-1) != 0
        # A job's first wait counts from the start of the plan, and each later one from a completion.
        self.by_distance, by_time = np.where(self.opens, waits[self.jobs, 2:].T, waits[self.jobs, :2].T)
        self.by_time = np.floor(by_time).astype(int)
        # One-off jobs come last among the visits.
        self.one_offs = np.arange(len(packages) - len(self.review.jobs), len(packages))
        self.one_off_dues = np.array([self.review.job_at(job.package).due for job in self.review.jobs], int)

    def by_month(self, daily: Floats) -> Floats:
        months = np.add.reduceat(daily, self.starts)
        return np.append(months, months.sum())

    def run(self, run: int, random: np.random.Generator) -> Floats:
        """Return availability, overdue jobs, cost, each resource's hours and each part's spares, by month."""
        study, days = self.study, self.depot.days
        daily = np.ones((len(study.vehicle), days))
        if (variance := study.simulation.distance_spread**2) > 1e-12:
            coming = daily[:, self.depot.today :]
            coming[:] = random.gamma(1 / variance, variance, coming.shape)
        running = Running(daily)
        drawn = (fitted.failures(run, running, random) for fitted in self.parts)
        failures = [(v[day < self.ends[v]], day[day < self.ends[v]]) for v, day in drawn]
        spares = [
            np.bincount(np.concatenate([failed, fitted.planned]), minlength=days).astype(float)
            for fitted, (_, failed) in zip(self.parts, failures, strict=True)
        ]
        first, last, load = self.first.copy(), self.last.copy(), self.review.load.copy()
        stays = []
        for place, name in enumerate([*(resource.name for resource in study.resource), ""]):
            own = [
                (v, d, np.full(len(d), p.hours))
                for p, (v, d) in zip(study.part, failures, strict=True)
                if p.resource == name
            ]
            if own:
                vehicles, failed, hours = map(np.concatenate, zip(*own, strict=True))
                load[place] += np.bincount(failed, hours, days)
                stays.append(
                    (vehicles, failed, self._queue(place, failed, hours, first, last) if name else failed)
                )
        cost = self.cost + sum(
            r.cost_per_hour * hours for r, hours in zip(study.resource, load, strict=False)
        )
        cost += sum(part.cost * needed for part, needed in zip(study.part, spares, strict=True))
        away = self._vehicles_out(
            *map(np.concatenate, zip((self.vehicles, first, last), *stays, strict=True))
        )
        availability = 1 - self.by_month(away) / np.maximum(self.by_month(self.in_service), 1)
        totals = map(self.by_month, [cost, *load[:-1], *spares])
        return np.array([availability, self._overdue(running, first), *totals])

    def _queue(self, place: int, failed: Places, hours: Floats, first: Places, last: Places) -> Places:
        """Return the day on which each repair ends, and put off the `first` and `last` days of visits that wait."""
        days, (when, visits, shares) = self.depot.days, self.pieces[place]
        when, visits = when.astype(int), visits.astype(int)
        planned = np.bincount(when, shares, days).astype(float)
        room = np.maximum(self.depot.capacity[place] * self.is_open, planned)
        repaired = _served(np.bincount(failed, hours, days).astype(float), room)
        worked = _served(planned, room - np.diff(repaired, prepend=0))
        finished = np.maximum(np.searchsorted(worked, shares.cumsum() - 1e-6), when)
        opening = when == self.first[visits]
        np.maximum.at(first, visits[opening], finished[opening])
        np.maximum.at(last, visits, finished)
        order, ends = np.argsort(failed, kind="stable"), np.empty_like(failed)
        ends[order] = np.searchsorted(repaired, hours[order].cumsum() - 1e-6)
        return np.where(hours > 0, np.maximum(ends, failed), failed)

    def _vehicles_out(self, vehicles: Places, first: Places, last: Places) -> Floats:
        width = self.depot.days + 2
        size = len(self.study.vehicle) * width
        changes = np.bincount(vehicles * width + first, minlength=size) - np.bincount(
            vehicles * width + last + 1, minlength=size
        )
        away: Floats = (changes.cumsum().reshape(-1, width)[:, :-2] > 0).sum(axis=0, dtype=float)
        return away

    def _overdue(self, running: Running, first: Places) -> Floats:
        """Return how many jobs stand overdue at some time in each month, and in the whole period."""
        days, vehicles = self.depot.days, self.jobs // len(self.study.package)
        done = np.append(first, days)[self.job_visits]
        done = done[np.lexsort((done, self.jobs))]
        before = np.where(self.opens, 0, np.roll(done, 1))
        reached = running.last_day_within(vehicles, running.totals[vehicles, before] + self.by_distance)
        due = np.minimum(reached, before + self.by_time)
        due = np.where(due < self.ends[vehicles], due, days)
        done, due = np.append(done, first[self.one_offs]), np.append(due, self.one_off_dues)
        late = (done > due) & (done >= self.depot.today)
        since, until = (
            np.searchsorted(self.starts, np.clip(day[late], self.depot.today, days - 1), "right") - 1
            for day in (due + 1, done)
        )
        months = len(self.starts) + 1
        standing = (np.bincount(since, minlength=months) - np.bincount(until + 1, minlength=months)).cumsum()
        return np.append(standing[:-1], late.sum()).astype(float)
