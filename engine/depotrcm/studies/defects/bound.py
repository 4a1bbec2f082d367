"""The upper bound on the failure rate at each interval, and the longest interval that it allows."""

from dataclasses import dataclass

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.base.exhibits import Values
from depotrcm.base.figures import rounded_down
from depotrcm.studies.defects.delay import SHAPES, TIGHT_SHAPE, Delay, most_events, worse_rate
from depotrcm.studies.defects.inputs import MILLION, DefectsStudy

# How far from the present interval a search goes. The counts say nothing of anything further off.
REACH = 100
# Crews may mend far more than they record. Then few defects fail, and under a delay of shape 3 the failures grow
# with the cube of the interval, whatever was written down.
_UNRECORDED_POWER = 3


@dataclass(frozen=True)
class UpperBound:
    """The worst of `delays`. Past each of the intervals `known`, it grows at least with the cube of the interval."""

    study: DefectsStudy
    delays: tuple[Delay, ...]
    known: tuple[float, ...]

    @classmethod
    def of(cls, study: DefectsStudy, further_failures: int = 0) -> "UpperBound":
        most = most_events(study.failures + study.possible_failures + further_failures)
        # Holes in the record would pass for long gaps that did no harm, so the bound also holds without them.
        accounts = [gaps for gaps in (study.real_gaps, study.filled_gaps) if gaps]
        delays = tuple(
            Delay.fitted(gaps, study.found, most, shape).times(study.rise)
            for gaps in accounts
            for shape in (*SHAPES, TIGHT_SHAPE)
        )
        # Where the checks came early, the record speaks of a shorter interval than the issued one.
        return cls(study, delays, (study.interval, min(_usual_gap(*accounts[-1]), study.interval)))

    def per_million(self, intervals: Values) -> Floats:
        lengths = np.asarray(intervals, dtype=float)
        rates = worse_rate(self.delays, lengths)
        for known, rate in zip(self.known, worse_rate(self.delays, self.known), strict=True):
            grown = rate * (lengths / known) ** _UNRECORDED_POWER
            rates = np.where(lengths > known, np.maximum(rates, grown), rates)
        return MILLION * rates

    def at(self, interval: float) -> float:
        return float(self.per_million([interval])[0])

    def longest_interval(self) -> float | None:
        """Return the longest interval that keeps to the accepted rate, even when a check is as late as it may be."""
        study, accepted = self.study, self.study.max_failures_per_million
        if accepted is None:
            return None

        def excess(interval: float) -> float:
            return self.at(interval * (1 + study.tolerance)) - accepted

        low = min(study.interval, study.ceiling) / REACH
        if excess(study.ceiling) <= 0:
            return study.ceiling
        if excess(low) > 0:
            return None
        return rounded_down(scipy.optimize.brentq(excess, low, study.ceiling, xtol=1e-12 * low))


def _usual_gap(lengths: Floats, counts: Floats) -> float:
    """Return the one interval that would give the failures of these gaps, if they grow with its cube."""
    mean_power = np.average(lengths**_UNRECORDED_POWER, weights=lengths * counts)
    return float(mean_power ** (1 / _UNRECORDED_POWER))
