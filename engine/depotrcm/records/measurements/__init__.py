"""Measurement sheets: from any of their layouts to one list of readings."""

from depotrcm.records.measurements.as_facts import readings_as_facts, readings_in
from depotrcm.records.measurements.given import KnownReset, Limits, Mark
from depotrcm.records.measurements.headers import (
    WHEEL_MEASURES,
    axle_of,
    falls,
    measure_called,
    named_measure,
    same_measure,
    usual_measure,
)
from depotrcm.records.measurements.kind import BY_VALUE, MEASUREMENTS, MeasurementOptions, ValueColumn
from depotrcm.records.measurements.likeness import likeness
from depotrcm.records.measurements.reading import read_layout, read_measurements
from depotrcm.records.measurements.readings import Measurements, joined

__all__ = [
    "BY_VALUE", "MEASUREMENTS", "WHEEL_MEASURES", "KnownReset", "Limits", "Mark", "MeasurementOptions",
    "Measurements", "ValueColumn", "axle_of", "falls", "joined", "likeness", "measure_called",
    "named_measure", "read_layout", "read_measurements", "readings_as_facts", "readings_in", "same_measure",
    "usual_measure",
]  # fmt: skip
