"""A year of a depot's doings in a random order, beside a plain account of what was done and read."""

import copy
import random
from dataclasses import dataclass, field
from datetime import date, timedelta

import pytest

from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import Vehicle, logbooks, put_vehicles, strike_out
from depotrcm.project.importing import importers
from depotrcm.project.operations.due import due_list, record_typed
from depotrcm.project.programme import packages
from depotrcm.project.storage import Project
from depotrcm.records.work import WorkOptions
from depotrcm.tables import pasted_book
from support.fleet_record import on_day, programme

START, NAMES = date(2026, 1, 1), ["7001", "7002", "7003", "7004"]


@dataclass
class Account:
    """Days count from START. `done` holds (vehicle, day, tasks), and `read` (vehicle, day, km)."""

    intervals: dict
    done: list = field(default_factory=list)
    read: list = field(default_factory=list)
    withdrawn: set = field(default_factory=set)

    def distance(self, vehicle, day):
        points = sorted({(when, km) for name, when, km in self.read if name == vehicle})

        def between(when):
            before, after = max(p for p in points if p[0] <= when), min(p for p in points if p[0] >= when)
            return before[1] + (after[1] - before[1]) * (when - before[0]) / max(after[0] - before[0], 1)

        last_day, last_km = points[-1]
        starts = (max(last_day - span, points[0][0]) for span in (30, 365))
        daily = max((last_km - between(start)) / (last_day - start) for start in starts)
        return between(day) if day <= last_day else last_km + daily * (day - last_day)

    def job(self, vehicle, package, today):
        """Return the state and the km left."""
        lasts = [
            max(
                (day for name, day, tasks in self.done if name == vehicle and entry.task.id in tasks),
                default=None,
            )
            for entry in package.tasks
        ]
        known = [day for day in lasts if day is not None]
        if not known:
            return "unknown", None

        def left(on):
            km = (
                package.km - self.distance(vehicle, on) + self.distance(vehicle, min(known))
                if package.km
                else None
            )
            return km, package.days - (on - min(known)) if package.days else None

        def passed(on):
            return any(value is not None and value < -1e-6 for value in left(on))

        if not passed(today) and None in lasts:
            return "unknown", None
        return "overdue" if passed(today) else "due soon" if passed(today + 15) else "in date", left(today)[0]


