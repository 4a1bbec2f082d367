"""The search, the sample lives, the proposals and the export."""

from itertools import pairwise

import pytest

from depotrcm.base.exhibits import HeatMap
from depotrcm.project.programme import ITEMS
from depotrcm.project.studies import result_of
from depotrcm.studies import run_study
from depotrcm.studies.wheelset.inputs import Limits, WheelsetStudy
from depotrcm.studies.wheelset.outcomes import Estimate
from depotrcm.studies.wheelset.result import WheelsetResult
from depotrcm.studies.wheelset.samples import sample_exhibits, sample_lives
from support.workbooks import table_on

SEARCH = {"enabled": True, "ett_limits": [810, 795, 800, 805], "kir_limits": [795], "units": 400}


@pytest.fixture(scope="module")
def searched():
    return run_study(WheelsetStudy(units=400, intervals=[240, 120, 160], search=SEARCH))


def test_each_kir_limit_has_the_winner_that_the_checked_rates_give(searched):
    assert [(w.limits.title, w.interval, w.verdict) for w in searched.winners] == [
        ("ETT 800", 240, "confirmed"),
        ("ETT 800 + KIR 795", 240, "confirmed"),
    ]
    assert [w.outcome.cost.value for w in searched.winners] == pytest.approx([14.90, 14.18], abs=0.15)
    assert [w.saving.value for w in searched.winners] == pytest.approx([0.0552, 0.0572], abs=0.005)


def test_a_winner_is_confirmed_on_draws_that_did_not_choose_it(searched):
    winner = searched.winners[0]
    costs = {winner.costs[2][2], winner.outcome.cost.value, searched.strategies[2].outcomes[0].cost.value}
    assert len(costs) == 3
    assert max(costs) - min(costs) < 0.2


def test_a_winner_chosen_by_luck_is_overturned():
    search = {"enabled": True, "ett_limits": [803, 806], "kir_limits": [795], "units": 1}
    studies = (
        WheelsetStudy(units=300, seed=seed, intervals=[160], strategies=[{}], search=search)
        for seed in range(30)
    )
    result = next(result for result in map(run_study, studies) if result.winners[0].ett_limit == 806)
    assert result.winners[0].verdict == "overturned"
    assert (
        "Fresh draws do not confirm the search's winner ETT 806. Search with more units." in result.warnings
    )
    assert "Turning, best found with no KIR" not in [proposal.subject for proposal in result.proposals()]


@pytest.mark.parametrize(
    ("saving", "lead", "verdict"),
    [(0.05, 0.005, "level"), (0.05, -0.005, "level"), (0.005, 0.02, "unconfirmed")],
)
def test_a_difference_within_its_error_counts_for_nothing(searched, saving, lead, verdict):
    saving, lead = (Estimate(value=value, margin=0.01) for value in (saving, lead))
    assert searched.winners[0].but(saving=saving, lead=lead).verdict == verdict


def test_the_heat_maps_put_each_cost_at_its_limit_and_interval(searched):
    page = next(page for page in searched.sections() if page.name == "Search")
    no_kir, kir = (exhibit for exhibit in page.exhibits if isinstance(exhibit, HeatMap))
    assert (no_kir.xs, no_kir.ys) == (["No ETT", 795, 800, 805, 810], [120, 160, 240])
    assert no_kir.values[0] == pytest.approx([18.29, 17.65, 17.27, 17.56, 17.73], abs=0.15)
    assert kir.values[1][0] == pytest.approx(15.70, abs=0.15)
    assert kir.outlined[2][2] and sum(map(sum, kir.outlined)) == 1


def test_the_automatic_limits_follow_the_diameters():
    study = WheelsetStudy(new_diameter=920, scrap_diameter=824)
    assert study.searched_ett_limits == [None, *range(828, 865, 4)]
    assert study.searched_kir_limits == [None, 832, 840]


def test_a_stored_result_reads_back_the_same(searched):
    assert WheelsetResult.model_validate_json(searched.model_dump_json()) == searched


def test_the_headline_prefers_the_strategy_that_gives_up_no_safety(searched):
    assert searched.headline().startswith("On average, ETT 800 costs")
    assert "less than Renewal" in searched.headline()
    assert searched.headline().endswith("% pass one.")


def test_proposals_are_in_miles_and_name_the_flange_risk(searched):
    first, *_, last = searched.proposals()
    assert (first.subject, first.interval, first.unit) == ("Turning under ETT 800", 240_000, "mile")
    assert last.subject == "Turning, best found with KIR 795"
    assert "of wheelsets pass a flange limit" in last.reason


def test_no_interval_is_proposed_past_the_end_of_the_mileage_curve():
    result = run_study(WheelsetStudy(units=50, intervals=[120, 900], strategies=[{}]))
    assert result.proposals()[0].interval == 240_000


def test_the_examples_task_takes_its_interval_from_the_study(example):
    snapshot = example("wheelset")
    tasks = [task for item in snapshot[ITEMS].values() for _, mode in item.modes() for task in mode.tasks]
    turning = next(task for task in tasks if task.type == "restoration")
    assert turning.proposed.km == pytest.approx(386_242.56)
    assert len(result_of(snapshot, "turning").winners) == 3


def test_sample_lives_obey_the_strategy_from_new_to_scrap():
    lives = sample_lives(WheelsetStudy(), Limits(810, 800), 160)
    assert len(lives) == 12
    for life in lives:
        assert [end.diameter < 790 for end in life] == [False] * (len(life) - 1) + [True]
        assert all(0 < b - a <= 160.000001 for a, b in pairwise([0, *(end.distance for end in life)]))
        for end in life:
            turn = "Economic turn" if end.worn_diameter <= 810 else "Full turn"
            assert end.action == ("Kept running" if end.worn_diameter <= 800 and not end.findings else turn)
    assert len({end.action for life in lives for end in life}) == 3


def test_a_sample_unit_has_the_same_luck_under_each_strategy():
    plain, economic = (sample_lives(WheelsetStudy(), Limits(ett, None), 160) for ett in (None, 800))
    assert [life[:2] for life in plain] == [life[:2] for life in economic]
    assert plain != economic
    assert plain != sample_lives(WheelsetStudy(), Limits(None, None), 160, unit=2)


def test_a_sample_that_never_wears_out_is_explained_in_place_of_its_charts():
    study = WheelsetStudy(turning={"constant": 0})
    (note,) = sample_exhibits(study, study.strategies[0], 160)
    assert "never wear out" in note.text


def test_the_workbook_has_the_savings_and_says_which_inputs_are_assumed(depotrcm, write, tmp_path):
    text = """kind = "wheelset"
    units = 300
    flange.new_height = 29.5
    strategies = [{ name = "=1+1", ett_limit = 805, kir_limit = 800 }]"""
    depotrcm("run", write("wheels.toml", text), "--xlsx", book := tmp_path / "wheels.xlsx")
    (row,) = table_on(book, "Savings", "Compared with")
    assert (row["Strategy"], row["Compared with"]) == ("=1+1", "KIR 800")
    assert row["95% from"] < row["Saving"] == pytest.approx(0.046, abs=0.008)
    assert row["Past a flange limit"] == pytest.approx(0.14, abs=0.02)
    standing = {row["Input"]: row["Standing"] for row in table_on(book, "Inputs", "Standing")}
    assert standing["New diameter, mm"].startswith("Assumed")
    assert (standing["Scrap diameter, mm"], standing["New flange height, mm"]) == ("Published", "Your own")
