"""The report on wear: the parts that are due first, then each measure's evidence."""

from collections.abc import Sequence

import numpy as np

from depotrcm.base.clock import today
from depotrcm.base.exhibits import Column, Exhibit, Note, Section, Table
from depotrcm.base.figures import counted, day
from depotrcm.base.progress import Progress
from depotrcm.project.models.wear import monthly_work, outlook, wear_of
from depotrcm.project.storage import Snapshot, about
from depotrcm.reports.paper import Report
from depotrcm.wear import (
    MeasureWear,
    Wear,
    assumption_exhibits,
    back_test_exhibits,
    first_due,
    headline,
    model_table,
    parts_table,
    rate_exhibits,
)

SAFE_LIFE = (
    "Lives count from each part's last reading. By the model, one part in twenty reaches the limit before its "
    "safe life ends, and half before their likely life does."
)
BY_MONTH = (
    "A part counts when it likely reaches the control limit, or when its safe life ends if that is sooner, and again "
    "after each usual life. What is overdue counts in the first month. Hours are those of the restoring task."
)


def wear_sections(snapshot: Snapshot, progress: Progress | None = None) -> list[Section]:
    if (wear := wear_of(snapshot, progress)) is None:
        return []
    on, measures = today(), list(wear.measures.values())
    seen = [outlook(snapshot, measure, on) for measure in measures]
    due = first_due(part for own in seen for part in own.parts(np.flatnonzero(own.in_service)))
    months = [table for measure in measures if (table := monthly_work(snapshot, measure, on))]
    sections = [Section("Wear", summary(wear))]
    sections += [Section("Remaining life", [Note(SAFE_LIFE), parts_table(due, wear.unit)])] * bool(due)
    sections += [Section("Wear by month", [Note(f"From {day(on)}. {BY_MONTH}"), *months])] * bool(months)
    return sections + evidence_sections(wear)


def wear_report(snapshot: Snapshot, progress: Progress) -> Report:
    project = about(snapshot)
    return Report(wear_sections(snapshot, progress), project.title, project.source)


def summary(wear: Wear) -> list[Exhibit]:
    leads = [Note(f"{own.name}: {headline(own)}", "lead") for own in wear.measures.values()]
    return [
        *leads,
        *(Note(text, "warning") for text in wear.warnings),
        model_table(list(wear.measures.values())),
    ]


def evidence_sections(wear: Wear) -> list[Section]:
    """Return each measure's rates, back-test and assumptions, and the readings that were not used."""
    sections = [
        Section(
            f"Rates - {own.name}",
            [
                *back_test_exhibits(own, chart=False),
                *rate_exhibits(own, chart=False),
                *assumption_exhibits(own, chart=bool(own.extrapolated.any())),
            ],
        )
        for own in wear.measures.values()
        if own.rate is not None
    ]
    unused = unused_table(list(wear.measures.values()))
    note = Note(f"{counted(len(unused.rows), 'reading')} not used.")
    return sections + [Section("Readings not used", [note, unused])] * bool(unused.rows)


def unused_table(measures: Sequence[MeasureWear]) -> Table:
    rows = []
    for measure in measures:
        whole, source = measure.whole, measure.whole.source
        for place, reason in measure.unused.items():
            origin = int(whole.places[place])
            part = f"{whole.asset[place]} {whole.position[place]}".strip()
            rows.append(
                (
                    source.sheet[origin],
                    int(source.row[origin]),
                    part,
                    measure.name,
                    float(source.value[origin]),
                    reason,
                )
            )
    return Table(
        "Readings not used", [*map(Column, ("Sheet", "Row", "Part", "Measure", "Value", "Reason"))], rows
    )
