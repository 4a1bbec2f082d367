import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy import stats

from depotrcm.base.progress import Progress
from depotrcm.life.models.catalogue import Gamma, Lognormal, Normal, Weibull, Weibull3
from depotrcm.studies.inspection.age_based import best_schedule
from depotrcm.studies.inspection.inputs import RULES
from depotrcm.studies.inspection.longest import longest_interval
from depotrcm.studies.inspection.risk import Schedule, exact_risk, inspections_and_service
from depotrcm.studies.inspection.wear import Wear
from depotrcm.studies.study import run_study
from support.inspection_references import STRIP_LIFE, found_too_late_before, lives, risk_of, strip

MODELS = [
    (strip().life, STRIP_LIFE),
    (Weibull3(shape=0.7, scale=9000, location=20_000), stats.weibull_min(0.7, 20_000, 9000)),
    (Weibull(shape=6, scale=30_000), stats.weibull_min(6, scale=30_000)),
    (Gamma(shape=5, scale=6000), stats.gamma(5, scale=6000)),
    (Normal(mu=30_000, sigma=1000), stats.norm(30_000, 1000)),
    (Lognormal(mu=10, sigma=0.5), stats.lognorm(0.5, scale=np.exp(10))),
]


def wear_of(rule, **changes):
    return Wear.under(rule, strip(**changes))


@pytest.mark.parametrize(("rule", "checked"), [("fastest", 4166.7), ("mean", 10_655), ("own", 4722)])
def test_the_longest_interval_without_risk_is_the_checked_one(rule, checked):
    wear = wear_of(rule)
    longest = longest_interval(wear, 0, Progress()).interval
    assert longest == pytest.approx(checked, abs=0.5)
    assert exact_risk(wear, Schedule.every(longest)) == 0 < exact_risk(wear, Schedule.every(longest + 0.01))


@pytest.mark.parametrize(("margin", "gaps"), [(12, 1), (6, 2), (5.9, 3), (30, 1)])
def test_own_wear_limits_only_the_first_few_gaps(margin, gaps):
    longest = longest_interval(wear_of("own", margin=margin), 0, Progress())
    assert longest.interval == pytest.approx(10_000 * (1 + margin / 12) / gaps)


@pytest.mark.parametrize(("life", "frozen"), MODELS)
@pytest.mark.parametrize("rule", RULES)
def test_the_longest_interval_is_the_last_that_a_full_scan_finds(life, frozen, rule):
    intervals = np.geomspace(1500, 60_000, 2500)
    risks = risk_of(frozen, rule, 5 / 12, intervals[:, None] * np.arange(1, 150))
    for max_risk in (0.01, 0.3):
        longest = longest_interval(wear_of(rule, life=life), max_risk, Progress())
        assert risk_of(frozen, rule, 5 / 12, longest.interval * np.arange(1, 500)) <= max_risk
        assert longest.interval == pytest.approx(intervals[risks <= max_risk][-1], rel=2e-3)
        assert longest.unbroken == pytest.approx(intervals[risks > max_risk][0], rel=2e-3)


def test_a_riskier_shorter_interval_is_warned_of():
    result = run_study(strip(life=Normal(mu=30_000, sigma=1000), max_risk=0.01))
    assert result.findings.longest.unbroken < 16_000 < 39_000 < result.findings.longest.interval
    assert any("safe to round down" in warning for warning in result.warnings)


def fewest_on_a_grid(frozen, rule, max_risk, points=400, shares=41):
    """Return the fewest inspections by dynamic programming over every age and share of the risk on a grid."""
    end = frozen.isf(1e-5)
    ages = np.linspace(0, 1.6 * end, 200 * points)
    too_late = found_too_late_before(frozen, rule, 5 / 12, ages)
    grid = np.append(0, np.geomspace(frozen.ppf(1e-6), end, points))
    spent = np.linspace(0, max_risk, shares)
    worn = np.minimum(frozen.cdf(grid)[:, None] + spent, 1)
    reached = np.maximum(grid[:, None], np.where(worn > 0, frozen.ppf(worn), frozen.support()[0]))
    following = np.interp(reached, too_late, ages)
    # further[i, b]: the inspections after one at grid[i], with spent[b] of the risk still to use.
    further = np.zeros((len(grid), shares))
    for i in reversed(range(len(grid))):
        place = np.clip(np.searchsorted(grid, following[i]), 1, points)
        weight = np.clip((following[i] - grid[place - 1]) / (grid[place] - grid[place - 1]), 0, 1)[:, None]
        after = frozen.sf(following[i])[:, None] + (1 - weight) * further[place - 1] + weight * further[place]
        # With no location and no risk spent, the first inspection would be at an age of zero.
        first = int(i == 0 and following[0, 0] < 1e-3 * end)
        further[i] = [
            min(after[range(first, b + 1), range(b - first, -1, -1)], default=np.inf) for b in range(shares)
        ]
    return 1 + further[0, -1]


@pytest.mark.parametrize(("life", "frozen"), MODELS)
@pytest.mark.parametrize(("rule", "max_risk"), [("fastest", 0.05), ("mean", 0.2), ("own", 0.01)])
def test_no_schedule_on_a_grid_takes_fewer_inspections(life, frozen, rule, max_risk):
    wear = wear_of(rule, life=life)
    best = best_schedule(wear, max_risk, Progress())
    ages = best.ages(wear)
    assert risk_of(frozen, rule, 5 / 12, ages) + frozen.sf(ages[-1]) <= max_risk
    assert best.inspections_per_life == pytest.approx(1 + frozen.sf(ages).sum())
    assert 0.97 < best.inspections_per_life / fewest_on_a_grid(frozen, rule, max_risk) < 1.002


def test_without_risk_each_inspection_is_on_the_deadline_of_the_last():
    wear = wear_of("own")
    ages = best_schedule(wear, 0, Progress()).ages(wear)
    assert ages == pytest.approx(10_000 * (17 / 12) ** np.arange(1, len(ages) + 1))
    assert STRIP_LIFE.sf(ages[-1]) < 1e-10


def test_a_schedule_that_stops_inspecting_says_so():
    result = run_study(strip(life=Weibull3(shape=0.5, scale=9000, location=5000), max_risk=0.05))
    best = result.findings.age_based
    assert best.stops_at and best.inspections_per_life < best.without_pause
    assert any("uninspected" in warning for warning in result.warnings)


@settings(max_examples=12)
@given(life=lives(), rule=st.sampled_from(RULES), margin=st.floats(1, 15), max_risk=st.floats(1e-4, 0.5))
def test_the_age_based_schedule_is_within_the_risk_and_beats_the_longest_interval(
    life, rule, margin, max_risk
):
    wear = wear_of(rule, life=life, margin=margin, intervals=[life.mean])
    even = Schedule.every(longest_interval(wear, max_risk, Progress()).interval)
    assert exact_risk(wear, even) <= max_risk
    if best := best_schedule(wear, max_risk, Progress()):
        assert best.risk <= max_risk
        assert best.inspections_per_life <= 1.001 * inspections_and_service(wear, even)[0]
    else:
        assert wear.span[1] / wear.distance > 1e6
