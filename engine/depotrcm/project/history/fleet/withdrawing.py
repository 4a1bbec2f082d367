"""Second thoughts: a later row that denies some work takes its credit away."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from depotrcm.base import clock
from depotrcm.project.history.fleet.page_news import TYPED
from depotrcm.project.history.fleet.pages import PAGES, SCOPES, Struck, page_key
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.facts import Stamp
from depotrcm.records.work import Denial, Work, denied
from depotrcm.tables import day_number

Denials = Mapping[tuple[str, date], Sequence[Denial]]
"""By the key of a vehicle's name, and the day."""


@dataclass(eq=False)
class Withdrawal:
    """`struck` entries no longer count at all, and `narrowed` ones have lost some of their tasks."""

    edit: Edit
    struck: list[Work] = field(default_factory=list)
    narrowed: list[Work] = field(default_factory=list)


def withdraw(snapshot: Snapshot, denials: Denials, source: str) -> Withdrawal:
    """Return the edit that takes away the credit which the rows of `source` deny. A defect always stays."""
    found, stamp, scopes = Withdrawal(Edit("Withdraw work")), Stamp.now(), snapshot[SCOPES]
    by_page = defaultdict(list)
    for vehicle, day in denials:
        by_page[page_key(vehicle, day.year)].append((vehicle, day))
    for key in by_page.keys() & snapshot[PAGES].keys():
        page, struck, added = snapshot[PAGES][key], {}, dict[int, Work]()
        for vehicle, day in by_page[key]:
            for row in np.flatnonzero(page.rows["day"] == day_number(day)).tolist():
                old = page.work(row, scopes)
                new, effective = _denied(old, denials[vehicle, day], source)
                if row in page.struck or not effective:
                    continue
                struck[page.id_of(row)] = Struck(
                    on=clock.today(),
                    reason=f"Withdrawn by {source}: {effective[0].reason}",
                    by=stamp.by,
                    source=source,
                    may_return=not any(denial.firm for denial in effective),
                )
                assert new.scope
                if new.scope.tasks or new.undone or new.findings or new.found_a_defect:
                    added[len(found.narrowed)] = new
                    found.narrowed.append(old)
                    found.edit.put(SCOPES, new.scope.key, new.scope)
                else:
                    found.struck.append(old)
        if struck:
            page = page.striking(struck)
            found.edit.put(PAGES, key, page.extended(added, stamp) if added else page)
    return found


def _denied(work: Work, denials: Sequence[Denial], source: str) -> tuple[Work, list[Denial]]:
    """Return what is left of an entry, and the denials that took something from it.

    Only a refusal speaks against what was typed in. An order that is still open says nothing against a job card.
    """
    is_typed, has_own_results = work.source == TYPED, work.source != source and bool(work.findings)
    effective = []
    for denial in denials:
        is_outranked = (is_typed and not denial.firm) or (has_own_results and denial.force == "to come")
        if not is_outranked and (left := denied(work, denial)) != work:
            work = left
            effective.append(denial)
    return work, effective
