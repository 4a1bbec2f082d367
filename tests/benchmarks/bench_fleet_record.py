"""The Fleet tab with 600 vehicles and ten years of weekly visits, and the cost of that against one year's."""

import os
import shutil
import tempfile
import time
import tracemalloc
from datetime import timedelta
from functools import partial
from pathlib import Path

from depotrcm.base.clock import today
from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import Vehicle, entry_count, package_scope, put_vehicles, record_work
from depotrcm.project.importing import importers
from depotrcm.project.operations.due import Job, compliance, due_list
from depotrcm.project.programme import in_force
from depotrcm.project.storage import Project, Snapshot
from depotrcm.records.work import Work
from depotrcm.tables import pasted_book
from depotrcm_app.fleet.due_page import DEFECTS as DEFECTS_PAGE, JOBS
from measuring import Row, stall
from support.driver import fresh_window
from support.fleet_record import programme

VEHICLES, DEFECTS, RUNS = 600, 2_000, 5


def store(path, years):
    """Store a fleet that runs 4,000 km a week, and return the seconds that recording its visits took."""
    names = [str(7000 + number) for number in range(VEHICLES)]
    edit = programme(brakes=5000, doors=20_000, axles=60_000, motors=240_000, law={"assigned": {"days": 365}})
    edit.include(put_vehicles(Snapshot({}), [Vehicle(name=name) for name in names]))
    snapshot = Snapshot({}).after(edit.changes)
    scopes = {name: package_scope(in_force(snapshot), p) for name, p in in_force(snapshot).packages.items()}
    works = []
    for number, name in enumerate(names):
        for week in range(52 * years):
            day = today() - timedelta(7 * (52 * years - week) - number % 7)
            due = [
                letter for letter, weeks in (("D", 60), ("C", 15), ("B", 5), ("A", 1)) if week % weeks == 0
            ]
            done = [due[0], *["E"] * (week % 52 == 0)]
            works += [Work(name, day, 4000.0 * week, scopes[letter], "nothing found") for letter in done]
    start = time.process_time()
    Project.create(path, edit.include(record_work(snapshot, works))).close()
    return time.process_time() - start


def work_out(path):
    start = time.process_time()
    with Project.open(path) as project:
        due_list(project.snapshot)
        compliance(project.snapshot)
    return time.process_time() - start


def cost(path, years):
    recording, reading = store(path, years), min(work_out(path) for _ in range(2))
    tracemalloc.start()
    work_out(path)
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return recording, reading, megabytes


def add_defects(path):
    """Half are deferred, by a day and a distance, and the rest are to assess or stop their vehicles."""
    rows = ["Vehicle\tFound\tItem\tDefect\tDecision\tUntil\tUntil km"]
    for number in range(DEFECTS):
        decision = ["\t\t", "Stop\t\t", *[f"Defer\t{today() + timedelta(30)}\t3000000"] * 2][number % 4]
        found = today() - timedelta(number % 20)
        rows.append(
            f"{7000 + number % VEHICLES}\t{found}\tDoor\tIt sticks in place number {number}\t{decision}"
        )
    with Project.open(path) as project:
        book, importer = pasted_book("\n".join(rows)), importers()["defects"]
        project.apply(importer.plan(project.snapshot, book, importer.kind.options(), Progress(), None).edit)
        assert len(due_list(project.snapshot).defects) == DEFECTS


def stalls(folder, stored):
    folder.mkdir()
    path = Path(shutil.copy(stored, folder))
    # The first change of a day also makes the daily backup.
    os.utime(path, (time.time() - 86_400,) * 2)
    user = fresh_window(folder)
    user.window.open_file(path)
    user.settle()
    found = {"opening the tab": stall(user, lambda: user.tab("fleet"))}
    tab, entries = user.tab("fleet"), entry_count(user.workspace.snapshot)
    found["deciding"] = decide_on_a_defect(user, tab)
    found["turning to the jobs"] = stall(user, lambda: tab.pages.setCurrentIndex(JOBS))
    for turn in ("the first visit", "the next visit"):
        visit = next(row for row, job in enumerate(tab.contents.due.pressing) if isinstance(job, Job))
        found[f"choosing {turn}"] = stall(user, partial(tab.due.pressing.choose_row, visit))
        found[f"the dialog for {turn}"] = stall(user, tab.due.record_button.click)
        found[f"recording {turn}"] = stall(user, tab.dialog.accept_button.click)
    assert entry_count(user.workspace.snapshot) == entries + 2
    found["undo"] = stall(user, user.undo)
    user.tab("programme")
    found["changing tab"] = max(
        stall(user, lambda name=name: user.tab(name)) for name in ("fleet", "programme", "fleet")
    )
    user.window.close()
    return entries, found


def decide_on_a_defect(user, tab):
    steps = [stall(user, lambda: tab.pages.setCurrentIndex(DEFECTS_PAGE))]
    steps.append(stall(user, lambda: tab.due.defects.choose_row(0)))
    steps.append(stall(user, tab.due.decide_button.click))
    tab.dialog.fields["verdict"].set_value("stop")
    return max(*steps, stall(user, tab.dialog.accept_button.click))


def measure():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        one, ten = cost(folder / "one.depot", 1), cost(folder / "ten.depot", 10)
        add_defects(folder / "ten.depot")
        runs = [stalls(folder / f"run {run}", folder / "ten.depot") for run in range(RUNS)]
    entries, found = sorted(runs, key=lambda run: max(run[1].values()))[RUNS // 2]
    titles = (
        "time to record it",
        "time to open it and work out what is due and compliance",
        "peak memory for that",
    )
    for what, unit, small, big in zip(titles, ("s", "s", "MB"), one, ten, strict=True):
        detail = f"{big:.1f} {unit}, {small:.1f} {unit}"
        yield Row(
            f"Ten years of work on 600 vehicles against one: {what}", big / small, at_most=12, detail=detail
        )
    detail = "; ".join(f"{step} {ms:.0f} ms" for step, ms in found.items())
    yield Row(
        f"Fleet tab, {entries:,} entries and {DEFECTS:,} defects: worst stall, median of {RUNS}, against 100 ms",
        max(found.values()) / 100,
        at_most=1,
        detail=detail,
    )
