from datetime import date

import pytest
from openpyxl import load_workbook

from depotrcm.project.history.fleet import typed_faults
from depotrcm_app.fleet.due_page import DEFECTS
from depotrcm_app.importing.dialog import ImportDialog
from support.fleet_record import Depot, contents_of, on_day
from support.job_cards import card_for, filled_in, text_of_card

MONDAY = date(2026, 12, 14)


@pytest.fixture(autouse=True)
def _clock():
    with on_day(MONDAY):
        yield


def fit_depot():
    depot = Depot(brakes={"assigned": {"days": 90}}, doors={"assigned": {"days": 90}})
    for vehicle in ("7001", "7002"):
        depot.did("A", "2026-11-01", vehicle=vehicle)
    return depot


def morning(user):
    user.tab("programme")
    tab = user.tab("fleet")
    return {vehicle: (state, why) for state, vehicle, why in tab.contents.fitness.rows}


def take_in(user, path):
    user.drop(path)
    user.click(user.window.findChild(ImportDialog).import_button)


def test_a_week_from_a_card_with_a_defect_to_a_fit_vehicle(user, tmp_path):
    user.open(contents_of(fit_depot()))
    tab = user.tab("fleet")
    assert tab.headline.text().startswith("2 of 2 vehicles fit.")
    card = card_for(user.workspace.snapshot, "7002", "A", MONDAY, tmp_path / "card.xlsx")
    filled_in(
        card,
        {"Date done": MONDAY, "All other tasks": "OK"},
        {"1": "OK", "2": "Defect", "Note": "Hose chafed"},
    )
    take_in(user, card)
    assert (
        tab.contents.fitness.rows[0][:2] == ("To assess", "7002")
        and "Hose chafed" in morning(user)["7002"][1]
    )

    tab.due.vehicles.choose_row(0)
    user.click(tab.due.decide_button)
    user.choose(tab.dialog.fields["verdict"], "Defer it: the vehicle may run, up to a limit")
    user.click(tab.dialog.accept_button)
    assert "A deferral needs a limit" in user.messages()
    for key, value in {"until": date(2026, 12, 16), "restriction": "40 km/h", "by": "The foreman"}.items():
        tab.dialog.fields[key].set_value(value)
    user.click(tab.dialog.accept_button)
    with on_day(date(2026, 12, 16)):
        state, why = morning(user)["7002"]
        assert state == "Restricted" and why.startswith("40 km/h")
        later = card_for(user.workspace.snapshot, "7002", "A", date(2026, 12, 16), tmp_path / "next.xlsx")
        assert "Hose chafed" in text_of_card(later)

    with on_day(date(2026, 12, 17)):
        assert morning(user)["7002"][0] == "Stopped"
        assert tab.headline.text().startswith("1 of 2 vehicles fit; 1 stopped.")

    with on_day(date(2026, 12, 18)):
        morning(user)
        tab.due.vehicles.choose_row(0)
        user.click(tab.due.repair_button)
        tab.dialog.fields["work"].set_value("Fitted a new hose")
        tab.dialog.fields["parts"].set_value(
            [{"item": "Brake hose", "position": "2", "because": "It was found worn"}]
        )
        user.click(tab.dialog.accept_button)
        assert morning(user)["7002"][0] == "Fit"
        assert [fault.mode for fault in typed_faults(user.workspace.snapshot).values()] == ["Found worn"]
        user.undo()
        assert morning(user)["7002"][0] == "Stopped"


def test_a_repair_has_a_card_of_its_own_and_no_other_card_closes_it(user, tmp_path):
    depot = fit_depot()
    depot.report("The horn is dead", MONDAY)
    user.open(contents_of(depot))
    tab = user.tab("fleet")
    for work, state in (("A", "To assess"), (tab.contents.due.one_offs[0].name, "Fit")):
        card = card_for(user.workspace.snapshot, "7001", work, MONDAY, tmp_path / f"{state}.xlsx")
        filled_in(card, {"Date done": MONDAY, "All other tasks": "OK"})
        take_in(user, card)
        assert morning(user)["7001"][0] == state


def test_defects_come_by_keyboard_and_by_import_and_go_out_as_a_list(user, write, tmp_path):
    user.open(contents_of(fit_depot()))
    tab = user.tab("fleet")
    user.click(tab.report_button)
    for key, value in {"vehicle": "7001", "text": "<b>Cracked</b> step", "stop": True}.items():
        tab.dialog.fields[key].set_value(value)
    user.click(tab.dialog.accept_button)
    take_in(
        user,
        write("list.csv", "Vehicle,Found,Defect,Decision,Until\n7002,2026-12-10,Dim lamp,Defer,2026-12-31"),
    )
    assert [row[0] for row in morning(user).values()] == ["Stopped", "Restricted"]
    user.send_out(tab, "excel", tmp_path / "morning.xlsx")
    assert load_workbook(tmp_path / "morning.xlsx").sheetnames == ["Morning sheet"]
    tab.pages.setCurrentIndex(DEFECTS)
    user.send_out(tab, "excel", tmp_path / "defects.xlsx")
    rows = [
        row
        for row in load_workbook(tmp_path / "defects.xlsx")["Defects"].values
        if row[0] in ("7001", "7002")
    ]
    assert [row[4:6] for row in rows] == [("<b>Cracked</b> step", "Stop"), ("Dim lamp", "Defer")]


def test_old_findings_are_closed_by_one_answer_for_each_kind(user):
    depot = fit_depot()
    rows = ["7001\tA\t2026-01-10\tDefect", "7001\tA\t2026-03-10\tOK", "7002\tA\t2026-03-11\tDefect"]
    depot.take("\n".join(["Vehicle\tPackage\tDate done\tResult", *rows]))
    user.open(contents_of(depot))
    tab = user.tab("fleet")
    for box, fit in (("followed", 1), ("others", 2)):
        user.click(tab.old_findings.button)
        getattr(tab.dialog, box).set_value(True)
        user.click(tab.dialog.accept_button)
        assert tab.headline.text().startswith(f"{fit} of 2 vehicles fit")


def test_a_project_reopens_on_the_tab_where_it_was_left(user):
    user.open(contents_of(fit_depot()))
    user.tab("fleet")
    user.open(contents_of(fit_depot()), "other")
    assert user.window.view.current_name == "worksheet"
    user.window.open_file(user.folder / "depot.depot")
    user.settle()
    assert user.window.view.current_name == "fleet"
