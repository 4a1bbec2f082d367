"""The review: every task ranked by what the data say, and the failures that the programme does not answer."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from depotrcm.base.figures import counted, exact, figure
from depotrcm.base.progress import Progress
from depotrcm.project.assurance.review.advice import VERDICTS, Advice, advise
from depotrcm.project.assurance.review.growth import approved_since_revision
from depotrcm.project.assurance.review.stored import proposals, standing
from depotrcm.project.operations.checks import NO_FAILURE, FailureKind, failure_kinds, failures_of
from depotrcm.project.operations.due import trials
from depotrcm.project.programme import tasks
from depotrcm.project.storage import Snapshot
from depotrcm.rcm.programme import ProgrammeTask


@dataclass(frozen=True)
class Stubborn:
    """A failure mode that has tasks, with its failures in the book's last year, in the year before, and in all."""

    entries: Sequence[ProgrammeTask]
    last_year: int
    year_before: int
    failures: int


@dataclass(frozen=True, eq=False)
class Review:
    """`advice` runs by verdict, and then by the hours at stake. In `kinds` the uncovered failures come first.

    `standings` says how far a proposal has come, by the id of each task that has one under way.
    """

    advice: Sequence[Advice]
    kinds: Sequence[FailureKind]
    stubborn: Sequence[Stubborn]
    stopped_trials: int
    standings: Mapping[str, str]

    @property
    def uncovered(self) -> list[FailureKind]:
        return [kind for kind in self.kinds if not _is_covered(kind)]

    @property
    def headline(self) -> str:
        """One sentence for the depot's manager."""
        if not self.advice:
            return "There is no scheduled task to review yet."
        counts = Counter[str](each.opinion.verdict for each in self.advice)
        added, saved = (
            abs(sum(each.saved or 0 for each in self.advice if each.opinion.verdict == verdict))
            for verdict in ("shorten", "could be longer")
        )
        words = {
            "shorten": "should be done more often" + f" ({figure(added, 2)} more hours a year)" * (added > 0),
            "could be longer": "could be done less often"
            + f" ({figure(saved, 2)} hours a year saved)" * (saved > 0),
            "keep": "can stay",
            "too little data": f"{'has' if counts['too little data'] == 1 else 'have'} too little data",
        }
        *first, last = [
            f"{exact(counts[verdict])} {text}" for verdict, text in words.items() if counts[verdict]
        ]
        stopped = f"; {counted(self.stopped_trials, 'trial')} had to stop" * bool(self.stopped_trials)
        return f"Of {counted(len(self.advice), 'task')}, {', '.join(first)}{' and ' * bool(first)}{last}{stopped}."


def review_intervals(snapshot: Snapshot, progress: Progress) -> Review:
    scheduled, advice = [entry for entry in tasks(snapshot) if entry.task.scheduled], []
    for done, entry in enumerate(scheduled):
        progress.check() if done % 50 else progress.report(done / len(scheduled), "Reviewing the intervals")
        advice.append(advise(snapshot, entry))
    advice.sort(key=_rank)
    kinds = [kind for own in failure_kinds(snapshot).values() for kind in own]
    kinds.sort(key=lambda kind: (_is_covered(kind), -kind.count))
    waiting = [*(each for each in proposals(snapshot) if each.is_open), *approved_since_revision(snapshot)]
    standings = {
        each.task: standing(snapshot, each) for each in sorted(waiting, key=lambda each: each.number)
    }
    stopped = sum(trial.state == "stopped" for each in waiting if (trial := trials(snapshot).get(each.key)))
    return Review(advice, kinds, _stubborn(snapshot, scheduled, kinds), stopped, standings)


def _is_covered(kind: FailureKind) -> bool:
    return kind.mode is not None or kind.meaning == NO_FAILURE


def _rank(advice: Advice) -> tuple[int, bool, float]:
    verdict = advice.opinion.verdict
    hours = advice.hours if advice.saved is None else abs(advice.saved)
    return VERDICTS.index(verdict), not (verdict == "shorten" and advice.present.safety), -(hours or 0)


def _stubborn(
    snapshot: Snapshot, scheduled: Sequence[ProgrammeTask], kinds: Sequence[FailureKind]
) -> list[Stubborn]:
    last = max((np.fmax.reduce(kind.rows[:, 1], initial=-np.inf) for kind in kinds), default=-np.inf)
    by_mode, found = defaultdict(list), []
    for entry in scheduled:
        if entry.item:
            by_mode[entry.item.id, entry.mode.id if entry.mode else ""].append(entry)
    for entries in by_mode.values() if np.isfinite(last) else ():
        _, day, count = failures_of(snapshot, entries[0]).own.T
        years = (last - day) // 365
        if recent := int(count[years == 0].sum()):
            found.append(Stubborn(entries, recent, int(count[years == 1].sum()), int(count.sum())))
    return sorted(found, key=lambda each: -each.last_year)
