"""The distance that each vehicle of a fleet had run on any day, from every reading in the book."""

from collections.abc import Iterator, Mapping

import numpy as np

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.base.figures import counted, exact, some
from depotrcm.base.progress import Progress
from depotrcm.records.fleet.odometers import Restart, distance_on, history
from depotrcm.records.fleet.vehicles import Fleet, Readings
from depotrcm.tables import Question, day_text, key_of

_MOST_FASTER, _SPARE_DAYS = 2.5, 60
"""A first reading beyond this many times the usual running, with these days to spare, did not start at zero."""


def spans(keys: Places) -> Iterator[tuple[int, slice]]:
    """Yield each value of a sorted array, with the slice that it fills."""
    values, starts = np.unique(keys, return_index=True)
    ends = [*starts[1:].tolist(), len(keys)]
    return zip(values.tolist(), map(slice, starts.tolist(), ends), strict=False)


class Distances:
    """`logged` are the readings on the log's rows, NaN where there is none.

    `sound` and `counted_on` say what became of each.

    A fleet sheet's reading that has no date is taken as read on the vehicle's `last` day.
    """

    def __init__(
        self,
        fleet: Fleet,
        logged: Readings,
        others: Readings,
        last: Floats,
        replaced: Mapping[str, bool],
        progress: Progress,
    ) -> None:
        self.fleet, self.warnings = fleet, list[str]()
        self.restarts: dict[int, tuple[Restart, ...]] = {}
        started, read = np.flatnonzero(~np.isnan(fleet.in_service)), np.flatnonzero(~np.isnan(fleet.odometer))
        self.when_new: Floats = np.nan_to_num(fleet.start_odometer)
        at_start = others.day == fleet.in_service[others.vehicle]
        self.when_new[others.vehicle[at_start]] = others.value[at_start]
        parts = [
            logged, others,
            Readings(started, fleet.in_service[started], self.when_new[started]),
            Readings(read, np.where(np.isnan(fleet.read_on), last, fleet.read_on)[read], fleet.odometer[read]),
        ]  # fmt: skip
        vehicle, day, value = (
            np.concatenate([getattr(part, key) for part in parts]) for key in ("vehicle", "day", "value")
        )
        source = np.repeat(np.arange(4), [len(part.day) for part in parts])
        order = np.flatnonzero(~np.isnan(value))
        order = order[np.lexsort((value[order], day[order], vehicle[order]))]
        self.rate = _fleet_rate(vehicle[order], day[order], value[order])
        answers = {key_of(name): answer for name, answer in replaced.items()}
        sound, distances = np.ones(len(day), dtype=bool), value.copy()
        self._curves: dict[int, tuple[Floats, Floats]] = {}
        self._undated: set[int] = set()
        for index, span in spans(vehicle[order]):
            progress.check()
            own = order[span]
            answer = answers.get(key_of(fleet.names[index]))
            found = history(day[own], value[own], answer, self.rate)
            if found.restarts:
                self._note_restarts(index, found.restarts, answer)
            sound[own], distances[own] = found.sound, found.distances
            own = own[found.sound]
            own = own[np.lexsort((distances[own], day[own]))]
            self._curves[index] = day[own], distances[own]
            if len(own) and source[own[-1]] == 3 and np.isnan(fleet.read_on[index]):
                self._undated.add(index)
        self.sound: Mask = sound[source == 0]
        self.counted_on: Floats = distances[source == 0]
        self._warn_of_unsound(vehicle[(source == 1) & ~sound], "the sheet of readings")
        self._warn_of_unsound(vehicle[(source == 3) & ~sound], "the fleet sheet")
        unstated = np.isnan(fleet.start_odometer)
        unstated[others.vehicle[at_start]] = False
        self.second_hand: Mask = np.zeros(len(fleet.names), dtype=bool)
        self._estimate_starts(unstated)
        self._warn_of_unread()

    def end_undated_on(self, last: Floats) -> None:
        for index in self._undated:
            days = self._curves[index][0]
            days[-1] = max(last[index], days[-2] if len(days) > 1 else -np.inf)

    def on(self, vehicles: Places, days: Floats) -> tuple[Floats, Mask]:
        """Return the distances on these days, and which of them are estimates."""
        found, estimated = np.full(len(days), np.nan), np.ones(len(days), dtype=bool)
        order = np.argsort(vehicles, kind="stable")
        for index, span in spans(vehicles[order]):
            if index in self._curves:
                own, (read_on, read) = order[span], self._curves[index]
                found[own], estimated[own] = (
                    distance_on(days[own], read_on, read, self.rate),
                    ~(days[own, None] == read_on).any(axis=1)
                    if len(own) == 1
                    else ~np.isin(days[own], read_on),
                )
        return np.maximum(found, 0), estimated

    def meters(self, vehicles: Places, days: Floats) -> Places:
        """Return how many odometers each vehicle had used up by these days."""
        used = np.zeros(len(days), np.intp)
        for index, restarts in self.restarts.items():
            own = vehicles == index
            used[own] = np.searchsorted([restart.day for restart in restarts], days[own], side="right")
        return used

    def _note_restarts(self, index: int, restarts: tuple[Restart, ...], answer: bool | None) -> None:
        name, first = self.fleet.names[index], restarts[0]
        if answer is None:
            raise Question(
                f"The odometer of vehicle {name} falls from {exact(first.before)} to {exact(first.after)} on "
                f"{day_text(first.day)}, and carries on from there. Was the odometer replaced?",
                f'--odometer-replaced "{name}" or --odometer-kept "{name}"',
                {
                    "Yes, it was replaced": {"odometer_replaced": {name: True}},
                    "No, the readings are wrong": {"odometer_replaced": {name: False}},
                },
            )
        self.restarts[index] = restarts
        days = ", ".join(day_text(restart.day) for restart in restarts)
        self.warnings.append(
            f"Vehicle {name} had a new odometer by {days}. The distance across the change is estimated."
        )

    def _estimate_starts(self, unstated: Mask) -> None:
        """Count back from its first reading for a vehicle that cannot have entered service at zero."""
        for index, (days, distances) in self._curves.items():
            if not unstated[index] or len(days) < 2 or not days[0] == self.fleet.in_service[index] < days[-1]:
                continue
            later, waited = days[-1] - days[1], days[1] - days[0]
            own = (distances[-1] - distances[1]) / later if later > 0 else self.rate
            if distances[1] > _MOST_FASTER * np.maximum(own, self.rate) * (waited + _SPARE_DAYS):
                self.when_new[index] = distances[0] = np.floor(distances[1] - own * waited)
                self.second_hand[index] = True
        if names := [self.fleet.names[index] for index in np.flatnonzero(self.second_hand).tolist()]:
            self.warnings.append(
                f"Vehicle {some(names)} cannot have entered service with its odometer at zero, so the reading then "
                'is estimated. To give it, add an "Odometer at start" column to the fleet sheet.'
            )

    def _warn_of_unsound(self, wrong: Places, sheet: str) -> None:
        if names := some([self.fleet.names[index] for index in np.unique(wrong)]):
            self.warnings.append(
                f"{counted(len(wrong), 'odometer')} on {sheet} out of sequence, and not used: vehicle {names}."
            )

    def _warn_of_unread(self) -> None:
        unread = [
            self.fleet.names[index]
            for index, (days, _) in self._curves.items()
            if len(days) and days[0] == days[-1] == self.fleet.in_service[index]
        ]
        if unread:
            self.warnings.append(
                f"With no odometer reading, the fleet's usual daily distance is taken for vehicle {some(unread)}."
            )


def _fleet_rate(vehicle: Places, day: Floats, value: Floats) -> float:
    """Return the median daily distance between the readings of all the vehicles, which come in order."""
    waited, run = np.diff(day), np.diff(value)
    steps = (np.diff(vehicle) == 0) & (waited > 0) & (run > 0)
    return float(np.median(run[steps] / waited[steps])) if steps.any() else np.nan
