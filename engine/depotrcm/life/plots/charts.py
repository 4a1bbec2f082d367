"""The charts of a fit: probability paper, curves against the lives, and the mean number of repairs."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.base.exhibits import Axis, Chart, Series, Tone
from depotrcm.base.figures import percent, quantity
from depotrcm.base.units import Unit, with_unit
from depotrcm.life.bounds.calculator import Calculator
from depotrcm.life.fitting.empirical import failure_rates, kaplan_meier
from depotrcm.life.fitting.ranks import Positions, has_intervals, median_ranks, thinned, weibull_paper
from depotrcm.life.fitting.solving import name_of
from depotrcm.life.models.catalogue import Distribution, Gamma, Lognormal, Normal, Weibull3
from depotrcm.life.repairs.trend import RepairTrend
from depotrcm.life.results import BOUNDS, Fit
from depotrcm.records.lives import Lives

MOST_POINTS = 1500
_CURVE_POINTS = 80


def plotted_failures(model: Distribution, lives: Lives, most: int = MOST_POINTS) -> Positions:
    """Return the points of a probability plot. With intervals, each is the end of a step of Turnbull's estimate.

    Where no part was watched from new, the model supplies the share that failed before the first entry.
    """
    if has_intervals(lives):
        survival = kaplan_meier(lives)
        shown = (np.diff(survival.reliability, prepend=1.0) < -1e-6) & (survival.reliability > 0)
        order = np.argsort(lives.upper, kind="stable")
        ages = survival.ages[shown]
        points = Positions(
            ages, 1 - survival.reliability[shown], order[np.searchsorted(lives.upper[order], ages)]
        )
    else:
        points = median_ranks(lives, most)
    return points._replace(shares=np.minimum(1 - (1 - points.shares) * _reached(model, lives), 1 - 1e-9))


def _reached(model: Distribution, lives: Lives) -> float:
    return float(model.reliability(lives.entry.min())) if len(lives) and lives.entry.all() else 1.0


def _paper(model: Distribution) -> Callable[[Floats], Floats]:
    if isinstance(model, Gamma):
        return lambda shares: np.log(model.quantile(shares) / model.mean)
    return scipy.special.ndtri if isinstance(model, Normal | Lognormal) else weibull_paper


def probability_plot(
    name: str,
    fit: Fit,
    lives: Lives,
    unit: Unit | None,
    calculator: Calculator | None = None,
    most: int = 400,
) -> Chart:
    """Return the model's own paper, on which lives that follow it lie along its line. The points come last."""
    model, calculator = fit.model, calculator or Calculator.of(fit, lives)
    points, linear = plotted_failures(model, lives, most), isinstance(model, Normal)
    shift = model.location if isinstance(model, Weibull3) else 0.0
    shares = (max(points.shares.min(initial=0.04) / 2, 1e-12), (1 + points.shares.max(initial=0.3)) / 2)
    reach = np.concatenate([np.clip(model.quantile(shares), -1e300, 1e300), points.ages]) - shift
    if len(points.ages) and not linear:
        # A flat line would otherwise squeeze the points into a corner.
        reach = np.clip(reach, reach[2] / 100, max(reach[-1], fit.b10.value - shift) * 10)
    low = max(reach.min(), 0.0 if linear else 1e-300)
    high = max(reach.max(), low * (1 + 1e-9))
    ages = np.linspace(low, high, 50) if linear else np.geomspace(low, high, 50)
    line = model.unreliability(ages + shift)
    drawn = (line >= shares[0] * 0.999) & (1 - line >= (1 - shares[1]) * 0.999)
    series = [
        Series(model.title if model.parts else model.described(unit), ages[drawn], line[drawn], tone=Tone.RED)
    ]
    if band := _band(fit, calculator, ages + shift):
        lower, upper = np.clip(1 - np.array([band.upper, band.y]), *shares)
        series.append(replace(band, x=ages, y=lower, upper=upper))
    if fit.b10.value > shift:
        series.append(Series("B10", [fit.b10.value - shift], [0.1], "points", Tone.GREEN))
    if len(points.ages):
        some = len(points.ages) < lives.failures and not has_intervals(lives)
        title = "Failed by each inspection" if has_intervals(lives) else "Failures" + " (thinned)" * some
        series.append(Series(title, points.ages - shift, points.shares, "points"))
    return Chart(
        f"{name}: {name_of(model.distribution)} probability plot" if name else model.title,
        Axis(with_unit("Age less the location" if shift else "Age", unit), (low, high), log=not linear),
        Axis("Share failed", shares, percent=True, paper=_paper(model)),
        series,
    )


def _band(fit: Fit, calculator: Calculator, ages: Floats) -> Series | None:
    """Return the bounds on the reliability."""
    if fit.bounds in ("none", "one-sided"):
        return None
    chances = [calculator.reliability(age) for age in ages.tolist()]
    lower, upper = [c.lower or 0.0 for c in chances], [1.0 if c.upper is None else c.upper for c in chances]
    title = f"{percent(fit.confidence, 4)} bounds ({BOUNDS[fit.bounds].lower().replace('fisher', 'Fisher')})"
    return Series(title, ages, lower, "band", Tone.RED, upper)


