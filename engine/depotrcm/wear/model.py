"""The paths of all the runs: by the plain model, or with the refinements that depots' sheets call for."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from depotrcm.base.arrays import Floats, Mask
from depotrcm.wear.curves import STRAIGHT, Curve, find_curve
from depotrcm.wear.lines import Lines, Sums
from depotrcm.wear.paths import SHARES, Paths, Z
from depotrcm.wear.pooling import pooled, shared_variance
from depotrcm.wear.runs import Runs, shared_error, visit_errors, wandering

# A small fleet cannot show how much rates differ, so it counts as having two more runs with this scatter.
_USUAL_SCATTER, _ADDED_RUNS = 0.35, 2
_LEAST_RUNS_FOR_START, _ODD_START = 12, 3.5
_WORTH_REMOVING = 0.08
_GRID = np.linspace(-5, 5, 25)
_CHUNK = 4_000


@dataclass(frozen=True, eq=False)
class Model:
    """`lines` are fitted in the bent age. `fresh` has the points of the rate of a run that has no reading yet."""

    lines: Lines
    paths: Paths
    fresh: Floats
    refined: bool


@dataclass(frozen=True, eq=False)
class _Evidence:
    """What each run's own readings and the fleet's start say: a level, and a `rate` with its `precision`."""

    centre: Floats
    level: Floats
    level_sd: Floats
    rate: Floats
    precision: Floats

    @classmethod
    def of(cls, lines: Lines, noise: float, trusted: Mask | bool, start_error: float = 0.0) -> "_Evidence":
        """Take the start as α + β × rate with its own scatter, or for a run that is not `trusted`, as unknown."""
        sums, d = lines.sums, lines.covariance
        reach = 1.5 * float(np.max(sums.age + np.sqrt(sums.age_squares / sums.count)))
        slope = float(np.clip(d[0, 1] / d[1, 1], -reach, reach)) if d[1, 1] > 0 else 0.0
        scatter = max(d[0, 0] - 2 * slope * d[0, 1] + slope**2 * d[1, 1], 0) + start_error
        base, own = lines.start - slope * lines.rate, noise**2 / sums.count
        weight = trusted / (scatter + own)
        lean = 1 - weight * own
        precision = sums.age_squares / noise**2 + weight * (sums.age + slope) ** 2
        pull = sums.products / noise**2 + weight * (sums.age + slope) * (sums.wear - base)
        return cls(
            lean * sums.age - (1 - lean) * slope, lean * sums.wear + (1 - lean) * base,
            np.sqrt(np.maximum(lean, 0) * own), pull / np.where(precision > 0, precision, np.inf), precision,
        )  # fmt: skip

    @property
    def error(self) -> Floats:
        """The variance of `rate`, which is infinite where a run says nothing of it."""
        with np.errstate(divide="ignore"):
            return 1 / self.precision

    def blurred(self, drift: float, span: Floats) -> "_Evidence":
        """Allow for uneven wear, under which a run's rate so far says less about its rate to come."""
        blur = drift / np.where(span > 0, span, np.inf)
        return replace(self, precision=self.precision / (1 + self.precision * blur))

    def normal_rates(self, mean: float, variance: float) -> Floats:
        left = variance / (1 + variance * self.precision)
        middle = mean + left * self.precision * (self.rate - mean)
        return np.asarray(middle + scipy.special.ndtri(SHARES)[:, None] * np.sqrt(left))

    def paths(self, curve: Curve, rates: Floats, idle: Mask, noise: float) -> Paths:
        return Paths(curve, self.centre, self.level, self.level_sd, rates, idle, noise)


def plain_model(lines: Lines) -> Model:
    """Return the reference: straight lines, normal rates, and the fleet's figures taken as exact."""
    own, variance = _Evidence.of(lines, lines.noise, True), lines.covariance[1, 1]
    paths = own.paths(
        STRAIGHT, own.normal_rates(lines.rate, variance), np.zeros(len(own.rate), bool), lines.noise
    )
    return Model(lines, paths, lines.rate + scipy.special.ndtri(SHARES) * lines.rate_sd, False)


