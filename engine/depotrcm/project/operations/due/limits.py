"""The one place where a vehicle's limit for a task is looked up."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from depotrcm.project.operations.due.own_limits import OWN_LIMITS, TRIAL_SOURCES, OwnLimit, trials
from depotrcm.project.storage import Snapshot, derived
from depotrcm.rcm.intervals import Interval
from depotrcm.rcm.revisions import Line
from depotrcm.tables import key_of


class Limits:
    def __init__(self, limits: Iterable[OwnLimit]) -> None:
        self._own: dict[str, dict[str, list[OwnLimit]]] = defaultdict(lambda: defaultdict(list))
        for limit in sorted(limits, key=lambda limit: limit.start):
            for name in limit.vehicles:
                self._own[key_of(name)][limit.task].append(limit)

    def has_own(self, vehicle: str) -> bool:
        """`vehicle` is the key of a name, here and below."""
        return vehicle in self._own

    def changes(self, vehicle: str) -> set[date]:
        """Return the days on which a limit of the vehicle's own starts or ends."""
        limits = (limit for own in self._own.get(vehicle, {}).values() for limit in own)
        return {day for limit in limits for day in (limit.start, limit.end) if day}

    def of(self, vehicle: str, task: Line, usual: Interval, on: date) -> Interval:
        """Return the limit on a day: the vehicle's own if it has one, and else `usual`, which is the package's.

        A limit of its own has no tolerance, and never takes a statutory task past its assigned interval.
        """
        for limit in reversed(self._own.get(vehicle, {}).get(task.id, ())):
            if limit.start <= on < (limit.end or date.max) and limit.interval:
                return limit.interval.capped(task.assigned) if task.statutory else limit.interval
        return usual


@derived(*TRIAL_SOURCES)
def limits(snapshot: Snapshot) -> Limits:
    """A trial's limit ends by itself once its rule says stop, or the task has another interval."""
    ends = {key: trial.end for key, trial in trials(snapshot).items()}
    return Limits(own.but(end=ends.get(key, own.end)) for key, own in snapshot[OWN_LIMITS].items())
