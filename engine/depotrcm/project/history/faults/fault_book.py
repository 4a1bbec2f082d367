"""The project's faults laid out as a fault book, which gives the same lives when it is imported."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from depotrcm.base.errors import InputError
from depotrcm.base.units import factor, plural
from depotrcm.project.history.faults.history import fault_history
from depotrcm.project.history.fleet import date_of
from depotrcm.project.storage import Snapshot
from depotrcm.records.columns import frame_of
from depotrcm.records.faults import PERIOD_SHEET, FaultLog, Joined, period_rows
from depotrcm.tables import Book, as_datetimes, text_of

Rows = list[Sequence[object]]
_EVENTS = {
    "failure": "Failure",
    "replacement": "Planned replacement",
    "inspection": "Inspection",
    "repair": "Repair in place",
}


def fault_book_sheets(snapshot: Snapshot) -> dict[str, Rows]:
    """Return the rows of each sheet, headers first. Recorded renewals stand there as planned replacements."""
    history = fault_history(snapshot)
    if len(history.joined) != 1:
        raise InputError(
            "Only the dated faults of one fleet can be written as a fault book, and this project has "
            f"{'those of several' if history.joined else 'none'}."
        )
    (joined,) = history.joined.values()
    if any(pair.is_a_question for pair in joined.pairs):
        raise InputError(
            "Answer the questions on the page Joined first. A book would count each of those events twice."
        )
    sheets = {"Faults": _faults(joined), "Fleet": _fleet(joined), "Components": _components(joined)}
    sheets["Odometers"] = _first_odometers(joined)
    sheets[PERIOD_SHEET] = period_rows(*_period(joined), joined.observed.original)
    return {name: rows for name, rows in sheets.items() if len(rows) > 1}


def _period(joined: Joined) -> tuple[date | None, date | None]:
    """Return the first and the last day. There is no first if every vehicle was watched from new."""
    watch = joined.observed.watch
    if np.isnan(watch.until).all():
        return None, None
    from_new = joined.log.fleet["commissioned"].to_numpy() == as_datetimes(watch.began)
    later = watch.began[~from_new & ~np.isnan(watch.began)]
    return date_of(later.min()) if len(later) else None, date_of(np.nanmax(watch.until))


def _cells(column: "pd.Series[Any]") -> list[object]:
    values = column.dt.date if column.dtype.kind == "M" else column
    return [None if pd.isna(value) or value == "" else value for value in values.tolist()]


def _table(columns: dict[str, "pd.Series[Any]"]) -> Rows:
    cells = {header: _cells(column) for header, column in columns.items()}
    filled = {header: own for header, own in cells.items() if any(cell is not None for cell in own)}
    return [list(filled), *zip(*filled.values(), strict=True)]


def _odometer_header(log: FaultLog) -> str:
    return f"Odometer ({plural(log.unit)})" if log.unit else "Odometer"


def _faults(joined: Joined) -> Rows:
    """The odometer is counted on across a replaced one, and is given also where it was estimated."""
    log = joined.log
    events = log.events.assign(
        **{f"kept {header}": own for header, own in frame_of(log.spare.logged).items()}
    )
    events = events.sort_values(["date", "asset", "distance"], kind="stable")
    columns = {
        "Date": events["date"],
        "Vehicle": events["asset"],
        "Component": events["component"],
        "Position": events["position"],
        "Event": events["event"].map(_EVENTS),
        _odometer_header(log): events["distance"],
        "Failure mode": events["mode"],
        "Downtime h": events["downtime"],
        "Cost": events["cost"],
        "Description": events["description"],
    }
    return _table(
        columns | {header: events[f"kept {header}"] for header in log.spare.logged if header not in columns}
    )


def _fleet(joined: Joined) -> Rows:
    log = joined.log
    fleet = log.fleet.reset_index()
    metered = fleet["odometer"].notna()
    columns = {
        "Vehicle": fleet["asset"],
        "In service": fleet["commissioned"],
        "Withdrawn": fleet["withdrawn"],
        _odometer_header(log): fleet["odometer"],
        "Read on": fleet["until"].where(metered),
    }
    return _table(columns)


def _first_odometers(joined: Joined) -> Rows:
    """Return each vehicle's odometer on the day from which its faults are known."""
    log, observed = joined.log, joined.observed
    km = (
        observed.watch.start.age * factor(observed.unit or log.unit, log.unit) if observed.metered else np.nan
    )
    table = pd.DataFrame(
        {"day": as_datetimes(observed.watch.began), "name": observed.watch.names, "km": km}
    ).dropna()
    return _table({"Date": table["day"], "Vehicle": table["name"], _odometer_header(log): table["km"]})


def _components(joined: Joined) -> Rows:
    counts = {
        name: len(part.slots.positions)
        for name, part in joined.observed.parts.items()
        if part.slots.positions
    }
    return [("Component", "Per vehicle"), *counts.items()]


def is_own_fault_book(snapshot: Snapshot, book: Book) -> bool:
    """Tell whether a workbook was exported from this project, and has no fault that the project lacks."""
    sheets = {sheet.name: sheet for sheet in book.sheets}
    if PERIOD_SHEET not in sheets or "Faults" not in sheets or len(fault_history(snapshot).joined) != 1:
        return False
    (joined,) = fault_history(snapshot).joined.values()
    header, *own = _faults(joined)
    known = {_said(dict(zip(header, row, strict=True))) for row in own}
    titles, *rows = (sheets["Faults"].row(place) for place in range(len(sheets["Faults"].numbers)))
    return all(_said({titles.get(index, ""): cell for index, cell in row.items()}) in known for row in rows)


def _said(row: Mapping[object, object]) -> frozenset[tuple[object, str]]:
    """An estimated odometer moves as readings come in, so it does not make a row another."""
    cells = ((header, cell) for header, cell in row.items() if not str(header).startswith("Odometer"))
    return frozenset((header, text_of(cell)) for header, cell in cells if cell is not None)
