"""The tasks of one row: from its task and interval, from the marks of a matrix, or from sentences."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from depotrcm.records.schedules.intervals import (
    Every,
    amount_of,
    earliest,
    interval_heading,
    interval_in,
    is_doubtful,
    is_word,
    read_interval,
    statements,
    unit_of,
)
from depotrcm.records.schedules.lines import SheetLines
from depotrcm.records.schedules.matrix import calendar_interval, column_interval, is_mark
from depotrcm.records.schedules.outline import Placed
from depotrcm.tables import Question, TableColumn, TableOptions, found_in, key_of, measure_of, plain, words_of

_VERBS = {"I": "Inspect", "R": "Replace", "C": "Clean", "L": "Lubricate", "A": "Adjust", "T": "Tighten"}
_UNIT_CHOICES = ("days", "weeks", "months", "years", "hours", "km", "miles")
_DURATION = re.compile(r"(\d*[.,]?\d+)\s*(h|m|$)", re.IGNORECASE)


@dataclass(frozen=True)
class ListedTask:
    """`written` is its interval in the sheet's words. One that is not `current` is only recommended."""

    text: str
    every: Every = field(default_factory=Every)
    written: str = ""
    current: bool = True
    type: str = "check"
    on_condition: bool = False
    hours: float | None = None
    details: dict[str, str] = field(default_factory=dict)


@dataclass
class Doubts:
    """Intervals as written, each with the rows that have it: those `unread`, and those read with some doubt."""

    unread: dict[str, int] = field(default_factory=lambda: defaultdict(int))
    doubtful: dict[str, Every] = field(default_factory=dict)
    from_sentences: int = 0


