"""The tables and charts of a simulation, and of two scenarios side by side."""

from collections.abc import Sequence
from dataclasses import replace

from depotrcm.base import figures
from depotrcm.base.exhibits import Axis, Cell, Chart, Column, Exhibit, Note, Section, Series, Table, Tone
from depotrcm.studies.fleet_plan.outcome import Outcome
from depotrcm.studies.fleet_plan.simulation import Forecast, Spread

_SHARE, _AMOUNT = Column("", places=1, percent=True), Column("", places=0)
_PERCENTILES = ("mean", "5%", "median", "95%")


def _months(forecast: Forecast) -> list[str]:
    return [*(f"{month:%Y-%m}" for month in forecast.months), "Whole period"]


def _figures(spread: Spread, month: int) -> list[Cell]:
    return [spread.mean[month], spread.p5[month], spread.p50[month], spread.p95[month]]


def _columns(name: str, style: Column) -> list[Column]:
    return [replace(style, title=f"{name}, {part}") for part in _PERCENTILES]


def _chart(title: str, axis: Axis, forecast: Forecast, spreads: dict[str, Spread]) -> Chart:
    start = forecast.months[0]
    days = [(month - start).days for month in forecast.months]
    series = []
    for index, (name, spread) in enumerate(spreads.items()):
        band = ""
        series += [
            Series(band, days, spread.p5[:-1], "band", Tone.nth(index), spread.p95[:-1]),
            Series(name, days, spread.mean[:-1], "line" if len(days) > 1 else "points", Tone.nth(index)),
        ]
    return Chart(f"{title}: mean, and 5% to 95% of runs", Axis("Month", start=start), axis, series)


def simulation_section(forecast: Forecast) -> Section:
    months, available, jobs = list(enumerate(_months(forecast))), forecast.availability, forecast.overdue_jobs
    lead = (
        f"Over {figures.counted(forecast.runs, 'run')}, availability is {figures.percent(available.mean[-1])} "
        f"({figures.percent(available.p5[-1])} to {figures.percent(available.p95[-1])} in 9 runs of 10). "
        f"The chance of overdue work is {figures.percent(forecast.overdue_chance[-1])}, "
        f"with {figures.figure(jobs.mean[-1])} overdue jobs on average."
    )
    advice = Note(
        "The plan keeps its dates, so a visit on its last day goes overdue if the vehicle runs a little further "
        "or a repair takes its hours. A margin of a few days makes that rarer."
    )
    tables = [
        Table(
            "Availability and overdue work",
            [
                Column("Month"),
                *_columns("Available", _SHARE),
                Column("Chance of overdue", places=0, percent=True),
                *_columns("Overdue jobs", Column("", digits=3)),
            ],
            [
                [name, *_figures(available, m), forecast.overdue_chance[m], *_figures(jobs, m)]
                for m, name in months
            ],
        ),
        Table(
            "Load, with repairs",
            [
                Column("Resource"),
                Column("Month"),
                Column("Capacity, h", places=0),
                *_columns("Hours", _AMOUNT),
            ],
            [
                [load.resource, name, load.capacity[m], *_figures(load.hours, m)]
                for load in forecast.load
                for m, name in months
            ],
        ),
        Table(
            "Cost",
            [Column("Month"), *_columns("Cost", _AMOUNT)],
            [[name, *_figures(forecast.cost, m)] for m, name in months],
        ),
    ]
    charts = [
        _chart("Availability by month", Axis("Available", percent=True), forecast, {"Available": available}),
        _chart(
            "Load by month", Axis("Hours"), forecast, {load.resource: load.hours for load in forecast.load}
        ),
    ]
    return Section(
        "Simulation", [Note(lead, "lead"), *[advice] * (forecast.overdue_chance[-1] > 0.2), *charts, *tables]
    )


