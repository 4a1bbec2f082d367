"""The fits behind a task, and what there is to hold against them."""

from collections.abc import Iterator, Sequence

from depotrcm.base.figures import figure, quantity
from depotrcm.life import Pattern
from depotrcm.project.history.faults import components
from depotrcm.project.models.fits import adopted_fits, wear_cautions
from depotrcm.project.programme import WORKSHEET, worksheet
from depotrcm.project.storage import Snapshot, derived
from depotrcm.project.studies import STUDIES, limit_in, linked_components, links_of
from depotrcm.rcm.intervals import FailureFinding, FromStudy, Interval
from depotrcm.rcm.items import Item
from depotrcm.rcm.tasks import Task
from depotrcm.studies.defects import DefectsStudy

# An MTBF is counted, so what is wrong with the fitted curve alone does not touch it.
_OF_THE_CURVE = ("misfit", "extrapolated")


def fits_behind(snapshot: Snapshot, task: Task) -> list[str]:
    """Return the names of the fits from which the task's interval comes, directly or through a study."""
    if task.fit_of:
        return [task.fit_of]
    stored = snapshot[STUDIES].get(task.study)
    if not (stored and isinstance(task.basis, FromStudy)):
        return []
    return list(dict.fromkeys(linked_components(stored.study.part_for(task.basis.subject))))


def source_components(snapshot: Snapshot, item: Item | None, task: Task) -> list[str]:
    """Return the fault log's components behind a task: of its fit, of its study's fits, or else its item's."""
    linked, own = fits_behind(snapshot, task), item.component if item else ""
    return [own] if own and (not linked or own in linked) else linked


def caution_lines(snapshot: Snapshot, task: Task, names: Sequence[str]) -> Iterator[str]:
    """Yield the likeliest unanswered caution of each of these fits, or that it was never checked."""
    passed, fits = _OF_THE_CURVE if isinstance(task.basis, FailureFinding) else (), adopted_fits(snapshot)
    for adopted in (fits[name] for name in names if name in fits):
        if not adopted.checked:
            yield adopted.doubt
        elif adopted.measure:
            for caution in wear_cautions(snapshot, adopted)[:1]:
                yield f"The wear model of {adopted.measure} is in doubt. {caution.text}"
        elif standing := [caution for caution in adopted.unanswered if caution.kind not in passed]:
            yield (
                f"The fit of {adopted.component} has a caution to act on or answer in the Life fit tab. "
                f"{standing[0].text}"
            )


def beyond_reach(snapshot: Snapshot, task: Task, done: Interval) -> str | None:
    """Say so if parts are renewed at an age that too few have reached. A caution on that speaks for itself."""
    if task.basis.kind not in ("b-life", "renewal"):
        return None
    for name in fits_behind(snapshot, task):
        adopted = adopted_fits(snapshot).get(name)
        if adopted and adopted.from_book and all(c.kind != "extrapolated" for c in adopted.cautions):
            reach, age = adopted.reach, limit_in(done, adopted.unit)
            if reach and age and age > reach:
                return f"The lives of {name} speak only up to {quantity(reach, adopted.unit)}."
    return None


def other_component(snapshot: Snapshot, item: Item | None, task: Task) -> str | None:
    """Say so if the task's fit or study is of another component than its item."""
    if item is None or not (task.fit_of or task.study):
        return None
    fits, stored = adopted_fits(snapshot), snapshot[STUDIES].get(task.study)
    if (
        stored
        and isinstance(study := stored.study, DefectsStudy)
        and study.source
        and study.source.task != task.id
    ):
        return f"{stored.name} counts the checks of another task: {study.source.title}."
    names = [fits[name].selected.component if name in fits else name for name in fits_behind(snapshot, task)]
    if stored:
        names += [name for link in links_of(stored.study) for name in link.components(snapshot, stored.study)]
    # An item with no link of its own is a part of whatever its assembly is linked to.
    sheet = worksheet(snapshot)
    levels = [item] if item.component or item.id not in sheet.items else sheet.lineage(item)
    own = {_folded(level.component or level.name) for level in levels}
    logged = components(snapshot)
    others = [name for name in names if name in logged or _folded(name) in _parts_named(snapshot)]
    if not others or own & set(map(_folded, names)):
        return None
    source = f"{stored.name} is a study" if stored else "The fit is"
    way_out = "" if item.component else " If they are the same part, link the item to it."
    return f"{source} of another component: {others[0]}, not {item.component or item.name}.{way_out}"


def shape_warning(snapshot: Snapshot, item: Item | None, task: Task) -> str | None:
    """Return a warning if the task renews a part by age although its lives do not show wear-out."""
    if task.type not in ("restoration", "discard") or task.on_condition:
        return None
    for component in source_components(snapshot, item, task):
        adopted = adopted_fits(snapshot).get(component)
        if adopted and not adopted.wears_out:
            if (shape := adopted.fit.shape) is None:
                found = f"The lives of {component} give no Weibull shape, so any wear-out is assumed, and"
            elif (shape.lower or 0) > 1:
                found = f"The lives of {component} show too little wear-out, or too few failures, so"
            else:
                found = f"The Weibull shape of {component}, {figure(shape.value)}, is not clearly above 1, so"
            return f"{found} {task.type} at a set interval cannot be shown to reduce failures."
    return None


def harm(snapshot: Snapshot, name: str) -> str | None:
    """Say so if new parts clearly fail more often than old ones, when renewing them by age does harm."""
    adopted = adopted_fits(snapshot)[name]
    if (shape := adopted.fit.shape) is None or adopted.pattern is not Pattern.EARLY_LIFE:
        return None
    return (
        f"The Weibull shape of {name}, {figure(shape.value)}, is clearly below 1, "
        "so renewing it by age adds failures."
    )


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


@derived(*WORKSHEET)
def _parts_named(snapshot: Snapshot) -> set[str]:
    return {_folded(item.component or item.name) for item in worksheet(snapshot).items.values()}
