"""Which of the four shapes a table has, from the roles that its columns can play."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from depotrcm.base.units import DAYS_A_YEAR
from depotrcm.records.faults.clues import says
from depotrcm.records.faults.columns.headers import is_censoring
from depotrcm.records.faults.columns.joined import date_in_parts, with_joined
from depotrcm.records.faults.columns.roles import Known, assign
from depotrcm.records.faults.columns.words import event_meaning, recurrent_meaning
from depotrcm.records.faults.log import Shape
from depotrcm.tables import (
    MAYBE,
    NAMED,
    Names,
    Roles,
    Table,
    TableColumn,
    column_days,
    key_of,
    meaning_of,
    share,
    without,
    words_of,
)


def _codes(column: TableColumn) -> np.ndarray:
    return Names.of(*column.cells.take(slice(0, 20_000)).labels()).codes


def _repeats(column: TableColumn) -> bool:
    return len(set(map(key_of, column.sample))) < len(column.sample)


def _is_recurrent(roles: Roles, chosen: Mapping[str, str]) -> bool:
    if not {"asset", "age"} <= roles.keys() or chosen.get("life"):
        return False
    if chosen.get("age") or "event" not in roles:
        return bool(chosen.get("age"))
    if roles["age"].roles.get("life", 0) >= NAMED - 1:
        return False
    event = roles["event"]
    said = {event_meaning(text) for text in event.counts}
    if "repair" in said or said == {"end"} or ("end" in said and _repeats(roles["asset"])):
        return True
    if (roles["age"].roles.get("age", 0) <= MAYBE and event.numeric < 0.5) or not _repeats(roles["asset"]):
        return False
    # Each unit has one last row that is not a repair.
    codes, texts = event.cells.take(slice(0, 20_000)).labels()
    ends = np.array([recurrent_meaning(text, is_censoring(event.header)) == "end" for text in texts])[codes]
    return bool((pd.Series(ends).groupby(_codes(roles["asset"])).sum() == 1).mean() > 0.9)


def _parts_are_dated(log: Roles) -> bool:
    """Tell whether the commissioning date is each part's own, and so differs between the rows of a vehicle."""
    if "commissioned" not in log:
        return False
    codes, texts = log["commissioned"].cells.take(slice(0, 20_000)).labels()
    dates = pd.Series(np.array(texts, dtype=object)[codes]).replace("", None)
    return bool((dates.groupby(_codes(log["asset"])).nunique() > 1).mean() > 0.3)


def _has_suspensions(lives: Roles) -> bool:
    """Tell whether a status column uses a life table's own words, as a log's "Planned replacement" is not."""
    return (
        "status" in lives
        and share(lives["status"], lambda text: meaning_of(text, "statuses") in ("suspension", "no")) > 0
    )


def _is_surely_a_log(log: Roles, known: Known) -> bool:
    """Tell whether the rows are events on vehicles, even if each also says when its part was fitted."""
    ends_nothing = "event" in log and share(
        log["event"], lambda text: event_meaning(text) in ("inspection", "repair")
    )
    return bool(known.assets and ("position" in log or ends_nothing))


def _is_batch(log: Roles, chosen: Mapping[str, str]) -> bool:
    """Tell whether rows with a commissioning date are separate units, though a column could name a vehicle."""
    if "commissioned" not in log:
        return False
    return _may_be_a_kind(log, chosen) or _parts_are_dated(log)


def _may_be_a_kind(log: Roles, chosen: Mapping[str, str]) -> bool:
    """Tell whether the only names are under a header, such as Equipment, that may as well mean a component."""
    asset = log["asset"]
    either = (
        "component" in asset.roles and not asset.is_called("unit") and asset.roles.get("asset", 0) <= MAYBE
    )
    return either and "component" not in log and "asset" not in chosen


def with_bare_lives(table: Table, lives: Roles) -> Roles:
    """Take the only column of numbers as the lives, whatever it is called."""
    spare = [column for column in table.columns if column not in lives.values() and column.numeric > 0.6]
    spare = [column for column in spare if not column.is_running_number] or spare
    spare = [column for column in spare if not column.counts.keys() <= {"0", "1"}] or spare
    filled = [column for column in table.columns if len(column.sample) > len(table) / 10 or column.titles]
    if len(spare) != 1 or spare[0].roles.keys() & {"odometer", "cost", "asset", "downtime"}:
        return lives
    return (
        {"life": spare[0], **lives} if lives.keys() & {"status", "component"} or len(filled) <= 2 else lives
    )


def _day_of_the_event(table: Table, log: Roles) -> TableColumn:
    """The day on which a unit was built is not that of its fault: it comes first, and again in each of its rows."""
    taken = log["date"]
    if taken.roles.get("date", 0) >= NAMED - 1:
        return taken
    for column in table.columns:
        if column.dated > 0.5 and column not in log.values() and len(column.counts) > 2 * len(taken.counts):
            first, later = (column_days(own.cells.take(slice(0, 20_000))) for own in (taken, column))
            if (later - first > DAYS_A_YEAR / 12).mean() > 0.9:
                return column
    return taken


