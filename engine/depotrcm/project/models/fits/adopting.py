"""Adopting a fit, answering its cautions, and repeating it when its lives have changed."""

from collections.abc import Sequence
from datetime import date

from depotrcm.base.errors import InputError
from depotrcm.base.inputs import Input, Name
from depotrcm.base.progress import Progress
from depotrcm.base.units import Unit, convertible, factor, plural
from depotrcm.life.bounds.trust import Trust
from depotrcm.life.checks.cases import Cases
from depotrcm.life.checks.causes import check
from depotrcm.life.checks.caution import Caution
from depotrcm.life.fitting.fitter import typed_in
from depotrcm.life.models.catalogue import LifeModel
from depotrcm.life.results import Fit
from depotrcm.project.history.faults import components
from depotrcm.project.models.fits.adopted import FITS, AdoptedFit, Answer, adopted_fit
from depotrcm.project.models.fits.record_cautions import details_today
from depotrcm.project.models.fits.samples import Sample, fingerprint_of, left_out_of, sample_of
from depotrcm.project.models.fits.selection import Selection
from depotrcm.project.models.wear import measure_fingerprint
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.lives import Lives


class TypedModel(Input):
    """A model from a supplier or a paper."""

    name: Name
    unit: Unit | None = None
    life: LifeModel
    source: Name


def adopt(component: str, unit: Unit | None, lives: Lives, fit: Fit) -> Edit:
    """Return the edit that adopts a fit of all of a component's lives. Only the lives themselves are checked."""
    trust = Trust.of(fit, lives, check(Cases.bare(lives, unit), fit, Progress()), Progress())
    return _adopting(component, unit, lives, fit, fingerprint=lives.fingerprint, trust=trust)


def adopt_sample(
    sample: Sample, fit: Fit, cautions: Sequence[Caution] | None = None, answers: Sequence[Answer] = ()
) -> Edit:
    """Return the edit that adopts a fit of `sample`, with those `answers` whose cautions it still has."""
    cautions = sample.cautions(fit, Progress()) if cautions is None else cautions
    warned = fit.model_copy(update={"warnings": (*sample.warnings(cautions), *fit.warnings)})
    return _adopting(
        sample.selection.name, sample.log.unit, sample.group.lives, warned,
        fingerprint=sample.fingerprint, selection=sample.selection, left_out=sample.left_out,
        trust=sample.trust(fit, cautions, Progress()), details=sample.details,
        answers=[answer for answer in answers if any(map(answer.caution.is_like, cautions))],
    )  # fmt: skip


def adopt_typed(typed: TypedModel) -> Edit:
    return _adopting(
        typed.name, typed.unit, Lives.of(), typed_in(typed.life), fingerprint="", source=typed.source
    )


def _adopting(name: str, unit: Unit | None, lives: Lives, fit: Fit, **origin: object) -> Edit:
    adopted = AdoptedFit.model_validate(
        {
            "component": name,
            "unit": unit,
            "fit": fit,
            "lives": lives.packed(),
            "adopted_on": date.today(),
            **origin,
        }
    )
    return Edit(f"Adopt the fit of {name}").put(FITS, name, adopted)


def answer_caution(snapshot: Snapshot, name: str, caution: Caution, text: str) -> Edit:
    """Return the edit that answers a caution of an adopted fit, or with no `text` takes the answer back."""
    adopted = adopted_fit(snapshot, name)
    answers = [answer for answer in adopted.answers if not answer.caution.is_like(caution)]
    if text.strip():
        answers.append(Answer(caution=caution, text=text.strip(), on=date.today()))
    return Edit(f"Answer a caution of {name}").put(FITS, name, adopted.but(answers=answers))


def withdraw(name: str) -> Edit:
    return Edit(f"Withdraw the fit of {name}").delete(FITS, name)


