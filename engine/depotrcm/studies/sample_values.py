"""Values that the program makes up so that a new study runs. Each stays marked until it is replaced."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar, Self

from pydantic import Field

from depotrcm.base.inputs import Input
from depotrcm.life.models.catalogue import Distribution
from depotrcm.studies.study import Study


class WithSamples(Input):
    """`samples` notes each made-up value by its key, and a life model by its median. Another value ends the mark."""

    sample_titles: ClassVar[Mapping[str, str]]

    samples: dict[str, float] = Field(default_factory=dict)

    def sample_keys(self) -> list[str]:
        return [
            key
            for key in self.sample_titles
            if key in self.samples and math.isclose(_size(getattr(self, key)), self.samples[key])
        ]


class StudyWithSamples(WithSamples, Study):
    def sample_names(self) -> list[str]:
        return [self.sample_titles[key] for key in self.sample_keys()]

    def confirmed(self) -> Self:
        return self.but(samples={})


def as_samples(**values: float | Distribution) -> dict[str, Any]:
    """Return `values` with the note that marks them, as keys of an input."""
    return {**values, "samples": {key: _size(value) for key, value in values.items()}}


def sample_warnings(names: list[str]) -> list[str]:
    more = f", and {len(names) - 4} more" * (len(names) > 4)
    return [f"These are sample values, not the depot's: {', '.join(names[:4])}{more}."] * bool(names)


def _size(value: float | Distribution | None) -> float:
    if isinstance(value, Distribution):
        return float(value.quantile(0.5))
    return math.nan if value is None else value
