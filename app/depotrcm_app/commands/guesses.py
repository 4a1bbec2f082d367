"""Saying, before and after a result, that its reading is a guess."""

from argparse import Namespace
from collections.abc import Sequence

from depotrcm.base.errors import InputError
from depotrcm.base.exhibits import Exhibit, Note
from depotrcm_app.commands.output import warn

_MOST_REASONS = 4
_FLAGS = "--read-as, --column ROLE=HEADER, --word WORD=MEANING and --exclude HEADER=VALUE"


def _flags(arguments: Namespace) -> str:
    """Only a table of faults has a shape to choose."""
    return _FLAGS if "read_as" in arguments else _FLAGS.removeprefix("--read-as, ")


def refuse_if_strict(arguments: Namespace, sentence: str, doubts: Sequence[str]) -> None:
    if doubts and arguments.strict:
        raise InputError(
            f"{arguments.file.name}: the reading is not confirmed, and --strict refuses a guess. "
            f"{' '.join(doubts[:_MOST_REASONS])} {sentence} "
            f"If that is right, give --confirm. To change it, use {_flags(arguments)}."
        )


def opening(arguments: Namespace, doubts: Sequence[str]) -> str:
    return (
        f"This reading is not confirmed. {' '.join(doubts[:_MOST_REASONS])} "
        f"If it is right, add --confirm. To change it, use {_flags(arguments)}."
    )


def closing(arguments: Namespace) -> str:
    return (
        "The reading is not confirmed, so do not rely on this result. "
        f"Add --confirm if it is right, or change it with {_flags(arguments)}."
    )


def between_notices(arguments: Namespace, doubts: Sequence[str], result: Sequence[Exhibit]) -> list[Exhibit]:
    if not doubts:
        return list(result)
    return [Note(opening(arguments, doubts)), *result, Note(closing(arguments))]


def warn_of_guess(arguments: Namespace, doubts: Sequence[str]) -> None:
    """JSON keeps standard output to itself, so the notice goes to standard error."""
    if doubts:
        warn([opening(arguments, doubts)])
