"""The positions at which a task is done on one vehicle, and which of them an entry credits."""

import math
from collections.abc import Mapping, Sequence

from depotrcm.project.history.faults import fault_positions
from depotrcm.project.history.measurements import measured_positions
from depotrcm.project.programme import worksheet
from depotrcm.project.storage import Snapshot
from depotrcm.rcm.revisions import Line
from depotrcm.records.measurements import axle_of
from depotrcm.tables import key_of, meaning_of, natural_order, without, words_of

_MOST_BOXES = 64
_MOST_COUNTED = 1_000


def positions_of(snapshot: Snapshot, line: Line) -> tuple[str, ...]:
    """Return the positions for which a job card has boxes: none where there is one part, or very many."""
    if measured := measured_positions(snapshot, line.id, line.task):
        return tuple(measured)
    found = _every_position(snapshot, line)
    return found if 1 < len(found) <= _MOST_BOXES else ()


def _every_position(snapshot: Snapshot, line: Line) -> tuple[str, ...]:
    """Return their names in the fault book, or else a number for each part."""
    sheet = worksheet(snapshot)
    item = sheet.items.get(line.key.rpartition("/")[0])
    count = math.prod(level.quantity for level in sheet.lineage(item)) if item else line.positions
    named = sorted(fault_positions(snapshot, line.component or line.item), key=natural_order)
    if len(named) >= count:
        return tuple(named)
    return tuple(str(number) for number in range(1, min(count, _MOST_COUNTED) + 1))


def credited_positions(
    snapshot: Snapshot, line: Line, named: Mapping[str, Sequence[str]]
) -> dict[str, frozenset[str]]:
    """Return each position of a task with the scopes that credit it. `named` gives the positions of each scope.

    A depot may have names of its own, such as Front and Rear. They stand for all the positions once there are
    as many of them, unless they are mixed with the program's names: then they could be the same positions twice.
    """
    known = positions_of(snapshot, line) or _every_position(snapshot, line)
    spelt = {_plain(name): name for names in named.values() for name in names}
    by_scope = {scope: {_plain(name) for name in names} for scope, names in named.items()}
    credited = {
        position: frozenset(scope for scope, names in by_scope.items() if names & _names_for(position))
        for position in known
    }
    is_known = {name: any(name in _names_for(position) for position in known) for name in spelt}
    if len(spelt) < len(known) or (any(is_known.values()) and not _is_longer_series(spelt, known)):
        return credited
    return {
        name: frozenset(scope for scope, names in by_scope.items() if plain in names)
        for plain, name in spelt.items()
    }


def _is_longer_series(spelt: Mapping[str, str], known: Sequence[str]) -> bool:
    """Tell whether the record has every known position and more: the item then has more parts than was stated."""
    return {_plain(position) for position in known} < spelt.keys() and all(map(str.isdecimal, spelt))


def _plain(position: str) -> str:
    """Return a position without words such as "axle", and with its side in one spelling."""
    words = without(words_of(position), "position_words")
    return "".join(meaning_of(word, "measurement_sides") or word for word in words).casefold() or key_of(
        position
    )


def _names_for(position: str) -> set[str]:
    """An axle's number stands for both of its wheels."""
    return {_plain(position), _plain(axle_of(position))} - {""}
