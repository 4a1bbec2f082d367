"""An event log's rows, checked against the fleet and turned into each component's lives."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.base.figures import counted
from depotrcm.base.units import DAYS_A_YEAR
from depotrcm.records.columns import Columns
from depotrcm.records.faults.components import read_components
from depotrcm.records.faults.events.groups import observed_in_rows
from depotrcm.records.faults.events.late_start import silent_years, starts_late
from depotrcm.records.faults.events.observation import Dated, Observation, observe
from depotrcm.records.faults.events.observed import EventLog, Observed
from depotrcm.records.faults.events.positions import one_name_a_side
from depotrcm.records.faults.events.sifting import (
    set_aside_no_vehicle,
    set_aside_tickets_twice,
    set_aside_undone,
    warn_of_lone_vehicles,
    with_failures_marked,
)
from depotrcm.records.faults.kept import Kept
from depotrcm.records.faults.log import UNNAMED, FaultLog
from depotrcm.records.faults.options import ImportOptions, KeywordRule
from depotrcm.records.fleet import Fleet, read_fitted, read_fleet, read_readings
from depotrcm.tables import (
    Layout,
    Names,
    NearMatch,
    Rows,
    SetAside,
    apply_filters,
    as_datetimes,
    day_number,
    day_text,
    key_of,
    near_matches,
    read_words,
    set_aside_ignored,
    set_aside_repeats,
)

_LAST_DAYS = 20
_LONG_SILENCE_YEARS = 2


def read_event_log(rows: Rows, layouts: Sequence[Layout[ImportOptions]], labelled: bool) -> FaultLog:
    """Return the log of one fleet, which may be kept in several books. The last book's options hold for all."""
    options, progress = layouts[-1].options, rows.progress
    beside = {use: Rows(layouts, use, labelled, progress) for use in ("fleet", "components", "readings")}
    fitted = _with_given(read_fitted(beside["components"]), options)
    progress.report(0.1, "Reading the dates")
    set_aside_undone(rows, options)
    day, odometer, passed_over = _dated(
        rows, options, max(day_number(layout.book.read_on) for layout in layouts)
    )
    progress.report(0.25, "Reading the names")
    fleet, assets, vehicle, nameless = _vehicles(rows, beside["fleet"], day, options)
    passed_over |= nameless
    before, options = rows.used.copy(), _with_rules_from_names(rows, options, fitted)
    names = {"asset": assets, **_names(rows, options, fitted)}
    passed_over |= before & ~rows.used & ~rows.doubted
    names["event"] = with_failures_marked(rows, options, day, names)
    amounts = _amounts(rows, odometer)
    set_aside_repeats(rows, {"date": day, **amounts, **{role: own.codes for role, own in names.items()}})
    set_aside_tickets_twice(rows, day, names)
    if not rows.used.any():
        return FaultLog("event log", None, pd.DataFrame(), {}, rows.aside)
    progress.report(0.5, "Checking the odometers")
    readings = read_readings(beside["readings"], fleet, beside["fleet"].units["start_odometer"])
    dated = Dated(
        rows, vehicle, day, odometer.copy(), float(np.fmax.reduce(day[passed_over], initial=-np.inf))
    )
    seen = observe(dated, fleet, readings, beside["readings"].units["odometer"], options)
    progress.report(0.7, "Working out the lives")
    described = {**_observed_columns(dated, names, seen), "description": Names(*rows.texts("description"))}
    observed = observed_in_rows(rows, described, fitted, seen, options)
    first_day = float(np.floor(np.nanmin(day[rows.used | passed_over], initial=np.inf)))
    observed = _from_a_credible_start(rows, observed, seen, first_day, options)
    table = rows.frame({
        "date": as_datetimes(day), **names, **amounts, "description": described["description"],
        "distance": seen.ages.age if seen.metered else np.full(len(rows), np.nan), "estimated": seen.ages.estimated,
    })  # fmt: skip
    warnings = (
        *_assumptions(rows, fleet, seen, options),
        *([] if options.records_until else _late_end(rows, day)),
        *(warning for read in (rows, *beside.values()) for warning in read.warnings),
    )
    alike = _alike(dated, names, fitted, fleet)
    log = EventLog(
        "event log",
        seen.unit,
        table,
        observed.groups(seen.unit, progress),
        rows.aside,
        warnings,
        seen.table,
        alike,
        odometers=seen.odometers,
        beside=_wrong_beside(beside, fleet),
        observed=observed,
    )
    return log.keeping(Kept.of(rows, table, beside["fleet"]))


