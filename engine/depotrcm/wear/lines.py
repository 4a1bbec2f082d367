"""The plain model: each run is a line with its own start and rate, drawn from the fleet's, fitted by REML.

A run enters only through its own least-squares line θ and its matrix A = ZᵀZ. With D the covariance of start and
rate over that of the noise, its weight is G = (I + AD)⁻¹A, and its share of the squares is RSS + (θ − β)ᵀG(θ − β).
"""

from dataclasses import dataclass

import numpy as np
import scipy

from depotrcm.base.arrays import Floats, Places

_LEAST_RUNS_TO_TIE = 8


@dataclass(frozen=True, eq=False)
class Sums:
    """Each run's count, mean age and mean wear, and its squares and products about those means."""

    count: Floats
    age: Floats
    wear: Floats
    age_squares: Floats
    products: Floats
    wear_squares: Floats

    @classmethod
    def of(cls, run: Places, age: Floats, wear: Floats) -> "Sums":
        count = np.bincount(run).astype(float)
        mean_age, mean_wear = np.bincount(run, age) / count, np.bincount(run, wear) / count
        x, y = age - mean_age[run], wear - mean_wear[run]
        squares, products, wear_squares = (
            np.bincount(run, a * b).astype(float) for a, b in ((x, x), (x, y), (y, y))
        )
        squares[squares <= 1e-20 * mean_age**2] = 0
        return cls(count, mean_age, mean_wear, squares, products, wear_squares)

    @property
    def rate(self) -> Floats:
        """Each run's own rate, which is 0 where it has been read at one age only."""
        return self.products / np.where(self.age_squares > 0, self.age_squares, np.inf)

    @property
    def start(self) -> Floats:
        return self.wear - self.rate * self.age

    @property
    def unexplained(self) -> float:
        return float(np.maximum(self.wear_squares - self.rate * self.products, 0).sum())


@dataclass(frozen=True, eq=False)
class Lines:
    """The fleet's mean `start` and `rate`, the `covariance` of a run's own two, and the `noise` of a reading.

    `starts` and `rates` are each run's best estimates. An `anchored` model has every start at the value when new.
    Of two models of the same readings, that with the lower `deviance` is the likelier.
    """

    sums: Sums
    start: float
    rate: float
    rate_error: float
    covariance: Floats
    noise: float
    starts: Floats
    rates: Floats
    anchored: bool
    deviance: float

    @property
    def rate_sd(self) -> float:
        return float(np.sqrt(self.covariance[1, 1]))


class _Likelihood:
    """Minus twice the restricted log-likelihood, with the noise profiled out, in units near 1."""

    def __init__(self, sums: Sums, new: float | None) -> None:
        total = sums.count.sum()
        self.age_unit = float(np.sqrt((sums.age_squares + sums.count * sums.age**2).sum() / total))
        age, squares = sums.age / self.age_unit, sums.age_squares / self.age_unit**2
        self.a = sums.count, sums.count * age, squares + sums.count * age**2
        self.det = sums.count * squares
        self.own = sums.start - (new or 0.0), sums.rate * self.age_unit
        self.anchored, self.spare = new is not None, total - 1 - (new is None)
        size = float(np.sqrt(np.var(sums.wear) + sums.wear_squares.sum() / total)) or 1.0
        self.within = sums.unexplained + self.spare * (1e-6 * size) ** 2
        free = total - len(age) - (squares > 0).sum()
        noise = np.sqrt(self.within / free) if free > 0 else 0.2 * size
        rates = self.own[1][squares > 0]
        scatter = max(np.std(rates), 0.1 * abs(rates.mean())) if len(rates) else 0.3 * size
        steps = np.maximum(np.array([np.std(self.own[0]), scatter, scatter]), 0.3 * noise) / noise
        # A few runs always seem to tie rate to start, and a part read once would then move the fleet's rate.
        tied = not self.anchored and len(rates) >= _LEAST_RUNS_TO_TIE
        self.steps = steps * [not self.anchored, tied, 1]

    def solved(self, guess: Floats) -> tuple[float, Floats, tuple[Floats, Floats, Floats, float, Floats]]:
        """Return the value and its gradient, then D, β, the covariance of β, the noise's variance and each Gr."""
        p, q, r = guess * self.steps
        root = np.array([[p, 0], [q, r]])
        d, (a00, a01, a11) = root @ root.T, self.a
        det = 1 + a00 * d[0, 0] + 2 * a01 * d[0, 1] + a11 * d[1, 1] + self.det * (p * r) ** 2
        g00, g01, g11 = (a00 + self.det * d[1, 1]) / det, (a01 - self.det * d[0, 1]) / det, (
            a11 + self.det * d[0, 0]
        ) / det  # fmt: skip
        weight = np.array([[g00.sum(), g01.sum()], [g01.sum(), g11.sum()]])
        used = slice(int(self.anchored), 2)
        inverse = np.zeros((2, 2))
        inverse[used, used] = np.linalg.pinv(weight[used, used], hermitian=True)
        start, rate = self.own
        mean = inverse @ [g00 @ start + g01 @ rate, g01 @ start + g11 @ rate]
        off = start - mean[0], rate - mean[1]
        pull = np.array([g00 * off[0] + g01 * off[1], g01 * off[0] + g11 * off[1]])
        squares = self.within + max(float(pull[0] @ off[0] + pull[1] @ off[1]), 0.0)
        value = np.log(det).sum() + np.linalg.slogdet(weight[used, used])[1] + self.spare * np.log(squares)
        g = np.array([g00, g01, g11])
        pairs = np.array([[0, 1], [1, 2]])
        twice = np.einsum("ijkl,jk->il", (g @ g.T)[pairs[:, :, None, None], pairs], inverse)
        slope = 2 * (weight - twice - self.spare / squares * (pull @ pull.T)) @ root
        gradient = np.array([slope[0, 0], slope[1, 0], slope[1, 1]]) * self.steps
        return float(value) / len(det), gradient / len(det), (d, mean, inverse, squares / self.spare, pull)


def fit_lines(sums: Sums, new: float | None = None) -> Lines | None:
    """Return the plain model, or None where the readings show no rate. With `new`, every run starts there."""
    ages = sums.age if new is not None else sums.age - sums.age[0]
    if not (sums.age_squares.any() or ages.any()) or sums.count.sum() < 2 + (new is None):
        return None
    likelihood = _Likelihood(sums, new)

    def objective(guess: Floats) -> tuple[float, Floats]:
        return likelihood.solved(guess)[:2]

    best = scipy.optimize.minimize(
        objective, np.array([0.7, 0.0, 0.7]), jac=True, method="L-BFGS-B",
        bounds=[(-1e3, 1e3)] * 3, options={"ftol": 1e-12, "gtol": 1e-7, "maxiter": 100},
    )  # fmt: skip
    d, mean, inverse, variance, pull = likelihood.solved(best.x)[2]
    scale = np.array([1, 1 / likelihood.age_unit])
    own, start = (mean[:, None] + d @ pull) * scale[:, None], new or 0.0
    return Lines(
        sums, float(mean[0]) + start, float(mean[1] * scale[1]), float(np.sqrt(variance * inverse[1, 1]) * scale[1]),
        variance * d * np.outer(scale, scale), float(np.sqrt(variance)), own[0] + start, own[1], new is not None,
        float(best.fun) * len(sums.count),
    )  # fmt: skip
