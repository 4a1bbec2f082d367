"""Importing a measurement sheet into a project that may hold an earlier copy of it, and correcting it there."""

from dataclasses import replace

import numpy as np

from depotrcm.base.errors import InputError
from depotrcm.base.exhibits import Column, Table
from depotrcm.base.figures import counted, exact, quantity
from depotrcm.base.progress import Progress
from depotrcm.project.history.books import RowChange, cells_of, put_cells
from depotrcm.project.history.measurements import CELLS, SHEETS, StoredSheet, read_sheets, sheets, summarised
from depotrcm.project.importing.planned import Placing, PlannedImport, row_changes, update_report
from depotrcm.project.importing.source_rows import SourceRow, source_row
from depotrcm.project.models.wear import wear_of
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.measurements import MEASUREMENTS, MeasurementOptions, Measurements, ValueColumn
from depotrcm.tables import (
    SHEET_NAME,
    Book,
    Comparison,
    Copy,
    Correction,
    Layout,
    compare,
    day_text,
    find_layout,
    key_of,
)
from depotrcm.wear import Wear, model_table

_FEW_DELETED = 0.05


def remembered_options(snapshot: Snapshot, book: Book) -> MeasurementOptions:
    """Return what the user settled for the most recent sheet with the same headers."""
    for stored in reversed(sheets(snapshot).values()):
        named = (
            stored.options.sheets
            if {sheet.name for sheet in book.sheets} >= set(stored.options.sheets)
            else ()
        )
        options = stored.options.but(sheets=named, corrections=(), records_until=None)
        there = {*map(key_of, find_layout(MEASUREMENTS, book, options).headers), "", key_of(SHEET_NAME)}
        if sum(key_of(header) in there for header in stored.headers) > len(stored.headers) / 2:
            return options.but(
                columns={role: header for role, header in options.columns.items() if key_of(header) in there},
                filters=[kept for kept in options.filters if key_of(kept.column) in there],
            )
    return MeasurementOptions()


def plan_import(
    snapshot: Snapshot,
    book: Book,
    options: MeasurementOptions,
    progress: Progress,
    placing: Placing | None = None,
) -> PlannedImport:
    """Return what importing `book` would do. It replaces all the project's sheets only if `placing` says so."""
    layout, held = find_layout(MEASUREMENTS, book, options, progress), sheets(snapshot)
    layout.confirm()
    edit, order = Edit(f"Import {book.name}"), max((own.order + 1 for own in held.values()), default=0)
    earlier, compared = (None, None) if placing == "add" else _earlier_copy(snapshot, layout, progress)
    others = {key: own.name for key, own in held.items() if key != earlier}
    report, changes = "", tuple[RowChange, ...]()
    if earlier and compared:
        corrections, dropped = compared.moved_corrections()
        report = update_report(held[earlier].name, compared, len(corrections), len(dropped))
        order, changes = held[earlier].order, row_changes(compared)
        options = options.but(corrections=(*corrections, *options.corrections))
    if placing == "replace" and others:
        report = f"{book.name} replaces {', '.join(others.values())}. {report}".strip()
        for key in others:
            edit.delete(SHEETS, key)
        others = {}
    elif others and not earlier:
        report = f"{book.name} is added to {', '.join(others.values())}. A reading in both counts once."
    names = (f"{book.name} ({number})" if number > 1 else book.name for number in range(1, len(others) + 2))
    book = replace(book, name=next(name for name in names if name not in others.values()))
    stored = StoredSheet(
        name=book.name, cells=put_cells(edit, CELLS, book), options=options, order=order,
        headers=tuple(layout.headers), report=report, changes=changes,
    )  # fmt: skip
    key = earlier or f"sheet {order}"
    return _planned(snapshot, edit.put(SHEETS, key, stored), key, progress.part(0.3, 1))


def _earlier_copy(
    snapshot: Snapshot, layout: Layout[MeasurementOptions], progress: Progress
) -> tuple[str | None, Comparison | None]:
    """Return the sheet that the new one is a later copy of. An export of recent months alone is not one."""
    for key, stored in reversed(sheets(snapshot).items()):
        progress.report(0.05, f"Comparing with {stored.name}")
        old = find_layout(MEASUREMENTS, cells_of(snapshot, CELLS, stored.cells), stored.options, progress)
        if old.shape != layout.shape or not {*old.columns} <= {*layout.columns}:
            continue
        found = compare(Copy(old, progress), Copy(layout, progress))
        rows = len(found.old.places)
        # Rows of different visits are much alike, so only those that are the same show a copy.
        few_gone = len(found.removed) <= max(_FEW_DELETED * rows, 2 * (stored.name == layout.book.name))
        if len(found.same[0]) >= rows / 2 and few_gone and not _starts_later(found):
            return key, found
    return None, None


