"""What is due on each vehicle, and how well the limits were kept."""

from depotrcm.project.operations.due.bringing_in import tightened_tasks
from depotrcm.project.operations.due.completions import Compliance, compliance
from depotrcm.project.operations.due.doubts import odometer_doubts
from depotrcm.project.operations.due.fitness import VEHICLE_STATES, Fitness
from depotrcm.project.operations.due.jobs import STATES, Job
from depotrcm.project.operations.due.limits import Limits, limits
from depotrcm.project.operations.due.listing import DUE_SOURCES, DueList, due_list
from depotrcm.project.operations.due.one_offs import OneOff
from depotrcm.project.operations.due.own_limits import OWN_LIMITS, OwnLimit, Trial, TrialRule, trials, tried
from depotrcm.project.operations.due.position_names import PositionNames
from depotrcm.project.operations.due.positions import positions_of
from depotrcm.project.operations.due.proof import LeftUndone, left_undone
from depotrcm.project.operations.due.renaming import follow_name
from depotrcm.project.operations.due.typed import Done, record_typed, scope_named
from depotrcm.project.operations.due.visits import Visit, visits_due, without_included

__all__ = [
    "DUE_SOURCES", "OWN_LIMITS", "STATES", "VEHICLE_STATES", "Compliance", "Done", "DueList", "Fitness",
    "Job", "LeftUndone", "Limits", "OneOff", "OwnLimit", "PositionNames", "Trial", "TrialRule", "Visit",
    "compliance", "due_list", "follow_name", "left_undone", "limits", "odometer_doubts", "positions_of",
    "record_typed", "scope_named", "tightened_tasks", "trials", "tried", "visits_due", "without_included",
]  # fmt: skip
