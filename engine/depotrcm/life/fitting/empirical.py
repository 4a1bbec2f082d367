"""What the lives show without a model: Kaplan–Meier's reliability, or Turnbull's where there are intervals."""

from dataclasses import dataclass

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.life.fitting.ranks import has_intervals, thinned, waiting
from depotrcm.records.lives import Lives

_MOST_STEPS = 300
_MOST_ROUNDS = 3000


@dataclass(frozen=True, eq=False)
class Survival:
    """A step function: the reliability falls to each value between the ages `since` and `ages`.

    With late entry it is that of the parts which reached the earliest entry age. Intervals give no bounds.
    """

    since: Floats
    ages: Floats
    reliability: Floats
    lower: Floats | None = None
    upper: Floats | None = None

    def at(self, ages: Floats) -> Floats:
        """Return the reliability at `ages`, spreading each fall evenly over its interval."""
        if not len(self.ages):
            return np.ones(len(ages))
        knots = np.column_stack([np.minimum(self.since, np.nextafter(self.ages, 0)), self.ages]).ravel()
        return np.asarray(np.interp(ages, knots, np.append(1.0, self.reliability.repeat(2)[:-1])))


def kaplan_meier(lives: Lives, confidence: float = 0.9) -> Survival:
    """Return the product-limit estimate, with Greenwood's bounds on the scale ln(−ln R)."""
    if has_intervals(lives):
        return _turnbull(lives)
    ages, failed, watched = risk_table(lives)
    reliability = np.cumprod(1 - failed / watched, dtype=np.float64)
    with np.errstate(all="ignore"):
        error = np.sqrt(np.cumsum(failed / (watched * (watched - failed)))) / -np.log(reliability)
        power = np.exp(scipy.special.ndtri((1 + confidence) / 2) * error)
        lower, upper = np.nan_to_num([reliability**power, reliability ** (1 / power)], nan=0.0)
    # Greenwood's formula gives no bound once the last part has failed, so the one before still holds.
    upper = np.where(reliability > 0, upper, upper[reliability > 0].min(initial=1.0))
    return Survival(ages, ages, reliability, lower, upper)


def risk_table(lives: Lives) -> tuple[Floats, Floats, Floats]:
    """Return each age at which parts failed, how many failed, and how many were being watched just before."""
    ages, places = np.unique(lives.lower, return_inverse=True)
    failed = np.bincount(places, lives.count * lives.exact).astype(float)
    watched = np.cumsum(np.bincount(places, lives.count)[::-1])[::-1].astype(float)
    if lives.entry.any():
        watched = np.maximum(watched - waiting(lives, ages), failed)
    return ages[failed > 0], failed[failed > 0], watched[failed > 0]


def _turnbull(lives: Lives) -> Survival:
    """Share each failure among the steps inside its interval, take the product limit, and repeat until steady."""
    failed = lives.only(~lives.suspended)
    opens = np.where(failed.exact, np.nextafter(failed.lower, 0), failed.lower)
    marks = np.unique(np.concatenate([opens, lives.lower[lives.suspended]]))
    ends = np.unique(failed.upper)
    # Only the first end after each start can hold any probability.
    starts, firsts = np.unique(np.searchsorted(marks, ends) - 1, return_index=True)
    since, ages = marks[starts], ends[firsts]
    kept = thinned(len(ages), _MOST_STEPS)
    since, ages = since[np.append(0, kept[:-1] + 1)], ages[kept]
    size = len(ages)
    last = np.minimum(np.searchsorted(since, failed.upper), size)
    first = np.minimum(np.searchsorted(ages, opens, side="right"), last - 1)
    spans, places = np.unique(first * (size + 1) + last, return_inverse=True)
    first, last, counts = spans // (size + 1), spans % (size + 1), np.bincount(places, failed.count)

    def from_step(of: Floats, counts: Floats) -> Floats:
        """Return, for each step, the count of the ages `of` that lie at or beyond its end."""
        reached = np.bincount(np.searchsorted(ages, of, side="right"), counts, size + 1)
        return np.cumsum(reached[::-1])[::-1][1:].astype(float)

    others = from_step(lives.lower, lives.count * lives.suspended) - from_step(lives.entry, lives.count)
    reliability = 1 - np.arange(1, size + 1) / (size + 1)
    for _ in range(_MOST_ROUNDS):
        left = np.append(1.0, reliability)
        rates = counts / np.maximum(left[first] - left[last], 1e-12 * left[first])
        covering = np.cumsum(np.bincount(first, rates, size + 1) - np.bincount(last, rates, size + 1))[:-1]
        deaths = np.maximum(covering, 0.0) * -np.diff(left)
        watched = np.cumsum(deaths[::-1])[::-1] + others
        # The floor keeps later entrants in play after a step at which every watched part failed.
        lasting = np.maximum(1 - deaths / np.maximum(np.maximum(watched, deaths), 1e-300), 1e-9)
        reliability = np.maximum(np.cumprod(lasting), 1e-200)
        if np.abs(reliability - left[1:]).max() < 1e-8:
            break
    return Survival(since, ages, np.where(reliability < 1e-8, 0.0, reliability))


def failure_rates(lives: Lives, edges: Floats) -> Floats:
    """Return failures / age run between each two `edges`, or NaN where none was run. Intervals count midway."""
    failed = ~lives.suspended
    ends = np.where(failed, (lives.lower + lives.upper) / 2, lives.lower)
    run = np.diff([lives.count @ (np.minimum(ends, edge) - np.minimum(lives.entry, edge)) for edge in edges])
    failures = np.histogram(ends[failed], edges, weights=lives.count[failed])[0]
    return np.asarray(failures / np.where(run > 0, run, np.nan))