def _is_a_site(log: Roles) -> bool:
    """With no component to be placed, bare numbers under Location are those of workshops or stops."""
    column = log["position"]
    return "component" not in log and column.numeric > 0.9 and says(column.header, "site")


def log_roles(table: Table, chosen: Mapping[str, str], known: Known) -> Roles:
    log = assign(table, "event log", chosen, known)
    if "date" in log and "date" not in chosen:
        log["date"] = _day_of_the_event(table, log)
    if "position" in log and "position" not in chosen and _is_a_site(log):
        del log["position"]
    if "date" not in {*log, *chosen} and (date := date_in_parts(table)):
        log = {"date": date, **log}
    if "asset" in log and _is_surely_a_log(log, known) and _parts_are_dated(log):
        del log["commissioned"]
    return log


def _side_by_side(table: Table, chosen: Mapping[str, str]) -> Roles:
    """Return the roles of a table with a column of failures and one of suspensions: their counts, or their ages."""
    numbers = [column for column in table.columns if column.numeric > 0.8]
    headed = {_outcome_in(column.header): column for column in numbers}
    if not {"failure", "suspension"} <= headed.keys() or chosen.keys() & {"status", "count"}:
        return {}
    failed, suspended = headed["failure"], headed["suspension"]
    rest = replace(table, columns=tuple(c for c in table.columns if c not in (failed, suspended)))
    others = assign(rest, "life table", chosen)
    if "life" not in others and any(
        column.numeric > 0.6 and not column.is_running_number for column in rest.columns
    ):
        return {}
    if others.keys() & {"from", "to", "entry"}:
        return {}
    kept = {role: others[role] for role in ("life", "component") if role in others}
    return kept | {"count" if "life" in kept else "life": failed, "suspended": suspended}


def _outcome_in(header: str) -> str | None:
    words = without(without(words_of(header), "units"), "headers", "filler")
    return meaning_of(header, "statuses") or meaning_of(
        " ".join(without(words, "headers", "number")), "statuses"
    )


def shape_of(table: Table, chosen: Mapping[str, str], known: Known) -> tuple[Shape | None, Roles]:
    """Return a table's shape and its roles. With no shape, the roles are those of the likeliest one."""
    lives, log = assign(table, "life table", chosen, known), log_roles(table, chosen, known)
    if "date" not in log and (paired := _side_by_side(table, chosen)):
        return "life table", paired
    logged, suspended = {"date", "asset"} <= log.keys(), _has_suspensions(lives)
    if not logged or chosen.get("age"):
        repairs = assign(table, "recurrent table", chosen, known)
        if _is_recurrent(repairs, chosen):
            return "recurrent table", repairs
    if "from" not in lives or "to" not in lives:
        lives = {
            role: column for role, column in lives.items() if role not in ("from", "to") or chosen.get(role)
        }
    named = "to" in lives or ("life" in lives and lives["life"].roles.get("life", 0) > MAYBE)
    # A log may carry lives that somebody worked out by hand. They lack the parts that have not failed.
    full_log = logged and bool(known.assets or ("odometer" in log and not suspended))
    if chosen.get("life") or chosen.get("to") or (named and not full_log):
        return "life table", lives
    one_row_each = (
        logged and suspended and "life" in lives and not known.assets and not _repeats(log["asset"])
    )
    if logged and not one_row_each and not _is_batch(log, chosen):
        if _may_be_a_kind(log, chosen) and sum(column.dated > 0.5 for column in table.columns) > 1:
            return None, {role: column for role, column in log.items() if role != "asset"}
        return "event log", with_joined(table, log, chosen)
    batch = assign(table, "batch list", chosen, known)
    if {"commissioned", "date"} <= batch.keys():
        return "batch list", batch
    if "date" in log and not suspended:
        return None, log
    return _undated_shape(table, lives, log, chosen)


def _undated_shape(
    table: Table, lives: Roles, log: Roles, chosen: Mapping[str, str]
) -> tuple[Shape | None, Roles]:
    """Return a life table, unless there are no lives or they may be the vehicles' ages at each repair."""
    suspended = _has_suspensions(lives)
    if "life" not in lives and "life" not in chosen:
        lives = with_bare_lives(table, lives)
    if "life" not in lives:
        return None, max(lives, log, key=len)
    if any(
        share(column, lambda text: event_meaning(text) == "repair") > 0.2 and len(column.counts) <= 3
        for column in table.columns
        if column not in lives.values()
    ):
        return None, lives
    named_as = lives["life"].roles
    cumulative = "odometer" in named_as or named_as.get("age", 0) > MAYBE
    cumulative = cumulative and "asset" in lives and _repeats(lives["asset"]) and not suspended
    return None if cumulative else "life table", lives
