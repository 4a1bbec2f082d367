"""The readings that are fitted, run by run, and the errors that the readings of one visit share."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.wear.lines import Lines, Sums, fit_lines
from depotrcm.wear.track import Track, numbered, spread

_WILD_VISIT, _LEAST_VISITS, _LEAST_STEPS = 5.0, 10, 50
CLEARLY_LIKELIER = 10.0


@dataclass(frozen=True, eq=False)
class Runs:
    """An entry for each reading. `age` counts from when the part was new or restored, as far as that can be told, and
    else from the run's first reading. With `new`, it is known for every run, and all of them start at that wear.
    """

    run: Places
    age: Floats
    wear: Floats
    visit: Places
    asset: Places
    position: Places
    part: Places
    resolution: float
    new: float | None = None
    from_new: bool = False

    @classmethod
    def of(cls, track: Track, reset: Mask, new: float | None) -> "Runs":
        opens = track.first | reset
        run, from_new = np.cumsum(opens) - 1, _counts_from_new(track, new)
        visit = numbered(track.asset.codes, track.use)
        if visit.max() + 1 == len(track) and not np.isnan(track.day).any():
            visit = numbered(np.floor(track.day))
        young = from_new | ((track.use < 2 * track.pace.gap) & (track.source.counted_by != "date"))

        def counted_from(origins: Floats) -> "Runs":
            return cls(
                run, track.use - origins[opens][run], track.wear, visit, track.asset.codes,
                track.position.codes, track.part, track.resolution,
                new if from_new and not reset.any() else None, from_new,
            )  # fmt: skip

        runs = counted_from(np.where(track.first & from_new, 0.0, track.use))
        if reset.sum() < _LEAST_VISITS or (lines := runs.lines) is None:
            return runs
        # Where a part is restored at the visit that finds it worn, its run began at the reading before.
        firsts = np.where(young, 0.0, track.use - track.pace.gap)
        earlier = counted_from(np.where(track.first, firsts, track.use - track.gaps))
        return (
            earlier if earlier.lines and earlier.lines.deviance < lines.deviance - CLEARLY_LIKELIER else runs
        )

    def only(self, kept: Mask) -> "Runs":
        run = np.cumsum(np.diff(self.run[kept], prepend=-1) != 0) - 1
        return replace(
            self, run=run, age=self.age[kept], wear=self.wear[kept], visit=self.visit[kept],
            asset=self.asset[kept], position=self.position[kept], part=self.part[kept],
        )  # fmt: skip

    def thinned(self, most: int) -> "Runs":
        """Return the runs of an even choice of the vehicles, with about `most` readings in all."""
        stride = -(-len(self.run) // most)
        return self if stride == 1 else self.only(self.asset % stride == self.asset[0] % stride)

    @cached_property
    def firsts(self) -> Places:
        return np.flatnonzero(np.diff(self.run, prepend=-1))

    @cached_property
    def lasts(self) -> Places:
        return np.append(self.firsts[1:], len(self.run)) - 1

    @cached_property
    def lines(self) -> Lines | None:
        """The plain model."""
        return fit_lines(Sums.of(self.run, self.age, self.wear), self.new)

    def residuals(self, lines: Lines, age: Floats) -> Floats:
        return self.wear - lines.starts[self.run] - lines.rates[self.run] * age


def _counts_from_new(track: Track, new: float | None) -> bool:
    """Tell whether the use is each part's own, so that it was new at zero. A vehicle's odometer seldom is."""
    use, wear, by = track.use[track.first], track.wear[track.first], track.source.counted_by
    if by == "date":
        return False
    if not (track.gaps > 0).any():
        return by == "age" or (new is not None and bool(np.isnan(track.day).all()))
    if new is None:
        return by == "age" and bool(np.median(use) <= 2 * np.quantile(track.use[track.last] - use, 0.9))
    worn, expected = float(np.median(wear - new)), track.pace.rate * float(np.median(use))
    return abs(worn - expected) <= (0.6 if by == "age" else 0.25) * max(worn, expected) + track.pace.scatter


def wandering(runs: Runs, age: Floats, alike: float) -> float:
    """Return the variance that a path gains for each unit of age, where wear itself comes unevenly, or else 0.

    Noise makes a high step be followed by a low one, and uneven wear does not. So the two are told apart by how much
    the rates of neighbouring steps differ, and those of steps one further apart.
    """
    gaps, steps = np.diff(age), np.diff(runs.wear)
    sound = (np.diff(runs.run) == 0) & (gaps > 0)
    equations, counts = [], []
    for lag in (1, 2):
        own = np.flatnonzero(sound[:-lag] & sound[lag:] & (runs.run[: -lag - 1] == runs.run[lag + 1 :]))
        a, b = gaps[own], gaps[own + lag]
        counts.append(len(own))
        noise = 2 / a**2 + 2 / b**2 + 2 * (lag == 1) / (a * b)
        terms = (1 / a + 1 / b, noise, (steps[own] / a - steps[own + lag] / b) ** 2)
        equations.append([float(np.sum(term / noise)) for term in terms])
    if (count := min(counts)) < _LEAST_STEPS:
        return 0.0
    system = np.array(equations)
    drift = float(np.linalg.lstsq(system[:, :2] / system[0, :2], system[:, 2])[0][0] / system[0, 0])
    by_chance = 20 * system[0, 2] / system[0, 1] * np.sqrt(alike / count) / float(np.median(gaps[sound]))
    return drift if drift > by_chance else 0.0


def shared_error(runs: Runs, residuals: Floats) -> float:
    """Return the share of a reading's error that it has in common with the others of its visit."""
    total, squares, count = (np.bincount(runs.visit, own) for own in (residuals, residuals**2, None))
    pairs = float(count @ (count - 1))
    if not pairs or not squares.any():
        return 0.0
    return float(np.clip((total @ total - squares.sum()) / pairs / np.mean(residuals**2), 0, 0.95))


