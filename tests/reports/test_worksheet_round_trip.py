import shutil
import subprocess
from datetime import datetime

import openpyxl
import pytest

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.examples import build_example
from depotrcm.project.importing.worksheets import import_worksheet
from depotrcm.project.programme import put_items, put_matrix, worksheet
from depotrcm.project.storage import Project, Snapshot
from depotrcm.rcm.decision import decide
from depotrcm.rcm.items import Function, Item
from depotrcm.rcm.risk import RiskMatrix
from depotrcm.rcm.sheet.lines import is_worksheet
from depotrcm.reports.workbook import write_workbook
from depotrcm.reports.worksheet import worksheet_report
from depotrcm.tables import read_book
from support.worksheets import answered, item_with, judged

EMPTY = Snapshot({})
AWKWARD = [
    "=1+1", "<b>Tyre</b> &amp;", "Bell\x07\x00", "Two\nlines\r\nand\ta tab", "_x0041_", "⟦U+0041⟧", "'Quoted", "007",
    "30.10", "TRUE", "#N/A", "-2+3", "@home", "轮箍 Žlutý 🚋", "2024-01-02",
]  # fmt: skip


@pytest.fixture(scope="module")
def rich(example):
    """The tram, with every basis, awkward names, answers off the path and its own risk matrix."""
    tram = example("tram")
    bases = [
        {"kind": "b-life", "component": "Wheel tyre", "percent": 2.5, "lower_bound": True},
        {"kind": "renewal", "study": "traction-motor", "title": "Motor", "subject": "Best age"},
        {"kind": "p-f", "warning": {"km": 1e5 / 3, "days": 90}, "detection": 0.855, "miss": 0.0001},
        {"kind": "failure-finding", "mtbf": {"days": 3652.5}, "unavailability": 0.025},
        {"kind": "statute"},
    ]
    every = {"assigned": {"km": 1e4 / 7, "days": 30}, "proposed": {"km": 2e4 / 7}}
    tasks = [judged("discard", basis=basis, statute="Czech Decree 173/1995", **every) for basis in bases]
    full = answered(
        "nnnyyyyyy", name="Off the path", tasks=tasks, evident=False, severity=2, frequency=1,
        design="safe-life", damage=["ED"], no_task="redesign", no_task_note="Later",
    )  # fmt: skip
    unit = item_with(full, answered(""), answered(""), number=200, name="Extras", quantity=3)
    items = [unit.but(functions=[*unit.functions, Function(name="No modes yet")])]
    for number, name in enumerate(AWKWARD, 1):
        mode = answered("nnyyn", name=name, tasks=[judged("servicing", description=name, resource=name)])
        items.append(item_with(mode, parent=unit.id, number=number, name=name, zone=name))
    matrix = RiskMatrix(
        severities=["=Low", "High"], frequencies=["1"], ratings=[["Tolerable", "Intolerable"]]
    )
    return tram.after(put_items(items, "").include(put_matrix(matrix)).changes)


def export_worksheet(snapshot, path):
    report = worksheet_report(snapshot, to_fill_in=True)
    write_workbook(report.sections, path, Progress(), report.footer, report.header)


class Exported:
    """An exported worksheet, edited as in Excel."""

    def __init__(self, snapshot, path):
        self.snapshot, self.path = snapshot, path
        export_worksheet(snapshot, path)
        self.book = openpyxl.load_workbook(path)
        self.sheet = self.book["Worksheet"]
        headings = next(row for row in self.sheet.iter_rows() if row[0].value == "No.")
        self.columns = {cell.value: cell.column for cell in headings}

    def row(self, text):
        return next(cell.row for row in self.sheet.iter_rows() for cell in row if cell.value == text)

    def put(self, row, cells):
        return [self.sheet.cell(row, self.columns[title], value).coordinate for title, value in cells.items()]

    def insert(self, row, cells):
        self.sheet.insert_rows(row)
        return self.put(row, cells)

    def imported(self, into=None, **options):
        self.book.save(self.path)
        return import_worksheet(into or self.snapshot, read_book(self.path), Progress(), **options)

    def result(self):
        return worksheet(self.snapshot.after(self.imported().edit.changes))


@pytest.fixture
def file(example, tmp_path):
    return Exported(example("tram"), tmp_path / "worksheet.xlsx")


def assert_changes_nothing(snapshot, path):
    found = import_worksheet(snapshot, read_book(path), Progress())
    assert (found.changes, found.edit.changes, found.warnings) == ((), {}, ())


