"""Rank regression: the least-squares line through the failures on each model's probability paper."""

import math
from collections.abc import Callable

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.base.limits import ROWS
from depotrcm.life.fitting.families import FAMILIES, GAMMA
from depotrcm.life.fitting.ranks import has_intervals, median_ranks
from depotrcm.life.results import Method, NoFit
from depotrcm.records.lives import Lives

Line = tuple[float, float, float]
_MOST_GAMMA_POINTS = 5000


def regress(lives: Lives, distribution: str, method: Method) -> Line:
    """Return the family's slope and middle, and the location. `rrx` takes the errors to be in the ages."""
    if has_intervals(lives) or lives.entry.any():
        raise NoFit("Rank regression needs exact ages of parts watched from new. Use maximum likelihood.")
    if lives.failures > ROWS.most or (lives.count % 1).any():
        raise NoFit(
            "Rank regression needs whole counts, and 2,000,000 failures at most. Use maximum likelihood."
        )
    ages, shares, _ = median_ranks(lives, ROWS.most)
    different = 1 + np.count_nonzero(np.diff(ages))
    if different < 2:
        raise NoFit("Rank regression needs failures at two different ages at least. Try maximum likelihood.")
    if distribution == "gamma":
        return _gamma(np.log(ages), shares, method)
    family = FAMILIES[distribution]
    z = family.position(shares, np.ones(1))
    if distribution == "exponential":
        x, hazard = ages / ages[-1], np.exp(z)
        scale = x @ hazard / (hazard @ hazard) if method == "rrx" else x @ x / (x @ hazard)
        return 1.0, math.log(scale * ages[-1]), 0.0
    location = 0.0
    if distribution == "weibull3":
        if different < 3:
            raise NoFit("The three-parameter Weibull needs failures at three different ages at least.")
        location = _straightening(ages, z)
    y, unit = (np.log(ages - location), 1.0) if family.logarithmic else (ages / ages[-1], ages[-1])
    (yy, yz), (_, zz) = np.cov(y, z)
    slope = float(yz / yy if method == "rry" else zz / yz)
    return slope / unit, float(y.mean() - z.mean() / slope) * unit, location


def _straightening(ages: Floats, z: Floats) -> float:
    """Return the location that gives the points their highest correlation."""

    def bend(nearness: float) -> float:
        return -float(np.corrcoef(np.log(ages + ages[0] * math.expm1(-nearness)), z)[0, 1])

    return -float(ages[0]) * math.expm1(-_least(bend, 0.0, 25.0))


def _gamma(y: Floats, shares: Floats, method: Method) -> Line:
    """Search for the slope, on which the gamma's paper itself depends."""
    # The inverse gamma function is slow, so many points are read off a fine table.
    logits = np.log(shares / (1 - shares))
    table = logits if len(y) <= _MOST_GAMMA_POINTS else np.linspace(logits[0], logits[-1], _MOST_GAMMA_POINTS)

    def middles(steepness: float) -> Floats:
        slope = np.exp(np.array(steepness))
        return np.asarray(
            y - np.interp(logits, table, GAMMA.position(1 / (1 + np.exp(-table)), slope)) / slope
        )

    def squares(steepness: float) -> float:
        return float(middles(steepness).var()) * (math.exp(2 * steepness) if method == "rry" else 1.0)

    guess = -math.log(y.std())
    steepness = _least(squares, guess - 7, guess + 3)
    return math.exp(steepness), float(middles(steepness).mean()), 0.0


def _least(function: Callable[[float], float], low: float, high: float) -> float:
    grid = [low + (high - low) * step / 25 for step in range(26)]
    best = int(np.nanargmin([function(point) for point in grid]))
    around = (grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)])
    found = scipy.optimize.minimize_scalar(function, bounds=around, options={"xatol": 1e-9})
    return min(float(found.x), grid[best], key=function)
