"""The project's measurement sheets, how they are read, and what the engineer has said of each measure."""

from collections import ChainMap
from collections.abc import Mapping
from typing import Any, cast

from depotrcm.base.inputs import Frozen
from depotrcm.base.progress import Progress
from depotrcm.project.history.books import MEASUREMENT_SHELF, SHEET_FACTS, SHEETS
from depotrcm.project.history.fleet import PAGES
from depotrcm.project.programme import draft_edition, in_force
from depotrcm.project.storage import Collection, Edit, Snapshot, derived
from depotrcm.rcm.revisions import Line
from depotrcm.records.measurements import (
    Limits,
    Mark,
    Measurements,
    joined,
    readings_in,
    same_measure,
)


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


# These three are keyed by `same_measure`, so that Sd in next month's sheet is still the flange thickness.
MEASURES = Collection("measures", StoredMeasure)
SETTINGS = Collection("measure_settings", MeasureSettings)
MARKS = Collection("measure_marks", Marks)
MODELS = Collection("wear_models", WearModel)


def wear_sources() -> tuple[Collection[Any], ...]:
    """Return the collections that the readings and their settings are in."""
    return SHEETS, SHEET_FACTS, MEASURES, SETTINGS, MARKS, PAGES


def task_lines(snapshot: Snapshot) -> Mapping[str, Line]:
    """Return the tasks that a measure may be linked to, by id: as they are in force, or else as drafted."""
    return ChainMap(
        cast(dict[str, Line], in_force(snapshot).tasks), cast(dict[str, Line], draft_edition(snapshot).tasks)
    )


def settings_of(snapshot: Snapshot, measure: str) -> MeasureSettings:
    return snapshot[SETTINGS].get(same_measure(measure), MeasureSettings())


def put_settings(measure: str, settings: MeasureSettings) -> Edit:
    return Edit(f"Change the settings of {measure}").put(SETTINGS, same_measure(measure), settings)


def marks_of(snapshot: Snapshot, measure: str) -> tuple[Mark, ...]:
    return snapshot[MARKS].get(same_measure(measure), Marks()).marks


@derived(SHEETS, SHEET_FACTS)
def sheet_readings(snapshot: Snapshot) -> Measurements | None:
    """Return the readings of all the sheets, each once. Make the first call in the background."""
    several = MEASUREMENT_SHELF.has_several(snapshot)
    each = [readings_in(facts, several) for facts in MEASUREMENT_SHELF.facts_by_book(snapshot).values()]
    return joined(each) if each else None


def with_measures(snapshot: Snapshot, edit: Edit, progress: Progress) -> Edit:
    """Complete an edit of the sheets with the list of their measures."""
    readings = sheet_readings(snapshot.after(edit.changes)) or Measurements.of([], [], [])
    for key in snapshot[MEASURES]:
        edit.delete(MEASURES, key)
    for name in readings.names:
        progress.check()
        edit.put(MEASURES, same_measure(name), StoredMeasure.model_validate(readings.summary_of(name)))
    return edit
