"""A book that starts years after its fleet did. Its silence is then no proof that nothing failed."""

import math
from dataclasses import replace

import numpy as np

from depotrcm.base.units import DAYS_A_YEAR
from depotrcm.records.faults.events.lives import Watch
from depotrcm.records.faults.events.observed import Observed
from depotrcm.records.faults.log import Group

# A silence is not credible if a complete book would be as silent less often than 1% times the square of its years,
# and at most 15%. A quiet first year is common in a complete book, and several quiet years seldom are.
_CHANCE_AT_A_YEAR, _MOST_CHANCE = 0.01, 0.15
# Failures this young, as a share of the silence, may be repairs that did not hold. First parts have none of those.
_TOO_YOUNG = 0.1
# Planned work keeps to its age only roughly, so a first part must have run well past it.
_WELL_PAST = 1.5
# No wear-out is steeper than this Weibull shape, which limits the failures in the tenth of a life after a silence.
_STEEPEST_SHAPE, _JUST_AFTER = 10, 1.1
_ENOUGH_LATER_PARTS = 5


def starts_late(observed: Observed, from_first_row: Watch) -> bool:
    """Tell whether parts must have been changed before the first row. `from_first_row` is the watch from that day."""
    if (years := silent_years(observed.watch, from_first_row)) <= 1:
        return False
    chance = min(_CHANCE_AT_A_YEAR * years**2, _MOST_CHANCE)
    # Taken as original, each first part enters at the age that it would have reached in the silence.
    groups = replace(observed, watch=from_first_row, original=True).groups(observed.unit).values()
    with_silence = [group for group in groups if group.lives.entry.any()]
    missing = sum(map(_missing_changes, with_silence))
    return math.exp(-missing) < chance or any(_chance_of_its_onset(group) < chance for group in with_silence)


def silent_years(whole: Watch, late: Watch) -> float:
    """Return the longest that a vehicle ran before the first row. Where no date says so, its odometer does."""
    with np.errstate(divide="ignore", invalid="ignore"):
        daily = (late.end.age - late.start.age) / (late.until - late.began)
        days = (late.start.age - whole.start.age) / daily
    days = np.where(whole.began < late.began, late.began - whole.began, days)
    return float(days[np.isfinite(days)].max(initial=0)) / DAYS_A_YEAR


def _missing_changes(group: Group) -> float:
    """Return minus the log of the chance that every change fell on a part in the book, and none in the silence.

    Each change at some age could as well have come to any part that passed that age before the first row.
    """
    lives = group.lives
    silences, ends = np.sort(lives.entry), np.sort(lives.lower)
    changed = (group.origins["closed_by"].to_numpy() >= 0) & (lives.lower > _TOO_YOUNG * silences[-1])
    ages = lives.lower[changed]
    in_the_book = np.searchsorted(silences, ages) - np.searchsorted(ends, ages)
    planned = lives.suspended[changed]
    # An overhaul also takes off young parts, which says nothing of when the first ones should have come off.
    usual_stay = float(np.median(ages[planned])) if planned.any() else 0.0
    passed = np.where(planned, _WELL_PAST * np.maximum(ages, usual_stay), ages)
    in_the_silence = len(silences) - np.searchsorted(silences, passed, "right")
    return float(np.log1p(in_the_silence / np.maximum(in_the_book, 1)).sum())


def _chance_of_its_onset(group: Group) -> float:
    """Where the book is too short for later parts to speak, return the chance that failures begin so abruptly."""
    lives = group.lives
    is_first = lives.entry > 0
    if np.sum(~is_first & (lives.lower > np.median(lives.entry[is_first]))) >= _ENOUGH_LATER_PARTS:
        return 1.0
    at_once = np.sum(is_first & ~lives.suspended & (lives.lower <= _JUST_AFTER * lives.entry))
    return float((1 - _JUST_AFTER**-_STEEPEST_SHAPE) ** at_once)
