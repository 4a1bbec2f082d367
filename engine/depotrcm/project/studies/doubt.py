"""Carrying the doubt about an adopted fit into each study that uses it."""

from typing import TypeVar

from depotrcm.base.progress import Progress
from depotrcm.project.models.fits import AdoptedFit, adopted_fits
from depotrcm.project.storage import Snapshot
from depotrcm.project.studies.fit_copies import is_copy, linked_components, linked_models
from depotrcm.studies.study import StudyResult

_R = TypeVar("_R", bound=StudyResult)
_DRAWS = 200
_OPENING = "The fit of {} carries a caution. "


def with_doubt(snapshot: Snapshot, result: _R, progress: Progress) -> _R:
    """Return `result` with the cautions of its fits, and run across their uncertainty. It may be slow."""
    fits = adopted_fits(snapshot)
    # A copy that has fallen behind its fit is out of date, and the fit's doubt is not its own.
    copies = {
        model: (fits[name], unit)
        for model, unit in linked_models(result.study, None)
        if (name := model.fit_of or "") in fits and is_copy(model, fits[name], unit)
    }
    if not copies:
        return result
    if result.varies:
        draws = {model: found for model, (fit, unit) in copies.items() if (found := fit.draws(_DRAWS, unit))}
        result = result.across(draws, progress) if draws else result
    used = list(dict.fromkeys(fit.component for fit, _ in copies.values()))
    cautions = [line for name in used for line in _caution_lines(fits[name])]
    # A fit that is still to be checked has not handed on its cautions.
    varied = tuple(name for name in used if fits[name].checked)
    return result.model_copy(update={"varied": varied, "warnings": (*cautions, *result.warnings)})


def unvaried_fit(snapshot: Snapshot, result: StudyResult) -> str | None:
    """Return a fit whose doubt is not in the result: as in an older project, or after it was checked again."""
    fits = adopted_fits(snapshot)
    for name in linked_components(result.study) if result.varies else ():
        if name in fits and not fits[name].typed:
            carried = [line for line in result.warnings if line.startswith(_OPENING.format(name))]
            if name not in result.varied or carried != _caution_lines(fits[name]):
                return name
    return None


def _caution_lines(adopted: AdoptedFit) -> list[str]:
    return [_OPENING.format(adopted.component) + caution.text for caution in adopted.cautions]
