"""Ways in which a job could look in date when it is not. Package A is due every 5,000 km."""

from dataclasses import replace
from datetime import date

import pytest

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import (
    Vehicle,
    logbooks,
    rename_vehicle,
    strike_out,
    unit_doubts,
    unrecorded_visits,
)
from depotrcm.project.importing import importer_for
from depotrcm.project.importing.faults import import_book
from depotrcm.records.faults import ImportOptions
from depotrcm.tables import pasted_book
from support.fleet_record import TODAY, Depot, on_day, programme

HEADER = "Vehicle;Package;Date;Odometer km\n"
BOOK = (
    "Date;Vehicle;Component;Event;Odometer km\n2026-09-01;7001;Door;Failure;140000\n{}\n"
    "2026-12-18;7001;Door;Failure;156000\n2026-10-02;7002;Door;Failure;40000\n"
)
VISIT = "2026-12-10;7001;A exam;Inspection;155000"
TASKS = "Vehicle;Package;Task;Date;Odometer km;Result\n7001;A;Check the brakes;2026-12-18;900;OK\n"
DOORS = "7001;A;Check the doors;2026-12-18;900;"


@pytest.fixture(autouse=True)
def _clock():
    with on_day(TODAY):
        yield


def drop(depot, text, name="sheet.csv", placing=None):
    """Import a file as whatever it is told to be."""
    book = replace(pasted_book(text), name=name)
    importer = importer_for(depot.snapshot, book)
    options = importer.options_for(depot.snapshot, book)
    planned = importer.plan(depot.snapshot, book, options, Progress(), placing)
    depot.apply(planned.edit)
    return planned


def standing(depot, vehicle="7001"):
    job = depot.job(vehicle=vehicle)
    return job.state, job.km_left, depot.due().entries


@pytest.mark.parametrize(
    ("row", "right"),
    [
        ("2026-11-10;7001;A exam;Inspection;150000", ("overdue", -1000, 1)),
        ("2026-12-10;7001;A exam;Inspection;150000", ("overdue", -1000, 1)),
        ("2026-12-10;7002;A exam;Inspection;48000", ("unknown", None, 1)),
        ("2026-12-10;7001;Door;Inspection;155000", ("unknown", None, 0)),
    ],
)
def test_a_visit_follows_its_row_when_the_fault_book_is_corrected(row, right):
    depot = Depot()
    drop(depot, BOOK.format(VISIT))
    assert standing(depot) == ("in date", 4000, 1)
    drop(depot, BOOK.format(row))
    assert standing(depot) == right
    assert not unrecorded_visits(depot.snapshot)
    assert [e.work.odometer for e in logbooks(depot.snapshot)["7001"].history() if e.struck] == [155_000]


def test_a_visit_comes_back_with_its_row_and_outlives_its_package_and_its_years_book():
    depot = Depot()
    for row in (VISIT, "2026-12-10;7001;Door;Inspection;155000", VISIT):
        drop(depot, BOOK.format(row))
    assert standing(depot) == ("in date", 4000, 1)
    depot.apply(programme())
    assert not unrecorded_visits(depot.snapshot)
    depot.apply(programme(brakes=5000))
    later = "Date;Vehicle;Component;Event;Odometer km\n2026-12-18;7001;Door;Failure;156000\n"
    drop(depot, later, placing="replace")
    assert standing(depot) == ("in date", 4000, 1)


@pytest.mark.parametrize(
    ("wrong", "name"), [(155_000, "sheet.csv"), (155_000, "mended.csv"), (15_000, "sheet.csv")]
)
def test_a_mistyped_odometer_is_put_right_by_the_corrected_sheet(wrong, name):
    depot, reading = Depot(), "Vehicle;Date;Odometer km\n7001;2026-12-18;156000"
    drop(depot, f"{HEADER}7001;A;2026-11-28;{wrong}")
    depot.take(reading, "readings")
    assert drop(depot, f"{HEADER}7001;A;2026-11-28;150000", name).report == "Nothing added, 1 corrected."
    depot.take(reading, "readings")
    assert standing(depot) == ("overdue", -1000, 1)


