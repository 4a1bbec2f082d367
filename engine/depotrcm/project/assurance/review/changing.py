"""The steps of a change of interval. Each returns an edit or refuses, and may be slow."""

from typing import Annotated

from pydantic import Field

from depotrcm.base.clock import today
from depotrcm.base.errors import InputError
from depotrcm.base.inputs import Count, Input, Name, Whole
from depotrcm.project.assurance.review.advice import Advice, advise
from depotrcm.project.assurance.review.case import case_for, with_task
from depotrcm.project.assurance.review.stored import (
    PROPOSALS,
    Case,
    ChangeProposal,
    Request,
    Shortening,
    Signed,
    earlier_changes,
    open_proposal,
    proposals,
)
from depotrcm.project.history.fleet import vehicles
from depotrcm.project.operations.checks import is_check, tasks_by_id
from depotrcm.project.operations.due import OWN_LIMITS, OwnLimit, TrialRule, trials
from depotrcm.project.programme import REVISIONS, draft_edition
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.rcm.intervals import Judgement
from depotrcm.studies.defects import WHY_A_TRIAL
from depotrcm.tables import key_of


class Signature(Input):
    by: Name
    note: str = ""


class TrialPlan(Input):
    """59 clean checks show a finding rate under 5%, at 95% confidence."""

    vehicles: Annotated[tuple[Name, ...], Field(min_length=1)]
    clean_checks: Count = 59
    most_defects: Annotated[Whole, Field(ge=0)] = 0


def propose_change(snapshot: Snapshot, task: str, request: Request) -> Edit:
    if other := open_proposal(snapshot, task):
        raise InputError(f"This task has {other.key} open. Approve or withdraw that first.")
    advice = _advice(snapshot, task)
    case = case_for(snapshot, advice, request.new)
    if not case.supports:
        _refuse_a_trial(advice, f"The evidence does not support {request.new}, so it would need a trial. ")
    if case.needs_trial:
        _refuse_a_trial(advice, f"{WHY_A_TRIAL} ")
    return _put("Make", _proposal(snapshot, advice, request, case))


def shorten_interval(snapshot: Snapshot, task: str, request: Shortening) -> Edit:
    """Give the draft a shorter interval in one step. Any open proposal of the task is withdrawn."""
    advice = _advice(snapshot, task)
    if not request.new.within(advice.present.issued):
        raise InputError(
            f"{request.new} is not shorter than {advice.present.issued}, so it needs a proposal."
        )
    proposal = _proposal(snapshot, advice, request, case_for(snapshot, advice, request.new))
    edit = Edit(f"Shorten the interval of {advice.entry.task.description}")
    if other := open_proposal(snapshot, task):
        note = f"The interval was shortened by {proposal.key}."
        edit.include(withdraw(snapshot, other.key, Signature(by=request.by, note=note)))
    return edit.include(_approved(snapshot, advice, proposal, Signature(by=request.by), None))


def done_less_often(before: Snapshot, after: Snapshot) -> list[str]:
    """Name the tasks that a change to the draft moves into a longer package, though each stays within its interval."""
    old = draft_edition(before).tasks
    return [
        f"{line.title} (every {line.done}, not {old[key].done})"
        for key, line in draft_edition(after).tasks.items()
        if key in old and line.package and old[key].package and not line.done.within(old[key].done)
    ]


def _proposal(snapshot: Snapshot, advice: Advice, request: Shortening, case: Case) -> ChangeProposal:
    task = advice.entry.task.id
    return ChangeProposal(
        number=max((each.number for each in proposals(snapshot)), default=0) + 1, task=task, title=str(advice.entry),
        class_name=advice.entry.class_name, old=advice.present.issued, request=request, case=case,
        proposed=Signed(by=request.by, on=today()), earlier=tuple(earlier_changes(snapshot, task)),
    )  # fmt: skip


def check(snapshot: Snapshot, key: str, signature: Signature) -> Edit:
    proposal = _open(snapshot, key)
    if key_of(signature.by) == key_of(proposal.proposed.by):
        raise InputError(f"{proposal.proposed.by} proposed it, so someone else must check it.")
    return _put("Check", proposal.but(checked=_signed(signature)))


