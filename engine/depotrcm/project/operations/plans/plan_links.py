"""Making a project's plan afresh from today. Only the engineer's choices and pins are kept from the one before."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from typing import Any

from depotrcm.base import figures
from depotrcm.base.clock import today
from depotrcm.base.errors import InputError
from depotrcm.base.figures import some
from depotrcm.base.inputs import parse
from depotrcm.project.history.fleet import logbooks, workshop
from depotrcm.project.operations.due import DueList, due_list
from depotrcm.project.operations.plans.carrying import scenario_of, still_to_do, worth_keeping
from depotrcm.project.operations.plans.digests import depot_change, fleet_digest, programme_digest
from depotrcm.project.operations.plans.packages import Resources, least_days_out, packages_of, successors
from depotrcm.project.operations.plans.parts import aged_parts, with_ages
from depotrcm.project.operations.plans.standing import doubts, in_service, one_off_jobs, running, vehicles_of
from depotrcm.project.programme import Edition, draft_edition, ladder
from depotrcm.project.storage import Snapshot
from depotrcm.studies.fleet_plan import FleetResult, FleetStudy, Package, Visit, replanned
from depotrcm.studies.fleet_plan.entries import Resource, Vehicle
from depotrcm.studies.study import Study, StudyResult
from depotrcm.tables import key_of

_CLOSED_DAYS = {"": "unchecked", "done": "checked", "nothing runs": "no service"}


def first_plan(snapshot: Snapshot) -> FleetStudy:
    """Return a year's plan from today."""
    blank = FleetStudy.model_construct(start=today(), days=365, package=(), vehicle=(), unknown_last="spread")
    return from_the_project(snapshot, blank)


def carried_on(study: Study, result: StudyResult | None) -> Study:
    """Return a fleet plan with the visits of its last result listed, for the next plan to start from."""
    if isinstance(result, FleetResult) and result.study == study and not result.study.as_listed:
        return replanned(result.study, result.plan.visits)
    return study


def with_present_depot(snapshot: Snapshot, study: FleetStudy) -> FleetStudy:
    """Return `study` as it is, or taken afresh if it follows the project and is out of date."""
    if not depot_change(snapshot, study):
        return study
    return (
        from_the_project(snapshot, study) if study.from_programme else _with_present_running(snapshot, study)
    )


def from_the_project(snapshot: Snapshot, old: FleetStudy) -> FleetStudy:
    """Return the plan that starts today from the due list, with the choices and pins of `old`."""
    due, shop = _plannable(snapshot), workshop(snapshot)
    resources, names = Resources(shop, old.resource), successors(old.package, due.edition)
    vehicles = vehicles_of(snapshot, due)
    jobs, parts = one_off_jobs(due, resources), aged_parts(old, due.on, vehicles, names, resources)
    proposed = [resources.named_by(package) for package in old.scenario.package]
    packages = _packages(due.edition, old, resources, len(vehicles))
    proposed, vehicles = scenario_of(proposed, packages, names, vehicles)
    visits, lost = still_to_do(old, due, names)
    values: dict[str, Any] = {
        "start": due.on, "today": due.on, "working_days": shop.working_days,
        "closed": tuple(shop.closed(due.on, due.on + timedelta(old.days - 1))),
        "closed_days": _CLOSED_DAYS[shop.on_closed_days], "resource": resources.listed, "package": packages,
        "vehicle": vehicles, "job": jobs, "part": parts, "visit": (), "previous": visits, "as_listed": False,
        "scenario": old.scenario.but(package=proposed, resource=_scenario_resources(old, resources)),
        "notes": (*_notes(resources, lost), *doubts(snapshot, due, old.days), *due.warnings),
        "from_programme": True, "programme_digest": programme_digest(snapshot),
        "from_fault_book": True, "fault_book_digest": fleet_digest(snapshot, old.days),
    }  # fmt: skip
    study = with_ages(snapshot, old.but(**values))
    return study.but(visit=worth_keeping(study, visits))


def _plannable(snapshot: Snapshot) -> DueList:
    due = due_list(snapshot)
    if not due.edition.packages:
        raise InputError(
            "A plan needs the programme's packages. Assign intervals to tasks in the RCM worksheet."
        )
    if not in_service(snapshot, due.on):
        raise InputError(
            "A plan needs vehicles in service. Import a fault book, or add them in the Fleet tab."
        )
    return due


def _packages(edition: Edition, old: FleetStudy, resources: Resources, vehicles: int) -> list[Package]:
    """Return the edition's packages, each with the days out that it needs, or more if the engineer chose more."""
    names = successors(old.package, edition)
    earlier = {names[package.name]: package for package in old.package if package.name in names}
    packages = packages_of(edition, earlier, resources)
    needed, was = (
        least_days_out(packages, resources.listed, vehicles),
        least_days_out(old.package, old.resource, len(old.vehicle)),
    )
    chosen = {name: p.days_out for name, p in earlier.items() if p.days_out > was[p.name]}
    return [p.but(days_out=max(needed[p.name], chosen.get(p.name, 1))) for p in packages]


def _scenario_resources(old: FleetStudy, resources: Resources) -> Sequence[Resource]:
    """Return the scenario's own resources, if it has any, with those that the workshop has gained."""
    own = {key_of(resource.name): resource for resource in old.scenario.resource}
    shop = {key_of(resource.name): resource for resource in resources.listed}
    spelt = {key: resource.but(name=shop.get(key, resource).name) for key, resource in own.items()}
    return list((shop | spelt).values()) if own else ()


def _notes(resources: Resources, lost: Sequence[Visit]) -> Iterator[str]:
    if assumed := [
        f"{each.name} ({figures.exact(each.hours_per_day)} h a day)" for each in resources.assumed
    ]:
        yield f"Not in the workshop, and so assumed: {some(assumed)}. Add them in the Fleet tab."
    if pins := [f"{visit.package} on {visit.vehicle}, {figures.day(visit.date)}" for visit in lost]:
        yield f"Pins dropped, as the vehicle is out of service or the package has gone: {some(pins)}."


def _with_present_running(snapshot: Snapshot, study: FleetStudy) -> FleetStudy:
    """Return a plan that has packages of its own, with the fleet's vehicles and distances, to be made from today."""
    on, usual_km = today(), ladder(snapshot).km_per_day
    vehicles: Mapping[str, Vehicle] = {key_of(vehicle.name): vehicle for vehicle in study.vehicle}
    present = dict(vehicles)
    for key, book in logbooks(snapshot).items():
        if key in vehicles or book.vehicle.standing(on) == "in service":
            known = vehicles.get(key) or Vehicle(name=book.name, km_per_day=usual_km)
            present[key] = known.but(**running(book, on, known.km_per_day))
    first: date = max(on, study.date_of(study.first_day))
    days = study.days if study.day_of(first) < study.days else study.day_of(first) + 365
    values = {"vehicle": list(present.values()), "today": first, "days": days, "as_listed": False}
    return parse(FleetStudy, dict(study) | values | {"fault_book_digest": fleet_digest(snapshot, days)})


def with_draft_as_scenario(snapshot: Snapshot, study: FleetStudy) -> FleetStudy:
    """Return the plan, taken afresh, with the draft programme as its scenario."""
    study = from_the_project(snapshot, study)
    resources = Resources(workshop(snapshot), study.resource)
    proposed = _packages(draft_edition(snapshot), study, resources, len(study.vehicle))
    unchecked = study.model_copy(update={"scenario": study.scenario.but(package=proposed)})
    return from_the_project(snapshot, unchecked)
