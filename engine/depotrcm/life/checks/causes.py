"""The checks that every fit gets unasked, and the choice of the likeliest cause among those that fire."""

from collections.abc import Callable

from depotrcm.base.progress import Progress
from depotrcm.life.bounds.safe import reach_of
from depotrcm.life.checks.cases import Cases
from depotrcm.life.checks.caution import Caution, Kind
from depotrcm.life.checks.condition import condition_caution
from depotrcm.life.checks.finding import NOTABLE, Finding
from depotrcm.life.checks.parts import date_check, group_check, vehicle_check
from depotrcm.life.checks.shapes import Rivals, misfit_caution, mixture_check, modes_check, reach_caution
from depotrcm.life.checks.timing import repeats_check, season_check
from depotrcm.life.results import Fit
from depotrcm.records.faults import FaultLog, Group
from depotrcm.records.lives import Lives

LEAST_FAILURES = 6
# Each check with the p-value at which it fires. Together they flag well under one clean sample in ten.
_CHECKS: dict[Kind, tuple[Callable[[Cases], Finding | None], float]] = {
    "group": (group_check, 0.025),
    "vehicle": (vehicle_check, 0.01),
    "date": (date_check, 0.01),
    "repeats": (repeats_check, 0.01),
    "season": (season_check, 0.007),
    "modes": (modes_check, 0.01),
}
_MIXTURE_LEVEL = 0.01
_SECOND_LEVEL = 0.0005


def cautions_of(
    log: FaultLog, group: Group, fit: Fit, progress: Progress | None = None
) -> tuple[Caution, ...]:
    """Return the cautions on a fit of a component of a fault book, likeliest first."""
    return check(Cases.of(log, group), fit, progress or Progress())


def check(cases: Cases, fit: Fit, progress: Progress, own: Lives | None = None) -> tuple[Caution, ...]:
    """Return the cautions on a fit of `cases`. `own` are the lives it speaks for, if others only lend their shape."""
    cautions: list[Caution | None] = []
    if cases.lives.failures >= LEAST_FAILURES:
        rivals = Rivals(cases, progress)
        causes = _causes(cases, rivals, progress)
        cautions = [each.caution for each in causes if each.caution.kind != fit.model.distribution]
        cautions = cautions or [misfit_caution(cases, fit, rivals)]
    # Where the model is wrong, its B10 is not worth a second caution.
    if not any(caution and caution.withholds for caution in cautions):
        cautions.append(reach_caution(cases, fit, reach_of(cases.lives if own is None else own)))
    if changed := int(cases.lives.in_doubt.sum()):
        cautions.insert(0, condition_caution(changed))
    return tuple(filter(None, cautions))


def _level(kind: Kind) -> float:
    return _MIXTURE_LEVEL if kind == "mixture" else _CHECKS[kind][1]


def _causes(cases: Cases, rivals: Rivals, progress: Progress) -> list[Finding]:
    """Put first the finding that leaves least of the others unexplained, and keep only those that it leaves."""
    found = []
    for run, _ in _CHECKS.values():
        progress.check()
        found.append(run(cases))
    fired = [
        each
        for each in [*found, mixture_check(cases, rivals)]
        if each and each.p <= _level(each.caution.kind)
    ]
    left = {
        cause: [_left(other, cause, progress) for other in fired if other is not cause] for cause in fired
    }

    def doubt(cause: Finding) -> tuple[float, bool, float]:
        # A mixture names no cause, so it gives way to any finding that explains as much.
        return (
            sum(each.strength for each in left[cause] if each),
            cause.caution.kind == "mixture",
            -cause.strength,
        )

    if not fired:
        return []
    first, *others = sorted(fired, key=doubt)
    if not first.apart:
        # Neither a season nor a weak share can bring these about, but a second cause must be beyond doubt.
        return [
            first,
            *(each for each in others if each.caution.kind in ("group", "modes") and each.p <= _SECOND_LEVEL),
        ]
    standing = {each.caution.kind: each for each in left[first] if each and each.p <= _SECOND_LEVEL}
    if standing.keys() - {"mixture"}:
        standing.pop("mixture", None)
    return [
        first,
        *(_restated(each, standing[each.caution.kind]) for each in others if each.caution.kind in standing),
    ]


def _restated(whole: Finding, within: Finding) -> Finding:
    """Prefer the figures of all the lives, unless what remains is about other vehicles or another column."""
    return whole if whole.caution.is_like(within.caution) else within


def _left(other: Finding, cause: Finding, progress: Progress) -> Finding | None:
    """Return what remains of a finding among the cases that are free of `cause`."""
    if not cause.apart:
        return other if other.strength > cause.strength else None
    kind, found = other.caution.kind, []
    sets = sorted(cause.apart, key=lambda cases: -cases.lives.failures)[:4]
    for cases in sets:
        progress.check()
        if cases.lives.failures >= LEAST_FAILURES:
            found.append(
                mixture_check(cases, Rivals(cases, progress))
                if kind == "mixture"
                else _CHECKS[kind][0](cases)
            )
    best = min(filter(None, found), key=lambda each: each.p, default=None)
    # A faint remnant of a strong finding is more likely chance than a cause left unexplained.
    level = min(max(other.p ** (1 / 3), _SECOND_LEVEL), NOTABLE)
    return Finding(best.caution, best.p * len(sets)) if best and best.p * len(sets) <= level else None
