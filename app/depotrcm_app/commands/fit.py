"""depotrcm fit FILE"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from depotrcm.base.errors import InputError
from depotrcm.base.exhibits import Exhibit, Note
from depotrcm.base.figures import counted
from depotrcm.base.progress import Progress
from depotrcm.base.units import Unit
from depotrcm.life import (
    DISTRIBUTIONS,
    Caution,
    DistributionName,
    Fit,
    NoFit,
    RepairTrend,
    bounds_source,
    cautions_of,
    drift_warnings,
    finding,
    fit,
    gaps_between,
    rank,
    ranking_table,
    repair_finding,
    repair_verdict,
    repairs_table,
    safe_life,
    safe_life_text,
    trend_of,
    verdict,
)
from depotrcm.records.faults import FAULTS, FaultLog, Group, lists_lives, read_layouts, with_stated_period
from depotrcm.reports.terminal import as_text
from depotrcm.tables import Book, find_layout, read_book, reasons_to_doubt
from depotrcm_app.commands.guesses import between_notices, refuse_if_strict, warn_of_guess
from depotrcm_app.commands.output import print_json
from depotrcm_app.commands.reading_flags import (
    add_reading_flags,
    reading_options,
    warn_briefly,
    warn_of_reading,
)

_MOST_SHOWN = 20
_OTHER_KINDS = {
    "measurements": ("measurements", "wear FILE"),
    "worksheet": ("failure modes or tasks", "import FILE PROJECT"),
}


@dataclass(frozen=True)
class _Outcome:
    group: Group
    warnings: Sequence[str]
    fits: Sequence[Fit] = ()
    trend: RepairTrend | None = None
    cautions: Sequence[Caution] = ()
    gaps: bool = False

    @property
    def failures(self) -> int:
        return self.trend.repairs if self.trend else self.group.lives.failures


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--dist", choices=DISTRIBUTIONS, help="fit this model only; otherwise all are ranked")
    parser.add_argument(
        "--method", choices=["mle", "rrx", "rry"], default="mle",
        help="maximum likelihood (the default), or rank regression of X on Y or of Y on X",
    )  # fmt: skip
    parser.add_argument(
        "--shape", type=float, help="take this Weibull shape as given (Weibayes), for few failures or none"
    )
    parser.add_argument("--gaps", action="store_true", help="fit the gaps between repairs as lives")
    parser.add_argument("--json", action="store_true", help="print JSON for a script")
    parser.add_argument(
        "--as", dest="kind", choices=["faults"], help="read it as faults, whatever it looks like"
    )
    add_reading_flags(parser)


def run(arguments: Namespace) -> None:
    if arguments.shape is not None:
        if arguments.dist not in (None, "weibull") or arguments.method != "mle":
            raise InputError("--shape gives a Weibayes fit. Leave out --dist and --method.")
        if not 0.05 <= arguments.shape <= 1000:
            raise InputError("--shape must lie between 0.05 and 1,000.")
    options, progress = reading_options(arguments), Progress()
    book = read_book(arguments.file, options.encoding)
    if not arguments.kind and not lists_lives(book):
        _refuse_other_kinds(book)
    layout = find_layout(FAULTS, book, with_stated_period(book, options))
    log = read_layouts([layout], False, progress)
    doubts = [] if arguments.confirm else reasons_to_doubt(layout)
    refuse_if_strict(arguments, log.read_as.sentence, doubts)
    warn_of_reading(log.warnings, log.set_aside)
    outcomes = [_outcome(log, group, arguments) for group in log.groups.values()]
    warn_briefly([*_idle_flags(outcomes, arguments), *_warnings_once(outcomes)])
    if arguments.json:
        warn_of_guess(arguments, doubts)
        read_as = {"shape": log.shape, **asdict(log.read_as), "confirmed": not doubts}
        print_json({
            "unit": log.unit, "read_as": read_as, "warnings": log.warnings,
            "set_aside": list(map(asdict, log.set_aside)), "groups": list(map(_group_json, outcomes)),
        })  # fmt: skip
    else:
        result = [Note(log.read_as.sentence), *_summary(outcomes, log.unit, not doubts)]
        print(as_text(between_notices(arguments, doubts, result)))


def _idle_flags(outcomes: Sequence[_Outcome], arguments: Namespace) -> list[str]:
    if not all(outcome.trend for outcome in outcomes):
        return ["--gaps has no effect, since the rows give lives."] * (
            arguments.gaps and not any(o.gaps for o in outcomes)
        )
    asked = arguments.dist or arguments.shape or arguments.method != "mle" or arguments.gaps
    timed = any(outcome.group.recurrences and outcome.group.recurrences.timed for outcome in outcomes)
    way_out = " To fit the gaps between them as lives, add --gaps." * timed
    return [f"The rows are repairs, so no life model is fitted.{way_out}"] * bool(asked)


def _warnings_once(outcomes: Sequence[_Outcome]) -> list[str]:
    """Return each warning once, after the names of the components that have it."""
    names: dict[str, list[str]] = {}
    for outcome in outcomes:
        for warning in outcome.warnings:
            names.setdefault(warning, []).append(outcome.group.name)
    return [
        f"{', '.join(own[:3])}{f' and {len(own) - 3:,} more' * (len(own) > 3)}: {warning}"
        for warning, own in names.items()
    ]


def _summary(outcomes: Sequence[_Outcome], unit: Unit | None, confirmed: bool) -> list[Exhibit]:
    """Return the results of the components with most failures, in their own order."""
    most = sorted(outcomes, key=lambda outcome: -outcome.failures)
    shown = {outcome.group.name for outcome in most[:_MOST_SHOWN]}
    exhibits = [
        part
        for outcome in outcomes
        if outcome.group.name in shown
        for part in _exhibits(outcome, unit, confirmed)
    ]
    if rest := most[_MOST_SHOWN:]:
        said = f"{counted(len(rest), 'more component')}, with at most {counted(rest[0].failures, 'failure')} each"
        exhibits.append(Note(f"Not shown: {said}. Choose some with --only, or see them all with --json."))
    return exhibits


def _refuse_other_kinds(book: Book) -> None:
    # Loading every kind of record takes longer than fitting a small table does.
    from depotrcm.project.importing import importer_for, importers
    from depotrcm.project.storage import Snapshot
    from depotrcm.rcm.sheet import is_worksheet

    kinds = [kind for kind in ("faults", *_OTHER_KINDS) if kind in importers()]
    kind = "worksheet" if is_worksheet(book) else importer_for(Snapshot({}), book, kinds).kind.name
    if kind in _OTHER_KINDS:
        held, command = _OTHER_KINDS[kind]
        raise InputError(
            f"{book.name} holds {held}, not faults. Read it with depotrcm {command}. "
            "If its rows are faults after all, say so with --as faults."
        )


def _outcome(log: FaultLog, group: Group, arguments: Namespace) -> _Outcome:
    gaps = bool(arguments.gaps and group.recurrences and group.recurrences.timed)
    if gaps and group.recurrences:
        trending = trend_of(log, group).warnings
        group = gaps_between(group.name, group.recurrences)
        group = replace(group, warnings=(*trending, *group.warnings))
    if group.recurrences:
        trend = trend_of(log, group)
        return _Outcome(group, [*group.warnings, *trend.warnings], trend=trend)
    fits: Sequence[Fit] = ()
    notes: list[str] = []
    if arguments.dist or arguments.shape:
        try:
            model: DistributionName = arguments.dist or "weibull"
            fits = [fit(group.lives, arguments.method, distribution=model, given_shape=arguments.shape)]
        except NoFit as error:
            notes = [str(error)]
    else:
        ranking = rank(group.lives, arguments.method)
        fits, notes = ranking.fits, [*ranking.refused.values(), *ranking.notes]
    # The best model's warnings are the group's. Each other model keeps its own, but a change of method is said.
    own = [*(fits[0].warnings if fits else ()), *(w for f in fits for w in f.warnings if "spacings" in w)]
    cautions = cautions_of(log, group, fits[0]) if fits else ()
    drift = () if gaps or any(caution.withholds for caution in cautions) else drift_warnings(log, group)
    warnings = [*group.warnings, *drift, *own, *notes]
    return _Outcome(group, list(dict.fromkeys(warnings)), fits, cautions=cautions, gaps=gaps)


def _group_json(outcome: _Outcome) -> dict[str, object]:
    group, trend = outcome.group, outcome.trend
    result: dict[str, object] = {
        "name": group.name,
        "failures": outcome.failures,
        "suspensions": group.lives.suspensions,
        "warnings": outcome.warnings,
        "fits": [_fit_json(fitted, outcome) for fitted in outcome.fits],
        "cautions": [{"kind": caution.kind, "text": caution.text} for caution in outcome.cautions],
    }
    if trend:
        law = trend.power_law
        mtbf = law.mtbf if law else trend.mtbf
        result["recurrent"] = {
            "laplace": trend.laplace,
            "shape": law and law.shape.value,
            "scale": law and law.scale.value,
            "laplace_p": trend.laplace_p,
            "units": trend.units,
            "mtbf": mtbf and mtbf.model_dump(),
            "overall_mtbf": trend.mtbf and trend.mtbf.model_dump(),
            "trend_p": trend.trend_p,
            "verdict": repair_finding(trend),
        }
    return result


def _fit_json(fitted: Fit, outcome: _Outcome) -> dict[str, object]:
    return {
        "distribution": fitted.model.distribution,
        "method": fitted.method,
        "loglik": fitted.loglik,
        "aicc": fitted.aicc,
        "parameters": fitted.model.parameters,
        "parameter_bounds": {name: [each.lower, each.upper] for name, each in fitted.parameters.items()},
        "b10": {**fitted.b10.model_dump(), "safe": safe_life(fitted, outcome.group.lives)},
        "bounds": fitted.bounds,
        "verdict": finding(fitted, outcome.cautions),
        "warnings": fitted.warnings,
    }


def _exhibits(outcome: _Outcome, unit: Unit | None, confirmed: bool) -> list[Exhibit]:
    """A guess keeps its figures, but gets no verdict in words and no safe life."""
    name, lives, trend = outcome.group.name, outcome.group.lives, outcome.trend
    if trend:
        counts = f"{counted(trend.repairs, 'repair')} of {counted(trend.units, 'unit')}"
        said = f": {repair_verdict(trend, unit)}" if confirmed else ""
        return [Note(f"{name} ({counts}){said}"), repairs_table(trend, unit)]
    heading = f"{name} ({counted(lives.failures, 'failure')}, {counted(lives.suspensions, 'suspension')})"
    if not outcome.fits:
        return [Note(f"{heading}: No fit.")]
    best = outcome.fits[0]
    cautions = [Note(caution.text, "warning") for caution in outcome.cautions]
    if not confirmed:
        return [Note(f"{heading}\n{bounds_source(best)}"), *cautions, ranking_table(outcome.fits, unit)]
    return [
        Note(f"{heading}: {verdict(best, unit, outcome.cautions)}\n{bounds_source(best)}"),
        *cautions,
        Note(safe_life_text(safe_life(best, lives), unit)),
        ranking_table(outcome.fits, unit),
    ]
