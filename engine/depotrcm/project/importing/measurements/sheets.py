"""Importing a measurement sheet into a project that may hold an earlier copy of it, and correcting it there."""

from dataclasses import replace

import numpy as np

from depotrcm.base.exhibits import Column, Table
from depotrcm.base.figures import counted, exact, quantity
from depotrcm.base.progress import Progress
from depotrcm.base.units import is_distance
from depotrcm.project.history.books import MEASUREMENT_SHELF, SHEETS, MeasurementSheet, RowChange, sheets
from depotrcm.project.history.fleet import Vehicle, put_vehicles, vehicles
from depotrcm.project.history.measurements import sheet_readings, with_measures
from depotrcm.project.importing.confirming import confirmation
from depotrcm.project.importing.planned import Placing, PlannedImport, row_changes, update_report
from depotrcm.project.importing.shelves import (
    compared_with_each,
    earlier_reading,
    layout_of,
    read_into_facts,
    stored_book,
    unused_book_name,
    with_correction,
    without_book,
)
from depotrcm.project.importing.source_rows import SourceRow, source_row
from depotrcm.project.models.wear import wear_of
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.measurements import MEASUREMENTS, MeasurementOptions, Measurements, ValueColumn
from depotrcm.tables import (
    SHEET_NAME,
    Book,
    Comparison,
    Correction,
    Layout,
    day_text,
    find_layout,
)
from depotrcm.wear import Wear, model_table

_FEW_DELETED = 0.05


def remembered_options(snapshot: Snapshot, book: Book) -> MeasurementOptions:
    """Return what the user settled for the most recent sheet with the same headers."""
    earlier = earlier_reading(snapshot, MEASUREMENT_SHELF, book)
    options: MeasurementOptions = earlier[1].options if earlier else MeasurementOptions()
    return options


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
    others = {key: own for key, own in held.items() if key != earlier}
    names = ", ".join(own.name for own in others.values())
    report, changes = "", tuple[RowChange, ...]()
    if earlier and compared:
        corrections, dropped = compared.moved_corrections()
        report = update_report(held[earlier].name, compared, len(corrections), len(dropped))
        order, changes = held[earlier].order, row_changes(compared)
        options = options.but(corrections=(*corrections, *options.corrections))
    if placing == "replace" and others:
        report = f"{book.name} replaces {names}. {report}".strip()
        for key in others:
            edit.delete(SHEETS, key)
        others = {}
    elif others and not earlier:
        report = f"{book.name} is added to {names}. A reading in both counts once."
    book = replace(book, name=unused_book_name(book.name, others.values()))
    stored = MeasurementSheet(
        name=book.name, cells=MEASUREMENT_SHELF.put_cells(edit, book), options=options, order=order, fleet=order,
        headers=tuple(layout.headers), report=report, changes=changes,
    )  # fmt: skip
    key = earlier or f"sheet {order}"
    read_into_facts(
        snapshot, MEASUREMENT_SHELF, edit.put(SHEETS, key, stored), [order], progress.part(0.3, 0.6)
    )
    return _planned(snapshot, edit, key, progress.part(0.6, 1))


def _earlier_copy(
    snapshot: Snapshot, layout: Layout[MeasurementOptions], progress: Progress
) -> tuple[str | None, Comparison | None]:
    """Return the sheet that the new one is a later copy of. An export of recent months alone is not one."""
    for key, found in reversed(compared_with_each(snapshot, MEASUREMENT_SHELF, layout, progress).items()):
        stored = snapshot[SHEETS][key]
        if not {*found.old.roles} <= {*layout.columns}:
            continue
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
    after = snapshot.after(with_measures(snapshot, edit, progress).changes)
    readings, layout = sheet_readings(after), layout_of(after, MEASUREMENT_SHELF, key, progress)
    assert readings
    edit.include(_first_vehicles(snapshot, readings))
    wear, stored = wear_of(snapshot.after(edit.changes), progress), after[SHEETS][key]
    assert wear
    doubts = [f"{own.name}: {text}" for own in wear.measures.values() for text in own.doubts]
    return PlannedImport(
        edit, summary_of(readings), _result(wear), readings.set_aside, [*readings.warnings, *doubts], stored.report,
        stored.changes, reading=reading_sentence(layout),
        examples=[_example(readings, place) for place in dict.fromkeys((0, len(readings) // 2, len(readings) - 1))],
    )  # fmt: skip


def _first_vehicles(snapshot: Snapshot, readings: Measurements) -> Edit:
    """A sheet's vehicles become the fleet only where there is none yet, so that a mistyped name adds no vehicle."""
    if vehicles(snapshot) or not is_distance(readings.unit):
        return Edit("")
    with_odometers = readings.asset.counts(~np.isnan(readings.dial + readings.day))
    return put_vehicles(snapshot, (Vehicle(name=name) for name in with_odometers))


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
    """Return what reading one of the project's sheets again would change. Applying it confirms the reading."""
    stored = stored_book(snapshot, MEASUREMENT_SHELF, key).but(options=options, unconfirmed="", guessed=False)
    edit = Edit(f"Read {stored.name} again").put(SHEETS, key, stored)
    changes = read_into_facts(snapshot, MEASUREMENT_SHELF, edit, [stored.fleet], progress.part(0, 0.5))
    layout = layout_of(snapshot.after(edit.changes), MEASUREMENT_SHELF, key, progress)
    edit.include(confirmation(snapshot, layout))
    planned = _planned(snapshot, edit, key, progress.part(0.5, 1))
    return replace(planned, report=changes.report, changes=changes.rows())


def correct_row(snapshot: Snapshot, key: str, correction: Correction, progress: Progress) -> Edit:
    edit = with_correction(snapshot, MEASUREMENT_SHELF, key, correction, progress)
    return with_measures(snapshot, edit, progress)


def remove_sheet(snapshot: Snapshot, key: str, progress: Progress) -> Edit:
    return with_measures(snapshot, without_book(snapshot, MEASUREMENT_SHELF, key, progress), progress)


def sheet_row(layouts: dict[str, Layout[MeasurementOptions]], label: str, row: int) -> SourceRow | None:
    """Return a row as the workbook has it, with the cells of all its measures."""
    if (found := source_row(layouts, label, row)) is None:
        return None
    sheet = next(own for own in layouts[found.book].main if own.name == found.correction.sheet)
    place = int(np.searchsorted(sheet.table.sheet.numbers, row)) - sheet.table.start
    wide = {role: (own.header, own.cells[place]) for role, own in sheet.roles.items() if ValueColumn.of(role)}
    return replace(found, cells={**found.cells, **wide})
