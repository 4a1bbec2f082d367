"""The readings that fitters wrote on job cards, which the record of work holds."""

import hashlib
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from depotrcm.base.units import factor, is_distance
from depotrcm.project.history.fleet import PAGES, entries_of, job_scope
from depotrcm.project.history.measurements.stored import MEASURES, SETTINGS, settings_of, task_lines
from depotrcm.project.storage import Snapshot, derived
from depotrcm.records.measurements import Measurements, measure_called, named_measure, same_measure
from depotrcm.tables import Names, day_number, key_of

_HAS_READING = re.compile(r'"value":-?\d')
_FROM = "Job cards"


@lru_cache(maxsize=20_000)
def _has_readings(page: str) -> bool:
    """Look at a page's text, so that a long record with few readings need not be parsed."""
    return _HAS_READING.search(page) is not None


@derived(PAGES)
def card_digests(snapshot: Snapshot) -> Mapping[str, str]:
    """Return a digest of the readings of each task that has any, by its id."""
    found: dict[str, list[object]] = {}
    for key, stored in snapshot.contents.get(PAGES.name, {}).items():
        page = snapshot[PAGES][key] if _has_readings(stored.text) else None
        for row, findings in page.findings.items() if page else ():
            for finding in findings:
                if page and finding.value is not None and row not in page.struck:
                    found.setdefault(finding.task, []).append((key, row, finding.position, finding.value))
    return {
        task: hashlib.sha256(repr(sorted(map(repr, own))).encode()).hexdigest() for task, own in found.items()
    }


def measure_of_task(snapshot: Snapshot, task: str, description: str) -> str | None:
    """Return the sheets' measure that a task reads: that which is linked to it, or else that which it names."""
    names = {key: own.name for key, own in snapshot[MEASURES].items()}
    linked = (
        names[key] for key, own in snapshot[SETTINGS].items() if own.measured_by == task and key in names
    )
    named = named_measure(description)
    return next(linked, measure_called(named, names.values()) if named else None)


def job_title(measure: str) -> str:
    """Return the name of the job on a worn part that no task is linked to."""
    return f"{measure} nears its limit"


def reading_job_title(measure: str) -> str:
    return f"Measure {measure} again"


def _tasks_of_jobs(snapshot: Snapshot, measure: str) -> tuple[str, ...]:
    jobs = (job_scope(title(measure)).tasks[0] for title in (job_title, reading_job_title))
    return (*jobs, settings_of(snapshot, measure).restored_by)


def _measure_of_job(snapshot: Snapshot, task: str, measures: Iterable[str]) -> str | None:
    """Return the measure of a wear job. A reading cannot be placed where its task restores several."""
    found = [name for name in measures if task in _tasks_of_jobs(snapshot, name)]
    return found[0] if len(found) == 1 else None


def measured_positions(snapshot: Snapshot, task: str, description: str) -> tuple[str, ...]:
    """Return the positions that a task's job card needs boxes for, as the sheets name them, if it reads a measure."""
    measure = measure_of_task(snapshot, task, description)
    return snapshot[MEASURES][same_measure(measure)].positions if measure else ()


def card_measures(snapshot: Snapshot) -> dict[str, str]:
    """Return the measure of each task with readings. Those of a task that no sheet has are a measure of their own."""
    if not (tasks := card_digests(snapshot)):
        return {}
    lines, found = task_lines(snapshot), dict[str, str]()
    of_sheets = [own.name for own in snapshot[MEASURES].values()]
    # The jobs come last, since their measure may be one that only the cards of another task have.
    for task in sorted(tasks, key=lambda task: (task.startswith("job:"), task)):
        line = lines.get(task)
        read = measure_of_task(snapshot, task, line.task if line else "")
        of_job = _measure_of_job(snapshot, task, {*of_sheets, *found.values()})
        own = line and (named_measure(line.task) or f"{line.item}: {line.task}".strip(": "))
        if name := read or of_job or own:
            found[task] = name
    return found


def card_readings(snapshot: Snapshot, sheets: Measurements | None) -> Measurements | None:
    """Return the cards' readings, with their use counted as on the `sheets`."""
    measures = card_measures(snapshot)
    rows = [
        (work.vehicle, finding.position, measures[finding.task], day_number(work.date), km, finding.value)
        for work, km in (entries_of(snapshot, measures.keys()) if measures else ())
        for finding in work.findings
        if finding.task in measures and finding.value is not None
    ]
    if not rows:
        return None
    asset, position, measure, *numbers = (np.array(column) for column in zip(*rows, strict=True))
    day, km, value = (own.astype(float) for own in numbers)
    by = sheets.counted_by if sheets else "date" if np.isnan(km).mean() > 0.5 else "odometer"
    unit = sheets.unit if sheets else "day" if by == "date" else "km"
    use = np.full(len(km), np.nan)
    if by == "date" or (by == "odometer" and (unit is None or is_distance(unit))):
        use = day * factor("day", unit) if by == "date" else km * factor("km", unit or "km")
    own = ~np.isnan(use)
    found = Measurements.of(
        asset[own], use[own], value[own], position=position[own], measure=measure[own], unit=unit
    )
    lost = f"{(~own).sum():,} of the readings on job cards are not used, as the part's use then is not known."
    return replace(
        found, day=day[own], row=np.zeros(len(found), np.intp), counted_by=by,
        sheet=Names(np.ones(len(found), np.intp), ["", _FROM]),
        warnings=(*[lost] * (not own.all()), *_strange_positions(found, sheets)),
    )  # fmt: skip


def _strange_positions(cards: Measurements, sheets: Measurements | None) -> list[str]:
    if sheets is None:
        return []
    shared = cards.take(np.isin(cards.measure.codes, [
        code for code, name in enumerate(cards.measure.labels) if same_measure(name) in map(same_measure, sheets.names)
    ]))  # fmt: skip
    known = {key_of(sheets.position.labels[code]) for code in np.unique(sheets.position.codes).tolist()}
    strange = sorted(
        name or "(none)"
        for name in set(shared.position.spelt(np.arange(len(shared))))
        if key_of(name) not in known
    )
    said = f"Job cards have positions that the sheets lack, which count as other parts: {', '.join(strange[:8])}."
    return [said] * bool(strange)


def measure_names(snapshot: Snapshot) -> list[str]:
    """Return the measures of the sheets and of the job cards. It is quick."""
    stored = sorted(snapshot[MEASURES].values(), key=lambda own: own.order)
    return list(dict.fromkeys([*(own.name for own in stored), *card_measures(snapshot).values()]))
