"""The case for a new interval: what forbids it, whether the evidence supports it, and what it would change."""

from collections.abc import Iterator

from depotrcm.base.errors import InputError
from depotrcm.project.assurance.review.advice import Advice, record_studies
from depotrcm.project.assurance.review.lent_fit import fit_to_lend, resting_on
from depotrcm.project.assurance.review.opinions import evidence_at, may_lengthen
from depotrcm.project.assurance.review.present import Present, needs_a_trial, running
from depotrcm.project.assurance.review.stored import Case
from depotrcm.project.history.fleet import workshop
from depotrcm.project.programme import draft_edition, put_items
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.rcm.intervals import Interval
from depotrcm.rcm.tasks import Task
from depotrcm.studies.defects import LONGEST, MILLION, assumptions_of
from depotrcm.studies.study import Verdict
from depotrcm.tables import key_of

_Effect = tuple[str, float | None, float | None]


def case_for(snapshot: Snapshot, advice: Advice, new: Interval) -> Case:
    """Return the case on today's data, or refuse an interval that no path may propose."""
    present, opinion = advice.present, advice.opinion
    _refuse_past_the_limits(present, new)
    verdicts = list(_verdicts(snapshot, advice, new))
    supports = new.within(present.issued)
    if not supports:
        against = [verdict.reason for verdict in verdicts if verdict.state == "contradicting"]
        if against or opinion.verdict == "shorten":
            raise InputError(f"The evidence is against {new}. {against[0] if against else opinion.why}")
        supports = bool(verdicts) and all(verdict.state == "supporting" for verdict in verdicts)
    evidence = [f"The review's verdict: {opinion.verdict}. {opinion.why} {opinion.need}".strip()]
    evidence += [verdict.reason for verdict in verdicts if verdict.reason not in evidence[0]]
    assumed: tuple[str, ...] = ()
    if (record := advice.record) and record.bounds:
        evidence += record.study.source.notes if record.study.source else ()
        assumed = tuple(map(str, assumptions_of(record.study)))
    return Case(
        supports=supports,
        evidence=tuple(evidence),
        effects=tuple(_effects(snapshot, advice, new)),
        notes=tuple(_packaging(snapshot, present, new)),
        assumed=assumed,
        needs_trial=needs_a_trial(snapshot, present, new),
    )


def with_task(present: Present, task: Task) -> Edit:
    """Return the edit that puts `task` in the place of the present one."""
    if (item := present.entry.item) is None:
        raise InputError("A statute sets this interval. Change it under Statutes in the RCM worksheet.")
    return put_items([item.with_tasks(lambda own: task if own.id == task.id else own)], "")


def _refuse_past_the_limits(present: Present, new: Interval) -> None:
    if not new:
        raise InputError("Give the new interval: a distance, a time or both.")
    if new == present.issued:
        raise InputError(f"{new} is its interval already.")
    if not new.within(present.statute):
        raise InputError(f"{present.entry.task.statute} allows at most {present.statute}.")
    if not new.within(present.ceiling):
        raise InputError(
            f"At most {present.ceiling} can be proposed: a quarter beyond the interval at which it is done, "
            "or that has passed a trial."
        )


def _verdicts(snapshot: Snapshot, advice: Advice, new: Interval) -> Iterator[Verdict]:
    """Yield what each source says of the new interval. A calculation from typed values can only object."""
    present, record, task = advice.present, advice.record, advice.entry.task
    if record and record.bounds and (record.study.max_failures_per_million or record.study.failures):
        yield from filter(None, [record.judge(LONGEST, present.length(new) * (1 + present.tolerance))])
    if fit := fit_to_lend(snapshot, advice.entry):
        lent = resting_on(present, fit)
        found = evidence_at(snapshot, lent, new)
        if found.state == "supporting" and present.safety:
            yield Verdict(
                "weak", "The task must first rest on the fit, with the share of parts that may fail."
            )
        else:
            present, task = lent, lent.entry.task
    if task.basis.kind not in ("judgement", "statute") and task.study not in record_studies(snapshot).get(
        task.id, ()
    ):
        found = evidence_at(snapshot, present, new)
        if found.state == "contradicting":
            yield Verdict("contradicting", found.reason)
        elif found.state == "supporting" and may_lengthen(snapshot, present):
            yield Verdict("supporting", found.reason)
        elif found.state in ("weak", "out of date"):
            yield Verdict("weak", found.reason)
    if present.issued.km and not new.within(Interval(days=present.issued.days)):
        yield Verdict("weak", "The evidence is by distance, and says nothing of a longer time.")


def _effects(snapshot: Snapshot, advice: Advice, new: Interval) -> Iterator[_Effect]:
    present, record, fleet, task = advice.present, advice.record, running(snapshot), advice.entry.task
    lengths, millions = (
        (present.length(present.done), present.length(new)),
        fleet.use_a_year(bool(present.issued.km)) / MILLION,
    )

    def yearly(title: str, values: list[float | None], times: float | None) -> _Effect:
        before, after = (None if value is None or not times else value * times for value in values)
        return title, before, after

    yield yearly("Failures a year", [record.rate(each) if record else None for each in lengths], millions)
    if record and record.bounds:
        yield yearly("Failures a year, at most (95%)", [record.upper(each) for each in lengths], millions)
    hours = [fleet.hours(advice.entry, each) for each in (present.done, new)]
    yield yearly("Hours a year", hours, 1)
    if record and record.cost(lengths[0]) is not None:
        yield yearly(
            "Cost a year of checks, repairs and failures", [record.cost(each) for each in lengths], millions
        )
    else:
        rates = {key_of(each.name): each.cost_per_hour for each in workshop(snapshot).resources}
        yield yearly("Cost a year of those hours", hours, rates.get(key_of(task.resource)))


def _packaging(snapshot: Snapshot, present: Present, new: Interval) -> Iterator[str]:
    task = present.entry.task
    after = snapshot.after(with_task(present, task.but(assigned=new)).changes)
    # A snapshot of its own leaves what the project has worked out for the present one in place.
    line = draft_edition(Snapshot(after.contents)).tasks[task.id]
    if present.length(line.done) < present.length(new):
        yield (
            f"As the packages stand, it would be done every {line.done}. The figures are for {new}, "
            "which needs a package of that interval."
        )
