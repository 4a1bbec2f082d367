"""The rows of the fault book that name a package, as entries of the record."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from depotrcm.base.units import factor, is_distance
from depotrcm.project.history.faults import BOOKS, fault_log
from depotrcm.project.history.fleet import (
    LEFT_ITS_SOURCE,
    SCOPES,
    Naming,
    Place,
    Recording,
    entries_from,
    names_package,
    plan_recording,
    strike_out,
)
from depotrcm.project.programme import EDITION_SOURCES
from depotrcm.project.storage import Edit, Snapshot, derived
from depotrcm.records.work import Work, result_of
from depotrcm.tables import Question, key_of, named_outright

_LONGEST_NAME, _SOURCE = 60, "The fault book"


class _Row(NamedTuple):
    vehicle: str
    date: date
    km: float | None
    package: str
    note: str


def work_in_faults(snapshot: Snapshot, revision: int | None = None) -> Recording:
    """Return the recording of the rows that are no failure and name a package. It may raise a Question.

    The entries of rows that the book no longer has are struck out.
    """
    works = _visits(snapshot, revision) if revision else _dated_visits(snapshot)
    struck = strike_vanished(snapshot)
    after = snapshot.after(struck.changes) if struck.changes else snapshot
    recording = plan_recording(after, works, struck.label, imported=True)
    recording.edit = struck.include(recording.edit)
    return recording


def strike_vanished(snapshot: Snapshot) -> Edit:
    struck = strike_out(snapshot, vanished_visits(snapshot), LEFT_ITS_SOURCE)
    return Edit("Record the fault book's visits").include(struck)


def vanished_visits(snapshot: Snapshot) -> list[Place]:
    """Return the entries whose rows were corrected or removed. Those from before the book begins stand."""
    log = fault_log(snapshot)
    if log is None or log.shape != "event log" or log.events.empty:
        return []
    entries = list(entries_from(snapshot, _SOURCE, log.events["date"].min().date()))
    packages, named = {scope.package for scope in snapshot[SCOPES].values()} - {""}, defaultdict(set)
    for row in _rows(snapshot, packages) if entries else ():
        named[key_of(row.vehicle), row.date].add(row.package)
    return [
        place
        for place, work, _ in entries
        if work.scope
        and not any(
            names_package(text, work.scope.package) for text in named[key_of(work.vehicle), work.date]
        )
    ]


@derived(BOOKS, *EDITION_SOURCES)
def _dated_visits(snapshot: Snapshot) -> list[Work]:
    return _visits(snapshot, None)


def _visits(snapshot: Snapshot, revision: int | None) -> list[Work]:
    naming = Naming(snapshot, revision)
    return [
        Work(row.vehicle, row.date, row.km, scope, note=row.note, source=_SOURCE)
        for row in _rows(snapshot, {name for edition in naming.editions for name in edition.packages})
        if (scope := naming.package(row.package, row.date))
    ]


def _rows(snapshot: Snapshot, packages: Collection[str]) -> Iterator[_Row]:
    """Yield the rows that say that one of `packages` was done."""
    log = fault_log(snapshot)
    if log is None or log.shape != "event log" or "asset" not in log.events:
        return
    own = {
        header: np.array(texts, dtype=object)[codes]
        for header, cells in log.spare.cells.items()
        if "package" in named_outright(header, "work_roles")
        for codes, texts in [cells.labels()]
    }
    columns = ["asset", "date", "odometer", "description", "component", *own]
    events = log.events.assign(**own)[log.events["event"] != "failure"].reindex(columns=columns)
    to_km = factor(log.unit, "km") if is_distance(log.unit) else math.nan if log.unit else 1.0
    for column in columns[3:]:
        texts = (text for text in events[column].dropna().unique() if len(str(text)) <= _LONGEST_NAME)
        names = [text for text in texts if any(names_package(str(text), name) for name in packages)]
        rows = events[events[column].isin(names)]
        for asset, day, odometer, note, text in rows[[*columns[:4], column]].to_numpy():
            said = note if isinstance(note, str) and column != "description" else ""
            if result_of(said) != "not done":
                km = None if math.isnan(odometer * to_km) else odometer * to_km
                yield _Row(str(asset), day.date(), km, str(text), said)


def unrecorded_visits(snapshot: Snapshot) -> bool:
    """Tell whether the record is behind the fault book, as when that came before the programme, or was corrected."""
    try:
        return bool(vanished_visits(snapshot) or work_in_faults(snapshot).added)
    except Question:
        return True
