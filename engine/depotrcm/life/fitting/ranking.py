"""Every model of one sample, best first."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from depotrcm.base.inputs import parse
from depotrcm.base.progress import Progress
from depotrcm.life.fitting.fitter import Fitter
from depotrcm.life.fitting.solving import name_of
from depotrcm.life.models.catalogue import DISTRIBUTIONS
from depotrcm.life.results import Bounds, Fit, FitOptions, Method, NoFit
from depotrcm.records.lives import Lives

_INDISTINCT = 2.0
# Half the 99% point of χ²(1). The test is strict, since a failure-free period that is not real lengthens intervals.
_WORTHWHILE_GAIN = 3.3174


@dataclass(frozen=True)
class Ranking:
    """`fits` in order of AICc, why each other model has no fit, and `notes` on how far the order holds."""

    fits: tuple[Fit, ...]
    refused: Mapping[str, str]
    notes: tuple[str, ...]


def rank(
    lives: Lives,
    method: Method = "mle",
    *,
    confidence: float = 0.9,
    bounds: Bounds = "likelihood",
    progress: Progress | None = None,
) -> Ranking:
    """Fit all six models. The three-parameter Weibull passes the Weibull only if its location is significant."""
    progress = progress or Progress()
    fitter, fits, refused, gain = Fitter(lives, progress), {}, {}, 0.0
    for done, name in enumerate(DISTRIBUTIONS):
        progress.report(done / len(DISTRIBUTIONS), f"Fitting the {name_of(name)} model")
        options = {"distribution": name, "method": method, "confidence": confidence, "bounds": bounds}
        try:
            fitted = fitter.fitted(parse(FitOptions, options))
        except NoFit as error:
            refused[name] = str(error)
        else:
            fits[name], gain = fitted.fit, max(gain, fitted.gain)
    order = sorted(fits, key=lambda name: _score(fits[name]))
    notes = []
    if {"weibull", "weibull3"} <= fits.keys() and gain < _WORTHWHILE_GAIN:
        behind = order.index("weibull")
        if order.index("weibull3") < behind:
            order.remove("weibull3")
            order.insert(behind, "weibull3")
            notes.append(
                "The three-parameter Weibull has a lower AICc than the Weibull, but its location is not "
                "significant at 1%, so the simpler model comes first."
            )
    ranked = tuple(fits[name] for name in order)
    return Ranking(ranked, refused, (*_closeness(ranked), *notes))


def _score(fit: Fit) -> tuple[bool, float]:
    """Order by AICc, then by AIC where the lives are too few for it. Models that tie keep their usual order."""
    aic = math.inf if fit.loglik is None else 2 * fit.estimated - 2 * fit.loglik
    return fit.aicc is None, round(aic if fit.aicc is None else fit.aicc, 5)


def _closeness(fits: tuple[Fit, ...]) -> list[str]:
    if len(fits) < 2:
        return []
    best = fits[0].aicc
    if best is None or fits[1].aicc is None:
        return ["The lives are too few to tell the models apart."]
    close = [
        name_of(fit.model.distribution) for fit in fits if fit.aicc and abs(fit.aicc - best) < _INDISTINCT
    ]
    if len(close) < 2:
        return []
    return [f"These lives cannot tell the {', '.join(close[:-1])} and {close[-1]} models apart."]
