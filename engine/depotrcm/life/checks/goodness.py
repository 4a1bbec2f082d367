"""Goodness of fit: three tests, with p-values from a parametric bootstrap that keeps the censoring."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.base.errors import InputError
from depotrcm.base.limits import ROWS, SIMULATED_LIVES
from depotrcm.base.progress import Progress
from depotrcm.life.fitting.empirical import risk_table
from depotrcm.life.fitting.ranks import has_intervals
from depotrcm.life.fitting.solving import solve
from depotrcm.life.models.catalogue import Distribution
from depotrcm.life.results import Fit, NoFit
from depotrcm.records.lives import Lives

_NAMES = ("Kolmogorov–Smirnov", "χ²", "Anderson–Darling")
_LEAST_EXPECTED = 5
_LEAST_FAILURES = 3


@dataclass(frozen=True)
class Goodness:
    """One test. Where it does not apply, `statistic` is None and `note` says why.

    `textbook_p` takes the model as known beforehand and, except in χ², no life as censored. Do not rely on it.
    """

    test: str
    statistic: float | None = None
    p: float | None = None
    textbook_p: float | None = None
    note: str = ""

    def rejects(self, level: float = 0.05) -> bool:
        return self.p is not None and self.p <= level


def goodness_of_fit(
    fit: Fit, lives: Lives, samples: int = 999, seed: int = 0, progress: Progress | None = None
) -> tuple[Goodness, ...]:
    """Test a fit against its lives. Each of `samples` simulated samples is refitted; 0 skips the bootstrap."""
    plain = fit.bounds != "integrated"
    if why := _why_none_applies(lives) if plain else "It needs a plain model, fitted to these lives alone.":
        return tuple(Goodness(name, note=why) for name in _NAMES)
    if samples < 0:
        raise InputError("The number of bootstrap samples must not be below 0.")
    SIMULATED_LIVES.check(samples * lives.count.sum(), "The bootstrap")
    with np.errstate(all="ignore"):
        cells = _cell_count(fit.model, lives)
        freedom = cells - fit.estimated - _is_complete(lives)
        observed = _statistics(fit.model, lives, max(cells, 1))
        simulated = _bootstrap(fit, lives, max(cells, 1), samples, seed, progress or Progress())
    distance, squares, weighted = observed.tolist()
    root = math.sqrt(lives.count.sum())
    textbook = (
        float(scipy.special.kolmogorov((root + 0.12 + 0.11 / root) * distance)),
        float(scipy.special.chdtrc(max(freedom, 1), squares)),
        _anderson_darling_p(weighted),
    )
    usable = samples > 0 and len(simulated) >= samples / 2
    note = "" if usable or not samples else "Too few of the simulated samples could be fitted."
    if not note and 2 * len(np.unique(lives.lower[lives.exact])) < lives.failures:
        note = "Many failures share an age. Rounding alone can make the test reject."
    tests = [
        Goodness(name, float(value), _p_value(value, simulated[:, place]) if usable else None, p, note)
        for place, (name, value, p) in enumerate(zip(_NAMES, observed, textbook, strict=True))
    ]
    if freedom < 1 or cells < 2:
        tests[1] = Goodness(_NAMES[1], note="Too few failures to fill enough cells with 5 expected in each.")
    elif not note:
        tests[1] = replace(tests[1], note=f"Cells: {cells}. Degrees of freedom: {freedom}.")
    return tuple(tests)


def departure(model: Distribution, lives: Lives, estimated: int) -> tuple[float, float]:
    """Return the textbook p-value of χ² and the largest gap in the share failed; or (1, 0) where they do not apply."""
    if _why_none_applies(lives) or 2 * len(np.unique(lives.lower[lives.exact])) < lives.failures:
        return 1.0, 0.0
    with np.errstate(all="ignore"):
        cells = _cell_count(model, lives)
        gap, squares, _ = _statistics(model, lives, max(cells, 1)).tolist()
    # Parameters estimated from ungrouped lives take less than a degree of freedom each.
    freedom = cells - estimated / 2 - _is_complete(lives)
    return (float(scipy.special.chdtrc(freedom, squares)), gap) if freedom >= 1 else (1.0, 0.0)


def _why_none_applies(lives: Lives) -> str:
    if has_intervals(lives):
        return "It needs the exact age of each failure, and some lie in intervals."
    if lives.failures < _LEAST_FAILURES:
        return "It needs three failures at least."
    if lives.count.sum() > ROWS.most or (lives.count % 1).any():
        return "It needs whole counts, and 2,000,000 lives at most."
    return ""


def _is_complete(lives: Lives) -> bool:
    return bool(lives.exact.all() and not lives.entry.any())


def _p_value(observed: float, simulated: Floats) -> float:
    """χ² takes few values, so a simulated value that equals the observed one counts half."""
    equal = np.isclose(simulated, observed, rtol=1e-9, atol=0)
    return float((1 + (simulated[~equal] > observed).sum() + equal.sum() / 2) / (1 + len(simulated)))


def _hazards(model: Distribution, ages: Floats) -> Floats:
    """Return the cumulative hazard −ln R, kept finite so that an impossible life gives a large statistic."""
    return np.where(ages > 0, np.clip(-model.log_reliability(ages), 1e-300, 1e100), 0.0)


def _cell_count(model: Distribution, lives: Lives) -> int:
    run = _hazards(model, lives.lower) - _hazards(model, lives.entry)
    expected = lives.failures if _is_complete(lives) else float(lives.count @ run)
    return int(min(expected / _LEAST_EXPECTED + 1e-6, math.ceil(2 * lives.failures**0.4)))


def _statistics(model: Distribution, lives: Lives, cells: int) -> Floats:
    """Return D, χ² and A². Each part enters and leaves at a cumulative hazard, and these are taken in order."""
    hazard = _hazards(model, np.concatenate([lives.entry, lives.lower]))
    order = np.argsort(hazard, kind="stable")
    hazard = hazard[order] - hazard[order[0]]
    joining = np.concatenate([lives.count, -lives.count])[order]
    failing = np.concatenate([np.zeros(len(lives)), lives.count * lives.exact])[order]
    distance, weighted = _distances(hazard, joining, failing)
    if _is_complete(lives):
        expected, places = failing.sum(), -np.expm1(-hazard)
    else:
        # With censoring a cell expects the hazard that the parts ran through while they were watched in it.
        run = np.append(0.0, np.cumsum(np.cumsum(joining)[:-1] * np.diff(hazard)))
        expected = max(run[-1], 1e-300)
        places = run / expected
    observed = np.bincount(np.minimum((places * cells).astype(np.intp), cells - 1), failing, cells)
    return np.array([distance, ((observed - expected / cells) ** 2).sum() / (expected / cells), weighted])


def _distances(hazard: Floats, joining: Floats, failing: Floats) -> tuple[float, float]:
    """Return the largest gap between the shares failed and the model's F, and n ∫ gap² / (F (1 − F)) dF.

    A suspended part fails later as the model expects, so it adds no gap of its own. Kaplan–Meier would do
    instead, but its last steps rest on so few parts that their noise would drown the test.
    """
    total, hazard = joining[joining > 0].sum(), np.clip(np.append(hazard, np.inf), 1e-300, 300.0)
    lasting, failed = np.exp(-hazard), -np.expm1(-hazard)
    # From each event to the next, the gap is early × R + late × F.
    late = -np.cumsum(joining) / total
    early = late + np.cumsum((joining + failing) / lasting[:-1]) / total
    ends = [early * lasting[end] + late * failed[end] for end in (slice(-1), slice(1, None))]
    apart = np.diff(hazard) > 0
    young = np.where(lasting < 1e-5, -(lasting**2) / 2, np.log(failed) + lasting)
    rise = -np.diff(lasting)
    areas = early**2 * np.diff(young) + late**2 * (np.diff(hazard) - rise) + 2 * early * late * rise
    return float(np.abs(ends)[:, apart].max(initial=0.0)), max(float(total * areas.sum()), 0.0)


def _anderson_darling_p(value: float) -> float:
    """Return the large-sample p-value for a known model, by Marsaglia and Marsaglia's (2004) approximation."""
    if value <= 0:
        return 1.0
    if value < 2:
        series = np.polyval([0.00168691, -0.011672, 0.0347962, -0.0649821, 0.247105, 2.00012], value)
        return 1 - math.exp(-1.2337141 / value) / math.sqrt(value) * float(series)
    series = np.polyval([-0.0003146, 0.008056, -0.082433, 0.43424, -2.30695, 1.0776], min(value, 50.0))
    return -math.expm1(-math.exp(float(series)))


