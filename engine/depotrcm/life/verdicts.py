"""What a fit means for maintenance, in plain words."""

from collections.abc import Sequence

from depotrcm.base.figures import counted, figure, percent, quantity, rounded_down
from depotrcm.base.units import Unit
from depotrcm.life.bounds.patterns import pattern_of as pattern_of, shown_pattern
from depotrcm.life.checks.caution import Caution
from depotrcm.life.models.catalogue import Mixture
from depotrcm.life.repairs.trend import RepairTrend
from depotrcm.life.results import BOUNDS, METHODS, Estimate, Fit, Pattern as Pattern

_ADVICE = {
    Pattern.WEAR_OUT: "Old parts fail more often than new ones, so renewing them in time prevents failures.",
    Pattern.RANDOM: "Age makes little difference, so renewing parts early prevents few failures.",
    Pattern.EARLY_LIFE: "New parts fail more often than old ones, so renewing them early adds failures.",
    Pattern.UNDECIDED: "These lives cannot show whether age matters.",
}
_PROVISOS = {
    "condition": ", if the parts that were changed were sound",
    "late": ", if the book is complete",
    "extrapolated": ", by the model alone",
}


def finding(fit: Fit, cautions: Sequence[Caution] = ()) -> str:
    """Return the pattern's name; or the cause that withholds it; or that the model was typed in."""
    if cause := next((caution for caution in cautions if caution.withholds), None):
        return cause.headline
    return METHODS["typed"] if fit.method == "typed" else shown_pattern(fit).value


def verdict(fit: Fit, unit: Unit | None, cautions: Sequence[Caution] = ()) -> str:
    """Return, for example, "Wear-out. 10% fail by 45,100 km.". A caution's cause comes with no figure."""
    if any(caution.withholds for caution in cautions):
        return f"{finding(fit, cautions)}."
    if fit.bounds == "one-sided":
        return f"No failures yet. At most 10% fail by {quantity(fit.b10.value, unit)}."
    if fit.b10.value <= 0:
        return f"{finding(fit)}. This model gives no B10 above zero."
    provisos = "".join(
        _PROVISOS.get(kind, "") for kind in dict.fromkeys(caution.kind for caution in cautions)
    )
    return f"{finding(fit)}. 10% fail by {quantity(fit.b10.value, unit)}{provisos}."


def safe_life_text(safe: float | None, unit: Unit | None, reach: float | None = None) -> str:
    """`reach` is the age up to which the data speak."""
    if safe is None:
        return "These lives give no safe life."
    condition = ", if the model holds beyond the data" if reach is not None and safe > reach else ""
    return f"The safe life is {quantity(rounded_down(safe, whole=False), unit, 4)}{condition}."


def advice(fit: Fit, unit: Unit | None, cautions: Sequence[Caution] = ()) -> str:
    if any(caution.withholds for caution in cautions):
        return "This model does not describe these lives, so it gives no verdict. Do not rely on its figures."
    if fit.method == "typed":
        return "No lives of this depot stand behind this model, so it has no bounds and shows no wear-out."
    if fit.bounds == "one-sided":
        return f"This holds with {percent(fit.confidence, 4)} confidence, if the given shape is right."
    text = _meaning(fit)
    if not (span := between(fit.b10, unit)):
        return text
    condition = ", if the given shape is right" if fit.method == "weibayes" else ""
    if fit.method in ("rrx", "rry"):
        condition = ", by the likelihood"
    return f"{text} With {percent(fit.confidence, 4)} confidence, B10 lies {span}{condition}."


def _meaning(fit: Fit) -> str:
    pattern = pattern_of(fit)
    if shown_pattern(fit) is not pattern:
        return f"The Weibull of these lives shows {pattern.value.lower()}, but this model does not."
    if pattern is Pattern.WEAR_OUT and isinstance(fit.model, Mixture):
        return "The sound parts wear out, but each renewal risks fitting a weak one."
    if pattern is Pattern.WEAR_OUT and any(part.parameters["shape"] < 1 for part in fit.model.parts):
        return "One failure mode wears parts out. Another strikes new parts most, and renewing adds to it."
    return _ADVICE[pattern]


def between(estimate: Estimate, unit: Unit | None) -> str:
    """Return "between 42,000 and 48,000 km", "above 42,000 km", or nothing where there are no bounds."""
    lower, upper = estimate.lower, estimate.upper
    if lower is not None and upper is not None:
        digits = next((digits for digits in (3, 4, 5) if figure(lower, digits) != figure(upper, digits)), 6)
        return f"between {figure(lower, digits)} and {quantity(upper, unit, digits)}"
    if lower is not None:
        return f"above {quantity(lower, unit)}"
    return "" if upper is None else f"below {quantity(upper, unit)}"


def bounds_source(fit: Fit) -> str:
    """Return a sentence that says what the bounds are, and whether they belong to the estimate beside them."""
    level = percent(fit.confidence, 4)
    if fit.bounds == "none":
        return "This model has no bounds."
    if fit.bounds == "one-sided":
        return f"The model itself is the one-sided {level} lower bound."
    text = f"Bounds: {BOUNDS[fit.bounds]}, two-sided {level}."
    if fit.bounds == "integrated":
        text += " They come from 2,000 seeded draws of the models that the lives leave plausible."
    if fit.bounds == "spacings":
        text += " They treat the product of spacings as a likelihood, which is approximate."
    if fit.method in ("rrx", "rry"):
        text += " Rank regression has no bounds of its own, so these do not centre on its line."
    if fit.options.bias_correction:
        text += " They are those of the fit before the bias correction."
    return text


def how_fitted(fit: Fit, unit: Unit | None) -> str:
    """Return the model, the method and the lives in one sentence."""
    if fit.method == "typed":
        return f"{fit.model.described(unit)}. Typed in."
    method = METHODS[fit.method] + {"weibayes": " with the shape given"}.get(fit.method, "")
    method += " with bias correction" * fit.options.bias_correction
    lives = f"{counted(fit.failures, 'failure')} and {counted(fit.suspensions, 'suspension')}"
    return f"{fit.model.described(unit)}. {method}, from {lives}."


def repair_finding(trend: RepairTrend) -> str:
    if not trend.timed:
        return "Rate only"
    return {1: "Deteriorating", -1: "Improving", 0: "No clear trend"}[trend.drift]


def repair_verdict(trend: RepairTrend, unit: Unit | None) -> str:
    """Return, for example, "Deteriorating. The MTBF is 130 hours at the oldest age seen."."""
    if trend.drift and trend.power_law:
        gap = quantity(trend.power_law.mtbf.value, unit)
        return f"{repair_finding(trend)}. The MTBF is {gap} at the oldest age seen."
    gap = f" The MTBF is {quantity(trend.mtbf.value, unit)}." if trend.mtbf else ""
    return f"{repair_finding(trend)}.{gap}"


def repair_advice(trend: RepairTrend, unit: Unit | None) -> str:
    text = {
        1: "Repairs come faster as a unit ages, so an overhaul or a replacement may pay.",
        -1: "Repairs come more slowly as a unit ages.",
        0: "These repairs do not show that age matters.",
    }[trend.drift]
    if not trend.timed:
        text = "Totals do not say when the failures came, so they cannot show whether age matters."
    mtbf = trend.power_law.mtbf if trend.drift and trend.power_law else trend.mtbf
    if mtbf is None:
        return text
    return f"{text} With {percent(trend.confidence, 4)} confidence, the MTBF lies {between(mtbf, unit)}."
