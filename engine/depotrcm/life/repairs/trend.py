"""Repairable items: the mean number of repairs by age, whether its rate drifts, and the power law."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.base.errors import InputError
from depotrcm.base.figures import counted, figure
from depotrcm.base.inputs import parse
from depotrcm.base.progress import Progress
from depotrcm.life.bounds.calculator import Calculator, bounded
from depotrcm.life.bounds.region import RatioRegion, allowance, ring_of
from depotrcm.life.fitting.families import WEIBULL
from depotrcm.life.fitting.ranks import thinned
from depotrcm.life.fitting.solving import model_of
from depotrcm.life.fitting.surface import NoPeak, WeibullSurface
from depotrcm.life.fitting.terms import Intervals, Terms, Weighted
from depotrcm.life.repairs.drift import Calendar, burstiness, calendar_of, seasonal_statistic
from depotrcm.life.results import Estimate, FitOptions, NoFit
from depotrcm.records.faults import FaultLog, Group
from depotrcm.records.lives import Recurrences

TREND_LEVEL = 0.05
_FEW_UNITS = 10
_MOST_AGES = 300


@dataclass(frozen=True, eq=False)
class MeanCumulative:
    """The mean number of repairs that a unit has had by each age, with bounds."""

    ages: Floats
    mean: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True)
class PowerLaw:
    """Expected repairs = (age / scale)^shape. `mtbf` is the mean age between repairs at the oldest age seen."""

    shape: Estimate
    scale: Estimate
    mtbf: Estimate


@dataclass(frozen=True, eq=False)
class RepairTrend:
    """`laplace` is above 0 where repairs come faster with age. `mtbf` is the mean over all the ages watched.

    `laplace_p` takes the repairs as independent. `trend_p` allows for bursts and seasons, and is None where the
    trend cannot be tested or its two measures disagree. Repairs that are not `timed` are only counted.
    """

    units: int
    repairs: int
    youngest: float
    oldest: float
    confidence: float
    cumulative: MeanCumulative
    laplace: float | None
    laplace_p: float | None
    power_law: PowerLaw | None
    mtbf: Estimate | None
    warnings: tuple[str, ...]
    trend_p: float | None = None
    timed: bool = True

    @property
    def drift(self) -> int:
        """1 where the rate of repairs rises with age at the 5% level, −1 where it falls, and otherwise 0."""
        if self.laplace is None or self.trend_p is None or self.trend_p > TREND_LEVEL:
            return 0
        return 1 if self.laplace > 0 else -1


def repair_trend(
    repairs: Recurrences, confidence: float = 0.9, calendar: Calendar | None = None
) -> RepairTrend:
    """Analyse the repairs of units that a repair does not make new. Bounds are two-sided."""
    parse(FitOptions, {"confidence": confidence})
    timed, warnings, power_law = repairs.timed, [], None
    laplace = _laplace(repairs) if timed else None
    try:
        with np.errstate(all="ignore"):
            power_law = _power_law(repairs, confidence) if timed else None
    except InputError as error:
        warnings.append(str(error))
    if power_law and (at_zero := int((repairs.age == 0).sum())):
        warnings.append(f"The power law leaves out {counted(at_zero, 'repair')} at age 0.")
    trend_p, remark = (None, "") if laplace is None else _trend(repairs, laplace, power_law, calendar)
    oldest = float(repairs.end.max(initial=0.0))
    return RepairTrend(
        len(repairs.units), len(repairs.age), float(repairs.start.min(initial=oldest)), oldest, confidence,
        _mean_cumulative(repairs, confidence), laplace, None if laplace is None else _two_sided(laplace), power_law,
        _mean_gap(repairs, confidence), tuple(filter(None, [remark, *warnings])), trend_p, timed,
    )  # fmt: skip


def trend_of(log: FaultLog, group: Group, confidence: float = 0.9) -> RepairTrend:
    """Analyse the repairs of a component of a fault book, whose dates show the seasons."""
    assert group.recurrences
    return repair_trend(group.recurrences, confidence, calendar_of(log, group.recurrences))


def _two_sided(statistic: float) -> float:
    return float(2 * scipy.special.ndtr(-abs(statistic)))


def _trend(
    repairs: Recurrences, laplace: float, law: PowerLaw | None, calendar: Calendar | None
) -> tuple[float | None, str]:
    """Return the p-value of the trend once bursts and seasons are allowed for, and what to say of it."""
    way, statistic = "faster" if laplace > 0 else "more slowly", f"Laplace {figure(laplace)}"
    after_bursts = p = _two_sided(laplace / math.sqrt(burstiness(repairs)))
    if calendar and (seasonal := seasonal_statistic(calendar)) is not None:
        p = max(p, _two_sided(seasonal) if seasonal * laplace > 0 else 1.0)
    if _two_sided(laplace) > TREND_LEVEL:
        return p, ""
    if law and (law.shape.value - 1) * laplace < 0:
        return None, (
            f"The trend test ({statistic}) and the power law (shape {figure(law.shape.value)}) disagree on whether "
            "repairs come faster with age, so no trend is given."
        )
    if p > TREND_LEVEL:
        cause = (
            "they come in bursts"
            if after_bursts > TREND_LEVEL
            else "they vary with the season and from month to month"
        )
        return p, (
            f"The repairs seem to come {way} with age ({statistic}), but {cause}, which can explain that. "
            "The bounds on the MTBF are too narrow for such repairs."
        )
    return p, (
        f"The repairs show a trend: they come {way} with age ({statistic}). A life distribution fitted to the gaps "
        "between them would mislead."
    )


def _laplace(repairs: Recurrences) -> float | None:
    """Return Σ (age − middle of its unit's watch) / √(Σ length of that watch² / 12), over all the repairs."""
    start, end = repairs.start[repairs.unit], repairs.end[repairs.unit]
    spread = float(np.linalg.norm(end - start)) / math.sqrt(12)
    return float((repairs.age - (start + end) / 2).sum()) / spread if spread else None


def _mean_gap(repairs: Recurrences, confidence: float) -> Estimate | None:
    """Return the age watched for each repair, with the χ² bounds that hold where the rate is constant."""
    watched, number = float((repairs.end - repairs.start).sum()), len(repairs.age)
    if not watched or not number:
        return None
    most, least = scipy.special.gammaincinv(
        [number + 1, number], [(1 + confidence) / 2, (1 - confidence) / 2]
    )
    return Estimate(value=watched / number, lower=watched / most, upper=watched / least)


def _mean_cumulative(repairs: Recurrences, confidence: float) -> MeanCumulative:
    """Return Nelson's estimate. Lawless and Nadeau's variance allows for units that differ from each other."""
    order = np.argsort(repairs.age, kind="stable")
    ages, units = repairs.age[order], repairs.unit[order]
    watched = np.searchsorted(np.sort(repairs.start), ages, "right") - np.searchsorted(
        np.sort(repairs.end), ages
    )
    steps = 1 / np.maximum(watched, 1)
    poisson = np.append(0.0, np.cumsum(steps**2))
    opened, closed = np.searchsorted(ages, repairs.start), np.searchsorted(ages, repairs.end, "right")
    counts = np.flatnonzero(np.diff(ages, append=np.inf)) + 1
    counts = counts[thinned(len(counts), _MOST_AGES)]
    own, variance = np.zeros(len(repairs.units)), np.empty(len(counts))
    for place, (first, last) in enumerate(zip(np.append(0, counts), counts, strict=False)):
        np.add.at(own, units[first:last], steps[first:last])
        expected = poisson[np.minimum(closed, last)] - poisson[np.minimum(opened, last)]
        variance[place] = ((own - expected) ** 2).sum()
    if len(repairs.units) < _FEW_UNITS:
        # A few units say too little about their own scatter, and one says nothing.
        variance = np.maximum(variance, poisson[counts])
    mean = np.cumsum(steps)[counts - 1]
    factor = np.exp(scipy.special.ndtri((1 + confidence) / 2) * np.sqrt(variance) / mean)
    return MeanCumulative(ages[counts - 1], mean, mean / factor, mean * factor)


class _PowerLawSurface(WeibullSurface):
    """The Weibull's likelihood, except that a repair ends no life and so adds no exposure of its own."""

    def _prepare(self, centre: float) -> None:
        super()._prepare(centre)
        self._lasted_counts[: len(self._terms.failed.ages)] = 0.0


def _power_law(repairs: Recurrences, confidence: float) -> PowerLaw:
    def weighted(ages: Floats) -> Weighted:
        return Weighted(ages[ages > 0], np.ones(np.count_nonzero(ages)))

    watched, none = repairs.end > repairs.start, np.empty(0)
    if not repairs.age.any() or not watched.any():
        raise NoFit("The power law needs a repair at least, in a unit that was watched for some time.")
    ages = (repairs.age, repairs.end[watched], repairs.start[watched])
    failed, survived, entered = map(weighted, ages)
    surface = _PowerLawSurface(Terms(failed, survived, entered, Intervals(none, none, none)), Progress())
    try:
        peak = surface.peak()
    except NoPeak:
        raise NoFit(
            "The power law's likelihood has no maximum: the repairs bunch at one end of the record."
        ) from None
    at = np.array([peak.at])
    slope, middle = (float(value[0]) for value in surface.standard(at, surface.ridge(at).level))
    region = RatioRegion(WEIBULL, [ring_of(surface, peak, peak.value - allowance(confidence))])
    parameters = Calculator(model_of("weibull", slope, middle), region).parameters()
    log_age = math.log(repairs.end.max())

    def log_gap(slope: Floats, middle: Floats) -> Floats:
        return log_age - np.log(slope) - slope * (log_age - middle)

    low, high = np.exp(region.extent(log_gap(region.models.slope, region.models.middle))).tolist()
    gap = float(np.exp(log_gap(np.array(slope), np.array(middle))))
    return PowerLaw(parameters["shape"], parameters["scale"], bounded(gap, low, high))
