"""Whether a sheet's distances are odometers at all, and in what unit."""

from collections.abc import Iterator

import numpy as np

from depotrcm.base.arrays import Floats, Places
from depotrcm.base.errors import InputError
from depotrcm.base.units import Unit, factor, is_distance, plural
from depotrcm.records.fleet import spans
from depotrcm.records.work.words import stems_in
from depotrcm.tables import Rows, SheetTable, TableColumn, meaning_of, words_of

_SLOWEST_DAY, _FARTHEST_DAY = 10.0, 1_000.0
"""A vehicle in use runs between these many km a day. Its distance run in some days lies within them."""
_STANDING_DAYS = 7
"""An odometer that is the same at two visits this far apart was not read at both."""


def is_present_odometer(header: str) -> bool:
    return "present" in stems_in(words_of(header), "work_distance_stems")


def is_distance_run(header: str) -> bool:
    meanings = stems_in(words_of(header), "work_distance_stems")
    return "run" in meanings and "total" not in meanings


def unit_in(column: TableColumn) -> bool:
    """Tell whether a column says what each row's meter counts."""
    if "unit" in stems_in(words_of(column.header), "work_header_stems"):
        return True
    # A lone letter is as likely a package or an answer as it is days or years, except under a header such as Unit.
    shortest = 1 if meaning_of(column.header, "work_maybe") == "asset" else 2
    return bool(column.counts) and all(
        len(text) >= shortest and meaning_of(text, "units") for text in column.counts
    )


def _unit_column(sheet: SheetTable) -> TableColumn | None:
    return next(filter(unit_in, sheet.unused), None)


def kilometres(rows: Rows, chosen: Unit | None, usual: Unit | None) -> tuple[Floats, bool]:
    """Return the odometers in km, and whether that unit was only assumed.

    A row whose meter counts something else has none, and is set aside if it is only a reading.
    """
    values = rows.amounts("odometer", "odometer")
    if "odometer" not in rows:
        return values, False
    header, stated = rows.header("odometer"), rows.units["odometer"]
    unit = stated or chosen or usual or "km"
    if not is_distance(unit):
        raise InputError(
            f"{rows.source}, column {header} is in {plural(unit)}, but the record keeps distances. "
            "Leave the column out (--column odometer=)."
        )
    rows.require("odometer", values, "a number", "package" not in rows.kind.roles)
    codes, texts = rows.gathered(_unit_column).labels()
    beside = [meaning_of(text, "units") if text else unit for text in texts]
    factors = np.array(
        [factor("mile", "km") if u == "mile" else 1.0 if u == "km" else np.nan for u in beside]
    )
    uncounted = np.isnan(factors[codes]) & ~np.isnan(values) & rows.used
    if uncounted.any():
        counts = texts[codes[uncounted][0]]
        if "package" in rows.kind.roles:
            rows.warnings.append(
                f"{header} counts {counts}, and not distance, so the work is recorded with no odometer "
                f"({rows.listed(uncounted)})."
            )
        else:
            rows.set_aside(
                uncounted, lambda place: f"{header} counts {texts[codes[place]]}, and not distance."
            )
    is_assumed = not (stated or chosen) and bool(((codes == 0) & ~np.isnan(values) & rows.used).any())
    if is_assumed:
        rows.warnings.append(f"{header} states no unit, so {plural(unit)} is assumed (--unit).")
    return values * factors[codes], is_assumed and usual is None


def _by_vehicle(vehicles: Places, days: Floats, km: Floats) -> Iterator[tuple[Floats, Floats]]:
    """Yield the days and the distances of each vehicle that has them on several days."""
    read = np.flatnonzero(~np.isnan(km + days))
    read = read[np.lexsort((km[read], days[read], vehicles[read]))]
    for _, span in spans(vehicles[read]):
        own = read[span]
        own = own[np.diff(days[own], prepend=-np.inf) > 0]
        if len(own) > 1:
            yield days[own], km[own]


def look_like_distances_run(vehicles: Places, days: Floats, km: Floats) -> bool:
    """Tell whether most vehicles' figures are each about what one runs between two dates, and do not add up."""
    votes, figures = [], 0
    for own_days, own_km in _by_vehicle(vehicles, days, km):
        gap, usual = np.median(np.diff(own_days)), np.median(own_km)
        is_one_stretch = _SLOWEST_DAY * gap <= usual <= _FARTHEST_DAY * gap
        steps = np.diff(own_km)
        often_falls = (steps < 0).mean() >= 1 / 3
        hardly_rises = np.median(steps) < _SLOWEST_DAY * gap
        votes.append(is_one_stretch and (often_falls or hardly_rises))
        figures += len(own_km)
    return bool(figures > 2 and sum(votes) > len(votes) / 2)


def look_like_todays(vehicles: Places, days: Floats, km: Floats) -> bool:
    """Tell whether most vehicles have one odometer for visits that lie far apart."""
    votes = [
        own_km.min() == own_km.max() > 0
        for own_days, own_km in _by_vehicle(vehicles, days, km)
        if own_days[-1] - own_days[0] >= _STANDING_DAYS
    ]
    return bool(sum(votes) > len(votes) / 2)
