"""The fault book: from its rows to events, and from those to the lives of each component."""

from depotrcm.records.faults.as_facts import (
    events_in,
    fleet_in,
    kept_in,
    log_as_facts,
    log_in,
    parts_in,
    watch_in,
)
from depotrcm.records.faults.checks.statuses import censor_question
from depotrcm.records.faults.clues import is_site_code
from depotrcm.records.faults.columns.words import likely_meaning
from depotrcm.records.faults.combining import combined, combined_names
from depotrcm.records.faults.components import unmatched_words
from depotrcm.records.faults.joining.booked import booked_in, nothing_booked
from depotrcm.records.faults.joining.estimates import better_ends
from depotrcm.records.faults.joining.history import (
    TYPED,
    WORK_RECORD,
    Further,
    Joined,
    joined_history,
    place_of,
)
from depotrcm.records.faults.joining.pairs import SAME_EVENT_DAYS, Pair
from depotrcm.records.faults.joining.watch import Period, Running, leaves_a_gap
from depotrcm.records.faults.kind import FAULTS
from depotrcm.records.faults.log import FaultLog, Group
from depotrcm.records.faults.open_rows import open_rows
from depotrcm.records.faults.options import MEANINGS, MERGED, ROLES, SHAPES, ImportOptions
from depotrcm.records.faults.overview import (
    SUBJECTS,
    WEIGHTS,
    Pareto,
    Subject,
    Weight,
    components_table,
    offered,
    pareto,
    summary_of,
    timeline,
)
from depotrcm.records.faults.reading import lists_lives, read_fault_log, read_layouts, tells_of_failures
from depotrcm.records.faults.stated_period import PERIOD_SHEET, period_rows, with_stated_period
from depotrcm.records.faults.telling import examples_of

__all__ = [
    "FAULTS", "MEANINGS", "MERGED", "PERIOD_SHEET", "ROLES", "SAME_EVENT_DAYS", "SHAPES", "SUBJECTS", "TYPED",
    "WEIGHTS", "WORK_RECORD", "FaultLog", "Further", "Group", "ImportOptions", "Joined", "Pair", "Pareto",
    "Period", "Running", "Subject", "Weight", "better_ends", "booked_in", "censor_question", "combined",
    "combined_names", "components_table", "events_in", "examples_of", "fleet_in", "is_site_code",
    "joined_history", "kept_in", "leaves_a_gap", "likely_meaning", "lists_lives", "log_as_facts", "log_in",
    "nothing_booked", "offered", "open_rows", "pareto", "parts_in", "period_rows", "place_of",
    "read_fault_log", "read_layouts", "summary_of", "tells_of_failures", "timeline", "unmatched_words",
    "watch_in", "with_stated_period",
]  # fmt: skip
