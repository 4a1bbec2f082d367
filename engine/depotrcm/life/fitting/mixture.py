"""The likelihood of a two-Weibull mixture, and its highest sound peak.

The parameters are logit(weight), then ln(shape) and ln(scale) of the weak parts, then those of the sound ones.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.base.progress import Progress
from depotrcm.life.bounds.sampling import sampled
from depotrcm.life.fitting.terms import Terms
from depotrcm.life.models.catalogue import Mixture, Weibull
from depotrcm.life.results import NoFit

LEAST_FAILURES = 10
LEAST_OF_A_PART = 3
_SPLITS = (0.08, 0.25, 0.55)
# How widely the weights of the integrated likelihood spread, in ln(shape) and in ln(scale).
_SHAPE_SPREAD, _SCALE_SPREAD = 1.0, 2.0


@dataclass(frozen=True, eq=False)
class Peak:
    """`gain` is the log-likelihood above the plain Weibull's. `failures` are shared between weak and sound."""

    model: Mixture
    at: Floats
    gain: float
    failures: tuple[float, float]


class MixtureSurface:
    """Ages are counted in the oldest of them. Use it with floating-point warnings off."""

    def __init__(self, terms: Terms, plain: Weibull, progress: Progress) -> None:
        failed, survived, entered, between = terms.failed, terms.survived, terms.entered, terms.between
        ages = np.concatenate([failed.ages, survived.ages, entered.ages, between.lower, between.upper])
        self._terms, self._plain, self._progress, self._unit = terms, plain, progress, float(ages.max())
        self._y = np.log(np.maximum(ages / self._unit, 1e-300))
        self._counts = np.concatenate([failed.counts, survived.counts, -entered.counts])
        self._exact = (np.arange(len(ages)) < len(failed.ages)).astype(float)
        self._steepest = math.log(max(15.0, 4 * plain.shape))
        self._middle = min(math.log(plain.scale / self._unit), 5.0)

    def _parts(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """Return z, the hazard and the log of each part's term, as arrays of (point, part, age)."""
        steepness, middle = points[:, 1::2, None], points[:, 2::2, None]
        z = np.minimum(np.exp(steepness) * (self._y - middle), 30.0)
        hazard = np.exp(z)
        weights = scipy.special.log_expit(points[:, :1] * [1, -1])[:, :, None]
        return z, hazard, weights - hazard + self._exact * (steepness + z)

    def _total(self, each: Floats) -> tuple[Floats, Floats]:
        """Return the log-likelihood from the log of each age's term, and the hazard run in each interval."""
        lower, upper = np.split(each[:, len(self._counts) :], 2, axis=1)
        gaps = np.maximum(lower - upper, 1e-100)
        within = np.log(-np.expm1(-gaps)) @ self._terms.between.counts
        return each[:, : len(self._counts)] @ self._counts + within, gaps

    def values(self, points: Floats) -> Floats:
        terms = self._parts(points)[2]
        return self._total(np.logaddexp(terms[:, 0], terms[:, 1]))[0]

    def _loss(self, point: Floats) -> tuple[float, Floats]:
        """Return minus the log-likelihood, and its gradient."""
        z, hazard, terms = (each[0] for each in self._parts(point[None]))
        each = np.logaddexp(terms[0], terms[1])
        total, gaps = self._total(each[None])
        pull = self._terms.between.counts / np.expm1(gaps[0])
        counts = np.concatenate([self._counts, pull, -pull])
        owned, excess = np.exp(terms - each) * counts, self._exact - hazard
        gradient = np.empty(5)
        gradient[0] = owned[0].sum() - scipy.special.expit(point[0]) * counts.sum()
        gradient[1::2] = (owned * (self._exact + excess * z)).sum(axis=1)
        gradient[2::2] = -np.exp(point[1::2]) * (owned * excess).sum(axis=1)
        return -float(total[0]), -gradient

    def _starts(self) -> list[Floats]:
        """Return a start with the earliest failures as the weak parts, for a few ideas of early."""
        terms, steepness = self._terms, math.log(self._plain.shape)
        y = np.log(np.concatenate([terms.failed.ages, terms.between.upper]) / self._unit)
        order, counts = np.argsort(y), np.concatenate([terms.failed.counts, terms.between.counts])
        y, counts, starts = y[order], counts[order], []
        parts = terms.failed.counts.sum() + terms.survived.counts.sum() + terms.between.counts.sum()
        for split in _SPLITS:
            early = max(int(np.searchsorted(np.cumsum(counts), split * terms.failures)) + 1, 3)
            mean = np.average(y[:early], weights=counts[:early])
            spread = max(
                math.sqrt(np.average((y[:early] - mean) ** 2, weights=counts[:early])),
                0.3 / self._plain.shape,
            )
            weight = scipy.special.logit(min(counts[:early].sum() / parts, 0.9))
            sound = max(self._middle, mean + spread) + 0.1 / self._plain.shape
            starts.append(np.array([weight, -math.log(spread), mean + 0.45 * spread, steepness + 0.4, sound]))
        return starts

    def peak(self) -> Peak:
        """Return the best peak that is no spike on a few like ages, or raise NoFit."""
        if self._terms.failures < LEAST_FAILURES:
            raise NoFit(f"A mixture needs {LEAST_FAILURES} failures at least. Use a plain model.")
        part = [(math.log(0.1), self._steepest), (-40.0, 6.0)]
        plain = np.array([0.0, *[math.log(self._plain.shape), math.log(self._plain.scale / self._unit)] * 2])
        floor, peaks = float(self.values(plain[None])[0]), []
        for start in self._starts():
            self._progress.check()
            found = scipy.optimize.minimize(
                self._loss, start, jac=True, method="L-BFGS-B", bounds=[(-12.0, 6.0), *part, *part],
                options={"ftol": 1e-11, "maxiter": 100},
            )  # fmt: skip
            if -found.fun > floor + 1e-4 and (peak := self._sound(found.x, float(-found.fun - floor))):
                peaks.append(peak)
        if not peaks:
            raise NoFit("These lives show no weak share of parts. Use a plain model.")
        return max(peaks, key=lambda peak: peak.gain)

    def _sound(self, at: Floats, gain: float) -> Peak | None:
        medians = at[2::2] + math.log(math.log(2)) / np.exp(at[1::2])
        if medians[0] > medians[1]:
            at = np.array([-at[0], *at[3:], *at[1:3]])
        model = Mixture(
            weight=scipy.special.expit(at[0]), weak_shape=math.exp(at[1]), weak_scale=self._unit * math.exp(at[2]),
            sound_shape=math.exp(at[3]), sound_scale=self._unit * math.exp(at[4]),
        )  # fmt: skip
        weak = self._weak_failures(model)
        failures = weak, self._terms.failures - weak
        spikes = at[1::2] > self._steepest - 1e-6
        if weak < LEAST_OF_A_PART or spikes[0] or (spikes[1] and failures[1] >= LEAST_OF_A_PART):
            return None
        return Peak(model, at, gain, failures)

    def _weak_failures(self, model: Mixture) -> float:
        (ages, counts), (lower, upper, between), weak = (
            self._terms.failed,
            self._terms.between,
            model.parts[0],
        )
        exact = np.exp(weak.log_density(ages) - model.log_density(ages))
        own, whole = (each.unreliability(upper) - each.unreliability(lower) for each in (weak, model))
        return model.weight * float(
            counts @ np.nan_to_num(exact) + between @ (own / np.maximum(whole, 1e-300))
        )

    def table(self, peak: Peak) -> Floats:
        """Return plausible mixtures as the rows of a `Plausible`. Broad weights keep each part within reason."""
        usual = np.array(
            [0.0, math.log(max(self._plain.shape, 2.0)), min(peak.at[2], 0.0), 0.0, min(peak.at[4], 1.0)]
        )
        usual[3], spread = usual[1], np.array([np.inf, *[_SHAPE_SPREAD, _SCALE_SPREAD] * 2])

        def log_density(points: Floats) -> Floats:
            medians = points[:, 2::2] + math.log(math.log(2)) / np.exp(points[:, 1::2])
            weights = scipy.special.log_expit(points[:, 0]) + scipy.special.log_expit(-points[:, 0])
            weights -= (((points - usual) / spread) ** 2).sum(axis=1) / 2
            return np.where(medians[:, 0] < medians[:, 1], self.values(points) + weights, -np.inf)

        steps = 1e-4 * np.eye(5)
        bend = np.array(
            [(self._loss(peak.at + step)[1] - self._loss(peak.at - step)[1]) / 2e-4 for step in steps]
        )
        sizes, axes = np.linalg.eigh(np.nan_to_num(bend + bend.T) / 2)
        points = sampled(
            log_density, peak.at, axes / (np.maximum(sizes, 0.0) + 0.5) @ axes.T, self._progress
        ).T
        slopes, middles = np.exp(points[1::2]), points[2::2] + math.log(self._unit)
        return np.array([slopes[0], middles[0], slopes[1], middles[1], scipy.special.expit(points[0])])
