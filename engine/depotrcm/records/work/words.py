"""What a result, a status or a note says of the work. A word that is not known says nothing."""

import re
from functools import lru_cache
from typing import Literal

from depotrcm.tables import Words, entries, found_in, meaning_of, without, words_of

DONE, CLEAN, DEFECT, NOT_DONE = "done", "nothing found", "defect found", "not done"
ANSWERS = {
    "Done, and nothing found": CLEAN, "Done, and a defect found": DEFECT, "Done": DONE, "Not done": NOT_DONE,
}  # fmt: skip
TICKS = frozenset("✓✔☑√")
_CLAUSE_END = re.compile(r"[,;:!()/，。；：！（）]|\.(?:\s|$)|\s[-–—]\s")
_SOME_OF = re.compile(r"\b(\d{1,2}) (?:of|out of|ze?|von) (\d{1,2})\b")
_SHORTEST_INNER_STEM = 6
"""A stem of this many letters also counts inside a word, as German needs. A shorter one would be found by chance."""
_LONGEST_PHRASE = 4
_SHORTEST_OPEN_PHRASE = 8
"""A phrase of more letters than this may end inside its last word, as a stem does."""
_SAP_FINISHED = frozenset({"teco", "clsd", "tabg"})
_SAP_CODES = _SAP_FINISHED | {
    "rel",
    "cnf",
    "prt",
    "prc",
    "nmat",
    "macm",
    "gmps",
    "setc",
    "csre",
    "manc",
    "jbfi",
}


@lru_cache(maxsize=20_000)
def stems_in(words: Words, section: str) -> frozenset[str]:
    """Return the meanings of a section's stems: those that begin a word, and its phrases."""
    known, found = entries(section), set[str]()
    for place, word in enumerate(words):
        own, longer = _stems_of(word, section)
        found |= own
        runs = (
            ["".join(words[place : place + count]) for count in range(2, _LONGEST_PHRASE + 1)]
            if longer
            else []
        )
        for phrase in longer:
            if phrase in runs or (len(phrase) > _SHORTEST_OPEN_PHRASE and runs[-1].startswith(phrase)):
                found.update(known[phrase])
    return frozenset(found)


@lru_cache(maxsize=20_000)
def _stems_of(word: str, section: str) -> tuple[frozenset[str], tuple[str, ...]]:
    """Return the meanings of the stems in a word, and the phrases that it may begin."""
    known = entries(section)
    own = (
        stem
        for stem in known
        if word.startswith(stem) or (len(stem) >= _SHORTEST_INNER_STEM and stem in word)
    )
    meanings = frozenset(meaning for stem in own for meaning in known[stem])
    return meanings, tuple(phrase for phrase in known if phrase.startswith(word) and phrase != word)


def left_in(words: Words) -> list[tuple[int, int, tuple[str, ...]]]:
    """Return the phrases that say, or may say, that work was left."""
    return [phrase for phrase in found_in(words, "work_left") if "harmless" not in phrase[2]]


def yes_or_no(text: str) -> str | None:
    return "yes" if text.strip() in TICKS else None if "?" in text else meaning_of(text, "work_answers")


@lru_cache(maxsize=20_000)
def result_of(text: str) -> str | None:
    """Return what a result or a status means, as one of ANSWERS, or None if that is not known."""
    if text.strip() in TICKS:
        return DONE
    if "?" in text or "？" in text:
        return None
    if meaning := meaning_of(text, "work_words"):
        return meaning
    words = words_of(text)
    if any("left" in meanings for *_, meanings in left_in(words)) or "dlfl" in words:
        return NOT_DONE
    # SAP lists every status that an order has reached.
    if _SAP_FINISHED & set(words) and set(words) <= _SAP_CODES:
        return DONE
    parts = {meaning_of(part, "work_words") for part in _CLAUSE_END.split(text) if words_of(part)}
    if len(parts) > 1 and (parts <= {DONE, CLEAN} or parts <= {DONE, DEFECT}):
        return DEFECT if DEFECT in parts else CLEAN
    return None


def clauses_of(note: str) -> list[Words]:
    return [words for part in _CLAUSE_END.split(note) if (words := words_of(part))]


def particulars(words: Words) -> Words:
    """Return the words that are left without those that only stand for the work, as "the exam" does."""
    return without(without(words, "work_itself"), "work_visits")


