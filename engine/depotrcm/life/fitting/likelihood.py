"""The likelihood of a model, on the data's own scale."""

import numpy as np

from depotrcm.base.arrays import Floats
from depotrcm.life.models.catalogue import Distribution
from depotrcm.records.lives import Lives


def log_likelihood(model: Distribution, lives: Lives) -> float:
    """Return Σ count × ln(term / R(entry)), where the term is f(t), R(t) or F(upper) − F(lower)."""
    exact, suspended = lives.exact, lives.suspended
    total = 0.0
    with np.errstate(divide="ignore", invalid="ignore"):
        for term, ages, chosen, sign in (
            (model.log_density, lives.lower, exact, 1),
            (model.log_reliability, lives.lower, suspended, 1),
            (model.log_reliability, lives.entry, lives.entry > 0, -1),
        ):
            if len(rows := np.flatnonzero(chosen)):
                total += sign * float(lives.count[rows] @ term(ages[rows]))
        if len(rows := np.flatnonzero(~(exact | suspended))):
            lower = lives.lower[rows]
            before = np.where(lower > 0, model.log_reliability(lower), 0.0)
            gaps = np.log(-np.expm1(model.log_reliability(lives.upper[rows]) - before))
            terms = before + gaps
            if (lost := ~np.isfinite(terms)).any():
                terms[lost] = _integrated(model, lower[lost], lives.upper[rows][lost])
            total += float(lives.count[rows] @ terms)
    return -np.inf if np.isnan(total) else total


def _integrated(model: Distribution, lower: Floats, upper: Floats) -> Floats:
    """Return ln ∫ f over intervals whose chance is lost to rounding, as is that of one far in the left tail."""
    step = np.minimum(upper - lower, 1e-6 * upper)
    height = model.log_density(upper)
    rise = np.maximum((height - model.log_density(upper - step)) / step, 1e-12 / (upper - lower))
    return np.asarray(height + np.log(-np.expm1(-rise * (upper - lower)) / rise))
