"""The parts that a plan simulates, and how old each fitted unit is at its start."""

from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np
import pandas as pd

from depotrcm.base.arrays import Mask
from depotrcm.base.errors import InputError
from depotrcm.base.inputs import parse
from depotrcm.base.units import convertible, factor, is_distance, is_time
from depotrcm.project.history.faults import fault_log
from depotrcm.project.history.fleet import logbooks
from depotrcm.project.models.fits import AdoptedFit, Selection, adopted_fits, matches
from depotrcm.project.operations.plans.packages import Resources
from depotrcm.project.storage import Snapshot
from depotrcm.records.faults import FaultLog, Group
from depotrcm.studies.fleet_plan.entries import Part, Vehicle
from depotrcm.studies.fleet_plan.inputs import FleetStudy
from depotrcm.tables import day_number, key_of


def aged_parts(
    old: FleetStudy, start: date, vehicles: Sequence[Vehicle], names: Mapping[str, str], resources: Resources
) -> list[Part]:
    """Return the parts of `old` for a plan from `start`, older by the usual running in between."""
    days, fleet = old.day_of(start), {key_of(vehicle.name): vehicle for vehicle in vehicles}
    usual_km = float(np.mean([vehicle.km_per_day for vehicle in vehicles]))
    return [
        part.but(
            ages={
                vehicle.name: [max(age + days * part.daily_use(vehicle.km_per_day), 0) for age in ages]
                for name, ages in part.ages.items()
                if (vehicle := fleet.get(key_of(name)))
            },
            age=round(part.age + max(days, 0) * part.daily_use(usual_km), 3),
            resource=resources.spelt(part.resource),
            renewed_by=names.get(part.renewed_by, ""),
        )
        for part in old.part
    ]


def with_ages(snapshot: Snapshot, study: FleetStudy) -> FleetStudy:
    """Return `study` with the ages that the fault book gives, and no part older than its last renewal."""
    return study.but(part=[_renewed(study, _aged(snapshot, study, part)) for part in study.part])


def _aged(snapshot: Snapshot, study: FleetStudy, part: Part) -> Part:
    """A fit of one mode gives the ages of all the component's units, and a fit of one group those of its own."""
    log, adopted = fault_log(snapshot), adopted_fits(snapshot).get(part.life.fit_of or "")
    chosen = adopted.selected if adopted else Selection(component=part.life.fit_of or part.name)
    group = log.groups.get(chosen.component) if log else None
    if log is None or group is None or log.fleet.empty or not convertible(log.unit, part.unit):
        return part
    try:
        running, scale = _running(group, chosen), factor(log.unit, part.unit)
    except InputError:
        # The book has lost the group's column. The fit is marked out of date, and the plan must still be made.
        return part
    gained = _gained(snapshot, study, part, log.fleet["until"].to_dict())
    ages: dict[str, list[float]] = {}
    since = _fitted_since(log, chosen.component)
    slots = zip(group.origins["asset"][running], group.origins["position"][running], strict=True)
    for slot, age, count in zip(slots, group.lives.lower[running], group.lives.count[running], strict=True):
        if (asset := slot[0]) in gained:
            at_the_start = float(since.get(slot, age)) * scale + gained[asset]
            ages.setdefault(asset, []).extend([round(max(at_the_start, 0.0), 3)] * int(count))
    most = max(map(len, ages.values()), default=part.per_vehicle)
    return part.but(ages=ages, per_vehicle=most, only_aged=bool(chosen.groups))


def _fitted_since(log: FaultLog, component: str) -> dict[tuple[str, str], float]:
    """Return the slots that were renewed after their faults are known, each with its new part's age on that day.

    That age is below zero. The lives end there, but the plan must still start from the part that is on the vehicle.
    """
    events = log.events
    own = events[(events["row"] == 0) & events["component"].eq(component) & events["event"].ne("repair")]
    fleet = log.fleet.reindex(own["asset"])
    days = (fleet["until"].to_numpy() - own["date"].to_numpy()) / np.timedelta64(1, "D")
    distance = fleet["odometer"].to_numpy(float) - own["distance"].to_numpy(float)
    ages = (
        np.where(np.isnan(distance), days * factor("day", log.unit), distance)
        if is_time(log.unit)
        else distance
    )
    later = own.assign(age=ages)[(days < 0) & ~np.isnan(ages)]
    return {slot: float(age) for slot, age in later.groupby(["asset", "position"])["age"].min().items()}


