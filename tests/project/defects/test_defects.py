from datetime import date, timedelta

import pytest

from depotrcm.base.errors import InputError
from depotrcm.project.history.faults import components, enter_fault, strike_faults
from depotrcm.project.history.fleet import Vehicle, logbooks, strike_out, typed_faults
from depotrcm.project.operations.defects import AT_THE_VISIT, record_repair
from depotrcm.project.operations.due import record_typed
from support.fleet_record import TODAY, Depot, on_day

YEARLY_TEST = {"assigned": {"days": 365}, "basis": {"kind": "statute"}, "statute": "Brake rules"}
ON_CONDITION = {
    "assigned": {},
    "basis": {"kind": "on-condition", "trigger": "A flat", "raised_by": "The crew"},
}


@pytest.fixture(autouse=True)
def _clock():
    with on_day(TODAY):
        yield


def fit_depot(**tasks):
    depot = Depot(["7001"], brakes=20_000, **tasks)
    depot.did("A", "2026-12-01", 149_000)
    depot.read("2026-12-10", 150_000)
    assert depot.state() == "fit"
    return depot


def states(depot):
    return [each.state for each in depot.defects()]


def test_a_check_that_finds_a_defect_was_done_and_leaves_the_vehicle_to_assess():
    depot = Depot(["7001", "7002"], brakes={"assigned": {"days": 365}})
    depot.did("A", "2026-12-17", result="defect found", note="FAILED. Do not run")
    due = depot.due()
    assert depot.job().days_left == 364
    assert [(each.vehicle, each.state) for each in due.vehicles] == [
        ("7001", "to assess"),
        ("7002", "unknown"),
    ]
    assert "FAILED. Do not run" in due.pressing[0].name
    assert due.headline.startswith("0 of 2 vehicles fit")


@pytest.mark.parametrize(
    "failure",
    [{"result": "defect found"}, {"tasks": [{"task": "law", "position": "2", "result": "defect found"}]}],
)
def test_a_statutory_test_stays_due_until_it_is_passed(failure):
    depot = Depot(["7001"], law=YEARLY_TEST, doors={"assigned": {"days": 365}})
    depot.did("A", "2025-12-01")
    depot.did("A", "2026-12-17", **failure)
    assert (depot.job().state, depot.job().due) == ("overdue", date(2026, 12, 1))
    assert depot.job().set_by.task == "Check the law" and "not passed on" in depot.job().remarks[0]
    depot.did("Check the law", "2026-12-18", result="nothing found")
    assert depot.job().due == date(2027, 12, 17)
    assert depot.state() == "to assess"


def test_a_defect_at_another_task_does_not_fail_the_statutory_one():
    depot = Depot(["7001"], law=YEARLY_TEST, doors={"assigned": {"days": 365}})
    depot.did("A", "2026-12-17", tasks=[{"task": "doors", "result": "defect found"}])
    assert depot.job().days_left == 364


def test_a_later_clean_check_closes_nothing():
    depot = fit_depot()
    depot.did("A", "2026-12-11", result="defect found")
    depot.did("A", "2026-12-15", result="nothing found")
    assert states(depot) == ["to assess"] and not depot.due().old.followed


def test_a_deferral_for_2000_km_restricts_and_then_stops():
    depot = fit_depot()
    key = depot.report("A cracked step", "2026-12-10")
    depot.decide(
        key, "defer", on="2026-12-10", until_km=152_000, restriction="No passengers", by="The foreman"
    )
    depot.read("2026-12-17", 151_900)
    assert depot.state(on=date(2026, 12, 17)) == "restricted"
    depot.read("2026-12-18", 152_100)
    assert depot.state() == "stopped"
    assert depot.defects()[0].decided.decided_by == "The foreman"


def test_a_deferral_by_distance_follows_a_replaced_odometer():
    depot = fit_depot()
    depot.decide(depot.report("A cracked step", "2026-12-10"), "defer", on="2026-12-10", until_km=150_500)
    depot.set(Vehicle(name="7001", odometer_replaced=True))
    depot.read("2026-12-11", 20)
    depot.read("2026-12-18", 900)
    assert depot.state() == "stopped"


def test_a_deferral_by_a_distance_that_is_not_known_is_to_assess():
    depot = Depot(["7001"], brakes={"assigned": {"days": 365}})
    depot.did("A", "2026-12-01")
    depot.decide(depot.report("A cracked step", "2026-12-10"), "defer", until_km=152_000)
    assert depot.state() == "to assess"


def test_a_deferral_holds_through_its_last_day():
    depot = fit_depot()
    depot.decide(depot.report("A cracked step", TODAY), "defer", until=date(2026, 12, 20))
    assert [depot.state(on=date(2026, 12, day)) for day in (20, 21)] == ["restricted", "stopped"]


