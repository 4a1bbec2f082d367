"""Choosing the lives to fit from a component's records: a failure mode, inspections, gaps, a batch."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from depotrcm.base.figures import counted, figure, quantity
from depotrcm.base.units import Unit
from depotrcm.life.checks.comparison import log_rank
from depotrcm.records.faults import FaultLog, Group
from depotrcm.records.lives import Lives, Recurrences

# Two-sided 1%: the test runs unasked on every component, so it must seldom cry wolf.
_DRIFT = 2.576
_LEAST_FAILURES = 10


def only(group: Group, chosen: NDArray[np.bool_]) -> Group:
    return replace(
        group, lives=group.lives.only(chosen), origins=group.origins[chosen].reset_index(drop=True)
    )


def inspected(lives: Lives, interval: float) -> Lives:
    """Return the lives with each exact failure placed somewhere in the `interval` before it was found."""
    return replace(
        lives, lower=np.where(lives.exact, np.maximum(lives.lower - interval, lives.entry), lives.lower)
    )


def gaps_between(name: str, repairs: Recurrences) -> Group:
    """Return the gaps between repairs as lives, as if each repair made the unit new.

    The gap in which a late record begins has no known start, so it is left out, as is a gap of no length.
    """
    units = np.concatenate([repairs.unit, np.arange(len(repairs.units))])
    ages, failed = np.concatenate([repairs.age, repairs.end]), np.arange(len(units)) < len(repairs.age)
    order = np.lexsort((~failed, ages, units))
    units, ages, failed = units[order], ages[order], failed[order]
    first = np.diff(units, prepend=-1) != 0
    since = np.where(first, 0.0, np.roll(ages, 1))
    kept = (ages > since) & ~(first & (repairs.start[units] > 0))
    gaps, assets = (ages - since)[kept], np.array(repairs.units, dtype=object)[units[kept]]
    keys = [f"{asset} from {age:.9g}" for asset, age in zip(assets, since[kept], strict=True)]
    origins = pd.DataFrame({
        "key": keys, "asset": assets, "position": "", "mode": "", "opened_by": -1, "closed_by": -1,
        "running": ~failed[kept], "estimated": False,
    })  # fmt: skip
    lives = Lives(gaps, np.where(failed[kept], gaps, np.inf), np.ones(len(gaps)), np.zeros(len(gaps)))
    return Group(name, lives, origins)


def fitted_on(log: FaultLog, group: Group) -> NDArray[np.datetime64]:
    """Return the date on which each life began, or NaT for a first part or where the book does not say."""
    opened = group.origins["opened_by"].to_numpy(dtype=np.intp)
    if log.shape != "event log" or "date" not in log.events:
        return np.full(len(opened), np.datetime64("NaT", "s"))
    dates = log.events["date"].to_numpy(dtype="datetime64[s]")
    return np.where(opened >= 0, dates[opened], np.datetime64("NaT", "s"))


def in_place_from(log: FaultLog, group: Group) -> NDArray[np.datetime64]:
    """Return the date on which each life began, which for a first part watched from new is its vehicle's."""
    dates = fitted_on(log, group)
    if "in_service" not in log.fleet:
        return dates
    entered = log.fleet["in_service"].reindex(group.origins["asset"]).to_numpy(dtype="datetime64[s]")
    return np.where(np.isnat(dates) & (group.lives.entry == 0), entered, dates)


def ended_on(log: FaultLog, group: Group) -> NDArray[np.datetime64]:
    """Return the date on which each life ended or was last watched, or NaT where the book does not say."""
    if log.shape != "event log" or "date" not in log.events or "until" not in log.fleet:
        return np.full(len(group.origins), np.datetime64("NaT", "s"))
    closed = group.origins["closed_by"].to_numpy(dtype=np.intp)
    last = log.fleet[["withdrawn", "until"]].min(axis=1).reindex(group.origins["asset"])
    dates = log.events["date"].to_numpy(dtype="datetime64[s]")
    return np.where(closed >= 0, dates[closed], last.to_numpy(dtype="datetime64[s]"))


def after_repair(log: FaultLog, group: Group) -> NDArray[np.bool_]:
    """Return which lives began when the part before them failed."""
    opened = group.origins["opened_by"].to_numpy(dtype=np.intp)
    if log.shape != "event log" or "event" not in log.events:
        return np.zeros(len(opened), dtype=bool)
    return np.asarray((opened >= 0) & log.events["event"].isin(["failure", "repair"]).to_numpy()[opened])


def repeats_joined(
    lives: Lives, repaired: NDArray[np.bool_], within: float
) -> tuple[Lives, NDArray[np.bool_]]:
    """Return the lives with a failure `within` that age of a repair counted as the fault before it, and which remain.

    The repairs that held are watched only from that age on. Otherwise they would seem never to fail young.
    """
    kept = ~repaired | (lives.lower > within)
    joined = lives.only(kept)
    return replace(joined, entry=np.maximum(joined.entry, within * repaired[kept])), kept


def drift_warnings(log: FaultLog, group: Group) -> list[str]:
    """Warn where later parts in the same place last longer or less long than earlier ones."""
    if log.shape != "event log" or group.lives.failures < _LEAST_FAILURES:
        return []
    slots = group.origins[["asset", "position"]].assign(date=fitted_on(log, group).astype(np.int64))
    nth = slots.groupby(["asset", "position"], observed=True)["date"].rank(method="first")
    statistic = log_rank(group.lives, nth.to_numpy(dtype=float, na_value=1.0))
    if statistic is None or abs(statistic) < _DRIFT:
        return []
    return [
        f"These lives show a trend: later parts in the same place fail {'sooner' if statistic > 0 else 'later'} "
        f"than earlier ones (log-rank {figure(statistic)}). One life distribution may not describe them all."
    ]


def life_described(group: Group, place: int, unit: Unit | None) -> str:
    """Return, for example, "Failure at 45,120 km (7001, position 2)"."""
    lower, upper, count = (
        float(part[place]) for part in (group.lives.lower, group.lives.upper, group.lives.count)
    )
    noun = "suspension" if np.isinf(upper) else "failure"
    age = f"at {quantity(lower, unit, 6)}"
    if lower < upper < np.inf:
        age = f"between {figure(lower, 6)} and {quantity(upper, unit, 6)}"
    asset, position = (str(group.origins[name].iloc[place]) for name in ("asset", "position"))
    where = ", ".join(filter(None, [asset, position and f"position {position}"]))
    return f"{noun.capitalize() if count == 1 else counted(count, noun)} {age}" + (where and f" ({where})")
