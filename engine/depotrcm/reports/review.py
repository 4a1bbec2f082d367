"""The review of the intervals as tables."""

from collections.abc import Sequence

from depotrcm.base.exhibits import Cell, Column, Exhibit, Note, Section, Table
from depotrcm.base.progress import Progress
from depotrcm.project.assurance.review import Review, Stubborn, review_intervals
from depotrcm.project.operations.checks import ELSEWHERE, NO_FAILURE, FailureKind
from depotrcm.project.storage import Snapshot
from depotrcm.reports.programme_tasks import columns

MEANINGS = {ELSEWHERE: "A mode that the worksheet lacks", NO_FAILURE: "Found in time, so no failure"}


def advice_table(review: Review, reasons: bool = False) -> Table:
    """Return a row for each task. With `reasons`, the last column says why, and not only what is needed."""
    rows: list[Sequence[Cell]] = []
    for each in review.advice:
        entry, opinion = each.entry, each.opinion
        rows.append((
            opinion.verdict.capitalize(), entry.number, entry.item_name, entry.task.description, entry.class_name,
            str(each.present.issued), str(opinion.interval), each.hours, each.saved,
            review.standings.get(entry.task.id, ""),
            f"{opinion.why} {opinion.need}".strip() if reasons else opinion.need or opinion.source,
        ))  # fmt: skip
    titles = columns("Verdict", "No.", "Item", "Task", "Class", "Interval", "Suggested")
    hours = [Column("Hours a year", 3), Column("Hours saved", 2)]
    return Table(
        "The tasks",
        [*titles, *hours, Column("Proposal"), Column("Why" if reasons else "Rests on, or needs")],
        rows,
    )


def kinds_table(kinds: Sequence[FailureKind], title: str) -> Table:
    rows = [(kind.component, kind.name or "Not described", kind.count, _meaning(kind)) for kind in kinds]
    return Table(title, columns("Component", "In the fault book", "Failures", "In the worksheet"), rows)


def _meaning(kind: FailureKind) -> str:
    if kind.mode:
        return kind.mode.name
    return MEANINGS.get(kind.meaning) or (
        "Not covered: say which mode" if kind.modes else "Not covered: no mode"
    )


def stubborn_table(modes: Sequence[Stubborn]) -> Table:
    rows = [
        (
            first.item_name, first.mode.name if first.mode else "", each.last_year, each.year_before, each.failures,
            "; ".join(entry.task.description for entry in each.entries),
        )
        for each in modes
        for first in each.entries[:1]
    ]  # fmt: skip
    titles = columns("Item", "Failure mode", "Last year", "Year before", "In all", "Its tasks")
    return Table("Failures that go on in spite of a task", titles, rows)


def review_section(snapshot: Snapshot, progress: Progress) -> Section:
    review = review_intervals(snapshot, progress)
    return Section("Review", [Note(review.headline, "lead"), *_tables(review)])


def _tables(review: Review) -> list[Exhibit]:
    tables = (
        advice_table(review, reasons=True),
        kinds_table(review.uncovered, "Failures that no failure mode covers"),
        stubborn_table(review.stubborn),
    )
    return [table if table.rows else Note(f"{table.title}: none.") for table in tables]
