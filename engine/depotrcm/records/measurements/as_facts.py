"""A sheet's readings as the facts that a project stores, and those facts as readings again."""

from collections.abc import Sequence

from depotrcm.records.facts import Facts, set_aside_columns, sheets_of
from depotrcm.records.measurements.readings import Measurements
from depotrcm.tables import Layout, TableOptions, as_datetimes

_COLUMNS = ("asset", "position", "measure", "sheet", "use", "value", "day", "row", "after", "dial")


def readings_as_facts(
    readings: Measurements, layouts: Sequence[Layout[TableOptions]], several_books: bool
) -> Facts:
    table = {key: getattr(readings, key) for key in _COLUMNS} | {"date": as_datetimes(readings.day)}
    # A use that comes from an odometer may have been counted on or estimated, so the dial is what was stated.
    stated = [
        "date",
        "asset",
        "position",
        "measure",
        "value",
        "use" if readings.counted_by == "age" else "dial",
    ]
    about = {
        "stated": {"readings": stated},
        "sheets": sheets_of(layouts, several_books),
        "unit": readings.unit,
        "counted by": readings.counted_by,
        "units": readings.units,
        "warnings": readings.warnings,
    }
    tables = {
        "readings": table,
        "bounds": readings.bounds,
        "set aside": set_aside_columns(readings.set_aside),
    }
    return Facts(about, tables)


def readings_in(facts: Facts, several_books: bool) -> Measurements:
    about, table = facts.about, facts.tables["readings"]
    columns = {key: table[key] for key in _COLUMNS} | {"sheet": facts.labelled(table["sheet"], several_books)}
    return Measurements(
        **columns,
        unit=about["unit"],
        counted_by=about["counted by"],
        bounds=dict(facts.tables["bounds"]),
        units=about["units"],
        set_aside=facts.rows_set_aside("set aside", several_books),
        warnings=tuple(about["warnings"]),
    )
