"""The questions that the waiting rows raise, and what an answer to one does."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.history.books import SHEETS
from depotrcm.project.history.fleet import (
    EVERY_POSITION,
    NOT_OURS,
    WORK_ANSWERS,
    Answer,
    Claim,
    Vehicle,
    WaitingRow,
    assumed_km_headers,
    dismiss_rows,
    measured_vehicles,
    put_answers,
    put_vehicles,
    unknown_vehicles,
    vehicles,
    waiting_rows,
)
from depotrcm.project.importing.measurements import plan_change
from depotrcm.project.importing.work.crediting import credit_claims
from depotrcm.project.operations.due import PositionNames
from depotrcm.project.programme import put_items, worksheet
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.work import Doubt, Topic, word_key
from depotrcm.tables import key_of

MOST_PARTS = 64
"""Beyond this many, a task has no positions of its own."""


@dataclass(frozen=True, eq=False)
class OpenQuestion:
    """One answer about the `subject` settles all the `rows`. `known` are the positions or the vehicles it may be."""

    topic: Topic | Literal["unit"]
    subject: str
    reason: str
    rows: Sequence[WaitingRow] = ()
    item: str = ""
    known: Sequence[str] = ()


@dataclass(frozen=True)
class Reply:
    """A word's meaning, a position, a quantity, a vehicle's name or a unit; or else that the rows are `dismissed`.

    A vehicle that is given its own name is added to the fleet.
    """

    meaning: str = ""
    dismissed: bool = False


def open_questions(snapshot: Snapshot) -> list[OpenQuestion]:
    """Return the questions, led by those whose rows may hide a defect, and then by those with the most rows."""
    groups: dict[tuple[str, ...], list[tuple[Doubt, WaitingRow]]] = defaultdict(list)
    for row in waiting_rows(snapshot):
        for doubt in row.doubts:
            subject = doubt.reason if doubt.topic == "refusal" else word_key(doubt.subject)
            groups[doubt.topic, doubt.item, subject].append((doubt, row))
    fleet, positions = [vehicle.name for vehicle in vehicles(snapshot).values()], PositionNames(snapshot)
    found = []
    for own in groups.values():
        doubt, rows = own[0][0], list({row.id: row for _, row in own}.values())
        known = fleet if doubt.topic == "vehicle" else []
        if doubt.topic == "position":
            known = list(positions.of(rows[0].claim.task).every)
        found.append(OpenQuestion(doubt.topic, doubt.subject, doubt.reason, rows, doubt.item, known))
    found.sort(key=lambda each: (not any(row.may_be_a_defect for row in each.rows), -len(each.rows)))
    for name in unknown_vehicles(snapshot):
        if ("vehicle", "", word_key(name)) not in groups:
            reason = f"Vehicle {name} has measurements, but is not in the fleet."
            found.append(OpenQuestion("vehicle", name, reason, known=fleet))
    for header in assumed_km_headers(snapshot):
        found.append(
            OpenQuestion("unit", header, f"Odometers under {header} state no unit, so km is assumed.")
        )
    return found


def answer_questions(snapshot: Snapshot, replies: Mapping[OpenQuestion, Reply], progress: Progress) -> Edit:
    """Return the edit that remembers the answers, and records or drops the rows that they settle."""
    edit = Edit("Answer for waiting rows")
    for question, reply in replies.items():
        edit.include(_answered(snapshot.after(edit.changes), question, reply, progress))
    return edit.include(settle_waiting(snapshot.after(edit.changes), progress))


def forget_answers(keys: Sequence[str]) -> Edit:
    """Return the edit after which some questions are asked again. What their answers credited stands."""
    edit = Edit("Forget answers")
    for key in keys:
        edit.delete(WORK_ANSWERS, key)
    return edit


def _answered(snapshot: Snapshot, question: OpenQuestion, reply: Reply, progress: Progress) -> Edit:
    subject, meaning = question.subject, reply.meaning
    if reply.dismissed or question.topic == "refusal":
        edit = dismiss_rows(snapshot, [row.id for row in question.rows])
        if question.topic == "vehicle":
            edit.include(put_answers(snapshot, [Answer(topic="vehicle", subject=subject, meaning=NOT_OURS)]))
        return edit
    if question.topic == "vehicle":
        return _vehicle_named(snapshot, subject, meaning, progress)
    if question.topic == "quantity":
        return _quantity_given(snapshot, question, meaning)
    if question.topic == "position" and meaning not in (EVERY_POSITION, *question.known):
        raise InputError(f'"{meaning}" is not one of the positions {", ".join(question.known)}.')
    topic = "word" if question.topic == "column" else question.topic
    return put_answers(snapshot, [Answer(topic=topic, subject=subject, meaning=meaning, item=question.item)])


def _quantity_given(snapshot: Snapshot, question: OpenQuestion, given: str) -> Edit:
    if not (given.isdecimal() and 1 <= int(given) <= MOST_PARTS):
        raise InputError(f"{question.subject}: the quantity must be a whole number from 1 to {MOST_PARTS}.")
    edit = put_answers(snapshot, [Answer(topic="quantity", subject=question.item, meaning=str(int(given)))])
    if item := worksheet(snapshot).items.get(question.item):
        edit.include(put_items([item.but(quantity=int(given))], edit.label))
    return edit


def _vehicle_named(snapshot: Snapshot, written: str, meant: str, progress: Progress) -> Edit:
    if key_of(meant) == key_of(written):
        return put_vehicles(snapshot, [] if key_of(meant) in vehicles(snapshot) else [Vehicle(name=written)])
    if key_of(meant) not in vehicles(snapshot):
        raise InputError(f"Vehicle {meant} is not in the fleet, so {written} cannot be matched to it.")
    edit = put_answers(snapshot, [Answer(topic="vehicle", subject=written, meaning=meant)])
    if key_of(written) in map(key_of, measured_vehicles(snapshot)):
        for key, sheet in snapshot[SHEETS].items():
            options = sheet.options.answered({"merges": {"asset": {written: meant}}})
            edit.include(plan_change(snapshot.after(edit.changes), key, options, progress).edit)
            # Matching a name says nothing of whether the sheet's columns were read rightly.
            read_again = snapshot.after(edit.changes)[SHEETS][key]
            edit.put(SHEETS, key, read_again.but(unconfirmed=sheet.unconfirmed))
    return edit


def settle_waiting(snapshot: Snapshot, progress: Progress | None = None) -> Edit:
    """Return the edit that weighs every waiting row again, with all that the project now knows."""
    edit, by_source = Edit("Settle waiting rows"), defaultdict[str, list[Claim]](list)
    for row in sorted(waiting_rows(snapshot), key=lambda row: (str(row.stamp.at), row.claim.row)):
        by_source[row.claim.source].append(row.claim)
    for claims in by_source.values():
        now = snapshot.after(edit.changes)
        edit.include(credit_claims(now, claims, edit.label, {}, progress or Progress(), settling=True).edit)
    return edit
