"""Job cards that were filled in in a spreadsheet. A hidden first column says what each row stands for."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

from depotrcm.base import clock
from depotrcm.records.work.kinds import WorkOptions
from depotrcm.records.work.statements import Statement, StrayDefect, defect_told
from depotrcm.records.work.words import CLEAN, DONE, note_on_work, result_of, tells_of_a_defect
from depotrcm.tables import Book, SetAside, Sheet, dates_in, is_placeholder, numbers_in, text_of

MARK = "Depot RCM job card"
HEAD = ("Vehicle", "Work", "Date done", "Odometer, km", "Done by", "All other tasks")
RESULT, NOTE, BOXES = "Result", "Note", 8
_NO_BOX = ("–", "-")


def head_key(package: str, revision: int | None, tasks: int) -> str:
    return json.dumps(["card", package, revision, tasks])


def task_key(task: str, positions: Sequence[str]) -> str:
    """Return the key of a row whose boxes, from the first, stand for `positions`."""
    return json.dumps(["task", task, *positions])


class Mark(NamedTuple):
    """What is written for a task at some of its `positions`, or with none for all. It is `in_a_box` for one."""

    sheet: str
    row: int
    task: str
    positions: tuple[str, ...]
    statements: tuple[Statement, ...]
    reading: float | None = None
    note: str = ""
    in_a_box: bool = False


@dataclass(eq=False)
class Card:
    """`tasks` counts those on the card as it was printed."""

    sheet: str
    row: int
    package: str
    revision: int | None
    tasks: int
    cells: Mapping[str, object]
    day: date | None = None
    odometer: float | None = None
    rows: list[tuple[str, int, list[str], Mapping[str, object]]] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)

    def text(self, title: str) -> str:
        text = _text(self.cells.get(title))
        return "" if is_placeholder(text) else text


def _is_card(sheet: Sheet) -> bool:
    firsts = (
        cell for place in range(min(len(sheet.numbers), 20)) for cell in list(sheet.row(place).values())[:1]
    )
    return MARK in map(text_of, firsts)


def is_job_cards(book: Book) -> bool:
    return any(map(_is_card, book.sheets))


def without_cards(book: Book) -> Book:
    return replace(book, sheets=tuple(sheet for sheet in book.sheets if not _is_card(sheet)))


def read_cards(book: Book, options: WorkOptions) -> tuple[list[Card], list[SetAside]]:
    """Return the cards on which work is marked, and the cards and tasks that do not count, with the reasons."""
    cards, aside = _cards(book), list[SetAside]()
    days = dates_in(
        [card.cells.get("Date done") for card in cards], f"{book.name}, Date done", options.date_order
    )
    km = numbers_in(
        [card.cells.get("Odometer, km") for card in cards], f"{book.name}, Odometer", options.decimal, True
    )
    sound = []
    for card, day, reading in zip(cards, days.astype("datetime64[D]").tolist(), km.tolist(), strict=True):
        card.day, card.odometer = day, None if math.isnan(reading) else reading
        left = list(_mark_tasks(card, options))
        if reason := _fault(card):
            aside.append(SetAside(card.sheet, card.row, reason))
        else:
            sound.append(card)
            aside += left
    return sound, aside


def stray_defects(book: Book, counted: Sequence[Card], options: WorkOptions) -> Iterator[StrayDefect]:
    """Yield the defects on the cards that are not among the `counted`, and those written below a card's table."""
    recorded = {(card.sheet, card.row) for card in counted if card.day and card.day <= clock.today()}
    for card in _cards(book):
        vehicle = card.text("Vehicle")
        if (card.sheet, card.row) not in recorded:
            list(_mark_tasks(card, options))
            for mark in card.marks:
                if text := defect_told(mark.statements):
                    yield StrayDefect(vehicle, None, text, f"{mark.sheet}, row {mark.row}")
        for sheet in (sheet for sheet in book.sheets if card.rows and sheet.name == card.rows[-1][0]):
            for place, number in enumerate(sheet.numbers.tolist()):
                text = " ".join(map(_text, sheet.row(place).values())) if number > card.rows[-1][1] else ""
                if MARK in text:
                    break
                if text and tells_of_a_defect(text):
                    yield StrayDefect(vehicle, None, text, f"{sheet.name}, row {number}")


def _text(cell: object) -> str:
    return "" if cell is None else text_of(cell).strip()


def _keyed_rows(sheet: Sheet) -> Iterator[tuple[int, list[object], dict[str, object]]]:
    """Yield the number, the key and the cells by heading of each row that has a key."""
    titles: dict[int, str] = {}
    for place, number in enumerate(sheet.numbers.tolist()):
        cells = sheet.row(place)
        first = text_of(cells[min(cells)]) if cells else ""
        if first == MARK:
            titles = {index: text_of(cell) for index, cell in cells.items()}
        elif titles and first.startswith(('["card"', '["task"')):
            try:
                key = json.loads(first)
            except ValueError:
                continue
            yield number, key, {titles[index]: cell for index, cell in cells.items() if index in titles}


