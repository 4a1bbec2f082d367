"""The input of a defects study."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from depotrcm.base.arrays import Floats
from depotrcm.base.figures import exact
from depotrcm.base.inputs import Count, FieldError, Input, Number, Whole
from depotrcm.base.units import Unit
from depotrcm.studies.sample_values import StudyWithSamples, as_samples

MILLION = 1e6
MOST_GROWTH = 1.25
# A gap of so many intervals may hold a check that was done and not recorded.
_HOLE = 1.75
COSTS = ("inspection_cost", "repair_cost", "failure_cost")
SAMPLE_COUNTS = {"inspections": 1000, "found": 40, "failures": 4}

Length = Annotated[Number, Field(ge=1e-6, le=1e12)]
Tally = Annotated[Whole, Field(ge=0, le=10**10)]
Cost = Annotated[Number, Field(ge=0, le=1e15)]


class Source(Input):
    """The task from whose record a project filled the study. `lacking` says why that gives no answer yet.

    `longest` is the longest interval at which the task was ever meant to be done. `trend_tested` says that
    there were enough findings and failures to tell whether they are growing more frequent.
    """

    task: str
    title: str = ""
    digest: str = ""
    lacking: str = ""
    notes: tuple[str, ...] = ()
    longest: Length | None = None
    trend_tested: bool = False


class DefectsStudy(StudyWithSamples):
    """`inspections` with a recorded result, at the issued `interval`, `found` defects and missed `failures`.

    `gaps` pairs each real gap with the number of inspections that ended one. `possible_failures` may belong
    here, and raise the upper bound alone. `tried` is a completed trial's interval, and `statute` a legal limit.
    An inspection may be late by the share `tolerance`.

    `stray_failures` are unsorted ones that are booked under another name. They only stand in the way of a longer
    interval. `rise` is today's rate of defects over the record's mean rate.
    """

    sample_titles: ClassVar[Mapping[str, str]] = {
        "interval": "the present interval",
        "inspections": "the checks done",
        "found": "the defects found",
        "failures": "the failures",
    }

    kind: Literal["defects"] = "defects"
    unit: Unit | None = None
    interval: Length
    inspections: Tally
    found: Tally
    failures: Tally
    intervals: Annotated[tuple[Length, ...], Field(max_length=200)] = ()
    max_failures_per_million: Annotated[Number, Field(gt=0, le=1e15)] | None = None
    inspection_cost: Cost | None = None
    repair_cost: Cost | None = None
    failure_cost: Cost | None = None
    gaps: Annotated[tuple[tuple[Length, Count], ...], Field(max_length=10_000)] = ()
    possible_failures: Tally = 0
    stray_failures: Tally = 0
    rise: Annotated[Number, Field(ge=1, le=1e6)] = 1.0
    tried: Length | None = None
    statute: Length | None = None
    tolerance: Annotated[Number, Field(ge=0, le=0.5)] = 0.0
    source: Source | None = None

    @model_validator(mode="after")
    def _adds_up(self) -> Self:
        if not (self.inspections or self.lacking):
            raise FieldError("inspections", "must be at least 1. Count only those with a recorded result")
        if self.gaps and (total := sum(count for _, count in self.gaps)) != self.inspections:
            raise FieldError("gaps", f"count {exact(total)} inspections, not {exact(self.inspections)}")
        return self

    def as_typed(self) -> Self:
        """Return the study cut loose from its record. Counts that the record did not give are marked as samples."""
        counts = as_samples(**SAMPLE_COUNTS) if self.lacking else {}
        return self.but(source=None, gaps=(), tried=None, tolerance=0, **counts)

    @property
    def lacking(self) -> str:
        return self.source.lacking if self.source else ""

    @property
    def real_gaps(self) -> tuple[Floats, Floats]:
        """The lengths of the gaps, and the number of each."""
        lengths, counts = np.array(self.gaps or [(self.interval, self.inspections)], dtype=float).T
        return lengths, counts

    @property
    def filled_gaps(self) -> tuple[Floats, Floats] | None:
        """The gaps if each long one in a project's record hid checks, or None where there is no such gap."""
        (lengths, counts), longest = self.real_gaps, self.source.longest if self.source else None
        if not longest or lengths.max() < _HOLE * longest:
            return None
        parts = np.where(lengths < _HOLE * longest, 1, np.ceil(lengths / self.interval))
        return lengths / parts, counts * parts

    @property
    def exposure(self) -> float:
        return float(np.dot(*self.real_gaps))

    @property
    def costs(self) -> tuple[float, float, float] | None:
        check, repair, failure = self.inspection_cost, self.repair_cost, self.failure_cost
        return None if check is None or repair is None or failure is None else (check, repair, failure)

    @property
    def ceiling(self) -> float:
        """The longest interval that may be proposed. Long real gaps do not raise it: they were no trial."""
        return min(MOST_GROWTH * max(self.interval, self.tried or 0), self.statute or np.inf)

    @property
    def compared(self) -> tuple[float, ...]:
        return self.intervals or (self.interval / 2, self.interval, MOST_GROWTH * self.interval)
