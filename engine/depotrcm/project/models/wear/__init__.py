"""The project's measurement sheets, the wear that they show, and what follows from it down the chain."""

from depotrcm.project.models.wear.fitting import mark_reading, measure_fingerprint, wear_of
from depotrcm.project.models.wear.jobs import Outlook, WearJob, monthly_work, outlook, wear_doubts, wear_jobs

__all__ = [
    "Outlook", "WearJob", "mark_reading", "measure_fingerprint", "monthly_work", "outlook", "wear_doubts",
    "wear_jobs", "wear_of",
]  # fmt: skip
