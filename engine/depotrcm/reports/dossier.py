"""Proposals on paper: the list of them, and the dossier of one that an auditor reads."""

from collections.abc import Iterator, Sequence

from depotrcm.base.exhibits import Cell, Column, Exhibit, Note, Table
from depotrcm.base.figures import day
from depotrcm.project.assurance.review import ChangeProposal, Growth, Signed, standing
from depotrcm.project.operations.due import trials
from depotrcm.project.storage import Snapshot, about
from depotrcm.reports.paper import Report, SignedSection, TitleBlock
from depotrcm.reports.programme_tasks import columns
from depotrcm.studies.defects import WHY_A_TRIAL

_NO_CLAIM = (
    "These are the six points of Regulation (EU) 402/2013, Article 4. They are the proposer's judgement: "
    "the program records it, and claims no compliance."
)


def proposal_table(listed: Sequence[ChangeProposal], title: str, standings: Sequence[str] = ()) -> Table:
    titles = columns("Proposal", "Task", "From", "To", "Proposed", "Checked", "Approved")
    rows: list[list[Cell]] = [
        [
            p.number,
            p.title,
            str(p.old),
            str(p.new),
            *(str(each or "") for each in (p.proposed, p.checked, p.approved)),
        ]
        for p in listed
    ]
    if standings:
        titles.insert(1, Column("Standing"))
        for row, text in zip(rows, standings, strict=True):
            row.insert(1, text)
    return Table(title, titles, rows)


def growth_table(growths: Sequence[Growth]) -> Table:
    rows = [
        (each.line.number, each.line.item, each.line.task, each.what, each.before, each.after)
        for each in growths
    ]
    titles = columns("No.", "Item", "Task", "What grew", "Before", "After")
    return Table("SSI intervals that grew without a proposal", titles, rows)


def dossier_report(snapshot: Snapshot, proposal: ChangeProposal) -> Report:
    details = about(snapshot)
    header = " – ".join(filter(None, [proposal.key.capitalize(), details.title]))
    return Report([dossier(snapshot, proposal)], header, details.source)


def dossier(snapshot: Snapshot, proposal: ChangeProposal) -> SignedSection:
    details, name = about(snapshot), proposal.key.capitalize()
    facts = (
        standing(snapshot, proposal),
        f"Class: {proposal.class_name}",
        details.depot,
        details.vehicle_type,
    )
    block = TitleBlock(f"{name}: change of interval", tuple(filter(None, facts)))
    lead = Note(f"{proposal.title}: from {proposal.old} to {proposal.new}.", "lead")
    exhibits = [
        lead, Note(f"Reason: {proposal.request.reason}"), *_evidence(proposal), *_trial(snapshot, proposal),
        *_points(proposal), _signatures(proposal),
    ]  # fmt: skip
    return SignedSection(name, exhibits, block)


def _evidence(proposal: ChangeProposal) -> Iterator[Exhibit]:
    first, final = proposal.case, proposal.final
    case = final or first
    yield Note(f"Evidence on {day(proposal.proposed.on)}, when proposed. {' '.join(first.evidence)}")
    if final and proposal.approved:
        news = [line for line in final.evidence if line not in first.evidence]
        yield Note(f"On {day(proposal.approved.on)}, when approved. {' '.join(news) or 'It was unchanged.'}")
    if not case.supports:
        yield Note("That evidence alone does not support the new interval, so it needs a trial.", "warning")
    elif case.needs_trial:
        yield Note(WHY_A_TRIAL, "warning")
    rows = [
        (title, "Not known", None, None)
        if before is None or after is None
        else (title, before, after, after - before)
        for title, before, after in case.effects
    ]
    yield Table(
        "Effect on the whole fleet", [Column(""), *(Column(t, 3) for t in ("Now", "After", "Change"))], rows
    )
    yield from (Note(text, "warning") for text in case.notes)
    if case.assumed:
        yield Note(f"What the upper bound assumes. {' '.join(case.assumed)}")


def _trial(snapshot: Snapshot, proposal: ChangeProposal) -> Iterator[Exhibit]:
    if trial := trials(snapshot).get(proposal.key):
        limit = trial.limit
        plan = f"Trial from {day(limit.start)} on {', '.join(limit.vehicles)}. {trial.rule}"
        yield Note(f"{plan} {trial}", "warning" if trial.state == "stopped" else "plain")
    elif proposal.lengthens:
        yield Note("There has been no trial.")


def _points(proposal: ChangeProposal) -> Iterator[Exhibit]:
    if not (judged := proposal.judgements):
        yield Note("A shorter interval takes one step and a reason. The six points are for a longer one.")
        yield Note(f"Earlier changes to this task: {' '.join(proposal.earlier) or 'none.'}")
        return
    rows = [
        (title, "Significant" if each.significant else "Not significant", each.note)
        for title, each in judged.items()
    ]
    yield Table("Is it a significant change?", columns("Point", "Judgement", "Why"), rows)
    yield Note(f"Earlier changes to this task: {' '.join(proposal.earlier) or 'none.'}")
    yield Note(_NO_CLAIM)


def _signatures(proposal: ChangeProposal) -> Table:
    steps: dict[str, Signed | None] = {"Proposed": proposal.proposed}
    if proposal.lengthens or proposal.checked:
        steps["Checked"] = proposal.checked
    steps |= {"Withdrawn": proposal.withdrawn} if proposal.withdrawn else {"Approved": proposal.approved}
    rows: list[Sequence[Cell]] = [
        (step, signed.by, signed.on, signed.note) if signed else (step, "Not yet", None, "")
        for step, signed in steps.items()
    ]
    return Table("Who decided", columns("Step", "By", "On", "Note"), rows)
