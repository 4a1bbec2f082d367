"""What a plan carries over when it is made afresh: its pins, its coming days and its scenario."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta

from depotrcm.project.operations.due import DueList
from depotrcm.studies.fleet_plan import FleetStudy, Package, Visit
from depotrcm.studies.fleet_plan.depot import bookings_of, depot_of
from depotrcm.studies.fleet_plan.entries import Vehicle
from depotrcm.studies.fleet_plan.review import Review
from depotrcm.tables import key_of


def still_to_do(old: FleetStudy, due: DueList, names: Mapping[str, str]) -> tuple[list[Visit], list[Visit]]:
    """Return the visits of `old` that the record does not show as done, by today's names, and the lost pins."""
    vehicles = {key_of(job.vehicle): job.vehicle for job in due.jobs}
    listed = {visit[:3]: visit for visit in (*old.previous, *old.visit)}
    # A pin that is only in the plan before has been let go since.
    for place in listed.keys() - {visit[:3] for visit in old.visit}:
        listed[place] = listed[place]._replace(state="planned")
    by_job: dict[tuple[str, str], list[Visit]] = defaultdict(list)
    lost = []
    for visit in sorted(listed.values(), key=lambda visit: visit.date):
        if (vehicle := vehicles.get(key_of(visit.vehicle))) and (package := names.get(visit.package)):
            by_job[vehicle, package].append(Visit(vehicle, package, visit.date, visit.state))
        elif visit.state == "pinned":
            lost.append(visit)
    for job, (day, alone) in _done_since(old, due, names).items():
        later = [visit for visit in by_job[job] if visit.date > day]
        # Work done ahead of its visit stands for that visit.
        by_job[job] = later[1:] if alone and len(later) == len(by_job[job]) else later
    kept = (_on(due.on, visit) for visits in by_job.values() for visit in visits)
    return list(dict.fromkeys(visit for visit in kept if visit)), lost


def _done_since(
    old: FleetStudy, due: DueList, names: Mapping[str, str]
) -> dict[tuple[str, str], tuple[date, bool]]:
    """Return when each job was last done, if since `old` was made, and whether that was not within a larger package."""
    known = {
        (key_of(vehicle.name), names[package]): old.start - timedelta(days)
        for vehicle in old.vehicle
        for package, days in vehicle.days_since.items()
        if package in names
    }
    done = {
        (job.vehicle, job.package): job.last
        for job in due.jobs
        if job.last
        and job.last >= old.start
        and job.last > known.get((key_of(job.vehicle), job.package), date.min)
    }
    within = {
        (vehicle, lower, day)
        for (vehicle, package), day in done.items()
        for lower in due.edition.packages[package].includes
    }
    return {job: (day, (*job, day) not in within) for job, day in done.items()}


def _on(today: date, visit: Visit) -> Visit | None:
    """Only the record says what is done, and a pin whose day has passed is planned again."""
    if visit.state == "done":
        return visit._replace(state="pinned") if visit.date > today else None
    return visit._replace(state="planned") if visit.date < today else visit


def worth_keeping(study: FleetStudy, visits: Sequence[Visit]) -> list[Visit]:
    """Return the pins, and the visits of the coming days that are neither late nor half an interval early."""
    until, depot = study.date_of(study.keep_days), depot_of(study)
    coming = sorted((v for v in visits if study.start <= v.date < until), key=lambda visit: visit.date)
    review, timely = Review(study, depot, bookings_of(study, coming)), set()
    for visit, booking, due in zip(coming, review.bookings, review.dues, strict=True):
        shortest = min(depot.limits[booking.vehicle][p] for p in depot.works[booking.package].covers)
        if booking.day <= due <= booking.day + shortest / 2:
            timely.add(visit)
    return [visit for visit in visits if visit.state == "pinned" or visit in timely]


def scenario_of(
    proposed: Sequence[Package],
    packages: Sequence[Package],
    names: Mapping[str, str],
    vehicles: Iterable[Vehicle],
) -> tuple[list[Package], list[Vehicle]]:
    """Return a scenario's packages, and the vehicles with the last completions of those that are not the plan's.

    One takes a name of the plan only if it is that package. Any other counts from the oldest that holds its tasks.
    """
    holder = {task: package.name for package in packages for task in package.tasks}
    taken = {key_of(package.name) for package in packages}
    renamed: dict[str, str] = {}
    sources: dict[str, set[str | None]] = {}
    for package in proposed:
        holders = {holder.get(task) for task in package.tasks} or {names.get(package.name)}
        name = next(iter(holders)) if len(holders) == 1 else None
        if name is None or name in renamed.values():
            name = package.name
            while key_of(name) in taken:
                name += " (new)"
            taken.add(key_of(name))
            sources[name] = holders
        renamed[package.name] = name
    return (
        [p.but(name=renamed[p.name], includes=[renamed[name] for name in p.includes]) for p in proposed],
        [_with_history(vehicle, {package.name for package in packages}, sources) for vehicle in vehicles],
    )


def _with_history(vehicle: Vehicle, own: set[str], sources: Mapping[str, set[str | None]]) -> Vehicle:
    def oldest(since: Mapping[str, float]) -> dict[str, float]:
        values = {name: [since[h] for h in holders if h and h in since] for name, holders in sources.items()}
        kept = {name: value for name, value in since.items() if name in own}
        return kept | {name: max(known) for name, known in values.items() if known}

    unknown = [name for name in vehicle.not_known if name in own]
    return vehicle.but(
        days_since=oldest(vehicle.days_since),
        km_since=oldest(vehicle.km_since),
        not_known=unknown + [name for name, holders in sources.items() if holders & {None, *unknown}],
    )
