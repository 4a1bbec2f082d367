"""Weibull regression: one shape for all the parts, and ln(scale) linear in what is known of each."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import scipy

from depotrcm.base.arrays import Floats, Mask
from depotrcm.base.progress import Progress
from depotrcm.life.bounds.calculator import bounded
from depotrcm.life.bounds.sampling import KEPT, sampled
from depotrcm.life.fitting.compound_fits import integrated_fit, patterns_of_parts
from depotrcm.life.models.catalogue import Weibull
from depotrcm.life.results import Estimate, Fit, FitOptions, NoFit
from depotrcm.records.lives import Lives

Point = Mapping[str, str | float]
MOST_GROUPS = 30
# Past this many lives the likelihood is taken as normal about its peak.
_MOST_WEIGHED = 5000
_UNSETTLED = "These lives do not settle the regression. Choose fewer columns, or gather more failures."


class _Likelihood:
    """z = shape × ln(age) − design · terms, in which the likelihood of parts watched from new is concave."""

    def __init__(self, lives: Lives, design: Floats) -> None:
        exact, between = lives.upper <= lives.lower * (1 + 1e-9), ~lives.suspended
        between &= ~exact
        self.unit = float(np.where(lives.suspended, lives.lower, lives.upper).max())

        def rows(ages: Floats, chosen: Mask) -> Floats:
            return np.column_stack([-design[chosen], np.log(np.maximum(ages[chosen] / self.unit, 1e-300))])

        lasted, late = lives.lower > 0, lives.entry > 0
        self._run = np.concatenate([rows(lives.lower, lasted), rows(lives.entry, late)])
        self._counts = np.concatenate([lives.count[lasted], -lives.count[late]])
        self._exact, self._failed = (
            float(lives.count[exact].sum()),
            lives.count[exact] @ rows(lives.lower, exact),
        )
        self._lower, self._upper = rows(lives.lower, between), rows(lives.upper, between)
        self._between, self._failures = lives.count[between], float(lives.count[~lives.suspended].sum())

    def values(self, points: Floats) -> Floats:
        """Return the log-likelihood, less a constant, at each row of terms and shape."""
        total = (
            self._exact * np.log(points[:, -1])
            + points @ self._failed
            - np.exp(points @ self._run.T) @ self._counts
        )
        gaps = np.exp(points @ self._upper.T) - np.exp(points @ self._lower.T)
        return np.asarray(total + np.log(-np.expm1(-gaps)) @ self._between)

    def _bends(self, point: Floats) -> tuple[Floats, Floats]:
        """Return the gradient and the information."""
        run = self._run.T * (self._counts * np.exp(self._run @ point))
        gradient, information = self._failed - run.sum(axis=1), run @ self._run
        gradient[-1] += self._exact / point[-1]
        information[-1, -1] += self._exact / point[-1] ** 2
        if len(self._between):
            lower, upper = (np.exp(np.minimum(rows @ point, 300)) for rows in (self._lower, self._upper))
            odds, rise = 1 / np.expm1(upper - lower), self._upper.T * upper - self._lower.T * lower
            pull = self._between * odds
            gradient += rise @ pull
            information += (rise * (pull * (1 + odds))) @ rise.T
            information += (self._lower.T * (pull * lower)) @ self._lower
            information -= (self._upper.T * (pull * upper)) @ self._upper
        return gradient, information

    def peak(self) -> tuple[Floats, Floats, float]:
        """Return the most likely point, its covariance and its value, by Newton's method; or raise NoFit."""
        point = np.zeros(self._run.shape[1])
        point[0], point[-1] = np.log(np.exp(self._run[:, -1]) @ self._counts / self._failures), 1.0
        value = float(self.values(point[None])[0])
        for _ in range(80):
            gradient, information = self._bends(point)
            if not np.isfinite(information).all():
                break
            sizes, axes = np.linalg.eigh(information)
            step = axes / np.maximum(np.abs(sizes), 1e-12) @ (axes.T @ gradient)
            if gradient @ step < 1e-10 + 1e-14 * abs(value):
                if sizes[0] * point[-1] ** 2 < 1e-5 or np.abs(step[:-1]).max() > 0.05:
                    break
                return point + step, axes / sizes @ axes.T, value
            for _halving in range(40):
                if (found := float(self.values((point + step)[None])[0])) >= value:
                    point, value = point + step, found
                    break
                step /= 2
        raise NoFit(_UNSETTLED)


