"""Safe lives from books that hide worn parts, or that start late."""

import json

import pytest

from depotrcm.base.progress import Progress
from depotrcm.life import FitOptions, assumptions_of, cautions_of, fit, safe_life
from depotrcm.project.history.books import unconfirmed_books
from depotrcm.project.history.faults import components
from depotrcm.project.importing.faults import import_book
from depotrcm.project.models.fits import Selection, adopt_sample, adopted_fit, answer_caution, sample_of
from depotrcm.project.storage import Project, Snapshot
from depotrcm.records.faults import ImportOptions, read_fault_log
from depotrcm.tables import pasted_book
from support.broken_models import B10, coupling_log
from support.old_projects import old_project

PLAIN = ImportOptions(join_within=0, per_vehicle={"Coupling": 2})


def read(write, options=PLAIN, **traits):
    log = read_fault_log(write("log.csv", coupling_log(7, **traits)), options)
    return log, log.groups["Coupling"]


def adopted(snapshot, **selection):
    sample = sample_of(snapshot, Selection(component="Coupling", **selection))
    return snapshot.after(adopt_sample(sample, sample.fitted(FitOptions(), Progress()).fit).changes)


@pytest.mark.parametrize(
    ("name", "cautions"),
    [
        ("life_on_condition.csv", ["condition"]),
        ("life_log_starts_late.xlsx", []),
        ("life_log_starts_late_small.xlsx", []),
    ],
)
def test_the_checked_books_give_a_safe_life_under_the_true_b10(depotrcm, data, name, cautions):
    found = json.loads(depotrcm("fit", data / "assumptions" / name, "--dist", "weibull", "--json").out)
    (group,) = found["groups"]
    assert 40_000 < group["fits"][0]["b10"]["safe"] < 94_462
    assert [caution["kind"] for caution in group["cautions"]] == cautions
    assert any("taken to begin" in warning for warning in found["warnings"]) == (not cautions)


@pytest.mark.parametrize("renewed", ["age", "calendar", "overhaul"])
@pytest.mark.parametrize("positions", [1, 2])
def test_renewals_by_a_rule_are_survivors(write, renewed, positions):
    _, group = read(write, ImportOptions(join_within=0), renewed=renewed, positions=positions)
    assert group.lives.suspensions > group.lives.failures and not group.lives.in_doubt.any()


def test_the_safe_life_says_what_it_assumes(write):
    log, group = read(write, caught=0.8)
    found = fit(group.lives)
    assert found.b10.lower > B10 > safe_life(found, group.lives)
    lines = assumptions_of(found, group.lives, "km", cautions_of(log, group, found), from_events=True)
    assert [line.claim for line in lines if line.standing == "in doubt"] == [lines[0].claim]
    assert assumptions_of(found, group.lives, "km", (), from_events=False)[0].standing == "not tested"


def test_worn_parts_count_as_failures_until_the_engineer_says_that_they_were_sound():
    empty = Snapshot({})
    snapshot = empty.after(
        import_book(empty, pasted_book(coupling_log(7, caught=0.8)), PLAIN, Progress()).changes
    )
    asked = adopted_fit(adopted(snapshot), "Coupling")
    assert asked.doubt and asked.safe_life() < B10 and asked.safe_life(1e-7) < asked.safe_life(1e-6)
    worn = adopted_fit(adopted(snapshot, worn=True), "Coupling")
    assert not worn.doubt and worn.safe_life() == pytest.approx(asked.safe_life())
    snapshot = adopted(snapshot)
    edit = answer_caution(snapshot, "Coupling", asked.cautions[0], "Taken off for a modification")
    sound = adopted_fit(snapshot.after(edit.changes), "Coupling")
    assert not sound.doubt and sound.safe_life() > 1.3 * asked.safe_life()


def test_a_late_book_gives_the_lives_of_one_whose_start_is_stated(write):
    log, group = read(write, silent_years=4)
    first_row = log.events["date"].min().date()
    assert group.fingerprint == read(write, PLAIN.but(records_from=first_row), silent_years=4)[1].fingerprint
    _, complete = read(write, PLAIN.but(records_from="2016-01-01"), silent_years=4)
    assert len(complete.lives) == len(group.lives) + 60


def test_a_wear_out_part_s_quiet_first_year_is_believed(write):
    log, group = read(write, shape=5)
    assert log.events["date"].min().year > 2016 and (group.origins["opened_by"] < 0).sum() == 60


def test_an_older_project_keeps_the_lives_of_a_late_book_and_is_told_why_they_are_weak(write, tmp_path):
    _, old = read(write, PLAIN.but(records_from="2016-01-01"), silent_years=4)
    summary = {"Coupling": [old.lives.failures, old.lives.suspensions, 0, "km", old.fingerprint]}
    book = pasted_book(coupling_log(7, silent_years=4))
    with Project.open(old_project(tmp_path / "old.depot", 2, book, summary, {"join_within": 0})) as project:
        snapshot = project.snapshot
    assert components(snapshot)["Coupling"].fingerprint == old.fingerprint and not unconfirmed_books(snapshot)
    caution = adopted_fit(adopted(snapshot), "Coupling").unanswered[0]
    assert (caution.kind, caution.since.year) in (("late", 2019), ("late", 2020))
    since = adopted_fit(adopted(snapshot, since=caution.since), "Coupling")
    assert not since.doubt and since.fit.failures + since.fit.suspensions == len(old.lives) - 60
