"""What the user can settle about how a fault book is read. Anything left unset is guessed."""

from datetime import date
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, GetPydanticSchema, model_validator

from depotrcm.base.inputs import FieldError, Input, Name, Whole
from depotrcm.base.units import Unit
from depotrcm.tables import TableOptions

Role = Literal[
    "life", "status", "count", "entry", "from", "to", "commissioned", "date", "asset", "component",
    "position", "event", "age", "odometer", "mode", "cost", "downtime", "description", "serial", "failures",
    "unit", "progress",
]  # fmt: skip
ROLES: tuple[Role, ...] = get_args(Role)
Meaning = Literal["failure", "replacement", "inspection", "repair", "suspension", "end", "ignore"]
MEANINGS: tuple[Meaning, ...] = get_args(Meaning)
Merged = Literal["component", "asset", "mode"]
MERGED: tuple[Merged, ...] = get_args(Merged)
Shape = Literal[
    "life table", "batch list", "event log", "recurrent table", "fitting list", "inspection counts", "cohort counts",
    "totals by asset",
]  # fmt: skip
SHAPES: tuple[Shape, ...] = get_args(Shape)
SheetUse = Literal["faults", "fleet", "components", "readings", "skip"]


class KeywordRule(Input):
    """Gives `component` to a row whose description has a word that starts with one of `keywords`."""

    component: Name
    keywords: Annotated[tuple[Name, ...], Field(min_length=1)]


class ImportOptions(TableOptions):
    """`odometer_replaced` says, by vehicle, whether readings that start again are those of a new odometer.

    A failure at most `join_within` days after the last is part of it. `failures_on` names the sheet that lists
    the failures among another's replacements, and is empty where none does. `edition` has no effect: it is
    accepted so that older programs keep working. With `keep_silent_years`, a book that seems to start late is still
    taken to be complete from its fleet's entry into service, as earlier releases took it.
    """

    sheet_uses: dict[str, SheetUse] = {}  # noqa: RUF012
    columns: dict[Annotated[str, GetPydanticSchema(lambda _, schema: schema(Role))], str] = {}  # noqa: RUF012
    words: dict[str, Meaning] = {}  # noqa: RUF012
    merges: dict[Annotated[str, GetPydanticSchema(lambda _, schema: schema(Merged))], dict[str, str]] = {}  # noqa: RUF012
    unit: Unit | None = None
    records_from: date | None = None
    records_until: date | None = None
    original_parts: bool = False
    recurrent: bool = False
    rules: tuple[KeywordRule, ...] = ()
    per_vehicle: dict[str, Annotated[Whole, Field(ge=1, le=1000)]] = {}  # noqa: RUF012
    survivors: dict[str, Annotated[Whole, Field(ge=0, le=10**9)]] = {}  # noqa: RUF012
    odometer_replaced: dict[str, bool] = {}  # noqa: RUF012
    shape: Shape | None = None
    join_within: Annotated[Whole, Field(ge=0, le=365)] | None = None
    failures_on: str | None = None
    accept_set_aside: bool = False
    keep_silent_years: bool = False
    edition: Annotated[Whole, Field(ge=1, le=2)] = 2

    @model_validator(mode="after")
    def _period_in_order(self) -> Self:
        if self.records_from and self.records_until and self.records_from >= self.records_until:
            raise FieldError("records_until", "must be after the date on which records begin")
        return self
