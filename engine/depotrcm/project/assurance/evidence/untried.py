"""Counts alone never take an SSI check past the interval at which they were made."""

from depotrcm.base.figures import quantity
from depotrcm.project.assurance.evidence.done import Done
from depotrcm.project.operations.checks import bears_on_safety, tasks_by_id
from depotrcm.project.operations.due import trials
from depotrcm.project.storage import Snapshot
from depotrcm.project.studies import STUDIES, limit_in
from depotrcm.rcm.intervals import Interval
from depotrcm.rcm.tasks import Task
from depotrcm.studies.defects import WHY_A_TRIAL, DefectsStudy

_ROUNDING = 1 + 1e-9


def has_passed_a_trial(snapshot: Snapshot, task: str, interval: Interval) -> bool:
    """Tell whether the task with this id has passed a trial at `interval`, or at a longer one. It may be slow."""
    return any(
        trial.limit.task == task and trial.state == "passed" and interval.within(trial.limit.interval)
        for trial in trials(snapshot).values()
    )


def untried(snapshot: Snapshot, task: Task, done: Done) -> str | None:
    """Say so if an SSI check rests on a defects study, and is done less often than was ever counted or tried."""
    stored, entry = snapshot[STUDIES].get(task.study), tasks_by_id(snapshot).get(task.id)
    if not (stored and entry and bears_on_safety(entry) and isinstance(study := stored.study, DefectsStudy)):
        return None
    counted_at = max(study.interval, study.tried or 0)
    if (limit_in(done.interval, study.unit) or 0) <= counted_at * _ROUNDING:
        return None
    if has_passed_a_trial(snapshot, task.id, done.interval):
        return None
    length = quantity(counted_at, study.unit, 6)
    return f"The checks were counted at {length}, and no longer interval was tried. {WHY_A_TRIAL}"
