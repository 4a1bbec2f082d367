"""Lives from a table in which each row gives a part's age."""

import numpy as np
import pandas as pd

from depotrcm.base.arrays import Floats, Mask
from depotrcm.records.faults.log import FaultLog
from depotrcm.records.faults.options import ImportOptions
from depotrcm.records.faults.parts import NO_LIFE, Parts, read_counts
from depotrcm.tables import Names, Rows, key_of, read_words

_LEAST_SUMMED = 4


def read_life_table(rows: Rows, options: ImportOptions) -> FaultLog:
    if options.records_from or options.records_until:
        rows.warnings.append("A life table has no dates, so the dates of observation are not used.")
    if "suspended" in rows:
        return _read_side_by_side(rows, options)
    outlived = rows.take_off("life", "+")
    outlived |= rows.take_off("life", ">", True)
    found_failed = rows.take_off("life", "<", True)
    _empty_open_ends(rows)
    life = rows.amounts("life")
    unit = rows.units["life"]
    end = rows.amounts("to", unit=unit)
    start = rows.amounts("from", unit=rows.units["to"])
    entry = rows.amounts("entry", unit=rows.units["from"])
    unit = rows.units["entry"]
    _set_aside_sum(rows, life)
    between = np.isnan(life) & (rows.having("from") | rows.having("to"))
    rows.require("life", life, "a number", ~between)
    rows.require("from", start, "a number", False)
    open_ended = rows.cells("to").where_text(lambda text: key_of(text) in ("inf", "infinity", "∞", "+inf"))
    rows.require("to", np.where(open_ended, 0, end), "a number", between & np.isnan(start))
    rows.require("entry", entry, "a number", False)
    status = read_words(rows, "status", "life table", options, "failure", ~between)
    rows.set_aside(
        (status.among(["interval"]) == 0) & np.isnan(end),
        "It failed between two inspections, but gives only one age.",
    )
    lower, upper = _bounds(rows, status, life, start, end, between)
    if "to" not in rows:
        lower = np.where((start < life) & np.isfinite(upper), start, lower)
    lower, upper = np.where(found_failed, 0.0, lower), np.where(outlived, np.inf, upper)
    count, entry = read_counts(rows), np.nan_to_num(entry)
    if "serial" in rows:
        entry = _last_of_each_part(rows, lower, entry)
    rows.set_aside((lower < 0) | (upper <= 0) | ((lower == 0) & np.isinf(upper)), NO_LIFE)
    rows.set_aside(upper < lower, "The interval ends before it starts.")
    rows.set_aside((entry < 0) | (entry > lower), "The entry age is not within the life.")
    if outlived.any():
        rows.warnings.append("A life with + after it, or > before it, is taken as a suspension.")
    elif "status" not in rows and "to" not in rows:
        rows.warnings.append("With no status column, every row is taken as a failure.")
    ages = {"life": life, "from": start, "to": end, "entry": entry}
    shown: dict[str, Names | np.ndarray] = {role: values for role, values in ages.items() if role in rows}
    parts = Parts(rows, options, shown | ({"status": status} if "status" in rows else {}), count)
    groups = {
        name: parts.group(name, own, np.stack([lower, upper, count, entry])) for name, own in parts.members()
    }
    return FaultLog(
        "life table", unit, parts.events, groups, rows.aside, tuple(rows.warnings), near_matches=parts.alike
    )


def _last_of_each_part(rows: Rows, age: Floats, entry: Floats) -> Floats:
    """Keep the oldest row of each part that is listed again as it ages, and return the ages when first seen."""
    serials = rows.names("serial")
    listed = pd.Series(age)[rows.used & (serials.codes > 0)]
    each = listed.groupby(serials.codes[listed.index])
    earlier = np.zeros(len(rows), dtype=bool)
    earlier[listed.index] = True
    earlier[listed[::-1].groupby(serials.codes[listed.index[::-1]]).idxmax().to_numpy(np.intp)] = False
    rows.set_aside(earlier, "Another row gives this part at a higher age.", doubt=False)
    first = each.transform("min").reindex(range(len(rows))).to_numpy()
    return entry if "entry" in rows else np.where(first < age, first, entry)


def _empty_open_ends(rows: Rows) -> None:
    """An interval's end that is written * or . is open, as is a start of -inf."""
    for role in ("from", "to"):
        rows.blank_out(role, lambda text: key_of(text) in ("*", "", "-inf", "-∞", "open"))


def _read_side_by_side(rows: Rows, options: ImportOptions) -> FaultLog:
    """Return the lives of a table with columns of failures and of suspensions: their counts at an age, or ages."""
    counts = "count" in rows
    life = rows.amounts("life")
    unit = rows.units["life"]
    other = rows.amounts("suspended", "odometer") if counts else rows.amounts("suspended", unit=unit)
    rows.require("life", life, "a number", counts)
    rows.require("suspended", other, "a number", False)
    if counts:
        failed = rows.amounts("count", "odometer")
        rows.require("count", failed, "a number", False)
        ages, numbers = np.stack([life, life]), np.nan_to_num([failed, other])
    else:
        ages = np.stack([life, other])
        numbers = 1.0 * ~np.isnan(ages)
    rows.set_aside(np.any((numbers < 0) | (numbers % 1 != 0), axis=0), "A count is not a whole number.")
    rows.set_aside(numbers[0] + numbers[1] == 0, "It has no failures and no suspensions.", doubt=False)
    rows.set_aside(np.any(ages <= 0, axis=0), NO_LIFE)
    rows.warnings.append(
        f"{rows.header('count' if counts else 'life')} and {rows.header('suspended')} are taken as the "
        f"{'numbers' if counts else 'ages'} of the failures and of the suspensions."
    )
    parts = Parts(rows, options, {"life": life}, numbers.sum(axis=0))
    upper = np.append(life, np.full(len(rows), np.inf))
    table = np.stack([ages.ravel(), upper, numbers.ravel(), np.zeros(len(upper))])
    groups = {name: parts.group(name, (own & (numbers > 0)).ravel(), table) for name, own in parts.members()}
    return FaultLog(
        "life table", unit, parts.events, groups, rows.aside, tuple(rows.warnings), near_matches=parts.alike
    )


def _bounds(
    rows: Rows, status: Names, life: Floats, start: Floats, end: Floats, between: Mask
) -> tuple[Floats, Floats]:
    """Return the ages at which each part was last seen working, and was found failed."""
    failed, suspended, left = (status.among([word]) == 0 for word in ("failure", "suspension", "left"))
    lower = np.where(between, np.nan_to_num(start), life)
    # An interval with no end is a suspension, unless the row says that the part failed.
    unended = np.where(between & ~(failed & rows.filled("status")), np.inf, lower)
    ended = ~np.isnan(end) & (between | ~rows.having("from"))
    upper = np.where(ended, end, np.where(left, lower, unended))
    lower = np.where(suspended & ended & (lower == 0), end, np.where(left, 0.0, lower))
    return lower, np.where(suspended, np.inf, upper)


def _set_aside_sum(rows: Rows, life: Floats) -> None:
    """Set aside a total that has no label: a last number that is the sum of all those above it."""
    for part in rows.parts:
        places = part.places.start + np.flatnonzero((rows.used & ~np.isnan(life))[part.places])
        if len(places) > _LEAST_SUMMED and np.isclose(life[places[:-1]].sum(), life[places[-1]], rtol=1e-9):
            last = np.arange(len(rows)) == places[-1]
            rows.set_aside(
                last & ~rows.filled("status"),
                "This is a total: it is the sum of the rows above.",
                doubt=False,
            )
