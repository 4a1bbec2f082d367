import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton

from depotrcm.base.exhibits import Chart, Table
from depotrcm.project.chain import out_of_date
from depotrcm.project.models.fits import adopted_fits
from depotrcm.project.storage import Edit
from support.fit_steps import TYRES, book_edit
from support.workbooks import table_on

OTHERS = "Relay,900,failure,\nRelay,300,suspension,\nRelay,450,suspension,\nRelay,700,suspension,\n"
REPAIRS = "unit,age,event\n" + "".join(
    f"A,{age},repair\n" for age in (310, 520, 640, 790, 850, 905, 960, 990)
)


@pytest.fixture
def fits(user, tmp_path):
    user.open(book_edit(tmp_path, TYRES + OTHERS))
    return user.tab("fits", component="Tyre")


def turn_to(user, fits, page):
    fits.pages.setCurrentWidget(page)
    user.settle()
    assert page.isVisible()
    return page


def overview(fits):
    table = fits.overview.table.cells.table
    return {
        row[0]: dict(zip((column.title for column in table.columns), row, strict=True)) for row in table.rows
    }


def test_the_overview_fits_every_component_and_says_which_have_no_fit(fits):
    rows = overview(fits)
    assert (rows["Tyre"]["Failures"], rows["Tyre"]["Verdict"], rows["Relay"]["Verdict"]) == (
        5,
        "Undecided",
        "No fit",
    )


def test_where_there_is_no_maximum_weibayes_is_one_click_away(user, fits):
    user.tab("fits", component="Relay")
    assert "no maximum" in fits.notice.text and not fits.adopt_button.isEnabled()
    user.click(fits.notice.way_out)
    user.type(fits.choices.shape, "1")
    user.click(fits.adopt_button)
    assert adopted_fits(user.workspace.snapshot)["Relay"].fit.model.scale == pytest.approx(
        900 + 300 + 450 + 700
    )


def test_a_failure_mode_is_adopted_under_its_own_name_and_can_be_undone(user, fits):
    user.choose(fits.choices.mode, "Flat")
    user.click(fits.adopt_button)
    assert overview(fits)["Tyre: Flat"]["Failures"] == 3 and fits.title.text() == "Tyre: Flat, adopted"
    assert not fits.adopt_button.isEnabled()
    user.undo()
    assert set(overview(fits)) == {"Tyre", "Relay"}


def test_a_wrong_option_is_explained_and_stops_the_adoption(user, fits):
    user.click(fits.choices.more)
    user.type(fits.choices.confidence, "900")
    assert "Confidence must lie between" in fits.choices.notice.text and not fits.adopt_button.isEnabled()
    user.type(fits.choices.confidence, "95")
    user.type(fits.choices.inspection, "200")
    assert "95% confidence" in fits.advice.text() and not fits.analysis.lives.exact.any()


def test_clicking_a_point_shows_its_row_and_leaving_it_out_needs_a_reason(user, fits):
    user.click(fits.adopt_button)
    view, panel = fits.plot.chart, fits.plot.panel
    chart = view.chart
    place = QPointF(chart.x.positions(chart.series[-1].x)[1], chart.y.positions(chart.series[-1].y)[1])
    pixel = view.plot.mapFromScene(view.view_box.mapViewToScene(place))
    QTest.mouseClick(view.plot.viewport(), Qt.MouseButton.LeftButton, pos=pixel)
    assert panel.title.text() == "Failure at 340 km" and "3" in panel.rows.cells.table.rows[0]

    user.click(panel.leave_button)
    assert "reason" in panel.notice.text and fits.analysis.fit.failures == 5
    user.type(panel.reason, "Collision")
    assert fits.analysis.fit.failures == 4 and out_of_date(user.workspace.snapshot) == ["the fit of Tyre"]

    user.click(turn_to(user, fits, fits.lives).back_button)
    assert fits.analysis.fit.failures == 5 and out_of_date(user.workspace.snapshot) == []


