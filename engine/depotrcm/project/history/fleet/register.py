"""The project's vehicles: those of the fault book, with whatever has been typed over them and beside them."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Annotated, Any, Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from depotrcm.base import limits
from depotrcm.base.inputs import FieldError, Frozen, Input, Name, NonNegative, require_unique
from depotrcm.project.history.books import BOOK_FACTS, BOOKS, book_facts, books
from depotrcm.project.storage import Collection, Edit, Snapshot, derived
from depotrcm.records.faults import fleet_in
from depotrcm.records.fleet import Replaced
from depotrcm.tables import day_number, key_of, natural_order

Standing = Literal["in service", "not yet in service", "stored", "withdrawn"]
_FROM_THE_BOOK = ("in_service", "withdrawn", "odometer_replaced")


class Vehicle(Input):
    """It is out of use from the day on which it is `stored` until it has `returned`.

    `km_per_day`, if given, takes the place of the daily distance that its readings show. The readings start again
    on each day of `odometer_replaced_on`. With no such day, `odometer_replaced` lets them do so from near zero.
    """

    name: Name
    in_service: date | None = None
    stored: date | None = None
    returned: date | None = None
    withdrawn: date | None = None
    km_per_day: Annotated[NonNegative, Field(le=10_000)] | None = None
    odometer_replaced: bool | None = None
    odometer_replaced_on: tuple[date, ...] = ()

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        for key in ("stored", "withdrawn"):
            if self.in_service and (day := getattr(self, key)) and day < self.in_service:
                raise FieldError(key, "lies before the vehicle entered service")
        if self.returned and not (self.stored and self.stored <= self.returned):
            raise FieldError("returned", "needs an earlier day on which the vehicle was stored")
        return self

    @property
    def key(self) -> str:
        return key_of(self.name)

    @property
    def replacements(self) -> Replaced:
        return tuple(map(day_number, self.odometer_replaced_on)) or self.odometer_replaced

    def standing(self, on: date) -> Standing:
        if self.withdrawn and self.withdrawn <= on:
            return "withdrawn"
        if self.stored and self.stored <= on < (self.returned or date.max):
            return "stored"
        return "not yet in service" if self.in_service and on < self.in_service else "in service"


class FleetList(Input):
    """The whole fleet, as it is typed."""

    vehicle: Annotated[tuple[Vehicle, ...], Field(max_length=limits.VEHICLES.most)] = ()

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        require_unique((vehicle.key for vehicle in self.vehicle), "vehicle")
        return self


class StoredVehicle(Frozen):
    """What the vehicle leaves empty comes from the fault book, unless it was `cleared` by hand."""

    vehicle: Vehicle
    cleared: tuple[str, ...] = ()
    removed: bool = False


VEHICLES = Collection("vehicles", StoredVehicle)


@derived(BOOKS, BOOK_FACTS)
def in_the_book(snapshot: Snapshot) -> dict[str, Vehicle]:
    answers = {
        key_of(name): answer
        for book in books(snapshot).values()
        for name, answer in book.options.odometer_replaced.items()
    }
    fleets = (
        fleet_in(facts).reindex(columns=["commissioned", "withdrawn"]) for facts in book_facts(snapshot)
    )
    found = (
        Vehicle.model_construct(
            name=str(name), in_service=_date(start), withdrawn=_date(end), odometer_replaced=answers.get(key_of(name))
        )
        for fleet in reversed(list(fleets)) for name, start, end in fleet.itertuples()
    )  # fmt: skip
    return {vehicle.key: vehicle for vehicle in found}


def _date(value: Any) -> date | None:
    return None if pd.isna(value) else value.date()


@derived(BOOKS, BOOK_FACTS, VEHICLES)
def vehicles(snapshot: Snapshot) -> Mapping[str, Vehicle]:
    """Return the fleet by `key_of` each name, in the order of the names."""
    found = dict(in_the_book(snapshot))
    for key, stored in snapshot[VEHICLES].items():
        own, booked = stored.vehicle, found.pop(key, None)
        unsaid = [
            name for name in _FROM_THE_BOOK if getattr(own, name) is None and name not in stored.cleared
        ]
        if not stored.removed:
            found[key] = own.model_copy(update={n: getattr(booked, n) for n in unsaid}) if booked else own
    return dict(sorted(found.items(), key=lambda entry: natural_order(entry[0])))


def put_vehicles(snapshot: Snapshot, changed: Iterable[Vehicle], label: str = "Change the fleet") -> Edit:
    """Add or change vehicles. What agrees with the fault book goes on following it."""
    edit, booked, present = Edit(label), in_the_book(snapshot), vehicles(snapshot)
    for vehicle in changed:
        if vehicle != present.get(vehicle.key):
            said = {name: getattr(booked.get(vehicle.key), name, None) for name in _FROM_THE_BOOK}
            same = {name: None for name, value in said.items() if value == getattr(vehicle, name)}
            cleared = tuple(name for name in said if name not in same and getattr(vehicle, name) is None)
            edit.put(VEHICLES, vehicle.key, StoredVehicle(vehicle=vehicle.but(**same), cleared=cleared))
    return edit


def put_fleet(snapshot: Snapshot, fleet: FleetList) -> Edit:
    listed = {vehicle.key for vehicle in fleet.vehicle}
    gone = [vehicle.name for key, vehicle in vehicles(snapshot).items() if key not in listed]
    return put_vehicles(snapshot, fleet.vehicle).include(remove_vehicles(gone))


def remove_vehicles(names: Iterable[str]) -> Edit:
    """Take vehicles off the list. Their entries stay, and show again if they are added again."""
    edit = Edit("Remove vehicles")
    for name in names:
        edit.put(VEHICLES, key_of(name), StoredVehicle(vehicle=Vehicle(name=name), removed=True))
    return edit
