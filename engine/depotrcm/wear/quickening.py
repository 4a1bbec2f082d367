"""Whether wear speeds up with its depth, and whether the whole fleet has lately begun to wear faster.

Each step between two readings wears r × exp(growth × depth) × pace for each unit of use, where r is its run's own.
Weighted in that way, use becomes a *worn age*, in which every run is a straight line.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from depotrcm.base.arrays import Floats, Mask
from depotrcm.wear.curves import off_own_lines
from depotrcm.wear.runs import Runs, shared_error
from depotrcm.wear.track import Track, numbered

_MOST_READINGS = 20_000
# Readings beyond the two that each run's own line takes. With fewer, nothing can be told from noise.
_FEWEST_SPARE = 8
# The last so many gaps between readings are tried as "lately". A second, shorter time may follow a gradual rise.
_LATELY, _MOST_RISES = (1, 1.5, 2, 3, 4, 6, 9, 13), 2
# A rise must be this many standard errors, since several times are tried, and large enough to matter.
_CLEAR_RISE, _LEAST_RISE = 3.0, 0.05
_ROUNDS = 6
# One round may change no step's rate by more than this on the log scale, or a few wild readings could run away.
_LONGEST_STRIDE = 1.0


@dataclass(frozen=True, eq=False)
class Quickening:
    """The rate grows by exp(`growth`) for each unit of wear past `origin`. It is None where that cannot be tested.

    `pace` is today's rate over the earlier one, which is 1 unless it is clearly higher, and `pace_error` is on the
    log scale. `worn_age` is that of each reading.
    """

    origin: float
    growth: float | None
    growth_error: float
    pace: float
    pace_error: float
    worn_age: Floats


class _Solution(NamedTuple):
    """`shift` is the change of each effect that would straighten the runs best, and `left` the squares after it."""

    shift: Floats
    covariance: Floats
    left: float


@dataclass(frozen=True, eq=False)
class _Steps:
    """For each reading, the step that ends there: its `length` in use and in usual `gaps`, and its `depth` halfway.

    Each row of `since` says, by one clock, how many usual gaps ago it ended.
    """

    runs: Runs
    length: Floats
    gaps: Floats
    depth: Floats
    since: Floats

    @property
    def effects(self) -> int:
        return 1 + len(_LATELY) * len(self.since)

    def feature(self, row: int) -> Floats:
        """The first is the depth. Each other is the share of a step that lies in a recent time, shortest first."""
        if not row:
            return self.depth
        lately, clock = divmod(row - 1, len(self.since))
        return np.asarray(np.clip((_LATELY[lately] - self.since[clock]) / self.gaps, 0, 1))

    def only(self, kept: Mask) -> "_Steps":
        return _Steps(
            self.runs.only(kept), self.length[kept], self.gaps[kept], self.depth[kept], self.since[:, kept]
        )

    def _log_rate(self, effects: Floats) -> Floats:
        return sum(
            (effects[row] * self.feature(row) for row in np.flatnonzero(effects).tolist()),
            np.zeros(len(self.length)),
        )

    def _summed(self, values: Floats) -> Floats:
        total, firsts = np.cumsum(values), self.runs.firsts
        return np.asarray(total - (total[firsts] - values[firsts])[self.runs.run])

    def worn_age(self, effects: Floats) -> Floats:
        return self._summed(self.length * np.exp(self._log_rate(effects)))

    def linearised(self, effects: Floats, rows: list[int]) -> tuple[Floats, Floats]:
        """Return how far each reading is off its run's line, and how a change of these effects would move it."""
        runs = self.runs
        weighted = self.length * np.exp(self._log_rate(effects))
        age = self._summed(weighted)
        centred = age - (np.bincount(runs.run, age) / np.bincount(runs.run))[runs.run]
        squares = np.bincount(runs.run, centred**2)
        rate = (np.bincount(runs.run, centred * runs.wear) / np.where(squares > 0, squares, np.inf))[runs.run]
        moves = [off_own_lines(runs, age, rate * self._summed(weighted * self.feature(row))) for row in rows]
        return off_own_lines(runs, age, runs.wear), np.array(moves).reshape(len(rows), len(age))

    def solved(self, off: Floats, moves: Floats) -> _Solution:
        """A vehicle's readings may err together, so the error is the larger of the plain one and that by vehicle."""
        inverse = np.linalg.pinv(moves @ moves.T, hermitian=True)
        shift = inverse @ (moves @ off)
        rest = off - shift @ moves
        noise = max(float(rest @ rest) / max(_spare(self.runs) - len(moves), 1), self.runs.resolution**2 / 12)
        by_vehicle = inverse @ np.array([np.bincount(self.runs.asset, move * rest) for move in moves])
        plain, robust = noise * inverse, by_vehicle @ by_vehicle.T
        covariance = np.asarray(robust if robust[-1, -1] > plain[-1, -1] else plain, dtype=float)
        return _Solution(shift, covariance, float(rest @ rest))

    def fitted(self, effects: Floats, rows: list[int]) -> tuple[Floats, Floats]:
        """Return the effects with those in `rows` fitted by Gauss and Newton's method, and their covariance."""
        effects = effects.copy()
        for _ in range(_ROUNDS):
            shift, covariance, _left = self.solved(*self.linearised(effects, rows))
            stride = float(np.ptp(shift @ [self.feature(row) for row in rows]))
            effects[rows] += shift * _LONGEST_STRIDE / max(stride, _LONGEST_STRIDE)
            if stride < _LEAST_RISE:
                break
        return effects, covariance