def _starts_later(found: Comparison) -> bool:
    lost = np.append(found.removed, found.changed[0])
    return int((found.old.days[lost] < np.fmin.reduce(found.new.days, initial=np.inf)).sum()) > 2


def _planned(snapshot: Snapshot, edit: Edit, key: str, progress: Progress) -> PlannedImport:
    after = snapshot.after(summarised(snapshot, edit, progress.part(0, 0.5)).changes)
    readings, layouts = read_sheets(after, progress)
    wear, stored = wear_of(after, progress.part(0.5, 1)), after[SHEETS][key]
    assert wear
    doubts = [f"{own.name}: {text}" for own in wear.measures.values() for text in own.doubts]
    return PlannedImport(
        edit, summary_of(readings), _result(wear), readings.set_aside, [*readings.warnings, *doubts], stored.report,
        stored.changes, reading=reading_sentence(layouts[key]),
        examples=[_example(readings, place) for place in dict.fromkeys((0, len(readings) // 2, len(readings) - 1))],
    )  # fmt: skip


def _result(wear: Wear) -> Table:
    table = model_table(list(wear.measures.values()))
    return Table(table.title, [*table.columns[:5], Column("Mean rate", 3), table.columns[9]], [
        (*row[:5], row[7], row[9]) for row in table.rows
    ])  # fmt: skip


def summary_of(readings: Measurements) -> str:
    vehicles = counted(len(np.unique(readings.asset.codes)), "vehicle")
    aside = f" {counted(len(readings.set_aside), 'row')} set aside." * bool(readings.set_aside)
    return f"{counted(len(readings), 'reading')} of {counted(len(readings.names), 'measure')} on {vehicles}.{aside}"


def reading_sentence(layout: Layout[MeasurementOptions]) -> str:
    """Say how a sheet is read, with each measure named once however many columns it has."""
    wide = {role: column for role in layout.columns if (column := ValueColumn.of(role))}
    said = [
        f"{layout.kind.roles[role].title.lower()} from {'the sheet' if header == SHEET_NAME else header}"
        for role, header in layout.columns.items()
        if role not in wide
    ]
    measures = ", ".join(dict.fromkeys(column.measure for column in wide.values() if not column.bound))
    return f"Read as measurements, {layout.shape}: {', '.join(said)}." + f" Measures: {measures}." * bool(
        measures
    )


def _example(readings: Measurements, place: int) -> str:
    part = f"{readings.asset[place]} {readings.position[place]}".strip()
    when = [f"on {day_text(readings.day[place])}"] if readings.day[place] == readings.day[place] else []
    when += [f"at {quantity(readings.use[place], readings.unit, 9)}"] * (readings.counted_by != "date")
    return f"{part}: {readings.measure[place]} {exact(readings.value[place])} {' '.join(when)}"


def plan_change(
    snapshot: Snapshot, key: str, options: MeasurementOptions, progress: Progress
) -> PlannedImport:
    """Return what reading one of the project's sheets with other options would give."""
    if key not in snapshot[SHEETS]:
        raise InputError("That sheet is no longer in the project.")
    stored = snapshot[SHEETS][key]
    edit = Edit(f"Change how {stored.name} is read").put(SHEETS, key, stored.but(options=options))
    return replace(_planned(snapshot, edit, key, progress), report="", changes=())


def correct_row(snapshot: Snapshot, key: str, correction: Correction, progress: Progress) -> Edit:
    planned = plan_change(snapshot, key, snapshot[SHEETS][key].options.corrected(correction), progress)
    return Edit(f"Correct row {correction.row}").include(planned.edit)


def remove_sheet(snapshot: Snapshot, key: str, progress: Progress) -> Edit:
    return summarised(snapshot, Edit(f"Remove {snapshot[SHEETS][key].name}").delete(SHEETS, key), progress)


def sheet_row(layouts: dict[str, Layout[MeasurementOptions]], label: str, row: int) -> SourceRow | None:
    """Return a row as the workbook has it, with the cells of all its measures."""
    if (found := source_row(layouts, label, row)) is None:
        return None
    sheet = next(own for own in layouts[found.book].main if own.name == found.correction.sheet)
    place = int(np.searchsorted(sheet.table.sheet.numbers, row)) - sheet.table.start
    wide = {role: (own.header, own.cells[place]) for role, own in sheet.roles.items() if ValueColumn.of(role)}
    return replace(found, cells={**found.cells, **wide})
