"""What one source says of a task's interval: its record of findings, or the fit or study that it rests on."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from depotrcm.base.figures import counted, figure
from depotrcm.project.assurance.evidence import Evidence, figures_of, weigh
from depotrcm.project.assurance.review.present import Present
from depotrcm.project.models.fits import adopted_fits, wear_models
from depotrcm.project.storage import Snapshot
from depotrcm.project.studies import STUDIES, linked_components
from depotrcm.rcm.intervals import BLife, FromStudy, Interval
from depotrcm.studies.defects import LONGEST, DefectsResult
from depotrcm.studies.inspection import SAFE, UNBROKEN
from depotrcm.studies.renewal import BEST_AGE

Verdict = Literal["shorten", "could be longer", "too little data", "keep"]
NO_RATE = "State the failure rate that is accepted."
NONE = Interval()
# Less growth is not worth a proposal, and a check that must come ten times as often needs another remedy.
_WORTH, _IMPRACTICAL = 1.05, 0.1
# The results that bound a risk. Any other weighs cost, or only repeats an interval that was typed in.
_BY_RISK = {("inspection", SAFE), ("inspection", UNBROKEN), ("defects", LONGEST)}
_BY_COST = {("renewal", BEST_AGE)}


@dataclass(frozen=True, slots=True)
class Opinion:
    """`interval` is the shorter or the longer one, if there is one to name. `need` is what would settle it."""

    verdict: Verdict
    source: str
    why: str
    interval: Interval = NONE
    need: str = ""


def round_length(length: float) -> float:
    """Return an interval as it would be assigned: to three digits, whole from 1 up, and never rounded upwards."""
    step = 10.0 ** (math.floor(math.log10(length)) - 2)
    step = max(step, 1) if length >= 1 else step
    return float(f"{math.floor(length / step * (1 + 1e-12)) * step:.6g}")


def by_record(present: Present, result: DefectsResult) -> Opinion:
    study, source = result.study, "Defects found"
    if study.lacking:
        return Opinion("too little data", "", "", need=study.lacking)
    verdict = result.judge(LONGEST, study.interval * (1 + study.tolerance))
    longest = result.longest_interval and round_length(result.longest_interval)
    why = f"{result.seen()} {result.told(study.interval)}"
    if study.rise > 1:
        why += f" That is today's rate: defects have grown to {figure(study.rise, 2)} times the mean of the record."
    if verdict and verdict.state == "contradicting":
        if longest and longest >= _IMPRACTICAL * study.interval:
            return Opinion("shorten", source, f"{why} {result.told(longest)}", present.at(longest))
        remedy = "No practicable interval is enough. It needs a better check, a renewal or a redesign."
        return Opinion("shorten", source, why, need=remedy)
    if not verdict or verdict.state == "weak":
        return Opinion("too little data", source, why, need=_more_checks(result))
    if not longest:
        return Opinion(
            "keep", source, f"{why} With nothing ever found, only a trial can show that longer is safe."
        )
    length = round_length(min(longest, present.length(present.ceiling), result.cheapest_interval or math.inf))
    if length >= _WORTH * present.length(present.issued):
        return Opinion("could be longer", source, f"{why} {result.told(length)}", present.at(length))
    if result.held_by_strays:
        return Opinion("keep", source, why, need=result.strays_to_sort)
    dearer = " A longer interval would cost more." * bool(result.cheapest_interval and length < longest)
    return Opinion("keep", source, why + dearer)


def _more_checks(result: DefectsResult) -> str:
    study = result.study
    if not study.max_failures_per_million:
        return NO_RATE
    if result.more_checks:
        return f"About {figure(result.more_checks, 2)} more checks, if they go as these have."
    if study.possible_failures:
        return f"Settle the {counted(study.possible_failures, 'failure')} that may be this task's."
    return "The rate is too near the accepted one for more checks to settle it. Consider a shorter interval."


def by_basis(snapshot: Snapshot, present: Present, evidence: Evidence) -> Opinion | None:
    """Return nothing where the basis draws on none of the depot's data, and has nothing against the interval."""
    task, source = present.entry.task, _source(snapshot, present)
    stored = snapshot[STUDIES].get(task.study)
    if stored and stored.study.sample_names() and evidence.done.within(present.statute):
        return Opinion(
            "too little data",
            source,
            "",
            need=f"Put your own values in place of the samples in {stored.name}.",
        )
    if evidence.state == "contradicting" and not _only_too_soon(present, evidence):
        shorter = present.issued.capped(evidence.proposed.rounded_down()).capped(present.statute)
        return Opinion("shorten", source, evidence.reason, NONE if shorter == present.issued else shorter)
    if evidence.state != "contradicting" and (
        not (task.fit_of or task.study) or evidence.state in ("absent", "cited")
    ):
        return None
    if evidence.state == "out of date":
        return Opinion("too little data", source, evidence.reason, need="Recompute.")
    if longer := _longer(snapshot, present, evidence, source):
        return longer
    if evidence.state == "weak":
        return Opinion("too little data", source, evidence.reason, need=_more_lives(snapshot, present))
    if evidence.state == "contradicting":
        return Opinion(
            "keep", source, evidence.reason, need="Renewing it sooner is no remedy. Reconsider the task."
        )
    cost_alone = present.safety and _rests_on(snapshot, present) in _BY_COST
    return Opinion("keep", source, evidence.reason + " Cost alone never lengthens an SSI task." * cost_alone)


