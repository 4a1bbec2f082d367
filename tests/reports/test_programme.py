import shutil
from pathlib import Path

import pytest
from openpyxl import load_workbook

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.assurance.revisions import review
from depotrcm.project.programme import put_ladder
from depotrcm.rcm.packages import Ladder, Rung
from depotrcm.reports.programme import export_programme
from depotrcm.reports.programme_packages import gantts, packaging_cost
from depotrcm.reports.programme_parts import PARTS
from support.programmes import after, item, mode, on_condition, project_of, task
from support.workbooks import table_on


@pytest.fixture(scope="module")
def tram(example, tmp_path_factory):
    path = tmp_path_factory.mktemp("tram") / "tram.xlsx"
    export_programme(example("tram"), path, Progress())
    return path


def test_a_project_with_only_faults_exports_its_fits(depotrcm, write, tmp_path):
    depotrcm("import", write("lives.csv", "120\n340\n410\n700\n950\n"), tmp_path / "a.depot")
    depotrcm("export", tmp_path / "a.depot", tmp_path / "out.xlsx")
    (fit,) = table_on(tmp_path / "out.xlsx", "Fits", "Component")
    assert fit["Shape"] == pytest.approx(1.79287, rel=1e-5)


def test_the_tram_is_packaged_at_its_published_intervals(tram):
    rows = table_on(tram, "Programme", "Item")
    tyre = [
        (row["Interval, km"], row["Interval, days"], row["Done every"])
        for row in rows
        if row["Item"] == "Wheel tyre"
    ]
    assert tyre == [(None, 1, "1 day"), (5000, None, "5,000 km"), (50_000, 730, "50,000 km or 2 years")]
    assert [row["Done every"] for row in rows if row["Interval, km"] == 150_000] == ["150,000 km"] * 2
    assert [row["Interval, days"] for row in rows if row["Class"] == "Statutory"] == [730]
    assert len(table_on(tram, "Non-scheduled", "Trigger")) == 3


def test_the_workbook_is_fit_to_print_and_sign(tram):
    book = load_workbook(tram)
    first, names = book.worksheets[0], book.sheetnames
    assert first.title == "Programme" and names.index("Gantt") < names.index("Worksheet") < names.index(
        "Fits"
    )
    assert "DRAFT" in first["A2"].value and "Approved by" in first["A3"].value
    assert first.freeze_panes and first.print_title_rows
    assert all("DRAFT" in sheet.oddHeader.left.text for sheet in book if sheet.sheet_state == "visible")
    cards = {f"Job card {row['Package']}" for row in table_on(tram, "Packages", "Includes")}
    assert len(cards) >= 5 and cards <= set(names)
    assert "Fault data" in names and book["Fit plots"]._charts[0].x_axis.scaling.logBase == 10


def test_a_job_card_holds_the_included_tasks_zone_by_zone_and_other_work_is_apart(tmp_path):
    snapshot = project_of(
        item(mode(task(10_000, description="=1+1"), on_condition()), name="Roof fan", zone="Roof"),
        item(mode(task(5000)), name="Axle", zone="Bogie", number=2),
        item(mode(no_task="run to failure"), name="Lamp", number=3),
        item(mode(safety=True, no_task="run to failure"), name="Coupler", number=4),
    )
    export_programme(snapshot, path := tmp_path / "out.xlsx", Progress())
    card = [(row["Zone"], row["Task"], row["From"]) for row in table_on(path, "Job card B", "Zone")]
    assert card == [("Bogie", "Look", "A"), ("Roof", "=1+1", "B")]
    apart = [
        [row["Item"] for row in table_on(path, "Non-scheduled", title)]
        for title in ("Trigger", "Why accepted", "Redesign")
    ]
    assert apart == [["Roof fan"], ["Lamp"], ["Coupler"]]
    assert len(table_on(path, "Programme", "Item")) == 2


