"""Two accounts of one vehicle's day: whether they tell of the same work, and what the later does to the earlier."""

from typing import Literal, NamedTuple

from depotrcm.records.work.entries import Finding, Undone, Work

_SAME_KM = 1e-3
Force = Literal["refused", "unproved", "to come"]


class Denial(NamedTuple):
    """A row that says that some work was not done, or that does not prove it.

    With no `task` it is the whole visit of `package`. `positions` are those left, out of the task's `every`.
    Only work that is refused is kept as left undone, and not that which is unproved or still to come.
    """

    package: str
    task: str
    positions: tuple[str, ...]
    every: tuple[str, ...]
    reason: str
    force: Force = "refused"

    @property
    def firm(self) -> bool:
        return self.force == "refused"


def denied(work: Work, denial: Denial) -> Work:
    """Return an entry without the credit that a row denies it. The defects and the readings stay."""
    scope = work.scope
    if scope is None:
        return work
    if not denial.task:
        if scope.package != denial.package or not scope.tasks:
            return work
        return _with_findings_kept(work._replace(scope=scope.only(())))
    if denial.task not in scope.done:
        return work
    done_at = scope.positions.get(denial.task, denial.every)
    left = [name for name in done_at if name not in denial.positions] if denial.positions else []
    if denial.positions and done_at and len(left) == len(done_at):
        return work
    if left:
        scope = scope.but(positions=scope.positions | {denial.task: left}, whole=not scope.package)
    else:
        scope = scope.only(scope.done - {denial.task})
    undone = undone_by(denial) if denial.firm else ()
    return _with_findings_kept(work._replace(scope=scope, undone=_joined_undone(work.undone, undone)))


def undone_by(denial: Denial) -> tuple[Undone, ...]:
    return tuple(
        Undone(task=denial.task, position=name, reason=denial.reason) for name in denial.positions or ("",)
    )


def _joined_undone(first: tuple[Undone, ...], later: tuple[Undone, ...]) -> tuple[Undone, ...]:
    return tuple({(each.task, each.position): each for each in (*first, *later)}.values())


def _credits(work: Work, task: str, position: str) -> bool:
    if not work.scope or task not in work.scope.done:
        return False
    return not position or position in work.scope.positions.get(task, (position,))


def _with_findings_kept(work: Work) -> Work:
    kept = (
        finding
        for finding in work.findings
        if finding.outcome == "defect found"
        or finding.value is not None
        or _credits(work, finding.task, finding.position)
    )
    is_clean_of_nothing = work.outcome == "nothing found" and not (work.scope and work.scope.tasks)
    return work._replace(findings=tuple(kept), outcome="" if is_clean_of_nothing else work.outcome)


def _concerned(work: Work) -> set[str]:
    assert work.scope
    return {*work.scope.tasks, *(each.task for each in work.undone), *(each.task for each in work.findings)}


def same_work(one: Work, other: Work) -> bool:
    """Tell whether two entries of one vehicle and day are of one visit or task, or are one reading."""
    if one.scope is None or other.scope is None:
        return one.scope is other.scope and abs((one.odometer or 0) - (other.odometer or 0)) <= _SAME_KM
    if one.scope is other.scope and one.scope.tasks:
        return True
    if one.scope.package and one.scope.package == other.scope.package:
        return True
    if not (one.scope.package or other.scope.package):
        return _concerned(one) == _concerned(other)
    return one.scope.same_work(other.scope) and one.scope.positions == other.scope.positions


def together(first: Work, other: Work) -> Work:
    """Return two rows of one sheet as one entry. A defect outranks nothing found.

    Of two odometers the lower is kept, from which the work falls due sooner.
    """
    joined = corrected(first, other, is_own=False, imported=True)
    odometers = (work.odometer for work in (first, other) if work.odometer is not None)
    return joined._replace(
        odometer=min(odometers, default=None),
        by=", ".join(dict.fromkeys(filter(None, (*first.by.split(", "), other.by)))),
        note=_both(first.note, other.note),
    )


def _both(first: str, later: str) -> str:
    return first if later in first else "; ".join(filter(None, (first, later)))


def corrected(old: Work, later: Work, is_own: bool, imported: bool) -> Work:
    """Return an entry with whatever a later account of the same work adds or changes.

    Only an entry's own file can take back a defect. For an `imported` row the package's name is enough, so that
    the entry keeps the tasks that it first had.
    """
    if not (old.scope and later.scope):
        return old
    if not is_own and imported:
        later = _outranked_by_undone(later, old)
    assert later.scope
    keeps_tasks = imported and old.scope.whole and later.scope.whole and bool(old.scope.package)
    guards_defect = old.found_a_defect and not is_own
    keeps_outcome = guards_defect and old.outcome == "defect found"
    return old._replace(
        scope=old.scope if keeps_tasks else old.scope.joined(later.scope),
        odometer=old.odometer if later.odometer is None else later.odometer,
        outcome=old.outcome if keeps_outcome else later.outcome or old.outcome,
        findings=_findings(old, later, guards_defect),
        by=later.by or old.by,
        note=_both(old.note, later.note) if guards_defect else later.note or old.note,
        undone=_joined_undone(_still_undone(old, later), later.undone),
    )


def _outranked_by_undone(later: Work, old: Work) -> Work:
    """A row for a whole visit does not answer for a task that is known to have been left."""
    if not (later.scope and later.scope.package and later.scope.whole):
        return later
    named = {finding.task for finding in later.findings}
    left = {each.task for each in old.undone} - named
    return later._replace(scope=later.scope.only(later.scope.done - left))


def _still_undone(old: Work, later: Work) -> tuple[Undone, ...]:
    def is_done(each: Undone) -> bool:
        in_full = bool(each.position) or not (later.scope and each.task in later.scope.positions)
        return in_full and _credits(later, each.task, each.position)

    return tuple(each for each in old.undone if not is_done(each))


def _findings(old: Work, later: Work, guards_defect: bool) -> tuple[Finding, ...]:
    found = {(finding.task, finding.position): finding for finding in old.findings}
    if not guards_defect and later.outcome == "nothing found":
        retold = {
            key for key, each in found.items() if each.outcome == "defect found" and _credits(later, *key)
        }
        found = {key: each for key, each in found.items() if key not in retold}
    for finding in later.findings:
        earlier = found.get(key := (finding.task, finding.position))
        if guards_defect and finding.outcome != "defect found":
            if earlier and earlier.outcome == "defect found":
                continue
            if old.outcome == "defect found":
                finding = finding.but(outcome="")
        if finding != Finding(task=finding.task):
            found[key] = finding
    return tuple(found.values())


def disputes_a_defect(old: Work, later: Work) -> bool:
    """Tell whether a later account says "nothing found" where the entry has a defect."""
    if old.outcome == "defect found":
        return later.result == "Nothing found"
    clean = {
        (finding.task, finding.position) for finding in later.findings if finding.outcome == "nothing found"
    }
    return any(
        (finding.task, finding.position) in clean or later.result == "Nothing found"
        for finding in old.findings
        if finding.outcome == "defect found" and _credits(later, finding.task, finding.position)
    )
