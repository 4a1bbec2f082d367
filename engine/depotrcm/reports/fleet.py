"""The fleet's reports: compliance, and each vehicle's maintenance history."""

from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np

from depotrcm.base import figures
from depotrcm.base.clock import today
from depotrcm.base.exhibits import Axis, Cell, Chart, Column, Exhibit, Note, Section, Series, Table, Tone
from depotrcm.base.figures import counted, exact, percent
from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import Logbook, Recorded, logbooks
from depotrcm.project.operations.due import Compliance, DueList, compliance, due_list
from depotrcm.project.programme import in_force, issued_editions
from depotrcm.project.storage import Snapshot
from depotrcm.records.work import Work
from depotrcm.reports.due import morning_section, paper
from depotrcm.reports.paper import Report, SignedSection, TitleBlock
from depotrcm.tables import key_of

_DAY_ZERO = date(1970, 1, 1)
_MOST_SHEETS = 100


def compliance_exhibits(found: Compliance, due: DueList) -> list[Exhibit]:
    months = [month for month in found.months if month.share is not None]
    if not months:
        return [
            Note("No completion can be measured yet: that takes an earlier one of the same tasks.", "lead")
        ]
    in_time, late = sum(month.in_time for month in months), len(found.late)
    held = (
        "the revision then in force" if due.edition.number else "the draft, since no revision has been issued"
    )
    exhibits: list[Exhibit] = [
        Note(f"{exact(in_time)} of {counted(in_time + late, 'completion')} came within the limits "
             f"({_share(in_time, late)}). {exact(late)} came late.", "lead"),
        Note(f"Each is held to {held}. A visit that includes shorter packages is a completion of each."),
    ]  # fmt: skip
    if waiting := due.counts["overdue"] + due.counts["unknown"]:
        exhibits.append(
            Note(
                f"Not counted, since not yet done: {counted(waiting, 'job')} now overdue or unknown.",
                "warning",
            )
        )
    shares = Series(
        "Within the limits", [(m.first - _DAY_ZERO).days for m in months], [m.share or 0 for m in months]
    )
    by_month = [(f"{m.first:%Y-%m}", m.in_time, m.late, m.share, m.unknown) for m in reversed(found.months)]
    counts = [
        Column("Month"),
        Column("In time"),
        Column("Late"),
        Column("Compliance", places=1, percent=True),
    ]
    overruns = [
        (
            each.date,
            each.vehicle,
            each.package,
            str(each.limit),
            each.km_over,
            each.days_over,
            "Estimated" * each.estimated,
        )
        for each in reversed(found.late)
    ]
    named = [
        *map(Column, ("Done", "Vehicle", "Package", "Limit")),
        Column("km over", places=0),
        Column("Days over"),
    ]
    return [
        *exhibits,
        Chart(
            "Compliance by month",
            Axis("Month", start=_DAY_ZERO),
            Axis("Within the limits", percent=True),
            [shares],
        ),
        Table("By month", [*counts, Column("Not measurable")], by_month),
        *([Table("Late completions", [*named, Column("Distance")], overruns)] if overruns else []),
    ]


