"""Marking what is imported on a guess, and remembering a confirmed reading for next month's file."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from depotrcm.base.errors import InputError
from depotrcm.project.history.books import CONFIRMED_READINGS, GUESSES, Guess, ReadingOutline, Shelf
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.tables import (
    Book,
    Layout,
    RecordKind,
    deciding_words,
    find_layout,
    heads_a_period,
    key_of,
    text_of,
    unpivoted,
    unread_tables,
    without_flags,
)

# These answers are about one file's rows, and do not hold for the next file.
_OF_ONE_FILE = {
    "converted_dates",
    "corrections",
    "records_until",
    "survivors",
    "add_vehicles",
    "revision",
    "odometer_replaced",
}
_MOST_REASONS = 2


def outline_of(layout: Layout[Any]) -> ReadingOutline:
    answers = layout.options.model_dump(mode="json", exclude=_OF_ONE_FILE, exclude_defaults=True)
    return ReadingOutline(
        kind=layout.kind.name,
        headers=_header_keys(layout),
        shape=layout.shape,
        columns={
            role: key_of(header) for role, header in layout.columns.items() if not heads_a_period(header)
        },
        words={header: tuple(sorted(words)) for header, words in deciding_words(layout).items()},
        unread=tuple(unread_tables(layout)),
        options=json.dumps(answers, sort_keys=True),
    )


def _header_keys(layout: Layout[Any]) -> tuple[str, ...]:
    """A grid gains a column each month, and is the same table all the same."""
    for sheet in layout.main[:1]:
        if not sheet.table.header_row and unpivoted(sheet.table.sheet, ("Name", "Date", "Value")):
            top = map(text_of, sheet.table.sheet.row(0).values())
            return ("grid", *(key_of(text) for text in top if not heads_a_period(text)))
    return tuple(sorted({key_of(header) for header in layout.headers if not heads_a_period(header)}))


def _key(*parts: str) -> str:
    return hashlib.sha256("\n".join(parts).encode(errors="replace")).hexdigest()[:24]


def _covers(confirmed: ReadingOutline, other: ReadingOutline) -> bool:
    """Tell whether confirming one reading confirms another: the same table and answers, and nothing new."""

    def table(reading: ReadingOutline) -> object:
        return reading.kind, reading.headers, reading.shape, reading.columns

    answers, other_answers = json.loads(confirmed.options), json.loads(other.options)
    return (
        table(confirmed) == table(other)
        and all(answers.get(name) == other_answers.get(name) for name in ("filters", "words"))
        and all(set(words) <= set(confirmed.words.get(header, ())) for header, words in other.words.items())
        and set(other.unread) <= set(confirmed.unread)
    )


def was_confirmed(snapshot: Snapshot, layout: Layout[Any]) -> bool:
    earlier = snapshot[CONFIRMED_READINGS].get(_key(layout.kind.name, *_header_keys(layout)))
    return earlier is not None and _covers(earlier, outline_of(layout))


def confirmed_options(snapshot: Snapshot, kind: RecordKind[Any], book: Book) -> Any | None:
    """Return the answers that the user gave for a file of this kind with the same headers, if there was one."""
    titles = {sheet.name for sheet in book.sheets}
    for earlier in snapshot[CONFIRMED_READINGS].values():
        if earlier.kind != kind.name:
            continue
        options = kind.options.model_validate_json(earlier.options)
        options = options.but(sheets=[name for name in options.sheets if name in titles])
        with suppress(InputError):
            if _header_keys(find_layout(kind, book, options)) == earlier.headers:
                return options
    return None


def confirmation(snapshot: Snapshot, layout: Layout[Any]) -> Edit:
    """Return the edit that remembers a reading, and clears the mark of each file that was guessed alike."""
    reading, edit = outline_of(layout), Edit("")
    key = _key(reading.kind, *reading.headers)
    earlier = snapshot[CONFIRMED_READINGS].get(key)
    if earlier and earlier.columns == reading.columns:
        # A word that this month's file happens to lack stays confirmed.
        known = {
            header: tuple(sorted({*words, *earlier.words.get(header, ())}))
            for header, words in reading.words.items()
        }
        reading = reading.but(words=known)
    if reading != earlier:
        edit.put(CONFIRMED_READINGS, key, reading)
    for name, other in snapshot[CONFIRMED_READINGS].items():
        if other.headers == reading.headers and other.kind != reading.kind:
            edit.delete(CONFIRMED_READINGS, name)
    for name, guess in snapshot[GUESSES].items():
        same_file = (guess.source, guess.reading.kind) == (layout.book.name, reading.kind)
        if same_file or _covers(reading, guess.reading):
            edit.delete(GUESSES, name)
    return edit


def guess_reason(name: str, doubts: Sequence[str], way_out: str) -> str:
    why = without_flags(" ".join(doubts[:_MOST_REASONS]))
    return f"The reading of {name} is not confirmed. {why} {way_out}"


def marked_source(snapshot: Snapshot, layout: Layout[Any], doubts: Sequence[str]) -> Edit:
    """Return the edit that marks a file which leaves no stored book, or with no doubts, clears its mark."""
    name = layout.book.name
    key = _key(layout.kind.name, name, *_header_keys(layout))
    if doubts:
        reason = guess_reason(name, doubts, "To confirm it, import the file again in the window.")
        guess = Guess(source=name, reason=reason, reading=outline_of(layout))
        return Edit("") if snapshot[GUESSES].get(key) == guess else Edit("").put(GUESSES, key, guess)
    return Edit("").delete(GUESSES, key) if key in snapshot[GUESSES] else Edit("")


def imported_keys(shelf: Shelf[Any], edit: Edit, after: Snapshot) -> Iterator[str]:
    """Yield the key of the book whose cells an import has stored."""
    for key, book in shelf.held(after).items():
        if edit.changes.get((shelf.cells.name, book.cells)) and (shelf.books.name, key) in edit.changes:
            yield key


def marked_book(
    before: Snapshot, after: Snapshot, shelf: Shelf[Any], key: str, doubts: Sequence[str]
) -> Edit:
    """Return the edit that marks a stored book as a guess, or with no doubts, clears that mark."""
    book, earlier = after[shelf.books][key], before[shelf.books].get(key)
    if doubts:
        reason = guess_reason(book.name, doubts, "To confirm it, choose “How it is read…” in Fault data.")
        return Edit("").put(shelf.books, key, book.but(unconfirmed=reason, guessed=True))
    if earlier and earlier.guessed:
        return Edit("").put(shelf.books, key, book.but(unconfirmed="", guessed=False))
    return Edit("")
