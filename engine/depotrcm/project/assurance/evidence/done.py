"""How often a task is really done: at its package's interval, and as late as the tolerance allows."""

from dataclasses import dataclass

from depotrcm.base.units import Unit, is_distance
from depotrcm.project.programme import PROGRAMME_SOURCES, ladder, packages
from depotrcm.project.storage import Snapshot, derived
from depotrcm.project.studies import limit_in
from depotrcm.rcm.intervals import Interval
from depotrcm.rcm.programme import ProgrammeTask


@dataclass(frozen=True, slots=True)
class Done:
    """`usual` has the distance and the time after which the first of its limits comes, in ordinary running."""

    assigned: Interval
    package: str
    interval: Interval
    latest: Interval
    usual: Interval

    def span(self, unit: Unit | None) -> list[float]:
        """Return ages from the interval to the end of its tolerance, as risk may peak between the two."""
        first, last = limit_in(self.interval, unit), limit_in(self.latest, unit)
        if not (first and last):
            return []
        return list(dict.fromkeys(last - (last - first) * step / 8 for step in range(9)))

    def sooner(self, unit: Unit | None) -> float | None:
        """Return the age at which the package's other limit usually comes, if that is first."""
        own, usual = limit_in(self.interval, unit), limit_in(self.usual, unit)
        both = self.interval.days if is_distance(unit) else self.interval.km
        return usual if both and own and usual and usual < own * (1 - 1e-6) else None

    def told(self) -> str:
        """Return a sentence on this, where it is not simply the assigned interval."""
        if self.latest == self.assigned:
            return ""
        late = f", or {self.latest} with its tolerance" * (self.latest != self.interval)
        return f"Package {self.package} does it every {self.interval}{late}."


def done_of(snapshot: Snapshot, entry: ProgrammeTask) -> Done:
    """A task that is in no package is taken to be done as assigned."""
    assigned = entry.task.assigned
    return _by_task(snapshot).get(_key(entry)) or Done(assigned, "", assigned, assigned, assigned)


def _key(entry: ProgrammeTask) -> tuple[str, str]:
    return entry.item.id if entry.item else "", entry.task.id


@derived(*PROGRAMME_SOURCES)
def _by_task(snapshot: Snapshot) -> dict[tuple[str, str], Done]:
    steps, found = ladder(snapshot), {}
    for package in packages(snapshot):
        days = steps.days_between(package.interval)
        usual = Interval(km=days * steps.km_per_day, days=days)
        limits = package.interval, package.limit, usual
        found.update(
            {_key(entry): Done(entry.task.assigned, package.name, *limits) for entry in package.tasks}
        )
    return found
