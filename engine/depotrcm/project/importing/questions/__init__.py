"""The few plain questions that lead from a guess to a confirmed reading."""

from depotrcm.project.importing.questions.choices import Choice, Step, WordChoice
from depotrcm.project.importing.questions.interview import Interview, joined_choice, with_meanings

__all__ = [
    "Choice", "Interview", "Step", "WordChoice", "joined_choice", "with_meanings",
]  # fmt: skip
