"""What the project's fits and studies say about a task's interval."""

from collections.abc import Sequence

from depotrcm.base.errors import InputError
from depotrcm.base.figures import counted, figure, percent
from depotrcm.project.assurance.evidence.figures import (
    b_life,
    finding_interval,
    interval_from,
    mtbf_working,
    share_failing,
)
from depotrcm.project.models.fits import adopted_fit, adopted_fits, fit_is_out_of_date
from depotrcm.project.programme import STATUTES, worksheet
from depotrcm.project.storage import Snapshot
from depotrcm.project.studies import STUDIES, result_of, study_is_out_of_date
from depotrcm.rcm.intervals import Basis, BLife, FailureFinding, FromStudy, Interval, PFInterval
from depotrcm.rcm.items import Item
from depotrcm.rcm.remembering import per_value
from depotrcm.rcm.sheet.values import Lookups
from depotrcm.rcm.tasks import Task
from depotrcm.studies.study import Proposal, StudyResult


class NotProposed(InputError):
    """The basis is complete, and it does not support the task: say, a study now finds no best age."""


def propose(snapshot: Snapshot, task: Task) -> Interval:
    """Return the interval that the task's basis gives today, capped by its statute.

    It is empty where the basis computes none. An InputError says why a basis cannot give one.
    """
    statutes = snapshot[STATUTES].values() if task.statute else ()
    limit = next((statute.limit for statute in statutes if statute.reference == task.statute), None)
    if task.basis.kind == "statute":
        return limit or Interval()
    interval = basis_interval(snapshot, task.basis)
    return interval.capped(limit) if interval and limit else interval


def with_proposals(snapshot: Snapshot, item: Item, before: Item | None) -> Item:
    """Return `item` with today's proposal recorded in each task that differs from `before` and has none."""
    if item is before:
        return item
    known = {task.id: task for _, mode in before.modes() for task in mode.tasks} if before else {}

    def recorded(task: Task) -> Task:
        if task.proposed or task == known.get(task.id) or not is_quick(snapshot, task.basis):
            return task
        try:
            return task.but(proposed=propose(snapshot, task))
        except InputError:
            return task

    return item.with_tasks(recorded)


def lookups(snapshot: Snapshot) -> Lookups:
    """Return what the cells of the worksheet may name."""
    sheet = worksheet(snapshot)
    return Lookups(
        sheet.matrix, list(sheet.statutes), {name: key for key, name in study_names(snapshot).items()}
    )


def basis_interval(snapshot: Snapshot, basis: Basis) -> Interval:
    """Return the interval that a calculated basis gives, or an empty one while its inputs are missing."""
    match basis:
        case BLife() if basis.component and basis.percent:
            return b_life(adopted_fit(snapshot, basis.component), basis.percent / 100, basis.lower_bound)
        case PFInterval():
            if not (basis.lacks() or basis.usable):
                raise NotProposed(
                    f"The time to act, {basis.act}, uses up the whole P-F interval, so no inspection can be "
                    "in time. Choose an earlier sign, or another kind of task."
                )
            return basis.interval
        case FailureFinding() if basis.component:
            return finding_interval(adopted_fit(snapshot, basis.component), basis)
        case FailureFinding():
            return basis.interval(basis.mtbf)
        case FromStudy() if not basis.lacks():
            proposal = chosen_proposal(snapshot, basis)
            return interval_from(proposal.interval, proposal.unit, basis.title)
    return Interval()


