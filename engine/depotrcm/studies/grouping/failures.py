"""The failures between a plan's stops, by simulation.

An item that fails is repaired at once, to the state that maintenance leaves it in. The stops stay where they are.
"""

import math

import numpy as np

from depotrcm.base.arrays import Floats
from depotrcm.base.inputs import Frozen
from depotrcm.base.progress import Progress
from depotrcm.life.models.catalogue import Distribution
from depotrcm.studies.grouping.inputs import GroupingItem, GroupingStudy
from depotrcm.studies.grouping.plans import Plan

_MOST_RUNS, _FEWEST_RUNS = 20_000, 30
_USUAL_LIVES, _MOST_LIVES = 3e6, 1e8
_MOST_LIVES_IN_A_CYCLE = 2_000
_LIVES_AT_ONCE = 500_000
_NORMAL_95 = 1.959964
# The upper end of the 95% interval for the mean of a Poisson count that came out as 0.
_UNSEEN_95 = -math.log(0.025)


class Estimate(Frozen):
    """A mean over the runs, with its 95% confidence interval."""

    value: float
    lower: float
    upper: float


class Failures(Frozen):
    """`total` adds the failures' cost or hours to the plan's. `by_item` is None for an item with no life model."""

    runs: int
    count: Estimate
    total: Estimate | None
    by_item: tuple[float | None, ...]


def failure_price(study: GroupingStudy, item: GroupingItem) -> float | None:
    """Return what a failure adds to the total that the study keeps down."""
    return item.failure_hours if study.objective == "outage" else item.failure_cost


def obstacle(study: GroupingStudy) -> str | None:
    """Return why the study's failures cannot be simulated, if they cannot."""
    if not any(item.life for item in study.item):
        return "no item has a life model"
    for item in study.item:
        if _lives_within(study, item, min(item.first_limit, study.horizon)) > _MOST_LIVES_IN_A_CYCLE:
            return f"{item.name} would fail many times between two stops. Check its limit and its life model"
    return None


def _lives_within(study: GroupingStudy, item: GroupingItem, span: float) -> float:
    """Return about how many lives the item uses up in `span`, erring on the high side."""
    if item.life is None:
        return 0.0
    median, lasting = float(item.life.quantile(0.5)), float(item.life.reliability(span))
    lives = min(
        1 / lasting if lasting > 1e-12 else math.inf, 2 + 2 * span / median if median > 0 else math.inf
    )
    return lives / study.repair_of(item)


def simulate(study: GroupingStudy, plan: Plan, progress: Progress) -> Failures | None:
    if obstacle(study):
        return None
    times = np.array(plan.times)
    cycles = [
        np.diff(times[list(stops)], prepend=0.0, append=study.horizon).clip(0) for stops in plan.stops_of
    ]
    lives = sum(
        len(spans) * _lives_within(study, item, float(spans.max()))
        for item, spans in zip(study.item, cycles, strict=True)
    )
    runs = int(np.clip(_USUAL_LIVES / lives, _FEWEST_RUNS, _MOST_RUNS))
    if runs * lives > _MOST_LIVES:
        return None
    counts = np.zeros((len(cycles), runs))
    for index, (item, spans) in enumerate(zip(study.item, cycles, strict=True)):
        if item.life:
            generator = np.random.default_rng([study.seed, index])
            for batch in np.array_split(np.arange(runs), min(1 + runs * len(spans) // _LIVES_AT_ONCE, runs)):
                progress.check()
                counts[index, batch] = _failures(
                    item.life, item.age or 0.0, study.repair_of(item), spans, len(batch), generator
                )
    prices = [failure_price(study, item) if item.life else 0.0 for item in study.item]
    return Failures(
        runs=runs,
        count=_estimate(counts, np.ones(len(cycles)), 0.0),
        total=None if None in prices else _estimate(counts, np.array(prices), plan.total),
        by_item=tuple(
            float(row.mean()) if item.life else None for item, row in zip(study.item, counts, strict=True)
        ),
    )


def _failures(
    life: Distribution, age: float, repair: float, spans: Floats, runs: int, generator: np.random.Generator
) -> Floats:
    """Return each run's failures over the cycles of these lengths. The first cycle starts at `age`."""
    first = np.arange(len(spans)) == 0
    # A life ends at the age where R falls to a uniform draw times this: R(age) for a part that has already
    # lasted so long, and 1 / repair after maintenance.
    scale = np.where(first, life.reliability(age) if age else 1.0, 1 / repair)
    starts = np.where(first, age, 0.0)
    levels = generator.random((runs, len(spans))) * scale
    run, cycle = np.nonzero((levels >= life.reliability(starts + spans)) & (spans > 0))
    levels, starts, left = levels[run, cycle], starts[cycle], spans[cycle]
    counts = np.zeros(runs)
    while len(run):
        counts += np.bincount(run, minlength=runs)
        lasted = life.quantile(1 - np.minimum(levels, 1.0)) - starts
        left = left - np.where(np.isfinite(lasted) & (levels < 1), lasted, 0.0).clip(0, left)
        levels = generator.random(len(run)) / repair
        again = levels >= life.reliability(left)
        run, levels, left, starts = run[again], levels[again], left[again], np.zeros(again.sum())
    return counts


def _estimate(counts: Floats, prices: Floats, certain: float) -> Estimate:
    amounts = np.einsum("i,ir->r", prices, counts)
    mean, half = float(amounts.mean()), _NORMAL_95 * float(amounts.std(ddof=1)) / math.sqrt(len(amounts))
    upper = max(mean + half, _UNSEEN_95 * float(prices.max()) / len(amounts))
    return Estimate(value=certain + mean, lower=certain + max(mean - half, 0.0), upper=certain + upper)
