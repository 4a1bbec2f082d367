"""Whatever else is imported, corrected, issued or undone, a defect stays open until it is repaired or closed."""

import random
from contextlib import suppress
from datetime import timedelta

import pytest

from depotrcm.base.errors import InputError
from depotrcm.project.history.fleet import logbooks, strike_out
from depotrcm.project.operations.defects import record_repair
from depotrcm.project.operations.due import record_typed
from support.fleet_record import TODAY, Depot, on_day, programme

VEHICLES = ("7001", "7002")


class Walk:
    """`expected` is the test's own account of the open defects, each known by a word that only it has."""

    def __init__(self, seed):
        self.chance, self.depot = random.Random(seed), Depot(VEHICLES, brakes=5000, doors=20_000)
        self.expected, self.serial, self.earlier = {}, 0, []

    def place(self):
        return self.chance.choice(VEHICLES), TODAY - timedelta(self.chance.randrange(4))

    def word(self, vehicle):
        self.serial += 1
        self.expected[f"crack{self.serial}x"] = vehicle
        return f"crack{self.serial}x"

    def entry(self):
        entries = [each for book in logbooks(self.depot.snapshot).values() for each in book.history()]
        counting = [
            each for each in entries if each.work.scope and each.work.scope.package and not each.struck
        ]
        return self.chance.choice(counting) if counting else None

    def report(self):
        vehicle, day = self.place()
        self.depot.report(self.word(vehicle), day, vehicle)

    def find_one(self):
        vehicle, day = self.place()
        found = {
            "task": "doors",
            "position": str(self.serial),
            "result": "defect found",
            "note": self.word(vehicle),
        }
        self.depot.did("B", day, vehicle=vehicle, tasks=[found])

    def type_a_clean_check(self):
        vehicle, day = self.place()
        self.depot.did(self.chance.choice("AB"), day, vehicle=vehicle, result="nothing found")

    def import_work(self):
        vehicle, day = self.place()
        result = self.chance.choice(["OK", "", "Cancelled", "Not done"])
        self.depot.take(f"Vehicle\tPackage\tDate done\tResult\n{vehicle}\tA\t{day}\t{result}")

    def import_other_defects(self):
        vehicle, day = self.place()
        self.depot.take(f"Vehicle\tFound\tDefect\tClosed\n{vehicle}\t{day}\tA scratch\t{TODAY}", "defects")

    def correct(self):
        if entry := self.entry():
            vehicle, day = self.place()
            row = {"vehicle": vehicle, "work": "A", "date": day, "result": "nothing found"}
            self.depot.apply(record_typed(self.depot.snapshot, {0: row}, entry).edit)

    def strike(self):
        if entry := self.entry():
            self.depot.apply(strike_out(self.depot.snapshot, [entry.place], "A slip"))

    def revise(self):
        tasks = self.chance.choice([{"brakes": 5000, "doors": 20_000}, {"doors": 5000, "lamps": 20_000}])
        self.depot.apply(programme(**tasks))
        self.depot.issue("2026-01-01")

    def repair(self):
        if open_ones := self.depot.defects():
            defect = self.chance.choice(sorted(open_ones, key=lambda each: each.defect.text)).defect
            self.depot.apply(record_repair(self.depot.snapshot, defect.id, {"date": TODAY, "work": "Welded"}))
            self.expected = {
                word: vehicle for word, vehicle in self.expected.items() if word not in defect.text
            }

    def step(self):
        ways = [
            self.report,
            self.find_one,
            self.type_a_clean_check,
            self.import_work,
            self.import_other_defects,
        ]
        way = self.chance.choice([*ways, self.correct, self.strike, self.revise, self.repair, None])
        if way is None:
            if self.earlier:
                self.depot.snapshot, self.expected = self.earlier.pop()
            return
        before = self.depot.snapshot, dict(self.expected)
        with suppress(InputError):
            way()
            self.earlier.append(before)
            return
        self.depot.snapshot, self.expected = before


@pytest.mark.parametrize("seed", range(12))
def test_only_its_repair_closes_a_defect(seed):
    with on_day(TODAY):
        walk = Walk(seed)
        for _ in range(40):
            walk.step()
            due = walk.depot.due()
            listed = [(each.defect.vehicle, each.defect.text) for each in due.defects]
            for word, vehicle in walk.expected.items():
                assert any(vehicle == own and word in text for own, text in listed), word
                assert walk.depot.state(vehicle) not in ("fit", "restricted", "unknown")
