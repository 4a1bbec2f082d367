"""What a fleet plan lists: resources, packages, vehicles, visits, one-off jobs and parts."""

import datetime
import math
from typing import Annotated, Literal, NamedTuple, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from depotrcm.base.figures import exact, figure
from depotrcm.base.inputs import (
    Count,
    FieldError,
    Input,
    Name,
    NonNegative,
    Positive,
    Whole,
)
from depotrcm.base.limits import PLAN_DAYS
from depotrcm.base.units import Unit, factor, is_distance, plural
from depotrcm.life.models.catalogue import LifeModel

Weekday = Literal["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
State = Literal["planned", "pinned", "done"]
# Hours are sums of fractions, so a day that is exactly full must not count as overfull.
TOLERANCE = 1e-9
_ROUNDING = 1e-6
_FULL_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def _weekday(value: object) -> object:
    word = value.strip().casefold() if isinstance(value, str) else ""
    return next((name[:3].title() for name in _FULL_NAMES if len(word) > 2 and name.startswith(word)), value)


def _date(value: object) -> object:
    try:
        value = datetime.date.fromisoformat(value.strip()) if isinstance(value, str) else value
    except ValueError:
        value = str(value)
    if value is not None and not isinstance(value, datetime.date):
        raise ValueError(f"must be a date such as 2027-01-04, not {str(value)[:40]}")
    return value


def _in_our_time(value: datetime.date) -> datetime.date:
    if not 1900 <= value.year <= 2200:
        raise ValueError(f"must lie between the years 1900 and 2200, not in {value.year}")
    return value


Day = Annotated[datetime.date, BeforeValidator(_date), AfterValidator(_in_our_time)]
WorkingDay = Annotated[Weekday, BeforeValidator(_weekday)]
Days = Annotated[Whole, Field(ge=0, le=36_525)]
Amount = Annotated[NonNegative, Field(le=1e12)]


class Resource(Input):
    """A road, a machine or a gang, with the hours that it can give on each working day."""

    name: Name
    hours_per_day: Amount
    cost_per_hour: Amount = 0.0


class Package(Input):
    """Work that is due every `km` or `days`, whichever comes first, and overdue a share `tolerance` beyond.

    Of its `hours`, those not in `hours_by_resource` are on `resource`. An empty `resource` uses none.
    In a project, `tasks` are the ids of its own tasks, by which it is known when its name changes.
    """

    name: Name
    km: Positive | None = None
    days: Positive | None = None
    hours: Amount
    resource: Name | Literal[""]
    includes: tuple[Name, ...] = ()
    days_out: Annotated[Count, Field(le=PLAN_DAYS.most)] = 1
    ssi: bool = False
    statutory: bool = False
    cost: Amount = 0.0
    hours_by_resource: dict[Name, Amount] = Field(default_factory=dict)
    tolerance: Annotated[NonNegative, Field(le=1)] = 0.0
    tasks: tuple[str, ...] = ()

    @model_validator(mode="before")
    @classmethod
    def _hours_add_up(cls, data: object) -> object:
        if isinstance(data, dict) and isinstance(own := data.get("hours_by_resource"), dict) and own:
            total = math.fsum(h for h in own.values() if isinstance(h, int | float) and 0 <= h <= 1e12)
            return {"hours": total, "resource": ""} | data
        return data

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.km is None and self.days is None:
            raise FieldError("km", "or days must be given")
        if (total := math.fsum(self.hours_by_resource.values())) > self.hours + _ROUNDING:
            raise FieldError(
                "hours", f"are fewer than the {exact(total)} of hours_by_resource. Leave them out"
            )
        if self.statutory and self.tolerance:
            raise FieldError("tolerance", "must be 0 for statutory work")
        return self

    @property
    def booked(self) -> dict[str, float]:
        """The hours of a visit on each resource. Those under "" take none."""
        hours = dict(self.hours_by_resource)
        if (rest := self.hours - math.fsum(hours.values())) > _ROUNDING or not hours:
            hours[self.resource] = hours.get(self.resource, 0.0) + rest
        return hours

    @property
    def resources(self) -> str:
        """For example "Pit road", or "Pit road 3.5 h, Lathe 6 h"."""
        if len(booked := self.booked) == 1:
            return next(iter(booked))
        return ", ".join(f"{name} {figure(hours, 4)} h" for name, hours in booked.items() if name)


class OwnLimit(Input):
    """One vehicle's limit for a package, as in a trial. It has no tolerance. What is left out is the package's."""

    km: Positive | None = None
    days: Positive | None = None


class Vehicle(Input):
    """`days_since` and `km_since` count from each package's last completion to the start of the plan.

    For a package in `not_known`, they hold for only some of its tasks, and the others have no completion.
    """

    name: Name
    km_per_day: Annotated[NonNegative, Field(le=10_000)]
    days_since: dict[Name, Days] = Field(default_factory=dict)
    km_since: dict[Name, Amount] = Field(default_factory=dict)
    not_known: tuple[Name, ...] = ()
    limits: dict[Name, OwnLimit] = Field(default_factory=dict)
    stored: bool = False
    withdrawn: Day | None = None


class Visit(NamedTuple):
    """A package on a vehicle, starting on `date`. It is a tuple because a plan may hold a million."""

    vehicle: str
    package: str
    date: datetime.date
    state: State = "planned"


class Job(Input):
    """Work that is done once, by `due`. It joins a visit of its vehicle where it can. With no date it waits."""

    name: Name
    vehicle: Name
    due: Day | None = None
    hours: Amount = 0.0
    resource: Name | Literal[""] = ""
    ssi: bool = False


class Part(Input):
    """A component that fails. Each failure takes a spare, and `hours` of `resource`.

    `ages` gives, by vehicle, the age of each fitted part at the start; the others are of `age`.
    With `only_aged` there are no others, as where the part is one supplier's share of a component.
    `per_day` is the hours or cycles run in a day. Without it, hours are those of the calendar.
    """

    name: Name
    life: LifeModel
    unit: Unit = "km"
    per_day: Annotated[Positive, Field(le=1e9)] | None = None
    per_vehicle: Annotated[Count, Field(le=1000)] = 1
    age: Amount = 0.0
    ages: dict[Name, tuple[Amount, ...]] = Field(default_factory=dict)
    only_aged: bool = False
    hours: Amount = 0.0
    resource: Name | Literal[""] = ""
    cost: Amount = 0.0
    renewed_by: Name | Literal[""] = ""

    @model_validator(mode="after")
    def _ages_by_the_day(self) -> Self:
        if self.unit == "cycle" and self.per_day is None:
            raise FieldError("per_day", "is needed for a life in cycles")
        if self.per_day is not None and self.unit not in ("hour", "cycle"):
            raise FieldError("per_day", f"is for lives in hours or cycles, not in {plural(self.unit)}")
        if crowded := [name for name, ages in self.ages.items() if len(ages) > self.per_vehicle]:
            raise FieldError("per_vehicle", f"is less than the number of ages given for {crowded[0]}")
        return self

    @property
    def age_unit(self) -> Unit:
        return self.unit

    def ages_on(self, vehicle: str) -> tuple[float, ...]:
        """Return the age of each unit that is fitted to a vehicle."""
        known = self.ages.get(vehicle, ())
        return known if self.only_aged else (*known, *[self.age] * (self.per_vehicle - len(known)))

    def daily_use(self, km_per_day: float) -> float:
        """Return the age that the part gains in a usual day."""
        if is_distance(self.unit):
            return km_per_day * factor("km", self.unit)
        return self.per_day or factor("day", self.unit)
