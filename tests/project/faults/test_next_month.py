import pytest

from depotrcm.base.progress import Progress
from depotrcm.project.history.books import FAULT_SHELF, books
from depotrcm.project.history.faults import components, fault_log
from depotrcm.project.importing import layouts_of, source_row
from depotrcm.project.importing.faults import correct_row
from depotrcm.project.importing.faults.books import plan_import, remembered_options
from depotrcm.project.storage import Project
from depotrcm.tables import Correction, read_book
from support.fault_books import FAULTS, FITTED, FLEET, TYRE, depot_book, on, tyre


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "depot.depot") as made:
        yield made


def bring(project, path, answer=None):
    book = read_book(path)
    options = remembered_options(project.snapshot, book).answered(answer or {})
    planned = plan_import(project.snapshot, book, options, Progress())
    project.apply(planned.edit)
    return planned


def test_a_wrong_row_of_the_fleet_is_corrected_and_stays_so(project, tmp_path):
    wrong = [7003, FLEET[3][1], "last autumn", *FLEET[3][3:]]
    (row,) = bring(project, depot_book(tmp_path / "depot.xlsx", Fleet=[*FLEET[:3], wrong])).log.beside
    (key,) = books(project.snapshot)
    source = source_row(layouts_of(project.snapshot, FAULT_SHELF, Progress()), row.sheet, row.row)
    assert (row.sheet, row.row, source.cells["withdrawn"]) == ("Fleet", 4, ("Withdrawn", "last autumn"))
    project.apply(
        correct_row(
            project.snapshot,
            key,
            Correction(sheet="Fleet", row=4, cells={"withdrawn": str(on(600))}),
            Progress(),
        )
    )
    planned = bring(project, depot_book(tmp_path / "depot.xlsx", Fleet=[FLEET[0], wrong, *FLEET[1:3]]))
    assert "1 correction kept" in planned.report and tyre(planned.log) == TYRE
    assert planned.log.fleet.loc["7003", "withdrawn"].date() == on(600)


def test_the_report_names_withdrawals_and_new_odometers(project, tmp_path):
    bring(project, depot_book(tmp_path / "depot.xlsx"))
    fleet = [FLEET[0], [7001, FLEET[1][1], on(1020), 102_000, on(1020)], *FLEET[2:]]
    report = bring(project, depot_book(tmp_path / "depot.xlsx", Fleet=fleet)).report
    assert "Withdrawn: 7001 on " in report and "New odometer readings for 7001." in report


def test_a_renamed_component_is_joined_to_its_old_name(project, tmp_path):
    bring(project, depot_book(tmp_path / "depot.xlsx"))
    before = components(project.snapshot)["Tyre"]
    faults = [[*row[:2], row[2].replace("Tyre", "Wheel band"), *row[3:]] for row in FAULTS]
    path = depot_book(tmp_path / "depot.xlsx", faults, Components=[FITTED[0], ["Wheel band", 2], FITTED[2]])
    planned = bring(project, path)
    assert '"Tyre" is now called "Wheel band"' in planned.warnings[0]
    assert not bring(project, path, *planned.offers.values()).offers
    assert components(project.snapshot)["Tyre"] == before


@pytest.mark.parametrize("dates_down", [False, True])
def test_one_cell_of_a_grid_of_odometers_is_corrected_and_stays_so(project, tmp_path, dates_down):
    def month(order, days, slip="5O,5OO"):
        grid = [["Km", *map(on, days)], *([name, *(100 * day for day in days)] for name in order)]
        grid[1 + order.index(7002)][1 + days.index(500)] = slip
        sheet = list(zip(*grid, strict=True)) if dates_down else grid
        return bring(project, depot_book(tmp_path / "depot.xlsx", Km=sheet))

    (row,) = month([7001, 7002, 7003], [0, 200, 500, 590]).log.beside
    (key,) = books(project.snapshot)
    source = source_row(layouts_of(project.snapshot, FAULT_SHELF, Progress()), row.sheet, row.row)
    (cell,) = [name for name, (_, value) in source.cells.items() if value == "5O,5OO"]
    assert source.cells[cell][0] == f"7002, {on(500)}" and len(source.cells) == (3 if dates_down else 4)
    project.apply(
        correct_row(project.snapshot, key, source.correction.but(cells={cell: "50000"}), Progress())
    )
    assert [row.reason for row in fault_log(project.snapshot).beside] == ["It was corrected by hand."]
    planned = month([7002, 7003, 7001], [0, 100, 200, 500, 590])
    assert "1 correction kept" in planned.report and tyre(planned.log) == TYRE
    assert [row.reason for row in planned.log.beside] == ["It was corrected by hand."]
    month([7002, 7003, 7001], [0, 100, 200, 500, 590], slip=50_000)
    assert not books(project.snapshot)[key].options.corrections
