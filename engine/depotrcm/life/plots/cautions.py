"""The plot that shows the cause of each caution."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from depotrcm.base.exhibits import Axis, Chart, Series, Tone
from depotrcm.base.figures import day, quantity
from depotrcm.base.progress import Progress
from depotrcm.base.units import Unit, with_unit
from depotrcm.life.checks.cases import EPOCH, Cases
from depotrcm.life.checks.caution import Caution, Kind
from depotrcm.life.checks.parts import fitting_days, groups_in, vehicle_counts
from depotrcm.life.checks.shapes import Rivals, cases_of_modes
from depotrcm.life.checks.timing import MONTHS, monthly_counts
from depotrcm.life.fitting.empirical import kaplan_meier
from depotrcm.life.fitting.ranks import thinned, weibull_paper
from depotrcm.life.models.catalogue import Distribution, Weibull
from depotrcm.life.plots.charts import plotted_failures
from depotrcm.life.results import Fit
from depotrcm.records.lives import Lives

_MOST_SETS = 8


class Layer(NamedTuple):
    """Failures as points, or a model as a line, or both in one colour."""

    name: str
    lives: Lives | None
    model: Distribution | None


def on_weibull_paper(title: str, layers: Sequence[Layer], unit: Unit | None) -> Chart:
    layers, any_model = layers[:_MOST_SETS], Weibull(shape=1, scale=1e300)
    points = [
        plotted_failures(model or any_model, lives, 300) if lives and lives.failures else None
        for _, lives, model in layers
    ]
    drawn = [each for each in points if each and len(each.ages)]
    if not drawn:
        return Chart(title, Axis(with_unit("Age", unit)), Axis("Share failed"), [])
    ages, shares = (np.concatenate([each[part] for each in drawn]) for part in (0, 1))
    x, y = (
        (float(ages.min()) / 1.3, float(ages.max()) * 1.3),
        (float(shares.min()) / 2, (1 + float(shares.max())) / 2),
    )
    grid, series = np.geomspace(*x, 200), []
    for place, ((name, _, model), failures) in enumerate(zip(layers, points, strict=True)):
        if model:
            line = model.unreliability(grid)
            inside = (line >= y[0]) & (line <= y[1])
            series.append(Series("" if failures else name, grid[inside], line[inside], tone=Tone.nth(place)))
        if failures:
            series.append(Series(name, failures.ages, failures.shares, "points", Tone.nth(place)))
    paper = Axis("Share failed", y, percent=True, paper=weibull_paper)
    return Chart(title, Axis(with_unit("Age", unit), x, log=True), paper, series)


def caution_chart(caution: Caution, cases: Cases, fit: Fit) -> Chart:
    """Return the plot of a caution that was found in `cases`."""
    if caution.kind not in _CHARTS:
        return on_weibull_paper(
            "The lives as they are recorded", [Layer("Failures", cases.lives, cases.weibull)], cases.unit
        )
    return _CHARTS[caution.kind](caution, cases, fit)


def _apart(title: str, sets: dict[str, Cases], unit: Unit | None) -> Chart:
    return on_weibull_paper(
        title, [Layer(name, each.lives, each.weibull) for name, each in sets.items()], unit
    )


def _group(caution: Caution, cases: Cases, _: Fit) -> Chart:
    sets = {name: cases.only(chosen) for name, chosen in sorted(groups_in(cases, caution.names[0]).items())}
    return _apart(f"Lives by {caution.names[0]}", sets, cases.unit)


def _vehicle(caution: Caution, cases: Cases, _: Fit) -> Chart:
    table = vehicle_counts(cases)
    others, most = (
        table.drop(index=list(caution.names), errors="ignore"),
        float(table["expected"].max()) * 1.05,
    )
    series = [Series("Its fair share", [0, most], [0, most], "dashed", Tone.GREY)]
    for place, (name, rows) in enumerate(
        [("Other vehicles", others), *((n, table.loc[[n]]) for n in caution.names)]
    ):
        expected, failed = rows["expected"].to_numpy(), rows["failed"].to_numpy()
        series.append(
            Series(
                name, expected, failed, "points", Tone.nth(place + 2 * bool(place)), details=list(rows.index)
            )
        )
    return Chart(
        "Failures of each vehicle", Axis("Failures to expect from its parts' ages"), Axis("Failures"), series
    )


def _date(caution: Caution, cases: Cases, _: Fit) -> Chart:
    assert caution.since
    since = fitting_days(cases) >= (caution.since - EPOCH).days
    sets = {"Fitted earlier": cases.only(~since), f"Fitted since {day(caution.since)}": cases.only(since)}
    return _apart("Lives by the date of fitting", sets, cases.unit)


def _repeats(_: Caution, cases: Cases, fit: Fit) -> Chart:
    layers = [
        Layer("Not after a repair", cases.lives.only(~cases.after_repair), None),
        Layer("After a repair", cases.lives.only(cases.after_repair), None),
        Layer(fit.model.title, None, fit.model),
    ]
    return on_weibull_paper("Lives after a repair, and the others", layers, cases.unit)


def _season(caution: Caution, cases: Cases, _: Fit) -> Chart:
    observed, expected = monthly_counts(cases) or (np.zeros(12), np.zeros(12))
    months = np.arange(1.0, 13.0)
    series = [
        Series("Failures", months, observed, "bars", details=MONTHS),
        Series("Expected from age alone", months, expected, tone=Tone.RED, details=MONTHS),
    ]
    return Chart("Failures by month", Axis("Month (1 is January)", (0.4, 12.6)), Axis("Failures"), series)


def _modes(_: Caution, cases: Cases, __: Fit) -> Chart:
    return _apart("Lives by failure mode", cases_of_modes(cases), cases.unit)


def _models(caution: Caution, cases: Cases, fit: Fit) -> Chart:
    rivals, layers = Rivals(cases, Progress()), [Layer("Failures", cases.lives, None)]
    layers.append(Layer(fit.model.title, None, fit.model))
    if caution.model == "mixture" and rivals.mixture:
        layers.append(Layer(rivals.mixture.model.title, None, rivals.mixture.model))
    elif caution.model and (better := rivals.plain.get(caution.model)):
        layers.append(Layer(better.title, None, better))
    return on_weibull_paper("The failures against the model", layers, cases.unit)


def _reach(caution: Caution, cases: Cases, fit: Fit) -> Chart:
    if caution.age is None:
        return _models(caution, cases, fit)
    known, beyond = np.linspace(0, caution.age, 60), np.linspace(caution.age, 1.2 * fit.b10.value, 60)
    survival, oldest = kaplan_meier(cases.lives), float(cases.ages.max())
    kept = thinned(len(survival.ages), 300)
    failed = np.append(0.0, 1 - survival.reliability[kept])
    ages = np.concatenate([[0.0], survival.ages[kept], [max(oldest, survival.ages.max(initial=0.0))]])
    series = [
        Series("The lives", ages, np.append(failed, failed[-1]), "steps"),
        Series(fit.model.title, known, fit.model.unreliability(known), tone=Tone.RED),
        Series("The model alone", beyond, fit.model.unreliability(beyond), "dashed", Tone.RED),
        Series("B10", [fit.b10.value], [0.1], "points", Tone.GREEN),
    ]
    title = f"The data speak up to {quantity(caution.age, cases.unit)}"
    return Chart(title, Axis(with_unit("Age", cases.unit)), Axis("Share failed", percent=True), series)


def _condition(_: Caution, cases: Cases, fit: Fit) -> Chart:
    worn = cases.only(np.ones(len(cases.lives), bool), cases.lives.counting_worn(as_failures=True))
    layers = [
        Layer("If they were sound", cases.lives, fit.model),
        Layer("If they were worn", worn.lives, worn.weibull),
    ]
    return on_weibull_paper("The lives, by what the changed parts were", layers, cases.unit)


def _late(caution: Caution, cases: Cases, _: Fit) -> Chart:
    assert caution.since
    since = cases.fitted >= (caution.since - EPOCH).days
    sets = {"On a vehicle before the first row": cases.only(~since), "Fitted since": cases.only(since)}
    return _apart(f"Lives before and since {day(caution.since)}", sets, cases.unit)


_CHARTS: dict[Kind, Callable[[Caution, Cases, Fit], Chart]] = {
    "group": _group, "vehicle": _vehicle, "date": _date, "repeats": _repeats, "season": _season, "modes": _modes,
    "mixture": _models, "misfit": _models, "extrapolated": _reach, "condition": _condition, "late": _late,
}  # fmt: skip
