"""Expected numbers of failures and of planned restorations, from the renewal equation.

A cycle ends in a failure, with the distribution A, or in a planned restoration P at a fixed age. As
transforms, with B = 1 / (1 − P) and U = 1 / (1 − P − A):

    failures = A B + A² B U          planned = P B + P B² A + P B · A² B U

The jumps and the infinite slopes lie in the terms with at most one failure, which have closed forms. The
rest, A² B U, is found by FFT on a lattice. Each life is shared between the two nearest lattice points so
that its mean is kept. That leaves an error in step², which Richardson's extrapolation removes.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.base.progress import Progress
from depotrcm.life.models.catalogue import Distribution
from depotrcm.studies.service_life import areas, failure_free_age, landmarks

_TOLERANCE = 1e-6
_FIRST_STEPS, _MOST_STEPS = 512, 2**20
# Each lattice is also solved with steps of up to this many times its own.
_COARSEST = 8
_CURVE_STEPS = 2**15
# What wraps round the end of the FFT is damped by exp(−_DAMPING), and rounding grows by its cube root.
_DAMPING, _PADDING = 28.0, 3


@dataclass(frozen=True)
class Counts:
    """Expected numbers over a horizon, with an estimate of the numerical `error` in either."""

    planned: float
    failures: float
    error: float = 0.0


def renewal_function(life: Distribution, age: float) -> float:
    """Return M(age), the expected failures by `age` of a part that is renewed at each failure."""
    return failure_counts(life, age, Progress()).failures


def failure_counts(life: Distribution, horizon: float, progress: Progress) -> Counts:
    """Return the counts of running to failure."""
    if horizon <= 0:
        return Counts(0.0, 0.0)
    first = float(life.unreliability(horizon))
    if horizon <= 3 * failure_free_age(life):
        return Counts(0.0, first + _second_failure(life, horizon))
    return _refined(_Cycles(life, horizon, None), Counts(0.0, first), progress)


def block_counts(life: Distribution, interval: float, horizon: float, progress: Progress) -> Counts:
    """Return the counts of restoring at each multiple of `interval`, the horizon itself included."""
    blocks, left = _whole_intervals(horizon, interval)
    block, last = (failure_counts(life, span, progress) for span in (interval if blocks else 0.0, left))
    return Counts(blocks, blocks * block.failures + last.failures, blocks * block.error + last.error)


def age_counts(life: Distribution, age: float, horizon: float, progress: Progress) -> Counts:
    """Return the counts of restoring whenever the part reaches `age` since its last renewal of any kind."""
    spans, left = _whole_intervals(horizon, age)
    if not spans:
        return failure_counts(life, horizon, progress)
    log_lasts = float(life.log_reliability(age))
    if log_lasts == 0:
        return Counts(spans, 0.0)
    unbroken, broken = math.exp(spans * log_lasts), -math.expm1(spans * log_lasts)
    fails_last = float(life.unreliability(left))
    before_a_failure = math.exp(log_lasts) * broken / -math.expm1(log_lasts)
    closed_form = Counts(
        planned=2 * before_a_failure - spans * unbroken * (1 - fails_last),
        failures=broken + unbroken * fails_last,
    )
    return _refined(_Cycles(life, horizon, age), closed_form, progress)


def failure_curve(life: Distribution, horizon: float, age: float | None = None) -> tuple[Floats, Floats]:
    """Return evenly spaced ages and the expected failures by each, closely enough for a chart."""
    cycles = _Cycles(life, horizon, age)
    per_span = math.ceil(_CURVE_STEPS * cycles.span / horizon)
    step = cycles.span / per_span
    points = np.arange(round(horizon / step) + 1)
    ages = np.asarray(points * step, dtype=float)
    rest = cycles.rest(cycles.failed_by_step(per_span), per_span)[1, : len(points)]
    if age is None:
        return ages, life.unreliability(ages) + rest
    spans, left = np.divmod(points, per_span)
    unbroken = life.reliability(age) ** spans
    return ages, 1 - unbroken + unbroken * life.unreliability(left * step) + rest


def _second_failure(life: Distribution, horizon: float) -> float:
    """Return F * F, directly: at twice the location it has a corner, which a lattice would round off."""
    in_time = life.unreliability(horizon - failure_free_age(life))
    log_odds = np.linspace(-30, 30, 1201)
    shares = scipy.special.expit(log_odds)
    second = life.unreliability(horizon - life.quantile(in_time * shares))
    return float(in_time * np.trapezoid(second * shares * (1 - shares), log_odds))


def _whole_intervals(horizon: float, interval: float) -> tuple[int, float]:
    """Return how many intervals fit and what is left, so that 0.1 fits into 0.3 three times."""
    count = math.floor(horizon / interval * (1 + 1e-12))
    left = horizon - count * interval
    return count, left if left > 1e-12 * horizon else 0.0


class _Cycles:
    """The lattice problem. A whole number of steps fills the `span`: the planned age, or else the horizon."""

    def __init__(self, life: Distribution, horizon: float, age: float | None) -> None:
        self.life, self.horizon, self.age = life, horizon, age
        self.span = age or horizon
        self.breaks = landmarks(life)

    def failed_by_step(self, per_span: int) -> Floats:
        """Return the mean of F over each step, as far as F can change: the lattice's own distribution."""
        step = self.span / per_span
        changing = _COARSEST * (math.ceil(self.breaks[-1] / step / _COARSEST) + 1)
        count = min(per_span if self.age else per_span + 4 * _COARSEST, changing)
        return areas(self.life.unreliability, step * np.arange(count + 1), self.breaks) / step

    def rest(self, failed: Floats, per_span: int) -> Floats:
        """Return rows of the planned and the failures in A² B U, by each lattice point to past the horizon."""
        points = math.floor(self.horizon / self.span * per_span) + 3
        size = scipy.fft.next_fast_len(_PADDING * points, real=True)
        damping = np.exp(-_DAMPING / size * np.arange(points))
        if self.age:
            failed = np.append(failed, self.life.unreliability(self.age))
        masses = failed[:points].copy()
        masses[1:] -= failed[: len(masses) - 1]
        failure = scipy.fft.rfft(masses * damping[: len(masses)], size)
        counts = np.zeros((2, points))
        if self.age:
            turns = np.arange(len(failure)) * per_span % size / size
            planned = self.life.reliability(self.age) * damping[per_span] * np.exp(-2j * np.pi * turns)
            transform = failure**2 / ((1 - planned) * (1 - planned - failure))
            counts[0] = scipy.fft.irfft(transform * planned / (1 - planned), size)[:points]
        else:
            transform = failure**2 / (1 - failure)
        counts[1] = scipy.fft.irfft(transform, size)[:points]
        counts /= damping
        # Half of what lands on a lattice point belongs to the ages after it.
        return np.asarray(counts.cumsum(axis=1) - counts / 2)

    def rest_at_horizon(self, failed: Floats, per_span: int) -> Floats:
        near = self.rest(failed, per_span)[:, -4:]
        x = self.horizon / self.span * per_span % 1
        cubic = [
            -x * (x - 1) * (x - 2),
            3 * (x * x - 1) * (x - 2),
            -3 * x * (x + 1) * (x - 2),
            x * (x * x - 1),
        ]
        return np.asarray(near @ np.array(cubic) / 6)


