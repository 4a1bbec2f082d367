"""The new cautions, the assumptions and the one-step shortening, in the window."""

from depotrcm.base.progress import Progress
from depotrcm.project.history.measurements import MeasureSettings, put_settings
from depotrcm.project.importing.measurements import plan_import
from depotrcm.project.models.fits import adopted_fits
from depotrcm.project.operations.checks import tasks_by_id
from depotrcm.project.storage import Snapshot
from depotrcm.records.measurements import MeasurementOptions
from depotrcm.reports.fits import fit_sections
from depotrcm.reports.terminal import as_text
from depotrcm.reports.wear import wear_sections
from depotrcm.tables import pasted_book
from support.broken_models import LIMIT, UNSEEN_BEND, coupling_log, strip_fleet, strip_sheet
from support.checked_depot import CheckedDepot
from support.fit_steps import book_edit
from support.fleet_record import TODAY, on_day


def exported(sections):
    return as_text([exhibit for section in sections for exhibit in section.exhibits])


def test_worn_parts_have_a_cause_a_plot_and_a_button(user, tmp_path):
    user.open(book_edit(tmp_path, coupling_log(7, caught=0.8)))
    fits = user.tab("fits", component="Coupling")
    assert fits.verdict.text().endswith("if the parts that were changed were sound.")
    user.click(fits.view.caution.button)
    assert "If they were worn" in [series.name for series in fits.view.cautions.chart.chart.series]
    fits.view.pages.setCurrentWidget(fits.view.assumptions)
    user.settle()
    assert "was sound. In doubt." in user.messages()
    assert "was sound. In doubt." in exported(fit_sections(user.workspace.snapshot, Progress()))
    user.click(fits.view.caution.way_out)
    user.click(fits.adopt_button)
    adopted = adopted_fits(user.workspace.snapshot)["Coupling"]
    assert "count as failures" in adopted.provenance() and not adopted.cautions


def test_answering_that_the_parts_were_sound_lifts_the_safe_life_on_screen(user, tmp_path):
    user.open(book_edit(tmp_path, coupling_log(7, caught=0.8)))
    fits = user.tab("fits", component="Coupling")
    user.click(fits.adopt_button)
    cautious = fits.analysis.safe
    user.click(fits.view.caution.button)
    fits.view.cautions.answer.set_value("Taken off for a modification")
    user.click(fits.view.cautions.answer_button)
    assert fits.analysis.safe > 1.3 * cautious


def test_an_extrapolated_forecast_has_a_cause_a_plot_and_a_button(user):
    book = pasted_book(strip_sheet(strip_fleet(3, vehicles=6, **UNSEEN_BEND)[0]))
    edit = plan_import(Snapshot({}), book, MeasurementOptions(), Progress()).edit
    user.open(edit.include(put_settings("Strip thickness", MeasureSettings(limit=LIMIT))))
    page = user.tab("fits").wear
    assert (
        "The readings show how parts wear only as far as" in page.caution.text
        and page.caution.way_out.isVisible()
    )
    user.click(page.caution.button)
    assert "seen to wear" in page.pages.currentWidget().views[-1].chart.title
    assert "no new bend before the limit. In doubt." in exported(wear_sections(user.workspace.snapshot))


def test_a_shorter_interval_needs_only_a_reason(user):
    with on_day(TODAY):
        user.open(CheckedDepot().contents())
        page = user.tab("programme").page("Review")
        user.settle()
        user.click(page.propose_button)
        assert page.dialog.significance.isVisible()
        page.dialog.km.set_value(4000)
        page.dialog.km.edited.emit()
        assert not page.dialog.significance.isVisible()
        page.dialog.reason.set_value("Cracks found")
        page.dialog.by.set_value("Engineer")
        user.click(page.dialog.accept_button)
        assert tasks_by_id(user.workspace.snapshot)["brakes"].task.assigned.km == 4000
