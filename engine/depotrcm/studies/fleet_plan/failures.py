"""The fitted parts of a fleet, and when they fail."""

import math
from collections.abc import Sequence

import numpy as np

from depotrcm.base.arrays import Floats, Places
from depotrcm.base.errors import InputError
from depotrcm.base.units import is_distance
from depotrcm.life.models.catalogue import Distribution
from depotrcm.studies.fleet_plan.entries import Part
from depotrcm.studies.fleet_plan.review import Review


class Running:
    """How far each vehicle has run by the start of each day, in days of its usual running."""

    def __init__(self, daily: Floats) -> None:
        vehicles, self.days = daily.shape
        self.totals = np.concatenate([np.zeros((vehicles, 1)), daily.cumsum(axis=1)], axis=1)
        # Set end to end, the rows can be searched in one call.
        self._gap = math.ceil(self.totals.max()) + 2.0
        self._joined = (self.totals + self._gap * np.arange(vehicles)[:, None]).ravel()

    def last_day_within(self, vehicles: Places, totals: Floats) -> Places:
        """Return the last day that starts with no more than `totals` run: -1 before the plan, `days` after it."""
        wanted = np.clip(totals, -0.5, self._gap - 1) + self._gap * vehicles
        days: Places = np.searchsorted(self._joined, wanted, "right") - 1 - vehicles * (self.days + 1)
        return days


class Fitted:
    """Every fitted unit of one part, as it is today. `rates` are the ages that they gain in a usual day.

    `draws` are equally likely models of its life. Without them, its own model is taken as exact.
    """

    def __init__(self, part: Part, review: Review, draws: Sequence[Distribution] = ()) -> None:
        study, depot = review.study, review.depot
        self.part, self.today, self.days = part, depot.today, depot.days
        self.with_running = is_distance(part.unit) or part.per_day is not None
        self.lives, self.varied = draws or [part.life], bool(draws)
        given = [part.ages_on(vehicle.name) for vehicle in study.vehicle]
        self.vehicles = np.repeat(np.arange(len(given)), list(map(len, given)))
        self.rates = np.array([part.daily_use(vehicle.km_per_day) for vehicle in study.vehicle])[
            self.vehicles
        ]
        self.ends = np.array(depot.ends)[self.vehicles]
        ages = np.array([age for own in given for age in own], float)
        renewing = {
            p
            for p, work in enumerate(depot.works)
            for q in work.covers
            if study.package[q].name == part.renewed_by
        }
        last, coming = np.full(len(given), -1), [list[int]() for _ in given]
        for booking in review.bookings:
            if booking.package in renewing and not review.is_missed(booking):
                if booking.day < self.today:
                    last[booking.vehicle] = booking.day
                else:
                    coming[booking.vehicle].append(booking.day)
        last, most = last[self.vehicles], max(map(len, coming)) + 1
        self.ages = np.where(last < 0, ages + self.rates * self.today, self.rates * (self.today - last))
        self.renewals = np.array([days + [self.days] * (most - len(days)) for days in coming])
        each_unit = self.renewals[self.vehicles]
        self.planned = each_unit[each_unit < self.days]

    def lives_in_a_run(self) -> float:
        """Return roughly how many lives one run draws, or refuse a life too short to be meant."""
        typical = _typical(self.part.life)
        if not math.isfinite(typical):
            raise InputError(
                f"The life model of {self.part.name} gives no usable life. Check its parameters."
            )
        if typical <= self.rates.max(initial=0):
            raise InputError(
                f"Half of all new {self.part.name} parts would fail within a day. Check the life model and its unit."
            )
        shortest = min(map(_typical, self.lives))
        return float(len(self.ages) + len(self.planned) + self.rates.sum() * self.days / shortest)

    def first_failures(self) -> float:
        """Return how many of today's parts are expected to fail: Σ 1 − R(age + use) / R(age).

        The use is that of the usual running, up to the end of the plan or the part's planned renewal.
        """
        use = self.rates * np.maximum(np.minimum(self.renewals[self.vehicles, 0], self.ends) - self.today, 0)

        def expected(life: Distribution) -> float:
            now, then = life.log_reliability(self.ages), life.log_reliability(self.ages + use)
            with np.errstate(invalid="ignore"):
                return float(np.where(np.isfinite(now), -np.expm1(then - now), use > 0).sum())

        return float(np.mean([expected(life) for life in self.lives]))

    def failures(self, run: int, running: Running, random: np.random.Generator) -> tuple[Places, Places]:
        """Return the vehicle and the day of each failure in one run. A failed part is replaced by a new one.

        One model serves the whole fleet for a run: if the fit is too hopeful, it is so for every unit at once.
        """
        life, units = self.lives[run % len(self.lives)], np.flatnonzero(self.rates > 0)
        ages, clock, turn = (
            self.ages[units],
            np.full(len(units), float(self.today)),
            np.zeros(len(units), int),
        )
        failed_on, failed_at = [units[:0]], [units[:0]]
        while len(units):
            vehicles = self.vehicles[units]
            renewal = self.renewals[vehicles, turn]
            renewed_at = running.totals[vehicles, renewal] if self.with_running else renewal
            lasting = life.log_reliability(ages) - random.standard_exponential(len(units))
            lives = life.quantile(-np.expm1(lasting))
            # A part so old that its model gives it no chance of being here fails at once.
            fails_at = (
                clock + np.where(np.isfinite(lives), np.maximum(lives - ages, 0), 0) / self.rates[units]
            )
            fails = fails_at < renewed_at
            failed_on.append(vehicles[fails])
            failed_at.append(
                running.last_day_within(vehicles[fails], fails_at[fails])
                if self.with_running
                else fails_at[fails].astype(int)
            )
            going = fails | (renewal < self.days)
            units, clock, turn = units[going], np.minimum(fails_at, renewed_at)[going], (turn + ~fails)[going]
            ages = np.zeros(len(units))
        return np.concatenate(failed_on), np.minimum(np.concatenate(failed_at), self.days - 1)


def _typical(life: Distribution) -> float:
    """Return the median life of the parts that work when new."""
    return float(life.quantile(1 - float(life.reliability(0)) / 2))
