"""From readings to forecasts: doubts, then resets, then a model of each measure that its own back-test has tried."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from depotrcm.base.errors import InputError
from depotrcm.base.inputs import suggestion
from depotrcm.base.progress import Progress
from depotrcm.base.units import Unit
from depotrcm.records.measurements import KnownReset, Limits, Mark, Measurements, measure_called
from depotrcm.wear.backtest import BackTest, back_test
from depotrcm.wear.cautions import cautions_of, doubts_said, warnings_of
from depotrcm.wear.doubts import Doubt, find_doubts
from depotrcm.wear.faster import faster_wear
from depotrcm.wear.forecast import present_state
from depotrcm.wear.measure import MeasureWear, PartLife
from depotrcm.wear.model import Model, plain_model, refined_model
from depotrcm.wear.resets import Resets, find_resets
from depotrcm.wear.runs import Runs, gauge_errors
from depotrcm.wear.sheet_limits import limits_in_force
from depotrcm.wear.track import Track

_T = TypeVar("_T")
_PLAIN_TREND, _LEAST_SHARE_OF_STEPS = 3.0, 0.4
_UNCONFIRMED = Doubt(
    "It jumps back, but not to where restored parts start. If the part was restored, mark a reset here.",
    False,
)


@dataclass(frozen=True, eq=False)
class Wear:
    """What a depot's measurements show, by measure."""

    measurements: Measurements
    measures: Mapping[str, MeasureWear]

    @property
    def unit(self) -> Unit | None:
        return self.measurements.unit

    @property
    def warnings(self) -> list[str]:
        own = (f"{name}: {text}" for name, measure in self.measures.items() for text in measure.warnings)
        return [*self.measurements.warnings, *own]

    @cached_property
    def due(self) -> tuple[PartLife, ...]:
        """Each part under the first of its measures to reach a limit, with the least safe life first."""
        return first_due(part for measure in self.measures.values() for part in measure.parts)


def first_due(parts: Iterable[PartLife]) -> tuple[PartLife, ...]:
    first: dict[tuple[str, str], tuple[float, float, PartLife]] = {}
    for part in parts:
        if part.remaining and (safe := part.remaining.lower) is not None:
            own, key = (part.use + safe, safe, part), (part.asset, part.position)
            first[key] = own if key not in first or own[0] < first[key][0] else first[key]
    return tuple(part for *_, part in sorted(first.values(), key=lambda own: own[1]))


def analyse(
    measurements: Measurements,
    limits: Mapping[str, Limits] | Limits | None = None,
    *,
    resets: Mapping[str, Sequence[KnownReset]] | None = None,
    marks: Mapping[str, Sequence[Mark]] | None = None,
    progress: Progress | None = None,
) -> Wear:
    """Return each part's remaining life. `limits` are by measure, or those of the only one."""
    progress, names = progress or Progress(), measurements.names
    if not names:
        raise InputError("There are no readings.")
    given = _by_measure({"": limits} if isinstance(limits, Limits) else limits, names, Limits())
    own_marks = _by_measure(marks, names, tuple[Mark, ...]())
    progress.report(0, "Checking the readings")
    wholes = [Track.of(measurements, name, own) for name, own in zip(names, given, strict=True)]
    doubts = [_overruled(*own) for own in zip(wholes, find_doubts(wholes), own_marks, strict=True)]
    progress.report(0.2, "Finding the resets")
    known = _by_measure(resets, names, tuple[KnownReset, ...]())
    found = find_resets([_in_use(*own) for own in zip(wholes, doubts, strict=True)], known, own_marks)
    measures = {}
    for index, whole in enumerate(wholes):
        progress.report(0.4 + 0.6 * index / len(wholes), f"Fitting {whole.name}")
        confirmed = _confirmed(whole, doubts[index], found[index], own_marks[index])
        measures[whole.name] = _measure(whole, *confirmed, given[index], progress)
    return Wear(measurements, measures)


