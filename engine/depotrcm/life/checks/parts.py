"""Checks that the parts are alike: from group to group, vehicle to vehicle, and before and after a date."""

import math
from datetime import timedelta

import numpy as np
import pandas as pd
import scipy

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.base.figures import day, figure
from depotrcm.life.checks.cases import EPOCH, FEW_NUMBERS, Cases, as_groups
from depotrcm.life.checks.caution import Caution
from depotrcm.life.checks.effects import difference_text, times_as_long
from depotrcm.life.checks.finding import NOTABLE, Finding, deviance, listed, split_deviance
from depotrcm.life.fitting.ranks import has_intervals
from depotrcm.life.fitting.weibull_regression import Regression, is_numeric
from depotrcm.life.results import NoFit

# Failure rates that differ by less than these ratios are not worth a caution, however sure.
_LEAST_RATIO, _FAR_MORE = 1.3, 2.0
_MOST_GROUPS_SHOWN = 8
_MOST_VEHICLES = 5
# The dates that are tried are worth about this many independent tests.
_DATES_TRIED = 15


def group_check(cases: Cases) -> Finding | None:
    found = [(_column_p(cases, str(name)), str(name)) for name in cases.columns]
    p, name = min(found, default=(1.0, ""))
    if (p := p * len(found)) > NOTABLE or not found:
        return None
    column = cases.columns[name]
    text = "Some of its groups have had no failure, while others have."
    try:
        regression = Regression(cases.lives, (column if is_measure(column) else as_groups(column)).to_frame())
        text = difference_text(regression, name)
        if has_intervals(cases.lives):
            p = max(p, len(found) * regression.p(name))
    except NoFit:
        if is_measure(column):
            text = "It goes with the rate of failures."
    caution = Caution(
        kind="group", headline=f"Lives differ by {name}", names=(name,),
        text=f"Lives differ by {name}. {text} One fit of them all suits none of them: fit each group.",
    )  # fmt: skip
    return Finding(caution, p, [cases.only(chosen) for chosen in groups_in(cases, name).values()])


def is_measure(column: "pd.Series[str] | pd.Series[float]") -> bool:
    """Tell whether a column holds a quantity, and not the numbers of a few batches."""
    return is_numeric(column) and column.nunique() > FEW_NUMBERS


def groups_in(cases: Cases, name: str) -> dict[str, Mask]:
    """Return which cases are in each group of a column, those with most failures first. A quantity has thirds."""
    column = cases.columns[name]
    if is_measure(column):
        values = column.to_numpy(float)
        low, high = np.nanquantile(values, [1 / 3, 2 / 3]).tolist()
        thirds = {
            f"Up to {figure(low)}": values <= low, "Between": (values > low) & (values <= high),
            f"Above {figure(high)}": values > high,
        }  # fmt: skip
        return {title: chosen for title, chosen in thirds.items() if chosen.any()}
    codes, names = pd.factorize(as_groups(column))
    order = np.argsort(-np.bincount(codes, cases.failed), kind="stable")
    return {str(names[code]): codes == code for code in order[:_MOST_GROUPS_SHOWN] if names[code]}


def _column_p(cases: Cases, name: str) -> float:
    """A few numbers may be amounts or the names of batches, so they are tested as both."""
    column = cases.columns[name]
    if not is_numeric(column) or column.nunique() < 3:
        return _groups_p(cases, column)
    trend = _trend_p(cases, np.asarray(column.rank(), dtype=np.float64))
    return trend if is_measure(column) else 2 * min(trend, _groups_p(cases, column))


def _groups_p(cases: Cases, column: "pd.Series[str] | pd.Series[float]") -> float:
    """Return the p-value of the log-rank test in its observed-against-expected form. Small groups count as one."""
    codes, names = pd.factorize(as_groups(column))
    observed, expected = (
        np.bincount(codes, each).astype(float)[names != ""] for each in (cases.failed, cases.expected)
    )
    if not expected.sum() or not observed.sum():
        return 1.0
    expected *= observed.sum() / expected.sum()
    small = np.maximum(observed, expected) < 3
    if small.any():
        observed, expected = (np.append(each[~small], each[small].sum()) for each in (observed, expected))
    rates = (observed + 0.5) / (expected + 0.5)
    if len(rates) < 2 or rates.max() < _LEAST_RATIO * rates.min():
        return 1.0
    return float(scipy.special.chdtrc(len(rates) - 1, deviance(observed, expected).sum()))


def _trend_p(cases: Cases, ranks: Floats) -> float:
    known = np.isfinite(ranks)
    failed, expected, ranks = cases.failed[known], cases.expected[known], ranks[known]
    if not failed.sum() or not expected.sum():
        return 1.0
    ranks = ranks - np.average(ranks, weights=expected)
    spread = math.sqrt(np.average(ranks**2, weights=expected))
    lean = abs(float(np.average(ranks, weights=failed))) / spread if spread else 0.0
    return (
        float(2 * scipy.special.ndtr(-lean * math.sqrt(failed.sum())))
        if 2 * lean > math.log(_LEAST_RATIO)
        else 1.0
    )


