"""A measurement sheet in the window, from an empty project to an inspection study."""

from unittest import mock

import pytest
from PySide6.QtWidgets import QInputDialog

from depotrcm.project.storage import Edit
from depotrcm.project.studies import new_inspection, put_study
from depotrcm_app.fleet.vehicle_pane import VehiclePane
from depotrcm_app.importing.dialog import ImportDialog
from depotrcm_app.wear.sheets_page import SheetsPage
from support.workbooks import table_on
from support.worn_fleets import worn_fleet

ROWS = worn_fleet(21, vehicles=6).rows


def sheet_text(rows):
    return "Vehicle,Position,Odometer km,Flange thickness mm\n" + "".join(
        f"{v},{p},{k},{t}\n" for v, p, k, t in rows
    )


def drop(user, path):
    user.drop(path)
    (dialog,) = [own for own in user.window.findChildren(ImportDialog) if own.isVisible()]
    said = dialog.notice.text
    user.click(dialog.import_button)
    return said


@pytest.fixture
def page(user, write):
    user.open(Edit(""))
    drop(user, write("wheels.csv", sheet_text(ROWS)))
    user.click(user.window.findChild(SheetsPage).life_button)
    return user.tab("fits").wear


def click_reading(user, page, wanted):
    page.parts.chart.point_clicked.emit(
        *next(key for key, own in page.parts.drawn.points.items() if wanted(own))
    )
    user.settle()


def test_from_the_sheet_to_the_limits_the_list_and_a_filled_study(user, page, tmp_path):
    assert "Give the limit" in page.headline.text() and not page.adopt_button.isEnabled()
    for key, text in (("limit", "25"), ("control", "27"), ("new", "32")):
        user.type(page.settings.field(key), text)
    table = page.parts.table.cells.table
    safe = [row[[column.title for column in table.columns].index("Safe life, km")] for row in table.rows]
    assert "limit of 25 mm" in page.headline.text() and (len(safe), safe) == (48, sorted(safe))
    user.click(page.export_button, tmp_path / "wear.xlsx")
    assert len(table_on(tmp_path / "wear.xlsx", "Remaining life", "Vehicle")) == 48
    user.click(page.adopt_button)
    user.click(page.study_button)
    study = user.tab("schedule").panel.result.study
    assert (study.life.fit_of, study.wear_to_control, study.margin) == ("Flange thickness", 5, 2)


def test_a_clicked_reading_shows_its_row_and_can_be_marked_or_left_out(user, page):
    resets = page.view.measure.resets
    click_reading(user, page, lambda own: not own.first and not own.reset)
    reading = page.parts.reading
    assert ROWS[reading.row - 2] == (
        reading.mark.asset,
        reading.mark.position,
        reading.mark.use,
        reading.mark.value,
    )
    assert f"row {reading.row}" in page.parts.said.text()
    user.click(page.parts.reset_button)
    assert page.view.measure.resets == resets + 2 and "You marked" in page.parts.said.text()
    user.undo()
    with mock.patch.object(QInputDialog, "getText", return_value=("Wet gauge", True)):
        user.click(page.parts.use_button)
    assert (page.view.measure.resets, list(page.view.measure.unused.values())) == (
        resets,
        ["Left out: Wet gauge"],
    )
    user.click(page.parts.use_button)
    assert not page.view.measure.unused


def test_a_slip_is_named_on_import_and_corrected_in_fault_data(user, write):
    user.open(Edit(""))
    rows = [(*row[:3], round(row[3] * 10) if n == 9 else row[3]) for n, row in enumerate(ROWS)]
    assert "decimal point" in drop(user, write("wheels.csv", sheet_text(rows)))
    sheets = user.window.findChild(SheetsPage)
    sheets.pages.setCurrentIndex(1)
    sheets.doubted.choose_row(0)
    user.settle()
    user.type(sheets.editor.fields["value|Flange thickness|||"], str(ROWS[9][3]))
    assert (list(sheets.view.doubted), sheets.view.readings.value[9]) == ([], ROWS[9][3])


def test_the_fleet_tab_shows_a_vehicle_s_parts_and_the_wheelset_study_fills(user):
    user.open_example("wheelset")
    pane = user.tab("fleet", vehicle="51107").findChild(VehiclePane)
    pane.pages.setCurrentIndex(pane.pages.count() - 1)
    user.settle()
    wear = pane.wear
    user.click(wear.chart_button)
    assert len(wear.table.cells.table.rows) == 24 and wear.parts.chart.chart.title.startswith("51107")
    wear.parts.window().reject()
    panel = user.tab("schedule").panel
    panel.form.change(units=20, search={"enabled": False})
    user.click(panel.fill_button)
    assert panel.form.field("turning.constant").accessibleName().endswith("(measured)")
    assert panel.form.field("costs.turning").accessibleName().endswith("(assumed)")


def test_choosing_a_wear_model_in_an_inspection_study_brings_its_limits(user, page):
    for key, text in (("limit", "25"), ("control", "27"), ("new", "32")):
        user.type(page.settings.field(key), text)
    user.click(page.adopt_button)
    user.window.workspace.apply(
        put_study("own", "Own", new_inspection(user.window.workspace.snapshot, None), "")
    )
    panel = user.tab("schedule", study="own").panel
    user.choose(panel.form.field("life").source, "Fit of Flange thickness")
    study = panel.result.study
    assert (study.wear_to_control, study.margin, list(study.samples)) == (5, 2, ["max_risk"])