def test_a_model_is_chosen_from_the_ranking_and_every_page_follows(user, fits):
    models = turn_to(user, fits, fits.models)
    models.table.choose_row([row[0] for row in models.table.cells.table.rows].index("Lognormal"))
    user.click(models.use_button)
    assert fits.analysis.fit.model.distribution == "lognormal"
    assert len(turn_to(user, fits, fits.papers).charts) == 6
    reliability = turn_to(user, fits, fits.curves).charts[0].chart
    assert {"Lognormal", "Kaplan–Meier"} <= {series.name for series in reliability.series}
    tests = turn_to(user, fits, fits.tests)
    assert tests.tests[0].statistic > 0 and tests.tests[0].p is None


def test_the_bootstrap_runs_on_request_and_is_exported_with_the_fit(user, fits, tmp_path):
    tests = turn_to(user, fits, fits.tests)
    user.click(tests.run_button)
    assert tests.headline.text() == "No test rejects the model at 5%."
    user.click(fits.export_button, file=tmp_path / "fits.xlsx")
    assert table_on(tmp_path / "fits.xlsx", "Fit of Tyre", "Test")[0]["Bootstrap p"] == pytest.approx(
        tests.tests[0].p
    )
    assert {row["State"] for row in table_on(tmp_path / "fits.xlsx", "Fits", "Component")} == {
        "Not adopted",
        "No fit",
    }


def test_a_model_is_typed_in_with_no_book_and_answers_in_the_users_locale(user, use_locale):
    use_locale("de_DE")
    user.open(Edit(""))
    fits = user.tab("fits")
    user.click(
        next(b for b in fits.findChildren(QPushButton) if b.text() == "Type in a model…" and b.isVisible())
    )
    dialog = fits.dialog
    dialog.name.setEditText("<b>Relay")
    dialog.parameters["shape"].editor.setText("2,0")
    dialog.parameters["scale"].editor.setText("1000")
    user.click(dialog.adopt_button)
    assert "Source must not be empty" in dialog.notice.text
    dialog.source.editor.setText("Data sheet")
    user.click(dialog.adopt_button)
    assert fits.verdict.text() == "Typed in. 10% fail by 325."

    calculator = turn_to(user, fits, fits.calculator)
    user.type(calculator.present_age, "500")
    user.type(calculator.further, "500")
    user.type(calculator.age, "soon")
    assert calculator.answers["survival"].text() == "47,2%."
    assert calculator.answers["reliability"].text() == "soon is not a number."


def test_repairs_show_their_trend_and_warn_before_their_gaps_are_fitted(user, tmp_path):
    user.open(book_edit(tmp_path, REPAIRS + "A,1000,end\n"))
    fits = user.tab("fits")
    assert fits.verdict.text().startswith("Deteriorating") and not fits.adopt_button.isVisible()
    fits.choices.gaps.editor.click()
    user.settle()
    assert fits.analysis.fit.failures == 8 and "would mislead" in fits.notice.text


def test_two_batches_and_two_components_share_a_plot(user):
    user.open_example("tram")
    fits = user.tab("fits", component="Cardan shaft")
    compare, failures = turn_to(user, fits, fits.compare), fits.analysis.fit.failures

    def rows():
        assert any(isinstance(exhibit, Chart) for exhibit in compare.exhibits)
        return next(exhibit for exhibit in compare.exhibits if isinstance(exhibit, Table)).rows

    user.choose(compare.other, "Some positions with the rest")
    user.type(compare.names, "1-2")
    assert sum(row[1] for row in rows()) == failures
    user.choose(compare.other, "Parts fitted before and since a date")
    user.type(compare.since, "2019-01-01")
    assert sum(row[1] for row in rows()) == failures
    user.choose(compare.other, "With Wheel tyre")
    assert [row[0] for row in rows()] == ["Cardan shaft", "Wheel tyre"] and "differ" in compare.exhibits[
        0
    ].text
