"""A part that has lately worn much faster than the fleet is taken to go on at that pace."""

import numpy as np

from depotrcm.base.arrays import Floats, Places
from depotrcm.wear.track import Track

# Each of the last two steps must be this many times the fleet's pace.
_MUCH_FASTER = 1.75
# Their excess wear must also be this many standard deviations of the difference between two readings.
_CLEARLY = 3.0
# The pace of two steps is uncertain by about this many standard deviations of such a difference.
_ALLOWANCE = 1.645


def end_at_own_pace(whole: Track, last: Places, noise: float, usual_rate: float, wear: Floats) -> Floats:
    """Return the use at which each part reaches `wear` at its recent pace, or NaN where that is not clearly faster.

    `last` gives each part's last reading. `usual_rate` is the fleet's. A part that has always worn fast is
    caught too, and its own forecast is then about as short.
    """
    readings = np.maximum(last - np.arange(3, -1, -1)[:, None], 0)
    steps, gaps = np.diff(whole.wear[readings], axis=0), np.diff(whole.use[readings], axis=0)
    is_one_run = (last >= 3) & (whole.part[readings[0]] == whole.part[last]) & (gaps > 0).all(axis=0)
    gaps = np.where(is_one_run, gaps, np.nan)
    scatter = np.sqrt(2) * noise
    worn, used = steps[1:].sum(axis=0), gaps[1:].sum(axis=0)
    is_faster = (
        (steps[0] > -_CLEARLY * scatter)
        & (steps[1:] > _MUCH_FASTER * usual_rate * gaps[1:]).all(axis=0)
        & (worn - usual_rate * used > _CLEARLY * scatter)
    )
    pace = np.where(is_faster, (worn + _ALLOWANCE * scatter) / used, np.nan)
    return np.asarray(whole.use[last] + np.maximum(wear - whole.wear[last], 0) / pace)
