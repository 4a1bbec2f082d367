"""The limits that hold for a measure: the engineer's, or else those that stand beside its readings."""

import numpy as np
import pandas as pd

from depotrcm.base.arrays import Floats
from depotrcm.records.measurements import Limits
from depotrcm.wear.track import Track


def limits_in_force(track: Track, given: Limits) -> tuple[Limits, Floats]:
    """Return the measure's limits, and each part's own limit as wear. A sheet may give types of vehicle their own."""
    own = _latest(track, "limit")
    own = np.where(np.isnan(own), _latest(track, "high" if track.sign > 0 else "low"), own)
    limit = given.limit if given.limit is not None else _commonest(own)
    if given.limit is not None or len(np.unique(own[~np.isnan(own)])) == 1:
        own = np.full(len(own), limit)
    control = given.control if given.control is not None else _commonest(_latest(track, "control"))
    new = given.new if given.new is not None else _commonest(_latest(track, "new"))
    own = np.full(len(own), np.nan) if track.is_misnamed(limit) else own
    direction = "rises" if track.sign > 0 else "falls"
    # The sheet's own figures may be out of order, which is then a caution and no reason to refuse it.
    return Limits.model_construct(
        limit=limit, control=control, new=new, direction=direction
    ), track.sign * own


def _latest(track: Track, bound: str) -> Floats:
    if bound not in track.source.bounds:
        return np.full(int(track.first.sum()), np.nan)
    return np.asarray(
        pd.Series(track.source.bounds[bound][track.places]).groupby(track.part).last(), dtype=float
    )


def _commonest(values: Floats) -> float | None:
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    return float(distinct[counts.argmax()]) if len(distinct) else None
