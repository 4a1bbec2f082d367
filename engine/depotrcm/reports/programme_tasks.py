"""The programme's tasks as tables: scheduled, not scheduled, by zone, with their evidence, and their changes."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from depotrcm.base.exhibits import Cell, Column, Exhibit, Note, Table
from depotrcm.base.figures import counted, exact
from depotrcm.project.assurance.evidence import STATES
from depotrcm.project.assurance.revisions import Planned, Programme
from depotrcm.project.programme import Revision
from depotrcm.rcm.intervals import BASES, OnCondition
from depotrcm.rcm.programme import ProgrammeTask
from depotrcm.rcm.revisions import Change, Obstacle
from depotrcm.rcm.tasks import TASK_TYPES

NO_ZONE = "No zone"


def columns(*titles: str) -> list[Column]:
    return [Column(title) for title in titles]


def scheduled(programme: Programme) -> list[Planned]:
    """Return the tasks that are done at an interval, with those that still wait for one."""
    return [planned for planned in programme.planned if not planned.entry.task.on_condition]


def task_table(planned: Sequence[Planned]) -> Table:
    rows: list[Sequence[Cell]] = []
    for each in planned:
        entry, task, package = each.entry, each.entry.task, each.package
        rows.append((
            package.name if package else "No interval yet", entry.zone, entry.number, entry.item_name,
            entry.class_name, task.description, task.assigned.km, task.assigned.days,
            str(package.interval) if package else None, BASES[task.basis.kind] if entry.justified else "As today",
            each.evidence.state,
        ))  # fmt: skip
    titles = ("Package", "Zone", "No.", "Item", "Class", "Task")
    limits = [Column("Interval, km", 7), Column("Interval, days", 5)]
    return Table(
        "Scheduled tasks", [*columns(*titles), *limits, *columns("Done every", "Basis", "Evidence")], rows
    )


def by_concern(programme: Programme) -> list[Planned]:
    """Return the scheduled tasks, and any other that is contradicted, the most worrying evidence first."""
    listed = (p for p in programme.planned if not p.entry.task.on_condition or p.evidence.state != "absent")
    return sorted(listed, key=lambda planned: STATES.index(planned.evidence.state))


def evidence_table(planned: Sequence[Planned]) -> Table:
    rows = [
        (
            each.evidence.state, each.entry.number, each.entry.item_name, each.entry.task.description,
            str(each.entry.task.assigned) if each.package else None, str(each.evidence.done),
            str(each.evidence.proposed),
            each.evidence.reason, each.entry.basis_text,
        )
        for each in planned
    ]  # fmt: skip
    return Table(
        "Evidence",
        columns("Evidence", "No.", "Item", "Task", "Assigned", "Weighed at", "Basis gives", "Why", "Basis"),
        rows,
    )


def evidence_summary(planned: Sequence[Planned]) -> str:
    counts = Counter(each.evidence.state for each in planned)
    parts = ", ".join(f"{exact(counts[state])} {state}" for state in STATES if counts[state])
    return f"Evidence: {parts}." if parts else ""


def unscheduled_exhibits(programme: Programme) -> list[Exhibit]:
    """Return the on-condition tasks, the run-to-failure items and the redesigns, or a word where there are none."""
    on_condition: list[Sequence[Cell]] = [
        (
            e.number,
            e.item_name,
            e.class_name,
            e.task.description,
            basis.trigger,
            basis.raised_by,
            TASK_TYPES[e.task.type],
            e.zone,
        )
        for e in (planned.entry for planned in programme.planned)
        if isinstance(basis := e.task.basis, OnCondition)
    ]
    place = ("No.", "Item", "Class")
    tables = [
        Table(
            "Non-scheduled tasks",
            columns(*place, "Task", "Trigger", "Raised by", "Type", "Zone"),
            on_condition,
        )
    ]
    for outcome, title, note in (
        ("run to failure", "Run-to-failure items", "Why accepted"),
        ("redesign", "Redesigns", "Redesign"),
    ):
        rows = [
            (u.number, u.item.name, u.significance, u.mode.name, u.mode.effect, u.mode.no_task_note, u.zone)
            for u in programme.untasked
            if u.outcome == outcome
        ]
        tables.append(Table(title, columns(*place, "Failure mode", "Effect", note, "Zone"), rows))
    return [table if table.rows else Note(f"{table.title}: none.") for table in tables]


def zone_table(programme: Programme) -> Table:
    """Return a row for each zone and package, with the work that meets there."""
    met: dict[tuple[str, int], list[ProgrammeTask]] = defaultdict(list)
    for place, package in enumerate(programme.packages):
        for entry in package.tasks:
            met[entry.zone or NO_ZONE, place].append(entry)
    rows: list[Sequence[Cell]] = []
    for zone, place in sorted(met, key=lambda key: (key[0].casefold(), key)):
        entries, package = met[zone, place], programme.packages[place]
        items = list(dict.fromkeys(entry.item_name for entry in entries))
        named = ", ".join(items[:10]) + (
            f" and {counted(len(items) - 10, 'other')}" if len(items) > 10 else ""
        )
        hours = sum(entry.task.hours or 0 for entry in entries)
        rows.append((zone, package.name, str(package.interval), len(entries), hours or None, named))
    return Table(
        "Work by zone",
        [*columns("Zone", "Package", "Done every", "Tasks"), Column("Hours", places=2), Column("Items")],
        rows,
    )


def change_table(changes: Sequence[Change], title: str) -> Table:
    rows = [
        (c.what, c.line.number, c.line.item, c.line.task or c.line.mode, c.before, c.after) for c in changes
    ]
    return Table(title, columns("Change", "No.", "Item", "Task or failure mode", "Before", "After"), rows)


def revision_table(listed: Sequence[Revision]) -> Table:
    rows = [(r.number, r.issued_on, r.author, _reason(r)) for r in listed]
    return Table("Revisions", columns("Revision", "Issued", "Author", "Reason"), rows)


def obstacle_table(found: Sequence[Obstacle]) -> Table:
    return Table("To settle before issuing", columns("Where", "What"), [(o.place, o.text) for o in found])


def _reason(revision: Revision) -> str:
    if revision.bring_in_by is None:
        return revision.reason
    return f"{revision.reason}\nNew and shortened tasks are brought in by {revision.bring_in_by}."