def _refined(cycles: _Cycles, closed_form: Counts, progress: Progress) -> Counts:
    """Add the lattice's share, on finer lattices until its extrapolations agree."""
    known = np.array([closed_form.planned, closed_form.failures])
    early, late = cycles.life.quantile([0.25, 0.75])
    share = cycles.span / cycles.horizon
    # Lattices coarser than the scatter of the lives would all blur M's ripples, and agree on a wrong answer.
    wanted = max(_FIRST_STEPS, _COARSEST * cycles.horizon / (late - early))
    most = _COARSEST * math.ceil(_MOST_STEPS * share / _COARSEST)
    per_span = min(_COARSEST * math.ceil(wanted * share / _COARSEST), most)
    while True:
        failed, estimates = cycles.failed_by_step(per_span), []
        for coarser in (1, 2, 4, _COARSEST):
            progress.check()
            estimates.append(cycles.rest_at_horizon(failed, per_span // coarser))
            failed = (failed[:-1:2] + failed[1::2]) / 2
        fine, middle, coarse = ((4 * finer - other) / 3 for finer, other in pairwise(estimates))
        total = known + np.maximum(fine, 0.0)
        # Two extrapolations can agree by chance, so a third must be as near as its longer step allows.
        error = np.maximum(np.abs(fine - middle), np.abs(middle - coarse) / 8)
        allowed = _TOLERANCE * np.minimum(total, 1.0) + 1e-9 * total.sum()
        if per_span >= most or (error <= allowed).all():
            return Counts(float(total[0]), float(total[1]), float(error.max()))
        per_span = min(4 * per_span, most)
