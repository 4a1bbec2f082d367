"""Made-up sheets in the layouts that published FMEAs and task lists have."""

# ruff: noqa: E501 (a row of a sheet stays on one line)

import openpyxl
import pytest

from depotrcm.base.progress import Progress
from depotrcm.project.importing import importer_for, importers
from depotrcm.project.programme import put_items, worksheet
from depotrcm.project.storage import Project, Snapshot
from depotrcm.rcm import decide, obstacles, programme_tasks
from depotrcm.tables import Question, pasted_book, read_book

EMPTY = Snapshot({})


def book_of(text):
    return pasted_book(text.strip("\n").replace("|", "\t"))


def planned(book, snapshot=EMPTY, **options):
    book, importer = book_of(book) if isinstance(book, str) else book, importers()["worksheet"]
    return importer.plan(
        snapshot, book, importer.options_for(snapshot, book).but(**options), Progress(), None
    )


def imported(book, snapshot=EMPTY, **options):
    return snapshot.after(planned(book, snapshot, **options).edit.changes)


def outline(snapshot):
    """Return a line for each failure mode and task, and for each item that has neither and nothing below."""
    sheet, lines = worksheet(snapshot), []
    for item in sheet.walk():
        path = "/".join(level.name for level in sheet.lineage(item))
        own = [f"{path}: {task.description} @ {task.assigned}" for task in item.tasks]
        for _, mode in item.modes():
            tasks = [f" > {task.description} @ {task.assigned}" for task in mode.tasks]
            own += [f"{path} [{mode.name}]{task}" for task in tasks or [""]]
        lines += own or [path] * (not sheet.children(item.id))
    return [line.removesuffix(" @ ") for line in lines]


def modes(snapshot):
    return {mode.name: mode for item in worksheet(snapshot).walk() for _, mode in item.modes()}