def _bootstrap(fit: Fit, lives: Lives, cells: int, samples: int, seed: int, progress: Progress) -> Floats:
    found = []
    draw = _sampler(fit.model, lives, np.random.default_rng(seed))
    for done in range(samples):
        progress.report(done / samples, "Simulating samples")
        try:
            sample = draw()
            model = fit.model if fit.method == "typed" else solve(sample, fit.options, progress).model
        except NoFit:
            continue
        found.append(_statistics(model, sample, cells))
    return np.array(found).reshape(-1, len(_NAMES))


def _sampler(model: Distribution, lives: Lives, random: np.random.Generator) -> Callable[[], Lives]:
    """Return a maker of samples from the model, watched as the real parts were.

    Each part keeps its entry age, and a suspended one its end. A failed part would have been watched for longer:
    its end is drawn from the Kaplan–Meier estimate of the suspensions, beyond the age at which it failed.
    """
    parts = lives.only(np.repeat(np.arange(len(lives)), lives.count.astype(np.intp)))
    ones, failed = np.ones(len(parts)), parts.exact
    ends, ended, watched = risk_table(replace(lives, upper=np.where(lives.exact, np.inf, lives.lower)))
    ending = np.append(0.0, np.cumsum(-np.log1p(-np.minimum(ended / watched, 1 - 1e-12))))
    passed = ending[np.searchsorted(ends, parts.lower[failed])]
    ends, entered = np.append(ends, np.inf), -model.log_reliability(parts.entry)

    def draw() -> Lives:
        end = parts.lower.copy()
        end[failed] = ends[np.searchsorted(ending[1:], passed + random.exponential(size=len(passed)))]
        shares = -np.expm1(-entered - random.exponential(size=len(parts)))
        ages = np.clip(model.quantile(np.minimum(shares, 1 - 1e-16)), np.maximum(parts.entry, 1e-300), 1e300)
        return Lives(np.minimum(ages, end), np.where(ages <= end, ages, np.inf), ones, parts.entry)

    return draw
