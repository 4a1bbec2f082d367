"""A column of cells to dates, as days since 1970. Day/month order is decided for the whole column, or asked."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from depotrcm.base import figures
from depotrcm.base.arrays import Floats
from depotrcm.tables.names import text_of
from depotrcm.tables.options import Question
from depotrcm.tables.sheets import EPOCH, Cells, Kind
from depotrcm.tables.vocabulary import meaning_of, words_of

_TIME = re.compile(
    r"(?:T|,?\s+)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*([ap])?\.?(?:m\.?)?\s*(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$",
    re.I,
)
_THREE = re.compile(
    r"(?:[^\W\d]+\.?,? )?(\d{1,4}) ?([./年 -]) ?(\d{1,2}) ?[./月 -] ?(\d{1,4}) ?(?:[.日号]|r\.?)?"
)
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?|\d{8,13}(?:\.\d+)?")
_AS_NUMBER = re.compile(r"[2-6]\d{4}([.,]\d+)?|(19|20)\d\d[01]\d[0-3]\d|[12]\d{9}(\d{3})?(\.\d+)?")
_ZERO = EPOCH.toordinal()
_FIRST, _LAST = date(1901, 1, 1).toordinal() - _ZERO, date(2199, 12, 31).toordinal() - _ZERO
_SERIAL_ZERO, _SERIAL_ZERO_1904 = -25_569, -24_107
_SERIALS = (10_000, 80_000)
_FIRST_SHORT_YEAR = 60
_LONGEST_TEXT = 70
# Unix time from 1990 to 2100, in seconds. No count of days or packed date is as large.
_UNIX_SECONDS = (631_152_000, 4_102_444_800)


@dataclass(frozen=True)
class DateStyle:
    """`elsewhere` gives the order that the book's other date columns show, for a column that shows none.

    `swapped` says whether Excel took the day for the month in the dates that it converted. With None, that is asked.
    """

    place: str
    order: str | None = None
    from_1904: bool = False
    elsewhere: Callable[[], str | None] = lambda: None
    swapped: bool | None = False


def day_number(day: date) -> int:
    return day.toordinal() - _ZERO


def day_text(days: float) -> str:
    return figures.day(date.fromordinal(math.floor(days) + _ZERO))


def as_datetimes(days: Floats) -> NDArray[np.datetime64]:
    return np.round(days * 86_400).astype("datetime64[s]")


def _day(year: int, month: int, day: int) -> float:
    try:
        return date(year, month, day).toordinal() - _ZERO
    except ValueError:
        return math.nan


def _year(digits: str) -> int:
    """Only a year of two digits lacks its century. 0001 is the year 1, which systems write for "no date"."""
    if len(digits) > 2:
        return int(digits)
    return int(digits) + (2000 if int(digits) < _FIRST_SHORT_YEAR else 1900)


def _parted(text: str) -> tuple[str, float]:
    """Return a text's date, and its time as a share of the day. The clock is taken as written, in any zone."""
    text = text_of(text) if text.isascii() else unicodedata.normalize("NFKC", text_of(text))
    if ":" not in text or not (time := _TIME.search(text)):
        return text, 0.0
    hour = int(time[1]) % 12 + 12 * (time[4].lower() == "p") if time[4] else int(time[1])
    return text[: time.start()], min((hour * 3600 + int(time[2]) * 60 + int(time[3] or 0)) / 86_400, 1)


@lru_cache(maxsize=50_000)
def _readings(text: str) -> dict[str, float]:
    """Return the day that a text gives in each order. The key is empty where the order does not matter."""
    if found := _THREE.fullmatch(text):
        first, second, third = int(found[1]), int(found[3]), int(found[4])
        if len(found[1]) == 4 or found[2] == "年":
            return {"": _day(_year(found[1]), second, third)}
        if len(found[1]) <= 2 and len(found[4]) in (2, 4):
            last = _year(found[4])
            orders = {"dmy": _day(last, second, first), "mdy": _day(last, first, second)}
            return orders | {"ymd": _day(_year(found[1]), second, third)} if len(found[4]) == 2 else orders
    words = words_of(text) if len(text) < 40 else ()
    digits = [word for word in words if word.isdigit() and word.isascii()]
    months = [month for word in words if (month := meaning_of(word, "months"))]
    if len(digits) == 2 and len(months) == 1 and len(words) <= 5:
        day, year = digits[::-1] if len(digits[0]) == 4 else digits
        return {"": _day(_year(year), int(months[0]), int(day))} if len(year) in (2, 4) else {}
    return {}


def looks_like_date(text: str) -> bool:
    if len(text) > _LONGEST_TEXT or (text.isdigit() and text.isascii()):
        return False
    return any(not math.isnan(day) for day in _readings(_parted(text)[0]).values())


def is_date_as_number(text: str) -> bool:
    """Tell whether a number may be a date: Excel's serial number, 20240229, or Unix seconds or milliseconds."""
    return _AS_NUMBER.fullmatch(text) is not None


