"""What is recognised, and that flags reach the right reading of each file in data/guessed."""

import shlex
from datetime import date

import pytest
from openpyxl import load_workbook

from depotrcm.records import ImportOptions
from depotrcm.records.faults import FAULTS
from depotrcm.reports.fault_template import write_template
from depotrcm.tables import find_layout, pasted_book, read_book, reasons_to_doubt
from support.fault_books import HEADER, save


def doubts(book):
    return reasons_to_doubt(find_layout(FAULTS, book, ImportOptions()))


def test_the_tram_workbooks_and_the_life_tables_are_recognised(data):
    files = [*(data / "depot").glob("*.xlsx"), *(data / "life").glob("*.csv")]
    assert len(files) > 10 and {path.name: own for path in files if (own := doubts(read_book(path)))} == {}


def test_no_file_that_was_misread_is_recognised(data):
    files = [path for path in (data / "guessed").iterdir() if path.suffix != ".md"]
    assert len(files) == 19 and [path.name for path in files if not doubts(read_book(path))] == []


def test_the_blank_fault_book_is_recognised_once_it_is_filled_in(tmp_path):
    write_template(path := tmp_path / "book.xlsx")
    workbook = load_workbook(path)
    workbook["Faults"].append(
        [date(2024, 3, 1), "7001", "Door", 1, "Failure", 5000, "Stuck", 2, 40, "Jammed"]
    )
    workbook["Fleet"].append(["7001", date(2024, 1, 1), None, 9000, date(2024, 6, 1)])
    workbook["Components"].append(["Door", 2])
    workbook.save(path)
    assert doubts(read_book(path)) == []


@pytest.mark.parametrize(
    ("text", "is_recognised"),
    [
        ("DATE,Vehicle no.,Component,Event,Supplier|2024-01-13,7,Door,Failure,Acme", True),
        ("Date,Vehicle,Component,Event,Wibble|2024-01-13,7,Door,Failure,Acme", False),
        ("Date,Vehicle,Component,Event|2024-01-13,7,Door,Wobbled", False),
        ("Date,Vehicle,Tram,Component,Event|2024-01-13,7,8,Door,Failure", False),
        ("Date,Vehicle,Component,Event|2024-01-13,00:04:10,Door,Failure", False),
        ("Date,Vehicle,Component,Notes|2024-01-13,7,Door,Seen", False),
        ("Life (km),Status|100,F|200,S", True),
        ("Duration|100|200", False),
        ("100|200|300", False),
    ],
)
def test_every_header_value_and_word_must_be_known(text, is_recognised):
    assert (doubts(pasted_book(text.replace("|", "\n"))) == []) == is_recognised


def test_sheets_whose_names_may_say_what_their_rows_are_make_a_guess(tmp_path):
    rows = [HEADER, [date(2024, 3, 1), 7001, "Door", 1, "Failure", 5000]]
    assert not doubts(read_book(save(tmp_path / "a.xlsx", **{"2023": rows, "2024": rows})))
    assert doubts(read_book(save(tmp_path / "b.xlsx", Done=rows, Planned=rows)))


@pytest.fixture
def fitted(depotrcm, data):
    def run(number, flags):
        path = next((data / "guessed").glob(f"{number}_*"))
        return depotrcm.json("fit", path, "--dist", "weibull", *shlex.split(flags))

    return run


@pytest.mark.parametrize(
    ("number", "flags", "said"),
    [
        ("01", "--column asset=hoist_num --column date=time_on --only alarm_cat=fault_drive --column event=",
         "28 failures on 2 vehicles"),
        ("02", "--column asset=", "70 failures with no vehicle"),
        ("03", "--column asset=subid --column component=Asset", "78 failures on 12 vehicles"),
        ("04", "", "24 failures on 6 vehicles"),
        ("10", '--read-as life-table --column "life=Days Since Installation"', "lives of 70 parts"),
        ("11", "", "44 failures on 6 vehicles"),
        ("12", "--word N1=failure --word N3=failure --word N5=ignore", "49 failures on 8 vehicles"),
        ("13", "--column asset=Véhicule --only Origine=Rame", "31 failures on 6 vehicles"),  # And a duplicate.
        ("14", '--column "asset=(sheet)" --only Cat=REPAIR --column event= --recurrent', "38 failures on 4 vehicles"),
        ("15", "--column date=년도+월+일 --column asset=차량 --only 관리구분=Reactive --recurrent",
         "25 failures on 5 vehicles"),
        ("16", "", "30 failures on 4 vehicles"),
        ("19", "", "250 events on 5 vehicles"),
    ],
)  # fmt: skip
def test_flags_reach_the_right_log(fitted, number, flags, said):
    assert said in fitted(number, flags)["read_as"]["sentence"]


def test_flags_reach_the_right_lives_and_totals(fitted):
    dates = "--column commissioned=run_start --column date=run_end --column status=FAILURETYPE --unit day"
    (group,) = fitted("05", dates)["groups"]
    assert group["fits"][0]["parameters"] == pytest.approx({"shape": 1.7409, "scale": 561.7}, rel=1e-4)
    found = fitted(
        "09", '--read-as life-table --column "life=Heures depuis la pose" --column component=Pièce'
    )
    assert found["unit"] == "hour"
    assert found["groups"][0]["fits"][0]["parameters"] == pytest.approx(
        {"shape": 3.2099, "scale": 8758.9}, rel=1e-4
    )
    (group,) = fitted("08", "--column failures=failed --column life=relay_days")["groups"]
    assert (group["failures"], round(group["recurrent"]["overall_mtbf"]["value"])) == (433, 198_890)


def test_an_hour_meter_is_said_to_be_one(depotrcm, data, tmp_path):
    said = depotrcm.refusal("import", data / "guessed" / "18_hour_meter.csv", tmp_path / "p.depot")
    assert "hour meter" in said and "due list cannot use" in said


def test_tread_depths_in_fractions_have_a_remaining_life(depotrcm, data):
    found = depotrcm.json("wear", data / "guessed" / "17_fractions.csv", "--limit", "2/32")
    (measure,) = found["measures"]
    assert not found["set_aside"] and measure["limit"] == 0.0625 and measure["parts"][0]["remaining"]
    assert found["read_as"]["confirmed"] is False
