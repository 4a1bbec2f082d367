"""A part near its wear limit, from the measurement sheet into the plan and out of it again."""

from datetime import timedelta

from depotrcm.base.clock import today
from depotrcm.project.operations.due import due_list, record_typed
from depotrcm.project.operations.plans import depot_change, first_plan, with_present_depot
from depotrcm.studies import run_study
from support.measured_depot import measured_depot


def test_a_worn_wheel_is_planned_before_its_limit_and_leaves_the_plan_once_it_is_turned():
    depot = measured_depot()
    study = first_plan(depot.snapshot)
    ((job,), (day,)) = study.job, run_study(study).plan.jobs
    assert (job.vehicle, job.resource, job.hours, job.ssi) == ("7001", "Lathe", 6, True)
    # That millimetre lasts 8,330 km, which is until 31.7 days from now.
    assert today() <= day <= job.due <= today() + timedelta(31) and day.weekday() < 5
    (listed,) = due_list(depot.snapshot).one_offs
    depot.apply(
        record_typed(depot.snapshot, {0: {"vehicle": "7001", "work": listed.name, "date": today()}}).edit
    )
    assert depot_change(depot.snapshot, study) and with_present_depot(depot.snapshot, study).job == ()
