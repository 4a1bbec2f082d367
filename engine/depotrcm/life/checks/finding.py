"""What a check finds, and the arithmetic that the checks share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.life.checks.cases import Cases
from depotrcm.life.checks.caution import Caution

# A check reports nothing that chance gives more often than this.
NOTABLE = 0.03


@dataclass(frozen=True, eq=False)
class Finding:
    """`p` allows for all that the check searched. `apart` are sets of cases free of the cause, where there are any."""

    caution: Caution
    p: float
    apart: Sequence[Cases] = ()

    @property
    def strength(self) -> float:
        return -math.log(max(self.p, 1e-300))


def deviance(observed: Floats, expected: Floats) -> Floats:
    """Return the Poisson deviance of each count."""
    return np.asarray(2 * scipy.special.kl_div(observed, np.maximum(expected, 1e-12)))


def split_deviance(observed: Floats, expected: Floats, total: float) -> Floats:
    """Return the deviance of each way to part `total` failures in two, given the counts on one side."""
    return deviance(observed, expected) + deviance(np.maximum(total - observed, 0.0), total - expected)


def listed(names: Sequence[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]