def _only_too_soon(present: Present, evidence: Evidence) -> bool:
    """Tell whether the evidence is against a renewal because it does not pay or does harm, and not as too late."""
    task = present.entry.task
    renews = task.type in ("restoration", "discard") or task.basis.kind == "renewal"
    return renews and evidence.done.within(evidence.proposed) and evidence.done.within(present.statute)


def _longer(snapshot: Snapshot, present: Present, evidence: Evidence, source: str) -> Opinion | None:
    """The estimate may allow more than is sure, so shorter steps are tried too."""
    issued, most = present.length(present.issued), present.length(present.ceiling.capped(evidence.proposed))
    for part in (
        range(4, 0, -1) if most > issued and evidence.proposed and may_lengthen(snapshot, present) else ()
    ):
        length = round_length(issued + (most - issued) * part / 4)
        if length >= _WORTH * issued:
            found = evidence_at(snapshot, present, present.at(length))
            if found.state == "supporting":
                return Opinion("could be longer", source, found.reason, present.at(length))
    return None


def may_lengthen(snapshot: Snapshot, present: Present) -> bool:
    """Tell whether the task's basis is of a kind that can support a longer interval."""
    rests_on = _rests_on(snapshot, present)
    return (
        bool(present.entry.task.fit_of)
        or rests_on in _BY_RISK
        or (rests_on in _BY_COST and not present.safety)
    )


def evidence_at(snapshot: Snapshot, present: Present, interval: Interval) -> Evidence:
    """Weigh the task's basis as if it were done at `interval`, and as late as its tolerance allows."""
    latest = interval.times(1 + present.tolerance)
    return weigh(snapshot, [replace(present.entry, task=present.entry.task.but(id="", assigned=latest))])[0]


def _rests_on(snapshot: Snapshot, present: Present) -> tuple[str, str] | None:
    """Return the kind of the task's study and the result taken. Another check's record says nothing of this one."""
    basis, stored = present.entry.task.basis, snapshot[STUDIES].get(present.entry.task.study)
    if stored and isinstance(basis, FromStudy) and not stored.values.get("source"):
        return stored.study.kind, basis.subject
    return None


def _source(snapshot: Snapshot, present: Present) -> str:
    task = present.entry.task
    stored = snapshot[STUDIES].get(task.study)
    if {task.fit_of, *(linked_components(stored.study) if stored else ())} & {*wear_models(snapshot)}:
        return "Wear model"
    return (
        stored.name if stored else "Life fit" if task.fit_of else "Statute" if task.statute else "Calculation"
    )


def _more_lives(snapshot: Snapshot, present: Present) -> str:
    """The gap from a B-life to its bound narrows with the root of the number of failures."""
    basis = present.entry.task.basis
    if isinstance(basis, BLife) and (fit := adopted_fits(snapshot).get(basis.component)) and fit.unanswered:
        return f"Answer the caution on the fit of {fit.component}, in the Life fit tab. The interval may be too long."
    if (
        isinstance(basis, BLife)
        and (adopted := adopted_fits(snapshot).get(basis.component))
        and adopted.from_book
    ):
        found = figures_of(adopted, basis.but(lower_bound=False))
        safe, done, estimate = (present.length(each) for each in (found.safe, present.done, found.most))
        if safe < done < estimate < math.inf:
            times = (math.log(estimate / safe) / math.log(estimate / done)) ** 2
            return f"The lives of about {figure(math.ceil(adopted.failures * (times - 1)), 2)} more failed parts."
    return "Its evidence is weak. The page Evidence says why, and what to do."
