"""One part's readings, resets, forecast band and limits on one chart."""

from dataclasses import dataclass

import numpy as np
import scipy

from depotrcm.base.arrays import Floats, Places
from depotrcm.base.exhibits import Axis, Chart, Series, Tone
from depotrcm.base.figures import day
from depotrcm.base.units import factor
from depotrcm.records.measurements import Mark
from depotrcm.wear.measure import EPOCH, MeasureWear, date_of
from depotrcm.wear.pages import part_name, use_title, value_title
from depotrcm.wear.resets import Cause

_CAUSES = {
    Cause.INFERRED: "A reset is inferred just before it.",
    Cause.RECORDED: "A reset is on record just before it.",
    Cause.MARKED: "You marked a reset just before it.",
}


@dataclass(frozen=True)
class ShownReading:
    """A reading as the engineer may mark it. `mark` has its key, and `said` says what became of it."""

    mark: Mark
    sheet: str
    row: int
    said: str
    used: bool
    reset: bool
    first: bool


@dataclass(frozen=True, eq=False)
class PartChart:
    """`points` gives the reading that is drawn at a series and a point of `chart`."""

    chart: Chart
    points: dict[tuple[int, int], ShownReading]


def part_chart(measure: MeasureWear, index: int) -> PartChart:
    """Return the chart of a part, by its place among `measure.parts`."""
    whole, track = measure.whole, measure.track
    number = track.part[measure.present.reading[index]]
    every, used = (np.arange(*np.searchsorted(own.part, [number, number + 1])) for own in (whole, track))
    causes = dict(zip(track.places[used].tolist(), measure.found.causes[used].tolist(), strict=True))
    readings = {place: _shown(measure, place, causes) for place in every.tolist()}
    by_date = track.source.counted_by == "date"
    scale = factor(measure.unit, "day") if by_date else 1.0
    forecast = _forecast(measure, index, scale)
    series, points = list(forecast), dict[tuple[int, int], ShownReading]()
    groups = (("Readings", Tone.BLUE, True, False), ("After a reset", Tone.GREEN, True, True))
    for name, tone, in_use, reset in (*groups, ("Not used", Tone.PURPLE, False, False)):
        if own := [p for p, shown in readings.items() if (shown.used, shown.reset) == (in_use, reset)]:
            points |= {(len(series), point): readings[place] for point, place in enumerate(own)}
            values = whole.sign * (
                whole.wear[own] if in_use else _within_view(measure, used, whole.wear[own])
            )
            series.append(
                Series(
                    name,
                    whole.use[own] * scale,
                    values,
                    "points",
                    tone,
                    details=[readings[p].said for p in own],
                )
            )
    ends = [float(whole.use[every[0]] * scale), max(float(np.max(own.x)) for own in series)]
    series += _limits(measure, index, ends)
    x = Axis("Date", start=EPOCH) if by_date else Axis(use_title(measure))
    return PartChart(Chart(part_name(measure.part(index)), x, Axis(value_title(measure)), series), points)


def _shown(measure: MeasureWear, place: int, causes: dict[int, int]) -> ShownReading:
    whole = measure.whole
    source, origin = whole.source, int(whole.places[place])
    value, read_on, cause = float(source.value[origin]), date_of(source.day[origin]), causes.get(origin, 0)
    mark = Mark(
        asset=whole.asset[place],
        position=whole.position[place],
        use=float(whole.use[place]),
        value=value,
        kind="used",
    )
    said = f"{source.where(origin)}{f', {day(read_on)}' if read_on else ''}: {measure.value_text(value)}."
    note = f"Not used. {measure.unused[place]}" if place in measure.unused else _CAUSES.get(Cause(cause), "")
    return ShownReading(
        mark, source.sheet[origin], int(source.row[origin]), f"{said} {note}".strip(), origin in causes, cause > 0,
        bool(whole.first[place]),
    )  # fmt: skip


def _within_view(measure: MeasureWear, used: Places, wear: Floats) -> Floats:
    """Draw a wild value at the edge, so that it does not flatten the others."""
    low, high = np.quantile(measure.track.wear[:: max(len(measure.track) // 5_000, 1)], [0.01, 0.99])
    own = measure.track.wear[used]
    room = 0.4 * (high - low)
    return np.asarray(np.clip(wear, min(low, own.min()) - room, max(high, own.max()) + room))


def _forecast(measure: MeasureWear, index: int, scale: float) -> list[Series]:
    present, track, runs = measure.present, measure.track, measure.runs
    if present.paths is None:
        return []
    safe, likely, most = measure.left[:, index]
    usual = 3 * track.pace.gap
    ahead = (
        np.fmin(most, 1.6 * likely) if likely > 0 else np.fmin(safe, 10 * usual) if safe > 0 else usual / 3
    )
    age = float(present.age[index])
    first = min(float(runs.age[runs.firsts[runs.run[present.reading[index]]]]), age)
    ages = np.linspace(first, age + max(float(ahead), usual / 6), 40)
    low, middle, high = track.sign * present.paths.take(np.full(len(ages), index)).wear_at(ages)
    x = (present.use[index] + ages - age) * scale
    return [
        Series("90% band", x, np.minimum(low, high), "band", upper=np.maximum(low, high)),
        Series("Forecast", x, middle),
        *_if_faster(measure, index, scale),
    ]


def _if_faster(measure: MeasureWear, index: int, scale: float) -> list[Series]:
    """Draw the ways to the limit that give the lives, where wear speeds up by more than the band shows."""
    present, faster, limit = measure.present, measure.faster, float(measure.limit[index])
    if not (faster and faster.worn and present.paths):
        return []
    now = float(present.paths.take(np.array([index])).wear_at(present.age[[index]])[1, 0])
    if not limit > now:
        return []
    ahead = np.linspace(0, limit - now, 30)
    used = ahead * scipy.special.exprel(-faster.growth * ahead)
    values = measure.track.sign * (now + ahead)
    lives = zip(
        ("Safe, with the faster wear", "Likely, with the faster wear"), measure.left[:2, index], strict=True
    )
    return [
        Series(name, (present.use[index] + life * used / used[-1]) * scale, values, "dashed", tone)
        for (name, life), tone in zip(lives, (Tone.PURPLE, Tone.GREY), strict=True)
        if life > 0
    ]


def _limits(measure: MeasureWear, index: int, ends: list[float]) -> list[Series]:
    limit, control = measure.track.sign * float(measure.limit[index]), measure.limits.control
    found = (
        [Series("Control limit", ends, [control] * 2, "dashed", Tone.ORANGE)] if control is not None else []
    )
    return found + [Series("Limit", ends, [limit] * 2, "line", Tone.RED)] * (limit == limit)
