"""Odometer readings that belong to something else: the fault book, and sheets of measurements."""

from collections.abc import Mapping, Sequence

import numpy as np

from depotrcm.base.arrays import Floats
from depotrcm.base.inputs import Frozen
from depotrcm.project.history.faults import BOOKS, fault_log
from depotrcm.project.history.fleet.register import Vehicle, put_vehicles, vehicles
from depotrcm.project.storage import Collection, Edit, Snapshot, derived
from depotrcm.tables import key_of


class SheetReadings(Frozen):
    """For each vehicle's key, pairs of a day and a reading in km, as little-endian doubles."""

    packed: dict[str, bytes]


SHEET_READINGS = Collection("sheet_readings", SheetReadings)


def _by_vehicle(names: Sequence[str], days: Floats, km: Floats) -> dict[str, Floats]:
    pairs = np.column_stack([np.floor(days), km])
    read = np.isfinite(pairs).all(axis=1) & (km >= 0)
    labels, codes = np.unique(np.asarray(names, dtype=object)[read].astype(str), return_inverse=True)
    parts = np.split(pairs[read][np.argsort(codes, kind="stable")], np.cumsum(np.bincount(codes))[:-1])
    return {
        key_of(label): np.unique(part, axis=0) for label, part in zip(labels.tolist(), parts, strict=False)
    }


def put_sheet_readings(
    snapshot: Snapshot, source: str, names: Sequence[str], days: Floats, km: Floats
) -> Edit:
    """Take a sheet's readings in place of those that `source` gave before. Days count from 1970.

    Its vehicles become the fleet only where there is none yet, so that a mistyped name adds no vehicle.
    """
    found, edit = _by_vehicle(names, days, km), Edit("Take odometer readings")
    if not found:
        return edit.delete(SHEET_READINGS, source)
    if not vehicles(snapshot):
        named = (Vehicle(name=name) for name in dict.fromkeys(names) if key_of(name) in found)
        edit.include(put_vehicles(snapshot, named))
    packed = {key: pairs.astype("<f8").tobytes() for key, pairs in found.items()}
    return edit.put(SHEET_READINGS, source, SheetReadings(packed=packed))


@derived(BOOKS, SHEET_READINGS)
def other_readings(snapshot: Snapshot) -> Mapping[str, Floats]:
    """Return rows of a day and a reading in km, for each vehicle's key."""
    found: dict[str, Floats] = {}
    if (log := fault_log(snapshot)) and len(table := log.odometers):
        days = table["date"].to_numpy("datetime64[D]").astype(float)
        found = _by_vehicle(table["asset"].tolist(), days, table["km"].to_numpy(float))
    for sheet in snapshot[SHEET_READINGS].values():
        for key, packed in sheet.packed.items():
            pairs = np.frombuffer(packed, "<f8").reshape(-1, 2)
            found[key] = np.concatenate([found[key], pairs]) if key in found else pairs
    return found