def start_trial(snapshot: Snapshot, key: str, plan: TrialPlan) -> Edit:
    proposal, advice, _ = _standing_case(snapshot, key)
    if not proposal.lengthens:
        raise InputError("Only a longer interval needs a trial.")
    if key in snapshot[OWN_LIMITS]:
        raise InputError("It has had its trial. For another, withdraw it and propose again.")
    _refuse_a_trial(advice)
    fleet, present = vehicles(snapshot), advice.present
    for name in plan.vehicles:
        if key_of(name) not in fleet or fleet[key_of(name)].standing(today()) != "in service":
            raise InputError(f"Vehicle {name} is not in service in the fleet.")
    rule = TrialRule(
        clean_checks=plan.clean_checks, most_defects=plan.most_defects, assigned=present.issued, usual=present.done,
        revision=len(snapshot[REVISIONS]),
    )  # fmt: skip
    limit = OwnLimit(
        task=proposal.task, vehicles=tuple(dict.fromkeys(fleet[key_of(name)].name for name in plan.vehicles)),
        interval=proposal.new, start=today(), reason=f"{key.capitalize()}, {proposal.title}", rule=rule,
    )  # fmt: skip
    return Edit(f"Start the trial of {key}").put(OWN_LIMITS, key, limit)


def end_trial(snapshot: Snapshot, key: str) -> Edit:
    """Return the edit that puts a trial's vehicles back on the usual interval from today."""
    edit, limit = Edit(f"End the trial of {key}"), snapshot[OWN_LIMITS].get(key)
    return edit.put(OWN_LIMITS, key, limit.but(end=today())) if limit and not limit.end else edit


def approve(snapshot: Snapshot, key: str, signature: Signature) -> Edit:
    """Weigh the proposal again on today's data, and give the draft its interval. The next revision issues it."""
    proposal, advice, case = _standing_case(snapshot, key)
    trial = trials(snapshot).get(key)
    if trial and trial.state != "passed" and not (trial.state == "ended" and case.supports):
        raise InputError(f"It cannot be approved. {trial}")
    if not case.supports and (advice.present.safety or not trial):
        way = (
            "A task that may bear on safety needs that, even after a trial."
            if advice.present.safety
            else "Try it first."
        )
        raise InputError(f"The evidence does not yet support {proposal.new}. {way} {case.evidence[0]}")
    if case.needs_trial:
        raise InputError(f"{proposal.new} has not passed a trial. {WHY_A_TRIAL}")
    final = case.but(evidence=(*case.evidence, str(trial))) if trial else case
    return _approved(snapshot, advice, proposal, signature, final)


def _approved(
    snapshot: Snapshot, advice: Advice, proposal: ChangeProposal, signature: Signature, final: Case | None
) -> Edit:
    key, task = proposal.key, advice.entry.task
    approved = proposal.but(approved=_signed(signature), final=final, follows=len(snapshot[REVISIONS]))
    basis = (
        Judgement(reason=f"{key.capitalize()}, approved by {signature.by}")
        if task.basis.kind == "judgement"
        else task.basis
    )
    # The document that the old interval came from does not answer for the new one.
    source = key.capitalize() if task.basis.kind == "judgement" else task.source
    edit = _put("Approve", approved).include(
        with_task(advice.present, task.but(assigned=proposal.new, basis=basis, source=source))
    )
    return edit if snapshot[REVISIONS] else edit.include(end_trial(snapshot, key))


def withdraw(snapshot: Snapshot, key: str, signature: Signature) -> Edit:
    return _put("Withdraw", _open(snapshot, key).but(withdrawn=_signed(signature))).include(
        end_trial(snapshot, key)
    )


def _advice(snapshot: Snapshot, task: str) -> Advice:
    entry = tasks_by_id(snapshot).get(task)
    if entry is None or not entry.task.scheduled:
        raise InputError("The task is no longer scheduled in the worksheet.")
    return advise(snapshot, entry)


def _standing_case(snapshot: Snapshot, key: str) -> tuple[ChangeProposal, Advice, Case]:
    proposal = _open(snapshot, key)
    if proposal.lengthens and not proposal.checked:
        raise InputError("It must be checked first.")
    advice = _advice(snapshot, proposal.task)
    if advice.present.issued != proposal.old:
        raise InputError(
            f"The interval is now {advice.present.issued}, not {proposal.old}. Withdraw this, and propose again."
        )
    return proposal, advice, case_for(snapshot, advice, proposal.new)


def _refuse_a_trial(advice: Advice, opening: str = "") -> None:
    if advice.entry.statutory:
        raise InputError(
            f"{opening}A task under a statute keeps to its issued interval, and cannot be tried."
        )
    if not is_check(advice.entry):
        raise InputError(f"{opening}A trial counts clean checks, and this task is no check.")


def _open(snapshot: Snapshot, key: str) -> ChangeProposal:
    if not (proposal := snapshot[PROPOSALS][key]).is_open:
        raise InputError(f"{key.capitalize()} is closed.")
    return proposal


def _signed(signature: Signature) -> Signed:
    return Signed(by=signature.by, on=today(), note=signature.note)


def _put(verb: str, proposal: ChangeProposal) -> Edit:
    return Edit(f"{verb} {proposal.key}").put(PROPOSALS, proposal.key, proposal)
