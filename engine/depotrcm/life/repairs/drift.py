"""Whether a trend in repairs stands once bursts and seasons are allowed for."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.base.units import factor, is_time
from depotrcm.records.faults import FaultLog
from depotrcm.records.lives import Recurrences

_YEAR = 365.25
_LEAST_GAPS = 8
_LEAST_REPAIRS = 20


@dataclass(frozen=True, eq=False)
class Calendar:
    """The day, counted from any one day, on which each repair fell and each unit's watch began and ended."""

    repair: Floats
    start: Floats
    end: Floats


def calendar_of(log: FaultLog, repairs: Recurrences) -> Calendar | None:
    """Return the days that go with the ages, where an event log gives them."""
    if "until" not in log.fleet or not len(repairs.age):
        return None
    fleet = log.fleet.reindex(list(repairs.units))
    last = fleet[["withdrawn", "until"]].min(axis=1).to_numpy(dtype="datetime64[s]")
    if np.isnat(last).any():
        return None
    end = last.astype(np.int64) / 86400
    if is_time(log.unit):
        length = factor(log.unit, "day")
        born = end - repairs.end * length
        return Calendar(born[repairs.unit] + repairs.age * length, born + repairs.start * length, end)
    if "distance" not in log.events:
        return None
    repair, start = np.empty(len(repairs.age)), end.copy()
    readings = log.events[["asset", "date", "distance"]].dropna().sort_values("date", kind="stable")
    rows = readings.groupby("asset", observed=True).indices
    days = readings["date"].to_numpy(dtype="datetime64[s]").astype(np.int64) / 86400
    distances = readings["distance"].to_numpy(dtype=float)
    for unit, (name, odometer, daily) in enumerate(fleet[["odometer", "daily_distance"]].itertuples()):
        if name not in rows or not (odometer >= 0 and daily > 0):
            start[unit], repair[repairs.unit == unit] = np.nan, np.nan
            continue
        ages = np.append(distances[rows[name]], odometer) - odometer + repairs.end[unit]
        known, own = np.append(days[rows[name]], end[unit]), repairs.unit == unit
        start[unit] = (
            np.interp(repairs.start[unit], ages, known) - max(ages[0] - repairs.start[unit], 0) / daily
        )
        repair[own] = np.interp(repairs.age[own], ages, known)
    return Calendar(repair, start, end)


def burstiness(repairs: Recurrences) -> float:
    """Return the variance of the gaps over that of a Poisson process, and at least 1.

    It comes from the differences between successive gaps of a unit, which a slow trend hardly changes.
    """
    order = np.lexsort((repairs.age, repairs.unit))
    units, gaps = repairs.unit[order], np.diff(repairs.age[order])
    pairs = np.flatnonzero(units[2:] == units[:-2])
    if len(pairs) < _LEAST_GAPS:
        return 1.0
    first, second = gaps[pairs], gaps[pairs + 1]
    usual = ((repairs.end - repairs.start) / np.maximum(np.bincount(units, minlength=len(repairs.end)), 1))[
        units[pairs]
    ]
    kept = (first + second > 0) & (usual > 0)
    if not kept.any():
        return 1.0
    # Each gap's share of a pair is uniform in a Poisson process whatever its rate, so this is 1/3 there.
    lopsided = float(np.mean(((first - second)[kept] / (first + second)[kept]) ** 2))
    if lopsided < 1 / 3 + 0.3 / math.sqrt(kept.sum()) and kept.all():
        return 1.0
    return max(float(np.mean(((first - second)[usual > 0] / usual[usual > 0]) ** 2)) / 2, 1.0)


def seasonal_statistic(calendar: Calendar) -> float | None:
    """Return a standard normal statistic of the trend in monthly counts, after their yearly wave and their scatter.

    It is None where the record is too short to show a season.
    """
    known = np.isfinite(calendar.start)
    start, end, days = (
        calendar.start[known],
        calendar.end[known],
        calendar.repair[np.isfinite(calendar.repair)],
    )
    if len(days) < _LEAST_REPAIRS or (years := (end.max() - start.min()) / _YEAR) < 0.9:
        return None
    edges = np.linspace(start.min(), end.max(), min(round(12 * years), 600) + 1)
    opens, closes = (np.clip(each, start[:, None], end[:, None]) for each in (edges[:-1], edges[1:]))
    watched = (closes - opens).sum(axis=0)
    since_middle = ((closes - opens) * ((closes + opens) / 2 - ((start + end) / 2)[:, None])).sum(axis=0)
    used = watched > 0
    counts = np.histogram(np.clip(days, edges[0], edges[-1]), edges)[0][used]
    turn = 2 * math.pi * ((edges[1:] + edges[:-1]) / 2)[used] / _YEAR
    waves = [wave(order * turn) for order in range(1, 2 + (years > 1.9)) for wave in (np.sin, np.cos)]
    design = np.column_stack([np.ones(len(turn)), *waves, since_middle[used] / watched[used] / _YEAR])
    return _last_term(design, counts.astype(float), watched[used])


def _last_term(design: Floats, counts: Floats, watched: Floats) -> float | None:
    """Return the normal statistic of the last column in a Poisson regression, widened by any excess scatter."""
    spare = len(counts) - design.shape[1]
    if spare < 3:
        return None
    _, without = _poisson(design[:, :-1], counts, watched)
    terms, expected = _poisson(design, counts, watched)
    gain = 2 * float(counts @ np.log(expected / without) - (expected - without).sum())
    scatter = float(((counts - expected) ** 2 / expected).sum()) / spare
    root = math.sqrt(max(gain, 0.0))
    if scatter > 1:
        root = min(
            root,
            -float(scipy.special.ndtri(max(scipy.special.stdtr(spare, -root / math.sqrt(scatter)), 1e-300))),
        )
    return math.copysign(root, terms[-1])


def _poisson(design: Floats, counts: Floats, watched: Floats) -> tuple[Floats, Floats]:
    terms, base = np.zeros(design.shape[1]), watched * counts.sum() / watched.sum()
    for _ in range(30):
        expected = base * np.exp(design @ terms)
        information = design.T * expected @ design + 1e-6 * np.eye(len(terms))
        step = np.linalg.solve(information, design.T @ (counts - expected))
        terms += step / max(float(np.abs(design @ step).max()), 1.0)
    return terms, np.maximum(base * np.exp(design @ terms), 1e-12)
