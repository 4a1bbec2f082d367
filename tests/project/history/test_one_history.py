"""Books, typed faults and recorded work make one history, in which each event counts once."""

import pytest

from depotrcm.base.errors import InputError
from depotrcm.base.progress import Progress
from depotrcm.project.chain import out_of_date, recompute
from depotrcm.project.history.faults import (
    answer_pairs,
    period_text,
    strike_faults,
    struck_facts,
    two_accounts,
    waiting_faults,
)
from depotrcm.project.history.fleet import Vehicle
from depotrcm.project.importing.faults import import_book
from depotrcm.project.models.fits import adopted_fit
from depotrcm.project.operations.plans import first_plan, with_adopted_parts
from depotrcm.project.programme import delete_branch, put_items
from depotrcm.records import ImportOptions
from support.brush_depot import BrushDepot, fault_book, renewed_item

FITTED = "2024-10-01,7001,Brushes,,Failure,1000000"
FAILED = "2026-11-01,7001,Brushes,,Failure,1115338"
OTHERS = [
    f"20{year}-06-01,7002,Brushes,,Failure,{km}" for year, km in ((12, 300_000), (17, 580_000), (22, 870_000))
]


def test_a_recorded_renewal_ends_a_life():
    depot = BrushDepot()
    depot.book([FITTED, FAILED])
    assert depot.lives() == [(1_000_000, True), (115_338, True), (4_662, False)]
    depot.did("A", "2026-09-01", 1_105_858)
    assert depot.lives() == [(1_000_000, True), (105_858, False), (9_480, True), (4_662, False)]


def test_a_renewal_counts_once_its_item_is_linked_and_still_when_its_task_is_removed():
    depot = BrushDepot(name="Carbons", component="")
    depot.book([FITTED, FAILED])
    depot.did("A", "2026-09-01", 1_105_858)
    assert depot.component().renewals == 0
    depot.apply(put_items([renewed_item("Carbons")], ""))
    assert (9_480, True) in depot.lives()
    depot.did("A", "2026-09-02", 1_105_000, vehicle="7002")
    depot.apply(delete_branch(depot.snapshot, renewed_item("Carbons")))
    assert (9_480, True) in depot.lives()


def test_a_renewal_ends_the_lives_only_at_the_positions_done():
    depot = BrushDepot(quantity=2)
    depot.book(["2024-10-01,7001,Brushes,1,Failure,1000000", "2024-11-01,7001,Brushes,2,Failure,1010000"])
    depot.did(
        "Replace the Brushes", "2026-09-01", 1_100_000, tasks=[{"task": "renew Brushes", "position": "2"}]
    )
    assert depot.lives() == [
        (1_000_000, True),
        (120_000, False),
        (1_010_000, True),
        (90_000, False),
        (20_000, False),
    ]
    depot.did("A", "2026-10-01", 1_110_000)
    assert [age for age, failed in depot.lives() if not failed] == [110_000, 10_000, 90_000, 10_000, 10_000]


def test_an_estimated_odometer_follows_the_readings_of_the_work_record():
    depot = BrushDepot()
    depot.book([FITTED, "2025-01-11,7001,Brushes,,Failure,"])
    depot.did("A", "2025-01-01", 1_060_000)
    depot.read("2025-01-21", 1_062_000)
    assert depot.lives()[1:3] == [(60_000, False), (1_000, True)]


def test_a_typed_fault_that_next_months_book_has_a_day_later_is_one_failure():
    depot = BrushDepot()
    door = "2025-03-01,7002,Door,,Failure,1020000"
    depot.book([door], Door=1)
    depot.fault("2026-12-03", "door")
    planned = depot.book([door, "2026-12-04,7001,Door,,Failure,1120500"], "2026-12-18", 1_122_000, Door=1)
    assert depot.component("Door").failures == 2 and depot.lives("Door") == [
        (1_120_500, True),
        (1_500, False),
    ]
    (two,) = two_accounts(depot.snapshot)
    assert str(two) in planned.report
    depot.apply(answer_pairs([two.pair.key], same=False))
    assert depot.component("Door").failures == 3
    depot.book([door, "2026-12-04,7001,Door,,Failure,1120500"], "2026-12-19", 1_122_100, Door=1)
    assert depot.component("Door").failures == 3


