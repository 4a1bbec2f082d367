"""The review of 5,000 tasks against 500,000 entries of work, in the window."""

import tempfile
import time
from collections import Counter
from datetime import timedelta
from pathlib import Path

import numpy as np

from depotrcm.base.clock import today
from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import Vehicle, entry_count, package_scope, put_vehicles, record_work
from depotrcm.project.importing.faults import import_book
from depotrcm.project.operations.checks import AcceptedRates, put_accepted_rates
from depotrcm.project.programme import in_force, put_items
from depotrcm.project.storage import Project, Snapshot
from depotrcm.records.faults import ImportOptions
from depotrcm.records.work import Finding, Work
from depotrcm.tables import pasted_book
from measuring import Row, stall
from support.driver import fresh_window
from support.worksheets import answered, item_with, judged

ITEMS, VEHICLES, WEEKS, FAILURES = 1000, 1000, 500, 10_000
STEPS = (5000, 10_000, 20_000, 60_000, 120_000)


def worksheet():
    def item(number):
        tasks = [judged(assigned={"km": km}, hours=0.2) for km in STEPS]
        mode = answered("y--nynnn", tasks=tasks, name="Fails", effect="It stops", design="acceptable-damage")
        return item_with(mode, name=f"Part {number}", number=10 * number + 10)

    return put_items(map(item, range(ITEMS)), "")


def fault_book(random, start):
    days = random.integers(1, 7 * WEEKS, FAILURES)
    rows = (
        f"{start + timedelta(int(day))};{7000 + random.integers(VEHICLES)};Part {place % ITEMS};Failure;Fails"
        for place, day in enumerate(days)
    )
    return pasted_book("\n".join(["Date;Vehicle;Component;Event;Failure mode", *rows]))


def store(path):
    """Store a visit a week of each vehicle, one in ten of which finds a defect."""
    random, start = np.random.default_rng(5), today() - timedelta(7 * WEEKS)
    names, empty = [str(7000 + number) for number in range(VEHICLES)], Snapshot({})
    edit = worksheet().include(put_accepted_rates(empty, AcceptedRates(safety_by_km=0.006)))
    edit.include(put_vehicles(empty, [Vehicle(name=name) for name in names]))
    snapshot = empty.after(edit.changes)
    edition = in_force(snapshot)
    scopes = {
        package.interval.km // 5000: package_scope(edition, package) for package in edition.packages.values()
    }
    weekly, works = [scopes[max(n for n in scopes if week % n == 0)] for week in range(WEEKS)], []
    for name in names:
        for week, (scope, draw) in enumerate(zip(weekly, random.random(WEEKS).tolist(), strict=True)):
            task = scope.tasks[int(10 * draw * len(scope.tasks))] if draw < 0.1 else None
            found = (Finding(task=task, outcome="defect found"),) if task else ()
            works.append(
                Work(
                    name,
                    start + timedelta(7 * week),
                    4700.0 * week + 300 * draw,
                    scope,
                    "nothing found",
                    found,
                )
            )
    edit.include(record_work(snapshot, works))
    edit.include(
        import_book(snapshot, fault_book(random, start), ImportOptions(records_from=start), Progress())
    )
    Project.create(path, edit).close()


def measure(clock=time.perf_counter):
    with tempfile.TemporaryDirectory() as name:
        store(path := Path(name) / "large.depot")
        user = fresh_window(Path(name))
        user.window.open_file(path)
        user.settle(600)
        tab, start = user.tab("programme"), time.process_time()
        found = {"the review": stall(user, lambda: tab.page("Review"), clock)}
        seconds, page = time.process_time() - start, tab.page("Review")
        found["choosing a task"] = stall(user, lambda: page.table.choose_row(2500), clock)
        found["sorting"] = stall(
            user,
            lambda: page.table.sortByColumn(7, page.table.horizontalHeader().sortIndicatorOrder()),
            clock,
        )
        found["the failures"] = stall(user, lambda: page.pages.setCurrentIndex(1), clock)
        verdicts = Counter(each.opinion.verdict for each in page.review.advice)
        assert all(each.record.study.inspections for each in page.review.advice)
        size = f"{verdicts.total():,} tasks against {entry_count(user.workspace.snapshot):,} entries"
        user.window.close()
    detail = "; ".join(f"{step} {ms:.0f} ms" for step, ms in found.items())
    yield Row(
        f"Review of {size}: worst stall, against 100 ms", max(found.values()) / 100, at_most=1,
        detail=f"{detail}; {seconds:.0f} s in the background",
    )  # fmt: skip
