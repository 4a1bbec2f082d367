"""Credit needs a statement that the work was done. The sheets are made up; package A is due every 5,000 km."""

import random
from datetime import date

import pytest

from depotrcm.base.errors import InputError
from depotrcm.project.history.fleet import (
    waiting_rows,
)
from depotrcm.tables import Book, Question, Sheet
from support.fleet_record import TODAY, Depot, on_day
from support.work_sheets import DAY, HEAD, answer, credited, drop, entries, named


@pytest.fixture(autouse=True)
def _clock():
    with on_day(TODAY):
        yield


# The first three headers; a status with its words for done, not done and unknown; a denial; a planning date.
LANGUAGES = {
    "English": (
        "Unit no;Exam;Date completed",
        "WO state",
        "Closed",
        "Called off",
        "Parked",
        "Deferred?",
        "yes",
        "Expiry date",
    ),
    "Czech": (
        "Vůz;Prohlídka;Datum provedení",
        "Stav zakázky",
        "Dokončeno",
        "Zrušena",
        "Předáno",
        "Storno",
        "ano",
        "Plánované datum",
    ),
    "Polish": (
        "Pojazd;Przegląd;Data wykonania",
        "Status zlecenia",
        "Wykonany",
        "Odwołany",
        "Zgłoszony",
        "Anulowano",
        "tak",
        "Data ważności",
    ),
    "German": (
        "Fahrzeug;Frist;Ausführungsdatum",
        "Bearbeitungsstatus",
        "Erledigt",
        "Abgesagt",
        "Gemeldet",
        "Storniert",
        "ja",
        "Fälligkeitsdatum",
    ),
    "Chinese": ("车号;修程;完成日期", "工单状态", "已完成", "已取消", "已派工", "是否取消", "是", "计划日期"),
}


@pytest.mark.parametrize("language", LANGUAGES)
def test_statuses_and_denials_are_weighed_in_each_language(language):
    head, status, done, left, unknown, denial, yes, _ = LANGUAGES[language]
    depot = Depot(["1", "2", "3", "4"])
    rows = [f"1;A;{DAY};{done};", f"2;A;{DAY};{left};", f"3;A;{DAY};{unknown};", f"4;A;{DAY};{done};{yes}"]
    drop(depot, "\n".join([f"{head};{status};{denial}", *rows]))
    assert [bool(credited(depot, name)) for name in "1234"] == [True, False, False, False]
    assert [row.vehicle for row in waiting_rows(depot.snapshot)] == ["3"]


@pytest.mark.parametrize(
    "header",
    [
        *(words[-1] for words in LANGUAGES.values()),
        "Date raised",
        "Valid until",
        "Datum objednání",
        "Příští prohlídka dne",
        "Data zgłoszenia",
        "Termin wykonania",
        "Erstellt am",
        "Gültig bis",
        "下次检修日期",
        "Slot date",
        "Start date",
    ],
)
def test_a_date_that_is_not_one_of_doing_earns_nothing(header):
    depot = Depot()
    try:
        depot.take(f"Vehicle;Package;{header}\n7001;A;{DAY}")
    except Question as question:
        assert "which column has the date" in str(question)
    assert not credited(depot)


@pytest.mark.parametrize(
    ("name", "rows", "counts"),
    [
        ("Sheet1", [["Exams booked for December"], [], ["Vehicle", "Exam", "Date"]], False),
        ("Wartungsplan", [["Fahrzeug", "Frist", "Datum"]], False),
        ("Plán", [["Vůz", "Prohlídka", "Datum"]], False),
        ("检修计划", [["车号", "修程", "日期"]], False),
        ("Cancelled", [["Vehicle", "Exam", "Date"]], False),
        ("Planned maintenance", [["Vehicle", "Exam", "Date done"]], True),
        ("December", [["North depot: exam log"], [], ["Vehicle", "Exam", "Date"]], True),
    ],
)
def test_a_bare_date_takes_its_meaning_from_what_stands_over_it(name, rows, counts):
    depot = Depot()
    depot.take(Book("book.xlsx", (Sheet(name, [*rows, ["7001", "A", date(2026, 12, 15)]]),)))
    assert bool(credited(depot)) == counts