def numbered(sheet):
    return {sheet.numbers[item.id]: item for item in sheet.walk()}


def test_export_then_import_changes_nothing(rich, tmp_path):
    export_worksheet(rich, tmp_path / "out.xlsx")
    assert_changes_nothing(rich, tmp_path / "out.xlsx")
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "out.xlsx") for row in sheet for cell in row]
    assert not [cell for cell in cells if cell.data_type in "fe"]


def test_an_empty_project_gets_everything_back(rich, tmp_path):
    export_worksheet(rich, tmp_path / "out.xlsx")
    found = import_worksheet(EMPTY, read_book(tmp_path / "out.xlsx"), Progress())
    old, new = worksheet(rich), worksheet(EMPTY.after(found.edit.changes))
    assert (new.statutes, new.matrix, new.numbers) == (old.statutes, old.matrix, old.numbers)
    for key, item in old.items.items():
        assert new.items[key].model_dump_json() == item.model_dump_json().replace('"traction-motor"', '""')
    assert 'no study called "Motor"' in found.warnings[0]


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_saving_in_libreoffice_changes_nothing(rich, tmp_path, tmp_path_factory, kind):
    export_worksheet(rich, tmp_path / "out.xlsx")
    profile = f"-env:UserInstallation={(tmp_path_factory.getbasetemp() / 'office').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", "saved", "out.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert_changes_nothing(rich, tmp_path / "saved" / f"out.{kind}")


def test_the_programme_workbook_can_be_imported(depotrcm, tmp_path):
    depotrcm("example", "tram", tmp_path / "tram.depot")
    depotrcm("export", tmp_path / "tram.depot", tmp_path / "out.xlsx")
    with Project.open(tmp_path / "tram.depot") as project:
        assert_changes_nothing(project.snapshot, tmp_path / "out.xlsx")


def test_the_command_line_applies_a_file_whole_or_not_at_all(file, depotrcm, tmp_path):
    project, row = tmp_path / "new.depot", file.row("Measure the clearance")
    (cell,) = file.put(row, {"Interval, km": "soon"})
    file.book.save(file.path)
    assert f"cell {cell}" in depotrcm.refusal("import", file.path, project)
    assert not project.exists()
    file.put(row, {"Interval, km": 120_000})
    file.book.save(file.path)
    assert "Measure the clearance (120,000 km" in depotrcm("import", file.path, project).out
    assert "changes nothing" in depotrcm("import", file.path, project).out


def test_the_same_analysis_in_another_project_is_matched_by_number_and_name(file):
    assert file.imported(EMPTY.after(build_example("tram", Progress()).changes)).changes == ()


def test_a_fault_book_is_not_taken_for_a_worksheet(file, write):
    assert is_worksheet(read_book(file.path))
    assert not is_worksheet(
        read_book(write("log.csv", "No.,Item,Failure mode,Date\n1,Tyre,Flat,2024-01-02\n"))
    )


def test_sorted_rows_and_moved_columns_change_nothing(file):
    top = file.row("No.")
    rows = [[cell.value for cell in row] for row in file.sheet.iter_rows(min_row=top)]
    file.sheet.delete_rows(1, file.sheet.max_row)
    for row in [rows[0], *reversed(rows[1:])]:
        file.sheet.append(row[::-1])
    assert file.imported().changes == ()


def test_changes_are_listed_with_what_they_replace(file):
    file.put(file.row("Measure the clearance"), {"Interval, km": "120 000 km", "Interval, days": "3 years"})
    file.put(file.row("Axle bearing"), {"Safety?": "y"})
    changes = [(c.place.split()[0], c.what, c.before, c.after) for c in file.imported().changes]
    assert changes == [
        ("30.6", "Safety?", "No", "Yes"),
        ("30.6", "Class", "MSI", "SSI"),
        ("30.6", "Interval, km", "150,000", "120,000"),
        ("30.6", "Interval, days", "", "1,095"),
    ]


