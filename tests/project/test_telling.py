"""A table that an earlier release fitted is not taken for another kind of record."""

from datetime import date, timedelta
from itertools import accumulate

import pytest

from depotrcm.project.importing import importer_for
from depotrcm.project.storage import Snapshot
from depotrcm.tables import read_book

LIVES = [812, 344, 1207, 95, 653, 978, 431, 1561, 727]


@pytest.mark.parametrize("header", ["km,Description", "Days,Action", "Months,Description", "Hours,Task"])
def test_lives_with_a_remark_are_not_a_task_list(header, depotrcm, write):
    rows = [f"{life},{'Inspect and replace' if life % 2 else 'Renewed'}" for life in LIVES]
    found = depotrcm.json("fit", write("lives.csv", "\n".join([header, *rows])), "--dist", "exponential")
    assert found["groups"][0]["fits"][0]["parameters"]["scale"] == pytest.approx(sum(LIVES) / 9)


def test_round_distances_with_their_tasks_are_a_task_list(depotrcm, write):
    rows = [f"{km},Inspect part {n}" for n, km in enumerate([5000, 10_000, 30_000, 60_000, 120_000])]
    assert "depotrcm import" in depotrcm.refusal("fit", write("a.csv", "\n".join(["km,Task", *rows])))


def test_lives_with_a_nominal_size_are_not_measurements(depotrcm, write):
    rows = [f"U{n},{life},{600 + n % 2 * 100}" for n, life in enumerate(LIVES * 2)]
    found = depotrcm.json("fit", write("lives.csv", "\n".join(["Unit,Days,Diameter", *rows])))
    assert found["groups"][0]["failures"] == 18


def test_orders_with_a_system_s_own_types_are_a_fault_book(write):
    rows = [f"2020-{month:02}-01,A,Leak {month},PM01" for month in range(1, 9)]
    book = write("orders.csv", "\n".join(["Date,Asset,Short text,PM type", *rows]))
    assert importer_for(Snapshot({}), read_book(book)).kind.name == "faults"


@pytest.mark.parametrize(
    ("header", "other"),
    [
        ("Interval,Serial", lambda n: f"S{n}"),
        ("km,Action", lambda n: ("Replaced", "Renewed")[n % 2]),
        ("Hours,Shift", lambda n: ("PM", "AM")[n % 2]),
        ("Cycles,Thickness (mm)", lambda n: 5 + n % 4),
    ],
)
def test_lives_beside_a_harmless_column_are_read_unasked(header, other, depotrcm, write):
    ages = [*LIVES, 1180, 990, 595, 1135, 345, 920, 1045]
    text = "\n".join([header, *(f"{life},{other(n)}" for n, life in enumerate(ages))])
    found = depotrcm.json("fit", write("lives.csv", text), "--dist", "exponential")
    assert found["groups"][0]["fits"][0]["parameters"]["scale"] == pytest.approx(sum(ages) / 16)


def test_a_thickness_that_falls_with_age_is_of_parts_in_service(depotrcm, write):
    rows = [f"{life + n},{30 - life // 80 + n % 2}" for n, life in enumerate(LIVES * 2)]
    assert "still in service" in depotrcm.refusal(
        "fit", write("a.csv", "\n".join(["Days,Thickness (mm)", *rows]))
    )


@pytest.mark.parametrize("words", ["Order type,Internal,External", "Operating state,Running,Standing"])
def test_a_log_that_says_who_did_the_work_or_what_the_vehicle_did_is_read_unasked(words, depotrcm, write):
    header, *both = words.split(",")
    rows = [f"{date(2000, 1, 1) + timedelta(day)},7001,{both[day % 2]}" for day in accumulate(LIVES)]
    found = depotrcm.json("fit", write("log.csv", "\n".join([f"Date,Vehicle,{header}", *rows])))
    assert found["groups"][0]["failures"] == 8
