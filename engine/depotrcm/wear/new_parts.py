"""The use that a new part gives before it reaches a level of wear, as lives that a life model can be fitted to."""

from dataclasses import dataclass

import numpy as np

from depotrcm.base.arrays import Floats
from depotrcm.base.errors import InputError
from depotrcm.base.figures import exact
from depotrcm.life import Fit, fit
from depotrcm.records.lives import Lives
from depotrcm.wear.measure import MeasureWear

_FEWEST, _MOST = 3, 2_000


@dataclass(frozen=True, eq=False)
class FleetLife:
    """The use from `new` to `level`, which is the control limit, or the limit where there is none.

    Without a stated value when new, `new` is where the runs' first readings lie, which understates the life.
    """

    level: float
    new: float
    lives: Lives
    fit: Fit


def own_lives(measure: MeasureWear, level: float) -> Lives:
    """Return the age at which each run's own least-squares line reaches `level`, for the runs whose line does."""
    if (lines := measure.runs.lines) is None:
        return Lives.of()
    rising = lines.sums.rate > 0
    ages = (measure.track.sign * level - lines.sums.start[rising]) / lines.sums.rate[rising]
    return Lives.of(ages[ages > 0])


def fleet_life(measure: MeasureWear) -> FleetLife:
    """Return the likelier of a Weibull and a lognormal model, or raise InputError with what is still needed."""
    limits, sign = measure.limits, measure.track.sign
    level = limits.control if limits.control is not None else limits.limit
    if level is None:
        raise InputError(f"{measure.name} has no limit. Give it one first.")
    if measure.track.is_cut and measure.resets:
        raise InputError(
            f"{measure.name} is used up by turning more than by wear, so it has no life model of its own. "
            "The wheelset study allows for both."
        )
    if measure.model is None or measure.model.paths.idle.all():
        raise InputError(f"{measure.name} shows no rate of wear yet.")
    start, lead, new = _beginning(measure)
    if sign * level <= max(start, new):
        raise InputError(
            f"New parts would already be past {exact(level)}. Check the limits of {measure.name}."
        )
    rates, starts = _runs(measure)
    if len(rates) < _FEWEST:
        raise InputError(f"A life model needs at least {_FEWEST} runs with two readings of {measure.name}.")
    curve = measure.model.paths.curve
    to_go = np.maximum(sign * level - start - starts - curve.extra[-1], 0.05 * (sign * level - start))
    ages = curve.unbent(to_go / rates) + lead * np.median(rates) / rates
    # New parts will wear at today's pace, and most of the runs are from before it.
    ages = ages / (measure.faster.found.pace if measure.faster else 1.0)
    # The parts of one vehicle share their rate in part, so a very large fleet must not look exactly known.
    ages = np.sort(ages)[np.linspace(0, len(ages) - 1, min(len(ages), _MOST)).round().astype(int)]
    lives = Lives.of(ages)
    fits = [fit(lives, distribution="weibull"), fit(lives, distribution="lognormal")]
    return FleetLife(level, sign * new, lives, max(fits, key=lambda own: own.loglik or -np.inf))


def _beginning(measure: MeasureWear) -> tuple[float, float, float]:
    """Return the wear at a fresh run's age 0, the use that it has had by then, and the wear when new."""
    assert measure.model
    lines, runs, track = measure.model.lines, measure.runs, measure.track
    new = None if measure.limits.new is None else track.sign * measure.limits.new
    reset = measure.found.causes[runs.firsts] > 0
    if runs.from_new and not reset.all():
        start = float(np.mean(lines.starts[~reset]))
        return start, 0.0, start if new is None else new
    if reset.sum() >= _FEWEST:
        start = float(np.median(lines.starts[reset]))
        if new is None or new >= start:
            return (start, 0.0, start) if new is None else (new, 0.0, new)
        unseen = (track.gaps - runs.age)[runs.firsts[reset]]
        # A run began at most one gap before its first reading, however fast it bedded in.
        return start, min((start - new) / lines.rate, float(np.median(unseen))), new
    if new is None:
        raise InputError(
            f"The sheet does not show where a new part starts. Give {measure.name} its value when new."
        )
    return new, 0.0, new


def _runs(measure: MeasureWear) -> tuple[Floats, Floats]:
    """Return the rates of the runs that show their own, and how far their starts lie from the usual.

    Best estimates lean towards the fleet's, so the rates are spread out again to the scatter that the fleet has.
    """
    assert measure.model
    lines, runs = measure.model.lines, measure.runs
    own = (lines.sums.age_squares > 0) | lines.anchored
    logs = np.log(np.maximum(measure.model.paths.rates[1][own], 0.02 * lines.rate))
    if len(logs) < _FEWEST:
        return np.zeros(0), np.zeros(0)
    shown = max(float(np.var(np.exp(logs) / lines.rate, ddof=1)), 1e-12)
    stretch = np.clip(np.sqrt(lines.covariance[1, 1] / lines.rate**2 / shown), 1, 1e3)
    rates = np.exp(stretch * (logs - logs.mean()))
    rates *= lines.rate / rates.mean()
    fresh = ((measure.found.causes[runs.firsts] > 0) != runs.from_new)[own]
    starts = lines.starts[own]
    return rates, np.where(fresh, starts - np.median(starts[fresh]), 0.0) if fresh.any() else 0 * rates
