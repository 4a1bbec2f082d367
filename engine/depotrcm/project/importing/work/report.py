"""Recording a book's claims, and saying what that does."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from depotrcm.base import figures
from depotrcm.base.exhibits import Column, Table
from depotrcm.base.figures import counted, exact, some
from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import (
    SCOPES,
    Answer,
    Claim,
    Vehicle,
    answer_to,
    fault_book_unit_doubts,
    put_answers,
    put_vehicles,
    usual_unit,
    vehicles,
)
from depotrcm.project.importing.planned import PlannedImport
from depotrcm.project.importing.stray_defects import raise_stray_defects
from depotrcm.project.importing.work.claims import Claims
from depotrcm.project.importing.work.crediting import Credit, credit_claims
from depotrcm.project.importing.work.files import Reimport, named_entries, put_right
from depotrcm.project.importing.work.settling import settle_waiting
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.work import WorkLine, WorkOptions, read_lines, result_of
from depotrcm.tables import Book, Layout, SetAside, key_of

_MOST_LISTED = 20_000
_COLUMNS = ("Vehicle", "Date", "Odometer, km", "Work", "Result", "In the record")


def import_rows(
    snapshot: Snapshot,
    book: Book,
    layout: Layout[WorkOptions],
    claims_of: Callable[[list[WorkLine]], Claims],
    progress: Progress,
) -> PlannedImport:
    """`layout` is that of `book`, once any grid in it has been laid out as rows."""
    names = [vehicle.name for vehicle in vehicles(snapshot).values()]
    read = read_lines(layout, names, usual_unit(snapshot), progress.part(0, 0.3))
    rows, found = read.rows, claims_of(read.lines)
    labels = [rows.parts[part].label for part in rows.part_of[found.places].tolist()]
    origins = zip(found.claims, labels, rows.numbers[found.places].tolist(), strict=True)
    claims = [claim._replace(source=book.name, sheet=sheet, row=row) for claim, sheet, row in origins]
    again = Reimport(snapshot, book, layout.kind.name, layout.options)
    credit, warnings = record_claims(snapshot, claims, layout.options, again, progress.part(0.5, 1))
    warnings += put_right(snapshot, credit.works, credit.recording, credit.edit)
    warnings += [*fault_book_unit_doubts(snapshot), *_shifted(snapshot, credit)]
    credit.edit.include(again.noted(credit.edit, credit.recording, read.assumed_km))
    if layout.options.unit == "km" and "odometer" in rows:
        said = Answer(topic="unit", subject=rows.header("odometer"), meaning="km")
        credit.edit.include(put_answers(snapshot, [said]))
    if credit.left_something:
        marked = np.isin(np.arange(len(rows)), [found.places[index] for index in credit.left_something])
        warnings.append(
            f"A note says that other work was left, yet the row counts as done ({rows.listed(marked)})."
        )
    reasons = found.refused | {found.places[index]: reason for index, reason in reasons_of(credit).items()}
    rows.set_aside(np.isin(np.arange(len(rows)), list(reasons)), reasons.__getitem__)
    assessed = {
        found.places[index] for index, own in credit.waiting.items() if any(d.may_be_a_defect for d in own)
    }
    stray = [
        defect for place, defect in read.defects.items() if not rows.used[place] and place not in assessed
    ]
    warnings += raise_stray_defects(snapshot, stray, book.name, credit.edit)
    reading = layout.sentence(layout.kind.uses[layout.kind.name].lower())
    return planned(credit, rows.aside, [*book.warnings, *rows.warnings, *warnings], reading)


def reasons_of(credit: Credit) -> dict[int, str]:
    """Return why each claim that earns nothing does not."""
    waiting = {
        index: f"{' '.join(doubt.reason for doubt in doubts)} It waits for an answer."
        for index, doubts in credit.waiting.items()
    }
    return credit.refused | waiting


def _shifted(snapshot: Snapshot, credit: Credit) -> Iterator[str]:
    """A draft has no dates to say when its letters moved, so the first sheet to use one afterwards is warned."""
    known = snapshot[SCOPES].values()
    used = {scope.key: scope for index in credit.recording.added if (scope := credit.works[index].scope)}
    for new in (scope for scope in used.values() if scope.package and not scope.revision):
        alike = [old for old in known if old.same_work(new)]
        if any(not old.done <= new.done for old in alike) and not any(old.done == new.done for old in alike):
            yield (
                f"Package {new.package} held other tasks in earlier entries. These rows are credited with its present "
                "ones, so check that the sheet does not use the old names."
            )


def record_claims(
    snapshot: Snapshot, claims: Sequence[Claim], options: WorkOptions, again: Reimport, progress: Progress
) -> tuple[Credit, list[str]]:
    """Plan the recording, with the vehicles and the answers that `options` bring. Return it with what to warn of."""
    fleet = vehicles(snapshot)
    replaced = {key_of(name): said for name, said in options.odometer_replaced.items()}
    named = {key_of(name): name for name in {claim.vehicle: None for claim in reversed(claims)}}
    strangers = {
        key: name
        for key, name in named.items()
        if key not in fleet and not answer_to(snapshot, "vehicle", name)
    }
    new = {key: Vehicle(name=name) for key, name in strangers.items() if options.add_vehicles or not fleet}
    changed = [
        vehicle.but(odometer_replaced=replaced[key]) if key in replaced else vehicle
        for key, vehicle in {**fleet, **new}.items()
        if key in new or key in replaced
    ]
    # A known word that is given another meaning, as No may be, keeps its own on every other sheet.
    explained = [
        Answer(topic="word", subject=w, meaning=said) for w, said in options.words.items() if not result_of(w)
    ]
    answers = put_answers(snapshot, explained)
    before = again.without_its_waiting_rows().include(answers)
    start = snapshot.after(before.changes).after(put_vehicles(snapshot, changed).changes)
    credit = credit_claims(start, claims, again.label, options.words, progress, again.clearing)
    used = {
        key_of(name) for name in {c.vehicle for index, c in enumerate(claims) if index not in credit.refused}
    }
    kept = put_vehicles(snapshot, (vehicle for vehicle in changed if vehicle.key in used | fleet.keys()))
    credit.edit = Edit(again.label).include(before).include(kept).include(credit.edit)
    added = sorted(vehicle.name for key, vehicle in new.items() if key in used)
    if answers.changes or added:
        credit.edit.include(settle_waiting(snapshot.after(credit.edit.changes), progress))
    warnings = [f"{counted(len(added), 'vehicle')} added to the fleet: {some(added)}."] if added else []
    return credit, [*warnings, *_second_thoughts(credit, again), *_about_waiting(credit)]


def _second_thoughts(credit: Credit, again: Reimport) -> Iterator[str]:
    recording, works = credit.recording, credit.works
    said = {
        "The file was imported before with other answers. What it gave then is struck out": again.replaced,
        "Struck out, since a row no longer says that the work was done": credit.withdrawal.struck,
        "Some tasks no longer count, since a row no longer says that they were done": credit.withdrawal.narrowed,
        "A reading of the same day is struck out, and the new one takes its place": recording.replaced,
        "The record has a defect where this file has none. The defect stands until someone corrects the entry": [
            works[index] for index in recording.disputing
        ],
        "These were struck out before, and stay out unless they are typed in": [
            works[index] for index in recording.stay_out
        ],
    }
    return (f"{sentence}: {named_entries(own)}." for sentence, own in said.items() if own)


def _about_waiting(credit: Credit) -> Iterator[str]:
    doubts = [doubt for own in credit.waiting.values() for doubt in own]
    if names := sorted({doubt.subject for doubt in doubts if doubt.topic == "vehicle"}):
        yield f"Not in the fleet: {some(names)}. If they are new vehicles, have them added (--add-vehicles)."
    if words := [
        *dict.fromkeys(f'"{doubt.subject:.80}"' for doubt in doubts if doubt.topic in ("word", "column"))
    ]:
        yield f"Not understood: {some(words)}. Say what each means in the Fleet tab (--word WORD=MEANING)."


def planned(credit: Credit, aside: Sequence[SetAside], warnings: list[str], reading: str) -> PlannedImport:
    works, recording = credit.works, credit.recording
    fates = dict.fromkeys(recording.added, "New") | dict.fromkeys(recording.corrected, "Corrects an entry")
    fates |= dict.fromkeys(recording.known, "There already") | dict.fromkeys(recording.stay_out, "Struck out")
    nouns = ("entry", "entries") if any(work.scope for work in works) else ("reading", "readings")
    counts = Counter(fates.values())
    said = [f"{counted(counts['New'], *nouns)} added"] if counts["New"] else ["Nothing added"]
    further = {
        "corrected": len(recording.corrected) + len(credit.withdrawal.narrowed),
        "in the record already": counts["There already"],
        "struck out": len(credit.withdrawal.struck),
        "waiting for an answer": len(credit.waiting),
    }
    said += [f"{exact(count)} {what}" for what, count in further.items() if count]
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
        f"{counted(len(fates), *nouns)} for {counted(fleet, 'vehicle')}" if fates else "Nothing to record"
    )
    examples = [
        f"Vehicle {vehicle}, {figures.day(day)}: {name}"
        + ("" if km is None else f" at {exact(round(km))} km")
        for vehicle, day, km, name, *_ in listed[:3]
    ]
    return PlannedImport(
        credit.edit,
        f"{summary}; {counted(len(aside), 'row')} set aside.",
        Table("Entries", [Column(title) for title in _COLUMNS], listed),
        aside,
        warnings,
        f"{', '.join(said)}.",
        reading=reading,
        examples=examples,
    )
