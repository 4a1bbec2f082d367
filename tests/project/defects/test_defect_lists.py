from datetime import date

import pytest

from depotrcm.base.progress import Progress
from depotrcm.project.importing import importer_for
from depotrcm.reports.due import defects_report
from depotrcm.reports.workbook import write_report
from depotrcm.tables import pasted_book, read_book
from support.fleet_record import TODAY, Depot, on_day

HEAD = "Vehicle|Found|Item|Position|Defect|Decision|Until|Until km|Restriction|Decided by|Closed"


@pytest.fixture(autouse=True)
def _clock():
    with on_day(TODAY):
        yield


def sheet(*rows, head=HEAD):
    return "\n".join([head, *rows]).replace("|", "\t")


def running_depot():
    depot = Depot(["7001"], brakes=20_000)
    depot.did("A", "2026-12-01", 149_000)
    depot.read("2026-12-18", 151_000)
    return depot


@pytest.mark.parametrize(
    ("rest", "state"),
    [
        ("|||||", "to assess"),
        ("Stop|||||", "stopped"),
        ("Defer|2026-12-31||40 km/h|The foreman|", "restricted"),
        ("Defer|2026-12-17||||", "stopped"),
        ("Defer||152000|||", "restricted"),
        ("Defer|2026-12-31|150500|||", "stopped"),
        ("Defer|||||", "to assess"),
        ("Defer|soon|152000|||", "to assess"),
        ("Maybe|2026-12-31||||", "to assess"),
        ("Stop|||||2026-12-15", "fit"),
        ("Stop|||||Yes", "fit"),
        ("Stop|||||Yes?", "stopped"),
        ("Stop|||||No", "stopped"),
        ("Stop|||||next week", "stopped"),
        ("Stop|||||2026-12-28", "stopped"),
        ("Stop|||||2026-11-01", "stopped"),
    ],
)
def test_a_row_gives_its_vehicle_a_state(rest, state):
    depot = running_depot()
    depot.take(sheet(f"7001|2026-12-10|Step|2|Cracked|{rest}"), "defects")
    assert depot.state() == state


@pytest.mark.parametrize(
    ("head", "word"),
    [
        ("Vehicle|Found|Item|Defect|Decision|Until", "Defer"),
        ("Vůz|Zjištěno|Díl|Závada|Rozhodnutí|Odloženo do", "Odložit"),
        ("Pojazd|Wykryto|Część|Usterka|Decyzja|Odroczono do", "Odroczyć"),
        ("Fahrzeug|Festgestellt am|Bauteil|Mangel|Entscheidung|Bis", "Zurückstellen"),
        ("车号|发现日期|部件|缺陷|决定|延期至", "延期"),
    ],
)
def test_a_list_is_told_and_read_in_five_languages(head, word):
    depot, text = running_depot(), sheet(f"7001|2026-12-10|Step|Cracked|{word}|2026-12-31", head=head)
    assert importer_for(depot.snapshot, pasted_book(text)).kind.name == "defects"
    depot.take(text, "defects")
    assert [(each.defect.item, each.due) for each in depot.defects()] == [("Step", date(2026, 12, 31))]


def test_a_fault_book_is_not_taken_for_a_list_of_defects():
    text = sheet("7001|2026-12-10|Motor|Burnt|150000", head="Vehicle|Date found|Component|Defect|Odometer km")
    assert importer_for(running_depot().snapshot, pasted_book(text)).kind.name == "faults"


def test_a_planned_repair_closes_nothing():
    depot = running_depot()
    depot.take(
        sheet("7001|2026-12-10|Cracked|2026-12-15", head="Vehicle|Found|Defect|To be closed by"), "defects"
    )
    assert depot.state() == "to assess"


def test_a_defect_with_no_date_or_of_an_unknown_vehicle_is_kept():
    depot = running_depot()
    for _ in range(2):
        depot.take(sheet("7001||Step||Cracked||||||", "T7002|2026-12-10|Door||Stuck|Stop|||||"), "defects")
    assert len(depot.defects()) == 2 and depot.state() == "to assess"
    assert "T7002" in " ".join(depot.due().warnings)


