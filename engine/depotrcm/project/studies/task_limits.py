"""The link from a worksheet task's assigned interval to the limit of an item in a grouping study."""

from depotrcm.base.units import Unit, factor, is_distance, is_time
from depotrcm.project.programme import WORKSHEET, worksheet
from depotrcm.project.storage import Snapshot, derived
from depotrcm.rcm.decision import tasks_in_force
from depotrcm.rcm.intervals import Interval
from depotrcm.rcm.tasks import Task
from depotrcm.studies.grouping.inputs import GroupingItem, GroupingStudy, TaskLink


def limit_in(interval: Interval, unit: Unit | None) -> float | None:
    """Return the part of an interval that can be measured in `unit`."""
    if is_distance(unit) and interval.km:
        return interval.km * factor("km", unit)
    return interval.days * factor("day", unit) if is_time(unit) and interval.days else None


@derived(*WORKSHEET)
def _scheduled(snapshot: Snapshot) -> dict[str, Task]:
    sheet = worksheet(snapshot)
    found = {statute.task.id: statute.task for statute in sheet.statutes.values()}
    for item in sheet.items.values():
        found.update({task.id: task for task in tasks_in_force(item) if task.scheduled})
    return found


def task_change(snapshot: Snapshot, study: GroupingStudy) -> str | None:
    for item in study.item:
        if link := item.taken_from:
            task = _scheduled(snapshot).get(link.task)
            if task is None or (limit := limit_in(task.assigned, study.unit)) is None:
                return f"The task behind {item.name} no longer has such an interval. Remove the item."
            if limit != link.limit or _has_two_limits(task) != link.two_limits:
                return f"The task behind {item.name} has a new interval."
            if _has_new_hours(item, link, task):
                return f"The task behind {item.name} has new hours."
    return None


def with_present_limits(snapshot: Snapshot, study: GroupingStudy) -> GroupingStudy:
    def renewed(item: GroupingItem) -> GroupingItem:
        link = item.taken_from
        if link is None or (task := _scheduled(snapshot).get(link.task)) is None:
            return item
        if _has_new_hours(item, link, task):
            link, samples = (
                link.but(hours=task.hours),
                {k: v for k, v in item.samples.items() if k != "hours"},
            )
            item = item.but(hours=task.hours, samples=samples, taken_from=link)
        link = link.but(two_limits=_has_two_limits(task))
        if (limit := limit_in(task.assigned, study.unit)) in (None, link.limit):
            return item.but(taken_from=link)
        return item.but(limit=limit, min_reliability=None, taken_from=link.but(limit=limit))

    return study.but(item=list(map(renewed, study.item)))


def _has_two_limits(task: Task) -> bool:
    return bool(task.assigned.km and task.assigned.days)


def _has_new_hours(item: GroupingItem, link: TaskLink, task: Task) -> bool:
    """Hours that the engineer typed into the study are left alone."""
    followed = item.hours == link.hours or "hours" in item.sample_keys()
    return bool(task.hours) and task.hours != link.hours and followed and item.hours is not None