def test_a_header_of_planning_outranks_the_one_below_it():
    rows = [
        ["", "", "Planned", "Actual"],
        ["Vehicle", "Exam", "Date", "Date"],
        ["7001", "A", DAY, "2026-11-01"],
    ]
    depot = Depot()
    depot.take(Book("book.xlsx", (Sheet("Sheet1", rows),)))
    assert [work.date for work in entries(depot)] == [date(2026, 11, 1)]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        (
            "Vehicle;Exam;Date;Type;Depot;Fitter;Hours;Result;Notes",
            "T3;North;J. Nowak;3.5;;Replaced broken wiper",
        ),
        (
            "Vehicle;Exam;Exam date;Work order;Done by;Result;Remarks",
            "4711;Kay;;No cracks. Change pads at next exam",
        ),
        ("Vehicle;Exam;Date;Job no;Remarks", "J-12;Checked for cracks. Fault log read"),
        ("Vehicle;Exam;Date;Done by;Checked by;Closed by;Status", ";;;"),
        ("Vehicle;Exam;Date;Job type;Defects;Comments", "Planned;;No parts needed"),
        ("Vůz;Prohlídka;Datum;Provedl;Výsledek;Poznámka", "Novák;;Bez závad, doplněn písek"),
        ("Pojazd;Przegląd;Data;Wykonał;Wynik;Uwagi", "Kowalski;;Brak usterek, wymieniono żarówkę"),
        ("Fahrzeug;Frist;Datum;Monteur;Ergebnis;Bemerkung", "Müller;;Keine Mängel, Sand aufgefüllt"),
        ("车号;修程;日期;检修人;结果;备注", "王伟;;无异常，已补砂"),
    ],
)
def test_an_ordinary_sheet_is_credited_with_no_question(header, cells):
    depot = Depot()
    planned = drop(depot, f"{header}\n7001;A;{DAY};{cells}\n7002;A;{DAY};{cells}")
    assert (credited(depot), planned.set_aside, planned.warnings) == ({"brakes"}, (), [])
    assert not entries(depot)[0].found_a_defect


@pytest.mark.parametrize(
    ("header", "cell", "waits"),
    [
        ("Result", "-", True), ("Result", "?", True), ("Result", "OK?", True), ("Result", "#N/A", True),
        ("Result", "x", True), ("Status", "40", True), ("Done?", "", False), ("Done?", "0", False),
        ("Flag", "Cancelled", False), ("Flag", "In progress", False), ("Reason not done", "Pit flooded", True),
        ("Deferred to", "2027-01-10", False), ("% complete", "50", True), ("Type", "Repair", True),
        ("Activity", "Change door motor", True), ("Notes", "Tram away - exam cancelled", True),
        ("Notes", "Brakes not checked", True), ("Notes", "Brakes only", True), ("Status", "Rejected", False),
        ("Bemerkung", "Wegen Personalmangel verschoben", True), ("Status", "TECO NCMP", False),
        ("Exam completed?", "No", False), ("Vykonáno", "ne", False), ("是否完工", "否", False),
        ("Poznámka", "Nebylo provedeno", True), ("Uwagi", "Nie odbył się", True),
        ("Description", "Repair door found at A exam", True), ("Remarks", "Vehicle not presented", True),
    ],
)  # fmt: skip
def test_what_is_denied_or_not_understood_earns_nothing(header, cell, waits):
    depot = Depot()
    depot.take(f"{HEAD};{header}\n7001;A;{DAY};{cell}")
    assert (credited(depot), len(waiting_rows(depot.snapshot))) == (set(), waits)


@pytest.mark.parametrize(
    "cells",
    [
        ";FAILED. Do not run",
        "Done;Disc cracked",
        "OK;Nesmí do provozu",
        "Defect;",
        ";Riss im Rahmen",
        ";有裂纹",
    ],
)
def test_a_defect_in_the_result_or_the_note_does_not_pass_as_clean(cells):
    depot = Depot()
    depot.take(f"{HEAD};Result;Note\n7001;A;{DAY};{cells}")
    assert [(work.outcome, work.note) for work in entries(depot)] == [("defect found", cells.split(";")[1])]


def test_a_defect_found_by_work_that_was_broken_off_is_not_forgotten():
    depot = Depot()
    depot.take(f"{HEAD};Status;Result\n7001;A;{DAY};Aborted;Cracked")
    assert (credited(depot), [row.may_be_a_defect for row in waiting_rows(depot.snapshot)]) == (set(), [True])


