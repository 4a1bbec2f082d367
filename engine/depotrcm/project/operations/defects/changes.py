"""Raising a defect, deciding on it, and recording its repair."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from depotrcm.base import figures
from depotrcm.base.clock import today
from depotrcm.base.errors import InputError
from depotrcm.base.inputs import Input, Name, NonNegative, parse, refusal_of
from depotrcm.project.history.faults import enter_fault
from depotrcm.project.history.fleet import (
    TYPED,
    VEHICLES,
    StoredVehicle,
    Vehicle,
    date_refusal,
    plan_recording,
    tasks_scope,
    vehicles,
)
from depotrcm.project.operations.defects.past_limits import parts_past_limits
from depotrcm.project.operations.defects.repairs import repair_scope
from depotrcm.project.operations.defects.standing import defect_standings, unstored_parts
from depotrcm.project.operations.defects.stored import (
    DECISIONS,
    DEFECTS,
    Decision,
    Defect,
    DefectReport,
    RaisedDefect,
    StoredDecision,
)
from depotrcm.project.programme import Edition, in_force
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.facts import Stamp
from depotrcm.records.work import Scope, Work
from depotrcm.tables import key_of

FOUND_WORN = "Found worn"
_LABELS = {
    "defer": "Defer a defect",
    "stop": "Stop a vehicle",
    "no fault": "Close a defect",
    "put right": "Close a defect",
    "assess again": "Open a defect again",
    "repair": "Record a repair",
}


class PartChanged(Input):
    """A part that was taken off, and whether it had `failed` or was found `worn`."""

    item: Name
    position: str = ""
    because: Literal["failed", "worn"]


class Repair(Input):
    """`work` is what was done, in the user's words. `odometer` is in km."""

    date: date
    work: Name
    hours: Annotated[NonNegative, Field(le=10_000)] | None = None
    odometer: NonNegative | None = None
    by: str = ""
    parts: tuple[PartChanged, ...] = ()


def report_defect(snapshot: Snapshot, values: Mapping[str, object], decision: Decision | None = None) -> Edit:
    """Return the edit that raises a defect. `values` have the keys of `DefectReport`."""
    report = parse(DefectReport, values)
    vehicle = vehicles(snapshot).get(key_of(report.vehicle))
    if vehicle is None:
        raise refusal_of(
            "vehicle", f"Vehicle {report.vehicle} is not in the fleet. Add it under Vehicles first."
        )
    if reason := date_refusal(vehicle, report.found):
        raise refusal_of("found", reason)
    edit, stamp = Edit("Report a defect"), Stamp.now()
    if report.odometer is not None:
        reading = Work(vehicle.name, report.found, report.odometer, source=TYPED)
        edit.include(_recorded(snapshot, reading))
    if vehicle.key not in snapshot[VEHICLES]:
        # A vehicle with a defect stays in the fleet when the fault book that named it goes.
        edit.put(VEHICLES, vehicle.key, StoredVehicle(vehicle=Vehicle(name=vehicle.name)))
    raised = RaisedDefect(report=report.but(vehicle=vehicle.name), source="Reported", stamp=stamp)
    edit.put(DEFECTS, stamp.fact_id(0), raised)
    if decision:
        edit.include(decide(snapshot.after(edit.changes), [stamp.fact_id(0)], decision))
    return edit


def decide(snapshot: Snapshot, ids: Sequence[str], decision: Decision) -> Edit:
    """Return the edit that records one decision on some defects."""
    defects = _defects_by_id(snapshot, ids)
    if decision.on > today():
        raise refusal_of("on", f"{figures.day(decision.on)} is in the future.")
    if decision.verdict == "defer":
        _check_deferral(decision, defects, in_force(snapshot))
    stamp = Stamp.now()
    edit = Edit(_LABELS[decision.verdict]).include(keep_worn_parts(snapshot, ids))
    names = {key_of(defect.vehicle) for defect in defects} if decision.verdict == "defer" else set()
    past = parts_past_limits(snapshot, today()) if names else {}
    seen = tuple(key for key, raised in past.items() if key_of(raised.report.vehicle) in names)
    stored = StoredDecision(defects=tuple(ids), decision=decision, stamp=stamp, readings=seen)
    return edit.put(DECISIONS, stamp.id, stored)


def _check_deferral(decision: Decision, defects: Sequence[Defect], edition: Edition) -> None:
    if decision.until and decision.until < decision.on:
        raise refusal_of("until", f"{figures.day(decision.until)} has passed already.")
    if decision.until_package and decision.until_package not in edition.packages:
        raise refusal_of("until_package", f"The programme has no package {decision.until_package}.")
    if decision.until_package and edition.packages[decision.until_package].daily:
        raise refusal_of("until_package", "Daily checks are not recorded. Give a date instead.")
    if decision.until_km is not None and len({key_of(defect.vehicle) for defect in defects}) > 1:
        raise refusal_of("until_km", "An odometer reading is one vehicle's own. Defer one vehicle at a time.")


