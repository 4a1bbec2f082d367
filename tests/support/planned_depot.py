"""A project of two trams and one exam, on a day that the test sets."""

from datetime import date
from types import SimpleNamespace

import pytest

from depotrcm.project.history.fleet import (
    Vehicle,
    Workshop,
    package_scope,
    put_vehicles,
    put_workshop,
    record_work,
)
from depotrcm.project.programme import in_force, put_items
from depotrcm.project.storage import Snapshot
from depotrcm.rcm.items import Item
from depotrcm.records.work import Work
from support.worksheets import judged

FRIDAY = date(2026, 12, 18)


@pytest.fixture
def clock(monkeypatch):
    def set_to(day):
        monkeypatch.setattr("depotrcm.base.clock.date", SimpleNamespace(today=lambda: day))

    set_to(FRIDAY)
    return set_to


def with_tasks(snapshot, *tasks):
    return snapshot.after(put_items([Item(id="tram", name="Tram", tasks=tasks)], "").changes)


def with_work(snapshot, vehicle, day, odometer, package="A"):
    edition = in_force(snapshot)
    scope = package and package_scope(edition, edition.packages[package])
    return snapshot.after(record_work(snapshot, [Work(vehicle, day, odometer, scope)]).changes)


@pytest.fixture
def depot(clock):
    """7001 is 1,000 km past its 5,000 km exam, and 7002 has 4,000 km left."""
    snapshot = with_tasks(Snapshot({}), judged(id="exam", hours=3, resource="Pit road"))
    trams = [Vehicle(name="7001", km_per_day=73), Vehicle(name="7002", km_per_day=125)]
    shop = Workshop(resources=[{"name": "Pit road", "hours_per_day": 8}])
    snapshot = snapshot.after(put_vehicles(snapshot, trams).include(put_workshop(shop)).changes)
    for vehicle, done, then, now in (
        ("7001", date(2026, 11, 28), 150_000, 156_000),
        ("7002", date(2026, 12, 10), 330_000, 331_000),
    ):
        snapshot = with_work(with_work(snapshot, vehicle, done, then), vehicle, FRIDAY, now, package=None)
    return snapshot
