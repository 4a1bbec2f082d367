import json
from datetime import date

import pytest
from openpyxl import load_workbook
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from depotrcm.project.history.fleet import Workshop, entry_count, logbooks, put_workshop, vehicles, workshop
from depotrcm.project.programme import packages
from depotrcm.project.storage import Project
from depotrcm_app.fleet.due_page import COMPLIANCE, JOBS, LEFT
from depotrcm_app.fleet.import_dialog import WorkImportDialog
from depotrcm_app.recording import ShiftDialog
from depotrcm_app.text import Unread, read_date
from support.fleet_record import TODAY, Depot, contents_of, on_day, programme

TURN = {"assigned": {}, "basis": {"kind": "on-condition", "trigger": "A flat", "raised_by": "The crew"}}


@pytest.fixture(autouse=True)
def _clock():
    with on_day(TODAY):
        yield


def overdue_depot():
    depot = Depot(brakes=5000, wheel=TURN)
    depot.did("A", "2026-11-28", 150_000)
    depot.read("2026-12-18", 156_000)
    return depot


def paste(user, grid, text, column=0):
    QGuiApplication.clipboard().setText(text)
    grid.view.setCurrentIndex(grid.view.model().index(0, column))
    QTest.keyClick(grid.view, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    user.settle()


def test_from_an_empty_project_through_two_months(user, write):
    user.open(programme(brakes=5000))
    tab = user.tab("fleet")
    user.click(tab.first_button)
    paste(user, tab.dialog.grid, "7001\t01.03.2015\n7002\t")
    user.click(tab.dialog.accept_button)
    assert tab.headline.text() == "0 of 2 vehicles fit; 2 unknown. 2 jobs unknown, and may be overdue."
    assert tab.contents.grid.rows[0] == ("7001", "?", "?")
    user.click(tab.due.record_button)
    paste(user, tab.dialog.grid, "7001\tA\t28.11.2026\t150000\tok\n7003\tA\t10.12.2026\t330000\n")
    user.click(tab.dialog.accept_button)
    assert "Row 2: Vehicle 7003 is not in the fleet." in user.messages()
    paste(user, tab.dialog.grid, "7001\n7002")
    user.click(tab.dialog.accept_button)
    user.click(tab.odometers_button)
    paste(user, tab.dialog.grid, "156,000\n331000", 3)
    user.click(tab.dialog.accept_button)
    assert tab.headline.text() == "1 of 2 vehicles fit; 1 overdue. 1 job overdue."
    assert [row[1] for row in tab.contents.grid.rows] == [-1000, 4000]
    with on_day(date(2027, 1, 18)):
        user.drop(
            write(
                "january.csv",
                "Vehicle;Package;Date;Odometer km\n7001;A;17.01.2027;160000\n7009;A;17.01.2027;1",
            )
        )
        dialog = next(w for w in user.window.findChildren(object) if type(w).__name__ == "WorkImportDialog")
        assert dialog.planned.summary == "1 entry for 1 vehicle; 1 row set aside."
        user.click(dialog.import_button)
        assert [(job.vehicle, job.state) for job in tab.contents.due.pressing] == [("7002", "due soon")]
        user.undo()
        assert "1 job overdue." in tab.headline.text()


def test_a_job_is_recorded_from_the_list_with_its_results_then_corrected_and_struck_out(user):
    user.open(contents_of(overdue_depot()))
    tab = user.tab("fleet")
    tab.pages.setCurrentIndex(JOBS)
    tab.due.pressing.choose_row(0)
    user.click(tab.due.record_button)
    user.click(tab.dialog.tasks_button)
    paste(user, tab.dialog.tasks_dialog.grid, "2\tDefect\t11.5", 1)
    tab.dialog.tasks_dialog.accept()
    user.click(tab.dialog.accept_button)
    pane = tab.due.vehicle
    assert tab.contents.grid.rows[0][1] == 5000
    assert pane.contents.history.rows[0][2].splitlines() == [
        "A",
        "Defect found",
        "10 Bogie: Check the brakes – position 2 defect 11.5",
    ]
    pane.history.choose_row(0)
    user.click(pane.correct_button)
    paste(user, pane.dialog.grid, "17.12.2026\t155700", 2)
    user.click(pane.dialog.accept_button)
    assert tab.contents.grid.rows[0][1] == 4700
    assert [tuple(row[2].splitlines()[:2]) for row in pane.contents.history.rows if "\n" in row[2]] == [
        ("A (struck out)", "Defect found"),
        ("A", "Defect found"),
    ]
    pane.history.choose_row(2)
    user.click(pane.strike_button)
    pane.dialog.reason.set_value("It was 7002")
    user.click(pane.dialog.accept_button)
    assert tab.contents.grid.rows[0][1] == -1000


def test_a_result_is_typed_into_its_cell(user):
    user.open(contents_of(overdue_depot()))
    tab = user.tab("fleet")
    tab.pages.setCurrentIndex(LEFT)
    tab.due.grid.setCurrentIndex(tab.due.grid.model().index(0, 1))
    user.click(tab.due.record_button)
    view = tab.dialog.grid.view
    view.setCurrentIndex(view.model().index(0, 4))
    view.edit(view.currentIndex())
    QTest.keyClicks(view.indexWidget(view.currentIndex()), "Nothing found")
    user.click(tab.dialog.accept_button)
    assert logbooks(user.workspace.snapshot)["7001"].history()[0].work.outcome == "nothing found"


def test_a_reported_trigger_joins_the_list_and_the_shifts_paper(user, tmp_path):
    user.open(contents_of(overdue_depot()))
    tab = user.tab("fleet")
    user.click(tab.report_button)
    user.click(tab.dialog.accept_button)
    assert "Fill in “Vehicle”" in user.messages()
    for key, value in {"vehicle": "7001", "text": "A flat", "task": "wheel"}.items():
        tab.dialog.fields[key].set_value(value)
    user.click(tab.dialog.accept_button)
    user.click(tab.shift_button)
    user.click(tab.dialog.excel_button, tmp_path / "shift.xlsx")
    listed = [
        row[:3]
        for row in load_workbook(tmp_path / "shift.xlsx")["Work list"].values
        if row[1] in ("7001", "7002")
    ]
    assert [(day.day, vehicle, work.split(": ")[-1]) for day, vehicle, work in listed] == [
        (18, "7001", "A"),
        (18, "7002", "A"),
        (18, "7001", "A flat"),
    ]


def test_the_workshop_a_withdrawal_and_a_tolerance_are_stored(user):
    user.open(contents_of(overdue_depot()))
    tab = user.tab("fleet")
    user.click(tab.workshop_button)
    user.choose(
        tab.dialog.country,
        next(t for t in map(tab.dialog.country.editor.itemText, range(300)) if "(CZ)" in t),
    )
    paste(user, tab.dialog.form.field("resources"), "Pit road\t16")
    user.click(tab.dialog.accept_button)
    shop = workshop(user.workspace.snapshot)
    assert (shop.resources[0].hours_per_day, date(2026, 12, 24) in shop.closed(TODAY, date(2027, 1, 1))) == (
        16,
        True,
    )
    paste(user, user.tab("programme").page("Packages").grid, "25", 3)
    assert packages(user.workspace.snapshot)[0].limit.km == 6250
    assert user.tab("fleet").contents.grid.rows[0][1] == 250
    user.click(tab.vehicles_button)
    paste(user, tab.dialog.grid, "18.12.2026", 4)
    user.click(tab.dialog.accept_button)
    assert vehicles(user.workspace.snapshot)["7001"].withdrawn == TODAY
    assert ([job.vehicle for job in tab.contents.due.jobs], entry_count(user.workspace.snapshot)) == (
        ["7002"],
        1,
    )


def test_compliance_and_the_history_leave_as_excel_and_pdf(user, tmp_path, monkeypatch):
    depot = overdue_depot()
    depot.did("A", "2026-12-18", 156_000, note="=1+1")
    user.open(contents_of(depot))
    tab = user.tab("fleet")
    tab.pages.setCurrentIndex(COMPLIANCE)
    user.settle()
    user.send_out(tab, "excel", tmp_path / "compliance.xlsx")
    user.send_out(tab, "pdf", tmp_path / "compliance.pdf")
    rows = [row for sheet in load_workbook(tmp_path / "compliance.xlsx") for row in sheet.values]
    assert any(row[1:5] == ("7001", "A", "5,000 km", 1000) for row in rows)
    for as_pdf, name in ((False, "history.xlsx"), (True, "history.pdf")):
        monkeypatch.setattr(
            "depotrcm_app.printing.actions.ask_to_save", lambda *_, name=name: tmp_path / name
        )
        tab.due.vehicle.export(True, as_pdf)
        user.settle()
    sheet = load_workbook(tmp_path / "history.xlsx")["Vehicle 7001"]
    assert [cell.data_type for row in sheet.iter_rows() for cell in row if cell.value == "=1+1"] == ["s"]
    assert all(
        (tmp_path / f"{name}.pdf").read_bytes().startswith(b"%PDF") for name in ("compliance", "history")
    )


@pytest.mark.parametrize("locale", ["en_GB", "en_US", "cs_CZ", "zh_CN"])
def test_a_date_is_typed_as_the_depot_writes_it(use_locale, locale):
    use_locale(locale)
    assert {read_date(text) for text in ("12.06.2026", "12. 6. 2026", "2026-06-12")} == {date(2026, 6, 12)}
    assert read_date("31.06.2026") == Unread("31.06.2026")


def test_the_due_command_gives_every_job(depotrcm, tmp_path):
    Project.create(path := tmp_path / "depot.depot", contents_of(overdue_depot())).close()
    found = json.loads(depotrcm("due", path, "--on", "18.12.2026", "--json").out)
    keys = ("vehicle", "package", "state", "km_left", "days_left", "due")
    assert (found["on"], found["entries"]) == ("2026-12-18", 1)
    assert [[job[key] for key in keys] for job in found["jobs"]] == [
        ["7001", "A", "overdue", -1000, None, "2026-12-14"],
        ["7002", "A", "unknown", None, None, None],
    ]
    assert depotrcm("due", path).out.startswith("0 of 2 vehicles fit; 1 overdue, 1 unknown. 1 job overdue.")


def test_a_renamed_vehicle_keeps_its_record_and_its_reported_jobs(user):
    depot = overdue_depot()
    depot.decide(depot.report("A flat", TODAY, task="wheel"), "defer", until=TODAY)
    user.open(contents_of(depot))
    tab = user.tab("fleet")
    user.click(tab.vehicles_button)
    paste(user, tab.dialog.grid, "7101")
    user.click(tab.dialog.accept_button)
    assert "7001 → 7101" in user.messages()
    user.click(tab.dialog.notice.way_out)
    assert [(job.vehicle, job.state, job.km_left) for job in tab.contents.due.pressing] == [
        ("7101", "overdue", -1000),
        ("7101", "due soon", None),
        ("7002", "unknown", None),
    ]
    user.undo()
    assert tab.contents.grid.rows[0][:2] == ("7001", -1000)


def test_the_last_reading_shown_is_that_of_the_vehicle_typed(user):
    user.open(contents_of(overdue_depot()))
    tab = user.tab("fleet")
    user.click(tab.odometers_button)
    paste(user, tab.dialog.grid, "7002\n7001")
    assert [row["last"][:10] for row in tab.dialog.grid.value()] == ["", "156,000 km"]


def test_the_plans_paper_has_its_visits_and_comes_back_as_work_done(user, tmp_path):
    depot = Depot(["7001"], brakes={"assigned": {"km": 5000}, "hours": 3, "resource": "Pit road"})
    depot.did("A", "2026-11-28", 150_000)
    depot.read("2026-12-18", 156_000)
    depot.apply(put_workshop(Workshop(resources=[{"name": "Pit road", "hours_per_day": 8}])))
    user.open(contents_of(depot))
    schedule = user.tab("schedule")
    schedule.add_study("fleet-plan")
    user.settle()
    schedule.panel.sections.setCurrentWidget(schedule.panel.work_list)
    user.click(schedule.panel.work_list.paper_button)
    user.click(schedule.panel.findChild(ShiftDialog).excel_button, path := tmp_path / "shift.xlsx")
    workbook = load_workbook(path)
    assert [(row[0].date(), *row[1:4]) for row in workbook["Work list"].values if row[1] == "7001"] == [
        (TODAY, "7001", "A", "Overdue")
    ]
    cells = {cell.value: cell for row in workbook["7001 A"].iter_rows() for cell in row}
    for title, value in (("Date done", "18.12.2026"), ("Odometer, km", 156_000), ("All other tasks", "OK")):
        cells[title].offset(row=1).value = value
    workbook.save(path)
    user.drop(path)
    user.click(user.window.findChild(WorkImportDialog).import_button)
    assert user.tab("fleet").contents.grid.rows[0][:2] == ("7001", 5000)
