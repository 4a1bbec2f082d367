"""The made-up sheets that once put a job in date wrongly. In the base, 101's A is overdue by 2,800 km."""

import shutil
from datetime import date

import pytest

from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import (
    UNKNOWN_VEHICLE_SOURCES,
    WAITING,
    logbooks,
    unit_doubts,
    unknown_vehicles,
    waiting_rows,
)
from depotrcm.project.history.measurements import sheet_readings
from depotrcm.project.importing.work import Reply, answer_questions, open_questions
from depotrcm.project.storage import Project
from support.fleet_record import TODAY, on_day

BASE = ("00-tasks.csv", "00-odo.csv", "00-old.csv")


class Proof:
    def __init__(self, depotrcm, folder, path):
        self.command, self.folder, self.path = depotrcm, folder, path

    def take(self, *names, flags=(), status=0):
        return [self.command("import", self.folder / n, self.path, *flags, status=status) for n in names][-1]

    def job(self, package="A", vehicle="101"):
        jobs = self.command.json("due", self.path, "--on", "2026-12-18")["jobs"]
        return next(job for job in jobs if (job["vehicle"], job["package"]) == (vehicle, package))

    def left(self, package="A", vehicle="101"):
        job = self.job(package, vehicle)
        return job["state"], job["km_left"]

    @property
    def snapshot(self):
        with Project.open(self.path) as project:
            return project.snapshot

    def history(self, vehicle="101"):
        return logbooks(self.snapshot)[vehicle.lower()].history()

    def work(self, vehicle="101"):
        return [entry.work for entry in self.history(vehicle) if entry.work.scope and not entry.struck]


@pytest.fixture
def empty(depotrcm, data, tmp_path):
    with on_day(TODAY):
        yield Proof(depotrcm, data / "proof", tmp_path / "proof.depot")


@pytest.fixture
def base(empty):
    empty.take(*BASE)
    return empty


@pytest.mark.parametrize(
    ("name", "waiting", "other_is_credited"),
    [
        ("01-cancelled-column.csv", 0, True),
        ("01-job-status.csv", 0, True),
        ("03-next-due-matrix.csv", 0, False),
        ("03-next-due-sheet.xlsx", 0, False),
        ("03-no-end-date.csv", 0, True),
        ("03-planned-sheet.xlsx", 0, True),
        ("04-activity.csv", 0, False),
        ("05-result-na.csv", 1, True),
        ("05-result-word.csv", 1, True),
        ("11-fault-book.csv", 0, False),
    ],
)
def test_a_sheet_that_does_not_prove_the_work_leaves_it_overdue(base, name, waiting, other_is_credited):
    base.take(name)
    assert base.left() == ("overdue", -2800)
    assert len(waiting_rows(base.snapshot)) == waiting
    assert (base.left(vehicle="102")[0] == "in date") == other_is_credited


def test_booked_dates_are_no_dates_of_work(base):
    assert "which column has the date" in base.take("03-booked-date.csv", status=2).err
    base.take("03-booked-date.csv", flags=["--column", "date=Booked date"])
    assert base.left() == ("overdue", -2800)


def test_a_fault_book_that_is_read_as_work_credits_no_repair(base):
    base.take("11-fault-book.csv", flags=["--as", "work"])
    assert base.left() == ("overdue", -2800)


def test_a_grid_gives_its_last_completions_as_starting_points(base):
    base.take("03-next-due-matrix.csv")
    assert {(work.date, work.scope.starting_point) for work in base.work()} == {(date(2026, 10, 1), True)}
    assert base.job("B")["state"] == "in date"


def test_work_counts_from_its_own_date_and_not_from_the_closing(base):
    base.take("03-closed-on.csv")
    assert (base.work()[0].date, base.left()[0]) == (date(2026, 10, 5), "overdue")


def test_a_task_that_was_not_done_is_kept_with_its_reason(base):
    base.take("04-activity.csv")
    work = base.work()[0]
    assert [title.rpartition(": ")[2] for title in work.scope.titles] == ["Check door edges"]
    assert [each.reason for each in work.undone] == ["Not done"]


def test_a_bracket_that_cancels_is_no_position(base):
    base.take("04-bracket.csv")
    assert base.job("B")["state"] == "unknown"


def test_a_word_that_is_explained_settles_its_row(base):
    base.take("05-result-word.csv")
    (row,) = waiting_rows(base.snapshot)
    assert (row.vehicle, row.date, row.work, row.may_be_a_defect) == ("101", date(2026, 12, 14), "A", True)
    base.take("05-result-word.csv", flags=["--word", "Not tested=not done"])
    assert (base.left(), base.snapshot[WAITING]) == (("overdue", -2800), {})


