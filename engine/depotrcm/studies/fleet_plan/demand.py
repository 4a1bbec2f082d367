"""Counting the work that falls due against the room that there is."""

import math
from collections.abc import Sequence

import numpy as np
import scipy

from depotrcm.base.arrays import Floats
from depotrcm.studies.fleet_plan.bounds import needs, own_shares
from depotrcm.studies.fleet_plan.depot import Booking, Depot
from depotrcm.studies.fleet_plan.entries import TOLERANCE

# The limit on vehicles out, where the others are places in the list of resources.
PLACES = -1
FULL = 1 + 1e-6
_ROUNDINGS = 7
_INFEASIBLE = 2


class Demand:
    """`needed` counts the completions of each package that any plan must have by each open day.

    `completions` leaves out those that packages on other resources give when done as their own limits need.
    """

    def __init__(self, depot: Depot, fixed: Sequence[Booking]) -> None:
        self.depot = depot
        works, slots = depot.works, len(depot.open_days)
        shares = own_shares(depot, {package: work.hours for package, work in enumerate(works)})
        elsewhere = [
            [
                q
                for q, other in enumerate(works)
                if p in other.covers and work.shares.keys() - other.shares.keys()
            ]
            for p, work in enumerate(works)
        ]
        self.completions, self.vehicle_days = np.zeros((len(works), slots)), np.zeros(slots)
        self.needed = np.zeros((len(works), slots))
        for in_time, all_told in zip(needs(depot, fixed, in_time=True), needs(depot, fixed), strict=True):
            visits = np.zeros(slots)
            for package, days in enumerate(in_time):
                by_slot = (
                    np.bincount([depot.slot_by[day] for day in days], minlength=slots).cumsum() if days else 0
                )
                visits = np.maximum(visits, by_slot)
                self.needed[package] += by_slot
                spared = sum(len(all_told[q]) if shares[q] else math.inf for q in elsewhere[package])
                self.completions[package] += np.maximum(by_slot - spared, 0)
            self.vehicle_days += visits

    def may_fit(self, limit: int, level: float) -> bool:
        return self.pressure(limit, level) <= FULL

    def pressure(self, limit: int, level: float) -> float:
        """Return the greatest ratio of what is needed by some day to what there is by then.

        Above 1, the work cannot fit unless larger packages stand in for smaller ones.
        """
        depot = self.depot
        if limit == PLACES:
            return self._ratio(self.vehicle_days / level, 1)
        own = {p: work for p, work in enumerate(depot.works) if work.shares.get(limit)}
        room, most = max(level - depot.standing[limit], 0.0) + TOLERANCE, 0.0
        if any(work.shares[limit] > room and self.completions[p].any() for p, work in own.items()):
            return math.inf
        for parts in range(_ROUNDINGS if own else 0):
            days = {p: work.span * _rounded(work.shares[limit] / room, parts) for p, work in own.items()}
            needed = (
                np.array(list((shares := own_shares(depot, days)).values())) @ self.completions[list(shares)]
            )
            most = max(most, self._ratio(needed, max(work.span for work in own.values())))
        return most

    def cannot_fit(self) -> bool:
        """Tell whether, by some day, no mix of packages at all gives the completions needed from the room there is."""
        depot, first = self.depot, self.depot.first_slot
        if self.pressure(PLACES, depot.most_out) > FULL:
            return True
        works, slots = depot.works, len(depot.open_days) - first
        gives = np.array([[package in work.covers for work in works] for package in range(len(works))], float)
        takes, spans = self._days_taken()
        bounds = [(0, None if depot.can_hold(work) else 0) for work in works]
        lengths = {*range(1, 21), *np.geomspace(20, max(slots, 20), 30).round().astype(int).tolist()}
        for length in sorted(lengths & set(range(slots + 1)), reverse=True):
            room = np.minimum(length - 1 + spans, slots) * FULL
            limits = np.concatenate([room, -self.needed[:, first + length - 1]])
            found = scipy.optimize.linprog(
                np.zeros(len(works)), np.vstack([takes, -gives]), limits, bounds=bounds
            )
            if found.status == _INFEASIBLE:
                return True
        return False

    def _days_taken(self) -> tuple[Floats, Floats]:
        """Return the days that a visit of each package takes, by resource and way of rounding, and the longest span."""
        rows, spans = [], []
        for resource, hours in enumerate(self.depot.capacity):
            shares = [min(work.shares.get(resource, 0) / (hours + TOLERANCE), 1) for work in self.depot.works]
            using = list(zip(self.depot.works, shares, strict=True))
            for parts in range(_ROUNDINGS):
                rows.append([work.span * _rounded(share, parts) if share else 0.0 for work, share in using])
                spans.append(max((work.span for work, share in using if share), default=1))
        return np.array(rows), np.array(spans, float)

    def _ratio(self, days_needed: Floats, span: int) -> float:
        needed = days_needed[self.depot.first_slot :]
        return float(np.max(needed / np.minimum(np.arange(len(needed)) + span, len(needed)), initial=0.0))


def _rounded(share: float, parts: int) -> float:
    """Return a share of a day, raised or lowered so that shares which fit in a day still sum to at most 1.

    This counts the hours that nothing can fill: two 3 h visits take a whole 8 h day. With k `parts` it is
    (ceil((k + 1) × share) − 1) / k, and with none it is the share itself.
    """
    return (math.ceil((parts + 1) * share) - 1) / parts if parts else share
