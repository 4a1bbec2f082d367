"""What is new to a page of the record: which entries are there already, and which correct one that is."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from depotrcm.base import clock
from depotrcm.project.history.fleet.pages import (
    Page,
    Struck,
)
from depotrcm.project.history.fleet.register import Vehicle
from depotrcm.project.storage import Edit
from depotrcm.records.facts import Stamp
from depotrcm.records.work import Scope, Work, corrected, disputes_a_defect, same_work, together
from depotrcm.tables import day_number

LEFT_ITS_SOURCE = "The file that it came from no longer has it."
"""An entry that was struck out for this reason is taken again if its row comes back."""
TYPED = "Typed"
_NO_ONE_FILE = ("", TYPED, "Pasted cells")
"""Two entries with one of these sources need not be two copies of one row."""


@dataclass(eq=False)
class Recording:
    """What recording some entries would do. Each is named by its place among those given.

    `known` ones were there already, and `corrected` ones add to or change what was there. The `disputing` ones call
    clean what the record has as a defect, and those that `stay_out` were struck out before. `replaced` has each
    reading that gave way to another of its day. `blamed` has the field that is wrong in each refused one.
    """

    edit: Edit
    added: list[int] = field(default_factory=list)
    corrected: list[int] = field(default_factory=list)
    known: list[int] = field(default_factory=list)
    refused: dict[int, str] = field(default_factory=dict)
    blamed: dict[int, str] = field(default_factory=dict)
    disputing: list[int] = field(default_factory=list)
    stay_out: list[int] = field(default_factory=list)
    replaced: list[Work] = field(default_factory=list)
    stamp: Stamp = field(default_factory=Stamp.now)


def may_replace(old: Work, reading: Work, vehicle: Vehicle) -> bool:
    """On the day on which an odometer is replaced, both dials may be read."""
    return old.scope is None and reading.date not in vehicle.odometer_replaced_on


class Manner(NamedTuple):
    imported: bool
    in_part: bool


class PageNews:
    """What some entries add to a page, and the ids of the rows that they supersede."""

    def __init__(
        self, page: Page, scopes: Mapping[str, Scope], vehicle: Vehicle, plan: Recording, manner: Manner
    ) -> None:
        self._page, self._scopes, self._vehicle = page, scopes, vehicle
        self._plan, self._manner = plan, manner
        self.added: dict[int, Work] = {}
        self.struck: dict[str, Struck] = {}

    def take(self, works: dict[int, Work]) -> None:
        wanted = {day_number(work.date) for work in works.values()}
        there: dict[date, dict[int, Work]] = defaultdict(dict)
        for row, day in enumerate(self._page.rows["day"].tolist()):
            if day in wanted:
                old = self._page.work(row, self._scopes)
                there[old.date][row] = old
        for index, work in works.items():
            if of_the_day := there.get(work.date):
                self._take_one(index, work, of_the_day, works.values())
            else:
                self.added[index] = work
                self._plan.added.append(index)

    def _counts(self, row: int) -> bool:
        return row not in self._page.struck and self._page.id_of(row) not in self.struck

    def _take_one(self, index: int, work: Work, of_the_day: dict[int, Work], batch: Iterable[Work]) -> None:
        plan = self._plan
        alike = {row: new for row, old in of_the_day.items() if (new := self._corrected(old, work))}
        counting = {row: new for row, new in alike.items() if self._counts(row)}
        if any(of_the_day[row].found_a_defect and new.found_a_defect for row, new in counting.items()):
            plan.disputing += [index for row in counting if disputes_a_defect(of_the_day[row], work)][:1]
        if any(new == of_the_day[row] for row, new in counting.items()):
            plan.known.append(index)
        elif any(self._stays_out(row, of_the_day[row], work, new) for row, new in alike.items()):
            plan.known.append(index)
            plan.stay_out += [] if counting else [index]
        elif counting:
            row, new = next(iter(counting.items()))
            self._supersede(row, work)
            self.added[index] = _with_origin(new, of_the_day[row], work)
            plan.corrected.append(index)
        else:
            mistyped = [] if work.scope else self._mistyped(work, of_the_day, batch)
            for row in mistyped:
                self._supersede(row, work)
                plan.replaced.append(of_the_day[row])
            self.added[index] = work
            (plan.corrected if mistyped else plan.added).append(index)

    def _mistyped(self, reading: Work, of_the_day: dict[int, Work], batch: Iterable[Work]) -> list[int]:
        """Return the readings of the day that a new one replaces. Those that came with it again stand."""
        rivals = [
            row
            for row, old in of_the_day.items()
            if self._counts(row) and may_replace(old, reading, self._vehicle)
        ]
        again = [work for work in batch if work.date == reading.date] if rivals else []
        return [row for row in rivals if not any(same_work(of_the_day[row], work) for work in again)]

    def _supersede(self, row: int, work: Work) -> None:
        reason = f"Corrected by {work.source or 'a later entry'}."
        struck = Struck(on=clock.today(), reason=reason, by=self._plan.stamp.by, source=work.source)
        self.struck[self._page.id_of(row)] = struck

    def _stays_out(self, row: int, old: Work, work: Work, new: Work) -> bool:
        """Tell whether an imported entry is one that was struck out, and so must not come back."""
        struck = self._page.struck.get(row)
        if not (struck and self._manner.imported) or struck.may_return or struck.reason == LEFT_ITS_SOURCE:
            return False
        if struck.source and struck.source == work.source:
            return False
        return new == old and (not (old.scope and work.scope) or old.scope.same_work(work.scope))

    def _corrected(self, old: Work, work: Work) -> Work | None:
        """Return what an entry becomes with a later account of its day, or None if that tells of other work."""
        first, later = old.scope, work.scope
        if not same_work(old, work):
            return None
        if not (first and later):
            return old
        imported, in_part = self._manner
        is_named_alike = imported and first.whole and later.whole and bool(first.package)
        if not (in_part or is_named_alike or first.is_part_of(later) or later.is_part_of(first)):
            return None
        is_a_new_copy = imported and not in_part and old.source == work.source
        if is_a_new_copy and later.tasks and not is_named_alike and not first.is_part_of(later):
            # Only the file that gave an entry can take tasks out of it by leaving them out.
            kept = (
                each for each in old.findings if each.task in later.done or each.outcome == "defect found"
            )
            old = old._replace(scope=later, findings=tuple(kept))
        return corrected(old, work, is_a_new_copy and work.source not in _NO_ONE_FILE, imported)


def _with_origin(new: Work, old: Work, later: Work) -> Work:
    """An entry passes to a later file only where that tells all of it. A defect stays with its first source."""
    tells_all = bool(old.scope and later.scope and old.scope.is_part_of(later.scope))
    if old.source == later.source or (tells_all and not old.found_a_defect):
        return new._replace(source=later.source, sheet=later.sheet, row=later.row)
    return new


def each_once(works: dict[int, Work], plan: Recording) -> dict[int, Work]:
    """Return the entries with those that tell of the same work joined."""
    found: dict[int, Work] = {}
    by_day: dict[date, list[int]] = defaultdict(list)
    for index, work in works.items():
        first = next((other for other in by_day[work.date] if same_work(found[other], work)), None)
        if first is None:
            found[index] = work
            by_day[work.date].append(index)
        else:
            found[first] = together(found[first], work)
            plan.known.append(index)
    return found