def test_a_list_that_comes_again_undoes_nothing_and_one_that_omits_a_defect_leaves_it():
    depot, text = running_depot(), sheet("7001|2026-12-10|Step||Cracked|Defer|2026-12-31||||")
    depot.take(text, "defects")
    assert not depot.take(text, "defects").edit.changes
    depot.decide(depot.defects()[0].defect.id, "stop")
    depot.take(text, "defects")
    later = depot.take(text.replace("2026-12-31", "2027-01-31"), "defects")
    assert "A stop that was typed in stands" in later.warnings[0]
    depot.take(sheet("7001|2026-12-11|Door||Stuck||||||2026-12-12"), "defects")
    assert depot.state() == "stopped"


def test_of_two_rows_for_one_defect_the_safer_holds():
    rows = ["7001|2026-12-10|Step||Cracked|Stop|||||", "7001|2026-12-10|Step||Cracked||||||Yes"]
    for order in (rows, rows[::-1]):
        depot = running_depot()
        depot.take(sheet(*order), "defects")
        assert [each.state for each in depot.defects()] == ["stops"]


def test_the_exported_list_imports_as_it_stands(tmp_path):
    depot, path = running_depot(), tmp_path / "defects.xlsx"
    depot.did("A", "2026-12-10", result="defect found", note="=Worn through")
    depot.decide(
        depot.report("Cracked", "2026-12-11", item="Step"), "defer", until_km=152_000, restriction="Slow"
    )
    depot.decide(depot.report("Loose", "2026-12-12", position="2"), "defer", until_package="A")
    depot.decide(depot.report("Noise", "2026-12-13"), "no fault", reason="A loose bin")
    write_report(defects_report(depot.snapshot, Progress(), closed_too=True), path, Progress())
    book, other = read_book(path), running_depot()
    assert importer_for(other.snapshot, book).kind.name == "defects"
    assert not depot.take(book, "defects").edit.changes
    other.take(book, "defects")
    told = [[(s.defect.title, s.state, s.restriction) for s in each.defects(True)] for each in (depot, other)]
    assert told[0] == told[1] and len(told[0]) == 4


def test_a_recent_notification_that_is_still_open_raises_one_defect():
    rows = [
        "7001|2025-03-01|Door|Failure|Open|Forgotten paperwork",
        "7001|2026-12-01|Door|Failure|Closed|Stuck",
        "7001|2026-12-10|Horn|Failure|Open|Dead",
    ]
    depot, text = running_depot(), sheet(*rows, head="Vehicle|Date|Component|Event|Order status|Description")
    for copy in (text, text, text.replace("Open\tDead", "Closed\tDead")):
        depot.take(copy, "faults")
        assert [each.defect.title for each in depot.defects()] == ["Horn: Dead"]


@pytest.mark.parametrize(
    ("status", "state"), [("Reopened", "to assess"), ("Open", "to assess"), ("Closed", "fit")]
)
def test_a_status_outranks_the_day_of_closing(status, state):
    depot = running_depot()
    text = sheet(f"7001|2026-12-10|Cracked|{status}|2026-12-15", head="Vehicle|Found|Defect|Status|Closed")
    assert importer_for(depot.snapshot, pasted_book(text)).kind.name == "defects"
    depot.take(text, "defects")
    assert depot.state() == state


def test_a_list_that_is_read_on_a_guess_releases_no_vehicle_until_it_is_confirmed():
    depot = running_depot()
    assert not depot.take(sheet("7001|2026-12-10|||Cracked|Stop|||||"), "defects").doubts
    closing = sheet("7001|2026-12-10|Cracked|2026-12-15|q", head="Vehicle|Found|Defect|Closed|Whatnot")
    depot.take(closing, "defects")
    assert depot.state() == "stopped"
    depot.take(closing, "defects", confirm=True)
    assert depot.state() == "fit"