def _from_a_credible_start(
    rows: Rows, observed: Observed, seen: Observation, first_day: float, options: ImportOptions
) -> Observed:
    """Begin the records at the first row, where nobody has said when they begin and the book seems to start late."""
    if options.records_from or options.original_parts or not rows.used.any():
        return observed
    late = seen.watch_from(first_day)
    if not starts_late(observed, late):
        # A book that is shorter than its silence has too few later lives to show a late start.
        years = silent_years(observed.watch, late)
        if years > max(_LONG_SILENCE_YEARS, (np.nanmax(late.until) - first_day) / DAYS_A_YEAR):
            rows.warnings.append(
                f"The book has no row before {day_text(first_day)}, and the {counted(round(years), 'year')} until "
                "then count as free of faults. If the book only starts later, say when records begin (--from)."
            )
        return observed
    doubt = (
        f"The book has no row before {day_text(first_day)}, though its later rows show that parts must have been "
        "changed in the years before."
    )
    if options.keep_silent_years:
        rows.warnings.append(
            f"{doubt} Those years still count as free of faults. Say when records begin (--from)."
        )
        return replace(observed, doubted_until=first_day)
    rows.warnings.append(
        f"{doubt} So records are taken to begin on that day. If they begin earlier, say when (--from)."
    )
    return replace(observed, watch=late)


def _wrong_beside(beside: dict[str, Rows], fleet: Fleet) -> tuple[SetAside, ...]:
    listed, read = beside["fleet"], beside["readings"]
    listed.note_flaw(
        listed.dates("withdrawn") < listed.dates("commissioned"),
        "It was withdrawn before it entered service.",
    )
    if "asset" in read and fleet.listed.any():
        read.note_flaw(read.names("asset").among(fleet.names) < 0, "The vehicle is not in the fleet.")
    return tuple(row for rows in beside.values() for row in rows.to_review)


def _dated(rows: Rows, options: ImportOptions, today: float) -> tuple[Floats, Floats, Mask]:
    """Return the days and odometers, and the rows that a filter leaves out but that show the fleet was observed."""
    day, odometer = rows.dates("date"), rows.amounts("odometer", "odometer")
    impossible, passed_over = _isolated(day, today), apply_filters(rows)
    passed_over |= set_aside_ignored(rows, "event", options)
    rows.require("date", day, "a date")
    rows.set_aside(
        impossible, lambda place: f"{day_text(day[place])} is years from every other date. Check the year."
    )
    return day, odometer, passed_over & ~impossible


def _with_rules_from_names(rows: Rows, options: ImportOptions, fitted: dict[str, int]) -> ImportOptions:
    if options.rules or "component" in rows or "description" not in rows or len(fitted) < 2:
        return options
    longest_first = sorted(fitted, key=len, reverse=True)
    return options.but(rules=[KeywordRule(component=name, keywords=(name,)) for name in longest_first])


def _names(rows: Rows, options: ImportOptions, fitted: dict[str, int]) -> dict[str, Names]:
    event = read_words(rows, "event", "event log", options, "failure")
    component, position = _components(rows, options, fitted), one_name_a_side(rows.names("position"))
    return {"component": component, "position": position, "event": event, "mode": rows.names("mode")}


def _observed_columns(log: Dated, names: dict[str, Names], seen: Observation) -> Columns:
    """`counts` is the rows' own mask, so a row that is set aside later leaves the lives too."""
    return {
        **{role: names[role] for role in ("component", "position", "event", "mode")},
        "vehicle": log.vehicle,
        "day": log.day,
        "age": seen.ages.age,
        "estimated": seen.ages.estimated,
        "meter": seen.ages.meter,
        "counts": log.rows.used,
    }


def _alike(
    log: Dated, names: dict[str, Names], fitted: dict[str, int], fleet: Fleet
) -> tuple[NearMatch, ...]:
    used, unknown = log.rows.used, log.vehicle < 0
    return (
        *near_matches("component", names["component"].counts(used), fitted),
        *near_matches("mode", names["mode"].counts(used)),
        *(near_matches("asset", names["asset"].counts(unknown), fleet.names) if unknown.any() else ()),
    )


def _with_given(fitted: dict[str, int], options: ImportOptions) -> dict[str, int]:
    spelt = {key_of(name): name for name in fitted}
    return fitted | {
        spelt.get(key_of(name), name or UNNAMED): number for name, number in options.per_vehicle.items()
    }


def _carried_down(rows: Rows, assets: Names) -> Names:
    """Return the vehicles of a sheet that names each only once, in the first of its rows."""
    codes = assets.codes.copy()
    for part in rows.parts:
        places = part.places.start + np.flatnonzero(rows.used[part.places])
        named = rows.cells("asset").filled[places]
        heads = codes[places[named]]
        if 1 < len(set(heads.tolist())) == len(heads) <= len(places) / 2 and named[0]:
            codes[places] = heads[np.cumsum(named) - 1]
            rows.warnings.append(
                f"{part.label}: a row with no vehicle is taken as of the one named above it."
            )
    return Names(codes, assets.labels)


