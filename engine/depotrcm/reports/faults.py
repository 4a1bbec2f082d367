"""The fault data behind a programme: what was read, what was set aside, and which faults matter most."""

from collections.abc import Sequence

from depotrcm.base.exhibits import Column, Exhibit, Note, Section, Table
from depotrcm.base.figures import exact
from depotrcm.project.history.books import books, unconfirmed_books
from depotrcm.project.history.faults import TwoAccounts, fault_log, period_text, struck_facts, two_accounts
from depotrcm.project.storage import Snapshot
from depotrcm.records.fact_ids import FactLine
from depotrcm.records.faults import components_table, offered, pareto, summary_of
from depotrcm.tables import without_flags

_MOST_ROWS_LISTED = 5_000


def fault_sections(snapshot: Snapshot) -> list[Section]:
    """Return the section on the project's fault books, or none if it has no book."""
    if (log := fault_log(snapshot)) is None:
        return []
    stored = list(books(snapshot).values())
    read_from = f"Read from {', '.join(book.name for book in stored)}. " if stored else ""
    exhibits: list[Exhibit] = [
        Note(summary_of(log), "lead"),
        Note(period_text(snapshot)),
        Note(read_from + log.read_as.sentence),
    ]
    exhibits += [Note(doubt, "warning") for doubt in unconfirmed_books(snapshot)]
    exhibits += [Note(without_flags(warning), "warning") for warning in log.warnings]
    exhibits.append(components_table(log))
    subjects, weights = offered(log)
    exhibits += [pareto(log, subjects[0], weight).table() for weight in weights if subjects]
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
    if accounts := two_accounts(snapshot):
        exhibits.append(accounts_table(accounts[:_MOST_ROWS_LISTED]))
    if struck := struck_facts(snapshot):
        exhibits.append(struck_table(struck[:_MOST_ROWS_LISTED]))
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


def accounts_table(accounts: Sequence[TwoAccounts]) -> Table:
    titles = ("Vehicle", "Component", "Counted as", "One record", "The other")
    rows = [
        (two.vehicle, two.component, two.counted_as, two.account(two.pair.kept), two.account(two.pair.other))
        for two in accounts
    ]
    return Table("Events in two records", [Column(title) for title in titles], rows)


def struck_table(lines: Sequence[FactLine]) -> Table:
    titles = ("Fact", "Source", "Recorded", "Struck out", "Why")
    rows = [
        (
            line.text,
            f"{line.sheet}, row {line.row}" if line.row else line.sheet,
            str(line.stamp),
            str(line.struck),
            line.reason,
        )
        for line in lines
    ]
    return Table("Struck out", [Column(title) for title in titles], rows)
