"""What studies take from the wear models and the measurements."""

from depotrcm.base.errors import InputError
from depotrcm.project.history.measurements import MODELS, WearModel, measure_names
from depotrcm.project.models.fits import adopted_fit, wear_models
from depotrcm.project.models.wear import measure_fingerprint, wear_of
from depotrcm.project.storage import Snapshot
from depotrcm.records.measurements import same_measure
from depotrcm.studies.inspection import InspectionStudy
from depotrcm.studies.study import Study
from depotrcm.studies.wheelset import MEASURED, WheelsetStudy, filled


def inspection_values(snapshot: Snapshot, name: str) -> dict[str, object]:
    """Return the inputs of an inspection study that an adopted wear model gives."""
    adopted, model = adopted_fit(snapshot, name), snapshot[MODELS][name]
    if model.margin is None:
        raise InputError(
            f"An inspection study needs both a control limit and a limit. Give {adopted.measure} both in the "
            "Life fit tab, and adopt its model again."
        )
    values: dict[str, object] = {
        "unit": adopted.unit, "life": adopted.model_in(adopted.unit).model_dump(),
        "wear_to_control": model.wear_to_control, "margin": model.margin,
    }  # fmt: skip
    return values | (
        {"use_per_day": model.use_per_day, "parts_in_service": model.parts} if model.use_per_day else {}
    )


def _model_of(snapshot: Snapshot, study: Study) -> WearModel | None:
    name = study.life.fit_of if isinstance(study, InspectionStudy) else None
    return snapshot[MODELS][name] if name and name in wear_models(snapshot) else None


def has_wheels(snapshot: Snapshot) -> bool:
    return bool(_wheels_fingerprint(snapshot))


def _wheels_fingerprint(snapshot: Snapshot) -> str:
    names = sorted(
        (name for name in measure_names(snapshot) if same_measure(name) in MEASURED), key=same_measure
    )
    return "".join((measure_fingerprint(snapshot, name) or "")[:16] for name in names)


def measured_wheelsets(snapshot: Snapshot, study: WheelsetStudy, keep_own: bool = False) -> WheelsetStudy:
    """Return the study with all that the sheets give. With `keep_own`, values changed since a filling stay."""
    if (wear := wear_of(snapshot)) is None or not (source := _wheels_fingerprint(snapshot)):
        raise InputError(
            "The project has no measurements of flanges or diameters. Import the lathe's sheet first."
        )
    return filled(study, wear, source, keep_own)


def wear_change(snapshot: Snapshot, study: Study) -> str | None:
    """Return what has changed in the measurements that a study was filled from. It is quick."""
    if isinstance(study, WheelsetStudy) and any(own.measured for own in study.standing_origins.values()):
        changed = study.measured_from != _wheels_fingerprint(snapshot)
        return "The wheel measurements have changed since it was filled from them." if changed else None
    if isinstance(study, InspectionStudy) and (model := _model_of(snapshot, study)):
        if model.margin is None:
            return f"{study.life.fit_of} has no control limit, so the margin is not known."
        if (study.wear_to_control, study.margin) != (model.wear_to_control, model.margin):
            return f"Its wear and margin differ from those that the limits of {study.life.fit_of} give."
    return None


def with_present_wear(snapshot: Snapshot, study: Study) -> Study:
    if not wear_change(snapshot, study):
        return study
    if isinstance(study, WheelsetStudy):
        return measured_wheelsets(snapshot, study, keep_own=True)
    assert isinstance(study, InspectionStudy)
    values = inspection_values(snapshot, study.life.fit_of or "")
    return study.but(wear_to_control=values["wear_to_control"], margin=values["margin"])