def workbook(path, merges=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        page = book.create_sheet(name)
        for line in text.strip("\n").splitlines():
            page.append([float(c) if c.isdecimal() else c or None for c in line.split("|")])
    for cells in merges:
        book.worksheets[0].merge_cells(cells)
    book.save(path)
    return read_book(path)


AUTOMOTIVE = """
POTENTIAL FAILURE MODE AND EFFECTS ANALYSIS
System:|Doors||Prepared by:|Depot
Item / Function|Potential Failure Mode|Potential Effect(s) of Failure|SEV|Class|Potential Cause(s)/ Mechanism(s) of Failure|OCC|Current Design Controls|DET|RPN|Recommended Action(s)|Responsibility & Target Completion Date|Actions Taken|SEV|OCC|DET|RPN
Door drive|Belt snaps|Door stays open|9|CC|Fatigue|3|Inspect belt every 6 months|4|108|Fit a wider belt|Design|Done|9|1|4|36
|||9||Misaligned pulley|5|None|6|270
|Motor stalls|Door stays shut|5||Worn brushes|2|-|3|30
Prepared by: the depot
"""
LAYOUTS = {
    "automotive": (AUTOMOTIVE, ["Door drive [Belt snaps] > Inspect belt every 6 months @ 182.5 days", "Door drive [Motor stalls]"]),
    "military": ("""
ID Number|Item/Functional Identification|Function|Failure Modes and Causes|Mission Phase|Local Effects|Next Higher Level|End Effects|Failure Detection Method|Severity Class|Failure Rate (per 1e6 h)|Remarks
1.1|Compressor|Supplies air|No output|Service|No air|Brakes apply|Stranded|Gauge|II|12.5|
1.2|||Low output|Service|Slow charge|Delay|Delay|Gauge|III|30|
""", ["Compressor [No output]", "Compressor [Low output]"]),
    "rcm with a unit column": ("""
Asset|Function|Performance standard|Functional failure|Failure mode|Task type|Proposed task|Interval|Unit
Sander|Lays sand|400 g a minute|Lays none|Pipe blocked|On-condition|Test the flow|1|weeks
||||Valve seizes|Scheduled discard|Fit a new valve|12|months
|||Lays too much|Valve leaks||No scheduled maintenance||
""", ["Sander [Pipe blocked] > Test the flow @ 7 days", "Sander [Valve seizes] > Fit a new valve @ 1 year", "Sander [Valve leaks]"]),
    "names from a program": ("""
id,component,failure_mode,effect,S,O,D,rpn,due_date
F01,Relay,Welded,Runs on,9,3,6,162,2026-03-01
F02,Relay,Open coil,Dead,6,2,5,60,2026-04-15
""", ["Relay [Welded]", "Relay [Open coil]"]),
    "numbered": ("""
No.|Item|Task|Interval
1|Bogie||
1.1|Wheelset||
1.1.1|Tyre|Measure the profile|50 000 km
||Listen for flats|Daily
1.2|Frame|Look for cracks|2Y
2|Pantograph|Measure the strip|5000 km / 6 months
""", ["Bogie/Wheelset/Tyre: Measure the profile @ 50,000 km", "Bogie/Wheelset/Tyre: Listen for flats @ 1 day",
      "Bogie/Frame: Look for cracks @ 2 years", "Pantograph: Measure the strip @ 5,000 km or 182.5 days"]),
    "numbered sections": ("""
Ref|Description|Frequency
1|Brakes|
1.1|Track brake|
1.1.1|Measure the gap|Weekly
1.2|Disc brake|
1.2.1|Measure the pads|Weekly
2|Doors|
2.1|Test the edges|Daily
""", ["Brakes/Track brake: Measure the gap @ 7 days", "Brakes/Disc brake: Measure the pads @ 7 days", "Doors: Test the edges @ 1 day"]),
    "sections in the task column": ("""
Task|Frequency|Who
ENGINE||
Change the oil|Annually|Fitter
Check the belts|"|Fitter
BRAKES||
Bleed them|2 years|Fitter
Task|Frequency|Who
Check the pads|as required|
Note: see the manual||
""".replace('"', "ditto"), ["ENGINE: Change the oil @ 1 year", "ENGINE: Check the belts @ 1 year", "BRAKES: Bleed them @ 2 years", "BRAKES: Check the pads"]),
    "sections by interval": ("""
Component|Task
Daily checks|
Horn|Sound it
Lights|Try them
Every 10,000 km|
Horn|Clean it
""", ["Horn: Sound it @ 1 day", "Horn: Clean it @ 10,000 km", "Lights: Try them @ 1 day"]),
    "intervals that lead": ("""
Interval|Equipment|Work to be done
Weekly|Lathe|Oil the slides
|Jacks|Try the stops
Yearly|Jacks|Load test
""", ["Lathe: Oil the slides @ 7 days", "Jacks: Try the stops @ 7 days", "Jacks: Load test @ 1 year"]),
    "tasks in a matrix": ("""
No.|Component|Class|Daily|5,000 km|50,000 km
1|Wheel tyre|SSI|Listen for flats|Look for cracks|Crack test (or 2 years)
2|Jumper|MSI||Look at it|
""", ["Wheel tyre: Listen for flats @ 1 day", "Wheel tyre: Look for cracks @ 5,000 km",
      "Wheel tyre: Crack test (or 2 years) @ 50,000 km or 2 years", "Jumper: Look at it @ 5,000 km"]),
    "letters in a matrix": ("""
Equipment|Activity|D|W|M|Q|Y
Wash plant|Clear the nozzles||✓|✓||
|Drain the tank|||||x
""", ["Wash plant: Clear the nozzles @ 7 days", "Wash plant: Drain the tank @ 1 year"]),
    "a maker's chart": ("""
Maintenance item|km x 1000|km x 1000|km x 1000|km x 1000
|15|30|45|60
Air filter|I|R|I|R
Coolant||||R
""", ["Air filter: Inspect: Air filter @ 15,000 km", "Air filter: Replace: Air filter @ 30,000 km", "Coolant: Replace: Coolant @ 60,000 km"]),
    "a year's plan": ("""
Machine|Job|Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec
Crane|Grease the rope||X|||X|||X|||X|
Crane|Load test||||||X||||||
""", ["Crane: Grease the rope @ 91.25 days", "Crane: Load test @ 1 year"]),
    "a distance and a time": ("""
system,service,interval_miles,interval_months,last_done_date
Engine,Change the oil,5000,12,2026-01-05
Brakes,Change the fluid,,24,2025-03-02
""", ["Engine: Change the oil @ 8,046.72 km or 1 year", "Brakes: Change the fluid @ 2 years"]),
    "codes and names": ("""
Task ID|Asset ID|Asset Name|Location|Task Description|Frequency (days)|Duration (min)|Next Due
T1|P-1|Pump|Pit|Grease it|30|15|2026-02-01
T2|P-2|Pump|Yard|Grease it|60|15|2026-03-01
T3|F-1|Fan|Roof|Clean it|90|45|2026-04-01
""", ["Pump (P-1): Grease it @ 30 days", "Pump (P-2): Grease it @ 60 days", "Fan: Clean it @ 90 days"]),
    "the wider level on the right": ("""
Component|System|Failure mode|Effect|Frequency
Pad|Brake|Worn|Long stop|Average
Disc|Brake|Cracked|Noise|2
Strip|Pantograph|Chipped|Arcing|4
""", ["Brake/Pad [Worn]", "Brake/Disc [Cracked]", "Pantograph/Strip [Chipped]"]),
    "czech": ("""
Celek;Díl;Úkon;Lhůta
Podvozek;Obruč;Měření profilu;50 tis. km
;Rám;Kontrola trhlin;1x ročně
""", ["Podvozek/Obruč: Měření profilu @ 50,000 km", "Podvozek/Rám: Kontrola trhlin @ 1 year"]),
    "headers over a number and its words": ("""
FUNCTION||FUNCTIONAL FAILURE||FAILURE MODE (Cause of failure)||FAILURE EFFECT
1|To lay sand|A|Lays none|1|Pipe blocked|Wheels slide
||B|Lays too much|1|Valve leaks|Box empties
||||2|Valve sticks|Box empties
""", ["Pasted cells [Pipe blocked]", "Pasted cells [Valve leaks]", "Pasted cells [Valve sticks]"]),
    "a column of levels": ("""
Level|Name|Failure mode|Effect
1|Bogie||
2|Wheelset||
3|Tyre|Cracks|Derails
2|Frame|Cracks|Derails
1|Door|Sticks|Delay
""", ["Bogie/Wheelset/Tyre [Cracks]", "Bogie/Frame [Cracks]", "Door [Sticks]"]),
    "a row of guidance, and ratings in words": ("""
Component|Failure mode|Effect|Detection|Maintenance strategy|Maintenance interval
Which part?|How does it fail?|What happens?|||
Pump|Leaks|Loss|Low|Overhaul|3 years
""", ["Pump [Leaks] > Overhaul @ 3 years"]),
    "items that are their own tasks": ("""
Item,Interval (km),Interval (months)
Engine oil,10000,12
Air filter,20000,
""", ["Engine oil: Engine oil @ 10,000 km or 1 year", "Air filter: Air filter @ 20,000 km"]),
    "a row of units, and the levels from right to left": ("""
Component|System|Task|Interval|Frequency
|||km|
Tyre|Bogie|Crack test|50000|2 years
Frame||Look|150000|
Belt|Doors|Replace it||Annual
""", ["Bogie/Tyre: Crack test @ 50,000 km or 2 years", "Bogie/Frame: Look @ 150,000 km", "Doors/Belt: Replace it @ 1 year"]),
    "no items": ("""
Function|Failure mode|Effect
Lights the way|Lamp fails|Dark
""", ["Pasted cells [Lamp fails]"]),
    "the export's headings and more": ("""
No.|Item|Function|Failure mode|Effect|Severity|Owner
1|Horn|Warns|Silent|No warning|8|Depot
2|Horn|Warns|Sticks|Noise|3|Depot
""", ["Horn [Silent]", "Horn [Sticks]"]),
}  # fmt: skip
FAULT_BOOKS = [
    "Date|Vehicle|Component|Failure mode|Cause|Effect|Action|Severity\n"
    "2025-01-03|7001|Door|Stuck|Dirt|Delay|Cleaned|2\n2025-02-11|7002|Door|Stuck|Ice|Delay|Thawed|3",
    "Component|Failure mode|Cause|Life, km|Status\nPad|Worn|Use|41000|F\nPad|Worn|Use|52000|F",
    "Hours|Failure mode|Effect\n410|Worn|Stop\n520|Burnt|Stop",
    "Interval|Frequency\n100|3\n200|7",
    "Interval (days)|Component\n100|Pad\n200|Pad",
    "Date|Asset|Task|Frequency\n2025-01-03|7001|Oil it|Monthly\n2025-02-03|7001|Oil it|Monthly",
    "Start|End|Machine|Activity\n2025-01-03|2025-01-04|A|Repair\n2025-02-03|2025-02-05|A|Repair",
    "Unit|Age|Operation\n1|100|Repair\n1|250|Repair",
    "Vehicle|1 year|2 years|3 years\n7001|3|5|2\n7002|1|0|4",
    "Component|Failure mode|Count\nPad|Worn|12\nDisc|Cracked|3",
]


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_is_told_from_a_fault_book_and_read_whole(name):
    text, expected = LAYOUTS[name]
    assert importer_for(EMPTY, book_of(text)).kind.name == "worksheet"
    snapshot = imported(text)
    assert outline(snapshot) == expected
    assert not planned(text, snapshot).edit.changes


@pytest.mark.parametrize("text", FAULT_BOOKS)
def test_a_fault_book_with_a_worksheets_headers_is_not_one(text):
    assert importers()["worksheet"].likeness(EMPTY, book_of(text)) < 0.5


def test_a_mode_takes_its_causes_its_worst_scores_and_the_other_columns_as_notes():
    found = planned(AUTOMOTIVE)
    belt = modes(EMPTY.after(found.edit.changes))["Belt snaps"]
    assert (belt.cause, belt.effect, belt.priority) == ("Fatigue; Misaligned pulley", "Door stays open", 270)
    assert {"Class: CC", "Recommended Action(s): Fit a wider belt"} <= set(belt.notes.splitlines())
    assert "severity 9, occurrence 3, detection 4 (Fatigue)" in belt.notes
    assert [(row.row, row.reason[:14]) for row in found.set_aside] == [(7, "It is a remark")]


def test_safety_is_answered_only_where_the_sheet_answers_it():
    snapshot = imported("""
Item|Failure mode|Effect|Severity|Safety?|Environment?|Hidden?
Axle|Breaks|Derailment, deaths|10|||No
Axle|Bends|Noise|2|Y|N|Yes
Seat|Tears|None on safety|1|N|N|
Gearbox|Leaks|Oil on the track|1|N|Y|
Lamp|Dims|Dark|1|N||
""")
    answers = {name: mode.answer("safety").yes for name, mode in modes(snapshot).items()}
    assert answers == {"Breaks": None, "Bends": True, "Tears": False, "Leaks": None, "Dims": None}
    assert [name for name, mode in modes(snapshot).items() if not mode.evident] == ["Bends"]
    assert len(obstacles(worksheet(snapshot))) == 4


def test_tasks_are_in_the_programme_until_the_answers_justify_them_or_rule_them_out():
    snapshot = imported(LAYOUTS["rcm with a unit column"][0])
    (item,) = worksheet(snapshot).walk()
    valve = modes(snapshot)["Valve seizes"]
    assert [(t.justified, t.class_name) for t in programme_tasks(worksheet(snapshot))] == [
        (False, "To be justified")
    ] * 2
    assert (item.functions[0].standard, valve.functional_failure) == ("400 g a minute", "Lays none")
    for question, yes in (
        ("safety", False),
        ("operation", False),
        ("cost", True),
        ("servicing", True),
        ("check", False),
    ):
        valve = valve.with_answer(question, yes=yes)
    # An ESI with a yes would stop here, and never be asked about its discard.
    assert (decide(valve).path[-1], decide(valve).carried) == ("inspection", valve.tasks)
    valve = valve.with_answer("inspection", yes=False).with_answer("restoration", yes=False)
    assert decide(valve.with_answer("discard", yes=True)).tasks == valve.tasks
    refused = decide(valve.with_answer("discard", yes=False))
    assert refused.tasks == refused.carried == ()


def test_a_second_import_keeps_ids_and_answers_and_follows_only_unjustified_intervals():
    text = "Item|Task|Interval\nHorn|Sound it|Daily\nHorn|Clean it|Weekly\nHorn|Paint it|Yearly"
    first = imported(text)
    (horn,) = worksheet(first).walk()
    reasoned = {"basis": {"kind": "judgement", "reason": "Trials"}}
    horn = horn.with_tasks(lambda task: task.but(**reasoned) if task.description == "Clean it" else task)
    first = first.after(put_items([horn], "").changes)
    found = planned("Item|Task|Interval\nHorn|Oil it|2W\nHorn|Clean it|2W\nHorn|Sound it|2W", first)
    (after,) = worksheet(first.after(found.edit.changes)).walk()
    assert [task.id for task in after.tasks[:3]] == [task.id for task in horn.tasks]
    assert [task.assigned.days for task in after.tasks] == [14, 7, 365, 14]
    assert 'Horn, "Clean it"' in found.warnings[0] and 'Horn, "Paint it"' in found.warnings[1]
    assert [(change.row, change.kind) for change in found.changes] == [
        (3, "changed"),
        (4, "changed"),
        (2, "added"),
    ]


def test_the_same_file_again_leaves_an_interval_that_the_engineer_changed():
    text = "Item|Task|Interval\nHorn|Sound it|Weekly"
    (horn,) = worksheet(first := imported(text)).walk()
    changed = first.after(
        put_items([horn.with_tasks(lambda task: task.but(assigned={"days": 2}))], "").changes
    )
    assert not planned(text, changed).edit.changes
    assert outline(imported(text.replace("Weekly", "Monthly"), changed)) == ["Horn: Sound it @ 2 days"]


def test_a_later_fmea_gives_a_listed_task_its_mode():
    first = imported("Item|Task|Interval\nHorn|Sound it|Daily")
    later = imported("Item|Failure mode|Task|Interval\nHorn|Silent|Sound it|Daily", first)
    assert outline(later) == ["Horn [Silent] > Sound it @ 1 day"]
    assert programme_tasks(worksheet(later))[0].task.id == programme_tasks(worksheet(first))[0].task.id
    assert not planned("Item|Task|Interval\nHorn|Sound it|Daily", later).edit.changes


def test_bare_numbers_are_one_question_whose_answer_is_remembered():
    text = "Item|Task|Interval\nHorn|Sound it|3\nBell|Ring it|6"
    with pytest.raises(Question, match="in what unit") as asked:
        planned(text)
    snapshot = imported(text, **asked.value.answers["Weeks"])
    assert outline(imported(text + "\nBell|Oil it|1", snapshot))[::2] == [
        "Horn: Sound it @ 21 days",
        "Bell: Oil it @ 7 days",
    ]


def test_the_depots_own_codes_and_hours_of_running_are_not_guessed():
    text = "Item|Task|K1|K2\nHorn|Sound it|X|X\nHorn|Clean it||X\nPump|Oil it|500 h|"
    assert '"K1", "K2"' in planned(text).warnings[0]
    assert outline(imported(text))[:2] == ["Horn: Sound it", "Horn: Clean it"]
    assert outline(imported(text, words={"K1": "weekly", "K2": "20000 km"}, hours_a_day=10)) == [
        "Horn: Sound it @ 20,000 km or 7 days", "Horn: Clean it @ 20,000 km", "Pump: Oil it @ 50 days",
    ]  # fmt: skip


def test_unknown_headers_are_one_question():
    text = "Tétel|Teendő\nKürt|Szólaltassa meg\nCsengő|Tisztítsa meg"
    with pytest.raises(Question, match="which column") as asked:
        planned(text)
    assert outline(imported(text, **asked.value.answers["Tasks: Teendő"]))[0] == "Kürt: Szólaltassa meg"


def test_merged_cells_two_header_rows_and_a_sheet_for_each_unit(tmp_path):
    book = workbook(
        tmp_path / "fmea.xlsx",
        ["A1:A2", "B1:B2", "C1:D1", "E1:G1", "A3:A4", "C3:C4"],
        Doors="Part|Failure mode|Effects||Rating\n||Local|End|S|O|D\nBelt|Snaps|Stuck|Delay|5|2|3\n|Slips||Slow|2|2|2",
        Brakes="Part|Failure mode|Effect\nPad|Wears|Long stop",
        Scales="Severity|Effect|Criteria\n10|Hazardous|May kill",
    )
    snapshot = imported(book)
    assert outline(snapshot) == ["Doors/Belt [Snaps]", "Doors/Belt [Slips]", "Brakes/Pad [Wears]"]
    slips = modes(snapshot)["Slips"]
    assert (slips.effect, slips.priority) == ("Effects Local: Stuck; Effects End: Slow", 8)
    assert "Scales" in planned(book).warnings[-1]


def test_a_sheet_for_each_interval(tmp_path):
    book = workbook(
        tmp_path / "a.xlsx", Daily="Item|Check\nHorn|Sound it", Annual="Item|Check\nHorn|Paint it"
    )
    assert outline(imported(book)) == ["Horn: Sound it @ 1 day", "Horn: Paint it @ 1 year"]


@pytest.mark.parametrize(
    ("name", "rows_with_modes", "tasks"),
    [("building_tasks.csv", 0, 10), ("mill_schedule.xlsx", 0, 783), ("plant_fmea.csv", 327, 0)],
)
def test_published_worksheets_import_with_no_question(depotrcm, data, tmp_path, name, rows_with_modes, tasks):
    file, path = data / "worksheets" / name, tmp_path / "a.depot"
    depotrcm("import", file, path)
    with Project.open(path) as project:
        items = list(worksheet(project.snapshot).walk())
    found = [mode for item in items for _, mode in item.modes()]
    # Rows 51 and 124 of the FMEA name the mode of an earlier row again.
    assert len(found) == max(rows_with_modes - 2, 0) and not any(mode.answers for mode in found)
    assert sum(task.scheduled for item in items for task in item.tasks) == tasks
    assert "changes nothing" in depotrcm("import", file, path).out
    assert "import" in depotrcm.refusal("fit", file)
