"""What the header of a measurement sheet says: a role, or a measure with its unit and position."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from depotrcm.tables import (
    MAYBE,
    NAMED,
    PART_OF,
    bare_words,
    found_in,
    key_of,
    meaning_of,
    measure_of,
    named_outright,
    without,
    words_of,
)

WHEEL_MEASURES = ("flange thickness", "flange height", "qr", "diameter", "rim thickness", "tread wear")
"""A turning resets all of these on its axle."""
_RISING = ("flange height", "tread wear", "wear")
_SHARED_ROLES = ("date", "asset", "position", "odometer", "age", "component")
_UNIT = re.compile(r"[\s_,/]*[(\[]\s*(mm|cm|[µμu]m|in|inch|inches|%|pct)\s*[)\]]|[\s_,/]+(?:in\s+)?"
                   r"(mm|cm|[µμu]m|inch|inches|%|pct|in$)(?![^\W_])", re.I)  # fmt: skip
_STATED_LIMIT = re.compile(
    r"[\s,]*[(\[]?\s*(min|max|limit|≥|≤|>=|<=)[.:\s]+(\d+(?:[.,]\d+)?)[^)\]]*[)\]]", re.I
)
_TOKEN = re.compile(r"[^\W\d_]+|\d+")
_BOUND_SIGNS = {"≥": "low", ">=": "low", "≤": "high", "<=": "high"}


def usual_measure(name: str) -> str | None:
    """Return the usual measure that a name stands for, as Sd and "Flange thickness (Sd)" do for one."""
    words = words_of(name)
    found = found_in(words, "measures")
    meanings = {meanings[0] for *_, meanings in found}
    whole = sum(end - start for start, end, _ in found) == len(words)
    return meanings.pop() if whole and len(meanings) == 1 else meaning_of(name, "measured_parts")


def hinted_measure(name: str) -> str | None:
    """Return the usual measure that the name ends in, as "Disc thickness" ends in a thickness."""
    return next((meanings[0] for *_, meanings in reversed(found_in(words_of(name), "measures"))), None)


def named_measure(text: str) -> str | None:
    """Return the one particular measure that a sentence names in full, as "Gauge the flange height" does."""
    found = [(end - start, own[0]) for start, end, own in found_in(words_of(text), "measures")]
    names = {name for words, name in found if words > 1 or name in ("diameter", "qr")}
    return names.pop().capitalize() if len(names) == len({name for _, name in found}) == 1 else None


def same_measure(name: str) -> str:
    """Return what all the names of one measure have in common."""
    return usual_measure(name) or key_of(name.replace("_", " "))


def measure_called(wanted: str, names: Iterable[str]) -> str | None:
    """Return the one of `names` that is meant, with or without its unit and by any of its usual names."""
    keys = {same_measure(wanted), same_measure(without_unit(wanted)[0])}
    return next((name for name in names if same_measure(name) in keys), None)


def falls(name: str) -> bool | None:
    """Tell whether a measure of this name usually falls as the part wears, where the name shows it."""
    usual = usual_measure(name) or hinted_measure(name)
    return None if usual is None else usual not in _RISING


def side_of(text: str) -> str:
    return meaning_of(text, "measurement_sides") or text


def axle_of(position: str) -> str:
    """Return a wheel's position without its side: 2L, L2 and "Axle 2 left" are all on axle 2."""
    words = without(words_of(position), "position_words")
    return " ".join(word for word in words if not meaning_of(word, "measurement_sides"))


def joined_position(parts: list[str]) -> str:
    """Return the parts of a position as one: 1 and L are 1L, and 1, 2 and L are 1-2L."""
    text = ""
    for part in filter(None, parts):
        text += ("" if not text or part in ("L", "R") else "-" if len(part) < 3 else " ") + part
    return text


def without_unit(header: str) -> tuple[str, str]:
    """Return a header without its unit, and the unit."""
    found = _UNIT.search(header)
    if not found or not (rest := _tidy(f"{header[: found.start()]} {header[found.end() :]}")):
        return header.strip(), ""
    unit = (found[1] or found[2]).lower()
    return without_unit(rest)[0], {"pct": "%", "inch": "in", "inches": "in", "um": "µm"}.get(unit, unit)


