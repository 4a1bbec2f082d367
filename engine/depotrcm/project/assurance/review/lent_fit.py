"""A renewal that rests on judgement is judged by the adopted fit of its item, where there is one."""

from dataclasses import replace

from depotrcm.base.units import is_distance, is_time
from depotrcm.life import Pattern
from depotrcm.project.assurance.evidence import Evidence, figures_of
from depotrcm.project.assurance.review.opinions import NONE, Opinion, by_basis
from depotrcm.project.assurance.review.present import Present
from depotrcm.project.models.fits import FITS, AdoptedFit, adopted_fits
from depotrcm.project.storage import Snapshot, derived
from depotrcm.rcm.intervals import BLife
from depotrcm.rcm.programme import ProgrammeTask
from depotrcm.tables import key_of

_SOURCE = "Life fit"
_STATE_THE_SHARE = "Rest the task on the fit, and state the share of parts that may fail."


@derived(FITS)
def _fits_by_part(snapshot: Snapshot) -> dict[tuple[str, str], AdoptedFit]:
    """Return the fits by the keys of their component and failure mode. That of one group speaks for too few parts."""
    return {
        (key_of(fit.selected.component), key_of(fit.selected.mode or "")): fit
        for fit in adopted_fits(snapshot).values()
        if not fit.selected.where and (is_distance(fit.unit) or is_time(fit.unit))
    }


def fit_to_lend(snapshot: Snapshot, entry: ProgrammeTask) -> AdoptedFit | None:
    """Return the fit of the task's failure mode, or else of its item, if the task is a renewal by judgement."""
    task, item = entry.task, entry.item
    if item is None or task.basis.kind != "judgement" or task.type not in ("restoration", "discard"):
        return None
    fits, component = _fits_by_part(snapshot), key_of(item.component or item.name)
    return fits.get((component, key_of(entry.mode.name if entry.mode else ""))) or fits.get((component, ""))


def resting_on(present: Present, fit: AdoptedFit) -> Present:
    """Return the task as if it rested on the B10 of `fit`."""
    task = present.entry.task.but(basis=BLife(component=fit.component))
    return replace(present, entry=replace(present.entry, task=task))


def by_lent_fit(snapshot: Snapshot, lent: Present, fit: AdoptedFit, evidence: Evidence) -> Opinion | None:
    """Nobody has said that one part in ten may fail, so that share never lengthens a task that may bear on safety."""
    opening = f"It rests on judgement, so it is held to the B10 of the adopted fit of {fit.component}."
    if (
        evidence.state != "out of date"
        and not fit.doubt
        and fit.pattern in (Pattern.RANDOM, Pattern.EARLY_LIFE)
    ):
        why = f"The adopted fit of {fit.component} shows {fit.pattern.value.lower()}."
        return Opinion("keep", _SOURCE, why, need="Renewing it sooner is no remedy. Reconsider the task.")
    by_km = is_distance(fit.unit)
    if not (evidence.done.km if by_km else evidence.done.days):
        why = f"The adopted fit of {fit.component} is by {'distance' if by_km else 'time'}, and the task is not."
        return Opinion("too little data", _SOURCE, why, need="Give the task a limit of that kind.")
    if (opinion := by_basis(snapshot, lent, evidence)) is None:
        return None
    opinion = replace(opinion, why=f"{opening} {opinion.why}")
    if opinion.verdict == "shorten" and (safe := figures_of(fit, BLife(component=fit.component)).safe):
        # The estimate itself would be weak evidence, so the safe life is suggested.
        shorter = (opinion.interval or lent.issued).capped(safe.rounded_down())
        return replace(opinion, interval=NONE if shorter == lent.issued else shorter)
    if lent.safety and opinion.verdict == "could be longer":
        return Opinion("keep", opinion.source, f"{opening} {evidence.reason}", need=_STATE_THE_SHARE)
    if lent.safety and opinion.verdict == "keep":
        return replace(opinion, need=opinion.need or _STATE_THE_SHARE)
    return opinion