def test_rows_added_by_hand_join_the_tree_and_only_once(file):
    answers = {
        "Safety?": "no",
        "Safety: reason": "Other brakes",
        "Operation?": "yes",
        "Operation: reason": "Slips",
    }
    start = file.row("Sander") + 1
    file.insert(
        start, {"No.": 90.1, "Item": "Valve", "Function": "Doses sand", "Failure mode": "Sticks", **answers}
    )
    file.put(
        start,
        {"Task": "Oil it", "Task type": "servicing", "Interval, days": 30, "Judgement: reason": "Maker"},
    )
    file.insert(start + 1, {"Task": "Try it", "Task type": "check", "MTBF, days": 3650})
    file.insert(start + 2, {"Failure mode": "Leaks"})
    file.insert(start + 3, {"Item": "Hose"})
    file.put(file.sheet.max_row + 1, {"No.": "30.5", "Task": "Paint it", "Task type": "Lubrication"})
    found = file.imported()
    after = file.snapshot.after(found.edit.changes)
    items = numbered(worksheet(after))
    (_, sticks), (function, leaks) = items["90.1"].modes()
    assert (function.name, sticks.name, leaks.name, items["90.2"].name) == (
        "Doses sand",
        "Sticks",
        "Leaks",
        "Hose",
    )
    oil, check = decide(sticks).tasks
    assert (oil.assigned.days, check.basis.kind, check.proposed.days) == (30, "failure-finding", 73)
    assert '"Paint it" is kept, but the answers leave it out' in found.warnings[0]
    assert file.imported(after).changes == ()


@pytest.mark.parametrize("offset", [0, 1])
def test_a_row_copied_in_excel_becomes_a_new_task(file, offset):
    row = file.row("Measure the clearance")
    cells = {title: file.sheet.cell(row, column).value for title, column in file.columns.items()}
    file.insert(row + offset, cells | {"Task": "Sample the grease"})
    assert [(c.action, c.after[:17]) for c in file.imported().changes] == [("Added", "Sample the grease")]


def test_deleted_rows_remove_their_task_or_item_but_never_a_unit(file):
    for text in ("Lubricate the flange", "Rubber suspension element", "Sander"):
        file.sheet.delete_rows(file.row(text))
    found = file.imported()
    assert [(c.place[:4], c.what) for c in found.changes if c.action == "Removed"] == [
        ("30.1", "Task"), ("30.3", "Item"), ("30.3", "Function"), ("30.3", "Failure mode"), ("30.3", "Task"),
    ]  # fmt: skip
    assert {change.action for change in found.changes} == {"Removed"}
    assert "Sander" in found.warnings[0]
    assert file.imported(remove=False).changes == ()


def test_a_new_number_moves_the_item(file):
    file.put(file.row("Rotor winding"), {"No.": "50.4"})
    file.put(file.row("Flange lubrication"), {"No.": 120})
    assert file.imported().changes[0].after == "50.4, under Cardan shaft"
    items = numbered(file.result())
    assert (items["50.4"].name, items["120.1"].name) == ("Rotor winding", "Lubricating wick")


def test_a_renamed_statute_keeps_its_tasks(file):
    statutes = file.book["Statutes"]
    cell = next(cell for cell in statutes["A"] if cell.value == "Czech Decree 173/1995")
    cell.value, statutes.cell(cell.row, 4).value = "New decree", 365
    assert [breach.task.statute for breach in file.result().breaches()] == ["New decree"] * 2
    assert len(file.imported().warnings) == 2


@pytest.mark.parametrize(
    ("title", "value", "cause"),
    [
        ("Interval, km", "often", "must be a number"),
        ("Interval, km", "2 years", "must be a number"),
        ("Interval, km", "5000 m", "must be a number"),
        ("Interval, km", "#N/A", "must be a number"),
        ("Effect", "#REF!", "error"),
        ("Interval, km", -5, "must be above 0"),
        ("Interval, km", True, "must be a number"),
        ("Interval, km", datetime(2027, 1, 5), "must be a number"),
        ("Interval, days", "1,250", "thousands or decimals"),
        ("Quantity", 1.5, "whole number"),
        ("Safety?", "perhaps", "Choose from: Yes; No"),
        ("Class", "XYZ", "Choose from: SSI"),
        ("Basis", "Hunch", "Choose from: Judgement"),
        ("Detection", 0.9, "has no use on the basis"),
        ("Statute", "No such law", "Czech Decree"),
        ("Severity", 9, "Insignificant"),
        ("Damage sources", "AD, XD", "Accidental"),
        ("No.", "30.1", "already that of Wheel tyre"),
        ("No.", "35.1", "no item 35"),
        ("No.", "thirty", "whole numbers"),
        ("No.", datetime(2027, 1, 30), "turned into a date"),
        ("No.", "1." * 20 + "1", "limit of 20"),
    ],
)
def test_a_wrong_cell_is_named(file, title, value, cause):
    (cell,) = file.put(file.row("Rubber suspension element"), {title: value})
    with pytest.raises(InputError, match=f"cell {cell}: .*{cause}") as refusal:
        file.imported()
    assert "worksheet.xlsx has 1 wrong cell, so nothing was changed" in str(refusal.value)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"No.": 30.1, "Item": "Tenth part"}, 'Item is "Tenth part", but "Wheel tyre"'),
        ({"No.": "10", "Task": "Look", "Task type": "check"}, "Failure mode is missing"),
        ({"No.": "30.5", "Task": "Look"}, "Task type is missing"),
    ],
)
def test_an_added_row_that_cannot_be_placed_is_named(file, cells, message):
    file.put(row := file.sheet.max_row + 1, cells)
    with pytest.raises(InputError, match=f"row {row}.*{message}"):
        file.imported()


