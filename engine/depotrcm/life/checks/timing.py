"""Checks that failures come with age: not soon after a repair, and not with the season."""

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.base.figures import figure, percent, quantity
from depotrcm.life.checks.cases import Cases
from depotrcm.life.checks.caution import Caution
from depotrcm.life.checks.finding import NOTABLE, Finding, split_deviance
from depotrcm.life.fitting.ranks import has_intervals
from depotrcm.life.fitting.samples import repeats_joined
from depotrcm.life.models.catalogue import Weibull

MONTHS = (
    "January", "February", "March", "April", "May", "June", "July", "August", "September", "October", "November",
    "December",
)  # fmt: skip
# "Soon" is tried at these shares of a long life.
_SOON = np.array([0.003, 0.01, 0.02, 0.04, 0.06])
_LEAST_REPEATS = 0.03
_LEAST_SEASONAL_RATIO = 1.5
# The 72 runs of months that are tried are worth about this many independent tests.
_SEASONS_TRIED = 40


def repeats_check(cases: Cases) -> Finding | None:
    lives = cases.lives
    repaired = cases.after_repair & (lives.entry == 0)
    if repaired.sum() < 8 or has_intervals(lives) or not cases.weibull:
        return None
    windows = np.array([float(f"{age:.2g}") for age in _SOON * np.quantile(lives.lower, 0.85)])

    def early(model: Weibull) -> tuple[Floats, Floats]:
        ages = lives.lower[repaired, None]
        hazard = -model.log_reliability(np.minimum(ages, windows))
        return cases.failed[repaired] @ (ages <= windows), lives.count[repaired] @ hazard

    observed, expected = early(cases.weibull)
    # The windows nest, so they are worth about three tests.
    p = 3 * float(np.where(observed >= 4, scipy.special.gammainc(observed, expected), 1.0).min())
    if p > NOTABLE:
        return None
    excess = observed - early(_joined(cases, windows[-1]).weibull or cases.weibull)[1]
    place = int(np.argmax(excess >= excess.max() - 0.5))
    within, repairs = float(windows[place]), float(lives.count[repaired].sum())
    if excess[place] < _LEAST_REPEATS * repairs or _others_too(cases, within, observed[place], repairs):
        return None
    share = percent(excess[place] / repairs, 2)
    caution = Caution(
        kind="repeats", headline=f"{share} of repairs did not hold", age=within,
        text=f"{share} of repairs did not hold: {figure(observed[place], 7)} of {figure(repairs, 7)} were followed by "
        f"another failure within {quantity(within, cases.unit)}. Look at the diagnosis and the fitting, and fit the "
        "lives with each repeat joined to the fault before it.",
    )  # fmt: skip
    return Finding(caution, p, [_joined(cases, within)])


def _joined(cases: Cases, within: float) -> Cases:
    lives, kept = repeats_joined(cases.lives, cases.after_repair, within)
    return cases.only(kept, lives)


def _others_too(cases: Cases, within: float, repeats: float, repairs: float) -> bool:
    """Tell whether parts that followed no repair fail as early, which blames the parts and not the repairs."""
    others = ~cases.after_repair & (cases.lives.entry == 0)
    parts, early = cases.lives.count[others].sum(), cases.failed[others & (cases.lives.lower <= within)].sum()
    if not early:
        return False
    chance = scipy.special.bdtr(int(early), int(early + repeats), parts / (parts + repairs))
    return bool(chance > 0.05 or early / parts > repeats / repairs / 2)


def monthly_counts(cases: Cases) -> tuple[Floats, Floats] | None:
    """Return the failures in each month of the year, and those that the parts' ages alone would give."""
    known = (cases.ended >= cases.fitted) & (cases.lives.entry == 0)
    if not (cases.weibull and cases.failed[known].sum() >= 12) or has_intervals(cases.lives):
        return None
    # A day's events are taken at noon, and a life that begins and ends in a day lasts a moment.
    start, end, ages = cases.fitted[known] + 0.499, cases.ended[known] + 0.5, cases.lives.lower[known]
    if end.max() - start.min() < 360:
        return None
    first, last = (np.datetime64(int(each), "D").astype("datetime64[M]") for each in (start.min(), end.max()))
    months = np.arange(first, last + 2)
    edges, rate, count = (
        months.astype("datetime64[D]").astype(float),
        ages / (end - start),
        cases.lives.count[known],
    )
    run = [
        -count @ cases.weibull.log_reliability(rate * (np.clip(edge, start, end) - start)) for edge in edges
    ]
    of_year = months[:-1].astype(np.int64) % 12
    observed = np.bincount(of_year, np.histogram(end, edges, weights=cases.failed[known])[0], 12).astype(
        float
    )
    expected = np.bincount(of_year, np.diff(run), 12)
    return observed, expected * observed.sum() / expected.sum()


def season_check(cases: Cases) -> Finding | None:
    if (counts := monthly_counts(cases)) is None:
        return None
    runs = [(first + np.arange(length)) % 12 for length in range(1, 7) for first in range(12)]
    observed, expected = (np.array([each[run].sum() for run in runs]) for each in counts)
    total = float(counts[0].sum())
    raised = observed * (total - expected) > _LEAST_SEASONAL_RATIO * expected * (total - observed)
    statistics = np.where(raised, split_deviance(observed, expected, total), 0.0)
    best = int(statistics.argmax())
    if (p := _SEASONS_TRIED * float(scipy.special.chdtrc(1, statistics[best])) / 2) > NOTABLE:
        return None
    run = runs[best].tolist()
    when = f"from {MONTHS[run[0]]} to {MONTHS[run[-1]]}" if len(run) > 1 else f"in {MONTHS[run[0]]}"
    caution = Caution(
        kind="season", headline=f"Failures come {when}", months=tuple(month + 1 for month in run),
        text=f"{percent(observed[best] / total, 2)} of the failures came {when}, where age alone would give "
        f"{percent(expected[best] / total, 2)}. They follow the calendar, so renewing by age will not prevent them. "
        "Look for the cause in those months, and time a task before them.",
    )  # fmt: skip
    return Finding(caution, p)
