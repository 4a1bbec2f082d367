"""Checks that one model has the lives' shape: failure modes, a weak share, any other misfit, and its reach."""

from functools import cached_property

import numpy as np
import scipy

from depotrcm.base.figures import figure, percent, quantity
from depotrcm.base.progress import Progress
from depotrcm.life.checks.cases import Cases
from depotrcm.life.checks.caution import Caution
from depotrcm.life.checks.finding import NOTABLE, Finding, listed
from depotrcm.life.checks.goodness import departure
from depotrcm.life.fitting.compound_fits import failing_by, mode_masks
from depotrcm.life.fitting.likelihood import log_likelihood
from depotrcm.life.fitting.mixture import MixtureSurface, Peak
from depotrcm.life.fitting.solving import name_of, solve
from depotrcm.life.fitting.terms import Terms
from depotrcm.life.models.catalogue import DISTRIBUTIONS, Distribution
from depotrcm.life.results import Fit, FitOptions, NoFit

LEAST_OF_A_MODE = 5
_LEAST_SHAPE_RATIO = 1.4
_LEAST_MEDIAN_RATIO = 1.5
# Past this share, a mixture only sets a few long lives apart.
_MOST_WEAK = 0.75
# Twice a mixture's gain over a true Weibull has about the tail of χ² with this many degrees of freedom.
_MIXTURE_FREEDOM = 5
_FAR_BEHIND = 10.0
_MISFIT_LEVEL = 0.003
# A model that is this close, in the share failed and in B10, is as good as the best for any decision.
_CLOSE_SHARE, _CLOSE_B10 = 0.03, 0.1


def cases_of_modes(cases: Cases) -> dict[str, Cases]:
    found = {}
    for name, chosen in mode_masks(cases.lives, cases.modes, LEAST_OF_A_MODE).items():
        lives, kept = failing_by(cases.lives, chosen)
        if lives.failures >= LEAST_OF_A_MODE:
            found[name] = cases.only(kept, lives)
    return found


def modes_check(cases: Cases) -> Finding | None:
    """Test a shape for each mode against one for all, under which a failure's mode does not depend on its age."""
    masks = mode_masks(cases.lives, cases.modes, LEAST_OF_A_MODE)
    if len(masks) < 2:
        return None
    apart = {name: each for name, each in cases_of_modes(cases).items() if each.weibull}
    models = {name: each.weibull for name, each in apart.items() if each.weibull}
    if len(models) < 2:
        return None
    lives, kept = failing_by(cases.lives, np.logical_or.reduce([masks[name] for name in models]))
    if not (common := cases.only(kept, lives).weibull):
        return None
    gain = 0.0
    for name, model in models.items():
        own = apart[name].lives
        shared = common.but(scale=common.scale * (lives.failures / own.failures) ** min(1 / common.shape, 20))
        gain += log_likelihood(model, own) - log_likelihood(shared, own)
    p = float(scipy.special.chdtrc(len(models) - 1, max(2 * gain, 0.0)))
    names = sorted(models, key=lambda name: models[name].shape)
    if not p <= NOTABLE or models[names[-1]].shape < _LEAST_SHAPE_RATIO * models[names[0]].shape:
        return None
    shapes = listed([f"{figure(models[name].shape, 2)} for {name}" for name in names])
    caution = Caution(
        kind="modes", headline="Its failure modes age differently", names=tuple(names), model="modes",
        text=f"The failure modes age differently: the Weibull shape is {shapes}. Fit each mode, and combine them.",
    )  # fmt: skip
    return Finding(caution, p, list(apart.values()))


