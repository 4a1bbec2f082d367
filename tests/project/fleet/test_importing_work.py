from datetime import date

import pytest
from openpyxl import load_workbook

from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import entry_count, logbooks, strike_out, vehicles, work_in_faults
from depotrcm.project.history.fleet.register import remove_vehicles
from depotrcm.project.importing import importer_for
from depotrcm.project.importing.faults import import_book
from depotrcm.project.operations.due import record_typed
from depotrcm.records.faults import ImportOptions
from depotrcm.reports.fleet_shift import shift_report
from depotrcm.reports.workbook import write_report
from depotrcm.tables import Question, pasted_book, read_book
from support.fleet_record import TODAY, Depot, on_day, programme

HEADER = "Vehicle;Package;Date;Odometer km\n"
FAULTS = (
    "Date;Vehicle;Component;Event;Odometer km\n2026-10-01;7005;Door;Failure;1000\n"
    "2026-11-01;7005;A exam;Inspection;4000\n2026-12-18;7005;Door;Failure;8000\n"
)


@pytest.fixture(autouse=True)
def _clock():
    with on_day(TODAY):
        yield


def history(depot, vehicle="7001"):
    return logbooks(depot.snapshot)[vehicle].history()


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("7009;A;17.12.2026;155900", "Vehicle 7009 is not in the fleet"),
        ("7001;Z;17.12.2026;155900", '"Z" is not a package'),
        ("7001;A+;17.12.2026;155900", "is not a package"),
        ("7001;;17.12.2026;155900", "names no package"),
        ("7001;A;19.12.2026;156100", "is in the future"),
        ("7001;A;31.11.2026;155900", "is not a date"),
        ("7001;A;17.12.2026;15590", "is below the 150,000 km read on 2026-11-28"),
        ("7001;A;17.12.2026;165900", "is above the 156,000 km"),
        ("7001;A;18.12.2026;1560000", "1,560,000 km, is"),
        ("7001;A;18.12.2026;186000", "no vehicle runs"),
        ("7001;A;17.12.2026;about", "is not a number"),
    ],
)
def test_a_wrong_row_is_set_aside_and_leaves_the_job_overdue(row, reason):
    depot = Depot()
    depot.did("A", "2026-11-28", 150_000)
    depot.read("2026-12-18", 156_000)
    planned = depot.take(f"{HEADER}{row}\n7002;Package A;10.12.2026;330000")
    assert [aside.row for aside in planned.set_aside] == [2]
    assert reason in planned.set_aside[0].reason
    assert (depot.job().state, depot.job().km_left, depot.due().entries) == ("overdue", -1000, 2)


def test_one_falling_odometer_takes_no_neighbour_with_it():
    rows = [
        f"7001;A;2026-{month:02}-01;{km}"
        for month, km in enumerate([104_000, 108_000, 11_200, 116_000, 120_000], 6)
    ]
    assert [aside.row for aside in Depot().take(HEADER + "\n".join(rows)).set_aside] == [4]


def test_importing_twice_adds_nothing_even_after_the_letters_shift_or_an_entry_is_struck_out():
    depot, sheet = Depot(test=15_000), f"{HEADER}7001;A;2026-11-01;1000\n7001;A;2026-12-01;4000"
    assert depot.take(sheet).report == "2 entries added."
    depot.apply(strike_out(depot.snapshot, [history(depot)[0].place], "It was another tram"))
    depot.apply(programme(test=15_000, oil=5000))
    assert not depot.take(sheet).edit.changes
    assert [entry.work.scope.tasks for entry in history(depot)] == [("test",), ("test",)]


def test_a_corrected_entry_keeps_what_it_said():
    depot = Depot()
    depot.did("A", "2026-12-01", 1000)
    row = {"vehicle": "7001", "work": "A", "date": "2026-11-21", "odometer": 1100}
    depot.apply(record_typed(depot.snapshot, {0: row}, history(depot)[0]).edit)
    assert [(entry.work.odometer, bool(entry.struck)) for entry in history(depot)] == [
        (1000, True),
        (1100, False),
    ]
    assert depot.job().last == date(2026, 11, 21)


def test_removing_a_vehicle_or_a_task_removes_no_entry():
    depot = Depot()
    depot.did("A", "2026-12-01", 1000)
    depot.apply(remove_vehicles(["7001"]).include(programme(doors=5000)))
    assert (entry_count(depot.snapshot), list(vehicles(depot.snapshot))) == (1, ["7002"])
    depot.take(f"{HEADER}7001;A;2026-12-02;1100", add_vehicles=True)
    assert [entry.work.scope.titles for entry in history(depot)] == [
        ("10 Bogie: Check the doors",),
        ("10 Bogie: Check the brakes",),
    ]


