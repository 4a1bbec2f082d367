"""Fitting, beside surpyval on the same lives.

Our side gives its default likelihood-ratio bounds. surpyval gives its default Wald bounds, its quickest.
"""

import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import surpyval

from depotrcm.life import cautions_of, fit, rank
from depotrcm.life.fitting.weibull_regression import Regression
from depotrcm.records import Lives
from measuring import Row, best_time
from support.mixed_logs import read_mixed

PEERS = [
    (surpyval.Weibull, False), (surpyval.Weibull, True), (surpyval.Exponential, False), (surpyval.Gamma, False),
    (surpyval.Normal, False), (surpyval.LogNormal, False),
]  # fmt: skip


def sample(size, seed=0):
    """Return ages in km and whether each is a suspension, as about a third are."""
    random = np.random.default_rng(seed)
    ages, ends = 1e5 * random.weibull(2, size), random.uniform(0, 2.65e5, size)
    return np.minimum(ages, ends), ends < ages


def lives_of(ages, suspended):
    return Lives(ages, np.where(suspended, np.inf, ages), np.ones(len(ages)), np.zeros(len(ages)))


def peer_fit(ages, suspended):
    model = surpyval.Weibull.fit(ages, suspended.astype(int))
    return [model.param_cb(name, alpha_ci=0.1) for name in ("alpha", "beta")], model.quantile_cb(
        0.1, alpha_ci=0.1
    )


def peer_ranking(ages, suspended):
    return sorted(peer.fit(ages, suspended.astype(int), offset=offset).aic_c() for peer, offset in PEERS)


def with_columns(size):
    """Return lives that depend on a supplier and a temperature, and those two columns."""
    random = np.random.default_rng(0)
    columns = pd.DataFrame(
        {"Beta": random.integers(0, 2, size) * 1.0, "Celsius": random.uniform(10, 40, size)}
    )
    ages = (
        1e5
        * np.exp(0.5 * columns["Beta"] - 0.02 * (columns["Celsius"] - 25)).to_numpy()
        * random.weibull(2, size)
    )
    ends = random.uniform(0, 3e5, size)
    return np.minimum(ages, ends), ends < ages, columns


def peer_regression(ages, suspended, columns):
    return surpyval.WeibullAFT.fit(x=ages, Z=columns.to_numpy(), c=suspended.astype(int))


def checks_row():
    """A clean log is the usual case. It has 1,000 lives, with vehicles, dates, modes and two kept columns."""
    with tempfile.TemporaryDirectory() as folder:
        log, group = read_mixed(Path(folder), "clean", 0, vehicles=170)
    lives, found = group.lives, fit(group.lives)
    return compared(
        f"All checks on {len(lives):,} lives, faster than surpyval ranks six models",
        lambda: cautions_of(log, replace(group), found), lambda: peer_ranking(lives.lower, lives.suspended), 1, 2,
    )  # fmt: skip


def regression_row():
    ages, suspended, columns = with_columns(10_000)
    ours, theirs = Regression(lives_of(ages, suspended), columns), peer_regression(ages, suspended, columns)
    assert abs(ours.loglik + theirs.neg_ll()) < 0.1
    return compared(
        "Weibull regression with bounds on 10,000 lives, faster than surpyval",
        lambda: Regression(lives_of(ages, suspended), columns).effects(),
        lambda: peer_regression(ages, suspended, columns), 5, 2,
    )  # fmt: skip


def compared(what, ours, theirs, target, repeats):
    ours, theirs = best_time(ours, 3 * repeats), best_time(theirs, repeats)
    return Row(what, theirs / ours, at_least=target, detail=f"{1e3 * ours:,.1f} ms, {1e3 * theirs:,.0f} ms")


def measure():
    warnings.simplefilter("ignore")
    for size in (1_000, 100_000):
        lives = sample(size)
        yield compared(
            f"Weibull with bounds on {size:,} lives, faster than surpyval",
            lambda lives=lives: fit(lives_of(*lives)), lambda lives=lives: peer_fit(*lives), 10, 7,
        )  # fmt: skip
    samples = [sample(50, seed) for seed in range(10)]
    yield compared(
        "Six models ranked on 50 lives, faster than surpyval (10 samples)",
        lambda: [rank(lives_of(*each)) for each in samples], lambda: [peer_ranking(*each) for each in samples], 5, 2,
    )  # fmt: skip
    yield checks_row()
    yield regression_row()
