"""The vehicles of a fleet, and the distances that their odometers show."""

from depotrcm.records.fleet.distances import Distances, spans
from depotrcm.records.fleet.odometers import Restart, distance_on
from depotrcm.records.fleet.running import Odometer, Replaced, false_zeros, refusals
from depotrcm.records.fleet.vehicles import Fleet, Readings, read_fitted, read_fleet, read_readings

__all__ = [
    "Distances", "Fleet", "Odometer", "Readings", "Replaced", "Restart", "distance_on", "false_zeros",
    "read_fitted", "read_fleet", "read_readings", "refusals", "spans",
]  # fmt: skip
