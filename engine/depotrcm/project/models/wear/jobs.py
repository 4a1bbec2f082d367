"""The parts that near their limits, as jobs for the due list and the plan, and as work by month."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.base.errors import InputError
from depotrcm.base.exhibits import Column, Table
from depotrcm.base.figures import counted
from depotrcm.base.units import factor, is_distance
from depotrcm.project.history.fleet import logbooks
from depotrcm.project.history.measurements import (
    job_title,
    measure_of_task,
    reading_job_title,
    settings_of,
    task_lines,
)
from depotrcm.project.models.wear.fitting import wear_of
from depotrcm.project.storage import Snapshot
from depotrcm.rcm.revisions import Line
from depotrcm.rcm.tasks import TASK_TYPES
from depotrcm.records.fleet import spans
from depotrcm.records.measurements import axle_of
from depotrcm.tables import day_number, key_of
from depotrcm.wear import MeasureWear, PartLife, date_of, fleet_life

# Parts of one vehicle that fall due within so many days of each other are done at one visit.
_TOGETHER_DAYS = 30
# Readings are mostly taken a little early, so a task's limit may be this much over their usual gap and still keep it.
_ABOUT_THE_GAP = 1.25
_MOST_REPEATS, _UNDATED = 400, -1e9


@dataclass(frozen=True)
class WearJob:
    """Work on some `positions` of a vehicle, due where the first of them ends its safe remaining life.

    `odometer` is that point in km, where use is a distance. `due` is None where the daily use is not known.
    `task` is the id of the worksheet's task that restores the part, or empty. `hours` is None if it gives none.
    `remark` says why its date is in doubt, if it is. A job that `only_reads` the parts restores nothing: it is due
    where the first of them may pass the wear that the readings speak of, and its `task` is the measuring one.
    """

    vehicle: str
    positions: tuple[str, ...]
    measure: str
    title: str
    task: str
    resource: str
    hours: float | None
    due: date | None
    odometer: float | None
    km_left: float | None
    remark: str = ""
    only_reads: bool = False


@dataclass(frozen=True, eq=False)
class Outlook:
    """For each part of a measure: the `days` on which its safe and its likely life end, by the fleet's odometers.

    `left` is the use from its last reading to those days. `km_left` is what remains of the safe life today, and
    `daily` the use in a day. What is unknown is NaN.
    """

    measure: MeasureWear
    left: Floats
    days: Floats
    km_left: Floats
    daily: Floats
    in_service: Mask

    def parts(self, places: Places) -> list[PartLife]:
        """Return some parts with these dates."""
        return self.measure.parts_at(places, self.days)


def outlook(snapshot: Snapshot, measure: MeasureWear, on: date) -> Outlook:
    """Date each part by its vehicle's own odometer, which may be later than the sheet, or else by the sheet."""
    return _dated(snapshot, measure, measure.left[:2], on)


def _dated(snapshot: Snapshot, measure: MeasureWear, left: Floats, on: date) -> Outlook:
    """Return the outlook for some use `left` from each part's last reading. Its first row gives `km_left`."""
    present, track, today = measure.present, measure.track, np.array([float(day_number(on))])
    days = present.day + left / present.daily
    daily, books = present.daily.copy(), logbooks(snapshot)
    km = factor(measure.unit, "km") if is_distance(measure.unit) else np.nan
    km_left, in_service = (days[0] - today) * daily * km, np.ones(len(daily), dtype=bool)
    for code, own in spans(track.asset.codes[present.reading]):
        if (book := books.get(key_of(track.asset.labels[code]))) is None:
            continue
        meter, in_service[own] = book.odometer, book.vehicle.standing(on) == "in service"
        if km != km or not len(meter.days) or not meter.expected:
            continue
        undated = present.use[own] * km if track.source.counted_by == "odometer" else np.nan
        read = np.where(np.isnan(present.day[own]), undated, meter.on(np.nan_to_num(present.day[own])))
        ends = read + left[:, own] * km
        beyond = ends - np.clip(ends, meter.km[0], meter.km[-1])
        days[:, own] = np.interp(ends, meter.km, meter.days) + beyond / meter.expected
        km_left[own], daily[own] = ends[0] - meter.on(today), meter.expected / km
    # A part that is at its limit is due on the day that it was read, however little the vehicle runs.
    days = np.where(left == 0, np.where(np.isnan(present.day), np.fmin(days, today), present.day), days)
    return Outlook(measure, left, days, km_left, daily, in_service)


@dataclass(frozen=True)
class _Due:
    """A part at `index` in `seen`. One that is not `listed` only joins a job that is."""

    day: float
    position: str
    listed: bool
    seen: Outlook
    index: int


