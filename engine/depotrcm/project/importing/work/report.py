"""Recording a book's entries, and saying what that does."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from typing import Any

import numpy as np

from depotrcm.base import figures
from depotrcm.base.exhibits import Column, Table
from depotrcm.base.figures import counted, exact, some
from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import (
    SCOPES,
    Recorded,
    Recording,
    Vehicle,
    entries_from,
    plan_recording,
    put_vehicles,
    strike_out,
    unit_doubts,
    usual_unit,
    vehicles,
)
from depotrcm.project.importing.planned import PlannedImport
from depotrcm.project.importing.work.entries import Entries
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.work import Work, WorkLine, WorkOptions, read_lines
from depotrcm.tables import Layout, SetAside, key_of

_MOST_LISTED = 20_000
_COLUMNS = ("Vehicle", "Date", "Odometer, km", "Work", "Result", "In the record")


def import_rows(
    snapshot: Snapshot,
    layout: Layout[WorkOptions],
    entries_of: Callable[[list[WorkLine]], Entries[int]],
    progress: Progress,
) -> PlannedImport:
    names = [vehicle.name for vehicle in vehicles(snapshot).values()]
    rows, lines = read_lines(layout, names, usual_unit(snapshot), progress.part(0, 0.3))
    entries = entries_of(lines)
    entries.note_origins(lambda place: (rows.parts[rows.part_of[place]].label, int(rows.numbers[place])))
    recording, warnings = record_entries(
        snapshot, entries, layout.options, layout.book.name, progress.part(0.5, 1)
    )
    warnings += [*_put_right(snapshot, entries.works, recording), *unit_doubts(snapshot)]
    warnings += _shifted(snapshot, entries.works, recording)
    wrong = np.zeros(len(rows), bool)
    wrong[list(entries.refused)] = True
    rows.set_aside(wrong, entries.refused.__getitem__)
    warnings = [*layout.book.warnings, *rows.warnings, *warnings]
    return planned(
        entries.works,
        recording,
        rows.aside,
        warnings,
        layout.sentence(layout.kind.uses[layout.kind.name].lower()),
    )


def _put_right(snapshot: Snapshot, works: list[Work], recording: Recording) -> Iterator[str]:
    """Compare a sheet with what an earlier copy of it gave, and yield what to say of the entries that it has lost.

    One that it now dates earlier, at the same odometer, is struck out. The others may be true, so they stand.
    """
    if not works or not works[0].scope:
        return
    source = works[0].source
    if not (earlier := list(entries_from(snapshot, source, min(work.date for work in works)))):
        return
    listed = {_visit(work, work.date) for work in works}
    redated = {_visit(w, w.odometer): w.date for w in map(works.__getitem__, recording.added) if w.odometer}
    gone = [entry for entry in earlier if _visit(entry.work, entry.work.date) not in listed]
    moved = [e for e in gone if redated.get(_visit(e.work, e.work.odometer), date.max) < e.work.date]
    if moved:
        after = snapshot.after(recording.edit.changes)
        recording.edit.include(strike_out(after, [e.place for e in moved], f"Corrected by {source}."))
        yield f"Now dated earlier, so the old entry is struck out: {_entries(moved)}."
    if (recording.known or recording.corrected) and (left := [e for e in gone if e not in moved]):
        yield (
            f"An earlier {source} gave entries that this one lacks: {_entries(left)}. "
            "They still count. If they were wrong, strike them out in the Fleet tab."
        )


def _shifted(snapshot: Snapshot, works: list[Work], recording: Recording) -> Iterator[str]:
    """A draft has no dates to say when its letters moved, so the first sheet to use one afterwards is warned."""
    known = snapshot[SCOPES]
    used = {scope.key: scope for index in recording.added if (scope := works[index].scope)}
    for new in (scope for key, scope in used.items() if key not in known and not scope.revision):
        if new.package and any(old.same_work(new) and not old.done <= new.done for old in known.values()):
            yield (
                f"Package {new.package} held other tasks in earlier entries. These rows are credited with its present "
                "ones, so check that the sheet does not use the old names."
            )


def _visit(work: Work, when: object) -> tuple[object, ...]:
    return key_of(work.vehicle), work.scope and (work.scope.package or work.scope.tasks), when


def _entries(entries: list[Recorded]) -> str:
    return some([f"{work.vehicle} on {figures.day(work.date)}" for _, work, *_ in entries])


def record_entries(
    snapshot: Snapshot, entries: Entries[Any], options: WorkOptions, name: str, progress: Progress
) -> tuple[Recording, list[str]]:
    """Plan the recording, and note among `entries` each row that it refuses. Return it with what to warn of."""
    fleet, answers = (
        vehicles(snapshot),
        {key_of(name): said for name, said in options.odometer_replaced.items()},
    )
    named = {key_of(name): name for name in {work.vehicle: None for work in reversed(entries.works)}}
    taken = options.add_vehicles or not fleet
    new = {key: Vehicle(name=name) for key, name in named.items() if taken and key not in fleet}
    changed = [
        vehicle.but(odometer_replaced=answers[key]) if key in answers else vehicle
        for key, vehicle in {**fleet, **new}.items()
        if key in new or key in answers
    ]
    before = put_vehicles(snapshot, changed)
    recording = plan_recording(
        snapshot.after(before.changes), entries.works, f"Import {name}", progress, True
    )
    for index, reason in recording.refused.items():
        entries.refused |= dict.fromkeys(entries.rows[index], reason)
    used = {
        key_of(name)
        for name in {w.vehicle for i, w in enumerate(entries.works) if i not in recording.refused}
    }
    kept = put_vehicles(snapshot, (vehicle for vehicle in changed if vehicle.key in used | fleet.keys()))
    recording.edit = Edit(recording.edit.label).include(kept).include(recording.edit)
    if added := [vehicle.name for key, vehicle in new.items() if key in used]:
        return recording, [f"{counted(len(added), 'vehicle')} added to the fleet: {some(sorted(added))}."]
    unknown = sorted(name for key, name in named.items() if key not in fleet and not taken)
    advice = f"Not in the fleet: {some(unknown)}. If they are new vehicles, have them added (--add-vehicles)."
    return recording, [advice] * bool(unknown)


def planned(
    works: Sequence[Work], recording: Recording, aside: Sequence[SetAside], warnings: list[str], reading: str
) -> PlannedImport:
    fates = dict.fromkeys(recording.added, "New") | dict.fromkeys(recording.corrected, "Corrects an entry")
    fates |= dict.fromkeys(recording.known, "There already")
    nouns = ("entry", "entries") if any(work.scope for work in works) else ("reading", "readings")
    counts = Counter(fates.values())
    said = [f"{counted(counts['New'], *nouns)} added"] if counts["New"] else ["Nothing added"]
    said += [f"{exact(len(recording.corrected))} corrected"] * bool(recording.corrected)
    said += [f"{exact(len(recording.known))} in the record already"] * bool(recording.known)
    listed = [
        (
            w.vehicle,
            w.date,
            w.odometer,
            w.scope.name if w.scope else "Odometer reading",
            w.result,
            fates[index],
        )
        for index in sorted(fates)[:_MOST_LISTED]
        for w in [works[index]]
    ]
    fleet = len({works[index].vehicle for index in fates})
    summary = (
        f"{counted(len(fates), *nouns)} for {counted(fleet, 'vehicle')}; " if fates else "Nothing to record; "
    )
    examples = [
        f"Vehicle {vehicle}, {figures.day(day)}: {name}"
        + ("" if km is None else f" at {exact(round(km))} km")
        for vehicle, day, km, name, *_ in listed[:3]
    ]
    return PlannedImport(
        recording.edit, f"{summary}{counted(len(aside), 'row')} set aside.",
        Table("Entries", [Column(title) for title in _COLUMNS], listed), aside, warnings, f"{', '.join(said)}.",
        reading=reading, examples=examples,
    )  # fmt: skip
