"""A column of cells to numbers. The decimal mark is decided for the whole column, or asked."""

import math
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from typing import Literal

import numpy as np

from depotrcm.base.arrays import Floats, Places
from depotrcm.base.figures import counted
from depotrcm.base.units import Unit, convertible, factor, is_distance, plural
from depotrcm.tables.headers import Measure, unit_named
from depotrcm.tables.names import text_of
from depotrcm.tables.options import Question
from depotrcm.tables.sheets import Cells, Kind
from depotrcm.tables.vocabulary import meaning_of

_NUMBER = re.compile(
    r"([-+(]?)\s*[$€£¥]?\s*([.,]?\d[\d.,' ’]*?)(e[-+]?\d+)?([-)]?)\s*([^\d\s()+>-][^\d]*|,-)?", re.I
)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::[0-5]\d)?")
# Inches are divided by halving. Any other pair of numbers, such as 3/2024 or 10/12, may be a date or a position.
_FRACTION = re.compile(r"(?:(\d{1,3})[ -])?(\d{1,2}) ?[/⁄] ?(2|4|8|16|32|64) ?(?:\"|′′|in\.?)?")
_FRACTION_SIGN = re.compile(r"(?<=\d)[¼-¾⅐-⅞]")
_SPACED = re.compile(r"\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?")
_MONEY = frozenset(
    {"$", "€", "£", "¥", "kč", "czk", "zł", "pln", "eur", "usd", "gbp", "元", ",-", "ks", "pcs", "szt", "x"}
)
_OTHER = {".": ",", ",": "."}
_NAMES = {".": "point", ",": "comma"}
_LARGEST = 1e15
_LONGEST_TEXT = 60


@dataclass(frozen=True)
class NumberStyle:
    """`kind` says what the column holds; an `optional` one is never worth a question."""

    place: str
    decimal: Literal["point", "comma"] | None = None
    separator: str | None = None
    kind: Literal["odometer", "age", "optional"] = "age"


@dataclass(frozen=True, eq=False)
class Numbers:
    """`values` is NaN where a cell holds no number."""

    values: Floats
    unit: Unit | None
    warning: str = ""


def _split(text: str) -> tuple[str, float, Measure | None] | None:
    """Return the digits and marks of a number, what its sign and exponent multiply it by, and its unit."""
    if text.isascii() and text.isdigit():
        return text, 1.0, None
    spaced = _FRACTION_SIGN.sub(r" \g<0>", text_of(text))  # Else 1½ would become 11/2.
    text = unicodedata.normalize("NFKC", spaced).replace("−", "-")
    if clock := _CLOCK.fullmatch(text):
        return str(int(clock[1][:9]) * 60 + int(clock[2])), 1 / 60, Measure("hour")
    if fraction := _FRACTION.fullmatch(text):
        whole, above, below = (int(digits or 0) for digits in fraction.groups())
        return str(whole * below + above), 1 / below, None
    if not (found := _NUMBER.fullmatch(text)):
        return None
    before, digits, exponent, after, suffix = found.groups("")
    digits, unit = digits.strip(), meaning_of(suffix, "units")
    if re.search("[ '’]", digits) and not _SPACED.fullmatch(digits):
        return None
    if suffix and not unit and suffix.casefold().rstrip(".") not in _MONEY:
        return None
    sign = -1 if before in ("-", "(") or after == "-" else 1
    return digits, sign * float(f"1{exponent}"), unit_named(unit) if unit else None


def looks_like_number(text: str) -> bool:
    if len(text) > _LONGEST_TEXT:
        return False
    return _split(text) is not None and not re.fullmatch(r"\d{1,2}\. ?\d{1,2}\. ?\d{2,4}\.?", text.strip())


def _value(digits: str, mark: str) -> float:
    if not digits.isdigit():
        whole, _, fraction = re.sub("[ '’]", "", digits).partition(mark)
        if _OTHER[mark] in whole and not re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", whole):
            return math.nan
        digits = f"{whole.replace(_OTHER[mark], '')}.{fraction}"
    try:
        return float(digits)
    except ValueError:
        return math.nan


def _own_mark(digits: str) -> str | None:
    """Return the decimal mark that a number shows by itself, if it does."""
    if digits.isdigit() or _EITHER.fullmatch(digits):
        return None
    fits = [mark for mark in ".," if not math.isnan(_value(digits, mark))]
    return fits[0] if len(fits) == 1 else "." if "." in digits and fits else None


