import math

import numpy as np
import pytest
from scipy import optimize, stats

from depotrcm.life import repair_trend
from depotrcm.life.fitting.samples import gaps_between
from depotrcm.records import Recurrences


def repairs(*units):
    """Each unit is (start, end, ages)."""
    starts, ends, ages = zip(*units, strict=True)
    owners = np.repeat(np.arange(len(units)), list(map(len, ages)))
    names = tuple(map(str, range(len(units))))
    return Recurrences(
        names, np.array(starts, float), np.array(ends, float), owners, np.concatenate(ages) * 1.0
    )


AGES = np.array([310.0, 520, 640, 790, 850, 905, 960, 990])


def test_one_unit_has_the_closed_forms_of_crow_and_laplace():
    trend = repair_trend(repairs((0, 1000, AGES)))
    shape = 8 / np.log(1000 / AGES).sum()
    assert trend.laplace == pytest.approx((AGES.mean() - 500) / (1000 / math.sqrt(12 * 8)))
    law = trend.power_law
    assert (law.shape.value, law.scale.value) == pytest.approx((shape, 1000 / 8 ** (1 / shape)))
    assert law.mtbf.value == pytest.approx(1000 / (8 * shape))
    assert trend.drift == 1 and "show a trend" in trend.warnings[0]
    assert (trend.mtbf.lower, trend.mtbf.upper) == pytest.approx(
        2000 / stats.chi2.ppf([0.95, 0.05], [18, 16])
    )


def test_at_the_bounds_on_the_mtbf_the_likelihood_has_fallen_by_half_of_chi_squared():
    def profile(mtbf):
        def cost(shape):
            return 1000 / (shape * mtbf) - ((shape - 1) * np.log(AGES / 1000) - math.log(mtbf)).sum()

        return -optimize.minimize_scalar(cost, bounds=(0.1, 20)).fun

    mtbf = repair_trend(repairs((0, 1000, AGES))).power_law.mtbf
    for bound in (mtbf.lower, mtbf.upper):
        assert profile(mtbf.value) - profile(bound) == pytest.approx(stats.chi2.ppf(0.9, 1) / 2, abs=1e-4)


def test_the_mean_cumulative_function_counts_only_the_units_being_watched():
    curve = repair_trend(repairs((0, 10, [2, 8]), (0, 5, [2]), (4, 10, [5]))).cumulative
    assert curve.ages.tolist() == [2, 5, 8]
    assert curve.mean == pytest.approx([1, 1 + 1 / 3, 1 + 1 / 3 + 1 / 2])


def test_units_watched_alike_give_the_standard_error_of_their_counts():
    counts = np.array([0, 1, 1, 2, 3, 3, 4, 7, 9, 0, 2, 5])
    curve = repair_trend(repairs(*((0, 100, np.arange(1, n + 1)) for n in counts))).cumulative
    error = counts.std() / math.sqrt(12)
    assert curve.upper[-1] == pytest.approx(counts.mean() * math.exp(1.6448536 * error / counts.mean()))


def test_a_late_start_is_not_taken_for_a_trend():
    trend = repair_trend(repairs((900, 1000, np.linspace(905, 995, 10))))
    assert trend.laplace == pytest.approx(0, abs=1e-9) and trend.drift == 0


@pytest.mark.parametrize("units", [[(0, 100, [])], [(0, 100, [100])], [(5, 5, [5])], [(0, 100, [0])]])
def test_too_few_repairs_give_a_reason_and_no_power_law(units):
    trend = repair_trend(repairs(*units))
    assert trend.power_law is None and "power law" in trend.warnings[-1]


def test_gaps_end_in_a_suspension_and_leave_out_one_of_unknown_start():
    lives = gaps_between("Door", repairs((0, 10, [2, 8, 8]), (4, 10, [5]))).lives
    assert lives.lower.tolist() == [2, 6, 2, 5]
    assert lives.suspended.tolist() == [False, False, True, True]
