from datetime import date

import pytest

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.assurance.revisions import Issue, next_revision, preview_of_issue, review
from depotrcm.project.history.fleet import package_scope, record_work
from depotrcm.project.operations.due import compliance
from depotrcm.project.programme import in_force
from depotrcm.records.work import Undone, Work
from depotrcm.reports.programme import issue_revision
from support.fleet_record import TODAY, Depot, on_day, programme

YEARLY = {"assigned": {"days": 360}}


@pytest.fixture(autouse=True)
def _clock():
    with on_day(TODAY):
        yield


def record(depot, day, package="A", undone=(), **changes):
    edition = in_force(depot.snapshot)
    scope = package_scope(edition, edition.packages[package]).but(**changes)
    if undone:
        scope = scope.only(scope.done - {each.task for each in undone})
    work = Work("7001", date.fromisoformat(day), scope=scope, undone=tuple(undone))
    depot.apply(record_work(depot.snapshot, [work]))


@pytest.mark.parametrize(
    ("first", "second", "counts_from"),
    [
        ("1", "2", date(2026, 3, 1)),
        ("Axle 2", "1", date(2026, 3, 1)),
        ("Front", "Rear", date(2026, 3, 1)),
        ("1", "1", None),
        ("1", "Axle 1", None),
        ("1", "Front", None),
    ],
)
def test_a_task_counts_from_the_oldest_of_its_two_positions(first, second, counts_from):
    depot = Depot(["7001"], axles=YEARLY)
    record(depot, "2026-03-01", positions={"axles": [first]})
    assert depot.job().state == "unknown"
    record(depot, "2026-06-01", positions={"axles": [second]})
    job = depot.job()
    assert (job.last if job.state == "in date" else None) == counts_from


def test_a_position_that_was_left_out_counts_from_the_last_time_that_all_were_done():
    depot = Depot(["7001"], axles=YEARLY)
    record(depot, "2025-12-01")
    record(depot, "2026-11-01", positions={"axles": ["1"]})
    assert (depot.job().state, str(depot.job().set_by)) == ("overdue", "Bogie: Check the axles, position 2")


def test_a_task_that_was_not_done_is_named_with_its_reason_until_it_is_done():
    depot = Depot(["7001"], axles=YEARLY, doors=YEARLY)
    record(depot, "2026-06-01")
    record(depot, "2026-12-01", undone=[Undone(task="doors", reason="No pit")])
    assert depot.due().pressing[0].remarks == ("“Check the doors” was not done on 2026-12-01: No pit",)
    depot.did("Check the doors", "2026-12-02")
    assert not depot.due().pressing


def test_a_task_with_no_interval_is_named_and_no_vehicle_is_fit():
    depot = Depot(["7001"], axles=YEARLY, doors={"assigned": {}})
    record(depot, "2026-12-01")
    due = depot.due()
    assert "Check the doors" in " ".join(due.warnings)
    assert depot.state() == "unknown" and "Nothing overdue" not in due.headline


def test_the_gaps_between_starting_points_are_not_measured():
    depot = Depot(["7001"], doors={"assigned": {"days": 30}}, axles={"assigned": {"days": 360}})
    record(depot, "2026-02-01", "B", starting_point=True)
    record(depot, "2026-10-01", "A", starting_point=True)
    assert not any(month.in_time or month.late for month in compliance(depot.snapshot).months)
    record(depot, "2026-11-15", "A")
    assert [(late.package, late.days_over) for late in compliance(depot.snapshot).late] == [("A", 15)]


def issued_depot():
    depot = Depot(["7001"], axles=YEARLY)
    depot.issue("2026-01-01")
    record(depot, "2026-06-01")
    return depot


def issue(depot, bring_in_by):
    depot.apply(
        issue_revision(depot.snapshot, Issue(author="A", reason="R", bring_in_by=bring_in_by), Progress())
    )


@pytest.mark.parametrize(
    ("tasks", "bring_in_by", "state", "due"),
    [
        ({"axles": {"assigned": {"days": 90}}}, None, "overdue", date(2026, 8, 30)),
        ({"axles": {"assigned": {"days": 90}}}, date(2027, 2, 1), "in date", date(2027, 2, 1)),
        ({"axles": {"assigned": {"days": 90}}}, date(2027, 9, 1), "in date", date(2027, 5, 27)),
        ({"axles": YEARLY, "doors": YEARLY}, None, "unknown", None),
        ({"axles": YEARLY, "doors": YEARLY}, date(2027, 2, 1), "in date", date(2027, 2, 1)),
    ],
)
def test_a_task_is_brought_in_by_its_day_but_never_past_its_earlier_limit(tasks, bring_in_by, state, due):
    depot = issued_depot()
    depot.apply(programme(**tasks))
    preview = preview_of_issue(depot.snapshot, review(depot.snapshot), bring_in_by, Progress())
    issue(depot, bring_in_by)
    assert (depot.job().state, depot.job().due) == (state, due)
    shown = [(row[3], row[5]) for row in preview.changes.rows]
    assert shown == ([] if due == date(2027, 5, 27) else [(state.capitalize(), due)])
    if bring_in_by:
        assert depot.job(on=date.fromordinal(due.toordinal() + 1)).state == "overdue"


def test_a_statute_allows_no_time():
    depot = issued_depot()
    depot.apply(
        programme(axles=YEARLY, law=YEARLY | {"basis": {"kind": "statute"}, "statute": "Brake rules"})
    )
    with pytest.raises(InputError, match="statute"):
        next_revision(
            depot.snapshot, review(depot.snapshot), Issue(author="A", reason="R", bring_in_by="2027-02-01")
        )


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("work", "Vehicle\tPackage\tDate done\tOdometer km\tWhatnot\n7001\tA\t2026-12-10\t100500\tq"),
        ("readings", "Vehicle\tDate\tOdometer km\tWhatnot\n7001\t2026-12-10\t100500\tq"),
    ],
)
def test_a_vehicle_that_is_in_date_only_by_a_guess_is_unknown_until_it_is_confirmed(kind, text):
    depot = Depot(["7001"], brakes=5000)
    depot.did("A", "2026-12-05", 100_000)
    depot.take(text, kind)
    assert (depot.job().state, depot.job().confirmed, depot.state()) == ("in date", False, "unknown")
    assert "Nothing overdue" not in depot.due().headline
    depot.take(text, kind, confirm=True)
    assert depot.job().confirmed and depot.state() == "fit"
