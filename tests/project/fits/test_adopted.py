from datetime import date

import numpy as np
import pytest

from depotrcm import InputError
from depotrcm.base.exhibits import Chart
from depotrcm.base.progress import Progress
from depotrcm.life import Weibull, fit
from depotrcm.life.fitting.fitter import Fitter
from depotrcm.life.results import FitOptions
from depotrcm.project.models.fits import (
    Selection,
    TypedModel,
    adopt_sample,
    adopt_typed,
    adopted_fits,
    fit_is_out_of_date,
    leave_out,
    put_back,
    refit,
    sample_of,
)
from depotrcm.project.storage import Snapshot
from depotrcm.project.storage.documents import Stored
from depotrcm.records import Lives
from depotrcm.reports.fits import fit_sections
from support.fit_steps import TYRES, book_edit

MORE = TYRES + "Tyre,1200,failure,Flat\n"
FLATS = Selection(component="Tyre", mode="Flat")


@pytest.fixture
def imported(tmp_path):
    def importing(text, snapshot=None):
        snapshot = snapshot or Snapshot({})
        return snapshot.after(book_edit(tmp_path, text, snapshot).changes)

    return importing


def adopting(snapshot, selection, **options):
    sample = sample_of(snapshot, selection)
    found = Fitter(sample.group.lives, Progress()).fitted(FitOptions(**options)).fit
    # Only the text is kept, as when the project is opened again.
    return snapshot.after(
        {place: Stored(new.text) for place, new in adopt_sample(sample, found).changes.items()}
    )


def refitted(snapshot):
    edit, problems = refit(snapshot, Progress())
    assert problems == []
    return snapshot.after(edit.changes)


@pytest.mark.parametrize(
    "options",
    [
        {"distribution": "lognormal", "bounds": "fisher", "confidence": 0.95, "bias_correction": True},
        {"distribution": "gamma", "method": "rry"},
        {"given_shape": 3.0},
    ],
)
def test_a_refit_repeats_the_mode_and_every_option(imported, options):
    snapshot = imported(MORE, adopting(imported(TYRES), FLATS, **options))
    assert fit_is_out_of_date(snapshot, "Tyre: Flat")
    adopted = adopted_fits(refitted(snapshot))["Tyre: Flat"]
    expected = fit(Lives.of([120, 410, 950, 1200], [340, 700, 1000]), **options)
    assert adopted.fit.options == expected.options
    assert dict(adopted.b_life(0.1)) == pytest.approx(dict(expected.b10))
    assert adopted.model_in(None).fit_of == "Tyre: Flat" and "Flat only" in adopted.provenance()


def test_a_failure_put_under_another_mode_outdates_the_fit_of_that_mode_alone(imported):
    snapshot = adopting(adopting(imported(TYRES), FLATS), Selection(component="Tyre"))
    snapshot = imported(TYRES.replace("340,failure,Crack", "340,failure,Flat"), snapshot)
    assert [fit_is_out_of_date(snapshot, name) for name in ("Tyre", "Tyre: Flat")] == [False, True]


def test_failures_found_at_inspections_are_fitted_as_intervals(imported):
    snapshot = adopting(imported(TYRES), Selection(component="Tyre", inspection_interval=200))
    expected = fit(Lives.of([], [1000], [(0, 120), (140, 340), (210, 410), (500, 700), (750, 950)]))
    assert adopted_fits(snapshot)["Tyre"].fit.model.parameters == pytest.approx(expected.model.parameters)


def test_a_life_left_out_needs_a_reason_outdates_the_fit_and_stays_out_after_an_import(imported):
    whole = Selection(component="Tyre")
    snapshot = adopting(imported(TYRES), whole)
    sample = sample_of(snapshot, whole)
    with pytest.raises(InputError, match="reason"):
        leave_out(snapshot, sample, 0, " ")
    snapshot = snapshot.after(
        leave_out(snapshot, sample, int(np.argmin(sample.group.lives.lower)), "Derailed").changes
    )
    assert fit_is_out_of_date(snapshot, "Tyre")

    snapshot = refitted(imported(MORE, snapshot))
    adopted = adopted_fits(snapshot)["Tyre"]
    assert sorted(Lives.unpacked(adopted.lives).lower) == [340, 410, 700, 950, 1000, 1200]
    sections = {section.name: section.exhibits for section in fit_sections(snapshot, Progress())}
    assert sections["Lives left out"][0].rows == [["Tyre", "Failure at 120 km", "Derailed", date.today()]]
    assert any(isinstance(exhibit, Chart) for exhibit in sections["Fit plots"])
    assert fit_is_out_of_date(
        snapshot.after(put_back(snapshot, "Tyre", adopted.left_out[0].key).changes), "Tyre"
    )


def test_a_fit_that_cannot_be_repeated_stays_out_of_date_and_says_why(imported):
    snapshot = imported(TYRES.replace("Flat", "Crack"), adopting(imported(TYRES), FLATS))
    edit, (problem,) = refit(snapshot, Progress())
    assert not edit.changes and "no longer in the fault book" in problem


def test_a_typed_in_model_needs_no_book_and_is_marked():
    typed = TypedModel(name="Relay", unit="mile", life=Weibull(shape=2, scale=1000), source="Data sheet 7")
    snapshot = Snapshot({}).after(adopt_typed(typed).changes)
    adopted = adopted_fits(snapshot)["Relay"]
    assert not fit_is_out_of_date(snapshot, "Relay")
    assert adopted.model_in("km").scale == pytest.approx(1609.344)
    (row,) = fit_sections(snapshot, Progress())[0].exhibits[0].rows
    assert "Typed in" in row and "Data sheet 7" in row[-1]


def test_lives_that_shorten_from_one_part_to_the_next_are_warned_of(imported):
    def log(shrinking):
        random, rows = np.random.default_rng(0), ["date,vehicle,component,odometer,event"]
        for vehicle in range(8):
            days = np.cumsum(40 + 300 * random.weibull(3, 40) * shrinking ** np.arange(40)).astype(int)
            days = days[days < 1500]
            rows += [
                f"{np.datetime64('2015-01-01') + day},{7000 + vehicle},Tyre,{day * 100},failure"
                for day in days
            ]
        return " ".join(sample_of(imported("\n".join(rows)), Selection(component="Tyre")).warnings())

    assert "fail sooner" in log(0.6)
    assert "trend" not in log(1.0)
