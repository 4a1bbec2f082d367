"""The project's measurements, from sheets and from job cards."""

from depotrcm.project.history.measurements.cards import (
    card_digests,
    card_measures,
    card_readings,
    job_title,
    measure_names,
    measure_of_task,
    measured_positions,
    reading_job_title,
)
from depotrcm.project.history.measurements.stored import (
    MARKS,
    MEASURES,
    MODELS,
    SETTINGS,
    Marks,
    MeasureSettings,
    WearModel,
    marks_of,
    put_settings,
    settings_of,
    sheet_readings,
    task_lines,
    wear_sources,
    with_measures,
)

__all__ = [
    "MARKS", "MEASURES", "MODELS", "SETTINGS", "Marks", "MeasureSettings", "WearModel", "card_digests",
    "card_measures", "card_readings", "job_title", "marks_of", "measure_names", "measure_of_task",
    "measured_positions", "put_settings", "reading_job_title", "settings_of", "sheet_readings", "task_lines",
    "wear_sources", "with_measures",
]  # fmt: skip
