"""What a forecast that runs beyond the wear seen does to the due list and the evidence."""

from depotrcm.base.clock import today
from depotrcm.base.progress import Progress
from depotrcm.project.assurance.evidence import weigh
from depotrcm.project.history.measurements import put_settings, settings_of
from depotrcm.project.models.fits import FITS, adopt_wear
from depotrcm.project.models.wear import wear_jobs
from depotrcm.project.operations.checks import tasks_by_id
from depotrcm.project.programme import ITEMS, put_items
from depotrcm.project.storage import Edit
from support.measured_depot import measured_depot


def jobs(exam=None):
    depot = measured_depot(exam or 500_000, seen_worn=False)
    if exam:
        depot.apply(put_settings("Sd", settings_of(depot.snapshot, "Sd").but(measured_by="exam")))
    found = wear_jobs(depot.snapshot, today())
    return [job for job in found if job.only_reads], [job for job in found if not job.only_reads]


def test_a_new_reading_is_a_job_of_its_own_and_the_turning_s_date_is_called_weak():
    readings, (turning,) = jobs()
    assert "extrapolated" in turning.remark and turning.task == "turn"
    assert [(job.title, job.task) for job in readings] == [("Measure Sd again", "")] * 5
    # The usual gap between readings is 10,000 km, and most wheels are within that of the wear seen.
    assert all(50_000 < job.odometer <= 60_000 for job in readings)


def test_a_scheduled_reading_that_comes_sooner_takes_its_place():
    assert jobs(exam=2_000)[0] == []
    assert {job.task for job in jobs(exam=50_000)[0]} == {"exam"}


def resting_on_the_wear(seen_worn):
    """Return the evidence of a task whose wear model was adopted by a release that stored no cautions."""
    depot = measured_depot(20_000, seen_worn)
    depot.apply(adopt_wear(depot.snapshot, "Sd", Progress()))
    adopted = depot.snapshot[FITS]["Sd"]
    assert bool(adopted.doubt) != seen_worn
    depot.apply(Edit("").put(FITS, "Sd", adopted.but(trust=None)))
    basis = {"kind": "b-life", "component": "Sd"}
    item = depot.snapshot[ITEMS]["bogie"].with_tasks(
        lambda task: task.but(basis=basis) if task.id == "exam" else task
    )
    depot.apply(put_items([item], ""))
    return weigh(depot.snapshot, [tasks_by_id(depot.snapshot)["exam"]])[0]


def test_a_task_that_rests_on_it_is_weak_until_wheels_have_been_seen_near_the_limit():
    evidence = resting_on_the_wear(seen_worn=False)
    assert evidence.state == "weak" and "The readings show how parts wear only as far as" in evidence.reason
    assert resting_on_the_wear(seen_worn=True).state == "supporting"
