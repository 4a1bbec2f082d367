"""A fault that was typed in, as it is stored. It is never changed: a correction strikes it out and adds another."""

import datetime
from typing import Annotated, Literal

from pydantic import Field

from depotrcm.base.inputs import Frozen, Input, Name, NonNegative
from depotrcm.project.history.fleet.pages import Struck
from depotrcm.project.storage import Collection, Snapshot, derived
from depotrcm.records.facts import Stamp

Remedy = Literal["replaced", "repaired", "not put right"]


class Fault(Input):
    """`happened` is the user's own words, and `remedy` says how it was put right. `odometer` is in km."""

    vehicle: Name
    date: datetime.date
    happened: Name
    remedy: Remedy
    component: str = ""
    position: str = ""
    mode: str = ""
    odometer: NonNegative | None = None
    delay_minutes: Annotated[NonNegative, Field(le=1e6)] | None = None
    downtime_hours: Annotated[NonNegative, Field(le=1e6)] | None = None


class FaultEntry(Frozen):
    """It is keyed by its id. `corrects` is the id of the entry whose place it took."""

    fault: Fault
    stamp: Stamp
    corrects: str = ""
    struck: Struck | None = None


FAULT_ENTRIES = Collection("fault_entries", FaultEntry)


@derived(FAULT_ENTRIES)
def typed_faults(snapshot: Snapshot) -> dict[str, Fault]:
    """Return the faults that count, by id and oldest first."""
    counting = [(key, entry.fault) for key, entry in snapshot[FAULT_ENTRIES].items() if not entry.struck]
    return dict(sorted(counting, key=lambda pair: (pair[1].date, pair[0])))
