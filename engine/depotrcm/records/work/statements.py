"""Weighing all that a row says of its work. It counts only where every statement is understood, and none denies it."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Literal, NamedTuple

from depotrcm.records.work.dates import says_done
from depotrcm.records.work.words import (
    CLEAN,
    DEFECT,
    DONE,
    NOT_DONE,
    forbids_running,
    is_a_repair_that_mentions,
    is_still_to_come,
    note_on_work,
    particulars,
    result_of,
    subject_of,
    tells_of_a_defect,
    withholds_something,
    yes_or_no,
)
from depotrcm.tables import found_in, is_placeholder, key_of, meaning_of, words_of

Kind = Literal["status", "result", "denial", "defects", "note", "other", "activity", "date"]
Topic = Literal["word", "column", "position", "quantity", "vehicle", "refusal"]
_STRENGTH = ("", DONE, CLEAN, DEFECT)
_ASIDES = ("activity", "date")
"""These kinds of statement mean nothing until the user says what."""


class Statement(NamedTuple):
    """A cell that bears on whether the work was done, under a header of some `kind`.

    An "activity" is work that is no task of the package. A "date" is the header of one that may not be the day
    of doing.
    """

    kind: Kind
    header: str
    text: str


class Doubt(NamedTuple):
    """Why a row waits. One answer about the `subject` settles every row that has it. `item` is the id of one."""

    topic: Topic
    subject: str
    reason: str
    may_be_a_defect: bool = False
    item: str = ""


class Verdict(NamedTuple):
    """`result` is one of ANSWERS, or empty where the row states none. `reason` says why it is not done.

    `other_work` marks a row that may tell of something else, and so says nothing against the visit. Work that is
    `to_come` is open or planned, and has not been refused.
    """

    result: str = ""
    reason: str = ""
    doubts: tuple[Doubt, ...] = ()
    left_something: bool = False
    other_work: bool = False
    to_come: bool = False


class StrayDefect(NamedTuple):
    """A defect that stands at some `place` of a file, in a row or on a card that cannot be recorded."""

    vehicle: str
    day: date | None
    text: str
    place: str


def defect_told(statements: Sequence[Statement]) -> str:
    """Return the words of a row whose result is a defect or whose note forbids running, and else nothing."""
    notes = [said.text for said in statements if said.kind == "note"]
    results = [
        said.text
        for said in statements
        if said.kind in ("result", "defects") and meaning_under(*said) == DEFECT
    ]
    return "; ".join(notes or results) if results or any(map(forbids_running, notes)) else ""


def subjects_of(titles: Iterable[str]) -> frozenset[str]:
    words = (word for title in titles for word in particulars(words_of(title)))
    return frozenset(subject_of(word) for word in words if len(word) > 2 or not word.isascii())


def word_key(word: str) -> str:
    return key_of(word) or word


def meaning_under(kind: Kind, header: str, text: str) -> str | None:
    """Return what a cell means under its header, "" if it says nothing, or None if that is not known."""
    answer = yes_or_no(text)
    if kind == "denial":
        if answer == "no" or (is_placeholder(text) and "?" not in text):
            return ""
        is_dated = any(letter.isdigit() for letter in text)
        return NOT_DONE if answer == "yes" or is_dated or result_of(text) == NOT_DONE else None
    asked = meaning_of(header, "work_words")
    if kind == "defects" or asked == DEFECT:
        # Under "Defect found?", No means a clean check, and not that there was none.
        if answer or text.isdecimal():
            return CLEAN if answer == "no" else DEFECT
        return "" if text == "-" else result_of(text)
    if asked == CLEAN and answer == "no":
        return DEFECT
    if kind == "result":
        # A cross is a tick in one depot, and a failure in the next.
        return None if key_of(text) == "x" else result_of(text)
    if own := meaning_of(text, "work_statuses"):
        return NOT_DONE if own == NOT_DONE else None
    if answer and says_done(header):
        return DONE if answer == "yes" else NOT_DONE
    return result_of(text)


def subject_in(statement: Statement) -> str:
    """Return what an answer is about. Under a header such as Cancelled, a word has a meaning of its own."""
    kind, header, text = statement
    if kind == "date":
        return header
    if not text:
        return f"{header}: empty"
    return f"{header}: {text}" if kind in ("denial", "defects") else text


def _doubt(statement: Statement) -> Doubt:
    kind, header, text = statement
    subject = subject_in(statement)
    if kind == "date":
        return Doubt(
            "column", subject, f'It is not known whether "{header}" is the day on which the work was done.'
        )
    if kind == "activity":
        return Doubt("word", subject, f'{header}: "{text:.60}" may be other work than the package.')
    if kind in ("note", "other"):
        return Doubt(
            "word",
            subject,
            f'{header}: "{text:.60}" may say that the work was not done.',
            tells_of_a_defect(text),
        )
    if not text:
        return Doubt("word", subject, f"{header} is empty, so nothing says that the work was done.")
    reason = f'{header}: "{text:.60}" is not a known word.'
    return Doubt(
        "word", subject, reason, may_be_a_defect=kind in ("result", "defects") or tells_of_a_defect(text)
    )


def _meaning_in_passing(
    statement: Statement, package: str, subjects: frozenset[str], stated: bool
) -> str | None:
    """Return what a note, or a cell of a column with no role, says. Most say nothing."""
    text = statement.text
    if found_in(words_of(statement.header), "work_kinds") and not particulars(words_of(text)):
        return ""
    said = note_on_work(text, package, subjects)
    if said == "not done":
        return NOT_DONE
    if said == "in doubt" or (said == "something left" and not stated):
        return None
    if result_of(text) == NOT_DONE and meaning_of(text, "work_words") and not meaning_of(text, "work_weak"):
        return None
    if statement.kind == "note":
        if not stated and is_a_repair_that_mentions(text, package):
            return None
        if tells_of_a_defect(text):
            return DEFECT
        return None if not stated and withholds_something(text) else ""
    if result_of(text) == DEFECT:
        return DEFECT
    # A column such as Type may say that the row is a repair.
    return None if len(text) > 1 and meaning_of(text, "events") in ("repair", "failure") else ""


def weigh(
    statements: Iterable[Statement],
    answers: Mapping[str, str],
    package: str = "",
    subjects: frozenset[str] = frozenset(),
    one_task: bool = False,
) -> Verdict:
    """Return what a row's statements come to. `answers` are the user's meanings, by `word_key`.

    `subjects` are those of the titles of the row's tasks. The note on a row for `one_task` is about no other work.
    """
    said: list[tuple[Statement, str | None]] = []
    left_something = False
    # The notes come last, since one that tells of other work is harmless only beside a stated result.
    for statement in sorted(statements, key=lambda each: each.kind in ("note", "other")):
        kind, header, text = statement
        answer = answers.get(word_key(subject_in(statement)))
        if kind in ("note", "other"):
            stated = any(meaning for _, meaning in said) and not one_task
            own = _meaning_in_passing(statement, package, subjects, stated)
            left_something |= own == "" and note_on_work(text, package, subjects) == "something left"
            said.append((statement, answer or own if own in (None, NOT_DONE) else own))
        else:
            said.append(
                (statement, answer or (None if kind in _ASIDES else meaning_under(kind, header, text)))
            )
    against = [statement for statement, meaning in said if meaning in (None, NOT_DONE)]
    other_work = bool(against) and all(statement.kind in _ASIDES for statement in against)
    if denials := [statement for statement, meaning in said if meaning == NOT_DONE]:
        to_come = all(each.kind != "denial" and is_still_to_come(each.text) for each in against)
        # Work may be broken off for the very defect that it found.
        reason = "It was not done, but it tells of a defect. Raise the defect, and then dismiss this row."
        has_defect = any(meaning == DEFECT and each.kind != "note" for each, meaning in said)
        found = (Doubt("refusal", "", reason, may_be_a_defect=True),) if has_defect else ()
        return Verdict(NOT_DONE, subject_in(denials[0]), found, other_work=other_work, to_come=to_come)
    result = max((meaning or "" for _, meaning in said), key=_STRENGTH.index, default="")
    doubts = [_doubt(statement) for statement in against]
    if result == DEFECT:
        doubts = [doubt._replace(may_be_a_defect=True) for doubt in doubts]
    return Verdict(result, "", tuple(doubts), left_something, other_work)
