"""Putting an event that no book gave in its slot on the vehicle."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from depotrcm.base.arrays import Places
from depotrcm.records.columns import Columns, rows_at
from depotrcm.records.faults.events.lives import Slots
from depotrcm.records.faults.events.observed import PartKind
from depotrcm.tables import Names, key_of, natural_order

_NO_POSITIONS = (
    "A vehicle has {} of these, and most faults do not say which, so lives cannot be known. "
    "The faults are analysed as recurrent events."
)
_ONLY_REPAIRS = "The faults are repairs that renew nothing, so they are analysed as recurrent events."
_UNCOUNTED = (
    "The RCM worksheet does not say how many of these a vehicle has, so lives cannot be known. "
    "The faults are analysed as recurrent events. Add the item there, with its quantity."
)


def kind_of_typed_part(faults: Columns, quantity: int | None) -> PartKind:
    """Return how to count a component that no book has, from its typed faults and the number on a vehicle."""
    failed = faults["event"].among(["failure"]) == 0
    if quantity is None:
        return PartKind(Slots((), (_UNCOUNTED,)))
    if not failed.any():
        return PartKind(Slots((), (_ONLY_REPAIRS,)))
    named = Counter(faults["position"].spelt(failed).tolist())
    if named.pop("", 0) > failed.sum() / 2 and quantity > 1:
        return PartKind(Slots((), (_NO_POSITIONS.format(quantity),)))
    spelt = {key_of(name): name for name in named}
    if quantity == 1 and len(spelt) <= 1:
        return PartKind(Slots(("",)))
    unnamed = [str(number) for number in range(1, quantity + 1) if str(number) not in spelt]
    positions = [*sorted(spelt.values(), key=natural_order), *unnamed][: max(quantity, len(spelt))]
    notes = []
    if len(spelt) > quantity:
        notes.append(
            f"The faults name {len(spelt)} positions, though the worksheet says {quantity}. All are used."
        )
    return PartKind(Slots(tuple(positions), tuple(notes)))


def _slots_meant(position: str, everywhere: bool, positions: Sequence[str]) -> list[int]:
    """Return the slots that a position stands for. -1 is a slot that is not known."""
    if len(positions) == 1 or (everywhere and positions):
        return list(range(len(positions)))
    places = {key_of(name): place for place, name in enumerate(positions)}
    listed = [key_of(part) for part in position.replace("+", ",").split(",")]
    for keys in ([key_of(position)], listed):
        if all(key in places for key in keys):
            return list(dict.fromkeys(places[key] for key in keys))
    return [-1]


def in_their_slots(events: Columns, parts: Mapping[str, PartKind]) -> dict[str, Any]:
    """Return a row for each event and slot, with the position spelt as the slot is.

    A renewal of a component that has no lives is left out, since it ends none.
    """
    component, position = events["component"], events["position"]
    renewal = events["event"].among(["replacement"]) == 0
    kinds = np.column_stack([component.codes, position.codes, events["everywhere"], renewal])
    rows, codes, labels = [np.zeros(0, np.intp)], [np.zeros(0, np.intp)], {"": 0}
    distinct, kind_of = np.unique(kinds, axis=0, return_inverse=True)
    for place, (component_code, position_code, everywhere, is_renewal) in enumerate(distinct.tolist()):
        positions = parts[component.labels[component_code]].slots.positions
        written = position.labels[position_code]
        own = np.flatnonzero(kind_of.ravel() == place)
        for slot in _slots_meant(written, everywhere, positions) if positions or not is_renewal else ():
            name = positions[slot] if slot >= 0 else written
            rows.append(own)
            codes.append(np.full(len(own), labels.setdefault(name, len(labels))))
    places = np.concatenate(rows)
    order = np.argsort(places, kind="stable")
    return rows_at(events, places[order]) | {"position": Names(np.concatenate(codes)[order], list(labels))}


def slots_of(table: Columns, parts: Mapping[str, PartKind]) -> Places:
    """Return a number for each event that is the same for one slot of one component, and -1 for no known slot."""
    component, position = table["component"], table["position"]
    keys = [key_of(label) for label in position.labels]
    numbers = {key: place for place, key in enumerate(keys)}
    found = np.full((len(component.labels), len(keys)), -1, np.int32)
    for row, name in enumerate(component.labels):
        positions = parts[name].slots.positions if name in parts else ()
        known = {key_of(own) for own in positions} if positions else set(keys) - {""}
        found[row] = 0 if len(positions) == 1 else [numbers[key] if key in known else -1 for key in keys]
    return np.asarray(found[component.codes, position.codes], np.intp)