def _spare(runs: Runs) -> int:
    return int(np.maximum(np.bincount(runs.run) - 2, 0).sum())


def find_quickening(track: Track, runs: Runs) -> Quickening | None:
    """Return how the wear of `runs` speeds up, or None where too few runs have three readings to tell."""
    origin = float(np.quantile(runs.wear[runs.firsts], 0.1))
    steps = _steps_of(track, replace(runs, new=None), origin)
    fair = replace(steps, runs=replace(steps.runs, wear=runs.wear - _errors_of_ending(track, runs)))
    stride = -(-len(runs.run) // _MOST_READINGS)
    sample = fair if stride == 1 else fair.only(runs.asset % stride == runs.asset[0] % stride)
    if _spare(sample.runs) < _FEWEST_SPARE:
        return None
    # A diameter falls by turning, so its depth says nothing of the wear of its present surface.
    by_depth = not track.is_cut and bool(sample.linearised(np.zeros(steps.effects), [0])[1].any())
    effects, growth_error, pace_error = _effects(sample, by_depth)
    growth = float(effects[0])
    if growth < 0:
        # Wear that slows with depth is not trusted to go on slowing, nor to make the last steps look fast.
        effects, _, pace_error = _effects(sample, False) if effects[1:].any() else (0 * effects, 0.0, 0.0)
    return Quickening(
        origin=origin,
        growth=growth if by_depth else None,
        growth_error=growth_error,
        pace=max(float(np.exp(effects[1:].sum())), 1.0),
        pace_error=pace_error,
        worn_age=steps.worn_age(effects),
    )


def _effects(steps: _Steps, by_depth: bool) -> tuple[Floats, float, float]:
    """Return the growth and the logs of the clear rises, then the errors of the growth and of today's pace."""
    effects, covariance = np.zeros(steps.effects), np.zeros((0, 0))
    rows = [0] if by_depth else []
    first_rise = len(rows)
    if by_depth:
        effects, covariance = steps.fitted(effects, rows)
    while len(rows) < first_rise + _MOST_RISES and (row := _clearest_rise(steps, effects, rows)):
        rows.append(row)
        effects, covariance = steps.fitted(effects, rows)
    growth_error = float(np.sqrt(covariance[0, 0])) if by_depth else 0.0
    return effects, growth_error, float(np.sqrt(max(covariance[first_rise:, first_rise:].sum(), 0)))


def _errors_of_ending(track: Track, runs: Runs) -> Floats:
    """Return the error to expect of each reading, given where its run ended.

    A part is restored when a reading passes a limit. So that reading tends to be too worn and the one before too
    little, each by the noise's variance over the step between them. Left in, this looks like wear that speeds up.
    """
    errors = np.zeros(len(runs.run))
    if (lines := runs.lines) is None or lines.rate <= 0:
        return errors
    ended = runs.lasts[~track.last[runs.lasts] & (runs.lasts > runs.firsts)]
    # Of the parts that are restored together, the most worn one brought it about.
    together = numbered(track.together[ended], track.use[ended])
    worst = np.full(len(ended), -np.inf)
    np.maximum.at(worst, together, runs.wear[ended])
    is_cause = runs.wear[ended] >= worst[together] - runs.resolution / 2
    # The others were read at the same visits, so they have the part of its error that a visit shares.
    share = np.where(is_cause, 1.0, shared_error(runs, runs.residuals(lines, runs.age)))
    step = lines.rates[runs.run[ended]] * (runs.age[ended] - runs.age[ended - 1])
    noise = min(lines.noise, _local_noise(runs))
    errors[ended] = share * noise**2 / np.maximum(step, max(noise, np.finfo(float).eps))
    errors[ended - 1] = -errors[ended]
    return errors


def _local_noise(runs: Runs) -> float:
    """Return the noise of a reading, judged by its two neighbours. Straight lines would count a bend as noise."""
    middle = 1 + np.flatnonzero((runs.run[:-2] == runs.run[2:]) & (runs.age[2:] > runs.age[:-2]))
    if not len(middle):
        return np.inf
    share = (runs.age[middle] - runs.age[middle - 1]) / (runs.age[middle + 1] - runs.age[middle - 1])
    off = runs.wear[middle] - (1 - share) * runs.wear[middle - 1] - share * runs.wear[middle + 1]
    return float(np.sqrt(np.mean(off**2 / (1 + share**2 + (1 - share) ** 2))))


def _steps_of(track: Track, runs: Runs, origin: float) -> _Steps:
    """A run's first step runs from its age 0, so it has no length where the age counts from the first reading."""
    opens = np.diff(runs.run, prepend=-1) != 0
    length = np.where(opens, runs.age, np.diff(runs.age, prepend=0.0))
    unseen = np.clip(runs.wear - track.pace.rate * runs.age, np.minimum(origin, runs.wear), runs.wear)
    before = np.where(opens, unseen, np.roll(runs.wear, 1))
    gaps = np.where(opens, runs.age, track.gaps) / track.pace.gap
    gaps = np.where(gaps > 0, gaps, np.inf)
    depth = (before + runs.wear) / 2 - origin
    return _Steps(runs, length, gaps, depth, np.array(_gaps_since(track)))


def _gaps_since(track: Track) -> list[Floats]:
    """Return how many usual gaps ago each reading was taken: by its own vehicle's use, and by any dates."""
    latest = np.full(len(track.asset.labels), -np.inf)
    np.maximum.at(latest, track.asset.codes, track.use)
    by_use = (latest[track.asset.codes] - track.use) / track.pace.gap
    waited = np.diff(track.day, prepend=np.nan)[~track.first]
    if np.isnan(track.day).any() or not (waited > 0).any():
        return [by_use]
    return [by_use, (track.day.max() - track.day) / np.median(waited[waited > 0])]


def _clearest_rise(steps: _Steps, effects: Floats, rows: list[int]) -> int | None:
    """Return the row of the recent time that explains most, of those in which the wear is clearly faster."""
    off, moves = steps.linearised(effects, list(range(len(effects))))
    shorter = range(1, min([row for row in rows if row], default=len(effects)))
    found = {}
    for row in shorter:
        # A time that holds every step, or none, moves no reading off its line.
        if np.abs(moves[row]).max() > steps.runs.resolution / 10:
            shift, covariance, left = steps.solved(off, moves[[*rows, row]])
            if shift[-1] > max(_CLEAR_RISE * np.sqrt(covariance[-1, -1]), _LEAST_RISE):
                found[row] = left
    return min(found, key=found.__getitem__, default=None)
