"""Where each part was restored: from the records where they say so, and else from jumps that noise cannot explain."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.records.measurements import KnownReset, Mark, axle_of
from depotrcm.tables import key_of
from depotrcm.wear.track import Track, spread

_SURE, _HINTED, _LEAST_TO_LEARN_FROM = 4.5, 2.5, 4
# The wheels of an axle share their visit's error, so together they say less than their sum.
_SHARED = 0.75
_STRONGLY_AGAINST = -4.0


class Cause(IntEnum):
    NONE = 0
    INFERRED = 1
    RECORDED = 2
    MARKED = 3


@dataclass(frozen=True, eq=False)
class Resets:
    """`causes` has an entry for each reading, which says why a run starts there.

    `unconfirmed` marks last readings that jump back, but not to where restored parts start. By the number of a
    part, `since` has the day of a reset after its last reading, `renewed` that of a new part among
    them, and `perhaps` that of work with no position.
    """

    causes: NDArray[np.int8]
    unconfirmed: Mask
    since: dict[int, float]
    perhaps: dict[int, float]
    renewed: dict[int, float]


def find_resets(
    tracks: Sequence[Track], known: Sequence[Sequence[KnownReset]], marks: Sequence[Sequence[Mark]]
) -> list[Resets]:
    """Return each track's resets. The measures of a wheel are weighed together, and any other by itself."""
    wheel = [index for index, track in enumerate(tracks) if track.on_wheel]
    families = [wheel] * bool(wheel) + [[index] for index in range(len(tracks)) if index not in wheel]
    found: dict[int, Resets] = {}
    for family in families:
        events = [event for index in family for event in known[index]]
        own = _family_resets([tracks[index] for index in family], events, [marks[index] for index in family])
        found |= dict(zip(family, own, strict=True))
    return [found[index] for index in range(len(tracks))]


def _family_resets(
    tracks: Sequence[Track], known: Sequence[KnownReset], marks: Sequence[Sequence[Mark]]
) -> list[Resets]:
    recorded = [_recorded(track, known) for track in tracks]
    stated = [
        own | (t.source.after[t.places] & ~t.first) for t, (own, _, _) in zip(tracks, recorded, strict=True)
    ]
    sure = [_sure(track) | own for track, own in zip(tracks, stated, strict=True)]
    likely = _across(tracks, sure)
    weights = [_weight(track, own) for track, own in zip(tracks, likely, strict=True)]
    inferred = _weighed(tracks, weights, likely, sure)
    unconfirmed = [
        _unconfirmed(track, own) & ~told for track, own, told in zip(tracks, inferred, stated, strict=True)
    ]
    cut = _across(tracks, [own & track.is_cut for track, own in zip(tracks, sure, strict=True)])
    unconfirmed = [doubted & ~turned for doubted, turned in zip(unconfirmed, cut, strict=True)]
    inferred = _across(tracks, [own & ~doubted for own, doubted in zip(inferred, unconfirmed, strict=True)])
    told, marked, denied = (
        _across(tracks, own)
        for own in (stated, *([_mask(t, m, k) for t, m in zip(tracks, marks, strict=True)] for k in _MARKED))
    )
    found = []
    for index, track in enumerate(tracks):
        # A wheel whose flange plainly ran on was not turned, whatever happened to its mate.
        ran_on = (weights[index] < _STRONGLY_AGAINST) & ~sure[index] & (not track.is_cut)
        causes = np.select(
            [marked[index], denied[index], told[index], inferred[index] & ~ran_on],
            [Cause.MARKED, Cause.NONE, Cause.RECORDED, Cause.INFERRED],
        )
        doubted = unconfirmed[index] & (causes == 0) & ~denied[index]
        renewed = _recorded(track, [event for event in known if event.renewed and track.is_cut])[1]
        found.append(Resets(causes.astype(np.int8), doubted, *recorded[index][1:], renewed))
    return found


_MARKED = ("reset", "no reset")


def _mask(track: Track, marks: Sequence[Mark], kind: str) -> Mask:
    mask = np.zeros(len(track), dtype=bool)
    mask[list(track.marked(marks, kind))] = True
    return mask & ~track.first


