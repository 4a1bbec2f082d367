"""Vehicles and their odometers, as they are copied from a spreadsheet: in any order, with or without dates."""

from datetime import date
from typing import NamedTuple

from depotrcm_app.text import read_date, read_number


class PastedReading(NamedTuple):
    vehicle: str
    odometer: float | None
    day: date | None


def _reading(cells: list[str]) -> PastedReading | None:
    name, *rest = (cell.strip() for cell in cells)
    days, numbers = [], []
    for text in filter(None, rest):
        if isinstance(day := read_date(text), date):
            days.append(day)
        elif isinstance(number := read_number(text.removesuffix("km").strip()), int | float):
            numbers.append(number)
        else:
            return None
    if not name or len(days) > 1 or len(numbers) > 1:
        return None
    return PastedReading(name, next(iter(numbers), None), next(iter(days), None))


def pasted_readings(rows: list[list[str]]) -> list[PastedReading]:
    """Return the readings where each row is a vehicle and its odometer, and else none. A header row is passed over."""
    rows = [row for row in rows if any(cell.strip() for cell in row)]
    has_header = bool(rows) and not any(letter.isdigit() for cell in rows[0] for letter in cell)
    found = [_reading(row) for row in rows[1 if has_header else 0 :]]
    readings = [reading for reading in found if reading]
    is_all_read = len(readings) == len(found) and any(reading.odometer is not None for reading in readings)
    return readings if is_all_read else []
