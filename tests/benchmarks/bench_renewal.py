"""The renewal function beside ReLife's, and how the inspection simulation grows with its lives."""

import tracemalloc
from functools import partial

from relife.lifetime_models import Weibull as ReLifeWeibull
from relife.stochastic_processes import RenewalProcess

from depotrcm.base.progress import Progress
from depotrcm.life.models.catalogue import Weibull
from depotrcm.studies.inspection.risk import Schedule
from depotrcm.studies.inspection.simulation import simulate
from depotrcm.studies.renewal.counts import renewal_function
from measuring import Row, best_time
from support.inspection_references import strip
from support.renewal_references import smith_leadbetter

# The name, the shape, the scale and the horizon.
CASES = [
    ("shape 0.5", 0.5, 100_000, 1_000_000),
    ("motor", 1.0747, 158_953, 1_000_000),
    ("wheel", 2.07, 133_726, 1_000_000),
    ("shape 6", 6, 100_000, 200_000),
]
MOST_STEPS = 2**15


def relife_function(shape, scale, horizon, steps):
    process = RenewalProcess(ReLifeWeibull(shape, 1 / scale))
    return float(process.renewal_function(horizon, steps + 1)[1][-1])


def relife_time(theirs, right, error):
    """Return ReLife's time and error on the largest grid that still misses `error`, which flatters it."""
    steps = 64
    while steps < MOST_STEPS and abs(theirs(2 * steps) - right) > error:
        steps *= 2
    return best_time(partial(theirs, steps)), abs(theirs(steps) - right)


def renewal_rows():
    loose = []
    for name, shape, scale, horizon in CASES:
        right = smith_leadbetter(shape, horizon / scale, terms=300)
        ours = partial(renewal_function, Weibull(shape=shape, scale=scale), horizon)
        theirs = partial(relife_function, shape, scale, horizon)
        our_time, our_error = best_time(ours, 30), abs(ours() - right)
        time, error = relife_time(theirs, right, our_error)
        detail = (
            f"{1000 * our_time:.2f} ms for an error of {our_error:.0e}; {1000 * time:.0f} ms for {error:.0e}"
        )
        yield Row(
            f"Renewal function, {name}, against ReLife at equal error", time / our_time, 10, detail=detail
        )
        loose.append(relife_time(theirs, right, 1e-5)[0] / our_time)
    detail = "; ".join(f"{case[0]} {ratio:.3g}×" for case, ratio in zip(CASES, loose, strict=True))
    yield Row("Renewal function, least lead where ReLife may err by over 1e-5", min(loose), detail=detail)


def simulation_rows():
    times, peaks = [], []
    for lives in (10**6, 10**7):
        study = strip(iterations=lives)
        work = partial(simulate, study, [Schedule.every(i) for i in study.intervals], Progress())
        times.append(best_time(work))
        tracemalloc.start()
        work()
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    what = "Inspection simulation, ten times the lives"
    yield Row(f"{what}: time", times[1] / times[0], at_most=12, detail=f"{times[0]:.2f} s, {times[1]:.2f} s")
    yield Row(
        f"{what}: memory", peaks[1] / peaks[0], at_most=1.2, detail=f"{peaks[0]:.1f} MB, {peaks[1]:.1f} MB"
    )


def measure():
    yield from renewal_rows()
    yield from simulation_rows()
