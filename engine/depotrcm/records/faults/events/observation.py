"""When each vehicle of an event log was observed, and its age then and at each row."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from depotrcm.base.arrays import Floats, Places
from depotrcm.base.figures import counted, exact
from depotrcm.base.units import DAYS_A_YEAR, Unit, factor, is_distance, is_time
from depotrcm.records.columns import frame_of, rows_at, stacked
from depotrcm.records.faults.events.lives import Ages, Watch
from depotrcm.records.faults.options import ImportOptions
from depotrcm.records.fleet import Distances, Fleet, Readings
from depotrcm.tables import Names, Question, Rows, as_datetimes, day_number


@dataclass(frozen=True, eq=False)
class Dated:
    """The rows of a log with their vehicles, days and odometers. `also_seen` is the last day of those filtered out."""

    rows: Rows
    vehicle: Places
    day: Floats
    odometer: Floats
    also_seen: float


@dataclass(frozen=True, eq=False)
class Observation:
    """`ages` are those of the rows. `table` is `FaultLog.fleet`, and `metered` says that ages are not days."""

    unit: Unit | None
    metered: bool
    ages: Ages
    watch: Watch
    table: pd.DataFrame
    odometers: pd.DataFrame
    distances: Distances | None

    def watch_from(self, day: float) -> Watch:
        """Return the watch as it would be if records began on a `day` that no row comes before."""
        watch = self.watch
        every, days = np.arange(len(watch.names)), np.full(len(watch.names), day)
        if self.distances:
            then = Ages(*self.distances.on(every, days), self.distances.meters(every, days))
        else:
            then = Ages(days, np.zeros(len(days), bool), np.zeros(len(days), np.intp))
        was_running = (then.age > watch.start.age) & ~(
            self.table["commissioned"] >= as_datetimes(days)
        ).to_numpy()
        start = watch.start.then(then).take(np.where(was_running, every + len(every), every))
        return replace(watch, start=start, began=np.where(was_running, day, watch.began))


def observe(
    log: Dated, fleet: Fleet, readings: Readings, unit: Unit | None, options: ImportOptions
) -> Observation:
    """Return the ages by odometer where the book has readings, else in days. Wrong readings are set aside."""
    rows = log.rows
    distances = _checked_distances(log, fleet, readings, unit, options)
    last = _last_days(log, fleet, readings, None)
    if distances:
        distances.end_undated_on(np.floor(last))
    first = np.full(len(fleet.names), np.nan)
    np.fmin.at(first, log.vehicle[rows.used], log.day[rows.used])
    began = np.where(np.isnan(fleet.in_service), first, fleet.in_service)
    if options.records_from:
        begin = day_number(options.records_from)
        rows.set_aside(log.day < begin, "It is before records begin.", doubt=False)
        watched = fleet.listed | (not options.original_parts)
        began = np.where(watched, np.fmax(fleet.in_service, begin), np.maximum(began, begin))
    if options.records_until:
        last = _last_days(log, fleet, readings, day_number(options.records_until))
        rows.set_aside(
            np.floor(log.day) > day_number(options.records_until),
            "It is after observation ends.",
            doubt=False,
        )
    if distances:
        ages, new, start, end = _by_odometer(log, fleet, distances, began, last, options)
    else:
        ages, start, end = (
            Ages(days.copy(), np.zeros(len(days), bool), np.zeros(len(days), np.intp))
            for days in (log.day, began, last)
        )
        new = fleet.in_service
    np.fmax.at(end.age, log.vehicle[rows.used], ages.age[rows.used])
    end.age[began > last] = np.nan
    every, unknown = np.arange(len(fleet.names)), np.full(len(fleet.names), np.nan)
    since = np.fmax(np.fmin(began, fleet.in_service), last - DAYS_A_YEAR)
    daily = (
        (end.age - distances.on(every, since)[0]) / np.where(last > since, last - since, np.nan)
        if distances
        else unknown
    )
    days = {"in_service": np.fmin(fleet.in_service, began), "withdrawn": fleet.withdrawn, "until": last}
    days["commissioned"] = fleet.in_service
    table = pd.DataFrame(
        {
            **{key: as_datetimes(values) for key, values in days.items()},
            "odometer": end.age if distances else unknown,
            "daily_distance": daily,
        },
        pd.Index(list(fleet.names), name="asset", dtype="str"),
    )
    watch = Watch(fleet.names, new, start, end, ~(fleet.withdrawn <= last), began, last)
    written = _written(log, fleet, readings, unit, _last_days(log, fleet, readings, None))
    return Observation(
        unit if distances else "day", distances is not None, ages, watch, table, written, distances
    )


def _written(log: Dated, fleet: Fleet, readings: Readings, unit: Unit | None, until: Floats) -> pd.DataFrame:
    """Return `FaultLog.odometers`. The fleet sheet's undated readings are those of the days `until`."""
    every, used = np.arange(len(fleet.names)), log.rows.used
    sources = (
        (log.vehicle[used], log.day[used], log.odometer[used]),
        (readings.vehicle, readings.day, readings.value),
        (every, np.where(np.isnan(fleet.read_on), until, fleet.read_on), fleet.odometer),
        (every, fleet.in_service, fleet.start_odometer),
    )
    vehicle, day, value = (np.concatenate(column) for column in zip(*sources, strict=True))
    read = ~np.isnan(day + value) & (unit is None or is_distance(unit))
    km = value[read] * (factor(unit, "km") if is_distance(unit) else 1.0)
    origin = stacked([
        rows_at(log.rows.origins, used), readings.origins, fleet.origins, fleet.origins,
    ])  # fmt: skip
    table = {"asset": Names(vehicle[read], fleet.names), "date": as_datetimes(np.floor(day[read])), "km": km}
    return frame_of(table | rows_at(origin, read))


