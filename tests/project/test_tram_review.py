from depotrcm.project.assurance.review import advise
from depotrcm.project.operations.due import trials
from depotrcm.project.programme import tasks
from depotrcm.rcm import Interval
from support.projects import example_snapshot


def test_the_tram_has_a_check_to_shorten_and_one_on_trial_and_keeps_its_programme():
    snapshot = example_snapshot("tram")
    found = {
        entry.task.description: advise(snapshot, entry) for entry in tasks(snapshot) if entry.task.scheduled
    }
    longer, shorter = found["Look at its condition"], found["Look for slip, displacement and cracks"]
    assert (longer.opinion.verdict, shorter.opinion.verdict) == ("could be longer", "shorten")
    assert longer.entry.task.assigned == shorter.entry.task.assigned == Interval(km=5000)
    assert [(trial.state, trial.clean > 5) for trial in trials(snapshot).values()] in (
        [("running", True)],
        [("passed", True)],
    )
