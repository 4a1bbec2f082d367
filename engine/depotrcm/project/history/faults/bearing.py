"""What bears on each component's lives besides the books, and a digest of it that is quick to work out."""

import math
import zlib
from collections.abc import Mapping
from datetime import date

import numpy as np
import pandas as pd

from depotrcm.project.history.books import book_facts
from depotrcm.project.history.faults.further import component_names, renewal_events, typed_events
from depotrcm.project.history.faults.period import fault_period
from depotrcm.project.history.fleet import FLEET_SOURCES, VEHICLES, items_by_component, logbooks
from depotrcm.project.programme import worksheet
from depotrcm.project.storage import Identical, Snapshot, derived
from depotrcm.records.columns import Columns, length_of, stacked
from depotrcm.records.faults import Running, better_ends, watch_in
from depotrcm.tables import Names, day_number, key_of


def _sources(snapshot: Snapshot) -> tuple[Identical, Identical]:
    return Identical(typed_events(snapshot)), Identical(renewal_events(snapshot))


@derived(also=_sources)
def further_events(snapshot: Snapshot) -> Columns:
    return stacked([typed_events(snapshot), renewal_events(snapshot)])


def typed_quantities(snapshot: Snapshot) -> dict[str, int | None]:
    """Return the number on one vehicle of each component that has typed faults, where the worksheet gives it."""
    found: dict[str, int | None] = {}
    for name in typed_events(snapshot)["component"].labels[1:]:
        items = items_by_component(snapshot).get(key_of(name), ())
        lineages = (worksheet(snapshot).lineage(item) for item in items)
        found[name] = sum(math.prod(level.quantity for level in lineage) for lineage in lineages) or None
    return found


def _day_or_nan(day: date | None) -> float:
    return day_number(day) if day else math.nan


@derived(*FLEET_SOURCES)
def running_fleet(snapshot: Snapshot) -> Mapping[str, Running]:
    found = {}
    for key, logbook in logbooks(snapshot).items():
        vehicle = logbook.vehicle
        stopped = min(
            filter(None, (vehicle.withdrawn, None if vehicle.returned else vehicle.stored)), default=None
        )
        in_service, withdrawn, stopped_on = map(_day_or_nan, (vehicle.in_service, vehicle.withdrawn, stopped))
        found[key] = Running(
            vehicle.name,
            logbook.odometer,
            in_service,
            withdrawn,
            stopped_on,
            has_own_readings=bool(logbook.pages),
        )
    return found


@derived(*FLEET_SOURCES)
def ends_known_better(snapshot: Snapshot) -> tuple[tuple[str, float, int], ...]:
    """Return the vehicles whose lives do not end where the books say, with the day and the age at which they do."""
    found = []
    for facts in book_facts(snapshot) if snapshot[VEHICLES] else ():
        if about := facts.about.get("observed"):
            watch = watch_in(facts)
            ends = better_ends(watch, about["metered"], about["unit"], running_fleet(snapshot))
            found += [(watch.names[end.vehicle], end.day, round(end.age)) for end in ends]
    return tuple(found)


def _last_day_estimated(snapshot: Snapshot) -> float:
    """Return the last day on which any life needs an estimate of a vehicle's distance."""
    events, period = further_events(snapshot), fault_period(snapshot)
    days = [watch_in(facts).until for facts in book_facts(snapshot) if "observed" in facts.about]
    days += [
        events["day"][np.isnan(events["km"])],
        np.array([_day_or_nan(period.last_day if period else None)]),
    ]
    return float(np.fmax.reduce(np.concatenate(days), initial=0))


@derived(*FLEET_SOURCES, also=_last_day_estimated)
def _fleet_digest(snapshot: Snapshot) -> int:
    """Readings after the first one past that day change no estimate, so a visit today changes no life."""
    digest, last_day = 0, _last_day_estimated(snapshot)
    for running in running_fleet(snapshot).values():
        odometer = running.odometer
        used = int(np.searchsorted(odometer.days, last_day)) + 1
        rates = (odometer.typed, odometer.usual) if len(odometer.days) < 2 else ()
        said = repr((running.name, running[2:5], rates, odometer.idle)).encode()
        digest = zlib.crc32(said + odometer.days[:used].tobytes() + odometer.km[:used].tobytes(), digest)
    return digest


def _settings(snapshot: Snapshot) -> object:
    period = fault_period(snapshot)
    return Identical(further_events(snapshot)), typed_quantities(snapshot), period, period and period.last_day


@derived(*FLEET_SOURCES, also=_settings)
def digests_by_component(snapshot: Snapshot) -> dict[str, object]:
    """Return a value for each component that changes whenever its lives may have, the books aside."""
    events, period = further_events(snapshot), fault_period(snapshot)
    rows = np.zeros(length_of(events), np.uint64)
    for column in events.values() if len(rows) else ():
        values = np.array(column.labels, object) if isinstance(column, Names) else column
        hashes = pd.util.hash_array(values, categorize=False)
        rows = pd.util.hash_array(rows ^ (hashes[column.codes] if isinstance(column, Names) else hashes))
    found: dict[str, object] = {}
    for name in component_names(snapshot):
        own = rows[events["component"].among([name]) == 0]
        if period or len(own) or ends_known_better(snapshot):
            watched = period and (period.since, period.last_day)
            found[name] = (
                int(own.sum()),
                typed_quantities(snapshot).get(name),
                watched,
                _fleet_digest(snapshot),
                ends_known_better(snapshot),
            )
    return found
