"""The rows of the fault book that name a package, as entries of the record."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from depotrcm.base.units import factor, is_distance
from depotrcm.project.history.books import BOOK_FACTS, FAULT_BOOK_SOURCE, book_facts
from depotrcm.project.history.fleet.answers import WORK_ANSWERS, word_answers
from depotrcm.project.history.fleet.page_news import LEFT_ITS_SOURCE, Recording
from depotrcm.project.history.fleet.pages import PAGES, SCOPES, EntryAddress
from depotrcm.project.history.fleet.recording import plan_recording, strike_out
from depotrcm.project.history.fleet.scopes import Naming, names_package
from depotrcm.project.history.fleet.sources import entries_from
from depotrcm.project.history.fleet.waiting import Claim, put_waiting
from depotrcm.project.programme import EDITION_SOURCES
from depotrcm.project.storage import Edit, Snapshot, derived
from depotrcm.records.columns import Values, as_names
from depotrcm.records.facts import Facts
from depotrcm.records.work import (
    DEFECT,
    NOT_DONE,
    Doubt,
    Outcome,
    Statement,
    Verdict,
    Work,
    kind_of_header,
    weigh,
)
from depotrcm.tables import Names, Question, is_placeholder, key_of, named_outright, text_of

_LONGEST_NAME = 60


class _Row(NamedTuple):
    vehicle: str
    date: date
    km: float | None
    package: str
    note: str
    statements: tuple[Statement, ...]
    verdict: Verdict


def work_in_faults(snapshot: Snapshot, revision: int | None = None) -> Recording:
    """Return the recording of the rows that are visits and name a package. It may raise a Question.

    The entries of rows that the book no longer has are struck out, and the rows that are not understood wait.
    """
    works, doubted = _visits(snapshot, revision) if revision else _dated_visits(snapshot)
    struck = strike_vanished(snapshot)
    after = snapshot.after(struck.changes) if struck.changes else snapshot
    recording = plan_recording(after, works, struck.label, imported=True)
    recording.edit = struck.include(recording.edit)
    recording.edit.include(put_waiting(snapshot, doubted, lambda claim: claim.source == FAULT_BOOK_SOURCE))
    return recording


def strike_vanished(snapshot: Snapshot) -> Edit:
    struck = strike_out(snapshot, vanished_visits(snapshot), LEFT_ITS_SOURCE)
    return Edit("Record the fault book's visits").include(struck)


def vanished_visits(snapshot: Snapshot) -> list[EntryAddress]:
    """Return the entries whose rows were corrected or removed. Those from before the book begins stand."""
    if not (logs := _event_logs(snapshot)) or not any(
        FAULT_BOOK_SOURCE in page.texts for page in snapshot[PAGES].values()
    ):
        return []
    first = min(facts.tables["events"]["date"].min() for facts in logs).astype("datetime64[D]").item()
    entries = list(entries_from(snapshot, FAULT_BOOK_SOURCE, first))
    packages, named = {scope.package for scope in snapshot[SCOPES].values()} - {""}, defaultdict(set)
    for row in _rows(snapshot, packages) if entries else ():
        if not row.verdict.doubts:
            named[key_of(row.vehicle), row.date].add(row.package)
    return [
        place
        for place, work, *_ in entries
        if work.scope
        and not any(
            names_package(text, work.scope.package) for text in named[key_of(work.vehicle), work.date]
        )
    ]


_Visits = tuple[list[Work], list[tuple[Claim, tuple[Doubt, ...]]]]


@derived(BOOK_FACTS, WORK_ANSWERS, *EDITION_SOURCES)
def _dated_visits(snapshot: Snapshot) -> _Visits:
    return _visits(snapshot, None)


def _visits(snapshot: Snapshot, revision: int | None) -> _Visits:
    """Return the entries, and the rows that must wait."""
    naming, works, doubted = Naming(snapshot, revision), [], []
    for row in _rows(snapshot, {name for edition in naming.editions for name in edition.packages}):
        if not (scope := naming.package(row.package, row.date)):
            continue
        if row.verdict.doubts:
            claim = Claim(
                row.vehicle, row.date, row.km, row.package, scope, note=row.note, source=FAULT_BOOK_SOURCE
            )
            doubted.append((claim._replace(statements=row.statements), row.verdict.doubts))
        else:
            outcome: Outcome = "defect found" if row.verdict.result == DEFECT else ""
            works.append(
                Work(row.vehicle, row.date, row.km, scope, outcome, note=row.note, source=FAULT_BOOK_SOURCE)
            )
    return works, doubted


def _event_logs(snapshot: Snapshot) -> list[Facts]:
    return [facts for facts in book_facts(snapshot) if "observed" in facts.about]


def _rows(snapshot: Snapshot, packages: Collection[str]) -> Iterator[_Row]:
    """Yield the rows that say that one of `packages` was done, or may say so."""
    answers = word_answers(snapshot)
    for facts in _event_logs(snapshot) if packages else ():
        events, unit = facts.tables["events"], facts.about["observed"]["unit"]
        to_km = factor(unit, "km") if is_distance(unit) else math.nan if unit else 1.0
        kept = facts.tables["kept"]
        weighed = [(kind_of_header(header), header, kept[header]) for header in kept]
        for place, package, note in _naming_a_package(facts, packages):
            statements = [Statement("note", "Description", note)] if note else []
            statements += [
                Statement(kind, header, text)
                for kind, header, column in weighed
                if (text := _text_at(column, place)) and text != package
            ]
            verdict = weigh(statements, answers, package)
            if verdict.result != NOT_DONE:
                km = float(events["odometer"][place]) * to_km
                day = events["date"][place].astype("datetime64[D]").item()
                odometer = None if math.isnan(km) else km
                yield _Row(events["asset"][place], day, odometer, package, note, tuple(statements), verdict)


def _text_at(column: Values, place: int) -> str:
    if isinstance(column, Names):
        return column[place]
    return "" if is_placeholder(text := text_of(column[place].item())) else text


def _naming_a_package(facts: Facts, packages: Collection[str]) -> Iterator[tuple[int, str, str]]:
    """Yield the place, the package as written and the note of each row that is a visit."""
    events, kept = facts.tables["events"], facts.tables["kept"]
    is_planned = events["event"].among(["failure", "repair"]) < 0
    # Beside a part that was changed, a package says only at which visit that was, or will be.
    is_a_visit = is_planned & (
        (events["event"].among(["inspection"]) == 0) | (events["component"].codes == 0)
    )
    own = [(kept[header], is_a_visit) for header in kept if "package" in named_outright(header, "work_roles")]
    for column, allowed in ((events["description"], is_planned), (events["component"], is_planned), *own):
        if not allowed.any():
            continue
        texts = (
            column if isinstance(column, Names) else as_names([text_of(number) for number in column.tolist()])
        )
        short = (text for text in texts.counts(allowed) if len(text) <= _LONGEST_NAME)
        names = [text for text in short if any(names_package(text, name) for name in packages)]
        for place in np.flatnonzero(allowed & (texts.among(names) >= 0)).tolist() if names else ():
            yield place, texts[place], "" if column is events["description"] else events["description"][place]


def unrecorded_visits(snapshot: Snapshot) -> bool:
    """Tell whether the record is behind the fault book, as when that came before the programme, or was corrected."""
    try:
        return bool(vanished_visits(snapshot) or work_in_faults(snapshot).added)
    except Question:
        return True
