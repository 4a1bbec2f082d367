"""From jobs to visits: which of them a shift must take, and on which day."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta

from depotrcm.project.history.fleet import Workshop
from depotrcm.project.operations.due.jobs import Job
from depotrcm.project.operations.due.listing import DueList
from depotrcm.project.programme import Edition

Visit = tuple[str, str, date]
"""A vehicle, the name of a package or of a one-off job, and a day."""

_LONGEST_CLOSURE = timedelta(62)


def without_included(visits: Iterable[Visit], edition: Edition) -> list[Visit]:
    """Return the visits with each package that a longer one includes folded into it, on the earlier day."""
    listed, own = list(visits), defaultdict[str, list[Visit]](list)
    for visit in listed:
        own[visit[0]].append(visit)

    def includes(name: str) -> tuple[str, ...]:
        return edition.packages[name].includes if name in edition.packages else ()

    return [
        (vehicle, name, min([day, *(other[2] for other in own[vehicle] if other[1] in includes(name))]))
        for vehicle, name, day in listed
        if not any(name in includes(other[1]) for other in own[vehicle])
    ]


def visits_due(due: DueList, shop: Workshop, first: date, last: date) -> list[Visit]:
    """Return what cannot wait past `last`, each on the last working day from `first` that keeps it in date.

    A job that is overdue or unknown stands on the first day. The workshop's hours are not weighed: the plan does that.
    """
    days = shop.open_days(first, last) or [first]
    reopens = next(
        iter(shop.open_days(last + timedelta(1), last + _LONGEST_CLOSURE)), last + _LONGEST_CLOSURE
    )
    visits = []
    for job in due.every_job:
        latest = date.min if job.state in ("overdue", "unknown") else job.due or date.max
        if latest < reopens:
            day = max((day for day in days if day <= latest), default=days[0])
            visits.append((job.vehicle, job.package if isinstance(job, Job) else job.name, day))
    return sorted(without_included(visits, due.edition), key=lambda visit: visit[2])
