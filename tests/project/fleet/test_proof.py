"""Credit needs a statement that the work was done. The sheets are made up; package A is due every 5,000 km."""

import random
from dataclasses import replace
from datetime import date

import pytest

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import (
    Vehicle,
    dismiss_rows,
    logbooks,
    unknown_vehicles,
    waiting_rows,
)
from depotrcm.project.importing import importer_for
from depotrcm.project.importing.work import Reply, answer_questions, open_questions
from depotrcm.project.programme import put_items, worksheet
from depotrcm.tables import Book, Question, Sheet, pasted_book
from support.fleet_record import TODAY, Depot, on_day

DAY = "2026-12-15"
HEAD = "Vehicle;Package;Date"
TASKS = "Vehicle;Task;Date;Position;Result\n"


@pytest.fixture(autouse=True)
def _clock():
    with on_day(TODAY):
        yield


def named(text, name="sheet.csv"):
    return replace(pasted_book(text), name=name)


def drop(depot, book):
    book = named(book) if isinstance(book, str) else book
    importer = importer_for(depot.snapshot, book)
    planned = importer.plan(
        depot.snapshot, book, importer.options_for(depot.snapshot, book), Progress(), None
    )
    depot.apply(planned.edit)
    return planned


def entries(depot, vehicle="7001"):
    return [e.work for e in logbooks(depot.snapshot)[vehicle].history() if e.work.scope and not e.struck]


def credited(depot, vehicle="7001"):
    return {task for work in entries(depot, vehicle) for task in work.scope.tasks}


def answer(depot, *meanings):
    replies = dict(zip(open_questions(depot.snapshot), map(Reply, meanings), strict=True))
    depot.apply(answer_questions(depot.snapshot, replies, Progress()))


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


def test_one_answer_settles_all_its_rows_and_is_remembered():
    depot, sheet = Depot(), f"{HEAD};Result\n7001;A;{DAY};Grand\n7002;A;{DAY};grand"
    drop(depot, sheet)
    assert not drop(depot, sheet).edit.changes
    assert [(row.tasks, row.may_be_a_defect) for row in waiting_rows(depot.snapshot)] == [
        (("brakes",), True)
    ] * 2
    answer(depot, "nothing found")
    drop(depot, named(f"{HEAD};Result\n7001;A;2026-12-17;Grand", "next.csv"))
    assert [work.outcome for work in (*entries(depot), *entries(depot, "7002"))] == ["nothing found"] * 3
    assert not waiting_rows(depot.snapshot)


def test_a_waiting_row_is_settled_by_a_later_copy_and_a_dismissed_one_stays_away():
    depot, sheet = Depot(), f"{HEAD};Status\n7001;A;{DAY};Parked\n7002;A;{DAY};Parked"
    drop(depot, sheet)
    drop(depot, named(f"{HEAD};Status\n7001;A;{DAY};Closed", "later.csv"))
    (row,) = waiting_rows(depot.snapshot)
    depot.apply(dismiss_rows(depot.snapshot, [row.id]))
    drop(depot, named(f"{HEAD};Status\n7002;A;{DAY};Parked", "again.csv"))
    assert (credited(depot), credited(depot, "7002"), waiting_rows(depot.snapshot)) == ({"brakes"}, set(), [])


def test_a_task_that_waits_is_kept_out_of_its_visit_until_it_is_answered():
    depot = Depot(brakes=5000, doors=5000)
    sheet = f"{HEAD};Task;Result\n7001;A;{DAY};;OK\n7001;A;{DAY};Check the doors;N/A"
    drop(depot, sheet)
    assert credited(depot) == {"brakes"}
    answer(depot, "done")
    assert [work.scope.done for work in entries(depot)] == [{"brakes", "doors"}]


