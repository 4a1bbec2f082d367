"""The fault data behind a programme: what was read, what was set aside, and which faults matter most."""

from depotrcm.base.exhibits import Column, Exhibit, Note, Section, Table
from depotrcm.base.figures import exact
from depotrcm.base.progress import Progress
from depotrcm.project.history.faults import books, fault_log
from depotrcm.project.importing.faults import doubted_books
from depotrcm.project.storage import Snapshot
from depotrcm.records.faults import components_table, offered, pareto, summary_of
from depotrcm.tables import without_flags

_MOST_ROWS_LISTED = 5_000


def fault_sections(snapshot: Snapshot) -> list[Section]:
    """Return the section on the project's fault books, or none if it has no book."""
    if (log := fault_log(snapshot)) is None:
        return []
    stored = list(books(snapshot).values())
    exhibits: list[Exhibit] = [
        Note(summary_of(log), "lead"),
        Note(f"Read from {', '.join(book.name for book in stored)}. {log.read_as.sentence}"),
    ]
    exhibits += [Note(doubt, "warning") for doubt in doubted_books(snapshot, Progress()).values()]
    exhibits += [Note(without_flags(warning), "warning") for warning in log.warnings]
    exhibits.append(components_table(log))
    subjects, weights = offered(log)
    exhibits += [pareto(log, subjects[0], weight).table() for weight in weights]
    place = [Column("Sheet"), Column("Row", places=0)]
    corrections = [
        (
            f"{book.name}: {fix.sheet}",
            fix.row,
            "Left out" if fix.leave_out else "; ".join(map(_corrected_cell, fix.cells.items())),
        )
        for book in stored
        for fix in book.options.corrections
    ]
    if corrections:
        exhibits.append(Table("Rows corrected by hand", [*place, Column("Correction")], corrections))
    if log.set_aside:
        listed = [(row.sheet, row.row, row.reason) for row in log.set_aside[:_MOST_ROWS_LISTED]]
        exhibits.append(Table("Rows set aside", [*place, Column("Reason")], listed))
        if more := len(log.set_aside) - len(listed):
            exhibits.append(
                Note(f"{exact(more)} more rows were set aside. The Fault data tab lists them all.")
            )
    return [Section("Fault data", exhibits)]


def _corrected_cell(cell: tuple[str, str]) -> str:
    return f"{cell[0].replace('@', ' of ', 1)}: {cell[1]}"
