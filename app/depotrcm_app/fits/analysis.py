"""What the tab shows of one component. It is worked out in the background, and holds no widget."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from depotrcm.base.assumptions import Assumption
from depotrcm.base.errors import InputError
from depotrcm.base.exhibits import Chart, Table
from depotrcm.base.progress import Progress
from depotrcm.base.units import Unit, convertible, factor
from depotrcm.life import (
    MOST_POINTS,
    Calculator,
    Caution,
    Fit,
    FitOptions,
    NoFit,
    RepairTrend,
    Uncertainty,
    assumptions_of,
    estimates_table,
    how_fitted,
    plotted_failures,
    probability_plot,
    reach_of,
    repairs_plot,
    repairs_table,
    trend_of,
)
from depotrcm.project.history.faults import components
from depotrcm.project.models.fits import (
    AdoptedFit,
    Sample,
    Selection,
    adopted_fits,
    fingerprint_of,
    fit_is_out_of_date,
    fit_is_unchecked,
    sample_of,
    selection_today,
)
from depotrcm.project.storage import Snapshot
from depotrcm.records.lives import Lives

# With more lives than this the checks take long enough to be worth showing the fit first.
_MANY_LIVES = 3000


@dataclass(frozen=True)
class Request:
    """Which lives to fit, and how. With no `options`, the adopted model is shown as it is stored."""

    selection: Selection
    options: FitOptions | None


@dataclass(frozen=True, eq=False)
class Analysis:
    """A fit, or a trend of repairs, or the `refusal` that says why there is neither.

    `points` gives the place in `lives` of each point in the last series of `chart`. `cautions` is None until
    the checks are over.
    """

    snapshot: Snapshot
    request: Request
    unit: Unit | None
    sample: Sample | None = None
    lives: Lives = field(default_factory=Lives.of)
    warnings: tuple[str, ...] = ()
    fit: Fit | None = None
    calculator: Calculator | None = None
    trend: RepairTrend | None = None
    refusal: str = ""
    made: str = ""
    chart: Chart | None = None
    table: Table | None = None
    points: tuple[int, ...] = ()
    uncertainty: Uncertainty | None = None
    safe: float | None = None
    reach: float | None = None
    cautions: tuple[Caution, ...] | None = ()
    comparable: bool = False
    assumptions: Sequence[Assumption] = ()

    @property
    def name(self) -> str:
        return self.request.selection.name

    @property
    def options(self) -> FitOptions:
        return self.request.options or FitOptions()

    @property
    def adopted(self) -> AdoptedFit | None:
        """The adopted fit, if that is what is shown and it needs no renewing."""
        snapshot, name = self.snapshot, self.name
        if name not in adopted_fits(snapshot) or self.request != usual_request(snapshot, name):
            return None
        stale = self.sample and (fit_is_out_of_date(snapshot, name) or fit_is_unchecked(snapshot, name))
        return None if stale else adopted_fits(snapshot)[name]

    @property
    def on_own_lives(self) -> bool:
        """Whether any model may be fitted to the lives, which a regression has not stretched."""
        return self.sample is not None and self.sample.regression is None and self.lives.failures > 0


def usual_request(snapshot: Snapshot, name: str) -> Request:
    """Return the request that repeats the fit adopted under `name`, or else a plain Weibull."""
    adopted = adopted_fits(snapshot).get(name)
    if adopted is None:
        return Request(Selection(component=name), FitOptions())
    if not adopted.from_book or fingerprint_of(snapshot, adopted.selected) is None:
        return Request(adopted.selected, None)
    try:
        return Request(selection_today(snapshot, adopted), adopted.fit.options)
    except InputError:
        return Request(adopted.selected.but(inspection_interval=None, joined=None), adopted.fit.options)


def analyse(snapshot: Snapshot, request: Request, progress: Progress) -> Analysis:
    if request.options is None:
        return _stored(snapshot, request, adopted_fits(snapshot)[request.selection.name])
    sample = sample_of(snapshot, request.selection)
    name, lives, unit = request.selection.name, sample.group.lives, sample.log.unit
    if sample.group.recurrences:
        trend = trend_of(sample.log, sample.group, request.options.confidence)
        return Analysis(
            snapshot, request, unit, sample, warnings=(*sample.group.warnings, *trend.warnings), trend=trend,
            chart=repairs_plot(name, trend, unit) if trend.timed else None, table=repairs_table(trend, unit),
        )  # fmt: skip
    try:
        fitted = sample.fitted(request.options, progress)
    except NoFit as error:
        return Analysis(snapshot, request, unit, sample, lives, sample.warnings(), refusal=str(error))
    fit, made = fitted.fit, " ".join([how_fitted(fitted.fit, unit), *request.selection.described(unit)])
    shown = _with_fit(Analysis(snapshot, request, unit, sample, lives, made=made), fit, fitted.calculator)
    if len(lives) > _MANY_LIVES:
        progress.interim(replace(shown, cautions=None))
    cautions = sample.cautions(fit, progress)
    return replace(
        _with_safe_life(shown, progress),
        cautions=cautions,
        assumptions=assumptions_of(fit, lives, unit, cautions, sample.from_events),
        warnings=(*sample.warnings(cautions), *fit.warnings),
        comparable=bool(request.selection.where or sample.cases.columns.shape[1]),
    )


def _with_safe_life(shown: Analysis, progress: Progress) -> Analysis:
    assert shown.fit and shown.calculator
    adopted = adopted_fits(shown.snapshot).get(shown.name)
    lives = shown.lives.counting_worn(as_failures=False) if adopted and adopted.removed_sound else shown.lives
    uncertainty = Uncertainty(shown.fit, lives, progress)
    safe = uncertainty.safe_life()
    # The calculator asks for other shares on the window's thread, so their groundwork is done here.
    uncertainty.safe_life(0.05)
    table = estimates_table(shown.fit, shown.calculator, shown.unit, safe)
    return replace(shown, uncertainty=uncertainty, safe=safe, reach=reach_of(shown.lives), table=table)


def _stored(snapshot: Snapshot, request: Request, adopted: AdoptedFit) -> Analysis:
    """Show a fit against its own lives, or a typed-in model against those of its component."""
    lives, component = Lives.unpacked(adopted.lives), components(snapshot).get(adopted.component)
    if adopted.typed and component and convertible(component.unit, adopted.unit):
        lives = sample_of(snapshot, request.selection).group.lives.scaled(
            factor(component.unit, adopted.unit)
        )
    shown = Analysis(
        snapshot, request, adopted.unit, lives=lives, made=adopted.provenance(), cautions=adopted.cautions
    )
    return _with_safe_life(_with_fit(shown, adopted.judged, adopted.calculator), Progress())


def _with_fit(shown: Analysis, fit: Fit, calculator: Calculator) -> Analysis:
    return replace(
        shown,
        fit=fit,
        calculator=calculator,
        warnings=(*shown.warnings, *fit.warnings),
        chart=probability_plot(shown.name, fit, shown.lives, shown.unit, calculator, MOST_POINTS),
        table=estimates_table(fit, calculator, shown.unit),
        points=tuple(plotted_failures(fit.model, shown.lives).lives.tolist()),
    )
