"""What each check has found and what it has missed, from the work record and the fault book."""

from depotrcm.project.operations.checks.failures import (
    ELSEWHERE,
    NO_FAILURE,
    FailureKind,
    failure_kinds,
    failures_of,
)
from depotrcm.project.operations.checks.filling import bears_on_safety, filled, is_check, tasks_by_id, unit_of
from depotrcm.project.operations.checks.gaps import CLEAN, DEFECT, gaps_of
from depotrcm.project.operations.checks.settings import (
    CHECK_SETTINGS,
    AcceptedRates,
    check_settings,
    confirm_no_failures,
    put_accepted_rates,
    sort_failures,
)

__all__ = [
    "CHECK_SETTINGS", "CLEAN", "DEFECT", "ELSEWHERE", "NO_FAILURE", "AcceptedRates", "FailureKind",
    "bears_on_safety", "check_settings", "confirm_no_failures", "failure_kinds", "failures_of", "filled",
    "gaps_of", "is_check", "put_accepted_rates", "sort_failures", "tasks_by_id", "unit_of",
]  # fmt: skip
