from datetime import date, timedelta
from unittest import mock

import pytest

from depotrcm.base.clock import today
from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.chain import out_of_date, recompute
from depotrcm.project.history.faults import fault_log
from depotrcm.project.history.fleet import Vehicle, logbooks, put_vehicles, put_workshop, workshop
from depotrcm.project.operations.defects import Decision, report_defect
from depotrcm.project.operations.due import OWN_LIMITS, OwnLimit, due_list
from depotrcm.project.operations.plans import first_plan, with_adopted_parts, with_draft_as_scenario
from depotrcm.project.programme import in_force, packaging
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.project.studies import STUDIES, put_study, result_of, source_change
from depotrcm.rcm.intervals import Interval
from depotrcm.studies.fleet_plan import Visit
from depotrcm.studies.study import parse_study
from support import planned_depot
from support.depots import small_depot
from support.planned_depot import FRIDAY, with_tasks, with_work
from support.worksheets import judged

clock, depot = planned_depot.clock, planned_depot.depot
KEY = "fleet-plan"
EXAM = judged(id="exam", hours=3, resource="Pit road")


def after(snapshot, edit):
    return snapshot.after(edit.changes)


def study_of(snapshot):
    return snapshot[STUDIES][KEY].study


def recomputed(snapshot, study=None):
    if study or KEY not in snapshot[STUDIES]:
        snapshot = after(snapshot, put_study(KEY, "Plan", study or first_plan(snapshot), ""))
    snapshot = after(snapshot, recompute(snapshot, Progress()).edit)
    assert not out_of_date(snapshot)
    return snapshot, result_of(snapshot, KEY)


def dates(result, vehicle):
    return [visit.date for visit in result.plan.visits if visit.vehicle == vehicle]


def test_the_plan_starts_today_from_the_odometers(depot):
    _, result = recomputed(depot)
    assert result.study.start == FRIDAY == dates(result, "7001")[0]
    assert [vehicle.km_since for vehicle in result.study.vehicle] == [{"A": 6000}, {"A": 1000}]
    # 4,000 km are left at 125 km a day.
    assert dates(result, "7002")[0] == FRIDAY + timedelta(32)
    assert result.headline().startswith("1 job overdue")


def test_a_package_books_each_task_s_hours_to_its_own_resource(depot):
    hours = {"Pit road": 3.5, "Lathe": 6, "Lifting road": 5}
    tasks = [judged(id=name, hours=own, resource=name.upper()) for name, own in hours.items()]
    study = first_plan(with_tasks(depot, *tasks))
    assert study.package[0].booked == {"Pit road": 3.5, "LATHE": 6, "LIFTING ROAD": 5}
    assert "Not in the workshop, and so assumed" in study.notes[0]


def test_an_overdue_test_and_its_pin_survive_a_shift_of_the_letters(depot):
    test, other = (judged(id=name, assigned={"km": 15000}, hours=1) for name in ("test", "other"))
    before = with_work(with_tasks(depot, test, other), "7001", date(2026, 6, 1), 137_000)
    pin = Visit("7002", "A", date(2027, 1, 12), "pinned")
    before, _ = recomputed(before, first_plan(before).but(visit=[pin]))
    shifted, result = recomputed(with_tasks(before, test, other.but(assigned={"km": 5000})))
    assert [line.id for line in in_force(shifted).packages["B"].tasks] == ["test"]
    assert pin._replace(package="B") in result.plan.visits
    assert ("7001", "B") in [(job["vehicle"], job["package"]) for job in result.as_json()["overdue"]]


def test_a_month_later_nothing_is_in_the_past_and_the_moves_are_listed(depot, clock):
    planned, first = recomputed(depot)
    clock(date(2027, 1, 18))
    assert "has passed" in source_change(planned, KEY)
    _, result = recomputed(with_work(planned, "7001", date(2027, 1, 15), 158_000))
    assert min(visit.date for visit in result.plan.visits) >= date(2027, 1, 18)
    assert dates(result, "7002")[:3] == dates(first, "7002")[:3]
    assert not result.plan.overdue
    assert result.moves[0][:3] == ("7001", "A", dates(first, "7001")[1])
    assert result.moves[0].now == dates(result, "7001")[0]


def test_work_done_early_uses_up_its_pin(depot):
    pin = Visit("7002", "A", date(2026, 12, 22), "pinned")
    planned, _ = recomputed(depot, first_plan(depot).but(visit=[pin]))
    _, result = recomputed(with_work(planned, "7002", FRIDAY, 331_000))
    assert dates(result, "7002")[0] == FRIDAY + timedelta(40)


def test_work_that_is_entered_late_frees_its_coming_visit(depot):
    planned, _ = recomputed(depot)
    _, result = recomputed(with_work(planned, "7001", date(2026, 12, 17), 155_900))
    assert dates(result, "7001")[0] > FRIDAY + timedelta(60)


def test_a_coming_visit_stays_unless_a_new_reading_makes_it_late(depot, clock):
    planned, first = recomputed(depot)
    clock(date(2027, 1, 14))
    _, result = recomputed(with_work(planned, "7002", date(2027, 1, 14), 334_000, package=None))
    assert dates(result, "7002")[0] == dates(first, "7002")[0]
    _, result = recomputed(with_work(planned, "7002", date(2027, 1, 14), 336_000, package=None))
    assert dates(result, "7002")[0] == date(2027, 1, 14)
    assert dates(result, "7002")[1] > date(2027, 2, 1)


@pytest.mark.parametrize("how", ["withdrawn", "stored"])
def test_a_vehicle_out_of_service_leaves_the_plan_with_its_pins(depot, how):
    pin = Visit("7001", "A", date(2027, 1, 12), "pinned")
    planned, _ = recomputed(depot, first_plan(depot).but(visit=[pin]))
    _, result = recomputed(after(planned, put_vehicles(planned, [Vehicle(name="7001", **{how: FRIDAY})])))
    assert {visit.vehicle for visit in result.plan.visits} == {"7002"}
    assert "Pins dropped" in " ".join(result.warnings)


