"""From lives to a model and its confidence region, by each method."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy

from depotrcm.base.progress import Progress
from depotrcm.life.bounds.region import FisherRegion, RatioRegion, Region, Ring, allowance, ring_of
from depotrcm.life.fitting.families import FAMILIES
from depotrcm.life.fitting.location import LocationProfile, spacings
from depotrcm.life.fitting.rank_regression import regress
from depotrcm.life.fitting.search import Summit
from depotrcm.life.fitting.surface import NoPeak, Surface, surface_of
from depotrcm.life.fitting.terms import Terms
from depotrcm.life.models.catalogue import DISTRIBUTIONS, MODELS, Distribution
from depotrcm.life.results import FitOptions, NoFit, UsedBounds, UsedMethod
from depotrcm.records.lives import Lives

_WEIBAYES = "Give the Weibull shape from experience to use Weibayes, or gather more lives."
_NO_SPREAD = "the failures could all be at one age, and no part is known to have lasted longer"
_NO_LIMIT = "it keeps rising as the spread of life grows without limit"


@dataclass(frozen=True, eq=False)
class Solution:
    """A model, and a function that works out its region, which a bootstrap does not need.

    `gain` is how much the location of a three-parameter Weibull adds to the logarithm that was maximised.
    """

    model: Distribution
    method: UsedMethod
    bounds: UsedBounds
    region: Callable[[], Region | None]
    gain: float = 0.0


def solve(lives: Lives, options: FitOptions, progress: Progress, terms: Terms | None = None) -> Solution:
    """Return the solution or raise NoFit. Call it, and `region`, with floating-point warnings off."""
    if not len(lives):
        raise NoFit("There are no lives to fit.")
    terms = terms or Terms.of(lives)
    if not terms.failures:
        if options.given_shape:
            return _without_failures(lives, options.given_shape, options.confidence)
        raise NoFit(f"With no failures the likelihood has no maximum, so no model can be fitted. {_WEIBAYES}")
    if not (lives.lower > lives.entry).any():
        raise _no_maximum(options, "no part is known to have worked for any time", "Gather more lives.")
    if options.method == "mle":
        return _most_likely(lives, terms, options, progress)
    line = regress(lives, options.distribution, options.method)
    model = model_of(options.distribution, *line)
    try:
        return replace(_most_likely(lives, terms, options, progress), model=model, method=options.method)
    except NoFit:
        return Solution(model, options.method, "none", lambda: None)


def model_of(distribution: str, slope: float, middle: float, location: float = 0.0) -> Distribution:
    """Return the model with this slope and middle, or raise NoFit where no number can hold its parameters."""
    kind = DISTRIBUTIONS[distribution]
    values = {
        name: float(value if name == "mu" else np.exp(value))
        for name, value in FAMILIES[distribution].parameters(np.array(slope), np.array(middle)).items()
    }
    if not all(math.isfinite(value) and (value > 0 or name == "mu") for name, value in values.items()):
        raise NoFit(
            f"The {name_of(distribution)} model fits these lives only with a scale beyond all numbers."
        )
    values["location"] = location
    return kind.model_validate({name: value for name, value in values.items() if name in kind.model_fields})


def name_of(distribution: str) -> str:
    """Return a model's name as it is written inside a sentence."""
    return MODELS[distribution].title.lower().replace("weibull", "Weibull")


def _no_maximum(options: FitOptions, cause: str, way_out: str = _WEIBAYES) -> NoFit:
    return NoFit(f"The {name_of(options.distribution)} likelihood has no maximum: {cause}. {way_out}")


