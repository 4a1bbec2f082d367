"""Last completions, and which odometer belongs to which day. The sheets are made up."""

from datetime import date

import pytest

from depotrcm.base.errors import InputError
from depotrcm.project.history.fleet import (
    Vehicle,
    logbooks,
)
from depotrcm.tables import Question
from support.fleet_record import TODAY, Depot, on_day
from support.work_sheets import HEAD, drop, entries


@pytest.fixture(autouse=True)
def _clock():
    with on_day(TODAY):
        yield


@pytest.mark.parametrize(
    ("sheets", "starts"),
    [
        ([f"{HEAD}\n7001;A;2026-11-01\n7002;A;2026-11-02", f"{HEAD}\n7001;A;2026-12-01"], [False, True]),
        ([f"{HEAD}\n7001;A;2026-11-01\n7001;A;2026-12-01"], [False, False]),
        ([f"{HEAD}\n7001;A;2026-11-01", "Vehicle;Exam;Last done\n7001;A;2026-12-01"], [True, True]),
    ],
)
def test_last_completions_are_starting_points(sheets, starts):
    depot = Depot()
    for sheet in sheets:
        drop(depot, sheet)
        assert not drop(depot, sheet).edit.changes
    assert [work.scope.starting_point for work in entries(depot)] == starts


def test_a_grid_keeps_the_odometer_at_each_exam_and_weighs_its_other_columns():
    depot = Depot()
    head = "Vehicle;A last done;A km;A next due;Odometer;Remarks"
    drop(
        depot,
        f"{head}\n7001;2026-11-01;1000;2026-12-10;5000;\n7002;2026-11-01;1000;2026-12-10;5000;Cancelled",
    )
    assert [(work.date, work.odometer) for work in entries(depot)] == [(date(2026, 11, 1), 1000)]
    assert not entries(depot, "7002")


def test_one_odometer_beside_all_of_a_vehicles_visits_is_todays():
    depot = Depot(brakes=5000, doors=20_000)
    drop(depot, "Vehicle;Exam;Last done;Odometer km\n7001;A;2026-11-01;90000\n7001;B;2026-06-01;90000")
    assert [work.odometer for work in entries(depot)] == [None, None]


@pytest.mark.parametrize(
    "text", ["Vehicle\tOdometer\n7001\t156000\n7002\t48000", "7001\t156000\n7002\t48000"]
)
def test_odometers_with_no_dates_are_todays(text):
    depot = Depot()
    drop(depot, text)
    assert [book.last_reading for book in logbooks(depot.snapshot).values()] == [
        (TODAY, 156_000),
        (TODAY, 48_000),
    ]


def test_odometers_under_a_date_are_not_todays():
    depot = Depot()
    depot.take("Readings at 30.11.2026\nVehicle;Odometer km\n7001;156000\n7002;48000", "readings")
    assert logbooks(depot.snapshot)["7001"].last_reading == (date(2026, 11, 30), 156_000)
    with pytest.raises(Question, match="which column has the date"):
        depot.take("Vehicle;Period;Odometer km\n7001;P1;156000\n7001;P2;158000", "readings")


@pytest.mark.parametrize("first", [0, 80_000])
def test_an_odometer_that_was_replaced_is_counted_on_from_its_date(first):
    depot = Depot()
    depot.did("A", "2026-11-01", 150_000)
    depot.read("2026-11-21", 152_000)
    with pytest.raises(InputError, match="If the odometer was replaced"):
        depot.read("2026-12-11", first + 1000)
    depot.set(Vehicle(name="7001", odometer_replaced_on=[date(2026, 12, 1)]))
    depot.read("2026-12-11", first + 1000)
    depot.read("2026-12-18", first + 1700)
    # 100 km a day for 47 days. The date explains no later fall.
    assert (depot.job().km_since, logbooks(depot.snapshot)["7001"].last_reading) == (
        4700,
        (TODAY, first + 1700),
    )
    with pytest.raises(InputError, match="is below"):
        depot.read("2026-12-17", 5)
