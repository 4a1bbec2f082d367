import math

import pytest

from depotrcm.base.progress import Progress
from depotrcm.project.assurance.evidence import log_rows
from depotrcm.project.assurance.revisions import review
from depotrcm.project.chain import recompute
from depotrcm.project.history.faults import fault_log
from depotrcm.project.programme import put_statute
from depotrcm.project.storage import Edit
from depotrcm.project.studies import STUDIES, delete_study
from depotrcm.project.studies.stored import StoredStudy
from depotrcm.rcm.intervals import BLife, FailureFinding, FromStudy, Interval
from depotrcm.rcm.tasks import Statute
from support.programmes import after, item, mode, on_condition, project_of, task
from support.projects import put_item

# B10 of the transformer's published fit, 2.9971 and 2.0056 years.
B10_DAYS = 365.25 * 2.0056 * (-math.log(0.9)) ** (1 / 2.9971)
TRANSFORMER = BLife(component="Transformer")


def weighed(snapshot, wanted, **fields):
    snapshot = after(snapshot, put_item(item(mode(wanted), **fields), "Add"))
    return next(
        planned.evidence for planned in review(snapshot).planned if planned.entry.task.id == wanted.id
    )


@pytest.mark.parametrize(
    "wanted, state, reason",
    [
        (task(days=10, basis=TRANSFORMER), "supporting", "fit of Transformer gives 34"),
        (task(days=0.99 * B10_DAYS, basis=TRANSFORMER), "weak", "sure only up to the safe life"),
        (task(days=1.01 * B10_DAYS, basis=TRANSFORMER), "contradicting", "is longer"),
        (task(km=10, basis=TRANSFORMER), "contradicting", "does not set that limit"),
        (task(basis=TRANSFORMER), "absent", "No interval"),
        (task(days=1, basis=BLife(component="Relay")), "absent", "no adopted fit"),
        (task(days=1, basis=BLife()), "absent", "needs an adopted fit"),
        (task(days=73, basis=FailureFinding(mtbf=Interval(days=3650))), "supporting", "73 days"),
        (task(days=74, basis=FailureFinding(mtbf=Interval(days=3650))), "contradicting", "73 days"),
        (task(days=1), "absent", "judgement"),
        (on_condition(), "absent", "on condition"),
    ],
)
def test_evidence_has_a_state_and_a_reason(example, wanted, state, reason):
    evidence = weighed(example("substation"), wanted, name="Transformer")
    assert evidence.state == state and reason in evidence.reason


def test_a_statute_that_is_exceeded_contradicts_any_basis():
    snapshot = after(
        project_of(), put_statute(project_of(), Statute(reference="Decree", limit=Interval(days=730)))
    )
    evidence = weighed(snapshot, task(days=731, statute="Decree"))
    assert evidence.state == "contradicting" and "allows at most 2 years" in evidence.reason


def test_a_study_that_finds_no_best_age_contradicts_and_a_changed_or_deleted_one_says_so(example):
    tram, key = example("tram"), "traction-motor"
    wanted = task(
        80_000,
        type="restoration",
        basis=FromStudy(kind="renewal", study=key, title="Motor", subject="Best age"),
    )
    evidence = weighed(tram, wanted)
    assert (evidence.state, evidence.study) == ("contradicting", key)
    stored = tram[STUDIES][key]
    changed = Edit("").put(
        STUDIES, key, StoredStudy(name=stored.name, values=stored.values | {"horizon": 900_000})
    )
    assert weighed(after(tram, changed), wanted).state == "out of date"
    gone = weighed(after(tram, delete_study(tram, key)), wanted)
    assert (gone.state, gone.study) == ("absent", "")


def test_recomputing_lists_a_contradicted_task_even_when_nothing_is_out_of_date(example):
    snapshot = after(example("substation"), put_item(item(mode(task(days=400, basis=TRANSFORMER))), "Add"))
    summary, line = recompute(snapshot, Progress()).warnings
    assert "contradicts 1 task" in summary and line.startswith('1 Axle, "Look"')


def test_the_log_rows_of_a_component_are_its_own(example):
    snapshot = example("substation")
    rows = fault_log(snapshot).events.iloc[list(log_rows(snapshot, "Transformer"))]
    assert list(rows["component"]) == ["Transformer"] * 6
    assert log_rows(snapshot, "Relay") == ()
