"""What the fits and studies say of each task's interval."""

from depotrcm.project.assurance.evidence.figures import figures_of
from depotrcm.project.assurance.evidence.proposals import (
    half_warning,
    is_quick,
    lookups,
    propose,
    study_names,
    study_proposals,
    with_proposals,
    working,
)
from depotrcm.project.assurance.evidence.sources import other_component, shape_warning, source_components
from depotrcm.project.assurance.evidence.untried import has_passed_a_trial
from depotrcm.project.assurance.evidence.weighing import STATES, Evidence, State, log_rows, weigh, weigh_task

__all__ = [
    "STATES", "Evidence", "State", "figures_of", "half_warning", "has_passed_a_trial", "is_quick", "log_rows",
    "lookups", "other_component", "propose", "shape_warning", "source_components", "study_names",
    "study_proposals", "weigh", "weigh_task", "with_proposals", "working",
]  # fmt: skip
