"""The workshop: its resources, and the days on which it works."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from depotrcm.base.errors import InputError
from depotrcm.base.inputs import FieldError, Input, Name, NonNegative, require_unique
from depotrcm.project.storage import Collection, Edit, Snapshot

Weekday = Literal["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)


class Resource(Input):
    """A road, a machine or a gang, with the hours that it can give on each working day."""

    name: Name
    hours_per_day: Annotated[NonNegative, Field(le=1e12)]
    cost_per_hour: Annotated[NonNegative, Field(le=1e12)] = 0.0


class Closure(Input):
    """The workshop is shut from `first` to `last`, or on that one day."""

    first: date
    last: date | None = None
    reason: str = ""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.last and self.last < self.first:
            raise FieldError("last", "lies before the first day")
        return self


class Workshop(Input):
    """It is shut on the public holidays of `country` (such as "CZ") and its `region`.

    `on_closed_days` is the depot's word on daily checks: they are "done" then too, or "nothing runs".
    """

    resources: Annotated[tuple[Resource, ...], Field(max_length=100)] = ()
    working_days: Annotated[tuple[Weekday, ...], Field(min_length=1)] = WEEKDAYS[:5]
    closures: tuple[Closure, ...] = ()
    country: str = ""
    region: str = ""
    on_closed_days: Literal["", "done", "nothing runs"] = ""

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        require_unique((resource.name for resource in self.resources), "resources")
        return self

    def closed(self, first: date, last: date) -> dict[date, str]:
        """Return the closures and public holidays from `first` to `last`, in order, each with its reason."""
        found = {day: name for day, name in self._holidays(first, last).items() if first <= day <= last}
        for closure in self.closures:
            start, end = max(closure.first, first), min(closure.last or closure.first, last)
            found |= {start + timedelta(n): closure.reason for n in range((end - start).days + 1)}
        return dict(sorted(found.items()))

    def open_days(self, first: date, last: date) -> list[date]:
        closed, days = (
            self.closed(first, last),
            (first + timedelta(n) for n in range((last - first).days + 1)),
        )
        return [day for day in days if WEEKDAYS[day.weekday()] in self.working_days and day not in closed]

    def _holidays(self, first: date, last: date) -> dict[date, str]:
        if not self.country:
            return {}
        import holidays

        years = range(first.year, last.year + 1)
        try:
            return dict(holidays.country_holidays(self.country, self.region or None, years))
        except NotImplementedError:
            place = f"{self.country} {self.region}".strip()
            raise InputError(
                f"The public holidays of {place} are not known. Choose the workshop's again."
            ) from None


WORKSHOPS = Collection("workshop", Workshop)
_KEY = "workshop"


def holiday_regions() -> Mapping[str, Sequence[str]]:
    """Return the code of each country whose public holidays are known, with the codes of its regions."""
    import holidays

    return holidays.list_supported_countries(include_aliases=False)


def workshop(snapshot: Snapshot) -> Workshop:
    return snapshot[WORKSHOPS].get(_KEY, Workshop())


def put_workshop(changed: Workshop) -> Edit:
    return Edit("Change the workshop").put(WORKSHOPS, _KEY, changed)