def _sure(track: Track) -> Mask:
    """Mark the jumps that need nothing else to be believed."""
    low, high = np.quantile(track.wear, [0.05, 0.95])
    expected, scatter = track.pace.rate * track.gaps, track.pace.scatter_over(track.gaps)
    back = (track.surprise < -_SURE) & (track.steps < -np.maximum(2 * scatter, 1.5 * track.resolution))
    if track.is_cut:
        return np.asarray(back | ((track.surprise > _SURE + 1) & (track.steps > 3 * expected)))
    return np.asarray(back & (expected - track.steps > 0.25 * (high - low)))


def _across(tracks: Sequence[Track], marked: Sequence[Mask]) -> list[Mask]:
    """Return the steps of every track that span a marked reading of the same axle."""
    moments = np.sort(np.concatenate([track.moments[own] for track, own in zip(tracks, marked, strict=True)]))
    passed = (np.searchsorted(moments, track.moments, side="right") for track in tracks)
    return [(np.diff(own, prepend=0) > 0) & ~track.first for track, own in zip(tracks, passed, strict=True)]


def _density(values: Floats, sample: Floats, least: float) -> Floats:
    scatter = max(spread(sample), least) * (1 + 3 / len(sample))
    return np.asarray(
        np.exp(-0.5 * ((values - np.median(sample)) / scatter) ** 2) / (scatter * np.sqrt(2 * np.pi))
    )


def _weight(track: Track, likely: Mask) -> Floats:
    """Return the log of how much likelier each reading is after a reset than after none.

    The likely resets show where a restored part starts or, for a diameter, how much a turning takes.
    """
    if likely.sum() < _LEAST_TO_LEARN_FROM or not np.isfinite(track.pace.scatter):
        return np.zeros(len(track))
    anywhere, scatter = 1 / (np.ptp(track.wear) + track.resolution), track.pace.scatter_over(track.gaps)
    shown = track.steps if track.is_cut else track.wear
    restored = 0.995 * _density(shown, shown[likely], 0.7 * track.pace.scatter) + 0.005 * anywhere
    ran_on = np.exp(-0.5 * track.surprise**2) / (scatter * np.sqrt(2 * np.pi)) + 0.002 * anywhere
    if not track.is_cut:
        # Wearing faster than expected is no sign of a reset.
        ran_on = np.where(track.surprise > 0, 1 / (scatter * np.sqrt(2 * np.pi)), ran_on)
    return np.where(track.first, 0.0, np.log(restored / ran_on))


def _weighed(
    tracks: Sequence[Track], weights: Sequence[Floats], likely: Sequence[Mask], sure: Sequence[Mask]
) -> list[Mask]:
    """Return the sure resets, and the steps at which an axle's readings together make a reset the likelier."""
    if not any(own.any() for own in weights):
        return list(sure)
    visits, visit = np.unique(np.concatenate([track.moments for track in tracks]), return_inverse=True)
    total, count = np.bincount(visit, np.concatenate(weights)), np.bincount(visit)
    ripe = np.full(len(visits), -np.inf)
    np.maximum.at(
        ripe, visit, np.concatenate([_ripeness(*pair) for pair in zip(tracks, likely, strict=True)])
    )
    share = sum(own.sum() for own in likely) / sum((~track.first).sum() + 1 for track in tracks)
    odds = (
        np.where(count > 1, _SHARED, 1) * total
        + np.where(np.isinf(ripe), 0, ripe)
        + np.log(share / (1 - share))
    )
    reset = np.split(odds[visit] > 0, np.cumsum([len(track) for track in tracks])[:-1])
    return [(own & ~track.first) | plain for track, own, plain in zip(tracks, reset, sure, strict=True)]


def _ripeness(track: Track, likely: Mask) -> Floats:
    """Return the log odds that come from how worn the part was: few are restored while nearly new."""
    if track.is_cut or likely.sum() < _LEAST_TO_LEARN_FROM:
        return np.full(len(track), -np.inf)
    before = track.wear - track.steps
    early, usual = np.quantile(before[likely], [0.03, 0.5])
    return np.asarray(np.clip(-1 + 2.5 * (before - early) / max(usual - early, track.resolution), -4, 1))