def _task_of(snapshot: Snapshot, measure: str) -> Line | None:
    task = settings_of(snapshot, measure).restored_by
    return task_lines(snapshot).get(task) if task else None


def wear_jobs(snapshot: Snapshot, on: date, days: int = 90) -> list[WearJob]:
    """Return the jobs that fall due within `days`. It may be slow.

    A part that has been found past its control limit is a job however long it may yet run, as is one that has
    no date but may reach its limit before its next reading. Where lives are extrapolated, a new reading is a job too.
    """
    wear, last = wear_of(snapshot), day_number(on) + days
    near: dict[tuple[str, str], list[_Due]] = defaultdict(list)
    for measure in wear.measures.values() if wear else ():
        seen, line = outlook(snapshot, measure, on), _task_of(snapshot, measure.name)
        due, safe = seen.days[0], measure.left[0]
        listed = (due < last + 1) | (np.isnan(due) & (safe < measure.track.pace.gap))
        listed |= measure.past_control & ~np.isnan(safe)
        for index in np.flatnonzero((listed | (due < last + _TOGETHER_DAYS)) & seen.in_service).tolist():
            reading, day = measure.present.reading[index], float(np.nan_to_num(due[index], nan=_UNDATED))
            own = _Due(day, measure.track.position[reading], bool(listed[index]), seen, index)
            near[measure.track.asset[reading], line.id if line else measure.name].append(own)
    jobs = [
        _job(snapshot, vehicle, parts)
        for (vehicle, _), own in near.items()
        for parts in _visits(sorted(own, key=lambda part: part.day), day_number(on))
        if any(part.listed for part in parts)
    ]
    for measure in wear.measures.values() if wear else ():
        jobs += _reading_jobs(snapshot, measure, on, last)
    return sorted(jobs, key=lambda job: (job.due or date.min, job.vehicle, job.title))


def wear_doubts(snapshot: Snapshot) -> list[str]:
    """Say which measures have parts that may be due without being listed, because their lives are not known."""
    wear = wear_of(snapshot)
    unknown = {
        name: int(np.isnan(own.left[0]).sum()) for name, own in (wear.measures.items() if wear else ())
    }
    return [
        f"{name}: {counted(parts, 'part has', 'parts have')} no remaining life, and so no job. See the Life fit tab."
        for name, parts in unknown.items()
        if parts
    ]


def _visits(parts: list[_Due], today: int) -> list[list[_Due]]:
    """Group a vehicle's parts, soonest first. What is restored together is due with the first of it."""
    visits: list[list[_Due]] = []
    placed: dict[str, list[_Due]] = {}
    for part in parts:
        together = axle_of(part.position) if part.seen.measure.track.on_wheel else part.position
        if together not in placed:
            if not visits or part.day > max(visits[-1][0].day, today) + _TOGETHER_DAYS:
                visits.append([])
            placed[together] = visits[-1]
        placed[together].append(part)
    return visits


def _job(snapshot: Snapshot, vehicle: str, parts: list[_Due]) -> WearJob:
    due, index, seen = parts[0].day, parts[0].index, parts[0].seen
    measure, line = seen.measure, _task_of(snapshot, seen.measure.name)
    by_odometer = measure.track.source.counted_by == "odometer" and is_distance(measure.unit)
    end, left = measure.present.use[index] + seen.left[0, index], float(seen.km_left[index])
    remark = measure.weakness(
        any(part.seen.measure is measure and measure.extrapolated[part.index] for part in parts)
    )
    remark = f"{measure.doubt_about_reading(index)} {remark}".strip()
    return WearJob(
        vehicle, tuple(sorted({part.position for part in parts} - {""})), measure.name,
        line.task if line else job_title(measure.name), line.id if line else "", line.resource if line else "",
        line.hours if line else None, date_of(due), float(end * factor(measure.unit, "km")) if by_odometer else None,
        left if left == left else None, remark,
    )  # fmt: skip


