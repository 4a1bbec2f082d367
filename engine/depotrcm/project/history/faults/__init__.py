"""The project's faults, and the lives that they give."""

from depotrcm.project.history.faults.accounts import (
    TwoAccounts,
    news_of_joining,
    pair_keys,
    struck_faults_in_books,
    two_accounts,
)
from depotrcm.project.history.faults.entering import enter_fault, fault_positions, strike_faults
from depotrcm.project.history.faults.fault_book import fault_book_sheets, is_own_fault_book
from depotrcm.project.history.faults.further import component_names
from depotrcm.project.history.faults.hidden_renewals import first_renewal, hidden_renewals
from depotrcm.project.history.faults.history import (
    FAULT_SOURCES,
    LIFE_SOURCES,
    FaultHistory,
    answer_pairs,
    fault_history,
    fault_log,
    has_faults,
)
from depotrcm.project.history.faults.period import FAULT_PERIODS, FaultPeriod, fault_period, put_fault_period
from depotrcm.project.history.faults.standing import (
    last_booked_day,
    period_text,
    struck_facts,
    waiting_faults,
)
from depotrcm.project.history.faults.summaries import Component, components, lives_are_known

__all__ = [
    "FAULT_PERIODS", "FAULT_SOURCES", "LIFE_SOURCES", "Component", "FaultHistory", "FaultPeriod",
    "TwoAccounts", "answer_pairs", "component_names", "components", "enter_fault", "fault_book_sheets",
    "fault_history", "fault_log", "fault_period", "fault_positions", "first_renewal", "has_faults",
    "hidden_renewals", "is_own_fault_book", "last_booked_day", "lives_are_known", "news_of_joining",
    "pair_keys", "period_text", "put_fault_period", "strike_faults", "struck_facts", "struck_faults_in_books",
    "two_accounts", "waiting_faults",
]  # fmt: skip
