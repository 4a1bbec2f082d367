"""Rows that wait for an answer, and work that was done only in part. The sheets are made up."""

import pytest

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import (
    dismiss_rows,
    unknown_vehicles,
    waiting_rows,
)
from depotrcm.project.importing.work import Reply, answer_questions, open_questions
from depotrcm.project.programme import put_items, worksheet
from support.fleet_record import TODAY, Depot, on_day
from support.work_sheets import DAY, HEAD, TASKS, answer, credited, drop, entries, named


@pytest.fixture(autouse=True)
def _clock():
    with on_day(TODAY):
        yield


def test_one_answer_settles_all_its_rows_and_is_remembered():
    depot, sheet = Depot(), f"{HEAD};Result\n7001;A;{DAY};Grand\n7002;A;{DAY};grand"
    drop(depot, sheet)
    assert not drop(depot, sheet).edit.changes
    assert [(row.tasks, row.may_be_a_defect) for row in waiting_rows(depot.snapshot)] == [
        (("brakes",), True)
    ] * 2
    answer(depot, "nothing found")
    drop(depot, named(f"{HEAD};Result\n7001;A;2026-12-17;Grand", "next.csv"))
    assert [work.outcome for work in (*entries(depot), *entries(depot, "7002"))] == ["nothing found"] * 3
    assert not waiting_rows(depot.snapshot)


def test_a_waiting_row_is_settled_by_a_later_copy_and_a_dismissed_one_stays_away():
    depot, sheet = Depot(), f"{HEAD};Status\n7001;A;{DAY};Parked\n7002;A;{DAY};Parked"
    drop(depot, sheet)
    drop(depot, named(f"{HEAD};Status\n7001;A;{DAY};Closed", "later.csv"))
    (row,) = waiting_rows(depot.snapshot)
    depot.apply(dismiss_rows(depot.snapshot, [row.id]))
    drop(depot, named(f"{HEAD};Status\n7002;A;{DAY};Parked", "again.csv"))
    assert (credited(depot), credited(depot, "7002"), waiting_rows(depot.snapshot)) == ({"brakes"}, set(), [])


def test_a_task_that_waits_is_kept_out_of_its_visit_until_it_is_answered():
    depot = Depot(brakes=5000, doors=5000)
    sheet = f"{HEAD};Task;Result\n7001;A;{DAY};;OK\n7001;A;{DAY};Check the doors;N/A"
    drop(depot, sheet)
    assert credited(depot) == {"brakes"}
    answer(depot, "done")
    assert [work.scope.done for work in entries(depot)] == [{"brakes", "doors"}]


def test_a_row_for_the_whole_visit_does_not_overrule_a_task_that_was_left():
    depot = Depot(brakes=5000, doors=5000)
    depot.did("A", DAY, tasks=[{"task": "doors", "result": "not done", "note": "No key"}])
    drop(depot, f"{HEAD};Status\n7001;A;{DAY};Closed")
    assert credited(depot) == {"brakes"}
    assert [(each.task, each.reason) for each in entries(depot)[0].undone] == [("doors", "No key")]


def test_a_visit_at_which_nothing_was_done_is_kept_but_is_no_completion():
    depot = Depot()
    depot.did("A", DAY, tasks=[{"task": "brakes", "result": "not done", "note": "No pit"}])
    assert (entries(depot)[0].undone[0].reason, depot.job().state, depot.due().entries) == (
        "No pit",
        "unknown",
        0,
    )


@pytest.mark.parametrize(
    ("positions", "only"),
    [
        (["1"], {"brakes": ("1",)}),
        (["Bogie 2"], {"brakes": ("2",)}),
        (["2", "1"], {}),
        (["1-2"], {}),
        (["both"], {}),
        ([""], {}),
    ],
)
def test_a_row_for_one_position_credits_that_position(positions, only):
    depot = Depot()
    drop(depot, TASKS + "\n".join(f"7001;Check the brakes;{DAY};{position};OK" for position in positions))
    assert [work.scope.positions for work in entries(depot)] == [only]


def test_positions_of_one_day_in_two_files_both_stand():
    depot = Depot()
    for name in "1221":
        drop(depot, named(f"{TASKS}7001;Check the brakes;{DAY};{name};OK", f"{name}.csv"))
    assert sorted(work.scope.positions["brakes"] for work in entries(depot)) == [("1",), ("2",)]


def test_a_packages_row_for_one_position_credits_all_only_where_it_found_something_there():
    depot = Depot()
    drop(depot, f"{HEAD};Bogie;Result\n7001;A;{DAY};1;OK\n7002;A;{DAY};1;Defect")
    assert [entries(depot, name)[0].scope.positions for name in ("7001", "7002")] == [{"brakes": ("1",)}, {}]


def test_a_position_waits_for_the_quantity_and_then_for_its_name():
    depot = Depot()
    depot.apply(put_items([worksheet(depot.snapshot).items["bogie"].but(quantity=1)], ""))
    drop(depot, f"{TASKS}7001;Check the brakes;{DAY};1;OK\n7002;Check the brakes;{DAY};Motor end;OK")
    assert [(question.topic, len(question.rows)) for question in open_questions(depot.snapshot)] == [
        ("quantity", 2)
    ]
    answer(depot, "3")
    assert (entries(depot)[0].scope.positions, entries(depot, "7002")) == ({"brakes": ("1",)}, [])
    answer(depot, "3")
    assert entries(depot, "7002")[0].scope.positions == {"brakes": ("3",)}


def test_typed_positions_narrow_a_task_but_not_a_visit():
    depot = Depot()
    depot.did("Check the brakes", DAY, tasks=[{"task": "brakes", "position": "bogie 1"}])
    depot.did("A", "2026-12-16", tasks=[{"task": "brakes", "position": "1", "result": "defect found"}])
    depot.did("A", "2026-12-17", tasks=[{"task": "brakes", "position": "1", "result": "not done"}])
    assert [work.scope.positions for work in entries(depot)] == [{"brakes": ("2",)}, {}, {"brakes": ("1",)}]
    with pytest.raises(InputError, match='has no position "7"'):
        depot.did("Check the brakes", DAY, tasks=[{"task": "brakes", "position": "7"}])


def test_work_of_an_unknown_vehicle_waits_until_the_name_is_matched_or_added():
    depot = Depot()
    drop(depot, f"{HEAD}\nT7001;A;{DAY}\n7003;A;{DAY}")
    assert unknown_vehicles(depot.snapshot) == ["T7001", "7003"]
    replies = {question: Reply(question.subject.lstrip("T")) for question in open_questions(depot.snapshot)}
    depot.apply(answer_questions(depot.snapshot, replies, Progress()))
    drop(depot, named(f"{HEAD}\nT7001;A;2026-12-17", "next.csv"))
    assert (len(entries(depot)), len(entries(depot, "7003")), unknown_vehicles(depot.snapshot)) == (2, 1, [])
