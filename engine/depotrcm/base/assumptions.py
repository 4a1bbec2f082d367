"""What a safe figure assumes, and what the records could say of each assumption."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from depotrcm.base.exhibits import Exhibit, Note

Standing = Literal["in doubt", "allowed for", "tested", "not tested"]
_OPENINGS: dict[Standing, str] = {
    "in doubt": "In doubt",
    "allowed for": "Allowed for",
    "tested": "Tested, and nothing was found against it",
    "not tested": "Could not be tested",
}


@dataclass(frozen=True)
class Assumption:
    """`claim` is what is assumed, as a sentence. `note` says what was found, or why it could not be tested."""

    claim: str
    standing: Standing
    note: str = ""

    def __str__(self) -> str:
        return f"{self.claim} {_OPENINGS[self.standing]}. {self.note}".strip()


def assumption_notes(figure: str, assumptions: Iterable[Assumption]) -> list[Exhibit]:
    """Return a line for each assumption of a `figure`, such as "the safe life". Those in doubt come first."""
    ordered = sorted(assumptions, key=lambda each: list(_OPENINGS).index(each.standing))
    lines = [Note(str(each), "warning" if each.standing == "in doubt" else "plain") for each in ordered]
    return [Note(f"What {figure} assumes", "lead"), *lines] if lines else []
