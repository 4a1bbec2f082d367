"""The tram example's loop: two defects studies, and a longer interval on trial. It is all illustrative."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from depotrcm.base.clock import today
from depotrcm.base.inputs import parse
from depotrcm.base.progress import Progress
from depotrcm.project.assurance.review import (
    POINTS,
    PROPOSALS,
    Request,
    Signature,
    TrialPlan,
    check,
    propose_change,
    start_trial,
)
from depotrcm.project.history.fleet import Logbook, date_of, tasks_scope
from depotrcm.project.operations.checks import (
    CHECK_SETTINGS,
    ELSEWHERE,
    NO_FAILURE,
    AcceptedRates,
    check_settings,
    confirm_no_failures,
    failure_kinds,
    put_accepted_rates,
    sort_failures,
)
from depotrcm.project.operations.due import OWN_LIMITS
from depotrcm.project.programme import Edition, tasks
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.project.studies import from_the_record, put_study
from depotrcm.records.work import Work
from depotrcm.tables import day_number
from depotrcm_resources import Example

_LONGER, _SHORTER = "Look at its condition", "Look for slip, displacement and cracks"
_TRAMS, _START, _TRIED_KM, _AIM_KM = ("8001", "8002", "8003", "8004"), date(2026, 7, 1), 6250, 6100
_KEY = "proposal 1"
_UNFAILED = (
    "Grounding jumper",
    "Wheel disc",
    "Axle",
    "Gearbox",
    "Gearbox tube part",
    "Rubber suspension element",
)
# What each kind of failure in the book is. None stands for its item's one failure mode.
_KINDS = {
    "Crack": None,
    "Running hot": None,
    "Winding earthed": None,
    "Flange worn": NO_FAILURE,
    "Flat": ELSEWHERE,
}
_STUDIES = {
    _LONGER: ("Defects of the grounding jumper", {"max_failures_per_million": 3}),
    _SHORTER: ("Defects of the wheel tyre", {"max_failures_per_million": 8}),
}
_NOTES = (
    "The other wheels still earth the tram.", "Only the interval is new.", "One task, in one package.",
    "Every check records its result.", "The old interval can be taken up on any day.", "It is the first change.",
)  # fmt: skip


def on_trial(book: Logbook, visits: Sequence[Work], edition: Edition) -> Iterator[Work]:
    """Yield a tram's visits. On the trial, its task is left out of them and done by itself."""
    line = next(line for line in edition.tasks.values() if line.task == _LONGER)
    doing = [work for work in visits if work.scope and line.id in work.scope.done and work.date >= _START]
    later = doing[1:] if book.name in _TRAMS else []
    for work in visits:
        if work.scope and work in later:
            findings = tuple(finding for finding in work.findings if finding.task != line.id)
            work = work._replace(scope=work.scope.only(work.scope.done - {line.id}), findings=findings)
        yield work
    if book.name in _TRAMS and doing:
        meter = book.odometer
        pace = meter.yearly or 1
        step = int(_AIM_KM / pace)
        for day in range(day_number(doing[0].date) + step, day_number(today()), step):
            km = float(np.floor(meter.km[-1] + pace * (day - meter.days[-1])))
            yield Work(
                book.name,
                date_of(day),
                km,
                tasks_scope(edition, [line]),
                "nothing found",
                source=doing[0].source,
            )


def example_review(example: Example, snapshot: Snapshot, _: Progress) -> Edit:
    edit = Edit("")
    if example.folder.name != "tram":
        return edit

    def now() -> Snapshot:
        return snapshot.after(edit.changes)

    entries = {entry.task.description: entry for entry in tasks(snapshot)}
    items = {entry.item.id for entry in tasks(snapshot) if entry.item and entry.item.name in _UNFAILED}
    edit.include(put_accepted_rates(now(), AcceptedRates(safety_by_km=0.2)))
    edit.include(confirm_no_failures(now(), sorted(items)))
    for kind in (kind for own in failure_kinds(snapshot).values() for kind in own if kind.name in _KINDS):
        edit.include(sort_failures(now(), kind.key, _KINDS[kind.name] or kind.modes[0][1].id))
    for task, (name, own) in _STUDIES.items():
        study = from_the_record(now(), entries[task].task.id).but(**own)
        edit.include(put_study(f"defects-{entries[task].number}", name, study, ""))
    return edit.include(_trial(now(), entries[_LONGER].task.id))


def _trial(snapshot: Snapshot, task: str) -> Edit:
    """Take the proposal through its steps, and date them back to where the simulated record has its trial start."""
    points = {point: {"significant": False, "note": note} for point, note in zip(POINTS, _NOTES, strict=True)}
    reason = "The check seldom finds anything, and has missed nothing (illustrative, on simulated data)."
    request = parse(Request, {"new": {"km": _TRIED_KM}, "reason": reason, "by": "Depot engineer", **points})
    # With its failures known only up to the start, the case is made on the record as it then stood.
    settings = check_settings(snapshot)
    then = Edit("").put(
        CHECK_SETTINGS, "project", settings.but(unfailed=dict.fromkeys(settings.unfailed, _START))
    )
    edit = propose_change(snapshot.after(then.changes), task, request)
    edit.include(check(snapshot.after(edit.changes), _KEY, Signature(by="Workshop manager")))
    edit.include(start_trial(snapshot.after(edit.changes), _KEY, TrialPlan(vehicles=_TRAMS, most_defects=3)))
    proposal, limit = (
        snapshot.after(edit.changes)[PROPOSALS][_KEY],
        snapshot.after(edit.changes)[OWN_LIMITS][_KEY],
    )
    signed = {step: getattr(proposal, step).but(on=_START) for step in ("proposed", "checked")}
    return edit.put(PROPOSALS, _KEY, proposal.but(**signed)).put(OWN_LIMITS, _KEY, limit.but(start=_START))