def test_the_cost_of_a_move_is_the_extra_times_a_year():
    ladder = Ladder(rungs=[Rung(name="A", km=10_000)], km_per_day=200)
    notes, moves = packaging_cost(
        review(after(project_of(item(mode(task(15_000, hours=2)))), put_ladder(ladder)))
    )
    # 73,050 km a year hold 7.305 visits of 10,000 km, against 4.87 of 15,000 km.
    assert moves.rows[0][-2:] == pytest.approx((2.435, 4.87))
    assert "50% more" in notes[0].text


def test_the_gantt_shows_a_visit_once_in_the_longest_package_that_is_due():
    by_package, by_zone = gantts(review(project_of(item(mode(task(5000), task(15_000)), zone="Bogie"))))
    visits = {bars.name: list(bars.starts) for bars in by_package.layers}
    assert visits == {
        "Package A": pytest.approx([5000, 10_000]),
        "Package B": pytest.approx([15_000]),
        "Done within a longer package": pytest.approx([15_000]),
    }
    assert by_zone.rows == ["Bogie"]


@pytest.mark.parametrize(
    "km, days", [(1e-300, None), (1e300, None), (None, 1e300), (None, 1e-300), (1e308, 1e-308)]
)
def test_an_absurd_interval_is_still_exported(km, days, tmp_path):
    export_programme(project_of(item(mode(task(km, days), task(5000)))), tmp_path / "out.xlsx", Progress())
    assert len(table_on(tmp_path / "out.xlsx", "Programme", "Item")) == 2


def test_chosen_parts_follow_a_contents_sheet_that_links_to_each(example, tmp_path):
    export_programme(example("tram"), path := tmp_path / "out.xlsx", Progress(), parts=["gantt", "programme"])
    book = load_workbook(path)
    assert book.sheetnames == ["Contents", "Programme", "Non-scheduled", "Gantt"]
    links = [(cell.value, cell.hyperlink.location) for cell in book.active["A"] if cell.hyperlink]
    assert links == [(name, f"'{name}'!A1") for name in book.sheetnames[1:]]


def test_no_chosen_sheet_is_empty(tmp_path):
    export_programme(
        project_of(item(mode(task(5000)))), path := tmp_path / "out.xlsx", Progress(), parts=PARTS
    )
    assert not {"Non-scheduled", "Statutes", "Revisions"} & {*load_workbook(path).sheetnames}
    with pytest.raises(InputError, match="nothing to export under Studies"):
        export_programme(project_of(item(mode(task(5000)))), path, Progress(), parts=["studies"])


def test_the_flat_sheet_keeps_its_ids_when_the_letters_shift(tmp_path):
    def flat(*items):
        export_programme(project_of(*items), tmp_path / "flat.xlsx", Progress(), parts=["flat"])
        (sheet,) = load_workbook(tmp_path / "flat.xlsx")
        header, *rows = sheet.values
        return {row[0]: dict(zip(header, row, strict=True)) for row in rows}

    axle = item(mode(task(15_000, limits="2 mm")))
    ((key, before),) = flat(axle).items()
    now = flat(axle.but(name="Shaft", number=7), item(mode(task(5000)), number=2))[key]
    assert (before["Package"], now["Package"], now["Limits"]) == ("A", "B", "2 mm")
    assert before["Package ID"] == now["Package ID"] == "P-15000KM"


def test_the_command_writes_parts_of_a_draft_and_an_old_revision_whole(depotrcm, tmp_path):
    project = shutil.copy(Path(__file__).parents[1] / "released" / "format-1.depot", tmp_path)
    out = tmp_path / "out.xlsx"
    assert "job-cards" in depotrcm.refusal("export", project, out, "--parts", "jobcards")
    assert "written whole" in depotrcm("export", project, out, "--revision", "1", "--parts", "gantt").err
    assert load_workbook(out).sheetnames[:2] == ["Programme", "Non-scheduled"]
    depotrcm("export", project, out, "--parts", "packages")
    assert load_workbook(out).sheetnames == ["Packages"]
