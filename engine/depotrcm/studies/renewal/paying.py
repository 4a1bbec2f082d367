"""Whether restoring pays under each of many life models, and so the chance that it does."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from depotrcm.base.arrays import Floats
from depotrcm.life.models.catalogue import Distribution
from depotrcm.studies.renewal.inputs import RenewalStudy
from depotrcm.studies.renewal.rates import LEAST_GAIN
from depotrcm.studies.service_life import mean_life

Policy = Literal["Block", "Age"]
# Restoring is advised from this chance that it pays.
CLEAR = 0.95

_STEPS = 64
_SIMPSON = np.array([1, *[4, 2] * (_STEPS // 2 - 1), 4, 1]) / (3 * _STEPS)
# After this many mean lives nearly no part is left to restore, and failures come at their long-run rate.
_SETTLED = 4


def chance_of_paying(
    study: RenewalStudy, lives: Sequence[Distribution], policy: Policy, interval: float
) -> float:
    return float(np.mean(savings(study, lives, policy, interval) >= LEAST_GAIN))


def savings(study: RenewalStudy, lives: Sequence[Distribution], policy: Policy, interval: float) -> Floats:
    """Return, for each model, the share of the long-run cost of running to failure that the policy saves."""
    means = np.array([mean_life(life) for life in lives])
    spans = np.minimum(interval, _SETTLED * means)
    steps = np.linspace(0, 1, _STEPS + 1)
    failed = np.array([life.unreliability(span * steps) for life, span in zip(lives, spans, strict=True)])
    ratio = study.planned_cost / study.failure_cost
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        if policy == "Age":
            rate = (ratio + (1 - ratio) * failed[:, -1]) / (spans * ((1 - failed) @ _SIMPSON))
        else:
            rate = (ratio + _renewals(failed) + (interval - spans) / means) / interval
        return np.asarray(np.nan_to_num(1 - rate * means, nan=-1.0), dtype=float)


def _renewals(failed: Floats) -> Floats:
    """Solve M(t) = F(t) + ∫ M(t − x) dF(x) by trapezoids, for each row of F at even steps. Return the last M."""
    rises, counts = np.diff(failed), np.zeros_like(failed)
    for step in range(1, _STEPS + 1):
        earlier = counts[:, step::-1]
        known = (rises[:, :step] * (earlier[:, :-1] + earlier[:, 1:])).sum(axis=1) / 2
        counts[:, step] = (failed[:, step] + known) / (1 - rises[:, 0] / 2)
    return counts[:, -1]
