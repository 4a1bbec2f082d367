"""The parts that a fleet uses in a year, once their ages are mixed."""

import math

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.base.inputs import Frozen
from depotrcm.base.progress import Progress
from depotrcm.studies.inspection.risk import Schedule, inspections_and_service
from depotrcm.studies.inspection.wear import Wear


class Spares(Frozen):
    """The mean number used in a year, and the `stock` that lasts a year with the stated confidence."""

    per_year: float
    stock: int


def spares(
    wear: Wear, interval: float, yearly_use: float, parts: int, confidence: float, progress: Progress
) -> Spares:
    """Return the spares for `parts` in service that wear independently."""
    chances = _replacements(wear, interval, yearly_use / interval, progress)
    counts = np.arange(len(chances))
    mean = float(chances @ counts)
    scatter = math.sqrt(parts * float(chances @ (counts - mean) ** 2))
    # The fleet's total is a convolution, done on a circle just wide enough to hold all that can happen.
    size = math.ceil(24 * scatter) + 8 * len(chances)
    least = max(math.floor(parts * mean) - size // 2, 0)
    totals = np.roll(scipy.fft.irfft(scipy.fft.rfft(chances, size) ** parts, size), -least)
    stock = least + int(np.searchsorted(np.cumsum(totals), confidence - 1e-9))
    return Spares(per_year=parts * mean, stock=stock)


def _replacements(wear: Wear, interval: float, inspections: float, progress: Progress) -> Floats:
    """Return the chances of 0, 1, 2… replacements in one position during a year of `inspections`.

    The first comes at the k-th inspection with the chance R((k − 1) × interval) / inspections per life, and
    each later one a whole service life after the one before.
    """
    most = math.floor(inspections) + 1
    lasting = wear.life.reliability(interval * np.arange(most + 1))
    lasting[0] = 1.0
    per_life = inspections_and_service(wear, Schedule.every(interval))[0] + wear.below_zero
    size = scipy.fft.next_fast_len(2 * most + 2, real=True)
    service = scipy.fft.rfft(-np.diff(lasting, prepend=1.0), size)
    in_the_year = np.append(np.ones(most), inspections % 1)
    falls_at, at_least = np.append(0.0, lasting[:-1]) / per_life, [1.0]
    while (chance := float(falls_at @ in_the_year)) > 1e-13 and len(at_least) <= most:
        progress.check()
        at_least.append(chance)
        falls_at = scipy.fft.irfft(scipy.fft.rfft(falls_at, size) * service, size)[: most + 1]
    return np.maximum(-np.diff(at_least, append=0.0), 0.0)