def _from_numbers(numbers: Floats, from_1904: bool) -> Floats:
    """Return the days of Excel's serial numbers, of numbers such as 20240229, and of Unix times."""
    serial = (numbers >= _SERIALS[0]) & (numbers < _SERIALS[1])
    days = np.where(serial, numbers + (_SERIAL_ZERO_1904 if from_1904 else _SERIAL_ZERO), np.nan)
    packed = (numbers > 19_000_000) & (numbers < 22_000_000)
    distinct, codes = np.unique(numbers[packed].astype(int), return_inverse=True)
    days[packed] = np.array([_day(n // 10_000, n // 100 % 100, n % 100) for n in distinct.tolist()])[codes]
    for seconds in (numbers, numbers / 1000):
        days = np.where((seconds >= _UNIX_SECONDS[0]) & (seconds < _UNIX_SECONDS[1]), seconds / 86_400, days)
    return days


def _votes(texts: Iterable[str]) -> Counter[str]:
    """Count the dates that are possible in only one of the two usual orders."""
    votes: Counter[str] = Counter()
    for text in texts:
        possible = [order for order in ("dmy", "mdy") if not math.isnan(_readings(text).get(order, math.nan))]
        votes.update(possible if len(possible) == 1 else ())
    return votes


def order_shown(columns: Iterable[Cells]) -> str | None:
    """Return the one order that some dates in these columns prove, if there is one."""
    votes = _votes({_parted(str(text))[0] for cells in columns for text in cells.distinct()[2]})
    return next(iter(votes)) if len(votes) == 1 else None


def _order(texts: list[str], style: DateStyle) -> str:
    readings = {text: days for text in texts if "dmy" in (days := _readings(text))}
    short = [days for text, days in readings.items() if "ymd" in days and "." not in text]
    if len(short) > 3 and len(short) == len(readings):
        spans = {order: np.ptp([days[order] for days in short]) for order in ("dmy", "mdy", "ymd")}
        if not math.isnan(spans["ymd"]) and not any(
            spans[order] < 2 * spans["ymd"] for order in ("dmy", "mdy")
        ):
            raise _question(style, min(readings), ("dmy", "mdy", "ymd"))
    ranked = _votes(readings).most_common()
    if len(ranked) == 1 or (ranked and ranked[0][1] >= 3 * ranked[1][1]):
        return ranked[0][0]
    doubtful = [text for text, days in readings.items() if abs(days["dmy"] - days["mdy"]) > 0]
    if not ranked and all("." in text for text in doubtful):
        return "dmy"  # Nobody writes the month first with points.
    if not ranked and (shown := style.elsewhere()):
        return shown
    raise _question(style, min(doubtful or readings), ("dmy", "mdy"))


def _question(style: DateStyle, example: str, orders: tuple[str, ...]) -> Question:
    names = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
    return Question(
        f"{style.place}: is {example} {' or '.join(names[order].lower() for order in orders)}?",
        " or ".join(f"--date-order {order}" for order in orders),
        {names[order]: {"date_order": order} for order in orders},
    )


def _converted_rightly(days: Floats, texts: list[str], style: DateStyle) -> Floats:
    """Return a column's real dates, with day and month changed back if Excel mistook them.

    An Excel that expects the other order converts 10/12/2026 wrongly, and leaves 25/10/2026 as text. So no real
    date has a day above 12, and most texts do.
    """
    real = ~np.isnan(days)
    whole, codes = np.unique(np.floor(days[real]).astype(int), return_inverse=True)
    if not len(whole) or whole[0] < _FIRST or whole[-1] > _LAST:
        return days
    dates = [date.fromordinal(day + _ZERO) for day in whole.tolist()]
    changeable = [own for own in dates if own.day != own.month]
    either_way = sum("dmy" in _readings(text) for text in texts)
    if not changeable or any(own.day > 12 for own in dates) or _votes(texts).total() <= either_way / 2:
        return days
    if style.swapped is None:
        shown = changeable[0]
        other = date(shown.year, shown.day, shown.month)
        raise Question(
            f"{style.place}: Excel converted only some of the dates, and may have mistaken the order of day and "
            f"month in those. Is {figures.day(shown)} right, or was it typed as {figures.day(other)}?",
            "--converted-dates keep or --converted-dates swap",
            {
                f"{figures.day(shown)} is right": {"converted_dates": "keep"},
                f"It is {figures.day(other)}: swap them": {"converted_dates": "swap"},
            },
        )
    shifts = np.array([_day(own.year, own.day, own.month) - day_number(own) for own in dates])
    swapped = days.copy()
    swapped[real] += shifts[codes]
    return swapped


def read_dates(cells: Cells, style: DateStyle) -> Floats:
    """Return a column's dates as days since 1970, with NaN for a cell that holds none."""
    where, codes, texts = cells.distinct()
    parts = [_parted(str(text)) for text in texts]
    distinct = list({text for text, _ in parts})
    order = style.order or _order(distinct, style)
    day_of = {text: _readings(text).get("", _readings(text).get(order, math.nan)) for text in distinct}
    numbers = np.where(cells.kinds == Kind.NUMBER, cells.values, np.nan)
    serials = [float(text.replace(",", ".")) if _SERIAL.fullmatch(text) else math.nan for text, _ in parts]
    numbers[where] = np.array(serials, dtype=float)[codes]
    days = np.where(cells.kinds == Kind.DATE, cells.values, np.nan)
    if style.swapped is not False and distinct:
        days = _converted_rightly(days, distinct, style)
    days[where] = np.array([day_of[text] + time for text, time in parts], dtype=float)[codes]
    days = np.where(np.isnan(numbers), days, _from_numbers(numbers, style.from_1904))
    return np.where((days >= _FIRST) & (days <= _LAST), np.round(days * 86_400) / 86_400, np.nan)
