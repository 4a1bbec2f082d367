"""The tables of a fit, the same in the window, the workbook and the terminal."""

from collections.abc import Callable, Sequence

from depotrcm.base.errors import InputError
from depotrcm.base.exhibits import Cell, Column, Table
from depotrcm.base.figures import figure, percent, rounded_down
from depotrcm.base.units import Unit, with_unit
from depotrcm.life.bounds.calculator import Calculator
from depotrcm.life.checks.goodness import Goodness
from depotrcm.life.repairs.trend import RepairTrend
from depotrcm.life.results import METHODS, Estimate, Fit

_BOUNDED = (Column("Quantity"), Column("Estimate", 5), Column("Lower bound", 5), Column("Upper bound", 5))


def _row(title: str, estimate: Estimate) -> list[Cell]:
    return [title, estimate.value, estimate.lower, estimate.upper]


def _titled(parameter: str) -> str:
    return parameter[:1].upper() + parameter[1:].replace("_", " ")


def estimates_table(fit: Fit, calculator: Calculator, unit: Unit | None, safe: float | None = None) -> Table:
    rows = [
        _row(
            with_unit(_titled(name), unit if fit.model.is_age(name) else None),
            estimate,
        )
        for name, estimate in fit.parameters.items()
    ]
    if fit.shape and (fit.model.distribution != "weibull" or fit.method == "weibayes"):
        rows.append(_row("Verdict's shape", fit.shape))
    rows.append(_row(with_unit("B10", unit), fit.b10))
    if safe is not None:
        rows.append([with_unit("Safe life", unit), rounded_down(safe, whole=False), None, None])
    questions: dict[str, Callable[[], Estimate]] = {
        "Median": lambda: calculator.b_life(0.5),
        "Mean": calculator.mean_life,
    }
    for title, answer in questions.items():
        try:
            rows.append(_row(with_unit(title, unit), answer()))
        except InputError:
            rows.append([with_unit(title, unit), None, None, None])
    return Table("Estimates", _BOUNDED, rows)


def ranking_table(fits: Sequence[Fit], unit: Unit | None) -> Table:
    first = next((fit.aicc for fit in fits if fit.aicc is not None), 0.0)
    columns = [
        Column("Model"), Column("ΔAICc", places=1), Column(with_unit("B10", unit), 4), Column("Lower", 4),
        Column("Upper", 4), Column("Parameters"), Column("Log-likelihood", places=2), Column("Method"),
    ]  # fmt: skip
    rows = [
        [
            fit.model.title, None if fit.aicc is None else fit.aicc - first, fit.b10.value, fit.b10.lower,
            fit.b10.upper, ", ".join(f"{name} {figure(v, 5)}" for name, v in fit.model.parameters.items()),
            fit.loglik, METHODS[fit.method],
        ]
        for fit in fits
    ]  # fmt: skip
    return Table("Models, best first", columns, rows)


def goodness_table(tests: Sequence[Goodness], level: float) -> Table:
    def result(test: Goodness) -> str:
        if test.statistic is None:
            return "Does not apply"
        return "Not run" if test.p is None else "Rejected" if test.rejects(level) else "Not rejected"

    columns = [
        Column("Test"), Column(f"At {percent(level)}"), Column("Statistic", 3), Column("Bootstrap p", places=3),
        Column("Textbook p (unreliable)", places=3), Column("Note"),
    ]  # fmt: skip
    rows = [[test.test, result(test), test.statistic, test.p, test.textbook_p, test.note] for test in tests]
    return Table("Goodness of fit", columns, rows)


def repairs_table(trend: RepairTrend, unit: Unit | None) -> Table:
    rows: list[list[Cell]] = [
        ["Laplace statistic", trend.laplace, None, None],
        ["Its p-value", trend.laplace_p, None, None],
        ["With bursts and seasons", trend.trend_p, None, None],
    ] * trend.timed
    if law := trend.power_law:
        rows += [
            _row("Power-law shape", law.shape),
            _row(with_unit("Power-law scale", unit), law.scale),
            _row(with_unit(f"MTBF at {figure(trend.oldest, 4)}", unit), law.mtbf),
        ]
    if trend.mtbf:
        rows.append(_row(with_unit("Overall MTBF", unit), trend.mtbf))
    return Table("Trend", _BOUNDED, rows)
