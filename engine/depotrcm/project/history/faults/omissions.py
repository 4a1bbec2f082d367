"""What a component's lives lack, or may count twice, in words."""

import numpy as np

from depotrcm.base.arrays import Mask, Places
from depotrcm.base.figures import counted, day, some
from depotrcm.project.history.fleet import date_of
from depotrcm.records.faults import TYPED, Joined


def _named(joined: Joined, marked: Mask) -> str:
    table = joined.table
    places = np.flatnonzero(marked)[:4].tolist()
    return some(
        list(dict.fromkeys(f"{table['asset'][at]} on {day(date_of(table['day'][at]))}" for at in places))
    )


def _asked(joined: Joined) -> Mask:
    asked = np.zeros(len(joined.table["day"]), bool)
    asked[[pair.kept for pair in joined.pairs if pair.is_a_question]] = True
    return asked


def unsettled_events(joined: Joined, component: str) -> Places:
    unsettled = _asked(joined) | joined.omitted["no slot"] | joined.omitted["no life"]
    return np.flatnonzero(unsettled & (joined.table["component"].among([component]) == 0))


def omission_notes(joined: Joined, component: str) -> dict[str, str]:
    """Return a sentence for each way in which events are missing from a component's lives, or are unsettled."""
    table = joined.table
    notes: dict[str, str] = {}
    if not (joined.pairs or any(marked.any() for marked in joined.omitted.values())):
        return notes
    own = table["component"].among([component]) == 0
    typed = own & (table["sheet"].among([TYPED]) == 0)
    if (marked := own & _asked(joined)).any():
        notes["asked"] = (
            f"For {counted(int(marked.sum()), 'event')}, it is not settled whether two records tell of the same "
            f"thing ({_named(joined, marked)}). Answer in Fault data, on the page Joined."
        )
    if (marked := own & joined.omitted["no slot"]).any():
        notes["no slot"] = (
            f"The lives lack {counted(int(marked.sum()), 'fault or renewal', 'faults or renewals')} whose position "
            f"or distance is not known ({_named(joined, marked)}), so they may be too long. "
            "Correct the position, or enter the vehicle's odometer."
        )
    if (marked := own & joined.omitted["no life"]).any():
        notes["no life"] = (
            f"The lives lack {counted(int(marked.sum()), 'failure')} at the very age at which the part was put on "
            f"({_named(joined, marked)}). Correct the date or the odometer."
        )
    if (marked := typed & joined.omitted["too late"]).any():
        notes["too late"] = (
            f"{counted(int(marked.sum()), 'typed fault waits', 'typed faults wait')} until the faults of that time "
            f"are said to be complete ({_named(joined, marked)}). Say so in Fault data, or import a later book."
        )
    if (marked := typed & joined.omitted["too early"]).any():
        notes["too early"] = (
            f"The lives leave out {counted(int(marked.sum()), 'typed fault')} from before the vehicle's faults are "
            f"known ({_named(joined, marked)})."
        )
    return notes


UNSETTLED = ("asked", "no slot", "no life")
"""The notes that make the lives doubtful. The others are about a time that the lives do not cover."""
