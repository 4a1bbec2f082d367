"""The input of a grouping study."""

import math
from collections.abc import Mapping
from datetime import date
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from depotrcm.base.figures import figure
from depotrcm.base.inputs import (
    FieldError,
    Input,
    Name,
    NonNegative,
    Number,
    Positive,
    Probability,
    Whole,
    require_unique,
)
from depotrcm.base.limits import GROUPING_ITEMS, STOPS
from depotrcm.base.units import Unit, factor, is_time
from depotrcm.life.models.catalogue import LifeModel
from depotrcm.studies.sample_values import WithSamples
from depotrcm.studies.study import Study

PlanName = Literal["separate", "margin", "optimal"]
Margin = Annotated[NonNegative, Field(le=1)]
RepairFactor = Annotated[Number, Field(gt=0, le=1)]
Amount = Annotated[NonNegative, Field(le=1e15)]

# Times that differ by less than this share of the horizon are the same time.
TOLERANCE = 1e-9


class TaskLink(Input):
    """The id of the worksheet task that an item came from, and its interval and hours when it was taken.

    It has `two_limits` if it is due by both distance and time, of which a study plans only one.
    """

    task: str
    limit: Positive
    hours: Positive | None = None
    two_limits: bool = False


class GroupingItem(WithSamples):
    """An item that must be maintained by the age `limit`, or before its reliability falls to a minimum.

    `repair_factor` replaces the study's, and `margin` replaces the one that the search finds best.
    An item with no `life` model has only its limit: nothing is known of its reliability or its failures.
    """

    sample_titles: ClassVar[Mapping[str, str]] = {
        "life": "life model",
        "limit": "limit",
        "min_reliability": "share that must last",
        "cost": "cost",
        "hours": "hours",
    }

    name: Name
    life: LifeModel | None = None
    limit: Positive | None = None
    min_reliability: Probability | None = None
    age: NonNegative | None = None
    repair_factor: RepairFactor | None = None
    cost: Amount | None = None
    hours: Amount | None = None
    failure_cost: Amount | None = None
    failure_hours: Amount | None = None
    margin: Margin | None = None
    taken_from: TaskLink | None = None

    @model_validator(mode="after")
    def _one_limit(self) -> Self:
        if (self.limit is None) == (self.min_reliability is None):
            raise FieldError("limit", "or min_reliability must be given, but not both")
        if self.life is None and self.limit is None:
            raise FieldError("life", "is needed to turn min_reliability into a limit")
        if not self.first_limit > 0:
            raise FieldError("min_reliability", "cannot be reached: a new item is already below it. Lower it")
        if not math.isfinite(self.first_limit):
            raise FieldError("min_reliability", "cannot be reached at any age. Raise it, or give a limit")
        return self

    @property
    def first_limit(self) -> float:
        """The age by which a new item must be maintained."""
        return self.limit or self._age_at(self.min_reliability or 0.0)

    @property
    def least_reliability(self) -> float | None:
        return (self.min_reliability or float(self.life.reliability(self.limit or 0))) if self.life else None

    def later_limit(self, repair_factor: float) -> float:
        """Return the age at which repair_factor · R, the reliability after maintenance, is down to the minimum."""
        if repair_factor == 1 or self.least_reliability is None:
            return self.first_limit
        return min(self.first_limit, self._age_at(self.least_reliability / repair_factor))

    def _age_at(self, reliability: float) -> float:
        return float(self.life.quantile(1 - reliability)) if self.life else math.inf


class MarginRange(Input):
    """The reliability margins to search: one for all items, or one each. Without a step, every one counts."""

    low: Margin = 0.0
    high: Margin = 0.2
    step: Annotated[Number, Field(ge=1e-9)] | None = None
    per_item: bool = False

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.high < self.low:
            raise FieldError("high", "must not be below low")
        return self


