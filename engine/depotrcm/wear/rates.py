"""How fast each vehicle and each position wears, and which of them wear clearly faster than the fleet."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from depotrcm.base.arrays import Floats, Places
from depotrcm.base.exhibits import Axis, Chart, Column, Exhibit, HeatMap, Note, Series, Table, Tone
from depotrcm.base.figures import figure
from depotrcm.wear.measure import MeasureWear
from depotrcm.wear.pages import part_name, rate_scale

_FASTER, _FASTER_PART, _CHANCE = 1.15, 1.4, 0.1
_MOST_NAMED, _MOST_MAPPED = 10, 60


@dataclass(frozen=True)
class GroupRate:
    """The mean of a group's runs as a multiple of the fleet's. A `fast` one is beyond chance, among so many groups."""

    name: str
    runs: int
    ratio: float
    fast: bool


def group_rates(measure: MeasureWear, groups: Places, names: Sequence[str]) -> list[GroupRate]:
    """Return the groups that show a rate, fastest first. `groups` has the place in `names` of each reading."""
    if measure.model is None or measure.model.lines.rate <= 0:
        return []
    lines, group = measure.model.lines, groups[measure.runs.firsts]
    squares = lines.sums.age_squares
    weight = squares / (lines.noise**2 + squares * lines.covariance[1, 1])
    total, runs = np.bincount(group, weight), np.bincount(group, squares > 0)
    shown = np.flatnonzero(total > 0)
    if not len(shown):
        return []
    means, fleet = np.bincount(group, weight * lines.sums.rate)[shown] / total[shown], np.average(
        lines.sums.rate, weights=weight
    )  # fmt: skip
    clear = (means - fleet) * np.sqrt(total[shown]) > -scipy.special.ndtri(_CHANCE / len(shown))
    found = (
        GroupRate(names[code], int(runs[code]), float(mean / fleet), bool(sure and mean > _FASTER * fleet))
        for code, mean, sure in zip(shown.tolist(), means, clear, strict=True)
    )
    return sorted(found, key=lambda own: -own.ratio) if fleet > 0 else []


def fast_parts(measure: MeasureWear) -> list[tuple[str, float]]:
    """Return the parts whose present run surely wears much faster than the fleet, each with its multiple."""
    if measure.model is None or measure.present.paths is None or measure.model.lines.rate <= 0:
        return []
    low, middle, _ = measure.present.paths.rates / measure.model.lines.rate
    fast = np.flatnonzero(low > _FASTER_PART)
    fast = fast[np.argsort(-middle[fast])][: _MOST_NAMED + 1]
    return list(zip(map(part_name, measure.parts_at(fast)), middle[fast].tolist(), strict=True))


def rate_exhibits(measure: MeasureWear, chart: bool = True) -> list[Exhibit]:
    track = measure.track
    vehicles, positions = (
        group_rates(measure, own.codes, own.labels) for own in (track.asset, track.position)
    )
    if not vehicles or not measure.rate:
        return [Note("No rate of wear shows yet.")]
    use, per = rate_scale(measure)
    named = [
        _named("Fast vehicles", [(own.name, own.ratio) for own in vehicles if own.fast]),
        _named("Fast positions", [(own.name, own.ratio) for own in positions if own.fast]),
        _named("Fast parts now", fast_parts(measure)) if len(positions) > 1 else "",
    ]
    lead = (
        " ".join(filter(None, named)) or "No vehicle, position or part wears clearly faster than the fleet."
    )
    columns = [
        Column("Runs"),
        Column(f"Rate, {per}".replace(", in", " in"), 3),
        Column("× the fleet's", places=2),
    ]
    tables = [
        Table(
            f"{measure.name} by {title.lower()}",
            [Column(title), *columns, Column("Note")],
            [(g.name, g.runs, g.ratio * measure.rate * use, g.ratio, "Wears fast" * g.fast) for g in groups],
        )
        for title, groups in (("Position", positions), ("Vehicle", vehicles))
        if len(groups) > 1
    ]
    return [Note(lead, "lead"), *[_picture(measure, measure.rates * use, per)] * chart, *tables]


def _named(what: str, ratios: Sequence[tuple[str, float]]) -> str:
    names = ", ".join(f"{name} ({figure(ratio, 2)}×)" for name, ratio in ratios[:_MOST_NAMED])
    return f"{what}: {names}{' and more' * (len(ratios) > _MOST_NAMED)}." if ratios else ""


def _picture(measure: MeasureWear, rates: Floats, per: str) -> Exhibit:
    """Return a map of the present rates by vehicle and position, or their histogram where no map would be legible."""
    track, reading, title = measure.track, measure.present.reading, f"{measure.name}: present rates, {per}"
    (vehicles, x), (positions, y) = (
        np.unique(n.codes[reading], return_inverse=True) for n in (track.asset, track.position)
    )
    if len(positions) > 1 and max(len(vehicles), 2 * len(positions)) <= _MOST_MAPPED:
        values = np.full((len(positions), len(vehicles)), np.nan)
        values[y, x] = rates
        xs, ys = [track.asset.labels[c] for c in vehicles], [track.position.labels[c] for c in positions]
        return HeatMap(title, Axis("Vehicle"), Axis("Position"), xs, ys, Column("Rate", 3), values)
    counts, edges = np.histogram(rates, min(30, max(len(rates) // 3, 3)))
    bars = Series("Parts", (edges[1:] + edges[:-1]) / 2, counts.astype(float), "bars", Tone.BLUE)
    return Chart(title, Axis(f"Rate, {per}"), Axis("Parts"), [bars])
