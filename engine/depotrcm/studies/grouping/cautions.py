"""What the engineer should know before trusting the plans of a study."""

from collections.abc import Iterator

from depotrcm.base.figures import percent, quantity
from depotrcm.base.units import is_distance
from depotrcm.life.models.catalogue import Weibull3
from depotrcm.studies.grouping.comparison import listed
from depotrcm.studies.grouping.failures import failure_price, obstacle
from depotrcm.studies.grouping.inputs import TOLERANCE, GroupingItem, GroupingStudy
from depotrcm.studies.sample_values import sample_warnings


def cautions(study: GroupingStudy) -> Iterator[str]:
    items = study.item
    yield from sample_warnings(study.sample_names())
    yield from _doubles(study)
    if both := [item.name for item in items if item.taken_from and item.taken_from.two_limits]:
        other = "time" if is_distance(study.unit) else "distance"
        yield f"The worksheet also has a limit in {other}, which is not planned for: {listed(both, 3)}."
    if overdue := [item.name for item in items if (item.age or 0) > item.first_limit * (1 + TOLERANCE)]:
        yield f"Already past the limit, and so maintained at the start: {listed(overdue)}."
    if early := [item.name for item in items if _fails_less_with_age(item)]:
        yield f"The shape is below 1 for {listed(early)}, so early renewal adds failures."
    for way in ("longer", "shorter"):
        if outside := [item.name for item in items if study.against_regulation(item) == way]:
            cycle = quantity(study.regulation_cycle or 0, study.unit, 6)
            allowed = f"{cycle} ±{percent(study.regulation_tolerance)}"
            yield f"The limit is {way} than the regulation cycle of {allowed} for {listed(outside)}."
    if study.start and not study.days_per_unit:
        yield "The plan has no dates. Give the daily use, or a unit of time."
    yield from _on_failures(study)


def _doubles(study: GroupingStudy) -> Iterator[str]:
    """Yield a line for the items that stand for one task, or for one component."""
    sharing: dict[tuple[str, str], list[str]] = {}
    for item in study.item:
        if item.taken_from:
            sharing.setdefault(("worksheet task", item.taken_from.task), []).append(item.name)
        component = item.life.fit_of if item.life and item.life.fit_of else item.name
        sharing.setdefault(("component", component.casefold()), []).append(item.name)
    doubled = {tuple(names): what for (what, _), names in sharing.items() if len(names) > 1}
    for names, what in doubled.items():
        yield f"{listed(names)} are of the same {what}. If they are one job, it counts twice: keep only one."


def _fails_less_with_age(item: GroupingItem) -> bool:
    if item.life is None or (isinstance(item.life, Weibull3) and item.first_limit <= item.life.location):
        return False
    return item.life.parameters.get("shape", 1) < 1


def _on_failures(study: GroupingStudy) -> Iterator[str]:
    if reason := obstacle(study):
        yield f"Failures are not simulated: {reason}."
        return
    if unknown := [item.name for item in study.item if item.life is None]:
        yield f"There is no life model for {listed(unknown, 3)}, whose failures are not counted."
    modelled = [item for item in study.item if item.life]
    unpriced = [item.name for item in modelled if failure_price(study, item) is None]
    if 0 < len(unpriced) < len(modelled):
        needed = "hours" if study.objective == "outage" else "cost"
        yield f"There is no total with failures until the failure {needed} of {listed(unpriced)} is given."
