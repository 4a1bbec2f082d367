"""How each defect stands on a day: to assess, deferred, stopping its vehicle, or closed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from functools import cached_property
from typing import Literal

from depotrcm.base import figures
from depotrcm.project.history.books import guessed_sources
from depotrcm.project.history.fleet import (
    FAULT_ENTRIES,
    NOT_OURS,
    Logbook,
    answer_to,
    job_scope,
    logbooks,
)
from depotrcm.project.history.measurements import job_title, settings_of
from depotrcm.project.operations.defects.deferrals import deferral_text, left_of_deferral
from depotrcm.project.operations.defects.findings import found_by_checks, left_by_faults
from depotrcm.project.operations.defects.past_limits import part_of, parts_past_limits
from depotrcm.project.operations.defects.repairs import Repairs
from depotrcm.project.operations.defects.stored import (
    AT_THE_VISIT,
    CLEAN_SINCE,
    DECISIONS,
    DEFECTS,
    Defect,
    DefectReport,
    RaisedDefect,
    StoredDecision,
    raised_defect,
)
from depotrcm.project.programme import Edition, in_force
from depotrcm.project.storage import Snapshot, derived
from depotrcm.tables import key_of

DefectState = Literal["to assess", "stops", "deferred", "closed"]
DEFECT_STATES: tuple[DefectState, ...] = ("to assess", "stops", "deferred", "closed")
DEFECT_SOURCES = (DEFECTS, DECISIONS, FAULT_ENTRIES)
_LONG_AGO = datetime.min.replace(tzinfo=UTC)


@dataclass(frozen=True, slots=True)
class DefectStanding:
    """`why` says how it came to its state, and `decided` is the decision behind that.

    A deferral gives `due`, the last day on which the vehicle may run as far as that is known, and `km_left`.
    """

    defect: Defect
    state: DefectState
    why: str = ""
    decided: StoredDecision | None = None
    due: date | None = None
    km_left: float | None = None
    closed_on: date | None = None

    @property
    def restriction(self) -> str:
        return self.decided.decision.restriction if self.decided and self.state == "deferred" else ""


@derived(DECISIONS)
def decisions_by_defect(snapshot: Snapshot) -> Mapping[str, Sequence[StoredDecision]]:
    """Return each defect's decisions in the order in which they were recorded."""
    found = defaultdict(list)
    for stored in sorted(snapshot[DECISIONS].values(), key=lambda stored: stored.stamp.at or _LONG_AGO):
        for key in stored.defects:
            found[key].append(stored)
    return dict(found)


@derived(DECISIONS)
def _closed_as_old_findings(snapshot: Snapshot) -> set[str]:
    latest = ((key, own[-1].decision) for key, own in decisions_by_defect(snapshot).items())
    return {
        key
        for key, each in latest
        if each.verdict == "put right" and each.reason in (AT_THE_VISIT, CLEAN_SINCE)
    }


def defect_standings(snapshot: Snapshot, on: date, closed_too: bool = False) -> list[DefectStanding]:
    """Return the defects that had been found by a day: those to assess first, and the newest first among them."""
    judge = _Judge(snapshot, on)
    raised = [_as_defect(snapshot, key, own) for key, own in snapshot[DEFECTS].items()]
    defects = [*found_by_checks(snapshot), *left_by_faults(snapshot), *raised]
    defects += [_as_defect(snapshot, key, own) for key, own in unstored_parts(snapshot, on).items()]
    if not closed_too:
        # Most of a long record's findings were closed together, and judging each would be most of the work.
        closed = _closed_as_old_findings(snapshot)
        defects = [defect for defect in defects if defect.id not in closed or defect.reworded_at]
    standings = [judge.standing(defect) for defect in defects if defect.found <= on]
    listed = [standing for standing in standings if closed_too or standing.state != "closed"]
    return sorted(listed, key=lambda each: (DEFECT_STATES.index(each.state), -each.defect.found.toordinal()))


def unstored_parts(snapshot: Snapshot, on: date) -> dict[str, RaisedDefect]:
    """Return the parts past their limits for which no stored defect answers."""
    past = {
        key: own
        for key, own in parts_past_limits(snapshot, on).items()
        if key not in snapshot[DEFECTS] and not _is_dismissed(snapshot, own.report.vehicle)
    }
    if not past:
        return {}
    judge, answered_until = _Judge(snapshot, on), dict[object, date]()
    for key, stored in snapshot[DEFECTS].items():
        if stored.measure:
            closed_on = judge.standing(_as_defect(snapshot, key, stored)).closed_on or date.max
            part = part_of(stored)
            answered_until[part] = max(closed_on, answered_until.get(part, date.min))
    return {
        key: own
        for key, own in past.items()
        if own.report.found >= answered_until.get(part_of(own), date.min)
    }


def _is_dismissed(snapshot: Snapshot, vehicle: str) -> bool:
    return key_of(vehicle) not in logbooks(snapshot) and answer_to(snapshot, "vehicle", vehicle) == NOT_OURS


