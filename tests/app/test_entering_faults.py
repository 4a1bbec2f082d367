from datetime import date

import pytest

from depotrcm.project.history.faults import components, fault_log
from depotrcm.project.storage import About, Edit, put_about
from support.brush_depot import BrushDepot
from support.fleet_record import on_day


@pytest.fixture(autouse=True)
def just_before_christmas():
    with on_day(date(2026, 12, 20)):
        yield


def open_depot(user, depot):
    edit = Edit("Start")
    edit.changes = {
        (name, key): own for name, held in depot.snapshot.contents.items() for key, own in held.items()
    }
    user.open(edit)


def fill_in(user, dialog, **values):
    for key, value in values.items():
        dialog.fields[key].set_value(value)
    user.click(dialog.accept_button)


def test_a_depot_with_no_workbook_starts_by_typing_a_fault(user):
    user.open(put_about(About(title="Depot")))
    tab = user.tab("faults")
    user.click(tab.first_fault_button)
    fill_in(user, tab.entry_dialog, vehicle="101", happened="<b>Door</b> sticks")
    assert "Was it put right?" in user.messages()
    fill_in(user, tab.entry_dialog, remedy="repaired", component="Door", date=date(2026, 12, 1))
    assert tab.summary.text() == "1 typed fault." and "1 typed fault waits" in tab.period.text
    user.click(tab.period.button)
    tab.entry_dialog.since.set_value(date(2026, 11, 1))
    user.click(tab.entry_dialog.accept_button)
    assert components(user.workspace.snapshot)["Door"].repairs == 1 and "waits" not in tab.period.text
    for title in ("Timeline", "Lives", "Overview"):
        tab.show_page(title)
        user.settle()
    assert user.tab("fits").overview.names == ["Door"]
    assert user.tab("fleet").due.vehicle.name == "101"


def test_a_fault_is_entered_from_its_vehicle_then_corrected_and_struck_out(user):
    depot = BrushDepot()
    depot.book(["2024-10-01,7001,Brushes,,Failure,1000000"])
    open_depot(user, depot)
    pane = user.tab("fleet", vehicle="7002").due.vehicle
    user.click(pane.fault_button)
    fill_in(
        user, pane.dialog, happened="Sparks", remedy="replaced", component="Brushes", date=date(2026, 6, 1)
    )
    assert components(user.workspace.snapshot)["Brushes"].failures == 2
    tab = user.tab("faults", rows=(1,))
    user.click(tab.event_pane.correct_button)
    assert tab.event_pane.dialog.vehicle.value() == "7002"
    fill_in(user, tab.event_pane.dialog, odometer=1_100_000.0)
    assert 1_100_000 in fault_log(user.workspace.snapshot).groups["Brushes"].lives.upper
    user.tab("faults", rows=(1,))
    user.click(tab.event_pane.strike_button)
    tab.event_pane.dialog.reason.set_value("Another tram")
    user.click(tab.event_pane.dialog.accept_button)
    assert (
        components(user.workspace.snapshot)["Brushes"].failures == 1 and len(tab.struck.cells.table.rows) == 2
    )


def test_joined_events_are_listed_and_can_be_parted(user):
    depot = BrushDepot()
    depot.book(["2026-11-01,7001,Brushes,,Failure,1115338"])
    depot.fault("2026-11-02")
    open_depot(user, depot)
    tab = user.tab("faults", page="Joined")
    assert tab.joined.isVisible() and components(user.workspace.snapshot)["Brushes"].failures == 1
    user.click(tab.joined.two_button)
    assert components(user.workspace.snapshot)["Brushes"].failures == 2
    user.undo()
    assert components(user.workspace.snapshot)["Brushes"].failures == 1