def _running(group: Group, chosen: Selection) -> Mask:
    return group.origins["running"].to_numpy(dtype=bool) & matches(group, chosen.groups)


def _gained(
    snapshot: Snapshot, study: FleetStudy, part: Part, until: Mapping[object, pd.Timestamp]
) -> dict[str, float]:
    """Return the age that a part gains on each vehicle from the end of the fault book to the start of the plan."""
    gained, books = {}, logbooks(snapshot)
    for vehicle in (vehicle for vehicle in study.vehicle if vehicle.name in until):
        days = np.array([day_number(until[vehicle.name].date()), day_number(study.start)], float)
        book = books.get(key_of(vehicle.name))
        run = float(np.diff(book.odometer.on(days))[0]) if book and is_distance(part.unit) else np.nan
        usual = part.daily_use(vehicle.km_per_day) * float(days[1] - days[0])
        gained[vehicle.name] = usual if np.isnan(run) else run * factor("km", part.unit)
    return gained


def _renewed(study: FleetStudy, part: Part) -> Part:
    ages = dict(part.ages)
    for vehicle in study.vehicle:
        if part.renewed_by in vehicle.days_since and part.renewed_by not in vehicle.not_known:
            since = part.daily_use(vehicle.km_per_day) * vehicle.days_since[part.renewed_by]
            if is_distance(part.unit) and part.renewed_by in vehicle.km_since:
                since = vehicle.km_since[part.renewed_by] * factor("km", part.unit)
            unknown = [] if part.only_aged else [since] * part.per_vehicle
            ages[vehicle.name] = tuple(min(age, since) for age in ages.get(vehicle.name) or unknown)
    return part.but(ages=ages)


def with_adopted_parts(snapshot: Snapshot, study: FleetStudy) -> FleetStudy:
    """Return `study` with a part for each adopted fit that it lacks, aged and costed from the fault book."""
    log, fits, added = fault_log(snapshot), adopted_fits(snapshot), []
    names = {name for part in study.part for name in (part.name, part.life.fit_of or "")}
    used = {fits[name].selected.component if name in fits else name for name in names}
    by_component: dict[str, list[AdoptedFit]] = {}
    for adopted in fits.values():
        if adopted.selected.component not in used and adopted.unit not in (None, "cycle"):
            by_component.setdefault(adopted.selected.component, []).append(adopted)
    for component, own in by_component.items():
        for adopted in _counting_once(own, log.groups.get(component) if log else None):
            values = {"name": adopted.component, "life": adopted.model_in(adopted.unit), "unit": adopted.unit}
            part = parse(Part, values)
            added.append(_aged(snapshot, study, part.but(cost=_usual_cost(log, component))) if log else part)
    if not added:
        raise InputError(
            "There is no further adopted fit by distance or time. Adopt one in the Life fit tab."
        )
    return study.but(part=[*study.part, *added])


def _counting_once(fits: list[AdoptedFit], group: Group | None) -> list[AdoptedFit]:
    """Return the fits of a component that count no unit twice: those of its groups, or else that of the whole.

    Groups that leave some units out give way to the whole. The fit of one mode leaves out the other failures.
    """
    whole = [fit for fit in fits if fit.selected.is_whole]
    if group is None:
        return whole
    taken, groups = np.zeros(len(group.lives), dtype=bool), list[AdoptedFit]()
    for fit in fits:
        if fit.selected.groups and not fit.selected.mode:
            own = _running(group, fit.selected)
            if own.any() and not (own & taken).any():
                taken, groups = taken | own, [*groups, fit]
    return groups if not whole or (groups and taken.sum() == group.origins["running"].sum()) else whole


def _usual_cost(log: FaultLog, component: str) -> float:
    if not {"cost", "component", "event"} <= set(log.events.columns):
        return 0.0
    costs = log.events["cost"][(log.events["component"] == component) & (log.events["event"] == "failure")]
    return round(float(mean), 2) if (mean := costs.mean()) > 0 else 0.0
