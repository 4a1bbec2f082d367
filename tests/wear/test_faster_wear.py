"""Remaining lives where wear speeds up, has lately quickened, or has never been seen near its limit."""

import json

import numpy as np
import pandas as pd
import pytest

from depotrcm.wear import Limits, Measurements, analyse, assumptions_of, part_chart, read_measurements
from support.broken_models import LIMIT, UNSEEN_BEND, WEAR_CASES, strip_fleet, strip_sheet


def forecast(depotrcm, data, name):
    path = data / "assumptions" / f"{name}.csv"
    (measure,) = json.loads(depotrcm("wear", path, "--limit", "22", "--json").out)["measures"]
    return measure


def strips(write, **traits):
    sheet = write("strips.csv", strip_sheet(strip_fleet(3, **traits)[0]))
    (measure,) = analyse(read_measurements(sheet), Limits(limit=LIMIT)).measures.values()
    return measure


@pytest.mark.parametrize("name", ["wear_speeds_up", "wear_recent_rise"])
def test_at_most_a_tenth_of_the_checked_safe_lives_are_too_long(depotrcm, data, name):
    parts = {
        (part["asset"], part["position"]): part["remaining"]
        for part in forecast(depotrcm, data, name)["parts"]
    }
    truth = pd.read_csv(data / "assumptions" / f"{name}.truth.csv", dtype={"Vehicle": str, "Position": str})
    ratios = np.array(
        [[parts[v, p][key] / km for key in ("lower", "value")] for v, p, km in truth.to_numpy()]
    )
    assert np.mean(ratios[:, 0] > 1) <= 0.1 and 0.9 < np.median(ratios[:, 1]) < 1.1


def test_a_limit_that_was_never_neared_is_extrapolated_and_still_gives_lives(depotrcm, data):
    measure = forecast(depotrcm, data, "wear_limit_never_seen")
    assert [caution["kind"] for caution in measure["cautions"]] == ["extrapolated"]
    assert all(part["remaining"]["lower"] > 0 and "extrapolated" in part["note"] for part in measure["parts"])


def test_young_cracks_are_extrapolated(data):
    young = pd.read_csv(data / "wear" / "wear_alloy_a_crack.csv").query("megacycles <= 0.03")
    readings = Measurements.of(young["unit"], young["megacycles"], young["crack_in"])
    (measure,) = analyse(readings, Limits(limit=1.6)).measures.values()
    assert measure.cautions[0].kind == "extrapolated"


def test_the_growth_and_the_pace_are_those_of_the_simulation(write):
    growing = strips(write, **WEAR_CASES["the rate grows with depth, to 4.5 times"])
    assert (growing.faster.found.growth, growing.faster.found.pace) == pytest.approx((0.15, 1), abs=0.01)
    assert "Safe, with the faster wear" in [
        line.name for line in part_chart(growing, growing.order[-1]).chart.series
    ]
    quickened = strips(write, **WEAR_CASES["1.6 times as fast for the last 3 readings"])
    assert quickened.faster.found.pace == pytest.approx(1.6, abs=0.08) and not quickened.faster.grows


def test_each_assumption_says_whether_it_was_tested(write):
    assert [each.standing for each in assumptions_of(strips(write))] == [*["tested"] * 4, "not tested"]
    assert assumptions_of(strips(write, **UNSEEN_BEND))[0].standing == "in doubt"
    twice = strips(write, visits=2)
    assert [each.standing for each in assumptions_of(twice)[1:3]] == ["not tested"] * 2


def test_one_vehicle_that_lately_wears_three_times_as_fast_goes_on_at_that_pace():
    chance, rows = np.random.default_rng(5), []
    for vehicle in range(12):
        steps = [0.5 * (3 if vehicle == 0 and visit > 6 else 1) for visit in range(10)]
        values = 32 - np.cumsum(steps) + chance.normal(0, 0.05, 10)
        rows += [(str(vehicle), 5000 * (visit + 1), value) for visit, value in enumerate(values)]
    (measure,) = analyse(
        Measurements.of(*zip(*rows, strict=True), unit="km"), Limits(limit=21)
    ).measures.values()
    safe = {part.asset: part.use + part.remaining.lower for part in measure.parts}
    # It stands at 24 mm after 50,000 km, and so reaches 21 mm at 60,000 km. The others do at 110,000 km.
    assert 55_000 < safe.pop("0") <= 60_000
    assert all(60_000 < end <= 110_000 for end in safe.values())
