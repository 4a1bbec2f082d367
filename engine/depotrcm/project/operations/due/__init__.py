"""What is due on each vehicle, and how well the limits were kept."""

from depotrcm.project.operations.due.completions import Compliance, compliance
from depotrcm.project.operations.due.jobs import Job
from depotrcm.project.operations.due.limits import Limits, limits
from depotrcm.project.operations.due.listing import DUE_SOURCES, DueList, due_list, odometer_doubts
from depotrcm.project.operations.due.one_offs import OneOff, Report, drop_reports, report_trigger
from depotrcm.project.operations.due.own_limits import OWN_LIMITS, OwnLimit, Trial, TrialRule, trials, tried
from depotrcm.project.operations.due.position_names import PositionNames
from depotrcm.project.operations.due.positions import positions_of
from depotrcm.project.operations.due.renaming import follow_name
from depotrcm.project.operations.due.typed import Done, record_typed, scope_named
from depotrcm.project.operations.due.visits import Visit, visits_due, without_included

__all__ = [
    "DUE_SOURCES", "OWN_LIMITS", "Compliance", "Done", "DueList", "Job", "Limits", "OneOff", "OwnLimit",
    "PositionNames", "Report", "Trial", "TrialRule", "Visit", "compliance", "drop_reports", "due_list",
    "follow_name", "limits", "odometer_doubts", "positions_of", "record_typed", "report_trigger",
    "scope_named", "trials", "tried", "visits_due", "without_included",
]  # fmt: skip