def _last_days(log: Dated, fleet: Fleet, readings: Readings, until: float | None) -> Floats:
    """Return each vehicle's last day: the log's last date, or its own latest reading, or its withdrawal."""
    if until is not None:
        return np.asarray(np.fmin(fleet.withdrawn, until))
    logged = max(float(np.max(log.day[log.rows.used], initial=-np.inf)), log.also_seen)
    read_on = fleet.read_on.copy()
    np.fmax.at(read_on, readings.vehicle, readings.day)
    whole_fleet = max(logged, np.fmax.reduce(read_on, initial=-np.inf))
    return np.asarray(
        np.fmin(fleet.withdrawn, np.where(np.isnan(read_on), whole_fleet, np.fmax(read_on, logged)))
    )


def _checked_distances(
    log: Dated, fleet: Fleet, readings: Readings, unit: Unit | None, options: ImportOptions
) -> Distances | None:
    rows, day = log.rows, np.floor(log.day)
    read = rows.used & ~np.isnan(log.odometer)
    # A vehicle cannot stand at zero on two days: there, zero was typed for "not known".
    zeros = read & (log.odometer == 0)
    if zeros.any():
        days = pd.Series(day[zeros]).groupby(log.vehicle[zeros]).transform("nunique").to_numpy()
        read[np.flatnonzero(zeros)[days > 1]] = False
        log.odometer[zeros & ~read] = np.nan
    metered = np.unique(
        np.concatenate([log.vehicle[read], readings.vehicle, np.flatnonzero(~np.isnan(fleet.odometer))])
    )
    if not len(metered):
        return None
    if is_time(options.unit) and (
        is_distance(unit) or unit == "cycle" or (unit is None and options.unit != "hour")
    ):
        rows.warnings.append("Ages are calendar time, as the unit asks. The odometers are not used.")
        return None
    if len(metered) < len(np.unique(log.vehicle[rows.used])) / 2:
        rows.warnings.append("Most vehicles have no odometer reading, so ages are calendar time.")
        return None
    rows.set_aside(read & (log.odometer < 0), "The odometer is below zero.")
    read &= rows.used
    logged = Readings(log.vehicle, day, np.where(read, log.odometer, np.nan))
    last = np.floor(_last_days(log, fleet, readings, None))
    distances = Distances(fleet, logged, readings, last, options.odometer_replaced, rows.progress)
    if (~distances.sound).sum() > max(10, read.sum() / 3) and "odometer" not in options.columns:
        header = rows.header("odometer")
        raise Question(
            f"{rows.source}: many numbers under {header} do not rise with the date. Is it the vehicle's odometer?",
            f'--column "odometer={header}", or --column odometer= if it is not',
            {"Yes": {"columns": {"odometer": header}}, "No": {"columns": {"odometer": ""}}},
        )
    rows.set_aside(
        ~distances.sound,
        lambda place: (
            f"The odometer, {exact(log.odometer[place])}, is out of sequence with this vehicle's other readings."
        ),
    )
    rows.warnings += distances.warnings
    return distances


def _by_odometer(
    log: Dated, fleet: Fleet, distances: Distances, began: Floats, last: Floats, options: ImportOptions
) -> tuple[Ages, Floats, Ages, Ages]:
    """Return the ages at the rows, then each vehicle's when new, when first observed and when last."""
    rows, day, every = log.rows, np.floor(log.day), np.arange(len(fleet.names))
    age, missing = distances.counted_on.copy(), np.isnan(distances.counted_on) & rows.used
    age[missing] = distances.on(log.vehicle[missing], day[missing])[0]
    rows.set_aside(
        missing & np.isnan(age), "The odometer is empty, and the vehicle has no readings to estimate it from."
    )
    if estimated := int((missing & rows.used).sum()):
        rows.warnings.append(
            f"{counted(estimated, 'odometer reading')} estimated from the vehicles' other readings."
        )
    start, end = (
        Ages(*distances.on(every, np.floor(days)), distances.meters(every, days)) for days in (began, last)
    )
    undated, new = np.isnan(fleet.in_service), distances.when_new
    np.maximum(start.age, 0.0, out=start.age)
    np.fmin.at(start.age, log.vehicle[rows.used], age[rows.used])
    from_new = (began == fleet.in_service) | (undated & fleet.listed & (options.records_from is None))
    start.age[from_new], start.estimated[from_new], start.meter[from_new] = (
        new[from_new],
        distances.second_hand[from_new],
        0,
    )
    if not options.original_parts:
        new = np.where(undated & ~fleet.listed, np.nan, new)
    return Ages(age, missing, distances.meters(log.vehicle, day)), new, start, end