@lru_cache(maxsize=20_000)
def tells_of_a_defect(note: str) -> bool:
    """Tell whether a note names a fault that it neither denies nor says was put right."""
    if result_of(note) == DEFECT:
        return True
    clauses = [without(clause, "work_no_faults") for clause in clauses_of(note)]
    said = [stems_in(clause, "work_note_stems") for clause in clauses]
    if any("stop" in meanings for meanings in said):
        return True
    mended = any(
        "mended" in meanings and not _is_negated(clause) and not {"to", "be", "needs"} & set(clause)
        for clause, meanings in zip(clauses, said, strict=True)
    )
    return not mended and any(map(_names_a_defect, clauses))


def _is_negated(words: Words) -> bool:
    return bool(found_in(words, "work_negations"))


def _names_a_defect(clause: Words) -> bool:
    if (
        "defect" not in stems_in(clause, "work_note_stems")
        or meaning_of(" ".join(clause), "work_words") == CLEAN
    ):
        return False
    for start, end, _ in found_in(clause, "work_negations"):
        # "No cracks" and "cracks none" deny the fault. "Not working" is one, and so is "cracked no 2 disc".
        before, after = (stems_in(part, "work_note_stems") for part in (clause[:start], clause[end:]))
        if ("defect" in after and "defect" not in before) or ("defect" in before and end == len(clause)):
            return False
    return True


NoteOnWork = Literal["", "not done", "in doubt", "something left"]


@lru_cache(maxsize=20_000)
def note_on_work(note: str, package: str, subjects: frozenset[str]) -> NoteOnWork:
    """Return whether a note says that the row's own work was left, that it may have been, or that other work was.

    `subjects` are the beginnings of the words in the titles of the row's tasks.
    """
    found: NoteOnWork = ""
    for place, clause in enumerate(clauses_of(note)):
        if found_in(clause, "work_narrowing", "only") and any(
            subject_of(word) in subjects for word in clause
        ):
            found = "in doubt"
        if not (phrases := left_in(clause)):
            undoing = {meaning for *_, meanings in found_in(clause, "work_undoing") for meaning in meanings}
            found = "in doubt" if undoing == {"not", "doing"} else found
            continue
        start, end, meanings = phrases[0]
        own_name = set(words_of(package))
        before = [word for word in particulars(clause[:start]) if word not in own_name]
        if not before and not place and "left" in meanings:
            return "not done"
        if not before or any(subject_of(word) in subjects for word in (*before, *clause[end:])):
            found = "in doubt"
        elif "left" in meanings:
            found = found or "something left"
    return found


@lru_cache(maxsize=20_000)
def withholds_something(note: str) -> bool:
    """Tell whether a note denies or narrows something, or counts part of a whole, that is not known to be harmless.

    No list can hold every way of saying that work was left, but most ways have such a word.
    """
    if (share := _SOME_OF.search(note)) and int(share[1]) < int(share[2]):
        return True
    for clause in clauses_of(note):
        # "No" before a figure is a number, as in "door no 2".
        denying = [
            end
            for _, end, _ in found_in(clause, "work_denying")
            if not "".join(clause[end : end + 1]).isdigit()
        ]
        narrowing = [start for start, *_ in found_in(clause, "work_narrowing", "only") if not start]
        is_harmless = (
            stems_in(clause, "work_trifles")
            or "defect" in stems_in(clause, "work_note_stems")
            or meaning_of(" ".join(clause), "work_words") == CLEAN
            or any("harmless" in meanings for *_, meanings in found_in(clause, "work_left"))
        )
        if (denying or narrowing) and not is_harmless:
            return True
    return False


def forbids_running(note: str) -> bool:
    return any("stop" in stems_in(clause, "work_note_stems") for clause in clauses_of(note))


def is_a_repair_that_mentions(note: str, package: str) -> bool:
    """Tell whether a note is that of a repair, and names the package only in passing, as in "until next A exam"."""
    words, name = words_of(note), particulars(words_of(package))
    if not (name and found_in(words[:3], "events", "repair")):
        return False
    beside = (
        neighbours
        for start, end, _ in found_in(words, "work_visits")
        for neighbours in (words[max(start - len(name), 0) : start], words[end : end + len(name)])
    )
    return name in beside


def is_still_to_come(text: str) -> bool:
    """Tell whether a status such as Open says only that the work has not been closed."""
    return meaning_of(text, "work_words") == NOT_DONE and not meaning_of(text, "work_refusals")


def subject_of(word: str) -> str:
    """Return enough of a word to know it in another form, as "brake" and "brakes"."""
    return word[:4]