def test_a_typed_note_is_weighed_too():
    depot = Depot()
    depot.did("A", DAY, note="FAILED. Do not run")
    assert entries(depot)[0].outcome == "defect found"
    with pytest.raises(InputError, match="says that the work was not done"):
        depot.did("A", DAY, vehicle="7002", note="Cancelled, no pit")


def test_an_ok_from_another_source_never_replaces_a_defect():
    depot = Depot()
    depot.did("A", DAY, result="defect found", note="Disc cracked")
    for result in (";Kay", "OK;Kay", "OK;Kay", "Cancelled;Kay"):
        planned = drop(depot, f"{HEAD};Result;Done by\n7001;A;{DAY};{result}")
        assert [(work.outcome, work.note) for work in entries(depot)] == [("defect found", "Disc cracked")]
        assert any("defect stands" in warning for warning in planned.warnings) == result.startswith("OK")
    assert not credited(depot)


def test_a_file_may_correct_its_own_result_note_and_name():
    depot = Depot()
    for cells in ("Defect;Kay Smith;Pads worn out", "OK;Kay;Pads worn"):
        drop(depot, f"{HEAD};Result;Done by;Note\n7001;A;{DAY};{cells}")
    assert [(work.outcome, work.by, work.note) for work in entries(depot)] == [
        ("nothing found", "Kay", "Pads worn")
    ]


def test_a_fault_books_visit_waits_where_its_note_is_in_doubt():
    depot = Depot([])
    book = (
        "Date;Vehicle;Component;Event;Odometer km;Description\n2026-10-01;7001;Door;Failure;1000;Stuck\n"
        "2026-11-01;7001;A exam;Inspection;4000;Postponed, no pit\n2026-12-18;7001;Door;Failure;8000;Stuck\n"
        "2026-11-20;7001;A exam;Inspection;6000;Pit closed - not required"
    )
    drop(depot, book)
    drop(depot, book)
    assert (credited(depot), [row.date for row in waiting_rows(depot.snapshot)]) == (
        set(),
        [date(2026, 11, 20)],
    )
    answer(depot, "done")
    drop(depot, book)
    assert [work.date for work in entries(depot)] == [date(2026, 11, 20)]


def _random_sheet(rng):
    head, status, done, left, *_ = rng.choice(list(LANGUAGES.values()))
    rows = [
        [
            rng.choice(["7001", "7002"]), "A", f"2026-12-{rng.randint(13, 16)}",
            rng.choice(["", "", "Check the brakes", "Check the doors"]), rng.choice(["", "", "", "1", "2"]),
            rng.choice([done, done, done, left, "Open"]), rng.choice(["", "OK", "OK", "Defect", "Not done"]),
        ]
        for _ in range(rng.randint(1, 6))
    ]  # fmt: skip
    return [[*head.split(";"), "Activity", "Position", status, "Result"], *rows]


def _last_done(*sheets):
    """Return the day from which each task counts at each position, after the sheets have been imported in turn."""
    depot, found = Depot(brakes=5000, doors=5000), {}
    for number, rows in enumerate(sheets):
        depot.take(named("\n".join(map(";".join, rows)), f"week {number}.csv"))
    for vehicle in ("7001", "7002"):
        for work in reversed(entries(depot, vehicle)):
            for task in work.scope.tasks:
                found |= {(vehicle, task, at): work.date for at in work.scope.positions.get(task, "12")}
    return found


@pytest.mark.parametrize("seed", range(40))
def test_an_unknown_word_or_a_column_that_denies_never_makes_a_job_due_later(seed):
    rng = random.Random(seed)
    earlier, sheet = _random_sheet(rng), _random_sheet(rng)
    before = _last_done(earlier, sheet)
    garbled = [list(row) for row in sheet]
    filled = [(row, place) for row in garbled[1:] for place in (3, 4, 5, 6) if row[place]]
    for row, place in rng.sample(filled, rng.randint(1, min(3, len(filled)))):
        row[place] = rng.choice(["Xyzzy", "N/A", "-", "?", "viz list", "见附件"] if place > 4 else ["Xyzzy"])
    *_, denial, yes, _ = rng.choice(list(LANGUAGES.values()))
    denying = [[*sheet[0], denial], *([*row, rng.choice(["", yes])] for row in sheet[1:])]
    for changed in (garbled, denying):
        for key, day in _last_done(earlier, changed).items():
            assert day <= before.get(key, date.min), (key, earlier, changed)
