from datetime import date

import pytest
from openpyxl import load_workbook

from depotrcm.base.progress import Progress
from depotrcm.project.history.books import FAULT_SHELF, books
from depotrcm.project.history.faults import components, fault_log
from depotrcm.project.importing.faults import correct_row
from depotrcm.project.importing.faults.books import plan_import
from depotrcm.project.storage import Project
from depotrcm.records import ImportOptions, read_fault_log
from depotrcm.reports.fault_template import write_template
from depotrcm.reports.faults import fault_sections
from depotrcm.tables import Correction, read_book
from support.fault_books import (
    FAULTS,
    FITTED,
    FLEET,
    HEADER,
    START,
    TYRE,
    ages,
    depot_book,
    event,
    on,
    save,
    save_csv,
)


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "depot.depot") as made:
        yield made


def bring(project, path, placing=None):
    planned = plan_import(project.snapshot, read_book(path), ImportOptions(), Progress(), placing)
    project.apply(planned.edit)
    return planned


def tyre(project):
    return ages(fault_log(project.snapshot).groups["Tyre"], 1000)


def test_a_longer_copy_adds_what_is_new_keeps_corrections_and_can_be_undone(project, tmp_path):
    mistyped = ["31.02.2020", *FAULTS[0][1:]]
    bring(
        project,
        depot_book(
            tmp_path / "may.xlsx",
            [mistyped, FAULTS[1], event(160, 7002), *FAULTS[2:5], event(450, 7001, position=2)],
        ),
    )
    (key,) = books(project.snapshot)
    project.apply(
        correct_row(
            project.snapshot, key, Correction(sheet="Faults", row=2, cells={"date": "2020-04-10"}), Progress()
        )
    )
    before = tyre(project)
    planned = bring(project, depot_book(tmp_path / "june.xlsx", [mistyped, *FAULTS[1:]][::-1]))
    assert tyre(project) == TYRE
    assert "3 new rows, 1 changed, 1 removed. 1 correction kept." in planned.report
    assert [(c.kind, c.row) for c in planned.changes[:2]] == [("removed", 4), ("changed", 5)]
    assert planned.changes[1].text == "Position: 2 → 1"
    assert len(project.snapshot[FAULT_SHELF.cells]) == 1
    project.undo()
    assert tyre(project) == before


def test_a_cell_mended_in_the_workbook_wins_over_its_correction(project, tmp_path):
    bring(project, depot_book(tmp_path / "book.xlsx", [event(100, 7010), *FAULTS[1:]]))
    (key,) = books(project.snapshot)
    project.apply(
        correct_row(
            project.snapshot, key, Correction(sheet="Faults", row=2, cells={"asset": "7003"}), Progress()
        )
    )
    assert "1 correction dropped" in bring(project, depot_book(tmp_path / "book.xlsx")).report
    assert tyre(project) == TYRE


@pytest.mark.parametrize("start", [5, 2])
def test_another_years_file_or_a_rolling_export_continues_the_log(project, tmp_path, start):
    bring(project, depot_book(tmp_path / "2020.xlsx", FAULTS[:5]))
    planned = bring(project, save_csv(tmp_path / "2021.csv", [HEADER, *FAULTS[start:]]))
    assert tyre(project) == TYRE
    assert [row.sheet for row in planned.log.set_aside] == ["2021.csv"] * (5 - start)


def test_a_second_fleet_adds_lives_but_no_slots_to_the_first(project, tmp_path):
    bring(project, depot_book(tmp_path / "north.xlsx"))
    fleet = [FLEET[0], [9001, START, None, 200_000, on(2000)]]
    log = bring(
        project,
        save(tmp_path / "south.xlsx", Faults=[HEADER, event(120, 9001)], Fleet=fleet, Parts=FITTED[:2]),
    ).log
    assert tyre(project) == (sorted([*TYRE[0], 12]), [*TYRE[1], 188, 200])
    assert components(project.snapshot)["Motor"].suspensions == 3
    group = log.groups["Tyre"]
    assert log.events["asset"][group.origins["closed_by"][group.lives.lower == 12_000]].tolist() == ["9001"]


def test_the_command_asks_before_it_discards_or_doubles_a_life_table(depotrcm, write, tmp_path):
    path = tmp_path / "new.depot"

    def failures():
        with Project.open(path) as project:
            return components(project.snapshot)["All parts"].failures

    depotrcm("import", write("a.csv", "life\n10\n10\n30\n"), path)
    assert "No row has changed" in depotrcm("import", tmp_path / "a.csv", path).out
    assert "1 new row" in depotrcm("import", write("a2.csv", "life\n10\n10\n30\n10\n"), path).out
    assert "--add or --replace" in depotrcm.refusal("import", write("b.csv", "life\n5\n6\n"), path)
    assert failures() == 4
    depotrcm("import", tmp_path / "b.csv", path, "--add")
    assert failures() == 6
    depotrcm("import", tmp_path / "b.csv", path, "--replace")
    assert failures() == 2


def test_the_mapping_is_remembered(depotrcm, write, tmp_path):
    text = "Aa,Bb,Cc\n01/02/2020,7,K\n03/02/2020,7,K\n"
    flags = ["--column", "asset=Bb", "--column", "event=Cc", "--word", "K=failure", "--date-order", "dmy"]
    depotrcm("import", write("may.csv", text), tmp_path / "p.depot", *flags)
    depotrcm("import", write("june.csv", text + "07/02/2020,7,K\n"), tmp_path / "p.depot")
    with Project.open(tmp_path / "p.depot") as project:
        assert ages(fault_log(project.snapshot).groups["All parts"]) == ([2, 4], [])


def test_a_refused_file_creates_no_project(depotrcm, write, tmp_path):
    assert "empty" in depotrcm.refusal("import", write("none.csv", " \n"), tmp_path / "p.depot")
    assert "no rows" in depotrcm.refusal("import", write("head.csv", "life,status\n"), tmp_path / "p.depot")
    assert not (tmp_path / "p.depot").exists()


def test_the_report_ranks_the_faults_and_lists_what_is_set_aside(project, tmp_path):
    faults = [[*row, 500 if row[2] == "Motor" else 10] for row in FAULTS]
    bring(project, depot_book(tmp_path / "book.xlsx", [*faults, ["Total"]], [*HEADER, "Cost"]))
    (section,) = fault_sections(project.snapshot)
    tables = {exhibit.title: exhibit.rows for exhibit in section.exhibits if hasattr(exhibit, "rows")}
    assert [row[:2] for row in tables["Faults by component"]] == [("Tyre", 6), ("Motor", 1)]
    assert [row[:2] for row in tables["Cost by component"]] == [("Motor", 500), ("Tyre", 60)]
    assert tables["Rows set aside"] == [("Faults", 11, "This is a total.")]


def test_the_blank_book_is_read_once_it_is_filled_in(tmp_path):
    write_template(tmp_path / "blank.xlsx")
    workbook = load_workbook(tmp_path / "blank.xlsx")
    for title, rows in (("Faults", FAULTS), ("Fleet", FLEET[1:]), ("Components", FITTED[1:])):
        for row in rows:
            workbook[title].append(row)
    workbook.save(tmp_path / "blank.xlsx")
    log = read_fault_log(tmp_path / "blank.xlsx")
    assert (ages(log.groups["Tyre"], 1000), log.warnings) == (TYRE, ())
    assert log.fleet["until"].max().date() == date(2022, 9, 27)
