"""Rows that are not understood. They earn no credit, and wait in the project until someone answers."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from depotrcm.base import clock
from depotrcm.base.authors import author
from depotrcm.base.inputs import Frozen
from depotrcm.project.history.books import BOOK_FACTS, BOOKS, MEASUREMENT_SHELF, SHEET_FACTS, SHEETS
from depotrcm.project.history.fleet.answers import NOT_OURS, WORK_ANSWERS, answer_to
from depotrcm.project.history.fleet.pages import Struck
from depotrcm.project.history.fleet.register import VEHICLES, vehicles
from depotrcm.project.storage import Collection, Edit, Snapshot, derived
from depotrcm.records.facts import Stamp
from depotrcm.records.work import Doubt, Scope, Statement
from depotrcm.tables import key_of, natural_order


class Claim(NamedTuple):
    """What one row says was done, before it is weighed. It is stored by place, so new fields go at the end.

    `work` is the name as written, and `scope` what that stood for; a reading has neither. With a `task`, the row is
    about that task of the scope only. `positions` are as written, unless they were `printed` on a job card; a
    finding then belongs to one only if it is `in_a_box`.
    """

    vehicle: str
    date: datetime.date
    odometer: float | None = None
    work: str = ""
    scope: Scope | None = None
    task: str = ""
    positions: tuple[str, ...] = ()
    statements: tuple[Statement, ...] = ()
    reading: float | None = None
    by: str = ""
    note: str = ""
    source: str = ""
    sheet: str = ""
    row: int = 0
    printed: bool = False
    in_a_box: bool = False

    @property
    def identity(self) -> tuple[object, ...]:
        """What a later copy of the row has in common with it."""
        work = self.task or (self.scope and (self.scope.package or self.scope.tasks))
        return key_of(self.vehicle), self.date, work, tuple(map(key_of, self.positions))


class StoredWaiting(Frozen):
    """It is keyed by its id. Many rows share a `scope`, so the claim's is kept apart, under that key.

    A row that was `dismissed` is kept, so that importing it again does not bring it back.
    """

    claim: Claim
    scope: str
    doubts: tuple[Doubt, ...]
    stamp: Stamp
    dismissed: Struck | None = None


WAITING = Collection("waiting_rows", StoredWaiting)
WAITING_SCOPES = Collection("waiting_scopes", Scope)
UNKNOWN_VEHICLE_SOURCES = (WAITING, WORK_ANSWERS, VEHICLES, BOOKS, BOOK_FACTS, SHEETS, SHEET_FACTS)


@dataclass(frozen=True, slots=True)
class WaitingRow:
    id: str
    claim: Claim
    doubts: tuple[Doubt, ...]
    stamp: Stamp

    @property
    def vehicle(self) -> str:
        return self.claim.vehicle

    @property
    def date(self) -> datetime.date:
        return self.claim.date

    @property
    def work(self) -> str:
        return self.claim.work or "Odometer reading"

    @property
    def tasks(self) -> tuple[str, ...]:
        """The ids of the tasks that it would credit."""
        if self.claim.task:
            return (self.claim.task,)
        return self.claim.scope.tasks if self.claim.scope else ()

    @property
    def reason(self) -> str:
        return " ".join(doubt.reason for doubt in self.doubts)

    @property
    def may_be_a_defect(self) -> bool:
        return any(doubt.may_be_a_defect for doubt in self.doubts)


def _claim(snapshot: Snapshot, stored: StoredWaiting) -> Claim:
    return (
        stored.claim._replace(scope=snapshot[WAITING_SCOPES][stored.scope]) if stored.scope else stored.claim
    )


@derived(WAITING, WAITING_SCOPES)
def waiting_rows(snapshot: Snapshot) -> Sequence[WaitingRow]:
    """Return the rows that wait for an answer, by vehicle and oldest first."""
    found = [
        WaitingRow(key, _claim(snapshot, stored), stored.doubts, stored.stamp)
        for key, stored in snapshot[WAITING].items()
        if not stored.dismissed
    ]
    return sorted(found, key=lambda row: (natural_order(row.vehicle), row.date, row.claim.row, row.id))


def put_waiting(
    snapshot: Snapshot, doubted: Iterable[tuple[Claim, tuple[Doubt, ...]]], is_retold: Callable[[Claim], bool]
) -> Edit:
    """Return the edit after which the `doubted` rows wait, each once.

    A stored row that `is_retold` by these or by other rows, and is not among them as it was, is settled.
    """
    edit, stamp = Edit("Keep the waiting rows"), Stamp.now()
    stored, earlier = snapshot[WAITING], defaultdict(list)
    for key, row in stored.items():
        if is_retold(claim := _claim(snapshot, row)):
            earlier[claim.identity, claim.statements].append(key)
    seen = set()
    for serial, (claim, doubts) in enumerate(doubted):
        if (said := (claim.identity, claim.statements, claim.odometer, claim.reading)) in seen:
            continue
        seen.add(said)
        scope = claim.scope.key if claim.scope else ""
        if (
            claim.scope
            and scope not in snapshot[WAITING_SCOPES]
            and (WAITING_SCOPES.name, scope) not in edit.changes
        ):
            edit.put(WAITING_SCOPES, scope, claim.scope)
        new = StoredWaiting(claim=claim._replace(scope=None), scope=scope, doubts=doubts, stamp=stamp)
        if copies := earlier.get((claim.identity, claim.statements)):
            old = stored[key := copies.pop(0)]
            in_its_place = new.claim._replace(
                source=old.claim.source, sheet=old.claim.sheet, row=old.claim.row
            )
            if not old.dismissed and (in_its_place, doubts) != (old.claim, old.doubts):
                edit.put(WAITING, key, new.but(stamp=old.stamp))
        else:
            edit.put(WAITING, stamp.fact_id(serial), new)
    for key in (key for keys in earlier.values() for key in keys if not stored[key].dismissed):
        edit.delete(WAITING, key)
    return edit


def dismiss_rows(snapshot: Snapshot, ids: Iterable[str]) -> Edit:
    """Return the edit after which some rows no longer wait. They earn no credit."""
    edit = Edit("Dismiss waiting rows")
    dismissed = Struck(on=clock.today(), reason="It was dismissed.", by=author())
    for key in ids:
        edit.put(WAITING, key, snapshot[WAITING][key].but(dismissed=dismissed))
    return edit


@derived(SHEETS, SHEET_FACTS)
def measured_vehicles(snapshot: Snapshot) -> list[str]:
    sheets = MEASUREMENT_SHELF.facts_by_book(snapshot).values()
    assets = (facts.tables["readings"]["asset"] for facts in sheets)
    return [name for names in assets for name in names.counts(names.codes > 0)]


@derived(*UNKNOWN_VEHICLE_SOURCES)
def unknown_vehicles(snapshot: Snapshot) -> list[str]:
    """Return the names that work, readings or measurements have and the fleet lacks, until each is answered for."""
    fleet = vehicles(snapshot)
    waiting = (row.claim.vehicle for row in snapshot[WAITING].values() if not row.dismissed)
    # One that was taken off the list by hand is known.
    measured = (
        name
        for name in measured_vehicles(snapshot)
        if key_of(name) not in snapshot[VEHICLES] and answer_to(snapshot, "vehicle", name) != NOT_OURS
    )
    names = {key_of(name): name for name in (*measured, *waiting) if key_of(name) not in fleet}
    return sorted(names.values(), key=natural_order)