def refined_model(runs: Runs, straight: Lines) -> Model:
    """Return paths that allow for a bend, for skewed and shared rates, and for the doubt in the fleet's figures."""
    shared = shared_error(runs, runs.residuals(straight, runs.age))
    together = float(np.mean(np.bincount(runs.visit)[runs.visit])) - 1
    curve, lines = find_curve(runs, straight, 1 + shared * together)
    age, runs = curve.bent(runs.age), replace(runs, wear=runs.wear - curve.added(runs.age))
    shared = shared_error(runs, runs.residuals(lines, age))
    fleet = _Fleet.of(runs, lines, 1 + shared * together)
    drift = wandering(runs, age, fleet.alike)
    own = _evidence(lines, fleet.noise, fleet.variance + fleet.error).blurred(drift, age[runs.lasts])
    if lines.rate <= 2 * np.sqrt(fleet.error) and not (own.rate * np.sqrt(own.precision) > 4).any():
        mean, variance = (
            max(lines.rate, 0),
            fleet.variance + fleet.error + fleet.noise**2 / _reach(lines.sums),
        )
        paths = own.paths(
            curve, own.normal_rates(mean, variance), np.ones(len(own.rate), dtype=bool), fleet.noise
        )
        return Model(lines, paths, np.array([0, 0, mean + Z * np.sqrt(variance)]), True)
    paths = own.paths(curve, *fleet.rates(own, runs, fleet.alike), fleet.noise)
    if shared > _WORTH_REMOVING and not drift:
        paths = _without_visit_errors(paths, runs, age, lines, fleet, own, shared)
    return Model(lines, replace(paths, drift=drift), fleet.fresh, True)


@dataclass(frozen=True)
class _Fleet:
    """The `mean` rate with the variance of its `error`, the `variance` between runs, and Student's `freedom`."""

    mean: float
    error: float
    variance: float
    freedom: float
    noise: float
    alike: float

    @classmethod
    def of(cls, runs: Runs, lines: Lines, alike: float) -> "_Fleet":
        known = int(((lines.sums.age_squares > 0) | lines.anchored).sum())
        spare = max((len(runs.run) - known - 1) / alike, 2)
        noise = (
            max(lines.noise, runs.resolution / np.sqrt(12))
            * float(scipy.special.stdtrit(spare, SHARES[2]))
            / Z
        )
        added = _ADDED_RUNS * (_USUAL_SCATTER * lines.rate) ** 2
        variance, error = (
            (known * lines.covariance[1, 1] + added) / (known + _ADDED_RUNS),
            alike * lines.rate_error**2,
        )
        freedom = float(np.clip(known + _ADDED_RUNS - 1, 4, 20))
        return cls(max(lines.rate, float(np.sqrt(error))), error, variance, freedom, noise, alike)

    @property
    def fresh(self) -> Floats:
        whole = np.log1p((self.variance + self.error) / self.mean**2)
        return np.asarray(
            self.mean * np.exp(scipy.special.stdtrit(self.freedom, SHARES) * np.sqrt(whole) - whole / 2)
        )

    def rates(self, own: _Evidence, runs: Runs, alike: float) -> tuple[Floats, Mask]:
        """Return the points of each run's rate, and the runs that show no wear. Those are safe at the fleet's rate."""
        at = runs.firsts
        groupings = [(runs.position[at], 1.0), (runs.asset[at], alike), (runs.part[at], 1.0)]
        shift, left = pooled(own.rate - self.mean, own.error, self.variance, groupings)
        expected = np.maximum(self.mean + shift, 0.15 * self.mean)
        scatter = np.log1p((left + self.error) / (self.mean * np.minimum(expected, self.mean)))
        rates = _skewed_rates(own, np.log(expected) - scatter / 2, np.sqrt(scatter), self.freedom)
        doubt = 2 * np.sqrt(own.error)
        idle = (own.rate < doubt) & (own.rate + doubt < 0.5 * expected)
        rates[2] = np.where(idle, np.maximum(rates[2], expected), rates[2])
        return rates, idle