def test_a_name_means_the_package_then_in_force_and_is_a_question_where_the_date_does_not_say():
    depot = Depot(test=15_000)
    depot.issue("2026-03-01")
    depot.apply(programme(test=15_000, oil=5000))
    depot.issue("2026-09-01")
    depot.take(f"{HEADER}7001;A;2026-06-01;20000\n7001;A;2026-10-01;30000")
    early = f"{HEADER}7001;A;2026-01-10;5000"
    with pytest.raises(Question, match="has held different tasks") as asked:
        depot.take(early)
    depot.take(early, **asked.value.answers["Revision 1"])
    assert [entry.work.scope.tasks for entry in history(depot)] == [("oil",), ("test",), ("test",)]


def test_work_orders_count_only_when_finished_and_by_their_actual_date():
    depot = Depot()
    orders = (
        "Order;Equipment;Description;Planned date;Actual finish;Status\n1;7001;A exam;2026-12-15;2026-11-02;TECO\n"
        "2;7001;A exam;2026-12-16;2026-12-16;Cancelled\n3;7002;Check the brakes;2026-12-01;2026-12-03;Closed\n"
        "4;7002;A exam;2026-12-17;;Open\n"
    )
    assert importer_for(depot.snapshot, pasted_book(orders)).kind.name == "work"
    assert [aside.row for aside in depot.take(orders).set_aside] == [3, 5]
    assert [job.last for job in depot.due().jobs] == [date(2026, 11, 2), date(2026, 12, 3)]


def test_a_list_of_what_is_planned_is_not_taken_as_done():
    with pytest.raises(Question, match="which column has the date"):
        Depot().take("Vehicle;Package;Due date\n7001;A;2026-12-01")


def test_rows_of_tasks_credit_only_those_tasks():
    depot = Depot(brakes=5000, doors=5000)
    depot.take(
        "Vehicle;Package;Task;Date;Odometer;Position;Result\n7001;A;Check the brakes;2026-12-18;900;1;OK\n"
        "7001;A;Check the brakes;2026-12-18;900;2;Defect\n7001;A;Check the doors;2026-12-18;900;;Not done\n"
        "7002;A;Check the brakes;2026-12-18;800;;12,5\n7002;A;Check the doors;2026-12-18;800;;OK\n"
    )
    (first,), (second,) = history(depot), history(depot, "7002")
    assert (first.work.scope.name, first.work.outcome_of("brakes"), depot.job().state) == (
        "A, in part",
        "defect found",
        "unknown",
    )
    assert (second.work.scope.name, second.work.findings[0].value) == ("A", 12.5)


@pytest.mark.parametrize(
    "sheet",
    [
        "Vehicle;Date;Odometer km\n7001;2026-11-30;1609.344\n7001;2026-12-18;3218.688",
        "Tram;Read on;Mileage (miles)\n7001;30.11.2026;1000\n7001;18.12.2026;2000",
        "Vehicle;2026-10-31;2026-11-30;2026-12-18\n7001;10;1609.344;3218.688\n7002;5;6;7",
    ],
)
def test_readings_are_told_from_their_sheet_and_kept_in_km(sheet):
    depot = Depot()
    assert importer_for(depot.snapshot, pasted_book(sheet)).kind.name == "readings"
    depot.take(sheet, "readings", decimal="point")
    assert logbooks(depot.snapshot)["7001"].last_reading == (TODAY, pytest.approx(3218.688))
    assert entry_count(depot.snapshot) == 0


def test_a_fault_book_gives_its_vehicles_its_readings_and_its_visits():
    depot = Depot([])
    assert importer_for(depot.snapshot, pasted_book(FAULTS)).kind.name == "faults"
    depot.apply(import_book(depot.snapshot, pasted_book(FAULTS), ImportOptions(), Progress()))
    assert depot.job(vehicle="7005").state == "unknown"
    depot.apply(work_in_faults(depot.snapshot).edit)
    assert depot.job(vehicle="7005").km_left == 1000
    assert not work_in_faults(depot.snapshot).edit.changes


