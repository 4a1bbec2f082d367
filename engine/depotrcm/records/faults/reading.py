"""Books of cells to a fault log, whichever shape their tables have."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from depotrcm.base.errors import InputError
from depotrcm.base.figures import counted, exact
from depotrcm.base.progress import Progress
from depotrcm.base.units import DAYS_A_YEAR, Unit, convertible, factor, plural
from depotrcm.records.faults.batch_list import read_batch_list
from depotrcm.records.faults.checks.idle import idle_options
from depotrcm.records.faults.columns.words import event_meaning, status_meaning
from depotrcm.records.faults.counted import read_cohort_counts, read_inspection_counts, read_totals
from depotrcm.records.faults.events.event_log import read_event_log
from depotrcm.records.faults.fittings import read_fittings
from depotrcm.records.faults.kept import Kept
from depotrcm.records.faults.kind import FAULTS
from depotrcm.records.faults.life_table import read_life_table
from depotrcm.records.faults.log import FaultLog
from depotrcm.records.faults.options import ImportOptions
from depotrcm.records.faults.recurrent_table import read_recurrent_table
from depotrcm.records.faults.stated_period import with_stated_period
from depotrcm.records.faults.telling import reading_of
from depotrcm.tables import (
    Book,
    Layout,
    Minor,
    Question,
    Rows,
    apply_filters,
    find_layout,
    ranked,
    read_book,
    screen,
    share,
)

_TABLES = {
    "life table": read_life_table,
    "batch list": read_batch_list,
    "recurrent table": read_recurrent_table,
    "fitting list": read_fittings,
    "inspection counts": read_inspection_counts,
    "cohort counts": read_cohort_counts,
    "totals by asset": read_totals,
}
_LEAST_TO_ASK = 10


def read_fault_log(
    path: str | PathLike[str], options: ImportOptions | None = None, progress: Progress | None = None
) -> FaultLog:
    """Return the events, lives and rows set aside of a workbook or a text file."""
    options, progress = options or ImportOptions(), progress or Progress()
    return interpret(
        read_book(Path(path), options.encoding, progress.part(0, 0.7)), options, progress.part(0.7, 1)
    )


def interpret(book: Book, options: ImportOptions, progress: Progress) -> FaultLog:
    return read_layouts(
        [find_layout(FAULTS, book, with_stated_period(book, options), progress)], False, progress
    )


def read_layouts(layouts: Sequence[Layout[ImportOptions]], labelled: bool, progress: Progress) -> FaultLog:
    """Return the log of books that have one shape. With `labelled`, a row's sheet also names its book."""
    options = layouts[-1].options
    warnings = [warning for layout in layouts for warning in layout.confirm()]
    progress.report(0.05, "Reading the rows")
    rows = Rows(layouts, "faults", labelled, progress)
    screen(rows)
    if (shape := layouts[-1].shape) == "event log":
        log = read_event_log(rows, layouts, labelled)
    else:
        apply_filters(rows)
        log = _TABLES[str(shape)](rows, options)
        log = log.keeping(Kept.of(rows, log.events))
    if log.events.empty:
        doubted = [row for row in log.set_aside if "total" not in row.reason] or log.set_aside
        why = f"no row can be used. {doubted[0]}" if doubted else "the table has no rows under its header."
        raise InputError(f"{rows.source}: {why}")
    warnings = [*_mostly_set_aside(rows, options), *warnings, *idle_options(layouts[-1], rows, log)]
    warnings += [*log.warnings, *(Minor(warning) for layout in layouts for warning in layout.book.warnings)]
    warnings += [
        f'"{near.name}" may be another spelling of "{near.like}". They are kept apart unless you merge them (--merge).'
        for near in log.near_matches[:5]
    ]
    unit = options.unit or _natural_unit(log)
    if log.unit and not convertible(log.unit, unit):
        raise InputError(
            f"{rows.source}: the ages are in {plural(log.unit)}, which cannot be converted to "
            f"{plural(unit)}. Choose another unit (--unit)."
        )
    return in_unit(replace(log, warnings=ranked(warnings), read_as=reading_of(layouts[-1], log)), unit)


def _mostly_set_aside(rows: Rows, options: ImportOptions) -> list[str]:
    """Where most rows, or most parts by count, cannot be used, the table is probably not what it was taken for."""
    lost, noun = rows.doubted * 1.0, "row"
    whole = (rows.doubted | rows.used) * 1.0
    if "count" in rows and lost.any() and lost.sum() <= whole.sum() / 2:
        count = np.clip(np.nan_to_num(rows.amounts("count", "odometer"), nan=1.0), 0, None)
        lost, whole, noun = lost * count, whole * count, "part"
    if lost.sum() <= whole.sum() / 2:
        return []
    reasons = [row.reason for row in rows.to_review]
    usual = Counter(reason[:12] for reason in reasons).most_common(1)[0][0]
    example = next(row for row in rows.to_review if row.reason.startswith(usual))
    said = f"{exact(lost.sum())} of {counted(whole.sum(), noun)} cannot be used, such as {example}"
    if options.accept_set_aside or lost.sum() < _LEAST_TO_ASK or "is taken as no vehicle" in example.reason:
        return [f"{said} The result rests on the rest."]
    raise Question(
        f"{rows.source}: {said} A column may have the wrong role. Should the rest be read all the same?",
        "--column ROLE=HEADER, or --accept-set-aside to read the rest",
        {"Read the rest": {"accept_set_aside": True}},
    )


def _natural_unit(log: FaultLog) -> Unit | None:
    """Return years for calendar lives that mostly pass one, else the unit that the book has."""
    ages = np.concatenate([[], *(group.lives.lower for group in log.groups.values())])
    from_dates = (
        log.shape in ("event log", "batch list", "fitting list")
        and (log.shape != "fitting list" or "from" not in log.events)
        and log.unit == "day"
    )
    return "year" if from_dates and len(ages) and np.median(ages) > DAYS_A_YEAR else log.unit


def in_unit(log: FaultLog, unit: Unit | None) -> FaultLog:
    """Return the log with its ages converted to `unit`, or labelled with it where they have none."""
    scale = factor(log.unit or unit, unit)
    if scale == 1:
        return replace(log, unit=unit)
    events, fleet = (
        table.assign(**{name: table[name] * scale for name in names if name in table})
        for table, names in (
            (log.events, ("distance", "life", "from", "to", "entry", "age")),
            (log.fleet, ("odometer", "daily_distance")),
        )
    )
    groups = {name: group.scaled(scale) for name, group in log.groups.items()}
    return replace(log, unit=unit, groups=groups, events=events, fleet=fleet)


def tells_of_failures(book: Book) -> bool:
    """Tell whether a book is beyond doubt one of faults: it lists lives, or most of its rows are breakdowns."""
    for sheet in find_layout(FAULTS, book, ImportOptions()).main[:1]:
        event = sheet.roles.get("event")
        if event and sheet.shape == "event log" and not event.roles.keys() & {"status"}:
            return share(event, lambda text: event_meaning(text) == "failure" and len(text) > 4) > 0.5
    return lists_lives(book)


def lists_lives(book: Book) -> bool:
    """Tell whether a book is beyond doubt a table of parts with their ages, some of which are said to have failed."""
    for sheet in find_layout(FAULTS, book, ImportOptions()).main[:1]:
        status = sheet.roles.get("status")
        if status and sheet.shape in ("life table", "batch list", "fitting list") and not sheet.doubt:
            return (
                share(status, status_meaning) > 0.9
                and "failure" in map(status_meaning, status.counts)
                and "status" in status.roles
            )
    return False
