"""Importing any FMEA, RCM worksheet or task list. One that the program wrote is merged by its ids instead."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress

from depotrcm.base.errors import InputError
from depotrcm.base.exhibits import Cell, Column, Table
from depotrcm.base.figures import counted, exact, some
from depotrcm.base.inputs import Frozen
from depotrcm.base.progress import Progress
from depotrcm.project.history.books import RowChange
from depotrcm.project.importing.importer import Importer
from depotrcm.project.importing.planned import Placing, PlannedImport
from depotrcm.project.importing.worksheets.drafts import ItemDraft, drafted, interval_of
from depotrcm.project.importing.worksheets.from_export import (
    WorksheetImport as WorksheetImport,
    import_worksheet as import_worksheet,
)
from depotrcm.project.importing.worksheets.from_schedule import Adoption
from depotrcm.project.programme import put_items, worksheet
from depotrcm.project.storage import Collection, Snapshot
from depotrcm.rcm.sheet.lines import is_typed_to_match, is_worksheet as is_worksheet
from depotrcm.records.schedules import (
    WORKSHEETS,
    ListedTask,
    Schedule,
    ScheduleOptions,
    likeness,
    read_schedule,
)
from depotrcm.tables import Book, Layout, find_layout, key_of

_MOST_NAMED, _MOST_CHANGES = 6, 2_000


class _Reading(Frozen):
    options: ScheduleOptions


# How each layout of sheet was read, so that its next copy gives the same intervals.
_READINGS = Collection("worksheet readings", _Reading)


def plan_worksheet(
    snapshot: Snapshot,
    book: Book,
    options: ScheduleOptions,
    progress: Progress,
    placing: Placing | None = None,
) -> PlannedImport:
    if placing == "replace":
        raise InputError(
            "An import never replaces the worksheet. Leave out --replace, or delete its units first."
        )
    old = worksheet(snapshot)
    if is_worksheet(book):
        return _by_ids(snapshot, book, progress)
    if not options.columns and is_typed_to_match(book, old):
        with suppress(InputError):
            return _by_ids(snapshot, book, progress)
    layout = find_layout(WORKSHEETS, book, options, progress)
    schedule = read_schedule(layout, progress.part(0, 0.4))
    tops = drafted(schedule.entries, book.name, options.hours_a_day, old.matrix)
    adoption = Adoption(old, tops, book.name, progress.part(0.4, 0.9))
    edit = put_items(adoption.items, f"Import {book.name}")
    kept = options.but(corrections=(), encoding=None)
    if kept != _remembered(snapshot, book):
        edit.put(_READINGS, _layout_key(book), _Reading(options=kept))
    drafts = [item for top in tops for item in top.branch()]
    return PlannedImport(
        edit,
        _summary(schedule, drafts),
        _result(schedule, options),
        schedule.set_aside,
        [*book.warnings, *_cautions(schedule, options), *adoption.warnings, *schedule.warnings],
        _report(adoption),
        _changes(adoption) if old.items else (),
        reading=_reading(layout),
    )


def _by_ids(snapshot: Snapshot, book: Book, progress: Progress) -> PlannedImport:
    found = import_worksheet(snapshot, book, progress)
    rows = [(c.action, c.place, c.what, c.before, c.after) for c in found.changes]
    titles = ("Change", "Where", "What", "In the project", "In the file")
    table = Table("Changes", list(map(Column, titles)), rows)
    reading = "\n".join(map(str, found.changes)) if len(rows) <= _MOST_NAMED else ""
    return PlannedImport(found.edit, found.summary, table, warnings=found.warnings, reading=reading)


def _layout_key(book: Book) -> str:
    headers = find_layout(WORKSHEETS, book, ScheduleOptions()).headers
    return hashlib.sha256("\n".join(sorted(map(key_of, headers))).encode(errors="replace")).hexdigest()[:24]


def _remembered(snapshot: Snapshot, book: Book) -> ScheduleOptions:
    found = snapshot[_READINGS].get(_layout_key(book)) if snapshot[_READINGS] else None
    if found is None:
        return ScheduleOptions()
    names = {sheet.name for sheet in book.sheets}
    return found.options.but(sheets=[name for name in found.options.sheets if name in names])


def _reading(layout: Layout[ScheduleOptions]) -> str:
    sheet = max(layout.main, key=lambda own: len(own.table))
    roles = sorted(sheet.roles.items(), key=lambda pair: pair[1].index)
    mapped = ", ".join(
        f"{WORKSHEETS.roles[role].title.lower()} from {column.header}" for role, column in roles
    )
    notes = ", ".join(column.header for column in sheet.unused)
    shape = "an FMEA" if sheet.shape == "FMEA" else "a task list"
    return f"Read as {shape}: {mapped}." + f" Kept as notes: {notes}." * bool(notes)


def _summary(schedule: Schedule, drafts: list[ItemDraft]) -> str:
    modes = [mode for item in drafts for mode in item.modes.values()]
    tasks = sum(len(part.tasks) for part in (*drafts, *modes))
    return (
        f"{counted(len(drafts), 'item')}, {counted(len(modes), 'failure mode')} and {counted(tasks, 'task')}. "
        f"{counted(schedule.rows, 'row')} read, {exact(len(schedule.entries))} used and "
        f"{exact(len(schedule.set_aside))} set aside."
    )


def _report(adoption: Adoption) -> str:
    if not adoption.items:
        return "The file changes nothing."
    nouns = {"item": "item", "mode": "failure mode", "task": "task"}
    added = ", ".join(counted(count, nouns[level]) for level, count in sorted(adoption.added.items()))
    changed = sum(change.kind == "changed" for change in adoption.changes)
    unasked = sum(mode.answer("safety").yes is None for item in adoption.items for _, mode in item.modes())
    sentences = [
        f"New in the worksheet: {added}." * bool(added),
        f"Changed: {exact(changed)}." * bool(changed),
        "Tasks that are done today are in the programme, still to be justified."
        * any(task.current for item in adoption.items for task in item.every_task()),
        f"The question on safety is open for {counted(unasked, 'failure mode')}." * bool(unasked),
    ]
    return " ".join(filter(None, sentences))


def _changes(adoption: Adoption) -> list[RowChange]:
    return sorted(adoption.changes, key=lambda change: change.kind == "added")[:_MOST_CHANGES]


def _cautions(schedule: Schedule, options: ScheduleOptions) -> Iterator[str]:
    doubts, tasks = schedule.doubts, [task for entry in schedule.entries for task in entry.tasks]
    if doubts.unread:
        yield (
            f"Not understood as an interval, in {counted(sum(doubts.unread.values()), 'row')}: "
            + some([f'"{text:.40}"' for text in doubts.unread])
            + '. Say what each means (--word "A=5000 km"), or its tasks are kept without it.'
        )
    if blank := sum(not (task.every or task.written) for task in tasks):
        yield f"No interval is given for {counted(blank, 'task')}. Such a task is kept, and is not scheduled."
    if doubts.doubtful:
        read = [
            f'"{text:.40}" as {interval_of(every, options.hours_a_day)}'
            for text, every in doubts.doubtful.items()
        ]
        yield f'Check these readings: {some(read)} (--word "biweekly=twice a week").'
    if (hourly := sum(bool(task.every.hours) for task in tasks)) and not options.hours_a_day:
        yield (
            f"The hours of {counted(hourly, 'task')} count as hours of the clock. If they are hours of running, "
            "give the hours run a day (--hours-a-day N), or the tasks fall due early."
        )
    if doubts.from_sentences:
        yield f"Intervals were read from inside {counted(doubts.from_sentences, 'sentence')}. Check those tasks."


def _wording(task: ListedTask) -> str | None:
    return task.written or None if task.current else "Recommended, so not yet in the programme"


def _result(schedule: Schedule, options: ScheduleOptions) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for entry in schedule.entries:
        start = (entry.row, " › ".join(level.name for level in entry.path), entry.texts.get("mode"))
        tasks: list[tuple[Cell, ...]] = [
            (task.text, str(interval_of(task.every, options.hours_a_day)) or None, _wording(task))
            for task in entry.tasks
        ]
        rows += [(*start, *task) for task in tasks or [(None, None, None)]]
    titles = ("Row", "Item", "Failure mode", "Task", "Every", "Written as")
    shown = [place for place in range(len(titles)) if any(row[place] for row in rows)]
    return Table(
        "Result", [Column(titles[place]) for place in shown], [[row[p] for p in shown] for row in rows]
    )


SCHEDULES_IMPORTER = Importer(
    WORKSHEETS, lambda _, book: 1.0 if is_worksheet(book) else likeness(book), plan_worksheet, _remembered
)
