"""Notes, stray words and rows that cannot be used must not make a vehicle look fit."""

import pytest
from openpyxl import load_workbook

from depotrcm.tables import Book, Sheet, read_book
from support.fleet_record import TODAY, Depot, on_day
from support.job_cards import card_for, filled_in

YEARLY_TEST = {"assigned": {"days": 365}, "basis": {"kind": "statute"}, "statute": "Brake rules"}


@pytest.fixture(autouse=True)
def _clock():
    with on_day(TODAY):
        yield


def after(row, last_done="2025-12-01", **tasks):
    depot = Depot(["7001"], **tasks or {"brakes": {"assigned": {"days": 365}}})
    depot.did("A", last_done)
    depot.take(f"Vehicle|Package|Date done|Result|Note\n7001|{row}".replace("|", "\t"))
    return depot


@pytest.mark.parametrize(
    "note",
    [
        "half done, finish Monday", "tram did not come in", "waiting for parts", "brake test outstanding",
        "brake test to follow", "2 of 4 axles", "bez zkoušky brzd", "jen dveře", "nestihlo se", "bez próby hamulców",
        "tylko drzwi", "ohne Bremsprobe", "nur Türen", "只检查了车门",
    ],
)  # fmt: skip
def test_a_note_that_withholds_something_earns_no_credit(note):
    assert after(f"A|2026-12-17||{note}").job().state == "overdue"


@pytest.mark.parametrize(
    "note",
    [
        "No problems", "nothing to report", "no further action", "Only minor wear", "Door no 2 greased", "no cracks",
        "bez závad", "bez uwag", "ohne Beanstandung", "无异常", "Wiper replaced", "No parts used", "pads at 50%",
    ],
)  # fmt: skip
def test_an_ordinary_note_asks_nothing(note):
    assert after(f"A|2026-12-17||{note}").state() == "fit"


@pytest.mark.parametrize(
    "cells",
    ["|not passed", "|certificate refused", "|retest needed", "|neprošel", "|durchgefallen", "|没通过", "0|"],
)
def test_a_statutory_test_that_may_have_failed_stays_due(cells):
    assert after(f"A|2026-12-17|{cells}", law=YEARLY_TEST).job().state == "overdue"


@pytest.mark.parametrize(
    "row",
    [
        "A exam + wash|2026-12-17|Defect|Pipe cracked", "A|2062-12-17|Defect|Pipe cracked", "A||Defect|Pipe cracked",
        "A|2026-12-17|Not done|Axle cracked, do not run",
    ],
)  # fmt: skip
def test_a_row_that_is_set_aside_still_raises_its_defect(row):
    assert after(row, "2026-11-01").state() == "to assess"


@pytest.mark.parametrize("where", ["a spare box", "below the table", "an undated card"])
def test_a_defect_anywhere_on_a_card_is_raised(where, tmp_path):
    depot = Depot(["7001"], brakes={"assigned": {"days": 365}})
    depot.did("A", "2026-11-01")
    path = card_for(depot.snapshot, "7001", "A", TODAY, tmp_path / "card.xlsx")
    head = {"Date done": None if where == "an undated card" else TODAY, "All other tasks": "OK"}
    filled_in(path, head, {"1": "Defect"} if where == "an undated card" else {})
    workbook = load_workbook(path)
    sheet = workbook.worksheets[-1]
    if where == "below the table":
        sheet.cell(sheet.max_row + 2, 3, "Brake pipe leaking, do not run")
    elif where == "a spare box":
        for row in sheet.iter_rows():
            if str(row[0].value).startswith('["task"'):
                row[0].value, row[6].value = '["task", "brakes"]', "Defect"
    workbook.save(path)
    depot.take(read_book(path))
    assert depot.state() == "to assess"


def test_a_repair_whose_part_is_only_ordered_closes_nothing(tmp_path):
    depot = Depot(["7001"], brakes={"assigned": {"days": 365}})
    key = depot.report("The brake pipe leaks", TODAY)
    path = card_for(depot.snapshot, "7001", depot.due().one_offs[0].name, TODAY, tmp_path / "card.xlsx")
    depot.take(filled_in(path, {"Date done": TODAY}, {"Result": "Done", "Note": "new pipe ordered"}))
    assert key in [each.defect.id for each in depot.defects()]


def test_a_programme_for_the_week_is_not_work_done():
    depot = Depot(["7001"], brakes={"assigned": {"days": 365}})
    depot.did("A", "2025-12-01")
    rows = [["Workshop programme for week 51"], [], ["Vehicle", "Date", "Package"], ["7001", TODAY, "A"]]
    depot.take(Book("week.xlsx", (Sheet("Sheet1", rows),)))
    assert depot.job().state == "overdue"
