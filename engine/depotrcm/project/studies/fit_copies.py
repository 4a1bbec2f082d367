"""The copies of adopted fits that a study holds."""

from collections.abc import Iterator
from functools import cache
from typing import TypeGuard, cast, get_args

from pydantic import BaseModel

from depotrcm.base.figures import counted
from depotrcm.base.inputs import parse
from depotrcm.base.units import Unit, convertible
from depotrcm.life.models.catalogue import Distribution
from depotrcm.project.history.faults import components
from depotrcm.project.models.fits import AdoptedFit, adopted_fits
from depotrcm.project.storage import Snapshot
from depotrcm.studies.study import Study


def linked_components(value: object) -> Iterator[str]:
    """Yield the components whose adopted fits are copied anywhere in a study."""
    return (model.fit_of or "" for model, _ in linked_models(value, None))


def linked_models(value: object, unit: Unit | None) -> Iterator[tuple[Distribution, Unit | None]]:
    """Yield each copy of an adopted fit with its unit: the `age_unit` of the nearest value round it that has one."""
    if isinstance(value, Distribution):
        if value.fit_of:
            yield value, unit
    elif isinstance(value, BaseModel):
        for name in _fields_with_models(type(value)):
            yield from linked_models(getattr(value, name), getattr(value, "age_unit", unit))
    elif _holds_models(value):
        for part in value:
            yield from linked_models(part, unit)


@cache
def _fields_with_models(kind: type[BaseModel]) -> tuple[str, ...]:
    """Return the fields whose type can hold a life model, so that a large fleet's vehicles are not searched."""

    def can_hold(annotation: object) -> bool:
        if isinstance(annotation, type) and issubclass(annotation, BaseModel):
            return issubclass(annotation, Distribution) or bool(_fields_with_models(annotation))
        return any(map(can_hold, get_args(annotation)))

    return tuple(name for name, field in kind.model_fields.items() if can_hold(field.annotation))


def _holds_models(value: object) -> TypeGuard[tuple[BaseModel, ...]]:
    return isinstance(value, tuple) and bool(value) and isinstance(value[0], BaseModel)


def with_present_fits(snapshot: Snapshot, study: Study) -> Study:
    """Return `study` with its copies of adopted fits as they are now."""
    fits = adopted_fits(snapshot)

    def renewed(value: object, unit: Unit | None) -> object:
        if isinstance(value, Distribution):
            adopted = fits.get(value.fit_of or "")
            return adopted.model_in(unit) if adopted else value
        if isinstance(value, BaseModel):
            own = getattr(value, "age_unit", unit)
            return {name: renewed(getattr(value, name), own) for name in type(value).model_fields}
        return [renewed(part, unit) for part in value] if _holds_models(value) else value

    if any(linked_components(study)):
        study = parse(type(study), cast(dict[str, object], renewed(study, None)))
    return study


def change_of_lives(snapshot: Snapshot, adopted: AdoptedFit) -> str:
    """Return why an adopted fit is out of date."""
    if adopted.measure:
        return f"The readings of {adopted.measure} have changed since its wear model was adopted."
    said = f"The lives of {adopted.component} have changed since its fit was adopted."
    present = components(snapshot).get(adopted.selected.component)
    if present and present.renewals:
        said += f" They include {counted(present.renewals, 'renewal')} from the record of work."
    return said


def is_copy(model: Distribution, adopted: AdoptedFit, unit: Unit | None) -> bool:
    comparable = not (adopted.unit and unit) or convertible(adopted.unit, unit)
    return comparable and adopted.model_in(unit) == model
