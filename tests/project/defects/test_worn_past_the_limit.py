"""Measuring is not restoring, and a part past its limit is a defect."""

from datetime import timedelta

import pytest

from depotrcm.project.history.measurements import MeasureSettings, put_settings
from depotrcm.project.models.wear import wear_of
from depotrcm.project.operations.defects import record_repair
from depotrcm.tables import Book, Sheet
from support.fleet_record import TODAY, Depot, on_day
from support.job_cards import card_for, filled_in, text_of_card
from support.measured_depot import TURN

FLEET = [str(number) for number in range(7001, 7006)]
HEAD = ["Date", "Vehicle", "Odometer km", "Position", "Flange thickness mm"]


@pytest.fixture(autouse=True)
def _clock():
    with on_day(TODAY):
        yield


def worn_depot(restored_by="turn"):
    """The limit is 17 mm. Axle 1 of 7001 was at 17.5 mm ten days ago, and every other has far to go."""
    rows = [HEAD]
    for visit in range(1, 6):
        for vehicle in FLEET:
            for place, position in enumerate(("1L", "1R", "2L", "2R")):
                rate = 1.3 if vehicle == "7001" and place < 2 else 0.45 + (int(vehicle) + place) % 5 / 40
                value = round(24 - rate * visit + 0.03 * (-1) ** (visit + place), 2)
                rows.append([TODAY - timedelta(260 - 50 * visit), vehicle, 10_000 * visit, position, value])
    depot = Depot(FLEET, exam=500_000, turn=TURN)
    depot.take(Book("wheels.xlsx", (Sheet("Wheels", rows),)), "measurements")
    depot.apply(put_settings("Flange thickness", MeasureSettings(limit=17, new=24, restored_by=restored_by)))
    for vehicle in FLEET:
        depot.did("A", TODAY - timedelta(10), 50_000, vehicle)
    return depot


def wear_jobs(depot):
    return [job for job in depot.due().one_offs if job.measure and not job.only_reads]


def hand_in_the_card(depot, tmp_path, written, day=TODAY):
    path = card_for(depot.snapshot, "7001", wear_jobs(depot)[0].name, TODAY, tmp_path / "card.xlsx")
    depot.take(filled_in(path, {"Date done": day, "Odometer, km": 52_000}, written))


@pytest.mark.parametrize("restored_by", ["turn", ""])
def test_readings_past_the_limit_on_a_wear_card_restore_nothing(restored_by, tmp_path):
    depot = worn_depot(restored_by)
    hand_in_the_card(depot, tmp_path, {"1": 16.4, "2": 16.5})
    assert [(job.vehicle, job.positions) for job in wear_jobs(depot)] == [("7001", ("1L", "1R"))]
    assert {16.4, 16.5} <= set(wear_of(depot.snapshot).measurements.value.tolist())
    assert sorted((each.defect.position, each.state) for each in depot.defects()) == [
        ("1L", "to assess"),
        ("1R", "to assess"),
    ]
    assert depot.state() == "overdue"


@pytest.mark.parametrize(
    "written", [{"Result": "Defect"}, {"1": "Done", "2": "Defect"}, {"1": "Done", "2": 17.3}]
)
def test_a_defect_or_a_worn_reading_leaves_the_job(written, tmp_path):
    depot = worn_depot()
    hand_in_the_card(depot, tmp_path, written)
    assert [job.positions for job in wear_jobs(depot)] == [("1L", "1R")]


@pytest.mark.parametrize("written", [{"Result": "Done"}, {"1": 23.9, "2": 24.0}])
def test_restoring_work_or_a_jump_in_the_readings_ends_the_job(written, tmp_path):
    depot = worn_depot()
    hand_in_the_card(depot, tmp_path, written)
    assert depot.state() == "fit" and not wear_jobs(depot)


def test_the_card_says_what_to_do_with_the_limit_and_the_last_reading(tmp_path):
    depot = worn_depot("")
    text = text_of_card(
        card_for(depot.snapshot, "7001", wear_jobs(depot)[0].name, TODAY, tmp_path / "card.xlsx")
    )
    assert all(
        words in text for words in ("Restore or replace", "Limit: 17 mm", "1L: 17.47 mm on 2026-12-08")
    )


def measure(depot, days_ago, value):
    row = [TODAY - timedelta(days_ago), "7001", 52_000 - 200 * days_ago, "1L", value]
    book = Book(f"day {days_ago}.xlsx", (Sheet("Wheels", [HEAD, row]),))
    depot.take(book, "measurements", placing="add")


def test_a_part_has_one_defect_which_no_later_reading_closes():
    depot = worn_depot()
    for days_ago, value in ((6, 16.9), (4, 16.8), (2, 17.2)):
        measure(depot, days_ago, value)
        assert [each.defect.found for each in depot.defects()] == [TODAY - timedelta(6)]


def test_turning_the_axle_closes_its_defect_and_a_repair_in_words_does_not_raise_it_again():
    turned, repaired = worn_depot(), worn_depot()
    for depot in (turned, repaired):
        measure(depot, 4, 16.8)
    turned.did(wear_jobs(turned)[0].name, TODAY)
    assert turned.state() == "fit"
    key = repaired.defects()[0].defect.id
    repaired.apply(record_repair(repaired.snapshot, key, {"date": TODAY - timedelta(3), "work": "Welded up"}))
    assert not repaired.defects()
    measure(repaired, 1, 16.7)
    assert [each.defect.found for each in repaired.defects()] == [TODAY - timedelta(1)]


def test_a_deferred_part_that_is_measured_again_needs_a_new_decision():
    depot = worn_depot()
    measure(depot, 4, 16.8)
    key = depot.defects()[0].defect.id
    depot.decide(key, "defer", until="2027-01-31")
    measure(depot, 1, 13.0)
    assert [(each.state, "13 mm" in each.why) for each in depot.defects()] == [("to assess", True)]
    depot.decide(key, "defer", until="2026-12-31")
    assert [each.state for each in depot.defects()] == ["deferred"]


def test_a_mistyped_odometer_does_not_hide_a_reading_past_the_limit():
    depot = worn_depot()
    rows = [HEAD, [TODAY, "7002", 5_200, "2L", 15.9]]
    depot.take(Book("today.xlsx", (Sheet("Wheels", rows),)), "measurements", placing="add")
    assert [(each.defect.vehicle, each.defect.position) for each in depot.defects()] == [("7002", "2L")]


@pytest.mark.parametrize(
    ("written", "defects"), [("<17", 1), ("16.5!", 1), ("below limit", 1), ("turned", 0)]
)
def test_a_cell_that_is_no_number_may_still_be_a_defect(written, defects):
    depot = worn_depot()
    rows = [HEAD, [TODAY, "7002", 52_000, "1L", 21.2], [TODAY, "7002", 52_000, "1R", 21.1]]
    rows.append([TODAY, "7002", 52_000, "2L", written])
    depot.take(Book("today.xlsx", (Sheet("Wheels", rows),)), "measurements", placing="add")
    assert len(depot.defects()) == defects