def _by_measure(given: Mapping[str, _T] | None, names: list[str], default: _T) -> list[_T]:
    found = {}
    for wanted, value in (given or {}).items():
        if not wanted and len(names) > 1:
            raise InputError(
                f"There are several measures, so name one, as in {names[0]}=…: {', '.join(names)}."
            )
        if (name := measure_called(wanted, names) if wanted else names[0]) is None:
            raise InputError(f"There is no measure called {wanted}. {suggestion(wanted, names)}")
        found[name] = value
    return [found.get(name, default) for name in names]


def _overruled(whole: Track, doubts: dict[int, Doubt], marks: Sequence[Mark]) -> dict[int, Doubt]:
    believed = whole.marked(marks, "used").keys() | whole.marked(marks, "reset").keys()
    found = {place: doubt for place, doubt in doubts.items() if place not in believed}
    found |= {
        place: Doubt(f"Left out: {mark.reason}") for place, mark in whole.marked(marks, "left out").items()
    }
    return found if len(found) < len(whole) else {}


def _in_use(whole: Track, doubts: Mapping[int, Doubt]) -> Track:
    kept = np.ones(len(whole), dtype=bool)
    kept[list(doubts)] = False
    return whole.only(kept) if doubts else whole


def _confirmed(
    whole: Track, doubts: dict[int, Doubt], resets: Resets, marks: Sequence[Mark]
) -> tuple[dict[int, Doubt], Resets]:
    """Add the unconfirmed resets to the doubts, unless the engineer has said that the reading is right."""
    places = np.delete(np.arange(len(whole)), list(doubts))
    dropped = resets.unconfirmed & ~np.isin(places, list(whole.marked(marks, "used")))
    doubts = doubts | dict.fromkeys(places[dropped].tolist(), _UNCONFIRMED)
    return doubts, replace(resets, causes=resets.causes[~dropped], unconfirmed=resets.unconfirmed[~dropped])


def _measure(
    whole: Track, doubts: dict[int, Doubt], resets: Resets, given: Limits, progress: Progress
) -> MeasureWear:
    track = _in_use(whole, doubts)
    limits, limit = limits_in_force(track, given)
    runs = Runs.of(track, resets.causes > 0, None if limits.new is None else track.sign * limits.new)
    if (gauge := gauge_errors(runs)).any():
        runs = replace(runs, wear=runs.wear - gauge)
    progress.check()
    tried = back_test(runs)
    progress.check()
    model = None if _misses_resets(track, runs) else _model(runs, tried)
    last = {
        int(whole.part[place]): float(whole.wear[place])
        for place, doubt in doubts.items()
        if whole.last[place] and not doubt.explained
    }
    unused = {place: doubts[place].reason for place in sorted(doubts)}
    present = present_state(track, runs, model, resets, last)
    progress.check()
    faster = (
        faster_wear(track, runs, model, resets, last, tried.widening if tried else 1.0) if model else None
    )
    measure = MeasureWear(
        whole.name,
        limits,
        tried,
        (),
        whole,
        track,
        unused,
        resets,
        runs,
        model,
        present,
        limit,
        faster=faster,
    )
    said = tuple(doubts_said(measure, gauge))
    cautions = tuple(cautions_of(measure))
    warnings = (*warnings_of(measure), *(caution.text for caution in cautions), *said)
    return replace(measure, warnings=warnings, doubts=said, cautions=cautions)


def _misses_resets(track: Track, runs: Runs) -> bool:
    """Tell whether the parts plainly wear from reading to reading while their runs, as they are cut, hardly do."""
    if runs.lines is None or track.trend < _PLAIN_TREND:
        return False
    apart = track.gaps > 0
    return runs.lines.rate < _LEAST_SHARE_OF_STEPS * float(np.median(track.steps[apart] / track.gaps[apart]))


def _model(runs: Runs, tried: BackTest | None) -> Model | None:
    if runs.lines is None:
        return None
    model = refined_model(runs, runs.lines)
    if tried and not tried.refined and model.paths.curve.bend != "speeds up":
        model = plain_model(runs.lines)
    return replace(model, paths=model.paths.widened(tried.widening)) if tried and tried.failed else model
