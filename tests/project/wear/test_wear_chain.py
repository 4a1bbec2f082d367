"""From a sheet, through a second month, to the jobs and the studies."""

from datetime import date, timedelta

import pytest
from openpyxl import load_workbook

from depotrcm.base.clock import today
from depotrcm.base.progress import Progress
from depotrcm.project.assurance.evidence import weigh
from depotrcm.project.chain import out_of_date, recompute
from depotrcm.project.history.books import sheets
from depotrcm.project.history.fleet import (
    Vehicle,
    Workshop,
    package_scope,
    put_vehicles,
    put_workshop,
    record_work,
    tasks_scope,
    vehicles,
)
from depotrcm.project.history.measurements import MeasureSettings, measure_names, put_settings
from depotrcm.project.importing import importer_for
from depotrcm.project.importing.measurements import correct_row, plan_import, remove_sheet
from depotrcm.project.importing.measurements.sheets import remembered_options
from depotrcm.project.models.fits import adopt_wear, adopted_fit
from depotrcm.project.models.wear import monthly_work, wear_jobs, wear_of
from depotrcm.project.operations.due import due_list, record_typed
from depotrcm.project.operations.plans import first_plan
from depotrcm.project.programme import in_force, put_items, tasks
from depotrcm.project.storage import Project, Snapshot
from depotrcm.project.studies import STUDIES, new_inspection, put_study, source_change
from depotrcm.rcm.items import Item
from depotrcm.records.work import Finding, Work
from depotrcm.reports.fleet_shift import shift_report
from depotrcm.reports.wear import wear_sections
from depotrcm.reports.workbook import write_report
from depotrcm.studies import run_study
from depotrcm.tables import Book, Correction, Sheet, read_book

SD = "Sd"
LIMITS = {"limit": 25, "control": 27, "new": 32}
TASKS = [
    {"id": "gauge", "type": "inspection", "description": "Gauge the flange thickness", "assigned": {"km": 10_000}},
    {
        "id": "turn", "type": "restoration", "description": "Turn", "hours": 6, "resource": "Lathe",
        "basis": {"kind": "on-condition", "trigger": "A thin flange"},
    },
]  # fmt: skip


def ago(days):
    return today() - timedelta(days)


def book(visits=range(1, 6), name="wheels.xlsx"):
    """Five trams run 200 km a day. Each loses 0.5 mm in 10,000 km, but for axle 1 of 7001, which loses 1.2 mm."""
    rows = [["Date", "Vehicle", "Odometer km", "Position", "Sd mm"]]
    for visit in visits:
        for vehicle in range(7001, 7006):
            for place, position in enumerate(("1L", "1R", "2L", "2R")):
                rate = 1.2 if (vehicle, position[0]) == (7001, "1") else 0.45 + (vehicle + place) % 5 / 40
                value = round(32 - rate * visit + 0.03 * (-1) ** (visit + place), 2)
                rows.append([ago(260 - 50 * visit), vehicle, 10_000 * visit, position, value])
    return Book(name, (Sheet("Wheels", rows),))


def after(snapshot, *edits):
    for edit in edits:
        snapshot = snapshot.after(edit.changes)
    return snapshot


def planned(snapshot, sheet):
    return plan_import(snapshot, sheet, remembered_options(snapshot, sheet), Progress())


def imported(snapshot, sheet):
    return after(snapshot, planned(snapshot, sheet).edit)


def turnings(snapshot):
    """Too few of these wheels have neared the limit, so there are also jobs that only read them again."""
    return [job for job in wear_jobs(snapshot, today()) if not job.only_reads]


def listed_turnings(snapshot):
    return [job for job in due_list(snapshot).one_offs if "Measure" not in job.name]


def wheelset(*own):
    return put_items([Item(id="w", number=1, name="Wheelset", tasks=own)], "")


@pytest.fixture
def depot():
    settings = put_settings(SD, MeasureSettings(**LIMITS, restored_by="turn"))
    return after(imported(Snapshot({}), book()), wheelset(*TASKS), settings)


