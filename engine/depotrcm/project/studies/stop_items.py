"""The items that the worksheet and the adopted fits offer to a study of shared stops."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from depotrcm.base.inputs import parse
from depotrcm.base.limits import GROUPING_ITEMS
from depotrcm.base.units import Unit, is_distance
from depotrcm.life.models.catalogue import Distribution, Weibull
from depotrcm.project.models.fits import adopted_fits
from depotrcm.project.programme import tasks
from depotrcm.project.storage import Snapshot
from depotrcm.project.studies.starting import usable_fits
from depotrcm.project.studies.task_limits import limit_in
from depotrcm.rcm.programme import ProgrammeTask
from depotrcm.studies.grouping.inputs import GroupingItem, GroupingStudy
from depotrcm.studies.sample_values import as_samples

# The horizon holds this many of the longest limits, unless that is over so many of the shortest.
_LONGEST, _SHORTEST = 4, 200


@dataclass(frozen=True)
class Offer:
    """A worksheet task as an item. `ignored` is the part of its interval that is in another kind of unit."""

    item: GroupingItem
    renews: bool
    ignored: str


def new_stops(snapshot: Snapshot) -> GroupingStudy:
    """Return a study of the worksheet's tasks; or with none, of the adopted fits; or else of two samples."""
    planned = _needing_a_stop(snapshot)
    by_distance = sum(bool(entry.task.assigned.km) for entry in planned)
    unit: Unit | None = "km" if 2 * by_distance >= len(planned) else "day"
    if not (items := [offer.item for offer in _offers(snapshot, planned, unit)]):
        unit = next((adopted.unit for adopted in adopted_fits(snapshot).values()), "year")
        items = fit_items(snapshot, unit) or [_sample_item(1), _sample_item(2)]
    items = items[: GROUPING_ITEMS.most]
    limits = [item.first_limit for item in items]
    horizon = float(f"{min(_LONGEST * max(limits), _SHORTEST * min(limits)):.1g}")
    return parse(GroupingStudy, {"unit": unit, "horizon": horizon, "objective": "outage", "item": items})


def tasks_left_out(snapshot: Snapshot, study: GroupingStudy) -> list[str]:
    """Return the worksheet's tasks, other than daily checks, that are no item of the study."""
    taken = {item.taken_from.task for item in study.item if item.taken_from}
    return [str(entry) for entry in _needing_a_stop(snapshot) if entry.task.id not in taken]


def worksheet_offers(snapshot: Snapshot, unit: Unit | None) -> list[Offer]:
    """Return the scheduled tasks whose assigned interval can be a limit in `unit`."""
    return _offers(snapshot, [entry for entry in tasks(snapshot) if entry.task.scheduled], unit)


def fit_items(snapshot: Snapshot, unit: Unit | None) -> list[GroupingItem]:
    return [
        parse(GroupingItem, {"name": name, "life": life, **as_samples(min_reliability=0.9, cost=1, hours=1)})
        for name, life in usable_fits(snapshot, unit).items()
        if life.quantile(0.1) > 0
    ]


def _needing_a_stop(snapshot: Snapshot) -> list[ProgrammeTask]:
    return [
        entry for entry in tasks(snapshot) if entry.task.scheduled and (entry.task.assigned.days or 2) > 1
    ]


def _offers(snapshot: Snapshot, entries: Sequence[ProgrammeTask], unit: Unit | None) -> list[Offer]:
    fits, offers = usable_fits(snapshot, unit), dict[str, Offer]()
    for entry in entries:
        task, interval = entry.task, entry.task.assigned
        if not (limit := limit_in(interval, unit)):
            continue
        other = interval.but(km=None) if is_distance(unit) else interval.but(days=None)
        # Only a task that renews the item starts its life model afresh.
        renews = task.type in ("restoration", "discard")
        life: Distribution | None = fits.get(task.fit_of or (entry.item.component if entry.item else ""))
        name = stem = f"{entry.number} {entry.item_name}: {task.description}".strip(": ")
        while _folded(name) in offers:
            name = f"{stem} ({len(offers) + 1})" if name == stem else f"{name}+"
        values: dict[str, Any] = {"name": name, "life": life if renews else None, "limit": limit}
        values["taken_from"] = {
            "task": task.id,
            "limit": limit,
            "hours": task.hours,
            "two_limits": bool(other),
        }
        values |= {"hours": task.hours, **as_samples(cost=1)} if task.hours else as_samples(cost=1, hours=1)
        offers[_folded(name)] = Offer(parse(GroupingItem, values), renews, str(other))
    return list(offers.values())


def _sample_item(number: int) -> GroupingItem:
    samples = as_samples(life=Weibull(shape=1 + number, scale=5), min_reliability=0.9, cost=1, hours=1)
    return parse(GroupingItem, {"name": f"Item {number}", **samples})


def _folded(name: str) -> str:
    return "".join(name.casefold().split())
