"""Whether the evidence behind each task's interval still holds, and why."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal, get_args

from depotrcm.base.errors import InputError
from depotrcm.base.figures import quantity
from depotrcm.project.assurance.evidence.done import Done, done_of
from depotrcm.project.assurance.evidence.judging import is_only_unclear, judged
from depotrcm.project.assurance.evidence.proposals import NotProposed, propose
from depotrcm.project.assurance.evidence.sources import (
    beyond_reach,
    caution_lines,
    fits_behind,
    harm,
    other_component,
    shape_warning,
    source_components,
)
from depotrcm.project.assurance.evidence.untried import untried
from depotrcm.project.history.faults import fault_log
from depotrcm.project.models.fits import adopted_fits, cautions_today, fit_is_out_of_date, fit_is_unchecked
from depotrcm.project.programme import worksheet
from depotrcm.project.storage import Snapshot
from depotrcm.project.studies import STUDIES, change_of_lives, source_change, study_is_out_of_date
from depotrcm.rcm.intervals import FromStudy, Interval
from depotrcm.rcm.items import Item
from depotrcm.rcm.programme import ProgrammeTask
from depotrcm.rcm.tasks import Task

State = Literal["contradicting", "out of date", "weak", "supporting", "cited", "absent"]
STATES: tuple[State, ...] = get_args(State)
_NONE = Interval()


@dataclass(frozen=True, slots=True)
class Evidence:
    """`proposed` is what the basis gives today. `components` and `study` lead to the sources.

    `done` is the interval at which it was weighed: the package's, with its tolerance.
    """

    state: State
    reason: str
    proposed: Interval
    components: tuple[str, ...]
    study: str
    done: Interval = _NONE


def weigh(snapshot: Snapshot, entries: Sequence[ProgrammeTask], as_it_stood: bool = False) -> list[Evidence]:
    """Return the evidence for each task. Nothing is changed: only the engineer assigns an interval.

    `as_it_stood` weighs fits and studies that are out of date like any other. It may be slow.
    """
    weighing = _Weighing(snapshot, as_it_stood)
    return [weighing.of(entry) for entry in entries]


def weigh_task(snapshot: Snapshot, item: Item | None, task: Task) -> Evidence:
    """Return the evidence for one task of the worksheet. It may be slow."""
    return weigh(snapshot, [ProgrammeTask("", "", item, None, None, task)])[0]


def log_rows(snapshot: Snapshot, component: str) -> tuple[int, ...]:
    """Return the places in the fault log's events that began or ended the component's lives. It may be slow."""
    log = fault_log(snapshot)
    if log is None or component not in log.groups:
        return ()
    origins = log.groups[component].origins
    return tuple(sorted({*origins["opened_by"].tolist(), *origins["closed_by"].tolist()} - {-1}))


class _Weighing:
    def __init__(self, snapshot: Snapshot, as_it_stood: bool) -> None:
        self._snapshot, self._sheet, self._fits = snapshot, worksheet(snapshot), adopted_fits(snapshot)
        self._stale_fit = cache(lambda name: not as_it_stood and fit_is_out_of_date(snapshot, name))
        self._unchecked = cache(lambda name: not as_it_stood and fit_is_unchecked(snapshot, name))
        self._stale_study = cache(lambda key: not as_it_stood and study_is_out_of_date(snapshot, key))

    def of(self, entry: ProgrammeTask) -> Evidence:
        task, done = entry.task, done_of(self._snapshot, entry)
        components = source_components(self._snapshot, entry.item, task)
        state, reason, proposed = self._by_basis(task, done)
        if task.basis.kind == "judgement":
            reason = " ".join([reason, *map(self._comparison, components)]).strip()
        if breach := self._sheet.breach(task) or self._late_for_statute(task, done):
            state, reason = "contradicting", breach
        elif task.scheduled:
            state, reason = self._with_doubts(entry, done, components, state, reason)
        study = task.study if task.study in self._snapshot[STUDIES] else ""
        latest = done.latest if task.scheduled else _NONE
        return Evidence(state, reason, proposed, tuple(components), study, latest)

    def _by_basis(self, task: Task, done: Done) -> tuple[State, str, Interval]:
        if task.on_condition:
            return "absent", "It is done on condition, so it has no interval to support.", _NONE
        stale, proposed = self._change_of_source(task), _NONE
        try:
            proposed = propose(self._snapshot, task)
        except InputError as error:
            if not stale:
                return self._unproposed(task, done, error), str(error), _NONE
        if stale:
            return "out of date", f"{stale} Recompute to weigh it again.", proposed
        if not task.assigned:
            return "absent", "No interval is assigned yet.", proposed
        if not proposed:
            return *_without_figures(task, done), _NONE
        verdict = judged(self._snapshot, task, proposed, done)
        return verdict.state, verdict.reason, proposed

    def _unproposed(self, task: Task, done: Done, error: InputError) -> State:
        """A fit that is itself in doubt cannot show that a renewal is not needed."""
        if not isinstance(error, NotProposed):
            return "absent"
        doubted = any(caution_lines(self._snapshot, task, fits_behind(self._snapshot, task)))
        unclear = is_only_unclear(self._snapshot, task, done)
        return "weak" if unclear or (doubted and task.basis.kind == "renewal") else "contradicting"

    def _with_doubts(
        self, entry: ProgrammeTask, done: Done, components: Sequence[str], state: State, reason: str
    ) -> tuple[State, str]:
        """Add all that stands against the task's sources. Any of it turns support into weak evidence."""
        snapshot, task = self._snapshot, entry.task
        behind, warning = fits_behind(snapshot, task), shape_warning(snapshot, entry.item, task)
        if (
            warning
            and state != "out of date"
            and not task.statute
            and (harmed := self._harm(task, components))
        ):
            state, warning = "contradicting", harmed
        cautions = caution_lines(snapshot, task, components if warning and not behind else behind)
        doubts = [other_component(snapshot, entry.item, task), *cautions, self._samples(task)]
        doubts.append(beyond_reach(snapshot, task, done.latest))
        doubts.append(untried(snapshot, task, done))
        if state != "out of date":
            doubts += map(self._recheck, behind)
        typed = [self._fits[name] for name in behind if name in self._fits and self._fits[name].typed]
        # A typed-in model shows no wear-out, but then its source answers for it.
        unshown = warning and not typed and task.basis.kind != "statute"
        if state == "supporting" and (any(doubts) or unshown):
            state = "weak"
        elif state == "supporting" and typed:
            state, reason = "cited", f"{reason} The model is from {typed[0].source.rstrip('.')}."
        return state, " ".join(filter(None, [reason, *doubts, warning]))

    def _recheck(self, name: str) -> str | None:
        if name in self._fits and self._fits[name].checked and self._unchecked(name):
            adopted = self._fits[name]
            for caution in cautions_today(self._snapshot, adopted.selected.component):
                if not any(map(caution.is_like, adopted.cautions)) and not adopted.selected.settles(caution):
                    return f"The lives of {name} have a new caution: {caution.headline}. Recompute checks the fit."
            return f"The fault book now says more of the lives of {name}. Recompute checks its fit again."
        return None

    def _samples(self, task: Task) -> str | None:
        stored = self._snapshot[STUDIES].get(task.study)
        if stored and isinstance(task.basis, FromStudy) and (names := stored.study.sample_names()):
            more = " and more" * (len(names) > 3)
            return f"{stored.name} still holds sample values: {', '.join(names[:3])}{more}."
        return None

    def _late_for_statute(self, task: Task, done: Done) -> str | None:
        statute = self._sheet.statutes.get(task.statute)
        if statute is None or done.latest.within(statute.limit):
            return None
        return f"{task.statute} allows at most {statute.limit}. {done.told()}"

    def _comparison(self, component: str) -> str:
        if component not in self._fits or self._stale_fit(component):
            return ""
        adopted = self._fits[component]
        return f"By the fit of {component}, 10% fail by {quantity(adopted.fit.b10.value, adopted.unit)}."

    def _change_of_source(self, task: Task) -> str | None:
        if task.fit_of in self._fits and self._stale_fit(task.fit_of):
            return change_of_lives(self._snapshot, self._fits[task.fit_of])
        if task.study in self._snapshot[STUDIES] and self._stale_study(task.study):
            name = self._snapshot[STUDIES][task.study].name
            if change := source_change(self._snapshot, task.study):
                return f"{name} is out of date. {change}"
            return f"{name} has not been run since its inputs changed."
        return None

    def _harm(self, task: Task, components: Sequence[str]) -> str | None:
        """Return the harm of renewing by age, as shown by a fit that is up to date and not in doubt."""
        for name in components:
            sound = name in self._fits and not self._stale_fit(name)
            if (
                sound
                and (found := harm(self._snapshot, name))
                and not any(caution_lines(self._snapshot, task, [name]))
            ):
                return found
        return None


def _without_figures(task: Task, done: Done) -> tuple[State, str]:
    if (source := task.source.strip()) and task.basis.kind == "judgement":
        cited = f"It is taken from {source.rstrip('.')}."
        if done.latest.within(task.assigned):
            return "cited", cited
        return "weak", f"{cited} {done.told()} That is longer than {task.assigned}."
    need = task.basis.lacks()
    return "absent", f"Its basis needs {need}." if need else "It rests on judgement, not on data."
