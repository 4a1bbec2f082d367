"""Adding to the record: what is refused and why, what is there already, and corrections."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from depotrcm.base import clock, figures
from depotrcm.base.authors import author
from depotrcm.base.errors import InputError
from depotrcm.base.figures import exact
from depotrcm.base.limits import Limit
from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet.logbook import logbook_of
from depotrcm.project.history.fleet.pages import (
    PAGES,
    SCOPES,
    EntryAddress,
    Page,
    Struck,
    entry_count,
    page_key,
)
from depotrcm.project.history.fleet.register import VEHICLES, StoredVehicle, Vehicle, vehicles
from depotrcm.project.history.fleet.renewing import note_parts_renewed
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.facts import Stamp
from depotrcm.records.fleet import refusals
from depotrcm.records.work import Work
from depotrcm.tables import Question, day_number, day_text, key_of

ENTRIES = Limit(2_000_000, "entries of work")
LEFT_ITS_SOURCE = "The file that it came from no longer has it."
"""An entry that was struck out for this reason is taken again if its row comes back."""
_FARTHEST, _FIRST_YEAR = 1e8, 1900


@dataclass(eq=False)
class Recording:
    """What recording some entries would do. Each is named by its place among those given.

    `known` ones were there already, and `corrected` ones add to or change what was there.
    """

    edit: Edit
    added: list[int] = field(default_factory=list)
    corrected: list[int] = field(default_factory=list)
    known: list[int] = field(default_factory=list)
    refused: dict[int, str] = field(default_factory=dict)
    stamp: Stamp = field(default_factory=Stamp.now)


def plan_recording(
    snapshot: Snapshot,
    works: Sequence[Work],
    label: str,
    progress: Progress | None = None,
    imported: bool = False,
) -> Recording:
    """Return the edit that records those of `works` that are sound and new.

    An `imported` entry that was struck out stays out, and a Question is raised where an odometer starts again.
    """
    plan, fleet, by_name = Recording(Edit(label)), vehicles(snapshot), defaultdict(list)
    for index, work in enumerate(works):
        by_name[work.vehicle].append(index)
    by_key: dict[str, list[int]] = defaultdict(list)
    for name, own in by_name.items():
        by_key[key_of(name)] += own
    for done, (key, own) in enumerate(by_key.items()):
        (progress or Progress()).report(done / len(by_key), "Checking the entries")
        if key not in fleet:
            plan.refused |= {index: f"Vehicle {works[index].vehicle} is not in the fleet." for index in own}
            continue
        sound = _checked(snapshot, fleet[key], {index: works[index] for index in own}, plan, imported)
        _write(snapshot, fleet[key], sound, plan, imported)
    scopes = {scope.key: scope for index in (*plan.added, *plan.corrected) if (scope := works[index].scope)}
    plan.edit.include(note_parts_renewed(snapshot, scopes.values()))
    added = sum(works[index].scope is not None for index in plan.added)
    ENTRIES.check(entry_count(snapshot) + added if added else 0, "The work record")
    return plan


def record_work(snapshot: Snapshot, works: Sequence[Work], label: str = "Record work") -> Edit:
    """Return the edit that records all of `works`, or raise an InputError that says why one cannot be."""
    plan = plan_recording(snapshot, works, label)
    if plan.refused:
        said = (
            f"{works[i].vehicle}, {figures.day(works[i].date)}: {why}"
            for i, why in sorted(plan.refused.items())
        )
        raise InputError("\n".join(list(dict.fromkeys(said))[:10]))
    return plan.edit


def strike_out(snapshot: Snapshot, places: Sequence[EntryAddress], reason: str) -> Edit:
    """Return the edit after which some entries no longer count. They stay in the history."""
    edit, struck = Edit("Strike out entries"), Struck(on=clock.today(), reason=reason, by=author())
    for key in {place.page for place in places}:
        ids = {place.id: struck for place in places if place.page == key}
        edit.put(PAGES, key, snapshot[PAGES][key].striking(ids))
    return edit


def date_refusal(vehicle: Vehicle, day: date) -> str:
    """Return why nothing can have happened to a vehicle on a day, or nothing."""
    if day > clock.today():
        return f"{figures.day(day)} is in the future."
    if day.year < _FIRST_YEAR:
        return f"{figures.day(day)} is too long ago. Check the year."
    if vehicle.in_service and day < vehicle.in_service:
        return f"It is before the vehicle entered service, on {figures.day(vehicle.in_service)}."
    if vehicle.withdrawn and day > vehicle.withdrawn:
        return f"It is after the vehicle was withdrawn, on {figures.day(vehicle.withdrawn)}."
    return ""


def _fault(work: Work, vehicle: Vehicle) -> str | None:
    if reason := date_refusal(vehicle, work.date):
        return reason
    if work.odometer is None:
        return None if work.scope else "It has neither work nor an odometer."
    return (
        None if 0 <= work.odometer < _FARTHEST else f"{exact(work.odometer)} km is not an odometer reading."
    )


def _checked(
    snapshot: Snapshot, vehicle: Vehicle, works: dict[int, Work], plan: Recording, imported: bool
) -> dict[int, Work]:
    """Return the entries that can be true, and note why the others cannot."""
    refused = {index: why for index, work in works.items() if (why := _fault(work, vehicle))}
    if read := [index for index, work in works.items() if work.odometer is not None and index not in refused]:
        days, km = np.array([(day_number(works[i].date), works[i].odometer) for i in read], dtype=float).T
        answer = vehicle.odometer_replaced if imported else bool(vehicle.odometer_replaced)
        known = logbook_of(snapshot, vehicle).sound
        wrong, restart = refusals(known, (days, km), answer)
        doubted = [works[read[place]] for place in (range(len(read)) if restart else wrong)]
        if imported and (places := _misread(snapshot, vehicle, doubted, len(known[0]) > 1)):
            without = snapshot.after(strike_out(snapshot, places, "").changes)
            wrong, restart = refusals(logbook_of(without, vehicle).sound, (days, km), answer)
        if restart and answer is None:
            raise Question(
                f"The odometer of vehicle {vehicle.name} falls from {exact(restart.before)} to {exact(restart.after)} "
                f"on {day_text(restart.day)}, and carries on from there. Was the odometer replaced?",
                f'--odometer-replaced "{vehicle.name}" or --odometer-kept "{vehicle.name}"',
                {
                    "Yes, it was replaced": {"odometer_replaced": {vehicle.name: True}},
                    "No, the readings are wrong": {"odometer_replaced": {vehicle.name: False}},
                },
            )
        refused |= {read[place]: why for place, why in wrong.items()}
    plan.refused |= refused
    return {index: work for index, work in works.items() if index not in refused}


def _misread(snapshot: Snapshot, vehicle: Vehicle, works: list[Work], has_others: bool) -> list[EntryAddress]:
    """Return the entries whose odometers `works` may put right, and which so cannot speak against them.

    A file may correct itself. Another may only lower a figure, where other readings can bear it out.
    """
    places = []
    for work in works:
        if work.scope and (page := snapshot[PAGES].get(key := page_key(vehicle.key, work.date.year))):
            for row in set(np.flatnonzero(page.rows["day"] == day_number(work.date)).tolist()) - {
                *page.struck
            }:
                old = page.work(row, snapshot[SCOPES])
                lower = has_others and (work.odometer or 0) < (old.odometer or 0)
                if (
                    _same(old, work)
                    and old.odometer != work.odometer
                    and (old.source == work.source or lower)
                ):
                    places.append(EntryAddress(key, page.id_of(row)))
    return places


def _write(
    snapshot: Snapshot, vehicle: Vehicle, works: dict[int, Work], plan: Recording, imported: bool
) -> None:
    by_year: dict[int, dict[int, Work]] = defaultdict(dict)
    for index, work in works.items():
        by_year[work.date.year][index] = work
    key, pages, scopes = vehicle.key, snapshot[PAGES], snapshot[SCOPES]
    for year, own in by_year.items():
        page = pages.get(page_key(key, year)) or Page(vehicle=vehicle.name)
        added, struck = _news(snapshot, page, own, plan, imported)
        if not added:
            continue
        plan.edit.put(PAGES, page_key(key, year), page.striking(struck).extended(added, plan.stamp))
        for name, scope in {work.scope.key: work.scope for work in added.values() if work.scope}.items():
            if name not in scopes and (SCOPES.name, name) not in plan.edit.changes:
                plan.edit.put(SCOPES, name, scope)
        if key not in snapshot[VEHICLES]:
            # A vehicle with entries stays in the fleet when the fault book that named it goes.
            plan.edit.put(VEHICLES, key, StoredVehicle(vehicle=Vehicle(name=vehicle.name)))


def _same(one: Work, other: Work) -> bool:
    if one.scope and other.scope:
        return one.scope is other.scope or one.scope.same_work(other.scope)
    return one.scope is other.scope and math.isclose(one.odometer or 0, other.odometer or 0, abs_tol=1e-3)


def _corrected(old: Work, work: Work, imported: bool) -> Work | None:
    """Return what an entry becomes with a later account of the same day, or None if that tells of other work.

    For an imported row the package's name is enough, so that the row keeps the tasks that it first had.
    Only the file that gave an entry can take tasks out of it.
    """
    first, later = old.scope, work.scope
    if _same(old, work) and (imported or not first or not later or first.done == later.done):
        return old.with_news(work)
    if not first or not later or not (first.is_part_of(later) or later.is_part_of(first)):
        return None
    scope = later if first.done < later.done or (imported and old.source == work.source) else first
    joined = old.with_news(work)
    return joined._replace(scope=scope, findings=tuple(f for f in joined.findings if f.task in scope.done))


def _news(
    snapshot: Snapshot, page: Page, works: dict[int, Work], plan: Recording, imported: bool
) -> tuple[dict[int, Work], dict[str, Struck]]:
    """Return what to add to a page, and the ids of the entries that it supersedes."""
    wanted, scopes, there = (
        {day_number(work.date) for work in works.values()},
        snapshot[SCOPES],
        defaultdict(list),
    )
    for row, day in enumerate(page.rows["day"].tolist()):
        if day in wanted and (
            row not in page.struck or (imported and page.struck[row].reason != LEFT_ITS_SOURCE)
        ):
            old = page.work(row, scopes)
            there[old.date].append((row, old))
    added: dict[int, Work] = {}
    struck: dict[str, Struck] = {}
    for index, work in _each_once(works, plan).items():
        own = [(row, old, _corrected(old, work, imported)) for row, old in there.get(work.date, ())]
        alike = [
            (row, old, new) for row, old, new in own if new and (row not in page.struck or _same(old, work))
        ]
        counting = [
            (row, new) for row, _, new in alike if row not in page.struck and page.id_of(row) not in struck
        ]
        if any(not work.scope or new == old for _, old, new in alike):
            plan.known.append(index)
        elif counting:
            row, new = counting[0]
            reason = f"Corrected by {work.source or 'a later entry'}."
            struck[page.id_of(row)] = Struck(on=clock.today(), reason=reason, by=plan.stamp.by)
            added[index] = new._replace(source=work.source, sheet=work.sheet, row=work.row)
            plan.corrected.append(index)
        else:
            added[index] = work
            plan.added.append(index)
    return added, struck


def _each_once(works: dict[int, Work], plan: Recording) -> dict[int, Work]:
    """Return the entries with those that tell of the same work joined. A defect outranks nothing found.

    Of two odometers the lower is kept, from which the work falls due sooner.
    """
    found: dict[int, Work] = {}
    by_day: dict[date, list[int]] = defaultdict(list)
    for index, work in works.items():
        first = next((other for other in by_day[work.date] if _same(found[other], work)), None)
        if first is None:
            found[index] = work
            by_day[work.date].append(index)
        else:
            worse = found[first].outcome if found[first].outcome == "defect found" else work.outcome
            km = min((w.odometer for w in (found[first], work) if w.odometer is not None), default=None)
            found[first] = found[first].with_news(work._replace(outcome=worse, odometer=km))
            plan.known.append(index)
    return found
