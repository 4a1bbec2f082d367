import pytest

from depotrcm.base.exhibits import Note
from depotrcm.project.models.fits import adopted_fits
from depotrcm_app.widgets.life_field import LifeField, life_text
from support.fit_steps import book_edit
from support.mixed_logs import mixed_log
from support.workbooks import table_on


@pytest.fixture
def hoses(user, tmp_path):
    def open_log(cause):
        user.open(book_edit(tmp_path, mixed_log(cause, 1)))
        return user.tab("fits", component="Brake hose")

    return open_log


def adopted(user, name="Brake hose"):
    return adopted_fits(user.workspace.snapshot)[name]


def test_a_rogue_vehicle_withholds_the_verdict_and_one_button_fits_the_rest(user, hoses):
    fits = hoses("vehicle")
    assert fits.verdict.text() == "Vehicle 7008 fails far more than the rest."
    assert fits.view.cautions.chart.chart.title == "Failures of each vehicle"
    assert list(fits.overview.table.cells.table.rows[0][2:4]) == ["⚠ Vehicle", None]
    user.click(fits.view.caution.way_out)
    assert fits.verdict.text().startswith("Wear-out") and not fits.view.caution.isVisible()
    user.click(fits.adopt_button)
    assert "Without vehicle 7008" in adopted(user).provenance() and not adopted(user).doubt
    user.click(fits.choices.narrowed.button)
    assert "7008" in fits.verdict.text() and "on trial" in fits.title.text()


@pytest.mark.parametrize(
    ("cause", "made"),
    [("date", "fitted since"), ("repeats", "same fault"), ("modes", "Combined")],
)
def test_the_way_on_gives_a_fit_that_can_be_adopted_without_a_caution(user, hoses, cause, made):
    fits = hoses(cause)
    assert fits.view.cautions.chart.chart.series
    user.click(fits.view.caution.way_out)
    user.click(fits.adopt_button)
    assert made in adopted(user).provenance() and adopted(user).wears_out and not adopted(user).cautions
    assert fits.title.text() == "Brake hose, adopted"


def test_a_study_takes_an_adopted_mixture(user, hoses):
    fits = hoses("mixture")
    user.click(fits.view.caution.way_out)
    user.click(fits.adopt_button)
    model = adopted(user).model_in("km")
    field = LifeField(lambda: {"Brake hose": model}, lambda: "km")
    field.set_value(model.model_dump())
    assert "% weak" in field.description.text() and life_text(field.value()) == "Adopted fit"
    field.distribution.set_value("weibull")
    field.distribution.edited.emit()
    assert field.value()["distribution"] == "weibull" and not field.description.text()
    field.deleteLater()


def test_suppliers_are_compared_and_each_gets_a_fit(user, hoses):
    fits = hoses("supplier")
    user.click(fits.view.caution.way_out)
    lead = fits.view.groups.exhibits[0]
    assert isinstance(lead, Note) and lead.text.startswith("Beta lasts 2.")
    user.click(fits.view.groups.adopt_button)
    for supplier, scale in (("Alfa", 80_000), ("Beta", 230_000)):
        name = f"Brake hose (Supplier fitted {supplier})"
        assert adopted(user, name).fit.model.scale == pytest.approx(scale, rel=0.08)
    assert user.tab("fits", component=name).title.text() == f"{name}, adopted"


def test_an_answer_is_kept_with_the_fit_and_exported(user, hoses, tmp_path):
    fits = hoses("season")
    page = fits.view.cautions
    user.click(page.answer_button)
    assert "Write why" in page.notice.text
    user.type(page.answer, "=Hoses are checked each November")
    assert not adopted(user).doubt and "each November" in fits.view.caution.text
    user.click(fits.export_button, tmp_path / "fits.xlsx")
    (row,) = table_on(tmp_path / "fits.xlsx", "Cautions", "Answer")
    assert (row["Caution"], row["Answer"]) == ("Season", "=Hoses are checked each November")
    user.type(page.answer, "")
    assert "December to February" in adopted(user).doubt


def test_adopt_all_takes_the_sound_fits_and_lists_the_rest(user, hoses):
    fits = hoses("season")
    user.click(fits.all_button)
    assert not adopted_fits(user.workspace.snapshot)
    assert "Brake hose: Failures come from December to February." in fits.outcome.text
    user.open(book_edit(user.folder, mixed_log("clean", 1)), "clean")
    user.click(user.tab("fits").all_button)
    assert adopted(user).wears_out