class GroupingStudy(Study):
    """`daily_use` is the distance or the cycles in a day, which turns such ages into dates from `start`."""

    kind: Literal["grouping"] = "grouping"
    unit: Unit | None = None
    horizon: Annotated[Positive, Field(ge=1e-9, le=1e15)]
    objective: Literal["cost", "outage"] = "cost"
    fixed_cost: Amount = 0.0
    outage_cost: Amount = 0.0
    restoration_hours: Amount = 0.0
    repair_factor: RepairFactor = 1.0
    regulation_cycle: Positive | None = None
    regulation_tolerance: Annotated[NonNegative, Field(le=1)] = 0.15
    start: date | None = None
    daily_use: Positive | None = None
    margin: MarginRange = MarginRange()
    chosen_plan: PlanName = "optimal"
    search_seconds: Annotated[Positive, Field(le=86_400)] = 40.0
    seed: Annotated[Whole, Field(ge=0)] = 1
    item: Annotated[tuple[GroupingItem, ...], Field(min_length=1)]

    @model_validator(mode="after")
    def _plannable(self) -> Self:
        if len(self.item) > GROUPING_ITEMS.most:
            refusal = GROUPING_ITEMS.refusal(len(self.item))
            raise FieldError(("item", GROUPING_ITEMS.most), f"is one too many: {refusal} Split the study")
        require_unique((item.name for item in self.item), "item")
        stops = [self._separate_stops(index, item) for index, item in enumerate(self.item)]
        if sum(stops) > STOPS.most:
            index = stops.index(max(stops))
            key = "limit" if self.item[index].limit else "min_reliability"
            raise FieldError(
                ("item", index, key),
                f"brings it due too often: {STOPS.refusal(sum(stops))} Change it, or shorten the horizon",
            )
        if self.start and self.horizon * (self.days_per_unit or 0) > (date.max - self.start).days - 1:
            raise FieldError("start", "puts the horizon past the year 9999. Clear it, or shorten the horizon")
        return self

    def _separate_stops(self, index: int, item: GroupingItem) -> int:
        """Check what an item needs from the study, and return how often it falls due."""
        needed = "cost" if self.objective == "cost" else "hours"
        if getattr(item, needed) is None:
            raise FieldError(("item", index, needed), f"is needed under the {self.objective} objective")
        repair, least = self.repair_of(item), item.least_reliability
        if repair < 1 and least is None:
            raise FieldError(
                ("item", index, "life"),
                "is needed for a repair_factor below 1. Or give this item a factor of 1",
            )
        if repair < 1 and least is not None and not (repair > least and item.later_limit(repair) > 0):
            raise FieldError(
                ("item", index, "repair_factor"),
                f"of {figure(repair, 6)} must exceed its minimum reliability of "
                f"{figure(least, 6)}, or maintenance would leave it below that minimum",
            )
        room = self.horizon * (1 + TOLERANCE) - max(item.first_limit - (item.age or 0), 0)
        return 0 if room < 0 else 1 + int(min(room / item.later_limit(repair), 1e15))

    def part_for(self, subject: str) -> Input:
        return next((item for item in self.item if item.name == subject), self)

    def sample_names(self) -> list[str]:
        return [
            f"the {item.sample_titles[key]} of {item.name}"
            for item in self.item
            for key in item.sample_keys()
            if key != self._unused
        ]

    def confirmed(self) -> Self:
        """The values that the present objective hides stay marked."""
        kept = [
            {key: size for key, size in item.samples.items() if key == self._unused} for item in self.item
        ]
        return self.but(item=[item.but(samples=own) for item, own in zip(self.item, kept, strict=True)])

    @property
    def _unused(self) -> str:
        return "hours" if self.objective == "cost" else "cost"

    def repair_of(self, item: GroupingItem) -> float:
        return item.repair_factor or self.repair_factor

    @property
    def days_per_unit(self) -> float | None:
        """The days in which an item ages by one unit, where the plan has dates."""
        if self.start is None:
            return None
        return (
            factor(self.unit, "day") if is_time(self.unit) else 1 / self.daily_use if self.daily_use else None
        )

    def against_regulation(self, item: GroupingItem) -> Literal["longer", "shorter"] | None:
        """Return how the item's limits leave the regulation cycle and its tolerance, if they do."""
        if self.regulation_cycle is None:
            return None
        room = self.regulation_cycle * (self.regulation_tolerance + TOLERANCE)
        if item.first_limit > self.regulation_cycle + room:
            return "longer"
        return "shorter" if item.later_limit(self.repair_of(item)) < self.regulation_cycle - room else None
