"""A measurement sheet is known by its measures."""

from depotrcm.project.history.books import MEASUREMENT_SHELF, SHEETS
from depotrcm.project.importing.importer import Importer
from depotrcm.project.importing.measurements.sheets import plan_import, remembered_options
from depotrcm.records.measurements import MEASUREMENTS, likeness

MEASUREMENTS_IMPORTER = Importer(
    MEASUREMENTS,
    lambda _, book: likeness(book),
    plan_import,
    remembered_options,
    lambda now: bool(now[SHEETS]),
    shelf=MEASUREMENT_SHELF,
)
