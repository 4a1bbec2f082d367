from datetime import timedelta

from depotrcm.base.progress import Progress
from depotrcm.project.examples.fleet import example_fleet
from depotrcm.project.history.fleet import entries_of, logbooks
from depotrcm.project.operations.due import due_list
from depotrcm.project.programme import in_force
from depotrcm.project.storage import Snapshot
from depotrcm_resources import examples
from support.fleet_record import TODAY, on_day
from support.projects import example_snapshot


def simulated(day):
    held = example_snapshot("tram").contents
    bare = Snapshot({name: own for name, own in held.items() if not name.startswith(("work_", "reported_"))})
    with on_day(day):
        return bare.after(example_fleet(examples()["tram"], bare, Progress()).changes)


def test_a_later_day_only_adds_to_the_simulated_record():
    now, later = simulated(TODAY), simulated(TODAY + timedelta(200))
    visits, more = ([e.work for e in logbooks(s)["8001"].history() if e.work.scope] for s in (now, later))
    assert len(visits) > 60 and more[-len(visits) :] == visits
    due = due_list(now, TODAY)
    assert 0 < due.counts["overdue"] < 8 and not due.counts["unknown"] and not due.doubts
    check = next(line for line in in_force(now).packages["A"].tasks if line.item == "Wheel tyre")
    outcomes = [work.outcome_of(check.id) for work, _ in entries_of(now, [check.id])]
    assert 0.04 < outcomes.count("defect found") / len(outcomes) < 0.08