def _cards(book: Book) -> list[Card]:
    """A long card runs on to the next sheet, so tasks belong to the last heading before them."""
    cards: list[Card] = []
    for sheet in book.sheets:
        for number, key, cells in _keyed_rows(sheet):
            match key:
                case ["card", str(package), int() | None as revision, int(tasks)]:
                    cards.append(Card(sheet.name, number, package, revision, tasks, cells))
                case ["task", *names] if cards and names:
                    cards[-1].rows.append((sheet.name, number, list(map(str, names)), cells))
    return cards


def _fault(card: Card) -> str | None:
    if card.day is None:
        typed = card.text("Date done")
        return (
            f"Date done: {typed:.40} is not a date."
            if typed
            else "The card has no date done, so it does not count."
        )
    if card.odometer is None and (typed := card.text("Odometer, km")):
        return f"Odometer: {typed:.40} is not a number."
    if not card.text("Vehicle"):
        return "The card has no vehicle."
    return None if card.marks else "No task on the card is marked."


def _mark_tasks(card: Card, options: WorkOptions) -> Iterator[SetAside]:
    """Fill in what is marked, and yield each task or position that is not."""
    rest = _text(card.cells.get("All other tasks"))
    for sheet, number, (task, *positions), cells in card.rows:
        note, result = _text(cells.get(NOTE)), _result_of_row(cells, len(positions))
        boxes = {position: cells.get(str(box)) for box, position in enumerate(positions, 1)}
        marked = {position: cell for position, cell in boxes.items() if _text(cell)}
        empty = tuple(position for position in boxes if position not in marked)
        noted = (Statement("note", NOTE, note),) if note else ()
        blank = Mark(sheet, number, task, (), noted, note=note)
        marks = [
            _with(blank._replace(positions=(position,), in_a_box=True), cell, options)
            for position, cell in marked.items()
        ]
        if _text(result):
            # A result for the whole task speaks of the marked positions too.
            marks.append(_with(blank._replace(positions=tuple(positions)), result, options))
        elif rest and (empty or not positions):
            marks.append(_with(blank._replace(positions=empty), rest, options))
        elif not marks and (tells_of_a_defect(note) or note_on_work(note, card.package, frozenset())):
            marks.append(
                blank._replace(positions=empty, statements=(*noted, Statement("status", RESULT, "")))
            )
        elif not marks:
            yield SetAside(sheet, number, "The task is not marked, so it stays due.")
        elif empty:
            yield SetAside(
                sheet, number, f"Position {', '.join(empty)} is not marked, so the task stays due."
            )
        card.marks += _with_note_placed(marks, note)


def _result_of_row(cells: Mapping[str, object], positions: int) -> object:
    """A word in a box that stands for no position is about the whole task. It outranks a clean result."""
    spare = (cells.get(str(box)) for box in range(positions + 1, BOXES + 1))
    written = [cell for cell in (cells.get(RESULT), *spare) if _text(cell)]
    written = [cell for cell in written if cell is cells.get(RESULT) or _text(cell) not in _NO_BOX]
    return next((cell for cell in written if result_of(_text(cell)) not in (CLEAN, DONE)), cells.get(RESULT))


def _with(mark: Mark, cell: object, options: WorkOptions) -> Mark:
    """Return a mark with what one box says: a reading, or a word."""
    value = float(numbers_in([cell], "A job card", options.decimal)[0])
    if math.isnan(value):
        return mark._replace(statements=(*mark.statements, Statement("result", RESULT, _text(cell))))
    return mark._replace(reading=value)


def _with_note_placed(marks: list[Mark], note: str) -> list[Mark]:
    """A row has one note. It explains the boxes that are not OK, where there are any, and else speaks of the task."""

    def is_exception(mark: Mark) -> bool:
        words = (said.text for said in mark.statements if said.kind == "result")
        return any(result_of(word) not in (CLEAN, DONE) for word in words)

    denies_all = bool(note_on_work(note, "", frozenset())) and not any(map(is_exception, marks))
    explained = [mark for mark in marks if is_exception(mark)] or (marks if denies_all else marks[-1:])
    if len(marks) > 1 and tells_of_a_defect(note) and not any(map(is_exception, marks)):
        # Nothing says at which position the fault lies.
        whole = marks[-1]._replace(positions=tuple(name for mark in marks for name in mark.positions))
        explained = [whole._replace(in_a_box=False, reading=None)]
        marks = [*marks, *explained]
    return [
        mark
        if mark in explained
        else mark._replace(note="", statements=tuple(said for said in mark.statements if said.kind != "note"))
        for mark in marks
    ]
