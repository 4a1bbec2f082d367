"""Giving a vehicle another name, which its record follows."""

from depotrcm.base.errors import InputError
from depotrcm.project.history.fleet.answers import WORK_ANSWERS
from depotrcm.project.history.fleet.fault_entries import FAULT_ENTRIES
from depotrcm.project.history.fleet.other_readings import imported_readings
from depotrcm.project.history.fleet.pages import PAGES, page_key, page_keys
from depotrcm.project.history.fleet.register import in_the_book
from depotrcm.project.history.fleet.waiting import WAITING
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.tables import key_of


def rename_vehicle(snapshot: Snapshot, old: str, new: str) -> Edit:
    """Return the edit that moves a vehicle's entries to a new name. The list of vehicles is the caller's to change."""
    if key_of(old) in in_the_book(snapshot) or key_of(old) in imported_readings(snapshot):
        raise InputError(
            f"The fault book or a sheet of measurements names {old}, and its odometers would be left behind. "
            "Change the name there and import it again first."
        )
    edit, keys = Edit("Rename a vehicle"), page_keys(snapshot)
    if key_of(new) in keys:
        raise InputError(f"{new} has entries of its own, so it cannot take those of {old}.")
    for key in keys.get(key_of(old), ()):
        page = snapshot[PAGES][key]
        edit.delete(PAGES, key).put(PAGES, page_key(key_of(new), int(key[:4])), page.but(vehicle=new))
    for key, entry in snapshot[FAULT_ENTRIES].items():
        if key_of(entry.fault.vehicle) == key_of(old):
            edit.put(FAULT_ENTRIES, key, entry.but(fault=entry.fault.but(vehicle=new)))
    for key, row in snapshot[WAITING].items():
        if key_of(row.claim.vehicle) == key_of(old):
            edit.put(WAITING, key, row.but(claim=row.claim._replace(vehicle=new)))
    for key, answer in snapshot[WORK_ANSWERS].items():
        if answer.topic == "vehicle" and key_of(answer.meaning) == key_of(old):
            edit.put(WORK_ANSWERS, key, answer.but(meaning=new))
    return edit
