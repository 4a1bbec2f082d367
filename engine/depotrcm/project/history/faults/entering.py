"""Typing a fault, correcting it, and striking it out."""

from collections.abc import Mapping, Sequence

from depotrcm.base.authors import author
from depotrcm.base.clock import today
from depotrcm.base.errors import InputError
from depotrcm.base.inputs import parse, refusal_of
from depotrcm.project.history.books import book_facts
from depotrcm.project.history.fleet import (
    FAULT_ENTRIES,
    VEHICLES,
    Fault,
    FaultEntry,
    StoredVehicle,
    Struck,
    Vehicle,
    date_refusal,
    plan_recording,
    typed_faults,
    vehicles,
)
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.facts import Stamp
from depotrcm.records.faults import parts_in
from depotrcm.records.work import Work
from depotrcm.tables import key_of, meaning_of


def enter_fault(
    snapshot: Snapshot, values: Mapping[str, object], correcting: str = "", add_vehicle: bool = False
) -> Edit:
    """Return the edit that records a fault, in place of the one with the id `correcting`.

    `values` have the keys of `Fault`. A first fault of a project with no fleet brings its vehicle with it.
    """
    fault = parse(Fault, values)
    edit = Edit("Correct a fault" if correcting else "Enter a fault")
    if correcting:
        edit.include(strike_faults(snapshot, [correcting], "Corrected by hand."))
    vehicle = vehicles(snapshot).get(key_of(fault.vehicle))
    if vehicle is None and vehicles(snapshot) and not add_vehicle:
        raise refusal_of("vehicle", f"Vehicle {fault.vehicle} is not in the fleet.")
    vehicle = vehicle or Vehicle(name=fault.vehicle)
    if vehicle.key not in snapshot[VEHICLES] or vehicle.key not in vehicles(snapshot):
        # A vehicle with facts of its own stays in the fleet when the fault book that named it goes.
        edit.put(VEHICLES, vehicle.key, StoredVehicle(vehicle=Vehicle(name=vehicle.name)))
    before = snapshot.after(edit.changes)
    if reason := date_refusal(vehicle, fault.date):
        raise refusal_of("date", reason)
    if fault.odometer is not None:
        reading = Work(vehicle.name, fault.date, fault.odometer)
        if reason := plan_recording(before, [reading], "").refused.get(0, ""):
            raise refusal_of("odometer", reason)
    position = _position(snapshot, fault)
    fault = fault.but(vehicle=vehicle.name, component=fault.component.strip(), position=position)
    if fault in typed_faults(before).values():
        raise refusal_of("happened", "This very fault has been entered already.")
    stamp = Stamp.now()
    return edit.put(
        FAULT_ENTRIES, stamp.fact_id(0), FaultEntry(fault=fault, stamp=stamp, corrects=correcting)
    )


def strike_faults(snapshot: Snapshot, ids: Sequence[str], reason: str) -> Edit:
    """Return the edit after which some typed faults no longer count. They stay in the history."""
    edit, struck = Edit("Strike out a fault"), Struck(on=today(), reason=reason, by=author())
    for key in ids:
        entry = snapshot[FAULT_ENTRIES].get(key)
        if entry is None or entry.struck:
            raise InputError("That fault has been corrected or struck out meanwhile. Choose it again.")
        edit.put(FAULT_ENTRIES, key, entry.but(struck=struck))
    return edit


def fault_positions(snapshot: Snapshot, component: str) -> tuple[str, ...]:
    """Return the positions that the books give a component, where they give it several."""
    for facts in book_facts(snapshot):
        parts = parts_in(facts) if "observed" in facts.about else {}
        for name, part in parts.items():
            if key_of(name) == key_of(component) and len(part.slots.positions) > 1:
                return part.slots.positions
    return ()


def _position(snapshot: Snapshot, fault: Fault) -> str:
    """Return the position as the books spell it. One that they do not have would be in no life, so it is refused."""
    typed, known = fault.position.strip(), fault_positions(snapshot, fault.component)
    if not typed or not known:
        return typed
    spellings = {meaning_of(name, "sides") or key_of(name): name for name in known}
    found = []
    for part in [typed] if key_of(typed) in map(key_of, known) else typed.replace("+", ",").split(","):
        if (name := spellings.get(meaning_of(part, "sides") or key_of(part))) is None:
            raise refusal_of(
                "position",
                f"{fault.component} has no position {part.strip()}. It has {', '.join(known[:12])}.",
            )
        found.append(name)
    return ", ".join(found)
