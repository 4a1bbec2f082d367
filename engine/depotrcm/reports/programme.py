"""The maintenance programme as a whole, as a draft or as an issued revision."""

from collections.abc import Callable, Collection
from dataclasses import replace
from datetime import date
from pathlib import Path

from depotrcm.base.errors import InputError
from depotrcm.base.exhibits import Exhibit, Note, Section
from depotrcm.base.progress import Progress
from depotrcm.project.assurance.review import proposals
from depotrcm.project.assurance.revisions import (
    Issue,
    Programme,
    doubts,
    lines_of,
    next_revision,
    put_revision,
    record_doubts,
    review,
)
from depotrcm.project.history.fleet import entry_count
from depotrcm.project.programme import Revision, issued, issued_lines, revisions, worksheet
from depotrcm.project.storage import Edit, Snapshot, about
from depotrcm.rcm.revisions import compare, obstacles
from depotrcm.reports import programme_tasks as tables
from depotrcm.reports.archive import pack_report, unpack_report
from depotrcm.reports.dossier import dossier, growth_table, proposal_table
from depotrcm.reports.faults import fault_sections
from depotrcm.reports.fits import fit_sections
from depotrcm.reports.paper import Report, SignedSection, TitleBlock
from depotrcm.reports.programme_packages import gantts, job_cards, package_exhibits
from depotrcm.reports.programme_parts import PARTS, chosen_parts
from depotrcm.reports.review import review_section
from depotrcm.reports.studies import study_sections
from depotrcm.reports.wear import wear_sections
from depotrcm.reports.worksheet import worksheet_sections

DRAFT = "DRAFT, not issued"
_SIGNATURES = ("Prepared by", "Checked by", "Approved by", "Date")
_LONGEST_REASON = 200


def export_programme(
    snapshot: Snapshot,
    path: Path,
    progress: Progress,
    revision: int | None = None,
    parts: Collection[str] | None = None,
) -> None:
    """Write the draft, or the issued `revision`, as a workbook: whole, or only some `parts`."""
    from depotrcm.reports.workbook import write_report

    write_report(
        programme_report(snapshot, progress.part(0, 0.3), revision, parts), path, progress.part(0.3, 1)
    )


def programme_report(
    snapshot: Snapshot, progress: Progress, revision: int | None = None, parts: Collection[str] | None = None
) -> Report:
    """Return the report. A revision that was stored without parts is given whole, unless only its flat sheet is."""
    if revision is None:
        programme = review(snapshot)
        report = _report(snapshot, programme, None, progress, PARTS if parts is None else parts)
        return (
            report
            if parts is None
            else chosen_parts(report, parts, lines_of(programme) if "flat" in parts else ())
        )
    report = unpack_report(issued(snapshot, revision).report)
    if parts is None or not (report.parts or set(parts) == {"flat"}):
        return report
    parted = report if report.parts else replace(report, sections=())
    return chosen_parts(parted, parts, issued_lines(snapshot, revision) if "flat" in parts else ())


def issue_revision(snapshot: Snapshot, issue: Issue, progress: Progress) -> Edit:
    """Return the permanent edit that freezes the programme, with its evidence as it stands."""
    programme = review(snapshot)
    revision = next_revision(snapshot, programme, issue)
    report = _report(snapshot, programme, revision, progress.part(0, 0.8))
    progress.report(0.8, "Freezing the revision")
    return put_revision(revision, lines_of(programme), pack_report(report))


def _report(
    snapshot: Snapshot,
    programme: Programme,
    revision: Revision | None,
    progress: Progress,
    parts: Collection[str] = PARTS,
) -> Report:
    progress.report(0, "Listing the tasks")
    late = record_doubts(snapshot, programme, progress.part(0, 0.3)) if "programme" in parts else []
    found = _programme_sections(snapshot, programme, revision, late)
    further: list[tuple[str, Callable[[], list[Section]]]] = [
        ("analysis", lambda: worksheet_sections(snapshot)),
        ("evidence", lambda: fit_sections(snapshot, progress.part(0.5, 0.9))),
        ("evidence", lambda: fault_sections(snapshot)),
        ("studies", lambda: study_sections(snapshot)),
        ("evidence", lambda: wear_sections(snapshot)),
        ("review", lambda: _review_sections(snapshot, programme, progress.part(0.9, 1))),
    ]
    progress.report(0.3, "Listing the evidence")
    found += [(part, section) for part, sections in further if part in parts for section in sections()]
    if not found and parts is PARTS:
        raise InputError(
            "The project holds nothing to export yet. Import a fault book or fill in the worksheet."
        )
    details, status = about(snapshot), f"Revision {revision.number}" if revision else DRAFT
    return Report(
        [section for _, section in found],
        " – ".join(filter(None, [status, details.title])),
        details.source,
        unprinted=("Worksheet", "Statutes"),
        parts=tuple(part for part, _ in found),
    )