def _reading_jobs(snapshot: Snapshot, measure: MeasureWear, on: date, last: float) -> list[WearJob]:
    """Return a job for each vehicle with extrapolated parts that no scheduled task will read in time."""
    if not measure.extrapolated.any():
        return []
    line = _measuring_task(snapshot, measure.name)
    within = measure.read_within
    seen = _dated(snapshot, measure, within[None], on)
    due = seen.days[0]
    # Without dates, a part is listed if it should be read no later than the usual gap.
    soon = (due < last + 1) | (np.isnan(due) & (within <= measure.track.pace.gap))
    soon_enough = np.fmax(within, np.minimum(_ABOUT_THE_GAP * measure.track.pace.gap, measure.left[0] / 2))
    wanted = soon & seen.in_service & ~(_scheduled_within(line, measure, seen.daily) <= soon_enough)
    by_vehicle: dict[str, list[_Due]] = defaultdict(list)
    for index in np.flatnonzero(wanted).tolist():
        reading, day = measure.present.reading[index], float(np.nan_to_num(due[index], nan=_UNDATED))
        by_vehicle[measure.track.asset[reading]].append(
            _Due(day, measure.track.position[reading], True, seen, index)
        )
    known = measure.value_text(measure.track.sign * measure.reach.seen, 3)
    return [
        replace(
            _job(snapshot, vehicle, sorted(parts, key=lambda part: part.day)),
            title=reading_job_title(measure.name),
            task=line.id if line else "",
            resource=line.resource if line else "",
            hours=line.hours if line else None,
            remark=f"Too few parts have been seen to wear past {known}. Enter a new reading to clear this job.",
            only_reads=True,
        )
        for vehicle, parts in by_vehicle.items()
    ]


def _measuring_task(snapshot: Snapshot, measure: str) -> Line | None:
    """Return the linked task, or else an inspection that names the measure. One that restores the part is neither."""
    settings, lines = settings_of(snapshot, measure), task_lines(snapshot)
    if settings.measured_by:
        found = lines.get(settings.measured_by)
    else:
        looking = (line for line in lines.values() if line.package and line.type == TASK_TYPES["inspection"])
        found = next(
            (line for line in looking if measure_of_task(snapshot, line.id, line.task) == measure), None
        )
    return None if found and found.id == settings.restored_by else found


def _scheduled_within(line: Line | None, measure: MeasureWear, daily: Floats) -> Floats:
    """Return the most use between two scheduled readings of each part. It is NaN where none is scheduled."""
    use = np.full(len(daily), np.nan)
    if line is None or not line.package:
        return use
    if line.done.km and is_distance(measure.unit):
        use[:] = line.done.km * factor("km", measure.unit)
    if line.done.days:
        use = np.fmin(use, line.done.days * daily)
    return np.asarray(use * (1 + line.tolerance))


def monthly_work(snapshot: Snapshot, measure: MeasureWear, on: date, months: int = 12) -> Table | None:
    """Return the parts that are to be restored in each month, with the visits and hours that they need.

    A part is restored when it likely reaches the control limit, or when its safe life ends if that is sooner.
    What is overdue counts in the first month. A restored part comes round again after the fleet's median life.
    """
    seen, line = outlook(snapshot, measure, on), _task_of(snapshot, measure.name)
    if np.isnan(days := seen.days[0]).all():
        return None
    if (control := measure.limits.control) is not None:
        left = measure.left_to(np.full(len(days), measure.track.sign * control))[1]
        days = np.fmin(days, days - (measure.left[0] - left) / seen.daily)
    firsts = np.datetime64(on, "M") + np.arange(months + 1)
    days = np.where(seen.in_service, np.maximum(days, day_number(on)), np.nan)
    month, parts = _months_due(
        days, _usual_life(measure) / seen.daily, firsts.astype("datetime64[D]").astype(float)
    )
    vehicle = measure.track.asset.codes[measure.present.reading]
    visits = np.bincount(np.unique(vehicle[parts] * months + month) % months, minlength=months)
    columns = [Column("Month"), Column("Parts"), Column("Vehicles")]
    cells = [
        [str(first) for first in firsts[:-1]],
        np.bincount(month, minlength=months).tolist(),
        visits.tolist(),
    ]
    if line and line.hours:
        columns.append(Column(f"Hours: {line.resource}" if line.resource else "Hours", places=1))
        cells.append((visits * line.hours).tolist())
    return Table(f"{measure.name} by month", columns, list(zip(*cells, strict=True)))


def _usual_life(measure: MeasureWear) -> float:
    try:
        return float(fleet_life(measure).fit.model.quantile(0.5))
    except InputError:
        return np.nan


def _months_due(days: Floats, cycle: Floats, edges: Floats) -> tuple[Places, Places]:
    """Return the month and the part of each time that a part falls due."""
    months, parts = [np.zeros(0, np.intp)], [np.zeros(0, np.intp)]
    for _ in range(_MOST_REPEATS):
        if not len(due := np.flatnonzero(days < edges[-1])):
            break
        months.append(np.searchsorted(edges, days[due], side="right") - 1)
        parts.append(due)
        days = days + cycle
    return np.concatenate(months), np.concatenate(parts)
