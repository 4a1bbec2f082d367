"""Building an example project from its folder of resources, by the same steps that a user would take."""

import tomllib
from typing import Any

from depotrcm.base.errors import InputError
from depotrcm.base.inputs import parse, suggestion
from depotrcm.base.progress import Progress
from depotrcm.life.fitting.fitter import fit
from depotrcm.project.chain import recompute
from depotrcm.project.examples.fleet import example_fleet
from depotrcm.project.examples.review import example_review
from depotrcm.project.examples.wear import example_wear
from depotrcm.project.examples.worksheet import example_worksheet
from depotrcm.project.importing.faults import import_book
from depotrcm.project.models.fits import Selection, adopt_sample, adopted_fit, sample_of
from depotrcm.project.storage import About, Edit, Snapshot, put_about
from depotrcm.project.studies import put_study
from depotrcm.records.faults import ImportOptions
from depotrcm.studies.study import parse_study
from depotrcm.tables import read_book
from depotrcm_resources import Example, examples


def build_example(name: str, progress: Progress) -> Edit:
    """Return the contents of an example, as the first edit of a new project."""
    if name not in examples():
        raise InputError(f"There is no example called {name}. {suggestion(name, examples())}")
    example, empty = examples()[name], Snapshot({})
    edit = Edit(f"Create the {name} example").include(
        put_about(About(title=example.title, source=example.credit))
    )
    steps = (
        _faults,
        _fits,
        example_wear,
        _studies,
        _results,
        _worksheet,
        example_fleet,
        example_review,
        _results,
    )
    for index, step in enumerate(steps):
        share = progress.part(index / len(steps), (index + 1) / len(steps))
        share.report(0, f"Building the {name} example")
        edit.include(step(example, empty.after(edit.changes), share))
    return edit


def _read(example: Example, file: str) -> dict[str, Any]:
    path = example.folder / file
    return tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


def _faults(example: Example, snapshot: Snapshot, progress: Progress) -> Edit:
    options = _read(example, "example.toml").get("faults")
    if options is None:
        return Edit("")
    book = read_book(example.folder / options.pop("file"))
    return import_book(snapshot, book, parse(ImportOptions, options), progress)


def _fits(example: Example, snapshot: Snapshot, _: Progress) -> Edit:
    edit = Edit("")
    for component, method in _read(example, "example.toml").get("adopt", {}).items():
        sample = sample_of(snapshot, Selection(component=component))
        edit.include(adopt_sample(sample, fit(sample.group.lives, method)))
    return edit


def _studies(example: Example, snapshot: Snapshot, _: Progress) -> Edit:
    """Add each file under studies/, keyed by its stem. In these, `life = { fit_of = … }` is an adopted fit."""

    def linked(value: Any, unit: Any) -> Any:
        if isinstance(value, dict) and value.keys() == {"fit_of"}:
            return adopted_fit(snapshot, value["fit_of"]).model_in(unit)
        if isinstance(value, dict):
            return {key: linked(part, unit) for key, part in value.items()}
        return [linked(part, unit) for part in value] if isinstance(value, list) else value

    edit = Edit("")
    for path in sorted(example.folder.glob("studies/*.toml")):
        values = _read(example, f"studies/{path.name}")
        name = values.pop("name")
        edit.include(
            put_study(path.stem, name, parse_study(linked(values, values.get("unit")), path.name), "")
        )
    return edit


def _results(_: Example, snapshot: Snapshot, progress: Progress) -> Edit:
    return recompute(snapshot, progress).edit


def _worksheet(example: Example, snapshot: Snapshot, _: Progress) -> Edit:
    return example_worksheet(snapshot, _read(example, "worksheet.toml"))