@pytest.mark.parametrize(("name", "waiting", "reasons"), [("na", 1, []), ("note", 0, ["Not done, no pit"])])
def test_all_other_tasks_does_not_cover_one_that_is_marked_otherwise(empty, name, waiting, reasons):
    shutil.copyfile(empty.folder / "05-cards.depot", empty.path)
    empty.take(f"05-card-{name}.xlsx")
    work = empty.work()[0]
    assert (empty.job()["state"], len(work.scope.tasks)) == ("overdue", 3)
    assert (len(waiting_rows(empty.snapshot)), [each.reason for each in work.undone]) == (waiting, reasons)


def test_next_weeks_cancellation_strikes_the_entry_out_for_good(base):
    base.take("06-week-50.csv")
    assert base.left() == ("in date", 4700)
    assert "Struck out" in base.take("06-week-51.csv").err
    base.take("06-week-50.csv")
    assert base.left() == ("overdue", -2800)
    assert [entry.struck.reason for entry in base.history() if entry.struck] == [
        "Withdrawn by 06-week-51.csv: Cancelled"
    ]


def test_another_order_of_dates_replaces_the_entry(base):
    for order, day in (("dmy", date(2026, 12, 10)), ("mdy", date(2026, 10, 12)), ("dmy", date(2026, 12, 10))):
        base.take("06-ambiguous.csv", flags=["--date-order", order])
        assert [work.date for work in base.work()] == [day, date(2026, 10, 1)]


def test_measurements_of_other_names_are_named_until_they_are_matched_or_dismissed(base):
    base.take("10-wear-other-name.csv")
    snapshot = base.snapshot
    assert unknown_vehicles(snapshot) == ["T101", "T102"]
    replies = dict(zip(open_questions(snapshot), (Reply("101"), Reply(dismissed=True)), strict=True))
    after = snapshot.after(answer_questions(snapshot, replies, Progress()).changes)
    assert (unknown_vehicles(after), after.same(snapshot, *UNKNOWN_VEHICLE_SOURCES)) == ([], False)
    assert set(sheet_readings(after).asset.labels) == {"", "101", "T102"}


@pytest.mark.parametrize(("name", "undone"), [("04-one-position.csv", []), ("04-other-not-done.csv", ["2"])])
def test_one_axle_of_four_credits_that_axle(empty, name, undone):
    empty.take("04-positions-tasks.csv", name)
    (work,) = empty.work()
    assert list(work.scope.positions.values()) == [("1",)]
    assert [each.position for each in work.undone] == undone


def test_the_odometer_is_that_at_the_work(empty):
    empty.take("00-tasks.csv", "07-readings.csv", "07-current-odometer.csv", "07-today.csv")
    assert empty.left() == ("overdue", -1000)


def test_a_unit_that_is_assumed_is_said_until_it_is_given(empty):
    assert "km is assumed" in empty.take("00-tasks.csv", "07-mileage-work.csv", "07-mileage-now.csv").err
    assert "km is assumed" in "".join(empty.command("due", empty.path, "--on", "2026-12-18"))
    empty.take("07-mileage-now.csv", "07-mileage-work.csv", flags=["--unit", "mile"])
    assert empty.left() == ("overdue", pytest.approx(5000 - 4000 * 1.609344, abs=1))
    assert not unit_doubts(empty.snapshot)


def test_hours_are_not_km(empty):
    empty.take("00-tasks.csv", "07-hours-work.csv", "07-hours-now.csv")
    assert (empty.left(), [entry.work.odometer for entry in empty.history()]) == (("unknown", None), [None])


def test_distances_run_are_a_question(empty):
    empty.take("00-tasks.csv", "07-monthly-work.csv")
    assert "look like distances run" in empty.take("07-monthly-km.csv", status=2).err


@pytest.mark.parametrize("step", [1, -1])
def test_a_zero_is_no_reading(empty, step):
    empty.take("13-tasks.csv", *("13-zero-work.csv", "13-zero-readings.csv")[::step])
    assert empty.job(vehicle="Z")["km_left"] == pytest.approx(2250, abs=5)
    assert logbooks(empty.snapshot)["z"].odometer.km.tolist() == [57_000, 60_000, 66_000, 70_400]


def test_a_corrected_reading_replaces_the_mistyped_one(empty):
    empty.take("13-tasks.csv", "14-work.csv", "14-readings-mistyped.csv", "14-readings-corrected.csv")
    empty.take("14-readings-mistyped.csv")
    assert empty.job(vehicle="A")["state"] == "in date"
    assert logbooks(empty.snapshot)["a"].last_reading == (date(2026, 12, 15), 155_700)
