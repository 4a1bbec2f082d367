"""What may be relied on: the safe life, the MTBF's lower bound, and the age up to which the data speak."""

import math
from functools import cached_property

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.life.bounds.calculator import Calculator
from depotrcm.life.bounds.integrated import POINTS, Integrated, even_points
from depotrcm.life.bounds.patterns import MANY_FAILURES
from depotrcm.life.bounds.plausible import Plausible
from depotrcm.life.fitting.families import FAMILIES
from depotrcm.life.fitting.fitter import Fitter
from depotrcm.life.fitting.ranks import has_intervals
from depotrcm.life.fitting.solving import solve
from depotrcm.life.fitting.surface import NoPeak, WeibullSurface, surface_of
from depotrcm.life.fitting.terms import Terms
from depotrcm.life.models.catalogue import Distribution
from depotrcm.life.results import Estimate, Fit, FitOptions, NoFit
from depotrcm.records.lives import Lives

RISK = 0.05
_ENOUGH_PARTS = 10


def safe_life(fit: Fit, lives: Lives, share: float = 0.1) -> float | None:
    """Return the one-sided 95% lower bound on the age by which `share` of the parts fail, or None if there is none.

    `fit` was made from `lives`. Unlike its own bounds, this one holds its level with few failures. It also
    holds if the parts that the lives mark as `maybe_worn` were about to fail.
    """
    return Uncertainty(fit, lives).safe_life(share)


def draws(fit: Fit, lives: Lives, count: int, seed: int = 0) -> tuple[Distribution, ...]:
    """Return equally likely models across a fit's uncertainty, or none where it has no bounds."""
    plausible = Uncertainty(fit, lives).plausible
    return plausible.draws(count, seed) if plausible else ()


