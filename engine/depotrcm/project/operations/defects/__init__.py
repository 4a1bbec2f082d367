"""The defects of the fleet: how they are raised, what was decided, and what closes them."""

from depotrcm.project.operations.defects.changes import (
    decide,
    keep_worn_parts,
    record_repair,
    remedy_scope,
    rename_in_defects,
    report_defect,
)
from depotrcm.project.operations.defects.findings import found_by_checks, rows_with_defects
from depotrcm.project.operations.defects.old_findings import OldFindings, old_findings
from depotrcm.project.operations.defects.standing import (
    DEFECT_SOURCES,
    DefectStanding,
    decisions_by_defect,
    defect_standings,
)
from depotrcm.project.operations.defects.stored import (
    AT_THE_VISIT,
    CLEAN_SINCE,
    DECISIONS,
    DEFECTS,
    Decision,
    Defect,
    DefectReport,
    RaisedDefect,
    StoredDecision,
    raised_defect,
)

__all__ = [
    "AT_THE_VISIT", "CLEAN_SINCE", "DECISIONS", "DEFECTS", "DEFECT_SOURCES", "Decision", "Defect",
    "DefectReport", "DefectStanding", "OldFindings", "RaisedDefect", "StoredDecision", "decide",
    "decisions_by_defect", "defect_standings", "found_by_checks", "keep_worn_parts", "old_findings",
    "raised_defect", "record_repair", "remedy_scope", "rename_in_defects", "report_defect",
    "rows_with_defects",
]  # fmt: skip