def vehicle_counts(cases: Cases) -> pd.DataFrame:
    """Return the `failed` and the `expected` of each named vehicle."""
    table = pd.DataFrame({"failed": cases.failed, "expected": cases.expected}).groupby(cases.vehicles).sum()
    return table[table.index != ""]


def vehicle_check(cases: Cases) -> Finding | None:
    """Take out the worst vehicle while any stands out, since one can hide another."""
    names: list[str] = []
    rest, least = cases, 1.0
    fleet = len(set(cases.vehicles.tolist()) - {""})
    while fleet >= 4 and len(names) < min(_MOST_VEHICLES, fleet // 4) and rest.failed.any():
        table = vehicle_counts(rest)
        failed, expected = table["failed"].to_numpy(), np.maximum(table["expected"].to_numpy(), 1e-3)
        chances = np.where(
            failed >= np.maximum(_FAR_MORE * expected, 4), scipy.special.gammainc(failed, expected), 1.0
        )
        if (p := float(chances.min()) * fleet) > NOTABLE:
            break
        names.append(str(table.index[int(chances.argmin())]))
        rest, least = rest.only(rest.vehicles != names[-1]), min(least, p)
    if not names:
        return None
    who = f"{'Vehicle' if len(names) == 1 else 'Vehicles'} {listed(names)}"
    own, total = cases.failed.sum() - rest.failed.sum(), cases.failed.sum()
    usual, them = figure((total - own) / (fleet - len(names)), 2), "it" if len(names) == 1 else "them"
    caution = Caution(
        kind="vehicle", headline=f"{who} {'fails' if len(names) == 1 else 'fail'} far more than the rest",
        text=f"{who} had {figure(own, 7)} of the {figure(total, 7)} failures, while the others had {usual} each on "
        f"average. Look for a fault in {them} that breaks the parts, and fit the rest without {them}.",
        names=tuple(names),
    )  # fmt: skip
    return Finding(caution, least, [rest])


def date_check(cases: Cases) -> Finding | None:
    if not np.isfinite(cases.fitted).any():
        return None
    fitted = fitting_days(cases)
    days, places = np.unique(np.floor(fitted), return_inverse=True)
    statistics = _cuts(places, cases.failed, cases.expected)
    if (p := _DATES_TRIED * float(scipy.special.chdtrc(1, statistics.max(initial=0.0)))) > NOTABLE:
        return None
    late = places > statistics.argmax()
    rates = [(cases.failed[side].sum() + 0.5) / (cases.expected[side].sum() + 0.5) for side in (~late, late)]
    if max(rates) < _LEAST_RATIO * min(rates):
        return None
    change = "fail sooner" if rates[1] > rates[0] else "last longer"
    how, (first, cut, last) = f"{change} than earlier ones", _likely_days(days, statistics)
    try:
        # The Weibull's own hazard places the date more sharply.
        shape, oldest = _before_and_since(cases, late).shape, cases.ages.max()
        run = cases.lives.count * ((cases.ages / oldest) ** shape - (cases.lives.entry / oldest) ** shape)
        if (sharper := _cuts(places, cases.failed, run)).any():
            first, cut, last = _likely_days(days, sharper)
        ratio = _before_and_since(cases, fitted >= cut).ratio({"": "since"}, {"": "before"})
        how = f"last {times_as_long(ratio, 'earlier ones')}"
    except NoFit:
        pass
    earliest, since, latest = (EPOCH + timedelta(days=each) for each in (first, cut, last))
    caution = Caution(
        kind="date", headline=f"Parts fitted since {day(since)} {change}", since=since,
        text=f"Parts fitted since about {day(since)} {how}. Find what changed in the part or its fitting between "
        f"{day(earliest)} and {day(latest)}, and fit only the parts since.",
    )  # fmt: skip
    return Finding(caution, p, [cases.only(fitted < cut), cases.only(fitted >= cut)])


def fitting_days(cases: Cases) -> Floats:
    """A part that was already in place when the record began is older than any whose date is known."""
    return np.nan_to_num(cases.fitted, nan=np.nanmin(cases.fitted) - 1)


def _before_and_since(cases: Cases, since: Mask) -> Regression:
    return Regression(cases.lives, pd.DataFrame({"": np.where(since, "since", "before")}))


def _cuts(places: Places, failed: Floats, expected: Floats) -> Floats:
    """Return the deviance of a cut after each place but the last, or 0 where a side is too small to tell."""
    total = float(failed.sum())
    if not expected.sum() > 0:
        return np.zeros(places.max())
    scaled = expected * total / expected.sum()
    observed, due = (np.cumsum(np.bincount(places, each), dtype=float)[:-1] for each in (failed, scaled))
    least = max(4.0, total / 20)
    enough = (np.maximum(observed, due) >= least) & (total - np.minimum(observed, due) >= least)
    return np.where(enough & (due > 0.05) & (total - due > 0.05), split_deviance(observed, due, total), 0.0)


def _likely_days(days: Floats, statistics: Floats) -> list[int]:
    """Return the 5%, 50% and 95% points of the day of a change, weighing each day by its likelihood."""
    weights = np.append(0.0, np.cumsum(np.exp((statistics - statistics.max()) / 2) * np.diff(days)))
    return [math.ceil(each) for each in np.interp(weights[-1] * np.array([0.05, 0.5, 0.95]), weights, days)]
