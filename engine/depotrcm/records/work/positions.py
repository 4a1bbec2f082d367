"""A position as a row writes it, in the spelling that the project has."""

import re
from collections.abc import Sequence

from depotrcm.tables import key_of, meaning_of, without, words_of

_LONGEST_RANGE = 64


def is_every_position(text: str) -> bool:
    return meaning_of(text, "sides") == "all"


def positions_in(text: str) -> list[str]:
    """Return each position of a list such as "1, 2" or "1-4"."""
    found: list[str] = []
    for part in filter(None, map(str.strip, re.split(r"[,;+&，、]|\band\b", text))):
        span = re.fullmatch(r"(\d+)\s*[-–]\s*(\d+)", part)
        if span and 0 < int(span[2]) - int(span[1]) < _LONGEST_RANGE:
            found += map(str, range(int(span[1]), int(span[2]) + 1))
        else:
            found.append(part)
    return found


def _bare(position: str, item: str) -> str:
    """Return "Axle 1 left" as 1left, and "1L" too."""
    words = without(without(words_of(position), "work_maybe", "position"), "headers", "number")
    words = without(words, "roles", "position")
    own = set(words_of(item))
    sides = {"left": "left", "right": "right"}
    return "".join(sides.get(meaning_of(word, "sides") or "", word) for word in words if word not in own)


def position_among(position: str, known: Sequence[str], item: str = "") -> str | None:
    """Return the one of the `known` positions that is meant, if one is."""
    if same := [name for name in known if key_of(name) == key_of(position)]:
        return same[0]
    bare = _bare(position, item)
    alike = [name for name in known if bare and _bare(name, item) == bare]
    return alike[0] if len(alike) == 1 else None
