"""Whatever is imported, typed, corrected, undone or reopened, the lives are those that the facts plainly give."""

import shutil
import tempfile
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial
from itertools import pairwise
from pathlib import Path

from hypothesis import settings, strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from depotrcm.base.progress import Progress
from depotrcm.project.history.faults import strike_faults
from depotrcm.project.importing import importers
from depotrcm.project.importing.faults import correct_row, import_book
from depotrcm.project.programme import put_items
from depotrcm.project.storage import Project
from depotrcm.tables import Correction
from support.brush_depot import BrushDepot, fault_book, renewed_item

START, DAILY_KM, VEHICLES, POSITIONS = date(2025, 1, 1), 100, ("7001", "7002"), ("1", "2")
# Events of one source lie ten days apart. Those of another come on the same day, or up to five days later.
slots = st.tuples(
    st.sampled_from(VEHICLES), st.sampled_from(POSITIONS), st.integers(1, 8).map(lambda n: 10 * n)
)


def on(day):
    return (START + timedelta(day)).isoformat()


@dataclass(frozen=True)
class Told:
    """What the project has been told. Events are (vehicle, position, day)."""

    rows: tuple = ()
    left_out: frozenset = frozenset()
    book_ends: int = 0
    typed: tuple = ()
    renewals: frozenset = frozenset()
    complete_until: int = 0

    def lives(self):
        booked, until = set(self.rows) - self.left_out, max(self.book_ends, self.complete_until)
        found = []
        for vehicle in VEHICLES:
            for position in POSITIONS:
                failed = {day for own, place, day in booked if (own, place) == (vehicle, position)}
                typed = {day for _, (own, place, day) in self.typed if (own, place) == (vehicle, position)}
                failed |= {day for day in typed if not any(abs(day - other) <= 3 for other in failed)}
                renewed = {day for own, day in self.renewals if own == vehicle}
                renewed = {day for day in renewed if not any(0 <= day - other <= 3 for other in failed)}
                days = sorted({0, until, *(day for day in failed | renewed if day <= until)})
                found += [(vehicle, DAILY_KM * (end - start), end in failed) for start, end in pairwise(days)]
        return sorted(found)


class StoredDepot(BrushDepot):
    def __init__(self, path):
        self.project = Project.create(path, put_items([renewed_item(quantity=2)], ""))

    @property
    def snapshot(self):
        return self.project.snapshot

    def apply(self, edit):
        self.project.apply(edit)


class History(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp())
        self.depot, self.told, self.earlier = StoredDepot(self.folder / "depot.depot"), Told(), []
        self._import((("7001", "1", 2), ("7001", "2", 3), ("7002", "1", 4), ("7002", "2", 1)), 8)
        self.earlier.clear()

    def teardown(self):
        self.depot.project.close()
        shutil.rmtree(self.folder)

    def _step(self, act, **changes):
        lines = len(self.depot.project.history)
        act()
        if len(self.depot.project.history) > lines:
            self.earlier.append(self.told)
        self.told = replace(self.told, **changes)

    def _import(self, rows, ends):
        lines = [
            f"{on(day)},{vehicle},Brushes,{place},Failure,{DAILY_KM * day}" for vehicle, place, day in rows
        ]
        fleet = [f"{vehicle},{START},{DAILY_KM * ends},{on(ends)}" for vehicle in VEHICLES]
        book = fault_book(lines, fleet, {"Brushes": 2})
        options = importers()["faults"].options_for(self.depot.snapshot, book)
        edit = import_book(self.depot.snapshot, book, options, Progress())
        self._step(lambda: self.depot.apply(edit), rows=rows, book_ends=ends)

    @rule(new=st.lists(slots, max_size=3), backwards=st.booleans())
    def import_a_longer_copy(self, new, backwards):
        rows = tuple(dict.fromkeys((*self.told.rows, *new)))
        self._import(
            rows[::-1] if backwards else rows, max(self.told.book_ends, *(day + 8 for *_, day in rows))
        )

    @rule(place=st.integers(0, 30))
    def leave_a_row_out(self, place):
        row = self.told.rows[place % len(self.told.rows)]
        if row[2] >= 10:
            correction = Correction(sheet="Faults", row=2 + place % len(self.told.rows), leave_out=True)
            edit = correct_row(self.depot.snapshot, "book 0", correction, Progress())
            self._step(lambda: self.depot.apply(edit), left_out=self.told.left_out | {row})

    @rule(slot=slots, late=st.sampled_from([0, 2, 5]), odometer=st.booleans(), corrects=st.booleans())
    def type_a_fault(self, slot, late, odometer, corrects):
        vehicle, position, day = slot
        old = self.told.typed[-1][0] if corrects and self.told.typed else ""
        others = tuple(pair for pair in self.told.typed if pair[0] != old)
        if all((own, place, when - when % 10) != slot for _, (own, place, when) in others):
            km = DAILY_KM * (day + late) if odometer else None
            self.earlier.append(self.told)
            key = self.depot.fault(
                on(day + late), vehicle=vehicle, position=position, odometer=km, correcting=old
            )
            self.told = replace(self.told, typed=(*others, (key, (vehicle, position, day + late))))

    @precondition(lambda self: self.told.typed)
    @rule()
    def strike_a_fault_out(self):
        edit = strike_faults(self.depot.snapshot, [self.told.typed[0][0]], "Another tram")
        self._step(lambda: self.depot.apply(edit), typed=self.told.typed[1:])

    @rule(slot=slots, late=st.sampled_from([0, 2]))
    def record_a_renewal(self, slot, late):
        vehicle, _, day = slot
        if not {(vehicle, day), (vehicle, day + 2)} & self.told.renewals:
            act = partial(self.depot.did, "A", on(day + late), DAILY_KM * (day + late), vehicle)
            self._step(act, renewals=self.told.renewals | {(vehicle, day + late)})

    @rule(until=st.sampled_from([28, 58, 98]))
    def say_that_the_faults_are_complete(self, until):
        self._step(partial(self.depot.complete, on(1), on(until)), complete_until=until)

    @precondition(lambda self: self.earlier)
    @rule()
    def undo(self):
        self.depot.project.undo()
        self.told = self.earlier.pop()

    @rule()
    def reopen(self):
        self.depot.project.close()
        self.depot.project, self.earlier = Project.open(self.folder / "depot.depot"), []

    @invariant()
    def the_lives_are_those_worked_out_plainly(self):
        lives = [(vehicle, *life) for vehicle in VEHICLES for life in self.depot.lives(vehicle=vehicle)]
        assert sorted(lives) == self.told.lives()
        assert self.depot.component().failures == sum(failed for *_, failed in lives)


TestHistory = History.TestCase
TestHistory.settings = settings(max_examples=8, stateful_step_count=20)
