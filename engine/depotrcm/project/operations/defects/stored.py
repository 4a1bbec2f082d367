"""What is stored of defects. Documents are only ever added, so every decision can be read again."""

import hashlib
from dataclasses import dataclass
from datetime import date, datetime
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from depotrcm.base.inputs import FieldError, Frozen, Input, Name, NonNegative
from depotrcm.project.storage import Collection
from depotrcm.records.facts import Stamp

Verdict = Literal["defer", "stop", "no fault", "put right", "assess again", "repair"]
# The reasons for closing old findings. They speak of the past, so they hold for days before the answer too.
AT_THE_VISIT = "It was put right at the visit that found it"
CLEAN_SINCE = "A later check found nothing"
_CODE_LENGTH = 6


class DefectReport(Input):
    """`task` is the id of an on-condition task that puts it right. `odometer` is in km."""

    vehicle: Name
    found: date
    text: Name
    item: str = ""
    position: str = ""
    task: str = ""
    odometer: NonNegative | None = None


class RaisedDefect(Frozen):
    """A defect that no entry of the history holds. `measure` is given where a reading past its limit raised it."""

    report: DefectReport
    source: str
    stamp: Stamp
    measure: str = ""


class Decision(Input):
    """A deferral ends with the day `until`, the odometer `until_km` or the next visit of `until_package`.

    A "repair" only keeps the words and the hours: it is the entry of work that closes the defect.
    """

    verdict: Verdict
    on: date
    by: str = ""
    until: date | None = None
    until_km: NonNegative | None = None
    until_package: str = ""
    restriction: str = ""
    reason: str = ""
    hours: Annotated[NonNegative, Field(le=10_000)] | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        has_limit = self.until or self.until_km is not None or self.until_package
        if self.verdict == "defer" and not has_limit:
            raise FieldError("until", "is needed: a deferral ends at a date, a distance or a visit")
        if self.verdict in ("no fault", "put right") and not self.reason.strip():
            raise FieldError("reason", "is needed to close a defect without a repair")
        return self


class StoredDecision(Frozen):
    """One decision on some `defects`, by id. `source` is the file that gave it, and is empty if it was typed.

    `readings` are the ids of the vehicles' readings that were past their limits when a deferral was decided.
    """

    defects: tuple[str, ...]
    decision: Decision
    stamp: Stamp
    source: str = ""
    readings: tuple[str, ...] = ()

    @property
    def decided_by(self) -> str:
        return self.decision.by.strip() or self.stamp.by


DEFECTS = Collection("defects", RaisedDefect)
DECISIONS = Collection("defect_decisions", StoredDecision)


@dataclass(frozen=True, slots=True)
class Defect:
    """A defect, wherever it came from.

    Recording one of the tasks in `remedies` puts it right. `check` is the task that found it, and `batch` the stamp
    of that entry, unless it was typed. `reworded_at` is when its words last changed. `mended` says how the
    fault behind it was put right, where a correction of that fault says so.
    """

    id: str
    vehicle: str
    found: date
    text: str
    source: str
    item: str = ""
    position: str = ""
    remedies: tuple[str, ...] = ()
    check: str = ""
    batch: Stamp | None = None
    reworded_at: datetime | None = None
    mended: str = ""
    is_a_failure: bool = False

    @property
    def code(self) -> str:
        """The short name by which job cards and repairs refer to it."""
        return hashlib.sha256(self.id.encode()).hexdigest()[:_CODE_LENGTH].upper()

    @property
    def title(self) -> str:
        part = ", ".join(filter(None, (self.item, self.position and f"position {self.position}")))
        return f"{part}: {self.text}" if part else self.text


def raised_defect(key: str, raised: RaisedDefect, remedies: tuple[str, ...] = ()) -> Defect:
    report = raised.report
    return Defect(
        id=key,
        vehicle=report.vehicle,
        found=report.found,
        text=report.text,
        source=raised.source,
        item=report.item,
        position=report.position,
        remedies=(report.task, *remedies) if report.task else remedies,
    )
