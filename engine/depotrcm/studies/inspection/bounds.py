"""The risk across the uncertainty of a fitted life: its upper bound, and the interval that is safe by it."""

import math
from collections.abc import Sequence

import numpy as np

from depotrcm.base.inputs import Frozen
from depotrcm.base.progress import Progress
from depotrcm.life.models.catalogue import Distribution, LifeModel
from depotrcm.studies.inspection.inputs import InspectionStudy
from depotrcm.studies.inspection.longest import Longest
from depotrcm.studies.inspection.risk import Schedule, exact_risk
from depotrcm.studies.inspection.wear import Wear

SURE = 0.95
_SCANNED = np.geomspace(1 / 16, 1, 25)
_HALVINGS = 8


class Bounds(Frozen):
    """Upper bounds on the risk under the study's rule. `trials` follow its intervals, then its uneven schedule.

    Up to `safe`, the bound of every interval is within the accepted risk. A zero risk has no such interval.
    """

    draws: tuple[LifeModel, ...]
    trials: tuple[float, ...]
    at_longest: float | None
    safe: float | None


class UpperRisk:
    """The risk that is not exceeded under 95% of the `draws`, nor under the fit itself."""

    def __init__(self, study: InspectionStudy, draws: Sequence[Distribution]) -> None:
        self._own = Wear.under(study.rule, study)
        self._wears = [Wear.under(study.rule, study, life) for life in draws]

    def at(self, schedule: Schedule) -> float:
        risks = [_risk_or_all(wear, schedule) for wear in self._wears]
        return max(float(np.quantile(risks, SURE, method="higher")), exact_risk(self._own, schedule))


def bounds_of(
    study: InspectionStudy, draws: Sequence[Distribution], longest: Longest | None, progress: Progress
) -> Bounds:
    upper = UpperRisk(study, draws)

    def bound(schedule: Schedule) -> float:
        progress.check()
        return upper.at(schedule)

    def within(interval: float) -> bool:
        return bound(Schedule.every(interval)) <= study.max_risk

    safe, beyond = None, None
    if longest and study.max_risk:
        shorter = (
            [] if within(longest.unbroken * _SCANNED[0]) else [*_SCANNED[0] / 2.0 ** np.arange(6, 0, -1)]
        )
        for interval in (longest.unbroken * np.array([*shorter, *_SCANNED])).tolist():
            if not within(interval):
                beyond = interval
                break
            safe = interval
    if safe and beyond:
        for _ in range(_HALVINGS):
            middle = (safe + beyond) / 2
            safe, beyond = (middle, beyond) if within(middle) else (safe, middle)
    return Bounds.model_validate(
        {
            "draws": draws,
            "trials": [bound(schedule) for schedule in schedules_of(study)],
            "at_longest": bound(Schedule.every(longest.interval)) if longest else None,
            "safe": safe,
        }
    )


def schedules_of(study: InspectionStudy) -> list[Schedule]:
    return [*map(Schedule.every, study.intervals), *[Schedule(study.schedule)] * bool(study.schedule)]


def _risk_or_all(wear: Wear, schedule: Schedule) -> float:
    """Very few lives allow models too scattered to sum over. Those count as the worst."""
    risk = exact_risk(wear, schedule) if math.isfinite(wear.span[1] / schedule.gap) else math.nan
    return risk if math.isfinite(risk) else 1.0
