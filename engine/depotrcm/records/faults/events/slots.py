"""The slots of each component, and the rows that fit none. A slot is an asset, a component and a position."""

import numpy as np
import pandas as pd

from depotrcm.base.arrays import Places
from depotrcm.records.faults.events.lives import Events, Slots, Watch, in_slot_order
from depotrcm.records.faults.events.positions import FEW, misfits, of_several
from depotrcm.tables import Rows

_SAME_DAY = 0.02


def find_slots(rows: Rows, events: Events, own: Places, fitted: int | None) -> Slots:
    """Return a component's positions, and set aside the renewals that fit none of them."""
    position = events.position
    renewals = own[events.renewed[own]]
    if not len(renewals) and events.repaired[own].any():
        return Slots(
            (), ("The rows are repairs that renew nothing, so they are analysed as recurrent events.",)
        )
    seen = {
        position.labels[code]: int(count)
        for code, count in zip(*np.unique(position.codes[renewals], return_counts=True), strict=True)
    }
    blank = seen.pop("", 0)
    several = of_several(seen)
    seen = {name: count for name, count in seen.items() if name not in several}
    wrong = misfits(seen, fitted)
    kept = [name for name in seen if name not in wrong]
    number = max(fitted or 1, len(kept))
    if number > 1 and blank > (max(2, FEW * len(renewals)) if kept and blank <= len(renewals) / 2 else 0):
        return Slots(
            (),
            (
                f"A vehicle has {number} of these and the rows do not say which, so lives cannot be "
                "known. The rows are analysed as recurrent events.",
            ),
        )
    if not seen and fitted is None and _often_twice_a_day(events, renewals):
        return Slots(
            (),
            (
                "Vehicles often have several of these rows in a day, so they are not the lives of "
                "one part. The rows are analysed as recurrent events.",
            ),
        )
    among = np.zeros(len(rows), dtype=bool)
    among[renewals] = True
    if wrong:
        why = (
            f"is not one of the {fitted} fitted"
            if fitted
            else "is hardly ever named, and may be a slip (--per-vehicle)"
        )
        rows.set_aside(
            among & (position.among(wrong) >= 0), lambda place: f"Position {position[place]} {why}."
        )
    if number > 1 and blank:
        rows.set_aside(
            among & (position.codes == 0), f"It has no position, and a vehicle has {number} of these."
        )
    return _slots(kept, number, fitted, several)


def _slots(kept: list[str], number: int, fitted: int | None, several: dict[str, tuple[str, ...]]) -> Slots:
    """Return the positions that the rows name, made up to `number`, with what was assumed."""
    notes = []
    if fitted is None:
        notes.append(
            f"The number on a vehicle is not given, and is taken from the rows as {number} (--per-vehicle)."
        )
    elif number > fitted:
        notes.append(
            f"The rows name {number} positions, though {fitted} are said to be fitted. All {number} are used."
        )
    unseen = [str(place) for place in range(1, number + 1) if str(place) not in kept] if number > 1 else [""]
    if several and number > 1:
        notes.append(
            f"A row with the position {' or '.join(list(several)[:5])} counts for each of those parts."
        )
    return Slots(tuple((kept + unseen)[:number]), tuple(notes), several)


def _often_twice_a_day(events: Events, renewals: Places) -> bool:
    repeats = pd.Series(events.vehicle[renewals] * 1e6 + np.floor(events.day[renewals])).duplicated().sum()
    return bool(repeats >= max(5, _SAME_DAY * len(renewals)))


def failures_in_turn(events: Events, own: Places, slots: Slots) -> tuple[Places, Places]:
    """Return each failure that is followed by another in its slot, or with no slots on its vehicle, and that other."""
    if slots.positions:
        own, slot = in_slot_order(events, own, slots)
    else:
        own = own[((events.failed | events.repaired) & events.used)[own]]
        own = own[np.lexsort((events.day[own], events.vehicle[own]))]
        slot = events.vehicle[own]
    fault = (events.failed | events.repaired)[own]
    paired = (np.diff(slot) == 0) & fault[:-1] & fault[1:]
    return own[:-1][paired], own[1:][paired]


def set_aside_zero_lives(rows: Rows, events: Events, own: Places, slots: Slots, watch: Watch) -> None:
    age = events.ages.age
    zero = np.zeros(len(rows), dtype=bool)
    earlier = np.full(len(rows), -1)
    if slots.positions:
        own, slot = in_slot_order(events, own, slots)
        again = np.flatnonzero((np.diff(slot) == 0) & (np.diff(age[own]) <= 0)) + 1
        zero[own[again]], earlier[own[again]] = True, own[again - 1]
    else:
        own = own[(events.failed | events.repaired)[own]]
    zero[own[age[own] <= watch.new[events.vehicle[own]]]] = True

    def reason(place: int) -> str:
        other = (
            f"{rows.name_of(earlier[place])} renews it at the same age"
            if earlier[place] >= 0
            else "the vehicle is new"
        )
        return f"The part's life would be zero: {other}."

    rows.set_aside(zero, reason, doubt=False)