def _unconfirmed(track: Track, reset: Mask) -> Mask:
    """Mark the last readings that would start a run well short of restored. A slip there would hide a worn part."""
    fresh = track.wear[reset & ~track.last]
    if track.is_cut:
        return np.zeros(len(track), dtype=bool)
    if len(fresh) >= _LEAST_TO_LEARN_FROM:
        worn = float(np.quantile(fresh, 0.9)) + 3 * max(spread(fresh), track.pace.scatter)
    else:
        low, high = np.quantile(track.wear, [0.02, 0.98])
        worn = low + 0.4 * (high - low)
    return np.asarray(reset & track.last & (track.wear > worn) & (track.surprise < -_HINTED))


def _recorded(track: Track, known: Sequence[KnownReset]) -> tuple[Mask, dict[int, float], dict[int, float]]:
    """Return the readings that follow work on record, and the work since each part's last reading.

    Work with no position counts only for the parts whose readings show it.
    """
    reset, dated = np.zeros(len(track), dtype=bool), np.flatnonzero(~np.isnan(track.day))
    if not known or not len(dated):
        return reset, {}, {}
    part, day, stated = _parts_worked_on(track, known)
    keys = track.part[dated] * 1e6 + np.floor(track.day[dated])
    order = np.argsort(keys, kind="stable")
    dated, keys = dated[order], keys[order]
    jump = np.append(np.abs(track.surprise) if track.is_cut else -track.surprise, -np.inf)

    def reading(side: str) -> Places:
        found = dated[np.minimum(at := np.searchsorted(keys, part * 1e6 + day, side), len(keys) - 1)]  # type: ignore[call-overload]
        return np.where((at < len(keys)) & (track.part[found] == part), found, -1)

    # A reading on the day of the work may have been taken before it or after it.
    on_the_day, later = reading("left"), reading("right")
    same_day_last = np.where(
        later >= 0, later - 1, np.flatnonzero(track.last)[np.searchsorted(_numbers(track), part)]
    )
    on_the_day = np.where(
        (on_the_day != later) & (jump[same_day_last] > jump[on_the_day]), same_day_last, on_the_day
    )
    chosen = np.where(jump[on_the_day] > np.maximum(jump[later], _HINTED), on_the_day, later)
    reset[chosen[(chosen >= 0) & (stated | (jump[chosen] > _HINTED))]] = True
    since, perhaps = (
        dict(sorted(zip(part[own].tolist(), day[own].tolist(), strict=True)))
        for own in ((chosen < 0) & stated, (chosen < 0) & ~stated)
    )
    return reset & ~track.first, since, perhaps


def _numbers(track: Track) -> Places:
    return track.part[track.first]


def _parts_worked_on(track: Track, known: Sequence[KnownReset]) -> tuple[Places, Floats, Mask]:
    """Return a part and a day for each part that some work may have restored, and whether it surely did."""
    place = axle_of if track.on_wheel else key_of
    firsts = np.flatnonzero(track.first)
    parts = pd.DataFrame({
        "asset": np.array([key_of(name) for name in track.asset.labels])[track.asset.codes[firsts]],
        "place": np.array([place(name) for name in track.position.labels])[track.position.codes[firsts]],
        "part": track.part[firsts],
    })  # fmt: skip
    events = pd.DataFrame(
        {(key_of(event.asset), place(event.position), float(np.floor(event.day))) for event in known},
        columns=["asset", "named", "day"],
    )
    pairs = events.merge(parts, on="asset")
    pairs["stated"] = pairs["named"] == pairs["place"]
    placed = pairs.groupby(["asset", "named", "day"])["stated"].transform("any")
    pairs = pairs[pairs["stated"] | ~placed]
    return pairs["part"].to_numpy(np.intp), pairs["day"].to_numpy(float), pairs["stated"].to_numpy(bool)