def _oldest(model: Distribution, lives: Lives) -> float:
    if not len(lives):
        return float(np.clip(model.quantile(0.99), 1e-300, 1e300))
    return float(np.where(lives.suspended, lives.lower, lives.upper).max())


def _curve_ages(model: Distribution, oldest: float) -> Floats:
    """Return ages up to `oldest`, closer together where the model changes fast."""
    steep = model.quantile(np.linspace(0.002, 0.998, _CURVE_POINTS))
    ages = np.union1d(np.linspace(0, oldest, _CURVE_POINTS + 1)[1:], steep)
    return ages[(ages >= oldest / 400) & (ages <= oldest)]


def reliability_plot(fit: Fit, lives: Lives, unit: Unit | None, calculator: Calculator) -> Chart:
    model, oldest = fit.model, _oldest(fit.model, lives)
    ages = np.append(0.0, _curve_ages(model, oldest * 1.05))
    series = [Series(model.title, ages, model.reliability(ages), tone=Tone.RED)]
    if band := _band(fit, calculator, ages):
        series.append(band)
    if len(lives):
        survival, reached = kaplan_meier(lives, fit.confidence), _reached(model, lives)
        kept = thinned(len(survival.ages), 300)
        steps = np.concatenate([[lives.entry.min()], survival.ages[kept], [oldest]])
        title = "Turnbull" if survival.lower is None else "Kaplan–Meier"
        for values in (survival.lower, survival.upper, survival.reliability):
            if values is not None:
                heights = np.append(1.0, values[kept]) * reached
                main = values is survival.reliability
                name, tone = (title, Tone.BLUE) if main else ("Its bounds", Tone.SKY)
                series.append(Series(name, steps, np.append(heights, heights[-1]), "steps", tone))
    return Chart("Reliability", Axis(with_unit("Age", unit)), Axis("Still working", percent=True), series)


def rate_plots(fit: Fit, lives: Lives, unit: Unit | None) -> list[Chart]:
    """Return the hazard and the density, each over bars from the lives that allow for the suspensions."""
    model, oldest = fit.model, _oldest(fit.model, lives)
    ages, per = _curve_ages(model, oldest), 10.0 ** max(math.floor(math.log10(oldest)) - 1, 0)
    with np.errstate(all="ignore"):
        curves = (model.hazard(ages), model.density(ages))
    bars: list[list[Series]] = [[], []]
    if lives.failures:
        youngest = float(lives.lower[~lives.suspended].min())
        start = youngest - (oldest - youngest) / 10 if oldest / 2 < youngest < oldest else 0.0
        edges = np.linspace(start, oldest, min(max(round(2 * lives.failures ** (1 / 3)), 4), 30) + 1)
        falls = -np.diff(kaplan_meier(lives).at(edges)) * _reached(model, lives)
        middles = (edges[1:] + edges[:-1]) / 2
        for place, heights in enumerate((failure_rates(lives, edges), falls / np.diff(edges))):
            known = np.isfinite(heights)
            bars[place] = [
                Series(("Observed", "Histogram")[place], middles[known], heights[known] * per, "bars")
            ]
    rate = f"Per {quantity(per, unit)}" if per > 1 else f"Per {unit or 'unit of age'}"
    return [
        Chart(
            title,
            Axis(with_unit("Age", unit)),
            Axis(rate),
            [*observed, Series(model.title, ages[np.isfinite(y)], y[np.isfinite(y)] * per, tone=Tone.RED)],
        )
        for title, y, observed in zip(("Hazard (failure rate)", "Density"), curves, bars, strict=True)
    ]


def repairs_plot(name: str, trend: RepairTrend, unit: Unit | None) -> Chart:
    curve = trend.cumulative
    ages = np.concatenate([[0.0], curve.ages, [trend.oldest]])
    mean, lower, upper = (
        np.pad(np.append(0.0, y), (0, 1), "edge") for y in (curve.mean, curve.lower, curve.upper)
    )
    corners, title = ages.repeat(2)[1:], f"{percent(trend.confidence, 4)} bounds"
    series = [
        Series("Mean cumulative function", ages, mean, "steps"),
        Series(title, corners, lower.repeat(2)[:-1], "band", upper=upper.repeat(2)[:-1]),
    ]
    if law := trend.power_law:
        grid = np.linspace(0, trend.oldest, _CURVE_POINTS)
        # Repairs before the first unit was watched are in neither curve.
        expected = np.maximum(grid, trend.youngest) / law.scale.value
        series.append(
            Series(
                "Power law", grid, expected**law.shape.value - expected[0] ** law.shape.value, tone=Tone.RED
            )
        )
    return Chart(f"{name}: repairs by age", Axis(with_unit("Age", unit)), Axis("Repairs a unit"), series)
