"""Equally likely points of a likelihood of several parameters, by seeded importance sampling."""

from collections.abc import Callable

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.base.progress import Progress

KEPT = 2000
_ROUNDS = (1000, 1000, 4000)
_FREEDOM = 5
_BATCH = 100
_MOVES = 15


def sampled(
    log_density: Callable[[Floats], Floats], peak: Floats, covariance: Floats, progress: Progress
) -> Floats:
    """Return KEPT rows of parameters. `log_density` takes rows too, and `covariance` is a first guess."""
    random, centre = np.random.default_rng(0), peak

    def heights(points: Floats) -> Floats:
        found = []
        for start in range(0, len(points), _BATCH):
            progress.check()
            found.append(log_density(points[start : start + _BATCH]))
        return np.nan_to_num(np.concatenate(found), nan=-1e300, neginf=-1e300, posinf=-1e300)

    for count in _ROUNDS:
        steps = random.standard_normal((count, len(peak))) / np.sqrt(
            random.chisquare(_FREEDOM, (count, 1)) / _FREEDOM
        )
        points = centre + steps @ np.linalg.cholesky(covariance).T
        values = heights(points)
        weights = scipy.special.softmax(
            values + (_FREEDOM + len(peak)) / 2 * np.log1p((steps**2).sum(axis=1) / _FREEDOM)
        )
        worth = 1 / (weights @ weights)
        trusted, mean = worth / (worth + 20), weights @ points
        centre = centre + trusted * (mean - centre)
        covariance = covariance + trusted * ((points - mean).T * weights @ (points - mean) - covariance)
    chosen = random.permutation(np.searchsorted(np.cumsum(weights)[:-1], (np.arange(KEPT) + 0.5) / KEPT))
    points, values = points[chosen], values[chosen]
    # Where few points carry the weight, Metropolis steps spread their copies out.
    for _ in range(_MOVES if worth < 300 else 0):
        tried = points + 0.6 * random.standard_normal(points.shape) @ np.linalg.cholesky(covariance).T
        found = heights(tried)
        moved = found - values > np.log(random.random(KEPT))
        points[moved], values[moved] = tried[moved], found[moved]
    return np.asarray(points)