def test_another_sheet_or_a_second_row_cannot_raise_an_entrys_odometer():
    depot = Depot()
    drop(depot, f"{HEADER}7001;A;2026-11-28;150000\n7001;A;2026-11-28;151500")
    depot.read("2026-12-18", 156_000)
    assert drop(depot, f"{HEADER}7001;A;2026-11-28;155000", "other.csv").set_aside
    assert (
        "no vehicle runs" in drop(depot, f"{HEADER}7001;A;2026-11-29;155900", "other.csv").set_aside[0].reason
    )
    assert standing(depot) == ("overdue", -1000, 1)


def test_a_date_that_is_corrected_to_an_earlier_one_takes_the_place_of_the_old():
    depot = Depot(test={"assigned": {"days": 180}})
    drop(depot, f"{HEADER}7001;A;2026-11-05;150000")
    drop(depot, f"{HEADER}7001;A;2026-05-11;150000")
    assert (depot.job().days_left, depot.due().entries) == (180 - 221, 1)


def test_an_entry_that_a_new_copy_of_its_sheet_lacks_stands_and_is_named():
    depot, kept = Depot(), f"{HEADER}7001;A;2026-10-01;1000\n"
    drop(depot, f"{kept}7001;A;2026-12-01;5000")
    assert "lacks: 7001 on 2026-12-01" in drop(depot, f"{kept}7002;A;2026-12-01;5000").warnings[0]
    assert depot.due().entries == 3


def test_a_visit_that_is_finished_or_found_unfinished_later_stays_one_entry():
    for first, then, state in (("Not done", "OK", "in date"), ("OK", "Not done", "unknown")):
        depot = Depot(brakes=5000, doors=5000)
        for result in (first, then, then):
            drop(depot, TASKS + DOORS + result)
        assert (depot.job().state, depot.due().entries) == (state, 1)


def test_part_of_a_visit_that_was_struck_out_can_be_imported():
    depot = Depot(brakes=5000, doors=5000)
    drop(depot, TASKS + DOORS + "OK")
    depot.apply(strike_out(depot.snapshot, [logbooks(depot.snapshot)["7001"].history()[0].place], "Wrong"))
    assert drop(depot, TASKS).report == "1 entry added."


@pytest.mark.parametrize(
    ("tasks", "entries"), [({"test": 15_000, "oil": 15_000}, 1), ({"test": 15_000, "oil": 5000}, 2)]
)
def test_a_package_typed_again_on_the_day_that_its_tasks_changed_is_not_lost(tasks, entries):
    depot = Depot(test=15_000)
    depot.did("A", "2026-12-18", 900)
    depot.apply(programme(**tasks))
    depot.did("A", "2026-12-18", 900)
    assert (depot.job().state, depot.due().entries) == ("in date", entries)


@pytest.mark.parametrize(
    ("cells", "counts"),
    [("abgebrochen;", False), ("Aborted;", False), ("Partly done;", False), (";Deferred, no pit", False),
     (";verschoben", False), ("OK;Painting deferred", True)],
)  # fmt: skip
def test_work_that_was_broken_off_or_put_off_does_not_count(cells, counts):
    depot = Depot()
    depot.take(f"Vehicle;Package;Date;Odometer km;Result;Remarks\n7001;A;2026-12-18;900;{cells}")
    assert depot.due().entries == counts


def test_a_task_under_another_item_is_not_credited():
    depot = Depot([])
    drop(depot, "Item;Task;Interval\nBrakes;Inspect;5000 km\nDoors;Grease;20000 km", "tasks.csv")
    (aside,) = depot.take("Vehicle;Item;Task;Date;Odometer\n7001;Doors;Inspect;2026-12-18;1000").set_aside
    assert aside.reason == '"Inspect" is not a task for Doors in the programme.'


@pytest.mark.parametrize(
    ("km", "header", "cell"),
    [(3000 * 1.609344, "", ""), (4800, ";Unit", ";miles"), (4800, ";Unit", ";mi")],
)
def test_odometers_are_miles_where_the_programme_or_a_column_says_so(km, header, cell):
    depot = Depot(brakes=km)
    drop(depot, f"Car #;PM Type;Completed;Hubodometer{header}\n7001;A;11/28/2026;100000{cell}", "a.csv")
    drop(depot, f"Car #;Date;Mileage{header}\n7001;12/18/2026;104000{cell}", "b.csv")
    assert (depot.job().state, depot.job().km_since) == ("overdue", pytest.approx(4000 * 1.609344))