def _without_visit_errors(
    paths: Paths, runs: Runs, age: Floats, lines: Lines, fleet: _Fleet, own: _Evidence, shared: float
) -> Paths:
    """Move each path to where it lies once every visit's error is taken off. Its doubt stays as wide as it was."""
    weight, vehicles = 1 / (fleet.variance + own.error), runs.asset[runs.firsts]
    seeming = shared_variance(own.rate - fleet.mean, weight, vehicles)
    siblings = max(len(vehicles) / len(np.unique(vehicles)) - 1, 1)
    by_chance = min((fleet.alike - 1) / siblings, shared) * (
        1 / np.average(weight, weights=weight) - fleet.variance
    )
    by_vehicle = float(np.clip(seeming - by_chance, 0, 0.85 * lines.covariance[1, 1]))
    corrected = Sums.of(runs.run, age, runs.wear - visit_errors(runs, lines, age, shared, by_vehicle))
    sharp = _evidence(
        replace(lines, sums=corrected), fleet.noise * np.sqrt(1 - shared), fleet.variance + fleet.error
    )
    rate = fleet.rates(sharp, runs, 1.0)[0][1]
    level = sharp.level + rate * (paths.centre - sharp.centre)
    return replace(paths, level=level, rates=paths.rates * np.where(paths.idle, 1, rate / paths.rates[1]))


def _reach(sums: Sums) -> float:
    """Return how much all the runs together say about one rate."""
    return float(sums.age_squares.sum()) or float(sums.count @ sums.age**2)


def _evidence(lines: Lines, noise: float, variance: float) -> _Evidence:
    """Lean on the fleet's start, but not in a small fleet, nor for a run that began somewhere else."""
    count, sums = len(lines.rates), lines.sums
    if lines.anchored:
        return _Evidence.of(lines, noise, True)
    alone = _Evidence.of(lines, noise, False)
    if count < _LEAST_RUNS_FOR_START:
        return alone
    low, rate, _ = alone.normal_rates(lines.rate, variance)
    d = lines.covariance
    doubt = d[0, 0] + noise**2 / sums.count + (sums.age * (rate - low) / Z) ** 2
    usual = (sums.wear - rate * sums.age - lines.start) ** 2 < _ODD_START**2 * doubt
    return _Evidence.of(lines, noise, usual, 3 * (d[0, 0] + noise**2) / count)


def _skewed_rates(own: _Evidence, centre: Floats, width: Floats, freedom: float) -> Floats:
    """Return the points of each rate whose logarithm has Student's t as its prior, by summing over a grid.

    Half the grid follows the prior and half the run's own readings, so that it is fine wherever either is sharp.
    """
    points = np.empty((3, len(centre)))
    for start in range(0, len(centre), _CHUNK):
        part = slice(start, start + _CHUNK)
        middle, sd, rate, precision = (a[part, None] for a in (centre, width, own.rate, own.precision))
        error = 1 / np.sqrt(np.maximum(precision, np.exp(-2 * middle)))
        near = np.log(np.maximum(np.maximum(rate, error) + _GRID * error, 0.02 * error))
        logs = np.sort(np.concatenate([middle + 1.1 * _GRID * sd, near], axis=1), axis=1)
        height = -(freedom + 1) / 2 * np.log1p(((logs - middle) / sd) ** 2 / freedom)
        height -= 0.5 * precision * (np.exp(logs) - rate) ** 2
        height = np.exp((height - height.max(axis=1, keepdims=True)) / 2)
        # The geometric mean of its ends suits a cell across which the density falls steeply.
        cells = np.diff(logs, axis=1) * (height[:, 1:] * height[:, :-1] + 1e-300)
        below = np.cumsum(cells, axis=1)
        rows = np.arange(len(logs))
        for index, share in enumerate(SHARES):
            wanted = share * below[:, -1]
            cell = (below < wanted[:, None]).sum(axis=1)
            short = (below[rows, cell] - wanted) / cells[rows, cell]
            points[index, part] = logs[rows, cell + 1] - short * (logs[rows, cell + 1] - logs[rows, cell])
    return np.exp(points)