def spares_section(forecast: Forecast) -> Section:
    needed = _columns("Needed", Column("", digits=4))
    totals = Table(
        "Parts needed in the whole period",
        [
            Column("Part"),
            Column("Fitted"),
            Column("First failures", digits=4),
            Column("Renewals"),
            *needed,
        ],
        [[s.part, s.fitted, s.first_failures, s.planned, *_figures(s.needed, -1)] for s in forecast.spares],
    )
    monthly = Table(
        "Parts needed by month",
        [Column("Part"), Column("Month"), *needed],
        [
            [s.part, name, *_figures(s.needed, m)]
            for s in forecast.spares
            for m, name in enumerate(_months(forecast)[:-1])
        ],
    )
    varied, exact = ([s.part for s in forecast.spares if s.varied is wanted] for wanted in (True, False))
    note = Note(
        "The 95% figure is enough in 19 runs of 20. First failures are those of the parts fitted today, given their "
        "ages. Parts needed also count planned renewals, and the failures of replacements."
        + f" The figures allow for the uncertainty of the fit for {figures.some(varied)}." * bool(varied)
        + f" The life model is taken as exact for {figures.some(exact)}." * bool(exact)
    )
    chart = _chart(
        "Parts needed each month", Axis("Parts"), forecast, {s.part: s.needed for s in forecast.spares[:6]}
    )
    return Section("Spares forecast", [note, totals, chart, monthly])


def _measures(outcome: Outcome) -> dict[str, float]:
    measures = {
        "Visits": len(outcome.visits),
        "Workshop hours": outcome.hours,
        "Lower bound, h": outcome.lower_bound,
        "Overdue jobs in the plan": outcome.overdue,
    }
    if forecast := outcome.forecast:
        measures |= {
            "Availability, mean, %": 100 * forecast.availability.mean[-1],
            "Availability, 5th percentile, %": 100 * forecast.availability.p5[-1],
            "Chance of overdue work, %": 100 * forecast.overdue_chance[-1],
        }
        spreads = {"Overdue jobs": forecast.overdue_jobs, "Cost": forecast.cost}
        spreads |= {f"Hours of {load.resource}": load.hours for load in forecast.load}
        spreads |= {f"Spares of {spares.part}": spares.needed for spares in forecast.spares}
        for name, spread in spreads.items():
            measures |= {f"{name}, mean": spread.mean[-1], f"{name}, 95th percentile": spread.p95[-1]}
    return measures


def comparison(plan: Outcome, other: Outcome, name: str) -> Table:
    ours, theirs = _measures(plan), _measures(other)
    rows: list[Sequence[Cell]] = [
        [
            key,
            ours.get(key),
            theirs.get(key),
            theirs[key] - ours[key] if key in ours and key in theirs else None,
        ]
        for key in ours | theirs
    ]
    columns = [Column("Figure"), *(Column(title, places=1) for title in ("This plan", name, "Change"))]
    return Table("Side by side", columns, rows)


def scenario_section(plan: Outcome, other: Outcome, name: str) -> Section:
    lead = (
        f"{name} takes {figures.figure(other.hours, 6)} h with {figures.counted(other.overdue, 'job')} overdue, "
        f"against this plan's {figures.figure(plan.hours, 6)} h with {figures.exact(plan.overdue)}."
    )
    exhibits: list[Exhibit] = [Note(lead, "lead")]
    exhibits += [Note(f"{name}: {text}", "warning") for text in other.warnings if text not in plan.warnings]
    exhibits.append(comparison(plan, other, name))
    if (ours := plan.forecast) and (theirs := other.forecast):
        for title, axis, first, second in (
            ("Availability", Axis("Available", percent=True), ours.availability, theirs.availability),
            ("Overdue jobs", Axis("Jobs"), ours.overdue_jobs, theirs.overdue_jobs),
            ("Cost", Axis("Cost"), ours.cost, theirs.cost),
        ):
            exhibits.append(_chart(f"{title} by month", axis, ours, {"This plan": first, name: second}))
    return Section("Scenarios", exhibits)