def working(snapshot: Snapshot, task: Task) -> str:
    """Return how the basis arrives at its interval, or what it needs first."""
    match basis := task.basis:
        case BLife(component=""):
            return "" if adopted_fits(snapshot) else "No fit is adopted yet. Adopt one in the Life fit tab."
        case BLife():
            return _b_life_working(snapshot, basis, task.assigned)
        case PFInterval() if basis.usable:
            return (
                f"{counted(basis.inspections, 'inspection')} within {basis.usable}: "
                f"ln({figure(basis.miss, 6)}) / ln(1 − {figure(basis.detection, 6)}), rounded up."
            )
        case PFInterval() if basis.warning:
            return f"It needs {basis.lacks()}."
        case FailureFinding() if basis.component:
            mtbf = mtbf_working(adopted_fit(snapshot, basis.component))
            return f"2 × {percent(basis.unavailability, 6)} × MTBF. {mtbf}{_stale(snapshot, basis.component)}"
        case FailureFinding() if basis.mtbf:
            return f"2 × {percent(basis.unavailability, 6)} × {basis.mtbf}."
        case FromStudy():
            return _study_working(snapshot, basis)
    return ""


def half_warning(basis: Basis, interval: Interval) -> str | None:
    """Return a warning where an inspection comes round less than twice within the P-F interval."""
    if not (isinstance(basis, PFInterval) and interval) or interval.within(basis.warning.times(0.5)):
        return None
    return "The interval is more than half the P-F interval, so one missed or late inspection can mean a failure."


def _b_life_working(snapshot: Snapshot, basis: BLife, assigned: Interval) -> str:
    if not basis.percent:
        return "What share of these parts may fail before they are renewed? For a safe-life item it is small."
    adopted, share = adopted_fit(snapshot, basis.component), percent(basis.percent / 100, 6)
    if not basis.lower_bound:
        meaning = f"{share} fail by then."
    elif adopted.typed:
        meaning = f"{share} fail by then. A typed-in model has no safe life, so it is taken as it stands."
    else:
        meaning = f"The safe life: it is 95% sure that at most {share} fail by then."
    parts = (meaning, f"{adopted.fit.model.described(adopted.unit)}.", share_failing(adopted, assigned))
    return " ".join(filter(None, parts)) + _stale(snapshot, basis.component)


def _stale(snapshot: Snapshot, component: str) -> str:
    return " The fit is out of date." * fit_is_out_of_date(snapshot, component)


def _study_working(snapshot: Snapshot, basis: FromStudy) -> str:
    if not basis.study:
        return "" if study_names(snapshot, basis.kind) else "There is no such study yet."
    if not basis.subject:
        result = result_of(snapshot, basis.study)
        return result.headline() if result else "The study has not been run. Run it in the Schedule tab."
    reason = chosen_proposal(snapshot, basis).reason
    return reason + " The study is out of date." * study_is_out_of_date(snapshot, basis.study)


def is_quick(snapshot: Snapshot, basis: Basis) -> bool:
    """Tell whether the basis needs only what was stored when its fit was adopted."""
    if isinstance(basis, FailureFinding) or (isinstance(basis, BLife) and basis.lower_bound):
        adopted = adopted_fits(snapshot).get(basis.component)
        return adopted is None or (adopted.checked and not adopted.fit.plausible)
    return True


def study_names(snapshot: Snapshot, kind: str | None = None) -> dict[str, str]:
    """Return the names of the stored studies by key, or of those that the basis `kind` can use."""

    def basis_kind(study: object) -> str | None:
        return None if study == "fleet-plan" else "renewal" if study == "renewal" else "study"

    return {
        key: stored.name
        for key, stored in snapshot[STUDIES].items()
        if kind in (None, basis_kind(stored.values.get("kind")))
    }


def study_proposals(snapshot: Snapshot, key: str) -> Sequence[Proposal]:
    """Return the intervals that a stored study offers, which are none until it has been run."""
    result = result_of(snapshot, key)
    return _proposals(result) if result else ()


def chosen_proposal(snapshot: Snapshot, basis: FromStudy) -> Proposal:
    result = result_of(snapshot, basis.study)
    if result is None:
        raise InputError(f"{basis.title} is deleted or has not been run. Run it, or choose another study.")
    for proposal in _proposals(result):
        if proposal.subject == basis.subject:
            return proposal
    raise NotProposed(f'{basis.title} gives no interval for "{basis.subject}". {result.headline()}')


@per_value
def _proposals(result: StudyResult) -> Sequence[Proposal]:
    return tuple(result.proposals())
