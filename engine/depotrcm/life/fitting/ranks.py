"""Plotting positions: the share of the parts that has failed by the age of each failure."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from depotrcm.base.arrays import Floats
from depotrcm.records.lives import Lives


class Positions(NamedTuple):
    """Failures in order of age. `lives` gives the place of each in the sample."""

    ages: Floats
    shares: Floats
    lives: NDArray[np.intp]


def weibull_paper(share: Floats) -> Floats:
    return np.log(-np.log1p(-share))


def has_intervals(lives: Lives) -> bool:
    return not (lives.exact | lives.suspended).all()


def thinned(size: int, most: int) -> NDArray[np.intp]:
    """Return at most `most` of the places 0 to `size` − 1, keeping both ends, where a plot spreads out, whole."""
    if size <= most:
        return np.arange(size)
    tail = np.geomspace(1, size / 2, most // 3).astype(np.intp)
    return np.unique(
        np.concatenate([tail - 1, size - tail, np.linspace(0, size - 1, most // 3).astype(np.intp)])
    )


def median_ranks(lives: Lives, most: int) -> Positions:
    """Return Johnson's adjusted rank i of each exact failure in Benard's (i − 0.3) / (n + 0.4).

    Of more than `most` failures only some are returned. With late entry there is no n, so the share is
    1 − Π m / (m + 1) over the failures so far, where m parts were being watched.
    """
    order = np.lexsort((lives.suspended, lives.lower))
    ages, counts, failed = lives.lower[order], lives.count[order], lives.exact[order]
    total = counts.sum()
    watched = (total - np.cumsum(counts) + counts)[failed]
    ages, counts = ages[failed], counts[failed]
    if late := bool(lives.entry.any()):
        watched = np.maximum(watched - waiting(lives, ages), counts)
    # Among failures at one age the product falls in equal steps, so that a count need not be unrolled.
    log_left = np.log1p(-counts / (watched + 1))
    log_before = np.cumsum(log_left) - log_left
    ends = np.cumsum(np.ceil(counts))
    chosen = thinned(int(ends[-1]) if len(ends) else 0, most)
    rows = np.minimum(np.searchsorted(ends, chosen, side="right"), len(ends) - 1)
    nth = counts[rows] - (ends[rows] - chosen - 1)
    shares = -np.expm1(log_before[rows] + np.log1p(-nth / (watched[rows] + 1)))
    if not late:
        shares = ((total + 1) * shares - 0.3) / (total + 0.4)
    return Positions(ages[rows], shares, order[failed][rows])


def waiting(lives: Lives, ages: Floats) -> Floats:
    """Return how many parts had not yet come under observation at each age."""
    order = np.argsort(lives.entry)
    entered = np.append(0.0, np.cumsum(lives.count[order]))
    return np.asarray(entered[-1] - entered[np.searchsorted(lives.entry[order], ages)])
