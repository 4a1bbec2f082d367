"""Work done and odometers read: an entry of the record, and the sheets and job cards that list them."""

from depotrcm.records.work.cards import Card, is_job_cards, read_cards, without_cards
from depotrcm.records.work.entries import OUTCOMES, Finding, Outcome, Scope, Undone, Work
from depotrcm.records.work.grids import as_rows
from depotrcm.records.work.kinds import READINGS, WORK, WorkOptions, names_work, result_of
from depotrcm.records.work.sheets import WorkLine, read_lines, unit_in

__all__ = [
    "OUTCOMES", "READINGS", "WORK", "Card", "Finding", "Outcome", "Scope", "Undone", "Work", "WorkLine",
    "WorkOptions", "as_rows", "is_job_cards", "names_work", "read_cards", "read_lines", "result_of",
    "unit_in", "without_cards",
]  # fmt: skip
