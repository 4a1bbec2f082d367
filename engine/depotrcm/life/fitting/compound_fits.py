"""Fitting a mixture or combined failure modes. Their bounds are those of the integrated likelihood."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from depotrcm.base.arrays import Floats, Mask
from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.life.bounds.calculator import Calculator
from depotrcm.life.bounds.integrated import Integrated, even_points
from depotrcm.life.bounds.patterns import LEAST_CONFIDENCE, WORTHWHILE_SHAPE, pattern_within
from depotrcm.life.bounds.plausible import Plausible
from depotrcm.life.bounds.region import ShareRegion
from depotrcm.life.bounds.sampling import KEPT
from depotrcm.life.fitting.likelihood import log_likelihood
from depotrcm.life.fitting.mixture import LEAST_OF_A_PART, MixtureSurface
from depotrcm.life.fitting.solving import solve
from depotrcm.life.fitting.surface import WeibullSurface
from depotrcm.life.fitting.terms import Terms
from depotrcm.life.models.catalogue import Distribution, Weibull
from depotrcm.life.models.compound import CombinedModes, Mode
from depotrcm.life.results import Fit, FitOptions, NoFit, Pattern
from depotrcm.records.lives import Lives

Labels = NDArray[np.object_]
OTHER_MODES = "Other modes"
_MOST_MODES = 8


def plain_weibull(lives: Lives, progress: Progress, shape: float | None = None) -> Weibull:
    """Return the most likely Weibull, without the work of its bounds, or raise NoFit."""
    with np.errstate(all="ignore"):
        model = solve(lives, FitOptions(given_shape=shape), progress).model
    assert isinstance(model, Weibull)
    return model


def integrated_fit(model: Distribution, table: Floats, lives: Lives, options: FitOptions) -> Fit:
    """Return the fit whose bounds are set by the plausible models in `table`."""
    plausible = Plausible(model, table)
    calculator = Calculator(model, ShareRegion(plausible.models, options.confidence))
    try:
        b10 = calculator.b_life(0.1)
    except InputError as error:
        raise NoFit(str(error)) from None
    loglik = log_likelihood(model, lives)
    return Fit.model_validate({
        "model": model, "method": "mle", "loglik": loglik if math.isfinite(loglik) else None,
        "failures": lives.failures, "suspensions": lives.suspensions, "confidence": options.confidence,
        "shape": None, "b10": b10, "parameters": calculator.parameters(), "bounds": "integrated", "options": options,
        "plausible": plausible.packed(),
    })  # fmt: skip


def patterns_of_parts(fit: Fit, tests: int = 1) -> list[Pattern]:
    """Return the pattern of each Weibull in a fit, at a level that allows for making several `tests`."""
    level = 1 - (1 - max(fit.confidence, LEAST_CONFIDENCE)) / tests
    region = ShareRegion(Plausible.unpacked(fit.model, fit.plausible).models, level)
    found = Calculator(fit.model, region).parameters()
    return [pattern_within(estimate) for name, estimate in found.items() if name.endswith("shape")]


def fit_mixture(lives: Lives, options: FitOptions, progress: Progress) -> Fit:
    with np.errstate(all="ignore"):
        surface = MixtureSurface(Terms.of(lives), plain_weibull(lives, progress), progress)
        peak = surface.peak()
        fit = integrated_fit(peak.model, surface.table(peak), lives, options)
    sound, warnings = patterns_of_parts(fit)[1], []
    if peak.failures[1] < LEAST_OF_A_PART:
        sound = Pattern.UNDECIDED
        warnings.append(
            "Hardly any sound part has failed, so these lives do not say how long the sound parts last."
        )
    if peak.gain < 5:
        warnings.append(
            "A plain Weibull describes these lives nearly as well, so the weak share may be chance."
        )
    pattern = Pattern.EARLY_LIFE if sound is Pattern.RANDOM else sound
    return fit.model_copy(update={"pattern": pattern, "warnings": tuple(warnings)})


def mode_masks(lives: Lives, modes: Labels, least: int) -> dict[str, Mask]:
    """Return which lives failed by each mode, commonest first. Rare and unnamed modes count as one."""
    failed, counts = ~lives.suspended, Counter[str]()
    for mode, count in zip(modes[failed].tolist(), lives.count[failed].tolist(), strict=True):
        counts[mode] += count
    named = [mode for mode, count in counts.most_common() if mode not in ("", OTHER_MODES) and count >= least]
    masks = {mode: failed & (modes == mode) for mode in named[:_MOST_MODES]}
    rest = failed & ~np.logical_or.reduce([np.zeros(len(lives), bool), *masks.values()])
    return masks | {OTHER_MODES: rest} if rest.any() else masks


def failing_by(lives: Lives, chosen: Mask) -> tuple[Lives, Mask]:
    """Return the lives with only the `chosen` ones failing, and which lives still tell anything."""
    kept = chosen | (lives.lower > 0)
    return replace(lives.only(kept), upper=np.where(chosen, lives.upper, np.inf)[kept]), kept


def fit_modes(lives: Lives, modes: Labels | None, options: FitOptions, progress: Progress) -> Fit:
    masks = {} if modes is None else mode_masks(lives, modes, LEAST_OF_A_PART)
    if len(masks) < 2:
        raise NoFit(
            "Combining needs two failure modes at least, one of them named in three failures or more."
        )
    parts, rows, warnings, random = [], [], [], np.random.default_rng(0)
    for name, chosen in masks.items():
        model, table, own_shape = _one_mode(failing_by(lives, chosen)[0], progress)
        parts.append(Mode(name=name, shape=model.shape, scale=model.scale))
        rows.append(table[:, random.permutation(KEPT)])
        if not own_shape:
            warnings.append(
                f"{name}: the failures show no shape of their own, so their rate is taken as constant."
            )
    fit = integrated_fit(CombinedModes(modes=tuple(parts)), np.concatenate(rows), lives, options)
    return fit.model_copy(update={"pattern": _combined_pattern(fit, lives), "warnings": tuple(warnings)})


def _one_mode(lives: Lives, progress: Progress) -> tuple[Weibull, Floats, bool]:
    """Return a mode's Weibull, its plausible models, and whether its shape could be estimated."""
    try:
        model = plain_weibull(lives, progress) if lives.failures >= LEAST_OF_A_PART else None
    except NoFit:
        model = None
    with np.errstate(all="ignore"):
        surface = WeibullSurface(terms := Terms.of(lives), progress)
        table = Integrated(surface, terms, surface.peak() if model else 0.0).table(*even_points()[:2, :KEPT])
    return model or plain_weibull(lives, progress, 1.0), table, model is not None


def _combined_pattern(fit: Fit, lives: Lives) -> Pattern:
    """A mode that wears parts out counts only if it makes the whole failure rate rise within the ages seen."""
    patterns, oldest = set(patterns_of_parts(fit, len(fit.model.parts))), float(lives.lower.max())
    slope = float(oldest * fit.model.hazard(oldest) / -fit.model.log_reliability(oldest))
    if Pattern.WEAR_OUT in patterns:
        return Pattern.WEAR_OUT if slope >= WORTHWHILE_SHAPE else Pattern.UNDECIDED
    return patterns.pop() if len(patterns) == 1 else Pattern.UNDECIDED
