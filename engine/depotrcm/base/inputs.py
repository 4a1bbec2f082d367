"""Validated, frozen values: one schema for forms, study files and the project file."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Self, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    ValidationError,
    model_validator,
)
from pydantic_core import ErrorDetails

from depotrcm.base.errors import InputError
from depotrcm.base.figures import exact

Path = tuple[str | int, ...]


def _not_a_switch(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    return value


Number = Annotated[float, BeforeValidator(_not_a_switch)]
Whole = Annotated[int, BeforeValidator(_not_a_switch)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Probability = Annotated[Number, Field(gt=0, lt=1)]
Count = Annotated[Whole, Field(ge=1)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class FieldError(ValueError):
    """Raised by a validator that checks several fields, to say which of them is at fault."""

    def __init__(self, path: str | Path, message: str) -> None:
        super().__init__(message)
        self.path: Path = (path,) if isinstance(path, str) else path


class UnknownKey(FieldError):
    """A key that the model does not have."""


class Frozen(BaseModel):
    """An immutable value that can be stored as JSON. It holds no NaN or infinity."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        ser_json_bytes="base64",
        val_json_bytes="base64",
        defer_build=True,
    )

    def but(self, **changes: object) -> Self:
        """Return a copy with some fields changed, validated again."""
        present = {name: getattr(self, name) for name in type(self).model_fields}
        return parse(type(self), present | changes)


class Input(Frozen):
    """A value that people type, so that a misspelt key is answered with the nearest right one."""

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: object) -> object:
        if isinstance(data, dict) and (unknown := data.keys() - cls.model_fields.keys()):
            key = min(map(str, unknown))
            raise UnknownKey(key, f"is not a known key. {suggestion(key, cls.model_fields)}")
        return data


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the nearest known word, or else lists them."""
    choices = list(known)
    near = difflib.get_close_matches(word.casefold(), choices, n=1)
    return f"Did you mean {near[0]}?" if near else f"Choose from: {', '.join(choices)}."


@dataclass(frozen=True)
class Problem:
    """One thing wrong with an input: where it is, as keys and in words, and what is wrong."""

    path: Path
    place: str
    cause: str

    def __str__(self) -> str:
        text = f"{self.place} {self.cause}" if self.place else self.cause[:1].upper() + self.cause[1:]
        return text if text.endswith((".", "?")) else f"{text}."


class InvalidInput(InputError):
    """An input that failed validation, with each problem placed so that a form can show it."""

    def __init__(self, problems: Sequence[Problem], source: str = "") -> None:
        prefix = f"{source}: " if source else ""
        super().__init__("\n".join(f"{prefix}{problem}" for problem in problems[:10]))
        self.problems = tuple(problems)


def refusal_of(key: str, reason: str) -> InvalidInput:
    """Return the error that blames one field of a form, with `reason` as its whole message."""
    return InvalidInput([Problem((key,), "", reason)])


_Model = TypeVar("_Model", bound=BaseModel)


def parse(model: type[_Model], data: Mapping[str, object], source: str = "") -> _Model:
    """Return `data` as a `model`, or raise InvalidInput naming `source` and each wrong value."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        problems = [_problem(details, data) for details in error.errors() if not _follows(details)]
        raise InvalidInput(problems, source) from None


def _follows(details: ErrorDetails) -> bool:
    """Tell whether a list counts as too short only because its entries were refused."""
    return details["type"] == "too_short" and len(details["input"]) >= details["ctx"]["min_length"]


_CAUSES = {
    "missing": "is missing",
    "extra_forbidden": "is not a known key",
    "greater_than": "must be above {gt}, not {input}",
    "greater_than_equal": "must be at least {ge}, not {input}",
    "less_than": "must be below {lt}, not {input}",
    "less_than_equal": "must be at most {le}, not {input}",
    "float_parsing": "must be a number, not {input}",
    "float_type": "must be a number",
    "finite_number": "must be a finite number",
    "int_parsing": "must be a whole number, not {input}",
    "int_type": "must be a whole number",
    "int_from_float": "must be a whole number, not {input}",
    "date_type": "must be a date, such as 2027-01-31",
    "date_parsing": "must be a date, such as 2027-01-31, not {input}",
    "date_from_datetime_parsing": "must be a date, such as 2027-01-31, not {input}",
    "date_from_datetime_inexact": "must be a date with no time of day, not {input}",
    "bool_parsing": "must be true or false, not {input}",
    "string_too_short": "must not be empty",
    "string_type": "must be text",
    "too_short": "needs at least {min_length}",
    "too_long": "has {actual_length} entries, past the limit of {max_length}",
    "tuple_type": "must be a list",
    "model_type": "must be a table of keys and values",
    "model_attributes_type": "must be a table of keys and values",
    "literal_error": "must be {expected}, not {input}",
    "union_tag_invalid": 'has {discriminator} "{tag}", which must be one of {expected_tags}',
    "union_tag_not_found": "needs {discriminator}",
}


def _problem(details: ErrorDetails, data: object) -> Problem:
    context = details.get("ctx", {})
    location = details["loc"]
    if isinstance(raised := context.get("error"), ValueError):
        cause = str(raised)
        location += raised.path if isinstance(raised, FieldError) else ()
    elif details["input"] is None:
        cause = "is missing"
    elif template := _CAUSES.get(details["type"]):
        values = {key: exact(v) if isinstance(v, int | float) else v for key, v in context.items()}
        given = details["input"]
        cause = template.format(
            input=exact(given) if isinstance(given, float) else f"{given!r:.60}", **values
        )
    else:
        cause = f"is wrong: {details['msg']}"
    return Problem(*_place(location, data), cause)


def _place(location: Path, data: Any) -> tuple[Path, str]:
    """Return the keys to a value and their wording, such as `item 2 (Insulator), limit`."""
    path: list[str | int] = []
    words: list[str] = []
    for key in location:
        data = dict(data) if isinstance(data, BaseModel) else data
        if isinstance(key, int) and isinstance(data, Sequence) and words and key < len(data):
            data = data[key]
            name = data.get("name") if isinstance(data, Mapping) else getattr(data, "name", None)
            words[-1] += f" {key + 1} ({name})" if name else f" {key + 1}"
        elif (
            isinstance(data, Mapping)
            and key not in data
            and key in [v for v in data.values() if isinstance(v, str)]
        ):
            continue  # The tag of a union, such as "weibull", is not a key.
        else:
            data = data.get(key) if isinstance(data, Mapping) else None
            words.append(str(key))
        path.append(key)
    return tuple(path), ", ".join(words)


def require_unique(names: Iterable[str], key: str) -> None:
    """Refuse the list under `key` if two of its entries share a name, whatever the case and spacing."""
    seen: set[str] = set()
    for index, name in enumerate(names):
        folded = "".join(name.casefold().split())
        if folded in seen:
            raise FieldError((key, index, "name"), "is used twice. Give each its own name")
        seen.add(folded)