def visit_errors(runs: Runs, lines: Lines, age: Floats, shared: float, by_vehicle: float) -> Floats:
    """Return the best estimate of the error of each reading's visit, where a `shared` part of the noise is that.

    It is solved for jointly with each vehicle's own rate, whose variance is `by_vehicle`, since errors that drift
    over a vehicle's visits look like one. Each run's line is integrated out, and conjugate gradients do the rest.
    """
    sums, run, own = lines.sums, runs.run, (1 - shared) * lines.noise**2
    along = lines.covariance[1] / max(lines.covariance[1, 1], 1e-300)
    d = (lines.covariance - by_vehicle * np.outer(along, along)) / own
    total = sums.count * sums.age
    squares = np.array([[sums.count, total], [total, sums.age_squares + total * sums.age]]).transpose(2, 0, 1)
    smoothing = d @ np.linalg.inv(np.eye(2) + squares @ d)
    visits, size = int(runs.visit.max()) + 1, int(runs.visit.max() + runs.asset.max()) + 2
    by_visit, lever = np.sqrt(shared) * lines.noise, np.sqrt(by_vehicle) * (age + along[0])

    def gathered(values: Floats) -> Floats:
        line = np.einsum("rij,jr->ir", smoothing, [np.bincount(run, values), np.bincount(run, values * age)])
        rest = (values - line[0][run] - line[1][run] * age) / own
        return np.append(by_visit * np.bincount(runs.visit, rest), np.bincount(runs.asset, lever * rest))

    def weighed(effects: Floats) -> Floats:
        return effects + gathered(by_visit * effects[runs.visit] + lever * effects[visits + runs.asset])

    system = scipy.sparse.linalg.LinearOperator((size, size), weighed, dtype=float)
    effects, _ = scipy.sparse.linalg.cg(
        system, gathered(runs.wear - lines.start - lines.rate * age), rtol=1e-3, maxiter=60
    )
    return np.asarray(by_visit * effects[runs.visit])


def gauge_errors(runs: Runs) -> Floats:
    """Return, for each reading, how much too worn the gauge read at a visit whose readings are all far off.

    More wear than expected at a vehicle's last visit may be true, and is left as it is.
    """
    if (lines := runs.lines) is None:
        return np.zeros(len(runs.run))
    sums, run = lines.sums, runs.run
    count = np.bincount(runs.visit)
    squares = sums.age_squares + lines.noise**2 / max(lines.covariance[1, 1], 1e-300)
    free = np.clip(1 - 1 / sums.count[run] - (runs.age - sums.age[run]) ** 2 / squares[run], 0.15, 1)
    off = runs.residuals(lines, runs.age)
    off -= (np.bincount(run, off) / sums.count)[run]
    total, freedom = np.bincount(runs.visit, off), np.bincount(runs.visit, free)
    scores, several = total / np.sqrt(np.maximum(count * freedom, 1e-9)), count >= 3
    if several.sum() < _LEAST_VISITS:
        return np.zeros(len(run))
    size = np.abs(scores) * several / max(spread(scores[several]), 0.3 * lines.noise)
    # A wrong visit also pulls its neighbours off their lines, but less.
    worst = np.maximum.reduceat(size[runs.visit], runs.firsts)[run]
    outdone = np.bincount(runs.visit, size[runs.visit] < worst) > count / 2
    latest = np.bincount(runs.visit[np.diff(runs.part, append=-1) != 0], minlength=len(count)) > 0
    wild = (size > _WILD_VISIT) & ~outdone & ~(latest & (total > 0))
    return np.asarray(np.where(wild, total / np.maximum(freedom, 1e-9), 0.0)[runs.visit])
