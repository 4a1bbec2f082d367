"""A reason to doubt a fit, with what is needed to act on it."""

from datetime import date
from typing import Literal

from depotrcm.base.inputs import Frozen
from depotrcm.life.results import DistributionName

Kind = Literal[
    "group",
    "vehicle",
    "date",
    "repeats",
    "season",
    "modes",
    "mixture",
    "misfit",
    "extrapolated",
    "renewals",
    "unsettled",
    "reading",
    "condition",
    "late",
]

LABELS: dict[Kind, str] = {
    "group": "Groups", "vehicle": "Vehicle", "date": "Date", "repeats": "Repeats", "season": "Season",
    "modes": "Modes", "mixture": "Weak share", "misfit": "Misfit", "extrapolated": "Beyond data",
    "renewals": "Hidden renewals", "unsettled": "Unsettled events", "reading": "Unconfirmed reading",
    "condition": "Changed when worn", "late": "Late book",
}  # fmt: skip


class Caution(Frozen):
    """`headline` names the cause in a few words, and `text` gives the figures and the action that follows.

    `names` holds the column that parts the groups, the vehicles, or the failure modes. `age` is that within which
    a repair did not hold, or up to which the data speak. `model` is the one to use instead.
    """

    kind: Kind
    headline: str
    text: str
    names: tuple[str, ...] = ()
    since: date | None = None
    months: tuple[int, ...] = ()
    age: float | None = None
    model: DistributionName | None = None

    @property
    def label(self) -> str:
        return LABELS[self.kind]

    @property
    def withholds(self) -> bool:
        """Whether the lives are not one population, so that a plain verdict would mislead."""
        return self.kind in ("group", "vehicle", "date", "repeats", "season", "modes", "mixture")

    def is_like(self, other: "Caution") -> bool:
        """Tell whether both have the same cause, though new lives may have moved the figures."""
        if self.since and other.since and abs((self.since - other.since).days) > 183:
            return False
        return (self.kind, set(self.names)) == (other.kind, set(other.names))
