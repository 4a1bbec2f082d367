"""The defects that the history holds: checks that found one, and typed faults that were not put right.

An entry that was struck out or corrected still raises its defects, so that no correction can lose one.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain

import numpy as np

from depotrcm.project.history.fleet import FAULT_ENTRIES, PAGES, SCOPES, TYPED, FaultEntry, Page
from depotrcm.project.operations.defects.stored import Defect
from depotrcm.project.storage import Snapshot, derived
from depotrcm.rcm.remembering import per_value
from depotrcm.records.work import OUTCOMES, Scope, Work
from depotrcm.tables import key_of

_DEFECT = "defect found"
_WITHDRAWN = " (struck out since)"


@derived(PAGES, SCOPES)
def found_by_checks(snapshot: Snapshot) -> list[Defect]:
    found = []
    for page in snapshot[PAGES].values():
        remembered = _defects_on(page)
        if not remembered:
            remembered.append(_read_page(page, snapshot[SCOPES]))
        found += remembered[0]
    return found


@per_value
def _defects_on(_: Page) -> list[list[Defect]]:
    """The holder of a page's defects, so that a visit renews only its own page's."""
    return []


@per_value
def rows_with_defects(page: Page) -> list[int]:
    rows = set(np.flatnonzero(page.rows["outcome"] == OUTCOMES.index(_DEFECT)).tolist())
    for row, findings in page.findings.items():
        if any(finding.outcome == _DEFECT for finding in findings):
            rows.add(row)
    return sorted(rows)


def _read_page(page: Page, scopes: Mapping[str, Scope]) -> list[Defect]:
    """A finding that takes the place of a struck one, for the same day, task and position, is the same defect."""
    found: dict[str, Defect] = {}
    awaiting_correction: dict[tuple[object, ...], str] = {}
    for row in rows_with_defects(page):
        work, stamp = page.work(row, scopes), page.stamp_of(row)
        for defect in _defects_of(work, page.id_of(row), scopes):
            defect = replace(defect, batch=None if work.source == TYPED else stamp)
            subject = (defect.found, defect.check or defect.item, key_of(defect.position))
            if first_id := awaiting_correction.pop(subject, None):
                earlier = found[first_id]
                reworded_at = earlier.reworded_at if earlier.text == defect.text else stamp.at
                defect = replace(defect, id=first_id, reworded_at=reworded_at)
            if row in page.struck:
                awaiting_correction[subject] = defect.id
                defect = replace(defect, source=defect.source + _WITHDRAWN)
            found[defect.id] = defect
    return list(found.values())


def _defects_of(work: Work, entry: str, scopes: Mapping[str, Scope]) -> Iterator[Defect]:
    scope = work.scope or Scope()
    name = scope.name if scope.package else "Check"
    source = f"{name}, {work.source}" if work.source and work.source != TYPED else name
    named = [finding for finding in work.findings if finding.outcome == _DEFECT]
    for place, finding in enumerate(named):
        item, task = _item_and_task(_title_of(finding.task, chain([scope], scopes.values())))
        text = _worded(task, finding.note or work.note)
        yield Defect(
            f"{entry}/{place}",
            work.vehicle,
            work.date,
            text,
            source,
            item,
            finding.position,
            check=finding.task,
        )
    if named and work.outcome == _DEFECT and work.note and all(finding.note for finding in named):
        # The visit's own note may tell of another defect than those of its tasks.
        yield Defect(f"{entry}/visit", work.vehicle, work.date, _worded(scope.name, work.note), source)
    elif not named and len(scope.tasks) == 1:
        item, task = _item_and_task(scope.titles[0])
        position = ", ".join(scope.positions.get(scope.tasks[0], ()))
        text = _worded(task, work.note)
        yield Defect(
            f"{entry}/0", work.vehicle, work.date, text, source, item, position, check=scope.tasks[0]
        )
    elif not named:
        yield Defect(f"{entry}/0", work.vehicle, work.date, _worded(scope.name, work.note), source)


def _title_of(task: str, scopes: Iterable[Scope]) -> str:
    """A task may have found a defect and yet have lost its credit, and with it its place in the entry's scope."""
    return next((scope.titles[scope.tasks.index(task)] for scope in scopes if task in scope.done), "")


def _item_and_task(title: str) -> tuple[str, str]:
    """Split a task's title, as in "10.2 Track brake: Test the force"."""
    item, colon, task = title.partition(": ")
    if not colon:
        return "", title
    number, _, name = item.partition(" ")
    return (name if number.replace(".", "").isdecimal() else item), task


def _worded(check: str, note: str) -> str:
    found_by = f"found by “{check}”" if check else "found at a visit"
    return f"{note} ({found_by})" if note else f"A defect was {found_by}"


@derived(FAULT_ENTRIES)
def left_by_faults(snapshot: Snapshot) -> list[Defect]:
    """Return a defect for each typed fault that was not put right. It follows the fault's corrections."""
    entries = snapshot[FAULT_ENTRIES]
    corrections = {entry.corrects: key for key, entry in entries.items() if entry.corrects}
    found = []
    for first, entry in entries.items():
        if entry.corrects in entries:
            continue
        accounts, key = [entry], first
        while key := corrections.get(key, ""):
            accounts.append(entries[key])
        if any(account.fault.remedy == "not put right" for account in accounts):
            found.append(_fault_as_defect(first, accounts))
    return found


def _fault_as_defect(key: str, accounts: list[FaultEntry]) -> Defect:
    last = accounts[-1]
    fault = last.fault
    words = [(each.fault.vehicle, each.fault.happened, each.fault.component) for each in accounts]
    changed = [
        each for each, said, before in zip(accounts[1:], words[1:], words, strict=False) if said != before
    ]
    return Defect(
        id=key,
        vehicle=fault.vehicle,
        found=fault.date,
        text=fault.happened,
        source="Typed fault" + (_WITHDRAWN if last.struck else ""),
        item=fault.component,
        position=fault.position,
        reworded_at=changed[-1].stamp.at if changed else None,
        mended="" if fault.remedy == "not put right" or last.struck else fault.remedy,
        is_a_failure=not last.struck,
    )
