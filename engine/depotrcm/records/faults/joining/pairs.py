"""Finding the events that two sources both tell of, so that each counts once."""

from collections.abc import Callable, Iterator, Mapping
from typing import Literal, NamedTuple

import numpy as np

from depotrcm.base.arrays import Mask, Places
from depotrcm.records.columns import Columns

SAME_EVENT_DAYS = 3
# A vehicle, a component and a day make one number, in which the days of two of them never come this near.
_DAYS_APART = 10**6
# So long after a fault that was not put right, the next failure of that part may be the same one.
_UNMENDED_DAYS = 90

PairState = Literal[
    "joined", "parted", "position missing", "failure after renewal", "typed twice", "put right later"
]
# Of two accounts of one event, the one that stands first here is kept.
_RANKED_EVENTS = ("failure", "repair", "replacement")


class Pair(NamedTuple):
    """Two events that may be one, as places in the table. If they are joined, only `kept` counts.

    `key` names the pair by its facts, so that the user's answer lasts. All but the first two states are questions, and
    until they are answered both events count.
    """

    kept: int
    other: int
    key: str
    state: PairState

    @property
    def is_a_question(self) -> bool:
        return self.state not in ("joined", "parted")


def pairs_among(
    table: Columns, ids: Callable[[Places], list[str]], answers: Mapping[str, bool]
) -> list[Pair]:
    """Return the pairs, nearest first. No event is joined to two from one source.

    `table` has each event's `vehicle`, `component`, `event`, `day` and `source`, and its `slot` on the vehicle,
    which is -1 where it does not say. It marks those that are `typed`, and `unmended`.
    `answers` say by key whether a pair is one event.
    """
    first, second = _near(table)
    if not len(first):
        return []
    names = dict(zip([*first.tolist(), *second.tolist()], ids(np.append(first, second)), strict=True))
    candidates = list(_candidates(table, first, second, names, answers))
    # An answer comes before a rule, and a rule before a question.
    candidates.sort(key=lambda pair: (not answers.get(pair.key), pair.is_a_question))
    sources = table["source"]
    joined_to: dict[int, int] = {}
    told_by: dict[int, set[int]] = {}
    found = []
    for pair in candidates:
        one, other = (joined_to.get(place, place) for place in (pair.kept, pair.other))
        accounts = [told_by.get(place, {int(sources[place])}) for place in (one, other)]
        both_typed = table["typed"][pair.kept] and table["typed"][pair.other] and one == pair.kept
        if (accounts[0] & accounts[1] and not both_typed) or other != pair.other:
            continue
        if pair.state == "joined":
            joined_to[other] = one
            told_by[one] = accounts[0] | accounts[1]
        found.append(pair._replace(kept=one))
    return found


def _near(table: Columns) -> tuple[Places, Places]:
    """Return the events of one vehicle and component, that lie within a few days and may be one.

    Two rows of one book are never one event here, but two shifts may type the same fault.
    """
    sources = table["source"]
    commonest = np.bincount(sources, minlength=1).argmax()
    if not len(few := np.flatnonzero((sources != commonest) | table["typed"])):
        return few, few
    part = table["vehicle"] * len(table["component"].labels) + table["component"].codes
    places = np.flatnonzero(np.isin(part, part[few]) & (table["event"].among(_RANKED_EVENTS) >= 0))
    when = part[places] * _DAYS_APART + np.floor(table["day"][places]).astype(np.int64)
    order = np.argsort(when, kind="stable")
    places, when = places[order], when[order]
    reach = np.where(table["unmended"][places], _UNMENDED_DAYS, SAME_EVENT_DAYS)
    following = np.searchsorted(when, when + reach, side="right") - np.arange(len(when)) - 1
    left = np.repeat(np.arange(len(when)), following)
    right = left + 1 + np.arange(len(left)) - np.repeat(np.cumsum(following) - following, following)
    nearest = np.argsort(when[right] - when[left], kind="stable")
    first, second = places[left[nearest]], places[right[nearest]]
    slots = table["slot"]
    elsewhere: Mask = (slots[first] != slots[second]) & (slots[first] >= 0) & (slots[second] >= 0)
    failed = table["event"].among(["failure"]) == 0
    is_near = np.floor(table["day"][second]) - np.floor(table["day"][first]) <= SAME_EVENT_DAYS
    both_typed = table["typed"][first] & table["typed"][second] & failed[first] & failed[second]
    possible = ((sources[first] != sources[second]) | both_typed) & ~elsewhere & (is_near | failed[second])
    return first[possible], second[possible]


def _candidates(
    table: Columns, first: Places, second: Places, names: Mapping[int, str], answers: Mapping[str, bool]
) -> Iterator[Pair]:
    ranks, days, slots = table["event"].among(_RANKED_EVENTS), np.floor(table["day"]), table["slot"]
    for one, other in zip(first.tolist(), second.tolist(), strict=True):
        # A book's row comes first in the table, and is kept where the two say the same.
        is_later = days[other] - days[one] > SAME_EVENT_DAYS
        kept, other = (
            (one, other) if is_later else sorted((one, other), key=lambda place: (ranks[place], place))
        )
        kinds = (_RANKED_EVENTS[ranks[kept]], _RANKED_EVENTS[ranks[other]])
        if kinds == ("repair", "replacement"):
            continue
        key = " ".join(sorted((names[kept], names[other])))
        state: PairState = "joined"
        if key in answers:
            state = "joined" if answers[key] else "parted"
        elif is_later:
            state = "put right later"
        elif table["typed"][kept] and table["typed"][other]:
            state = "typed twice"
        elif kinds == ("failure", "replacement") and days[kept] > days[other]:
            state = "failure after renewal"
        elif slots[kept] != slots[other]:
            state = "position missing"
        yield Pair(kept, other, key, state)
