"""The project's studies, their results, and their links to adopted fits, the programme and the fault book."""

from functools import cached_property
from typing import Any

from depotrcm.base.errors import InputError
from depotrcm.base.inputs import Frozen, Name, parse
from depotrcm.base.progress import Progress
from depotrcm.base.units import Unit
from depotrcm.life.models.catalogue import Distribution
from depotrcm.project.models.fits import adopted_fits, fit_is_out_of_date
from depotrcm.project.operations.plans import carried_on
from depotrcm.project.storage import Collection, Edit, Snapshot
from depotrcm.project.studies.doubt import unvaried_fit, with_doubt
from depotrcm.project.studies.fit_copies import change_of_lives, linked_models, with_present_fits
from depotrcm.project.studies.links import links_of
from depotrcm.studies.defects import DefectsResult
from depotrcm.studies.study import Study, StudyResult, kinds, parse_study, run_study


class StoredStudy(Frozen):
    """`values` has the keys of a study file."""

    name: Name
    values: dict[str, Any]

    @cached_property
    def study(self) -> Study:
        return parse_study(self.values, self.name)

    @cached_property
    def linked_models(self) -> tuple[tuple[Distribution, Unit | None], ...]:
        return tuple(linked_models(self.study, None))


class StoredResult(Frozen):
    kind: str
    text: str

    @cached_property
    def result(self) -> StudyResult | None:
        """The result, or None where an earlier release stored it in another form and it must be run again."""
        try:
            result: StudyResult = kinds()[self.kind].result.model_validate_json(self.text)
        except ValueError:
            return None
        return result


STUDIES = Collection("studies", StoredStudy)
RESULTS = Collection("results", StoredResult)


def put_study(key: str, name: str, study: Study, label: str, as_given: bool = False) -> Edit:
    """`as_given` keeps `study` itself as the stored one, which spares reading a large one back."""
    stored = parse(StoredStudy, {"name": name, "values": study.model_dump(mode="json")})
    if as_given:
        vars(stored)["study"] = study
    return Edit(label).put(STUDIES, key, stored)


def put_result(key: str, result: StudyResult) -> Edit:
    stored = StoredResult(kind=result.study.kind, text=result.model_dump_json())
    # Read back here, in the background, so that a large result does not hold up the window.
    _ = stored.result
    return Edit("Run a study", nature="result").put(RESULTS, key, stored)


def delete_study(snapshot: Snapshot, key: str) -> Edit:
    return Edit(f"Delete {snapshot[STUDIES][key].name}").delete(STUDIES, key).delete(RESULTS, key)


def result_of(snapshot: Snapshot, key: str) -> StudyResult | None:
    stored = snapshot[RESULTS].get(key)
    return stored.result if stored else None


def with_present_sources(snapshot: Snapshot, study: Study) -> Study:
    """Return `study` with its copies of adopted fits, and all else that it took from the project, as they are now."""
    study = with_present_fits(snapshot, study)
    for link in links_of(study):
        study = link.renewed(snapshot, study)
    return study


def source_change(snapshot: Snapshot, key: str) -> str | None:
    """Return what has changed upstream of a study since its inputs were taken, if anything has."""
    stored, fits = snapshot[STUDIES][key], adopted_fits(snapshot)
    for model, unit in stored.linked_models:
        component = model.fit_of or ""
        if component not in fits:
            return f"{component} no longer has an adopted fit."
        if fit_is_out_of_date(snapshot, component):
            return change_of_lives(snapshot, fits[component])
        try:
            if fits[component].model_in(unit) != model:
                return "A fit that it uses has changed."
        except InputError as error:
            return str(error)
    for link in links_of(stored.study):
        if change := link.change(snapshot, stored.study):
            return change
    if stored.study.kind == "defects" and _predates_tight_delays(result_of(snapshot, key)):
        return "Its upper bound does not yet allow for delays that vary little, or for findings that go unrecorded."
    result = result_of(snapshot, key) if stored.linked_models else None
    if result and result.study == stored.study and (name := unvaried_fit(snapshot, result)):
        return f"It does not yet allow for the uncertainty and the cautions of the fit of {name}."
    return None


def _predates_tight_delays(result: StudyResult | None) -> bool:
    return isinstance(result, DefectsResult) and result.predates_tight_delays


def study_is_out_of_date(snapshot: Snapshot, key: str) -> bool:
    result = result_of(snapshot, key)
    return (
        result is None or result.study != snapshot[STUDIES][key].study or bool(source_change(snapshot, key))
    )


def rerun(snapshot: Snapshot, progress: Progress) -> tuple[Edit, list[str]]:
    """Return the edit that runs each out-of-date study on today's sources, and why any could not be run."""
    edit, problems = Edit("Run the studies"), []
    stale = [key for key in snapshot[STUDIES] if study_is_out_of_date(snapshot, key)]
    for index, key in enumerate(stale):
        stored, step = snapshot[STUDIES][key], progress.part(index / len(stale), (index + 1) / len(stale))
        step.report(0, f"Running {stored.name}")
        try:
            study = with_present_sources(snapshot, carried_on(stored.study, result_of(snapshot, key)))
            result = with_doubt(snapshot, run_study(study, step), step)
            edit.include(put_result(key, result)).include(put_study(key, stored.name, study, ""))
        except InputError as error:
            problems.append(f"{stored.name}: {error}")
    return edit, problems