def _review_sections(snapshot: Snapshot, programme: Programme, progress: Progress) -> list[Section]:
    """Return the review, once there is a record to review, and the dossier of each proposal not yet issued."""
    live = [each for each in proposals(snapshot) if each.is_open or each in programme.proposals]
    reviewed = [review_section(snapshot, progress)] if programme.packages and entry_count(snapshot) else []
    return [*reviewed, *(dossier(snapshot, each) for each in live)]


def _title_block(snapshot: Snapshot, revision: Revision | None) -> tuple[TitleBlock, tuple[str, ...]]:
    """Return the block that is signed, and the facts that head each further sheet."""
    earlier, details = revisions(snapshot), about(snapshot)
    given = {"Depot": details.depot, "Vehicle type": details.vehicle_type}
    status = [f"{name}: {text}" for name, text in given.items() if text]
    if revision:
        status[:0] = [f"Revision {revision.number}", f"Issued {revision.issued_on}"]
        if revision.bring_in_by:
            status.append(f"New and shortened tasks are brought in by {revision.bring_in_by}")
        reason = " ".join(revision.reason.split())
        shown = reason if len(reason) <= _LONGEST_REASON else f"{reason[:_LONGEST_REASON]}… (see Revisions)"
        more = [f"Author: {revision.author}", f"Reason: {shown}"]
    else:
        status[:0] = [DRAFT, f"As of {date.today()}"]
        more = [f"Follows revision {earlier[-1].number}" if earlier else "No revision has been issued"]
    title = ": ".join(filter(None, ["Maintenance programme", details.title]))
    return TitleBlock(title, (*status, *more), _SIGNATURES), (*filter(None, [details.title]), *status)


def _programme_sections(
    snapshot: Snapshot, programme: Programme, revision: Revision | None, late: list[str]
) -> list[tuple[str, Section]]:
    """Return the programme's own sections, each after the name of its part."""
    if not programme.planned and not programme.untasked:
        return []
    block, stamp = _title_block(snapshot, revision)

    def stamped(
        part: str, name: str, exhibits: list[Exhibit], heading: str = ""
    ) -> list[tuple[str, Section]]:
        return [(part, SignedSection(name, exhibits, TitleBlock(heading or name, stamp)))] if exhibits else []

    found, weighed = obstacles(worksheet(snapshot)), tables.by_concern(programme)
    warnings = late + doubts(programme) + ["It cannot be issued yet: see To settle."] * bool(found)
    opening = [Note(" ".join(warnings), "warning")] * bool(warnings)
    evidence: list[Exhibit] = [
        Note(f"{tables.evidence_summary(weighed)} The fits follow, with their plots."),
        tables.evidence_table(weighed),
    ]
    scheduled, packed = tables.task_table(tables.scheduled(programme)), bool(programme.packages)
    return [
        ("programme", SignedSection("Programme", [*opening, scheduled], block)),
        *stamped(
            "programme", "Non-scheduled", tables.unscheduled_exhibits(programme), "Work that is not scheduled"
        ),
        *stamped(
            "programme",
            "To settle",
            [tables.obstacle_table(found)] if found else [],
            "To settle before issuing",
        ),
        *stamped("packages", "Packages", package_exhibits(programme) if packed else []),
        *stamped("analysis", "Zones", [tables.zone_table(programme)] if packed else [], "Work by zone"),
        *stamped("gantt", "Gantt", [*gantts(programme)], "When each package is due"),
        *(("job-cards", card) for card in job_cards(programme, stamp)),
        *stamped("evidence", "Evidence", evidence if weighed else []),
        *stamped("changes", "Revisions", _history(snapshot, programme, revisions(snapshot), revision)),
    ]


def _history(
    snapshot: Snapshot, programme: Programme, earlier: list[Revision], revision: Revision | None
) -> list[Exhibit]:
    listed = [*earlier, *filter(None, [revision])]
    exhibits: list[Exhibit] = [tables.revision_table(listed)] if listed else []
    if programme.proposals:
        exhibits.append(
            proposal_table(
                programme.proposals, f"Proposals in {'this revision' if revision else 'the draft'}"
            )
        )
    if programme.growths:
        exhibits.append(growth_table(programme.growths))
    if earlier:
        last = earlier[-1].number
        changes = compare(issued_lines(snapshot, last), lines_of(programme))
        table = tables.change_table(changes, f"Changes since revision {last}")
        exhibits.append(table if changes else Note(f"No task has changed since revision {last}."))
    return exhibits
