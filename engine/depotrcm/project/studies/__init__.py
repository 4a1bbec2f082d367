"""The project's studies and their results."""

from depotrcm.project.studies.doubt import with_doubt
from depotrcm.project.studies.fit_copies import change_of_lives, linked_components
from depotrcm.project.studies.from_wear import has_wheels, inspection_values, measured_wheelsets
from depotrcm.project.studies.links import links_of
from depotrcm.project.studies.links.defects import from_the_record
from depotrcm.project.studies.starting import (
    new_defects,
    new_inspection,
    new_renewal,
    own_fit,
    study_for_task,
    unused_name,
    usable_fits,
)
from depotrcm.project.studies.stop_items import Offer, fit_items, new_stops, tasks_left_out, worksheet_offers
from depotrcm.project.studies.stored import (
    STUDIES,
    delete_study,
    put_result,
    put_study,
    rerun,
    result_of,
    source_change,
    study_is_out_of_date,
    with_present_sources,
)
from depotrcm.project.studies.task_limits import limit_in

__all__ = [
    "STUDIES", "Offer", "change_of_lives", "delete_study", "fit_items", "from_the_record", "has_wheels",
    "inspection_values", "limit_in", "linked_components", "links_of", "measured_wheelsets", "new_defects",
    "new_inspection", "new_renewal", "new_stops", "own_fit", "put_result", "put_study", "rerun", "result_of",
    "source_change", "study_for_task", "study_is_out_of_date", "tasks_left_out", "unused_name", "usable_fits",
    "with_doubt", "with_present_sources", "worksheet_offers",
]  # fmt: skip
