"""Whether two sets of lives differ, and whether successive lives in one place drift."""

import math

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.life.fitting.ranks import has_intervals
from depotrcm.records.lives import Lives


def log_rank(lives: Lives, scores: Floats) -> float | None:
    """Return the log-rank statistic for a score given to each life, or None where the test does not apply.

    It is standard normal where the score makes no difference, and above 0 where high scores fail sooner.
    """
    if has_intervals(lives) or not lives.failures:
        return None
    failed = lives.exact
    ages, places = np.unique(lives.lower[failed], return_inverse=True)
    scores = scores - scores.mean()
    left = np.searchsorted(ages, lives.lower, "right")
    came = np.minimum(np.searchsorted(ages, lives.entry, "right"), left - failed)

    def among_watched(values: Floats) -> Floats:
        changes = np.bincount(came, values, len(ages) + 1) - np.bincount(left, values, len(ages) + 1)
        return np.cumsum(changes)[:-1].astype(float)

    watched, total, squares = (among_watched(lives.count * scores**power) for power in range(3))
    deaths, mean = np.bincount(places, lives.count[failed]), total / watched
    ties = (watched - deaths) / np.maximum(watched - 1, 1)
    variance = float(deaths * ties @ (squares / watched - mean**2))
    excess = float(lives.count[failed] @ scores[failed] - deaths @ mean)
    return excess / math.sqrt(variance) if variance > 1e-9 else None


def difference_p(first: Lives, second: Lives) -> float | None:
    """Return the p-value of the log-rank test that both sets of parts last equally long."""
    columns = ("lower", "upper", "count", "entry")
    both = Lives(*(np.concatenate([getattr(first, name), getattr(second, name)]) for name in columns))
    statistic = log_rank(both, np.repeat([0.0, 1.0], [len(first), len(second)])) if len(both) else None
    return None if statistic is None else float(2 * scipy.special.ndtr(-abs(statistic)))
