"""What fitting takes and gives: the options, a model, and how far it can be trusted."""

from enum import Enum
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from depotrcm.base.errors import InputError
from depotrcm.base.inputs import FieldError, Frozen, Input, Number
from depotrcm.life.models.catalogue import LifeModel

DistributionName = Literal[
    "weibull", "weibull3", "exponential", "gamma", "normal", "lognormal", "mixture", "modes"
]
Method = Literal["mle", "rrx", "rry"]
UsedMethod = Literal[Method, "mps", "regression", "weibayes", "typed"]
METHODS: dict[UsedMethod, str] = {
    "mle": "Maximum likelihood",
    "rrx": "Rank regression, X on Y",
    "rry": "Rank regression, Y on X",
    "mps": "Maximum product of spacings",
    "regression": "Weibull regression",
    "weibayes": "Weibayes",
    "typed": "Typed in",
}
Bounds = Literal["likelihood", "fisher"]
UsedBounds = Literal[Bounds, "spacings", "integrated", "one-sided", "none"]
BOUNDS: dict[UsedBounds, str] = {
    "likelihood": "Likelihood ratio",
    "fisher": "Fisher",
    "spacings": "Spacings ratio",
    "integrated": "Integrated likelihood",
    "one-sided": "One-sided",
    "none": "None",
}
CORRECTABLE = ("weibull", "normal", "lognormal")
COMPOUND = ("mixture", "modes")


class Pattern(Enum):
    WEAR_OUT = "Wear-out"
    RANDOM = "Random failures"
    EARLY_LIFE = "Early-life failures"
    UNDECIDED = "Undecided"


class NoFit(InputError):
    """The lives do not determine the model. The text says why."""


class FitOptions(Input):
    """How to fit. A `given_shape` makes the fit a Weibayes one. `confidence` is two-sided."""

    distribution: DistributionName = "weibull"
    method: Method = "mle"
    bounds: Bounds = "likelihood"
    confidence: Number = 0.9
    given_shape: Annotated[Number, Field(ge=0.05, le=1000)] | None = None
    bias_correction: bool = False

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not 0.5 <= self.confidence <= 0.9999:
            raise FieldError("confidence", "must lie between 50% and 99.99%")
        if self.given_shape and (self.distribution, self.method) != ("weibull", "mle"):
            raise FieldError("given_shape", "needs the Weibull model and maximum likelihood")
        if self.distribution in COMPOUND and self.method != "mle":
            raise FieldError("method", "must be maximum likelihood for a mixture or combined modes")
        if self.bias_correction and (
            self.given_shape or self.method != "mle" or self.distribution not in CORRECTABLE
        ):
            raise FieldError(
                "bias_correction", "needs a Weibull, normal or lognormal model by maximum likelihood"
            )
        return self


class Estimate(Frozen):
    """A value with its two-sided confidence bounds. A bound that the data do not set is None."""

    value: float
    lower: float | None = None
    upper: float | None = None


class Fit(Frozen):
    """A fitted model. `options` are what was asked for; `method` and `bounds` are what could be used.

    `shape` is the two-parameter Weibull shape that the same lives show, on which the verdict rests. It is None
    where they show none, as for a typed-in model: a shape that is assumed is no evidence of wear-out.
    `pattern` is the verdict once the fewness of the failures is allowed for. Where the bounds are those of the
    integrated likelihood, `plausible` holds the models that give them.
    """

    model: LifeModel
    method: UsedMethod
    loglik: float | None
    failures: int
    suspensions: int
    confidence: float
    shape: Estimate | None
    b10: Estimate
    warnings: tuple[str, ...] = ()
    parameters: dict[str, Estimate] = Field(default_factory=dict)
    bounds: UsedBounds = "likelihood"
    aicc: float | None = None
    options: FitOptions = Field(default_factory=FitOptions)
    pattern: Pattern | None = None
    plausible: bytes = Field(default=b"", repr=False)

    @property
    def estimated(self) -> int:
        """The number of parameters that were estimated from the lives."""
        return {"typed": 0, "weibayes": 1}.get(self.method, len(self.model.parameters))
