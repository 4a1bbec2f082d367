"""Names as they are typed: what makes two spellings one name, and which names are merely alike."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f\xad\u200b-\u200f\u2060\ufeff]")
_WHOLE = re.compile(r"0*(\d+?)(?:\.0+)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,]\d{3})+")
_TYPOGRAPHY = str.maketrans("‐‑–—−’‘", "-----''")
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "đ": "d"})
_PLACEHOLDERS = frozenset(
    {"", "-", "--", "---", "?", "??", "n/a", "na", "nan", "null", "none", "/", "#", "k.a"}
)
_MOST_COMPARED = 400


def text_of(cell: object) -> str:
    """Return a cell as tidy text, so that 7001.0 and " 7001" are both "7001"."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, date):
        return str(cell)
    text = str(cell)
    if not (text.isascii() and text.isprintable()):
        text = _INVISIBLE.sub("", unicodedata.normalize("NFC", text))
    return " ".join(text.split())


def key_of(name: str) -> str:
    """Return what two spellings of one name have in common: neither case nor spacing counts."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name).translate(_TYPOGRAPHY)
    key = "".join(name.casefold().split()).rstrip(".")
    if _GROUPED.fullmatch(key):
        return re.sub("[.,]", "", key)
    return whole[1] if (whole := _WHOLE.fullmatch(key)) else key


def is_placeholder(text: str) -> bool:
    """Tell whether a text only says that there is nothing to say, as a dash or n/a does."""
    return len(text) < 8 and key_of(text) in _PLACEHOLDERS


def plain(text: str) -> str:
    """Return `text` in lower case and without accents. Full-width digits and marks become the usual ones."""
    if text.isascii():
        return text.lower()
    parts = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN_LETTERS))
    return "".join(letter for letter in parts if not unicodedata.combining(letter))


def natural_order(name: str) -> list[tuple[int, str]]:
    """Return a sort key that puts tram 9 before tram 10."""
    return [(int(digits or -1), text) for digits, text in re.findall(r"(\d{1,18})|(\D+)", name.casefold())]


@dataclass(frozen=True, eq=False)
class Names:
    """A column of names, each as a place in `labels`. Place 0 is no name."""

    codes: NDArray[np.intp]
    labels: Sequence[str]

    @classmethod
    def of(
        cls,
        codes: NDArray[np.intp],
        texts: Sequence[str],
        known: Iterable[str] = (),
        merges: Mapping[str, str] | None = None,
    ) -> "Names":
        """Return the names in their `known` spelling, or else in their commonest, after the user's `merges`."""
        into = {key_of(wrong): right for wrong, right in (merges or {}).items()}
        uses: Counter[str] = Counter()
        for text, count in zip(texts, np.bincount(codes, minlength=len(texts)).tolist(), strict=True):
            uses[text] += count
        spelling = {key_of(name): name for name in (*into.values(), *known)}
        named = {}
        for text in sorted(uses, key=lambda text: (-uses[text], text.isupper(), text)):
            name = _merged(text, into) if uses[text] and not is_placeholder(text) else ""
            named[text] = name and spelling.setdefault(key_of(name), name)
        labels = ["", *sorted(set(named.values()) - {""}, key=lambda name: (natural_order(name), name))]
        place = {label: index for index, label in enumerate(labels)}
        return cls(np.array([place[named[text]] for text in texts], dtype=np.intp)[codes], labels)

    @classmethod
    def blank(cls, length: int) -> "Names":
        return cls(np.zeros(length, np.intp), [""])

    def take(self, places: NDArray[np.intp]) -> "Names":
        """Return the names at `places`, where -1 gives no name."""
        return Names(np.append(self.codes, 0)[places], self.labels)

    def counts(self, marked: NDArray[np.bool_]) -> dict[str, int]:
        """Return the number of marked rows with each name that they have."""
        counts = np.bincount(self.codes[marked], minlength=len(self.labels)).tolist()
        return {label: count for label, count in zip(self.labels, counts, strict=True) if label and count}

    def __getitem__(self, place: int) -> str:
        return self.labels[int(self.codes[place])]

    def spelt(self, places: NDArray[np.intp] | NDArray[np.bool_]) -> NDArray[np.object_]:
        return np.array(self.labels, dtype=object)[self.codes[places]]

    def series(self, places: NDArray[np.intp] | NDArray[np.bool_]) -> "pd.Series[str]":
        return pd.Series(pd.array(list(self.labels), dtype="str").take(self.codes[places]))

    def among(self, names: Iterable[str]) -> NDArray[np.intp]:
        """Return the place of each row's name in `names`, or -1."""
        place = {key_of(name): index for index, name in enumerate(names)}
        return np.array([place.get(key_of(label), -1) for label in self.labels], dtype=np.intp)[self.codes]


def _merged(name: str, into: Mapping[str, str]) -> str:
    for _ in into:
        if key_of(name) not in into:
            break
        name = into[key_of(name)]
    return name


@dataclass(frozen=True)
class NearMatch:
    """A name in `rows` rows that may be another spelling of `like`."""

    role: str
    name: str
    like: str
    rows: int


def near_matches(role: str, rows: Mapping[str, int], known: Iterable[str] = ()) -> list[NearMatch]:
    """Return the names that resemble a known or a commoner one. Pump 1 and Pump 2 are not alike."""
    fixed = list(known)
    ranked = [*fixed, *sorted(rows.keys() - {*fixed, ""}, key=lambda name: (-rows[name], name))]
    earlier: dict[str, dict[str, str]] = {}
    found = []
    for place, name in enumerate(ranked[: len(fixed) + _MOST_COMPARED]):
        key = " ".join(sorted(re.findall(r"[^\W_]+", plain(name))))
        marks = " ".join(re.findall(r"\d+|\b(?:[a-z]|[lr]h|left|right|front|rear|inner|outer)\b", key))
        rivals = earlier.setdefault(marks, {})
        similar = [rival for rival in rivals if abs(len(rival) - len(key)) <= 3]
        if place >= len(fixed) and (close := difflib.get_close_matches(key, similar, 1, 0.8)):
            found.append(NearMatch(role, name, rivals[close[0]], rows[name]))
        else:
            rivals[key] = name
    return found
