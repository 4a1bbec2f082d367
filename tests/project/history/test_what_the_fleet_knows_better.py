"""Each vehicle runs 100 km a day. The book has no reading at its end, so it must estimate one."""

from datetime import date

import pytest

from depotrcm.base.errors import InputError
from depotrcm.project.history.faults import answer_pairs, fault_book_sheets, strike_faults, two_accounts
from depotrcm.project.history.fleet import Vehicle
from support.brush_depot import HEADER, BrushDepot, fault_book
from support.fleet_record import TODAY, on_day

ROWS = [
    "2025-04-11,7001,Brushes,,Failure,10000",
    "2025-10-28,7001,Brushes,,Failure,30000",
    "2025-07-20,7002,Brushes,,Failure,20000",
    "2026-12-02,7002,Brushes,,Failure,70000",
]


@pytest.fixture(autouse=True)
def _clock():
    with on_day(TODAY):
        yield


def booked(*more):
    depot = BrushDepot()
    fleet = [f"{name},2025-01-01,," for name in ("7001", "7002")]
    return depot, fault_book([*ROWS, *more], fleet, {"Brushes": 1})


@pytest.fixture
def depot():
    depot, book = booked()
    depot.take(book, "faults")
    assert depot.lives()[-1] == (40_000, False)
    return depot


@pytest.mark.parametrize("how", ["withdrawn", "stored"])
def test_a_life_ends_when_its_vehicle_stops(depot, how):
    before = depot.component().fingerprint
    depot.set(Vehicle(name="7001", **{how: date(2025, 11, 7)}))
    assert depot.lives()[-1] == (1_000, False) and depot.component().fingerprint != before


def test_a_reading_takes_the_place_of_an_estimate_that_is_far_out(depot):
    depot.read("2026-12-02", 45_000)
    assert depot.lives()[-1] == (15_000, False)


def test_a_reading_that_bears_the_estimate_out_changes_no_life(depot):
    before = depot.component().fingerprint
    depot.read("2026-12-18", 71_000)
    assert depot.component().fingerprint == before


def test_a_fault_that_two_shifts_typed_is_a_question(depot):
    depot.complete("2026-12-01")
    depot.fault("2026-12-10", odometer=70_800)
    depot.fault("2026-12-11", odometer=70_810, happened="Dead")
    (two,) = two_accounts(depot.snapshot)
    assert two.pair.is_a_question and "unsettled" in depot.cautions()
    with pytest.raises(InputError, match="Joined"):
        fault_book_sheets(depot.snapshot)
    depot.apply(answer_pairs([two.pair.key], True))
    assert [age for age, failed in depot.lives() if failed][-1] == 40_800


def test_the_repair_of_a_fault_that_was_not_put_right_may_come_weeks_later():
    depot, book = booked("2026-11-22,7001,Brushes,,Failure,69000")
    depot.fault("2026-11-15", odometer=68_300, remedy="not put right")
    assert "may be in two records" in depot.take(book, "faults").warnings[0]
    depot.apply(answer_pairs([two_accounts(depot.snapshot)[0].pair.key], True))
    assert [age for age, failed in depot.lives() if failed][-2:] == [20_000, 38_300]


def test_a_book_that_brings_back_a_struck_fault_says_so():
    depot, book = booked("2026-11-22,7001,Brushes,,Failure,69000")
    key = depot.fault("2026-11-22")
    depot.apply(strike_faults(depot.snapshot, [key], "It was not so"))
    assert "struck out" in depot.take(book, "faults").warnings[0]


@pytest.mark.parametrize(("words", "worn"), [("found worn at check", 1), ("not worn", 0), ("overhaul", 0)])
def test_a_planned_change_that_is_described_as_worn_is_no_sure_survivor(words, worn):
    rows = [f"{row}," for row in ROWS] + [f"2026-03-01,7001,Brushes,,Planned replacement,42400,{words}"]
    depot = BrushDepot()
    depot.take("\n".join([f"{HEADER},Description", *rows]), "faults")
    assert depot.component().maybe_worn == worn
