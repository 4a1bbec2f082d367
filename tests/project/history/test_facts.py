"""Facts have lasting ids, an author and a source, and no rule of the reader can change them."""

import subprocess
import sys

import numpy as np
import pytest
from openpyxl import load_workbook

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.history.books import book_facts, books
from depotrcm.project.history.faults import fault_log, struck_facts
from depotrcm.project.history.fleet import Vehicle, logbooks
from depotrcm.project.importing import importers
from depotrcm.project.importing.faults import correct_row, plan_change
from depotrcm.project.importing.measurements import correct_row as correct_reading
from depotrcm.project.storage import Project, Snapshot
from depotrcm.records import ImportOptions
from depotrcm.records.fact_ids import fact_lines
from depotrcm.reports.fault_template import write_fault_book
from depotrcm.tables import Correction, read_book, rows as table_rows
from support.brush_depot import BrushDepot
from support.projects import example_contents

ROWS = [f"202{n}-03-01,700{1 + n % 2},Brushes,,Failure,{700_000 + 60_000 * n}" for n in range(6)]


def events(depot):
    (facts,) = book_facts(depot.snapshot)
    return {
        line.text: line for line in fact_lines(facts, "events", np.arange(len(facts.tables["events"]["row"])))
    }


def test_a_later_copy_keeps_the_ids_of_the_rows_that_it_shares(monkeypatch):
    depot = BrushDepot()
    monkeypatch.setattr("getpass.getuser", lambda: "foreman")
    depot.book(ROWS[:4])
    first = events(depot)
    monkeypatch.setattr("getpass.getuser", lambda: "engineer")
    depot.book([*ROWS[4:], *ROWS[:3], ROWS[3].replace("03-01", "03-02")])
    second = events(depot)
    assert len({line.id for line in (*first.values(), *second.values())}) == 7
    assert [(line.row, line.stamp.by) for text, line in second.items() if text in first] == [
        (row, "foreman") for row in (4, 5, 6)
    ]
    gone = [line for line in struck_facts(depot.snapshot) if "Brushes" in line.text]
    assert [line.id for line in gone] == [list(first.values())[3].id] and "engineer" in gone[0].struck


def test_correcting_a_row_strikes_out_its_fact_and_no_other():
    depot = BrushDepot()
    depot.book(ROWS)
    before = {line.id for line in events(depot).values()}
    depot.apply(
        correct_row(
            depot.snapshot, "book 0", Correction(sheet="Faults", row=3, cells={"mode": "Worn"}), Progress()
        )
    )
    (struck,) = struck_facts(depot.snapshot)
    assert before - {line.id for line in events(depot).values()} == {struck.id} and struck.row == 3


def test_a_measurement_is_corrected_in_the_same_way(example):
    snapshot = example("pantograph")
    correction = Correction(sheet="simulated_strips", row=9, leave_out=True)
    snapshot = snapshot.after(correct_reading(snapshot, "sheet 0", correction, Progress()).changes)
    assert {(line.row, line.reason) for line in struck_facts(snapshot)} == {(9, "Correct row 9")}


def test_a_changed_reader_shows_what_would_change_and_changes_nothing_unasked(monkeypatch):
    depot = BrushDepot()
    depot.book(ROWS)
    before, read_dates = depot.lives(), table_rows.read_dates
    monkeypatch.setattr(table_rows, "read_dates", lambda *given: read_dates(*given) + 1)
    with pytest.raises(InputError, match="How it is read"):
        correct_row(depot.snapshot, "book 0", Correction(sheet="Faults", row=3, leave_out=True), Progress())
    planned = plan_change(depot.snapshot, "book 0", books(depot.snapshot)["book 0"].options, Progress())
    assert len([change for change in planned.changes if "Brushes" in change.text]) == 12
    assert depot.lives() == before


def test_an_entry_of_work_knows_its_row_and_its_author(monkeypatch):
    monkeypatch.setattr("getpass.getuser", lambda: "foreman")
    depot = BrushDepot()
    depot.take("Date,Vehicle,Package\n2026-11-01,7002,A\n2026-11-02,7001,A\n")
    (entry,) = logbooks(depot.snapshot)["7001"].history()
    assert (entry.work.sheet, entry.work.row, entry.stamp.by) == ("Pasted cells", 3, "foreman")


