"""The time for which the depot has said that every fault was typed in."""

from datetime import date
from typing import Self

from pydantic import model_validator

from depotrcm.base.clock import today
from depotrcm.base.errors import InputError
from depotrcm.base.figures import day
from depotrcm.base.inputs import FieldError, Input
from depotrcm.project.storage import Collection, Edit, Snapshot

_KEY = "faults"


class FaultPeriod(Input):
    """Every fault from the day `since` is in the project: up to `until`, or with none, always up to today."""

    since: date
    until: date | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.until and self.until < self.since:
            raise FieldError("until", "lies before the first day")
        return self

    @property
    def last_day(self) -> date:
        return min(self.until or date.max, today())


FAULT_PERIODS = Collection("fault_period", FaultPeriod)


def fault_period(snapshot: Snapshot) -> FaultPeriod | None:
    return snapshot[FAULT_PERIODS].get(_KEY)


def put_fault_period(period: FaultPeriod | None) -> Edit:
    """With no period, the faults are known only as far as the books go."""
    edit = Edit("Say for how long the faults are complete")
    if period is None:
        return edit.delete(FAULT_PERIODS, _KEY)
    if (last := period.until or period.since) > today():
        raise InputError(f"{day(last)} is in the future, so its faults cannot be known yet.")
    return edit.put(FAULT_PERIODS, _KEY, period)
