"""The companion sheets of an event log: the vehicles, their odometer readings, and the parts that they carry."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.base.units import Unit
from depotrcm.records.columns import Columns, rows_at, stacked
from depotrcm.tables import Names, Rows, apply_filters, screen

_MOST_FITTED = 1000


@dataclass(frozen=True, eq=False)
class Fleet:
    """Dates are days since 1970, and NaN is unknown. `odometer` was read on `read_on`.

    A `listed` vehicle is on a fleet sheet; the others are known only from the log. `origins` has the sheet and
    the row that gave each one's odometer.
    """

    names: Sequence[str]
    listed: Mask
    in_service: Floats
    withdrawn: Floats
    read_on: Floats
    odometer: Floats
    start_odometer: Floats
    origins: Columns

    def with_unlisted(self, names: Sequence[str], in_service: Floats) -> "Fleet":
        unknown = np.full(len(names), np.nan)
        longer = {
            key: np.append(getattr(self, key), unknown)
            for key in ("withdrawn", "read_on", "odometer", "start_odometer")
        }
        return Fleet(
            [*self.names, *names],
            np.append(self.listed, np.zeros(len(names), bool)),
            np.append(self.in_service, in_service),
            **longer,
            origins=stacked([self.origins, {}], [len(self.names), len(names)]),
        )


@dataclass(frozen=True, eq=False)
class Readings:
    """Odometer readings, each of the vehicle at a place in the fleet."""

    vehicle: Places
    day: Floats
    value: Floats
    origins: Columns = field(default_factory=dict)


def _report(rows: Rows, outcome: str) -> None:
    """Put a companion sheet's wrong rows among the warnings, since they are not rows of the log."""
    wrong = {
        (rows.parts[rows.part_of[place]].label, rows.numbers[place]) for place in np.flatnonzero(rows.doubted)
    }
    found = [f"{row} {outcome}" for row in rows.aside if (row.sheet, row.row) in wrong]
    rows.warnings += found[:5] + [f"{len(found) - 5:,} more rows of that sheet are not used."] * (
        len(found) > 5
    )


def read_fleet(rows: Rows, unit: Unit | None) -> Fleet:
    """Return the listed vehicles. Where books or rows list one twice, the latest reading is kept."""
    screen(rows)
    apply_filters(rows, "asset")
    names = rows.names("asset")
    rows.require_name("asset", names, "vehicle")
    _report(rows, "The row is not used.")
    days = {role: np.floor(rows.dates(role)) for role in ("commissioned", "withdrawn", "read_on")}
    odometer = rows.amounts("odometer", "odometer", unit)
    start = rows.amounts("start_odometer", "odometer", rows.units["odometer"])
    rows.warn_of_unread(
        "commissioned", days["commissioned"], "those vehicles are observed from their first row"
    )
    rows.warn_of_unread("withdrawn", days["withdrawn"], "those vehicles are taken as still in service")
    rows.warn_of_unread("read_on", days["read_on"], "those odometers are taken as read when observation ends")
    rows.warn_of_unread("odometer", odometer, "those distances are estimated")
    if (backwards := (days["withdrawn"] < days["commissioned"]) & rows.used).any():
        rows.warnings.append(
            f"A withdrawal before entry into service is not used ({rows.listed(backwards)})."
        )
        days["withdrawn"][backwards] = np.nan
    table = pd.DataFrame(
        {
            "code": names.codes,
            "part": rows.part_of,
            **days,
            "odometer": np.where(odometer > 0, odometer, np.nan),
            "start": start,
        }
    )[rows.used]
    clashing = table.groupby(["part", "code"])["commissioned"].transform("nunique") > 1
    if clashing.any():
        twice = np.isin(np.arange(len(rows)), table.index[clashing])
        rows.warnings.append(
            f"A vehicle is listed twice with different dates, and the earliest is used ({rows.listed(twice)})."
        )
    by_vehicle = table.sort_values(["odometer", "read_on"], na_position="first").groupby("code")
    latest, first = (
        by_vehicle.tail(1).sort_values("code"),
        by_vehicle[["commissioned", "withdrawn", "start"]].min(),
    )
    columns = first["commissioned"], first["withdrawn"], latest["read_on"], latest["odometer"], first["start"]
    in_service, withdrawn, read_on, odometer, start = (column.to_numpy(float) for column in columns)
    listed = [names.labels[code] for code in latest["code"]]
    origins = rows_at(rows.origins, latest.index.to_numpy(np.intp))
    return Fleet(listed, np.ones(len(listed), bool), in_service, withdrawn, read_on, odometer, start, origins)


def read_readings(rows: Rows, fleet: Fleet, unit: Unit | None) -> Readings:
    screen(rows)
    vehicle, day, value = (
        rows.names("asset").among(fleet.names),
        rows.dates("date"),
        rows.amounts("odometer", "odometer", unit),
    )
    rows.require("date", day, "a date")
    rows.require("odometer", value, "a number", False)
    _report(rows, "The reading is not used.")
    kept = rows.used & (vehicle >= 0) & ~np.isnan(value)
    return Readings(vehicle[kept], np.floor(day[kept]), value[kept], rows_at(rows.origins, kept))


def read_fitted(rows: Rows) -> dict[str, int]:
    """Return the number of each component on one vehicle."""
    screen(rows)
    apply_filters(rows, "component")
    names: Names = rows.names("component")
    number = rows.amounts("per_vehicle", "odometer")
    rows.require_name("component", names, "component")
    rows.require("per_vehicle", number, "a number")
    rows.set_aside(
        (number < 1) | (number > _MOST_FITTED) | (number % 1 != 0),
        "It is not a whole number from 1 to 1,000.",
    )
    _report(rows, "The number fitted is taken from the log.")
    return {names[place]: int(number[place]) for place in np.flatnonzero(rows.used).tolist()}