def _most_likely(lives: Lives, terms: Terms, options: FitOptions, progress: Progress) -> Solution:
    family = FAMILIES[options.distribution]
    if options.given_shape or options.distribution == "exponential":
        return _with_shape(surface_of(family, terms, progress), options.given_shape or 1.0, options)
    if (lives.lower * (lives.lower > lives.entry)).max() <= lives.upper.min() * (1 + 1e-12):
        raise _no_maximum(options, _NO_SPREAD)
    try:
        if options.distribution == "weibull3":
            return _with_location(lives, options, progress)
        surface = surface_of(family, terms, progress)
        peak = surface.peak()
    except NoPeak as failure:
        cause = "it keeps rising as the lives bunch at one age" if failure.steep else _NO_LIMIT
        raise _no_maximum(options, cause) from None

    def region() -> Region:
        if options.bounds == "fisher":
            return FisherRegion(surface, peak, options.confidence)
        return RatioRegion(family, [ring_of(surface, peak, peak.value - allowance(options.confidence))])

    steepness = peak.at + (_bias(options.distribution, terms.failures) if options.bias_correction else 0.0)
    return Solution(_on_ridge(options.distribution, surface, steepness), "mle", options.bounds, region)


def _on_ridge(distribution: str, surface: Surface, steepness: float, location: float = 0.0) -> Distribution:
    at = np.array([steepness])
    slope, middle = surface.standard(at, surface.ridge(at).level)
    return model_of(distribution, slope[0], middle[0], location)


def _bias(distribution: str, failures: float) -> float:
    """Return ln of the factor on the slope: C4^3.5 for the Weibull, else C4 √((r − 1) / r), for r failures."""
    if failures < 2:
        raise NoFit("The bias correction needs two failures at least. Turn it off, or use Weibayes.")
    log_c4 = math.log(math.sqrt(2 / (failures - 1)) * scipy.special.poch((failures - 1) / 2, 0.5))
    return 3.5 * log_c4 if distribution == "weibull" else log_c4 + math.log1p(-1 / failures) / 2


def _with_shape(surface: Surface, shape: float, options: FitOptions) -> Solution:
    at = np.array([math.log(shape)])
    value = float(surface.ridge(at).value[0])

    def region() -> Region:
        if options.bounds == "fisher":
            return FisherRegion(surface, Summit(at[0], value, math.inf), options.confidence)
        levels = np.concatenate(surface.edges(at, value - allowance(options.confidence)))
        return RatioRegion(surface.family, [Ring(*surface.standard(at.repeat(2), levels))])

    model = _on_ridge(options.distribution, surface, at[0])
    if options.given_shape:
        return Solution(model.but(shape=shape), "weibayes", options.bounds, region)
    return Solution(model, "mle", options.bounds, region)


def _without_failures(lives: Lives, shape: float, confidence: float) -> Solution:
    """Return the one-sided lower bound: scale^shape = Σ count × (age^shape − entry^shape) / −ln(1 − confidence)."""
    oldest = lives.lower.max()
    exposure = lives.count @ ((lives.lower / oldest) ** shape - (lives.entry / oldest) ** shape)
    middle = math.log(oldest) + np.log(exposure / -math.log1p(-confidence)) / shape
    return Solution(
        model_of("weibull", shape, middle).but(shape=shape), "weibayes", "one-sided", lambda: None
    )


def _with_location(lives: Lives, options: FitOptions, progress: Progress) -> Solution:
    failed = ~lives.suspended
    if max(len(np.unique(ages[failed])) for ages in (lives.lower, lives.upper)) < 3:
        raise NoFit("The three-parameter Weibull needs failures at three different ages at least.")
    profile, by_spacings = LocationProfile(lives, progress), False
    if profile.top is None and lives.exact[lives.upper == lives.upper.min()].any():
        profile, by_spacings = LocationProfile(spacings(lives), progress), True
    if (top := profile.top) is None:
        raise _no_maximum(options, "these lives do not settle the location", "Use the Weibull model.")
    best = profile.at(top)
    return Solution(
        _on_ridge("weibull3", best.surface, best.peak.at, best.location),
        "mps" if by_spacings else "mle",
        "spacings" if by_spacings else "likelihood",
        lambda: profile.region(top, options.confidence),
        best.value - profile.at(0.0).value,
    )
