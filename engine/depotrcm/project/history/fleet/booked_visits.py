"""The rows of the fault book that name a package, as entries of the record."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from depotrcm.base.units import factor, is_distance
from depotrcm.project.history.books import BOOK_FACTS, book_facts
from depotrcm.project.history.fleet.pages import PAGES, SCOPES, EntryAddress
from depotrcm.project.history.fleet.recording import LEFT_ITS_SOURCE, Recording, plan_recording, strike_out
from depotrcm.project.history.fleet.scopes import Naming, names_package
from depotrcm.project.history.fleet.sources import entries_from
from depotrcm.project.programme import EDITION_SOURCES
from depotrcm.project.storage import Edit, Snapshot, derived
from depotrcm.records.columns import as_names
from depotrcm.records.facts import Facts
from depotrcm.records.work import Work, result_of
from depotrcm.tables import Names, Question, key_of, named_outright, text_of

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


def vanished_visits(snapshot: Snapshot) -> list[EntryAddress]:
    """Return the entries whose rows were corrected or removed. Those from before the book begins stand."""
    if not (logs := _event_logs(snapshot)) or not any(
        _SOURCE in page.texts for page in snapshot[PAGES].values()
    ):
        return []
    first = min(facts.tables["events"]["date"].min() for facts in logs).astype("datetime64[D]").item()
    entries = list(entries_from(snapshot, _SOURCE, first))
    packages, named = {scope.package for scope in snapshot[SCOPES].values()} - {""}, defaultdict(set)
    for row in _rows(snapshot, packages) if entries else ():
        named[key_of(row.vehicle), row.date].add(row.package)
    return [
        place
        for place, work, *_ in entries
        if work.scope
        and not any(
            names_package(text, work.scope.package) for text in named[key_of(work.vehicle), work.date]
        )
    ]


@derived(BOOK_FACTS, *EDITION_SOURCES)
def _dated_visits(snapshot: Snapshot) -> list[Work]:
    return _visits(snapshot, None)


def _visits(snapshot: Snapshot, revision: int | None) -> list[Work]:
    naming = Naming(snapshot, revision)
    return [
        Work(row.vehicle, row.date, row.km, scope, note=row.note, source=_SOURCE)
        for row in _rows(snapshot, {name for edition in naming.editions for name in edition.packages})
        if (scope := naming.package(row.package, row.date))
    ]


def _event_logs(snapshot: Snapshot) -> list[Facts]:
    return [facts for facts in book_facts(snapshot) if "observed" in facts.about]


def _rows(snapshot: Snapshot, packages: Collection[str]) -> Iterator[_Row]:
    """Yield the rows that are no failure, and say that one of `packages` was done."""
    for facts in _event_logs(snapshot) if packages else ():
        events, kept, unit = facts.tables["events"], facts.tables["kept"], facts.about["observed"]["unit"]
        planned = events["event"].among(["failure"]) < 0
        to_km = factor(unit, "km") if is_distance(unit) else math.nan if unit else 1.0
        own = [kept[header] for header in kept if "package" in named_outright(header, "work_roles")]
        for column in (events["description"], events["component"], *own) if planned.any() else ():
            texts = (
                column
                if isinstance(column, Names)
                else as_names([text_of(number) for number in column.tolist()])
            )
            short = (text for text in texts.counts(planned) if len(text) <= _LONGEST_NAME)
            names = [text for text in short if any(names_package(text, name) for name in packages)]
            for place in np.flatnonzero(planned & (texts.among(names) >= 0)).tolist() if names else ():
                note = "" if column is events["description"] else events["description"][place]
                if result_of(note) != "not done":
                    km = float(events["odometer"][place]) * to_km
                    day = events["date"][place].astype("datetime64[D]").item()
                    yield _Row(
                        events["asset"][place], day, None if math.isnan(km) else km, texts[place], note
                    )


def unrecorded_visits(snapshot: Snapshot) -> bool:
    """Tell whether the record is behind the fault book, as when that came before the programme, or was corrected."""
    try:
        return bool(vanished_visits(snapshot) or work_in_faults(snapshot).added)
    except Question:
        return True