def _late_end(rows: Rows, day: Floats) -> list[str]:
    """The last date ends every vehicle's observation, so a slip in its year changes every fit."""
    days = np.unique(np.floor(day[rows.used]))[-_LAST_DAYS:]
    gaps = np.diff(days)
    if len(days) < _LAST_DAYS or gaps[-1] < max(DAYS_A_YEAR / 2, 4 * gaps[:-1].max()):
        return []
    return [
        f"The last date, {day_text(days[-1])}, is {counted(int(gaps[-1]), 'day')} after every other "
        f"({rows.listed(rows.used & (day >= days[-1]))}). If it is a slip, parts still running seem too old: "
        "correct it, or say when observation ends (--until)."
    ]


def _components(rows: Rows, options: ImportOptions, fitted: dict[str, int]) -> Names:
    if "component" not in rows and not options.rules and len(fitted) == 1:
        return Names(np.ones(len(rows), np.intp), ["", *fitted])
    return read_components(rows, options, list(fitted))


def _amounts(rows: Rows, odometer: Floats) -> dict[str, Floats]:
    """Return the odometers, costs and downtimes. One that cannot be read does not cost the log its row."""
    amounts = {
        "odometer": odometer,
        "cost": rows.amounts("cost", "optional"),
        "downtime": rows.amounts("downtime", "optional", "hour"),
    }
    for role, values in amounts.items():
        rows.warn_of_unread(
            role, values, "the distance is estimated" if role == "odometer" else "the row is used without it"
        )
    return amounts


def _isolated(day: Floats, today: float) -> Mask:
    """Mark the few dates that a mistyped year has put far in the future or the past."""
    days = np.unique(np.floor(day[~np.isnan(day)]))
    few, marked = max(1, len(days) // 100), np.zeros(len(day), dtype=bool)
    for place in np.flatnonzero(np.diff(days) > DAYS_A_YEAR).tolist() if len(days) > 2 else ():
        gap, before, after = days[place + 1] - days[place], days[place] - days[0], days[-1] - days[place + 1]
        if len(days) - place - 1 <= few and (
            days[place + 1] > today >= days[place] or gap > max(before, 20 * DAYS_A_YEAR)
        ):
            marked |= day >= days[place + 1]
        elif place < few and gap > max(after, 20 * DAYS_A_YEAR):
            marked |= day < days[place + 1]
    return marked


def _vehicles(
    rows: Rows, listed: Rows, day: Floats, options: ImportOptions
) -> tuple[Fleet, Names, Places, Mask]:
    """Return the fleet, each row's vehicle and its place in the fleet. Rows outside its service are set aside.

    So are those whose vehicle is not known, which are marked, since they show that the log was still kept.
    """
    fleet = read_fleet(listed, rows.units["odometer"])
    assets = _carried_down(rows, rows.names("asset", fleet.names))
    rows.require_name("asset", assets, "vehicle")
    named = rows.used.copy()
    if not fleet.names:
        set_aside_no_vehicle(rows, assets)
        warn_of_lone_vehicles(rows, assets)
    nameless = named & ~rows.used
    if not fleet.names:
        names = list(assets.counts(rows.used))
        in_service, vehicle = np.full(len(names), np.nan), assets.among(names)
        np.fmin.at(in_service, vehicle[rows.used], np.floor(rows.dates("commissioned"))[rows.used])
        fleet = fleet.with_unlisted(names, in_service)
    vehicle = assets.among(fleet.names)
    rows.set_aside(vehicle < 0, lambda place: f"Vehicle {assets[place]} is not in the fleet.")
    start, end = (np.append(days, np.nan)[vehicle] for days in (fleet.in_service, fleet.withdrawn))
    rows.set_aside(
        day < start, lambda place: f"It is before the vehicle entered service, on {day_text(start[place])}."
    )
    rows.set_aside(
        np.floor(day) > end,
        lambda place: f"It is after the vehicle was withdrawn, on {day_text(end[place])}.",
    )
    return fleet, assets, vehicle, nameless


def _assumptions(rows: Rows, fleet: Fleet, seen: Observation, options: ImportOptions) -> list[str]:
    undated = int(np.isnan(fleet.in_service).sum())
    from_the_start = options.records_from and not options.original_parts
    said = {
        (
            "With no fleet sheet, each vehicle is observed from its first row to the log's last date."
        ): not fleet.listed.any() and undated and not from_the_start,
        (
            "With no fleet sheet, each vehicle that has a row is observed from the day on which records begin."
        ): not fleet.listed.any() and undated and from_the_start,
        (
            "With no fleet sheet, vehicles that have no rows are missing, so the fits are pessimistic."
        ): not fleet.listed.any() and not undated,
        (
            f"With no date of entry into service, {counted(undated, 'vehicle')} observed from the first row."
        ): fleet.listed.any() and undated and not seen.metered,
        "With no event column, every row is taken as a failure.": not rows.having("event").all()
        and not options.failures_on,
        "With no component column, all rows are taken together (--column component=HEADER, --rule).": "component"
        not in rows
        and not options.rules,
        "The book does not say whether the odometers count km or miles. Choose the unit (--unit).": seen.unit
        is None
        and options.unit is None,
    }
    return [text for text, applies in said.items() if applies]
