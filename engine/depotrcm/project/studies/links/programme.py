"""The studies that copy the programme: a fleet plan takes its packages, and shared stops its tasks."""

from depotrcm.project.operations.plans import depot_change, with_present_depot
from depotrcm.project.studies.links import Link
from depotrcm.project.studies.task_limits import task_change, with_present_limits

LINKS = (
    Link("fleet-plan", depot_change, with_present_depot),
    Link("grouping", task_change, with_present_limits),
)
