"""What a safe remaining life assumes, and the plot of how far the readings speak."""

import numpy as np

from depotrcm.base.assumptions import Assumption, assumption_notes
from depotrcm.base.exhibits import Axis, Chart, Exhibit, Series, Tone
from depotrcm.base.figures import figure
from depotrcm.wear.measure import MeasureWear
from depotrcm.wear.pages import value_title

_MOST_RUNS_DRAWN = 500
_TOO_FEW = "Too few parts have been read three times."


def assumptions_of(measure: MeasureWear) -> list[Assumption]:
    """Return nothing where no remaining life is given."""
    if np.isnan(measure.left[0]).all():
        return []
    return [
        _up_to_the_limit(measure),
        _with_depth(measure),
        _at_one_pace(measure),
        _back_tested(measure),
        Assumption("Parts will be used as they are now, and none breaks before it wears out.", "not tested"),
    ]


def assumption_exhibits(measure: MeasureWear, chart: bool = True) -> list[Exhibit]:
    notes = assumption_notes("each safe life", assumptions_of(measure))
    return [*notes, _reach_chart(measure)] if notes and chart else notes


def _up_to_the_limit(measure: MeasureWear) -> Assumption:
    claim = "The path takes no new bend before the limit."
    note = f"The readings speak as far as {measure.value_text(measure.track.sign * measure.reach.seen, 3)}."
    return Assumption(claim, "in doubt" if measure.extrapolated.any() else "tested", note)


def _with_depth(measure: MeasureWear) -> Assumption:
    claim, faster = "Wear does not speed up as it deepens.", measure.faster
    if faster is None:
        return Assumption(claim, "not tested", _TOO_FEW)
    if faster.found.growth is None:
        return Assumption(
            claim, "not tested", "The readings do not show how deep the present surface has worn."
        )
    if faster.grows:
        return Assumption(claim, "allowed for", "It does speed up, and the lives are shortened for that.")
    return Assumption(claim, "tested", "The safe lives allow for growth that the readings could hide.")


def _at_one_pace(measure: MeasureWear) -> Assumption:
    claim, faster = "The fleet wears as fast now as it did before.", measure.faster
    if faster is None:
        return Assumption(claim, "not tested", _TOO_FEW)
    if faster.found.pace > 1:
        note = f"It now wears {figure(faster.found.pace, 2)} times as fast, and the lives go on at that pace."
        return Assumption(claim, "allowed for", note)
    return Assumption(claim, "tested")


def _back_tested(measure: MeasureWear) -> Assumption:
    claim, tried = "The model predicts the next reading.", measure.back_test
    if tried is None:
        return Assumption(claim, "not tested", "There are too few readings for a back-test.")
    if tried.failed:
        return Assumption(claim, "in doubt", "The back-test fails.")
    return Assumption(claim, "tested", "That says nothing of wear beyond the readings.")


def _reach_chart(measure: MeasureWear) -> Chart:
    sign, reach = measure.track.sign, measure.reach
    furthest = sign * reach.runs[:_MOST_RUNS_DRAWN]
    ends = [1.0, float(max(len(furthest), 2))]
    series = [
        Series("Last reading of a run", np.arange(1.0, len(furthest) + 1), furthest, "points"),
        Series("The readings speak to here", ends, [sign * reach.seen] * 2, "dashed", Tone.ORANGE),
        Series("Limit", ends, [sign * float(np.nanmax(measure.limit))] * 2, "line", Tone.RED),
    ]
    title = f"{measure.name}: how far the parts have been seen to wear"
    return Chart(title, Axis("Runs, the most worn first"), Axis(value_title(measure)), series)