def test_rows_join_one_to_one():
    depot = BrushDepot()
    depot.book([FITTED, FAILED])
    depot.fault("2026-10-31")
    depot.fault("2026-11-03")
    assert [failed for _, failed in depot.lives()].count(True) == 3


@pytest.mark.parametrize(("day", "km"), [("2026-11-01", 1_115_338), ("2026-11-03", 1_115_400)])
def test_a_failure_outranks_the_renewal_that_put_it_right(day, km):
    depot = BrushDepot()
    depot.book([FITTED, FAILED])
    depot.did("A", day, km)
    assert depot.lives() == [(1_000_000, True), (115_338, True), (4_662, False)]
    assert "unsettled" not in depot.cautions()


def test_a_failure_just_after_a_recorded_renewal_is_never_joined_to_it_unasked():
    depot = BrushDepot()
    depot.book([FITTED, FAILED])
    depot.did("A", "2026-10-30", 1_115_038)
    assert depot.lives()[1:3] == [(115_038, False), (300, True)] and "unsettled" in depot.cautions()
    depot.apply(answer_pairs([two.pair.key for two in two_accounts(depot.snapshot)], same=True))
    assert depot.lives()[1] == (115_338, True) and "unsettled" not in depot.cautions()


def test_a_failure_at_the_age_of_a_renewal_is_not_lost_in_silence():
    depot = BrushDepot()
    depot.book([FITTED, FAILED])
    depot.did("A", "2026-10-20", 1_115_338)
    assert "unsettled" in depot.cautions()


def test_a_missing_position_is_a_question_and_a_wrong_one_is_refused():
    depot = BrushDepot(quantity=2)
    depot.book(["2026-11-01,7001,Brushes,2,Failure,1115338"])
    with pytest.raises(InputError, match="no position 3"):
        depot.fault("2026-11-02", position="3")
    depot.fault("2026-11-02")
    (two,) = two_accounts(depot.snapshot)
    assert two.pair.state == "position missing" and "unsettled" in depot.cautions()
    depot.apply(answer_pairs([two.pair.key], same=True))
    assert depot.component().failures == 1 and "unsettled" not in depot.cautions()
    depot.apply(answer_pairs([two.pair.key], same=False))
    assert "unsettled" in depot.cautions()


def test_a_fault_typed_after_the_book_ends_waits_until_the_faults_are_complete():
    depot = BrushDepot()
    depot.book([FITTED, FAILED, *OTHERS])
    depot.adopt()
    before = depot.lives()
    depot.fault("2026-12-20", odometer=1_123_000)
    assert depot.lives() == before and out_of_date(depot.snapshot) == []
    assert waiting_faults(depot.snapshot) == 1 and "1 typed fault waits" in period_text(depot.snapshot)
    depot.read("2026-12-20", 1_124_000, "7002")
    depot.complete("2026-12-01")
    assert depot.lives()[-1] == (7_662, True) and depot.lives(vehicle="7002")[-1] == (254_000, False)
    assert out_of_date(depot.snapshot) == ["the fit of Brushes"] and waiting_faults(depot.snapshot) == 0


def test_a_gap_between_the_book_and_the_typing_is_not_taken_for_running_without_faults():
    depot = BrushDepot()
    depot.book([FITTED], "2025-06-30", 1_040_000)
    depot.read("2026-12-20", 1_120_000)
    depot.complete("2026-12-01")
    assert depot.lives()[-1] == (40_000, False) and "are not known" in period_text(depot.snapshot)


