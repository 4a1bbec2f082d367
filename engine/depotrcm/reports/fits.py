"""The report of a project's fits: a line for each, the lives left out, and the evidence with its plots."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from depotrcm.base.assumptions import Assumption, assumption_notes
from depotrcm.base.exhibits import Cell, Column, Exhibit, Note, Section, Table
from depotrcm.base.progress import Progress
from depotrcm.base.units import Unit
from depotrcm.life.bounds.calculator import Calculator
from depotrcm.life.bounds.safe import safe_life
from depotrcm.life.checks.assumptions import assumptions_of
from depotrcm.life.checks.cases import Cases
from depotrcm.life.checks.caution import Caution
from depotrcm.life.plots.cautions import caution_chart
from depotrcm.life.plots.charts import probability_plot, repairs_plot
from depotrcm.life.repairs.trend import RepairTrend
from depotrcm.life.results import METHODS, Fit
from depotrcm.life.tables import estimates_table, repairs_table
from depotrcm.life.verdicts import (
    advice,
    bounds_source,
    how_fitted,
    repair_advice,
    repair_verdict,
    verdict,
)
from depotrcm.project.models.fits import (
    LEFT_OUT,
    AdoptedFit,
    Answer,
    Selection,
    Standing,
    adopted_fits,
    sample_of,
    standings,
)
from depotrcm.project.storage import Snapshot
from depotrcm.records.lives import Lives
from depotrcm.tables import without_flags

FIT_COLUMNS = (
    *map(Column, ("Component", "Failures", "Suspensions", "Model", "Method")),
    Column("Shape", 4), Column("Scale", 5), Column("B10", 4), Column("B10 lower", 4), Column("B10 upper", 4),
    Column("Safe life", 4), *map(Column, ("Unit", "Verdict", "State", "Notes")),
)  # fmt: skip
_MOST_UNADOPTED_PLOTS = 20


@dataclass(frozen=True)
class Doubt:
    """A fit's safe life and its cautions. `cases` are needed to draw those, and `adopted` holds their answers."""

    safe: float | None = None
    cautions: Sequence[Caution] = ()
    cases: Cases | None = None
    adopted: AdoptedFit | None = None
    assumptions: Sequence[Assumption] = ()

    def answer_to(self, caution: Caution) -> Answer | None:
        return self.adopted.answer_to(caution) if self.adopted else None


def fit_sections(snapshot: Snapshot, progress: Progress) -> list[Section]:
    """Return each adopted fit and, for a component with none, its maximum-likelihood Weibull or its repairs."""
    found = standings(snapshot, progress.part(0, 0.5))
    rows, cautions, plots, spare = [], [], list[Exhibit](), _MOST_UNADOPTED_PLOTS
    for done, standing in enumerate(found):
        progress.report(0.5 + done / len(found) / 2, f"Drawing {standing.name}")
        if adopted := adopted_fits(snapshot).get(standing.name):
            doubt, notes, exhibits = _of_adopted(snapshot, standing, adopted)
        else:
            doubt, notes, exhibits = _of_first_look(snapshot, standing, drawn=spare > 0)
            spare -= bool(exhibits)
        plots += exhibits
        cautions += [_caution_row(standing.name, caution, doubt) for caution in doubt.cautions]
        notes = [*(f"Caution: {caution.headline}." for caution in doubt.cautions), *notes]
        rows.append(
            [*_row(standing, doubt), "No fit" if standing.refusal else standing.state, " ".join(notes)]
        )
    columns = list(map(Column, ("Component", "Caution", "Cause and action", "Answer", "Answered on")))
    tables = [Table("Life fits", FIT_COLUMNS, rows), Table("Cautions on the fits", columns, cautions)]
    sections = [
        Section("Fits", tables[:1] * bool(rows)),
        Section("Cautions", tables[1:] * bool(cautions)),
        Section("Fit plots", plots),
        Section("Lives left out", _left_out(snapshot)),
    ]
    return [section for section in sections if section.exhibits]


def _of_adopted(
    snapshot: Snapshot, standing: Standing, adopted: AdoptedFit
) -> tuple[Doubt, list[str], list[Exhibit]]:
    doubt = Doubt(adopted.safe_life(), adopted.cautions, None, adopted)
    if adopted.from_book and standing.state == "Adopted":
        sample = sample_of(snapshot, adopted.selected)
        assumed = assumptions_of(
            adopted.fit, sample.group.lives, adopted.unit, adopted.cautions, sample.from_events
        )
        doubt = replace(doubt, cases=sample.cases if adopted.cautions else None, assumptions=assumed)
    state = {
        "Adopted, out of date": " Now out of date.",
        "Adopted, not checked": " Not checked for cautions.",
    }
    made, lives = adopted.provenance() + state.get(standing.state, ""), Lives.unpacked(adopted.lives)
    exhibits = fit_exhibits(
        standing.name, adopted.judged, lives, adopted.unit, adopted.calculator, made, doubt
    )
    return doubt, [adopted.provenance(), *map(without_flags, adopted.fit.warnings)], exhibits


