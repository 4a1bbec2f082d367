"""Adopting many fits in one edit: every sound one, or one for each group."""

from depotrcm.base.errors import InputError
from depotrcm.base.figures import counted
from depotrcm.base.progress import Progress
from depotrcm.life.checks.groups import Comparison
from depotrcm.life.fitting.fitter import FEW_FAILURES
from depotrcm.life.results import FitOptions
from depotrcm.project.models.fits.adopted import adopted_fits
from depotrcm.project.models.fits.adopting import adopt_sample
from depotrcm.project.models.fits.overview import Standing, standings
from depotrcm.project.models.fits.samples import sample_of
from depotrcm.project.models.fits.selection import Selection
from depotrcm.project.storage import Edit, Snapshot


def adopt_all(snapshot: Snapshot, progress: Progress) -> tuple[Edit, list[str], dict[str, str]]:
    """Return the edit that adopts each sound Weibull, their names, and why each other component was left.

    A component that has an adopted fit keeps it.
    """
    edit, taken, left = Edit("Adopt all sound fits"), [], {}
    found = [each for each in standings(snapshot, progress.part(0, 0.7)) if each.state == "Not adopted"]
    for done, standing in enumerate(found):
        progress.report(0.7 + 0.3 * done / len(found), f"Adopting {standing.name}")
        if reason := _unsound(standing):
            left[standing.name] = reason
        elif standing.fit:
            edit.include(
                adopt_sample(sample_of(snapshot, Selection(component=standing.name)), standing.fit, ())
            )
            taken.append(standing.name)
    return edit, taken, left


def _unsound(standing: Standing) -> str:
    if standing.trend:
        return "Repairs, not lives"
    if standing.cautions:
        return standing.cautions[0].headline
    if standing.failures < FEW_FAILURES:
        return f"Only {counted(standing.failures, 'failure')}" if standing.failures else "No failures"
    return "" if standing.fit else "No Weibull fits its lives"


def adopt_groups(
    snapshot: Snapshot, selection: Selection, comparison: Comparison, progress: Progress
) -> tuple[Edit, list[str], dict[str, str]]:
    """Return the edit that adopts a Weibull for each group of one column, their names, and why any was left."""
    ((column, groups),) = comparison.groups.items()
    edit, taken, left = Edit(f"Adopt a fit of {selection.name} for each {column}"), [], {}
    for done, group in enumerate(groups):
        progress.report(done / len(groups), f"Fitting {group}")
        own = selection.but(where=[(column, group)], one_shape=comparison.shares_a_shape({column: group}))
        earlier = adopted_fits(snapshot).get(own.name)
        try:
            sample = sample_of(snapshot, own)
            fit = sample.fitted(FitOptions(), progress).fit
        except InputError as error:
            left[own.name] = str(error).rstrip(".")
        else:
            edit.include(
                adopt_sample(sample, fit, sample.cautions(fit, progress), earlier.answers if earlier else ())
            )
            taken.append(own.name)
    return edit, taken, left
