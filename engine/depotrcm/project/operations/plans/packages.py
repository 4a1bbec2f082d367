"""The programme's packages and the workshop's resources, as a plan takes them."""

import math
from collections.abc import Iterable, Mapping, Sequence

from depotrcm.project.history.fleet import Workshop
from depotrcm.project.programme import Edition, PackageInForce
from depotrcm.studies.fleet_plan.entries import TOLERANCE, Package, Resource
from depotrcm.tables import key_of

_USUAL_HOURS = 8.0


class Resources:
    """The workshop's resources. One that work names and the workshop lacks is added, and listed as `assumed`."""

    def __init__(self, shop: Workshop, earlier: Sequence[Resource]) -> None:
        self._own = {key_of(each.name): Resource(**each.model_dump()) for each in shop.resources}
        self._earlier = {key_of(each.name): each for each in earlier}
        self.assumed: list[Resource] = []

    @property
    def listed(self) -> tuple[Resource, ...]:
        return tuple(self._own.values())

    def spelt(self, name: str) -> str:
        """Return the workshop's spelling of a resource, or "" for none."""
        if not (key := key_of(name)):
            return ""
        if key not in self._own:
            self._own[key] = self._earlier.get(key) or Resource(name=name, hours_per_day=_USUAL_HOURS)
            self.assumed.append(self._own[key])
        return self._own[key].name

    def named_by(self, package: Package) -> Package:
        hours = {self.spelt(name): own for name, own in package.hours_by_resource.items()}
        return package.but(resource=self.spelt(package.resource), hours_by_resource=hours)


def successors(known: Sequence[Package], edition: Edition) -> dict[str, str]:
    """Return the present name of each `known` package that has one. Letters shift, so it is found by its tasks.

    It is the package of the same interval if that still has any of them, and otherwise the one that has most.
    """
    holder = {line.id: name for name, package in edition.packages.items() for line in package.tasks}
    by_interval = {(p.interval.km, p.interval.days): name for name, p in edition.packages.items()}
    names = {}
    for package in known:
        holders = [holder[task] for task in package.tasks if task in holder]
        same = by_interval.get((package.km, package.days))
        if same and (same in holders or not package.tasks):
            names[package.name] = same
        elif holders:
            names[package.name] = max(dict.fromkeys(holders), key=holders.count)
    return names


def packages_of(edition: Edition, earlier: Mapping[str, Package], resources: Resources) -> list[Package]:
    """Return the edition's packages. Each keeps the cost of its `earlier` self, and its hours if no task gives any."""
    return [_package(each, earlier.get(name), resources) for name, each in edition.packages.items()]


def _package(source: PackageInForce, old: Package | None, resources: Resources) -> Package:
    booked = source.hours_by_resource
    if old and not old.tasks and not any(booked.values()):
        booked = old.booked
    hours = {resources.spelt(name): own for name, own in booked.items()}
    several = len(hours) > 1
    return Package(
        name=source.name,
        km=source.interval.km,
        days=source.interval.days,
        tolerance=0 if source.statutory else source.tolerance,
        hours=math.fsum(hours.values()),
        resource="" if several else next(iter(hours), ""),
        hours_by_resource={name: own for name, own in hours.items() if name and several},
        includes=source.includes,
        ssi=source.safety,
        statutory=source.statutory,
        cost=old.cost if old else 0,
        tasks=tuple(line.id for line in source.tasks),
    )


def least_days_out(
    packages: Sequence[Package], resources: Iterable[Resource], vehicles: int
) -> dict[str, int]:
    """Return the fewest days that hold each package, in the hours that the daily checks leave."""
    daily = [package for package in packages if package.days and package.days <= 1]
    whole = {resource.name: resource.hours_per_day for resource in resources}
    left = {
        name: hours - vehicles * sum(p.booked.get(name, 0) for p in daily) for name, hours in whole.items()
    }
    days = {}
    for package in packages:
        room = {
            name: left[name] if left[name] > 0 and package not in daily else whole[name] for name in whole
        }
        needed = (hours / room[name] for name, hours in package.booked.items() if room.get(name))
        days[package.name] = max(math.ceil(max(needed, default=0) - TOLERANCE), 1)
    return days