def test_a_fault_book_with_no_unit_beside_a_programme_in_miles_is_doubted():
    for km, doubts in ((3000 * 1.609344, 1), (5000, 0)):
        depot = Depot(brakes=km)
        drop(depot, BOOK.format(VISIT).replace(" km", ""))
        assert len(unit_doubts(depot.snapshot)) == doubts


def test_a_grid_of_last_completions_is_work_done():
    depot = Depot(oil={"assigned": {"days": 30}}, test={"assigned": {"days": 90}})
    planned = drop(depot, "Tram;A exam;B exam\n7001;28.11.2026;01.09.2026\n7002;10.12.2026;\n7009;1.12.2026;")
    assert [job.days_left for job in depot.due().jobs] == [10, -18, 22, None]
    assert [aside.row for aside in planned.set_aside] == [4]


@pytest.mark.parametrize(
    ("sheet", "kind"),
    [
        ("Unit;Work done;Date;Km\n7001;A;2026-11-28;150000\n7002;Wash;2026-11-28;90\n7002;Sand;2026-11-29;91", "work"),
        ("Wagen;Stichtag;Kilometerstand\n7001;18.12.2026;156.000", "readings"),
        ("Date;Vehicle;Description;Work done\n2026-11-28;7001;Door stuck;Motor changed", "faults"),
    ],
)  # fmt: skip
def test_a_sheet_is_told_by_its_words(sheet, kind):
    assert importer_for(Depot().snapshot, pasted_book(sheet)).kind.name == kind


def test_the_days_in_store_take_no_share_of_the_distance():
    depot = Depot()
    depot.set(Vehicle(name="7001", stored=date(2026, 1, 11), returned=date(2026, 11, 18)))
    depot.read("2026-01-01", 100_000)
    depot.read("2026-12-18", 108_000)
    depot.did("A", "2026-11-18")
    # It ran 8,000 km in 10 + 30 days, so 6,000 since the exam, and passed 5,000 on its 25th day back.
    assert (*standing(depot), depot.job().due) == ("overdue", -1000, 1, date(2026, 12, 13))


def test_a_vehicle_back_from_store_is_expected_to_run_as_it_did_before():
    depot = Depot()
    depot.set(Vehicle(name="7001", stored=date(2025, 1, 11), returned=date(2026, 11, 18)))
    depot.did("A", "2025-01-01", 100_000)
    for day in ("2025-01-11", "2026-06-01", "2026-11-18"):
        depot.read(day, 102_000)
    assert (*standing(depot), depot.job().due) == ("overdue", -3000, 1, date(2026, 12, 3))


def test_a_rename_that_would_lose_or_mix_records_is_refused():
    depot = Depot()
    depot.did("A", "2026-12-10", 155_000)
    depot.did("A", "2026-12-10", 48_000, "7002")
    with pytest.raises(InputError, match="7002 has entries of its own"):
        rename_vehicle(depot.snapshot, "7001", "7002")
    depot.apply(import_book(depot.snapshot, pasted_book(BOOK.format(VISIT)), ImportOptions(), Progress()))
    with pytest.raises(InputError, match="The fault book or a sheet of measurements names 7001"):
        rename_vehicle(depot.snapshot, "7001", "7101")


def test_the_first_sheet_after_the_drafts_letters_shift_is_warned():
    depot = Depot(test=15_000)
    assert not drop(depot, f"{HEADER}7001;A;2026-10-01;1000").warnings
    depot.apply(programme(test=15_000, oil=5000))
    assert "Package A held other tasks" in drop(depot, f"{HEADER}7001;A;2026-11-01;5000").warnings[0]
    assert not drop(depot, f"{HEADER}7001;A;2026-12-01;9000").warnings


def test_a_vehicle_that_seems_to_stand_still_is_doubted():
    depot = Depot(["7001"])
    depot.did("A", "2026-12-10", 1000)
    depot.read("2026-12-11", 1000)
    assert any("no distance" in doubt for doubt in depot.due().doubts)


def test_a_digit_too_many_in_the_fault_book_does_not_become_the_odometer():
    depot = Depot()
    drop(depot, BOOK.format("2026-11-10;7001;Door;Failure;1500000"))
    assert logbooks(depot.snapshot)["7001"].last_reading == (TODAY, 156_000)