RESULTS = """
import sys, tomllib
from pathlib import Path
from depotrcm.tables import book, dates, numbers, vocabulary
if sys.argv[2] == "broken":
    listed = vocabulary._listed()
    for file in vocabulary.depotrcm_resources.path("synonyms").glob("*.toml"):
        for section, entries in tomllib.loads(file.read_text("utf-8")).items():
            listed[section] = dict.fromkeys(entries, "")
    book.Book.unpacked = None
    dates.read_dates.__code__ = numbers.read_numbers.__code__ = (lambda *_: 1 / 0).__code__
from depotrcm.project.chain import out_of_date
from depotrcm.project.history.faults import components
from depotrcm.project.models.wear import wear_of
from depotrcm.project.operations.due import due_list
from depotrcm.project.storage import Project
for path in sorted(Path(sys.argv[1]).glob("*.depot")):
    with Project.open(path) as project:
        snapshot = project.snapshot
    due, wear = due_list(snapshot), wear_of(snapshot)
    print(dict(components(snapshot)), due.jobs, due.one_offs, out_of_date(snapshot))
    print([measure.left.tolist() for measure in wear.measures.values()] if wear else None)
"""


def test_a_project_gives_the_same_results_with_no_synonyms_and_no_reader(tmp_path):
    for name in ("tram", "wheelset", "pantograph", "substation"):
        Project.create(tmp_path / f"{name}.depot", example_contents(name)).close()
    sound, broken = (
        subprocess.run(
            [sys.executable, "-X", "utf8", "-c", RESULTS, tmp_path, reader], capture_output=True, check=False
        )
        for reader in ("sound", "broken")
    )
    assert (sound.returncode, broken.returncode) == (0, 0), broken.stderr.decode()
    assert sound.stdout == broken.stdout and b"Wheel tyre" in sound.stdout


def typed_depot():
    depot = BrushDepot(quantity=2, vehicles=())
    depot.set(Vehicle(name="7001", in_service="2026-01-01"), Vehicle(name="7002", in_service="2010-01-01"))
    for vehicle, start in (("7001", 0), ("7002", 800_000)):
        depot.read("2026-01-01", start, vehicle)
        depot.fault("2026-05-01", vehicle=vehicle, odometer=start + 20_000, position="1", happened="=1+1")
        depot.fault("2026-06-11", vehicle=vehicle, position="2")
        depot.did("A", "2026-08-01", start + 33_000, vehicle)
        depot.read("2026-12-20", start + 55_000, vehicle)
    depot.complete("2026-01-01", "2026-11-30")
    depot.fault("2026-12-10", position="1")
    return depot


def booked_depot():
    depot = BrushDepot()
    depot.book(ROWS)
    depot.fault("2026-05-01", odometer=1_090_000)
    depot.did("A", "2026-09-01", 1_105_858)
    depot.fault("2026-12-10")
    return depot


@pytest.mark.parametrize("make", [typed_depot, booked_depot])
def test_the_exported_fault_book_imports_again_with_no_change(make, tmp_path):
    depot, importer = make(), importers()["faults"]
    write_fault_book(depot.snapshot, tmp_path / "faults.xlsx")
    book = read_book(tmp_path / "faults.xlsx")
    assert not importer.plan(depot.snapshot, book, ImportOptions(), Progress(), None).edit.changes
    elsewhere = importer.plan(Snapshot({}), book, ImportOptions(), Progress(), None).log
    there, here = (log.groups["Brushes"].lives for log in (elsewhere, fault_log(depot.snapshot)))
    assert there.lower == pytest.approx(here.lower) and list(there.suspended) == list(here.suspended)
    cells = [cell for row in load_workbook(tmp_path / "faults.xlsx")["Faults"] for cell in row]
    assert not any(cell.data_type == "f" for cell in cells)
