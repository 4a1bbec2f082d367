"""Running a defects study: the fits, the longest and the cheapest interval, and what to distrust."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import scipy

from depotrcm.base.figures import counted, figure, quantity
from depotrcm.base.progress import Progress
from depotrcm.studies.defects.bound import REACH, UpperBound
from depotrcm.studies.defects.delay import SHAPES, Delay, most_events, worse_cost
from depotrcm.studies.defects.inputs import COSTS, DefectsStudy
from depotrcm.studies.defects.result import DefectsResult
from depotrcm.studies.sample_values import sample_warnings

_MOST_TIMES_THE_DATA = 100


def assess(study: DefectsStudy, progress: Progress | None = None) -> DefectsResult:
    warnings = tuple(_warnings(study))
    if study.lacking:
        return DefectsResult(study=study, warnings=warnings)
    bound = UpperBound.of(study)
    more = _more_checks(study, bound)
    if not (study.found or study.failures):
        return DefectsResult(study=study, warnings=warnings, bounds=bound.delays, more_checks=more)
    fits = tuple(
        Delay.fitted(study.real_gaps, study.found, study.failures, shape).times(study.rise)
        for shape in SHAPES
    )
    longest = allowed = bound.longest_interval()
    if longest and longest > study.interval and study.stray_failures:
        allowed = max(UpperBound.of(study, study.stray_failures).longest_interval() or 0, study.interval)
    return DefectsResult(
        study=study,
        warnings=warnings,
        fits=fits,
        bounds=bound.delays,
        more_checks=more,
        longest_interval=allowed,
        held_by_strays=allowed != longest,
        cheapest_interval=_cheapest(study, fits),
    )


def _cheapest(study: DefectsStudy, fits: Sequence[Delay]) -> float | None:
    """Return where the dearer of the two shapes costs least. There is none where cost only falls, or only rises."""
    if not (costs := study.costs):
        return None
    grid = study.interval * np.geomspace(1 / REACH, REACH, 401)
    for turn in range(3):
        best = int(np.argmin(worse_cost(fits, grid, costs)))
        if turn == 0 and best in (0, len(grid) - 1):
            return None
        cheapest = float(grid[best])
        grid = np.linspace(grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)], 101)
    return cheapest


def _more_checks(study: DefectsStudy, bound: UpperBound) -> int | None:
    """Return the further checks that would bring the bound within the accepted rate, if things go on as so far."""
    accepted, seen = study.max_failures_per_million, study.failures + study.possible_failures
    upper = bound.at(study.interval * (1 + study.tolerance))
    if accepted is None or upper <= accepted:
        return None

    def excess(times: float) -> float:
        return upper * most_events(times * seen) / (times * most_events(seen)) - accepted

    if seen and excess(_MOST_TIMES_THE_DATA) > 0:
        return None
    times = scipy.optimize.brentq(excess, 1, _MOST_TIMES_THE_DATA) if seen else upper / accepted
    return max(math.ceil((times - 1) * study.inspections), 1)


def _warnings(study: DefectsStudy) -> Iterator[str]:
    yield from sample_warnings(study.sample_names())
    yield from study.source.notes if study.source else ()
    if study.lacking:
        return
    if study.filled_gaps:
        yield "Some gaps are so long that checks may be missing from the record. The upper bound allows for that."
    if study.rise > 1:
        yield (
            f"Defects are growing more frequent. The figures are for today's rate, which is {figure(study.rise, 2)} "
            "times the mean of the record."
        )
    if study.failures and not study.found:
        yield (
            f"The check has found nothing, and missed {counted(study.failures, 'failure')}. Either they give "
            "no warning that it can see, or its findings are not written down."
        )
    if not study.costs and (missing := [key for key in COSTS if getattr(study, key) is None]) != list(COSTS):
        yield f"The cheapest interval also needs the {' and the '.join(missing).replace('_', ' ')}."
    if max(study.compared) > study.ceiling:
        why = "the statute's limit" if study.ceiling == study.statute else "one step of a quarter"
        yield f"No interval past {quantity(study.ceiling, study.unit, 6)} is proposed, which is {why}."