def test_a_job_card_filled_in_in_a_spreadsheet_imports_as_work_done(tmp_path):
    limits = {"assigned": {"km": 5000}, "limits": "At least 12 mm", "criteria": "No cracks"}
    depot, path = Depot(brakes=limits, doors=5000), tmp_path / "cards.xlsx"
    write_report(shift_report(depot.snapshot, TODAY, TODAY, Progress()), path, Progress())
    workbook = load_workbook(path)

    def write(sheet, beside, title, value):
        cells = [cell for row in workbook[sheet].iter_rows() for cell in row]
        row = next(cell.row for cell in cells if str(cell.value).startswith(beside))
        workbook[sheet].cell(row, next(cell.column for cell in cells if cell.value == title), value)

    assert "At least 12 mm\nNo cracks" in [cell for row in workbook["7001 A"].values for cell in row]
    for sheet in ("7001 A", "7002 A"):
        write(sheet, '["card"', "Date done", "17.12.2026")
        write(sheet, '["card"', "Odometer, km", 120_000)
        write(sheet, "Check the doors", "Result", "OK")
        write(sheet, "Check the brakes", "1", 14.5)
    write("7001 A", "Check the brakes", "2", "Defect")
    workbook.save(path)
    # The card keeps its own tasks, whatever its letter has come to mean.
    depot.apply(programme(brakes=limits, doors=5000, oil=1000))
    assert importer_for(depot.snapshot, read_book(path)).kind.name == "work"
    (aside,) = depot.take(read_book(path)).set_aside
    assert (aside.sheet, aside.reason) == ("7002 A", "Position 2 is not marked, so the task stays due.")
    work = history(depot)[0].work
    assert (work.date, work.odometer, work.scope.done) == (date(2026, 12, 17), 120_000, {"brakes", "doors"})
    assert [(f.position, f.value, f.outcome) for f in work.findings if f.task == "brakes"] == [
        ("1", 14.5, ""),
        ("2", None, "defect found"),
    ]
    half_done = history(depot, "7002")[0].work.scope
    assert (half_done.done, half_done.positions) == ({"brakes", "doors"}, {"brakes": ("1",)})
    assert not depot.take(read_book(path)).edit.changes


@pytest.mark.parametrize("readings", [[150_000, 15_600], [150_000, 149_000], [146_000, 150_000, 148_900]])
def test_where_either_of_two_readings_could_be_wrong_the_later_is_set_aside(readings):
    rows = [f"7001;A;2026-12-{day:02};{km}" for day, km in zip((1, 10, 17), readings, strict=False)]
    assert [aside.row for aside in Depot().take(HEADER + "\n".join(rows)).set_aside] == [len(rows) + 1]


def test_no_under_defect_found_is_a_clean_check():
    depot = Depot()
    depot.take("Tram;Exam;Done on;Defect found?\n7001;A;2026-12-01;No\n7002;A;2026-12-01;Yes")
    assert [history(depot, name)[0].work.outcome for name in ("7001", "7002")] == [
        "nothing found",
        "defect found",
    ]


@pytest.mark.parametrize("cards", [True, False])
def test_a_filled_in_work_list_imports_and_its_empty_rows_do_not(tmp_path, cards):
    depot, path = Depot(), tmp_path / "list.xlsx"
    write_report(shift_report(depot.snapshot, TODAY, TODAY, Progress(), cards=cards), path, Progress())
    assert not depot.take(read_book(path)).edit.changes
    workbook = load_workbook(path)
    cells = {cell.value: cell for row in workbook["Work list"].iter_rows() for cell in row}
    for title, value in (("Date done", date(2026, 12, 16)), ("Odometer, km", 900), ("Result", "OK")):
        workbook["Work list"].cell(cells["7002"].row, cells[title].column, value)
    workbook.save(path)
    assert importer_for(depot.snapshot, read_book(path)).kind.name == "work"
    depot.take(read_book(path))
    assert [job.last for job in depot.due().jobs] == [None, date(2026, 12, 16)]
    work = history(depot, "7002")[0].work
    assert (work.odometer, work.outcome) == (900, "nothing found")


def test_importing_a_fault_book_records_the_rows_under_its_column_of_packages():
    depot = Depot([])
    book = pasted_book(
        "Date;Vehicle;Component;Event;Package;Odometer km\n2026-10-01;7005;Door;Failure;A;1000\n"
        "2026-11-01;7005;Bogie;Inspection;A;4000\n2026-12-18;7005;Door;Failure;A;8000\n"
    )
    importer = importer_for(depot.snapshot, book)
    depot.apply(
        importer.plan(depot.snapshot, book, importer.options_for(depot.snapshot, book), Progress(), None).edit
    )
    assert (importer.kind.name, depot.due().entries, depot.job(vehicle="7005").km_left) == ("faults", 1, 1000)
