"""Each component in brief: enough to list it, and to tell whether a fit of it is out of date."""

import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from depotrcm.base.units import Unit
from depotrcm.project.history.books import BOOK_FACTS, BOOKS
from depotrcm.project.history.faults.bearing import digests_by_component
from depotrcm.project.history.faults.further import component_names
from depotrcm.project.history.faults.history import PAIR_ANSWERS, FaultHistory, fault_history
from depotrcm.project.history.faults.omissions import UNSETTLED, omission_notes, unsettled_events
from depotrcm.project.storage import Snapshot, derived
from depotrcm.records.faults import TYPED, WORK_RECORD

_MOST_MODES = 30


@dataclass(frozen=True)
class Component:
    """`modes` has the fingerprint of the lives of each of the commonest failure modes.

    `details` is a digest of each life with its vehicle, position, mode, first day and kept columns.
    `renewals` and `typed` count the events in its lives that no book gave. `unsettled` says what the lives lack,
    and `unsettled_digest` changes when other events are unsettled. `maybe_worn` counts the removals by no rule.
    """

    name: str
    unit: Unit | None
    failures: int
    suspensions: int
    fingerprint: str
    repairs: int
    modes: Mapping[str, str]
    details: str
    renewals: int = 0
    typed: int = 0
    unsettled: tuple[str, ...] = ()
    unsettled_digest: str = ""
    maybe_worn: int = 0


@derived(BOOKS, BOOK_FACTS, PAIR_ANSWERS)
def _latest(_: Snapshot) -> dict[str, tuple[object, Component]]:
    """Each component as it was last worked out, with the digest of what else bore on it."""
    return {}


class _Components(Mapping[str, Component]):
    """The names come at once. A component is worked out when it is asked for, unless nothing of it has changed."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot, self._names = snapshot, component_names(snapshot)

    def __getitem__(self, name: str) -> Component:
        if name not in self._names:
            raise KeyError(name)
        latest, digest = _latest(self._snapshot), digests_by_component(self._snapshot).get(name)
        known = latest.get(name)
        if known is None or known[0] != digest:
            known = latest[name] = digest, _worked_out(fault_history(self._snapshot), name)
        return known[1]

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def components(snapshot: Snapshot) -> Mapping[str, Component]:
    return _Components(snapshot)


def lives_are_known(snapshot: Snapshot) -> bool:
    """Tell whether each component that has been asked for can be given again without working out its lives."""
    latest, digests = _latest(snapshot), digests_by_component(snapshot)
    names = latest.keys() & set(component_names(snapshot))
    return all(latest[name][0] == digests.get(name) for name in names)


def _worked_out(history: FaultHistory, name: str) -> Component:
    log = history.log
    assert log
    group = log.groups[name]
    counts, unsettled, ids = Counter[str](), [], []
    for joined in history.joined.values():
        table = joined.table
        added = (table["component"].among([name]) == 0) & table["counts"] & (table["row"] == 0)
        counts.update(table["sheet"].counts(added))
        unsettled += [note for kind, note in omission_notes(joined, name).items() if kind in UNSETTLED]
        ids += joined.ids(unsettled_events(joined, name))
    return Component(
        name=name,
        unit=log.unit,
        failures=group.lives.failures,
        suspensions=group.lives.suspensions,
        fingerprint=group.fingerprint,
        repairs=len(group.recurrences.age) if group.recurrences else 0,
        modes={mode: group.of_mode(mode).fingerprint for mode in list(group.modes)[:_MOST_MODES]},
        details=log.details_of(group),
        renewals=counts[WORK_RECORD],
        typed=counts[TYPED],
        unsettled=tuple(unsettled),
        unsettled_digest=f"{zlib.crc32(repr(sorted(ids)).encode()):x}" if ids else "",
        maybe_worn=int(group.lives.in_doubt.sum()),
    )
