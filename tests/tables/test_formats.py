import io
import random
import re
import shutil
import struct
import subprocess
import zipfile
from datetime import date

import pytest
from openpyxl import Workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from depotrcm.base.errors import Cancelled, InputError
from depotrcm.base.progress import Progress
from depotrcm.base.text import decode
from depotrcm.records import read_fault_log
from depotrcm.records.faults import FAULTS
from depotrcm.tables import Book, ErrorCell, pasted_book, read_book
from depotrcm.tables.header_row import find_table
from support.fault_books import ages, depot_book, save


def first_sheet(data, name):
    return read_book(data / "excel" / name).sheets[0]


@pytest.mark.parametrize("name", ["date_1904.xlsx", "date_1904.xls", "date.xlsb", "date.ods"])
def test_dates_in_every_format_and_epoch(data, name):
    assert first_sheet(data, name).rows[0][0] == date(2021, 1, 1)


def test_awkward_workbooks_give_their_cells(data):
    assert [type(row[0]) for row in first_sheet(data, "errors.xlsx").rows] == [ErrorCell] * 7
    assert first_sheet(data, "formula.issue.xlsx").rows[0][0] == 23
    assert first_sheet(data, "has_x000D_.xlsx").rows[0][0].splitlines() == ["ABC", "DEF"]
    strict = first_sheet(data, "strict_iso_paths.xlsx")
    assert (strict.name, len(strict.rows), len(strict.columns)) == ("ml_out", 76, 18)
    sheets = {
        sheet.name: sheet for sheet in read_book(data / "excel/wrong_dimension_covid_19-iss.xlsx").sheets
    }
    assert len(sheets["casi_prelievo_diagnosi"].rows) == 482
    assert find_table(first_sheet(data, "header-row.xlsx"), FAULTS.header_words, None, set()).header_row == 9
    merged = find_table(first_sheet(data, "merged_range.xlsx"), FAULTS.header_words, None, set())
    assert ([column.header for column in merged.columns[:3]], len(merged)) == (["A1", "B1", "C1"], 2)
    with pytest.raises(InputError, match="password"):
        read_book(data / "excel/pass_protected.xlsx")


def untidy_workbook(path, far="XFD1048576"):
    workbook = Workbook()
    sheet = workbook.active
    for row in [
        [],
        [None, "Part", "From", "To"],
        [None, "Door", 5, 9],
        [None, None, 6, "#N/A"],
        [None, None, 7, 8],
    ]:
        sheet.append(row)
    sheet.merge_cells("B3:B5")
    sheet[far] = "x"
    workbook.save(path)
    return path


def assert_untidy_is_read(path):
    log = read_fault_log(path)
    assert log.groups["Door"].lives.upper.tolist() == [9, 8]
    assert [(row.row, "#N/A" in row.reason) for row in log.set_aside] == [(4, True)]
    assert "outside the table" in log.warnings[0]


def test_a_far_cell_an_error_and_merged_cells(tmp_path):
    assert_untidy_is_read(untidy_workbook(tmp_path / "book.xlsx"))


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.parametrize(("kind", "far"), [("ods", "XFD1048576"), ("xls", "CZ9000")])
def test_the_same_in_other_formats(tmp_path, kind, far):
    book, profile = untidy_workbook(tmp_path / "book.xlsx", far), (tmp_path.parent / "office").as_uri()
    command = ["soffice", f"-env:UserInstallation={profile}", "--headless", "--convert-to", kind, book]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert_untidy_is_read(book.with_suffix(f".{kind}"))


def test_a_far_cell_in_a_binary_workbook(data, tmp_path):
    row = b"\x00\x19" + struct.pack("<I", 1_048_575) + bytes(21)
    cells = (
        b"\x05\x10" + struct.pack("<IId", 16_382, 0, 4.5) + b"\x03\x09" + struct.pack("<IIB", 16_383, 0, 42)
    )
    with zipfile.ZipFile(data / "excel/date.xlsb") as old, zipfile.ZipFile(tmp_path / "far.xlsb", "w") as new:
        for name in old.namelist():
            part = old.read(name)
            new.writestr(
                name,
                part.replace(b"\x92\x01\x00", row + cells + b"\x92\x01\x00")
                if name.endswith("sheet1.bin")
                else part,
            )
    sheet = read_book(tmp_path / "far.xlsb").sheets[0]
    assert (sheet.numbers.tolist(), sheet.row(3)) == (
        [1, 2, 3, 1_048_576],
        {16_382: 4.5, 16_383: ErrorCell("#N/A")},
    )


def test_serial_dates_count_from_the_workbooks_own_epoch(tmp_path):
    workbook = Workbook()
    workbook.epoch = CALENDAR_MAC_1904
    for row in [["Equipment", "Commissioned", "Fault date"], ["Pump", date(2021, 1, 1), 42745]]:
        workbook.active.append(row)
    workbook.save(tmp_path / "mac.xlsx")
    assert ages(read_fault_log(tmp_path / "mac.xlsx").groups["Pump"]) == ([10], [])


