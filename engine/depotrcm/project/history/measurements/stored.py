"""The project's measurement sheets, how they are read, and what the engineer has said of each measure."""

import hashlib
from collections import ChainMap
from collections.abc import Mapping
from typing import Any, cast

import numpy as np

from depotrcm.base.inputs import Frozen
from depotrcm.base.progress import Progress
from depotrcm.base.units import factor, is_distance
from depotrcm.project.history.books import RowChange, StoredCells, cells_of
from depotrcm.project.history.fleet import PAGES, put_sheet_readings
from depotrcm.project.programme import draft_edition, in_force
from depotrcm.project.storage import Collection, Edit, Snapshot
from depotrcm.rcm.revisions import Line
from depotrcm.records.measurements import (
    MEASUREMENTS,
    MeasurementOptions,
    Measurements,
    joined,
    read_layout,
    same_measure,
)
from depotrcm.tables import Layout, find_layout, key_of
from depotrcm.wear import Limits, Mark


class StoredSheet(Frozen):
    """`cells` is a key among the stored cells. `report` and `changes` say what its latest import did."""

    name: str
    cells: str
    options: MeasurementOptions
    order: int = 0
    headers: tuple[str, ...] = ()
    report: str = ""
    changes: tuple[RowChange, ...] = ()


class StoredMeasure(Frozen):
    """Enough of a measure to list it, and to tell what is out of date, without reading the sheets."""

    name: str
    order: int
    fingerprint: str
    positions: tuple[str, ...] = ()


class MeasureSettings(Limits):
    """`restored_by` and `measured_by` are ids of tasks. `component` is the part's name in the fault book."""

    restored_by: str = ""
    measured_by: str = ""
    component: str = ""

    @property
    def limits(self) -> Limits:
        return Limits(limit=self.limit, control=self.control, new=self.new, direction=self.direction)


class Marks(Frozen):
    marks: tuple[Mark, ...] = ()


class WearModel(Frozen):
    """What an adopted wear model gives an inspection study besides its life. It has its fit's key."""

    wear_to_control: float
    margin: float | None = None
    use_per_day: float | None = None
    parts: int = 1


SHEETS = Collection("measurement_sheets", StoredSheet)
CELLS = Collection("measurement_cells", StoredCells)
# These three are keyed by `same_measure`, so that Sd in next month's sheet is still the flange thickness.
MEASURES = Collection("measures", StoredMeasure)
SETTINGS = Collection("measure_settings", MeasureSettings)
MARKS = Collection("measure_marks", Marks)
MODELS = Collection("wear_models", WearModel)
_MOST_POSITIONS = 200
# Building an edit reads the sheets, and the window then asks for the same readings.
_latest: dict[object, tuple[Measurements, dict[str, Layout[MeasurementOptions]]]] = {}


def wear_sources() -> tuple[Collection[Any], ...]:
    """Return the collections that the readings and their settings are in."""
    return SHEETS, MEASURES, SETTINGS, MARKS, PAGES


def task_lines(snapshot: Snapshot) -> Mapping[str, Line]:
    """Return the tasks that a measure may be linked to, by id: as they are in force, or else as drafted."""
    return ChainMap(
        cast(dict[str, Line], in_force(snapshot).tasks), cast(dict[str, Line], draft_edition(snapshot).tasks)
    )


def sheets(snapshot: Snapshot) -> dict[str, StoredSheet]:
    return dict(sorted(snapshot[SHEETS].items(), key=lambda entry: entry[1].order))


def settings_of(snapshot: Snapshot, measure: str) -> MeasureSettings:
    return snapshot[SETTINGS].get(same_measure(measure), MeasureSettings())


def put_settings(measure: str, settings: MeasureSettings) -> Edit:
    return Edit(f"Change the settings of {measure}").put(SETTINGS, same_measure(measure), settings)


def marks_of(snapshot: Snapshot, measure: str) -> tuple[Mark, ...]:
    return snapshot[MARKS].get(same_measure(measure), Marks()).marks


def sheets_key(snapshot: Snapshot) -> object:
    return tuple(
        (key, own.name, own.cells, own.options.model_dump_json()) for key, own in sheets(snapshot).items()
    )


def read_sheets(
    snapshot: Snapshot, progress: Progress
) -> tuple[Measurements, dict[str, Layout[MeasurementOptions]]]:
    """Return the readings of a project that has sheets, and each one's layout. Call it in the background."""
    if (found := _latest.get(key := sheets_key(snapshot))) is None:
        layouts = {
            name: find_layout(MEASUREMENTS, cells_of(snapshot, CELLS, own.cells), own.options, progress)
            for name, own in sheets(snapshot).items()
        }
        found = (
            joined([read_layout(layout, len(layouts) > 1, progress) for layout in layouts.values()]),
            layouts,
        )
        _latest.clear()
        _latest[key] = found
    return found


def summarised(snapshot: Snapshot, edit: Edit, progress: Progress) -> Edit:
    """Complete an edit of the sheets: renew the measures and the fleet's odometers, and drop unused cells."""
    after = snapshot.after(edit.changes)
    readings = read_sheets(after, progress)[0] if after[SHEETS] else Measurements.of([], [], [])
    for key in after[CELLS].keys() - {own.cells for own in after[SHEETS].values()}:
        edit.delete(CELLS, key)
    for key in snapshot[MEASURES]:
        edit.delete(MEASURES, key)
    for order, name in enumerate(readings.names):
        progress.check()
        own = readings.take(readings.measure.among([name]) == 0)
        positions = tuple(own.position.counts(own.position.codes > 0))
        edit.put(
            MEASURES,
            same_measure(name),
            StoredMeasure(
                name=name, order=order, fingerprint=_digest(own), positions=positions[:_MOST_POSITIONS]
            ),
        )
    return edit.include(_odometers(snapshot, readings))


def _digest(readings: Measurements) -> str:
    """Return a digest that changes when the readings do, but not with their order or their layout."""
    names = [
        np.array([int(hashlib.sha256(key_of(name).encode()).hexdigest()[:12], 16) for name in own.labels])[
            own.codes
        ]
        for own in (readings.asset, readings.position)
    ]
    bounds = [own for _, own in sorted(readings.bounds.items()) if not np.isnan(own).all()]
    table = np.nan_to_num(
        np.array([*bounds, readings.after, readings.value, readings.use, *names], dtype="<f8")
    )
    return hashlib.sha256(table[:, np.lexsort(table)].tobytes() + str(readings.unit).encode()).hexdigest()[
        :32
    ]


def _odometers(snapshot: Snapshot, readings: Measurements) -> Edit:
    read = ~np.isnan(readings.dial) & ~np.isnan(readings.day) & is_distance(readings.unit)
    places = np.flatnonzero(read)
    visits = np.unique(
        readings.asset.codes[places] * 1e6 + np.floor(readings.day[places]), return_index=True
    )[1]
    own = places[visits]
    km = readings.dial[own] * (factor(readings.unit, "km") if len(own) else 1)
    return put_sheet_readings(
        snapshot, "measurements", readings.asset.spelt(own).tolist(), readings.day[own], km
    )
