"""What each claim earns: credit, a denial, or a place among the waiting rows."""

from collections.abc import Mapping
from typing import NamedTuple

from depotrcm.project.history.fleet import EVERY_POSITION, NOT_OURS, Claim, answer_to, vehicles, word_answers
from depotrcm.project.operations.due import PositionNames
from depotrcm.project.storage import Snapshot
from depotrcm.records.work import (
    DEFECT,
    NOT_DONE,
    Denial,
    Doubt,
    Force,
    Verdict,
    is_every_position,
    subjects_of,
    weigh,
    word_key,
)
from depotrcm.tables import key_of

_UNSTATED = Verdict()


class Judged(NamedTuple):
    """`credits` has the positions of each task that is credited, or none for all. It is None for the whole scope.

    A claim that is `refused` or has `doubts` earns nothing, and its `denials` may take away what other rows earn.
    """

    verdict: Verdict = _UNSTATED
    credits: Mapping[str, tuple[str, ...]] | None = None
    doubts: tuple[Doubt, ...] = ()
    denials: tuple[Denial, ...] = ()
    refused: str = ""


class Judge:
    """`words` are meanings that hold for this import only, on top of those that the project remembers."""

    def __init__(self, snapshot: Snapshot, words: Mapping[str, str]) -> None:
        self._snapshot, self._fleet = snapshot, vehicles(snapshot)
        self.positions = PositionNames(snapshot)
        self._words = {**word_answers(snapshot), **{word_key(word): said for word, said in words.items()}}
        self._verdicts: dict[tuple[object, ...], Verdict] = {}
        self._subjects: dict[tuple[str, str], frozenset[str]] = {}
        self._names: dict[str, str | None] = {}

    def vehicle_meant(self, name: str) -> str | None:
        """Return the name in the fleet, NOT_OURS for one that was dismissed, or None for one that is unknown."""
        if name not in self._names:
            meant = name if key_of(name) in self._fleet else answer_to(self._snapshot, "vehicle", name)
            self._names[name] = meant if not meant or key_of(meant) in self._fleet else None
        return self._names[name]

    def judge(self, claim: Claim) -> Judged:
        vehicle, verdict = self.vehicle_meant(claim.vehicle), self._verdict(claim)
        if vehicle == NOT_OURS:
            return Judged(refused=f"Vehicle {claim.vehicle} was dismissed as not of this fleet.")
        if verdict.result == NOT_DONE:
            reason = verdict.reason if claim.note in verdict.reason else f"{verdict.reason}; {claim.note}"
            denials = self._denials(claim, verdict, reason, "to come" if verdict.to_come else "refused")
            if verdict.doubts:
                return Judged(verdict, doubts=verdict.doubts, denials=denials)
            return Judged(verdict, denials=denials, refused=f'It is not done: "{verdict.reason:.60}".')
        credits, doubts = self._credits(claim, verdict), list(verdict.doubts)
        denials = self._denials(claim, verdict, doubts[0].reason, "unproved") if doubts else ()
        if isinstance(credits, Doubt):
            doubts.append(credits._replace(may_be_a_defect=verdict.result == DEFECT))
        if vehicle is None:
            reason = f"Vehicle {claim.vehicle} is not in the fleet."
            doubts.insert(0, Doubt("vehicle", claim.vehicle, reason, verdict.result == DEFECT))
        return Judged(verdict, None if isinstance(credits, Doubt) else credits, tuple(doubts), denials)

    def _verdict(self, claim: Claim) -> Verdict:
        scope = claim.scope
        if not (claim.statements and scope):
            return _UNSTATED
        if (key := (claim.statements, scope.key, claim.task)) not in self._verdicts:
            if (scope.key, claim.task) not in self._subjects:
                pairs = zip(scope.tasks, scope.titles, strict=True)
                titles = (title for task, title in pairs if claim.task in ("", task))
                self._subjects[scope.key, claim.task] = subjects_of(titles)
            subjects = self._subjects[scope.key, claim.task]
            self._verdicts[key] = weigh(
                claim.statements, self._words, scope.package, subjects, bool(claim.task)
            )
        return self._verdicts[key]

    def _credits(self, claim: Claim, verdict: Verdict) -> Mapping[str, tuple[str, ...]] | Doubt | None:
        if claim.task:
            named = claim.positions if claim.printed else self.positions.named(claim.task, claim.positions)
            return named if isinstance(named, Doubt) else {claim.task: named}
        # A whole visit that found something at one position was still a whole visit.
        if not claim.positions or verdict.result == DEFECT or self._is_everywhere(claim.positions[0]):
            return None
        position = claim.positions[0]
        reason = f'No task of {claim.work} has a position "{position:.40}".'
        return self._tasks_at(claim) or Doubt("position", position, reason)

    def _is_everywhere(self, position: str) -> bool:
        return (
            is_every_position(position) or answer_to(self._snapshot, "position", position) == EVERY_POSITION
        )

    def _tasks_at(self, claim: Claim) -> dict[str, tuple[str, ...]]:
        """Return those tasks of a visit that have the positions which its row names."""
        assert claim.scope
        named = {task: self.positions.named(task, claim.positions) for task in claim.scope.tasks}
        return {task: own for task, own in named.items() if not isinstance(own, Doubt)}

    def _denials(self, claim: Claim, verdict: Verdict, reason: str, force: Force) -> tuple[Denial, ...]:
        """Where it is unclear which positions were left, all of them were."""
        if not claim.scope or verdict.other_work:
            return ()
        if claim.task:
            named = claim.positions if claim.printed else self.positions.named(claim.task, claim.positions)
            left = {claim.task: () if isinstance(named, Doubt) else named}
        else:
            left = (self._tasks_at(claim) if claim.positions else {}) or {"": ()}
        return tuple(
            Denial(claim.scope.package, task, own, self.positions.of(task).every, reason, force)
            for task, own in left.items()
        )
