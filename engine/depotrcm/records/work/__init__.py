"""Work done and odometers read: an entry of the record, and the sheets and job cards that list them."""

from depotrcm.records.work.accounts import (
    Denial,
    Force,
    corrected,
    denied,
    disputes_a_defect,
    same_work,
    together,
    undone_by,
)
from depotrcm.records.work.cards import Card, is_job_cards, read_cards, stray_defects, without_cards
from depotrcm.records.work.columns import kind_of_header
from depotrcm.records.work.distances import unit_in
from depotrcm.records.work.entries import OUTCOMES, Finding, Outcome, Scope, Undone, Work
from depotrcm.records.work.grids import as_rows
from depotrcm.records.work.kinds import READINGS, WORK, WorkOptions, names_work
from depotrcm.records.work.positions import is_every_position, position_among, positions_in
from depotrcm.records.work.sheets import WorkLine, read_lines
from depotrcm.records.work.statements import (
    Doubt,
    Statement,
    StrayDefect,
    Topic,
    Verdict,
    subjects_of,
    weigh,
    word_key,
)
from depotrcm.records.work.words import (
    ANSWERS,
    DEFECT,
    DONE,
    NOT_DONE,
    particulars,
    result_of,
    tells_of_a_defect,
)

__all__ = [
    "ANSWERS", "DEFECT", "DONE", "NOT_DONE", "OUTCOMES", "READINGS", "WORK", "Card", "Denial", "Doubt",
    "Finding", "Force", "Outcome", "Scope", "Statement", "StrayDefect", "Topic", "Undone", "Verdict", "Work",
    "WorkLine", "WorkOptions", "as_rows", "corrected", "denied", "disputes_a_defect", "is_every_position",
    "is_job_cards", "kind_of_header", "names_work", "particulars", "position_among", "positions_in",
    "read_cards", "read_lines", "result_of", "same_work", "stray_defects", "subjects_of", "tells_of_a_defect",
    "together", "undone_by", "unit_in", "weigh", "without_cards", "word_key",
]  # fmt: skip
