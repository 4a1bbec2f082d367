"""A defects study that is filled from a task's record."""

import zlib

from depotrcm.project.operations.checks import bears_on_safety, check_settings, tasks_by_id, unit_of
from depotrcm.project.operations.due import tried
from depotrcm.project.operations.plans import programme_digest, record_digest
from depotrcm.project.programme import STATUTES, WORKSHEET, worksheet
from depotrcm.project.storage import Snapshot, derived
from depotrcm.project.studies.defect_counts import filled
from depotrcm.project.studies.links import Link
from depotrcm.rcm.items import Item
from depotrcm.rcm.remembering import per_value
from depotrcm.rcm.worksheet import Worksheet
from depotrcm.studies.defects import DefectsStudy

_OWN = ("intervals", "max_failures_per_million", "inspection_cost", "repair_cost", "failure_cost")


def from_the_record(snapshot: Snapshot, task: str, earlier: DefectsStudy | None = None) -> DefectsStudy:
    """Return the study of a task's record. It may be slow.

    It keeps what the engineer typed into `earlier`. With no accepted rate there, it takes that of the task's class.
    """
    own = {key: getattr(earlier, key) for key in _OWN} if earlier else {}
    if entry := tasks_by_id(snapshot).get(task):
        unit = unit_of(entry.task.assigned)
        if earlier and earlier.unit != unit:
            own |= {"intervals": (), "max_failures_per_million": None}
        own["max_failures_per_million"] = own.get("max_failures_per_million") or check_settings(
            snapshot
        ).accepted.per_million(bears_on_safety(entry), unit)
    return filled(snapshot, task, own, tried(snapshot, task), _digest(snapshot))


def _own_digest(_: Worksheet, item: Item) -> int:
    return _item_digest(item)


@per_value
def _item_digest(item: Item) -> int:
    modes = [(mode.id, mode.name, [(t.id, t.statute) for t in mode.tasks]) for _, mode in item.modes()]
    return zlib.crc32(repr((item.id, item.parent, item.name, item.component, modes)).encode())


@derived(*WORKSHEET)
def _worksheet_digest(snapshot: Snapshot) -> int:
    """It leaves out each task's basis, so that resting a task on its study does not put the study out of date."""
    limits = [
        (statute.reference, statute.limit.km, statute.limit.days) for statute in snapshot[STATUTES].values()
    ]
    return worksheet(snapshot).total(_own_digest) + sum(zlib.crc32(repr(each).encode()) for each in limits)


def _digest(snapshot: Snapshot) -> str:
    return f"{record_digest(snapshot):x}/{programme_digest(snapshot)}/{_worksheet_digest(snapshot):x}"


def _change(snapshot: Snapshot, study: DefectsStudy) -> str | None:
    stale = study.source and study.source.digest != _digest(snapshot)
    return "The record or the programme has changed since its checks were counted." if stale else None


def _renewed(snapshot: Snapshot, study: DefectsStudy) -> DefectsStudy:
    return from_the_record(snapshot, study.source.task, study) if study.source else study


def _components(snapshot: Snapshot, study: DefectsStudy) -> list[str]:
    entry = tasks_by_id(snapshot).get(study.source.task) if study.source else None
    return [entry.item.component or entry.item.name] if entry and entry.item else []


LINKS = (Link("defects", _change, _renewed, _components),)