def test_a_list_typed_from_scratch_adds_and_removes_nothing_else(example, write):
    text = "No.;Item;Function;Failure mode;Efect\n10;Side frame;Carries;Cracks;x\n120.0;Doors;;;\n"
    found = import_worksheet(example("tram"), read_book(write("list.csv", text)), Progress())
    assert [(change.action, change.what) for change in found.changes] == [
        ("Added", "Function"), ("Added", "Failure mode"), ("Added", "Item"),
    ]  # fmt: skip
    assert "Did you mean effect?" in found.warnings[-1]


def test_the_template_of_an_empty_project_can_be_filled_in(tmp_path):
    file = Exported(EMPTY, tmp_path / "template.xlsx")
    file.put(file.row("No.") + 1, {"Item": "Doors"})
    (unit,) = file.result().walk()
    assert unit == Item(id=unit.id, number=10, name="Doors")


def listed_horn():
    tasks = [
        judged(kind, current=True, notes="Listed in: a.csv\nWho: Fitter") for kind in ("check", "servicing")
    ]
    tasks.append(judged("discard", limits="22 to 33 mm", criteria="No cracks", source="Manual 4.2"))
    mode = answered(
        "", name="Silent", cause="Dirt", functional_failure="No warning", severity_score=7, tasks=tasks[2:]
    )
    horn = item_with(mode, name="Horn", context="Streets", notes="New type", tasks=tasks[:2])
    return horn.with_function(horn.functions[0].but(standard="90 dB"))


@pytest.mark.parametrize("into", ["the same project", "an empty one"])
def test_the_further_fields_and_tasks_with_no_mode_come_back_as_they_were(tmp_path, into):
    horn = listed_horn()
    bell = Item(number=2, name="Bell", tasks=[judged()])
    snapshot = EMPTY.after(put_items([horn, bell], "").changes)
    export_worksheet(snapshot, tmp_path / "a.xlsx")
    target = snapshot if into == "the same project" else EMPTY
    found = import_worksheet(target, read_book(tmp_path / "a.xlsx"), Progress())
    assert list(worksheet(target.after(found.edit.changes)).walk()) == [horn, bell]
    assert bool(found.changes) == (target is EMPTY) and not found.warnings


def test_a_mode_typed_beside_a_task_takes_it_and_a_deleted_row_removes_one(tmp_path):
    horn = listed_horn()
    snapshot = EMPTY.after(put_items([horn], "").changes)
    file = Exported(snapshot, tmp_path / "a.xlsx")
    file.sheet.cell(file.row("Do the check"), file.columns["Failure mode"], "Silent")
    file.sheet.delete_rows(file.row("Do the servicing"))
    file.book.save(file.path)
    found = import_worksheet(snapshot, read_book(file.path), Progress())
    (after,) = worksheet(snapshot.after(found.edit.changes)).walk()
    ((_, mode),) = after.modes()
    assert (after.tasks, decide(mode).carried) == ((), horn.tasks[:1])


def test_a_column_is_read_under_its_released_title(rich, tmp_path):
    file = Exported(rich, tmp_path / "a.xlsx")
    file.sheet.cell(file.row("Safe life?"), file.columns["Safe life?"], "Lower bound?")
    file.book.save(file.path)
    found = import_worksheet(EMPTY, read_book(file.path), Progress())
    tasks = [task for item in worksheet(EMPTY.after(found.edit.changes)).walk() for task in item.every_task()]
    assert [task.basis.lower_bound for task in tasks if getattr(task.basis, "percent", 0) == 2.5] == [True]
