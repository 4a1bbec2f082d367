"""The project's measurements, from sheets and from job cards."""

from depotrcm.project.history.measurements.cards import (
    card_digests,
    card_measures,
    card_readings,
    measure_of_task,
    measured_positions,
)
from depotrcm.project.history.measurements.stored import (
    CELLS,
    MARKS,
    MEASURES,
    MODELS,
    SHEETS,
    Marks,
    MeasureSettings,
    StoredSheet,
    WearModel,
    marks_of,
    put_settings,
    read_sheets,
    settings_of,
    sheets,
    sheets_key,
    summarised,
    task_lines,
    wear_sources,
)

__all__ = [
    "CELLS", "MARKS", "MEASURES", "MODELS", "SHEETS", "Marks", "MeasureSettings", "StoredSheet", "WearModel",
    "card_digests", "card_measures", "card_readings", "marks_of", "measure_of_task", "measured_positions",
    "put_settings", "read_sheets", "settings_of", "sheets", "sheets_key", "summarised", "task_lines",
    "wear_sources",
]  # fmt: skip
