"""What only the engineer can say: the failure rates that are accepted, and what the fault book leaves open."""

from collections.abc import Iterable
from datetime import date
from typing import Annotated

from pydantic import Field

from depotrcm.base.clock import today
from depotrcm.base.inputs import Frozen, Input, Number
from depotrcm.base.units import DAYS_A_YEAR, Unit
from depotrcm.project.storage import Collection, Edit, Snapshot

Rate = Annotated[Number, Field(gt=0, le=1e9)]
_KEY = "project"


class AcceptedRates(Input):
    """Failures of one mode: per million vehicle-km, or for checks by time alone, per 100 vehicle-years."""

    safety_by_km: Rate | None = None
    other_by_km: Rate | None = None
    safety_by_time: Rate | None = None
    other_by_time: Rate | None = None

    def per_million(self, safety: bool, unit: Unit) -> float | None:
        if unit == "km":
            return self.safety_by_km if safety else self.other_by_km
        rate = self.safety_by_time if safety else self.other_by_time
        return rate and float(f"{rate * 1e6 / (100 * DAYS_A_YEAR):.6g}")


class CheckSettings(Frozen):
    """`sorted` says what a kind of failure in the book is. `unfailed` has the day to which an item had none."""

    accepted: AcceptedRates = AcceptedRates()
    sorted: dict[str, str] = Field(default_factory=dict)
    unfailed: dict[str, date] = Field(default_factory=dict)


CHECK_SETTINGS = Collection("check_settings", CheckSettings)


def check_settings(snapshot: Snapshot) -> CheckSettings:
    return snapshot[CHECK_SETTINGS].get(_KEY) or CheckSettings()


def put_accepted_rates(snapshot: Snapshot, rates: AcceptedRates) -> Edit:
    return _put(snapshot, "Set the accepted failure rates", accepted=rates)


def sort_failures(snapshot: Snapshot, kind: str, meaning: str) -> Edit:
    """Say that a `FailureKind`, by its key, is the failure mode with the id `meaning`. "" takes that back."""
    said = check_settings(snapshot).sorted | {kind: meaning}
    return _put(snapshot, "Say what the failures are", sorted={key: own for key, own in said.items() if own})


def confirm_no_failures(snapshot: Snapshot, items: Iterable[str]) -> Edit:
    """Record that items which the fault book does not name have had no failure, up to today."""
    unfailed = check_settings(snapshot).unfailed | dict.fromkeys(items, today())
    return _put(snapshot, "Confirm that it has not failed", unfailed=unfailed)


def _put(snapshot: Snapshot, label: str, **changes: object) -> Edit:
    return Edit(label).put(CHECK_SETTINGS, _KEY, check_settings(snapshot).but(**changes))
