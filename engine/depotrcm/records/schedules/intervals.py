"""Intervals as people write them: "Monthly", "3M", "twice a year", "5000 km / 6 months", or inside a sentence."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from depotrcm.base.units import factor
from depotrcm.tables import entries, found_in, plain

# A year counts as 365 days, so that "2 years" never runs past two calendar years.
_SIZES = {
    "km": ("km", 1.0), "mile": ("km", factor("mile", "km")), "hour": ("hours", 1.0), "day": ("days", 1.0),
    "week": ("days", 7.0), "month": ("days", 365 / 12), "quarter": ("days", 365 / 4), "year": ("days", 365.0),
}  # fmt: skip
_UNITS = {
    "quarter": "quarter", "quarters": "quarter", "mth": "month", "mths": "month", "mos": "month", "mon": "month",
    "mesic": "month", "tyden": "week", "woche": "week", "monat": "month", "tag": "day", "den": "day",
    "dy": "day", "fh": "hour",
    "night": "day", "meses": "month", "mois": "month", "dias": "day", "anos": "year", "horas": "hour",
}  # fmt: skip
_LETTERS = {"d": "day", "w": "week", "m": "month", "q": "quarter", "y": "year", "a": "year", "h": "hour"}
_CODES = {"sa": "6 months", "hy": "6 months", "bw": "2 weeks"}
_COUNTS = "one two three four five six seven eight nine ten eleven twelve".split()  # noqa: SIM905
_NUMBERS = {word: float(n) for n, word in enumerate(_COUNTS, 1)} | {"other": 2.0, "second": 2.0, "third": 3.0}
_SPELT = {
    "once": "1 x", "twice": "2 x", "thrice": "3 x", "1/2": "0.5", "1⁄2": "0.5", "1/4": "0.25", "+/-": "±",
    "tkm": "k km", "kkm": "k km", "万": " 万 ", "×": " x ",
}  # fmt: skip
_RESPELT = re.compile(
    r"\b(?:once|twice|thrice)\b|(?<![\d.,])1[/⁄][24](?![\d.,])|\+/-|(?<![a-z])[tk]km\b|[万×]"
)
_GROUPED = r"[1-9]\d{0,2}(?:[ ,.'’]\d{3})+(?:[.,]\d{1,2})?(?!\d)"
_EXPONENT = r"\d(?:[.,]\d+)?e[-+]\d\d?"
_TOKEN = re.compile(
    rf"{_EXPONENT}|{_GROUPED}|\d*[.,]?\d+(?=\D|$)|[\u3400-\u9fff]|[^\W\d_\u3400-\u9fff]+|[/±,;]|(?<=\d) ?[-–] ?(?=\d)"
)
_TWO_WAYS = ("biweekly", "bimonthly", "biannual", "biannually", "shift")
_LONGEST_HEADING = 100
_LONGEST_TEXT, _MOST_MONTHS = 2_000, 480


@dataclass(frozen=True)
class Every:
    """Whichever comes first. `hours` may be those of running, so they are kept apart from `days`."""

    km: float | None = None
    days: float | None = None
    hours: float | None = None

    @classmethod
    def of(cls, amount: float, unit: str) -> "Every":
        key, size = _SIZES[unit]
        return cls(**{key: amount * size})

    def __bool__(self) -> bool:
        return bool(self.km or self.days or self.hours)

    def times(self, multiple: float) -> "Every":
        return Every(*(limit and limit * multiple for limit in (self.km, self.days, self.hours)))


def earliest(intervals: Iterable[Every]) -> Every:
    limits = list(zip(*((every.km, every.days, every.hours) for every in intervals), strict=True))
    return Every(*(min(filter(None, own), default=None) for own in limits))


@dataclass(frozen=True)
class _Found:
    """An interval among the words. One that is `plain` needs no word beside it to be taken for one."""

    start: int
    end: int
    every: Every
    plain: bool


def is_word(word: str, meaning: str) -> bool:
    return meaning in entries("schedule_words").get(word, ())


def unit_of(word: str) -> str | None:
    """Return the unit of distance or time that one plain word names."""
    unit = _UNITS.get(word) or _LETTERS.get(word) or entries("units").get(word, ("",))[0]
    return unit if unit in _SIZES else None


@lru_cache(maxsize=5_000)
def read_interval(text: str) -> Every:
    """Return the interval in a cell that holds nothing else. It is empty where the cell gives none."""
    words = _words(_CODES.get(plain(text), text))
    if len(words) == 1 and (unit := unit_of(words[0])) and _SIZES[unit][0] == "days":
        return Every.of(1, unit)
    return earliest(found.every for found in _scan(words, letters=True))


def is_doubtful(text: str) -> bool:
    """Tell whether an interval can be read in two ways, or has a number that was not understood."""
    words = _words(text)
    read = {place for found in _scan(words, letters=True) for place in range(found.start, found.end)}
    unread = any(word[-1].isdigit() for place, word in enumerate(words) if place not in read)
    return unread or any(word in "".join(words) for word in _TWO_WAYS)


@lru_cache(maxsize=5_000)
def interval_heading(text: str) -> Every:
    """Return the interval of a heading that says little else: "Weekly checks", but not "Annual cost"."""
    if len(text) > _LONGEST_HEADING:
        return Every()
    words = _words(text)
    found = _scan(words, letters=True)
    read = {place for one in found for place in range(one.start, one.end)}
    rest = (word for place, word in enumerate(words) if place not in read and len(word) > 2)
    if all(any(is_word(word, meaning) for meaning in ("every", "visit", "before")) for word in rest):
        return earliest(one.every for one in found)
    return Every()


@lru_cache(maxsize=5_000)
def interval_in(sentence: str) -> Every:
    """Return the interval that a sentence states. "Run it for 2 hours" states none."""
    words = _words(sentence)
    stated: list[Every] = []
    for found in _scan(words, letters=False):
        before = words[found.start - 1] if found.start else ""
        after = words[found.end] if found.end < len(words) else ""
        if after == "/" and words[found.end + 1 : found.end + 2] in (("h",), ("hr",), ("hour",)):
            continue
        led = is_word(before, "every") or is_word(before, "before") or (before == "/" and bool(stated))
        if found.plain or led or is_word(after, "visit"):
            stated.append(found.every)
    return earliest(stated)


def statements(text: str) -> list[str]:
    """Return the sentences of a text, with one cut at its commas where its parts have intervals of their own."""
    found: list[str] = []
    for sentence in re.split(r"(?<=[a-z)]{2})\.\s*(?=[A-Z])|\s*[;•]\s*|(?<=service) (?=[A-Z][a-z])", text):
        parts = [""]
        for clause in re.split(r"(?<=,)(?!\d)", sentence):
            if interval_in(parts[-1]) and not clause.strip().startswith("or "):
                parts.append("")
            parts[-1] += clause
        if len(parts) > 1 and not interval_in(parts[-1]):
            parts[-2:] = ["".join(parts[-2:])]
        found += [part.strip(" ,.") for part in parts]
    return [part for part in found if part]


def amount_of(word: str) -> float | None:
    """Return a number as it is written in an interval, where nobody gives three decimals."""
    word = plain(word)
    if re.fullmatch(_GROUPED, word):
        parts = re.split(r"[.,](?=\d\d?$)", word[:30])
        return float(".".join(re.sub(r"\D", "", part) for part in parts))
    if re.fullmatch(_EXPONENT, word):
        return float(word.replace(",", "."))
    return (
        float(word.replace(",", ".")) if re.fullmatch(r"\d{0,15}[.,]?\d{1,17}", word) else _NUMBERS.get(word)
    )


def _words(text: str) -> tuple[str, ...]:
    spelt = _RESPELT.sub(lambda found: _SPELT[found[0]], plain(text[:_LONGEST_TEXT]))
    # A mark after a word ends it, and is no decimal point.
    spelt = re.sub(r"(?<=[^\d\s])([.,])(?=\d)", r"\1 ", spelt)
    return tuple(word.strip().replace("–", "-") for word in _TOKEN.findall(spelt))


def _scan(words: tuple[str, ...], letters: bool) -> list[_Found]:
    """Return each interval among `words`. With `letters`, 3M is three months."""
    periods = {}
    for start, end, (meaning, *_) in found_in(words, "schedule_periods"):
        amount, unit = meaning.split()
        periods[start] = _Found(start, end, Every.of(float(amount), unit), True)
    found: list[_Found] = []
    place = 0
    while place < len(words):
        one = _counted(words, place, periods, letters) or periods.get(place) or _each(words, place)
        if one is None:
            place += 1
            continue
        before = words[place - 1] if place else ""
        if found and found[-1].end == place and found[-1].every.days == 365 > (one.every.days or 365):
            found[-1] = _Found(found[-1].start, one.end, Every(days=365 + (one.every.days or 0)), False)
        elif one.every and before != "±" and not is_word(before, "first"):
            found.append(one)
        place = one.end
    return found


def _each(words: tuple[str, ...], place: int) -> _Found | None:
    """Read "every month"."""
    word = words[place + 1] if place + 1 < len(words) else ""
    unit = unit_of(word) if len(word) > 1 and is_word(words[place], "every") else None
    if unit is None or _SIZES[unit][0] == "km":
        return None
    # "40 km per hour" and "2 mm per year" are rates.
    rate = words[place] == "per" and place > 0
    return None if rate else _Found(place, place + 2, Every.of(1, unit), True)


def _counted(words: tuple[str, ...], start: int, periods: dict[int, _Found], letters: bool) -> _Found | None:
    """Read "6 months", "3-6 months", "5k km", "6 monthly" or "2 times a year"."""

    def word(place: int) -> str:
        return words[place] if place < len(words) else ""

    if (amount := amount_of(words[start])) is None:
        return None
    place, most = start + 1, amount
    if word(place) in ("-", "to", "or") and (other := amount_of(word(place + 1))):
        amount, most, place = min(amount, other), max(amount, other), place + 2
    if is_word(word(place), "thousand") or word(place) == "万":
        amount, place = amount * (1e4 if word(place) == "万" else 1e3), place + 1
    repeated = is_word(word(place), "times")
    place += repeated
    per = (word(place) == "/" or is_word(word(place), "per")) and bool(repeated or unit_of(word(place + 1)))
    if (repeated or (per and letters)) and most:
        place += per
        once = periods.get(place) or _counted((*words, ""), place, periods, letters)
        if not once and (unit := unit_of(word(place))):
            once = _Found(place, place + 1, Every.of(1, unit), True)
        return once and _Found(start, once.end, once.every.times(1 / most), True)
    while is_word(word(place), "running") and not unit_of(word(place)):
        place += 1
    if word(place).endswith("ly") and place in periods and (letters or start == 0 or amount > 1):
        return _Found(start, periods[place].end, periods[place].every.times(amount), True)
    unit = unit_of(word(place)) or _two_words(word(place) + word(place + 1))
    lone = word(place) in _LETTERS and word(place) != "h"
    if unit is None or (lone and not letters) or (lone and amount > _MOST_MONTHS and unit == "month"):
        return None
    return _Found(start, place + (1 if unit_of(word(place)) else 2), Every.of(amount, unit), False)


def _two_words(joined: str) -> str | None:
    return None if joined.isascii() else unit_of(joined)
