"""What the words in a status or an event column mean."""

from collections import Counter
from collections.abc import Mapping
from functools import lru_cache

from depotrcm.records.faults.clues import order_type
from depotrcm.records.faults.columns.headers import is_censoring, roles_of
from depotrcm.records.faults.options import MEANINGS
from depotrcm.tables import MAYBE, Meanings, found_in, key_of, meaning_of, mentions, without, words_of

_OPPOSITES = {
    "planned": "failure",
    "failure": "sound",
    "wear": "sound",
    "replace": "repair",
    "repair": "unknown",
}


@lru_cache(maxsize=5_000)
def event_meaning(text: str) -> str | None:
    """Return failure, replacement, inspection, repair or end, or `replace` for one that does not say why."""
    if text.isdigit():
        return None
    said = _said(text)
    if "wear" in said and ("inspection" not in said or "replace" in said):
        said.add("failure")
    if {"failure", "planned"} <= said:
        return None
    if "failure" in said:
        if "replace" in said:
            return "failure"
        # "Fault not confirmed" and "Defect found at inspection" do not say that a part was changed.
        return "repair" if "repair" in said else None if said & {"not", "inspection"} else "failure"
    if "replace" in said and said & {"planned", "sound"}:
        return "replacement"
    if "planned" in said and not said & {"inspection", "repair"}:
        # Planned maintenance or planned grinding may or may not renew the part.
        return None if said & {"overhaul", "unknown"} else "replacement"
    if {"replace", "repair"} <= said:
        return None
    if said == {"fitting"}:
        return "replacement"
    plain = next((meaning for meaning in ("replace", "repair", "inspection", "end") if meaning in said), None)
    return plain or ("inspection" if "sound" in said else None)


def _said(text: str) -> set[str]:
    """Return the meanings of an entry's words. A word such as "not" or "kein" turns the one that follows it."""
    words = words_of(text)
    said, negated = set[str](), -1
    for start, end, (meaning, *_) in found_in(words, "events"):
        word = "".join(words[start:end])
        if len(words) > 1 and len(word) == 1 and word.isascii():
            continue
        if start == negated and meaning in _OPPOSITES:
            said.discard("not")
            meaning = _OPPOSITES[meaning]
        said.add(meaning)
        negated = end if meaning == "not" else -1
    unknown = any(len(word) > 2 or not word.isascii() for word in without(words, "events"))
    return said | {"unknown"} if unknown else said


@lru_cache(maxsize=5_000)
def status_meaning(text: str, censoring: bool = False) -> str | None:
    """Return failure, suspension, left or interval. Under a `censoring` header, yes means a suspension."""
    meaning = None if text.startswith("-") else meaning_of(key_of(text), "statuses")
    if meaning in ("yes", "no"):
        return "failure" if (meaning == "yes") != censoring else "suspension"
    if meaning or {"not", "no", "non"} & {*words_of(text)}:
        return meaning
    return {"failure": "failure", "replacement": "suspension", "end": "suspension"}.get(
        event_meaning(text) or ""
    )


def recurrent_meaning(text: str, censoring: bool = False) -> str | None:
    event, status = event_meaning(text), status_meaning(text, censoring)
    if event in ("repair", "failure", "replace") or status == "failure":
        return "repair"
    # A planned replacement is a suspension of a life, but does not end a unit's observation.
    return (
        "end" if status == "suspension" and (event != "replacement" or meaning_of(text, "statuses")) else None
    )


_CHOSEN: Mapping[str, Mapping[str, str]] = {
    "event log": {"suspension": "replacement", "end": "inspection"},
    "recurrent table": {
        "failure": "repair",
        "replacement": "repair",
        "suspension": "end",
        "inspection": "ignore",
    },
    "life table": {
        "replacement": "suspension",
        "end": "suspension",
        "inspection": "suspension",
        "repair": "failure",
    },
}


def meanings_of(texts: Mapping[str, int], shape: str, header: str, chosen: Mapping[str, str]) -> Meanings:
    """Return the meaning of each word in a column, or None where it is unknown. The user's choice comes first.

    `texts` gives the number of rows with each word.
    """
    shape = shape if shape in _CHOSEN else "life table"
    censoring = is_censoring(header)
    if shape == "event log":
        found = _in_event_log({text: event_meaning(text) for text in texts}, texts)
        if roles_of(header).get("status", 0) > MAYBE:
            said = {text: status_meaning(text, censoring) or "" for text in texts}
            found = {
                text: found[text] or {"failure": "failure", "suspension": "replacement"}.get(said[text])
                for text in texts
            }
    else:
        read = status_meaning if shape == "life table" else recurrent_meaning
        found = {text: read(text, censoring) for text in texts}
        if {key_of(text) for text in texts} == {"", "x"}:
            found[""] = read("no", censoring)
        if {key_of(text) for text in texts} - {""} == {"1", "2"}:
            found = dict.fromkeys(found)  # Some programs write 1 for a suspension and 2 for a failure.
    own = {key_of(word): _CHOSEN[shape].get(meaning, meaning) for word, meaning in chosen.items()}
    return {text: own.get(key_of(text), meaning) for text, meaning in found.items()}


def _in_event_log(found: Meanings, rows: Mapping[str, int]) -> Meanings:
    """A bare "Replacement" is whichever of failure and planned replacement has no word of its own."""
    totals: Counter[str | None] = Counter()
    for text, meaning in found.items():
        totals[meaning] += rows[text]
    missing = [meaning for meaning in ("failure", "replacement") if not totals[meaning]]
    # A word that hardly any row uses is not how the depot writes its failures.
    bare = missing[0] if len(missing) == 1 and not 0 < totals["failure"] < totals["replace"] / 20 else None
    return {
        text: bare if meaning == "replace" else None if meaning == "end" else meaning
        for text, meaning in found.items()
    }


def likely_meaning(word: str, shape: str | None, header: str) -> str | None:
    """Return the meaning to propose for a word, which the user must then confirm. It is bolder than the reader."""
    is_log = shape in (None, "event log")
    if not is_log and shape != "recurrent table" and roles_of(header).get("mode", 0) > MAYBE:
        return status_meaning(word) or ("failure" if word else "suspension")  # A column of causes.
    said = order_type(word) or event_meaning(word) or status_meaning(word, is_censoring(header))
    if said is None and mentions(word, "likely_words", "failure"):
        said = "failure"
    elif said is None and mentions(word, "likely_words", "planned"):
        said = "inspection"
    if said not in MEANINGS:
        return None
    if is_log and said == "suspension":
        return "inspection"  # "OK" does not say that a part was renewed.
    return _CHOSEN.get(shape or "event log", _CHOSEN["life table"]).get(said, said)
