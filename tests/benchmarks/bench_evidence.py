"""Whether a renewal study advises restoring where it pays, and only there, on simulated lives."""

import numpy as np

from depotrcm.base.progress import Progress
from depotrcm.life import NoFit, Weibull, draws, fit
from depotrcm.records import Lives
from depotrcm.studies import parse_study, run_study
from measuring import Row

SAMPLES, SEED = 400, 20_271


def lives_of(random, shape, parts, watched):
    """Return `parts` lives of scale 1, each watched to an age drawn by `watched`."""
    ages, ends = Weibull(shape=shape, scale=1).quantile(random.random(parts)), watched(parts)
    return Lives.of(ages[ages <= ends], ends[ends < ages])


def advises_restoring(lives):
    found = fit(lives)
    life = found.model.but(fit_of="Part")
    values = {"horizon": life.mean, "intervals": [life.mean], "planned_cost": 1, "failure_cost": 5}
    result = run_study(parse_study({"kind": "renewal", "life": life, **values}))
    return result.across({life: draws(found, lives, 200)}, Progress()).advice() == "Restore"


def share_advised(what, low, high, samples):
    advised, failures = [], []
    for lives in samples:
        try:
            advised.append(advises_restoring(lives))
        except NoFit:
            continue
        failures.append(lives.failures)
    detail = f"{sum(advised)} of {len(advised)} samples, with {np.mean(failures):.1f} failures on average"
    return Row(what, 100 * np.mean(advised), low, high, "%", detail)


def measure(samples=SAMPLES, seed=SEED):
    random = np.random.default_rng(seed)
    # One age, staggered ages, and none suspended: each gives about 7 failures.
    fleets = [
        (30, lambda parts: np.full(parts, 0.266)),
        (30, lambda parts: random.uniform(0, 0.56, parts)),
        (7, lambda parts: np.full(parts, np.inf)),
    ]
    yield share_advised(
        "Renewal studies that advise restoring exponential lives, 7 failures",
        0,
        10,
        (lives_of(random, 1, *fleets[index % 3]) for index in range(samples)),
    )
    fleets = [
        (40, lambda parts: np.full(parts, 0.885)),
        (40, lambda parts: random.uniform(0, 1.79, parts)),
        (20, lambda parts: np.full(parts, np.inf)),
    ]
    yield share_advised(
        "Renewal studies that advise restoring at shape 3, 20 failures, costs 1:5",
        90,
        100,
        (lives_of(random, 3, *fleets[index % 3]) for index in range(samples)),
    )
