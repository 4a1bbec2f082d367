import json

import numpy as np
import pytest
from scipy.integrate import quad

from depotrcm.base.errors import InputError
from depotrcm.studies import parse_study, run_study
from depotrcm.studies.defects import CHEAPEST, LONGEST, DefectsResult

CASE = {"unit": "km", "interval": 5000, "inspections": 2400, "found": 96, "failures": 12}
AT = [2500, 5000, 6250]
COSTS = {"inspection_cost": 20, "repair_cost": 300, "failure_cost": 9000}


def run(**changes):
    return run_study(parse_study({"kind": "defects", **CASE, "intervals": AT, **changes}))


@pytest.mark.parametrize(
    ("place", "scale", "values", "uppers"),
    [
        (0, 20_800.5, [0.51982, 1, 1.22630], [0.86065, 1.62021, 1.96631]),
        (1, 6_254.28, [0.14112, 1, 1.72969], [0.24574, 1.62021, 2.63340]),
    ],
)
def test_each_shape_gives_its_checked_values(place, scale, values, uppers):
    result = run()
    assert result.fits[place].scale == pytest.approx(scale, rel=3e-6)
    assert 1e6 * result.fits[place].failure_rate(AT) == pytest.approx(values, abs=6e-6)
    assert 1e6 * result.bounds[place].failure_rate(AT) == pytest.approx(uppers, abs=6e-6)


def test_the_command_line_gives_the_worse_shape_at_each_interval(depotrcm, write):
    text = "\n".join(
        f"{key} = {json.dumps(value)}" for key, value in {"kind": "defects", **CASE, "intervals": AT}.items()
    )
    found = json.loads(depotrcm("run", write("check.toml", text), "--json").out)
    rates = [value for each in found["intervals"] for value in each["failures_per_million"].values()]
    assert rates == pytest.approx([0.51982, 0.86065, 1, 1.62021, 1.72969, 3.21652], abs=6e-6)
    assert (found["longest_interval"], found["warnings"]) == (None, [])


def test_no_failures_still_have_a_bound():
    result = run(found=40, failures=0)
    assert [result.rate(5000), result.rate(6250)] == [0, 0]
    assert [result.upper(5000), result.upper(6250)] == pytest.approx([0.24964, 0.84656], abs=6e-6)


def test_the_cheapest_interval_is_the_checked_one():
    assert run(**COSTS).cheapest_interval == pytest.approx(3443, abs=0.5)


def test_clean_checks_alone_give_only_a_bound():
    result = run(inspections=59, found=0, failures=0, max_failures_per_million=1000)
    assert 0.049 < result.most_finding < 0.05 < run(inspections=58, found=0, failures=0).most_finding
    assert (result.rate(5000), result.longest_interval, result.proposals()) == (None, None, [])
    assert "under 5%" in result.headline()


@pytest.mark.parametrize(
    ("changes", "longest"),
    [
        ({"max_failures_per_million": 0.86066}, 2500),
        ({"max_failures_per_million": 1.62022}, 5000),
        ({"max_failures_per_million": 1.62022, "tolerance": 0.25}, 4000),
        ({"max_failures_per_million": 1e-6}, None),
        ({"max_failures_per_million": 100, "intervals": [20_000]}, 6250),
        ({"max_failures_per_million": 100, "gaps": [[9000, 2400]]}, 6250),
        ({"max_failures_per_million": 100, "tried": 6000}, 7500),
        ({"max_failures_per_million": 100, "tried": 6000, "statute": 5500}, 5500),
    ],
)
def test_the_longest_interval_keeps_to_the_bound_the_quarter_and_the_statute(changes, longest):
    assert run(**changes).longest_interval == longest


def test_cost_alone_offers_no_longer_interval():
    result = run(**COSTS | {"inspection_cost": 200})
    assert result.cheapest_interval > 6000
    assert [(each.subject, each.interval) for each in result.proposals()] == [(CHEAPEST, 5000)]


