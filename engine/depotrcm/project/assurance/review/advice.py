"""One verdict for a task, from all that speaks of it. The more cautious source always decides."""

from dataclasses import dataclass, replace
from typing import get_args

from depotrcm.project.assurance.evidence import Evidence, weigh
from depotrcm.project.assurance.review.lent_fit import by_lent_fit, fit_to_lend, resting_on
from depotrcm.project.assurance.review.opinions import (
    NO_RATE,
    NONE,
    Opinion,
    Verdict,
    by_basis,
    by_record,
    round_length,
)
from depotrcm.project.assurance.review.present import Present, needs_a_trial, present_of, running
from depotrcm.project.operations.checks import failures_of, is_check
from depotrcm.project.storage import Snapshot, derived
from depotrcm.project.studies import STUDIES, from_the_record
from depotrcm.rcm.programme import ProgrammeTask
from depotrcm.studies.defects import WHY_A_TRIAL, DefectsResult, DefectsStudy, assess

VERDICTS: tuple[Verdict, ...] = get_args(Verdict)


@dataclass(frozen=True, slots=True)
class Advice:
    """`hours` are the fleet's in a year, and `saved` what the opinion's interval would take off them.

    `record` is the defects study of a check, and `study` the key of a stored one that it follows.
    `unnamed` says that the fault book has no component for a check's item.
    """

    present: Present
    opinion: Opinion
    record: DefectsResult | None
    study: str
    hours: float | None
    saved: float | None
    unnamed: bool

    @property
    def entry(self) -> ProgrammeTask:
        return self.present.entry

    @property
    def lacks_rate(self) -> bool:
        return self.opinion.need == NO_RATE


@derived(STUDIES)
def record_studies(snapshot: Snapshot) -> dict[str, dict[str, DefectsStudy]]:
    """Return the stored studies of each task's record, by the task's id and their key."""
    found: dict[str, dict[str, DefectsStudy]] = {}
    for key, stored in snapshot[STUDIES].items():
        if (
            stored.values.get("kind") == "defects"
            and isinstance(study := stored.study, DefectsStudy)
            and study.source
        ):
            found.setdefault(study.source.task, {})[key] = study
    return found


def advise(snapshot: Snapshot, entry: ProgrammeTask) -> Advice:
    """Return the advice on a scheduled task. It may be slow."""
    present, task, fleet = present_of(snapshot, entry), entry.task, running(snapshot)
    studies = record_studies(snapshot).get(task.id, {})
    strictest = min(studies, key=lambda key: studies[key].max_failures_per_million or 1e99, default="")
    key = task.study if task.study in studies else strictest
    record = assess(from_the_record(snapshot, task.id, studies.get(key))) if is_check(entry) or key else None
    # A stored study of the record may be behind it, so the record itself speaks in its place.
    evidence, basis = (None, None) if task.study in studies else _by_its_basis(snapshot, present)
    opinion = _together(
        present, by_record(present, record) if record else None, basis, bool(record and record.study.failures)
    )
    if opinion.verdict == "could be longer":
        opinion = _held(present, opinion, evidence)
    if opinion.verdict == "could be longer" and needs_a_trial(snapshot, present, opinion.interval):
        opinion = replace(opinion, need=f"Try it on a few vehicles first. {WHY_A_TRIAL}")
    hours, then = fleet.hours(entry, present.done), fleet.hours(entry, opinion.interval)
    saved = None if hours is None or then is None else hours - then
    return Advice(
        present, opinion, record, key, hours, saved, bool(record) and failures_of(snapshot, entry).unnamed
    )


def _by_its_basis(snapshot: Snapshot, present: Present) -> tuple[Evidence, Opinion | None]:
    if fit := fit_to_lend(snapshot, present.entry):
        lent = resting_on(present, fit)
        evidence = weigh(snapshot, [lent.entry])[0]
        return evidence, by_lent_fit(snapshot, lent, fit, evidence)
    evidence = weigh(snapshot, [present.entry])[0]
    return evidence, by_basis(snapshot, present, evidence)


def _together(present: Present, record: Opinion | None, basis: Opinion | None, missed: bool) -> Opinion:
    """A check that has `missed` failures is not lengthened by its basis until a rate is accepted for them."""
    if record is None or not (basis or record.source):
        by_statute = present.entry.task.basis.kind == "statute"
        return basis or (record if record and not by_statute else _without_data(present))
    if basis is None or not record.source:
        return basis or record
    if record.need == NO_RATE and not (missed and basis.verdict == "could be longer"):
        return basis
    both = record, basis
    if shorter := [each for each in both if each.verdict == "shorten"]:
        return min(shorter, key=lambda each: present.length(each.interval))
    if record.verdict == basis.verdict:
        first = min(both, key=lambda each: present.length(each.interval))
    else:
        first = next(
            each for verdict in ("too little data", "keep") for each in both if each.verdict == verdict
        )
    return replace(first, why=f"{record.why} {basis.why}")


def _without_data(present: Present) -> Opinion:
    task = present.entry.task
    if task.basis.kind == "statute":
        return Opinion("keep", "Statute", f"{task.statute} sets it.")
    if task.type == "servicing":
        return Opinion(
            "too little data", "", "", need="Servicing finds nothing to count. Rest it on a fit or a study."
        )
    return Opinion(
        "too little data", "", "", need="Adopt a fit or a wear model of the part, and rest the task on it."
    )


def _held(present: Present, opinion: Opinion, evidence: Evidence | None) -> Opinion:
    """Keep a longer interval within the task's own calculation, such as its P-F interval, and within its statute."""
    if evidence and evidence.proposed and not opinion.interval.within(evidence.proposed):
        length = round_length(min(present.length(evidence.proposed), present.length(opinion.interval)))
        opinion = replace(
            opinion, interval=present.at(length), why=f"{opinion.why} Its basis allows {evidence.proposed}."
        )
    longer = opinion.interval
    allowed = longer.within(present.ceiling) and longer.within(evidence.proposed if evidence else NONE)
    if allowed and not longer.within(present.issued):
        return opinion
    return replace(opinion, verdict="keep", interval=NONE)
