"""What the depot says about a measure: its limits, the resets on record, and its word on single readings."""

from dataclasses import dataclass
from typing import Literal, Self

from pydantic import model_validator

from depotrcm.base.inputs import FieldError, Frozen, Input, Number


class Limits(Input):
    """A part must not pass `limit`, and is changed once it is found past `control`. `new` is its first value.

    What is left out is taken from the sheet, where the sheet has it. No limit is ever assumed.
    """

    limit: Number | None = None
    control: Number | None = None
    new: Number | None = None
    direction: Literal["falls", "rises"] | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        limit, control, new = self.limit, self.control, self.new
        if limit is not None and limit == new:
            raise FieldError("new", "must differ from the limit")
        if limit is not None and limit == control:
            raise FieldError("control", "must differ from the limit")
        if (
            limit is not None
            and control is not None
            and new is not None
            and (control - new) * (limit - control) <= 0
        ):
            raise FieldError("control", "must lie between the value when new and the limit")
        return self


class Mark(Frozen):
    """The engineer's word on one reading. A reset lies just before its reading. `used` overrules a doubt."""

    asset: str
    position: str
    use: float
    value: float
    kind: Literal["reset", "no reset", "left out", "used"]
    reason: str = ""


@dataclass(frozen=True)
class KnownReset:
    """Work on record that restored a part, on a `day` counted from 1970. An empty position is one not stated.

    A wheel that is `renewed` has its diameter back, which a turning lowers.
    """

    asset: str
    position: str
    day: float
    renewed: bool = False
