"""Recording what some claims earn. The rows of one visit make one entry, less whatever another row denies."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import (
    WAITING,
    Claim,
    Recording,
    Vehicle,
    Withdrawal,
    date_refusal,
    plan_recording,
    put_waiting,
    vehicles,
    withdraw,
)
from depotrcm.project.importing.work.judging import Judge, Judged
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.work import (
    DEFECT,
    OUTCOMES,
    Denial,
    Doubt,
    Finding,
    Outcome,
    Scope,
    Work,
    denied,
    undone_by,
)
from depotrcm.tables import key_of

_Row = tuple[Claim, Judged]
_Day = tuple[str, date]


@dataclass(eq=False)
class Credit:
    """Claims are named by their places. `rows` has those of each of the `works`, which `recording` is about.

    `left_something` has those that count although their notes tell of other work that was left.
    """

    edit: Edit
    recording: Recording
    withdrawal: Withdrawal
    works: list[Work]
    rows: list[list[int]]
    refused: dict[int, str] = field(default_factory=dict)
    waiting: dict[int, tuple[Doubt, ...]] = field(default_factory=dict)
    left_something: list[int] = field(default_factory=list)


def credit_claims(
    snapshot: Snapshot,
    claims: Sequence[Claim],
    label: str,
    words: Mapping[str, str],
    progress: Progress,
    clearing: Callable[[list[Work]], Edit] | None = None,
    settling: bool = False,
) -> Credit:
    """Return what recording the claims of one source would do. `words` are meanings that hold for them only.

    `clearing` is given the entries, and strikes out whatever they replace. Claims that are `settling` are waiting
    rows: they add to their visits, and go on waiting if the record refuses them.
    """
    judge, fleet = Judge(snapshot, words), vehicles(snapshot)
    judged = [judge.judge(claim) for claim in claims]
    retold = {claim.identity for claim in claims} if snapshot[WAITING] else set()
    claims = [_under_its_name(claim, judge) for claim in claims]
    retold |= {claim.identity for claim in claims} if retold else set()
    refused, waiting = {}, {}
    for place, (claim, own) in enumerate(zip(claims, judged, strict=True)):
        if own.refused:
            refused[place] = own.refused
        elif own.doubts:
            vehicle = fleet.get(key_of(claim.vehicle)) or Vehicle(name=claim.vehicle)
            if reason := date_refusal(vehicle, claim.date):
                refused[place] = reason
            else:
                waiting[place] = own.doubts
    progress.check()
    if settling:
        # A row that goes on waiting has taken away what it denies already, and must not take what came since.
        judged = [own._replace(denials=()) if own.doubts else own for own in judged]
    denials = _denials(claims, judged)
    works, rows = _entries(claims, judged, denials, judge, refused)
    edit = Edit(label).include(clearing(works) if clearing else Edit(""))
    withdrawal = withdraw(snapshot.after(edit.changes), denials, claims[0].source if claims else "")
    edit.include(withdrawal.edit)
    recording = plan_recording(snapshot.after(edit.changes), works, label, progress, True, settling)
    for index, reason in recording.refused.items():
        for place in (place for place in rows[index] if place not in refused):
            # A defect must not vanish because its odometer was mistyped.
            is_a_defect = judged[place].verdict.result == DEFECT and recording.blamed[index] == "odometer"
            if settling or is_a_defect:
                waiting[place] = (Doubt("refusal", "", reason, is_a_defect),)
            else:
                refused[place] = reason
    doubted = [(claims[place], doubts) for place, doubts in sorted(waiting.items())]
    sources = {claim.source for claim in claims} if settling else None
    kept = put_waiting(
        snapshot, doubted, lambda old: old.identity in retold and (sources is None or old.source in sources)
    )
    edit.include(recording.edit).include(kept)
    left = [place for own in rows for place in own if judged[place].verdict.left_something]
    return Credit(edit, recording, withdrawal, works, rows, refused, waiting, left)


def _under_its_name(claim: Claim, judge: Judge) -> Claim:
    name = judge.vehicle_meant(claim.vehicle)
    return claim._replace(vehicle=name) if name and name != claim.vehicle else claim


def _earns(judged: Judged) -> bool:
    return not (judged.refused or judged.doubts)


def _denials(claims: Sequence[Claim], judged: Sequence[Judged]) -> dict[_Day, list[Denial]]:
    """A row that is still open says nothing where another row of the sheet has closed the same work."""
    rows = list(zip(claims, judged, strict=True))
    has_open = any(own.verdict.to_come for own in judged)
    closed = {claim.identity for claim, own in rows if _earns(own)} if has_open else set()
    found: dict[_Day, list[Denial]] = defaultdict(list)
    for claim, own in rows:
        may_be_a_task = any(said.kind == "activity" for said in claim.statements)
        if own.denials and not (own.verdict.to_come and claim.identity in closed and not may_be_a_task):
            found[key_of(claim.vehicle), claim.date].extend(own.denials)
    return dict(found)


def _entries(
    claims: Sequence[Claim],
    judged: Sequence[Judged],
    denials: dict[_Day, list[Denial]],
    judge: Judge,
    refused: dict[int, str],
) -> tuple[list[Work], list[list[int]]]:
    """Return the entries, each with the places of its claims. Those that another row overrules join `refused`."""
    visits: dict[object, list[int]] = defaultdict(list)
    for place, (claim, own) in enumerate(zip(claims, judged, strict=True)):
        leaves_a_task = any(denial.firm and denial.task for denial in own.denials)
        if _earns(own) or (leaves_a_task and judge.vehicle_meant(claim.vehicle)):
            visits[(claim.vehicle, claim.date, claim.scope.key) if claim.scope else place].append(place)
    works, rows = [], []
    for places in _with_whole_rows_apart(visits.values(), claims):
        work = _entry([(claims[place], judged[place]) for place in places], judge)
        for denial in denials.get((key_of(work.vehicle), work.date), ()) if denials else ():
            work = denied(work, denial)
        if work.scope and not (
            work.scope.tasks or work.scope.whole or work.undone or work.findings or work.outcome
        ):
            reason = "Another row says that it is not done, or waits for an answer."
            refused |= {place: reason for place in places if place not in refused}
        else:
            works.append(work)
            rows.append(places)
    return works, rows


def _with_whole_rows_apart(visits: Iterable[list[int]], claims: Sequence[Claim]) -> Iterator[list[int]]:
    """Rows that each tell of a whole visit are checked one by one, so that a wrong odometer condemns only its own."""
    for places in visits:
        if any(claims[place].task or claims[place].positions for place in places):
            yield places
        else:
            yield from ([place] for place in places)


def _outcome(result: str) -> Outcome:
    return next((outcome for outcome in OUTCOMES if outcome == result), "")


def _entry(rows: list[_Row], judge: Judge) -> Work:
    """Return the entry of one visit's rows, or one task's."""
    first, own = rows[0]
    as_claimed = Work(
        vehicle=first.vehicle,
        date=first.date,
        odometer=first.odometer,
        scope=first.scope,
        outcome=_outcome(own.verdict.result),
        by=first.by,
        note=first.note,
        source=first.source,
        sheet=first.sheet,
        row=first.row,
    )
    if len(rows) == 1 and _earns(own) and not first.positions and (not first.task or _is_one_result(first)):
        return as_claimed
    assert first.scope
    done = [(claim, judged) for claim, judged in rows if _earns(judged)]
    whole = [(claim, judged) for claim, judged in done if judged.credits is None]
    scope = first.scope if whole else _scope_of_tasks(first.scope, done, judge)
    left = (
        each for _, judged in rows for denial in judged.denials if denial.task for each in undone_by(denial)
    )
    odometers = [claim.odometer for claim, _ in done if claim.odometer is not None]
    outcomes = [_outcome(judged.verdict.result) for _, judged in whole]
    notes = filter(None, (_note_of_visit(claim) for claim, _ in whole))
    work = as_claimed._replace(
        odometer=min(odometers, default=None),
        scope=scope,
        outcome=max(outcomes, key=OUTCOMES.index, default=""),
        findings=_findings(done),
        by=", ".join(dict.fromkeys(claim.by for claim, _ in done if claim.by)),
        note="; ".join(dict.fromkeys(notes)),
        undone=tuple(dict.fromkeys(left)),
    )
    return _in_brief(work) if first.printed else work


def _is_one_result(claim: Claim) -> bool:
    return claim.reading is None and not claim.printed and not (claim.scope and claim.scope.package)


def _note_of_visit(claim: Claim) -> str:
    position = f"Position {', '.join(claim.positions)}" if claim.positions else ""
    return ": ".join(filter(None, (position, claim.note)))


def _scope_of_tasks(visit: Scope, done: list[_Row], judge: Judge) -> Scope:
    named: dict[str, list[tuple[str, ...]]] = defaultdict(list)
    for _, judged in done:
        for task, positions in (judged.credits or {}).items():
            named[task].append(positions)
    narrowed = {
        task: judge.positions.unless_all(task, [*dict.fromkeys(name for each in own for name in each)])
        for task, own in named.items()
        if all(own)
    }
    scope = visit.only(named)
    if in_part := {task: own for task, own in narrowed.items() if own}:
        return scope.but(positions=in_part, whole=not scope.package)
    return scope


def _findings(done: list[_Row]) -> tuple[Finding, ...]:
    """Return a finding for each task and position. Where two rows tell of one, a defect outranks nothing found."""
    found: dict[tuple[str, str], Finding] = {}
    for claim, judged in done:
        for task, named in (judged.credits or {}).items():
            is_placed = claim.in_a_box or not claim.printed
            for position in (named or claim.positions[:1] if is_placed else ()) or ("",):
                old = found.get((task, position)) or Finding(task=task, position=position)
                found[task, position] = old.but(
                    outcome=max(old.outcome, _outcome(judged.verdict.result), key=OUTCOMES.index),
                    value=old.value if claim.reading is None else claim.reading,
                    note="; ".join(dict.fromkeys(filter(None, (old.note, claim.note)))),
                )
    return tuple(found.values())


def _in_brief(work: Work) -> Work:
    """Where every task has a result, say "nothing found" once for the visit, and keep only the exceptions."""
    with_results = {finding.task for finding in work.findings if finding.outcome}
    if not (work.scope and with_results) or with_results != work.scope.done:
        return work
    telling = (f for f in work.findings if f != Finding(task=f.task, outcome="nothing found"))
    return work._replace(outcome="nothing found", findings=tuple(telling))