@dataclass(frozen=True)
class Heading:
    """A header over values. `whole` is its measure where `position` turns out to be a part of the name.

    `bound` says that the column holds a limit of the measure. `stated` is a limit written in the header itself.
    """

    measure: str
    whole: str
    unit: str
    position: str
    stage: str
    bound: str
    stated: tuple[str, float] | None


@lru_cache(maxsize=5_000)
def heading_of(header: str) -> Heading:
    stated = None
    header = header.replace("．", ".")
    if limit := _STATED_LIMIT.search(header):
        bound = _BOUND_SIGNS.get(limit[1]) or meaning_of(limit[1], "measurement_bounds") or "limit"
        stated, header = (bound, float(limit[2].replace(",", "."))), header.replace(limit[0], " ")
    text, unit = without_unit(header)
    text, stage = _without_words(text, "measurement_stages")
    whole, bound = _without_words(text, "measurement_bounds")
    position: list[str] = []

    def taken(token: re.Match[str]) -> str:
        word, meaning = (
            token[0],
            meaning_of(token[0], "position_words") or meaning_of(token[0], "measurement_headers"),
        )
        if word.isdigit() or meaning == "inner" or side_of(word) in ("L", "R"):
            position.append(side_of(word))
        elif meaning != "place":
            return word
        return ""

    measure = _tidy(_TOKEN.sub(taken, whole))
    position.sort(key=lambda part: part in ("L", "R"))
    return Heading(
        measure if position else whole, whole, unit, joined_position(position), stage, bound, stated
    )


def _without_words(text: str, section: str) -> tuple[str, str]:
    """Return `text` without its first entry of a section, and that entry's meaning."""
    tokens = list(_TOKEN.finditer(text))
    found = found_in(tuple("".join(words_of(token[0])) for token in tokens), section)
    if not found:
        return text, ""
    start, end, meanings = found[0]
    return _tidy(f"{text[: tokens[start].start()]} {text[tokens[end - 1].end() :]}"), meanings[0]


def _tidy(text: str) -> str:
    return " ".join(re.sub(r"\(\s*\)|\[\s*\]", " ", text).split()).strip(" _,-:/.")


@lru_cache(maxsize=5_000)
def roles_of(header: str) -> dict[str, float]:
    """Return how surely a header names each role. "wide" marks the column of one measure."""
    words, bare = words_of(header), without_unit(header)[0]
    scores = named_outright(bare, "measurement_maybe", MAYBE)
    for *_, roles in found_in(words, "measurement_maybe", "age"):
        scores |= dict.fromkeys(roles, MAYBE - 1)
    for section in ("roles", "measurement_roles"):
        named = {role: PART_OF for *_, roles in found_in(words, section) for role in roles}
        named |= named_outright(bare, section)
        scores |= {
            role: max(score, scores.get(role, 0))
            for role, score in named.items()
            if section != "roles" or role in _SHARED_ROLES
        }
    if measure_of(header).unit in ("km", "mile"):
        since = any(end - start > 1 for start, end, _ in found_in(words, "measurement_roles", "age"))
        role = "age" if since or "age" in words else "odometer"
        scores.pop("odometer" if role == "age" else "age", None)
        scores[role] = max(scores.get(role, 0), PART_OF if bare_words(words) else NAMED - 1)
    scores |= named_outright(bare, "measurement_bounds")
    heading = heading_of(header)
    thickness = (heading.unit or heading.position) and usual_measure(heading.measure)
    if (
        thickness
        or hinted_measure(heading.measure)
        or (heading.unit and max(scores.values(), default=0) < NAMED - 1)
    ):
        return {"wide": NAMED if usual_measure(heading.measure) else PART_OF}
    if heading.position and not heading.measure and max(scores.values(), default=0) < NAMED - 1:
        return {"wide": MAYBE - 1}
    return scores
