from datetime import date

import pytest

from depotrcm.base.errors import InputError
from depotrcm.project.history.fleet import Vehicle, Workshop, logbooks, put_workshop
from depotrcm.project.history.fleet.shop import Closure
from depotrcm.project.operations.due import (
    OWN_LIMITS,
    OwnLimit,
    compliance,
    visits_due,
)
from depotrcm.project.programme import put_statute
from depotrcm.project.storage import Edit
from depotrcm.rcm import Interval, Statute
from support.fleet_record import TODAY, Depot, on_day, programme


@pytest.fixture(autouse=True)
def _clock():
    with on_day(TODAY):
        yield


def test_distance_comes_from_the_odometer_and_not_from_a_mean():
    depot = Depot()
    depot.read("2025-12-18", 156_000 - 73 * 365)
    depot.did("A", "2026-11-28", 150_000)
    depot.read("2026-12-18", 156_000)
    depot.did("A", "2026-12-10", 330_000, "7002")
    depot.read("2026-12-18", 331_000, "7002")
    late, early = depot.job(), depot.job(vehicle="7002")
    assert logbooks(depot.snapshot)["7001"].odometer.yearly == pytest.approx(73)
    assert (late.state, late.km_left, late.days_left, late.due) == (
        "overdue",
        -1000,
        None,
        date(2026, 12, 14),
    )
    assert (early.state, early.km_left, early.estimated) == ("in date", 4000, False)
    assert (depot.due().entries, depot.due().jobs_headline) == (2, "1 job overdue.")


def test_the_larger_of_the_recent_and_the_yearly_mean_runs_on_from_the_last_reading():
    depot = Depot(["7001"])
    depot.read("2025-11-08", 100_000)
    depot.did("A", "2026-10-09", 118_000)
    depot.read("2026-11-08", 121_000)
    job = depot.job()
    assert (job.km_left, job.estimated) == (5000 - 3000 - 40 * 100, True)
    assert [warning.partition(":")[2] for warning in depot.due().doubts] == [
        " 7001 (40 days).",
        " 7001 (100 and 57.5 km).",
    ]
    depot.set(Vehicle(name="7001", km_per_day=40))
    assert (depot.job().km_left, depot.job().state) == (400, "due soon")


def test_a_completion_without_an_odometer_takes_it_from_the_readings_round_it():
    depot = Depot()
    depot.read("2026-11-18", 10_000)
    depot.read("2026-12-18", 13_000)
    depot.did("A", "2026-11-28")
    assert (depot.job().km_left, depot.job().estimated) == (3000, True)


def test_with_no_distance_at_all_a_completion_is_not_in_date():
    depot = Depot()
    depot.did("A", "2026-12-01")
    assert (depot.job().state, depot.job().km_left, depot.job().last) == ("unknown", None, date(2026, 12, 1))


def test_an_overdue_test_stays_overdue_when_the_letters_shift():
    depot = Depot(test=15_000, oil=15_000)
    depot.did("A", "2026-08-01", 100_000)
    depot.read("2026-12-18", 116_000)
    depot.apply(programme(test=15_000, oil=5000))
    depot.did("A", "2026-12-18", 116_000)
    assert (depot.job("A").state, depot.job("A").km_left) == ("in date", 5000)
    assert (depot.job("B").state, depot.job("B").km_left, depot.job("B").last) == (
        "overdue",
        -1000,
        date(2026, 8, 1),
    )


def test_overdue_outranks_unknown_and_unknown_outranks_in_date():
    depot = Depot()
    for vehicle, km in (("7001", 6000), ("7002", 1000)):
        depot.did("A", "2026-11-01", 0, vehicle)
        depot.read("2026-12-18", km, vehicle)
    depot.apply(programme(brakes=5000, doors=5000))
    assert [(job.state, job.km_left, job.never_done) for job in depot.due().jobs] == [
        ("overdue", -1000, 1),
        ("unknown", None, 1),
    ]


def test_nothing_overdue_is_said_only_when_it_is_known():
    depot = Depot(brakes=5000, lamps={"assigned": {"days": 1}})
    depot.did("A", "2026-12-01", 1000)
    depot.read("2026-12-18", 2000)
    assert depot.due().jobs_headline.startswith("1 job unknown")
    depot.set(Vehicle(name="7002", stored=TODAY))
    assert depot.due().jobs_headline == "8 of the next 28 days have no daily check."
    depot.apply(
        put_workshop(
            Workshop(country="CZ", closures=[Closure(first=date(2026, 12, 28), last=date(2026, 12, 29))])
        )
    )
    assert depot.due().unchecked_days == 8 + 3 + 2
    depot.apply(put_workshop(Workshop(on_closed_days="done")))
    assert depot.due().jobs_headline == "Nothing overdue."


