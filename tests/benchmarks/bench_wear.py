"""Whether remaining lives keep their word on simulated fleets, and how quickly they come."""

import tempfile
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from surpyval.degradation import DegradationAnalysis

from depotrcm.base.progress import Progress
from depotrcm.project.history.measurements import MeasureSettings, put_settings
from depotrcm.project.importing.measurements import plan_import
from depotrcm.project.storage import Snapshot
from depotrcm.records.measurements import MEASUREMENTS, MeasurementOptions, read_layout
from depotrcm.tables import find_layout, read_book
from depotrcm.wear import Limits, Measurements, analyse
from depotrcm.wear.model import plain_model
from measuring import Row, best_time, stall
from support.driver import fresh_window
from support.worn_fleets import LIMIT, POSITIONS, worn_fleet

SEEDS, LEAST_LEFT = range(7_000, 7_020), 5_000
FLEETS = {
    "skewed rates": {"skew": 0.45},
    "errors shared within a visit": {"by_visit": 0.2},
    "whole millimetres": {"step": 1},
    "bedding-in": {"bedding": 0.8},
    "all four": {"skew": 0.45, "by_visit": 0.2, "step": 1, "bedding": 0.8},
}


def outcomes(fleet):
    """Return the true, safe, likely and plain lives of the parts with some way to go, and the resets found."""
    (measure,) = analyse(fleet.measurements, Limits(limit=LIMIT)).measures.values()
    present, track = measure.present, measure.track
    paths = plain_model(measure.runs.lines).paths.take(measure.runs.run[present.reading])
    true = np.array([fleet.left[part.asset, part.position] for part in measure.parts])
    lives = np.array([true, *measure.left[:2], replace(present, paths=paths).left_to(measure.limit)[1]])
    found = {(track.asset[i], track.position[i], track.use[i]) for i in np.flatnonzero(measure.found.causes)}
    return lives[:, true >= LEAST_LEFT], (
        len(found & fleet.resets),
        len(fleet.resets),
        len(found - fleet.resets),
    )


def calibration():
    resets = np.zeros(3, int)
    for name, traits in FLEETS.items():
        lives, counts = zip(*(outcomes(worn_fleet(seed, **traits)) for seed in SEEDS), strict=True)
        true, safe, *likely = np.concatenate(lives, axis=1)
        ours, plain = (np.median(np.nan_to_num(np.abs(own / true - 1), nan=np.inf)) for own in likely)
        resets += np.sum(counts, axis=0) * ("step" not in traits)
        detail = f"{len(true):,} parts in {len(SEEDS)} fleets"
        yield Row(
            f"Wear, {name}: true life under the safe one", 100 * np.mean(true < safe), 2, 8, "%", detail
        )
        detail = f"{ours:.1%}, {plain:.1%}"
        yield Row(
            f"Wear, {name}: median error, against the plain model's", ours / plain, None, 1, "×", detail
        )
    detail = f"{resets[0]:,} of {resets[1]:,}, and {resets[2]} false"
    yield Row("Wear: resets found in readings to 0.1 mm", 100 * resets[0] / resets[1], 97, None, "%", detail)


def straight_runs(parts, seed=1):
    """Return the part, the km and the wear of ten readings of each part."""
    random, part = np.random.default_rng(seed), np.repeat(np.arange(parts), 10)
    km = np.tile(np.arange(1, 11) * 10_000.0, parts)
    wear = random.normal(0, 0.1, parts)[part] + random.lognormal(np.log(5e-5), 0.25, parts)[part] * km
    return part, km, np.round(wear + random.normal(0, 0.15, len(km)), 1)


def against_surpyval():
    part, km, wear = straight_runs(1_000)

    def ours():
        return analyse(Measurements.of(part, km, wear), Limits(limit=12)).due

    def theirs():
        model = DegradationAnalysis.fit(km / 1e4, wear, part, threshold=12, population_method="reml")
        return [model.predict_rul(km[own] / 1e4, wear[own]) for own in np.arange(len(km)).reshape(-1, 10)]

    fast, slow = best_time(ours, 5), best_time(theirs, 1)
    what = "Wear: 1,000 parts of 10 readings fitted and forecast, against surpyval with REML"
    yield Row(what, slow / fast, at_least=20, detail=f"{fast:.3f} s, {slow:.2f} s")


def large_sheet(folder, readings):
    part, km, wear = straight_runs(readings // 10)
    columns = {
        "Date": np.datetime64("2024-01-01") + (km // 200).astype(int), "Vehicle": part // 8, "Odometer km": km,
        "Position": np.array(POSITIONS)[part % 8], "Flange thickness mm": np.round(32 - wear, 1),
    }  # fmt: skip
    pd.DataFrame(columns).to_csv(path := folder / f"{readings}.csv", index=False)
    return read_book(path)


def cost(book):
    """Return the seconds and the megabytes from a sheet's cells to the list of parts."""

    def work():
        readings = read_layout(find_layout(MEASUREMENTS, book, MeasurementOptions()), False, Progress())
        return analyse(readings, Limits(limit=22)).due

    seconds = best_time(work, 2)
    tracemalloc.start()
    work()
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return seconds, megabytes


def window(folder, book):
    edit = plan_import(Snapshot({}), book, MeasurementOptions(), Progress()).edit
    user = fresh_window(folder)
    user.open(edit.include(put_settings("Flange thickness", MeasureSettings(limit=22))))
    page = user.tab("fits", measure="Flange thickness").wear
    steps = {
        "a new limit": lambda: page.settings.change(limit=23),
        "another part": lambda: page.parts.table.choose_row(500),
        "the rates": lambda: page.pages.setCurrentIndex(1),
        "the readings": lambda: user.tab("faults"),
    }
    worst, name = max((stall(user, step), name) for name, step in steps.items())
    user.window.close_project()
    user.window.close()
    yield Row("Wear: longest stall of the window with 1,000,000 readings", worst, None, 100, " ms", name)


def measure():
    yield from calibration()
    yield from against_surpyval()
    with tempfile.TemporaryDirectory() as name:
        usual, large = (large_sheet(Path(name), readings) for readings in (100_000, 1_000_000))
        for what, unit, small, big in zip(
            ("time", "peak memory"), ("s", "MB"), cost(usual), cost(large), strict=True
        ):
            detail = f"{big:.1f} {unit}, {small:.1f} {unit}"
            yield Row(
                f"Wear: {what} for 1,000,000 readings, against 100,000",
                big / small,
                at_most=12,
                detail=detail,
            )
        yield from window(Path(name), large)
