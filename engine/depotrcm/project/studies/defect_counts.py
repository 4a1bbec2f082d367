"""Filling a defects study from the record of one task."""

from collections.abc import Iterator, Mapping
from typing import Any

from depotrcm.base.errors import InputError
from depotrcm.base.figures import counted, day
from depotrcm.base.inputs import parse
from depotrcm.project.history.faults import fault_log
from depotrcm.project.operations.checks import (
    Counts,
    Failures,
    check_settings,
    counted_record,
    failures_of,
    gaps_of,
    tasks_by_id,
    unit_of,
)
from depotrcm.project.programme import in_force, issued_editions, worksheet
from depotrcm.project.storage import Snapshot
from depotrcm.rcm.intervals import Interval
from depotrcm.rcm.programme import ProgrammeTask
from depotrcm.studies.defects import DefectsStudy


def filled(
    snapshot: Snapshot, task: str, own: Mapping[str, Any], tried: Interval | None, digest: str
) -> DefectsStudy:
    """Return the study of a task's record. `own` has the engineer's values, and `tried` has passed a trial."""
    entry, line = tasks_by_id(snapshot).get(task), in_force(snapshot).tasks.get(task)
    if entry is None or not entry.task.scheduled:
        raise InputError("Its task is no longer in the programme. Choose another, or type the counts.")
    assigned, done = (line.assigned, line.done) if line and line.package else [entry.task.assigned] * 2
    unit, failures = unit_of(assigned), failures_of(snapshot, entry)
    statute = worksheet(snapshot).statutes.get(entry.task.statute)
    interval, limit, trial = (
        each and (each.km if unit == "km" else each.days) for each in (done, statute and statute.limit, tried)
    )
    ever = [done, *(old.done for edition in issued_editions(snapshot) if (old := edition.tasks.get(task)))]
    longest = max((each.km if unit == "km" else each.days) or 0 for each in ever) or None
    counts = None
    if failures.watched is not None:
        counts = counted_record(gaps_of(snapshot, task), failures, failures.watched, unit)
    values: dict[str, object] = {
        "unit": unit, "interval": interval, "statute": limit or None, "tried": trial or None,
        "tolerance": line.tolerance if line else 0, "inspections": 0, "found": 0, "failures": 0,
    }  # fmt: skip
    if counts:
        values |= {
            "gaps": counts.gaps, "inspections": sum(number for _, number in counts.gaps), "found": counts.found,
            "failures": counts.failures, "possible_failures": counts.unplaced + counts.unsorted,
            "stray_failures": counts.stray, "rise": counts.rise,
        }  # fmt: skip
    source = {
        "task": task, "title": str(entry), "digest": digest, "longest": longest,
        "trend_tested": bool(counts and counts.trend_tested),
        "lacking": _lacking(snapshot, entry, failures, counts),
        "notes": tuple(_notes(snapshot, entry, failures, counts)) if counts and counts.gaps else (),
    }  # fmt: skip
    return parse(DefectsStudy, {**own, **values, "source": source})


def _lacking(snapshot: Snapshot, entry: ProgrammeTask, failures: Failures, counts: Counts | None) -> str:
    if counts and counts.gaps:
        return ""
    gaps = gaps_of(snapshot, entry.task.id)
    if not (gaps.strand.days > 0).any():
        return "The work record does not yet have it done twice on one vehicle."
    if not (len(gaps.places) or gaps.strand.outcome.any()) or (counts and counts.without_result):
        return "Its checks have no recorded result, and are not taken as clean. Record what each one finds."
    if counts is None and failures.unnamed:
        return (
            f"The fault book does not name {entry.item_name}, so its failures are not known. "
            "Link the item to its component, or confirm in the review that it has not failed."
        )
    if counts is None:
        return "The fault book does not give each failure's date and vehicle. Type the counts into a defects study."
    if counts.unwatched:
        return "The fault book does not cover the time of its checks. Import the failures of that time."
    return "The distances between its checks are not known. Record the odometers."


def _notes(snapshot: Snapshot, entry: ProgrammeTask, failures: Failures, counts: Counts) -> Iterator[str]:
    if failures.unnamed and entry.item:
        confirmed = day(check_settings(snapshot).unfailed[entry.item.id])
        yield f"The fault book does not name {entry.item_name}. It was confirmed on {confirmed} that it has not failed."
    elif (log := fault_log(snapshot)) and log.set_aside:
        yield f"Not counted: any failure in the fault book's {counted(len(log.set_aside), 'row')} set aside."
    left_out = {
        "with no recorded result": counts.without_result,
        "from a time whose failures are not known": counts.unwatched,
        "with no distance": counts.unmeasured,
    }
    if said := [f"{counted(number, 'check')} {why}" for why, number in left_out.items() if number]:
        yield f"Left out: {'; '.join(said)}."
    doubtful = {"outside the counted gaps": counts.unplaced, "that no failure mode covers": counts.unsorted}
    if said := [f"{counted(number, 'failure')} {why}" for why, number in doubtful.items() if number]:
        yield f"Counted in the upper bound only: {'; '.join(said)}."
