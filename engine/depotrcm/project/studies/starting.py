"""New renewal, inspection and defects studies, filled from what the project knows. The rest is marked as samples."""

from collections.abc import Mapping
from itertools import count
from typing import Any

from depotrcm.base.inputs import parse
from depotrcm.base.progress import Progress
from depotrcm.base.units import Unit, convertible, is_distance
from depotrcm.life.models.catalogue import Distribution, Weibull, Weibull3
from depotrcm.project.history.faults import fault_log
from depotrcm.project.history.fleet import entry_count
from depotrcm.project.models.fits import AdoptedFit, adopted_fits, model_of_task, wear_models
from depotrcm.project.operations.checks import gaps_of, is_check, tasks_by_id
from depotrcm.project.programme import put_items, tasks
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.project.studies.doubt import with_doubt
from depotrcm.project.studies.from_wear import inspection_values
from depotrcm.project.studies.links.defects import from_the_record
from depotrcm.project.studies.stored import STUDIES, put_result, put_study
from depotrcm.project.studies.task_limits import limit_in
from depotrcm.rcm.intervals import FromStudy, Interval
from depotrcm.rcm.items import Item
from depotrcm.rcm.tasks import Task, new_id
from depotrcm.studies.defects import LONGEST, DefectsResult, DefectsStudy
from depotrcm.studies.defects.inputs import SAMPLE_COUNTS
from depotrcm.studies.inspection import SAFE, UNBROKEN, InspectionStudy
from depotrcm.studies.renewal import BEST_AGE, RenewalResult, RenewalStudy
from depotrcm.studies.sample_values import as_samples
from depotrcm.studies.study import Study, StudyResult, run_study

_SAMPLE_COST_RATIO = 5


def new_renewal(snapshot: Snapshot, adopted: AdoptedFit | None, task: Task | None = None) -> RenewalStudy:
    unit, assigned = _unit_and_interval(adopted, task)
    samples: dict[str, Any] = {} if adopted else {"life": Weibull(shape=2, scale=2 * (assigned or 50_000))}
    life: Distribution = adopted.model_in(unit) if adopted else samples["life"]
    usual = _round(float(life.quantile(0.5)))
    intervals = [assigned / 2, assigned, 2 * assigned] if assigned else [usual / 4, usual / 2, usual]
    known = _from_the_book(snapshot, adopted) if adopted and task else {}
    samples["planned_cost"] = _round(known.get("failure_cost", _SAMPLE_COST_RATIO) / _SAMPLE_COST_RATIO)
    if "failure_cost" not in known:
        samples["failure_cost"] = _SAMPLE_COST_RATIO
    values = {
        "unit": unit,
        "life": life,
        "horizon": max(10 * usual, 2 * intervals[-1]),
        "intervals": intervals,
    }
    return parse(
        RenewalStudy, values | known | {"planned_hours": task and task.hours} | as_samples(**samples)
    )


def new_inspection(
    snapshot: Snapshot, adopted: AdoptedFit | None, task: Task | None = None
) -> InspectionStudy:
    unit, assigned = _unit_and_interval(adopted, task)
    scale = 4 * (assigned or 5_000)
    samples: dict[str, Any] = {} if adopted else {"life": Weibull3(shape=2, scale=scale, location=scale / 2)}
    life: Distribution = adopted.model_in(unit) if adopted else samples["life"]
    measured = adopted and adopted.component in wear_models(snapshot)
    known = inspection_values(snapshot, adopted.component) if adopted and measured else {}
    samples |= {"wear_to_control": 10, "margin": 4, "max_risk": 0.01}
    usual = assigned or _round(float(life.quantile(0.5)) / 10)
    intervals = [usual / 2, usual, 2 * usual] if assigned else [usual, 2 * usual, 4 * usual]
    values = {"unit": unit, "life": life, "intervals": intervals, "current_interval": assigned}
    unknown = {key: value for key, value in samples.items() if key not in known}
    return parse(InspectionStudy, values | known | as_samples(**unknown))


def study_for_task(snapshot: Snapshot, item: Item, task: Task, progress: Progress) -> tuple[Edit, str]:
    """Return the edit that adds and runs a study of a task and rests the task on it, and the study's key."""
    renewal, adopted = task.basis.kind == "renewal", own_fit(snapshot, item, task)
    study: Study
    if not renewal and _goes_by_its_record(snapshot, task, adopted):
        study, title = from_the_record(snapshot, task.id), "Defects"
    else:
        study = (new_renewal if renewal else new_inspection)(snapshot, adopted, task)
        title = "Renewal" if renewal else "Inspection"
    result = with_doubt(snapshot, run_study(study, progress), progress)
    key, name = new_id(), unused_name(snapshot, f"{title} of {item.name}")
    basis = FromStudy(
        kind="renewal" if renewal else "study", study=key, title=name, subject=_subject(result, task)
    )
    resting = item.with_tasks(
        lambda own: own.but(basis=basis, proposed=Interval()) if own.id == task.id else own
    )
    edit = put_study(key, name, study, f"Add {name}").include(put_result(key, result))
    return edit.include(put_items([resting], "")), key


