"""Which planned removals follow no age, calendar or overhaul, so that the parts may have been found worn.

A removal follows a rule if most of the parts that came to the same point were removed there too.
"""

import re
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.tables import Names

# With fewer such removals than this share of the ended lives, they move a B10 by under a tenth.
_LEAST_SHARE, _FEWEST = 0.25, 3
# A set age is kept to within about 15% either way, and at least three parts in four that reach it are removed.
_WINDOW, _KEPT_TO = 1.35, 0.75
_WINDOWS_TRIED = 25
# Parts that wear out also bunch at the end of their lives. But then many more were removed before the window.
_MOST_EARLY, _CHANCE = 0.2, 0.005
# From this many removals, their dates show when a rule was in force.
_ENOUGH_TO_DATE = 10
# A campaign renews half of the fleet's parts within a tenth of a part's usual stay, either way.
_CAMPAIGN_SHARE, _CAMPAIGN_REACH, _LEAST_CAMPAIGN = 0.5, 0.1, 4
# Two worn parts of one vehicle are found at the same check by chance far less often than this.
_TOGETHER_SHARE = 1 / 3
# These are not among the synonyms, since a change to those must change no project.
_WORN = re.compile(
    r"(?<!not )\bworn\b|wear limit|opotřeb(en|ovan)|ojet|zużyt|verschlissen|abgenutzt|磨损|磨耗到限",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Stays:
    """Each part's stay in its slot, slot by slot and oldest first. A vehicle has `positions` slots.

    `ages` and `days` have two rows: where the watch on the part began, and where it ended. `ages` are the vehicle's.
    `life` is the part's own age at the end, or NaN where that is not known.
    """

    slot: Places
    positions: int
    ages: Floats
    days: Floats
    life: Floats
    planned: Mask
    failed: Mask


def maybe_worn(stays: Stays) -> Mask:
    """Mark the planned removals that follow no rule, if they are a quarter of the ended lives. Else mark none."""
    known = ~np.isnan(stays.life)
    unexplained = stays.planned & known
    enough = max(_LEAST_SHARE * np.sum((stays.planned | stays.failed) & known), _FEWEST)
    for rule in (_at_a_set_age, _at_an_overhaul, _in_a_campaign, _at_set_steps):
        if unexplained.sum() >= enough:
            unexplained &= ~rule(stays)
    return unexplained if unexplained.sum() >= enough else np.zeros(len(known), bool)


def said_to_be_worn(texts: Names) -> Mask:
    """Mark the rows whose words say that the part was found worn."""
    return np.array([_WORN.search(text) is not None for text in texts.labels], bool)[texts.codes]


def _at_a_set_age(stays: Stays) -> Mask:
    """A part that is removed after the set age was overdue, so that follows the rule too."""
    known = ~np.isnan(stays.life)
    found = np.zeros(len(known), bool)
    for length in (stays.life, stays.days[1] - stays.days[0]):
        age = _set_length(length[known], stays.planned[known], stays.failed[known], stays.days[:, known])
        found |= length >= age
    return found


def _at_set_steps(stays: Stays) -> Mask:
    """Find slots that are renewed at even steps, whatever failed in between. The first step may be a part of one."""
    opens_slot = np.diff(stays.slot, prepend=-1) != 0
    opens = opens_slot | np.roll(stays.planned, 1)
    firsts, lasts = np.flatnonzero(opens), np.flatnonzero(np.roll(opens, -1))
    days = np.array([stays.days[0, firsts], stays.days[1, lasts]])
    is_first, planned = opens_slot[firsts], stays.planned[lasts]
    found = np.zeros(len(opens), bool)
    for clock in (stays.ages, stays.days):
        length = clock[1, lasts] - clock[0, firsts]
        first_step, later_step = (
            _set_length(length[own], planned[own], np.zeros(own.sum(), bool), days[:, own])
            for own in (is_first, ~is_first)
        )
        is_regular = later_step < np.inf and np.sum(planned & ~is_first) >= _ENOUGH_TO_DATE
        found[lasts] |= np.where(is_first, is_regular | (length >= first_step), length >= later_step)
    return found


def _set_length(length: Floats, removed: Mask, failed: Mask, days: Floats) -> float:
    """Return where the earliest window begins in which the parts are removed by rule, or infinity."""
    removals, failures = np.sort(length[removed]), np.sort(length[failed])
    if len(removals) < _FEWEST:
        return np.inf
    starts = np.unique(removals[np.linspace(0, len(removals) - 1, _WINDOWS_TRIED).astype(int)])
    for start in starts[starts > 0].tolist():
        edges = [start, _WINDOW * start]
        early, inside = np.diff(np.searchsorted(removals, edges), prepend=0).tolist()
        if inside < max(_FEWEST, _LEAST_SHARE * len(removals)):
            continue
        failed_early, failed_inside = np.diff(np.searchsorted(failures, edges), prepend=0).tolist()
        few_before = early <= _MOST_EARLY * (early + inside)
        stands_out = few_before or _replaces_failures(early, failed_early, inside, failed_inside)
        if stands_out and _share_removed(length, removed, days, start) >= _KEPT_TO:
            return float(start)
    return np.inf


def _replaces_failures(early: int, failed_early: int, inside: int, failed_inside: int) -> bool:
    """Tell whether clearly more of the lives end in a removal inside the window than before it.

    Checks catch about the same share of worn parts at any age, so a jump shows that a rule is at work as well.
    """
    ended_early, ended_inside = early + failed_early, inside + failed_inside
    share = (early + inside) / (ended_early + ended_inside)
    error = np.sqrt(share * (1 - share) * (1 / ended_early + 1 / ended_inside))
    return bool(inside / ended_inside - early / ended_early > -NormalDist().inv_cdf(_CHANCE) * error)


def _share_removed(length: Floats, removed: Mask, days: Floats, start: float) -> float:
    """Return Kaplan and Meier's share of the parts that are removed within the window, of those that reach it."""
    end = _WINDOW * start
    inside = removed & (length >= start) & (length < end)
    reached = length >= start
    if inside.sum() >= _ENOUGH_TO_DATE:
        # A part that ran past the window before the rule began, or after it ended, says nothing against it.
        passed_on = days[0] + (days[1] - days[0]) * end / np.maximum(length, end)
        in_force = (passed_on >= days[1, inside].min()) & (passed_on <= days[1, inside].max())
        reached &= (length < end) | in_force
    ages, removals = np.unique(length[inside], return_counts=True)
    at_risk = reached.sum() - np.searchsorted(np.sort(length[reached]), ages)
    return float(1 - np.prod(1 - removals / at_risk))


def _at_an_overhaul(stays: Stays) -> Mask:
    """Find the days on which all of a vehicle's parts were renewed, where that is the depot's habit."""
    ended = np.flatnonzero(stays.planned | stays.failed)
    found = np.zeros(len(stays.slot), bool)
    if stays.positions < 2:
        return found
    day = np.floor(stays.days[1, ended] - stays.days[1, ended].min())
    visit = stays.slot[ended] // stays.positions * (day.max() + 1) + day
    _, which, renewed = np.unique(visit, return_inverse=True, return_counts=True)
    found[ended] = renewed[which] >= stays.positions
    is_habit = np.sum(found & stays.planned) >= _TOGETHER_SHARE * stays.planned.sum()
    return found if is_habit else np.zeros(len(found), bool)


def _in_a_campaign(stays: Stays) -> Mask:
    """Find the dates, and the vehicles' ages, at which most of the fleet's parts were renewed."""
    found = np.zeros(len(stays.slot), bool)
    for began, ended in (stays.days, stays.ages):
        reach = _CAMPAIGN_REACH * float(np.median((ended - began)[stays.planned]))
        moments = np.sort(ended[stays.planned])
        watched = np.searchsorted(np.sort(began), moments) - np.searchsorted(np.sort(ended), moments)
        needed = np.maximum(_CAMPAIGN_SHARE * watched, _LEAST_CAMPAIGN)
        centres = moments[_count_near(moments, moments, reach) >= needed]
        found |= _count_near(centres, ended, reach) > 0
    return found


def _count_near(ordered: Floats, points: Floats, reach: float) -> Places:
    return np.searchsorted(ordered, points + reach, "right") - np.searchsorted(ordered, points - reach)
