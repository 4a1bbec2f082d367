"""Columns of an event log that say one thing together: an axle and a side, or a reason and an action."""

from collections.abc import Mapping

from depotrcm.records.faults.columns.words import event_meaning
from depotrcm.tables import (
    MAYBE,
    Table,
    TableColumn,
    found_in,
    joined_column,
    measure_of,
    share,
    without,
    words_of,
)

_MOST_WORDS = 24


def is_side(text: str) -> bool:
    """Tell whether a text is a position in words, such as "Front left"."""
    return bool(words_of(text)) and not without(words_of(text), "sides")


def is_place(column: TableColumn) -> bool:
    """Tell whether a column numbers the axles, sides, ends or the like."""
    rest = without(words_of(column.header), "headers", "number")
    return (
        bool(found_in(rest, "headers", "places"))
        and not without(rest, "headers", "places")
        and len(column.counts) <= _MOST_WORDS
        and share(column, lambda text: len(text) <= 2 or is_side(text)) > 0.9
    )


def with_joined(
    table: Table, roles: dict[str, TableColumn], chosen: Mapping[str, str]
) -> dict[str, TableColumn]:
    """Return the roles, with the position and the event each read from all the columns that they need."""
    spare = [column for column in table.columns if column not in roles.values() and column.sample]
    found = dict(roles)
    if "position" in roles and "position" not in chosen:
        for column in filter(is_place, spare):
            both = joined_column(table, [found["position"], column])
            if len(both.counts) > len(found["position"].counts):
                found["position"] = both
    if "event" in roles and "event" not in chosen:
        for column in spare:
            pair = [roles["event"], column]
            if column.roles.get("event", 0) >= MAYBE and (_explains(*pair) or _explains(*pair[::-1])):
                found["event"] = joined_column(table, pair)
    return found


def date_in_parts(table: Table) -> TableColumn | None:
    """Return the dates of a table that has a column each for the year, the month and the day."""
    parts = {
        measure_of(column.header).unit: column
        for column in table.columns
        if not without(words_of(column.header), "units") and share(column, str.isdigit) > 0.9
    }
    if (
        not {"year", "month", "day"} <= parts.keys()
        or share(parts["year"], lambda text: len(text) == 4) < 0.9
    ):
        return None
    return joined_column(table, [parts["year"], parts["month"], parts["day"]], "-")


def _explains(reason: TableColumn, action: TableColumn) -> bool:
    """Tell whether one column says why there was work, and the other whether the part was changed."""
    done = {event_meaning(text) for text in action.counts}
    return (
        len(reason.counts) + len(action.counts) <= _MOST_WORDS
        and "failure" in map(event_meaning, reason.counts)
        and "replace" in done
        and not done & {"failure", "replacement"}
        and share(action, event_meaning) > 0.8
    )