def test_only_a_vehicle_that_is_new_since_the_record_began_counts_from_its_entry_into_service():
    depot = Depot()
    depot.did("A", "2026-06-01", 90_000)
    started = {"7002": date(2026, 5, 1), "new": date(2026, 11, 18), "second-hand": date(2026, 11, 18)}
    depot.set(*(Vehicle(name=name, in_service=day) for name, day in started.items()))
    for name, km in (("7002", 900), ("new", 3000), ("second-hand", 400_000)):
        depot.read("2026-12-18", km, name)
    assert [depot.job(vehicle=name).km_left for name in started] == [None, 2000, None]


def test_a_time_limit_is_kept_to_the_day():
    depot = Depot(brakes={"assigned": {"days": 30}})
    depot.did("A", "2026-11-18")
    states = [depot.job(on=day) for day in (date(2026, 12, 3), date(2026, 12, 4), TODAY, date(2026, 12, 19))]
    assert [(job.state, job.days_left) for job in states] == [
        ("in date", 15),
        ("due soon", 14),
        ("due soon", 0),
        ("overdue", -1),
    ]


def test_the_limits_are_the_last_revisions_with_its_tolerance_but_none_for_a_statute():
    depot = Depot()
    depot.apply(put_statute(depot.snapshot, Statute(reference="Law", limit={"days": 100})))
    depot.ladder({"name": "A", "km": 5000, "tolerance": 0.1}, {"name": "S", "days": 100, "tolerance": 0.1})
    depot.issue("2026-01-01")
    depot.apply(programme(brakes=50_000))
    depot.did("A", "2026-09-01", 0)
    depot.did("S", "2026-09-08")
    depot.read("2026-12-18", 5200)
    assert [(job.state, job.km_left, job.days_left) for job in depot.due().jobs[:2]] == [
        ("due soon", 300, None),
        ("overdue", None, -1),
    ]


def test_a_vehicles_own_limit_holds_for_it_alone_and_while_it_lasts():
    depot = Depot()
    for name in ("7001", "7002"):
        depot.did("A", "2026-11-01", 0, name)
        depot.read("2026-12-18", 5500, name)
    trial = OwnLimit(task="brakes", vehicles=["7002"], interval=Interval(km=6250), start=date(2026, 11, 1))
    depot.apply(Edit("").put(OWN_LIMITS, "trial", trial))
    assert [job.km_left for job in depot.due().jobs] == [-500, 750]
    depot.apply(Edit("").put(OWN_LIMITS, "trial", trial.but(end=TODAY)))
    assert [job.km_left for job in depot.due().jobs] == [-500, -500]


def test_a_replaced_odometer_is_counted_on_once_it_is_confirmed():
    depot = Depot()
    depot.read("2026-10-29", 98_000)
    depot.did("A", "2026-11-18", 100_000)
    depot.read("2026-11-28", 101_000)
    with pytest.raises(InputError, match="below the 101,000 km"):
        depot.read("2026-12-08", 400)
    depot.set(Vehicle(name="7001", odometer_replaced=True))
    depot.read("2026-12-08", 400)
    depot.read("2026-12-18", 1400)
    assert (depot.job().km_left, logbooks(depot.snapshot)["7001"].last_reading) == (2000, (TODAY, 1400))


def test_compliance_holds_each_completion_to_the_limit_then_in_force():
    depot = Depot()
    depot.issue("2026-01-01")
    for day, km in (("2026-02-01", 0), ("2026-03-10", 5000), ("2026-04-20", 10_400)):
        depot.did("A", day, km)
    depot.apply(programme(brakes=6000))
    depot.issue("2026-05-01")
    for day, km in (("2026-06-01", 16_000), ("2026-06-30", 22_100)):
        depot.did("A", day, km, result="defect found")
    found = compliance(depot.snapshot)
    assert [(month.first.month, month.share) for month in found.months] == [
        (2, None),
        (3, 1),
        (4, 0),
        (6, 0.5),
    ]
    assert [(late.limit.km, late.km_over) for late in found.late] == [(5000, 400), (6000, 100)]


def test_the_shift_takes_what_would_fall_due_before_the_workshop_opens_again():
    depot = Depot(brakes={"assigned": {"days": 30}}, doors={"assigned": {"days": 60}})
    depot.did("B", "2026-10-21")
    depot.did("A", "2026-11-19")
    depot.did("B", "2026-11-21", vehicle="7002")
    assert visits_due(depot.due(), Workshop(), TODAY, TODAY) == [("7001", "B", TODAY)]
