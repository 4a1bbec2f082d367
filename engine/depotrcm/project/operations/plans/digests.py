"""Telling quickly whether what a plan read has changed. Nothing here packs the programme or reads the fault book."""

import hashlib
import zlib
from collections.abc import Iterable
from typing import Any

from depotrcm.base import figures
from depotrcm.base.clock import today
from depotrcm.project.history.faults import FAULT_SOURCES
from depotrcm.project.operations.defects import DECISIONS, DEFECTS
from depotrcm.project.operations.due import DUE_SOURCES
from depotrcm.project.programme import (
    EDITION_SOURCES,
    PROGRAMME_SOURCES,
    REVISIONS,
    STATUTES,
    ladder,
    worksheet,
)
from depotrcm.project.storage import Collection, Snapshot, derived
from depotrcm.rcm.decision import decide
from depotrcm.rcm.items import Item
from depotrcm.rcm.remembering import per_value
from depotrcm.rcm.tasks import Task
from depotrcm.rcm.worksheet import Worksheet
from depotrcm.studies.fleet_plan import FleetStudy

_OF_DEFECTS = (DEFECTS, DECISIONS)
_FLEET_SOURCES = tuple(
    source
    for source in dict.fromkeys((*DUE_SOURCES, *FAULT_SOURCES))
    if source not in (*EDITION_SOURCES, *_OF_DEFECTS)
)


def _task_digest(tasks: Iterable[Task], significance: str | None) -> int:
    facts = (
        (t.id, t.assigned.km, t.assigned.days, t.hours, t.resource, bool(t.statute), significance)
        for t in tasks
    )
    return sum(int.from_bytes(hashlib.sha256(repr(fact).encode()).digest()[:8]) for fact in facts)


def _own_digest(_: Worksheet, item: Item) -> int:
    return _item_digest(item)


@per_value
def _item_digest(item: Item) -> int:
    decisions = (decide(mode) for _, mode in item.modes())
    return _task_digest(item.tasks, None) + sum(
        _task_digest((*decision.tasks, *decision.carried), decision.significance) for decision in decisions
    )


@derived(*PROGRAMME_SOURCES)
def _draft_digest(snapshot: Snapshot) -> str:
    """Return a digest of all that the packages depend on. It is a sum, so an edit costs only the item edited."""
    total = worksheet(snapshot).total(_own_digest)
    total += _task_digest((statute.task for statute in snapshot[STATUTES].values()), None)
    return f"{total:x}-{zlib.crc32(ladder(snapshot).model_dump_json(exclude_defaults=True).encode()):x}"


def programme_digest(snapshot: Snapshot) -> str:
    return f"revision {issued}" if (issued := len(snapshot[REVISIONS])) else _draft_digest(snapshot)


@derived()
def _checksums(_: Snapshot) -> dict[tuple[str, str], tuple[str, int]]:
    """Each document's latest text with its checksum, so that recording a visit sums only the page that it changed."""
    return {}


@derived(*_FLEET_SOURCES)
def record_digest(snapshot: Snapshot) -> int:
    """Return a digest of all that the due list reads, apart from the programme and the defects."""
    return _digest(snapshot, _FLEET_SOURCES)


@derived(*_OF_DEFECTS)
def _defects_digest(snapshot: Snapshot) -> int:
    return _digest(snapshot, _OF_DEFECTS)


def _digest(snapshot: Snapshot, sources: Iterable[Collection[Any]]) -> int:
    known, total = _checksums(snapshot), 0
    for source in sources:
        for key, stored in snapshot.contents.get(source.name, {}).items():
            text, checksum = known.get((source.name, key), (None, 0))
            if text is not stored.text:
                checksum = zlib.crc32(stored.text.encode(), zlib.crc32(key.encode()))
                known[source.name, key] = stored.text, checksum
            total += checksum
    return total


def fleet_digest(snapshot: Snapshot, days: int) -> str:
    """`days` is the length of the plan, for which the closures were taken."""
    return f"{record_digest(snapshot) + _defects_digest(snapshot):x}-{days}"


def programme_changed(snapshot: Snapshot, study: FleetStudy) -> bool:
    return study.from_programme and study.programme_digest != programme_digest(snapshot)


def depot_change(snapshot: Snapshot, study: FleetStudy) -> str | None:
    """Return why a plan that follows the project must be made again, if it must."""
    if programme_changed(snapshot, study):
        return "The programme has changed since it was planned."
    if study.from_programme or study.from_fault_book:
        if study.fault_book_digest != fleet_digest(snapshot, study.days):
            return "The fleet, its record or the workshop has changed since it was planned."
        if (first := study.date_of(study.first_day)) < today():
            return f"It starts on {figures.day(first)}, which has passed."
    return None