def test_next_month_s_copy_keeps_corrections_and_adds_only_what_is_new():
    first = imported(Snapshot({}), book(range(1, 5)))
    correction = Correction(sheet="Wheels", row=2, cells={"value|Sd|||": "30.75"})
    first = after(first, correct_row(first, "sheet 0", correction, Progress()))
    second = planned(first, book())
    assert "20 new rows, 0 changed, 0 removed. 1 correction kept." in second.report
    readings = wear_of(after(first, second.edit)).measurements
    assert (len(readings), readings.value[0], len(vehicles(first))) == (100, 30.75, 5)


def test_an_export_of_recent_months_keeps_the_older_readings():
    both = imported(imported(Snapshot({}), book(range(1, 5))), book(range(2, 6)))
    assert (len(sheets(both)), len(wear_of(both).measurements)) == (2, 100)
    alone = after(both, remove_sheet(both, "sheet 0", Progress()))
    assert len(wear_of(alone).measurements) == 80
    assert measure_names(after(alone, remove_sheet(alone, "sheet 1", Progress()))) == []


def test_a_worn_axle_is_a_lathe_job_until_it_is_recorded_as_turned(depot):
    (job,) = turnings(depot)
    assert (job.vehicle, job.positions, job.resource, job.hours) == ("7001", ("1L", "1R"), "Lathe", 6)
    # 26 mm ten days ago, at 1.2 mm in 10,000 km, lasts 8,330 km: until 31.7 days from now.
    assert 5_300 < job.km_left < 6_330 and 26 <= (job.due - today()).days <= 31
    (listed,) = listed_turnings(depot)
    typed = {0: {"vehicle": "7001", "work": listed.name, "date": today()}}
    done = after(depot, record_typed(depot, typed).edit)
    assert turnings(done) == []


def test_the_job_joins_the_vehicle_s_planned_visit_on_the_lathe(depot):
    shop = Workshop(resources=[{"name": name, "hours_per_day": 8} for name in ("Lathe", "Pit")])
    exam = TASKS[0] | {"hours": 1, "resource": "Pit"}
    depot = after(depot, put_workshop(shop), wheelset(exam, TASKS[1]))
    scope = package_scope(in_force(depot), in_force(depot).packages["A"])
    depot = after(depot, record_work(depot, [Work(str(n), ago(25), None, scope) for n in range(7001, 7006)]))
    plan = run_study(first_plan(depot))
    visit = min(own["date"] for own in plan.as_json()["visits"] if own["vehicle"] == "7001")
    days = dict(zip(plan.study.job, plan.plan.jobs, strict=True))
    assert [day.isoformat() for job, day in days.items() if job.resource == "Lathe"] == [visit]


def test_a_later_odometer_brings_the_job_forward_and_withdrawal_ends_it(depot):
    read = after(depot, record_work(depot, [Work("7001", today(), 59_000)]))
    assert [job.state for job in listed_turnings(read)] == ["overdue"]
    assert (
        wear_jobs(after(read, put_vehicles(read, [Vehicle(name="7001", withdrawn=today())])), today()) == []
    )


def test_the_due_list_says_when_a_measure_has_no_limit():
    assert "Sd: 20 parts have no remaining life" in " ".join(
        due_list(imported(Snapshot({}), book())).warnings
    )


def test_parts_and_lathe_hours_are_forecast_by_month(depot):
    months = monthly_work(depot, wear_of(depot).measures[SD], today())
    assert (months.columns[-1].title, months.rows[0][1:]) == ("Hours: Lathe", (2, 1, 6))
    # The other 18 reach 27 mm after 91,000 to 111,000 km, which is 195 to 296 days from now.
    assert sum(row[1] for row in months.rows[6:11]) == 18


def test_a_replacement_in_the_fault_book_resets_its_position(depot, depotrcm, write, tmp_path):
    linked = put_settings(SD, MeasureSettings(**LIMITS, component="Wheel"))
    with Project.create(tmp_path / "d.depot") as project:
        project.apply(planned(project.snapshot, book()).edit.include(linked))
    rows = f"{ago(300)},7002,Wheel,2L,Failure,100\n{ago(3)},7001,Wheel,1L,Failure,51400\n"
    depotrcm(
        "import", write("f.csv", f"Date,Vehicle,Component,Position,Event,Odometer km\n{rows}"), project.path
    )
    with Project.open(project.path) as project:
        assert turnings(project.snapshot) == []