def _share(in_time: int, late: int) -> str:
    """It is rounded down, so that one late completion never shows as 100%."""
    return percent(1000 * in_time // (in_time + late) / 1000, 4)


def findings_text(work: Work, names: Mapping[str, str]) -> str:
    """Return the defects, readings and notes of an entry's tasks, and then its own note. `names` go by task id."""
    titles = dict(zip(work.scope.tasks, work.scope.titles, strict=True)) if work.scope else {}
    said: dict[str, list[str]] = {}
    for finding in work.findings:
        value = "" if finding.value is None else exact(finding.value)
        words = ["defect" * (finding.outcome == "defect found"), value, finding.note]
        if any(words) or (finding.position and len(titles) == 1):
            place = f"position {finding.position}" * bool(finding.position)
            said.setdefault(finding.task, []).append(" ".join(filter(None, [place, *words])))
    parts = [f"{titles.get(task, task)} – {'; '.join(own)}" for task, own in said.items()]
    for undone in work.undone:
        where = f" at position {undone.position}" if undone.position else ""
        why = f" ({undone.reason})" if undone.reason else ""
        parts.append(f"Not done{where}: {names.get(undone.task) or titles.get(undone.task, 'a task')}{why}")
    return ". ".join(filter(None, [*parts, work.note]))


def source_text(work: Work) -> str:
    return f"{work.source}: {work.sheet}, row {work.row}" if work.row else work.source


def task_titles(snapshot: Snapshot) -> dict[str, str]:
    """Return the title of every task that the programme has or had, by id."""
    editions = [*issued_editions(snapshot), in_force(snapshot)]
    return {key: line.title for edition in editions for key, line in edition.tasks.items()}


def history_table(entries: Sequence[Recorded], names: Mapping[str, str], vehicle: str | None = None) -> Table:
    """An entry that was corrected or struck out is listed with what it said."""
    titles = [
        Column("Date"),
        Column("Odometer, km", places=0),
        *map(Column, ("Work", "Result", "Findings and notes")),
    ]
    rows: list[Sequence[Cell]] = []
    for _, work, struck, stamp in entries:
        name = work.scope.name if work.scope else "Odometer reading"
        source = (
            f"No longer counts, from {figures.day(struck.on)}: {struck.reason}"
            if struck
            else source_text(work)
        )
        revision = str(work.scope.revision or "Draft") if work.scope else ""
        cells = (
            work.date,
            work.odometer,
            f"{name} (struck out)" if struck else name,
            work.result,
            findings_text(work, names),
        )
        rows.append((*([vehicle] if vehicle else []), *cells, work.by, revision, source, str(stamp)))
    return Table(
        "History",
        [
            *[Column("Vehicle")] * bool(vehicle),
            *titles,
            *map(Column, ("Done by", "Revision", "Source", "Recorded")),
        ],
        rows,
    )


def odometer_chart(book: Logbook) -> Chart:
    meter = book.odometer
    series = [
        Series("Readings", meter.days, meter.km),
        Series("Work done", book.day, book.km, "points", Tone.GREEN),
    ]
    if (
        len(meter.days)
        and meter.expected is not None
        and (ahead := (today() - _DAY_ZERO).days - meter.days[-1]) > 0
    ):
        ends = meter.days[-1] + np.array([0, ahead])
        series.append(Series("Estimated", ends, meter.on(ends), "dashed", Tone.ORANGE))
    title = "Distance across the odometers, km" if meter.offset else "Odometer, km"
    return Chart(
        f"Vehicle {book.name}", Axis("Date", start=_DAY_ZERO), Axis(title), series if len(meter.days) else []
    )


def _history_section(book: Logbook, names: Mapping[str, str]) -> Section:
    vehicle, last = book.vehicle, book.last_reading
    dates = (("In service", vehicle.in_service), ("Stored", vehicle.stored), ("Withdrawn", vehicle.withdrawn))
    facts = [f"{word} {figures.day(day)}" for word, day in dates if day]
    facts += [f"{exact(round(last[1]))} km on {figures.day(last[0])}"] if last else []
    block = TitleBlock(f"Maintenance history of vehicle {book.name}", tuple(facts))
    return SignedSection(f"Vehicle {book.name}", [history_table(book.history(), names)], block)


def _scopes_section(books: Sequence[Logbook]) -> list[Section]:
    scopes = {key: scope for book in books for key, scope in book.scopes.items() if scope.package}
    rows = [
        (scope.name, str(scope.revision or "Draft"), title)
        for scope in sorted(scopes.values(), key=lambda scope: (scope.revision or 0, scope.package))
        for title in (scope.titles if scope.whole else ["; ".join(scope.titles)])
    ]
    table = Table(
        "What each package held when it was done", [*map(Column, ("Work", "Revision", "Task"))], rows
    )
    return [Section("Tasks done", [table])] if rows else []


def history_report(snapshot: Snapshot, progress: Progress, vehicle: str | None = None) -> Report:
    """Return one vehicle's history, or every vehicle's: a sheet each, or one list for a large fleet."""
    books = [book for key, book in logbooks(snapshot).items() if vehicle is None or key == key_of(vehicle)]
    sections, rows = list[Section](), list[Sequence[Cell]]()
    names = task_titles(snapshot)
    for done, book in enumerate(books):
        progress.report(done / len(books), f"Listing vehicle {book.name}")
        if len(books) <= _MOST_SHEETS:
            sections.append(_history_section(book, names))
        else:
            rows += history_table(book.history(), names, vehicle=book.name).rows
    if not sections:
        sections = [
            Section(
                "Maintenance history", [Table("History", history_table([], names, vehicle=" ").columns, rows)]
            )
        ]
    return paper(snapshot, [*sections, *_scopes_section(books)])


def compliance_report(snapshot: Snapshot, progress: Progress) -> Report:
    due = due_list(snapshot)
    exhibits = compliance_exhibits(compliance(snapshot, progress), due)
    return paper(
        snapshot, [SignedSection("Compliance", exhibits, TitleBlock("Compliance")), morning_section(due)]
    )
