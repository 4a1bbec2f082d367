"""A list of defects. A cell that cannot be read never loses a defect, defers it or closes it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from depotrcm.base.arrays import Floats
from depotrcm.base.progress import Progress
from depotrcm.base.units import factor, is_distance
from depotrcm.tables import (
    MAYBE,
    NAMED,
    HeaderWords,
    Layout,
    RecordKind,
    Role,
    Rows,
    TableColumn,
    TableOptions,
    apply_filters,
    as_datetimes,
    day_number,
    key_of,
    meaning_of,
    measure_of,
    named_outright,
    screen,
)

_OF_FAULTS = HeaderWords.listed_in("roles")
_BORROWED = {"asset": "asset", "component": "item", "position": "position"}


class DefectOptions(TableOptions):
    """`add_vehicles` takes in those that the fleet lacks."""

    add_vehicles: bool = False


class DefectLine(NamedTuple):
    """A row. `decision` is "stop", "defer" or empty. One that `is_closed` may not say on which day."""

    vehicle: str
    found: date | None
    item: str
    position: str
    text: str
    decision: str
    until: date | None
    until_km: float | None
    until_visit: str
    restriction: str
    by: str
    is_closed: bool
    closed_on: date | None


@lru_cache(maxsize=2_000)
def _roles_of(header: str) -> dict[str, float]:
    own = named_outright(header, "defect_roles")
    if "until" in own and is_distance(measure_of(header).unit):
        return {"until_km": NAMED}
    borrowed = {
        _BORROWED[role]: score for role, score in _OF_FAULTS.roles_of(header).items() if role in _BORROWED
    }
    return own or named_outright(header, "defect_maybe", MAYBE) or borrowed


@dataclass(frozen=True, eq=False)
class _Defects(RecordKind[DefectOptions]):
    def suits(self, column: TableColumn, role: str) -> float:
        # Closed holds dates or words, and a limit that cannot be read must be seen to be there.
        is_mixed = role in ("closed", "until", "until_km")
        return column.roles.get(role, 0.0) if is_mixed else super().suits(column, role)


_ROLES = {
    "asset": Role("Vehicle"),
    "date": Role("Found", "date"),
    "item": Role("Item"),
    "position": Role("Position"),
    "defect": Role("Defect", "text"),
    "decision": Role("Decision", "word"),
    "until": Role("Until", "date"),
    "until_km": Role("Until km", "meter"),
    "until_visit": Role("Until visit"),
    "restriction": Role("Restriction", "text"),
    "by": Role("Decided by"),
    "closed": Role("Closed", "text"),
    "status": Role("Status"),
}
DEFECT_LIST = _Defects(
    "defects",
    DefectOptions,
    _ROLES,
    HeaderWords(_roles_of, lambda text: meaning_of(text, "defects_words")),
    {"defects": "A list of defects"},
    ("asset", "date", "defect"),
    answers={"The vehicle may not run": "stop", "It is deferred": "defer"},
)


def read_defects(
    layout: Layout[DefectOptions], fleet: Iterable[str], today: date, progress: Progress
) -> tuple[Rows, list[DefectLine]]:
    rows = Rows([layout], DEFECT_LIST.name, False, progress)
    rows.warnings += layout.confirm()
    screen(rows)
    apply_filters(rows)
    vehicles = rows.names("asset", fleet)
    rows.require_name("asset", vehicles, "vehicle")
    found = _days_up_to(rows.dates("date"), today)
    _warn(rows, np.isnan(found), "The day on which it was found is missing or wrong, so today is taken")
    until, until_km = rows.dates("until"), _kilometres(rows)
    closed_on = _days_up_to(rows.dates("closed"), today)
    closed_on[closed_on < found] = np.nan
    columns = [
        vehicles.spelt(np.arange(len(rows))).tolist(),
        _dates(found),
        *(rows.written(role) for role in ("item", "position", "defect")),
        _decisions(rows, layout, until, until_km),
        _dates(until),
        [None if math.isnan(km) else km for km in until_km.tolist()],
        *(rows.written(role) for role in ("until_visit", "restriction", "by")),
        list(_closed(rows, closed_on)),
        _dates(closed_on),
    ]
    lines = (DefectLine(*cells) for cells in zip(*columns, strict=True))
    return rows, [line for line, used in zip(lines, rows.used, strict=True) if used]


def _days_up_to(days: Floats, today: date) -> Floats:
    return np.where(np.floor(days) <= day_number(today), np.floor(days), np.nan)


def _dates(days: Floats) -> list[date | None]:
    return list(as_datetimes(np.floor(days)).astype("datetime64[D]").tolist())


def _warn(rows: Rows, marked: np.ndarray, what: str) -> None:
    if (marked := marked & rows.used).any():
        rows.warnings.append(f"{what} ({rows.listed(marked)}).")


def _kilometres(rows: Rows) -> Floats:
    values = rows.amounts("until_km", "odometer")
    unit = rows.units["until_km"] or "km"
    return np.where(values >= 0, values * factor(unit, "km") if is_distance(unit) else np.nan, np.nan)


def _decisions(rows: Rows, layout: Layout[DefectOptions], until: Floats, until_km: Floats) -> list[str]:
    """A deferral counts only where it has a limit, and every limit that it states can be read."""
    answers = {key_of(word): meaning for word, meaning in layout.options.words.items()}
    words = rows.written("decision")
    meanings = np.array(
        [answers.get(key_of(word)) or meaning_of(word, "defects_words") or "" for word in words], object
    )
    unknown = rows.filled("decision") & (meanings != "stop") & (meanings != "defer")
    _warn(rows, unknown, "The decision is neither Stop nor Defer, so the defect is to be assessed")
    unread = (rows.filled("until") & np.isnan(until)) | (rows.filled("until_km") & np.isnan(until_km))
    unlimited = ~(rows.filled("until") | rows.filled("until_km") | rows.filled("until_visit"))
    unsound = (meanings == "defer") & (unread | unlimited)
    _warn(rows, unsound, "A deferral has no limit that can be read, so the defect is to be assessed")
    return list(np.where(unknown | unsound, "", meanings).tolist())


def _closed(rows: Rows, closed_on: Floats) -> Iterator[bool]:
    # A question mark after "Yes" takes it back, and the words of a cell do not show it.
    meanings = [None if "?" in text else meaning_of(text, "defect_closed") for text in rows.written("closed")]
    unread = (
        rows.filled("closed") & np.isnan(closed_on) & np.array([not meaning for meaning in meanings], bool)
    )
    _warn(rows, unread, "It is not clear that the defect has been closed, so it stays open")
    statuses = rows.written("status")
    for meaning, day, status in zip(meanings, closed_on.tolist(), statuses, strict=True):
        says_closed = meaning == "closed" or not math.isnan(day)
        if not status:
            yield says_closed
        else:
            # A status such as Reopened outranks the day on which it was once closed.
            agrees = "?" not in status and meaning_of(status, "defect_closed") == "closed"
            yield agrees and (says_closed or "closed" not in rows)