def record_repair(snapshot: Snapshot, key: str, values: Mapping[str, object]) -> Edit:
    """Return the edit that records the work, closes the defect, and ends the life of each part that was changed."""
    repair = parse(Repair, values)
    (defect,) = _defects_by_id(snapshot, [key])
    if repair.date < defect.found:
        raise refusal_of("date", f"The defect was not found until {figures.day(defect.found)}.")
    edit = Edit(_LABELS["repair"]).include(keep_worn_parts(snapshot))
    scope = remedy_scope(defect, in_force(snapshot), repair.work)
    work = Work(
        defect.vehicle, repair.date, repair.odometer, scope, by=repair.by, note=_note(repair), source=TYPED
    )
    edit.include(_recorded(snapshot, work))
    for part in repair.parts:
        if not _is_the_failure_itself(part, defect):
            edit.include(_life_ended(snapshot.after(edit.changes), defect, repair, part))
    account = Decision(verdict="repair", on=repair.date, by=repair.by, reason=repair.work, hours=repair.hours)
    stamp = Stamp.now()
    return edit.put(DECISIONS, stamp.id, StoredDecision(defects=(key,), decision=account, stamp=stamp))


def remedy_scope(defect: Defect, edition: Edition, words: str = "") -> Scope:
    """Return the repair of a defect, with the on-condition task that it was reported under."""
    repair = repair_scope(defect, words)
    line = edition.tasks.get(defect.remedies[0]) if defect.remedies else None
    if line is None:
        return repair
    return tasks_scope(edition, [line]).but(
        tasks=(line.id, *repair.tasks),
        titles=(line.title, *repair.titles),
        positions={line.id: (defect.position,)} if defect.position else {},
    )


def _note(repair: Repair) -> str:
    said = [] if repair.hours is None else [figures.counted(repair.hours, "hour")]
    changed = [" ".join(filter(None, (part.item, part.position))) for part in repair.parts]
    if changed:
        said.append(f"Changed: {', '.join(changed)}")
    return ". ".join(said)


def _is_the_failure_itself(part: PartChanged, defect: Defect) -> bool:
    """A typed fault ended its part's life on the day that it happened, and must not count twice."""
    same_position = not defect.position or key_of(part.position) in ("", key_of(defect.position))
    return defect.is_a_failure and key_of(part.item) == key_of(defect.item) and same_position


def _life_ended(snapshot: Snapshot, defect: Defect, repair: Repair, part: PartChanged) -> Edit:
    fault = {
        "vehicle": defect.vehicle,
        "date": repair.date,
        "happened": defect.text,
        "remedy": "replaced",
        "component": part.item,
        "position": part.position,
        "mode": FOUND_WORN if part.because == "worn" else "",
        "odometer": repair.odometer,
    }
    return enter_fault(snapshot, fault)


def keep_worn_parts(snapshot: Snapshot, chosen: Sequence[str] = ()) -> Edit:
    """Store the defects of parts that are now past their limits, so that a later reading cannot close them.

    Those of a vehicle that is not in the fleet wait for its name to be matched, unless they are `chosen` by id.
    """
    edit, stamp = Edit(""), Stamp.now()
    for key, raised in unstored_parts(snapshot, today()).items():
        if key in chosen or key_of(raised.report.vehicle) in vehicles(snapshot):
            edit.put(DEFECTS, key, raised.but(stamp=stamp))
    return edit


def rename_in_defects(snapshot: Snapshot, old: str, new: str) -> Edit:
    edit = Edit("Rename a vehicle")
    for key, raised in snapshot[DEFECTS].items():
        if key_of(raised.report.vehicle) == key_of(old):
            edit.put(DEFECTS, key, raised.but(report=raised.report.but(vehicle=new)))
    return edit


def _defects_by_id(snapshot: Snapshot, ids: Sequence[str]) -> list[Defect]:
    known = {each.defect.id: each.defect for each in defect_standings(snapshot, today(), closed_too=True)}
    if not ids or not known.keys() >= set(ids):
        raise InputError("That defect is no longer in the project. Choose it again.")
    return [known[key] for key in ids]


def _recorded(snapshot: Snapshot, work: Work) -> Edit:
    recording = plan_recording(snapshot, [work], "")
    if reason := recording.refused.get(0, ""):
        raise refusal_of("odometer" if "odometer" in reason else "date", reason)
    return recording.edit
