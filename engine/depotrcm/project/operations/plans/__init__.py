"""A project's fleet plan, which reads the programme, the workshop, the fleet and its due list."""

from depotrcm.project.operations.plans.digests import (
    depot_change,
    programme_changed,
    programme_digest,
    record_digest,
)
from depotrcm.project.operations.plans.parts import with_adopted_parts
from depotrcm.project.operations.plans.plan_links import (
    carried_on,
    first_plan,
    from_the_project,
    with_draft_as_scenario,
    with_present_depot,
)

__all__ = [
    "carried_on", "depot_change", "first_plan", "from_the_project", "programme_changed", "programme_digest",
    "record_digest", "with_adopted_parts", "with_draft_as_scenario", "with_present_depot",
]  # fmt: skip