def new_defects(snapshot: Snapshot) -> DefectsStudy:
    """Return the study of the first check whose record gives an answer, or else one of sample counts."""
    for entry in filter(is_check, tasks(snapshot) if entry_count(snapshot) else ()):
        if not (study := from_the_record(snapshot, entry.task.id)).lacking:
            return study
    return parse(DefectsStudy, {"unit": "km", **as_samples(interval=5000, **SAMPLE_COUNTS)})


def _goes_by_its_record(snapshot: Snapshot, task: Task, adopted: AdoptedFit | None) -> bool:
    """A check with recorded results rests on what it has found, unless its wear is measured."""
    entry = tasks_by_id(snapshot).get(task.id)
    if not (entry and is_check(entry)) or (adopted and adopted.component in wear_models(snapshot)):
        return False
    gaps = gaps_of(snapshot, task.id)
    return bool(len(gaps.places) or gaps.strand.outcome.any())


def own_fit(snapshot: Snapshot, item: Item, task: Task) -> AdoptedFit | None:
    """Return the adopted fit of the task's failure mode, or else of its item. One that is not in doubt comes first."""
    if task.basis.kind != "renewal" and (worn := model_of_task(snapshot, task)):
        return worn
    component = (item.component or item.name).casefold()
    modes = [mode.name.casefold() for _, mode in item.modes() if any(own.id == task.id for own in mode.tasks)]
    # Which group the depot now fits is for the engineer to say.
    own = [
        adopted
        for adopted in adopted_fits(snapshot).values()
        if component in (adopted.selected.component.casefold(), adopted.component.casefold())
        and (adopted.selected.mode is None or adopted.selected.mode.casefold() in modes)
        and not adopted.selected.where
    ]
    return min(
        own, key=lambda each: (not each.selected.mode, bool(each.doubt), len(each.component)), default=None
    )


def usable_fits(snapshot: Snapshot, unit: Unit | None) -> Mapping[str, Distribution]:
    fits = adopted_fits(snapshot).items()
    return {name: adopted.model_in(unit) for name, adopted in fits if convertible(adopted.unit, unit)}


def unused_name(snapshot: Snapshot, stem: str) -> str:
    taken = {stored.name for stored in snapshot[STUDIES].values()}
    return next(name for number in count(1) if (name := stem + f" {number}" * (number > 1)) not in taken)


def _subject(result: StudyResult, task: Task) -> str:
    """Return the result to rest on: the advice if there is one, or else the task's present interval."""
    if isinstance(result, DefectsResult):
        return LONGEST
    wanted = [BEST_AGE, SAFE, UNBROKEN]
    if isinstance(result, RenewalResult) and (assigned := limit_in(task.assigned, result.study.unit)):
        wanted.append(result.subject_of("Block", assigned))
    offered = {proposal.subject for proposal in result.proposals()}
    return next((subject for subject in wanted if subject in offered), "")


def _unit_and_interval(adopted: AdoptedFit | None, task: Task | None) -> tuple[Unit | None, float | None]:
    assigned = task.assigned if task else Interval()
    unit: Unit | None = adopted.unit if adopted else "day" if assigned.days and not assigned.km else "km"
    return unit, limit_in(assigned, unit)


def _from_the_book(snapshot: Snapshot, adopted: AdoptedFit) -> dict[str, float]:
    """Return the mean cost and downtime of the component's failures, and the daily use, where the book has them."""
    log = fault_log(snapshot)
    if log is None or not {"component", "event"} <= set(log.events):
        return {}
    events = log.events
    failed = events[events["component"].eq(adopted.selected.component) & events["event"].eq("failure")]
    roles = {"failure_cost": "cost", "failure_hours": "downtime"}
    columns = {key: failed[role] for key, role in roles.items() if role in failed}
    if (
        log.fleet is not None
        and "daily_distance" in log.fleet
        and is_distance(log.unit)
        and log.unit == adopted.unit
    ):
        columns["use_per_day"] = log.fleet["daily_distance"]
    known = {key: cells[cells > 0] for key, cells in columns.items()}
    return {key: _round(float(cells.mean()), 3) for key, cells in known.items() if len(cells)}


def _round(value: float, digits: int = 1) -> float:
    return float(f"{value:.{digits}g}")
