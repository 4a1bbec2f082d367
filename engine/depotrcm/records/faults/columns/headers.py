"""The roles that a header suggests in a fault book."""

from collections.abc import Collection, Mapping
from functools import cache, lru_cache
from itertools import pairwise

from depotrcm.base.units import is_distance
from depotrcm.tables import (
    HINT,
    MAYBE,
    NAMED,
    PART_OF,
    SHORTENED,
    Words,
    bare_words,
    entries,
    found_in,
    meaning_of,
    measure_of,
    named_outright,
    without,
    words_of,
)

# Where a header holds several roles' words, as "Vehicle mileage" does, these say what the column is.
_HEADS = ("per_vehicle", "start_odometer", "cost", "downtime", "description", "mode", "position", "entry", "from",
          "to", "life", "odometer", "age", "count", "component", "status", "event", "asset")  # fmt: skip
# A longer text is a sentence, in which a role's word stands only by chance.
_MOST_WORDS = 12
_LINKS = frozenset({"on", "in", "of", "per", "with", "has", "by", "for", "at"})
_DATES = ("commissioned", "withdrawn", "read_on", "date")
_WHOLE_ONLY = frozenset({"od", "do", "to", "from", "left", "right", "von", "bis", "tw", "fz", "observed"})


def is_censoring(header: str) -> bool:
    """Tell whether yes, in a column under this header, means that the part has not failed."""
    words = words_of(header)
    for first, then in pairwise(words):
        # A key in the header, such as "Status (1 = failed, 0 = censored)", settles it.
        if first in ("0", "1") and (meaning := meaning_of(then, "statuses")) in ("failure", "suspension"):
            return (first == "1") == (meaning == "suspension")
    negated = {"not", "non"} & {*without(words, "headers", "censored")}
    return bool(found_in(words, "headers", "censored")) and not negated


def whole_header_roles(header: str) -> set[str]:
    """Return the roles for which the header as a whole is a known one, but for a unit and "no."."""
    named = {*named_outright(header, "roles"), *named_outright(header, "maybe")}
    words = words_of(header)
    if words and not bare_words(words):
        named |= roles_of(header).keys()  # It is a unit alone, such as "km".
    if rest := " ".join(word for word in words if word not in ("date", "datum")):
        named |= named_outright(rest, "roles").keys() & {*_DATES}  # As in "Commissioning date".
    return named | {role for role, score in roles_of(header).items() if score >= NAMED - 1}


@lru_cache(maxsize=20_000)
def roles_of(header: str) -> Mapping[str, float]:
    """Return each role that a header could name, with how surely it does."""
    words = words_of(header)
    bare = bare_words(words)
    unnumbered = without(bare, "headers", "number")
    scores = named_outright(header, "maybe", MAYBE) | named_outright(header, "roles")

    def offer(roles: tuple[str, ...], score: float) -> None:
        for role in roles:
            scores[role] = max(scores.get(role, 0.0), score)

    if found_in(words, "headers", "censored"):
        offer(("status",), NAMED if not without(bare, "headers", "censored") else PART_OF)
    if words and not bare and found_in(words, "units"):
        offer(("life", "age"), MAYBE)
        offer(("odometer",) if measure_of(header).unit in ("km", "mile", "cycle") else (), PART_OF)
    is_foreign = len(words) > _MOST_WORDS or found_in(words, "headers", "foreign")
    if max(scores.values(), default=0) < NAMED - 1 and not is_foreign:
        for role, score in _parts(words, unnumbered).items():
            offer((role,), score)
        if measure_of(header).unit and not scores and not (len(words[-1]) == 1 and header[-1].isupper()):
            offer(("life", "odometer") if measure_of(header).unit in ("km", "mile") else ("life",), HINT)
    return _ranked(scores, header, bare, unnumbered)