def read_numbers(cells: Cells, style: NumberStyle, header: Measure = Measure()) -> Numbers:  # noqa: B008 (frozen)
    """Return a column's numbers, in the unit that its header or else most of its cells state."""
    values = np.where(cells.kinds == Kind.NUMBER, cells.values, np.nan)
    where, codes, texts = cells.distinct()
    parts = [_split(str(text)) for text in texts]
    units = Counter(part[2].unit for part in parts if part and part[2])
    timed = cells.kinds == Kind.HOURS
    unit = header.unit or next((unit for unit, _ in units.most_common(1)), "hour" if timed.any() else None)
    mark, warning = _mark([part[0] for part in parts if part], values, style, unit)

    def number(part: tuple[str, float, Measure | None] | None) -> float:
        if part is None:
            return math.nan
        digits, multiplier, own = part
        chosen = mark if style.decimal else _own_mark(digits) or mark or ("," if "." in digits else ".")
        value = _value(digits, chosen) * multiplier
        if own is None:
            return value * header.factor
        return value * own.factor * factor(own.unit, unit) if convertible(own.unit, unit) else math.nan

    with np.errstate(over="ignore"):
        values *= header.factor
    values[where] = np.array([number(part) for part in parts], dtype=float)[codes]
    if convertible("hour", unit):
        values[timed] = cells.values[timed] * factor("hour", unit)
    values[np.abs(values) > _LARGEST] = np.nan
    return Numbers(values, unit, warning)


def _mark(texts: list[str], stored: Floats, style: NumberStyle, unit: Unit | None) -> tuple[str, str]:
    """Return the decimal mark of numbers such as 129,316, or none where they are thousands, and any warning."""
    if style.decimal:
        return "." if style.decimal == "point" else ",", ""
    marked = [text for text in texts if not text.isdigit()]
    if not (doubtful := [text for text in marked if _EITHER.fullmatch(text)]):
        return ".", ""
    shown = set(filter(None, map(_own_mark, marked)))
    if len(shown) == 1:
        return shown.pop(), ""
    if style.kind == "odometer":
        return "", ""
    example, mark = doubtful[0], doubtful[0][-4]
    said = f"{style.place}: the {_NAMES[mark]} in {example} is taken"
    if not shown and all(text[-4] == mark for text in doubtful):
        if mark == "." and style.separator == ",":
            return mark, ""
        if (thousands := _sized_like_thousands(doubtful, texts, stored)) is not None:
            return "" if thousands else mark, ""
        if mark == "," and (style.separator == "," or is_distance(unit)):
            return "", f"{said} to group thousands (--decimal)."
        if mark == "." and style.separator != ";" and not is_distance(unit):
            return mark, f"{said} as a decimal mark (--decimal)."
    if style.kind == "optional":
        return mark, f"{said} as a decimal mark (--decimal)."
    raise Question(
        f"{style.place}: is the {_NAMES[mark]} in {example} a decimal mark, or does it group thousands?",
        "--decimal point or --decimal comma",
        {
            f"Thousands ({example.replace(mark, '')})": {"decimal": _NAMES[_OTHER[mark]]},
            f"A decimal mark (about {round(_value(example, mark))})": {"decimal": _NAMES[mark]},
        },
    )


def _sized_like_thousands(doubtful: list[str], texts: list[str], stored: Floats) -> bool | None:
    """Tell which reading of the doubtful numbers is of the same size as the column's others, if either is."""
    others = np.append(stored, [_value(text, ".") for text in texts if "." not in text and "," not in text])
    if not (others := others[others > 0]).size:
        return None
    # The others lie at 0 on this scale if they are like the decimals, and at 3 if they are like the thousands.
    size = math.log10(np.median(others) / np.median([_value(text, text[-4]) for text in doubtful]))
    return True if size > 1.5 else False if size < 0.7 else None


def in_stated_units(read: Numbers, codes: Places, texts: list[str], header: str) -> Numbers:
    """Return the numbers in their commonest unit, where each row's is one of `texts`."""
    stated = [unit_named(name) if (name := meaning_of(text, "units")) else Measure() for text in texts]
    counts = {code: n for code, n in enumerate(np.bincount(codes).tolist()) if n and stated[code].unit}
    if not counts or np.isnan(read.values).all():
        return Numbers(read.values, read.unit)
    unit = stated[max(counts, key=lambda code: counts[code])].unit
    alone = len({stated[code] for code in counts}) == 1

    def scale(own: Measure, text: str) -> float:
        if own.unit and convertible(own.unit, unit):
            return own.factor * factor(own.unit, unit)
        return 1.0 if alone and not text else math.nan

    scales = np.array(list(map(scale, stated, texts)))[codes]
    other = int((np.isnan(scales) & ~np.isnan(read.values)).sum())
    warning = (
        f"{header}: the unit in {counted(other, 'row')} cannot be converted to {plural(unit)}, so those numbers "
        "are not used. Read each unit by itself (--only HEADER=VALUE)."
    )
    return Numbers(read.values * scales, unit, warning * bool(other))
