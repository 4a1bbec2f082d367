"""A longer interval on trial: how far it has come by the work record, and when it ends."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, Literal

import numpy as np

from depotrcm.base import figures
from depotrcm.base.arrays import Floats
from depotrcm.base.clock import today
from depotrcm.base.figures import counted, exact, quantity
from depotrcm.base.inputs import Frozen
from depotrcm.project.history.fleet import FLEET_SOURCES, date_of, logbooks
from depotrcm.project.operations.checks import (
    CHECK_SETTINGS,
    CLEAN,
    DEFECT,
    failures_of,
    gaps_of,
    tasks_by_id,
    unit_of,
)
from depotrcm.project.programme import EDITION_SOURCES, draft_edition, in_force, issued_editions
from depotrcm.project.storage import Collection, Snapshot, derived
from depotrcm.rcm.intervals import Interval
from depotrcm.tables import day_number, key_of

# A check tries the longer interval only if its gap came this near to it.
_NEAR = 0.9
_WARNED = timedelta(30)


class TrialRule(Frozen):
    """A trial passes with `clean_checks`. It stops at a failure, or at more than `most_defects` findings.

    When it began, the task was `assigned` one interval and done at the `usual` one, by `revision` (0 for the draft).
    """

    clean_checks: int
    most_defects: int
    assigned: Interval
    usual: Interval
    revision: int = 0

    def __str__(self) -> str:
        most = self.most_defects
        defects = f"more than {counted(most, 'defect')}" if most else "any defect"
        return f"It needs {counted(self.clean_checks, 'clean check')}, and stops at any failure or {defects} found."


class OwnLimit(Frozen):
    """An interval that some vehicles keep to for a task, as on a trial, from `start` to the day before `end`."""

    task: str
    vehicles: tuple[str, ...]
    interval: Interval
    start: date
    end: date | None = None
    reason: str = ""
    rule: TrialRule | None = None


OWN_LIMITS = Collection("own_limits", OwnLimit)
TRIAL_SOURCES: tuple[Collection[Any], ...] = (*FLEET_SOURCES, *EDITION_SOURCES, OWN_LIMITS, CHECK_SETTINGS)


@dataclass(frozen=True)
class Trial:
    """`uncounted` checks came too early or too late, or have no result. A gap counts from the length `least`.

    A trial that has its clean checks is `waiting` until the failures of that time are known too.
    """

    limit: OwnLimit
    rule: TrialRule
    state: Literal["running", "waiting", "passed", "stopped", "ended"]
    end: date | None
    least: float
    clean: int = 0
    defects: int = 0
    failures: int = 0
    uncounted: int = 0

    def __str__(self) -> str:
        day = figures.day(self.end) if self.end else ""
        opening = {
            "running": "The trial is running",
            "waiting": "The trial passes once the failures of its time are imported, or confirmed as none",
            "passed": "The trial has passed",
            "stopped": f"The trial was stopped by its rule on {day}",
            "ended": f"The trial ended on {day}, unfinished",
        }[self.state]
        rest = f" {counted(self.uncounted, 'check')} came early or late, or had no result." * bool(
            self.uncounted
        )
        return (
            f"{opening}: {exact(self.clean)} of {counted(self.rule.clean_checks, 'clean check')}, "
            f"{counted(self.defects, 'defect')} and {counted(self.failures, 'failure')}.{rest}"
        )

    @property
    def instruction(self) -> str:
        least = quantity(self.least, unit_of(self.limit.interval), 4)
        return f"On trial: do it {least} to {self.limit.interval} after the last. Sooner, mark it Not done."


@derived(*TRIAL_SOURCES)
def trials(snapshot: Snapshot) -> Mapping[str, Trial]:
    """Return each trial by the key of its limit. With any, make the first call in the background."""
    return {key: _trial(snapshot, own, own.rule) for key, own in snapshot[OWN_LIMITS].items() if own.rule}


def tried(snapshot: Snapshot, task: str) -> Interval | None:
    """Return the longest interval that has passed a trial since the task got its present one."""
    line = in_force(snapshot).tasks.get(task)
    passed = [
        trial.limit.interval
        for trial in trials(snapshot).values()
        if line and trial.limit.task == task and trial.state == "passed" and trial.rule.usual == line.done
    ]
    return max(passed, key=lambda interval: interval.km or interval.days or 0, default=None)


def trial_warnings(snapshot: Snapshot, on: date) -> Iterator[str]:
    for trial in trials(snapshot).values():
        if trial.state == "stopped" and trial.end and on - _WARNED <= trial.end <= on:
            yield f"{trial.limit.reason}. {trial} Its vehicles are back at the usual interval."


def _superseded(snapshot: Snapshot, task: str, rule: TrialRule) -> date | None:
    """Return the day from which the workshop has worked to another interval for the task."""
    for edition in (
        issued_editions(snapshot)[rule.revision :] if in_force(snapshot).number else [draft_edition(snapshot)]
    ):
        if (line := edition.tasks.get(task)) is None or line.assigned != rule.assigned:
            return edition.issued_on or today()
    return None


def _trial(snapshot: Snapshot, limit: OwnLimit, rule: TrialRule) -> Trial:
    end = min(filter(None, (limit.end, _superseded(snapshot, limit.task, rule))), default=None)
    first, last = day_number(limit.start), day_number(end or date.max)
    wanted, by_km = set(map(key_of, limit.vehicles)), unit_of(limit.interval) == "km"
    named = [place for place, key in enumerate(logbooks(snapshot)) if key in wanted]
    longest, usual = ((each.km if by_km else each.days) or 0 for each in (limit.interval, rule.usual))
    least = max(_NEAR * longest, usual)

    gaps = gaps_of(snapshot, limit.task)
    strand = gaps.strand
    own = np.flatnonzero(np.isin(strand.vehicle, named) & (strand.day > first) & (strand.day <= last))
    own = own[np.argsort(strand.day[own], kind="stable")]
    outcome, length = gaps.outcome_at(own), (strand.km if by_km else strand.days)[own]
    # A gap that began before the trial, or ran past its limit, was only overdue.
    whole = (
        (strand.day[own] - strand.days[own] >= first)
        & (length >= least)
        & (length > usual)
        & (length <= longest)
    )
    clean, found = own[whole & (outcome == CLEAN)], strand.day[own[outcome == DEFECT]]
    failed, watched = _failures(snapshot, limit.task, named, first, last)

    stops = [*failed[:, 1], *found[rule.most_defects :]]
    state: Any = "ended" if end else "running"
    if stops:
        state, end = "stopped", date_of(min(stops))
    elif len(clean) >= rule.clean_checks:
        known = 0 if watched is None else (strand.day[clean] <= watched[1, strand.vehicle[clean]]).sum()
        state = "passed" if known >= rule.clean_checks else "waiting"
    counts = len(clean), len(found), int(failed[:, 2].sum()), len(own) - len(clean) - len(found)
    return Trial(limit, rule, state, end, least, *counts)


def _failures(
    snapshot: Snapshot, task: str, named: list[int], first: int, last: int
) -> tuple[Floats, Floats | None]:
    """A failure that may be of the task's mode stops a trial like one that is."""
    if (entry := tasks_by_id(snapshot).get(task)) is None:
        return np.zeros((0, 3)), None
    failures = failures_of(snapshot, entry)
    rows = np.concatenate([failures.own, failures.unsorted])
    return rows[np.isin(rows[:, 0], named) & (rows[:, 1] >= first) & (rows[:, 1] <= last)], failures.watched
