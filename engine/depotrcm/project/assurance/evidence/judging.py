"""How the interval that is really done stands against what each kind of basis gives."""

from depotrcm.base.figures import quantity
from depotrcm.project.assurance.evidence.done import Done
from depotrcm.project.assurance.evidence.figures import figures_of, mtbf_working, share_failing
from depotrcm.project.assurance.evidence.proposals import chosen_proposal, half_warning
from depotrcm.project.models.fits import adopted_fit
from depotrcm.project.storage import Snapshot
from depotrcm.project.studies import STUDIES, result_of
from depotrcm.rcm.intervals import BLife, FailureFinding, FromStudy, Interval
from depotrcm.rcm.remembering import per_value
from depotrcm.rcm.tasks import Task
from depotrcm.studies.study import StudyResult, Verdict

_WORST_FIRST = ("contradicting", "weak", "supporting")


def judged(snapshot: Snapshot, task: Task, proposed: Interval, done: Done) -> Verdict:
    """Return the verdict of a basis that gives `proposed`, with all its reasoning."""
    basis = task.basis
    if isinstance(basis, FromStudy):
        verdict = _by_study(snapshot, basis, proposed, done)
    elif isinstance(basis, BLife | FailureFinding) and basis.component:
        verdict = _by_fit(snapshot, basis, done)
    else:
        verdict = _by_limit(proposed, done)
        if verdict.state == "supporting" and (warning := half_warning(basis, done.latest)):
            verdict = Verdict("weak", warning)
    parts = (_finding(snapshot, task, proposed), done.told(), verdict.reason)
    return Verdict(verdict.state, " ".join(filter(None, parts)))


def is_only_unclear(snapshot: Snapshot, task: Task, done: Done) -> bool:
    """Tell whether a study that no longer proposes the task's result has still nothing against its interval."""
    result = result_of(snapshot, task.study)
    if not (result and isinstance(task.basis, FromStudy)):
        return False
    said = [_said(result, task.basis.subject, age) for age in done.span(result.study.age_unit)]
    return bool(said) and all(verdict and verdict.state != "contradicting" for verdict in said)


def _finding(snapshot: Snapshot, task: Task, proposed: Interval) -> str:
    if task.basis.kind == "statute":
        return f"{task.statute} allows {proposed}."
    if isinstance(task.basis, FromStudy):
        name, why = snapshot[STUDIES][task.study].name, chosen_proposal(snapshot, task.basis).reason
        found = f"{name} gives {proposed}. {why.rstrip('.')}{'.' * bool(why)}".strip()
    else:
        found = f"The {f'fit of {task.fit_of}' if task.fit_of else 'calculation'} gives {proposed}."
    moved = task.proposed and str(task.proposed) != str(proposed)
    return f"{found} It gave {task.proposed} when it was last taken." if moved else found


def _by_limit(limit: Interval, done: Done) -> Verdict:
    latest = done.latest
    if latest.within(limit):
        return Verdict("supporting", "")
    unlike = (limit.km and not latest.km) or (limit.days and not latest.days)
    fault = "does not set that limit" if unlike else "is longer"
    what = "That" if done.told() else f"The assigned interval, {latest},"
    return Verdict("contradicting", f"{what} {fault}.")


def _by_fit(snapshot: Snapshot, basis: BLife | FailureFinding, done: Done) -> Verdict:
    adopted = adopted_fit(snapshot, basis.component)
    found = figures_of(adopted, basis)
    if isinstance(basis, BLife):
        working, name = share_failing(adopted, done.latest), "safe life"
    else:
        working, name = mtbf_working(adopted), "safe interval"
    if found.safe and done.latest.within(found.safe):
        verdict = Verdict("supporting", "")
    elif (plain := _by_limit(found.most, done)).state == "contradicting":
        verdict = plain
    elif found.safe:
        verdict = Verdict("weak", f"The lives are sure only up to the {name}, {found.safe.rounded_down()}.")
    else:
        verdict = Verdict("weak", f"The lives are too few to give a {name}.")
    return Verdict(verdict.state, f"{verdict.reason} {working}".strip())


def _by_study(snapshot: Snapshot, basis: FromStudy, proposed: Interval, done: Done) -> Verdict:
    result, unit = result_of(snapshot, basis.study), chosen_proposal(snapshot, basis).unit
    said = [_said(result, basis.subject, age) for age in done.span(unit)] if result else []
    verdicts = [verdict for verdict in said if verdict]
    if not verdicts or len(verdicts) < len(said):
        verdicts.insert(0, _by_limit(proposed, done))
    if result and (age := done.sooner(unit)):
        sooner = _said(result, basis.subject, age)
        if sooner and sooner.state != "supporting":
            opening = f"The package's other limit usually comes first, after {quantity(age, unit)}."
            verdicts.append(Verdict("weak", f"{opening} {sooner.reason}"))
    return min(verdicts, key=lambda verdict: _WORST_FIRST.index(verdict.state))


def _said(result: StudyResult, subject: str, age: float) -> Verdict | None:
    known = _verdicts(result)
    if (subject, age) not in known:
        known[subject, age] = result.judge(subject, age)
    return known[subject, age]


@per_value
def _verdicts(_: StudyResult) -> dict[tuple[str, float], Verdict | None]:
    """Return the verdicts found so far. Each may run the study across its fit's uncertainty."""
    return {}
