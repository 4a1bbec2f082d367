"""Every life model, by the name that it has in a file."""

from typing import Annotated

from pydantic import Field

from depotrcm.life.models.compound import CombinedModes as CombinedModes, Mixture as Mixture
from depotrcm.life.models.distribution import Distribution as Distribution
from depotrcm.life.models.plain import (
    Exponential as Exponential,
    Gamma as Gamma,
    Lognormal as Lognormal,
    Normal as Normal,
    Weibull as Weibull,
    Weibull3 as Weibull3,
)

LifeModel = Annotated[
    Weibull | Weibull3 | Exponential | Gamma | Normal | Lognormal | Mixture | CombinedModes,
    Field(discriminator="distribution"),
]

DISTRIBUTIONS: dict[str, type[Distribution]] = {
    "weibull": Weibull,
    "weibull3": Weibull3,
    "exponential": Exponential,
    "gamma": Gamma,
    "normal": Normal,
    "lognormal": Lognormal,
}
MODELS: dict[str, type[Distribution]] = {**DISTRIBUTIONS, "mixture": Mixture, "modes": CombinedModes}