def test_a_depot_with_no_workbook_gets_lives_from_what_it_types():
    depot = BrushDepot(vehicles=())
    depot.set(Vehicle(name="7001", in_service="2026-01-01"), Vehicle(name="7002", in_service="2010-01-01"))
    for vehicle, start in (("7001", 0), ("7002", 800_000)):
        depot.read("2026-01-01", start, vehicle)
        depot.fault("2026-05-01", vehicle=vehicle, odometer=start + 20_000)
        depot.read("2026-12-20", start + 55_000, vehicle)
    assert depot.component().failures == 0 and waiting_faults(depot.snapshot) == 2
    depot.complete("2026-01-01")
    assert depot.lives() == [(20_000, True), (35_000, False)]
    # Nobody knows how old the first part on the older vehicle was.
    assert depot.lives(vehicle="7002") == [(35_000, False)]


def test_a_correction_adds_a_fault_and_strikes_the_old_one_out():
    depot = BrushDepot()
    depot.book([FITTED])
    first = depot.fault("2026-06-01", odometer=1_090_000)
    second = depot.fault("2026-06-01", odometer=1_095_000, correcting=first)
    assert depot.lives()[1] == (95_000, True) and [line.id for line in struck_facts(depot.snapshot)] == [
        first
    ]
    depot.apply(strike_faults(depot.snapshot, [second], "Another tram"))
    assert depot.lives()[1] == (120_000, False) and len(struck_facts(depot.snapshot)) == 2


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"day": "2026-12-21"}, "future"),
        ({"vehicle": "7009"}, "not in the fleet"),
        ({"odometer": 90}, "below"),
    ],
)
def test_a_fault_that_cannot_be_true_is_refused(values, cause):
    depot = BrushDepot()
    depot.book([FITTED])
    with pytest.raises(InputError, match=cause):
        depot.fault(**{"day": "2026-06-01"} | values)


def test_lives_from_before_the_record_of_work_may_hide_renewals():
    depot = BrushDepot()
    depot.book([FITTED, FAILED, *OTHERS])
    depot.adopt()
    assert depot.cautions() == []
    depot.did("A", "2026-12-10", 1_121_000)
    assert depot.cautions() == ["renewals"] and out_of_date(depot.snapshot)
    depot.apply(recompute(depot.snapshot, Progress()).edit)
    assert adopted_fit(depot.snapshot, "Brushes").unanswered[0].kind == "renewals"


def test_a_task_that_is_done_today_but_never_recorded_may_hide_renewals_too():
    depot = BrushDepot(current=True)
    depot.book([FITTED, FAILED])
    assert depot.cautions() == ["renewals"]


def test_a_plan_starts_from_the_part_that_a_visit_put_on_after_the_book_ends():
    depot = BrushDepot()
    depot.book([FITTED, FAILED, *OTHERS])
    depot.adopt()
    depot.did("A", "2026-12-10", 1_121_000, vehicle="7002")
    for vehicle in ("7001", "7002"):
        depot.read("2026-12-20", 1_123_000, vehicle)
    (part,) = with_adopted_parts(depot.snapshot, first_plan(depot.snapshot)).part
    assert part.ages == {"7001": (7_662,), "7002": (2_000,)}


def test_a_renewal_after_a_replaced_odometer_has_the_age_that_the_book_counts():
    depot = BrushDepot()
    rows = [
        f"{year}-01-01,7001,Brushes,,Failure,{km}"
        for year, km in ((2023, 800_000), (2024, 850_000), (2025, 20_000), (2026, 70_000))
    ]
    book = fault_book(rows, ["7001,2007-01-01,115000,2026-11-30"], {"Brushes": 1})
    depot.apply(
        import_book(depot.snapshot, book, ImportOptions(odometer_replaced={"7001": True}), Progress())
    )
    depot.did("A", "2026-07-01", 95_000)
    assert depot.lives()[-2:] == [(25_000, False), (20_000, False)]