def test_a_row_for_the_whole_visit_does_not_overrule_a_task_that_was_left():
    depot = Depot(brakes=5000, doors=5000)
    depot.did("A", DAY, tasks=[{"task": "doors", "result": "not done", "note": "No key"}])
    drop(depot, f"{HEAD};Status\n7001;A;{DAY};Closed")
    assert credited(depot) == {"brakes"}
    assert [(each.task, each.reason) for each in entries(depot)[0].undone] == [("doors", "No key")]


def test_a_visit_at_which_nothing_was_done_is_kept_but_is_no_completion():
    depot = Depot()
    depot.did("A", DAY, tasks=[{"task": "brakes", "result": "not done", "note": "No pit"}])
    assert (entries(depot)[0].undone[0].reason, depot.job().state, depot.due().entries) == (
        "No pit",
        "unknown",
        0,
    )


@pytest.mark.parametrize(
    ("positions", "only"),
    [
        (["1"], {"brakes": ("1",)}),
        (["Bogie 2"], {"brakes": ("2",)}),
        (["2", "1"], {}),
        (["1-2"], {}),
        (["both"], {}),
        ([""], {}),
    ],
)
def test_a_row_for_one_position_credits_that_position(positions, only):
    depot = Depot()
    drop(depot, TASKS + "\n".join(f"7001;Check the brakes;{DAY};{position};OK" for position in positions))
    assert [work.scope.positions for work in entries(depot)] == [only]


def test_positions_of_one_day_in_two_files_both_stand():
    depot = Depot()
    for name in "1221":
        drop(depot, named(f"{TASKS}7001;Check the brakes;{DAY};{name};OK", f"{name}.csv"))
    assert sorted(work.scope.positions["brakes"] for work in entries(depot)) == [("1",), ("2",)]


def test_a_packages_row_for_one_position_credits_all_only_where_it_found_something_there():
    depot = Depot()
    drop(depot, f"{HEAD};Bogie;Result\n7001;A;{DAY};1;OK\n7002;A;{DAY};1;Defect")
    assert [entries(depot, name)[0].scope.positions for name in ("7001", "7002")] == [{"brakes": ("1",)}, {}]


def test_a_position_waits_for_the_quantity_and_then_for_its_name():
    depot = Depot()
    depot.apply(put_items([worksheet(depot.snapshot).items["bogie"].but(quantity=1)], ""))
    drop(depot, f"{TASKS}7001;Check the brakes;{DAY};1;OK\n7002;Check the brakes;{DAY};Motor end;OK")
    assert [(question.topic, len(question.rows)) for question in open_questions(depot.snapshot)] == [
        ("quantity", 2)
    ]
    answer(depot, "3")
    assert (entries(depot)[0].scope.positions, entries(depot, "7002")) == ({"brakes": ("1",)}, [])
    answer(depot, "3")
    assert entries(depot, "7002")[0].scope.positions == {"brakes": ("3",)}


def test_typed_positions_narrow_a_task_but_not_a_visit():
    depot = Depot()
    depot.did("Check the brakes", DAY, tasks=[{"task": "brakes", "position": "bogie 1"}])
    depot.did("A", "2026-12-16", tasks=[{"task": "brakes", "position": "1", "result": "defect found"}])
    depot.did("A", "2026-12-17", tasks=[{"task": "brakes", "position": "1", "result": "not done"}])
    assert [work.scope.positions for work in entries(depot)] == [{"brakes": ("2",)}, {}, {"brakes": ("1",)}]
    with pytest.raises(InputError, match='has no position "7"'):
        depot.did("Check the brakes", DAY, tasks=[{"task": "brakes", "position": "7"}])


