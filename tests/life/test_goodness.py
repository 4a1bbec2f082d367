import numpy as np
import pytest
from scipy import stats

from depotrcm.life import fit, goodness_of_fit, kaplan_meier
from depotrcm.life.checks.comparison import difference_p
from depotrcm.life.checks.goodness import _sampler
from depotrcm.life.fitting.ranks import median_ranks
from depotrcm.records import Lives

AGES = 1000 * np.random.default_rng(0).weibull(2, 40)


def test_the_statistics_of_a_complete_sample_are_the_textbooks():
    lives = Lives.of(AGES)
    found = fit(lives)
    shares = np.sort(stats.weibull_min.cdf(AGES, found.model.shape, 0, found.model.scale))
    distance, squares, weighted = goodness_of_fit(found, lives, samples=0)
    known = stats.kstest(shares, "uniform")
    assert (distance.statistic, distance.p) == (pytest.approx(known.statistic), None)
    assert distance.textbook_p == pytest.approx(known.pvalue, abs=0.02)
    pearson = stats.chisquare(np.histogram(shares, 8, (0, 1))[0], ddof=2)
    assert (squares.statistic, squares.textbook_p) == pytest.approx((pearson.statistic, pearson.pvalue))
    terms = (2 * np.arange(1, 41) - 1) * np.log(shares * (1 - shares[::-1]))
    assert weighted.statistic == pytest.approx(-40 - terms.mean())


def test_a_suspended_part_is_spread_over_later_ages_as_the_model_expects():
    lives = Lives.of(AGES[:28], AGES[28:] / 2)
    found = fit(lives)
    grid = (np.arange(40_000)[:, None] + 0.5) / 40_000
    failed, running = (found.model.unreliability(ages) for ages in (AGES[:28], AGES[28:] / 2))
    gap = ((grid >= failed).sum(1) + ((grid - running) / (1 - running)).clip(0).sum(1)) / 40 - grid[:, 0]
    distance, _, weighted = goodness_of_fit(found, lives, samples=0)
    assert distance.statistic == pytest.approx(np.abs(gap).max(), abs=1e-4)
    assert weighted.statistic == pytest.approx(40 * np.mean(gap**2 / (grid * (1 - grid))[:, 0]), rel=2e-3)


def test_the_bootstrap_agrees_with_scipys_and_repeats_itself():
    lives = Lives.of(AGES)
    found = fit(lives, distribution="exponential")
    assert all(test.rejects() for test in goodness_of_fit(found, lives, 99))
    found = fit(lives, distribution="lognormal")
    tests = goodness_of_fit(found, lives, 199)
    oracle = stats.goodness_of_fit(stats.norm, np.log(AGES), statistic="ks", n_mc_samples=999, rng=1)
    assert tests[0].p == pytest.approx(oracle.pvalue, abs=0.1) and tests[0].p < tests[0].textbook_p
    assert goodness_of_fit(found, lives, 9) == goodness_of_fit(found, lives, 9)


def test_simulated_samples_are_watched_as_the_real_one_was():
    lives = Lives.of(AGES[AGES < 800], [800] * int((AGES >= 800).sum()))
    lives = Lives(lives.lower, lives.upper, lives.count, lives.lower / 4)
    sample = _sampler(fit(lives).model, lives, np.random.default_rng(0))()
    assert set(sample.lower[sample.suspended]) == {800} and sample.lower.max() == 800
    assert sample.entry.tolist() == lives.entry.tolist()


def test_a_test_that_does_not_apply_says_why():
    few, between = Lives.of(AGES[:9]), Lives.of(AGES, [], [(100, 200)])
    assert [test.statistic is None for test in goodness_of_fit(fit(few), few, 0)] == [False, True, False]
    assert all(
        "intervals" in test.note and not test.rejects() for test in goodness_of_fit(fit(between), between)
    )


def test_kaplan_meier_and_its_bounds_agree_with_scipy():
    failed, running = AGES[:25].round(-2) + 50, AGES[25:].round(-2) + 50
    found = kaplan_meier(Lives.of(failed, running))
    oracle = stats.ecdf(stats.CensoredData(failed, right=running)).sf
    assert found.reliability == pytest.approx(oracle.evaluate(found.ages))
    with pytest.warns(RuntimeWarning):
        bounds = oracle.confidence_interval(0.9, method="log-log")
    assert found.lower[:-1] == pytest.approx(bounds.low.evaluate(found.ages[:-1]))
    assert found.upper[:-1] == pytest.approx(bounds.high.evaluate(found.ages[:-1]))


def test_a_part_is_not_at_risk_before_it_enters():
    lives = Lives(
        np.array([2.0, 5, 6, 9]), np.array([2.0, 5, np.inf, np.inf]), np.ones(4), np.array([0.0, 0, 3, 3])
    )
    assert kaplan_meier(lives).reliability == pytest.approx([1 / 2, 1 / 3])


def test_intervals_give_turnbulls_estimate():
    grouped = kaplan_meier(Lives.of([], [200] * 30, [(0, 100)] * 2 + [(100, 200)] * 5))
    assert grouped.reliability == pytest.approx([35 / 37, 30 / 37])
    # The three parts that failed somewhere in both intervals are shared between them as 1 to 3.
    overlapping = kaplan_meier(Lives.of([], [], [(0, 1)] + [(1, 2)] * 3 + [(0, 2)] * 3))
    assert overlapping.reliability == pytest.approx([3 / 4, 0], abs=1e-6)


def test_suspensions_adjust_the_ranks_as_johnson_does():
    points = median_ranks(Lives.of([30, 49, 82, 90, 96], [10, 45, 100]), 100)
    assert points.shares * 8.4 + 0.3 == pytest.approx([1.125, 2.4375, 3.75, 5.0625, 6.375])


def test_the_log_rank_test_agrees_with_scipy():
    sets = [(AGES[:12].round(-2) + 1, AGES[12:18]), (AGES[18:34].round(-2) + 301, AGES[34:])]
    oracle = stats.logrank(*(stats.CensoredData(failed, right=running) for failed, running in sets))
    assert difference_p(*(Lives.of(*each) for each in sets)) == pytest.approx(oracle.pvalue)
