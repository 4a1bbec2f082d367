"""What to know before trusting a measure's forecasts."""

from collections.abc import Iterator

import numpy as np

from depotrcm.base.arrays import Floats
from depotrcm.base.figures import counted, exact, figure, percent
from depotrcm.life import Caution
from depotrcm.wear.measure import MeasureWear

NO_LIMIT = "It has no limit, so no remaining life is given."
_MOST_NAMED, _FEW_RUNS = 8, 5


def cautions_of(measure: MeasureWear) -> Iterator[Caution]:
    """Yield what makes the measure's forecasts weak evidence."""
    if measure.extrapolated.any():
        yield _extrapolated(measure)
    if measure.model and (tried := measure.back_test) and tried.failed:
        text = (
            f"The back-test fails: the 90% interval held for only {percent(tried.held, 2)} of the hidden readings. "
            f"The intervals are made {figure(tried.widening, 2)} times as wide, and should still be used with care."
        )
        yield Caution(kind="misfit", headline="The back-test fails", text=text)


def _extrapolated(measure: MeasureWear) -> Caution:
    sign, reach = measure.track.sign, measure.reach
    limit = float(measure.limit[measure.extrapolated].max())
    seen = measure.value_text(sign * reach.seen, 3)
    return Caution(
        kind="extrapolated",
        headline="The limit lies beyond the wear seen",
        text=f"The readings show how parts wear only as far as {seen}, "
        f"which is {percent(reach.share_of_the_way(limit), 2)} of the "
        f"way to the limit of {measure.value_text(sign * limit)}. Wear may speed up further on, so the remaining "
        f"lives are extrapolated. Read each part again before it may pass {seen}.",
    )


def warnings_of(measure: MeasureWear) -> Iterator[str]:
    yield from _of_limits(measure)
    yield from _of_model(measure)


def path_warnings(measure: MeasureWear) -> Iterator[str]:
    """Say in what ways the wear departs from a steady, straight line."""
    faster = measure.faster
    if faster and faster.grows:
        yield (
            "The path is not straight: wear speeds up as it deepens. The remaining lives allow for that, and a "
            "straight line would promise too much."
        )
    elif measure.bend == "speeds up" and not (faster and faster.found.pace > 1):
        yield (
            "The path is not straight: wear speeds up with use. The forecast follows the fleet's curve, and a "
            "straight line would promise too much."
        )
    if measure.bend == "beds in":
        yield "The path is not straight: parts wear faster at first, as they bed in. The forecast follows that curve."
    if faster and faster.found.pace > 1:
        yield (
            f"The fleet has lately worn {figure(faster.found.pace, 2)} times as fast as before. The remaining lives "
            "go on at that pace. Look for what has changed."
        )


def doubts_said(measure: MeasureWear, gauge: Floats) -> Iterator[str]:
    """Name the readings in doubt. `gauge` is what was taken off each reading in use as its visit's error."""
    yield from _of_readings(measure)
    yield from _of_gauges(measure, gauge)


def _of_limits(measure: MeasureWear) -> Iterator[str]:
    track, limits = measure.track, measure.limits
    if track.is_misnamed(limits.limit):
        typical = figure(track.sign * float(np.median(track.wear)))
        yield f"Its readings lie round {typical}, as this measure cannot. Two columns may be swapped."
        return
    if limits.limit is None:
        yield NO_LIMIT
        return
    if measure.past.mean() > 0.5 and np.mean(track.wear >= track.sign * limits.limit) > 0.5:
        yield (
            f"It {limits.direction} with use, and most readings are already past the limit of {exact(limits.limit)}. "
            "Check the limit and its unit, and whether two columns are swapped."
        )
    if limits.control is not None and track.sign * (limits.limit - limits.control) <= 0:
        yield f"The control limit, {exact(limits.control)}, does not come before the limit."
    if lacking := int(np.isnan(measure.limit).sum()):
        yield f"The sheet has several limits, but none for {counted(lacking, 'part')}."
    if track.is_cut:
        yield "Its remaining life counts the wear in running only. Each turning takes more."


def _of_model(measure: MeasureWear) -> Iterator[str]:
    model, tried = measure.model, measure.back_test
    if model is None and measure.rate is not None:
        yield (
            "The parts wear from reading to reading, but jump back where no reset was found, so no remaining life "
            "is given. Mark the resets, or link the task that restores the parts."
        )
        return
    if model is None:
        yield "Too few parts have been read twice to show a rate of wear, so no remaining life is given."
        return
    if model.paths.idle.all():
        yield "No wear shows yet. Only a safe life is given, at the fastest rate that the readings could hide."
    elif (
        runs := int(np.count_nonzero(model.lines.sums.age_squares))
    ) < _FEW_RUNS and not model.lines.anchored:
        yield f"The fleet's rate rests on {counted(runs, 'run')} of readings, so the intervals are wide."
    yield from path_warnings(measure)
    if model.paths.drift:
        yield "Wear comes unevenly from one reading to the next, and the intervals are widened for that."
    if tried is None:
        yield "There are too few readings to back-test the forecast."


def _of_readings(measure: MeasureWear) -> Iterator[str]:
    whole = measure.whole
    doubted = [(place, reason) for place, reason in measure.unused.items() if place not in measure.left_out]
    for place, reason in doubted[:_MOST_NAMED]:
        part = f"{whole.asset[place]} {whole.position[place]}".strip()
        value = exact(whole.sign * whole.wear[place])
        yield f"{whole.source.where(int(whole.places[place]))} ({part}): {value} is not used. {reason}"
    if len(doubted) > _MOST_NAMED:
        yield f"{counted(len(doubted) - _MOST_NAMED, 'more reading')} in doubt, and not used."
    if lost := int(whole.first.sum() - measure.track.first.sum()):
        yield f"No reading of {counted(lost, 'part')} can be used, so there is no forecast. Measure again."


def _of_gauges(measure: MeasureWear, gauge: Floats) -> Iterator[str]:
    track, wrong = measure.track, np.flatnonzero(gauge)
    visits = wrong[np.unique(measure.runs.visit[wrong], return_index=True)[1]]
    for place in visits[:_MOST_NAMED].tolist():
        error = track.sign * gauge[place]
        yield (
            f"{track.source.where(int(track.places[place]))} ({track.asset[place]}): the gauge seems to have read "
            f"{figure(abs(error), 2)} too {'high' if error > 0 else 'low'} for the whole visit. That is allowed for."
        )
    if len(visits) > _MOST_NAMED:
        yield f"The gauge seems to have been off at {counted(len(visits) - _MOST_NAMED, 'more visit')}."
