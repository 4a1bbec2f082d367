"""Adding to the record: what is refused and why, what is there already, and corrections."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

import numpy as np

from depotrcm.base import clock, figures
from depotrcm.base.arrays import Floats
from depotrcm.base.authors import author
from depotrcm.base.errors import InputError
from depotrcm.base.figures import exact
from depotrcm.base.limits import Limit
from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet.logbook import logbook_of
from depotrcm.project.history.fleet.page_news import Manner, PageNews, Recording, each_once, may_replace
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
from depotrcm.records.fleet import Restart, false_zeros, refusals
from depotrcm.records.work import Work, same_work
from depotrcm.tables import Question, day_number, day_text, key_of

ENTRIES = Limit(2_000_000, "entries of work")
_FARTHEST, _FIRST_YEAR = 1e8, 1900


def plan_recording(
    snapshot: Snapshot,
    works: Sequence[Work],
    label: str,
    progress: Progress | None = None,
    imported: bool = False,
    in_part: bool = False,
) -> Recording:
    """Return the edit that records those of `works` that are sound and new.

    An `imported` entry that was struck out stays out, and a Question is raised where an odometer starts again.
    Entries that are only `in_part` what their files said add to those of the same visits, and take nothing away.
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
            plan.blamed |= dict.fromkeys(own, "vehicle")
            continue
        sound = _checked(snapshot, fleet[key], {index: works[index] for index in own}, plan, imported)
        _write(snapshot, fleet[key], sound, plan, Manner(imported, in_part))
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


def strike_out(
    snapshot: Snapshot, places: Sequence[EntryAddress], reason: str, may_return: bool = False
) -> Edit:
    """Return the edit after which some entries no longer count. They stay in the history."""
    edit = Edit("Strike out entries")
    struck = Struck(on=clock.today(), reason=reason, by=author(), may_return=may_return)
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


def _fault(work: Work, vehicle: Vehicle) -> tuple[str, str] | None:
    """Return the field that cannot be true, and why."""
    if reason := date_refusal(vehicle, work.date):
        return "date", reason
    if work.odometer is None:
        return None if work.scope else ("odometer", "It has neither work nor an odometer.")
    if not 0 <= work.odometer < _FARTHEST:
        return "odometer", f"{exact(work.odometer)} km is not an odometer reading."
    return None


def _readings(works: dict[int, Work]) -> tuple[list[int], Floats, Floats]:
    read = [index for index, work in works.items() if work.odometer is not None]
    pairs = np.array([(day_number(works[i].date), works[i].odometer) for i in read], dtype=float)
    days, km = pairs.reshape(-1, 2).T
    return read, days, km


def _checked(
    snapshot: Snapshot, vehicle: Vehicle, works: dict[int, Work], plan: Recording, imported: bool
) -> dict[int, Work]:
    """Return the entries that can be true, and note why the others cannot."""
    faults = {index: fault for index, work in works.items() if (fault := _fault(work, vehicle))}
    works = {index: work for index, work in works.items() if index not in faults}
    if any(work.odometer is not None for work in works.values()):
        for index in _unread(snapshot, vehicle, works):
            work = works.pop(index)
            if work.scope:
                works[index] = work._replace(odometer=None)
            else:
                faults[index] = "odometer", "An odometer of 0 is no reading, on a vehicle that has run."
        wrong = _out_of_sequence(snapshot, vehicle, works, imported)
        faults |= {index: ("odometer", reason) for index, reason in wrong.items()}
    for index, (blamed, reason) in faults.items():
        plan.blamed[index], plan.refused[index] = blamed, reason
    return {index: work for index, work in works.items() if index not in faults}


def _unread(snapshot: Snapshot, vehicle: Vehicle, works: dict[int, Work]) -> list[int]:
    """Return the entries whose odometer is a 0 that stands for "not read"."""
    (read, days, km), known = _readings(works), logbook_of(snapshot, vehicle).sound
    marked = false_zeros(np.append(days, known[0]), np.append(km, known[1]), vehicle.replacements)
    return [read[place] for place in np.flatnonzero(marked[: len(read)]).tolist()]


def _out_of_sequence(
    snapshot: Snapshot, vehicle: Vehicle, works: dict[int, Work], imported: bool
) -> dict[int, str]:
    read, days, km = _readings(works)
    if not read:
        return {}
    answer = vehicle.replacements if imported else vehicle.replacements or False

    def tried(record: Snapshot) -> tuple[dict[int, str], Restart | None]:
        known_days, known_km = logbook_of(record, vehicle).sound
        zeros = false_zeros(np.append(known_days, days), np.append(known_km, km), answer)[: len(known_km)]
        return refusals((known_days[~zeros], known_km[~zeros]), (days, km), answer)

    wrong, restart = tried(snapshot)
    doubted = [works[read[place]] for place in (range(len(read)) if restart else wrong)]
    # A mistyped reading that is about to be replaced must not speak against the later ones either.
    doubted += [work for work in works.values() if not work.scope] if wrong else []
    has_others = len(logbook_of(snapshot, vehicle).sound[0]) > 1
    if places := _misread(snapshot, vehicle, [w for w in doubted if imported or not w.scope], has_others):
        wrong, restart = tried(snapshot.after(strike_out(snapshot, places, "").changes))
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
    return {read[place]: why for place, why in wrong.items()}


def _misread(snapshot: Snapshot, vehicle: Vehicle, works: list[Work], has_others: bool) -> list[EntryAddress]:
    """Return the entries whose odometers `works` may put right, and which so cannot speak against them.

    A reading may correct another of its day, and a file may correct its own work. Another file may only lower the
    figure of some work, where other readings can bear it out.
    """
    places = []
    for work in works:
        key = page_key(vehicle.key, work.date.year)
        page = snapshot[PAGES].get(key) or Page(vehicle=vehicle.name)
        for row in np.flatnonzero(page.rows["day"] == day_number(work.date)).tolist():
            old = page.work(row, snapshot[SCOPES])
            if row in page.struck or old.odometer == work.odometer:
                continue
            if work.scope:
                lower = has_others and (work.odometer or 0) < (old.odometer or 0)
                may_correct = same_work(old, work) and (old.source == work.source or lower)
            else:
                may_correct = may_replace(old, work, vehicle)
            if may_correct:
                places.append(EntryAddress(key, page.id_of(row)))
    return places


def _write(
    snapshot: Snapshot, vehicle: Vehicle, works: dict[int, Work], plan: Recording, manner: Manner
) -> None:
    by_year: dict[int, dict[int, Work]] = defaultdict(dict)
    for index, work in works.items():
        by_year[work.date.year][index] = work
    key, pages, scopes = vehicle.key, snapshot[PAGES], snapshot[SCOPES]
    for year, own in by_year.items():
        page = pages.get(page_key(key, year)) or Page(vehicle=vehicle.name)
        news = PageNews(page, scopes, vehicle, plan, manner)
        news.take(each_once(own, plan))
        if not news.added:
            continue
        plan.edit.put(PAGES, page_key(key, year), page.striking(news.struck).extended(news.added, plan.stamp))
        for name, scope in {work.scope.key: work.scope for work in news.added.values() if work.scope}.items():
            if name not in scopes and (SCOPES.name, name) not in plan.edit.changes:
                plan.edit.put(SCOPES, name, scope)
        if key not in snapshot[VEHICLES]:
            # A vehicle with entries stays in the fleet when the fault book that named it goes.
            plan.edit.put(VEHICLES, key, StoredVehicle(vehicle=Vehicle(name=vehicle.name)))
