"""Sets of lives, or of repairs, side by side: a finding, one plot and a table."""

from collections.abc import Sequence
from dataclasses import replace

from depotrcm.base.exhibits import Cell, Chart, Column, Exhibit, Note, Table, Tone
from depotrcm.base.figures import figure
from depotrcm.base.progress import Progress
from depotrcm.base.units import Unit, with_unit
from depotrcm.life.checks.comparison import difference_p
from depotrcm.life.fitting.fitter import Fitter
from depotrcm.life.plots.charts import probability_plot, repairs_plot
from depotrcm.life.repairs.trend import RepairTrend
from depotrcm.life.results import COMPOUND, FitOptions, NoFit
from depotrcm.life.verdicts import finding, repair_finding
from depotrcm.records.lives import Lives

_LEVEL = 0.05


def lives_compared(
    named: Sequence[tuple[str, Lives]],
    options: FitOptions,
    unit: Unit | None,
    progress: Progress,
    independent: bool = True,
) -> list[Exhibit]:
    """Fit two sets alike. Unless they are `independent`, which modes of the same parts are not, nothing is tested."""
    if options.distribution in ("gamma", "weibull3", *COMPOUND):
        # These have a paper of their own for each fit, or need more than the lives.
        options = options.but(distribution="weibull")
    charts, refusals, rows = [], [], list[list[Cell]]()
    for name, lives in named:
        try:
            fitted = Fitter(lives, progress).fitted(options)
        except NoFit as error:
            refusals.append(Note(f"{name}: {error}", "warning"))
            continue
        fit, b10 = fitted.fit, fitted.fit.b10
        charts.append((name, probability_plot(name, fit, lives, unit, fitted.calculator)))
        shape = fit.shape.value if fit.shape else None
        rows.append(
            [name, fit.failures, fit.suspensions, finding(fit), shape, b10.value, b10.lower, b10.upper]
        )
    lead = [Note(_difference(difference_p(named[0][1], named[1][1])), "lead")] if independent else []
    if not charts:
        return [*lead, *refusals]
    columns = [
        *map(Column, ("Lives", "Failures", "Suspensions", "Verdict")), Column("Weibull shape", 3),
        Column(with_unit("B10", unit), 4), Column("Lower", 4), Column("Upper", 4),
    ]  # fmt: skip
    return [*lead, *refusals, _overlay("Probability plot", charts), Table("Compared", columns, rows)]


def _difference(p: float | None) -> str:
    if p is None:
        return "The log-rank test needs failures at exact ages. Compare the bounds."
    value = f"p < {figure(0.001)}" if p < 0.001 else f"p = {figure(p, 2)}"
    return f"{'Their lives differ' if p <= _LEVEL else 'These lives show no clear difference'} (log-rank {value})."


def repairs_compared(named: Sequence[tuple[str, RepairTrend]], unit: Unit | None) -> list[Exhibit]:
    charts = [(name, repairs_plot(name, trend, unit)) for name, trend in named if trend.timed]
    rows: list[list[Cell]] = [
        [name, trend.units, trend.repairs, repair_finding(trend), trend.mtbf.value if trend.mtbf else None]
        for name, trend in named
    ]
    columns = [*map(Column, ("Component", "Units", "Repairs", "Verdict")), Column(with_unit("MTBF", unit), 4)]
    return [_overlay("Mean cumulative function", charts), Table("Compared", columns, rows)]


def _overlay(title: str, charts: Sequence[tuple[str, Chart]]) -> Chart:
    """Return named charts on one pair of axes, a colour each."""

    def widest(spans: list[tuple[float, float] | None]) -> tuple[float, float] | None:
        ends = [end for span in spans if span for end in span]
        return (min(ends), max(ends)) if ends else None

    series = [
        replace(each, name=f"{name}: {each.name}" if each.style == "line" else "", tone=Tone.nth(place))
        for place, (name, chart) in enumerate(charts)
        for each in chart.series
        if each.name != "B10"
    ]
    x = replace(charts[0][1].x, span=widest([chart.x.span for _, chart in charts]))
    y = replace(charts[0][1].y, span=widest([chart.y.span for _, chart in charts]))
    return Chart(title, x, y, series)