def test_a_deferral_to_a_visit_ends_with_any_visit_that_includes_it():
    depot = Depot(["7001"], brakes=5_000, doors=20_000)
    depot.did("B", "2026-12-01", 149_000, result="defect found")
    depot.read("2026-12-10", 150_000)
    depot.decide(depot.defects()[0].defect.id, "defer", on="2026-12-01", until_package="A")
    assert depot.state() == "restricted"
    assert depot.due().one_offs[0].due == depot.job("A").due
    depot.did("B", "2026-12-18", 151_000, result="nothing found")
    assert depot.state() == "stopped"


@pytest.mark.parametrize(
    ("verdict", "terms"),
    [("defer", {}), ("defer", {"until": "2026-12-17"}), ("defer", {"until_package": "Z"}), ("no fault", {})],
)
def test_a_decision_that_lacks_its_terms_is_refused(verdict, terms):
    depot = fit_depot()
    with pytest.raises((InputError, ValueError)):
        depot.decide(depot.report("A cracked step", TODAY), verdict, **terms)


def test_a_repair_needs_no_task_and_a_changed_part_ends_a_life():
    depot = fit_depot()
    key = depot.report("The glass is cracked", "2026-12-12", item="Windscreen")
    parts = [{"item": "Windscreen", "because": "failed"}, {"item": "Wiper", "because": "worn"}]
    repair = {"date": TODAY, "work": "Fitted new glass", "hours": 2.5, "odometer": 151_000, "parts": parts}
    depot.apply(record_repair(depot.snapshot, key, repair))
    assert depot.state() == "fit"
    assert depot.defects(closed_too=True)[0].decided.decision.hours == 2.5
    faults = {(fault.component, fault.remedy, fault.mode) for fault in typed_faults(depot.snapshot).values()}
    assert faults == {("Windscreen", "replaced", ""), ("Wiper", "replaced", "Found worn")}
    assert {"Windscreen", "Wiper"} <= set(components(depot.snapshot))
    (entry,) = [each for each in logbooks(depot.snapshot)["7001"].history() if each.work.date == TODAY]
    depot.apply(strike_out(depot.snapshot, [entry.place], "It was another tram"))
    assert depot.state() == "to assess"


def test_a_repair_closes_only_its_own_defect():
    depot = fit_depot()
    first, second = (depot.report("A loose bolt", TODAY, position=side) for side in "LR")
    depot.apply(record_repair(depot.snapshot, first, {"date": TODAY, "work": "Tightened"}))
    assert [each.defect.id for each in depot.defects()] == [second]


def test_a_repair_that_ends_in_a_defect_closes_nothing():
    depot = fit_depot()
    key = depot.report("A loose bolt", TODAY)
    depot.did(depot.due().one_offs[0].name, TODAY, result="defect found")
    assert key in [each.defect.id for each in depot.defects()]


def test_a_trigger_reported_on_the_day_of_its_task_stays_open():
    depot = fit_depot(wheel=ON_CONDITION)
    depot.did("Check the wheel", TODAY)
    depot.report("A flat", TODAY, task="wheel")
    (job,) = depot.due().one_offs
    depot.did(job.name, TODAY)
    assert depot.state() == "fit"


def test_the_task_of_a_trigger_closes_it_only_at_its_own_position():
    depot = fit_depot(wheel=ON_CONDITION)
    depot.report("A flat", "2026-12-10", task="wheel", position="2")
    depot.did("Check the wheel", "2026-12-11", tasks=[{"task": "wheel", "position": "1"}])
    depot.did("Check the wheel", "2026-12-12")
    assert states(depot) == ["to assess"]
    depot.did("Check the wheel", "2026-12-13", tasks=[{"task": "wheel", "position": "2"}])
    assert states(depot) == []


def correct_the_latest_entry(depot, **changes):
    entry = next(
        each for each in logbooks(depot.snapshot)["7001"].history() if each.work.scope and not each.struck
    )
    row = {"vehicle": "7001", "work": "A", "date": entry.work.date, **changes}
    depot.apply(record_typed(depot.snapshot, {0: row}, entry).edit)


def test_a_corrected_entry_keeps_its_defect_and_new_words_need_a_new_decision():
    depot = fit_depot()
    depot.did("A", "2026-12-15", result="defect found", note="A scratch")
    depot.decide(depot.defects()[0].defect.id, "defer", until="2027-01-31")
    correct_the_latest_entry(depot, result="defect found", note="A scratch", by="The fitter")
    assert states(depot) == ["deferred"]
    correct_the_latest_entry(depot, result="defect found", note="A crack")
    assert states(depot) == ["to assess"]
    correct_the_latest_entry(depot, result="nothing found")
    assert states(depot) == ["to assess"]