def _ranked(scores: dict[str, float], header: str, bare: Words, unnumbered: Words) -> dict[str, float]:
    if scores.get("asset", 0) >= NAMED - 1 and is_distance(measure_of(header).unit):
        return {"odometer": NAMED - 1}  # "Vehicle km" is how far it has run.
    if scores.get("date") == NAMED and len(bare) > 1:
        scores["date"] += 0.5  # "Fault date" is preferred to a plain "Date".
    if "asset" in scores and unnumbered != bare:
        scores["asset"] += 0.7  # A vehicle's number is preferred to its name.
    if "component" in scores and unnumbered != bare:
        scores["component"] -= 3  # A part number names the part less well than anything else does.
    return scores


def _parts(words: Words, core: Words) -> dict[str, float]:
    """Return the roles that some of the words name, in full, abbreviated or as the end of a compound."""
    scores = {
        role: HINT for *_, roles in found_in(words, "maybe") for role in roles if role not in ("from", "to")
    }
    found = {
        role: PART_OF
        for start, end, roles in found_in(words, "roles")
        for role in roles
        if "".join(words[start:end]) not in _WHOLE_ONLY
        or (len(words) <= 3 and role in ("from", "to") and end in (1, len(words)))
    }
    unknown = {
        word: _spelt_out(word)
        for word in core
        if word not in entries("roles") and word not in entries("maybe")
    }
    # Beside a word that means nothing here, a short word is more likely itself than an abbreviation.
    understood = all(roles or len(word) < 3 for word, roles in unknown.items())
    for word, spelt in unknown.items():
        found = dict.fromkeys(spelt if understood or len(word) > 5 else (), SHORTENED) | found
    head = next((role for role in _HEADS if role in found), None)
    dated = next((role for role in _DATES if role in found), None)
    if head and (len(core) > 1 or len(found) == 1):
        found = {role: score if role in (head, dated) else HINT / 2 for role, score in found.items()}
    if head == "asset" and ("type" in words or _is_about_something_else(words, unknown)):
        del found["asset"]
    if dated and dated != "date":
        found[dated] += 1
        scores.pop("date", None)
    return scores | found


def _is_about_something_else(words: Words, unknown: Mapping[str, Collection[str]]) -> bool:
    """Tell whether a strange word comes before a link, as in "riders on the tram". That word is the subject."""
    last_link = max((place for place, word in enumerate(words) if word in _LINKS), default=0)
    before = words[:last_link]
    named_before = any("asset" in roles for *_, roles in found_in(before, "roles"))
    return not named_before and any(
        len(word) > 3 and word in unknown and not unknown[word] for word in before
    )


@cache
def _long_entries() -> list[tuple[str, tuple[str, ...]]]:
    return [
        (entry, roles)
        for entry, roles in sorted(entries("roles").items())
        if len(entry) >= 4 and entry.isascii()
    ]


@lru_cache(maxsize=20_000)
def _spelt_out(word: str) -> set[str]:
    """Return the roles of the entries that a word is a compound of, or else of the shortest that it abbreviates."""
    if len(word) < 3 or not word.isalpha():
        return set()
    parts = {
        role
        for entry, roles in _long_entries()
        for role in roles
        if len(entry) >= 5
        and (word.endswith(entry) or (word.startswith(entry) and _is_ending(word[len(entry) :])))
    }
    consonants = not {*word[1:]} & {*"aeiouy"}
    longer = [
        (len(entry), roles)
        for entry, roles in _long_entries()
        if entry.startswith(word)
        or (consonants and len(entry) <= 10 and entry[0] == word[0] and _within(word, entry))
    ]
    return parts or set(min(longer, default=(0, ()))[1])


def _is_ending(rest: str) -> bool:
    return len(rest) <= 2 or rest.removeprefix("s") in ("datum", "name", "bezeichnung") or rest == "stand"


def _within(short: str, word: str) -> bool:
    letters = iter(word)
    return all(letter in letters for letter in short)
