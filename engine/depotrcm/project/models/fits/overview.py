"""Where every component stands: its adopted fit, or else a first look at its lives or its repairs."""

from dataclasses import dataclass
from typing import Literal

from depotrcm.base.progress import Progress
from depotrcm.base.units import Unit
from depotrcm.life.checks.caution import Caution
from depotrcm.life.repairs.trend import RepairTrend, trend_of
from depotrcm.life.results import Fit, FitOptions, NoFit
from depotrcm.life.verdicts import finding, repair_finding
from depotrcm.project.history.faults import components, fault_history
from depotrcm.project.models.fits.adopted import adopted_fits
from depotrcm.project.models.fits.adopting import fit_is_out_of_date, fit_is_unchecked
from depotrcm.project.models.fits.samples import left_out_of, sample_of
from depotrcm.project.models.fits.selection import Selection
from depotrcm.project.programme import WORKSHEET
from depotrcm.project.storage import Snapshot, derived

State = Literal["Adopted", "Adopted, out of date", "Adopted, not checked", "Not adopted"]

_SHOWN_EVERY = 10


@dataclass(frozen=True)
class Standing:
    """With no `fit`, no `trend` and no `refusal`, the component has not been looked at yet."""

    name: str
    unit: Unit | None
    failures: int
    suspensions: int
    state: State = "Not adopted"
    fit: Fit | None = None
    trend: RepairTrend | None = None
    refusal: str = ""
    cautions: tuple[Caution, ...] = ()
    answered: bool = False

    @property
    def withheld(self) -> bool:
        return any(caution.withholds for caution in self.cautions)

    @property
    def finding(self) -> str:
        if self.fit:
            return finding(self.fit, self.cautions)
        return repair_finding(self.trend) if self.trend else "No fit" * bool(self.refusal)


@derived(*WORKSHEET, also=fault_history)
def _first_looks(snapshot: Snapshot) -> dict[object, Standing]:
    """Return the store of the first looks that have been taken at this book."""
    return {}


def standings(snapshot: Snapshot, progress: Progress | None = None) -> list[Standing]:
    """Return the components, each followed by its adopted failure modes, and then the other adopted models.

    Without `progress` nothing is fitted and the book is not read, so the answer comes at once.
    """
    listed, adopted = components(snapshot), adopted_fits(snapshot)
    order = {name: place for place, name in enumerate(listed)}
    owners = {
        name: adopted[name].selected.component if name in adopted else name for name in [*listed, *adopted]
    }
    found = []
    for done, name in enumerate(sorted(owners, key=lambda name: order.get(owners[name], len(order)))):
        if name in adopted:
            found.append(_adopted(snapshot, name))
            continue
        looks, key, summary = _first_looks(snapshot), (name, left_out_of(snapshot, name)), listed[name]
        if progress and key not in looks:
            progress.report(done / len(owners), f"Fitting {name}")
            looks[key] = _first_look(snapshot, name, progress)
            if done % _SHOWN_EVERY == _SHOWN_EVERY - 1:
                progress.interim(standings(snapshot))
        failures = summary.failures or summary.repairs
        found.append(looks.get(key) or Standing(name, summary.unit, failures, summary.suspensions))
    return found


def _adopted(snapshot: Snapshot, name: str) -> Standing:
    adopted = adopted_fits(snapshot)[name]
    state: State = "Adopted, not checked" if fit_is_unchecked(snapshot, name) else "Adopted"
    fit, state = adopted.judged, "Adopted, out of date" if fit_is_out_of_date(snapshot, name) else state
    cautions, answered = adopted.cautions, not adopted.unanswered
    return Standing(
        name, adopted.unit, fit.failures, fit.suspensions, state, fit, None, "", cautions, answered
    )


def _first_look(snapshot: Snapshot, name: str, progress: Progress) -> Standing:
    sample = sample_of(snapshot, Selection(component=name))
    lives, repairs, unit = sample.group.lives, sample.group.recurrences, sample.log.unit
    if repairs:
        return Standing(name, unit, len(repairs.age), 0, trend=trend_of(sample.log, sample.group))
    try:
        fit = sample.fitted(FitOptions(), progress).fit
    except NoFit as error:
        return Standing(name, unit, lives.failures, lives.suspensions, refusal=str(error))
    return Standing(
        name, unit, lives.failures, lives.suspensions, fit=fit, cautions=sample.cautions(fit, progress)
    )