def test_work_of_an_unknown_vehicle_waits_until_the_name_is_matched_or_added():
    depot = Depot()
    drop(depot, f"{HEAD}\nT7001;A;{DAY}\n7003;A;{DAY}")
    assert unknown_vehicles(depot.snapshot) == ["T7001", "7003"]
    replies = {question: Reply(question.subject.lstrip("T")) for question in open_questions(depot.snapshot)}
    depot.apply(answer_questions(depot.snapshot, replies, Progress()))
    drop(depot, named(f"{HEAD}\nT7001;A;2026-12-17", "next.csv"))
    assert (len(entries(depot)), len(entries(depot, "7003")), unknown_vehicles(depot.snapshot)) == (2, 1, [])


@pytest.mark.parametrize(
    ("sheets", "starts"),
    [
        ([f"{HEAD}\n7001;A;2026-11-01\n7002;A;2026-11-02", f"{HEAD}\n7001;A;2026-12-01"], [False, True]),
        ([f"{HEAD}\n7001;A;2026-11-01\n7001;A;2026-12-01"], [False, False]),
        ([f"{HEAD}\n7001;A;2026-11-01", "Vehicle;Exam;Last done\n7001;A;2026-12-01"], [True, True]),
    ],
)
def test_last_completions_are_starting_points(sheets, starts):
    depot = Depot()
    for sheet in sheets:
        drop(depot, sheet)
        assert not drop(depot, sheet).edit.changes
    assert [work.scope.starting_point for work in entries(depot)] == starts


def test_a_grid_keeps_the_odometer_at_each_exam_and_weighs_its_other_columns():
    depot = Depot()
    head = "Vehicle;A last done;A km;A next due;Odometer;Remarks"
    drop(
        depot,
        f"{head}\n7001;2026-11-01;1000;2026-12-10;5000;\n7002;2026-11-01;1000;2026-12-10;5000;Cancelled",
    )
    assert [(work.date, work.odometer) for work in entries(depot)] == [(date(2026, 11, 1), 1000)]
    assert not entries(depot, "7002")


def test_one_odometer_beside_all_of_a_vehicles_visits_is_todays():
    depot = Depot(brakes=5000, doors=20_000)
    drop(depot, "Vehicle;Exam;Last done;Odometer km\n7001;A;2026-11-01;90000\n7001;B;2026-06-01;90000")
    assert [work.odometer for work in entries(depot)] == [None, None]


@pytest.mark.parametrize(
    "text", ["Vehicle\tOdometer\n7001\t156000\n7002\t48000", "7001\t156000\n7002\t48000"]
)
def test_odometers_with_no_dates_are_todays(text):
    depot = Depot()
    drop(depot, text)
    assert [book.last_reading for book in logbooks(depot.snapshot).values()] == [
        (TODAY, 156_000),
        (TODAY, 48_000),
    ]


def test_odometers_under_a_date_are_not_todays():
    depot = Depot()
    depot.take("Readings at 30.11.2026\nVehicle;Odometer km\n7001;156000\n7002;48000", "readings")
    assert logbooks(depot.snapshot)["7001"].last_reading == (date(2026, 11, 30), 156_000)
    with pytest.raises(Question, match="which column has the date"):
        depot.take("Vehicle;Period;Odometer km\n7001;P1;156000\n7001;P2;158000", "readings")


@pytest.mark.parametrize("first", [0, 80_000])
def test_an_odometer_that_was_replaced_is_counted_on_from_its_date(first):
    depot = Depot()
    depot.did("A", "2026-11-01", 150_000)
    depot.read("2026-11-21", 152_000)
    with pytest.raises(InputError, match="If the odometer was replaced"):
        depot.read("2026-12-11", first + 1000)
    depot.set(Vehicle(name="7001", odometer_replaced_on=[date(2026, 12, 1)]))
    depot.read("2026-12-11", first + 1000)
    depot.read("2026-12-18", first + 1700)
    # 100 km a day for 47 days. The date explains no later fall.
    assert (depot.job().km_since, logbooks(depot.snapshot)["7001"].last_reading) == (
        4700,
        (TODAY, first + 1700),
    )
    with pytest.raises(InputError, match="is below"):
        depot.read("2026-12-17", 5)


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