def test_a_new_task_is_unknown_and_hides_no_overdue_one(depot):
    _, result = recomputed(with_tasks(depot, EXAM, judged(id="new")))
    assert result.headline().startswith("1 job overdue, 2 last completions not known")


def test_public_holidays_close_the_workshop(depot):
    study = first_plan(after(depot, put_workshop(workshop(depot).but(country="CZ"))))
    assert {date(2026, 12, 24), date(2027, 7, 5)} <= set(study.closed)


def test_a_reported_trigger_joins_the_vehicle_s_visit(depot):
    turn = judged(id="turn", assigned={}, basis={"kind": "on-condition", "trigger": "Flat"}, hours=2)
    snapshot = with_tasks(depot, EXAM, turn)
    report = {"vehicle": "7002", "task": "turn", "found": FRIDAY, "text": "A flat"}
    deferral = Decision(verdict="defer", on=FRIDAY, until=date(2027, 1, 29))
    _, result = recomputed(after(snapshot, report_defect(snapshot, report, deferral)))
    assert result.plan.jobs == (dates(result, "7002")[0],)


def test_the_plan_follows_a_trial_as_the_due_list_does(depot):
    trial = OwnLimit(task="exam", vehicles=("7002",), interval=Interval(km=7500), start=FRIDAY)
    snapshot, result = recomputed(after(depot, Edit("").put(OWN_LIMITS, "trial", trial)))
    assert dates(result, "7002")[0] == due_list(snapshot).jobs[1].due == FRIDAY + timedelta(52)


def test_only_a_change_that_bears_on_the_plan_marks_it_and_without_packing(depot):
    planned, _ = recomputed(depot)
    with mock.patch.object(packaging, "pack", side_effect=AssertionError):
        assert source_change(with_tasks(planned, EXAM.but(description="Look")), KEY) is None
        assert "programme has changed" in source_change(with_tasks(planned, EXAM.but(hours=4)), KEY)


def test_the_draft_as_a_scenario_counts_from_the_same_work(depot):
    study = first_plan(depot)
    study = study.but(scenario={"package": [study.package[0].but(km=10_000)]})
    _, result = recomputed(with_tasks(depot, EXAM.but(hours=2)), study)
    assert (result.plan.overdue, result.scenario.overdue) == (1, 0)
    assert with_draft_as_scenario(depot, study).scenario.package == first_plan(depot).package


def test_a_plan_with_its_own_packages_follows_the_fleet_from_today(depot):
    vehicles = [{"name": name, "km_per_day": 10, "days_since": {"A": 1}} for name in ("7001", "7002")]
    own = parse_study(small_depot(start=date(2026, 12, 1), vehicle=vehicles, from_fault_book=True))
    _, result = recomputed(after(depot, put_vehicles(depot, [Vehicle(name="7001", withdrawn=FRIDAY)])), own)
    assert result.plan.visits[0][:3] == ("7002", "A", FRIDAY)
    assert not dates(result, "7001")


def test_a_plan_of_format_1_keeps_its_pins_and_leaves_done_work_to_the_record(depot):
    visits = [
        ("7002", "Exam", date(2026, 12, 10), "done"),
        ("7002", "Exam", date(2027, 1, 12), "pinned"),
        ("7001", "Exam", date(2026, 12, 14), "pinned"),
    ]
    old = small_depot(
        start=date(2026, 12, 1),
        days=90,
        package=[{"name": "Exam", "km": 5000, "hours": 3, "resource": "Pit road", "cost": 70}],
        vehicle=[{"name": name, "km_per_day": 10} for name in ("7001", "7002")],
        visit=visits,
        as_listed=True,
        from_programme=True,
    )
    _, result = recomputed(depot, parse_study(old))
    assert result.plan.visits[:2] == (
        ("7001", "A", FRIDAY, "planned"),
        ("7002", "A", date(2027, 1, 12), "pinned"),
    )
    assert result.study.package[0].cost == 70


def test_an_empty_project_is_told_what_a_plan_needs():
    with pytest.raises(InputError, match="Assign intervals"):
        first_plan(Snapshot({}))
    with pytest.raises(InputError, match="vehicles in service"):
        first_plan(with_tasks(Snapshot({}), EXAM))


def test_the_tram_example_plans_its_programme_for_its_fleet(example):
    tram = example("tram")
    study, result = study_of(tram), result_of(tram, KEY)
    assert [package.name for package in study.package] == list(in_force(tram).packages)
    assert result.study == study and result.plan.visits[0].date >= today()
    overdue = {(job.vehicle, job.package) for job in due_list(tram).jobs if job.state == "overdue"}
    assert overdue == {
        (j["vehicle"], j["package"]) for j in result.as_json()["overdue"] if j["due"] < str(today())
    }
    assert [spares.fitted / len(study.vehicle) for spares in result.plan.forecast.spares] == [8, 4, 8, 4, 4]
    assert not out_of_date(tram)


def test_a_part_s_age_is_the_distance_since_it_was_fitted(example):
    tram = example("tram")
    events = fault_log(tram).events.query("asset == '8001' and component == 'Shoe brake'")
    ages = logbooks(tram)["8001"].dial_on(today()) - events.groupby("position")["odometer"].max()
    assert sorted(study_of(tram).part[-1].ages["8001"]) == pytest.approx(sorted(ages))
    parts = with_adopted_parts(tram, first_plan(tram)).part
    assert all(part.ages and part.cost and part.life.fit_of == part.name for part in parts)
