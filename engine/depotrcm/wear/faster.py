"""The remaining life if wear goes on speeding up, or keeps to its recent pace. The shorter life is the one given."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.wear.curves import STRAIGHT, Curve
from depotrcm.wear.forecast import Present, present_state
from depotrcm.wear.model import Model, refined_model
from depotrcm.wear.paths import Z
from depotrcm.wear.quickening import Quickening, find_quickening
from depotrcm.wear.resets import Resets
from depotrcm.wear.runs import Runs
from depotrcm.wear.track import Track

# Growth is clear at so many standard errors, if it also adds this share to the rate over the wear that was seen.
_CLEAR, _LEAST_GROWTH = 2.5, 0.15
# Where growth is not clear, it is believed only as far as is usual: the rate of a worn part is seldom over e times
# that of a new one. Sheets that can hardly show it are not charged with more doubt than a rise by two fifths.
_USUAL_GROWTH, _MOST_DOUBT = 1.0, 0.35
# Wear that clearly speeds up need not do so in just this way, so its intervals are at least so many times as wide.
_DOUBT_OF_THE_FORM = 1.3
# No rate is let grow by more than this on the log scale, which keeps the arithmetic finite.
_LARGEST_LOG = 50.0


@dataclass(frozen=True, eq=False)
class Faster:
    """`worn` is each part's state in worn age, where wear clearly `grows` with depth or has a new pace.

    `bedding` is the fleet's curve if it beds in. That was taken out before anything was looked for. `usual_wear` is
    the mean of the readings, and `fleet_doubt` is how far a rate may exceed its median in a run with no reading.
    """

    found: Quickening
    grows: bool
    bedding: Curve
    worn: Present | None
    usual_wear: float
    fleet_doubt: float

    @property
    def growth(self) -> float:
        return max(self.found.growth or 0.0, 0.0)

    def shortened(self, present: Present, left: Floats, limit: Floats) -> Floats:
        """Return the safe, median and longest use `left` of each part, cut to what faster wear would leave."""
        assert present.paths
        with np.errstate(invalid="ignore", divide="ignore"):
            if self.worn is None:
                return np.array([self._with_unclear_growth(present, left, limit), left[1], left[2]])
            own = self._by_worn_age(present, self.worn, limit)
        return np.where(np.isnan(left), np.nan, np.fmin(left, own))

    def _depth_ahead(self, present: Present, limit: Floats) -> Floats:
        """Return how much deeper the wear to come lies, on average, than the wear from which the rate was taken.

        A run with few readings takes its rate from the fleet, and so from the fleet's usual depth.
        """
        paths = present.paths
        assert paths
        leaning = np.fmin(((paths.rates[2] - paths.rates[1]) / self.fleet_doubt) ** 2, 1)
        measured_at = leaning * self.usual_wear + (1 - leaning) * paths.level
        now = paths.wear_at(present.age)[1]
        return np.asarray(np.maximum((np.maximum(limit, now) + now) / 2 - measured_at, 0))

    def _with_unclear_growth(self, present: Present, left: Floats, limit: Floats) -> Floats:
        """So little growth only bends the path slightly, so the fitted lines serve."""
        growth, error = self.found.growth, self.found.growth_error
        if growth is None:
            return np.asarray(left[0])
        way = np.maximum(limit - self.found.origin, 1e-12)
        growth_believed = growth / (1 + (error * way / _USUAL_GROWTH) ** 2)
        deeper = self._depth_ahead(present, limit)
        # Growth within one standard error is as likely noise, so it counts as doubt. The rest is taken as true.
        shown = np.maximum(growth_believed - error, 0)
        upper = growth_believed + Z * np.minimum(error, _MOST_DOUBT / way)
        safe = _with_further_doubt(left, np.maximum(upper - shown, 0) * deeper)
        return np.asarray(safe * np.exp(-shown * deeper))

    def _by_worn_age(self, present: Present, worn: Present, limit: Floats) -> Floats:
        assert worn.paths
        found, growth = self.found, self.growth
        limit = limit - self.bedding.extra[-1]
        now = worn.paths.wear_at(worn.age)[1]
        # The mean of exp(−growth × depth) over the wear to come turns worn age back into use.
        slowness = np.exp(-np.clip(growth * (now - found.origin), -_LARGEST_LOG, _LARGEST_LOG))
        slowness *= scipy.special.exprel(-growth * np.maximum(np.nan_to_num(limit - now), 0))
        left = worn.left_to(limit) * slowness / found.pace
        error = np.hypot(found.growth_error * self._depth_ahead(present, limit), found.pace_error)
        left[0] = _with_further_doubt(left, Z * error)
        return np.asarray(
            np.maximum(self.bedding.unbent(self.bedding.bent(present.age) + left) - present.age, 0)
        )


def _with_further_doubt(left: Floats, log_doubt: Floats) -> Floats:
    """Return the safe life with another, independent doubt. Adding two 95% bounds would be far safer than 95%."""
    likely = np.fmax(left[1], left[0])
    return np.asarray(np.maximum(likely - np.hypot(likely - left[0], likely * np.expm1(-log_doubt)), 0))


def faster_wear(
    track: Track, runs: Runs, model: Model, resets: Resets, doubted: dict[int, float], widening: float
) -> Faster | None:
    """Return None where it cannot be tested. `doubted` is as for `present_state`, and `widening` is the back-test's."""
    if model.paths.idle.all():
        return None
    bedding = model.paths.curve if model.paths.curve.bend == "beds in" else STRAIGHT
    settled = replace(runs, age=bedding.bent(runs.age), wear=runs.wear - bedding.added(runs.age))
    if (found := find_quickening(track, settled)) is None:
        return None
    seen = float(np.quantile(settled.wear, 0.95)) - found.origin
    growth = found.growth or 0.0
    grows = growth > _CLEAR * found.growth_error and growth * seen > _LEAST_GROWTH
    straightened = replace(settled, age=found.worn_age)
    fleet_doubt = float(model.fresh[2] - model.fresh[1])
    unclear = Faster(found, False, bedding, None, float(settled.wear.mean()), fleet_doubt)
    if not (grows or found.pace > 1) or straightened.lines is None:
        return unclear
    own = refined_model(straightened, straightened.lines)
    own = replace(own, paths=own.paths.widened(max(widening, _DOUBT_OF_THE_FORM)))
    return replace(unclear, grows=grows, worn=present_state(track, straightened, own, resets, doubted))
