"""The warnings of a plan."""

from collections.abc import Iterator

from depotrcm.base.figures import counted, exact, figure, some
from depotrcm.studies.fleet_plan.entries import TOLERANCE
from depotrcm.studies.fleet_plan.review import Review

_MOST_BREACHES = 20


def rule_warnings(review: Review) -> Iterator[str]:
    study, breaches = review.study, review.breaches()
    causes: dict[str, list[str]] = {}
    for late in review.overdue_now:
        if review.is_unavoidable(late) or study.as_listed or late.package >= len(study.package):
            job = f"{review.entry(late.package).name} on {study.vehicle[late.vehicle].name}"
            causes.setdefault(review.cause(late), []).append(job)
    for cause, jobs in causes.items():
        yield f"{cause}: {some(list(dict.fromkeys(jobs)))}."
    if missed := sum(map(review.is_missed, review.bookings)):
        yield f"Not marked as done, and so not counted: {counted(missed, 'visit')} before today."
    yield from breaches[:_MOST_BREACHES]
    if len(breaches) > _MOST_BREACHES:
        yield f"The visits break {counted(len(breaches) - _MOST_BREACHES, 'more rule')}."


def input_warnings(review: Review) -> Iterator[str]:
    study, depot = review.study, review.depot
    if review.unchecked_days:
        checks = [
            package.name for package, vehicles in zip(study.package, depot.daily, strict=True) if vehicles
        ]
        yield (
            f"{exact(review.unchecked_days)} of the {counted(depot.days - depot.today, 'day')} have no daily check "
            f"({some(checks)}), because the depot is closed. Say if it is done on closed days too, or if nothing runs."
        )
    for resource, standing in zip(study.resource, depot.standing, strict=False):
        if standing > resource.hours_per_day + TOLERANCE:
            yield (
                f"Daily checks alone need {figure(standing, 4)} h a day of {resource.name}, "
                f"which has {exact(resource.hours_per_day)} h."
            )
    for package, vehicles in zip(study.package, depot.daily, strict=True):
        if vehicles and (package.days or 2) >= 2:
            yield (
                f"{package.name} falls due every day or more often on {counted(vehicles, 'vehicle')}, "
                "so it is a standing load there, with no visits."
            )
    if unknown := [study.package[place].name for place in sorted({place for _, place in review.unknown})]:
        assumed = "spread evenly over the fleet" if study.unknown_last == "spread" else "due at the start"
        yield f"{counted(len(review.unknown), 'last completion')} of {some(unknown)} not known: taken as {assumed}."
    if empty := [
        p.name for p, daily in zip(study.package, depot.daily, strict=True) if not (p.hours or daily)
    ]:
        yield f"No hours are given for {some(empty)}, so the load is understated."
    for part in study.part if study.runs else ():
        units = sum(len(part.ages_on(v.name)) - len(part.ages.get(v.name, ())) for v in study.vehicle)
        if units and part.life.fit_of and not part.age:
            yield f"The age of {counted(units, 'unit')} of {part.name} is not known: taken as new."
    if undated := [f"{job.name} on {job.vehicle}" for job in study.job if not job.due]:
        yield f"No due date is known, and so no day is planned, for {some(undated)}."
    yield from study.notes
