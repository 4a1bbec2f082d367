"""Importing work done and odometer readings."""

from depotrcm.project.importing.work.importer import WORK_IMPORTER
from depotrcm.project.importing.work.odometers import ODOMETERS_IMPORTER
from depotrcm.project.importing.work.settling import (
    MOST_PARTS,
    OpenQuestion,
    Reply,
    answer_questions,
    forget_answers,
    open_questions,
    settle_waiting,
)

__all__ = [
    "MOST_PARTS", "ODOMETERS_IMPORTER", "WORK_IMPORTER", "OpenQuestion", "Reply", "answer_questions",
    "forget_answers", "open_questions", "settle_waiting",
]  # fmt: skip
