"""An example's measurement sheet, with its limits and its adopted wear models."""

import tomllib

from depotrcm.base.inputs import parse
from depotrcm.base.progress import Progress
from depotrcm.project.history.measurements import MeasureSettings, put_settings
from depotrcm.project.importing.measurements import plan_import
from depotrcm.project.models.fits import adopt_wear
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.records.measurements import MeasurementOptions
from depotrcm.tables import read_book
from depotrcm_resources import Example


def example_wear(example: Example, snapshot: Snapshot, progress: Progress) -> Edit:
    edit = Edit("")
    values = tomllib.loads((example.folder / "example.toml").read_text(encoding="utf-8")).get("measurements")
    if values is None:
        return edit
    for measure, settings in values["settings"].items():
        edit.include(put_settings(measure, parse(MeasureSettings, settings)))
    book = read_book(example.folder / values["file"])
    edit.include(plan_import(snapshot.after(edit.changes), book, MeasurementOptions(), progress).edit)
    for measure in values["adopt"]:
        edit.include(adopt_wear(snapshot.after(edit.changes), measure, progress))
    return edit
