"""A project of 1,000,000 facts: opening it, typing a fault into it, and its cost against one of 100,000."""

import subprocess
import sys
import tempfile
import time
import tracemalloc
from datetime import timedelta
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd

from depotrcm.base.clock import today
from depotrcm.base.progress import Progress
from depotrcm.life import FitOptions
from depotrcm.project.history.fleet import typed_faults
from depotrcm.project.importing import importers
from depotrcm.project.models.fits import Selection, adopt_sample, sample_of
from depotrcm.project.operations.due import due_list
from depotrcm.project.storage import Project
from depotrcm.records import ImportOptions
from depotrcm.tables import read_book
from measuring import Row, stall
from support.driver import fresh_window
from support.fleet_record import programme
from support.projects import example_contents

VEHICLES, PARTS, POSITIONS, DAYS, RUNS = 600, 40, 4, 3650, 3


def write_book(path, rows):
    """Each row is a failure with its odometer, so it gives two facts."""
    chance = np.random.default_rng(1)
    slots = VEHICLES * PARTS * POSITIONS
    when = np.sort(chance.choice(slots * (DAYS // 10), rows, replace=False))
    day, slot = 10 * (when // slots) + when % 7, when % slots
    vehicle = slot % VEHICLES
    table = {
        "Date": np.datetime64(today()) - DAYS - 30 + day,
        "Vehicle": 7000 + vehicle,
        "Component": np.array([f"Part {number}" for number in range(PARTS)])[slot // VEHICLES % PARTS],
        "Position": 1 + slot // (VEHICLES * PARTS),
        "Event": "Failure",
        "Odometer km": 100 + (120 + vehicle % 60) * day,
    }
    pd.DataFrame(table).to_csv(path, index=False)


def import_it(book, path):
    path.unlink(missing_ok=True)
    with Project.create(path, programme(brakes=5000, doors=20_000)) as project:
        planned = importers()["faults"].plan(
            project.snapshot, read_book(book), ImportOptions(), Progress(), None
        )
        project.apply(planned.edit)


def open_it(path):
    with Project.open(path) as project:
        assert len(due_list(project.snapshot).jobs) == 2 * VEHICLES


def seconds(work):
    times = []
    for _ in range(RUNS):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)


def megabytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return peak


def costs(folder, facts):
    book, path = folder / "faults.csv", folder / f"{facts}.depot"
    write_book(book, facts // 2)
    importing, opening = partial(import_it, book, path), partial(open_it, path)
    return {
        "time to import them": seconds(importing),
        "time to open to the due list": seconds(opening),
        "peak memory to import them": megabytes(importing),
        "peak memory to open to the due list": megabytes(opening),
    }


def typing_stalls(folder, path):
    """Return the median of the worst stalls from opening the dialog to the last table shown, from each tab."""
    with Project.open(path) as project:
        sample = sample_of(project.snapshot, Selection(component="Part 1"))
        project.apply(adopt_sample(sample, sample.fitted(FitOptions(), Progress()).fit))
    user = fresh_window(folder)
    user.window.open_file(path)
    user.settle()
    faults, pane = user.tab("faults"), user.tab("fleet").due.vehicle
    ways = {
        "faults": (faults.enter_button, lambda: faults.entry_dialog),
        "fleet": (pane.fault_button, lambda: pane.dialog),
    }
    found = {}
    for name, (button, dialog) in ways.items():
        user.tab(name)
        stalls = []
        for run in range(RUNS):
            opening = stall(user, button.click)
            values = {"vehicle": "7001", "component": "Part 1", "position": "1", "remedy": "replaced"}
            values |= {
                "happened": f"Fault {name} {run}",
                "date": today() - timedelta(400 + 50 * run + len(name) * 7),
            }
            for key, value in values.items():
                dialog().fields[key].set_value(value)
            stalls.append(max(opening, stall(user, dialog().accept_button.click)))
        found[name] = median(stalls)
    assert len(typed_faults(user.workspace.snapshot)) == 2 * RUNS
    user.window.close()
    return found


def due_command(folder):
    path = folder / "tram.depot"
    Project.create(path, example_contents("tram")).close()
    commands = (["-c", "import pandas, pydantic"], ["-m", "depotrcm_app", "due", str(path)])
    times = [[], []]
    for _ in range(7):
        for own, command in zip(times, commands, strict=True):
            start = time.perf_counter()
            subprocess.run([sys.executable, *command], capture_output=True, check=True)
            own.append(time.perf_counter() - start)
    bare, due = map(median, times)
    what = "`depotrcm due` on the tram example, against importing pandas and pydantic"
    return Row(what, due / bare, at_most=2, detail=f"{due:.2f} s, {bare:.2f} s")


def measure():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield due_command(folder)
        small, large = costs(folder, 100_000), costs(folder, 1_000_000)
        importing, opening = list(large.values())[:2]
        what = "1,000,000 facts: opening to the due list, against importing them"
        yield Row(what, opening / importing, at_most=0.2, detail=f"{opening:.2f} s, {importing:.2f} s")
        for what, cost in large.items():
            unit = "s" if what.startswith("time") else "MB"
            detail = f"{cost:.2f} {unit}, {small[what]:.2f} {unit}"
            yield Row(
                f"1,000,000 facts against 100,000: {what}", cost / small[what], at_most=12, detail=detail
            )
        stalls = typing_stalls(folder, folder / "1000000.depot")
    detail = f"from Fault data {stalls['faults']:.0f} ms; from Fleet {stalls['fleet']:.0f} ms"
    yield Row(
        "Typing a fault into 1,000,000 facts: worst stall, against 100 ms",
        max(stalls.values()) / 100,
        at_most=1,
        detail=detail,
    )
