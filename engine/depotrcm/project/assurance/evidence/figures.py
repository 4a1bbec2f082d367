"""The figures that a task takes straight from an adopted fit: a B-life, or an MTBF."""

import math
from dataclasses import dataclass

from depotrcm.base.errors import InputError
from depotrcm.base.figures import counted, percent, quantity
from depotrcm.base.units import Unit, is_distance, is_time
from depotrcm.project.models.fits import AdoptedFit
from depotrcm.project.studies import limit_in
from depotrcm.rcm.intervals import BLife, FailureFinding, Interval
from depotrcm.rcm.remembering import per_value


@dataclass(frozen=True)
class Figures:
    """The data support an interval up to `safe`, and contradict one past `most`.

    `safe` is empty where the lives set no such bound, and `most` where they set no such limit.
    """

    safe: Interval
    most: Interval


def interval_from(age: float | None, unit: Unit | None, source: str) -> Interval:
    if not (is_distance(unit) or is_time(unit)):
        raise InputError(f"{source} is in no unit of distance or time. Set one, or choose another basis.")
    if age is None or not 0 < age < math.inf:
        raise InputError(
            f"{source} gives no such life above zero. Gather more lives, or choose another basis."
        )
    return Interval.of(age, unit)


def b_life(adopted: AdoptedFit, share: float, safe: bool) -> Interval:
    """Return the age by which `share` fail, or its safe life. A typed-in model has only the former."""
    age = _bound(adopted, share, True) if safe and not adopted.typed else _estimate(adopted, share)
    return interval_from(age, adopted.unit, f"The fit of {adopted.component}")


def finding_interval(adopted: AdoptedFit, basis: FailureFinding) -> Interval:
    """Return the failure-finding interval at the safe MTBF. From 100 days or km up it is whole."""
    if not adopted.from_book and (adopted.measure or adopted.fit.model.distribution != "exponential"):
        raise InputError(
            f"No failures are counted for {adopted.component}, and its mean life is no MTBF. Type the MTBF itself."
        )
    mtbf = adopted.fit.model.mean if adopted.typed else _mtbfs(adopted)[1]
    found = basis.interval(interval_from(mtbf, adopted.unit, f"The fit of {adopted.component}"))
    km, days = (math.floor(n * (1 + 1e-12)) if n and n >= 100 else n for n in (found.km, found.days))
    return Interval(km=km, days=days)


def figures_of(adopted: AdoptedFit, basis: BLife | FailureFinding) -> Figures:
    """Return the limits against which an interval is weighed. It may be slow."""
    if isinstance(basis, FailureFinding):
        safe = finding_interval(adopted, basis)
        mtbf = None if adopted.typed else _mtbfs(adopted)[0]
        return Figures(safe, safe if adopted.typed else basis.interval(_or_none(mtbf, adopted.unit)))
    share = (basis.percent or 0) / 100
    estimate = _or_none(_estimate(adopted, share), adopted.unit)
    if adopted.typed:
        return Figures(estimate, estimate)
    # A task that asks for a bound is contradicted by passing even the plain one.
    most = _or_none(_bound(adopted, share, False), adopted.unit) if basis.lower_bound else estimate
    return Figures(_or_none(_bound(adopted, share, True), adopted.unit), most or estimate)


def share_failing(adopted: AdoptedFit, interval: Interval) -> str:
    """Return a sentence on the share of parts that fail within `interval`, if it is in the fit's unit."""
    if not (age := limit_in(interval, adopted.unit)):
        return ""
    share = float(adopted.fit.model.unreliability(age))
    text = percent(share, 2) if share >= 1e-4 else f"under {percent(1e-4)}"
    return f"By {Interval.of(age, adopted.unit)}, {text} are expected to fail."


def mtbf_working(adopted: AdoptedFit) -> str:
    if adopted.typed:
        return f"The MTBF of {quantity(adopted.fit.model.mean, adopted.unit, 5)} was typed in."
    unit, (mtbf, safe) = adopted.unit, _mtbfs(adopted)
    estimate = f"an MTBF of {quantity(mtbf, unit, 5)}, and " if mtbf else ""
    return (
        f"{counted(adopted.failures, 'failure')} in {quantity(adopted.exposure, unit, 6)} give "
        f"{estimate}a safe MTBF of {quantity(safe or 0, unit, 4)}."
    )


def _mtbfs(adopted: AdoptedFit) -> tuple[float | None, float | None]:
    """Return exposure ÷ failures, which needs a failure, and its lower χ² bound."""
    mtbf = adopted.mtbf
    return (mtbf.value if adopted.failures else None, mtbf.lower) if mtbf else (None, None)


def _estimate(adopted: AdoptedFit, share: float) -> float:
    return float(adopted.fit.model.quantile(share))


def _bound(adopted: AdoptedFit, share: float, safe: bool) -> float | None:
    """Return the safe life, or else the plain lower confidence bound."""
    known = _bounds(adopted)
    if (share, safe) not in known:
        known[share, safe] = adopted.safe_life(share) if safe else adopted.b_life(share).lower
    return known[share, safe]


@per_value
def _bounds(adopted: AdoptedFit) -> dict[tuple[float, bool], float | None]:
    """Return the bounds found so far. Each may take a search over the likelihood."""
    return {(0.1, False): adopted.fit.b10.lower}


def _or_none(age: float | None, unit: Unit | None) -> Interval:
    return Interval.of(age, unit) if age and 0 < age < math.inf else Interval()