def fit_is_out_of_date(snapshot: Snapshot, component: str) -> bool:
    """Tell whether the lives, or the choice of those left out, have changed since the fit was adopted."""
    adopted = snapshot[FITS][component]
    if adopted.typed:
        return False
    if adopted.measure:
        return measure_fingerprint(snapshot, adopted.measure) != adopted.fingerprint
    selection = adopted.selected
    if fingerprint_of(snapshot, selection) != adopted.fingerprint:
        return True
    present = components(snapshot)[selection.component]
    if (selection.narrowing(None) or adopted.fit.model.distribution == "modes") and _details_changed(
        snapshot, adopted
    ):
        return True
    now, then = (
        {(life.key, life.failed) for life in lives}
        for lives in (left_out_of(snapshot, selection.component), adopted.left_out)
    )
    return now != then or present.unit != adopted.unit


def _details_changed(snapshot: Snapshot, adopted: AdoptedFit) -> bool:
    """Tell whether the lives have other vehicles, dates, modes or kept columns than when the fit was checked."""
    details = details_today(snapshot, adopted.selected.component) if adopted.selection else ""
    return bool(details and details != adopted.details)


def fit_is_unchecked(snapshot: Snapshot, name: str) -> bool:
    """Tell whether a fit was adopted before fits were checked, or the book has since said more of its lives."""
    adopted = snapshot[FITS][name]
    return adopted.from_book and (not adopted.checked or _details_changed(snapshot, adopted))


def selection_today(snapshot: Snapshot, adopted: AdoptedFit) -> Selection:
    """Return an adopted fit's selection in the unit that the book has now."""
    selection = adopted.selected
    present = components(snapshot).get(selection.component)
    ages = {key: age for key in ("inspection_interval", "joined") if (age := getattr(selection, key))}
    if not (present and present.unit and adopted.unit and ages):
        return selection
    if not convertible(adopted.unit, present.unit):
        what = "inspection interval" if selection.inspection_interval else "limit for a repeated failure"
        raise InputError(
            f"Its {what} is in {plural(adopted.unit)}, but the lives are now in {plural(present.unit)}. "
            "Give it again in the Life fit tab, and adopt the fit."
        )
    return selection.but(**{key: age * factor(adopted.unit, present.unit) for key, age in ages.items()})


def unchecked_fits(snapshot: Snapshot) -> list[str]:
    return [name for name in snapshot[FITS] if fit_is_unchecked(snapshot, name)]


def refit(snapshot: Snapshot, progress: Progress) -> tuple[Edit, list[str]]:
    """Return the edit that repeats each out-of-date fit on today's lives, and why any could not be repeated.

    A fit that is up to date but unchecked is checked, and keeps its model and its date.
    """
    edit, problems = Edit("Refit"), []
    stale = {
        name: fit_is_out_of_date(snapshot, name) for name, each in snapshot[FITS].items() if each.from_book
    }
    due = [snapshot[FITS][name] for name in stale if stale[name] or fit_is_unchecked(snapshot, name)]
    for index, adopted in enumerate(due):
        name = adopted.component
        progress.report(index / len(due), f"Fitting {name}")
        try:
            sample = sample_of(snapshot, selection_today(snapshot, adopted))
            if stale[name]:
                fit = sample.fitted(adopted.fit.options, progress).fit
                edit.include(adopt_sample(sample, fit, sample.cautions(fit, progress), adopted.answers))
            else:
                edit.put(FITS, name, _checked(adopted, sample, progress))
        except InputError as error:
            problems.append(
                f"The fit of {name} stays {'out of date' if stale[name] else 'unchecked'}. {error}"
            )
    return edit, problems


def _checked(adopted: AdoptedFit, sample: Sample, progress: Progress) -> AdoptedFit:
    fit = adopted.judged
    trust = sample.trust(fit, sample.cautions(fit, progress), progress)
    return adopted.but(fit=fit, lives=sample.group.lives.packed(), trust=trust, details=sample.details)
