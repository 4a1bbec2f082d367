"""The wear that the project's readings show, with the resets that its records know of."""

import hashlib
from collections.abc import Iterator

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.history.books import SHEET_FACTS, sheets
from depotrcm.project.history.faults import components, fault_log
from depotrcm.project.history.fleet import PAGES, entries_of, job_scope
from depotrcm.project.history.measurements import (
    MARKS,
    MEASURES,
    Marks,
    card_digests,
    card_measures,
    card_readings,
    job_title,
    marks_of,
    measure_names,
    settings_of,
    sheet_readings,
    task_lines,
)
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.rcm.tasks import TASK_TYPES
from depotrcm.records.faults import WORK_RECORD
from depotrcm.records.measurements import axle_of, joined, same_measure
from depotrcm.records.work import Work
from depotrcm.tables import day_number
from depotrcm.wear import KnownReset, Mark, Wear, analyse

_latest: dict[object, Wear] = {}


def measure_fingerprint(snapshot: Snapshot, measure: str) -> str | None:
    """Return a digest of a measure's readings, limits and marks, or None if it is gone. It is quick."""
    key, digests = same_measure(measure), card_digests(snapshot)
    sources = [digests[task] for task, name in card_measures(snapshot).items() if same_measure(name) == key]
    sources += [snapshot[MEASURES][key].fingerprint] if key in snapshot[MEASURES] else []
    said = (
        own.model_dump_json() for own in (settings_of(snapshot, measure).limits, *marks_of(snapshot, measure))
    )
    return hashlib.sha256("".join([*sources, *said]).encode()).hexdigest()[:32] if sources else None


def wear_of(snapshot: Snapshot, progress: Progress | None = None) -> Wear | None:
    """Return the forecasts, or None without readings. It is slow after a change, so call it in the background."""
    if not (names := measure_names(snapshot)):
        return None
    progress = progress or Progress()
    resets = {name: tuple(_known_resets(snapshot, name)) for name in names}
    key = (
        _sheets_version(snapshot),
        *resets.items(),
        *(measure_fingerprint(snapshot, name) for name in names),
    )
    if (wear := _latest.get(key)) is None:
        imported = sheet_readings(snapshot)
        cards = card_readings(snapshot, imported)
        if not (books := [own for own in (imported, cards) if own is not None]) or not any(map(len, books)):
            return None
        readings = joined(books)
        wear = analyse(
            readings,
            {name: settings_of(snapshot, name).limits for name in readings.names},
            resets={name: resets.get(name, ()) for name in readings.names},
            marks={name: marks_of(snapshot, name) for name in readings.names},
            progress=progress.part(0.4, 1),
        )
        _latest.clear()
        _latest[key] = wear
    return wear


def _sheets_version(snapshot: Snapshot) -> object:
    """Return what stays equal for as long as the sheets' facts do, also once the edit that made them is applied."""
    names = tuple(sheet.name for sheet in sheets(snapshot).values())
    return names, tuple(stored.packed for stored in snapshot[SHEET_FACTS].values())


def _known_resets(snapshot: Snapshot, measure: str) -> Iterator[KnownReset]:
    settings = settings_of(snapshot, measure)
    line = task_lines(snapshot).get(settings.restored_by) if settings.restored_by else None
    # Each task, and whether it fits a new part.
    tasks = dict.fromkeys(job_scope(job_title(measure)).tasks, same_measure(measure) == "diameter")
    if settings.restored_by:
        tasks[settings.restored_by] = bool(line and line.type == TASK_TYPES["discard"])
    for work, _ in entries_of(snapshot, tasks.keys()) if snapshot[PAGES] else ():
        for task in tasks.keys() & set(work.scope.done if work.scope else ()):
            for position in _positions_restored(work, task):
                yield KnownReset(work.vehicle, position, day_number(work.date), tasks[task])
    component = settings.component or (line.component if line else "")
    if component in components(snapshot):
        yield from _in_the_fault_book(snapshot, component)


def _positions_restored(work: Work, task: str) -> list[str]:
    """Measuring is not restoring. Where a reading was written down, only a jump in the readings resets the part."""
    findings = [finding for finding in work.findings if finding.task == task]
    done_at = work.scope.positions.get(task, ()) if work.scope else ()
    named = list(dict.fromkeys([*done_at, *(finding.position for finding in findings if finding.position)]))
    doubtful = [finding.position for finding in findings if finding.value is not None]
    doubtful += [position for position in named or [""] if work.may_have_failed(task, position)]
    if "" in doubtful:
        return []
    # Both wheels of an axle are turned together, so a doubt about one is a doubt about both.
    axles = {axle_of(position) for position in doubtful}
    return [position for position in named or [""] if not doubtful or axle_of(position) not in axles]


def _in_the_fault_book(snapshot: Snapshot, component: str) -> Iterator[KnownReset]:
    """A repair in place may or may not have restored the part, so it counts only where the readings show it."""
    log = fault_log(snapshot)
    if log is None or log.shape != "event log" or "component" not in log.events:
        return
    # Recorded work is among the log's events too, but its own task says whether it fits a new part.
    events = log.events[log.events["sheet"] != WORK_RECORD].reindex(
        columns=["asset", "component", "position", "event", "date"]
    )
    own = events[(events["component"] == component) & (events["event"] != "inspection")].dropna(subset="date")
    days = own["date"].to_numpy("datetime64[D]").astype(float).tolist()
    for asset, position, event, day in zip(
        own["asset"], own["position"].fillna(""), own["event"], days, strict=True
    ):
        yield KnownReset(asset, position if event != "repair" else "", day, event != "repair")


def mark_reading(snapshot: Snapshot, measure: str, mark: Mark) -> Edit:
    """Return the edit that stores the engineer's word on a reading, in place of any that it contradicts."""
    if mark.kind == "left out" and not mark.reason.strip():
        raise InputError("Give the reason for leaving this reading out. It is kept with the model.")
    rivals = ("reset", "no reset") if "reset" in mark.kind else ("left out", "used")
    others = [
        own
        for own in marks_of(snapshot, measure)
        if not (own.kind in rivals and own.but(kind=mark.kind, reason=mark.reason) == mark)
    ]
    return Edit(f"Mark a reading of {measure}").put(
        MARKS, same_measure(measure), Marks(marks=(*others, mark))
    )