class Uncertainty:
    """The models that a fit's lives leave plausible, whatever method, bounds and confidence it was made with."""

    def __init__(self, fit: Fit, lives: Lives, progress: Progress | None = None) -> None:
        self._fit, self._lives, self._progress = fit, lives, progress or Progress()
        self._options = FitOptions(distribution=fit.options.distribution, given_shape=fit.options.given_shape)

    def safe_life(self, share: float = 0.1) -> float | None:
        """Return the safe life that holds whether the parts in doubt were sound or worn."""
        if (sound := self.safe_life_if_sound(share)) is None or not self._lives.in_doubt.any():
            return sound
        worn = self._if_worn.safe_life(share) if self._if_worn else None
        return worn and min(sound, worn)

    @cached_property
    def _if_worn(self) -> "Uncertainty | None":
        """A mixture, combined modes and a regression cannot be repeated from lives alone, so a Weibull stands in."""
        lives = self._lives.counting_worn(as_failures=True)
        options = FitOptions() if self._fit.plausible else self._options
        try:
            return Uncertainty(Fitter(lives, self._progress).fitted(options).fit, lives, self._progress)
        except NoFit:
            return None

    def safe_life_if_sound(self, share: float) -> float | None:
        if not 0 < share < 1:
            raise InputError("The share that fails must lie between 0 and 100%.")
        fit = self._fit
        if fit.bounds == "none":
            return None
        bounds = [] if fit.bounds == "one-sided" else [float(fit.model.quantile(share))]
        if fit.bounds not in ("one-sided", "integrated") and not self._exact:
            bounds.append(self._ratio_bound(share))
        if fit.failures < MANY_FAILURES or fit.bounds == "integrated":
            bounds.append(self.plausible.lowest_life(share, RISK) if self.plausible else 0.0)
        return min(bounds) if all(bound > 0 for bound in bounds) and min(bounds) < math.inf else None

    @cached_property
    def _exact(self) -> bool:
        """Whether the integral needs no second opinion: few parts failed, and the rest were stopped at the last."""
        lives, options = self._lives, self._options
        if options.distribution not in ("weibull", "normal", "lognormal") or options.given_shape:
            return False
        if self._fit.failures >= MANY_FAILURES or has_intervals(lives) or lives.entry.any():
            return False
        return np.allclose(lives.lower[lives.suspended], lives.lower[lives.exact].max(), rtol=1e-4, atol=0)

    def _ratio_bound(self, share: float) -> float:
        fit = self._fit
        if share == 0.1 and fit.options == self._options:
            return fit.b10.lower or 0.0
        try:
            return self._calculator.b_life(share).lower or 0.0
        except InputError:
            return 0.0

    @cached_property
    def _terms(self) -> Terms:
        return Terms.of(self._lives)

    @cached_property
    def _calculator(self) -> Calculator:
        with np.errstate(all="ignore"):
            solution = solve(self._lives, self._options, self._progress, self._terms)
            return Calculator(solution.model, solution.region())

    @cached_property
    def plausible(self) -> Plausible | None:
        fit = self._fit
        if fit.plausible:
            return Plausible.unpacked(fit.model, fit.plausible)
        if fit.bounds == "none":
            return None
        try:
            with np.errstate(all="ignore"):
                table = self._table()
        except (NoPeak, NoFit):
            return None
        return Plausible(fit.model, table) if np.isfinite(table).all() else None

    def _table(self) -> Floats:
        distribution, terms = self._options.distribution, self._terms
        across, along, _ = even_points()
        shape = 1.0 if distribution == "exponential" else self._options.given_shape
        if shape and not terms.failures:
            # The model is the bound at which −ln(1 − confidence) failures are expected.
            expected = np.log1p(-along) / math.log1p(-self._fit.confidence)
            middle = math.log(self._fit.model.parameters["scale"]) - np.log(expected) / shape
            return np.array([np.full(POINTS, shape), middle])
        if distribution == "weibull3":
            return self._with_location()
        surface = surface_of(FAMILIES[distribution], terms, self._progress)
        return Integrated(surface, terms, math.log(shape) if shape else surface.peak()).table(across, along)

    def _with_location(self) -> Floats:
        """Weigh evenly every location up to the first failure, and weigh no location as much as all of them."""
        wide = solve(self._lives, self._options.but(confidence=0.999), self._progress, self._terms).region()
        assert wide and wide.models.location is not None
        edges = np.linspace(wide.models.location.min(), wide.models.location.max(), 25)
        slices, spans = {}, {0.0: float(self._lives.upper.min())}
        spans |= (
            dict.fromkeys(((edges[1:] + edges[:-1]) / 2).tolist(), edges[1] - edges[0]) if edges[-1] else {}
        )
        for location in spans:
            terms = self._terms.after(location)
            surface = WeibullSurface(terms, self._progress)
            slices[location] = Integrated(surface, terms, surface.peak())
        across, along, which = even_points()
        weights = scipy.special.softmax([each.log_area + np.log(spans[at]) for at, each in slices.items()])
        places, table = np.searchsorted(np.cumsum(weights)[:-1], which), np.empty((3, POINTS))
        for place, (location, each) in enumerate(slices.items()):
            chosen = places == place
            table[:2, chosen], table[2, chosen] = each.table(across[chosen], along[chosen]), location
        return table


def exposure_of(lives: Lives) -> float:
    """Return the age that the parts ran while watched. One found failed is taken to have failed midway."""
    ends = np.where(lives.suspended, lives.lower, (lives.lower + lives.upper) / 2)
    return float(lives.count @ (ends - lives.entry))


def mtbf_of(exposure: float, failures: int) -> Estimate | None:
    """Return exposure ÷ failures with its χ² bounds, each one-sided 95%. With no failures it is the lower bound."""
    if exposure <= 0:
        return None
    lower = exposure / float(scipy.special.gammaincinv(failures + 1, 1 - RISK))
    if not failures:
        return Estimate(value=lower, lower=lower)
    return Estimate(
        value=exposure / failures,
        lower=lower,
        upper=exposure / float(scipy.special.gammaincinv(failures, RISK)),
    )


def reach_of(lives: Lives) -> float | None:
    """Return the age up to which the data speak: that reached by ten parts, or by a third of fewer than thirty."""
    if not len(lives):
        return None
    ages = np.where(lives.suspended, lives.lower, lives.upper)
    order = np.argsort(-ages)
    reached = np.cumsum(lives.count[order])
    return float(ages[order][np.searchsorted(reached, min(_ENOUGH_PARTS, reached[-1] / 3))])
