"""From measurements to each part's remaining life. See docs/library.md."""

from depotrcm.records.measurements import (
    KnownReset as KnownReset,
    Limits,
    Mark as Mark,
    Measurements,
    read_measurements,
)
from depotrcm.wear.analysis import Wear, analyse, first_due as first_due
from depotrcm.wear.assumptions import (
    assumption_exhibits as assumption_exhibits,
    assumptions_of as assumptions_of,
)
from depotrcm.wear.backtest import BackTest
from depotrcm.wear.cautions import NO_LIMIT as NO_LIMIT, path_warnings as path_warnings
from depotrcm.wear.charts import (
    PartChart as PartChart,
    ShownReading as ShownReading,
    part_chart as part_chart,
)
from depotrcm.wear.measure import MeasureWear, PartLife, Remaining, date_of as date_of
from depotrcm.wear.new_parts import FleetLife as FleetLife, fleet_life as fleet_life, own_lives
from depotrcm.wear.pages import (
    back_test_exhibits as back_test_exhibits,
    headline as headline,
    model_table as model_table,
    part_columns as part_columns,
    parts_table as parts_table,
)
from depotrcm.wear.rates import rate_exhibits as rate_exhibits
from depotrcm.wear.turning import Turnings as Turnings, turnings as turnings

__all__ = [
    "BackTest", "Limits", "MeasureWear", "Measurements", "PartLife", "Remaining", "Wear", "analyse", "own_lives",
    "read_measurements",
]  # fmt: skip