@pytest.mark.parametrize(
    ("text", "encodings"),
    [
        (
            "Díl;Životnost\nObruč;5\nSběrač;6\nPřevodovka;7",
            "utf-8 utf-8-sig utf-16 utf-16-le utf-16-be cp1250 iso8859-2 cp852",
        ),
        ("Część;Trwałość\nŁożysko;5\nObręcz koła;6", "cp1250"),
        ("Bauteil;Größe\nTür;5\nLüfter;6", "cp1252"),
        ("Pièce;Durée\nBoîte à graisse;5", "cp1252"),
        ("部件,寿命\n轮对,5\n牵引电机,6", "gbk utf-16"),
        ("part,life\n轴承,5", "gbk"),
        ("部件,壽命\n輪對,5\n牽引電機,6", "cp950"),
        ("Узел;Ресурс\nТяговый двигатель;5", "cp1251"),
        ("part,life\nčep,5", "cp1250"),
    ],
)
def test_code_pages_are_told_apart_and_a_guess_is_a_warning(text, encodings):
    for encoding in encodings.split():
        decoded, warnings = decode(text.encode(encoding), "book.csv")
        assert (decoded, bool(warnings)) == (text, not encoding.startswith("utf")), encoding


def test_pasted_cells_and_stored_cells_are_the_same_cells(tmp_path):
    assert list(pasted_book('Life\tNote\r\n12,5\t"a\nb"\r\n').sheets[0].rows) == [
        ["Life", "Note"],
        ["12,5", "a\nb"],
    ]
    book = read_book(depot_book(tmp_path / "depot.xlsx"))
    assert [list(sheet.rows) for sheet in Book.unpacked(book.packed()).sheets] == [
        list(sheet.rows) for sheet in book.sheets
    ]


def test_files_past_a_limit_are_refused_by_name(tmp_path, write):
    with pytest.raises(InputError, match="limit of 2,000,000 rows"):
        read_book(write("long.csv", "life\n" + "1\n" * 2_000_001))
    with pytest.raises(InputError, match="limit of 500 filled columns"):
        read_book(save(tmp_path / "wide.xlsx", Wide=[list(range(501))]))
    with zipfile.ZipFile(tmp_path / "bomb.xlsx", "w") as archive:
        archive.writestr("xl/sharedStrings.xml", "x")
        archive.filelist[0].file_size = 2_100_000_000
    with pytest.raises(InputError, match="2 GB"):
        read_book(tmp_path / "bomb.xlsx")


def test_a_damaged_workbook_is_refused_or_read_but_never_a_traceback(tmp_path):
    chance, sound = random.Random(1), depot_book(tmp_path / "depot.xlsx").read_bytes()
    refused = 0
    for _ in range(40):
        with (
            zipfile.ZipFile(io.BytesIO(sound)) as old,
            zipfile.ZipFile(tmp_path / "damaged.xlsx", "w") as new,
        ):
            victim = chance.choice([name for name in old.namelist() if "theme" not in name])
            for name in old.namelist():
                part, cut = old.read(name), chance.randrange(old.getinfo(name).file_size)
                new.writestr(name, part[:cut] + part[cut + 9 :] if name == victim else part)
        try:
            read_fault_log(tmp_path / "damaged.xlsx")
        except InputError:
            refused += 1
    assert refused > 5


def test_reading_can_be_cancelled(tmp_path):
    progress = Progress(lambda *_: progress.cancel())
    with pytest.raises(Cancelled):
        read_fault_log(depot_book(tmp_path / "depot.xlsx"), progress=progress)


@pytest.mark.parametrize(("results", "counted"), [((0, 0, 0), {1: 3}), ((0, 0, 4.5), {})])
def test_formulas_that_all_hold_zero_were_never_calculated(data, tmp_path, results, counted):
    def rewritten(old, new, change):
        with zipfile.ZipFile(old) as source, zipfile.ZipFile(new, "w") as copy:
            for name in source.namelist():
                copy.writestr(
                    name, change(source.read(name)) if "sheets/sheet1." in name else source.read(name)
                )
        return read_book(new).sheets[0].uncomputed

    book, left = Workbook(), list(results)
    for number in (1, 2, 3):
        book.active.append([number, f"=A{number}*2"])
    book.save(tmp_path / "plain.xlsx")

    def with_results(part):
        return re.sub(rb"<v\s*/>|<v></v>", lambda _: b"<v>%g</v>" % left.pop(), part)

    assert rewritten(tmp_path / "plain.xlsx", tmp_path / "zeros.xlsx", with_results) == counted
    # BrtRowHdr, then BrtFmlaNum with the formula =1.
    records = b"".join(
        b"\x00\x19" + struct.pack("<I", 5 + n) + bytes(21)
        + b"\x09\x1d" + struct.pack("<IIdHI", 1, 0, result, 0, 3) + b"\x1e\x01\x00" + bytes(4)
        for n, result in enumerate(results)
    )  # fmt: skip
    end = b"\x92\x01\x00"
    binary = rewritten(
        data / "excel/date.xlsb", tmp_path / "zeros.xlsb", lambda p: p.replace(end, records + end)
    )
    assert binary == counted


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_formulas_of_an_xls_that_hold_only_the_mark_of_no_result(tmp_path):
    book = Workbook()
    for number in (1, 2, 3):
        book.active.append([number, f"=A{number}*0+1234.5"])
    book.save(tmp_path / "a.xlsx")
    profile = f"-env:UserInstallation={(tmp_path.parent / 'office').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xls", "a.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    path = tmp_path / "a.xls"
    assert not read_book(path).sheets[0].uncomputed
    path.write_bytes(path.read_bytes().replace(struct.pack("<d", 1234.5), b"\x03\0\0\0\0\0\xff\xff"))
    assert read_book(path).sheets[0].uncomputed == {1: 3}