def _as_defect(snapshot: Snapshot, key: str, raised: RaisedDefect) -> Defect:
    if not raised.measure:
        return raised_defect(key, raised)
    restoring = settings_of(snapshot, raised.measure).restored_by
    remedies = (*job_scope(job_title(raised.measure)).tasks, *([restoring] if restoring else []))
    return raised_defect(key, raised, remedies)


class _Judge:
    def __init__(self, snapshot: Snapshot, on: date) -> None:
        self._on, self._books, self._edition = on, logbooks(snapshot), in_force(snapshot)
        self._snapshot, self._decisions = snapshot, decisions_by_defect(snapshot)
        self._guessed = guessed_sources(snapshot)
        self._repairs: dict[str, Repairs] = {}

    def standing(self, defect: Defect) -> DefectStanding:
        decisions = list(_in_force(defect, self._decisions.get(defect.id, ()), self._on))
        # A file that was read on a guess may stop a vehicle, but cannot let one run.
        decisions = [
            each for each in decisions if each.source not in self._guessed or each.decision.verdict == "stop"
        ]
        decided = decisions[-1] if decisions else None
        if decided and decided.decision.verdict in ("no fault", "put right"):
            why = f"{decided.decision.verdict.capitalize()}: {decided.decision.reason}"
            return DefectStanding(defect, "closed", why, decided, closed_on=decided.decision.on)
        book = self._books.get(key_of(defect.vehicle))
        if book is None and (meant := answer_to(self._snapshot, "vehicle", defect.vehicle)):
            book = self._books.get(key_of(meant))
        if book and book.name != defect.vehicle:
            defect = replace(defect, vehicle=book.name)
        if closed := self._repaired(defect, book, decisions):
            return closed
        if decided is None or decided.decision.verdict == "assess again":
            return DefectStanding(defect, "to assess")
        if decided.decision.verdict == "stop":
            return DefectStanding(defect, "stops", decided.decision.reason, decided)
        if later := self._worn_further(defect, decided):
            why = f"It was deferred, but on {figures.day(later.found)}, {later.text}"
            return DefectStanding(defect, "to assess", why, decided)
        return _deferred(defect, decided, book, self._edition, self._on)

    def _worn_further(self, defect: Defect, decided: StoredDecision) -> DefectReport | None:
        """Return a reading past the limit that whoever deferred a worn part had not seen."""
        raised = self._snapshot[DEFECTS].get(defect.id)
        if raised is None or not raised.measure:
            return None
        key, latest = self._past_limits.get(part_of(raised), ("", None))
        return latest if key not in (defect.id, *decided.readings) else None

    @cached_property
    def _past_limits(self) -> dict[object, tuple[str, DefectReport]]:
        return {
            part_of(own): (key, own.report)
            for key, own in parts_past_limits(self._snapshot, self._on).items()
        }

    def _repaired(
        self, defect: Defect, book: Logbook | None, decisions: Sequence[StoredDecision]
    ) -> DefectStanding | None:
        reopened = [each.stamp.at for each in decisions if each.decision.verdict == "assess again"]
        if defect.mended and not reopened:
            return DefectStanding(defect, "closed", f"The part was {defect.mended}", closed_on=defect.found)
        if book is None:
            return None
        if book.name not in self._repairs:
            self._repairs[book.name] = Repairs(book, self._on)
        work = self._repairs[book.name].closing(defect, reopened[-1] if reopened else None)
        if work is None or work.scope is None or work.source in self._guessed:
            return None
        accounts = [each for each in self._decisions.get(defect.id, ()) if each.decision.verdict == "repair"]
        account = next((each for each in reversed(accounts) if each.decision.on == work.date), None)
        why = f"Repaired: {account.decision.reason if account else work.note or work.scope.name}"
        return DefectStanding(defect, "closed", why, account, closed_on=work.date)


def _in_force(defect: Defect, decisions: Iterable[StoredDecision], on: date) -> Iterator[StoredDecision]:
    """Whoever let a defect pass did so on its words. Once those change, only a decision to stop still holds."""
    for stored in decisions:
        verdict = stored.decision.verdict
        outdated = defect.reworded_at is not None and (stored.stamp.at or _LONG_AGO) < defect.reworded_at
        has_come = stored.decision.on <= on or stored.decision.reason in (AT_THE_VISIT, CLEAN_SINCE)
        if has_come and verdict != "repair" and (verdict == "stop" or not outdated):
            yield stored


def _deferred(
    defect: Defect, decided: StoredDecision, book: Logbook | None, edition: Edition, on: date
) -> DefectStanding:
    limit = deferral_text(decided.decision)
    left = left_of_deferral(decided.decision, book, edition, on)
    if left.has_passed:
        why = f"It was deferred {limit}, which has passed"
        return DefectStanding(defect, "stops", why, decided, left.due and min(left.due, on), left.km_left)
    if left.doubt:
        return DefectStanding(defect, "to assess", f"It was deferred {limit}, but {left.doubt}", decided)
    return DefectStanding(defect, "deferred", f"Deferred {limit}", decided, left.due, left.km_left)
