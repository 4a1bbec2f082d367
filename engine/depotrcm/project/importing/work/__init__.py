"""Importing work done and odometer readings."""

from depotrcm.project.importing.work.importer import WORK_IMPORTER
from depotrcm.project.importing.work.odometers import ODOMETERS_IMPORTER

__all__ = [
    "ODOMETERS_IMPORTER", "WORK_IMPORTER",
]  # fmt: skip
