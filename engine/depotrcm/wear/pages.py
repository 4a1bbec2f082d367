"""A measure's answer in words and tables."""

from collections.abc import Callable, Sequence

import numpy as np

from depotrcm.base.arrays import Mask
from depotrcm.base.exhibits import Axis, Cell, Chart, Column, Exhibit, Note, Series, Table, Tone
from depotrcm.base.figures import counted, exact, figure, percent, quantity, rounded_down
from depotrcm.base.units import Unit, plural, with_unit
from depotrcm.wear.measure import MeasureWear, PartLife

_MOST_POINTS = 2_000
_BENDS = {"straight": "Straight", "beds in": "Faster at first", "speeds up": "Faster and faster"}


def value_title(measure: MeasureWear) -> str:
    return f"{measure.name}, {measure.value_unit}" if measure.value_unit else measure.name


def rate_scale(measure: MeasureWear) -> tuple[float, str]:
    """Return the use for which a rate is quoted, and its wording: "mm in 10,000 km"."""
    rate, unit = measure.rate or 1.0, measure.unit
    use = 10.0 ** max(int(np.floor(0.5 - np.log10(rate))), 0)
    over = quantity(use, unit) if unit else counted(use, "unit of use", "units of use")
    return use, f"{measure.value_unit} in {over}".strip()


def part_name(part: PartLife) -> str:
    return f"{part.asset} {part.position}".strip()


def headline(measure: MeasureWear, in_service: Mask | bool = True) -> str:
    """Say which parts may reach the limit before their next reading, and how fast the fleet wears."""
    if measure.rate is None or measure.model is None:
        return f"{counted(measure.readings, 'reading')}, but no rate of wear shows yet."
    use, per = rate_scale(measure)
    rate = f"The fleet wears {figure(measure.rate * use)} {per}."
    safe, gap = np.where(in_service, measure.left[0], np.nan), measure.track.pace.gap
    if np.isnan(safe).all():
        if measure.limits.limit is not None:
            return "No remaining life can be given."
        return f"{rate} Give the limit to see each part's remaining life."
    first = measure.part(int(np.nanargmin(safe)))
    soon, past = int((safe < gap).sum()), int((measure.past & in_service).sum())
    limit = (
        f"the limit of {measure.value_text(measure.track.sign * float(measure.limit[np.nanargmin(safe)]))}"
    )
    visit = f"the next reading, {quantity(gap, measure.unit, 2)} after the last"
    if not (measure.track.gaps > 0).any() or not soon:
        least = quantity(_safe(float(np.nanmin(safe))) or 0, measure.unit, 4)
        return (
            f"{part_name(first)} is nearest to {limit}: it is safe for {least} from its last reading. {rate}"
        )
    already = f", and {exact(past)} {'has' if past == 1 else 'have'} reached it" * bool(past)
    parts = counted(int((~np.isnan(safe)).sum()), "part")
    return f"{exact(soon)} of {parts} may reach {limit} before {visit}{already}. {rate}"


def _safe(life: float | None) -> float | None:
    return rounded_down(life, whole=False) if life else life


def part_columns(
    parts: Sequence[PartLife], unit: Unit | None, vehicles: bool = True
) -> list[tuple[Column, Callable[[PartLife], Cell]]]:
    """Return the columns of a list of parts, each with its cell. One that `parts` leave empty is left out."""
    several = len({part.measure for part in parts}) > 1
    columns: list[tuple[Column, Callable[[PartLife], Cell]]] = [
        (Column("Vehicle"), lambda part: part.asset if vehicles else None),
        (Column("Position"), lambda part: part.position or None),
        (Column("Measure"), lambda part: part.measure if several else None),
        (Column("Last reading", 6), lambda part: part.last),
        (
            Column(with_unit("Safe life", unit), 4),
            lambda part: _safe(part.remaining.lower) if part.remaining else None,
        ),
        (Column("Safe until"), lambda part: part.safe_until),
        (
            Column(with_unit("Likely life", unit), 3),
            lambda part: part.remaining.value if part.remaining else None,
        ),
        (Column("Likely until"), lambda part: part.likely_until),
        (
            Column(with_unit("At most", unit), 3),
            lambda part: part.remaining.upper if part.remaining else None,
        ),
        (Column("Read on"), lambda part: part.read_on),
        (Column("Note"), lambda part: part.remark or None),
    ]
    return [(column, cell) for column, cell in columns if any(cell(part) is not None for part in parts)]


def parts_table(parts: Sequence[PartLife], unit: Unit | None, vehicles: bool = True) -> Table:
    columns = part_columns(parts, unit, vehicles)
    rows = [[cell(part) for _, cell in columns] for part in parts]
    return Table("Parts by safe remaining life", [column for column, _ in columns], rows)


def model_table(measures: Sequence[MeasureWear]) -> Table:
    titles = ("Measure", "Readings", "Parts", "Resets", "Limit", "Control limit", "When new")
    columns = [*map(Column, titles), Column("Mean rate", 4), Column("Its scatter", 3), Column("Rate in")]
    rows = []
    for own in measures:
        (use, per), limits = rate_scale(own), own.limits
        rows.append((
            value_title(own), own.readings, len(own.limit), own.resets, limits.limit, limits.control, limits.new,
            own.rate and own.rate * use, own.rate_sd and own.rate_sd * use, per, own.noise,
            _BENDS[own.bend] if own.model else None,
        ))  # fmt: skip
    return Table("Measures", [*columns, Column("Noise", 3), Column("Path")], rows)


def back_test_exhibits(measure: MeasureWear, chart: bool = True) -> list[Exhibit]:
    if (tried := measure.back_test) is None:
        return [Note("There are too few readings to hide some and predict them.")]
    verdict = (
        f"The back-test {'fails' if tried.failed else 'holds'}: {percent(tried.held, 2)} of "
        f"{counted(tried.readings, 'hidden reading')} lay inside their 90% interval. "
        f"The typical miss was {measure.value_text(tried.error, 2)}."
    )
    if measure.extrapolated.any() and not tried.failed:
        verdict += " It tries only the wear that has been seen, and the limit lies beyond that."
    how = (
        "Each run's last reading, or its last two of five or more, was hidden and predicted from the rest. "
        f"Plain straight lines missed by {measure.value_text(tried.plain_error, 2)}"
        f"{'' if tried.refined else ', and are used because the refinements did worse'}."
    )
    every = slice(None, None, -(-tried.readings // _MOST_POINTS))
    predicted, read = (measure.track.sign * own[every] for own in (tried.predicted, tried.read))
    ends = [float(min(predicted.min(), read.min())), float(max(predicted.max(), read.max()))]
    unit = f", {measure.value_unit}" * bool(measure.value_unit)
    series = [
        Series("Hidden readings", predicted, read, "points"),
        Series("No miss", ends, ends, "dashed", Tone.GREY),
    ]
    drawn = Chart(f"{measure.name}: back-test", Axis(f"Predicted{unit}"), Axis(f"Read{unit}"), series)
    return [Note(verdict, "warning" if tried.failed else "lead"), Note(how), *[drawn] * chart]


def use_title(measure: MeasureWear) -> str:
    name = "Odometer" if measure.track.source.counted_by == "odometer" else "Use"
    return f"{name}, {plural(measure.unit)}" if measure.unit else name
