"""Importing work done and odometer readings."""

from depotrcm.project.importing.work.from_faults import (
    strike_vanished,
    unrecorded_visits,
    vanished_visits,
    work_in_faults,
)
from depotrcm.project.importing.work.importer import WORK_IMPORTER
from depotrcm.project.importing.work.odometers import ODOMETERS_IMPORTER

__all__ = [
    "ODOMETERS_IMPORTER", "WORK_IMPORTER", "strike_vanished", "unrecorded_visits", "vanished_visits",
    "work_in_faults",
]  # fmt: skip