class Rivals:
    """The models that might describe some cases, each fitted when it is first needed."""

    def __init__(self, cases: Cases, progress: Progress) -> None:
        self._cases, self._progress, self._terms = cases, progress, Terms.of(cases.lives)

    @cached_property
    def mixture(self) -> Peak | None:
        if not (plain := self._cases.weibull):
            return None
        try:
            with np.errstate(all="ignore"):
                return MixtureSurface(self._terms, plain, self._progress).peak()
        except NoFit:
            return None

    @cached_property
    def plain(self) -> dict[str, Distribution]:
        found = {}
        for name in DISTRIBUTIONS:
            try:
                with np.errstate(all="ignore"):
                    options = FitOptions.model_validate({"distribution": name})
                    found[name] = solve(self._cases.lives, options, self._progress, self._terms).model
            except NoFit:
                continue
        return found

    def aicc(self, model: Distribution, estimated: int | None = None) -> float:
        lives, estimated = self._cases.lives, estimated or len(model.parameters)
        spare = max(lives.count.sum() - estimated - 1, 0.5)
        return float(2 * estimated * (1 + (estimated + 1) / spare) - 2 * log_likelihood(model, lives))

    @cached_property
    def best(self) -> Distribution | None:
        """The best plain model. A location must earn its place, since it lengthens intervals."""
        scores = {name: self.aicc(model) + 4 * (name == "weibull3") for name, model in self.plain.items()}
        finite = [name for name in scores if np.isfinite(scores[name])]
        return self.plain[min(finite, key=scores.__getitem__)] if finite else None

    def differ(self, model: Distribution, other: Distribution) -> bool:
        """Tell whether two models differ by enough to matter, over the ages that were seen."""
        ages = np.quantile(self._cases.ages, np.linspace(0, 1, 40))
        gap = np.abs(model.unreliability(ages) - other.unreliability(ages)).max()
        own, rival = float(model.quantile(0.1)), float(other.quantile(0.1))
        return bool(gap > _CLOSE_SHARE or abs(own - rival) > _CLOSE_B10 * abs(rival))


def mixture_check(cases: Cases, rivals: Rivals) -> Finding | None:
    if not (cases.weibull and (peak := rivals.mixture)):
        return None
    model, p = peak.model, float(scipy.special.chdtrc(_MIXTURE_FREEDOM, 2 * peak.gain))
    weak, sound = (float(part.quantile(0.5)) for part in model.parts)
    if p > NOTABLE or sound < _LEAST_MEDIAN_RATIO * weak or not rivals.differ(cases.weibull, model):
        return None
    if model.weight > _MOST_WEAK:
        return None
    if rivals.best and rivals.aicc(model) > rivals.aicc(rivals.best) - 2:
        return None
    rest = (
        f"against {quantity(sound, cases.unit)} for the rest"
        if sound < 2 * cases.ages.max()
        else "long before the rest"
    )
    caution = Caution(
        kind="mixture", headline=f"About {percent(model.weight, 2)} of the parts are weak", model="mixture",
        text=f"About {percent(model.weight, 2)} of the parts are weak: half of those fail by "
        f"{quantity(weak, cases.unit)}, {rest}. Look for a bad batch or bad fitting, and use a two-Weibull mixture.",
    )  # fmt: skip
    return Finding(caution, p)


def misfit_caution(cases: Cases, fit: Fit, rivals: Rivals) -> Caution | None:
    """Rank regression is judged by its distribution's most likely model, since it does not seek the likelihood."""
    title = name_of(fit.model.distribution)
    model: Distribution = fit.model
    if fit.method not in ("weibayes", "regression"):
        model = rivals.plain.get(model.distribution, model)
    best = None if fit.bounds == "integrated" else rivals.best
    if (
        best
        and (behind := rivals.aicc(model, fit.estimated) - rivals.aicc(best)) > _FAR_BEHIND
        and rivals.differ(model, best)
    ):
        better = name_of(best.distribution)
        by = f" (ΔAICc {figure(behind, 2)})" if np.isfinite(behind) else ""
        title = "given shape" if fit.method == "weibayes" else f"{title} model"
        return Caution.model_validate({
            "kind": "misfit", "headline": f"The {better} model fits far better", "model": best.distribution,
            "text": f"The {better} model fits these lives far better than the {title}{by}, and puts B10 at "
            f"{quantity(float(best.quantile(0.1)), cases.unit)}. Use it instead.",
        })  # fmt: skip
    p, gap = departure(model, cases.lives, fit.estimated)
    if p > _MISFIT_LEVEL or gap < _CLOSE_SHARE:
        return None
    return Caution(
        kind="misfit", headline="The model does not follow the lives",
        text=f"The lives depart from the {title} model by more than chance, and no other plain model is far better. "
        "Look for wrong ages or a mix of parts, and compare the model with Kaplan–Meier at the ages that matter.",
    )  # fmt: skip


def reach_caution(cases: Cases, fit: Fit, reach: float | None) -> Caution | None:
    if reach is None or fit.b10.value <= reach:
        return None
    age = quantity(reach, cases.unit)
    return Caution(
        kind="extrapolated", headline="B10 lies beyond the data", age=reach,
        text=f"The data speak only up to {age}: too few parts have run further. B10, "
        f"{quantity(fit.b10.value, cases.unit)}, rests on the model alone, and wear-out could begin before it. "
        f"Keep intervals within {age}, or extend them in steps on a sample.",
    )  # fmt: skip