@dataclass(frozen=True)
class Effect:
    """What a group, or one unit more of a numeric column, adds to ln(scale), and the ratio of lives that follows."""

    column: str
    group: str | None
    term: float
    ratio: Estimate


class Regression:
    """A column of text parts the lives into groups; a column of numbers enters as it is.

    `used` marks the lives that are fitted: those with every value known, less any group that has no failure.
    `groups` lists each text column's groups, with first the one against which the others are measured.
    """

    def __init__(self, lives: Lives, columns: pd.DataFrame) -> None:
        self.columns, self.used = columns, _usable(lives, columns)
        self._lives, table = lives.only(self.used), columns[self.used]
        self.groups = {
            str(name): sorted(table[name].unique()) for name in table if not is_numeric(table[name])
        }
        self._terms = [
            (str(name), group) for name in table for group in self.groups.get(str(name), [None, None])[1:]
        ]
        raw = self._design(table)
        self._check(table, raw)
        self._centre, self._spread = raw.mean(axis=0), raw.std(axis=0)
        self._scaled = self._standard(raw)
        if np.linalg.eigvalsh(self._scaled.T @ self._scaled)[0] < 1e-9 * len(raw):
            raise NoFit(
                "These columns say the same of every part, so their effects cannot be told apart. Leave one out."
            )
        with np.errstate(all="ignore"):
            self._likelihood = _Likelihood(self._lives, self._scaled)
            self._peak, self._covariance, self._value = self._likelihood.peak()
        self.shape = float(self._peak[-1])

    def _check(self, table: pd.DataFrame, raw: Floats) -> None:
        for name in table:
            if (different := table[name].nunique()) < 2:
                raise NoFit(f"{name} needs two different values at least, each with a failure.")
            if name in self.groups and different > MOST_GROUPS:
                raise NoFit(f"{name} has {different} groups, past the limit of {MOST_GROUPS}.")
        if self._lives.failures < raw.shape[1] + 4:
            raise NoFit(f"This regression needs {raw.shape[1] + 4} failures at least. Choose fewer columns.")

    def _design(self, table: pd.DataFrame) -> Floats:
        rows = [
            (table[name] if group is None else table[name] == group).to_numpy(float)
            for name, group in self._terms
        ]
        return np.array(rows).reshape(len(rows), len(table)).T

    def _standard(self, raw: Floats) -> Floats:
        return np.column_stack([np.ones(len(raw)), (raw - self._centre) / self._spread])

    def _row(self, point: Point) -> Floats:
        for name, groups in self.groups.items():
            if point[name] not in groups:
                raise NoFit(
                    f"No part with {name} {point[name]} has failed, so the regression says nothing of it."
                )
        row = [float(point[name] if group is None else point[name] == group) for name, group in self._terms]
        return np.asarray(self._standard(np.array([row]))[0])

    @property
    def intercept(self) -> float:
        """ln(scale) where every number is 0, in the first group of each column."""
        origin = self._standard(np.zeros((1, len(self._terms))))[0]
        return math.log(self._likelihood.unit) + float(origin @ self._peak[:-1]) / self.shape

    def _difference(self, contrast: Floats, confidence: float) -> tuple[float, Estimate]:
        """Return a difference in ln(scale), and the ratio of lives with Wald's bounds on Student's t."""
        term = float(contrast @ self._peak[:-1]) / self.shape
        slope = np.append(contrast, -term) / self.shape
        spare = self._lives.failures - len(self._peak)
        reach = scipy.special.stdtrit(spare, (1 + confidence) / 2) * math.sqrt(
            slope @ self._covariance @ slope
        )
        return term, bounded(*np.exp(np.clip([term, term - reach, term + reach], -700, 700)).tolist())

    def effects(self, confidence: float = 0.9) -> list[Effect]:
        steps = np.eye(len(self._terms) + 1)[1:] / self._spread[:, None]
        return [
            Effect(*term, *self._difference(step, confidence))
            for term, step in zip(self._terms, steps, strict=True)
        ]

    def ratio(self, point: Point, other: Point, confidence: float = 0.9) -> Estimate:
        """Return how many times as long the parts at `point` last as those at `other`."""
        return self._difference(self._row(point) - self._row(other), confidence)[1]

    def p(self, column: str) -> float:
        """Return the p-value of the likelihood-ratio test that a column makes no difference."""
        others = np.array([True, *(name != column for name, _ in self._terms)])
        with np.errstate(all="ignore"):
            without = _Likelihood(self._lives, self._scaled[:, others]).peak()[2]
        return float(scipy.special.chdtrc((~others).sum(), max(2 * (self._value - without), 0.0)))

    @property
    def loglik(self) -> float:
        exact = self._lives.exact
        return self._value - float(self._lives.count[exact] @ np.log(self._lives.lower[exact]))

    def model(self, point: Point) -> Weibull:
        middle = math.log(self._likelihood.unit) + float(self._row(point) @ self._peak[:-1]) / self.shape
        if abs(middle) > 200:
            raise NoFit(
                "At those values the scale is beyond all numbers. Give values near those of the parts."
            )
        return Weibull(shape=self.shape, scale=math.exp(middle))

    def lives_at(self, point: Point) -> Lives:
        """Return the used lives, each stretched to what it would have been at `point`."""
        self.model(point)
        lives, stretch = self._lives, np.exp((self._row(point) - self._scaled) @ self._peak[:-1] / self.shape)
        return replace(
            lives, lower=lives.lower * stretch, upper=lives.upper * stretch, entry=lives.entry * stretch
        )

    def fit(self, point: Point, confidence: float, progress: Progress) -> Fit:
        """Return the Weibull of the parts at `point`. Its bounds allow for the doubt in every term."""
        points = self._plausible(point, progress)
        middles = math.log(self._likelihood.unit) + points[:, :-1] @ self._row(point) / points[:, -1]
        table, options = np.array([points[:, -1], middles]), FitOptions(confidence=confidence)
        fit = integrated_fit(self.model(point), table, self.lives_at(point), options)
        found = {
            "shape": fit.parameters["shape"],
            "pattern": patterns_of_parts(fit)[0],
            "loglik": self.loglik,
        }
        return fit.model_copy(update={"method": "regression", **found})

    def _plausible(self, point: Point, progress: Progress) -> Floats:
        """Return rows of terms and shape, weighing evenly ln(shape) and each term of ln(scale).

        As in a plain fit, suspensions add a weight of up to the square root of the hazard at `point`.
        """
        lives = self.lives_at(point)
        failed, suspended = ~lives.suspended, lives.suspensions / lives.count.sum()
        usual = np.average(np.log(lives.upper[failed] / self._likelihood.unit), weights=lives.count[failed])
        tilt = np.append(-self._row(point), usual) * min(2 * suspended, 1.0) / 2

        def log_density(points: Floats) -> Floats:
            weights = points @ tilt - len(self._peak) * np.log(points[:, -1])
            return np.asarray(self._likelihood.values(points) + weights)

        if len(self._lives) > _MOST_WEIGHED:
            points = np.random.default_rng(0).multivariate_normal(self._peak, self._covariance, KEPT)
            points[:, -1] = self.shape * np.exp(points[:, -1] / self.shape - 1)
            return points
        with np.errstate(all="ignore"):
            return sampled(log_density, self._peak, self._covariance, progress)


def is_numeric(column: "pd.Series[str] | pd.Series[float]") -> bool:
    return pd.api.types.is_numeric_dtype(column)


def _usable(lives: Lives, columns: pd.DataFrame) -> Mask:
    used = np.array((columns.notna() & (columns != "")).all(axis=1), dtype=bool)
    for name in columns:
        if not is_numeric(columns[name]):
            used &= columns[name].isin(columns[name][used & ~lives.suspended].unique()).to_numpy()
    return used
