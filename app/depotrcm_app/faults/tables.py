"""A fault log as tables for the screen. Their cells are made only when they come into view."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from depotrcm.base.exhibits import Cell, Column, Table
from depotrcm.base.units import with_unit
from depotrcm.records.faults import FAULTS, FaultLog
from depotrcm_app.text import tr
from depotrcm_app.widgets.table_order import ColumnRows, Order

_EVENTS = {"replacement": "Planned replacement"}
_ROWS_AT_ONCE = 50_000
Cells = Callable[[Order], Sequence[Cell]]


def _cells(values: np.ndarray, only: Order | None = None) -> Cells:
    def at(places: Order) -> Sequence[Cell]:
        chosen = values[places if only is None else only[places]]
        if chosen.dtype.kind == "M":
            chosen = chosen.astype("datetime64[D]")
        elif chosen.dtype.kind == "f":
            chosen = np.where(np.isfinite(chosen), chosen.astype(object), np.array(None))
        return list(chosen.tolist())

    return at


def _worded(cells: Cells) -> Cells:
    def at(places: Order) -> Sequence[Cell]:
        words = cells(places)
        titles = {word: tr(_EVENTS.get(str(word), str(word).capitalize())) for word in set(words)}
        return [titles[word] for word in words]

    return at


def _says_anything(column: "pd.Series[Any]", usual: int | str) -> bool:
    """A long column is looked at in parts, since one call over all of it would stall the window."""
    parts = (column.iloc[start : start + _ROWS_AT_ONCE] for start in range(0, len(column), _ROWS_AT_ONCE))
    return any((part.notna() & part.ne(usual)).any() for part in parts)


class EventsTables:
    """Tables of the columns that the log has anything in."""

    def __init__(self, log: FaultLog) -> None:
        events, self._length = log.events, len(log.events)
        titles = {
            "sheet": "Sheet",
            "row": "Row",
            **{name: FAULTS.roles[name].title for name in map(str, events) if name in FAULTS.roles},
        }
        values = {name: np.asarray(events[name].array) for name in titles}
        if not values["row"].all():
            values["row"] = np.where(values["row"] > 0, values["row"], None)  # type: ignore[call-overload]
        self._columns = {
            name: (
                Column(tr(title), 8 if name in ("life", "from", "to", "entry", "age") else None),
                values[name],
            )
            for name, title in titles.items()
            if _says_anything(events[name], 1 if name == "count" else "")
        }

    def table(self, only: Order | None = None) -> Table:
        """Return every event, or `only` those at some places."""
        cells = [
            _worded(_cells(values, only)) if name in ("event", "status") else _cells(values, only)
            for name, (_, values) in self._columns.items()
        ]
        rows = ColumnRows(self._length if only is None else len(only), cells)
        return Table(tr("Events"), [column for column, _ in self._columns.values()], rows)


@dataclass(frozen=True, eq=False)
class LivesTable:
    """`events` has the places of the two events that began and ended each life, or -1."""

    table: Table
    events: np.ndarray


def lives_table(log: FaultLog) -> LivesTable:
    groups = list(log.groups.values())

    def origin(name: str, kind: type = object) -> np.ndarray:
        return np.concatenate([np.asarray(group.origins[name].array, dtype=kind) for group in groups])

    lower, upper, count, entry = (
        np.concatenate([getattr(group.lives, key) for group in groups])
        for key in ("lower", "upper", "count", "entry")
    )
    endings = np.array(
        [tr("Failure"), tr("Found failed"), tr("Suspension"), tr("Suspension: still fitted")], dtype=object
    )
    ending = np.where(np.isinf(upper), 2 + origin("running", bool), upper > lower)
    names = np.repeat(
        np.array([group.name for group in groups], dtype=object), [len(group.lives) for group in groups]
    )
    events = np.column_stack([origin("opened_by", np.intp), origin("closed_by", np.intp)])
    dates = (
        np.append(log.events["date"].to_numpy(), np.datetime64("NaT", "s"))
        if log.shape == "event log"
        else None
    )
    columns = {
        Column(tr("Component")): names,
        Column(tr("Vehicle")): origin("asset"),
        Column(tr("Position")): origin("position"),
        **(
            {}
            if dates is None
            else {Column(tr("Fitted")): dates[events[:, 0]], Column(tr("Removed")): dates[events[:, 1]]}
        ),
        Column(with_unit(tr("Life"), log.unit), 6): lower,
        Column(tr("Failed by"), 6): np.where(ending == 1, upper, np.nan),
        Column(tr("End")): endings[ending],
        Column(tr("Failure mode")): origin("mode"),
        Column(tr("Count")): count if (count != 1).any() else count * np.nan,
        Column(tr("Entry age"), 6): np.where(entry > 0, entry, np.nan),
        Column(tr("Age is")): np.array(["", tr("Estimated")], dtype=object)[origin("estimated", np.intp)],
    }
    shown = {
        column: values for column, values in columns.items()
        if not len(values) or (values.any() if values.dtype == object else pd.notna(values).any())
    }  # fmt: skip
    return LivesTable(
        Table(tr("Lives"), list(shown), ColumnRows(len(lower), [_cells(v) for v in shown.values()])), events
    )
