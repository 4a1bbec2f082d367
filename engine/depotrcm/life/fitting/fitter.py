"""Fitting a life model, and saying what to distrust in it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from depotrcm.base.errors import InputError
from depotrcm.base.figures import counted, percent
from depotrcm.base.inputs import parse
from depotrcm.base.progress import Progress
from depotrcm.life.bounds.calculator import Calculator
from depotrcm.life.bounds.patterns import calibrated_pattern
from depotrcm.life.fitting.compound_fits import Labels, fit_mixture, fit_modes
from depotrcm.life.fitting.likelihood import log_likelihood
from depotrcm.life.fitting.solving import Solution, name_of, solve
from depotrcm.life.fitting.terms import Terms
from depotrcm.life.models.catalogue import Distribution, Normal
from depotrcm.life.results import (
    COMPOUND,
    Bounds,
    DistributionName,
    Estimate,
    Fit,
    FitOptions,
    Method,
    NoFit,
    Pattern,
)
from depotrcm.records.lives import Lives

FEW_FAILURES = 5
_FAR_BEYOND = 2.0


def fit(
    lives: Lives,
    method: Method = "mle",
    *,
    distribution: DistributionName = "weibull",
    confidence: float = 0.9,
    bounds: Bounds = "likelihood",
    given_shape: float | None = None,
    bias_correction: bool = False,
) -> Fit:
    """Return a model of `lives` with two-sided bounds, or raise NoFit with the reason why there is none."""
    options = {
        "method": method, "distribution": distribution, "confidence": confidence, "bounds": bounds,
        "given_shape": given_shape, "bias_correction": bias_correction,
    }  # fmt: skip
    return Fitter(lives, Progress()).fitted(parse(FitOptions, options)).fit


def typed_in(model: Distribution) -> Fit:
    """Return a model from a supplier or a paper as a fit, which has no lives and no bounds."""
    calculator = Calculator(model.but(fit_of=None))
    return Fit.model_validate({
        "model": calculator.model, "method": "typed", "loglik": None, "failures": 0, "suspensions": 0,
        "confidence": 0.9, "shape": None, "b10": calculator.b_life(0.1), "bounds": "none",
        "parameters": calculator.parameters(), "warnings": tuple(_negative_ages(model)),
    })  # fmt: skip


@dataclass(frozen=True, eq=False)
class Fitted:
    """A fit with its calculator. `gain` is what a location adds to the logarithm that was maximised."""

    fit: Fit
    calculator: Calculator
    gain: float


class Fitter:
    """Fits any number of models to one sample, sharing the work that they have in common."""

    def __init__(self, lives: Lives, progress: Progress, modes: Labels | None = None) -> None:
        """`modes` names the failure mode of each life, for combining them."""
        self.lives, self._progress, self._modes = lives, progress, modes
        self._solved: dict[FitOptions, tuple[Solution, Calculator]] = {}
        self._patterns: dict[tuple[Estimate | None, float], Pattern] = {}
        self._failures, self._suspensions = lives.failures, lives.suspensions

    @cached_property
    def _terms(self) -> Terms:
        return Terms.of(self.lives)

    def fitted(self, options: FitOptions) -> Fitted:
        if options.distribution in COMPOUND:
            return self._compound(options)
        solution, calculator = self._solve(options)
        model, parameters = solution.model, calculator.parameters()
        try:
            b10 = calculator.b_life(0.1)
        except InputError:
            raise NoFit(f"The {name_of(options.distribution)} model puts B10 beyond all numbers.") from None
        loglik = log_likelihood(model, self.lives)
        estimated = 1 if options.given_shape else len(parameters)
        spare = self._failures + self._suspensions - estimated - 1
        comparable = math.isfinite(loglik) and spare > 0 and self._failures
        own_shape = options.distribution == "weibull" and not options.given_shape
        fit = Fit.model_validate({
            "model": model, "method": solution.method, "loglik": loglik if math.isfinite(loglik) else None,
            "failures": self._failures, "suspensions": self._suspensions, "confidence": options.confidence,
            "shape": parameters["shape"] if own_shape else self._weibull_shape(options), "b10": b10,
            "parameters": parameters, "bounds": solution.bounds, "options": options,
            "aicc": 2 * estimated * (1 + (estimated + 1) / spare) - 2 * loglik if comparable else None,
        })  # fmt: skip
        warnings = tuple(_warnings(fit, self.lives))
        fit = fit.model_copy(update={"warnings": warnings, "pattern": self.pattern(fit)})
        return Fitted(fit, calculator, solution.gain)

    def _compound(self, options: FitOptions) -> Fitted:
        if options.distribution == "mixture":
            fit = fit_mixture(self.lives, options, self._progress)
        else:
            fit = fit_modes(self.lives, self._modes, options, self._progress)
        fit = fit.model_copy(update={"warnings": (*fit.warnings, *_warnings(fit, self.lives))})
        return Fitted(fit, Calculator.of(fit, self.lives), 0.0)

    def pattern(self, fit: Fit) -> Pattern:
        """Return the calibrated verdict on a fit of these lives."""
        key = fit.shape, fit.confidence
        if key not in self._patterns:
            self._patterns[key] = calibrated_pattern(fit.shape, fit.confidence, self._terms, self._progress)
        return self._patterns[key]

    def _solve(self, options: FitOptions) -> tuple[Solution, Calculator]:
        if options not in self._solved:
            with np.errstate(all="ignore"):
                solution = solve(self.lives, options, self._progress, self._terms)
                calculator = Calculator(solution.model, solution.region(), solution.bounds == "one-sided")
            self._solved[options] = solution, calculator
        return self._solved[options]

    def _weibull_shape(self, options: FitOptions) -> Estimate | None:
        try:
            plain = FitOptions(bounds=options.bounds, confidence=options.confidence)
            return self._solve(plain)[1].parameters()["shape"]
        except NoFit:
            return None


def beyond_the_data(what: str, age: float, lives: Lives) -> list[str]:
    """Return a warning if a quoted life is more than twice the greatest age seen, or far below the least."""
    if not len(lives):
        return []
    if age > _FAR_BEYOND * lives.lower.max() and age > lives.upper[~lives.suspended].max(initial=0.0):
        return [f"{what} lies far beyond the oldest part seen, so it rests on the model alone."]
    if 0 < _FAR_BEYOND * age < lives.entry.min():
        return [
            f"{what} lies far below the age at which any part was watched, so it rests on the model alone."
        ]
    return []


def _warnings(fit: Fit, lives: Lives) -> Iterator[str]:
    if fit.bounds == "one-sided":
        yield (
            f"No part has failed, so this model is the one-sided {percent(fit.confidence, 4)} lower bound for the "
            "given shape. The true life may be much longer."
        )
    elif fit.failures == 1:
        yield "One failure says little. Rely on the bounds, not on the estimate."
    elif fit.failures < FEW_FAILURES:
        yield f"A fit to {counted(fit.failures, 'failure')} says little. Rely on the bounds, not on the estimate."
    yield from _method_warnings(fit)
    yield from beyond_the_data("B10", fit.b10.value, lives)
    yield from _negative_ages(fit.model)
    if fit.bounds not in ("none", "one-sided") and None in (fit.b10.lower, fit.b10.upper):
        side = "lower" if fit.b10.lower is None else "upper"
        yield f"These lives set no {side} bound on B10."


def _method_warnings(fit: Fit) -> Iterator[str]:
    given, shown = fit.options.given_shape, fit.shape
    if given and shown and not (shown.lower or 0.0) <= given <= (shown.upper or math.inf):
        yield "The given shape lies outside the bounds on the shape that these lives show. Check it."
    if fit.method == "mps":
        yield (
            "The three-parameter Weibull likelihood is unbounded, with no maximum, as the location nears the "
            "first failure. Maximum product of spacings was used instead, also for the bounds."
        )
    if fit.method in ("rrx", "rry") or fit.options.bias_correction:
        estimates = [fit.b10, *(each for name, each in fit.parameters.items() if name != "location")]
        if any(each.value in (each.lower, each.upper) for each in estimates):
            yield (
                "This estimate lies outside the bounds that the likelihood sets, which were widened to hold it. "
                "Compare it with plain maximum likelihood."
            )


def _negative_ages(model: Distribution) -> Iterator[str]:
    if isinstance(model, Normal) and (share := float(model.unreliability(0.0))) > 0.01:
        yield f"The normal model has {percent(share, 2)} of parts failing before age 0. Do not use it for early ages."
