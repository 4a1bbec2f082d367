"""Wear models that are adopted as life models."""

from datetime import date

import numpy as np

from depotrcm.base.errors import InputError
from depotrcm.base.figures import counted
from depotrcm.base.progress import Progress
from depotrcm.life.bounds.trust import Trust
from depotrcm.life.checks.caution import Caution
from depotrcm.project.history.faults import components
from depotrcm.project.history.measurements import MODELS, WearModel, measure_of_task
from depotrcm.project.models.fits.adopted import FITS, AdoptedFit
from depotrcm.project.models.fits.adopting import fit_is_out_of_date
from depotrcm.project.models.wear import measure_fingerprint, wear_of
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.rcm.tasks import Task
from depotrcm.records.measurements import measure_called, same_measure
from depotrcm.wear import FleetLife, MeasureWear, fleet_life, path_warnings


def wear_models(snapshot: Snapshot) -> list[str]:
    """Return the names of the adopted fits that are wear models."""
    return [name for name in snapshot[MODELS] if name in snapshot[FITS] and snapshot[FITS][name].measure]


def model_name(snapshot: Snapshot, measure: str) -> str:
    """Return the name under which a measure's model is adopted, or would be."""
    for name in wear_models(snapshot):
        if same_measure(snapshot[FITS][name].measure) == same_measure(measure):
            return name
    return (
        f"{measure} (measured)" if measure in components(snapshot) or measure in snapshot[FITS] else measure
    )


def model_of_task(snapshot: Snapshot, task: Task) -> AdoptedFit | None:
    """Return the adopted wear model of the measure that a task reads."""
    measure = measure_of_task(snapshot, task.id, task.description)
    return snapshot[FITS].get(model_name(snapshot, measure)) if measure else None


def adopt_wear(snapshot: Snapshot, name: str, progress: Progress) -> Edit:
    """Return the edit that adopts the use at which a new part reaches a measure's control limit as a life model."""
    wear = wear_of(snapshot, progress)
    if wear is None or (called := measure_called(name, wear.measures)) is None:
        raise InputError(f"The project no longer has readings of {name}.")
    measure, key = wear.measures[called], model_name(snapshot, name)
    life = fleet_life(measure)
    doubts = path_warnings(measure)
    fit = life.fit.model_copy(update={"warnings": (*doubts, *life.fit.warnings)})
    adopted = AdoptedFit(
        component=key, unit=measure.unit, fit=fit, lives=life.lives.packed(), adopted_on=date.today(),
        fingerprint=measure_fingerprint(snapshot, called) or "", source=_source(measure, life), measure=called,
        trust=Trust.of(life.fit, life.lives, measure.cautions, progress),
    )  # fmt: skip
    limit, daily = measure.limits.limit, measure.present.daily[~np.isnan(measure.present.daily)]
    margin = 0.0 if limit is None else measure.track.sign * (limit - life.level)
    model = WearModel(
        wear_to_control=_tidy(abs(life.level - life.new)), margin=_tidy(margin) if margin > 0 else None,
        use_per_day=float(f"{np.mean(daily):.3g}") if len(daily) else None, parts=len(measure.limit),
    )  # fmt: skip
    return Edit(f"Adopt the wear model of {called}").put(FITS, key, adopted).put(MODELS, key, model)


def wear_cautions(snapshot: Snapshot, adopted: AdoptedFit) -> tuple[Caution, ...]:
    """Return the cautions on the readings behind a wear model, which older projects lack. It may be slow."""
    wear = wear_of(snapshot)
    called = measure_called(adopted.measure, wear.measures) if wear else None
    return wear.measures[called].cautions if wear and called else adopted.cautions


def _tidy(value: float) -> float:
    return float(f"{value:.4g}")


def _source(measure: MeasureWear, life: FleetLife) -> str:
    return (
        f"the wear model of {counted(measure.readings, 'reading')} of {measure.name}. Each life is a run's forecast "
        f"use from {measure.value_text(life.new, 4)} to {measure.value_text(life.level)}, and no failure that was seen"
    )


def refit_wear(snapshot: Snapshot, progress: Progress) -> tuple[Edit, list[str]]:
    """Return the edit that repeats each out-of-date wear model, and why any could not be repeated."""
    edit, problems = Edit("Refit"), []
    for name in wear_models(snapshot):
        if fit_is_out_of_date(snapshot, name):
            try:
                edit.include(adopt_wear(snapshot, snapshot[FITS][name].measure, progress))
            except InputError as error:
                problems.append(f"The wear model of {name} stays out of date. {error}")
    return edit, problems
