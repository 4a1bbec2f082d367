"""Life distributions, fitting them to lives, and saying what the fit means. See docs/library.md."""

from depotrcm.life.bounds.calculator import Calculator
from depotrcm.life.bounds.safe import (
    Uncertainty as Uncertainty,
    draws as draws,
    reach_of as reach_of,
    safe_life,
)
from depotrcm.life.checks.assumptions import assumptions_of as assumptions_of
from depotrcm.life.checks.causes import cautions_of as cautions_of
from depotrcm.life.checks.caution import Caution as Caution
from depotrcm.life.checks.goodness import Goodness as Goodness, goodness_of_fit
from depotrcm.life.checks.groups import Comparison as Comparison, Factor as Factor, factors_of as factors_of
from depotrcm.life.fitting.empirical import kaplan_meier
from depotrcm.life.fitting.fitter import Fitter as Fitter, beyond_the_data as beyond_the_data, fit
from depotrcm.life.fitting.ranking import Ranking as Ranking, rank
from depotrcm.life.fitting.samples import (
    drift_warnings as drift_warnings,
    fitted_on as fitted_on,
    gaps_between as gaps_between,
    life_described as life_described,
)
from depotrcm.life.models.catalogue import (
    DISTRIBUTIONS as DISTRIBUTIONS,
    MODELS as MODELS,
    CombinedModes,
    Distribution as Distribution,
    Exponential,
    Gamma,
    Lognormal,
    Mixture,
    Normal,
    Weibull,
    Weibull3,
)
from depotrcm.life.plots.cautions import caution_chart as caution_chart
from depotrcm.life.plots.charts import (
    MOST_POINTS as MOST_POINTS,
    plotted_failures as plotted_failures,
    probability_plot as probability_plot,
    rate_plots as rate_plots,
    reliability_plot as reliability_plot,
    repairs_plot as repairs_plot,
)
from depotrcm.life.plots.overlays import (
    lives_compared as lives_compared,
    repairs_compared as repairs_compared,
)
from depotrcm.life.repairs.trend import RepairTrend as RepairTrend, repair_trend, trend_of as trend_of
from depotrcm.life.results import (
    BOUNDS as BOUNDS,
    COMPOUND as COMPOUND,
    CORRECTABLE as CORRECTABLE,
    METHODS as METHODS,
    DistributionName as DistributionName,
    Estimate,
    Fit,
    FitOptions as FitOptions,
    NoFit,
    Pattern as Pattern,
)
from depotrcm.life.tables import (
    estimates_table as estimates_table,
    goodness_table as goodness_table,
    ranking_table as ranking_table,
    repairs_table as repairs_table,
)
from depotrcm.life.verdicts import (
    advice as advice,
    between as between,
    bounds_source as bounds_source,
    finding as finding,
    how_fitted as how_fitted,
    repair_advice as repair_advice,
    repair_finding as repair_finding,
    repair_verdict as repair_verdict,
    safe_life_text as safe_life_text,
    verdict as verdict,
)

__all__ = [
    "Calculator",
    "CombinedModes",
    "Estimate",
    "Exponential",
    "Fit",
    "Gamma",
    "Lognormal",
    "Mixture",
    "NoFit",
    "Normal",
    "Weibull",
    "Weibull3",
    "fit",
    "goodness_of_fit",
    "kaplan_meier",
    "rank",
    "repair_trend",
    "safe_life",
]  # fmt: skip
