"""Whether each vehicle is fit, and why not. It informs the person who releases a vehicle, and releases none."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from depotrcm.base import figures
from depotrcm.base.figures import counted, exact
from depotrcm.project.operations.due.jobs import Job
from depotrcm.project.operations.due.one_offs import OneOff

VehicleState = Literal["stopped", "overdue", "to assess", "unknown", "restricted", "fit"]
VEHICLE_STATES: tuple[VehicleState, ...] = ("stopped", "overdue", "to assess", "unknown", "restricted", "fit")
Reason = tuple[VehicleState, str]


@dataclass(frozen=True, slots=True)
class Fitness:
    """`reasons` run from the gravest, which gives the vehicle its state. `coming` is the job that is due next."""

    vehicle: str
    reasons: tuple[Reason, ...]
    coming: Job | OneOff | None

    @property
    def state(self) -> VehicleState:
        return self.reasons[0][0] if self.reasons else "fit"

    @property
    def needs_assessing(self) -> bool:
        return any(state == "to assess" for state, _ in self.reasons)


def fitness_of(
    names: Iterable[str],
    jobs: Iterable[Job | OneOff],
    own: Mapping[str, Sequence[Reason]],
    shared: Sequence[Reason],
) -> list[Fitness]:
    """Besides its jobs, a vehicle has its `own` further reasons and those that are `shared` by all."""
    by_vehicle: dict[str, list[Job | OneOff]] = defaultdict(list)
    for job in jobs:
        by_vehicle[job.vehicle].append(job)
    found = []
    for name in names:
        reasons = [reason for job in by_vehicle[name] for reason in _reasons(job)]
        reasons += [*own.get(name, ()), *shared]
        reasons.sort(key=lambda reason: VEHICLE_STATES.index(reason[0]))
        dated = [job for job in by_vehicle[name] if job.due and job.state in ("due soon", "in date")]
        found.append(Fitness(name, tuple(reasons), min(dated, key=lambda job: job.due or 0, default=None)))
    return found


def _reasons(job: Job | OneOff) -> Iterator[Reason]:
    name = job.package if isinstance(job, Job) else f"The job “{job.name}”"
    if isinstance(job, OneOff) and (standing := job.defect):
        said = ". ".join(filter(None, (standing.defect.title, standing.why)))
        if standing.state == "deferred":
            yield "restricted", f"{standing.restriction}: {said}" if standing.restriction else said
        else:
            yield "stopped" if standing.state == "stops" else "to assess", said
    elif job.state == "overdue":
        yield "overdue", f"{name} is overdue{_by_how_much(job)}"
    elif job.state == "unknown":
        yield "unknown", f"{name} may be overdue: it is not known when it is due"
    elif isinstance(job, Job) and not job.confirmed:
        yield "unknown", f"Package {name} is in date only by a file whose reading is not confirmed"


def _by_how_much(job: Job | OneOff) -> str:
    if job.km_left is not None and job.km_left < 0:
        return f" by {exact(round(-job.km_left))} km"
    return f" since {figures.day(job.due)}" if job.due else ""


def fitness_headline(vehicles: Sequence[Fitness]) -> str:
    states = Counter(vehicle.state for vehicle in vehicles)
    others = [f"{exact(states[state])} {state}" for state in VEHICLE_STATES[:-1] if states[state]]
    fit = f"{exact(states['fit'])} of {counted(len(vehicles), 'vehicle')} fit"
    return f"{fit}; {', '.join(others)}." if others else f"{fit}."
