from datetime import date

import pytest
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtTest import QTest

from depotrcm.project.history.fleet import logbooks, unknown_vehicles, vehicles, waiting_rows
from depotrcm.project.storage import Edit
from support.fleet_record import TODAY, Depot, on_day

SHEET = (
    "Vehicle;Package;Date;Odometer km;Result\n7001;A;2026-12-14;1000;Grand\n7002;A;2026-12-15;2000;Grand\n"
    "7002;A;2026-12-16;2100;N/A\nT7001;A;2026-12-17;1300;OK"
)


@pytest.fixture(autouse=True)
def _clock():
    with on_day(TODAY):
        yield


def opened(user, depot):
    edit = Edit("Start")
    edit.changes = {
        (name, key): one for name, held in depot.snapshot.contents.items() for key, one in held.items()
    }
    user.open(edit)
    return user.tab("fleet")


def paste(grid, text, column=0):
    QGuiApplication.clipboard().setText(text)
    grid.view.setCurrentIndex(grid.view.model().index(0, column))
    QTest.keySequence(grid.view, QKeySequence.StandardKey.Paste)


def last_readings(user):
    return {name: book.last_reading for name, book in logbooks(user.workspace.snapshot).items()}


def waiting_dialog(user, tab):
    user.click(tab.waiting_button)
    return tab.dialog


def test_rows_are_answered_matched_and_dismissed_in_one_step(user):
    depot = Depot()
    depot.take(SHEET)
    tab = opened(user, depot)
    dialog = waiting_dialog(user, tab)
    assert dialog.rows.model().rowCount() == 2
    user.choose(dialog.answer, "Done, and nothing found")
    dialog.questions.choose_row(1)
    dialog.rows.choose_row(0)
    user.click(dialog.dismiss_button)
    dialog.questions.choose_row(2)
    user.choose(dialog.answer, "It is vehicle 7001")
    user.click(dialog.accept_button)
    snapshot = user.workspace.snapshot
    assert (waiting_rows(snapshot), unknown_vehicles(snapshot)) == ([], [])
    assert last_readings(user) == {"7001": (date(2026, 12, 17), 1300), "7002": (date(2026, 12, 15), 2000)}
    user.undo()
    assert len(waiting_rows(user.workspace.snapshot)) == 4


def test_an_answer_can_be_forgotten(user):
    depot = Depot()
    depot.take(SHEET, words={"Grand": "done"})
    dialog = waiting_dialog(user, opened(user, depot))
    user.click(dialog.earlier_button)
    dialog.earlier_dialog.answers.choose_row(0)
    user.click(dialog.earlier_dialog.accept_button)
    dialog.reject()
    depot.snapshot = user.workspace.snapshot
    depot.take(SHEET)
    assert (len(waiting_rows(depot.snapshot)), depot.due().entries) == (4, 0)


def test_vehicles_and_odometers_are_pasted_with_no_dates(user):
    tab = opened(user, Depot([]))
    user.click(tab.first_button)
    paste(tab.dialog.grid, "Tram\tOdometer\n7001\t150000\n7002\t48,000\n")
    user.click(tab.dialog.accept_button)
    assert last_readings(user) == {"7001": (TODAY, 150_000), "7002": (TODAY, 48_000)}
    with on_day(later := date(2026, 12, 28)):
        user.click(tab.odometers_button)
        paste(tab.dialog.grid, "7002\t49000\n7001\t27.12.2026\t151000")
        user.click(tab.dialog.accept_button)
    assert last_readings(user) == {"7001": (date(2026, 12, 27), 151_000), "7002": (later, 49_000)}


def test_a_replaced_odometer_is_told_once_with_its_date(user):
    depot = Depot(["7001"])
    depot.read("2026-11-01", 150_000)
    tab = opened(user, depot)
    user.click(tab.vehicles_button)
    paste(tab.dialog.grid, "10.12.2026\t800", 6)
    user.click(tab.dialog.accept_button)
    assert vehicles(user.workspace.snapshot)["7001"].odometer_replaced_on == (date(2026, 12, 10),)
    assert last_readings(user) == {"7001": (TODAY, 800)}
    user.click(tab.vehicles_button)
    assert tab.dialog.grid.value()[0]["odometer_replaced"] == (date(2026, 12, 10),)
    tab.dialog.reject()
