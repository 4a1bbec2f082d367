"""The ways in which today's reader can read some stored books, the likeliest first."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from depotrcm.base.errors import InputError
from depotrcm.tables import Book, Layout, Question, RecordKind, TableOptions, find_layout

_Result = TypeVar("_Result")
Change = Mapping[str, object]
# The search reads about this many rows in all, so that a large book does not keep a project from opening.
_ROWS_TO_SPEND, _FEWEST_TRIES, _MOST_TRIES = 600_000, 4, 600


@dataclass(frozen=True, eq=False)
class Reading(Generic[_Result]):
    """One that is not `as_stored` needed other options than the books were stored with."""

    layouts: list[Layout[Any]]
    result: _Result
    as_stored: bool


def readings_of(
    kind: RecordKind[Any],
    books: Sequence[tuple[Book, TableOptions]],
    read: Callable[[list[Layout[Any]]], _Result],
    hints: Sequence[Change] = (),
) -> Iterator[Reading[_Result]]:
    """Yield the reading by the stored options, then those with each hint, and then with other likely columns.

    Nothing is asked: each answer to a question is tried in its turn.
    """
    rows = sum(len(sheet.numbers) for book, _ in books for sheet in book.sheets)
    tries = min(max(_ROWS_TO_SPEND // max(rows, 1), _FEWEST_TRIES), _MOST_TRIES)
    waiting: deque[tuple[Change, ...]] = deque([(), *((hint,) for hint in hints)])
    tried: set[str] = set()
    while waiting and len(tried) < tries:
        changes, layouts = waiting.popleft(), []
        try:
            chosen = [_changed(options, changes) for _, options in books]
            if (key := repr(chosen)) in tried:
                continue
            tried.add(key)
            layouts = [
                find_layout(kind, book, options) for (book, _), options in zip(books, chosen, strict=True)
            ]
            yield Reading(layouts, read(layouts), as_stored=not changes)
        except Question as question:
            waiting.extendleft((*changes, answer) for answer in reversed(list(question.answers.values())))
        except InputError:
            pass
        if layouts:
            waiting.extend((*changes, change) for change in _other_columns(layouts[-1]))


def _changed(options: TableOptions, changes: Sequence[Change]) -> TableOptions:
    for change in changes:
        options = options.answered(change)
    return options


def _other_columns(layout: Layout[Any]) -> Iterator[Change]:
    """Yield each role left without its column, and each column in a role that its header allows."""
    offered = {
        role for role, about in layout.kind.roles.items() if about.offered
    } - layout.options.columns.keys()
    for role in (role for role in layout.columns if role in offered):
        yield {"columns": {role: ""}}
    for sheet in layout.main[:1]:
        for column in sheet.table.columns:
            for role in (role for role in column.roles if role in offered):
                if sheet.roles.get(role) is not column:
                    yield {"columns": {role: column.header}}
    for role in (role for role in layout.columns if role in offered):
        for header in layout.unused:
            yield {"columns": {role: header}}
