"""The synonym list, and how a text is compared with it."""

import re
import tomllib
from functools import cache, lru_cache

import depotrcm_resources
from depotrcm.tables.names import plain

Words = tuple[str, ...]
_WORD = re.compile(r"[\u3400-\u9fff]|[^\W\d_\u3400-\u9fff]+|\d+")
_LETTER = re.compile(r"[^\W\d_]")
_LONGEST_TEXT = 120
_MOST_WORDS = 7
_INSIDE = 5
_MOST_WORDS_IN_A_TOTAL = 12


@lru_cache(maxsize=20_000)
def words_of(text: str) -> Words:
    """Return the plain words of a text. FaultDate has two, and each Chinese character is one."""
    return tuple(_WORD.findall(plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:_LONGEST_TEXT]))))


@cache
def _listed() -> dict[str, dict[str, str]]:
    files = [
        *sorted(depotrcm_resources.path("synonyms").glob("*.toml")),
        depotrcm_resources.path("measures.toml"),
    ]
    return {name: part for file in files for name, part in tomllib.loads(file.read_text("utf-8")).items()}


@cache
def phrases(section: str, meaning: str) -> frozenset[str]:
    """Return the entries for one meaning, each with its words run together."""
    return frozenset("".join(words_of(entry)) for entry in _listed()[section].get(meaning, "").split(",")) - {
        ""
    }


@cache
def entries(section: str) -> dict[str, tuple[str, ...]]:
    """Return the meanings of each entry of a section."""
    found: dict[str, tuple[str, ...]] = {}
    for meaning in _listed()[section]:
        for phrase in phrases(section, meaning):
            found[phrase] = (*found.get(phrase, ()), meaning)
    return found


def meaning_of(text: str, section: str) -> str | None:
    """Return what the whole of `text` means in a section of the list."""
    return entries(section).get("".join(words_of(text)), (None,))[0]


def found_in(words: Words, section: str, only: str | None = None) -> list[tuple[int, int, tuple[str, ...]]]:
    """Return the start, end and meanings of each entry among `words`, taking the longest at each place."""
    known, beginnings = entries(section), _beginnings(section)
    found = []
    start = 0
    while start < len(words):
        longest = None
        run = ""
        for end in range(start + 1, min(len(words), start + _MOST_WORDS) + 1):
            run += words[end - 1]
            if run not in beginnings:
                break
            if (meanings := known.get(run)) and (only is None or only in meanings):
                longest = (start, end, meanings)
        if longest:
            found.append(longest)
        start = longest[1] if longest else start + 1
    return found


@cache
def _beginnings(section: str) -> frozenset[str]:
    return frozenset(entry[:length] for entry in entries(section) for length in range(1, len(entry) + 1))


@lru_cache(maxsize=20_000)
def mentions(text: str, section: str, meaning: str) -> bool:
    """Tell whether a text has an entry for a meaning. A long one, or one in another script, counts inside a word."""
    words = words_of(text)
    if found_in(words, section, meaning):
        return True
    joined = "".join(words)
    inside = (entry for entry in phrases(section, meaning) if len(entry) >= _INSIDE or not entry.isascii())
    return any(entry in joined for entry in inside)


def without(words: Words, section: str, only: str | None = None) -> Words:
    gone = {place for start, end, _ in found_in(words, section, only) for place in range(start, end)}
    return tuple(word for place, word in enumerate(words) if place not in gone)


def is_total(text: str) -> bool:
    """Tell whether a cell labels a total: "Total", "Total 2021" and "Total for March", but not "Total loss"."""
    if text.count(" ") > _MOST_WORDS_IN_A_TOTAL or not _LETTER.search(text):
        return False
    words = words_of(text)
    found = found_in(words[:8], "rows")
    if not found or len(words) > 8:
        return False
    rest = [word for word in without(without(words, "rows"), "units") if not word.isdigit()]
    links = {"for", "of", "za", "fur", "w", "rows", "faults", "failures", "events", "records", "poruch"}
    return not rest or rest[0] in links or all(meaning_of(word, "months") for word in rest)
