"""What an adopted fit carries down the chain."""

import pytest

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.life import FitOptions, safe_life
from depotrcm.project.importing.faults import import_book
from depotrcm.project.models.fits import (
    FITS,
    AdoptedFit,
    Selection,
    adopt_sample,
    adopted_fit,
    answer_caution,
    fit_is_out_of_date,
    refit,
    sample_of,
    unchecked_fits,
)
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records import ImportOptions
from depotrcm.tables import read_book
from support.fit_steps import TYRES, book_edit
from support.mixed_logs import mixed_log

HOSE = "Brake hose"


def with_fit(folder, text, selection, **options):
    snapshot = Snapshot({}).after(book_edit(folder, text).changes)
    sample = sample_of(snapshot, selection)
    return snapshot.after(adopt_sample(sample, sample.fitted(FitOptions(**options), Progress()).fit).changes)


def imported(folder, snapshot, text):
    return snapshot.after(book_edit(folder, text, snapshot).changes)


def recomputed(snapshot):
    edit, problems = refit(snapshot, Progress())
    assert not problems
    return snapshot.after(edit.changes)


@pytest.mark.parametrize("share", [0.1, 0.033, 1e-8])
def test_the_stored_safe_life_is_that_of_the_lives_at_any_share(tmp_path, share):
    snapshot = with_fit(tmp_path, TYRES, selection := Selection(component="Tyre"))
    adopted, lives = adopted_fit(snapshot, "Tyre"), sample_of(snapshot, selection).group.lives
    assert adopted.safe_life(share) == pytest.approx(safe_life(adopted.fit, lives, share), rel=0.01)
    assert adopted.mtbf.value == pytest.approx((120 + 340 + 410 + 700 + 950 + 1000) / 5)


@pytest.mark.parametrize("model", ["weibull", "weibull3", "mixture", "modes"])
def test_every_kind_of_fit_is_stored_whole_and_gives_draws_in_any_unit(tmp_path, model):
    adopted = adopted_fit(
        with_fit(tmp_path, mixed_log("modes", 1), Selection(component=HOSE), distribution=model), HOSE
    )
    stored = AdoptedFit.model_validate_json(adopted.model_dump_json())
    assert stored.model_dump() == adopted.model_dump()
    lives = sorted(float(each.quantile(0.1)) for each in stored.draws(200, "mile"))
    assert lives[10] * 1.609344 == pytest.approx(stored.safe_life(), rel=0.15)


def test_an_answer_outlives_a_refit_while_the_cause_is_the_same(tmp_path):
    text = mixed_log("vehicle", 1)
    snapshot = with_fit(tmp_path, text, Selection(component=HOSE))
    (caution,) = adopted_fit(snapshot, HOSE).unanswered
    snapshot = snapshot.after(answer_caution(snapshot, HOSE, caution, "7008 is a test tram.").changes)
    later = recomputed(
        imported(tmp_path, snapshot, text + "2025-04-20,7001,Brake hose,1,Failure,370000,Leak,Alfa,\n")
    )
    assert adopted_fit(later, HOSE).failures == adopted_fit(snapshot, HOSE).failures + 1
    assert adopted_fit(later, HOSE).cautions and not adopted_fit(later, HOSE).doubt


def test_a_fit_that_was_never_checked_says_so_and_recompute_checks_it_as_it_stands(tmp_path):
    snapshot = with_fit(tmp_path, mixed_log("vehicle", 1), Selection(component=HOSE))
    new = adopted_fit(snapshot, HOSE)
    old = new.but(trust=None, details="", fit=new.fit.but(pattern=None))
    snapshot = snapshot.after(Edit("").put(FITS, HOSE, old).changes)
    assert "before fits were checked" in old.doubt and not fit_is_out_of_date(snapshot, HOSE)
    assert old.safe_life() == new.safe_life()
    assert adopted_fit(recomputed(snapshot), HOSE).model_dump() == new.model_dump()


def test_a_groups_fit_counts_its_own_parts_and_goes_out_of_date_with_its_column(tmp_path):
    text = mixed_log("supplier", 1)
    beta = Selection(component=HOSE, where=[("Supplier fitted", "Beta")], one_shape=True)
    snapshot = with_fit(tmp_path, text, beta)
    own = sample_of(snapshot, beta.but(one_shape=False)).group.lives
    assert adopted_fit(snapshot, beta.name).exposure == pytest.approx(own.lower.sum())
    assert fit_is_out_of_date(imported(tmp_path, snapshot, text.replace("Beta", "Alfa", 5)), beta.name)


def test_a_plain_fit_is_checked_again_when_the_book_says_more_of_the_same_lives(tmp_path):
    text = mixed_log("route", 1)
    snapshot = with_fit(tmp_path, text.replace("Hill", "Level"), Selection(component=HOSE))
    later = imported(tmp_path, snapshot, text)
    assert unchecked_fits(later) == [HOSE] and not fit_is_out_of_date(later, HOSE)
    assert adopted_fit(recomputed(later), HOSE).cautions[0].names == ("Route",)


def test_totals_have_no_gaps_to_fit(data):
    book = read_book(next((data / "misread").glob("04_*")))
    snapshot = Snapshot({}).after(import_book(Snapshot({}), book, ImportOptions(), Progress()).changes)
    with pytest.raises(InputError, match="only totals"):
        sample_of(snapshot, Selection(component="All parts", gaps=True))