class TaskReader:
    def __init__(self, found: SheetLines, options: TableOptions, book: str, doubts: Doubts) -> None:
        self._found, self._book, self._doubts = found, book, doubts
        self._words = {key_of(word): meaning for word, meaning in options.words.items()}
        roles = found.sheet.roles
        self._columns = _own_columns(roles.get("interval"))
        self._matrix = {c: column_interval(c, options.words) for c in _own_columns(roles.get("matrix"))}
        marks = {mark for column in self._matrix for text in column.counts for mark in re.split("[/,]", text)}
        self._coded = len(marks & _VERBS.keys()) > ("task" in roles)
        # Intervals that head their tasks are written once, as the names of items are.
        self._leading = "task" in roles and any(
            column.index < roles["task"].index for column in self._columns
        )
        self._above: dict[int, str] = {}

    def tasks(self, placed: Placed) -> list[ListedTask]:
        found, line = self._found, placed.line
        tasks = [self._detailed(task, placed) for task in self._scheduled(placed)]
        for role in ("controls", "action"):
            for column in _own_columns(found.sheet.roles.get(role)):
                for sentence in statements(line.texts.get(column.index, "")):
                    if every := interval_in(sentence):
                        self._doubts.from_sentences += 1
                        tasks.append(ListedTask(sentence, every, "", role == "controls", _type_of(sentence)))
        return tasks

    def _scheduled(self, placed: Placed) -> Iterator[ListedTask]:
        found = self._found
        text = found.text(placed.line, "task")
        every, written = self._stated(placed)
        if is_word("".join(words_of(text)), "no_task"):
            return
        subject = text or ("" if found.sheet.roles.keys() & {"task", "mode"} else _item_name(placed))
        marked = list(self._marked(placed, text, subject or _item_name(placed), bool(every)))
        if marked:
            yield from marked
        elif text or (written and (subject or not placed.names.get("mode"))):
            yield from self._listed(subject or _item_name(placed), every, written, placed.period)

    def _listed(self, text: str, every: Every, written: str, period: str) -> Iterator[ListedTask]:
        if not written and (period or interval_heading(self._found.sheet.name)):
            written = period or self._found.sheet.name
            every = earliest([interval_heading(written), interval_in(text)])
        elif not written and interval_in(text):
            parts = statements(text)
            self._doubts.from_sentences += 1
            for part in parts if all(map(interval_in, parts)) else [text]:
                yield ListedTask(part, interval_in(part))
            return
        on_condition = not every and bool(found_in(words_of(written), "schedule_words", "on_condition"))
        if written and not every and not on_condition:
            self._doubts.unread[written] += 1
        yield ListedTask(text, every, written, on_condition=on_condition)

    def _stated(self, placed: Placed) -> tuple[Every, str]:
        """Return the interval in the row's own columns for it, and its wording."""
        cells = {c.index: placed.line.texts[c.index] for c in self._columns if c.index in placed.line.texts}
        self._above = cells = cells or (self._above if self._leading else {})
        unit = self._found.text(placed.line, "unit")
        written = [
            self._with_unit(cells[column.index], column, unit)
            for column in self._columns
            if column.index in cells
        ]
        limits = list(map(self._interval, written))
        for text, limit in zip(written, limits, strict=True):
            if any(limits) and not limit:
                self._doubts.unread[text] += 1
        return earliest(limits), " or ".join(written)

    def _with_unit(self, text: str, column: TableColumn, unit: str) -> str:
        """Return an interval that is a bare number with its unit: that of its row, the user's, or its header's."""
        if key_of(text) in self._words or not (amount := amount_of(text.casefold())):
            return text
        if unit := unit or self._words.get(key_of(column.header), ""):
            return f"{text} {unit}"
        words = words_of(" ".join(column.titles))
        if named := next((word for word in reversed(words) if len(word) > 1 and unit_of(word)), None) or (
            measure_of(column.header).unit
        ):
            if "per" in words or "times" in words or "/" in column.header:
                return (
                    f"{text} times a {named}" if unit_of(named) not in ("km", "mile") else f"{text} {named}"
                )
            thousands = measure_of(column.header).factor if unit_of(named) in ("km", "mile") else 1
            return f"{text} {named}" if thousands == 1 else f"{amount * thousands:.0f} {unit_of(named)}"
        if column.numeric < 0.5 or (len(column.counts) > 1 and any(map(read_interval, column.counts))):
            return text
        raise Question(
            f"{self._book}, sheet {self._found.sheet.name}: in what unit are the intervals under {column.header}, "
            f"such as {text}?",
            f'--word "{column.header}={"|".join(_UNIT_CHOICES)}"',
            {
                unit.capitalize() if unit != "km" else unit: {"words": {column.header: unit}}
                for unit in _UNIT_CHOICES
            },
        )

    def _interval(self, written: str) -> Every:
        if given := self._words.get(key_of(written)):
            return read_interval(given)
        if (
            (every := read_interval(written))
            and written not in self._doubts.doubtful
            and is_doubtful(written)
        ):
            self._doubts.doubtful[written] = every
        return every

    def _marked(self, placed: Placed, text: str, subject: str, stated: bool) -> Iterator[ListedTask]:
        """Yield a task for each thing that the row's matrix asks for, at the shortest interval marked."""
        texts, columns = placed.line.texts, list(self._matrix)
        filled = [c for c in columns if c.index in texts and not is_word(plain(texts[c.index]), "no")]
        if not filled or (stated and all(is_mark(texts[column.index]) for column in filled)):
            return
        if every := calendar_interval(columns, [columns.index(column) for column in filled]):
            yield ListedTask(subject, every, ", ".join(column.header for column in filled))
            return
        marks: dict[str, list[tuple[Every, str]]] = defaultdict(list)
        for column in filled:
            cell, every = texts[column.index], self._matrix[column]
            if not every:
                self._doubts.unread[column.header] += 1
            if own := interval_heading(cell):
                marks[subject].append((own, cell))
            elif is_mark(cell):
                verbs = [_VERBS[code] for code in re.split("[/,]", cell) if self._coded and code in _VERBS]
                for name in [f"{verb}: {subject}" for verb in verbs] or [subject]:
                    marks[name].append((every, column.header))
            else:
                name = f"{text}: {cell}" if text else cell
                marks[name].append((earliest([every, interval_in(cell)]), column.header))
        for name, found in marks.items():
            yield ListedTask(name, earliest(every for every, _ in found), ", ".join(own for _, own in found))

    def _detailed(self, task: ListedTask, placed: Placed) -> ListedTask:
        found, line = self._found, placed.line
        details = {
            role: text
            for role in ("resource", "limits", "criteria", "source")
            if (text := found.text(line, role))
        }
        column = found.sheet.roles.get("hours")
        hours = hours_in(found.text(line, "hours"), column.header) if column else None
        return replace(task, type=_type_of(found.text(line, "type"), task.text), hours=hours, details=details)


def hours_in(text: str, header: str) -> float | None:
    """Return the work in "1.5", "45 min", "1 h 30 min" or "1:30". A bare number takes its header's unit."""
    text = plain(text)
    if clock := re.fullmatch(r"(\d{1,3}):(\d\d)(?::\d\d)?", text):
        return int(clock[1]) + int(clock[2]) / 60 or None
    words = set(words_of(header))
    usual = "m" if words & {"min", "mins", "minutes"} else "h" if measure_of(header).unit == "hour" else ""
    parts = [(amount_of(number), unit.lower() or usual) for number, unit in _DURATION.findall(text)]
    if not parts or not all(amount and unit for amount, unit in parts) or re.search(r"\d\s*[-–]\s*\d", text):
        return None
    hours = sum((amount or 0) / (60 if unit == "m" else 1) for amount, unit in parts)
    return hours if hours <= 10_000 else None


def _own_columns(column: TableColumn | None) -> tuple[TableColumn, ...]:
    return () if column is None else column.sources or (column,)


def _item_name(placed: Placed) -> str:
    return placed.path[-1].name if placed.path else ""


def _type_of(*texts: str) -> str:
    """Return the type that the first telling word gives. A task that names none is taken for a check."""
    found = (meanings[0] for text in texts for *_, meanings in found_in(words_of(text), "schedule_tasks"))
    return next(found, "check")
