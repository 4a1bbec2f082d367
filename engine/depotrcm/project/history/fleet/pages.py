"""How the record is stored: a page for each vehicle and year, to which rows are only ever added.

A visit then rewrites one small document, however long the record is.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from datetime import date, timedelta
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from depotrcm.base import figures
from depotrcm.base.inputs import Frozen
from depotrcm.project.storage import Collection, Snapshot, derived
from depotrcm.records.facts import Stamp
from depotrcm.records.work import OUTCOMES, Finding, Scope, Undone, Work
from depotrcm.tables import day_number

# Part of the file format. `day` counts from 1970, `stamp` is a place among the page's stamps, and `line` is the
# row's number on its sheet. Those from `scope` to `sheet` are places among the page's texts.
_ROW = np.dtype([
    ("day", "<i4"), ("km", "<f8"), ("outcome", "u1"),
    ("scope", "<u4"), ("by", "<u4"), ("note", "<u4"), ("source", "<u4"), ("sheet", "<u4"),
    ("line", "<u4"), ("stamp", "<u4"), ("serial", "<u4"),
])  # fmt: skip
_DAY_ZERO = date(1970, 1, 1)
_FARTHEST_DAYS = 200 * 365


def date_of(day: float) -> date:
    return _DAY_ZERO + timedelta(int(day))


def date_in_reach(day: float, seen_from: float) -> date | None:
    """Return a day as a date, unless it is unknown or centuries away, as for a vehicle that does not run."""
    return date_of(day) if abs(day - seen_from) < _FARTHEST_DAYS else None


class Struck(Frozen):
    """Why a row no longer counts. It is still there to be read.

    An import does not bring it back, unless it `may_return` or comes from the `source` that struck it out.
    """

    on: date
    reason: str
    by: str = ""
    source: str = ""
    may_return: bool = False

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.by, figures.day(self.on))))


class Page(Frozen):
    """`findings`, `undone` and `struck` are keyed by row."""

    vehicle: str
    packed: bytes = b""
    texts: tuple[str, ...] = ("",)
    stamps: tuple[Stamp, ...] = ()
    findings: dict[int, tuple[Finding, ...]] = Field(default_factory=dict)
    undone: dict[int, tuple[Undone, ...]] = Field(default_factory=dict)
    struck: dict[int, Struck] = Field(default_factory=dict)

    @property
    def rows(self) -> NDArray[Any]:
        return np.frombuffer(self.packed, _ROW)

    @cached_property
    def entries(self) -> int:
        """The number of rows that are work, and count."""
        return int(np.count_nonzero(np.delete(self.rows["scope"], list(self.struck))))

    def work(self, row: int, scopes: Mapping[str, Scope]) -> Work:
        day, km, outcome, *texts, line, _, _ = self.rows[row].tolist()
        scope, by, note, source, sheet = (self.texts[place] for place in texts)
        return Work(
            vehicle=self.vehicle,
            date=date_of(day),
            odometer=None if math.isnan(km) else km,
            scope=scopes[scope] if scope else None,
            outcome=OUTCOMES[outcome],
            findings=self.findings.get(row, ()),
            by=by,
            note=note,
            source=source,
            sheet=sheet,
            row=line,
            undone=self.undone.get(row, ()),
        )

    def stamp_of(self, row: int) -> Stamp:
        return self.stamps[int(self.rows["stamp"][row])]

    def id_of(self, row: int) -> str:
        return self.stamp_of(row).fact_id(int(self.rows["serial"][row]))

    def striking(self, struck: Mapping[str, Struck]) -> "Page":
        """Return the page with some entries, by id, struck out. One that already was keeps its first reason."""
        rows = {row: struck[key] for row in range(len(self.rows)) if (key := self.id_of(row)) in struck}
        return self.but(struck=rows | self.struck) if rows else self

    def extended(self, added: Mapping[int, Work], stamp: Stamp) -> "Page":
        """Return the page with more entries. They are keyed by their serial numbers under `stamp`."""
        places = {text: place for place, text in enumerate(self.texts)}
        rows = []
        for serial, work in added.items():
            texts = (work.scope.key if work.scope else "", work.by, work.note, work.source, work.sheet)
            km = math.nan if work.odometer is None else work.odometer
            codes = [places.setdefault(text, len(places)) for text in texts]
            outcome = OUTCOMES.index(work.outcome)
            rows.append((day_number(work.date), km, outcome, *codes, work.row, len(self.stamps), serial))
        numbered = list(enumerate(added.values(), len(self.rows)))
        return Page(
            vehicle=self.vehicle,
            packed=self.packed + np.array(rows, _ROW).tobytes(),
            texts=tuple(places),
            stamps=(*self.stamps, stamp),
            findings=self.findings | {row: work.findings for row, work in numbered if work.findings},
            undone=self.undone | {row: work.undone for row, work in numbered if work.undone},
            struck=self.struck,
        )


class EntryAddress(NamedTuple):
    """An entry's id, with the key of the page on which to find it."""

    page: str
    id: str


PAGES = Collection("work_pages", Page)
SCOPES = Collection("work_scopes", Scope)


def page_key(vehicle: str, year: int) -> str:
    """`vehicle` is the key of its name."""
    return f"{year:04}/{vehicle}"


@derived(PAGES)
def page_keys(snapshot: Snapshot) -> Mapping[str, list[str]]:
    """Return the keys of each vehicle's pages, oldest first."""
    found = defaultdict(list)
    for key in sorted(snapshot[PAGES]):
        found[key[5:]].append(key)
    return dict(found)


@derived(PAGES, SCOPES)
def entry_count(snapshot: Snapshot) -> int:
    """Count the entries of work. Bare readings, what has been struck out, and what did nothing are left out."""
    scopes, count = snapshot[SCOPES], 0
    for page in snapshot[PAGES].values():
        with_undone = (page.work(row, scopes).scope for row in page.undone if row not in page.struck)
        count += page.entries - sum(scope is not None and not scope.tasks for scope in with_undone)
    return count