class Year:
    def __init__(self, path, seed):
        self.random, self.today, self.used = random.Random(seed), 0, set()
        self.account, self.before = (
            Account({"brakes": 5000, "doors": 10_000, "axles": 20_000, "law": -90}),
            [],
        )
        self.true = {name: {-40: 0, -1: 4000, 0: 4100} for name in NAMES}
        self.project = Project.create(path, self._programme())
        self.project.apply(put_vehicles(self.project.snapshot, [Vehicle(name=name) for name in NAMES]))
        self.account.read = [(name, day, km) for name in NAMES for day, km in self.true[name].items()]
        self._import(
            "readings",
            "Vehicle;Date;Odometer",
            [f"{n};{self.date(d)};{km}" for n, d, km in self.account.read],
        )
        self.before.clear()

    def date(self, day):
        return START + timedelta(day)

    def run_on(self, days):
        for day in range(self.today + 1, self.today + days + 1):
            for own in self.true.values():
                own[day] = own[day - 1] + self.random.randint(0, 320)
        self.today += days

    def _programme(self):
        tasks = self.account.intervals.items()
        return programme(**{name: {"assigned": {"km": n} if n > 0 else {"days": -n}} for name, n in tasks})

    def _apply(self, edit, account=None):
        snapshot = self.project.snapshot
        self.project.apply(edit)
        if self.project.snapshot is not snapshot:
            self.before.append(account)

    def _import(self, kind, header, rows, account=None):
        book = pasted_book("\n".join([header, *rows]))
        planned = importers()[kind].plan(self.project.snapshot, book, WorkOptions(), Progress(), None)
        self._apply(planned.edit, account)
        return planned

    def _visit(self, read):
        """Note a visit on a day when the vehicle had none, and return its vehicle, package, date and odometer."""
        name = self.random.choice(sorted(set(NAMES) - self.account.withdrawn))
        day, listed = self.random.randint(max(self.today - 6, 0), self.today), packages(self.project.snapshot)
        if (name, day) in self.used:
            return None
        self.used.add((name, day))
        package = self.random.choice(listed)
        tasks = {e.task.id for p in listed if p.name in (package.name, *package.includes) for e in p.tasks}
        self.account.done.append((name, day, tasks))
        self.account.read += [(name, day, self.true[name][day])] * read
        return name, package.name, self.date(day), self.true[name][day] if read else None

    def type_a_visit(self, old):
        if visit := self._visit(self.random.random() < 0.7):
            row = dict(zip(("vehicle", "work", "date", "odometer"), visit, strict=True))
            self._apply(record_typed(self.project.snapshot, {0: row}).edit, old)

    def import_work(self, old):
        visits = filter(None, (self._visit(self.random.random() < 0.8) for _ in range(4)))
        rows = [f"{name};{package};{day:%d.%m.%Y};{km or ''}" for name, package, day, km in visits]
        name, now = self.random.choice(NAMES), self.date(self.today)
        wrong = [
            f"9999;A;{now};1",
            f"{name};Z;{now};",
            f"{name};A;{now + timedelta(400)};",
            f"{name};A;{now};3500",
        ]
        planned = self._import("work", "Vehicle;Package;Date;Odometer km", [*rows, *wrong], old)
        assert len(planned.set_aside) == len(wrong)
        assert not self._import("work", "Vehicle;Package;Date;Odometer km", [*wrong, *rows]).edit.changes

    def import_readings(self, old):
        read = [
            (name, self.today, self.true[name][self.today]) for name in NAMES if name not in old.withdrawn
        ]
        self.account.read += read
        self._import(
            "readings", "Vehicle;Date;Odometer", [f"{n};{self.date(d)};{km}" for n, d, km in read], old
        )

    def change_an_interval(self, old):
        task = self.random.choice(["brakes", "doors", "axles", f"task{self.today}"])
        self.account.intervals[task] = self.random.choice([2500, 5000, 10_000, 15_000, 20_000])
        self._apply(self._programme(), old)

    def withdraw(self, old):
        if len(old.withdrawn) < 2 and self.random.random() < 0.3:
            self.account.withdrawn.add(name := self.random.choice(sorted(set(NAMES) - old.withdrawn)))
            self._apply(
                put_vehicles(self.project.snapshot, [Vehicle(name=name, withdrawn=self.date(self.today))]),
                old,
            )

    def strike_out(self, old):
        entries = [e for book in logbooks(self.project.snapshot).values() for e in book.history()]
        if unread := [e for e in entries if e.work.odometer is None and not e.struck]:
            entry = self.random.choice(unread)
            gone = entry.work.vehicle, (entry.work.date - START).days
            self.account.done = [done for done in self.account.done if done[:2] != gone]
            self._apply(strike_out(self.project.snapshot, [entry.place], "Not done after all"), old)

    def undo(self, _):
        if self.before:
            self.project.undo()
            self.account = self.before.pop()

    def reopen(self, _):
        self.project.close()
        self.project, self.before = Project.open(self.project.path), []

    def check(self):
        snapshot, account = self.project.snapshot, self.account
        kept = [
            (book.name, (entry.work.date - START).days, sorted(entry.work.scope.tasks))
            for book in logbooks(snapshot).values()
            for entry in book.history()
            if entry.work.scope and not entry.struck
        ]
        assert sorted(kept) == sorted((name, day, sorted(tasks)) for name, day, tasks in account.done)
        due = due_list(snapshot)
        expected = {
            (name, package.name): account.job(name, package, self.today)
            for name in set(NAMES) - account.withdrawn
            for package in packages(snapshot)
        }
        assert {(job.vehicle, job.package): (job.state, job.km_left) for job in due.jobs} == {
            place: (state, km if km is None else pytest.approx(km, abs=0.01))
            for place, (state, km) in expected.items()
        }
        assert due.entries == len(account.done)
        assert ("Nothing overdue" in due.headline) == all(
            s in ("in date", "due soon") for s, _ in expected.values()
        )
        return {state for state, _ in expected.values()}


@pytest.mark.parametrize("seed", [2, 3])
def test_no_entry_is_lost_and_the_due_list_follows_the_odometers(seed, tmp_path):
    with on_day(START):
        year, seen = Year(tmp_path / "year.depot", seed), set()
    steps = [year.type_a_visit, year.import_work] * 3 + [year.import_readings, year.undo] * 2
    steps += [year.change_an_interval, year.withdraw, year.strike_out, year.reopen]
    try:
        while year.today < 365:
            year.run_on(year.random.randint(0, 7))
            with on_day(year.date(year.today)):
                year.random.choice(steps)(copy.deepcopy(year.account))
                seen |= year.check()
    finally:
        year.project.close()
    assert seen == {"overdue", "due soon", "in date", "unknown"}
