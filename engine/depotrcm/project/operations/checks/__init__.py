"""What each check has found and what it has missed, from the work record and the fault book."""

from depotrcm.project.operations.checks.counting import Counts, counted_record
from depotrcm.project.operations.checks.failures import (
    ELSEWHERE,
    NO_FAILURE,
    FailureKind,
    Failures,
    failure_kinds,
    failures_of,
)
from depotrcm.project.operations.checks.gaps import CLEAN, DEFECT, gaps_of, record_complete_from
from depotrcm.project.operations.checks.settings import (
    CHECK_SETTINGS,
    AcceptedRates,
    check_settings,
    confirm_no_failures,
    put_accepted_rates,
    sort_failures,
)
from depotrcm.project.operations.checks.tasks import bears_on_safety, is_check, tasks_by_id, unit_of

__all__ = [
    "CHECK_SETTINGS", "CLEAN", "DEFECT", "ELSEWHERE", "NO_FAILURE", "AcceptedRates", "Counts", "FailureKind",
    "Failures", "bears_on_safety", "check_settings", "confirm_no_failures", "counted_record", "failure_kinds",
    "failures_of", "gaps_of", "is_check", "put_accepted_rates", "record_complete_from", "sort_failures",
    "tasks_by_id", "unit_of",
]  # fmt: skip