def test_uneven_gaps_are_fitted_as_they_were():
    gaps = [(3000, 1000), (5000, 1000), (9000, 400)]
    for fit in run(gaps=gaps).fits:
        missed = [
            quad(lambda t, fit=fit: 1 - np.exp(-((t / fit.scale) ** fit.shape)), 0, gap)[0] for gap, _ in gaps
        ]
        assert fit.rate * np.dot(missed, [count for _, count in gaps]) == pytest.approx(12)
        assert fit.rate * 11.6e6 == pytest.approx(108)


def test_possible_failures_raise_the_bound_alone():
    result = run(failures=2, possible_failures=10)
    assert (result.rate(5000), result.upper(5000)) == pytest.approx((2 / 12, 1.62021), abs=6e-6)


def test_the_further_checks_that_it_asks_for_are_enough():
    more = run(found=40, failures=0, max_failures_per_million=0.1).more_checks
    # -ln(0.05) failures in 5,000 km times the checks come to 0.1 in a million km.
    assert 2400 + more == np.ceil(-np.log(0.05) / (0.1e-6 * 5000))


def test_an_interval_is_supported_by_its_bound_and_contradicted_by_its_estimate():
    result = run(max_failures_per_million=1.2)
    assert [result.judge(LONGEST, each).state for each in AT] == ["supporting", "weak", "contradicting"]
    assert run(max_failures_per_million=100).judge(LONGEST, 7000).state == "weak"


@pytest.mark.parametrize("found", [0, 1, 10**10])
@pytest.mark.parametrize("failures", [0, 1, 10**10])
@pytest.mark.parametrize("interval", [1e-6, 1e12])
def test_extreme_counts_give_a_result_that_can_be_shown_and_stored(found, failures, interval):
    result = run(found=found, failures=failures, interval=interval, max_failures_per_million=1, **COSTS)
    assert result.headline() and result.sections() and json.dumps(result.as_json(), allow_nan=False)
    assert DefectsResult.model_validate_json(result.model_dump_json()) == result


@pytest.mark.parametrize(
    ("changes", "said"),
    [({"inspections": 0}, "inspections must be at least 1"), ({"failures": -1}, "failures must be at least 0"),
     ({"found": 1.5}, "found must be a whole number"), ({"gaps": [[5000, 3]]}, "gaps count 3 inspections")],
)  # fmt: skip
def test_wrong_counts_are_refused(changes, said):
    with pytest.raises(InputError, match=said):
        run(**changes)


@pytest.mark.parametrize(
    ("name", "interval", "upper", "longest"),
    [("defects_tight_delay", 11_875, 2.35804, 10_520), ("defects_no_findings", 8_750, 6.13386, 7_393)],
)
def test_tight_delays_and_unrecorded_findings_give_the_checked_bounds(
    depotrcm, data, name, interval, upper, longest
):
    found = json.loads(depotrcm("run", data / "assumptions" / f"{name}.toml", "--json").out)
    last = found["intervals"][-1]
    assert (last["interval"], found["longest_interval"]) == (interval, longest)
    assert last["failures_per_million"]["upper"] == pytest.approx(upper, abs=6e-6)
    assert any("only after a trial" in line for line in found["assumptions"])


def test_checks_that_came_early_do_not_vouch_for_the_issued_interval():
    # 12 failures in 6 million km are at most 19.4426, and twice the gap gives eight times as many.
    result = run(found=0, gaps=[[2500, 2400]])
    assert result.upper(5000) == pytest.approx(19.4426 / 6 * 2**3, rel=1e-5)


def test_failures_under_another_name_only_hold_back_a_longer_interval():
    result = run(max_failures_per_million=4, stray_failures=60)
    assert (result.longest_interval, result.advice()) == (5000, "Keep")
    assert [result.judge(LONGEST, each).state for each in (5000, 6250)] == ["supporting", "weak"]
    assert run(max_failures_per_million=4, stray_failures=1).longest_interval == 6250
