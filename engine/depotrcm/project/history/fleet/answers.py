"""What the depot has said that its words and names mean. An answer holds for every later sheet."""

from collections.abc import Iterable, Mapping
from typing import Literal

from depotrcm.base.inputs import Frozen
from depotrcm.project.storage import Collection, Edit, Snapshot, derived
from depotrcm.records.facts import Stamp
from depotrcm.records.work import word_key

AnswerTopic = Literal["word", "position", "quantity", "vehicle", "unit"]
EVERY_POSITION, NOT_OURS = "*", ""


class Answer(Frozen):
    """What a `subject` means: a word or a header, the name of a position of an `item`, or a vehicle's name.

    A quantity's subject is its item's id, and a unit's is the header of the odometers.
    """

    topic: AnswerTopic
    subject: str
    meaning: str
    item: str = ""
    stamp: Stamp | None = None

    @property
    def key(self) -> str:
        return _key(self.topic, self.subject, self.item)


WORK_ANSWERS = Collection("work_answers", Answer)


def _key(topic: AnswerTopic, subject: str, item: str) -> str:
    return f"{topic}/{item}/{word_key(subject)}"


def answer_to(snapshot: Snapshot, topic: AnswerTopic, subject: str, item: str = "") -> str | None:
    found = snapshot[WORK_ANSWERS].get(_key(topic, subject, item))
    return found.meaning if found else None


@derived(WORK_ANSWERS)
def word_answers(snapshot: Snapshot) -> Mapping[str, str]:
    """Return the meaning of each word that has been explained, by `word_key`."""
    own = (answer for answer in snapshot[WORK_ANSWERS].values() if answer.topic == "word")
    return {word_key(answer.subject): answer.meaning for answer in own}


def put_answers(snapshot: Snapshot, answers: Iterable[Answer]) -> Edit:
    edit, stamp = Edit("Answer for waiting rows"), Stamp.now()
    for answer in answers:
        if answer_to(snapshot, answer.topic, answer.subject, answer.item) != answer.meaning:
            edit.put(WORK_ANSWERS, answer.key, answer.but(stamp=stamp))
    return edit