def _of_first_look(
    snapshot: Snapshot, standing: Standing, drawn: bool
) -> tuple[Doubt, list[str], list[Exhibit]]:
    name, fit, trend, unit = standing.name, standing.fit, standing.trend, standing.unit
    sample = sample_of(snapshot, Selection(component=name))
    notes, lives = list(map(without_flags, sample.warnings(standing.cautions))), sample.group.lives
    if trend:
        return Doubt(), [*notes, *trend.warnings], repair_exhibits(name, trend, unit) if drawn else []
    if not fit:
        return Doubt(), [*notes, standing.refusal], []
    doubt = Doubt(
        safe_life(fit, lives),
        standing.cautions,
        sample.cases if drawn and standing.cautions else None,
        assumptions=assumptions_of(fit, lives, unit, standing.cautions, sample.from_events),
    )
    made = f"{how_fitted(fit, unit)} Not adopted."
    exhibits = fit_exhibits(name, fit, lives, unit, Calculator.of(fit, lives), made, doubt) if drawn else []
    return doubt, [*notes, *fit.warnings], exhibits


def _caution_row(name: str, caution: Caution, doubt: Doubt) -> list[Cell]:
    answer = doubt.answer_to(caution)
    return [
        name,
        caution.label,
        caution.text,
        answer.text if answer else "Unanswered",
        answer.on if answer else None,
    ]


def _row(standing: Standing, doubt: Doubt) -> list[Cell]:
    counts: list[Cell] = [standing.name, standing.failures, standing.suspensions]
    if fit := standing.fit:
        parameters, b10 = fit.model.parameters, fit.b10
        return [
            *counts, fit.model.title, METHODS[fit.method], parameters.get("shape"), parameters.get("scale"),
            b10.value, b10.lower, b10.upper, doubt.safe, standing.unit, standing.finding,
        ]  # fmt: skip
    law = standing.trend and standing.trend.power_law
    model: list[Cell] = ["Power law", METHODS["mle"], law.shape.value, law.scale.value] if law else [None] * 4
    return [*counts, *model, *[None] * 4, standing.unit, standing.finding if standing.trend else None]


def fit_exhibits(
    name: str, fit: Fit, lives: Lives, unit: Unit | None, calculator: Calculator, made: str, doubt: Doubt
) -> list[Exhibit]:
    """Return the plot with the verdict, how the fit was `made`, its warnings, its estimates and its cautions."""
    chart, cautions = probability_plot(name, fit, lives, unit, calculator), doubt.cautions
    exhibits: list[Exhibit] = [
        # A printed page breaks before a chart, so the chart leads and its title gives the answer.
        replace(chart, title=f"{name}: {verdict(fit, unit, cautions)}"),
        Note(f"{advice(fit, unit, cautions)} {made} {bounds_source(fit)}"),
        *(Note(without_flags(warning), "warning") for warning in fit.warnings),
        replace(estimates_table(fit, calculator, unit, doubt.safe), title=f"{name}: estimates"),
        *assumption_notes(f"the safe life of {name}", doubt.assumptions),
    ]
    for caution in cautions:
        if doubt.cases:
            chart = caution_chart(caution, doubt.cases, fit)
            exhibits.append(replace(chart, title=f"{name}: {chart.title}"))
        exhibits.append(Note(f"{caution.text} {doubt.answer_to(caution) or 'Unanswered.'}", "warning"))
    return exhibits


def repair_exhibits(name: str, trend: RepairTrend, unit: Unit | None) -> list[Exhibit]:
    title = f"{name}: {repair_verdict(trend, unit)}"
    return [
        replace(repairs_plot(name, trend, unit), title=title) if trend.timed else Note(title, "lead"),
        Note(repair_advice(trend, unit)),
        repairs_table(trend, unit),
    ]


def _left_out(snapshot: Snapshot) -> list[Exhibit]:
    """List those left out now, and those that an adopted fit still leaves out though they have been put back."""
    lives = [(name, life) for name, document in snapshot[LEFT_OUT].items() for life in document.lives]
    lives += [
        (each.selected.component, life) for each in adopted_fits(snapshot).values() for life in each.left_out
    ]
    rows: list[list[Cell]] = [[name, life.life, life.reason, life.on] for name, life in dict.fromkeys(lives)]
    columns = list(map(Column, ("Component", "Life", "Reason", "Left out on")))
    return [Table("Lives left out of the fits", columns, rows)] if rows else []
