"""Trying a model on the depot's own sheet: hide each run's last readings, and predict them."""

from dataclasses import dataclass

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.wear.model import Model, plain_model, refined_model
from depotrcm.wear.runs import Runs

_MOST_READINGS, _FEWEST = 20_000, 5
_PROMISED, _TOLERATED, _CHANCE = 0.9, 0.82, 0.05
_CLEARLY_WORSE, _ENOUGH_TO_CHOOSE = 1.1, 30


@dataclass(frozen=True, eq=False)
class BackTest:
    """`held` is the share of hidden readings inside their 90% interval, and `error` the median miss.

    `plain_error` is that of the plain model, which is used instead unless `refined`. Where the test has `failed`,
    the intervals are `widening` times as wide as the model makes them. `predicted` and `read` are in wear.
    """

    readings: int
    held: float
    error: float
    plain_error: float
    refined: bool
    failed: bool
    widening: float
    predicted: Floats
    read: Floats


def back_test(runs: Runs) -> BackTest | None:
    """Return how well the rest predicts each run's last reading, or last two of five or more. None is too few."""
    runs = runs.thinned(_MOST_READINGS)
    count = np.bincount(runs.run)[runs.run]
    to_go = runs.lasts[runs.run] - np.arange(len(count))
    hidden = (to_go < np.where(count >= 5, 2, 1)) & (count > 1)
    if hidden.sum() < _FEWEST or (lines := (shown := runs.only(~hidden)).lines) is None:
        return None
    read = runs.wear[hidden]

    def predict(model: Model) -> Floats:
        return model.paths.take(runs.run[hidden]).wear_at(runs.age[hidden], read=True)

    plain, refined = predict(plain_model(lines)), predict(refined_model(shown, lines))
    plain_miss, miss = (float(np.mean(np.abs(read - own[1]))) for own in (plain, refined))
    gains = miss <= _CLEARLY_WORSE * plain_miss or len(read) < _ENOUGH_TO_CHOOSE
    low, middle, high = refined if gains else plain
    reach = np.abs(read - middle) / np.where(read > middle, high - middle, middle - low)
    inside, trials = int((reach <= 1).sum()), len(read)
    failed = inside < _TOLERATED * trials and scipy.special.bdtr(inside, trials, _PROMISED) < _CHANCE
    return BackTest(
        trials, inside / trials, float(np.median(np.abs(read - middle))), float(np.median(np.abs(read - plain[1]))),
        gains, bool(failed), float(np.quantile(reach, _PROMISED)) if failed else 1.0, middle, read,
    )  # fmt: skip