def test_new_readings_put_a_task_s_evidence_out_of_date_until_it_is_recomputed(depot):
    depot = after(depot, adopt_wear(depot, SD, Progress()))
    study = new_inspection(depot, adopted_fit(depot, SD)).confirmed()
    assert (study.wear_to_control, study.margin, study.use_per_day, study.life.fit_of) == (5, 2, 200, SD)
    basis = {"kind": "b-life", "component": SD}
    depot = after(depot, put_study("s", "Gauging", study, ""), wheelset(TASKS[0] | {"basis": basis}))
    assert out_of_date(imported(depot, book())) == []

    scope = tasks_scope(in_force(depot), [in_force(depot).tasks["gauge"]])
    card = Work("7002", today(), 52_000, scope, findings=(Finding(task="gauge", position="1L", value=29.4),))
    depot = after(depot, record_work(depot, [card]))
    assert measure_names(depot) == [SD] and wear_of(depot).measures[SD].parts[4].last == 29.4
    assert len(out_of_date(depot)) == 2 and weigh(depot, tasks(depot))[0].state == "out of date"

    depot = after(depot, put_settings(SD, MeasureSettings(**LIMITS | {"control": 26})))
    depot = after(depot, recompute(depot, Progress()).edit)
    renewed = depot[STUDIES]["s"].study
    assert (renewed.wear_to_control, renewed.margin, source_change(depot, "s")) == (6, 1, None)
    evidence = weigh(depot, tasks(depot))[0]
    assert evidence.state == "weak" and "extrapolated" in evidence.reason


def test_a_card_filled_in_in_a_spreadsheet_adds_readings_to_the_same_parts(depot, tmp_path):
    path = tmp_path / "cards.xlsx"
    write_report(shift_report(depot, today(), today(), Progress()), path, Progress())
    workbook = load_workbook(path)
    sheet = workbook["7002 A"]
    cells = {str(cell.value): cell for row in sheet.iter_rows() for cell in row}
    for title, value in (("Date done", today()), ("Odometer, km", 52_000)):
        sheet.cell(cells[title].row + 1, cells[title].column, value)
    for position in ("1L", "1R", "2L", "2R"):
        sheet.cell(cells[position].row + 1, cells[position].column, 29.4)
    workbook.save(path)
    importer = importer_for(depot, card := read_book(path))
    depot = after(depot, importer.plan(depot, card, importer.kind.options(), Progress(), None).edit)
    found = wear_of(depot).measures[SD]
    assert (found.readings, len(found.parts), found.parts[4].use) == (104, 20, 52_000)


def test_job_cards_alone_make_a_measure():
    depot = after(Snapshot({}), wheelset(*TASKS))
    depot = after(depot, put_vehicles(depot, [Vehicle(name="7001")]))
    scope = tasks_scope(in_force(depot), [in_force(depot).tasks["gauge"]])
    cards = [
        Work("7001", ago(200 - 50 * n), 10_000 * n, scope, findings=(Finding(task="gauge", value=32 - n),))
        for n in range(1, 5)
    ]
    found = wear_of(after(depot, record_work(depot, cards)))
    assert found.measures["Flange thickness"].rate == pytest.approx(1e-4)


def test_the_report_leads_with_the_part_that_is_due_first(depot):
    sections = {section.name: section for section in wear_sections(depot)}
    assert sections["Remaining life"].exhibits[1].rows[0][0] == "7001"
    assert "Wear by month" in sections and wear_sections(Snapshot({})) == []


@pytest.mark.parametrize("name", ["pantograph", "wheelset"])
def test_the_examples_have_simulated_sheets_and_jobs(example, name):
    snapshot = example(name)
    assert [sheet.name[:9] for sheet in sheets(snapshot).values()] == ["simulated"]
    assert not any(measure.unused for measure in wear_of(snapshot).measures.values())
    assert wear_jobs(snapshot, date(2026, 12, 19)) and not out_of_date(snapshot)
