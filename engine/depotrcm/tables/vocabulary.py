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
    known, found, start = entries(section), [], 0
    while start < len(words):
        for end in range(min(len(words), start + 7), start, -1):
            meanings = known.get("".join(words[start:end]), ())
            if meanings and (only is None or only in meanings):
                found.append((start, end, meanings))
                start = end - 1
                break
        start += 1
    return found


def without(words: Words, section: str, only: str | None = None) -> Words:
    gone = {place for start, end, _ in found_in(words, section, only) for place in range(start, end)}
    return tuple(word for place, word in enumerate(words) if place not in gone)


def is_total(text: str) -> bool:
    """Tell whether a cell labels a total: "Total", "Total 2021" and "Total for March", but not "Total loss"."""
    if not _LETTER.search(text):
        return False
    words = words_of(text)
    found = found_in(words[:8], "rows")
    if not found or len(words) > 8:
        return False
    rest = [word for word in without(without(words, "rows"), "units") if not word.isdigit()]
    links = {"for", "of", "za", "fur", "w", "rows", "faults", "failures", "events", "records", "poruch"}
    return not rest or rest[0] in links or all(meaning_of(word, "months") for word in rest)