def test_a_fault_that_was_not_put_right_is_a_defect_and_its_part_fails_once():
    depot = fit_depot()
    fault = {"vehicle": "7001", "date": "2026-12-12", "happened": "Dead", "component": "Horn"}
    depot.apply(enter_fault(depot.snapshot, fault | {"remedy": "not put right"}))
    repair = {"date": TODAY, "work": "New horn", "parts": [{"item": "Horn", "because": "failed"}]}
    depot.apply(record_repair(depot.snapshot, depot.defects()[0].defect.id, repair))
    assert states(depot) == [] and len(typed_faults(depot.snapshot)) == 1


def test_striking_out_a_fault_leaves_its_defect_but_saying_that_it_was_repaired_closes_it():
    depot = fit_depot()
    for happened in ("Dead horn", "Dead lamp"):
        fault = {"vehicle": "7001", "date": "2026-12-12", "happened": happened, "remedy": "not put right"}
        depot.apply(enter_fault(depot.snapshot, fault))
    ids = {fault.happened: key for key, fault in typed_faults(depot.snapshot).items()}
    depot.apply(strike_faults(depot.snapshot, [ids["Dead horn"]], "A slip"))
    depot.apply(enter_fault(depot.snapshot, fault | {"remedy": "repaired"}, ids["Dead lamp"]))
    assert [each.defect.text for each in depot.defects()] == ["Dead horn"]


def test_a_closed_defect_can_be_opened_again():
    depot = fit_depot()
    key = depot.report("A noise", TODAY)
    depot.decide(key, "no fault", reason="It was a loose bin")
    assert depot.state() == "fit"
    depot.decide(key, "assess again")
    assert depot.state() == "to assess"


def test_old_findings_are_listed_together_and_do_not_flood_the_list():
    depot = Depot(["7001", "7002"], brakes={"assigned": {"days": 180}})
    rows = ["7001\tA\t2026-01-10\tDefect", "7001\tA\t2026-05-10\tDefect", "7001\tA\t2026-09-10\tOK"]
    depot.take("\n".join(["Vehicle\tPackage\tDate done\tResult", *rows, "7002\tA\t2026-09-11\tDefect"]))
    due = depot.due()
    assert [(each.vehicle, each.found.month) for each in due.old.followed] == [("7001", 5), ("7001", 1)]
    assert [each.vehicle for each in due.old.others] == ["7002"]
    assert [job.vehicle for job in due.one_offs] == ["7002"]
    assert depot.state("7001") == "to assess"
    for defect in due.old.followed:
        depot.decide(defect.id, "put right", reason=AT_THE_VISIT)
    assert (depot.state("7001"), depot.state("7002")) == ("fit", "to assess")


def test_the_gravest_state_is_the_vehicles():
    depot = Depot(["7001"], brakes=5000)
    depot.decide(depot.report("A scratch", TODAY), "defer", until=TODAY)
    assert depot.state() == "unknown"
    key = depot.report("A crack", TODAY)
    assert depot.state() == "to assess"
    depot.did("A", "2026-11-01", 100_000)
    depot.read(TODAY, 106_000)
    assert depot.state() == "overdue"
    depot.decide(key, "stop")
    assert depot.state() == "stopped"


def test_a_stopped_or_stored_vehicle_that_runs_is_warned_of():
    depot = fit_depot()
    depot.decide(depot.report("A crack", "2026-12-10"), "stop", on="2026-12-10")
    depot.read("2026-12-12", 150_002)
    assert not any("risen" in text for text in depot.due().warnings)
    depot.read(TODAY, 150_600)
    assert "The odometer of a stopped vehicle has risen: 7001 (600 km" in " ".join(depot.due().warnings)
    depot.set(Vehicle(name="7001", stored=TODAY - timedelta(8)))
    assert "The odometer of a stored vehicle has risen" in " ".join(depot.due().warnings)


def test_an_unknown_result_leaves_its_vehicle_to_assess_and_is_named_in_the_job():
    depot = fit_depot()
    depot.take("Vehicle\tPackage\tDate done\tResult\n7001\tA\t2026-12-15\tGnarled")
    assert (depot.state(), depot.due().waiting) == ("to assess", 1)
    assert "1 imported row waits" in depot.job().remarks[0] and "Nothing overdue" not in depot.due().headline


def test_a_visits_own_defect_is_not_lost_behind_that_of_a_task():
    depot = fit_depot()
    found = [{"task": "brakes", "result": "defect found", "note": "A scratch"}]
    depot.did("A", "2026-12-15", result="defect found", note="The coupler is cracked", tasks=found)
    assert sorted(each.defect.text.split(" (")[0] for each in depot.defects()) == [
        "A scratch",
        "The coupler is cracked",
    ]


def test_a_deferral_ends_with_a_visit_that_is_recorded_task_by_task():
    depot = fit_depot(doors=20_000)
    depot.decide(depot.report("A leak", "2026-12-10"), "defer", on="2026-12-10", until_package="A")
    depot.did("Check the brakes", "2026-12-15")
    assert depot.state() == "restricted"
    depot.did("Check the doors", "2026-12-15")
    assert depot.state() == "stopped"
